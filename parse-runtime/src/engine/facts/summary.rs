//! What is known about a type's grammar at compile time.

use crate::ByteOrder;
use crate::engine::token::Token;

#[derive(Clone, Copy)]
#[allow(clippy::struct_excessive_bools, reason = "independent properties")]
pub struct Facts {
    /// The size, if it is fixed and any bytes of that size load with no check and no hook.
    pub plain: Option<u32>,
    /// The size, if it is fixed.
    pub width: Option<u32>,
    /// It may consume input.
    pub reads: bool,
    /// It always consumes input.
    pub consumes: bool,
    /// What follows it may supply the first token.
    pub nullable: bool,
    /// It may start with something that is no token.
    pub first_unknown: bool,
    /// Trying it where none of its first tokens starts may still run a hook, or succeed.
    pub has_effects: bool,
    pub end: Ending,
    /// It is an `Option` that is there if its first token is.
    pub optional: bool,
    /// It is such an `Option`, and a `#[not]` tells where it is absent.
    pub has_exclusion: bool,
    /// It repeats without a bound something that never consumes input.
    pub endless: bool,
    /// With nothing after it, it always reads to the end of the window.
    pub exhausts: bool,
    /// It is a list, an array or a tuple in which a part that `exhausts` leaves nothing for the next.
    pub starves: bool,
    /// It holds a `#[seek]`, and so may end where it began although it `consumes`.
    pub may_return: bool,
    /// The tokens that `#[not]` refuses where it starts.
    pub excluded: &'static [Facts],
    /// The byte order of those, where a unit on the way to them sets one.
    pub excluded_order: Option<ByteOrder>,
    /// The unit in which the boxes of its blank went deeper than they were followed.
    pub endless_blank: EndlessBlank,
    /// The unrolling depth ran out somewhere inside.
    pub recursive: bool,
    /// The unrolling depth ran out before any input was read.
    pub left_recursive: bool,
    /// The unit whose facts these are, if it holds others.
    pub identity: Option<&'static Identity>,
    /// About how deeply the type of its state nests. rustc limits that, so a unit that `is_deep` has its state behind a
    /// pointer, and the count starts again outside it.
    pub height: u8,
    /// About how much code the machine takes for it, where a number takes 1.
    pub weight: u16,
    /// It is a unit of such a weight that it is called and not inlined. The count starts again outside it.
    pub is_heavy: bool,
    /// Only the resumable machine can read it, and not the direct reader.
    pub needs_machine: bool,
    /// Any of its `parts` may come first.
    pub has_alternatives: bool,
    /// How deeply the boxes of its blank nest; the maximum if they may never end.
    pub blank_depth: u8,
    /// It holds a reference into the input.
    pub borrows: bool,
    /// It holds a `bytes::Bytes`.
    pub shares: bool,
    /// It holds a `#[seek(from_origin = …)]`, and so may end before input that it has read.
    pub seeks: bool,
    /// A reset leaves an enum in it at the variant that it had, to keep the buffers.
    pub keeps_variant: bool,
    /// It is, or holds, a `#[switch(any)]` that the unit around it must settle.
    pub undecided: bool,
    /// It is a unit that settles a `#[switch(any)]`.
    pub explores: bool,
    /// It is, or holds in its own bit stream, a unit that can only be read in this order.
    pub needs_msb0: bool,
    pub needs_lsb0: bool,
    /// It holds a `#[commit]`.
    pub commits: bool,
    /// It is an item with a `#[frame]` that has this delimiter.
    pub frame: Option<&'static Token<'static>>,
    /// It holds a `#[synchronize]`.
    pub recovers: bool,
    /// It may hold a window, a maximum size or a jump.
    pub has_bounds: bool,
    /// The most that it is known to need of the carry.
    pub carry: u32,
    /// How many first tokens `node` leads to.
    pub tokens: u32,
    /// What it skips before its first token.
    pub ignoring: Option<&'static Token<'static>>,
    /// The byte order that it sets for all inside it.
    pub order: Option<ByteOrder>,
    pub node: Node,
    /// The members of a sequence or choice. A unit's last member is its fields, or its variants.
    pub parts: &'static [Facts],
}

/// How a field knows where it ends.
#[derive(Clone, Copy)]
pub enum Ending {
    Own,
    /// At the token after it, or at the end of the window if it is last.
    Follower,
    /// At the end of the window.
    Window,
}

#[derive(Clone, Copy)]
pub enum EndlessBlank {
    No,
    /// In the next unit out.
    Here,
    In(&'static Identity),
    /// The same, seen from outside the box around that unit.
    Behind(&'static Identity),
    /// With the unit that holds that box. A cycle of three boxes comes round to its start in the one, and a cycle of
    /// one, two or four in the other.
    InBoth(&'static Identity, &'static Identity),
}

/// The way to the first tokens.
#[derive(Clone, Copy)]
pub enum Node {
    None,
    Token(&'static Token<'static>),
    Sequence,
    Choice,
}

const fn max(a: u32, b: u32) -> u32 {
    if a > b { a } else { b }
}

const fn sum(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    match (a, b) {
        (Some(a), Some(b)) => a.checked_add(b),
        _ => None,
    }
}

const fn same(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    match (a, b) {
        (Some(a), Some(b)) if a == b => Some(a),
        _ => None,
    }
}

impl Facts {
    /// Reads nothing and does nothing.
    pub const NOTHING: Self = Self {
        plain: Some(0),
        width: Some(0),
        reads: false,
        consumes: false,
        nullable: true,
        first_unknown: false,
        has_effects: false,
        end: Ending::Own,
        optional: false,
        has_exclusion: false,
        endless: false,
        exhausts: false,
        starves: false,
        may_return: false,
        excluded: &[],
        excluded_order: None,
        endless_blank: EndlessBlank::No,
        recursive: false,
        left_recursive: false,
        identity: None,
        height: 0,
        weight: 0,
        is_heavy: false,
        needs_machine: false,
        has_alternatives: false,
        blank_depth: 0,
        borrows: false,
        shares: false,
        seeks: false,
        keeps_variant: false,
        undecided: false,
        explores: false,
        needs_msb0: false,
        needs_lsb0: false,
        commits: false,
        frame: None,
        recovers: false,
        has_bounds: false,
        carry: 0,
        tokens: 0,
        ignoring: None,
        order: None,
        node: Node::None,
        parts: &[],
    };
    /// Reads nothing, but runs code.
    pub const COMPUTED: Self = Self::NOTHING.checked();
    /// Reads any amount, starting with anything.
    pub const ANYTHING: Self =
        Self { plain: None, width: None, reads: true, first_unknown: true, weight: 1, ..Self::NOTHING };
    /// Reads at least one symbol.
    pub const SOMETHING: Self = Self { consumes: true, nullable: false, ..Self::ANYTHING };
    pub const SEEK: Self = Self { may_return: true, ..Self::ANYTHING };
    pub const SEEK_FROM_ORIGIN: Self = Self { seeks: true, ..Self::SEEK };
    pub const UNKNOWN: Self = Self {
        recursive: true,
        needs_machine: true,
        has_bounds: true,
        left_recursive: true,
        blank_depth: u8::MAX,
        endless_blank: EndlessBlank::Here,
        ..Self::ANYTHING
    };
    /// Stands in for a unit whose errors are reported, and draws no more.
    pub const INVALID: Self = Self { first_unknown: false, ..Self::SOMETHING };
    pub const BYTES: Self = Self { end: Ending::Follower, exhausts: true, ..Self::ANYTHING };

    pub const fn fixed(size: usize) -> Self {
        let size = size as u32;
        if size == 0 {
            Self::NOTHING
        } else {
            Self { plain: Some(size), width: Some(size), carry: size, ..Self::SOMETHING }
        }
    }

    pub const fn token(token: &'static Token<'static>) -> Self {
        let reads = !token.is_end();
        Self {
            width: token.width(),
            reads,
            consumes: reads && !token.matches_empty(),
            nullable: token.matches_empty(),
            tokens: 1,
            weight: if token.width().is_some() { 2 } else { 6 },
            node: Node::Token(token),
            ..Self::COMPUTED
        }
    }

    pub const fn ignored(token: &'static Token<'static>) -> Self {
        let mut all = Self::COMPUTED;
        all.width = None;
        all.ignoring = Some(token);
        all
    }

    /// Takes on what holds of the whole if it holds of any part.
    pub(super) const fn absorb(&mut self, part: &Self) {
        self.reads |= part.reads;
        self.recursive |= part.recursive;
        self.borrows |= part.borrows;
        self.shares |= part.shares;
        self.seeks |= part.seeks;
        self.starves |= part.starves;
        self.may_return |= part.may_return;
        self.keeps_variant |= part.keeps_variant;
        self.undecided |= part.undecided;
        self.recovers |= part.recovers;
        self.commits |= part.commits;
        self.needs_msb0 |= part.needs_msb0;
        self.needs_lsb0 |= part.needs_lsb0;
        self.needs_machine |= part.needs_machine;
        if part.height > self.height {
            self.height = part.height;
        }
        self.weight = self.weight.saturating_add(part.weight);
        self.has_bounds |= part.has_bounds;
        self.carry = max(self.carry, part.carry);
    }

    /// Takes on the ways in which `part` may start.
    const fn start_with(&mut self, part: &Self) {
        self.first_unknown |= part.first_unknown;
        self.has_effects |= part.has_effects;
        self.left_recursive |= part.left_recursive;
        self.tokens = self.tokens.saturating_add(part.tokens);
        if self.ignoring.is_none() {
            self.ignoring = part.ignoring;
        }
    }

    pub const fn sequence(parts: &'static [Self]) -> Self {
        let mut all = Self::NOTHING;
        all.node = Node::Sequence;
        all.parts = parts;
        let mut left = parts;
        while let [part, rest @ ..] = left {
            if !all.reads && all.excluded.is_empty() {
                all.excluded = part.excluded;
                all.excluded_order = part.excluded_order;
            }
            all.absorb(part);
            if all.nullable {
                all.start_with(part);
            }
            all.nullable &= part.nullable;
            all.consumes |= part.consumes;
            if part.blank_depth > all.blank_depth {
                all.blank_depth = part.blank_depth;
                all.endless_blank = part.endless_blank;
            }
            all.plain = sum(all.plain, part.plain);
            all.width = sum(all.width, part.width);
            if part.reads {
                // It takes look-ahead to tell where the parts before this one end.
                all.needs_machine |= !matches!(all.end, Ending::Own);
                all.exhausts = part.exhausts;
                all.end = if matches!(part.end, Ending::Own) { Ending::Own } else { Ending::Window };
            }
            left = rest;
        }
        all
    }

    /// Unlike a unit, a tuple lets its last member see what follows it.
    pub const fn tuple(members: &'static [Self]) -> Self {
        let mut all = Self::sequence(members);
        let mut left = members;
        while let [member, later @ ..] = left {
            let follow = Self::sequence(later);
            let ends_at_token = matches!(member.end, Ending::Follower) && !follow.first_unknown;
            all.starves |= member.exhausts && follow.consumes && !follow.may_return && !ends_at_token;
            if member.reads && !follow.reads {
                all.end = member.end;
            }
            left = later;
        }
        all
    }

    pub const fn choice(variants: &'static [Self]) -> Self {
        let mut all = Self::COMPUTED;
        all.node = Node::Choice;
        all.has_alternatives = true;
        all.weight = 4;
        all.parts = variants;
        all.width = None;
        all.consumes = true;
        all.nullable = false;
        all.blank_depth = u8::MAX;
        all.keeps_variant = true;
        all.exhausts = !variants.is_empty();
        all.end = if variants.is_empty() { Ending::Own } else { Ending::Window };
        let mut left = variants;
        while let [variant, rest @ ..] = left {
            all.absorb(variant);
            all.start_with(variant);
            all.nullable |= variant.nullable;
            all.consumes &= variant.consumes;
            all.exhausts &= variant.exhausts;
            all.width = if left.len() == variants.len() { variant.width } else { same(all.width, variant.width) };
            if variant.blank_depth < all.blank_depth {
                all.blank_depth = variant.blank_depth;
            }
            if matches!(variant.end, Ending::Own) {
                all.end = Ending::Own;
            }
            left = rest;
        }
        all
    }

    /// Whether a search may step over the symbols that none of its first tokens starts with, and nobody can tell.
    pub const fn can_skip_to_first(&self) -> bool {
        self.consumes && !self.has_effects && !self.recovers
    }

    /// The fields of a struct, or the variants of an enum.
    pub const fn body(self) -> &'static [Self] {
        match self.parts {
            [.., body] => body.parts,
            [] => &[],
        }
    }

    /// The fields of a variant, or with `STRUCT` those of a struct.
    pub const fn fields(self, variant: usize) -> &'static [Self] {
        if variant == STRUCT { self.body() } else { self.body()[variant].parts }
    }

    /// The facts of a type that holds this one.
    pub const fn held(mut self) -> Self {
        self.explores = false;
        if self.is_deep() {
            self.height = 0;
        }
        if self.is_heavy {
            self.is_heavy = false;
            self.weight = 1;
        }
        if self.tokens == 0 && !self.left_recursive {
            self.parts = &[];
        }
        self
    }
}

/// In place of the index of a variant.
pub const STRUCT: usize = usize::MAX;

/// The path of a unit, and its `Field::GENERIC_NESTING`.
pub type Identity = (&'static str, usize);
