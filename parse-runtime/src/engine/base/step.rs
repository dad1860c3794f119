//! How a step ends.

/// Why a step returned early. The details of a failure wait in the session's error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(lean, repr(usize))]
pub enum Stop {
    /// Success is then 0, the cheapest to test for.
    Pending = 1,
    Fail,
    /// A hook ended its unit; this never leaves that unit.
    Finish,
    /// A repetition ends; this never leaves that repetition.
    Break,
}

pub type Step<T = ()> = Result<T, Stop>;

/// Marks the branch that calls it as unlikely.
#[cold]
#[inline(always)]
pub(crate) fn cold() {}
