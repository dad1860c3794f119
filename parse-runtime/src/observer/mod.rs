//! Watching a parse from outside the grammar.

mod adapter;
mod held;
mod hex;
mod text;
mod trace;

use alloc::boxed::Box;
use core::ops::ControlFlow;

pub use adapter::Observing;
pub use hex::HexView;
pub use trace::Tracer;

use crate::{Error, Span, Value};

/// Hears what a parse does, with no change to the grammar. Give it to [`Options::observer`](crate::Options::observer).
///
/// ```
/// use core::ops::ControlFlow;
/// use parse_runtime::{Event, EventKind, Observer, Options, Unit};
///
/// #[derive(Unit)]
/// struct Point { x: u8, y: u16 }
///
/// struct Fields(Vec<String>);
///
/// impl Observer for Fields {
///     fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
///         if let EventKind::Field(value) = event.kind {
///             self.0.push(format!("{} = {value}", event.path));
///         }
///         ControlFlow::Continue(())
///     }
/// }
///
/// let mut fields = Fields(Vec::new());
/// Options::new().observer(&mut fields).parse::<Point>(&[1, 0, 2])?;
/// assert_eq!(fields.0, ["Point.x = 1", "Point.y = 2"]);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
pub trait Observer {
    /// Takes the next event.
    ///
    /// `Break` stops the parse with an [`ErrorKind::Stopped`](crate::ErrorKind::Stopped) error, at the latest
    /// when the next field ends. That error is the only event that follows.
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()>;

    /// Whether to report events with this [`name`](Event::name). What lies inside a unit or field is asked
    /// about on its own. Skips and errors are always reported.
    fn wants(&self, name: &str) -> bool {
        _ = name;
        true
    }

    /// Whether to report alternatives while they are tried. Otherwise their events are held back until one
    /// wins, and those of the others are dropped. The answer must not change during a parse.
    fn sees_attempts(&self) -> bool {
        false
    }
}

/// Something that happened in a parse.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Event<'a> {
    /// What happened.
    pub kind: EventKind<'a>,
    /// The place in the grammar: `Unit`, `Unit.field` or `Unit.Variant.field`. Elements and fragments have the
    /// name of their field.
    pub name: &'static str,
    /// The place in the value, as in an error: `Request.headers[3].name`.
    pub path: &'a str,
    /// The input that it covers, which is empty for a beginning and for an error. That of a field has its tokens
    /// and length prefix in it, and no padding.
    pub span: Span,
    /// How many units, fields and elements lie around it; attempts too, for an observer that sees them.
    pub depth: usize,
    /// False if `span` counts in other input than the stream, such as that of a `#[parse_from]`.
    pub in_stream: bool,
    /// The target of the innermost jump. The input before it was not read on the way here.
    landing: u64,
    /// The start of the innermost field.
    field: u64,
    /// Where the parse goes on, which for a `#[peek]` or `#[parse_at]` is not the end of the span.
    position: u64,
}

/// The kinds of [`Event`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum EventKind<'a> {
    /// A unit begins.
    Begin,
    /// A unit has been parsed. One that fails has no end.
    End(Value<'a>),
    /// A field has been parsed.
    Field(Value<'a>),
    /// An element of a repetition or an array has been parsed.
    Element(Value<'a>),
    /// A piece of a byte field, stored or not. How a field falls into pieces depends on the chunks.
    Fragment(&'a [u8]),
    /// `#[synchronize]` passed over input, starting with this failure.
    Skip(&'a Error),
    /// A `#[catch]` stored this error, or the parse ended with it.
    Error(&'a Error),
    /// An alternative is tried. Only for an observer that [sees attempts](Observer::sees_attempts).
    Attempt,
    /// That alternative has failed.
    GivenUp(&'a Error),
    /// An alternative has won.
    Chosen,
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<O: Observer + ?Sized> Observer for $pointer {
            fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
                O::event(self, event)
            }

            fn wants(&self, name: &str) -> bool {
                O::wants(self, name)
            }

            fn sees_attempts(&self) -> bool {
                O::sees_attempts(self)
            }
        }
    )*};
}
forward!(&mut O, Box<O>);

/// A closure as an observer.
pub struct OnEvent<F>(pub(crate) F);

impl<F: FnMut(&Event<'_>) -> ControlFlow<()>> Observer for OnEvent<F> {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        self.0(event)
    }
}
