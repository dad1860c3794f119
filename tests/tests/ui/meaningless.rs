//! Grammars that can never give what they say.

use parse_runtime::Unit;

#[derive(Unit)]
struct Rest(u8, Vec<u8>);

#[derive(Unit)]
struct Starved {
    #[size(8)]
    array: [String; 2],
    #[size(8)]
    tuple: (Rest, u8),
    #[size(8)]
    #[separator(",")]
    separated: Vec<Rest>,
    #[count(prefix = u8)]
    counted: Vec<Vec<u8>>,
}

#[derive(Unit)]
struct Hen(u8, Box<Egg>);

#[derive(Unit)]
struct Egg(u8, Box<Hen>);

#[derive(Unit)]
#[switch(tag = u8)]
enum Wide {
    Small = 1,
    Large = 256,
}

fn main() {}
