//! The events of an alternative that has not won yet.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::fmt;

use super::{Event, EventKind};
use crate::{Error, Value};

/// What an event costs of the limit beside its path and value. It is fixed, so that the limit is met at the
/// same event on every target.
const OVERHEAD: usize = 160;

/// A log that gives up once it outgrows its room. That is an error only if its alternative wins, so the order in
/// which the chunks let alternatives run has no effect.
pub(super) struct Held {
    events: Vec<Kept>,
    /// `None` once it has given up.
    room: Option<usize>,
}

struct Kept {
    /// With stand-ins for what it borrowed.
    event: Event<'static>,
    path: Box<str>,
    content: Content,
}

type WithValue = for<'a> fn(Value<'a>) -> EventKind<'a>;
type WithError = for<'a> fn(&'a Error) -> EventKind<'a>;

enum Content {
    Nothing,
    Fragment(Vec<u8>),
    Value(WithValue, OwnedValue),
    Error(WithError, Box<Error>),
}

enum OwnedValue {
    Plain(Value<'static>),
    Bytes(Box<[u8]>),
    Text(Box<str>),
    Variant(Box<str>),
    Other(Verbatim),
}

/// What a value's `Debug` wrote.
struct Verbatim(Box<str>);

impl fmt::Debug for Verbatim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Held {
    pub(super) const fn new(room: Option<usize>) -> Self {
        Self { events: Vec::new(), room }
    }

    pub(super) const fn room(&self) -> Option<usize> {
        self.room
    }

    pub(super) fn push(&mut self, event: &Event<'_>) {
        if self.room.is_none() {
            return;
        }
        // A field's pieces are joined, so that they cost the same however they were cut.
        if let (EventKind::Fragment(bytes), Some(last)) = (event.kind, self.events.last_mut())
            && let Content::Fragment(joined) = &mut last.content
            && (last.event.span.end, &*last.path) == (event.span.start, event.path)
        {
            joined.extend_from_slice(bytes);
            last.event.span.end = event.span.end;
            return self.spend(bytes.len());
        }
        let kept = Kept::new(event);
        let cost = OVERHEAD + kept.path.len() + kept.content.len();
        self.events.push(kept);
        self.spend(cost);
    }

    /// Takes over the events of an alternative inside this one.
    pub(super) fn append(&mut self, mut inner: Self) {
        self.events.append(&mut inner.events);
        self.room = self.room.min(inner.room);
        self.spend(0);
    }

    fn spend(&mut self, bytes: usize) {
        self.room = self.room.and_then(|room| room.checked_sub(bytes));
        if self.room.is_none() {
            self.events = Vec::new();
        }
    }

    pub(super) fn events(&self) -> impl Iterator<Item = Event<'_>> {
        self.events.iter().map(|kept| {
            let kind = match &kept.content {
                Content::Nothing => kept.event.kind,
                Content::Fragment(bytes) => EventKind::Fragment(bytes),
                Content::Value(kind, value) => kind(value.view()),
                Content::Error(kind, error) => kind(error),
            };
            Event { kind, path: &kept.path, ..kept.event }
        })
    }
}

impl Kept {
    #[allow(clippy::redundant_closure, reason = "a constructor is not generic over its lifetime")]
    fn new(event: &Event<'_>) -> Self {
        let value = |kind: WithValue, value| (EventKind::Begin, Content::Value(kind, OwnedValue::new(value)));
        let error = |kind: WithError, error: &Error| (EventKind::Begin, Content::Error(kind, Box::new(error.clone())));
        let (kind, content) = match event.kind {
            EventKind::Begin => (EventKind::Begin, Content::Nothing),
            EventKind::Attempt => (EventKind::Attempt, Content::Nothing),
            EventKind::Chosen => (EventKind::Chosen, Content::Nothing),
            EventKind::Fragment(bytes) => (EventKind::Begin, Content::Fragment(bytes.into())),
            EventKind::End(parsed) => value(|value| EventKind::End(value), parsed),
            EventKind::Field(parsed) => value(|value| EventKind::Field(value), parsed),
            EventKind::Element(parsed) => value(|value| EventKind::Element(value), parsed),
            EventKind::Skip(cause) => error(|error| EventKind::Skip(error), cause),
            EventKind::Error(cause) => error(|error| EventKind::Error(error), cause),
            EventKind::GivenUp(cause) => error(|error| EventKind::GivenUp(error), cause),
        };
        let Event { name, span, depth, in_stream, landing, field, position, .. } = *event;
        Self {
            event: Event { kind, name, path: "", span, depth, in_stream, landing, field, position },
            path: event.path.into(),
            content,
        }
    }
}

impl Content {
    fn len(&self) -> usize {
        match self {
            Self::Nothing | Self::Value(_, OwnedValue::Plain(_)) => 0,
            Self::Fragment(bytes) => bytes.len(),
            Self::Value(_, OwnedValue::Bytes(bytes)) => bytes.len(),
            Self::Value(_, OwnedValue::Text(text) | OwnedValue::Variant(text) | OwnedValue::Other(Verbatim(text))) => {
                text.len()
            }
            Self::Error(..) => OVERHEAD,
        }
    }
}

impl OwnedValue {
    fn new(value: Value<'_>) -> Self {
        Self::Plain(match value {
            Value::None => Value::None,
            Value::List => Value::List,
            Value::Bool(value) => Value::Bool(value),
            Value::Unsigned(value) => Value::Unsigned(value),
            Value::Signed(value) => Value::Signed(value),
            Value::Float(value) => Value::Float(value),
            Value::Char(value) => Value::Char(value),
            Value::Address(value) => Value::Address(value),
            Value::Bytes(bytes) => return Self::Bytes(bytes.into()),
            Value::Text(text) => return Self::Text(text.into()),
            Value::Variant(name) => return Self::Variant(name.into()),
            Value::Other(value) => return Self::Other(Verbatim(format!("{value:?}").into())),
        })
    }

    fn view(&self) -> Value<'_> {
        match self {
            Self::Plain(value) => *value,
            Self::Bytes(bytes) => Value::Bytes(bytes),
            Self::Text(text) => Value::Text(text),
            Self::Variant(name) => Value::Variant(name),
            Self::Other(text) => Value::Other(text),
        }
    }
}
