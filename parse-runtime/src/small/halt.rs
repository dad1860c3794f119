//! How a step ends, in one register.

use core::num::NonZero;

use crate::ErrorKind;

/// Why a step returned early: the index of an `ErrorKind`, and above that what may go on after it.
///
/// It also says what lies after the bytes at hand, which is why a step that needs those returns it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Halt(NonZero<usize>);

pub type Flow<T = ()> = Result<T, Halt>;

const KIND: usize = 0x1F;
const ORDINARY: usize = 0x20;
const AT_THE_END: usize = 0x40;
/// Only `#[synchronize]` gets over it.
const LOST: usize = 0x60;
const FATAL: usize = 0x80;

macro_rules! kinds {
    ($($kind:ident)*) => {
        const fn index_of(kind: ErrorKind) -> usize {
            match kind {
                $(ErrorKind::$kind)|* => kind as usize,
            }
        }

        const fn kind_at(index: usize) -> ErrorKind {
            match index {
                $(_ if index == ErrorKind::$kind as usize => ErrorKind::$kind,)*
                _ => ErrorKind::Truncated,
            }
        }
    };
}
kinds! {
    Truncated Trailing Mismatch NoVariant Rejected Conversion Utf8 Length TooLong Offset Capacity Limit Ambiguous
    NoProgress Gap Stopped Inconsistent Checksum
}

impl Halt {
    /// A later chunk.
    pub const WAIT: Self = Self::coded(1);
    /// The end of the input or of the window.
    pub const END: Self = Self::coded(AT_THE_END | ErrorKind::Truncated as usize);
    /// Input for which the carry has no room.
    pub const FULL: Self = Self::coded(LOST | ErrorKind::Capacity as usize);
    pub const GAP: Self = Self::of(ErrorKind::Gap);
    /// A top-level unit has consumed nothing.
    pub const STALLED: Self = Self::coded(FATAL | ErrorKind::NoProgress as usize);

    #[inline(always)]
    pub const fn of(kind: ErrorKind) -> Self {
        let class = match kind {
            ErrorKind::Gap => LOST,
            ErrorKind::Limit | ErrorKind::Stopped => FATAL,
            _ => ORDINARY,
        };
        Self::coded(class | index_of(kind))
    }

    #[inline(always)]
    const fn coded(code: usize) -> Self {
        Self(NonZero::<usize>::MIN.saturating_add(code.wrapping_sub(1)))
    }

    /// As a number below 256.
    #[inline(always)]
    pub(crate) const fn packed(self) -> usize {
        self.0.get() - 1
    }

    #[inline(always)]
    pub(crate) const fn unpacked(number: usize) -> Self {
        Self(NonZero::<usize>::MIN.saturating_add(number & 0xFF))
    }

    #[inline(always)]
    pub const fn kind(self) -> ErrorKind {
        kind_at(self.0.get() & KIND)
    }

    /// Whether it is a failure that a `#[catch]` may go on after.
    #[inline(always)]
    pub const fn can_be_caught(self) -> bool {
        self.0.get().wrapping_sub(ORDINARY) < LOST - ORDINARY
    }

    /// What lies after the bytes at hand, once the carry has room again.
    #[inline(always)]
    pub(crate) fn with_room(self) -> Self {
        if self == Self::FULL { Self::WAIT } else { self }
    }

    /// Whether nothing goes on after it.
    #[inline(always)]
    pub(crate) const fn is_fatal(self) -> bool {
        self.0.get() >= FATAL
    }
}

#[inline(always)]
pub fn waits(flow: Flow) -> bool {
    flow == Err(Halt::WAIT)
}

/// A `Flow<Option<u8>>` in one register, for a function that is not inlined to return.
#[derive(Clone, Copy)]
pub(crate) struct Next(usize);

impl Next {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub const fn byte(byte: u8) -> Self {
        Self(byte as usize + 0x100)
    }

    #[inline(always)]
    pub const fn halt(halt: Halt) -> Self {
        Self(halt.0.get())
    }

    #[inline(always)]
    pub const fn get(self) -> Flow<Option<u8>> {
        match NonZero::new(self.0) {
            _ if self.0 > 0xFF => Ok(Some(self.0 as u8)),
            None => Ok(None),
            Some(code) => Err(Halt(code)),
        }
    }

    /// That of a call which gives no byte.
    #[inline(always)]
    pub const fn flow(self) -> Flow {
        match NonZero::new(self.0) {
            None => Ok(()),
            Some(code) => Err(Halt(code)),
        }
    }
}
