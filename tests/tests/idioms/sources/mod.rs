//! The adapters, each against the contract of its library.

mod buf;
mod codec;
mod embedded;
mod failures;
mod handover;
mod reader;
mod seekable;
mod unit_after_unit;

use std::collections::VecDeque;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use parse_runtime::Unit;

#[derive(Unit, Debug, PartialEq)]
struct Name(#[size(prefix = u8)] String);

fn name(text: &str) -> Name {
    Name(text.into())
}

/// `A` is known only after looking two bytes past it, so these are carried if a cut falls between them.
#[derive(Unit, Debug, PartialEq)]
enum Word {
    #[prefix("a")]
    A,
    #[prefix("aaab")]
    Long,
}

/// What each read of a source gives. An empty piece is an end of file; a read past the script is a test's failure.
struct Script<E>(VecDeque<Result<&'static [u8], E>>);

impl<E> Script<E> {
    fn of<const N: usize>(reads: [Result<&'static str, E>; N]) -> Self {
        Self(reads.into_iter().map(|read| read.map(str::as_bytes)).collect())
    }

    fn next(&mut self, buffer: &mut [u8]) -> Result<usize, E> {
        let piece = self.0.pop_front().expect("a read that would block for ever")?;
        let (now, later) = piece.split_at(piece.len().min(buffer.len()));
        buffer[..now.len()].copy_from_slice(now);
        if !later.is_empty() {
            self.0.push_front(Ok(later));
        }
        Ok(now.len())
    }
}

/// Polls a future once, and then drops it.
fn poll_once<F: Future>(future: F) -> Poll<F::Output> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}
