//! The fields of a unit as a tree, put together from an observer's events so that the unit needs no trait.

use std::boxed::Box;
use std::fmt::{self, Display, Formatter};
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use serde::{Serialize, Serializer};

use super::{Cause, Text};
use crate::{Event, EventKind, Value};

type Fields = Vec<(Box<str>, Node)>;

pub(super) enum Node {
    /// A value that borrows nothing.
    Plain(Value<'static>),
    Bytes(Box<[u8]>),
    Text(Box<str>),
    /// What a value's `Debug` wrote.
    Other(String),
    List(Vec<Self>),
    Struct(Fields),
    Variant(Box<str>, Fields),
    /// What a `#[catch]` stored.
    Error(Box<Cause>),
}

/// What a part is to the one around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A unit or an error, which stands for the field or element that it is in.
    Content,
    Field,
    Element,
}

struct Part {
    role: Role,
    depth: usize,
    path: Box<str>,
    node: Node,
}

/// Events come after those of their parts, so the parts wait on a stack.
#[derive(Default)]
pub(super) struct Builder {
    parts: Vec<Part>,
    /// At least the memory that the tree under way takes.
    pub cost: usize,
}

impl Builder {
    /// Gives the tree at the end of an outermost unit.
    pub fn push(&mut self, event: &Event<'_>) -> Option<Node> {
        let (role, node) = match event.kind {
            EventKind::End(value) => (Role::Content, self.node(event, value)),
            EventKind::Field(value) => (Role::Field, self.node(event, value)),
            EventKind::Element(value) => (Role::Element, self.node(event, value)),
            EventKind::Error(error) => (Role::Content, Node::Error(Box::new(error.clone().into()))),
            _ => return None,
        };
        if let (EventKind::End(_), 0) = (event.kind, event.depth) {
            self.cost = 0;
            return Some(node);
        }
        self.cost = self.cost.saturating_add(size_of::<Part>() + event.path.len() + node.own_len());
        self.parts.push(Part { role, depth: event.depth, path: event.path.into(), node });
        None
    }

    /// Takes the parts of what has ended. A length prefix or a tag may come before them, and so may the remains of
    /// a field that failed before a `#[synchronize]`.
    fn parts_of(&mut self, event: &Event<'_>) -> Vec<Part> {
        let start = self.parts.iter().rposition(|part| part.depth <= event.depth).map_or(0, |before| before + 1);
        let mut parts = self.parts.split_off(start);
        let is_inside = |rest: &str| rest.is_empty() || rest.starts_with(['.', '[']);
        parts.retain(|part| part.depth == event.depth + 1 && part.path.strip_prefix(event.path).is_some_and(is_inside));
        let role = parts.last().map(|last| last.role);
        parts.retain(|part| Some(part.role) == role);
        parts
    }

    fn node(&mut self, event: &Event<'_>, value: Value<'_>) -> Node {
        let mut parts = self.parts_of(event);
        let content = parts.pop_if(|last| last.role == Role::Content).map(|last| last.node);
        parts.retain(|part| part.role != Role::Content);
        let role = parts.last().map(|last| last.role);
        match (value, content) {
            (Value::None, Some(content)) | (_, Some(content @ Node::Error(_))) => content,
            (Value::Variant(name), Some(Node::Variant(same, fields))) if *same == *name => Node::Variant(same, fields),
            (Value::Variant(name), _) => Node::Variant(name.into(), fields(parts)),
            (Value::None, _) if role == Some(Role::Field) || matches!(event.kind, EventKind::End(_)) => {
                Node::Struct(fields(parts))
            }
            (Value::None, _) if role.is_none() => Node::Plain(Value::None),
            (Value::None | Value::List, _) => Node::List(parts.into_iter().map(|part| part.node).collect()),
            (Value::Bool(value), _) => Node::Plain(Value::Bool(value)),
            (Value::Unsigned(value), _) => Node::Plain(Value::Unsigned(value)),
            (Value::Signed(value), _) => Node::Plain(Value::Signed(value)),
            (Value::Float(value), _) => Node::Plain(Value::Float(value)),
            (Value::Char(value), _) => Node::Plain(Value::Char(value)),
            (Value::Address(value), _) => Node::Plain(Value::Address(value)),
            (Value::Bytes(bytes), _) => Node::Bytes(bytes.into()),
            (Value::Text(text), _) => Node::Text(text.into()),
            (Value::Other(value), _) => Node::Other(format!("{value:?}")),
        }
    }
}

fn fields(parts: Vec<Part>) -> Fields {
    let named = |part: Part| (part.path.rsplit('.').next().unwrap_or_default().into(), part.node);
    parts.into_iter().filter(|part| part.role == Role::Field).map(named).collect()
}

/// The one field of a tuple struct or variant, which stands for it.
fn newtype(fields: &Fields) -> Option<&Node> {
    if let [(name, node)] = &fields[..] { (**name == *"0").then_some(node) } else { None }
}

impl Node {
    fn own_len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Text(text) => text.len(),
            Self::Other(text) => text.len(),
            Self::Error(cause) => cause.to_string().len(),
            _ => 0,
        }
    }
}

/// The fields of a struct or variant.
struct Members<'a>(&'a Fields);

/// `fmt::from_fn`, which the oldest supported Rust lacks.
struct Shown<F: Fn(&mut Formatter<'_>) -> fmt::Result>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Shown<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

fn separated(f: &mut Formatter<'_>, items: impl Iterator<Item = impl Display>) -> fmt::Result {
    items.enumerate().try_for_each(|(index, item)| write!(f, "{}{item}", if index == 0 { "" } else { ", " }))
}

impl Display for Members<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(node) = newtype(self.0) {
            return node.fmt(f);
        }
        f.write_str("{")?;
        separated(f, self.0.iter().map(|(name, node)| Shown(move |f| write!(f, "{name}: {node}"))))?;
        f.write_str("}")
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(Value::None) => f.write_str("-"),
            Self::Plain(value) => value.fmt(f),
            Self::Bytes(bytes) => Value::Bytes(bytes).fmt(f),
            Self::Text(text) => Value::Text(text).fmt(f),
            Self::Other(text) => f.write_str(text),
            Self::List(items) => write!(f, "[{}]", Shown(|f| separated(f, items.iter()))),
            Self::Struct(fields) => Members(fields).fmt(f),
            Self::Variant(name, fields) if fields.is_empty() => f.write_str(name),
            Self::Variant(name, fields) if newtype(fields).is_some() => write!(f, "{name}({})", Members(fields)),
            Self::Variant(name, fields) => write!(f, "{name} {}", Members(fields)),
            Self::Error(cause) => write!(f, "<error: {cause}>"),
        }
    }
}

impl Serialize for Members<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match newtype(self.0) {
            Some(node) => node.serialize(serializer),
            None => serializer.collect_map(self.0.iter().map(|(name, node)| (name, node))),
        }
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Plain(Value::None) => serializer.serialize_none(),
            Self::Plain(Value::Bool(value)) => value.serialize(serializer),
            Self::Plain(Value::Unsigned(value)) => value.serialize(serializer),
            Self::Plain(Value::Signed(value)) => value.serialize(serializer),
            Self::Plain(Value::Float(value)) if value.is_finite() => value.serialize(serializer),
            Self::Plain(Value::Char(value)) => value.serialize(serializer),
            Self::Plain(value) => Text(value).serialize(serializer),
            Self::Bytes(bytes) => {
                Text(Shown(|f| bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}")))).serialize(serializer)
            }
            Self::Text(text) => text.serialize(serializer),
            Self::Other(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Struct(fields) => Members(fields).serialize(serializer),
            Self::Variant(name, fields) if fields.is_empty() => name.serialize(serializer),
            Self::Variant(name, fields) => serializer.collect_map([(name, Members(fields))]),
            Self::Error(cause) => serializer.collect_map([("error", cause)]),
        }
    }
}
