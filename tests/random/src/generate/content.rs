//! What a field reads inside its attributes.

use std::rc::Rc;

use super::{Borrowing, Forms, Generator, Place, Role};
use crate::forms::{Pointer, Search};
use crate::model::{
    Atom, Call, Choice, Collection, Core, Effect, Field, Hook, Layer, List, ListEnd, Number, Param, Probe, Run, RunEnd,
    Store, Unit, Variant,
};
use crate::token::Token;

const NUMBERS: &[Number] = &[
    Number::Unsigned(2),
    Number::Unsigned(2),
    Number::Unsigned(3),
    Number::Unsigned(4),
    Number::Unsigned(8),
    Number::Unsigned(16),
    Number::Signed(1),
    Number::Signed(2),
    Number::Float,
    Number::Bool,
    Number::NonZero,
    Number::Address,
    Number::Varint,
];

impl Generator {
    pub(super) fn content(&mut self, place: &Place, is_converted: bool) -> Core {
        let nests = self.fields_left > 0 && place.around.depth < 3;
        match self.random.u8(..20) {
            _ if place.may_recurse && self.has_alloc && self.chance(20) => self.recursion(place),
            _ if self.sometimes("backtrack") => Core::List(Box::new(self.backtracking_list(place, nests))),
            _ if self.has_alloc && self.sometimes("C string") => Core::CString,
            0..5 => self.list(place, nests),
            5..11 if nests => self.call(place, Role::Called),
            11 if self.chance(50) => Core::Array(Box::new(self.part(place, nests)), self.random.usize(1..4)),
            11 => Core::Pair(Box::new([self.part(place, nests), self.part(place, false)])),
            12 if self.chance(20) => Core::Nothing,
            _ if place.copy.is_some() && !is_converted => self.run(place, false),
            _ => self.value(place, is_converted),
        }
    }

    /// A number, a token or a run.
    pub(super) fn value(&mut self, place: &Place, is_converted: bool) -> Core {
        match self.random.u8(..12) {
            0..3 => Core::Number(Number::BYTE),
            3 | 4 => Core::Number(self.pick(NUMBERS)),
            5..8 => self.lexeme(place, is_converted),
            _ => self.run(place, is_converted),
        }
    }

    /// A value that is a token to look-ahead.
    pub(super) fn lexeme(&mut self, place: &Place, is_converted: bool) -> Core {
        match self.random.u8(..10) {
            0 | 1 => {
                let (low, high) = self.pick(&[(b'a', b'c'), (b'b', b'b'), (0, 2), (b'0', b'9')]);
                Core::Matches(Number::BYTE, low, high)
            }
            2 => Core::Matches(Number::Unsigned(2), 0, 2),
            3..6 => {
                let number = self.pick(&[Number::BYTE, Number::Signed(1), Number::Unsigned(4), Number::Signed(8)]);
                Core::Radix(number, self.pick(&[2, 10, 10, 16]))
            }
            6 => Core::Token(self.token(), self.store(place, is_converted)),
            _ => Core::Token(self.regex(), self.store(place, is_converted)),
        }
    }

    pub(super) fn store(&mut self, place: &Place, is_converted: bool) -> Store {
        let owned = self.owned_store(is_converted);
        let is_text = owned.is_text();
        let may_borrow = matches!(owned, Store::Bytes | Store::Text | Store::Bounded { truncates: false, .. });
        match self.borrowing {
            _ if !may_borrow || is_converted || place.around.is_apart || self.extras.u8(..5) == 0 => owned,
            Borrowing::Nothing => owned,
            Borrowing::References if !self.has_alloc || self.extras.u8(..4) > 0 => Store::Reference { is_text },
            Borrowing::References | Borrowing::Cows => Store::Cow { is_text },
        }
    }

    fn owned_store(&mut self, is_converted: bool) -> Store {
        match self.random.u8(..10) {
            0..6 if is_converted => self.pick(&[Store::Slice, Store::Str]),
            0..6 if self.has_alloc => self.pick(&[Store::Bytes, Store::Text]),
            0 | 6 => Store::Span,
            1 | 7 => Store::Dropped,
            _ => Store::Bounded { is_text: self.chance(50), truncates: !is_converted && self.chance(50) },
        }
    }

    fn run(&mut self, place: &Place, is_converted: bool) -> Core {
        let end = match self.random.u8(..10) {
            0..4 => RunEnd::Open,
            4 | 5 => RunEnd::Count(self.length(place)),
            // A delimiter is evaluated again after each cut.
            6 => RunEnd::UntilByte(
                Some(self.atom(place)).filter(|atom| !atom.is_position()).unwrap_or(Atom::Constant(0)),
            ),
            _ => RunEnd::Until { token: self.token(), including: self.chance(30) },
        };
        Core::Run(Run { store: self.store(place, is_converted), end, copy: place.copy.filter(|_| !is_converted) })
    }

    /// A member of an array or tuple, which takes no attributes.
    pub(super) fn part(&mut self, place: &Place, nests: bool) -> Core {
        if nests && self.chance(50) { self.call(place, Role::Bare) } else { Core::Number(self.pick(NUMBERS)) }
    }

    pub(super) fn call(&mut self, place: &Place, role: Role) -> Core {
        let unit = self.unit(place.around.deeper(), role);
        let argument = match unit.param {
            None => None,
            Some(Param::Filter) => unreachable!("only `lending` draws a unit that borrows a filter"),
            Some(Param::Value) => Some(self.atom(place)),
            Some(Param::Mutable) => {
                let lendable: Vec<_> = place.counters.iter().copied().filter(|atom| atom.can_be_lent()).collect();
                if lendable.is_empty() {
                    return Core::Number(Number::BYTE);
                }
                Some(self.pick(&lendable))
            }
        };
        let selector = (unit.choice == Some(Choice::Selector)).then(|| self.atom(place));
        let pointer = (self.has_alloc && (self.chance(10) || self.sometimes("pointers"))).then(|| self.pointer());
        Core::Unit(Call { unit: Some(Rc::new(unit)), pointer, argument, selector })
    }

    fn pointer(&mut self) -> Pointer {
        if self.forms == Forms::Basic { Pointer::Box } else { self.pick(&[Pointer::Box, Pointer::Rc, Pointer::Arc]) }
    }

    /// Few units would start with a `#[not]` by chance, and fewer with a token that their own start can be. So this
    /// makes one of a lexeme, now and then.
    pub(super) fn guarded(&mut self, core: Core) -> Core {
        let vetoes: [&[u8]; _] = match core {
            _ if self.extras.u8(..3) > 0 => return core,
            Core::Radix(..) => [b"0", b"1", b"10"],
            Core::Token(..) | Core::Matches(Number::BYTE, ..) => [b"a", b"b", b"ab"],
            _ => return core,
        };
        let veto = Token::Bytes(vetoes[self.extras.usize(..vetoes.len())]);
        let field = Field { layers: vec![Layer::Not(Probe::Token(veto))], ..Field::plain(core) };
        let variant = Variant { fields: vec![field], ..Variant::default() };
        let unit = Unit { name: format!("U{}", self.units), variants: vec![variant], ..Unit::default() };
        self.units += 1;
        Core::Unit(Call { unit: Some(Rc::new(unit)), pointer: None, argument: None, selector: None })
    }

    fn recursion(&mut self, place: &Place) -> Core {
        let pointer = self.chance(50).then(|| self.pointer());
        let call = Core::Unit(Call { unit: None, pointer, argument: None, selector: None });
        if pointer.is_some() { call } else { Core::List(Box::new(List { element: call, ..self.repetition(place) })) }
    }

    fn list(&mut self, place: &Place, nests: bool) -> Core {
        let mut list = self.repetition(place);
        let place = &if list.synchronizes { place.clone().attempted() } else { place.clone() };
        list.element = match self.random.u8(..12) {
            0..6 if nests => self.call(place, Role::Called),
            6 => Core::Number(Number::BYTE),
            7 => Core::Number(self.pick(NUMBERS)),
            8 => {
                let end = RunEnd::Until { token: self.token(), including: self.chance(30) };
                Core::Run(Run { store: self.store(place, false), end, copy: None })
            }
            _ => self.lexeme(place, false),
        };
        if matches!(list.end, ListEnd::Range(..)) || list.separator.is_some() {
            list.element = self.guarded(list.element);
        }
        if !self.has_alloc || self.chance(25) {
            let truncates = self.chance(50);
            list.collection = self.pick(&[Collection::Discard, Collection::Bounded { truncates }]);
        }
        self.vary_list(place, &mut list);
        Core::List(Box::new(list))
    }

    /// All of a list but its element.
    fn repetition(&mut self, place: &Place) -> List {
        let synchronizes = self.rarely("synchronize") || self.sometimes("search");
        let end = match self.random.u8(..12) {
            _ if synchronizes => ListEnd::Open,
            0..3 => ListEnd::Open,
            3..6 => ListEnd::Count(self.length(place)),
            6..9 => ListEnd::Range(self.pick(&[0, 0, 1, 2]), self.pick(&[None, None, Some(2), Some(4)])),
            9 | 10 => ListEnd::Until { including: self.chance(50) },
            _ => ListEnd::While(self.condition(place)),
        };
        let separator = (!synchronizes && self.chance(25)).then(|| self.token());
        let foreach = match self.random.u8(..10) {
            0 => Some(Hook { id: self.hook_id(), effect: Effect::Break }),
            1 | 2 if synchronizes => Some(Hook { id: self.hook_id(), effect: Effect::None }),
            1 | 2 => Some(self.hook(place)),
            _ => None,
        };
        let search = if synchronizes { self.search() } else { Search::default() };
        List { separator, foreach, synchronizes, search, ..List::plain(Core::Nothing, end) }
    }
}
