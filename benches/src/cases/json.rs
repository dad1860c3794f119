//! JSON into a tree.

use std::hint::black_box;

use fastrand::Rng;
use parse_runtime::Unit;
use protocols::json::{Document, Number, Value};
use serde_json::json;

use super::word;
use crate::contest::Contest;

fn document(rng: &mut Rng) -> Vec<u8> {
    let mut item = || {
        let text = (0..rng.usize(2..20)).map(|_| word(rng, 2..9)).collect::<Vec<_>>().join(if rng.u8(..8) == 0 {
            "\n"
        } else {
            " "
        });
        json!({
            "id": rng.u32(..),
            "name": word(rng, 4..16),
            "active": rng.bool(),
            "score": f64::from(rng.i16(..)) / 8.0 + 0.0625,
            "parent": rng.bool().then(|| rng.u16(..)),
            "tags": (0..rng.usize(..5)).map(|_| word(rng, 3..10)).collect::<Vec<_>>(),
            "position": { "x": rng.i16(..), "y": rng.i16(..) },
            "text": text,
        })
    };
    let items: serde_json::Value = (0..20).map(|_| item()).collect();
    if rng.bool() { format!("{items:#}") } else { items.to_string() }.into_bytes()
}

fn common(value: &Value) -> serde_json::Value {
    match value {
        Value::Null => json!(null),
        Value::Bool(flag) => json!(flag),
        Value::Number(Number::Unsigned(number)) => json!(number),
        Value::Number(Number::Negative(number)) => json!(number),
        Value::Number(Number::Float(number)) => json!(number),
        Value::String(text) => json!(text),
        Value::Array(items) => items.iter().map(common).collect(),
        Value::Object(members) => members.iter().map(|member| (member.name.clone(), common(&member.value))).collect(),
    }
}

pub fn contest() -> Contest {
    let mut rng = Rng::with_seed(4);
    let documents: &[Vec<u8>] = (0..16).map(|_| document(&mut rng)).collect::<Vec<_>>().leak();
    Contest::new("JSON into a tree", documents.len())
        .with("ours", move |answers| {
            for document in black_box(documents) {
                answers.give(&Document::parse(document).expect("JSON"), |document| common(&document.value).to_string());
            }
        })
        .with("serde_json", move |answers| {
            for document in black_box(documents) {
                answers
                    .give(&serde_json::from_slice::<serde_json::Value>(document).expect("JSON"), ToString::to_string);
            }
        })
}
