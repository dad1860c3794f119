//! Bounds on the input that a unit takes, and on what a parser carries of it. See the runtime's `Sizes`.

use proc_macro2::TokenStream;
use syn::{BinOp, Expr, ExprLit, Lit};

use super::generics::with_self;
use super::{Generator, number};
use crate::model::{
    Argument, Choice, Count, Delimiter, Extent, Fit, Follow, GuardTest, Holder, Layer, Length, Marker, Member,
    MemberKind, Method, Node, NumberForm, Repetition, Resumption, Run, SearchKind, Sequence, Target, Terminal, TokenId,
    Variant, Window,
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

fn any_number() -> TokenStream {
    code!((0, __rt::UNBOUNDED))
}

fn operator(operator: BinOp) -> Option<char> {
    Some(match operator {
        BinOp::Add(_) => '+',
        BinOp::Sub(_) => '-',
        BinOp::Mul(_) => '*',
        BinOp::Div(_) => '/',
        BinOp::Rem(_) => '%',
        BinOp::BitAnd(_) => '&',
        BinOp::Shl(_) => '<',
        BinOp::Shr(_) => '>',
        _ => return None,
    })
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

    /// The second argument of the runtime's `Filtering`, for a filter around `inner`.
    pub(super) fn carry_behind(&self, variant: Option<&Variant<'_>>, inner: &Node<'_>) -> Option<TokenStream> {
        // The type of a state cannot hold a constant that depends on a parameter.
        if self.header.has_generics() {
            return None;
        }
        let sizes = with_self(self.own_sizes(variant, |sizer| sizer.node(inner)), &self.header.this_type());
        Some(self.header.with_static_lifetimes(code!({ __rt::carry_behind(#sizes) })))
    }
}

impl Sizer<'_> {
    pub fn node(self, node: &Node<'_>) -> TokenStream {
        match node {
            Node::Layer(layer, inner) => self.layer(layer, self.node(inner)),
            Node::Terminal(terminal) => self.terminal(terminal),
        }
    }

    /// Those of all that comes after a field in its own sequence.
    pub fn follow(self, follow: &Follow) -> TokenStream {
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
        let later = self.follow(later);
        let rounded = self.generator.header.is_bit_stream().then(|| code!(.rounded()));
        code!(__rt::check::trailer(#site, #later #rounded))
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
                    all([code!(#inner.keeping().optional().unbounded()), self.optional_token(token)])
                }
                Resumption::AfterWindow { .. } | Resumption::AfterFrame { .. } => code!(#inner.optional().unbounded()),
            },
            Layer::Seek(_) | Layer::ParseAt(_) => code!(__rt::Sizes::UNKNOWN),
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
                code!(#inner.at_most(#most.1))
            }
            Layer::Delimited { before, after } => self.between(before, inner, after),
            Layer::InBytes => code!(#inner.in_bytes()),
            Layer::Window(window) => self.window(window, &inner),
            Layer::Frame(frame) => {
                let token = self.token(frame.delimiter);
                let inner = code!(#inner.holding_back(#token.most - 1));
                if frame.fit == Fit::Exact { all([inner, token]) } else { code!(#inner.unbounded()) }
            }
            Layer::Trailer { later, site } => {
                let size = self.trailer(later, site);
                code!(#inner.holding_back(#size))
            }
            Layer::Filters { .. } => code!(#inner.filtered()),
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
            Terminal::Typed(typed) => {
                let sizes = self.target(&typed.target);
                let takes_any = typed.truncates
                    || (typed.target.is_nothing() && (typed.is_counted || matches!(typed.follow, Follow::WindowEnd)));
                if takes_any { code!(#sizes.unbounded()) } else { sizes }
            }
            Terminal::Run(run) => self.run(run),
            Terminal::Digits { .. } => code!(__rt::Sizes::between(1, __rt::UNBOUNDED)),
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

    fn token(self, id: TokenId) -> TokenStream {
        if self.generator.unit.token(id).computed().is_some() {
            return code!(__rt::Sizes::ANY);
        }
        let token = self.generator.token(id);
        code!(__rt::Sizes::token(#token))
    }

    fn optional_token(self, id: TokenId) -> TokenStream {
        let token = self.token(id);
        code!(#token.optional())
    }

    fn marker(self, marker: Marker) -> TokenStream {
        match marker {
            Marker::Token(token) => self.token(token),
            Marker::Blanks => {
                let tokens = all(self.generator.unit.ignored.iter().map(|(token, _)| self.token(*token)));
                code!(#tokens.optional().unbounded())
            }
        }
    }

    fn between(self, before: &[Marker], inner: TokenStream, after: &[Marker]) -> TokenStream {
        let marker = |&marker: &Marker| self.marker(marker);
        all(before.iter().map(marker).chain([inner]).chain(after.iter().map(marker)))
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
        self.with_length(&window.size, |size| match window.fit {
            Fit::Exact => code!(#inner.filling(#size)),
            Fit::AtMost => code!(#inner.taking(0, #size.1)),
            Fit::Padded | Fit::ZeroExtended => code!(#inner.spanning(#size)),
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
        let store = if run.truncates || run.is_decoded() { code!(__rt::Sizes::ANY) } else { self.target(&run.target) };
        match &run.extent {
            Extent::Token(token) => {
                let token = self.token(*token);
                code!(#token.stored_in(#store))
            }
            &Extent::Until { delimiter: Delimiter::Token(token), or_end, .. } => {
                all([code!(#store.as_run()), if or_end { self.optional_token(token) } else { self.token(token) }])
            }
            Extent::Until { delimiter: Delimiter::Computed(_), .. } => code!(__rt::Sizes::UNKNOWN),
            Extent::Before(_) | Extent::Counted => code!(#store.as_run()),
            Extent::Sized(size) => self.with_length(size, |size| code!(#store.as_run().filling(#size))),
        }
    }

    fn repetition(self, repetition: &Repetition<'_>, element: TokenStream) -> TokenStream {
        let alphabet = self.generator.header.alphabet();
        let ty = self.generator.ty(&repetition.target);
        let separator = repetition.separator.map(|(token, _)| self.optional_token(token));
        let blanks = repetition.blanks.map(|_| self.marker(Marker::Blanks));
        let mut round = all(blanks.into_iter().chain(separator).chain([element]));
        if repetition.backtracks || (repetition.synchronizes.is_some() && repetition.search.after.is_none()) {
            round = code!(#round.attempted());
        }
        let capacity = if repetition.truncates { any_number() } else { code!(__rt::capacity::<#alphabet, #ty>()) };
        let list = code!(#round.list(#capacity));
        let mut list = match &repetition.count {
            Count::OfType => list,
            Count::Exactly(count) => self.with_length(count, |count| code!(#list.counted(#count))),
            Count::Range { least, most, includes_most } => {
                let least = least.map_or_else(any_number, |least| self.range(least));
                let most = most.map_or_else(any_number, |most| self.range(most));
                let most = if *includes_most { most } else { code!(__rt::combined(#most, '-', (1, 1))) };
                code!(#list.counted((#least.0, #most.1)))
            }
        };
        if repetition.last_element.as_ref().is_some_and(|last| !last.is_stored) {
            list = all([list, code!(#round.optional())]);
        }
        let may_stop = (!repetition.hooks.is_empty() || repetition.synchronizes.is_some()).then(|| code!(.optional()));
        let may_skip = repetition.synchronizes.map(|_| code!(.unbounded()));
        code!(#list #may_stop #may_skip)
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

    fn sequence(self, sequence: &Sequence<'_>) -> TokenStream {
        let inside = Sizer { variant: Some(&self.generator.unit.variants[sequence.position.index()]), ..self };
        // Integers that lie side by side take one term, which is less for the compiler to check.
        let are_integers = |a: &Member<'_>, b: &Member<'_>| self.integer_size(a).and(self.integer_size(b)).is_some();
        let sizes = all(sequence.members.chunk_by(are_integers).filter_map(|members| {
            let sizes = members.iter().filter_map(|member| self.integer_size(member));
            let Some(widest) = sizes.clone().max().map(number) else { return inside.member(&members[0]) };
            let total = number(sizes.sum());
            Some(code!(__rt::Sizes::numbers(#total, #widest)))
        }));
        let is_sync_point =
            |it: &Member<'_>| matches!(&it.kind, MemberKind::Field(field) if field.sync_point.is_some());
        if sequence.members.iter().any(is_sync_point) { code!(#sizes.optional()) } else { sizes }
    }

    fn choice(self, choice: &Choice<'_>) -> TokenStream {
        let arms = choice.arms.iter().map(|arm| self.sequence(&arm.sequence));
        let any = code!(__rt::Sizes::any(&[#(#arms),*]));
        match &choice.method {
            Method::Tag(tag, _) => all([self.node(&tag.node), any]),
            Method::Selector | Method::Lookahead => any,
            Method::First => code!(#any.attempted()),
            Method::Longest => code!(#any.keeping()),
            // The rest of the unit around it is read again too.
            Method::Any => code!(__rt::Sizes { kept: __rt::UNBOUNDED, ..#any }),
        }
    }

    /// A constant `(u64, u64)`: the least and the most that a size or count may be.
    fn range(self, expression: &Expr) -> TokenStream {
        self.known_range(expression).unwrap_or_else(any_number)
    }

    fn known_range(self, expression: &Expr) -> Option<TokenStream> {
        match expression {
            Expr::Lit(ExprLit { lit: Lit::Int(value), .. }) => {
                let value = value.base10_parse::<u64>().ok()?;
                Some(code!((#value, #value)))
            }
            Expr::Paren(inner) => self.known_range(&inner.expr),
            Expr::Group(inner) => self.known_range(&inner.expr),
            Expr::Path(path) => {
                let name = path.path.segments.last()?.ident.to_string();
                let is_constant =
                    !name.contains(char::is_lowercase) && self.generator.header.param(expression).is_none();
                is_constant.then(|| code!((__rt::Known(#path).size(), __rt::Known(#path).size())))
            }
            Expr::Field(_) => self.field_range(expression),
            // A narrower type may cut a constant, and cannot raise the most that an unsigned field is.
            Expr::Cast(cast) => self.field_range(&cast.expr),
            Expr::Call(call) if call.args.len() == 1 => {
                let Expr::Path(function) = &*call.func else { return None };
                let names: Vec<_> = function.path.segments.iter().map(|segment| segment.ident.to_string()).collect();
                let widens = matches!(&names[..], [ty, from] if from == "from" && ["u16", "u32", "u64", "usize"].contains(&&**ty));
                widens.then(|| self.known_range(&call.args[0]))?
            }
            Expr::Binary(binary) => {
                let operator = operator(binary.op)?;
                let [left, right] = [&binary.left, &binary.right].map(|side| self.range(side));
                Some(code!(__rt::combined(#left, #operator, #right)))
            }
            _ => None,
        }
    }

    /// That of `self.name`, if it is an unsigned integer.
    fn field_range(self, expression: &Expr) -> Option<TokenStream> {
        let Expr::Field(field) = expression else { return None };
        matches!(&*field.base, Expr::Path(base) if base.path.is_ident("self")).then_some(())?;
        let target = &self.variant?.fields.iter().find(|declared| *declared.name == field.member)?.target;
        let width = target.integer_width().filter(|width| target.is_unsigned() && *width < 8)?;
        let most = (1_u64 << (8 * width)) - 1;
        Some(code!((0, #most)))
    }
}
