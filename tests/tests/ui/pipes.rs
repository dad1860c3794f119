//! Filters and sinks that are used wrongly.

use parse_runtime::{Base64, Sink, Unit, Zlib};

#[derive(Unit)]
struct Arguments {
    #[filter]
    bare: Vec<u8>,
    #[filter(Zlib)]
    unmade: Vec<u8>,
    #[filter(Zlib::new(), kind = Zlib)]
    misnamed: Vec<u8>,
    #[sink]
    nowhere: (),
    #[sink(self.pipe, sequence = 1)]
    misspelt: (),
    #[var]
    pipe: Sink,
}

#[derive(Unit)]
struct NothingRead {
    #[var]
    #[filter(Zlib::new())]
    state: u8,
    #[var]
    pipe: Sink,
    #[value(1)]
    #[sink(self.pipe)]
    computed: u8,
}

#[derive(Unit)]
#[sink(self.0)]
struct OnItem(#[var] Sink);

#[derive(Unit)]
struct NoSuchField(#[sink(self.pipe)] ());

#[derive(Unit)]
struct OtherFilter(#[filter(Zlib::new(), type = Base64)] Vec<u8>);

#[derive(Unit)]
struct NoSink(#[var] Vec<u8>, #[sink(self.0)] ());

#[derive(Unit)]
struct NoBytes(#[var] Sink, #[sink(self.0)] u32);

#[derive(Unit)]
struct TextAsNumber(#[var] Sink, #[sink(self.0, seq = "1")] ());

fn main() {}
