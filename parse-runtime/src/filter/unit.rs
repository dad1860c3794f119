//! A unit that serves as a filter.

use core::fmt;

use super::{Filter, Output, Progress};
use crate::engine::{Boundary, Bytes, Parse};
use crate::options::Unset;
use crate::parser::{CARRY, Machine};
use crate::{Error, Grammar, Options};

/// Runs a unit marked `#[unit(filter)]`. It ends when that unit does.
///
/// `#[filter]` and a sink make one from a value of the unit. Name it to give the unit arguments or limits.
/// `A` has an `Option` for each argument, such as `(Option<u8>,)`.
pub struct UnitFilter<T: Grammar, A = ()> {
    machine: Machine<T, CARRY, A, ()>,
}

impl<T: Grammar> UnitFilter<T> {
    /// With the default limits.
    #[must_use]
    pub const fn new() -> Self {
        Self { machine: Machine::embedded(crate::Limits::new(), (), (), true) }
    }
}

impl<T: Grammar, A> UnitFilter<T, A> {
    /// With these limits and arguments.
    pub fn with_options(options: Options<Unset, A>) -> Self {
        let options = options.into_parts();
        Self { machine: Machine::embedded(options.limits, options.args, (), true) }
    }
}

impl<T: Grammar> Default for UnitFilter<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, A> Filter for UnitFilter<T, A>
where
    T: Grammar<Symbol = u8, Alphabet = Bytes> + for<'a> Parse<'static, Bytes, Output<'a>, A>,
{
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let value = self.machine.push(output, input, Boundary::More)?;
        Ok(if value.is_some() { Progress::Ended } else { Progress::More })
    }

    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.machine.push(output, &mut &[][..], Boundary::End).map(drop)
    }

    fn read_ahead(&self) -> usize {
        self.machine.read_ahead()
    }
}

impl<T: Grammar, A> fmt::Debug for UnitFilter<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("UnitFilter").field(T::NAME).finish()
    }
}
