//! Structs, enums and their variants.

use super::{Around, Forms, Generator, Place, Role, rules};
use crate::forms::Fit;
use crate::model::{
    Atom, Case, Choice, Conversion, Core, Field, Layer, Length, Number, Param, Presence, Run, RunEnd, Store, Unit, Var,
    Variant,
};

impl Generator {
    pub(super) fn unit(&mut self, around: Around, role: Role) -> Unit {
        if role != Role::Undecided && self.sometimes("stream") {
            return self.stream(around);
        }
        // The shape is kept for a while, or those with the fewest rules would crowd out the others.
        let before = (self.fields_left, self.units, self.hooks);
        loop {
            let choice = self.choice(role);
            for _ in 0..8 {
                (self.fields_left, self.units, self.hooks) = before;
                let mut unit = self.draft(around, role, choice);
                if rules::has_meaning(&unit) {
                    self.generalize(&mut unit);
                    return unit;
                }
            }
        }
    }

    fn choice(&mut self, role: Role) -> Option<Choice> {
        let number = self.pick(&[Number::BYTE, Number::BYTE, Number::Unsigned(2)]);
        Some(match self.random.u8(..if role == Role::Root { 40 } else { 24 }) {
            _ if role == Role::Undecided => Choice::Any,
            0 | 1 => Choice::Tag(number),
            2 if role != Role::Root => Choice::Repr(number),
            3 | 4 if role == Role::Called => Choice::Selector,
            5..10 => Choice::Lookahead,
            10 | 11 => Choice::First,
            12 | 13 => Choice::Longest,
            _ => return None,
        })
    }

    fn draft(&mut self, around: Around, role: Role, choice: Option<Choice>) -> Unit {
        let mut unit = Unit { name: format!("U{}", self.units), choice, ..Unit::default() };
        self.units += 1;
        unit.has_context = around.has_context && (role == Role::Root || self.chance(80));
        unit.is_origin = self.rarely("origin") || self.sometimes("origin offset");
        unit.synchronizes = role == Role::Root && (self.rarely("synchronize") || self.sometimes("search"));
        if role == Role::Called && self.chance(25) {
            unit.param = Some(self.pick(&[Param::Value, Param::Mutable]));
        }
        let explores = choice.is_none() && self.fields_left > 2 && self.rarely("any") && self.chance(50);
        let framing = if !explores && role != Role::Undecided && self.sometimes("item frame") {
            self.framing()
        } else {
            Vec::new()
        };
        let mut around = around;
        if !framing.is_empty() {
            unit.is_origin = false;
            unit.synchronizes |= role == Role::Root && self.chance(40);
            unit.eod = self.chance(25);
            around.has_origin = false;
            around.is_apart |= framing.len() > 1;
        } else if unit.synchronizes {
            unit.search = self.search();
        }
        let is_attempted = explores || unit.synchronizes || matches!(choice, Some(Choice::Longest | Choice::Any));
        let mut place = Place::of(&unit, Around { is_attempted: around.is_attempted || is_attempted, ..around });
        if choice.is_none() && !explores && framing.is_empty() && role != Role::Root && self.chance(15) {
            return self.special(unit, &place);
        }
        unit.ignoring = self.rarely("ignoring").then(|| self.blank());
        let wants_token = unit.synchronizes || (role != Role::Root && choice.is_none() && self.chance(40));
        unit.layers = self.wrappers(&place, wants_token);
        let after_order = usize::from(matches!(unit.layers.first(), Some(Layer::Order(_))));
        place.is_framed = !framing.is_empty();
        unit.layers.splice(after_order..after_order, framing);
        if self.rarely("max_size") {
            let inside_order = usize::from(matches!(unit.layers.first(), Some(Layer::Order(_))));
            unit.layers.insert(inside_order, Layer::MaxSize(self.bound(&place)));
        }
        unit.on_init = self.hooks(&Place { may_finish: choice.is_none() && !place.is_framed, ..place.clone() });
        unit.on_error = self.chance(15).then(|| self.hook_id());
        if let Some(choice) = choice {
            unit.variants = (0..self.pick(&[2, 2, 3])).map(|index| self.variant(&place, choice, index)).collect();
            self.catch_all(&mut unit, choice);
        } else {
            self.body(&mut unit, &mut place, explores);
        }
        unit.on_done = self.hooks(&Place { may_finish: false, ..place });
        let has_bits = unit.fields().any(|field| matches!(field.core, Core::Bits { .. }));
        let has_token = unit.fields().any(|field| matches!(field.core, Core::Bits { pattern: Some(_), .. }));
        unit.flips_bits = has_bits && !has_token && self.chance(40);
        unit
    }

    /// A bitfield or a converted item.
    fn special(&mut self, mut unit: Unit, place: &Place) -> Unit {
        let fields = if self.chance(40) {
            let size = self.pick(&[1, 2, 3]);
            (unit.bitfield, unit.flips_bits) = (Some(Number::Unsigned(size)), self.chance(40));
            let end = self.pick(&[8, 16, 24][..size]);
            let range = |_| {
                let width = self.random.u32(1..8);
                let first = self.random.u32(..=end - width);
                self.bit_field(place, Some(first), width)
            };
            (0..2).map(range).collect()
        } else {
            unit.is_converted = true;
            let mut layers: Vec<_> =
                self.chance(30).then(|| Layer::Size(self.length(place), Fit::Exact)).into_iter().collect();
            layers.push(Layer::Convert(self.pick(&[Conversion::Digest, Conversion::TryDigest])));
            vec![Field { layers, ..Field::plain(self.value(place, true)) }]
        };
        self.fields_left -= 1;
        unit.variants = vec![Variant { fields, is_tuple: unit.is_converted, ..Variant::default() }];
        unit
    }

    fn body(&mut self, unit: &mut Unit, place: &mut Place, explores: bool) {
        place.may_recurse = has_prefix(&unit.layers) && unit.param.is_none();
        place.may_finish = !place.is_framed;
        let mut fields = self.vars(place);
        if let Some(tap) = place.tap.take_if(|_| !place.is_framed && self.chance(40)) {
            unit.layers.insert(usize::from(matches!(unit.layers.first(), Some(Layer::Order(_)))), Layer::Tap(tap));
            place.around.is_tapped = true;
        }
        if explores {
            let count = self.random.usize(..2);
            self.fields(place, &mut fields, count);
            let call = self.call(place, Role::Undecided);
            fields.push(Field::plain(call));
        }
        let count = self.random.usize(1..if place.around.depth == 0 { 5 } else { 3 });
        self.fields(place, &mut fields, count);
        self.ending(place, &mut fields);
        if !matches!(unit.layers.first(), Some(Layer::Order(_))) && self.rarely("byte_order") {
            unit.layers.insert(0, Layer::Order(self.steady_order(place)));
        }
        unit.layers.extend(self.rarely("requires").then(|| Layer::Requires(self.condition(place))));
        unit.variants = vec![Variant { fields, is_tuple: self.chance(20), ..Variant::default() }];
    }

    /// The byte order and the tokens around an item or variant.
    fn wrappers(&mut self, place: &Place, wants_token: bool) -> Vec<Layer> {
        let order = self.rarely("byte_order").then(|| Layer::Order(self.steady_order(place)));
        let suffix = self.chance(15).then(|| Layer::Suffix(self.token_or_end()));
        let prefix = (wants_token || self.chance(10)).then(|| Layer::Prefix(self.token()));
        [order, suffix, prefix].into_iter().flatten().collect()
    }

    fn variant(&mut self, place: &Place, choice: Choice, index: u8) -> Variant {
        let mut place = place.clone();
        let case = match choice {
            Choice::Repr(_) => return Variant { case: Case::Between(index, index, None), ..Variant::default() },
            Choice::Tag(Number::BYTE) | Choice::Selector if index == 2 && self.chance(50) => Case::Bind,
            Choice::Tag(_) | Choice::Selector => {
                Case::Between(index, index + self.pick(&[0, 0, 1]), self.chance(20).then(|| self.condition(&place)))
            }
            _ => Case::None,
        };
        place.atoms.extend(matches!(case, Case::Bind).then_some(Atom::Binding));
        let wants_token = matches!(case, Case::None) && self.chance(60);
        let mut layers = self.wrappers(&place, wants_token);
        let has_param = place.atoms.iter().any(|atom| matches!(atom, Atom::Param | Atom::Shared));
        place.may_recurse =
            index > 0 && has_prefix(&layers) && !has_param && !matches!(choice, Choice::Selector | Choice::Any);
        place.may_finish = choice != Choice::Longest && !place.is_framed;
        let count = if self.fields_left > 0 { self.pick(&[0, 1, 1, 1, 2]) } else { self.pick(&[0, 0, 1]) };
        let mut fields = if count > 0 { self.vars(&mut place) } else { Vec::new() };
        self.fields(&mut place, &mut fields, count);
        if self.forms == Forms::All && self.chance(50) {
            self.ending(&mut place, &mut fields);
        }
        layers.extend(self.rarely("requires").then(|| Layer::Requires(self.condition(&place))));
        Variant { case, layers, fields, is_tuple: self.chance(50) }
    }

    fn catch_all(&mut self, unit: &mut Unit, choice: Choice) {
        if matches!(choice, Choice::Tag(_) | Choice::Selector | Choice::Lookahead)
            && let Some(last) = unit.variants.last_mut().filter(|last| !matches!(last.case, Case::Bind))
            && self.chance(30)
        {
            last.case = Case::Rest;
        }
    }

    fn vars(&mut self, place: &mut Place) -> Vec<Field> {
        let mut vars = Vec::new();
        if self.rarely("var") {
            place.atoms.push(Atom::Field(0));
            place.counters.push(Atom::Field(0));
            vars.push(Var::Byte(self.random.u8(..3)));
        }
        if self.rarely("tap") {
            place.tap = Some(vars.len());
            vars.push(Var::Bytes);
        }
        if self.rarely("chunked") {
            place.copy = Some(vars.len());
            let is_sink = self.has_alloc && (self.chance(30) || self.extras.u8(..3) == 0);
            vars.push(if is_sink { Var::Sink(self.connection()) } else { Var::Bytes });
        }
        vars.into_iter().map(|var| Field::plain(Core::Var(var))).collect()
    }

    /// Appends up to `count` fields, or groups of bits.
    fn fields(&mut self, place: &mut Place, fields: &mut Vec<Field>, count: usize) {
        for drawn in 0..count {
            if drawn > 0 && self.fields_left <= 0 {
                break;
            }
            self.fields_left -= 1;
            let first = fields.len();
            if self.rarely("bits") && self.chance(50) {
                let widths = self.pick(&[&[1, 7][..], &[3, 5], &[4, 12], &[7, 2, 7], &[8]]);
                fields.extend(widths.iter().map(|width| self.bit_field(place, None, *width)));
            } else if self.sometimes("bit groups") {
                fields.extend(self.bit_group());
            } else if self.chance(30) && self.sometimes("lent filter") {
                fields.extend(self.lending(place, first));
            } else if self.sometimes("within") && !place.around.is_apart && place.spans.is_empty() {
                place.spans.push(first);
                let layers = vec![Layer::Size(Length::Prefix(Number::BYTE), Fit::Exact)];
                fields.push(Field {
                    layers,
                    ..Field::plain(Core::Run(Run { store: Store::Span, end: RunEnd::Open, copy: None }))
                });
            } else {
                let field = self.field(place, fields);
                fields.push(field);
            }
            fields.iter().enumerate().skip(first).for_each(|(index, field)| place.add(index, field));
        }
    }
}

fn has_prefix(layers: &[Layer]) -> bool {
    layers.iter().any(|layer| matches!(layer, Layer::Prefix(_)))
}

impl Place {
    fn of(unit: &Unit, outer: Around) -> Self {
        let has_origin = outer.has_origin || unit.is_origin;
        let around = Around { has_context: unit.has_context, has_origin, ..outer };
        let param = unit.param.map(|param| if param == Param::Value { Atom::Param } else { Atom::Shared });
        let atoms: Vec<_> = param.into_iter().chain(unit.has_context.then_some(Atom::Context)).collect();
        let counters = atoms.iter().copied().filter(|atom| *atom != Atom::Param && !around.is_attempted).collect();
        Self { around, atoms, counters, ..Self::default() }
    }

    /// Lets what comes later name this field.
    pub(super) fn add(&mut self, index: usize, field: &Field) {
        self.atoms.push(if field.is_byte() { Atom::Field(index) } else { Atom::Digest(index) });
        if let (Core::Token(_, store) | Core::Run(Run { store, .. }), Presence::Always) = (&field.core, field.presence)
            && matches!(
                store,
                Store::Bytes | Store::Text | Store::Reference { .. } | Store::Cow { .. } | Store::Bounded { .. }
            )
            && !field.has(|layer| matches!(layer, Layer::Convert(_) | Layer::Catch { .. }))
        {
            self.sources.push(index);
        }
    }
}
