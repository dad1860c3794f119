//! The targets of a field's layers: the field, and what lies inside its type.

use std::rc::Rc;

use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Generics, Type};

use super::Lowering;
use super::bounds::is_parameter;
use crate::model::{Argument, Assignment, Call, Gate, GateId, Holder, Target, TypeName, Wrapper};
use crate::syntax::{Attributes, Conversion, Leaf, Spelled, Symbol, inside, ungrouped};

/// Whether the `Result` of a `#[catch]` field is in an `Option`.
pub(super) fn catch_is_optional(attributes: &Attributes) -> bool {
    attributes.when.as_ref().is_some_and(|when| when.otherwise.is_none())
}

/// What a computed value's own type is known from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Typing {
    /// The user's code, which may or may not give an `Option`.
    Expression,
    /// The field, as with `From`.
    Field,
}

pub(super) fn assignment(attributes: &Attributes, target: &Rc<Target>, typing: Typing) -> Assignment {
    let is_option = target.written().and_then(|ty| inside(ty, "Option")).is_some();
    let wrapper = match (&attributes.catch, &attributes.when, typing) {
        _ if matches!(target.holder, Holder::Made(_)) => Wrapper::Some,
        (Some(_), ..) if catch_is_optional(attributes) => Wrapper::SomeOk,
        (Some(_), ..) => Wrapper::Ok,
        (None, Some(_), Typing::Field) if is_option => Wrapper::Some,
        (None, Some(_), Typing::Expression) => Wrapper::Inferred,
        (None, ..) => Wrapper::None,
    };
    Assignment { target: Rc::clone(target), wrapper }
}

pub(super) fn element(whole: &Rc<Target>) -> Rc<Target> {
    let written = whole.written().and_then(|ty| inside(ty, "Vec"));
    Rc::new(Target {
        holder: Holder::Element(Rc::clone(whole)),
        ty: written.map_or(TypeName::OfHolder, |ty| TypeName::Written(Box::new(ty.clone()))),
        spelled: Some(Spelled::Held),
        span: whole.span,
        gate: whole.gate,
    })
}

/// The same for an element with attributes of its own, to which it is as a field is.
pub(super) fn element_as_field(whole: &Rc<Target>, generics: &Generics) -> Rc<Target> {
    let written = whole.written().and_then(|ty| match ungrouped(ty) {
        Type::Array(array) => Some(&*array.elem),
        _ => inside(ty, "Vec"),
    });
    Rc::new(Target {
        holder: Holder::Element(Rc::clone(whole)),
        ty: written.map_or(TypeName::OfHolder, |ty| TypeName::Written(Box::new(ty.clone()))),
        spelled: written.map_or(Some(Spelled::Unknown), |ty| (!is_parameter(generics, ty)).then(|| Spelled::of(ty))),
        span: whole.span,
        gate: whole.gate,
    })
}

/// A target whose type follows from that of `list`, which need be no field type.
pub(super) fn of_list(holder: fn(Rc<Target>) -> Holder, list: &Rc<Target>) -> Rc<Target> {
    let holder = holder(Rc::clone(list));
    Rc::new(Target { holder, ty: TypeName::OfHolder, spelled: Some(Spelled::Held), span: list.span, gate: None })
}

fn is_nothing_or_reference(ty: &Type) -> bool {
    match ungrouped(ty) {
        Type::Tuple(tuple) => tuple.elems.is_empty(),
        other => matches!(other, Type::Reference(_)),
    }
}

impl Lowering<'_> {
    /// A target that is not parsed, or lies inside one that is.
    pub(super) fn target(&self, holder: Holder, ty: &Type) -> Rc<Target> {
        let gate = if let Holder::Present(outer) = &holder { outer.gate } else { None };
        self.gated(holder, ty, gate)
    }

    /// A target that is parsed, as `attributes` say if it has any.
    pub(super) fn parsed(&self, holder: Holder, ty: &Type, attributes: Option<&Attributes>) -> Rc<Target> {
        let is_known = Spelled::of(ty).is_plain() || is_nothing_or_reference(ty);
        let symbol = if let Symbol::Other(symbol) = &self.header.settings.symbol { Some(symbol) } else { None };
        if is_known
            || self.header.is_generic(ty)
            || self.header.is_generic(symbol)
            || self.header.settings.own.is_some()
        {
            return self.gated(holder, ty, None);
        }
        let site = attributes.and_then(|attributes| self.site_of(attributes)).unwrap_or_else(|| self.item.label());
        let call = attributes.map_or(Some(Call::default()), |attributes| {
            let attributes = attributes.of_elements().unwrap_or(attributes);
            let arguments = attributes.args.as_ref().map_or(0, |args| args.0.len());
            matches!(attributes.leaf(), Leaf::Typed)
                .then_some(Call { arguments, has_selector: attributes.switch.is_some() })
        });
        let mut gates = self.gates.borrow_mut();
        let text = |ty: &Type| ty.to_token_stream().to_string();
        let index =
            gates.iter().position(|gate| gate.site == site && text(&gate.ty) == text(ty)).unwrap_or_else(|| {
                gates.push(Gate { ty: ty.clone(), site, call });
                gates.len() - 1
            });
        self.gated(holder, ty, Some(GateId(index)))
    }

    fn site_of(&self, attributes: &Attributes) -> Option<String> {
        self.item.variants.iter().find_map(|variant| {
            let field = variant.fields.iter().find(|field| std::ptr::eq(&raw const field.attributes, attributes))?;
            Some(format!("{}.{}", self.item.site(variant), field.label()))
        })
    }

    fn gated(&self, holder: Holder, ty: &Type, gate: Option<GateId>) -> Rc<Target> {
        Rc::new(Target {
            gate,
            holder,
            ty: TypeName::Written(Box::new(ty.clone())),
            spelled: (!is_parameter(self.header.generics, ty)).then(|| Spelled::of(ty)),
            span: ty.span(),
        })
    }

    /// What an `Option` holds; any other target itself.
    pub(super) fn present(&self, target: &Rc<Target>) -> Rc<Target> {
        if !target.may_be_optional() {
            return Rc::clone(target);
        }
        let holder = Holder::Present(Rc::clone(target));
        match target.written().and_then(|ty| inside(ty, "Option")) {
            Some(inner) => self.target(holder, inner),
            None => Rc::new(Target {
                holder,
                ty: TypeName::OfHolder,
                spelled: Some(Spelled::Held),
                span: target.span,
                gate: target.gate,
            }),
        }
    }

    /// What a `#[catch]` field holds if all goes well; any other field itself.
    pub(super) fn inside_catch(&self, attributes: &Attributes, field: &Rc<Target>) -> Rc<Target> {
        if attributes.catch.is_none() {
            return Rc::clone(field);
        }
        let is_optional = catch_is_optional(attributes);
        let result = field.written().and_then(|ty| if is_optional { inside(ty, "Option") } else { Some(ty) });
        let holder = Holder::Caught { field: Rc::clone(field), is_optional };
        match result.and_then(|result| inside(result, "Result")) {
            Some(inner) if attributes.computes() => self.target(holder, inner),
            Some(inner) => self.parsed(holder, inner, Some(attributes)),
            None => Rc::new(Target {
                holder,
                ty: TypeName::OfHolder,
                spelled: Some(Spelled::Unknown),
                span: field.span,
                gate: None,
            }),
        }
    }

    /// The part of a field's type that is parsed: what `#[when]` and `#[catch]` leave of it.
    pub(super) fn parsed_part(&self, attributes: &Attributes, field: &Rc<Target>) -> Rc<Target> {
        match (&attributes.catch, &attributes.when) {
            _ if attributes.computes() => Rc::clone(field),
            (Some(_), _) => self.inside_catch(attributes, field),
            (None, Some(_)) => self.present(field),
            (None, None) => Rc::clone(field),
        }
    }

    /// What a conversion's argument is parsed into, and how it is handed over.
    pub(super) fn raw(
        &self,
        attributes: &Attributes,
        conversion: &Conversion,
        result: &Target,
    ) -> (Rc<Target>, Argument) {
        let Type::Reference(reference) = ungrouped(&conversion.raw) else {
            return (self.parsed(Holder::Raw, &conversion.raw, Some(attributes)), Argument::Owned);
        };
        // A result that goes on pointing into the input needs an argument that lives as long.
        let kept = match result.written().map(ungrouped) {
            Some(Type::Reference(result)) => reference.lifetime.clone().or(result.lifetime.clone()),
            _ => reference.lifetime.clone(),
        };
        if let Some(lifetime) = kept.filter(|kept| self.header.generics.lifetimes().any(|own| own.lifetime == *kept)) {
            let reference = syn::TypeReference { lifetime: Some(lifetime), ..reference.clone() };
            return (self.target(Holder::Raw, &Type::Reference(reference)), Argument::Owned);
        }
        let (ty, argument) = match (ungrouped(&reference.elem), &self.header.settings.symbol) {
            (Type::Path(name), Symbol::Char) if name.path.is_ident("str") => (TypeName::String, Argument::Encoded),
            (Type::Path(name), _) if name.path.is_ident("str") && attributes.charset.is_some() => {
                (TypeName::String, Argument::Encoded)
            }
            (Type::Path(name), _) if name.path.is_ident("str") => (TypeName::Span, Argument::Text),
            (Type::Slice(_), _) => (TypeName::Span, Argument::Slice),
            (inner, _) => return (self.parsed(Holder::Raw, inner, Some(attributes)), Argument::Reference),
        };
        let span = conversion.raw.span();
        (Rc::new(Target { holder: Holder::Raw, ty, spelled: Some(Spelled::Run), span, gate: None }), argument)
    }
}
