//! What the generated grammars name.

pub use std::borrow::Cow;
use std::cell::RefCell;
pub use std::collections::{BTreeMap, BTreeSet, VecDeque};
pub use std::ffi::CString;
pub use std::fmt::{self, Debug};
pub use std::net::Ipv4Addr;
pub use std::num::NonZeroU16;
pub use std::ops::ControlFlow;
pub use std::rc::Rc;
pub use std::sync::Arc;

#[cfg(feature = "std")]
pub use parse_runtime::Sink;
use parse_runtime::filter::{Invertible, Output, Progress};
pub use parse_runtime::{ByteOrder, Discard, Encode, ErrorKind, Span, U24, Unit, Varint};
pub use parse_runtime::{Cobs, Hdlc, Rbsp, Slip, checksum};
use parse_runtime::{Error, Filter};

pub use crate::encode::{Changing, Crossing, Rng};
#[cfg(feature = "std")]
pub use crate::sink::{Received, connected, connected_to_stream};

/// From this number on, hooks are in a connected unit. The cuts decide when those run, so they are not recorded.
const FIRST_SILENT_HOOK: u32 = 1000;

/// A token that is a constant.
pub const MAGIC: &[u8] = b"a;";

thread_local! {
    pub(crate) static HOOKS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Records that a hook ran, where, and on what.
pub fn note(hook: u32, offset: u64, position: u64, value: &dyn Debug) {
    record(hook, format!("#{hook} at {offset}/{position}: {value:?}"));
}

/// Records that an `#[on_error]` ran.
pub fn note_error(hook: u32, error: &Error) {
    record(hook, format!("#{hook}: {:?} at {}", error.kind(), error.offset()));
}

fn record(hook: u32, text: String) {
    if hook < FIRST_SILENT_HOOK {
        HOOKS.with_borrow_mut(|hooks| hooks.push(text));
    }
}

/// A number below 5 that depends on all of a value of any type.
#[must_use]
pub fn digest(value: &dyn Debug) -> u8 {
    format!("{value:?}").bytes().fold(0, |sum, byte| (sum + byte % 5) % 5)
}

/// An error, shown without its message.
#[cfg_attr(feature = "std", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, PartialEq)]
pub struct Failure(Error);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {}", self.0.kind(), self.0.offset())?;
        if cfg!(feature = "compact") { Ok(()) } else { write!(f, " in {}", self.0.path()) }
    }
}

/// A length that is written as twice its value.
#[derive(Unit, Encode)]
#[cfg_attr(feature = "std", unit(snapshot))]
pub struct Halves(u8);

impl TryFrom<u64> for Halves {
    type Error = std::num::TryFromIntError;

    fn try_from(length: u64) -> Result<Self, Self::Error> {
        length.saturating_mul(2).try_into().map(Self)
    }
}

impl TryFrom<Halves> for u64 {
    type Error = ();

    fn try_from(Halves(halves): Halves) -> Result<Self, ()> {
        if halves.is_multiple_of(2) { Ok((halves / 2).into()) } else { Err(()) }
    }
}

/// A filter that flips the lowest bit of each byte.
pub struct Flip;

impl Filter for Flip {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        output.write(&std::mem::take(input).iter().map(|byte| byte ^ 1).collect::<Vec<u8>>())?;
        Ok(Progress::More)
    }
}

impl Invertible for Flip {
    type Inverse = Self;

    fn inverse(&self) -> Self {
        Self
    }
}

/// A filter that passes bytes on, and ends after a `$`, which it drops.
pub struct UpToDollar;

impl Filter for UpToDollar {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let dollar = input.iter().position(|&byte| byte == b'$');
        output.write(&input[..dollar.unwrap_or(input.len())])?;
        *input = &input[dollar.map_or(input.len(), |at| at + 1)..];
        Ok(if dollar.is_some() { Progress::Ended } else { Progress::More })
    }
}

/// A filter to lend. It flips the lowest bit of each byte in every second window, and shows how many it has had.
#[derive(Default, Clone, PartialEq)]
pub struct Alternating(u8);

impl Debug for Alternating {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Filter for Alternating {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        output.write(&std::mem::take(input).iter().map(|byte| byte ^ self.0 & 1).collect::<Vec<u8>>())?;
        Ok(Progress::More)
    }

    fn finish(&mut self, _: &mut Output<'_>) -> Result<(), Error> {
        panic!("a filter that is lent is not finished")
    }

    fn flush_window(&mut self, _: &mut Output<'_>) -> Result<(), Error> {
        self.0 = self.0.wrapping_add(1);
        Ok(())
    }
}
