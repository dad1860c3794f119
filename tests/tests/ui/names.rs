//! Expressions that name what is not there, or not yet.

use parse_runtime::Unit;

#[derive(Unit)]
#[max_size(self.len)]
struct Order {
    #[size(self.len)]
    early: Vec<u8>,
    #[skip(self.len)]
    len: u8,
    #[when(self.something_else)]
    unknown: Option<u8>,
    #[hook(*cx.context() += 1)]
    #[hook(cx.forward(b"a"))]
    last: u8,
}

#[derive(Unit)]
#[requires(self.len > 0)]
struct Empty;

#[derive(Unit)]
#[requires(self.len > 0)]
enum Variants {
    #[requires(self.is_valid())]
    Only { len: u8 },
}

fn main() {}
