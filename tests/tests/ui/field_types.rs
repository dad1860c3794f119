//! Field types that do not go with their attributes.

use parse_runtime::{Error, Unit};

struct Plain;

#[derive(Unit)]
struct NotDerived {
    len: u8,
    plain: Plain,
    last: u8,
}

#[derive(Unit)]
struct NoWidth(usize);

#[derive(Unit)]
struct Radix(#[radix(10)] f32);

#[derive(Unit)]
struct Bits(#[bits(8)] f32);

#[derive(Unit)]
struct Counted(#[count(2)] u16);

#[derive(Unit)]
struct Delimited(#[until(";")] Vec<f32>);

#[derive(Unit)]
struct NoStore(#[until(";")] Box<u8>);

#[derive(Unit)]
struct Computed(#[value(Plain)] Plain);

#[derive(Unit)]
struct Caught(#[catch] u8);

#[derive(Unit)]
struct Conditional(
    #[when(true)]
    #[catch]
    Result<u8, Error>,
);

#[derive(Default)]
struct Tally;

#[derive(Unit)]
#[unit(snapshot)]
struct Unsaved(#[var] Tally);

fn main() {}
