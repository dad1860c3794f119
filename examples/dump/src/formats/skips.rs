//! Records of what a `#[synchronize]` passes over.

use std::fmt;
use std::ops::ControlFlow;

use parse_runtime::driver::Output;
use parse_runtime::{Event, EventKind, Observer};
use serde::Serialize;

/// The skips that are not yet printed.
#[derive(Default)]
pub struct Skips(Vec<Skip>);

impl Skips {
    pub fn print(&mut self, output: &mut Output) {
        self.0.drain(..).for_each(|skip| output.emit(&skip));
    }
}

impl Observer for Skips {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        if let EventKind::Skip(cause) = event.kind {
            self.0.push(Skip { offset: event.span.start, len: event.span.len(), cause: cause.to_string() });
        }
        ControlFlow::Continue(())
    }

    fn wants(&self, _: &str) -> bool {
        false
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "skip")]
struct Skip {
    offset: u64,
    len: u64,
    cause: String,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "skipped {}..{} ({})", self.offset, self.offset + self.len, self.cause)
    }
}
