//! Strings and their escapes.

use alloc::string::String;

use parse_runtime::{Discard, Unit};

/// Most strings have no escape, and are one run and one allocation.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("\"")]
#[suffix("\"")]
pub(super) struct Quoted {
    #[regex(r#"[^"\\\x00-\x1F]*"#)]
    pub text: String,
    #[args(&mut self.text)]
    _escapes: Discard<Escaped>,
}

/// An escape and the plain text after it, both added to `text`.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(text: &mut String)]
#[prefix("\\")]
struct Escaped {
    #[convert(|escape: Escape| {
        let character = escape.character();
        cx.charge(character.len_utf8());
        text.push(character);
    })]
    _escape: (),
    #[regex(r#"[^"\\\x00-\x1F]*"#)]
    #[convert(|plain: &str| {
        cx.charge(plain.len());
        text.push_str(plain);
    })]
    _plain: (),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = u8)]
enum Escape {
    #[case(itself @ (b'"' | b'\\' | b'/'))]
    Itself(#[value(itself)] u8),
    #[case(b'b')]
    Backspace,
    #[case(b'f')]
    FormFeed,
    #[case(b'n')]
    LineFeed,
    #[case(b'r')]
    Return,
    #[case(b't')]
    Tab,
    #[case(b'u')]
    Unicode(Utf16),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = CodeUnit)]
enum Utf16 {
    #[case(CodeUnit(high @ 0xD800..=0xDBFF))]
    Pair(#[value(high)] u16, Option<LowSurrogate>),
    #[case(CodeUnit(unit))]
    Single(#[value(unit)] u16),
}

#[derive(Unit, Clone, Copy)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct CodeUnit(
    #[size(4)]
    #[radix(16)]
    u16,
);

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct LowSurrogate(
    #[regex(r"\\u[dD][c-fC-F][0-9a-fA-F]{2}")]
    #[try_convert(|escape: &str| u16::from_str_radix(&escape[2..], 16))]
    u16,
);

impl Escape {
    #[inline]
    fn character(self) -> char {
        let decoded = match self {
            Self::Itself(byte) => Some(byte.into()),
            Self::Backspace => Some('\x08'),
            Self::FormFeed => Some('\x0C'),
            Self::LineFeed => Some('\n'),
            Self::Return => Some('\r'),
            Self::Tab => Some('\t'),
            Self::Unicode(Utf16::Single(unit)) => char::from_u32(unit.into()),
            Self::Unicode(Utf16::Pair(high, low)) => low.and_then(|low| char::decode_utf16([high, low.0]).next()?.ok()),
        };
        decoded.unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
