//! Expressions of the wrong type.

use parse_runtime::Unit;

#[derive(Unit)]
struct Expressions {
    ratio: f32,
    #[size(self.ratio)]
    sized: Vec<u8>,
    #[until(self.ratio)]
    delimited: Vec<u8>,
    #[when(self.ratio)]
    condition: Option<u8>,
    #[when(true)]
    #[value(self.ratio)]
    computed: Option<u8>,
    #[try_convert(|raw: u8| raw + 1)]
    infallible: u8,
    #[convert(|raw: u8| raw)]
    converted: u16,
    #[hook(self.ratio + 1.0)]
    hooked: u8,
    #[byte_order(self.ratio)]
    ordered: u16,
    #[matches("a")]
    matched: u8,
}

const RATIO: f32 = 0.5;

#[derive(Unit)]
struct Constant(#[prefix(RATIO)] u8);

#[derive(Unit)]
struct Filtered(#[filter(String::new())] Vec<u8>);

fn main() {}
