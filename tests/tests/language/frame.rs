//! A framed message: a prefix, a length and a body chosen by its kind.

use parse_runtime::Unit;

#[derive(Unit, Debug, PartialEq)]
#[byte_order(little)]
#[prefix(b"\xB5\x62")]
pub struct Frame {
    pub kind: u8,
    #[requires(self.len <= 1024)]
    pub len: u16,
    #[size(self.len)]
    #[switch(self.kind)]
    pub body: Body,
}

#[derive(Unit, Debug, PartialEq)]
#[switch(selector = u8)]
pub enum Body {
    #[case(1)]
    Reading {
        #[convert(|tenths: i16| f32::from(tenths) / 10.0)]
        celsius: f32,
    },
    #[case(2 | 3)]
    Log {
        #[until(b"\0")]
        line: String,
    },
    #[case(_)]
    Other(Vec<u8>),
}
