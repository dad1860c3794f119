//! The commonest mistakes. Each gets one error, which says what to write.

use parse_runtime::{Error, Unit};

struct Plain(u8);

#[derive(Unit)]
struct NoDerive(u16, Plain);

#[derive(Unit)]
struct NoDeriveInList(#[count(2)] Vec<Plain>);

#[derive(Unit)]
struct Letter(char);

#[derive(Unit)]
struct Fallible(#[convert(|raw: u16| u8::try_from(raw))] u8);

#[derive(Unit)]
struct WithoutSelf {
    len: u8,
    #[size(usize::from(len) * 2)]
    text: String,
}

#[derive(Unit)]
#[br(magic = b"PK", little)]
struct FromBinrw {
    #[br(pad_before = 1)]
    kind: u8,
}

#[derive(Unit)]
#[endian(little)]
struct Guessed(u16);

#[derive(Unit)]
#[params(len: u32)]
struct Sized(#[size(len)] String);

#[derive(Unit)]
struct NoArguments(Sized);

#[derive(Unit)]
struct NarrowArgument(u8, #[args(self.0)] Sized);

#[derive(Unit)]
#[switch(selector = u8)]
enum Selected {
    #[case(_)]
    Any,
}

#[derive(Unit)]
struct NoSelector(Selected);

#[derive(Unit)]
#[unit(context = u32)]
struct Counted(u8);

#[derive(Unit)]
struct NoContext(Vec<Counted>);

/// As the types of another version would be.
mod heapless {
    pub struct Vec<T, const N: usize>(pub [T; N]);
}

#[derive(Unit)]
struct OtherVersion(heapless::Vec<u8, 4>);

#[derive(Unit)]
struct Wrapper<T>(T);

fn unbounded<T>(input: &[u8]) -> Result<Wrapper<T>, Error> {
    Wrapper::<T>::parse(input)
}

fn bounded_on_the_argument<T: Unit>(input: &[u8]) -> Result<Wrapper<T>, Error> {
    Wrapper::<T>::parse(input)
}

fn main() {
    let _ = Sized::parse(b"");
}
