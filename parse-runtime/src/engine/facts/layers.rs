//! The facts of something that stands around another.
//!
//! They are changed in place, since constant evaluation would copy each field of a `..self` by itself. And generated
//! code passes them by value, since each reference to a temporary would become a constant of its own.

use super::{Ending, EndlessBlank, Facts, Identity, Node};
use crate::ByteOrder;
use crate::engine::token::Token;

/// rustc's default `recursion_limit` is 128. The rest of that is for the last unit's own levels, and for a parser around it.
const MOST_HEIGHT: u8 = 96;

/// Beyond this `Facts::weight` a call costs little beside the unit's own work, and each further copy much compile time.
const MOST_WEIGHT: u16 = 512;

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
    pub const fn ordered(mut self, order: ByteOrder) -> Self {
        let excluded_order = if self.excluded_order.is_some() { self.excluded_order } else { Some(order) };
        self.order = if self.order.is_some() { self.order } else { Some(order) };
        self.excluded_order = excluded_order;
        self
    }

    /// Its bytes may be refused, or code runs beside it.
    pub const fn checked(mut self) -> Self {
        self.plain = None;
        self
    }

    /// It may be absent.
    pub const fn optional(mut self) -> Self {
        let end = if matches!(self.end, Ending::Window) { Ending::Own } else { self.end };
        self.plain = None;
        self.width = None;
        self.consumes = false;
        self.nullable = true;
        self.end = end;
        self.exhausts = false;
        self.excluded = &[];
        self
    }

    /// An `Option` with no condition.
    pub const fn if_present(self) -> Self {
        let mut all = self.optional();
        all.optional = true;
        all.needs_machine = true;
        all.has_exclusion = !self.excluded.is_empty();
        all
    }

    /// A repetition with no count.
    pub const fn unbounded(self, at_least_once: bool, end: Ending) -> Self {
        let exhausts = matches!(end, Ending::Follower);
        let mut all = self.repeating().repeated(at_least_once, end);
        all.endless = !self.reads;
        all.exhausts = exhausts;
        all
    }

    /// It is an element after which another may come.
    pub const fn repeating(mut self) -> Self {
        self.starves = self.starves || (self.exhausts && !self.may_return);
        self
    }

    /// It is an element that ends at a separator, if it ends at what follows it.
    pub const fn separated(mut self) -> Self {
        self.exhausts = self.exhausts && !matches!(self.end, Ending::Follower);
        self
    }

    /// It is a repetition of one element at most.
    pub const fn at_most_once(mut self) -> Self {
        self.starves = false;
        self
    }

    /// It is a repetition that a hook or a recovery may end anywhere.
    pub const fn stoppable(mut self) -> Self {
        self.exhausts = false;
        self
    }

    /// Whether it can only end after where it began.
    pub const fn progresses(&self) -> bool {
        self.consumes && !self.may_return
    }

    /// It reads nothing, and fails where one of these tokens comes.
    pub const fn excluding(tokens: &'static [Self]) -> Self {
        let mut all = Self::COMPUTED;
        all.excluded = tokens;
        all
    }

    /// A condition guards it, which may also be what ends a recursion.
    pub const fn guarded(mut self) -> Self {
        self.left_recursive = false;
        self
    }

    pub const fn repeated(self, at_least_once: bool, end: Ending) -> Self {
        let mut all = if at_least_once { self } else { self.optional() };
        all.plain = None;
        all.width = None;
        all.end = end;
        all.frame = None;
        all.weight = self.weight.saturating_mul(2).saturating_add(8);
        all.optional = false;
        all.exhausts = false;
        all
    }

    pub const fn array(self, count: usize) -> Self {
        if count == 0 {
            return Self::NOTHING;
        }
        let mut all = if count > 1 { self.repeating() } else { self };
        all.plain = product(self.plain, count);
        all.width = product(self.width, count);
        all
    }

    pub const fn boxed(self) -> Self {
        let mut all = self.checked();
        if let EndlessBlank::In(unit) = self.endless_blank {
            all.endless_blank = EndlessBlank::Behind(unit);
        }
        all.blank_depth = self.blank_depth.saturating_add(1);
        all
    }

    /// Its blank is not that of what it reads.
    pub const fn blank_depth(mut self, blank_depth: u8) -> Self {
        self.blank_depth = blank_depth;
        self.endless_blank = EndlessBlank::No;
        self
    }

    /// Its blank is that of `stored`.
    pub const fn blank_as(mut self, stored: Self) -> Self {
        self.blank_depth = stored.blank_depth;
        self.endless_blank = stored.endless_blank;
        self
    }

    /// Whether the boxes of its blank may never end.
    pub const fn has_deep_blank(&self) -> bool {
        self.blank_depth >= DEEP_BLANK
    }

    /// Its blank is the variant with this index, which is taken to end. Only a `#[catch]` around it stays wary.
    pub const fn blank_given(self, index: usize) -> Self {
        self.blank_depth(if self.parts[index].has_deep_blank() { DEEP_BLANK } else { 0 })
    }

    pub const fn ending(mut self, end: Ending) -> Self {
        self.end = end;
        self.plain = None;
        self.optional = false;
        self.exhausts = matches!(end, Ending::Window);
        self
    }

    /// It starts and ends as `like` does, with all that is inside it.
    pub const fn seen_as(self, like: Self) -> Self {
        let mut all = like.checked();
        all.blank_depth = self.blank_depth;
        all.parts = self.parts;
        all.absorb(&self);
        all.reads = like.reads;
        all.has_effects = self.has_effects || like.nullable;
        all
    }

    /// A seek may also lie where the unrolling depth ran out.
    pub const fn may_seek(self) -> bool {
        self.seeks || self.recursive
    }

    pub const fn borrowing(mut self, borrows: bool) -> Self {
        self.borrows = borrows;
        self
    }

    pub const fn undecided(mut self) -> Self {
        self.undecided = true;
        self
    }

    pub const fn recovering(mut self) -> Self {
        self.recovers = true;
        self.plain = None;
        self.width = None;
        self
    }

    /// A field of so many bits, after `offset` bits of its group. It takes the bytes that it uses up.
    pub const fn packed(offset: u32, width: u32, count: u32) -> Self {
        let size = (offset % 8 + width * count) / 8;
        let mut all = Self::SOMETHING;
        all.width = Some(size);
        all.carry = (width + 14) / 8;
        all
    }

    /// The same, where the first byte must be one of a set.
    pub const fn starting_with(mut self, token: &'static Token<'static>) -> Self {
        self.first_unknown = false;
        self.tokens = 1;
        self.node = Node::Token(token);
        self
    }

    /// It is a bit stream, whose fields' widths are not in bytes.
    pub const fn in_bits(self) -> Self {
        let mut all = self.checked();
        all.width = None;
        all
    }

    /// With `#[backtrack]`, an `Option` needs no token to tell it from what follows.
    pub const fn backtracking_if(self, is_optional: bool) -> Self {
        if is_optional { self.optional().ending(Ending::Own) } else { self }
    }

    pub const fn needing_order(mut self, is_lsb0: bool) -> Self {
        self.needs_msb0 = self.needs_msb0 || !is_lsb0;
        self.needs_lsb0 = self.needs_lsb0 || is_lsb0;
        self
    }

    /// Any bit stream inside it starts by itself.
    pub const fn in_bytes(mut self) -> Self {
        self.needs_msb0 = false;
        self.needs_lsb0 = false;
        self
    }

    pub const fn committing(self) -> Self {
        let mut all = self.checked();
        all.commits = true;
        all.has_effects = true;
        all
    }

    /// It is an item's frame, before which any number of delimiters may come.
    pub const fn framed(self, delimiter: &'static Token<'static>) -> Self {
        let mut all = self.seen_as(Self::SOMETHING);
        all.frame = Some(delimiter);
        all
    }

    /// It leaves the end of the window to fields of a constant size.
    pub const fn trailed(self) -> Self {
        self.ending(Ending::Own)
    }

    pub const fn with_bounds(self) -> Self {
        let mut all = self.checked();
        all.has_bounds = true;
        all
    }

    /// A unit settles the choices in its own fields.
    pub const fn settling(mut self) -> Self {
        self.explores = self.undecided;
        self.undecided = false;
        self
    }

    pub const fn named(mut self, identity: &'static Identity) -> Self {
        self.endless_blank = match self.endless_blank {
            EndlessBlank::Here => EndlessBlank::In(identity),
            EndlessBlank::Behind(deepest) => EndlessBlank::InBoth(deepest, identity),
            other => other,
        };
        self.identity = Some(identity);
        self.is_heavy = self.weight > MOST_WEIGHT;
        // The unit reports its own faults.
        self.starves = false;
        self
    }

    /// Its state has so many levels around that of what it holds.
    pub const fn nesting(mut self, levels: u8) -> Self {
        self.height = self.height.saturating_add(levels);
        self
    }

    /// Its state waits in a slot, which is a pointer if it is recursive.
    pub const fn parked(self) -> Self {
        if self.recursive { Self { height: 0, ..self } } else { self.nesting(8) }
    }

    /// Whether the state of a unit with these facts lies behind a pointer.
    pub const fn is_deep(&self) -> bool {
        cfg!(feature = "alloc") && self.identity.is_some() && self.height > MOST_HEIGHT
    }

    pub const fn needing_machine(mut self) -> Self {
        self.needs_machine = true;
        self
    }

    /// A hook runs after it or, if `always`, whether or not it parses.
    pub const fn hooked(self, always: bool) -> Self {
        let mut all = self.checked();
        all.has_effects = self.has_effects || always || !self.consumes;
        all
    }

    /// A hook may end it before its last field, even before it has read anything.
    pub const fn finishing(self) -> Self {
        let mut all = self.ending(Ending::Own);
        all.width = None;
        all.consumes = false;
        all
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
        let mut all = self.ending(Ending::Own);
        all.width = None;
        all.reads = true;
        all.first_unknown = first_unknown;
        all.weight = self.weight.saturating_add(6);
        all.excluded = &[];
        all
    }

    /// A `#[case(_)]` variant, which is not chosen by its tokens.
    pub const fn fallback(mut self) -> Self {
        self.first_unknown = true;
        self.ignoring = None;
        self.tokens = 0;
        self.node = Node::None;
        self
    }

    /// With `#[matches]`, a byte is a token.
    pub const fn matching(self, token: Option<&'static Token<'static>>) -> Self {
        match token {
            Some(token) => self.seen_as(Self::token(token)),
            None => self.checked(),
        }
    }

    /// `#[ahead]`: whatever is read next starts with this.
    pub const fn ahead(mut self) -> Self {
        self.width = Some(0);
        self.plain = None;
        self.consumes = false;
        self.end = Ending::Own;
        self.exhausts = false;
        self
    }

    /// These facts for an `Option`, and those given for any other type.
    pub const fn present_if(self, optional: bool) -> Self {
        if optional { self.if_present() } else { self }
    }
}
