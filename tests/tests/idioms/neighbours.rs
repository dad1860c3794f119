//! Units beside other derives, `cfg`, macros and error types.

use std::collections::HashSet;
use std::error::Error as StdError;
use std::fmt::Debug;
use std::hash::Hash;
use std::io;

use parse_runtime::testing::parse;
use parse_runtime::{
    ByteOrder, Codec, Discard, Error, ErrorKind, Limits, Options, Parser, ReadError, Reader, Span, U24, Unit, Varint,
};
use serde::{Deserialize, Serialize};

/// A doc comment on the item.
#[derive(Serialize, Deserialize, Debug, Clone, Default, PartialEq, Eq, Hash, Unit)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
struct Record {
    /// One on a field.
    #[serde(skip)]
    len: u8,
    #[size(self.len)]
    #[serde(rename = "name")]
    /** One between attributes. */
    #[allow(clippy::struct_field_names)]
    r#type: String,
    mode: Mode,
    wide: U24,
    varint: Varint,
    #[size(1)]
    span: Span,
    #[count(1)]
    dropped: Discard<u16>,
}

#[derive(Unit, Serialize, Deserialize, Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
enum Mode {
    /// One on a variant.
    #[serde(rename = "on")]
    On = 1,
    #[default]
    Off = 2,
}

#[test]
fn other_derives_and_their_attributes_stand_on_the_same_type() {
    let record: Record = parse(b"\x02hi\x01\0\0\x05\x06.\0\0").unwrap();
    let json = serde_json::to_string(&record).unwrap();
    assert_eq!(json, r#"{"name":"hi","MODE":"on","WIDE":5,"VARINT":6,"SPAN":{"start":8,"end":9},"DROPPED":null}"#);
    assert_eq!(serde_json::from_str::<Record>(&json).unwrap(), Record { len: 0, ..record.clone() });
    assert_eq!(HashSet::from([record.clone(), record, Record::default()]).len(), 2);
}

#[test]
fn cfg_takes_out_fields_variants_and_attributes() {
    #[derive(Unit, Debug, PartialEq)]
    #[cfg_attr(test, byte_order(little))]
    #[cfg_attr(not(test), prefix("never"))]
    struct Fields {
        #[cfg(not(test))]
        #[size(self.missing)]
        absent: Missing,
        #[cfg(test)]
        len: u16,
        #[cfg_attr(test, size(self.len))]
        text: String,
        choice: Choice,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Choice {
        #[cfg(not(test))]
        Absent,
        First,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Variants {
        #[cfg(not(test))]
        #[case(1)]
        Absent(Missing),
        #[case(1)]
        Tuple(#[cfg(not(test))] Missing, u8, #[size(self.0)] String),
    }
    assert_eq!(parse(b"\x01\0a\0"), Ok(Fields { len: 1, text: "a".into(), choice: Choice::First }));
    assert_eq!(parse(b"\x01\x01a"), Ok(Variants::Tuple(1, "a".into())));
}

#[test]
fn a_macro_may_supply_any_part() {
    macro_rules! framed {
        ($(#[$outer:meta])* $name:ident: $magic:literal $order:ident $len:ident $width:ty, $store:ty, $more:expr, $kinds:pat, $end:expr, $regex:literal, $bits:literal) => {
            #[derive(Unit, Debug, PartialEq)]
            $(#[$outer])*
            #[prefix($magic)]
            #[byte_order($order)]
            struct $name {
                #[matches($kinds)]
                kind: u8,
                $len: $width,
                #[size(self.$len * $more)]
                #[hook(assert_eq!(cx.offset(), 9))]
                body: $store,
                #[until($end)]
                line: $store,
                #[regex($regex)]
                word: $store,
                #[bits($bits)]
                high: $width,
                #[bits($bits)]
                #[convert(|raw: $width| raw + 1)]
                low: $width,
            }
        };
    }
    framed!(#[suffix("!")] Frame: b"FR" little len u16, String, 1 + 1, 1 | 2, b";", "[a-z]+", 4);
    let (body, line, word) = ("abcd".into(), "e".into(), "fg".into());
    assert_eq!(parse(b"FR\x01\x02\0abcde;fg\x12!"), Ok(Frame { kind: 1, len: 2, body, line, word, high: 1, low: 3 }));
}

#[test]
fn a_macro_may_pass_on_fields_whose_expressions_are_its_callers() {
    macro_rules! unit {
        ($(#[$outer:meta])* $name:ident { $($(#[$inner:meta])* $field:ident: $type:ty,)* }) => {
            #[derive(Unit, Debug, PartialEq)]
            $(#[$outer])*
            struct $name { $($(#[$inner])* $field: $type,)* }
        };
    }
    macro_rules! tagged {
        ($name:ident: $tag:ty { $($case:pat => $variant:ident($type:ty) $size:expr,)* }) => {
            #[derive(Unit, Debug, PartialEq)]
            #[switch(tag = $tag)]
            enum $name { $(#[case($case)] $variant(#[size($size)] $type),)* }
        };
    }
    unit!(
        #[params(extra: u8)]
        Inner {
            len: u8,
            #[size(self.len + extra)]
            text: String,
            #[value(cx.offset())]
            end: u64,
        }
    );
    unit!(Outer { #[args(1)] inner: Inner, #[when(self.inner.len > 0)] tagged: Option<Tagged>, });
    tagged!(Tagged: u8 { 0 => Empty(()) 0, len @ 1.. => Bytes(Vec<u8>) len - 1, });
    let (inner, tagged) = (Inner { len: 1, text: "ab".into(), end: 3 }, Some(Tagged::Bytes(vec![7])));
    assert_eq!(parse(b"\x01ab\x02\x07"), Ok(Outer { inner, tagged }));
}

#[test]
fn a_macro_keeps_its_expressions_and_widens_them() {
    macro_rules! sized {
        ($size:expr, $count:expr, $test:expr) => {
            #[derive(Unit, Debug, PartialEq)]
            struct Sized(u8, #[size($size)] Span, #[count($count)] Vec<u8>, #[until($test)] Vec<u16>);
        };
    }
    sized!(self.0 * 2, 1..=1, |item| *item == 0);
    let input = [&[200][..], &[1; 401], &[0, 0]].concat();
    assert_eq!(parse(&input), Ok(Sized(200, Span { start: 1, end: 401 }, vec![1], vec![])));
}

#[doc(hidden)]
pub mod facade {
    pub use parse_runtime as runtime;
}

/// Neither the runtime's name nor those of the prelude mean here what they usually do.
#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types)]
mod elsewhere {
    mod parse_runtime {}
    mod core {}
    mod std {}
    struct Option;
    struct Result;
    struct Vec;
    struct usize;

    macro_rules! exported {
        ($name:ident) => {
            #[derive($crate::neighbours::facade::runtime::Unit)]
            #[unit(crate = $crate::neighbours::facade::runtime)]
            #[switch(first)]
            pub enum $name {
                Number(#[radix(10)] u8),
                Word(#[regex("[a-z]+")] ::std::string::String),
            }
        };
    }
    exported!(Token);

    #[derive(super::facade::runtime::Unit)]
    #[unit(crate = super::facade::runtime)]
    pub struct Tokens {
        #[requires(self.len > 0)]
        pub len: u8,
        #[bits(8)]
        pub flags: u8,
        #[when(self.flags == 1)]
        pub extra: ::std::option::Option<u8>,
        #[count(self.len)]
        #[separator(",")]
        #[foreach(|_| self.flags += 1)]
        pub list: ::std::vec::Vec<Token>,
    }
}

#[test]
fn the_runtime_may_be_re_exported() {
    use elsewhere::{Token, Tokens};
    let Tokens { flags, list, .. } = Tokens::parse(b"\x02\x0012,ab").unwrap();
    assert!(flags == 2 && matches!(&list[..], [Token::Number(12), Token::Word(word)] if word == "ab"));
}

#[test]
fn runtime_types_have_the_usual_traits() {
    fn data<T: Debug + Clone + Eq + Hash + Serialize + for<'de> Deserialize<'de> + Send + Sync + Unpin>(value: &T) {
        assert_eq!(&serde_json::from_str::<T>(&serde_json::to_string(value).unwrap()).unwrap(), value);
    }
    fn shareable<T: Debug + Send + Sync + Unpin + 'static>(_: T) {}

    let error = Record::parse(b"\x02h").unwrap_err();
    data(&(error.clone(), error.kind(), ByteOrder::Little, Span { start: 1, end: 2 }, U24(3), Varint::from(4)));
    assert_eq!(serde_json::to_string(error.path()).unwrap(), r#""Record.type""#);
    shareable((Limits::new(), Options::new(), Parser::<Record>::new(), Codec::new(Parser::<Record>::new())));
    shareable((Reader::new(Parser::<Record>::new(), io::empty()), ReadError::<io::Error>::from(error)));
}

#[test]
fn question_mark_converts_errors_and_keeps_them() {
    fn through<E: From<Error> + From<ReadError<io::Error>>>(mut input: &[u8], read: bool) -> Result<(), E> {
        if read {
            Parser::<Mode>::new().read(&mut input)?;
        }
        Mode::parse(input)?;
        Ok(())
    }
    let error = Mode::parse(&[9]).unwrap_err();
    for read in [false, true] {
        let io = through::<io::Error>(&[9], read).unwrap_err();
        assert_eq!((io.kind(), io.downcast::<Error>().unwrap()), (io::ErrorKind::InvalidData, error.clone()));
        assert_eq!(format!("{:#}", through::<anyhow::Error>(&[9], read).unwrap_err()), error.to_string());
        assert_eq!(through::<Box<dyn StdError + Send + Sync>>(&[9], read).unwrap_err().to_string(), error.to_string());
    }
    let cut = through::<anyhow::Error>(&[], false).unwrap_err();
    assert_eq!(cut.downcast_ref().map(Error::kind), Some(ErrorKind::Truncated));
}

/// On a host, `defmt` writes its frames to a buffer of the thread.
#[test]
fn defmt_logs_an_error_and_a_unit_of_runtime_types() {
    #[derive(Unit, defmt::Format)]
    struct Logged(U24, Varint, #[size(1)] Span, #[count(1)] Discard<u8>, #[var] ByteOrder);
    fn logged(value: &impl defmt::Format, parts: &[&[u8]]) {
        defmt::export::fmt(value);
        let frame = defmt::export::fetch_bytes();
        for part in parts {
            assert!(frame.windows(part.len()).any(|window| window == *part), "{}", frame.escape_ascii());
        }
    }
    logged(&Logged::parse(b"cba\x07..").unwrap(), &[b"abc\0", &7_u64.to_le_bytes(), &5_u64.to_le_bytes()]);
    let error = Record::parse(b"\x02hi\x09").unwrap_err();
    let message = error.message().to_string();
    logged(&ReadError::<u8>::from(error), &[b"Record.mode", &3_u64.to_le_bytes(), message.as_bytes()]);
}
