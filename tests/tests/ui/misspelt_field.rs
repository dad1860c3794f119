//! One mistake gives one error, and none where the type is used.

use parse_runtime::{Options, Parser, Unit};

// Pitfall 31.
#[derive(Unit)]
#[unit(snapshot)]
struct Record {
    len: u8,
    #[size(self.lne)]
    body: Vec<u8>,
}

#[derive(Unit)]
#[unit(snapshot)]
struct File {
    name: Vec<u8>,
    first: Record,
    second: Option<Record>,
    #[count(2)]
    others: Vec<Record>,
    entry: Entry,
}

#[derive(Unit)]
#[unit(snapshot)]
enum Entry {
    One(Record),
    Two(Box<Record>, Record),
}

fn main() {
    let _ = Record::parse(b"").map(|record| record.len);
    let _ = Options::new().parse::<File>(b"");
    let _ = Parser::<Record>::new().feed(&mut &b""[..]);
    let _ = Parser::<Record>::new().snapshot();
}
