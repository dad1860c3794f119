//! Tokens, and a matcher for them that follows all ways through a pattern at once.

use std::fmt::Write;

#[derive(Clone, PartialEq)]
pub enum Token {
    Bytes(&'static [u8]),
    /// The same, but known only at run time.
    Exactly(&'static [u8]),
    Nocase(&'static str),
    /// Two bytes, in the byte order in force.
    Number(u16),
    /// The constant `MAGIC`.
    Constant,
    Regex {
        branches: Vec<Vec<Piece>>,
        shortest: bool,
    },
    End,
    /// A byte with `#[matches]`, as look-ahead sees it.
    Set(u8, u8),
    /// The bytes that start with bits that match, likewise.
    Bits(u8, u8),
    /// A `#[radix]` number, likewise.
    Digits {
        radix: u8,
        signed: bool,
    },
}

/// From `least` to `most` bytes of a class.
#[derive(Clone, Copy, PartialEq)]
pub struct Piece {
    pub class: Class,
    pub least: u8,
    pub most: Option<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Range(u8, u8),
    Either(u8, u8),
    Except(u8),
    Digit(u8),
}

impl Class {
    pub fn holds(self, byte: u8) -> bool {
        match self {
            Self::Range(low, high) => (low..=high).contains(&byte),
            Self::Either(one, other) => byte == one || byte == other,
            Self::Except(other) => byte != other,
            Self::Digit(radix) => char::from(byte).is_digit(radix.into()),
        }
    }

    pub fn once(self) -> Piece {
        Piece { class: self, least: 1, most: Some(1) }
    }
}

impl Piece {
    fn fewest_bytes(self) -> Vec<u8> {
        let byte = (b'a'..=u8::MAX).chain(0..b'a').find(|&byte| self.class.holds(byte));
        vec![byte.expect("a class has a member"); self.least.into()]
    }
}

/// How an attempt to match went.
pub struct Attempt {
    pub len: Option<usize>,
    /// The lengths of the shorter matches.
    pub shorter: Vec<usize>,
    /// How many bytes could be the start of a match.
    pub viable: usize,
    /// Whether the input ended after those.
    pub met_end: bool,
}

impl Token {
    /// The alternatives that it matches.
    pub fn branches(&self, little: bool) -> Vec<Vec<Piece>> {
        let exactly = |bytes: &[u8]| vec![bytes.iter().map(|&byte| Class::Range(byte, byte).once()).collect()];
        match *self {
            Self::Bytes(bytes) | Self::Exactly(bytes) => exactly(bytes),
            Self::Constant => exactly(b"a;"),
            Self::Number(number) => exactly(&if little { number.to_le_bytes() } else { number.to_be_bytes() }),
            Self::Nocase(text) => {
                vec![text.bytes().map(|byte| Class::Either(byte, byte.to_ascii_uppercase()).once()).collect()]
            }
            Self::Regex { ref branches, .. } => branches.clone(),
            Self::End => vec![Vec::new()],
            Self::Set(low, high) | Self::Bits(low, high) => vec![vec![Class::Range(low, high).once()]],
            Self::Digits { radix, signed } => {
                let sign = Piece { class: Class::Either(b'+', b'-'), least: 0, most: Some(1) };
                let digits = Piece { class: Class::Digit(radix), least: 1, most: None };
                vec![if signed { vec![sign, digits] } else { vec![digits] }]
            }
        }
    }

    /// Of two that match as many bytes, the stronger wins.
    pub fn strength(&self) -> u8 {
        match self {
            Self::Bits(..) => 0,
            Self::Bytes(_) | Self::Nocase(_) | Self::Number(_) | Self::Constant => 2,
            _ => 1,
        }
    }

    pub fn can_be_empty(&self) -> bool {
        self.branches(false).iter().any(|branch| branch.iter().all(|piece| piece.least == 0))
    }

    /// Matches against the bytes that `look` gives by index, and asks for none that cannot change the result.
    pub fn attempt(&self, little: bool, mut look: impl FnMut(usize) -> Option<u8>) -> Attempt {
        if *self == Self::End {
            let met_end = look(0).is_none();
            return Attempt { len: met_end.then_some(0), shorter: Vec::new(), viable: 0, met_end };
        }
        let branches = self.branches(little);
        // A way is the pieces that are still to match, and how many bytes the first of them has taken.
        let mut ways: Vec<(&[Piece], u8)> = branches.iter().map(|branch| (&branch[..], 0)).collect();
        let mut attempt = Attempt { len: None, shorter: Vec::new(), viable: 0, met_end: false };
        loop {
            let mut index = 0;
            while let Some(&way) = ways.get(index) {
                match way {
                    ([], _) => attempt.shorter.extend(attempt.len.replace(attempt.viable)),
                    ([first, rest @ ..], taken) if taken >= first.least && !ways.contains(&(rest, 0)) => {
                        ways.push((rest, 0));
                    }
                    _ => {}
                }
                index += 1;
            }
            ways.retain(|(pieces, taken)| pieces.first().is_some_and(|first| first.most != Some(*taken)));
            if ways.is_empty() || attempt.len.is_some() && matches!(self, Self::Regex { shortest: true, .. }) {
                return attempt;
            }
            let Some(byte) = look(attempt.viable) else { return Attempt { met_end: true, ..attempt } };
            ways.retain(|(pieces, _)| pieces[0].class.holds(byte));
            if ways.is_empty() {
                return attempt;
            }
            for (pieces, taken) in &mut ways {
                *taken = (*taken + 1).min(pieces[0].most.unwrap_or(pieces[0].least));
            }
            attempt.viable += 1;
        }
    }

    /// The token as an attribute's argument.
    pub fn source(&self) -> String {
        match self {
            Self::Bytes([byte]) => format!("b'{}'", byte.escape_ascii()),
            Self::Bytes(bytes) => str::from_utf8(bytes)
                .map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), |text| format!("{text:?}")),
            Self::Nocase(text) => format!("nocase({text:?})"),
            Self::Number(number) => format!("{number:#06x}_u16"),
            Self::Exactly(bytes) => format!("exactly(std::hint::black_box(b\"{}\"))", bytes.escape_ascii()),
            Self::Constant => "MAGIC".into(),
            Self::End => "end".into(),
            Self::Regex { branches, shortest } => {
                let spelling: Vec<u8> = branches[0].iter().flat_map(|piece| piece.fewest_bytes()).collect();
                let last =
                    if *shortest { "shortest".into() } else { format!("encode = b\"{}\"", spelling.escape_ascii()) };
                let branches: Vec<String> =
                    branches.iter().map(|way| way.iter().copied().map(piece_source).collect()).collect();
                format!("regex(r\"{}\", {last})", branches.join("|"))
            }
            Self::Set(..) | Self::Bits(..) | Self::Digits { .. } => unreachable!("these are written as attributes"),
        }
    }
}

fn piece_source(piece: Piece) -> String {
    let show = |byte: u8| match byte {
        b';' | b',' | b'=' | b'0'..=b'9' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    let mut text = match piece.class {
        Class::Range(low, high) if low == high => show(low),
        Class::Range(low, high) => format!("[{}-{}]", show(low), show(high)),
        Class::Either(one, other) => format!("[{}{}]", show(one), show(other)),
        Class::Except(byte) => format!("[^{}]", show(byte)),
        Class::Digit(_) => unreachable!("only a `#[radix]` has this class"),
    };
    _ = match (piece.least, piece.most) {
        (1, Some(1)) => Ok(()),
        (0, None) => write!(text, "*"),
        (1, None) => write!(text, "+"),
        (least, None) => write!(text, "{{{least},}}"),
        (least, Some(most)) => write!(text, "{{{least},{most}}}"),
    };
    text
}
