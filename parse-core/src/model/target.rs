//! Where a value is parsed into.

use std::rc::Rc;

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Member, Type};

use crate::syntax::{Spelled, integer_width};

pub(crate) struct Target {
    pub holder: Holder,
    pub ty: TypeName,
    /// `None` for a type parameter, which is taken as it is and never looked into.
    pub spelled: Option<Spelled>,
    pub span: Span,
    /// The check that its type, or the one that holds it, can be parsed.
    pub gate: Option<GateId>,
}

#[derive(Clone, Copy)]
pub(crate) struct GateId(pub usize);

/// A type that is parsed and that only the Rust compiler knows, with how it is called.
pub(crate) struct Gate {
    pub ty: Type,
    /// The field, as errors name it.
    pub site: String,
    /// `None` if it is filled in another way than by its own parser.
    pub call: Option<Call>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Call {
    pub arguments: usize,
    pub has_selector: bool,
}

pub(crate) enum Holder {
    Field {
        index: usize,
        name: Member,
    },
    /// The whole of a converted item.
    Unit,
    /// The argument of a conversion.
    Raw,
    /// A size or count that is read and not stored.
    Length,
    Tag,
    /// What `#[ahead]` or `#[not]` tries.
    Trial,
    /// What an `Option` holds. If the outer target turns out to be none, it is that target itself.
    Present(Rc<Target>),
    /// The `Ok` of a `#[catch]` field, whose `Result` may be in an `Option`.
    Caught {
        field: Rc<Target>,
        is_optional: bool,
    },
    /// An element. If the outer target turns out to have none, it is that target itself.
    Element(Rc<Target>),
    /// A field type that stands in for a list whose elements come from a conversion.
    Listed(Rc<Target>),
    /// An `Option` of such an element, inside the `Element` of the `Listed` of this list.
    Made(Rc<Target>),
}

pub(crate) enum TypeName {
    Written(Box<Type>),
    /// It follows from the type of the holder.
    OfHolder,
    /// Where a slice lies in the input.
    Span,
    /// Characters, encoded for a conversion that takes a `&str`.
    String,
}

impl Target {
    pub fn written(&self) -> Option<&Type> {
        match &self.ty {
            TypeName::Written(ty) => Some(ty),
            TypeName::OfHolder | TypeName::Span | TypeName::String => None,
        }
    }

    fn text(&self) -> Option<String> {
        self.written().map(|ty| ty.to_token_stream().to_string())
    }

    /// Its size, if it is spelled as an integer.
    pub fn integer_width(&self) -> Option<u8> {
        integer_width(&self.text()?)
    }

    pub fn is_integer(&self) -> bool {
        self.spelled.is_some() && self.integer_width().is_some()
    }

    /// It is spelled `()`.
    pub fn is_nothing(&self) -> bool {
        self.text().is_some_and(|text| text == "()")
    }

    /// It is spelled `bool`.
    pub fn is_flag(&self) -> bool {
        self.text().is_some_and(|text| text == "bool")
    }

    pub fn is_unsigned(&self) -> bool {
        self.is_integer() && self.text().is_some_and(|text| text.starts_with('u'))
    }

    pub fn is(&self, spelled: Spelled) -> bool {
        self.spelled == Some(spelled)
    }

    pub fn is_plain(&self) -> bool {
        self.spelled.is_some_and(Spelled::is_plain)
    }

    /// It is spelled as a number or a run.
    pub fn holds_no_unit(&self) -> bool {
        self.is_plain() || self.is(Spelled::Run)
    }

    pub fn may_be_optional(&self) -> bool {
        self.spelled.is_some_and(Spelled::may_be_optional)
    }
}
