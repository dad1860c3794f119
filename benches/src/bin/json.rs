//! JSON into a tree.

extern crate alloc;

#[path = "../../../examples/protocols/src/json/mod.rs"]
#[allow(dead_code, clippy::pedantic, reason = "it is linted in its own crate")]
mod json;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::process::ExitCode;

use benches::Contest;
use benches::input::{messages, word};
use fastrand::Rng;
use parse_runtime::Unit;

use json::{Document, Number, Value};

/// An array or object, on one line or, at a `depth`, indented.
fn bracketed([open, close]: [char; 2], parts: &[String], depth: Option<usize>) -> String {
    let line = |inward| depth.map(|depth| format!("\n{}", "  ".repeat(depth + inward))).unwrap_or_default();
    if parts.is_empty() {
        return format!("{open}{close}");
    }
    format!("{open}{}{}{}{close}", line(1), parts.join(&format!(",{}", line(1))), line(0))
}

fn document(rng: &mut Rng) -> Vec<u8> {
    let indented = rng.bool();
    let object = |members: &[(&str, String)], depth| {
        let space = if indented { " " } else { "" };
        let members: Vec<_> = members.iter().map(|(name, value)| format!("\"{name}\":{space}{value}")).collect();
        bracketed(['{', '}'], &members, indented.then_some(depth))
    };
    let mut item = || {
        let between = if rng.u8(..8) == 0 { "\\n" } else { " " };
        let text = (0..rng.usize(2..20)).map(|_| word(rng, 2..9)).collect::<Vec<_>>().join(between);
        let tags: Vec<_> = (0..rng.usize(..5)).map(|_| format!("\"{}\"", word(rng, 3..10))).collect();
        let members = [
            ("active", rng.bool().to_string()),
            ("id", rng.u32(..).to_string()),
            ("name", format!("\"{}\"", word(rng, 4..16))),
            ("parent", if rng.bool() { rng.u16(..).to_string() } else { "null".to_owned() }),
            ("position", object(&[("x", rng.i16(..).to_string()), ("y", rng.i16(..).to_string())], 2)),
            ("score", (f64::from(rng.i16(..)) / 8.0 + 0.0625).to_string()),
            ("tags", bracketed(['[', ']'], &tags, indented.then_some(2))),
            ("text", format!("\"{text}\"")),
        ];
        object(&members, 1)
    };
    bracketed(['[', ']'], &(0..20).map(|_| item()).collect::<Vec<_>>(), indented.then_some(0)).into_bytes()
}

/// The value as `serde_json` prints it. The documents need no escape that Rust writes otherwise.
fn common(value: &Value) -> String {
    match value {
        Value::Null => "null".to_owned(),
        Value::Bool(flag) => flag.to_string(),
        Value::Number(Number::Unsigned(number)) => number.to_string(),
        Value::Number(Number::Negative(number)) => number.to_string(),
        Value::Number(Number::Float(number)) => number.to_string(),
        Value::String(text) => format!("{text:?}"),
        Value::Array(items) => bracketed(['[', ']'], &items.iter().map(common).collect::<Vec<_>>(), None),
        Value::Object(members) => {
            let sorted: BTreeMap<_, _> = members.iter().map(|member| (&member.name, common(&member.value))).collect();
            let members: Vec<_> = sorted.iter().map(|(name, value)| format!("{name:?}:{value}")).collect();
            bracketed(['{', '}'], &members, None)
        }
    }
}

fn main() -> ExitCode {
    let documents = messages(4, 64, document);
    let contest = Contest::new("json", documents.len()).with("ours", move |answers| {
        for document in black_box(documents) {
            answers.give(&Document::parse(document).expect("JSON"), |document| common(&document.value));
        }
    });
    #[cfg(feature = "peers")]
    let contest = contest.with("serde_json", move |answers| {
        for document in black_box(documents) {
            // One check of the whole text costs it less than one of each string.
            let text = str::from_utf8(document).expect("UTF-8");
            answers.give(&serde_json::from_str::<serde_json::Value>(text).expect("JSON"), ToString::to_string);
        }
    });
    benches::run([contest])
}
