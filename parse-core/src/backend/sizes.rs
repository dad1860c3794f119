//! Bounds on the input that a unit takes, and on what a parser carries of it. See the runtime's `Sizes`.

mod ranges;
mod recovery;
mod tokens;

use proc_macro2::{Span, TokenStream};
use syn::Expr;

use self::ranges::any_number;
use super::generics::with_self;
use super::{Generator, number};
use crate::model::{
    Anchor, Argument, Charset, Choice, Count, Delimiter, Extent, Fit, Follow, GuardTest, Holder, Layer, Length, Marker,
    Member, MemberKind, Method, Node, NumberForm, Position, Repetition, Resumption, Run, SearchKind, Sequence, Target,
    Terminal, Typed, Variant, Window,
};

/// Writes constants of type `Sizes`.
#[derive(Clone, Copy)]
pub(super) struct Sizer<'m> {
    generator: &'m Generator<'m>,
    /// The variant whose fields `self.name` means.
    variant: Option<&'m Variant<'m>>,
    /// The `Depth` at which other types are asked.
    depth: &'m TokenStream,
}

fn all(parts: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let mut parts: Vec<_> = parts.into_iter().collect();
    match parts.len() {
        0 => code!(__rt::Sizes::NOTHING),
        1 => parts.remove(0),
        _ => code!(__rt::Sizes::all(&[#(#parts),*])),
    }
}

/// For a member that always has an `#[align_to]` before it: its `#[skip]`, its alignment, and what comes after those.
fn aligned<'n, 'a>(member: &'n Member<'a>) -> Option<(Option<&'a Expr>, &'a Expr, &'n Node<'a>)> {
    let mut node: &Node<'a> = match &member.kind {
        MemberKind::Marker(node) => node,
        MemberKind::Field(field) => &field.node,
        MemberKind::Word(_) => return None,
    };
    loop {
        match node {
            Node::Layer(Layer::Padding { skip, alignment }, inner) => return Some((*skip, (*alignment)?, inner)),
            Node::Layer(Layer::Named(_) | Layer::Order(_) | Layer::Hooks(..), inner) => node = inner,
            _ => return None,
        }
    }
}

impl<'m> Generator<'m> {
    /// The constant `SIZES`, unless the unit's facts tell all.
    pub(super) fn sizes_constant(&self) -> Option<TokenStream> {
        if self.is_record {
            return None;
        }
        let sizer = Sizer { generator: self, variant: None, depth: &code!(__F) };
        let body = sizer.node(&self.unit.body);
        let early_end = self.needs.early_end.then(|| code!(.optional()));
        let origin = self.header.settings.origin.then(|| code!(.keeping()));
        let held = self.held_frame().map(|frame| sizer.node(frame)).into_iter();
        Some(code!(const SIZES: __rt::Sizes = #body #early_end #origin #(.carrying(#held.most))*;))
    }

    /// What a synchronizing item's frame decodes to, all of which a parser may hold in its carry.
    fn held_frame(&self) -> Option<&Node<'m>> {
        let mut node = &*self.unit.body;
        self.header.synchronizes.then_some(())?;
        node.layers().find(|layer| matches!(layer, Layer::Frame(_)))?;
        loop {
            let Node::Layer(layer, inner) = node else { return None };
            if matches!(layer, Layer::Start) {
                return Some(inner);
            }
            node = inner;
        }
    }

    /// A constant for the unit's own code, which stands in `variant`.
    pub(super) fn own_sizes(
        &self,
        variant: Option<&Variant<'_>>,
        write: impl FnOnce(Sizer<'_>) -> TokenStream,
    ) -> TokenStream {
        write(Sizer { generator: self, variant, depth: &code!(__rt::Full) })
    }

    /// The second argument of the runtime's `Filtering`, for a filter around what has these sizes.
    pub(super) fn carry_behind(&self, sizes: &TokenStream) -> TokenStream {
        // The type of a state cannot hold a constant that depends on a parameter.
        let sizes = if self.header.is_generic(sizes) { code!(__rt::Sizes::UNKNOWN) } else { sizes.clone() };
        let sizes = with_self(sizes, &self.header.this_type());
        self.header.with_static_lifetimes(code!({ __rt::carry_behind(#sizes) }))
    }
}

impl Sizer<'_> {
    pub fn node(self, node: &Node<'_>) -> TokenStream {
        match node {
            Node::Layer(layer @ Layer::Catch(catch), inner) if catch.has_window => {
                let sizes = self.layer(layer, self.past_max_size(inner));
                let head = self.before_window(inner);
                code!(#sizes.carrying(#head.keeping().kept))
            }
            Node::Layer(layer, inner) => self.layer(layer, self.node(inner)),
            Node::Terminal(terminal) => self.terminal(terminal),
        }
    }

    /// Those of all that comes after a field in its own sequence.
    fn follow(self, follow: &Follow) -> TokenStream {
        let unit = self.generator.unit;
        match follow {
            Follow::Members(position, from) => {
                let variant = Some(&unit.variants[position.index()]);
                all(unit.sequences()[position.index()].members[*from..]
                    .iter()
                    .filter_map(|it| Sizer { variant, ..self }.member(it)))
            }
            Follow::Only(part) => self.node(&unit.parts[part.0]),
            Follow::Then(part, later) => all([self.node(&unit.parts[part.0]), self.follow(later)]),
            Follow::Nothing | Follow::WindowEnd | Follow::OneOf(..) | Follow::IfSingle(..) => all([]),
        }
    }

    /// A constant `u64`: how many symbols the fields after a `Trailer` take.
    pub fn trailer(self, later: &Follow, site: &str) -> TokenStream {
        self.trailer_at(Span::call_site(), later, site)
    }

    /// The same, with the error at `span` if their size is not constant.
    pub fn trailer_at(self, span: Span, later: &Follow, site: &str) -> TokenStream {
        let later = self.follow(later);
        let rounded = self.generator.header.is_bit_stream().then(|| code!(.rounded()));
        code_at!(span=> __rt::check::trailer(#site, #later #rounded))
    }

    fn layer(self, layer: &Layer<'_>, inner: TokenStream) -> TokenStream {
        match layer {
            Layer::Named(_)
            | Layer::Within(_)
            | Layer::Fresh(_)
            | Layer::Order(_)
            | Layer::Hooks(..)
            | Layer::CheckedTap(_)
            | Layer::Checks { .. }
            | Layer::SumMarks(_)
            | Layer::AtByte
            | Layer::Tap(_)
            | Layer::Delimiters(_)
            | Layer::ToEnd
            | Layer::Start
            | Layer::Sums
            | Layer::Verify(..)
            | Layer::Matches { .. } => inner,
            Layer::When(_) => code!(#inner.optional()),
            Layer::Commit => all([code!(__rt::Sizes::COMMIT), inner]),
            Layer::Catch(catch) => match catch.resumption {
                Resumption::Start => code!(#inner.keeping().optional()),
                Resumption::Through(token) => {
                    all([code!(#inner.keeping().optional().unbounded()), self.optional_delimiter(token)])
                }
                Resumption::AfterWindow { .. } => code!(#inner.optional()),
                Resumption::AfterFrame { .. } => code!(#inner.optional().unbounded()),
            },
            Layer::Seek(offset) if offset.anchor == Anchor::Start => code!(__rt::Sizes::UNKNOWN),
            Layer::Seek(offset) | Layer::ParseAt(offset) => {
                let may_leave = offset.anchor == Anchor::Origin || offset.within.is_some();
                let detour = if may_leave { code!(InOrigin) } else { code!(InWindow) };
                code!(__rt::Sizes::jumping(__rt::Detour::#detour))
            }
            Layer::ParseFrom(_) => all([]),
            Layer::Padding { skip, alignment } => all(self.padding(*skip, *alignment).chain([inner])),
            Layer::Search(search) if matches!(search.kind, SearchKind::Backward(_)) => code!(__rt::Sizes::UNKNOWN),
            Layer::Search(_) => code!(#inner.attempted().unbounded()),
            Layer::Peek => code!(#inner.ahead()),
            Layer::Guards(guards) => {
                let tests = guards.iter().map(|guard| match &guard.test {
                    GuardTest::Token(token, _) => self.token(*token),
                    GuardTest::Trial(trial) => self.node(&trial.node),
                });
                all(tests.map(|test| code!(#test.ahead())).chain([inner]))
            }
            Layer::MaxSize { most, .. } => {
                let most = self.range(most);
                code!(#inner.capped(#most.1))
            }
            Layer::Delimited { before, after } => self.between(before, inner, after),
            Layer::InBytes => code!(#inner.in_bytes()),
            Layer::Window(window) => self.window(window, &inner),
            Layer::Frame(frame) => {
                let token = self.token(frame.delimiter);
                let inner = code!(#inner.enclosed().holding_back(#token.most - 1));
                if frame.fit == Fit::Exact { all([inner, token]) } else { code!(#inner.unbounded()) }
            }
            Layer::Trailer { later, site } => {
                let size = self.trailer(later, site);
                code!(#inner.holding_back(#size))
            }
            Layer::Filters { filters, fit: Fit::Exact } => filters.iter().rfold(inner, |inner, filter| {
                let ty = self.generator.header.spell(&filter.ty);
                code!(#inner.filtered({ #[allow(unused_imports)] use __rt::AnyOverhead as _; __rt::OverheadOf::<#ty>::OVERHEAD }))
            }),
            Layer::Filters { .. } => code!(#inner.filtered(__rt::None)),
            Layer::BitStream(_) => code!(#inner.rounded()),
            Layer::Convert(convert) => match convert.argument {
                Argument::Slice | Argument::Text => code!(#inner.keeping()),
                Argument::Owned | Argument::Reference | Argument::Encoded => inner,
            },
            Layer::Backtrack(target) => self.optional(target, &code!(#inner.attempted())),
            Layer::Optional { target, .. } => self.optional(target, &inner),
            Layer::Count(count) => self.with_length(count, |count| code!(#inner.counted(#count))),
            Layer::Repeat(repetition) => self.repetition(repetition, inner),
        }
    }

    fn terminal(self, terminal: &Terminal<'_>) -> TokenStream {
        match terminal {
            Terminal::Typed(typed) => self.typed(typed),
            Terminal::Run(run) => self.run(run),
            Terminal::Digits { target, .. } => {
                let ty = self.generator.ty(target);
                code_at!(target.span=> __rt::Sizes::digits(<#ty as __rt::Digits>::SIGNED))
            }
            Terminal::Number { form, target } => self.number(*form, target),
            Terminal::Packed(packed) => {
                let facts = self.generator.packed_facts(packed).constant;
                code!(__rt::Sizes::of(&#facts))
            }
            Terminal::Computed { .. } | Terminal::SumMark(_) => all([]),
            Terminal::Marker(marker) => self.marker(*marker),
            Terminal::ByStore { other, .. } => self.node(other),
            Terminal::ByShape { target, collection, single } => {
                let alphabet = self.generator.header.alphabet();
                let ty = self.generator.ty(target);
                let [collection, single] = [collection, single].map(|node| self.node(node));
                code!([#single, #collection][__rt::is_collection::<#alphabet, #ty>() as __rt::usize])
            }
            Terminal::Struct(sequence) => self.sequence(sequence),
            Terminal::Enum(choice) => self.between(&choice.before, self.choice(choice), &[]),
            Terminal::Converted { before, value, after } => self.between(before, self.node(value), after),
        }
    }

    fn typed(self, typed: &Typed<'_>) -> TokenStream {
        let target = &typed.target;
        let has_end = typed.is_counted || matches!(typed.follow, Follow::WindowEnd);
        if typed.truncates || (has_end && target.is_nothing()) {
            let sizes = self.target(target);
            return code!(#sizes.unbounded());
        }
        if !has_end || target.is_plain() || matches!(target.holder, Holder::Element(_)) {
            return self.target(target);
        }
        // An alias or a parameter may stand for `()`.
        let alphabet = self.generator.header.alphabet();
        let depth = self.depth;
        let ty = self.generator.ty(target);
        code_at!(target.span=> __rt::sizes_to_end::<#alphabet, #depth, #ty>())
    }

    fn target(self, target: &Target) -> TokenStream {
        let alphabet = self.generator.header.alphabet();
        let depth = self.depth;
        let (function, ty) = match &target.holder {
            Holder::Element(list) => (code!(item_sizes), self.generator.ty(list)),
            _ => (code!(sizes), self.generator.ty(target)),
        };
        code_at!(target.span=> __rt::#function::<#alphabet, #depth, #ty>())
    }

    fn optional(self, target: &Target, inner: &TokenStream) -> TokenStream {
        let alphabet = self.generator.header.alphabet();
        let ty = self.generator.ty(target);
        code!(#inner.optional_if(__rt::is_optional::<#alphabet, #ty>()))
    }

    fn padding(self, skip: Option<&Expr>, alignment: Option<&Expr>) -> impl Iterator<Item = TokenStream> {
        let alignment =
            alignment.map(|it| self.range(it)).map(|range| code!((0, __rt::combined(#range, '-', (1, 1)).1)));
        let is_bit_stream = self.generator.header.is_bit_stream();
        skip.map(|skip| self.range(skip)).into_iter().chain(alignment).map(move |range| {
            if is_bit_stream {
                code!(__rt::Sizes::of_bits(#range))
            } else {
                code!(__rt::Sizes::NOTHING.spanning(#range))
            }
        })
    }

    /// What `inner` makes of the range of a length, after its prefix if it has one.
    fn with_length(self, length: &Length<'_>, inner: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let prefix = match length {
            Length::Of(length) => return inner(self.range(length)),
            Length::Prefix(prefix) => prefix,
        };
        let alphabet = self.generator.header.alphabet();
        let depth = self.depth;
        let ty = self.generator.ty(&prefix.target);
        all([self.node(&prefix.node), inner(code!(__rt::prefix_range::<#alphabet, #depth, #ty>()))])
    }

    fn window(self, window: &Window<'_>, inner: &TokenStream) -> TokenStream {
        let inner = code!(#inner.enclosed());
        self.with_length(&window.size, |size| match window.fit {
            Fit::Exact if !window.is_caught => code!(#inner.filling(#size)),
            Fit::AtMost => code!(#inner.taking(0, #size.1)),
            Fit::Exact | Fit::Padded | Fit::ZeroExtended => code!(#inner.spanning(#size)),
        })
    }

    fn number(self, form: NumberForm<'_>, target: &Target) -> TokenStream {
        let ty = self.generator.ty(target);
        let bits = code_at!(target.span=> <#ty as __rt::Bits>);
        match form {
            NumberForm::Bytes(size) => {
                let size = self.range(size);
                code!(__rt::Sizes::of_bytes(__rt::within_width(#size, #bits::WIDTH / 8, 1)))
            }
            NumberForm::Bits(width) => {
                let width = self.range(width);
                code!(__rt::Sizes::of_bits(__rt::within_width(#width, #bits::WIDTH, #bits::COUNT)))
            }
            NumberForm::Golomb => {
                code_at!(target.span=> __rt::Sizes::of_bits((1, 2 * <#ty as __rt::Golomb>::MOST_ZEROS as __rt::u64 + 1)))
            }
        }
    }

    fn run(self, run: &Run<'_>) -> TokenStream {
        let store = self.target(&run.target);
        let store = match run.charset {
            _ if run.truncates || run.padding.is_some() => code!(__rt::Sizes::ANY),
            None => store,
            Some(Charset::Latin1 | Charset::Lossy) => code!(#store.decoded(1)),
            Some(Charset::Utf16) => code!(#store.decoded(2)),
            Some(Charset::Encoding(_)) => code!(__rt::Sizes::ANY),
        };
        match &run.extent {
            Extent::Token(token) => {
                let token = self.token(*token);
                code!(#token.stored_in(#store))
            }
            &Extent::Until { delimiter: Delimiter::Token(token), or_end, .. } => all([
                code!(#store.as_run()),
                if or_end { self.optional_delimiter(token) } else { self.delimiter(token) },
            ]),
            Extent::Until { delimiter: Delimiter::Computed(_), .. } => code!(__rt::Sizes::UNKNOWN),
            Extent::Before(_) | Extent::Counted => code!(#store.as_run()),
            Extent::Sized(size) => self.with_length(size, |size| code!(#store.as_run().filling(#size))),
        }
    }

    fn repetition(self, repetition: &Repetition<'_>, element: TokenStream) -> TokenStream {
        let alphabet = self.generator.header.alphabet();
        let ty = self.generator.ty(&repetition.target);
        let separator = repetition.separator.map(|(token, _)| self.token(token));
        let without_first = separator.as_ref().map(|separator| code!(.without_first(#separator)));
        let blanks = repetition.blanks.map(|_| self.marker(Marker::Blanks));
        let mut round = all(blanks.into_iter().chain(separator).chain([element]));
        if repetition.backtracks || (repetition.synchronizes.is_some() && repetition.search.after.is_none()) {
            round = code!(#round.attempted());
        }
        let capacity = if repetition.truncates { any_number() } else { code!(__rt::capacity::<#alphabet, #ty>()) };
        let list = code!(#round.list(#capacity));
        let mut list = match &repetition.count {
            Count::OfType => code!(#list #without_first),
            Count::Exactly(count) => self.with_length(count, |count| code!(#list.counted(#count) #without_first)),
            Count::Range { least, most, includes_most } => {
                let least = least.map_or_else(any_number, |least| self.range(least));
                let most = most.map_or_else(any_number, |most| self.range(most));
                let most = if *includes_most { most } else { code!(__rt::combined(#most, '-', (1, 1))) };
                code!(#list.counted((#least.0, #most.1)) #without_first)
            }
        };
        if repetition.last_element.as_ref().is_some_and(|last| !last.is_stored) {
            list = all([list, code!(#round.optional())]);
        }
        let may_stop = (!repetition.hooks.is_empty() || repetition.synchronizes.is_some()).then(|| code!(.optional()));
        let may_skip = repetition.synchronizes.map(|_| code!(.unbounded()));
        let list = code!(#list #may_stop #may_skip);
        let list = all([list].into_iter().chain(repetition.search.after.map(|token| self.optional_delimiter(token))));
        let is_open = matches!(repetition.count, Count::OfType) && !repetition.backtracks && !repetition.ends_itself();
        if is_open { self.chosen_or_followed(&list, repetition.part, &repetition.follow) } else { list }
    }

    /// `None` for one that takes nothing.
    fn member(self, member: &Member<'_>) -> Option<TokenStream> {
        let sizes = match &member.kind {
            MemberKind::Marker(node) => self.node(node),
            MemberKind::Field(field) => self.node(&field.node),
            MemberKind::Word(word) => {
                let bytes = number(word.bytes);
                code!(__rt::Sizes::of_bytes((#bytes, #bytes)))
            }
        };
        (sizes.to_string() != all([]).to_string()).then_some(sizes)
    }

    /// That of a field which reads one integer from bytes, and nothing else.
    fn integer_size(self, member: &Member<'_>) -> Option<usize> {
        let header = self.generator.header;
        let MemberKind::Field(field) = &member.kind else { return None };
        let Terminal::Typed(typed) = field.node.terminal() else { return None };
        let reads_nothing = |layer: &Layer<'_>| {
            matches!(
                layer,
                Layer::Named(_) | Layer::Order(_) | Layer::Hooks(..) | Layer::Checks { .. } | Layer::Matches { .. }
            )
        };
        let is_alone = header.reads_bytes() && typed.target.is_integer() && field.node.layers().all(reads_nothing);
        typed.target.integer_width().filter(|_| is_alone).map(usize::from)
    }

    /// Whether `#[align_to]` counts bytes from the start of this sequence.
    fn starts_unit(self, sequence: &Sequence<'_>) -> bool {
        let is_framed = self.generator.unit.body.layers().any(|layer| matches!(layer, Layer::Frame(_)));
        matches!(sequence.position, Position::Struct) && !sequence.is_of_bits && !is_framed
    }

    fn sequence(self, sequence: &Sequence<'_>) -> TokenStream {
        let inside = Sizer { variant: Some(&self.generator.unit.variants[sequence.position.index()]), ..self };
        // Integers that lie side by side take one term, which is less for the compiler to check.
        let are_integers = |a: &Member<'_>, b: &Member<'_>| self.integer_size(a).and(self.integer_size(b)).is_some();
        let mut parts = Vec::new();
        for members in sequence.members.chunk_by(are_integers) {
            let sizes = members.iter().filter_map(|member| self.integer_size(member));
            if let Some(widest) = sizes.clone().max().map(number) {
                let total = number(sizes.sum());
                parts.push(code!(__rt::Sizes::numbers(#total, #widest)));
            } else if let Some((skip, alignment, value)) = aligned(&members[0]).filter(|_| self.starts_unit(sequence)) {
                let before = all(parts.into_iter().chain(inside.padding(skip, None)));
                let alignment = inside.range(alignment);
                parts = vec![code!(#before.aligned(#alignment)), inside.node(value)];
            } else {
                parts.extend(inside.member(&members[0]));
            }
        }
        let sizes = inside.before_sync_points(sequence, all(parts));
        let is_sync_point =
            |it: &Member<'_>| matches!(&it.kind, MemberKind::Field(field) if field.sync_point.is_some());
        // After a seek it may end before input that it has read.
        let seeks = |it: &Member<'_>| matches!(&it.kind, MemberKind::Field(field) if field.node.layers().any(|it| matches!(it, Layer::Seek(_))));
        if sequence.members.iter().any(|it| is_sync_point(it) || seeks(it)) { code!(#sizes.optional()) } else { sizes }
    }

    fn choice(self, choice: &Choice<'_>) -> TokenStream {
        let arms = choice.arms.iter().map(|arm| self.sequence(&arm.sequence));
        let any = code!(__rt::Sizes::any(&[#(#arms),*]));
        match &choice.method {
            Method::Tag(tag, _) => all([self.node(&tag.node), any]),
            Method::Selector => any,
            Method::Lookahead => self.chosen_among(&any, &code!(__rt::Variants<Self>)),
            Method::First => code!(#any.attempted()),
            Method::Longest => code!(#any.shielded()),
            // The rest of the unit around it is read again too.
            Method::Any => code!(__rt::Sizes { kept: __rt::UNBOUNDED, ..#any }),
        }
    }
}
