//! Runs a check under caps on its heap, stack and time.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

pub const MIB: usize = 1 << 20;

/// It is there to end a hang, and is far above what a debug build needs on a busy machine.
const WATCHDOG: Duration = Duration::from_secs(300);

/// Fails if `check` ever has more than `heap` bytes allocated, or hangs. A stack of over 2 MiB aborts the tests.
///
/// A vector that grows counts with its old and its new buffer, so at up to three times its length.
#[track_caller]
pub fn capped(heap: usize, check: impl FnOnce() + Send + 'static) {
    let (sender, receiver) = mpsc::channel();
    let run = move || sender.send(allocation_counter::measure(check).bytes_max);
    let worker = thread::Builder::new().stack_size(2 * MIB).spawn(run).unwrap();
    match receiver.recv_timeout(WATCHDOG) {
        Ok(peak) => assert!(peak <= heap as u64, "{peak} bytes of heap, with a cap of {heap}"),
        Err(RecvTimeoutError::Timeout) => panic!("no result after {WATCHDOG:?}"),
        Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(worker.join().unwrap_err()),
    }
}
