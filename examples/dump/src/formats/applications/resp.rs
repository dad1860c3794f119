//! Redis commands and replies.

use std::fmt::{self, Display, Formatter};

use parse_runtime::driver::{About, Failure, Hex};
use parse_runtime::{Error, Metadata, Parser};
use protocols::flow::Side;
use protocols::resp::{Command, Value};
use serde::Serialize;

use super::{Application, Decoder, Records};

#[derive(Default)]
pub struct Resp {
    commands: Parser<Command>,
    replies: Replies,
}

impl Application for Resp {
    const ABOUT: About = About::new("resp", "What a Redis client sends", &[Metadata::of::<Command>()]);

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Command>()
    }
}

impl Decoder for Resp {
    fn heap_bytes(&self) -> usize {
        self.commands.heap_bytes() + self.replies.heap_bytes()
    }

    fn feed(&mut self, side: Side, mut data: &[u8], records: &mut Records<'_>) -> Result<(), Error> {
        if side == Side::Server {
            return self.replies.feed(side, data, records);
        }
        while let Some(command) = self.commands.feed(&mut data)? {
            emit_command(&command, records);
        }
        Ok(())
    }

    fn finish(&mut self, side: Side, records: &mut Records<'_>) -> Result<(), Error> {
        if side == Side::Server {
            return self.replies.finish(side, records);
        }
        while let Some(command) = self.commands.finish()? {
            emit_command(&command, records);
        }
        Ok(())
    }
}

/// The server's side, which has a name of its own because its bytes do not tell it from the client's.
#[derive(Default)]
pub struct Replies(Parser<Value>);

impl Application for Replies {
    const ABOUT: About = About::new("resp-reply", "What a Redis server sends", &[]);
    const RAW_SIDE: Side = Side::Server;

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Value>()
    }
}

impl Decoder for Replies {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    fn feed(&mut self, _: Side, mut data: &[u8], records: &mut Records<'_>) -> Result<(), Error> {
        while let Some(value) = self.0.feed(&mut data)? {
            records.emit(&Reply::of(&value));
        }
        Ok(())
    }

    fn finish(&mut self, _: Side, records: &mut Records<'_>) -> Result<(), Error> {
        while let Some(value) = self.0.finish()? {
            records.emit(&Reply::of(&value));
        }
        Ok(())
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "resp.command")]
struct Summary {
    name: String,
    /// The name counts too.
    args: usize,
}

fn emit_command(Command { words }: &Command, records: &mut Records<'_>) {
    if let Some(name) = words.first() {
        records.emit(&Summary { name: String::from_utf8_lossy(name).to_ascii_uppercase(), args: words.len() });
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "resp {} with {} argument{}", self.name, self.args - 1, if self.args == 2 { "" } else { "s" })
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "resp.reply")]
struct Reply {
    kind: &'static str,
    /// Of a status, an error, a number or a boolean.
    text: Option<String>,
    /// The bytes of a string, or the members of an aggregate.
    len: Option<usize>,
}

impl Reply {
    fn of(value: &Value) -> Self {
        let text = |kind, text: &dyn Display| Self { kind, text: Some(text.to_string()), len: None };
        let sized = |kind, len| Self { kind, text: None, len: Some(len) };
        match value {
            Value::Null | Value::Bulk(None) | Value::Array(None) => Self { kind: "null", text: None, len: None },
            Value::Simple(line) => text("status", &String::from_utf8_lossy(line)),
            Value::Error(line) | Value::BulkError(line) => text("error", &String::from_utf8_lossy(line)),
            Value::Integer(number) => text("integer", number),
            Value::BigNumber(number) => text("integer", number),
            Value::Double(number) => text("double", number),
            Value::Boolean(truth) => text("boolean", truth),
            Value::Bulk(Some(bytes)) => sized("string", bytes.len()),
            Value::Verbatim(verbatim) => sized("string", verbatim.text.len()),
            Value::Array(Some(items)) => sized("array", items.len()),
            Value::Set(items) => sized("set", items.len()),
            Value::Push(items) => sized("push", items.len()),
            Value::Map(pairs) => sized("map", pairs.len()),
            Value::Attributed { value, .. } => Self::of(value),
        }
    }
}

impl Display for Reply {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "resp {}", self.kind)?;
        self.text.iter().try_for_each(|text| write!(f, " {text}"))?;
        self.len.iter().try_for_each(|len| write!(f, " of length {len}"))
    }
}
