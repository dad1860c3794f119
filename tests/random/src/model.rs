//! A grammar as data, which is written out as Rust, interpreted, and sampled.

use std::rc::Rc;

pub use crate::expression::{Amount, Atom, Condition, Effect, Hook};
use crate::forms::{Charset, Code, Fit, Pointer, Search, Stuffing, Sum};
use crate::token::Token;

/// A struct or enum.
#[derive(Default)]
#[allow(clippy::struct_excessive_bools, reason = "independent attributes")]
pub struct Unit {
    pub name: String,
    /// What picks the variant of an enum. A struct has no choice and one variant.
    pub choice: Option<Choice>,
    pub variants: Vec<Variant>,
    /// The item's attributes that wrap its variants, from the outside in.
    pub layers: Vec<Layer>,
    pub on_init: Vec<Hook>,
    pub on_done: Vec<Hook>,
    pub on_error: Option<u32>,
    pub ignoring: Option<Token>,
    pub param: Option<Param>,
    pub bitfield: Option<Number>,
    /// Whether the bit order is the other one than the default.
    pub flips_bits: bool,
    /// Whether the attributes of the only field stand on the item, beside a conversion.
    pub is_converted: bool,
    pub has_context: bool,
    pub is_origin: bool,
    pub synchronizes: bool,
    pub search: Search,
    /// Whether it has `#[eod]` beside its frame.
    pub eod: bool,
    /// Whether it has `#[unit(bits)]`.
    pub is_stream: bool,
    pub tag_code: Option<Code>,
    /// Whether it has a const parameter, whose argument is `CAPACITY`.
    pub has_constant: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Param {
    Value,
    Mutable,
    /// A filter that is lent.
    Filter,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Tag(Number),
    Repr(Number),
    Selector,
    Lookahead,
    First,
    Longest,
    Any,
}

#[derive(Default)]
pub struct Variant {
    pub case: Case,
    pub layers: Vec<Layer>,
    pub fields: Vec<Field>,
    pub is_tuple: bool,
}

impl Variant {
    pub fn field_name(&self, index: usize) -> String {
        if self.is_tuple { index.to_string() } else { format!("f{index}") }
    }
}

#[derive(Default, Clone, Copy)]
pub enum Case {
    #[default]
    None,
    /// A value from the first to the second, under a guard.
    Between(u8, u8, Option<Condition>),
    Bind,
    Rest,
}

pub struct Field {
    pub presence: Presence,
    pub order: Option<Order>,
    pub hooks: Vec<Hook>,
    /// From the outside in, as the manual nests them.
    pub layers: Vec<Layer>,
    pub eod: bool,
    pub core: Core,
    pub commits: bool,
    /// At most one field of a variant has it.
    pub sum: Option<Sum>,
    pub blank: Option<u8>,
    /// At most one field of a unit has it.
    pub parameter: Option<Parameter>,
}

/// What the type parameter of a unit stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    /// The type of the field's core, or of each element of that.
    Element,
    /// The argument of the generic unit that is that type.
    PassedOn,
}

impl Field {
    pub fn plain(core: Core) -> Self {
        Self {
            presence: Presence::Always,
            order: None,
            hooks: Vec::new(),
            layers: Vec::new(),
            eod: false,
            core,
            commits: false,
            sum: None,
            blank: None,
            parameter: None,
        }
    }

    pub fn has(&self, test: impl Fn(&Layer) -> bool) -> bool {
        self.layers.iter().any(test)
    }

    /// Whether its type is `u8`.
    pub fn is_byte(&self) -> bool {
        let is_wrapped = self.is_option() || self.has(|layer| matches!(layer, Layer::Catch { .. }));
        match (self.layers.last(), &self.core) {
            _ if is_wrapped => false,
            (Some(Layer::Convert(conversion)), _) => *conversion != Conversion::Widen,
            (_, core) => core.is_byte(),
        }
    }

    pub fn is_option(&self) -> bool {
        matches!(self.presence, Presence::IfItStarts | Presence::IfItParses | Presence::OptionWhen(_))
    }
}

#[derive(Clone, Copy)]
pub enum Presence {
    Always,
    /// An `Option` with no `#[when]`.
    IfItStarts,
    /// An `Option` with `#[backtrack]`.
    IfItParses,
    OptionWhen(Condition),
    BlankUnless(Condition),
    Otherwise(Condition, u8),
}

#[derive(Clone, Copy)]
pub enum Order {
    Big,
    Little,
    Native,
    LittleIf(Condition),
}

impl Order {
    /// `None` if that is chosen while parsing.
    pub fn is_little(self) -> Option<bool> {
        match self {
            Self::Big => Some(false),
            Self::Little => Some(true),
            Self::Native => Some(cfg!(target_endian = "little")),
            Self::LittleIf(_) => None,
        }
    }
}

/// An attribute that wraps what a field, variant or item reads.
pub enum Layer {
    /// Only on a variant or item: that of a field is outside its hooks.
    Order(Order),
    Catch {
        only_mismatch: bool,
        thru: Option<Token>,
    },
    Seek(Anchor, Amount),
    ParseAt(Anchor, Amount),
    ParseFrom(usize),
    Skip(Amount),
    AlignTo(u8),
    Scan,
    ScanBack(u8),
    Synchronize,
    Peek,
    Requires(Condition),
    Not(Probe),
    Ahead(Probe),
    /// Appends to the `#[var]` field of this index.
    Tap(usize),
    MaxSize(Amount),
    Prefix(Token),
    Suffix(Token),
    Size(Length, Fit),
    Frame(Token),
    /// `#[eod]` before fields of so many bytes.
    Trailer(usize),
    Filter(Filter),
    Convert(Conversion),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Unit,
    Origin,
    End,
    /// The `Span` in the field of this index.
    Span(usize),
}

pub enum Probe {
    Token(Token),
    Unit(Rc<Unit>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    Flip,
    UpToDollar,
    Stuffing(Stuffing),
    /// That of the unit's parameter, which flips the lowest bits in every second window.
    Lent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Conversion {
    /// To the value's digest, a `u8`.
    Digest,
    /// The same, but a digest of 0 fails.
    TryDigest,
    /// With `From`, to an `i64`.
    Widen,
    /// With `TryFrom`, to a `u8`.
    Narrow,
}

/// What is inside all of a field's layers.
pub enum Core {
    Number(Number),
    /// A number that must lie from the first value to the second.
    Matches(Number, u8, u8),
    Radix(Number, u8),
    Coded(Number, Code),
    /// An element with attributes of its own.
    Each(Vec<Layer>, Box<Core>),
    Token(Token, Store),
    Run(Run),
    List(Box<List>),
    Unit(Call),
    Array(Box<Core>, usize),
    Pair(Box<[Core; 2]>),
    Nothing,
    /// So many bits. In a bitfield they start at `first`.
    Bits {
        first: Option<u32>,
        width: u32,
        number: Number,
        /// The first and last value of its `#[matches]`.
        pattern: Option<(u8, u8)>,
    },
    /// So many bits, which are the tag of this enum.
    Tag(Rc<Unit>, u32),
    CString,
    Value(Atom),
    Var(Var),
}

impl Core {
    /// Whether its type is `u8`.
    pub fn is_byte(&self) -> bool {
        match self {
            Self::Number(number)
            | Self::Matches(number, ..)
            | Self::Radix(number, _)
            | Self::Coded(number, _)
            | Self::Bits { number, .. } => *number == Number::BYTE,
            Self::Each(layers, inner) => inner.is_byte() && !layers.iter().any(|it| matches!(it, Layer::Convert(_))),
            _ => matches!(self, Self::Value(_)),
        }
    }
}

pub enum Var {
    Byte(u8),
    Bytes,
    Sink(Option<Connection>),
    /// A filter to lend, which shows how many windows it has had.
    Filter,
}

/// The grammar that a sink feeds.
pub struct Connection {
    pub unit: Box<Unit>,
    /// Whether it parses one unit after another.
    pub is_stream: bool,
}

pub struct Call {
    /// `None` is the unit that holds the field.
    pub unit: Option<Rc<Unit>>,
    pub pointer: Option<Pointer>,
    pub argument: Option<Atom>,
    pub selector: Option<Atom>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    /// Of so many bytes.
    Unsigned(usize),
    Signed(usize),
    Float,
    Bool,
    NonZero,
    Address,
    Varint,
}

impl Number {
    pub const BYTE: Self = Self::Unsigned(1);

    /// How many bytes it takes at least.
    pub fn width(self) -> usize {
        match self {
            Self::Unsigned(width) | Self::Signed(width) => width,
            Self::Float | Self::Address => 4,
            Self::NonZero => 2,
            Self::Bool | Self::Varint => 1,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Store {
    Bytes,
    Text,
    Span,
    Dropped,
    /// `&[u8]`, as the argument of a conversion.
    Slice,
    /// `&str`, likewise.
    Str,
    Reference {
        is_text: bool,
    },
    Cow {
        is_text: bool,
    },
    Bounded {
        is_text: bool,
        truncates: bool,
    },
    /// A `String` with a `#[charset]`.
    Decoded(Charset),
}

/// What a bounded store or collection holds.
pub const CAPACITY: usize = 3;

impl Store {
    pub fn is_text(self) -> bool {
        matches!(
            self,
            Self::Text
                | Self::Str
                | Self::Reference { is_text: true }
                | Self::Cow { is_text: true }
                | Self::Bounded { is_text: true, .. }
        )
    }
}

pub struct Run {
    pub store: Store,
    pub end: RunEnd,
    /// The `#[var]` field that gets the pieces, through `#[chunked]` or `#[sink]`.
    pub copy: Option<usize>,
}

pub enum RunEnd {
    Open,
    Count(Length),
    Until { token: Token, including: bool },
    UntilByte(Atom),
}

pub struct List {
    pub element: Core,
    pub end: ListEnd,
    pub collection: Collection,
    pub separator: Option<Token>,
    pub foreach: Option<Hook>,
    pub synchronizes: bool,
    pub search: Search,
    pub backtracks: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Collection {
    Vec,
    Deque,
    Boxed,
    /// Of integers.
    Set,
    /// Of pairs that start with an integer.
    Map,
    Discard,
    Bounded {
        truncates: bool,
    },
}

pub enum ListEnd {
    Open,
    Count(Length),
    Range(usize, Option<usize>),
    /// At an element whose digest is 0.
    Until {
        including: bool,
    },
    While(Condition),
}

pub enum Length {
    Of(Amount),
    Prefix(Number),
    /// A `u8` that is read first, in a bit stream.
    Coded(Code),
    /// A unit that is read first: a byte, which must be twice the length.
    Halves,
}
