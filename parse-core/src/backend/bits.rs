//! Constants and impls for bit fields: their offsets, their tokens, and the enums that can be one.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};

use super::Generator;
use super::cases::pattern;
use super::tokens::token_constant;
use crate::analyze::may_fail;
use crate::model::{
    Arm, BitOffset, BitOrder, BitSet, BitSetId, BitTest, Layer, MemberKind, Method, Node, StreamOrder, Target,
    Terminal, Variant, Wrapper, bitfield_width, mentions,
};

pub(super) fn bit_order(order: BitOrder) -> TokenStream {
    match order {
        BitOrder::Msb0 => code!(__rt::BitOrder::Msb0),
        BitOrder::Lsb0 => code!(__rt::BitOrder::Lsb0),
    }
}

/// The order in which a bit stream starts. One that goes on has it in the local `bit_order`.
pub(super) fn stream_order(order: StreamOrder) -> TokenStream {
    match order {
        StreamOrder::OfItem(order) => bit_order(order.unwrap_or(BitOrder::Msb0)),
        StreamOrder::Continued => code!(bit_order),
    }
}

/// A constant `&Token`.
pub(super) fn bit_token(id: BitSetId) -> TokenStream {
    format_ident!("__BITS_TOKEN_{}", id.0).into_token_stream()
}

/// Whether `byte` passes.
fn passes(BitTest { shift, width, target, case, guard }: &BitTest<'_>) -> TokenStream {
    let mask = (1_u32 << width) - 1;
    let ty = target.written();
    let bits = code!((byte >> #shift & #mask));
    let value = if target.is_flag() { code!(#bits != 0) } else { code!(#bits as #ty) };
    let pattern = &case.pattern;
    let guard = guard.as_ref().map(|guard| code!(if #guard));
    code!(__rt::matches!(#value, (#pattern) #guard))
}

impl Generator<'_> {
    /// A constant `u32`.
    pub(super) fn bit_offset(&self, offset: &BitOffset) -> TokenStream {
        let parts = offset.0.iter().map(|(width, target)| {
            let ty = self.ty(target);
            code_at!(target.span=> #width * <#ty as __rt::Bits>::COUNT)
        });
        if offset.0.is_empty() { code!(0_u32) } else { code!((#(#parts)+*)) }
    }

    /// A statement to put before a call that needs a bit field. For a type that is none, the compiler then reports this in
    /// place of the call, in the same words everywhere, and so only once.
    pub(super) fn vouch_for_bits(&self, target: &Target) -> Option<TokenStream> {
        let ty = self.ty(target);
        let is_sure = target.is_integer() || target.is_flag() || target.is_nothing();
        (!is_sure).then(|| code_at!(target.span=> let _ = <#ty as __rt::Bits>::WIDTH;))
    }

    pub(super) fn bit_set_constants(&self) -> TokenStream {
        let constant = |(index, BitSet(tests)): (usize, &BitSet<'_>)| {
            let text = tests.iter().map(|test| test.case.whole_text()).collect::<Vec<_>>().join(", ");
            let tests = tests.iter().map(passes);
            let set = code!(Bits(const { &{
                let (mut set, mut byte) = (__rt::ByteSet::EMPTY, 0_u32);
                while byte < 256 {
                    if #(#tests)&&* { set.insert(byte as __rt::u8) }
                    byte += 1;
                }
                set
            } }));
            let token = token_constant(&bit_token(BitSetId(index)), &set, &format!("the bits {text}"));
            code!(#[allow(unused_parens, clippy::all, clippy::pedantic)] #token)
        };
        self.unit.bit_sets.iter().enumerate().map(constant).collect()
    }

    /// Lets an enum with an integer tag, whose variants read nothing else, be a bit field.
    pub(super) fn bits_impl(&self) -> Option<TokenStream> {
        let choice = self.unit.choice()?;
        let Method::Tag(tag, _) = &choice.method else { return None };
        let ty = tag.target.written().filter(|ty| tag.target.is_plain() && bitfield_width(ty).is_some())?;
        let arms = choice.arms.iter().zip(&self.unit.variants).map(|(arm, variant)| self.bits_arm(arm, variant));
        let arms: TokenStream = arms.collect::<Option<_>>()?;
        let items = code! {
            const WIDTH: __rt::u32 = <#ty as __rt::Bits>::WIDTH;
            const TOTAL: __rt::bool = false;
            #[inline]
            #[allow(unreachable_patterns)]
            fn from_bits(raw: __rt::u128, width: __rt::u32) -> __rt::Option<Self> {
                match <#ty as __rt::Bits>::from_bits(raw, width) { #arms _ => __rt::None }
            }
        };
        Some(self.header.implement(&code!(), &code!(__rt::Bits), &[], &items))
    }

    /// `None` unless the tag is all that it takes to make the variant.
    fn bits_arm(&self, arm: &Arm<'_>, variant: &Variant<'_>) -> Option<TokenStream> {
        let stands_alone = |expression: &syn::Expr| {
            let is_closed = self.header.params.is_empty() && self.header.generics.params.is_empty();
            is_closed && !may_fail(expression) && mentions(expression.to_token_stream()).is_empty()
        };
        let sequence = &arm.sequence;
        let selection = arm.selection.filter(|it| it.guard().is_none_or(stands_alone))?;
        let mut fields = Vec::new();
        for member in &sequence.members {
            let MemberKind::Field(field) = &member.kind else { continue };
            let Node::Layer(Layer::Named(_), inner) = &*field.node else { return None };
            let Node::Terminal(Terminal::Computed { value, assignment }) = &**inner else { return None };
            (stands_alone(value) && matches!(assignment.wrapper, Wrapper::None)).then_some(())?;
            let name = variant.fields[field.index].name;
            fields.push(code!(#name: #value));
        }
        let reads_more =
            sequence.has_prefix || fields.len() < variant.fields.len() || !sequence.requirements.is_empty();
        let pattern = pattern(selection);
        let guard = selection.guard().map(|guard| code!(if #guard));
        let name = variant.name;
        (!reads_more).then(|| code!(__rt::Some(#pattern) #guard => __rt::Some(Self::#name { #(#fields),* }),))
    }
}
