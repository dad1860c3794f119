//! Storing a run whose padding is dropped, or whose text is decoded.
//!
//! Bytes that may be padding are only counted. They are put once another byte follows them, so whatever they cause
//! is decided by that byte, wherever the input was cut.

use core::marker::PhantomData;

use super::{Charset, Decoded, Memory, NO_ROOM, Piece, Place, Refusal, STORED_BYTES, ScanEnd, Store, TextBuffer};
use crate::engine::base::{Bytes, Mode, Pos, Scope, Shared, Stop};
use crate::engine::cursor::{Boundary, Direct, Input};
use crate::engine::field::{Draft, DraftOf, Field};
use crate::error::Text;
use crate::{ByteOrder, ErrorKind};

/// The most bytes in a character, and so the most that are kept for a recovery to go back to.
const LONGEST_CHARACTER: Pos = 4;

const MALFORMED: Text = Text::new("these bytes are no character of the `#[charset]`");

/// All that such a run remembers between pieces.
#[derive(Default)]
pub struct Decoding<C> {
    pub(super) charset: C,
    memory: Memory,
    /// How many bytes before the cursor are held back, because they may be padding.
    held: Pos,
}
saved!(Decoding<C> as "Decoding" { charset, memory, held });

/// Why a run is refused.
struct Fault {
    kind: ErrorKind,
    text: Text,
    /// The first byte of the character.
    start: Pos,
    /// The byte that showed it, or the end of the text.
    decided: Pos,
}

impl Fault {
    fn malformed(start: Pos, decided: Pos) -> Self {
        Self { kind: ErrorKind::Conversion, text: MALFORMED, start, decided }
    }

    fn refused(kind: ErrorKind, start: Pos, decided: Pos) -> Self {
        let text = match kind {
            ErrorKind::Capacity => NO_ROOM,
            ErrorKind::Limit => STORED_BYTES,
            ErrorKind::Conversion => Text::new("a reference cannot point into these bytes: use `Cow` or an owned type"),
            _ => Text::NONE,
        };
        Self { kind, text, start, decided }
    }
}

/// Takes the bytes of a run in order, without its padding.
struct Writer<'a, 'i, T: Field<Bytes>, C> {
    target: &'a mut T,
    /// One piece may take many puts.
    draft: DraftOf<Bytes, T>,
    state: &'a mut Decoding<C>,
    /// What is left of the limit on stored bytes.
    stored_left: usize,
    /// Of the next byte.
    position: Pos,
    /// Its offset is that of the next byte too.
    place: Place<'i>,
}

impl<'i, T: Store<'i, Bytes>, C: Charset> Writer<'_, 'i, T, C> {
    /// Takes a piece. `shared` has the chunk that it lies in.
    #[inline]
    fn piece(&mut self, piece: &Piece<'_, u8>, padding: Option<u8>, shared: Shared<'_>) -> Result<(), Fault> {
        let is_last = piece.then == ScanEnd::Done;
        let trailing = piece.symbols.iter().rev().take_while(|&&byte| Some(byte) == padding).count();
        let content = piece.symbols.get(..piece.symbols.len() - trailing).unwrap_or_default();
        if let (Some(byte), [_, ..]) = (padding, content) {
            self.release(byte, self.state.held)?;
        }
        self.state.held = self.state.held.wrapping_add(trailing as Pos);
        self.place.last = is_last && C::IS_RAW;
        self.write(content, shared)?;
        if is_last && !C::IS_RAW { self.finish(padding) } else { Ok(()) }
    }

    /// Writes so many of the bytes that are held back.
    fn release(&mut self, byte: u8, mut count: Pos) -> Result<(), Fault> {
        self.state.held = self.state.held.wrapping_sub(count);
        let block = [byte; 32];
        while count > 0 {
            let len = count.min(block.len() as Pos);
            self.write(block.get(..len as usize).unwrap_or_default(), Shared::NONE)?;
            count -= len;
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8], shared: Shared<'_>) -> Result<(), Fault> {
        if !C::IS_RAW {
            self.decode(bytes)?;
        }
        // A `Span` covers raw bytes, whatever they decode to.
        if C::IS_RAW || T::SKIPS {
            self.put(bytes, shared).map_err(|Refusal { kind, at, back }| {
                let decided = self.position.wrapping_add(at as Pos);
                Fault::refused(kind, decided.wrapping_sub(back.into()), decided)
            })?;
        }
        self.position = self.position.wrapping_add(bytes.len() as Pos);
        self.place.offset = self.place.offset.wrapping_add(bytes.len() as u64);
        Ok(())
    }

    fn decode(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let order = self.place.order;
        let buffer: &mut TextBuffer = &mut [0; _];
        let mut at = 0;
        while let Some(rest @ &[byte, ..]) = bytes.get(at..) {
            let position = self.position.wrapping_add(at as Pos);
            let split_len = self.state.charset.split_len();
            if split_len == 0
                && let ascii @ [_, ..] = self.state.charset.ascii(rest, order, buffer)
            {
                self.put_text(ascii).map_err(|refusal| {
                    let start = position.wrapping_add((refusal.at * C::UNIT) as Pos);
                    Fault::refused(refusal.kind, start, start.wrapping_add(C::UNIT as Pos - 1))
                })?;
                at += ascii.len() * C::UNIT;
                continue;
            }
            let decoded = self.state.charset.push(byte, order, buffer);
            at += usize::from(!matches!(decoded, Decoded::TextBefore(_)));
            self.character(decoded, position.wrapping_sub(split_len.into()), position)?;
        }
        Ok(())
    }

    /// Ends decoded text, from which only whole code units are dropped.
    fn finish(&mut self, padding: Option<u8>) -> Result<(), Fault> {
        let is_wide = self.state.charset.unit() == 2;
        if let Some(byte) = padding.filter(|_| is_wide && self.state.charset.split_len() % 2 == 1) {
            self.release(byte, self.state.held.min(1))?;
        }
        let start = self.position.wrapping_sub(self.state.charset.split_len().into());
        self.character(self.state.charset.finish(), start, self.position)?;
        if is_wide && self.state.held % 2 == 1 {
            let end = self.position.wrapping_add(self.state.held);
            return Err(Fault::malformed(end.wrapping_sub(1), end));
        }
        // Some stores act on their last piece.
        self.place.last = true;
        self.character(Decoded::Text(&[]), self.position, self.position)
    }

    fn character(&mut self, outcome: Decoded<'_>, start: Pos, decided: Pos) -> Result<(), Fault> {
        match outcome {
            Decoded::Nothing => Ok(()),
            Decoded::Text(text) | Decoded::TextBefore(text) => {
                self.put_text(text).map_err(|refusal| Fault::refused(refusal.kind, start, decided))
            }
            Decoded::Malformed => Err(Fault::malformed(start, decided)),
        }
    }

    fn put_text(&mut self, text: &[u8]) -> Result<(), Refusal> {
        if T::SKIPS { Ok(()) } else { self.put(text, Shared::NONE) }
    }

    /// Stores as much as the limit on stored bytes allows.
    fn put(&mut self, bytes: &[u8], shared: Shared<'_>) -> Result<(), Refusal> {
        let room = if T::ON_HEAP { self.stored_left } else { usize::MAX };
        let allowed = bytes.get(..room).unwrap_or(bytes);
        let fits = allowed.len() == bytes.len();
        let place = Place { last: self.place.last && fits, ..self.place };
        let outcome = if self.target.share(allowed, place.offset, shared) {
            Ok(())
        } else {
            self.target.put(&mut self.state.memory, allowed, place)
        };
        self.draft.gather(self.target);
        if T::ON_HEAP {
            let stored = outcome.as_ref().map_or_else(|refusal| refusal.at, |()| allowed.len());
            self.stored_left = self.stored_left.wrapping_sub(stored);
        }
        outcome?;
        if fits { Ok(()) } else { Err(Refusal { kind: ErrorKind::Limit, at: room, back: 0 }) }
    }
}

/// A field's type, which generated code may name whether or not it is a store. `NoStore` has the same items for
/// one that is not.
pub struct Storing<T>(PhantomData<T>);

impl<T> Storing<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<'i, T: Store<'i, Bytes>> Storing<T> {
    /// It keeps a run of any length, as a number, an array and `()` do not.
    pub const IS_STORE: bool = T::BOUNDED && !(T::SKIPS && size_of::<T>() == 0);

    /// As `Input::store`, but it drops `padding` at the run's end and decodes the rest. The piece that it returns is
    /// raw, padding included.
    #[inline]
    #[allow(clippy::too_many_arguments, reason = "those of `Input::store`, and the padding")]
    pub fn store<'r, C: Charset, M: Mode>(
        self,
        input: &mut Input<'r, 'i, u8, M>,
        target: &mut T,
        state: &mut Decoding<C>,
        mut piece: Piece<'r, u8>,
        padding: Option<u8>,
        scope: Scope,
        truncate: bool,
    ) -> Piece<'r, u8> {
        let cursor = input.position();
        let position = cursor.wrapping_sub(state.held);
        let offset = input.offset(position);
        let place = Place { offset, loan: input.session.loan, order: scope.order, last: false, truncate };
        let draft = DraftOf::<Bytes, T>::default();
        let stored_left = input.session.budget.stored_left();
        let mut writer = Writer { target, draft, state, stored_left, position, place };
        let outcome = writer.piece(&piece, padding, input.session.shared);
        writer.draft.deliver(writer.target);
        input.session.budget.spend(0, stored_left.wrapping_sub(writer.stored_left));

        if let Err(fault) = outcome {
            let seen = fault.decided.saturating_sub(cursor) as usize;
            let taken = seen + piece.symbols.iter().skip(seen).take_while(|&&byte| Some(byte) == padding).count();
            let reached = cursor.wrapping_add(taken as Pos);
            // Recovery goes on from the error's offset, which so cannot lie in padding that was not kept.
            let is_out_of_reach = scope.is_recovering() && reached.wrapping_sub(fault.start) > LONGEST_CHARACTER;
            input.fail_at(fault.kind, if is_out_of_reach { reached } else { fault.start }, fault.text);
            piece = Piece::first(input.rest, taken, ScanEnd::Stopped(Stop::Fail), Text::NONE);
        } else if !M::WHOLE
            && scope.is_recovering()
            && matches!(piece.then, ScanEnd::Reached(Boundary::More) | ScanEnd::Stopped(Stop::Pending))
        {
            let split_len = if C::IS_RAW && T::DECODES { state.memory.split_len() } else { state.charset.split_len() };
            let undecided = state.held.saturating_add(split_len.into()).min(LONGEST_CHARACTER);
            let end = cursor.wrapping_add(piece.symbols.len() as Pos);
            input.bookmark(Err(Stop::Pending), end.wrapping_sub(undecided));
        }
        input.fragment::<Bytes>(piece.symbols);
        piece
    }
}

impl<'i> Direct<'_, 'i, u8> {
    /// A store of the text that these bytes decode to, without `padding` at their end.
    #[inline]
    pub(crate) fn decode<T: Store<'i, Bytes>, C: Charset>(
        &mut self,
        state: &mut Decoding<C>,
        bytes: &[u8],
        padding: Option<u8>,
        order: ByteOrder,
    ) -> Option<T> {
        let mut value = T::blank();
        let place = self.place::<Bytes, T>(bytes, order)?;
        let draft = DraftOf::<Bytes, T>::default();
        let stored_left = self.stored_left();
        let mut writer = Writer { target: &mut value, draft, state, stored_left, position: 0, place };
        writer.piece(&Piece::done((bytes, &[])), padding, Shared::NONE).ok()?;
        writer.draft.deliver(writer.target);
        self.spend(0, stored_left.wrapping_sub(writer.stored_left))?;
        Some(value)
    }
}

pub trait NoStore<T>: Sized {
    const IS_STORE: bool = false;

    #[inline]
    #[allow(clippy::too_many_arguments, reason = "those of `Storing::store`")]
    fn store<'r, C: Charset, M: Mode>(
        self,
        _input: &mut Input<'r, '_, u8, M>,
        _target: &mut T,
        _state: &mut Decoding<C>,
        piece: Piece<'r, u8>,
        _padding: Option<u8>,
        _scope: Scope,
        _truncate: bool,
    ) -> Piece<'r, u8> {
        piece
    }
}

impl<T> NoStore<T> for Storing<T> {}
