//! The passes that one generic body of a unit's encoder is compiled to.
//!
//! A length is solved by measuring, which takes nothing on trust and promises nothing. The pass that follows
//! evaluates every expression as the parser would, so a wrong solution is an error and never a wrong message.

use super::review::{MaybeReview, Review, Watched};

/// A pass has stopped: at a failure, or because its buffer is full.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Halt;

pub type Step<T = ()> = Result<T, Halt>;

pub trait Pass: 'static {
    /// The pass behind a filter, which needs every byte.
    type Filtered: Pass;
    type Review: MaybeReview;

    /// It makes the checks.
    const CHECKS: bool = false;
    /// It may give up on any value, since `Reviewing` has the last word.
    const MAY_GIVE_UP: bool = false;
    /// Only the number of the bytes matters.
    const MEASURES: bool = false;
    /// It goes through every byte, so a checksum can run beside it.
    const SEES_ALL: bool = true;
}

/// Finds a length.
pub struct Measuring;

impl Pass for Measuring {
    type Filtered = Producing;
    type Review = ();

    const MEASURES: bool = true;
    const SEES_ALL: bool = false;
}

/// Gives the bytes of a value that another pass checks.
pub struct Producing;

impl Pass for Producing {
    type Filtered = Self;
    type Review = ();
}

/// The same from some offset on, passing over what lies before that.
pub struct Resuming;

impl Pass for Resuming {
    type Filtered = Producing;
    type Review = ();

    const SEES_ALL: bool = false;
}

/// Makes the checks that need no look-ahead, and keeps no error. It leaves both to `Reviewing`.
pub struct Checking;

impl Pass for Checking {
    type Filtered = Self;
    type Review = ();

    const CHECKS: bool = true;
    const MAY_GIVE_UP: bool = true;
}

/// Makes every check, and says what is wrong.
pub struct Reviewing;

impl Pass for Reviewing {
    type Filtered = Self;
    type Review = Watched;

    const CHECKS: bool = true;
}

/// The same into a `Buffer`, whose drain has the watches.
pub struct ReviewingInPlace;

impl Pass for ReviewingInPlace {
    type Filtered = Reviewing;
    type Review = Review;

    const CHECKS: bool = true;
}
