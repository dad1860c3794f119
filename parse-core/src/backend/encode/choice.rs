//! Enums: the tag or selector of a variant, and the test that the parser would pick it.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Lit, Pat};

use super::places::needed;
use super::sequence::Plan;
use super::{Writer, call, require, within};
use crate::Goal;
use crate::analyze::keeper;
use crate::backend::cases::{arm_head, pattern};
use crate::backend::labels::stop;
use crate::backend::number;
use crate::backend::targets::{binding, with_bindings};
use crate::model::{Arm, Choice, Method, Selection};

const OTHER_VARIANT: &str = "the parser would pick another variant";

/// The one value that a pattern matches. `bound` gives that of a binding.
fn value_of(pattern: &Pat, bound: &mut dyn FnMut(&syn::Ident) -> Option<TokenStream>) -> Option<TokenStream> {
    let mut all =
        |patterns: &mut dyn Iterator<Item = &Pat>| patterns.map(|it| value_of(it, bound)).collect::<Option<Vec<_>>>();
    Some(match pattern {
        Pat::Lit(_) | Pat::Path(_) | Pat::Const(_) => pattern.to_token_stream(),
        Pat::Ident(name) if name.subpat.is_none() && name.ident.to_string().starts_with(char::is_uppercase) => {
            name.ident.to_token_stream()
        }
        Pat::Ident(name) => bound(&name.ident).or_else(|| value_of(&name.subpat.as_ref()?.1, bound))?,
        Pat::Paren(inner) => value_of(&inner.pat, bound)?,
        Pat::Or(or) if or.cases.len() == 1 => value_of(&or.cases[0], bound)?,
        Pat::Tuple(tuple) => {
            let values = all(&mut tuple.elems.iter())?;
            code!((#(#values,)*))
        }
        Pat::Slice(slice) => {
            let values = all(&mut slice.elems.iter())?;
            code!([#(#values),*])
        }
        Pat::TupleStruct(tuple) => {
            let path = &tuple.path;
            let values = all(&mut tuple.elems.iter())?;
            code!(#path(#(#values),*))
        }
        Pat::Struct(fields) if fields.rest.is_none() => {
            let path = &fields.path;
            let names = fields.fields.iter().map(|field| &field.member);
            let values = all(&mut fields.fields.iter().map(|field| &*field.pat))?;
            code!((#path { #(#names: #values),* }))
        }
        _ => return None,
    })
}

/// A string pattern as a `&'static str` or `&'static [u8]`.
fn text_of(selection: Selection<'_>) -> Option<TokenStream> {
    match &selection.case()?.pattern {
        Pat::Lit(text) if matches!(text.lit, Lit::Str(_)) => Some(text.to_token_stream()),
        Pat::Lit(bytes) if matches!(bytes.lit, Lit::ByteStr(_)) => Some(code!((#bytes as &[__rt::u8]))),
        _ => None,
    }
}

/// The value that picks a variant, where its pattern has only one.
fn constant_of(
    selection: Selection<'_>,
    bound: &mut dyn FnMut(&syn::Ident) -> Option<TokenStream>,
) -> Option<TokenStream> {
    match selection {
        Selection::Case(case) => value_of(&case.pattern, bound),
        Selection::Discriminant { .. } => Some(pattern(selection)),
    }
}

impl<'m> Writer<'m> {
    pub(super) fn variants(self, choice: &'m Choice<'m>) -> TokenStream {
        let arms = choice.arms.iter().map(|arm| self.arm(choice, arm));
        let requirements = self.requirements(self.unit.lifecycle.requirements, &code!(unit_start));
        code!(match this { #(#arms)* } #requirements)
    }

    fn arm(self, choice: &'m Choice<'m>, arm: &'m Arm<'m>) -> TokenStream {
        let index = arm.sequence.position.index();
        let variant = &self.unit.variants[index];
        let encoding = &self.encodings.variants[index];
        let fields = with_bindings(variant);
        if encoding.is_refused {
            let refuse =
                within(&variant.site, &call(code!(output.need(__rt::None::<()>, "this variant is never written"))));
            return code!(#fields => { #refuse });
        }
        let (plan, constant) = self.plan_of(choice, arm);
        let writer = self.inside(&plan);
        let opening = writer.opening(choice, arm, &plan, constant);
        let members = writer.members(&plan, arm.sequence.members.len());
        let requirements = writer.requirements(arm.sequence.requirements, &code!(start));
        let requirements = (!requirements.is_empty()).then(|| within(&variant.site, &requirements));
        code!(#fields => { #opening #members #requirements })
    }

    /// A `match` that settles each variant that has anything to settle.
    pub(super) fn settled_variants(self, choice: &'m Choice<'m>) -> Option<TokenStream> {
        let written =
            choice.arms.iter().filter(|arm| !self.encodings.variants[arm.sequence.position.index()].is_refused);
        let settle = |arm: &'m Arm<'m>| {
            let (plan, constant) = self.plan_of(choice, arm);
            let writer = self.inside(&plan);
            let settled = writer.settled_fields(&plan)?;
            let fields = with_bindings(plan.variant);
            let opening = writer.opening(choice, arm, &plan, constant);
            Some(code!(#fields => { #opening #settled }))
        };
        let arms: Vec<_> = written.filter_map(settle).collect();
        (!arms.is_empty()).then(|| code!(match this { #(#arms)* _ => {} }))
    }

    /// The plan of a variant, and its tag if its pattern gives that.
    fn plan_of(self, choice: &Choice<'_>, arm: &'m Arm<'m>) -> (Plan<'m>, Option<TokenStream>) {
        let encoding = &self.encodings.variants[arm.sequence.position.index()];
        let mut keepers = Vec::new();
        let mut kept = |name: &syn::Ident| {
            let field = keeper(arm, name)?;
            keepers.push(field);
            let field = binding(field);
            Some(code_at!(name.span()=> __rt::Clone::clone(#field)))
        };
        let has_tag = matches!(choice.method, Method::Tag(..));
        let constant =
            arm.selection.filter(|_| has_tag && encoding.case.is_none()).and_then(|it| constant_of(it, &mut kept));
        (self.plan(&arm.sequence, keepers), constant)
    }

    /// Solves the fields of a variant, writes its head, and binds `start` to the position after that.
    fn opening(
        self,
        choice: &'m Choice<'m>,
        arm: &Arm<'_>,
        plan: &'m Plan<'m>,
        constant: Option<TokenStream>,
    ) -> TokenStream {
        let encoding = &self.encodings.variants[arm.sequence.position.index()];
        let mut head = self.head(choice, arm, constant);
        if let (Method::Tag(tag, _), Goal::Speed, false) = (&choice.method, self.goal, self.is_in_bits) {
            let ty = self.ty(&tag.target);
            let sizes = arm.sequence.members.iter().map_while(|member| self.least(plan, member));
            let reserve = call(code!(output.reserve(const { <#ty as __en::Outline>::LEAST #(+ #sizes)* })));
            head = code!(#reserve #head);
        }
        let solve = self.solve(plan);
        let mut tag_fields = plan.named_in(encoding.case.to_token_stream());
        tag_fields.extend(&plan.keepers);
        let given = plan.keepers.iter().map(|&keeper| self.bind(plan, keeper));
        if tag_fields.iter().any(|&field| plan.is_solved(field) || plan.is_made(field)) {
            code!(#solve #(#given)* #head let start = output.position();)
        } else {
            code!(#head let start = output.position(); #solve)
        }
    }

    /// Writes or checks what picks the variant, and binds the names in its pattern.
    fn head(self, choice: &'m Choice<'m>, arm: &Arm<'_>, constant: Option<TokenStream>) -> TokenStream {
        let index = arm.sequence.position.index();
        let site = &self.unit.variants[index].site;
        let (tag, write) = match &choice.method {
            Method::First | Method::Longest | Method::Any => return TokenStream::new(),
            Method::Lookahead => {
                let index = number(index);
                return within(site, &call(code!(__en::variant::<Self>(output, scope, #index))));
            }
            Method::Selector => (code!(let tag = selector;), TokenStream::new()),
            Method::Tag(tag, _) => {
                let ty = self.ty(&tag.target);
                let value = self.tag(arm, constant);
                (code!(let tag: #ty = #value; let tag = &tag;), self.node(&tag.node))
            }
        };
        // The heads do not see the fields of this variant.
        let host = Self { variant: None, ..self }.host();
        let heads = choice.arms.iter().take(index + 1).filter_map(|arm| arm.selection).map(|it| arm_head(host, it));
        let verdicts = (0..=index).map(|earlier| earlier == index);
        let scrutinee = self.scrutinee(choice);
        let is_picked = code!(match #scrutinee { #(#heads => #verdicts,)* _ => false });
        let check = require(&is_picked, &code!(output.position()), OTHER_VARIANT);
        let bindings = arm.selection.filter(|it| it.binds() && !it.is_text()).and_then(Selection::case).map(|case| {
            let pattern = &case.pattern;
            let halt = stop(code!(__en::Halt));
            code_at!(pattern.span()=> let (#pattern) = __rt::Clone::clone(&*tag) else { #halt };)
        });
        let write = within(site, &code!(#check #write));
        code!(#tag #write #bindings)
    }

    fn tag(self, arm: &Arm<'_>, constant: Option<TokenStream>) -> TokenStream {
        let index = arm.sequence.position.index();
        if let Some(case) = &self.encodings.variants[index].case {
            return self.host().expression(case);
        }
        if let Some(text) = arm.selection.and_then(text_of) {
            return needed(
                &code_at!(text.span()=> __en::FromText::from_text(#text)),
                "its pattern is no value of the tag's type",
            );
        }
        constant.unwrap_or_else(|| {
            let span = arm.selection.and_then(Selection::case).map_or_else(|| self.header.name.span(), |case| case.pattern.span());
            let message = "several tags pick this variant: add `#[encode(case = TAG)]` or `#[encode(never)]`, or keep the tag in a field with `#[value(…)]`";
            self.no_inverse(span, message)
        })
    }

    /// The body of `selector`.
    pub(super) fn selector(self, choice: &Choice<'_>, ty: &TokenStream) -> TokenStream {
        let arms = choice.arms.iter().map(|arm| {
            let index = arm.sequence.position.index();
            let variant = &self.unit.variants[index];
            let fields = with_bindings(variant);
            let given = self.encodings.variants[index].case.as_ref();
            let given = given.map(|case| Self { variant: Some(variant), ..self }.host().expression(case));
            let value = match (given, arm.selection.and_then(text_of)) {
                (None, Some(text)) => code!((&&__en::Like::<(_, #ty)>::NEW).text(#text)),
                (given, _) => {
                    let value = given.or_else(|| constant_of(arm.selection?, &mut |_| None));
                    value.map_or(code!(__rt::None), |value| code!(__rt::Some(#value)))
                }
            };
            code!(#fields => #value,)
        });
        code!(match self { #(#arms)* })
    }

    /// The body of `to_bits`, for an enum that can be a bit field.
    pub(super) fn enum_bits(self, choice: &Choice<'_>, ty: &TokenStream) -> TokenStream {
        let arms = choice.arms.iter().map(|arm| {
            let index = arm.sequence.position.index();
            let name = self.unit.variants[index].name;
            if self.encodings.variants[index].is_refused {
                return code!(Self::#name { .. } => __rt::None,);
            }
            let variant = &self.unit.variants[index];
            let fields = with_bindings(variant);
            let mut kept = |name: &syn::Ident| keeper(arm, name).map(binding).map(|field| code!(__rt::Clone::clone(#field)));
            let constant = arm.selection.and_then(|it| constant_of(it, &mut kept));
            let tag = Self { variant: Some(variant), ..self }.tag(arm, constant);
            code!(#fields => {
                let tag: #ty = #tag;
                let bits = __en::ToBits::to_bits(&tag, width)?;
                __rt::matches!(<Self as __rt::Bits>::from_bits(bits, width), __rt::Some(Self::#name { .. })).then_some(bits)
            })
        });
        code!(match self { #(#arms)* })
    }
}
