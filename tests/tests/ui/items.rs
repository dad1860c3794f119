//! Attributes in the wrong place, and items that cannot be units.

use parse_runtime::Unit;

#[derive(Unit)]
#[size(4)]
#[switch(tag = u8)]
struct Misplaced {
    #[case(1)]
    #[on_done(())]
    field: u8,
}

#[derive(Unit)]
enum Keyword {
    #[literal("if")]
    If,
    #[regex("[a-z]+")]
    Name,
}

#[derive(Unit)]
union Either {
    byte: u8,
}

#[derive(Unit)]
enum Never {}

#[derive(Unit, Default)]
#[unit(leaf, context = u8)]
struct Own(#[size(1)] Vec<u8>);

#[derive(Unit)]
#[convert(|raw: u8| Self(raw))]
#[bitfield(u8)]
struct Converted(#[bits(0..=7)] u8);

#[derive(Unit)]
#[params(a: u8, a: u8, cx: u8)]
struct Taken;

#[derive(Unit)]
#[params(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, i: u8)]
struct Nine;

#[derive(Unit)]
#[unit(symbol = char, filter)]
#[byte_order(little)]
struct Characters(#[filter(Zlib::new())] String);

#[derive(Unit)]
#[on_gap(|seq| ())]
#[on_skipped(cx.finish())]
struct Connected;

#[derive(Unit)]
#[switch(tag = u8)]
enum Tagged {
    #[blank]
    Bare(u8),
    #[blank]
    #[case(_)]
    Rest,
    #[case(2)]
    Late,
}

#[derive(Unit)]
enum Untagged {
    #[case(1)]
    One(u8),
    #[case(_)]
    Rest,
    #[case(_)]
    More,
}

#[derive(Unit)]
#[switch(first)]
enum Ordered {
    #[case(1)]
    One(u8),
}

#[derive(Unit)]
enum Alike {
    Red,
    Green,
}

#[derive(Unit)]
#[unit(symbol = char, diagram)]
struct Letter(char);

fn main() {}
