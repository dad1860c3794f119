//! What the unit that is connected to a sink makes of the bytes written to it.

use super::frame::Frame;
use super::value::Value;
use super::{Machine, Mode, Parsed, Stop, interpret};
use crate::model::{Connection, Core, Var};

impl Machine {
    /// A sink is closed with its unit.
    pub(super) fn close_sinks(&self, frame: &mut Frame) -> Parsed<()> {
        for (field, value) in frame.variant().fields.iter().zip(&mut frame.values) {
            if let (Core::Var(Var::Sink(connection)), Value::Sink(bytes)) = (&field.core, &*value) {
                *value = match connection {
                    Some(connection) => self.received(connection, bytes)?,
                    None => Value::Sink(Vec::new()),
                };
            }
        }
        Ok(())
    }

    /// The first value, if any, and the error, if any.
    fn received(&self, connection: &Connection, bytes: &[u8]) -> Parsed<Value> {
        let mode = if connection.is_stream { Mode::Stream } else { Mode::Prefix };
        let mut expected = interpret(&connection.unit, bytes, mode, self.build).ok_or(Stop::OutOfFuel)?;
        if expected.is_open.get() {
            self.leave_open();
        }
        let error = expected.error_offset.and_then(|_| expected.results.pop());
        let first = expected.results.first().and_then(|result| result.rsplit_once(" to ")).map(|(value, _)| value);
        let shown: Vec<_> = first.into_iter().chain(error.as_deref()).collect();
        Ok(Value::Shown(format!("[{}]", shown.join(", "))))
    }
}
