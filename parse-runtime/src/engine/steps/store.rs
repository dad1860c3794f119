//! Putting the pieces of a run of symbols into a field.

use super::{LookaheadState, Memory, Piece, ScanEnd};
use crate::config::FAST_PATHS;
use crate::engine::base::{Alphabet, Mode, Pos, Scope, Shared, Step, Stop, shareable};
use crate::engine::cursor::{Boundary, Direct, Input};
use crate::engine::field::{Field, FirstSet};
use crate::error::Text;
use crate::{ByteOrder, Error, ErrorKind, Span};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a run of bytes",
    note = "write `Vec<u8>`, `String`, `Span`, `()` or another byte store",
    note = "for a list of tokens add `#[count(..)]`; to end a list at an element write a closure, `#[until(|item| …)]`"
)]
pub trait Store<'i, U: Alphabet>: Field<U> {
    const ON_HEAP: bool = false;
    /// It never looks at its symbols, so all but the first and the last piece may be left out.
    const SKIPS: bool = false;
    /// It decodes UTF-8, so `Memory` holds a character that a cut has split.
    const DECODES: bool = false;

    /// Takes a piece at this offset with no copy, if it can.
    #[cfg_attr(fast, inline(always))]
    fn share(&mut self, _symbols: &[U::Symbol], _offset: u64, _shared: Shared<'_>) -> bool {
        false
    }

    /// What takes a piece that is known to be whole characters, for a store that always has room.
    const PUT_TEXT: Option<fn(&mut Self, &str)> = None;

    fn put(&mut self, memory: &mut Memory, symbols: &[U::Symbol], place: Place<'i>) -> Result<(), Refusal>;
}

/// Where a piece lies, and how it is to be taken.
#[derive(Clone, Copy)]
pub struct Place<'i> {
    pub(crate) offset: u64,
    pub(crate) loan: &'i [u8],
    pub(crate) order: ByteOrder,
    pub(crate) last: bool,
    pub(crate) truncate: bool,
}

/// Why a store stopped. Both numbers are the same wherever the input was cut.
pub struct Refusal {
    pub(crate) kind: ErrorKind,
    /// The index in the piece of the symbol that decided it.
    pub(crate) at: usize,
    /// How far before that symbol the refused character starts.
    pub(crate) back: u8,
}

impl<'i> Place<'i> {
    /// The same bytes with the lifetime of the whole input, if they lie in it.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn lend(&self, bytes: &[u8]) -> Option<&'i [u8]> {
        if bytes.is_empty() {
            return Some(&[]);
        }
        let start = bytes.as_ptr().addr().wrapping_sub(self.loan.as_ptr().addr());
        self.loan.get(start..start.wrapping_add(bytes.len()))
    }

    /// The result for a store that took `taken` of `len` symbols.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn fits(&self, taken: usize, len: usize) -> Result<(), Refusal> {
        if taken >= len || self.truncate {
            Ok(())
        } else {
            Err(Refusal { kind: ErrorKind::Capacity, at: taken, back: 0 })
        }
    }
}

/// In bytes, for `text_of`.
const CLOSE: usize = 128;
const MOST_CHECKED_AHEAD: usize = 4096;

pub(crate) const STORED_BYTES: Text = Text::new("stored bytes (`Limits::stored_bytes`)");
pub(crate) const NO_ROOM: Text = Text::new("the field is full");

impl<'r, 'i, S, M: Mode> Input<'r, 'i, S, M> {
    /// Stores a piece, and returns as much of it as was taken.
    #[cfg_attr(fast, inline(always))]
    pub fn store<U: Alphabet<Symbol = S>, T: Store<'i, U>>(
        &mut self,
        target: &mut T,
        memory: &mut Memory,
        mut piece: Piece<'r, S>,
        scope: Scope,
        truncate: bool,
    ) -> Piece<'r, S> {
        shareable!({
            let position = self.position();
            if T::ON_HEAP {
                let room = self.session.budget.stored_left() / size_of::<S>().max(1);
                if piece.symbols.len() > room {
                    self.fail_at(ErrorKind::Limit, position.wrapping_add(room as Pos), STORED_BYTES);
                    piece = Piece::first(self.rest, room, ScanEnd::Stopped(Stop::Fail), Text::NONE);
                }
                self.session.budget.spend(0, size_of_val(piece.symbols));
            }
            let offset = self.offset(position);
            let last = piece.then == ScanEnd::Done;
            let place = Place { offset, loan: self.session.loan, order: scope.order, last, truncate };
            if const { FAST_PATHS && !M::SELDOM_RUNS && T::PUT_TEXT.is_some() }
                && memory.is_fresh()
                && let Some(put) = T::PUT_TEXT
                && let Some(text) = self.text_of::<U>(piece.symbols)
            {
                put(target, text);
            } else if !target.share(piece.symbols, offset, self.session.shared)
                && let Err(Refusal { kind, at, back }) = target.put(memory, piece.symbols, place)
            {
                let text = match kind {
                    ErrorKind::Capacity => NO_ROOM,
                    ErrorKind::Conversion => {
                        Text::new("a reference cannot point into these bytes: use `Cow` or an owned type")
                    }
                    _ => Text::NONE,
                };
                self.fail_at(kind, position.wrapping_add(at as Pos).wrapping_sub(back.into()), text);
                if T::DECODES {
                    self.retreat.floor = position.wrapping_add(at as Pos);
                }
                piece = Piece::first(self.rest, at, ScanEnd::Stopped(Stop::Fail), Text::NONE);
            }
            // If the split character is refused, the error lies at its first byte, and recovery goes on from there.
            if const { T::DECODES && !M::WHOLE }
                && scope.is_recovering()
                && matches!(piece.then, ScanEnd::Reached(Boundary::More) | ScanEnd::Stopped(Stop::Pending))
            {
                let end = position.wrapping_add(piece.symbols.len() as Pos);
                self.bookmark(Err(Stop::Pending), end.wrapping_sub(memory.split_len().into()));
            }
            self.fragment::<U>(piece.symbols);
            piece
        })
    }

    /// A piece at the cursor as text, if it is whole characters.
    ///
    /// Checking UTF-8 takes much longer in many short calls than in one long one. So where pieces follow one another
    /// closely, a check goes on past the piece, and later ones are cut from the text that it gave. Each such check reaches
    /// twice as far as the one before, so little is checked in vain.
    #[inline(always)]
    fn text_of<U: Alphabet<Symbol = S>>(&mut self, piece: &'r [S]) -> Option<&'r str> {
        let piece = U::bytes(piece)?;
        let known = self.text.get_mut()?;
        if let Some(text) = part_of(known, piece) {
            return Some(text);
        }
        let ahead = U::bytes(self.rest).filter(|rest| rest.as_ptr() == piece.as_ptr())?;
        let follows_closely = piece.as_ptr().addr().wrapping_sub(known.as_ptr().addr()) <= known.len() + CLOSE;
        let reach = piece.len() + if follows_closely { (2 * known.len() + CLOSE).min(MOST_CHECKED_AHEAD) } else { 0 };
        *known = text_at_start(ahead.get(..reach).unwrap_or(ahead));
        known.get(..piece.len())
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn fragment<U: Alphabet<Symbol = S>>(&mut self, symbols: &[S]) {
        if M::OBSERVED
            && let Some(bytes @ [_, ..]) = U::bytes(symbols)
        {
            self.emit(self.position(), |events, offset| events.fragment(offset, bytes));
        }
    }

    /// Everything up to `end`, for a store that fills a `#[size]` and so needs no window. With `is_heard` a hook or
    /// a sink looks at the pieces.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_sized<U: Alphabet<Symbol = S>, T: Store<'i, U>>(&mut self, end: Pos, is_heard: bool) -> Piece<'r, S> {
        if const { M::PAGED && T::SKIPS && !M::OBSERVED } && !is_heard && end > self.end {
            self.pass_over(end);
        }
        self.scan_to(end)
    }

    /// The symbols that a `Span` covers, which the caller has kept pinned.
    #[cfg_attr(fast, inline(always))]
    pub fn spanned(&self, span: Span) -> &'r [S] {
        let position = |offset: u64| offset.wrapping_sub(self.offset(0)) as Pos;
        self.view.between(position(span.start), position(span.end))
    }
}

/// The same bytes as text, if they are whole characters that lie in `text`.
#[inline(always)]
fn part_of<'r>(text: &'r str, bytes: &[u8]) -> Option<&'r str> {
    let start = bytes.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    text.get(start..start.wrapping_add(bytes.len()))
}

/// The longest start of these bytes that is UTF-8.
#[inline(never)]
fn text_at_start(bytes: &[u8]) -> &str {
    let valid_part = |error: core::str::Utf8Error| str::from_utf8(bytes.get(..error.valid_up_to()).unwrap_or_default());
    str::from_utf8(bytes).or_else(valid_part).unwrap_or_default()
}

impl<'r, M: Mode> Input<'r, '_, u8, M> {
    #[cfg_attr(fast, inline(always))]
    pub fn spanned_text(&mut self, span: Span) -> Step<&'r str> {
        let bytes = self.spanned(span);
        if let Some(text) = self.text.get().and_then(|known| part_of(known, bytes)) {
            return Ok(text);
        }
        str::from_utf8(bytes).map_err(|error| {
            let offset = span.start.wrapping_add(error.valid_up_to() as u64);
            self.raise(Error::new(ErrorKind::Utf8, offset, ""))
        })
    }
}

/// The state of a store that no attribute gives a token.
#[derive(Default)]
pub struct Filling {
    lookahead: LookaheadState,
    memory: Memory,
    taken: Pos,
}
saved!(Filling as "Filling" { lookahead, memory, taken });

#[cfg_attr(fast, inline(always))]
pub fn fill<'i, U: Alphabet, T: Store<'i, U>, Follow: FirstSet<U>, M: Mode>(
    target: &mut T,
    state: &mut Filling,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    scope: Scope,
) -> Step {
    if const { M::PAGED && T::SKIPS && !M::OBSERVED && !Follow::FACTS.reads } {
        input.pass_over(Pos::MAX);
    }
    let piece = input.scan_before::<U, Follow>(&mut state.lookahead, scope);
    let piece = input.store::<U, T>(target, &mut state.memory, piece, scope, scope.truncating);
    input.commit(piece)
}

#[cfg_attr(fast, inline(always))]
pub fn fill_counted<'i, U: Alphabet, T: Store<'i, U>, M: Mode>(
    target: &mut T,
    state: &mut Filling,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    scope: Scope,
    count: Pos,
) -> Step {
    let piece = input.scan_to(input.position().saturating_add(count.saturating_sub(state.taken)));
    state.taken = state.taken.wrapping_add(piece.symbols.len() as Pos);
    let piece = input.store::<U, T>(target, &mut state.memory, piece, scope, scope.truncating);
    input.commit(piece)
}

impl<'i, S> Direct<'_, 'i, S> {
    /// A store of all these symbols.
    #[inline(always)]
    pub(crate) fn store<U: Alphabet<Symbol = S>, T: Store<'i, U>>(
        &mut self,
        symbols: &[S],
        order: ByteOrder,
    ) -> Option<T> {
        if T::ON_HEAP {
            self.spend(0, size_of_val(symbols))?;
        }
        let mut store = T::blank();
        store.put(&mut Memory::default(), symbols, self.place::<U, T>(symbols, order)?).ok()?;
        Some(store)
    }

    /// That of a whole run. Only a `Span` looks at its offset.
    #[inline(always)]
    pub(crate) fn place<U: Alphabet<Symbol = S>, T: Store<'i, U>>(
        &self,
        symbols: &[S],
        order: ByteOrder,
    ) -> Option<Place<'i>> {
        let offset = if const { T::SKIPS && size_of::<T>() > 0 } { self.offset_of(symbols)? } else { 0 };
        Some(Place { offset, loan: self.loan, order, last: true, truncate: false })
    }

    /// A store of the next `size` symbols. Any store but `()` may refuse one of them, or meet a limit at it.
    #[inline(always)]
    pub(crate) fn store_next<U: Alphabet<Symbol = S>, T: Store<'i, U>>(
        &mut self,
        size: usize,
        order: ByteOrder,
    ) -> Option<T> {
        let symbols =
            if const { T::SKIPS && size_of::<T>() == 0 } { self.take(size)? } else { self.take_present(size)? };
        self.store::<U, T>(symbols, order)
    }
}
