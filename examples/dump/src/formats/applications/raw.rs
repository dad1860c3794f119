//! An application protocol as a format of its own.

use super::{Application, Records};
use parse_runtime::driver::{About, Failure, Format, Hex, Output};

/// Decodes the bytes that one side of a connection has sent, with no packets around them.
#[derive(Default)]
pub struct Raw<A>(A);

impl<A: Application> Format for Raw<A> {
    const ABOUT: About = A::ABOUT;

    fn recognises(head: &[u8]) -> bool {
        A::recognises(head)
    }

    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        if !self.0.is_done(A::RAW_SIDE) {
            self.0.feed(A::RAW_SIDE, chunk, &mut Records { origin: None, output })?;
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        if !self.0.is_done(A::RAW_SIDE) {
            self.0.finish(A::RAW_SIDE, &mut Records { origin: None, output })?;
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        A::hex(hex)
    }
}
