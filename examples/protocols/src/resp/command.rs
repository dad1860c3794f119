//! Commands, as an array of bulk strings or inline.

use alloc::vec::Vec;

use parse_runtime::{Encode, Unit};

use super::Blob;

/// Redis refuses a longer line too.
const LONGEST_LINE: u32 = 64 << 10;

/// What a client sends: an array of bulk strings, or one line of words of at most 64 KiB, as typed into telnet.
/// It is written as an array.
#[derive(Unit, Encode, Debug, Default, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "Redis command (RESP)", port = 6379)]
#[convert(|form: Form| Self { words: form.into_words() })]
#[encode(with = |command| Form::of(&command.words))]
pub struct Command {
    /// The name and then the arguments. An empty line or array has none, and a server ignores it.
    pub words: Vec<Vec<u8>>,
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Form {
    #[prefix("*-1\r\n")]
    Null,
    #[prefix("*")]
    Array {
        #[radix(10)]
        #[suffix("\r\n")]
        len: u64,
        #[count(self.len)]
        arguments: Vec<Argument>,
    },
    #[case(_)]
    #[encode(never)]
    Inline(Line),
}

impl Form {
    fn of(words: &[Vec<u8>]) -> Self {
        Self::Array { len: 0, arguments: words.iter().map(|word| Argument(Blob::of(word))).collect() }
    }

    fn into_words(self) -> Vec<Vec<u8>> {
        match self {
            Self::Null => Vec::new(),
            Self::Array { arguments, .. } => arguments.into_iter().map(|argument| argument.0.bytes).collect(),
            Self::Inline(line) => line.0.into_iter().map(Word::into_bytes).collect(),
        }
    }
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("$")]
struct Argument(Blob);

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[max_size(LONGEST_LINE)]
#[prefix(regex("[ \t\r]*"))]
#[suffix("\n")]
struct Line(Vec<Word>);

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[suffix(regex("[ \t\r]*"))]
struct Word(#[count(1..)] Vec<Piece>);

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Piece {
    Bare(#[regex(r#"[^ \t\r\n"']+"#)] Vec<u8>),
    #[prefix("\"")]
    #[suffix("\"")]
    Double(Vec<InDouble>),
    #[prefix("'")]
    #[suffix("'")]
    Single(Vec<InSingle>),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum InDouble {
    Plain(#[regex(r#"[^"\\\n]"#)] u8),
    Hex(
        #[regex(r"\\x[0-9a-fA-F]{2}")]
        #[try_convert(|escape: &str| u8::from_str_radix(&escape[2..], 16))]
        u8,
    ),
    #[prefix("\\")]
    Escaped(#[regex("[^\n]")] u8),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum InSingle {
    Plain(#[regex("[^'\n]")] u8),
    #[prefix("\\'")]
    Quote,
}

impl Word {
    fn into_bytes(self) -> Vec<u8> {
        let mut word = Vec::new();
        for piece in self.0 {
            match piece {
                Piece::Bare(bytes) => word.extend(bytes),
                Piece::Double(text) => word.extend(text.iter().map(InDouble::byte)),
                Piece::Single(text) => word.extend(text.iter().map(InSingle::byte)),
            }
        }
        word
    }
}

impl InDouble {
    fn byte(&self) -> u8 {
        match *self {
            Self::Escaped(b'a') => 0x07,
            Self::Escaped(b'b') => 0x08,
            Self::Escaped(b'n') => b'\n',
            Self::Escaped(b'r') => b'\r',
            Self::Escaped(b't') => b'\t',
            Self::Plain(byte) | Self::Hex(byte) | Self::Escaped(byte) => byte,
        }
    }
}

impl InSingle {
    fn byte(&self) -> u8 {
        match *self {
            Self::Plain(byte) => byte,
            Self::Quote => b'\'',
        }
    }
}
