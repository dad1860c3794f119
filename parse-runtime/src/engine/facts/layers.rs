//! The facts of something that stands around another.

use super::{Ending, EndlessBlank, Facts, Identity, Node};
use crate::ByteOrder;
use crate::engine::token::Token;

/// rustc's default `recursion_limit` is 128. The rest of that is for the last unit's own levels, and for a parser around it.
const MOST_HEIGHT: u8 = 96;

const fn product(size: Option<u32>, count: usize) -> Option<u32> {
    match size {
        Some(size) if count as u64 <= u32::MAX as u64 => size.checked_mul(count as u32),
        _ => None,
    }
}

/// More boxes than are ever followed.
const DEEP_BLANK: u8 = 128;

impl Facts {
    /// The same, read in a byte order of its own.
    pub const fn ordered(self, order: ByteOrder) -> Self {
        let excluded_order = if self.excluded_order.is_some() { self.excluded_order } else { Some(order) };
        Self { order: if self.order.is_some() { self.order } else { Some(order) }, excluded_order, ..self }
    }

    /// Its bytes may be refused, or code runs beside it.
    pub const fn checked(self) -> Self {
        Self { plain: None, ..self }
    }

    /// It may be absent.
    pub const fn optional(self) -> Self {
        let end = if matches!(self.end, Ending::Window) { Ending::Own } else { self.end };
        Self { plain: None, width: None, consumes: false, nullable: true, end, exhausts: false, excluded: &[], ..self }
    }

    /// An `Option` with no condition.
    pub const fn if_present(self) -> Self {
        Self { optional: true, needs_machine: true, has_exclusion: !self.excluded.is_empty(), ..self.optional() }
    }

    /// A repetition with no count.
    pub const fn unbounded(self, at_least_once: bool, end: Ending) -> Self {
        let exhausts = matches!(end, Ending::Follower);
        Self { endless: !self.reads, exhausts, ..self.repeating().repeated(at_least_once, end) }
    }

    /// It is an element after which another may come.
    pub const fn repeating(self) -> Self {
        Self { starves: self.starves || (self.exhausts && !self.may_return), ..self }
    }

    /// It is an element that ends at a separator, if it ends at what follows it.
    pub const fn separated(self) -> Self {
        Self { exhausts: self.exhausts && !matches!(self.end, Ending::Follower), ..self }
    }

    /// It is a repetition of one element at most.
    pub const fn at_most_once(self) -> Self {
        Self { starves: false, ..self }
    }

    /// It is a repetition that a hook or a recovery may end anywhere.
    pub const fn stoppable(self) -> Self {
        Self { exhausts: false, ..self }
    }

    /// Whether it can only end after where it began.
    pub const fn progresses(&self) -> bool {
        self.consumes && !self.may_return
    }

    /// It reads nothing, and fails where one of these tokens comes.
    pub const fn excluding(tokens: &'static [Self]) -> Self {
        Self { excluded: tokens, ..Self::COMPUTED }
    }

    /// A condition guards it, which may also be what ends a recursion.
    pub const fn guarded(self) -> Self {
        Self { left_recursive: false, ..self }
    }

    pub const fn repeated(self, at_least_once: bool, end: Ending) -> Self {
        let all = if at_least_once { self } else { self.optional() };
        Self { plain: None, width: None, end, frame: None, optional: false, exhausts: false, ..all }
    }

    pub const fn array(self, count: usize) -> Self {
        if count == 0 {
            return Self::NOTHING;
        }
        let all = if count > 1 { self.repeating() } else { self };
        Self { plain: product(self.plain, count), width: product(self.width, count), ..all }
    }

    pub const fn boxed(self) -> Self {
        let endless_blank = if let EndlessBlank::In(unit) = self.endless_blank {
            EndlessBlank::Behind(unit)
        } else {
            self.endless_blank
        };
        Self { blank_depth: self.blank_depth.saturating_add(1), endless_blank, ..self.checked() }
    }

    /// Its blank is not that of what it reads.
    pub const fn blank_depth(self, blank_depth: u8) -> Self {
        Self { blank_depth, endless_blank: EndlessBlank::No, ..self }
    }

    /// Its blank is that of `stored`.
    pub const fn blank_as(self, stored: &Self) -> Self {
        Self { blank_depth: stored.blank_depth, endless_blank: stored.endless_blank, ..self }
    }

    /// Whether the boxes of its blank may never end.
    pub const fn has_deep_blank(&self) -> bool {
        self.blank_depth >= DEEP_BLANK
    }

    /// Its blank is the variant with this index, which is taken to end. Only a `#[catch]` around it stays wary.
    pub const fn blank_given(self, index: usize) -> Self {
        self.blank_depth(if self.parts[index].has_deep_blank() { DEEP_BLANK } else { 0 })
    }

    pub const fn ending(self, end: Ending) -> Self {
        Self { end, plain: None, optional: false, exhausts: matches!(end, Ending::Window), ..self }
    }

    /// It starts and ends as `like` does, with all that is inside it.
    pub const fn seen_as(self, like: Self) -> Self {
        let mut all = Self { plain: None, blank_depth: self.blank_depth, parts: self.parts, ..like };
        all.absorb(&self);
        Self { reads: like.reads, has_effects: self.has_effects || like.nullable, ..all }
    }

    /// A seek may also lie where the unrolling depth ran out.
    pub const fn may_seek(self) -> bool {
        self.seeks || self.recursive
    }

    pub const fn borrowing(self, borrows: bool) -> Self {
        Self { borrows, ..self }
    }

    pub const fn undecided(self) -> Self {
        Self { undecided: true, ..self }
    }

    pub const fn recovering(self) -> Self {
        Self { recovers: true, plain: None, width: None, ..self }
    }

    /// A field of so many bits, after `offset` bits of its group. It takes the bytes that it uses up.
    pub const fn packed(offset: u32, width: u32, count: u32) -> Self {
        let size = (offset % 8 + width * count) / 8;
        Self { width: Some(size), carry: (width + 14) / 8, ..Self::SOMETHING }
    }

    /// The same, where the first byte must be one of a set.
    pub const fn starting_with(self, token: &'static Token<'static>) -> Self {
        Self { first_unknown: false, tokens: 1, node: Node::Token(token), ..self }
    }

    /// It is a bit stream, whose fields' widths are not in bytes.
    pub const fn in_bits(self) -> Self {
        Self { width: None, ..self.checked() }
    }

    /// With `#[backtrack]`, an `Option` needs no token to tell it from what follows.
    pub const fn backtracking_if(self, is_optional: bool) -> Self {
        if is_optional { self.optional().ending(Ending::Own) } else { self }
    }

    pub const fn needing_order(self, is_lsb0: bool) -> Self {
        Self { needs_msb0: self.needs_msb0 || !is_lsb0, needs_lsb0: self.needs_lsb0 || is_lsb0, ..self }
    }

    /// Any bit stream inside it starts by itself.
    pub const fn in_bytes(self) -> Self {
        Self { needs_msb0: false, needs_lsb0: false, ..self }
    }

    pub const fn committing(self) -> Self {
        Self { commits: true, has_effects: true, ..self.checked() }
    }

    /// It is an item's frame, before which any number of delimiters may come.
    pub const fn framed(self, delimiter: &'static Token<'static>) -> Self {
        Self { frame: Some(delimiter), ..self.seen_as(Self::SOMETHING) }
    }

    /// It leaves the end of the window to fields of a constant size.
    pub const fn trailed(self) -> Self {
        self.ending(Ending::Own)
    }

    pub const fn with_bounds(self) -> Self {
        Self { has_bounds: true, ..self.checked() }
    }

    /// A unit settles the choices in its own fields.
    pub const fn settling(self) -> Self {
        Self { explores: self.undecided, undecided: false, ..self }
    }

    pub const fn named(self, identity: &'static Identity) -> Self {
        let endless_blank = match self.endless_blank {
            EndlessBlank::Here => EndlessBlank::In(identity),
            EndlessBlank::Behind(deepest) => EndlessBlank::InBoth(deepest, identity),
            other => other,
        };
        // The unit reports its own faults.
        Self { identity: Some(identity), starves: false, endless_blank, ..self }
    }

    /// Its state has so many levels around that of what it holds.
    pub const fn nesting(self, levels: u8) -> Self {
        Self { height: self.height.saturating_add(levels), ..self }
    }

    /// Its state waits in a slot, which is a pointer if it is recursive.
    pub const fn parked(self) -> Self {
        if self.recursive { Self { height: 0, ..self } } else { self.nesting(8) }
    }

    /// Whether the state of a unit with these facts lies behind a pointer.
    pub const fn is_deep(&self) -> bool {
        cfg!(feature = "alloc") && self.identity.is_some() && self.height > MOST_HEIGHT
    }

    pub const fn needing_machine(self) -> Self {
        Self { needs_machine: true, ..self }
    }

    /// A hook runs after it or, if `always`, whether or not it parses.
    pub const fn hooked(self, always: bool) -> Self {
        Self { has_effects: self.has_effects || always || !self.consumes, ..self.checked() }
    }

    /// A hook may end it before its last field, even before it has read anything.
    pub const fn finishing(self) -> Self {
        Self { width: None, consumes: false, ..self.ending(Ending::Own) }
    }

    pub const fn plain_if(self, plain: bool) -> Self {
        if plain { self } else { self.checked() }
    }

    /// A count ends it, and may also be what ends a recursion.
    pub const fn counted(self, at_least_once: bool) -> Self {
        let all = Self { endless: false, reads: true, ..self.repeated(at_least_once, Ending::Own) };
        if at_least_once { Self { nullable: all.nullable && !all.first_unknown, ..all } } else { all.guarded() }
    }

    /// It fills a window of its own.
    pub const fn sized(self) -> Self {
        let first_unknown = self.first_unknown || !self.reads;
        Self { width: None, reads: true, first_unknown, excluded: &[], ..self.ending(Ending::Own) }
    }

    /// A `#[case(_)]` variant, which is not chosen by its tokens.
    pub const fn fallback(self) -> Self {
        Self { first_unknown: true, tokens: 0, node: Node::None, ..self }
    }

    /// With `#[matches]`, a byte is a token.
    pub const fn matching(self, token: Option<&'static Token<'static>>) -> Self {
        match token {
            Some(token) => self.seen_as(Self::token(token)),
            None => self.checked(),
        }
    }

    /// `#[ahead]`: whatever is read next starts with this.
    pub const fn ahead(self) -> Self {
        Self { width: Some(0), plain: None, consumes: false, end: Ending::Own, exhausts: false, ..self }
    }

    /// These facts for an `Option`, and those given for any other type.
    pub const fn present_if(self, optional: bool) -> Self {
        if optional { self.if_present() } else { self }
    }
}
