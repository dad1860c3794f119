//! A cycle of three boxes, whose blank value would never end.

use parse_runtime::Unit;

#[derive(Unit)]
struct Rock(u8, Box<Paper>);

#[derive(Unit)]
struct Paper(u8, Box<Scissors>);

#[derive(Unit)]
struct Scissors(u8, Box<Rock>);

fn main() {}
