use parse_runtime::filter::BoxedFilter;
use parse_runtime::{Discard, Encode, Sink, Span, Unit};

#[derive(Unit, Encode)]
#[params(sink: &mut Sink)]
struct NoInverse {
    #[var]
    sum: u8,
    #[convert(|raw: u8| raw + 1)]
    converted: u8,
    #[requires(self.checked == self.sum)]
    checked: u8,
    #[size(2)]
    dropped: (),
    #[size(2)]
    #[sink(sink)]
    sunk: Vec<u8>,
    #[parse_at(0)]
    view: u8,
    #[seek(9)]
    moved: u8,
    #[until(|id| *id == 0)]
    ids: Vec<u8>,
    #[prefix(regex(" +"))]
    #[suffix(regex("\r?\n", encode = "\r"))]
    spaced: u8,
}

#[derive(Unit, Encode)]
#[switch(tag = u8)]
enum SeveralTags {
    #[case(1 | 2)]
    Either,
    #[case(_)]
    Rest,
}

#[derive(Unit, Encode)]
#[encode(skip)]
struct Misplaced {
    #[encode(upper, with = |value| *value)]
    plain: u8,
    #[encode(stored, value = 1)]
    twice: u8,
    #[encode(vaule = 1)]
    misspelt: u8,
    #[encode(value)]
    bare: u8,
}

#[derive(Unit, Encode)]
#[unit(symbol = char)]
struct Characters(char);

#[derive(Unit)]
struct OnlyRead(#[encode(ignored)] u8);

#[derive(Unit, Encode)]
struct Head {
    count: u8,
}

#[derive(Unit, Encode)]
struct Types {
    only_read: OnlyRead,
    head: Head,
    #[count(self.head.count)]
    items: Vec<u8>,
    #[convert(from = u8)]
    number: f32,
    #[until(";")]
    span: Span,
    #[count(2)]
    discarded: Discard<u16>,
    #[filter(Box::new(()) as BoxedFilter, type = BoxedFilter)]
    boxed: u8,
}

fn main() {}
