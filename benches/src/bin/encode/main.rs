//! Writing packet headers, and messages with a length and a tag. Every contender works out the lengths and tags, and
//! refuses what would not parse back.

use std::hint::black_box;
use std::process::ExitCode;

use benches::{Answers, Contest};
use fastrand::Rng;
use parse_runtime::Encode;

mod messages;
mod packet;

const COUNT: usize = 4096;

/// Writes each value to the start of one buffer.
fn each<T>(values: &'static [T], write: impl Fn(&T, &mut [u8]) -> Option<usize>) -> impl FnMut(&mut Answers) {
    let mut buffer = vec![0; 1500];
    move |answers| {
        for value in black_box(values) {
            let len = write(value, &mut buffer).expect("a valid value");
            answers.give(&&buffer[..len], |bytes| bytes.to_vec());
        }
    }
}

#[cfg(feature = "peers")]
fn by_binrw<T: for<'a> binrw::BinWrite<Args<'a> = ()>>(value: &T, buffer: &mut [u8]) -> Option<usize> {
    let mut cursor = std::io::Cursor::new(buffer);
    value.write_be(&mut cursor).ok()?;
    cursor.position().try_into().ok()
}

/// Puts `bytes` at the start of `buffer`, and moves that past them.
#[inline]
#[allow(clippy::mut_mut, reason = "it moves the caller's slice on")]
fn put(buffer: &mut &mut [u8], bytes: &[u8]) -> Option<()> {
    buffer.split_off_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(())
}

macro_rules! contest {
    ($name:literal, $module:ident) => {{
        let values: &[_] = $module::values(&mut Rng::with_seed(1), COUNT).leak();
        let contest = Contest::new($name, COUNT)
            .with("ours", each(values, |value, buffer| value.encode(buffer).ok()))
            .with("by hand", each(values, $module::by_hand));
        #[cfg(feature = "peers")]
        let contest =
            contest.with("binrw", each(values.iter().map($module::peer::copy).collect::<Vec<_>>().leak(), by_binrw));
        contest
    }};
}

fn main() -> ExitCode {
    benches::run([contest!("encode/packet", packet), contest!("encode/messages", messages)])
}
