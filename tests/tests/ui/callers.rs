//! Units that are not given what they need, by a field or by a call.

use parse_runtime::{Options, Parser, Sink, Unit};

struct Table;

#[derive(Unit)]
#[params(len: u8)]
struct Row(#[size(len)] Vec<u8>);

#[derive(Unit)]
#[switch(selector = u8)]
enum Body {
    #[case(_)]
    Any,
}

#[derive(Unit)]
#[unit(context = Table)]
struct Lookup(u8);

#[derive(Unit)]
#[unit(filter)]
struct Copier(#[chunked(|piece| cx.forward(piece))] ());

#[derive(Unit)]
struct NoArguments(Row);

#[derive(Unit)]
struct WrongArguments(#[args(1, 2)] Row);

#[derive(Unit)]
struct NoSelector(Body);

#[derive(Unit)]
struct NoContext(Lookup);

#[derive(Unit)]
struct NoFilter(Copier);

#[derive(Unit)]
#[params(sink: &mut Sink<Table>)]
struct NoLoan(#[sink(sink)] ());

#[derive(Unit)]
struct Borrowing<'a>(&'a str);

fn load<T: Unit>() {}

fn main() {
    let _ = Parser::<Borrowing<'static>>::new();
    let _ = Options::new().parser::<Borrowing<'static>>();
    let _ = Parser::<Lookup>::new().finish();
    load::<Row>();
    load::<Borrowing<'static>>();
    load::<Vec<Borrowing<'static>>>();
    let _ = Options::new().args(2_u8);
    let _ = parse_runtime::Metadata::of::<Table>();
}
