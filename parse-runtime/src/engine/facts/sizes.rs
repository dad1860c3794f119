//! Bounds on how much input a grammar takes, and on how much of it a parser must carry.
//!
//! They are apart from `Facts`, since most grammars are never asked for them.

use super::{Ending, Facts, contest_reach};
use crate::engine::token::{Pattern, Token};

/// No bound is known. Sums and products saturate at it.
pub const UNBOUNDED: u64 = u64::MAX;

/// How far a look-ahead sees past a `#[max_size]`. It is also the least room that a regex gets past its end.
const OVERSHOOT: u64 = 32;

#[derive(Clone, Copy)]
pub struct Sizes {
    pub least: u64,
    pub most: u64,
    /// For a list or a run, those of one element or symbol.
    pub element: (u64, u64),
    /// The same two pairs for when it stands in a bit stream.
    pub bits: (u64, u64),
    pub element_bits: (u64, u64),
    /// The most that is read while something may still go back to its start.
    pub kept: u64,
    /// How far past its end a peek or a guard has read.
    pub peeked: u64,
    /// How far past its end a regex may look for a match that does not come.
    pub strayed: u64,
    /// How far from it a jump may read.
    pub detour: Detour,
    /// The most that one step must see at once: a number, or a token that is looked for.
    pub reach: u64,
    /// The most that is read before a `#[commit]` that is sure to come.
    pub before_commit: Option<u64>,
}

/// What a jump may read that no `#[max_size]` around it bounds, from the least to the most.
#[derive(Clone, Copy)]
pub enum Detour {
    None,
    InWindow,
    InOrigin,
}

impl Detour {
    const fn or(self, other: Self) -> Self {
        if self as u8 > other as u8 { self } else { other }
    }
}

/// How many bytes a byte stuffing adds to its data.
#[derive(Clone, Copy)]
pub struct Overhead {
    /// At most one for each so many.
    pub one_in: u64,
    /// And these in any case.
    pub fixed: u64,
}

const fn larger(a: u64, b: u64) -> u64 {
    if a > b { a } else { b }
}

/// What is left of a distance after so many symbols.
const fn less(distance: u64, passed: u64) -> u64 {
    if distance == UNBOUNDED { UNBOUNDED } else { distance.saturating_sub(passed) }
}

const fn smaller(a: u64, b: u64) -> u64 {
    if a < b { a } else { b }
}

impl Sizes {
    pub const NOTHING: Self = Self::between(0, 0);
    pub const ANY: Self = Self::between(0, UNBOUNDED);
    /// Those of a type that holds itself, or that jumps.
    pub const UNKNOWN: Self = Self { kept: UNBOUNDED, peeked: UNBOUNDED, ..Self::ANY };
    pub const COMMIT: Self = Self { before_commit: Some(0), ..Self::NOTHING };

    pub const fn between(least: u64, most: u64) -> Self {
        Self {
            least,
            most,
            element: (1, 1),
            bits: (least.saturating_mul(8), most.saturating_mul(8)),
            element_bits: (8, 8),
            kept: 0,
            peeked: 0,
            strayed: 0,
            detour: Detour::None,
            reach: 0,
            before_commit: None,
        }
    }

    /// What the facts of a type with no parts tell.
    pub const fn of(facts: &Facts) -> Self {
        let sizes = match facts.width {
            Some(width) => Self::between(width as u64, width as u64),
            None => Self::between(facts.consumes as u64, UNBOUNDED),
        };
        Self { reach: larger(facts.carry as u64, matches!(facts.end, Ending::Follower) as u64), ..sizes }
    }

    pub const fn token(token: &Token<'_>) -> Self {
        match (token.width(), token.pattern) {
            (Some(width), _) => Self { reach: width as u64, ..Self::between(width as u64, width as u64) },
            (None, Pattern::Digits(_, is_signed)) => Self::digits(is_signed),
            (None, Pattern::Run(..)) => Self { reach: 1, ..Self::between(!token.matches_empty() as u64, UNBOUNDED) },
            (None, _) => Self { reach: UNBOUNDED, ..Self::between(!token.matches_empty() as u64, UNBOUNDED) },
        }
    }

    pub const fn jumping(detour: Detour) -> Self {
        Self { detour, ..Self::UNKNOWN }
    }

    /// It is a regex that may read so many symbols with no match.
    pub const fn straying(self, strayed: u64) -> Self {
        Self { strayed, ..self }
    }

    /// It is a token that is searched for, and so seen to its end before any of it is consumed.
    pub const fn sought(self) -> Self {
        Self { reach: larger(self.reach, self.most), ..self }
    }

    /// A number as text. Look-ahead knows it by its first digit, which may come after a sign.
    pub const fn digits(is_signed: bool) -> Self {
        Self { reach: 1 + is_signed as u64, ..Self::between(1, UNBOUNDED) }
    }

    /// A look-ahead among these candidates leads to it, where no blanks have been skipped.
    pub const fn chosen_among(self, candidates: &'static [Facts]) -> Self {
        // What a candidate would skip before its first token is looked through, and kept.
        let looks_through_blanks = Facts::choice(candidates).ignoring.is_some();
        if looks_through_blanks { Self { reach: UNBOUNDED, ..self } } else { self.chosen_after_blanks(candidates) }
    }

    /// The same in an item that skips blanks itself.
    pub const fn chosen_after_blanks(self, candidates: &[Facts]) -> Self {
        Self { reach: larger(self.reach, contest_reach(candidates)), ..self }
    }

    pub const fn all(mut parts: &[Self]) -> Self {
        let mut all = Self::NOTHING;
        while let [part, rest @ ..] = parts {
            if let (None, Some(before)) = (all.before_commit, part.before_commit) {
                all.before_commit = Some(all.most.saturating_add(larger(before, all.peeked)));
            }
            all.least = all.least.saturating_add(part.least);
            all.most = all.most.saturating_add(part.most);
            all.bits = (all.bits.0.saturating_add(part.bits.0), all.bits.1.saturating_add(part.bits.1));
            all.kept = larger(all.kept, part.kept);
            all.peeked = larger(less(all.peeked, part.least), part.peeked);
            all.strayed = larger(all.strayed, part.strayed);
            all.detour = all.detour.or(part.detour);
            all.reach = larger(all.reach, part.reach);
            parts = rest;
        }
        all
    }

    pub const fn any(mut variants: &[Self]) -> Self {
        let mut any = Self { least: UNBOUNDED, bits: (UNBOUNDED, 0), before_commit: Some(0), ..Self::NOTHING };
        while let [variant, rest @ ..] = variants {
            any.least = smaller(any.least, variant.least);
            any.most = larger(any.most, variant.most);
            any.bits = (smaller(any.bits.0, variant.bits.0), larger(any.bits.1, variant.bits.1));
            any.kept = larger(any.kept, variant.kept);
            any.peeked = larger(any.peeked, variant.peeked);
            any.strayed = larger(any.strayed, variant.strayed);
            any.detour = any.detour.or(variant.detour);
            any.reach = larger(any.reach, variant.reach);
            any.before_commit = match (any.before_commit, variant.before_commit) {
                (Some(others), Some(own)) => Some(larger(others, own)),
                _ => None,
            };
            variants = rest;
        }
        any
    }

    pub const fn optional(self) -> Self {
        Self { least: 0, bits: (0, self.bits.1), reach: larger(self.reach, 1), before_commit: None, ..self }
    }

    pub const fn optional_if(self, is_optional: bool) -> Self {
        if is_optional { self.optional() } else { self }
    }

    /// A list of between so many of these.
    pub const fn list(self, (least, most): (u64, u64)) -> Self {
        let list = Self {
            element: (self.least, self.most),
            element_bits: self.bits,
            before_commit: None,
            ..self.taking(0, UNBOUNDED)
        };
        Self { reach: larger(self.reach, (least != most) as u64), ..list.counted((least, most)) }
    }

    /// The same list or run with a count that lies between these.
    pub const fn counted(self, (least, most): (u64, u64)) -> Self {
        let most_bits = smaller(self.bits.1, self.element_bits.1.saturating_mul(most));
        let bits = (smaller(self.element_bits.0.saturating_mul(least), most_bits), most_bits);
        let most = smaller(self.most, self.element.1.saturating_mul(most));
        Self { least: smaller(self.element.0.saturating_mul(least), most), most, bits, ..self }
    }

    /// It must fill a window whose size lies between these.
    pub const fn filling(self, (least, most): (u64, u64)) -> Self {
        if least == most {
            self.taking(least, most)
        } else {
            self.taking(larger(self.least, least), smaller(self.most, most))
        }
    }

    /// Nothing in it sees past its end.
    pub const fn enclosed(self) -> Self {
        let detour = if let Detour::InWindow = self.detour { Detour::None } else { self.detour };
        Self { peeked: 0, strayed: 0, detour, ..self }
    }

    /// It takes between so many symbols, whatever is inside it.
    pub const fn taking(self, least: u64, most: u64) -> Self {
        Self { least, most, bits: Self::between(least, most).bits, ..self }
    }

    /// A number in a bit stream. Only its bits count, until the stream is `rounded`.
    pub const fn of_bits(bits: (u64, u64)) -> Self {
        Self { bits, reach: smaller(bits.1, 128).div_ceil(8), ..Self::ANY }
    }

    /// A number of so many bytes.
    pub const fn of_bytes((least, most): (u64, u64)) -> Self {
        Self { reach: most, ..Self::between(least, most) }
    }

    /// Numbers of so many bytes in all.
    pub const fn numbers(total: u64, widest: u64) -> Self {
        Self { reach: widest, ..Self::between(total, total) }
    }

    /// It cannot read the last so many symbols that are in view, as they may belong to what follows.
    pub const fn holding_back(self, size: u64) -> Self {
        Self { reach: larger(self.reach, 1).saturating_add(size), ..self }
    }

    /// It is read from the output of a filter, which has a carry of its own.
    pub const fn filtered(self, overhead: Option<Overhead>) -> Self {
        let raw = match overhead {
            Some(Overhead { one_in, fixed }) => Self::between(
                if self.least == 0 { 0 } else { self.least.saturating_add(fixed) },
                self.most.saturating_add(self.most / one_in).saturating_add(fixed),
            ),
            None => Self::ANY,
        };
        Self { before_commit: if let Some(0) = self.before_commit { Some(0) } else { None }, ..raw }
    }

    /// It starts a unit, and is followed by padding up to a multiple that lies between these.
    pub const fn aligned(self, (least, most): (u64, u64)) -> Self {
        if let (Some(size), true) = (self.exact(), least == most)
            && let Some(end) = size.checked_next_multiple_of(most)
        {
            return self.taking(end, end);
        }
        let padding = if most == UNBOUNDED { UNBOUNDED } else { most.saturating_sub(1) };
        self.taking(self.least, self.most.saturating_add(padding))
    }

    /// It is a list whose rounds each count this separator, although the first has none.
    pub const fn without_first(self, separator: Self) -> Self {
        let most = if self.most == UNBOUNDED { UNBOUNDED } else { self.most.saturating_sub(separator.most) };
        self.taking(self.least.saturating_sub(separator.least), most)
    }

    /// It is a store of text, each of whose bytes takes up to so many in the input.
    pub const fn decoded(self, factor: u64) -> Self {
        self.taking(0, self.most.saturating_mul(factor))
    }

    /// A bit stream, which takes whole bytes unless it stands in another.
    pub const fn rounded(self) -> Self {
        let most = if self.bits.1 == UNBOUNDED { UNBOUNDED } else { self.bits.1.div_ceil(8) };
        // A number that starts inside a byte reaches into one more.
        Self { least: self.bits.0.div_ceil(8), most, reach: self.reach.saturating_add(1), ..self }
    }

    /// It is read from whole bytes, in a bit stream too.
    pub const fn in_bytes(self) -> Self {
        self.taking(self.least, self.most)
    }

    pub const fn spanning(self, (least, most): (u64, u64)) -> Self {
        self.taking(least, most)
    }

    /// It has a `#[max_size]`, past which only a look-ahead sees.
    pub const fn capped(self, most: u64) -> Self {
        let capped = self.at_most(most);
        if !matches!(self.detour, Detour::None) {
            return capped;
        }
        let left = less(most, capped.most);
        Self {
            kept: smaller(self.kept, most.saturating_add(if self.peeked > 0 { OVERSHOOT } else { 0 })),
            peeked: smaller(capped.peeked, left.saturating_add(OVERSHOOT)),
            strayed: smaller(self.strayed, left.saturating_add(OVERSHOOT)),
            ..capped
        }
    }

    pub const fn at_most(self, most: u64) -> Self {
        // Where only the bound makes the size constant, it takes a look at the next symbol to know the end.
        let is_cut_to_size = self.least >= most && self.most > most;
        Self {
            most: smaller(self.most, most),
            bits: (self.bits.0, smaller(self.bits.1, most.saturating_mul(8))),
            peeked: larger(self.peeked, is_cut_to_size as u64),
            ..self
        }
    }

    /// It is a run that a token reads into `store`.
    pub const fn stored_in(self, store: Self) -> Self {
        if store.most == 0 { self } else { self.at_most(store.most) }
    }

    /// It is a run into this store, of which `()` takes any length.
    pub const fn as_run(self) -> Self {
        self.taking(0, if self.most == 0 { UNBOUNDED } else { self.most })
    }

    pub const fn unbounded(self) -> Self {
        self.taking(self.least, UNBOUNDED)
    }

    /// Something may go back to its start.
    pub const fn keeping(self) -> Self {
        self.carrying(self.most.saturating_add(self.peeked))
    }

    pub const fn carrying(self, size: u64) -> Self {
        Self { kept: larger(self.kept, size), ..self }
    }

    /// The same, unless it has come past a `#[commit]`.
    pub const fn attempted(self) -> Self {
        if let Some(before) = self.before_commit { self.carrying(before) } else { self.keeping() }
    }

    /// Something goes back to its start, whatever `#[commit]` it has.
    pub const fn shielded(self) -> Self {
        Self { before_commit: None, ..self.keeping() }
    }

    /// It is looked at, and not consumed.
    pub const fn ahead(self) -> Self {
        Self { peeked: self.most.saturating_add(self.peeked), ..self.shielded().taking(0, 0) }
    }

    /// Its size, if that is constant.
    pub const fn exact(self) -> Option<u64> {
        if self.least == self.most && self.most != UNBOUNDED { Some(self.most) } else { None }
    }

    /// The same in a bit stream.
    pub const fn exact_bits(self) -> Option<u32> {
        if self.bits.0 == self.bits.1 && self.bits.1 <= u32::MAX as u64 { Some(self.bits.1 as u32) } else { None }
    }

    /// A carry that is enough for it.
    pub const fn carry(self) -> u64 {
        let needed = match self.exact() {
            Some(size) if self.kept <= size => smaller(larger(self.kept, self.reach), size),
            _ if self.kept == 0 => self.reach,
            _ => self.kept.saturating_add(self.reach),
        };
        if self.reach != UNBOUNDED {
            return larger(needed, 1);
        }
        larger(self.kept, self.most.saturating_add(self.peeked)).saturating_add(larger(self.strayed, OVERSHOOT))
    }
}

/// A constant of the user's that is a size. The methods are inherent so that constants can call them.
pub struct Known<T>(pub T);

macro_rules! known {
    ($($type:ty)*) => {$(
        impl Known<$type> {
            #[allow(clippy::cast_sign_loss, clippy::cast_lossless, unused_comparisons, clippy::absurd_extreme_comparisons, clippy::unnecessary_cast, reason = "one form for all types")]
            pub const fn size(self) -> u64 {
                if self.0 < 0 { 0 } else if self.0 as u128 > UNBOUNDED as u128 { UNBOUNDED } else { self.0 as u64 }
            }
        }

        impl Known<core::num::NonZero<$type>> {
            pub const fn size(self) -> u64 {
                Known::<$type>(self.0.get()).size()
            }
        }
    )*};
}
known!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The range of the result of an arithmetic operator on two ranges. `operator` is its first character.
pub const fn combined(left: (u64, u64), operator: char, right: (u64, u64)) -> (u64, u64) {
    let is_exact = right.0 == right.1;
    let most = match operator {
        '+' => left.1.saturating_add(right.1),
        '*' => left.1.saturating_mul(right.1),
        '&' => smaller(left.1, right.1),
        '%' => right.1,
        _ if left.1 == UNBOUNDED || !is_exact => UNBOUNDED,
        '-' => left.1.saturating_sub(right.0),
        '/' if right.0 > 0 => left.1 / right.0,
        '>' if right.0 < 64 => left.1 >> right.0,
        '<' if right.0 < 64 => left.1.saturating_mul(1 << right.0),
        _ => UNBOUNDED,
    };
    // An operand that is not exact may be negative.
    let is_exact = is_exact && left.0 == left.1 && most != UNBOUNDED && !matches!(operator, '&' | '%');
    (if is_exact { most } else { 0 }, most)
}

/// A range cut to what a type can hold, for each of `count` values.
pub const fn within_width((least, most): (u64, u64), width: u32, count: u32) -> (u64, u64) {
    (smaller(least, width as u64) * count as u64, smaller(most, width as u64) * count as u64)
}
