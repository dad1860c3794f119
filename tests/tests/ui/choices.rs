//! Grammars that look-ahead cannot decide, and recursion that does not end.

use parse_runtime::Unit;

#[derive(Unit)]
struct Item {
    #[literal(1)]
    tag: u8,
    y: u16,
}

// Spicy case S25.
#[derive(Unit)]
struct ListThenConstant {
    items: Vec<Item>,
    #[literal(1)]
    b: u8,
}

#[derive(Unit)]
#[prefix(b"\x01")]
struct Record(u8);

#[derive(Unit)]
#[prefix(b"\x01")]
struct Trailer;

// Pitfall 23.
#[derive(Unit)]
struct File {
    records: Vec<Record>,
    trailer: Trailer,
}

#[derive(Unit)]
enum Command {
    #[prefix("GET")]
    Get,
    #[prefix(nocase("get"))]
    Fetch,
}

#[derive(Unit)]
enum Nested {
    Record(Record),
    Item(Box<Item>),
}

#[derive(Unit)]
enum Number {
    Short(u16),
    Long(u32),
}

#[derive(Unit)]
enum Sum {
    Add(Box<Sum>, #[prefix("+")] u8),
    #[prefix("0")]
    Zero,
}

#[derive(Unit)]
enum Expression {
    Call(Box<Call>),
    #[prefix("x")]
    Name,
}

#[derive(Unit)]
#[suffix("()")]
struct Call {
    function: Expression,
}

#[derive(Unit)]
enum Bottomless {
    #[prefix("(")]
    Round(Box<Bottomless>),
    #[prefix("[")]
    Square(Box<Bottomless>),
}

#[derive(Unit)]
enum Misled {
    #[blank]
    #[prefix("-")]
    Negated(Box<Self>),
    #[prefix("0")]
    Zero,
}

#[derive(Unit)]
struct Endless(#[prefix("a")] Box<Endless>);

fn main() {}
