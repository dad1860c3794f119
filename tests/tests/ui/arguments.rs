//! Arguments that cannot be read.

use parse_runtime::Unit;

#[derive(Unit)]
struct Shape {
    #[size]
    missing: Vec<u8>,
    #[size = 4]
    assigned: Vec<u8>,
    #[size(1, 2)]
    extra: Vec<u8>,
    #[size("self.len")]
    quoted: Vec<u8>,
    #[size(prefx = u8)]
    misspelt: Vec<u8>,
    #[size(1)]
    #[size(2)]
    twice: Vec<u8>,
    #[eod(true)]
    flag: Vec<u8>,
    #[byte_order("big")]
    quoted_order: u16,
    #[radix(37)]
    radix: u8,
    #[bits(2..=1)]
    falling: u8,
    #[bit_order(msb)]
    bit_order: u8,
    #[count(3..=1)]
    falling_count: Vec<u8>,
    #[align_to(0)]
    alignment: u8,
}

#[derive(Unit)]
struct Quoted {
    len: u8,
    #[when("self.len > 0")]
    condition: Option<u8>,
    #[requires("self.len > 0")]
    requirement: u8,
    #[skip("2")]
    padding: u8,
    #[hook("self.len += 1")]
    hook: u8,
    #[byte_order(le)]
    unknown_order: u16,
}

#[derive(Unit)]
struct Values {
    #[convert(f32::from)]
    function: f32,
    #[convert(|raw| raw + 1)]
    untyped: u8,
    #[when(true, 0)]
    otherwise: u8,
    #[args(,)]
    no_argument: u8,
    #[hook(|value, other| ())]
    two_arguments: u8,
    #[hook]
    no_code: u8,
    #[catch(thru = "a", thru = "b")]
    caught: Result<u8, parse_runtime::Error>,
    #[filter(make())]
    filtered: Vec<u8>,
}

#[derive(Unit)]
#[params(len)]
#[switch(tagged = u8)]
#[switch(first)]
#[unit(descripton = "a", port, origin, origin)]
#[unit(leaf, store)]
enum Settings {
    Only,
}

#[derive(Unit)]
struct Unkept(#[convert(|text: std::borrow::Cow<'_, str>| text.len())] usize);

fn main() {}
