//! The types and places of targets, and the byte orders in which they are read.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Expr;

use super::Generator;
use super::labels::stop;
use super::user::Host;
use crate::model::{Holder, IsList, Order, Passed, SyncPoint, Target, TypeName, Typed, Variant, When, WordOrder};

/// What a field of a variant is bound to.
pub(super) fn binding(index: usize) -> Ident {
    format_ident!("field_{index}", span = Span::mixed_site())
}

/// What an element is bound to. That of a list inside an element does not shadow the outer one.
pub(super) fn item_name(element: &Target) -> Ident {
    fn is_in_element(target: &Target) -> bool {
        match &target.holder {
            Holder::Present(outer) => is_in_element(outer),
            holder => matches!(holder, Holder::Element(_)),
        }
    }
    let is_nested = matches!(&element.holder, Holder::Element(list) if is_in_element(list));
    Ident::new(if is_nested { "inner_item" } else { "item" }, Span::mixed_site())
}

/// `Self` or `Self::Variant`, with these values for its fields, as an expression or a pattern.
pub(super) fn construct(variant: &Variant<'_>, values: impl Iterator<Item = impl quote::ToTokens>) -> TokenStream {
    let name = variant.name.map(|name| code!(::#name));
    let fields = variant.fields.iter().map(|field| field.name);
    code!(Self #name { #(#fields: #values),* })
}

/// The same with the binding of each field.
pub(super) fn with_bindings(variant: &Variant<'_>) -> TokenStream {
    construct(variant, (0..variant.fields.len()).map(binding))
}

pub(super) fn fixed_order(order: &Order) -> Option<TokenStream> {
    match order {
        Order::Big => Some(code!(__rt::ByteOrder::Big)),
        Order::Little => Some(code!(__rt::ByteOrder::Little)),
        Order::Native => Some(code!(__rt::ByteOrder::NATIVE)),
        Order::Chosen(_) => None,
    }
}

/// An expression that may name `order`.
pub(super) fn word_order(order: WordOrder) -> TokenStream {
    match order {
        WordOrder::Big => code!(__rt::ByteOrder::Big),
        WordOrder::Little => code!(__rt::ByteOrder::Little),
        WordOrder::InForce => code!(order),
    }
}

impl Generator<'_> {
    pub(super) fn ty(&self, target: &Target) -> TokenStream {
        if let (TypeName::Written(ty), Some(gate)) = (&target.ty, target.gate) {
            return self.gated(ty, gate, target.span);
        }
        let alphabet = self.header.alphabet();
        match (&target.ty, &target.holder) {
            (TypeName::Written(ty), _) => self.header.spell(ty),
            (TypeName::Span, _) => code!(__rt::Span),
            (TypeName::String, _) => code!(__rt::String),
            (TypeName::OfHolder, Holder::Present(outer)) => {
                let outer = self.ty(outer);
                code_at!(target.span=> __rt::Present<#alphabet, #outer>)
            }
            (TypeName::OfHolder, Holder::Element(outer)) => {
                let outer = self.ty(outer);
                code_at!(target.span=> __rt::Item<#alphabet, #outer>)
            }
            (TypeName::OfHolder, Holder::Caught { field, is_optional }) => {
                let result = self.result_type(field, *is_optional);
                code_at!(target.span=> <#result as __rt::user::Catching>::Ok)
            }
            (TypeName::OfHolder, Holder::Listed(list)) => {
                let list = self.ty(list);
                code_at!(target.span=> __rt::Listed<#list>)
            }
            (TypeName::OfHolder, Holder::Made(list)) => {
                let list = self.ty(list);
                code_at!(target.span=> __rt::Option<<#list as __rt::List>::Item>)
            }
            (TypeName::OfHolder, _) => code!(Self),
        }
    }

    /// The `Result` of a `#[catch]` field.
    pub(super) fn result_type(&self, field: &Target, is_optional: bool) -> TokenStream {
        let ty = self.ty(field);
        if is_optional { code_at!(field.span=> <#ty as __rt::user::Optional>::Inner) } else { ty }
    }

    /// Where the resumable machine keeps it. This is evaluated at each use, since hooks borrow `self` in between.
    pub(super) fn place(&self, target: &Target) -> TokenStream {
        let alphabet = self.header.alphabet();
        match &target.holder {
            Holder::Field { index, .. } if self.unit.is_enum() => {
                let binding = binding(*index);
                code!((*#binding))
            }
            Holder::Field { name, .. } if self.is_record => code!(self.#name),
            Holder::Field { name, .. } => code!(this.#name),
            Holder::Unit => code!((*this)),
            Holder::Raw => code!((*raw)),
            Holder::Length => code!((*prefix)),
            Holder::Tag => code!((*tag)),
            Holder::Trial => code!((*trial)),
            Holder::Element(_) => {
                let item = item_name(target);
                code!((*#item))
            }
            Holder::Made(_) => code!(item.0),
            Holder::Listed(list) => {
                let Holder::Present(option) = &list.holder else { return self.place(list) };
                let option = self.place(option);
                code!((*#option.get_or_insert_with(__rt::Default::default)))
            }
            Holder::Present(outer) => {
                let ty = self.ty(outer);
                let place = self.place(outer);
                code!((*__rt::present::<#alphabet, #ty>(&mut #place)))
            }
            Holder::Caught { field, is_optional } => {
                let place = self.place(field);
                let blank = self.blank_of(target);
                let result = if *is_optional {
                    code!(#place.get_or_insert_with(|| __rt::Ok(#blank)))
                } else {
                    code!(&mut #place)
                };
                let result = match self.has_deep_blank(target).filter(|_| !*is_optional) {
                    Some(is_deep) => code!(__rt::user::Catching::begun(#result, #is_deep, || #blank)),
                    None => result,
                };
                let failure = stop(code!(input.broken_state()));
                code_at!(field.span=> (*match __rt::user::Catching::inner(#result) {
                    __rt::Some(value) => value,
                    __rt::None => #failure
                }))
            }
        }
    }

    /// Binds `this`, by which the user's code reaches the unit. A record has no such code.
    pub(super) fn bind_this(&self) -> Option<TokenStream> {
        (!self.is_record).then(|| code!(let this = self;))
    }

    pub(super) fn blank_of(&self, target: &Target) -> TokenStream {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        code_at!(target.span=> <#ty as __rt::Field<#alphabet>>::blank())
    }

    /// A `Wide` for the length in `place`. That may be left blank, if it is a unit that is converted.
    pub(super) fn prefix_length(&self, target: &Target, place: &TokenStream) -> TokenStream {
        if target.is_plain() {
            return code_at!(target.span=> __rt::Integer::wide(&#place));
        }
        let blank = self.blank_of(target);
        code_at!(target.span=> __rt::Prefix(&mut #place).length(|| #blank))
    }

    /// Makes its place equal to a blank.
    pub(super) fn clear(&self, target: &Target) -> TokenStream {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let place = self.place(target);
        code_at!(target.span=> __rt::clear::<#alphabet, #ty>(&mut #place);)
    }

    /// A constant for whether `#[synchronize]` on a `ty` is for its elements.
    pub(super) fn is_list(&self, is_list: IsList, ty: &TokenStream) -> TokenStream {
        let alphabet = self.header.alphabet();
        match is_list {
            IsList::Always => code!(true),
            IsList::IfManyElements => {
                code!(const { __rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::Many) })
            }
            IsList::IfCollection => code!(const { __rt::is_collection::<#alphabet, #ty>() }),
        }
    }

    /// A constant for whether a field is searched for after an earlier one has failed.
    pub(super) fn is_sync_point(&self, point: &SyncPoint) -> TokenStream {
        let SyncPoint::UnlessList(target, is_list) = point else { return code!(true) };
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let is_list = self.is_list(*is_list, &code!(__rt::Present<#alphabet, #ty>));
        code!(!#is_list)
    }

    /// The value of a field whose `#[when]` does not hold.
    pub(super) fn otherwise(&self, host: Host<'_>, when: &When<'_>, written: &Expr) -> TokenStream {
        let value = host.expression(written);
        let ty = self.ty(&when.target);
        if when.target.may_be_optional() {
            code_at!(when.span=> <#ty as __rt::user::Assign<_>>::assign(#value))
        } else {
            value
        }
    }

    /// The arguments of a unit, in their tuple. `given` has the `Option` of each, the selector first.
    pub(super) fn argument_tuple(
        &self,
        typed: &Typed<'_>,
        context: &TokenStream,
        given: &mut dyn FnMut(usize, &Passed<'_>) -> TokenStream,
    ) -> TokenStream {
        let Some(arguments) = &typed.arguments else { return code!(()) };
        let span = arguments.span;
        let selector = arguments.selector.as_ref().map(|selector| given(0, selector));
        let values = arguments.values.iter().enumerate().map(|(index, value)| given(index + 1, value));
        let mut tuple = code_at!(span=> (#(#values,)*));
        if let Some(selector) = selector {
            tuple = code_at!(span=> __rt::user::Selector(#selector, #tuple));
        }
        let alphabet = self.header.alphabet();
        let ty = self.ty(&typed.target);
        code_at!(span=> __rt::arguments::<#alphabet, #ty, #context, _>(#tuple))
    }
}
