//! Checks that a field's type can be parsed as the field asks, with messages in the user's own terms.
//!
//! Generated code makes many demands of a type, and rustc would report each that is not met. So it names the type as
//! `Valid<T, CHECK>`. If evaluating the check fails, that is an erroneous type, of which rustc says no more.

use core::marker::PhantomData;

use super::Field;
use crate::engine::base::Alphabet;
use crate::engine::facts::check::refuse;

pub type Valid<T, const CHECK: bool> = <Checked<CHECK> as Passes<T>>::Same;

pub struct Checked<const CHECK: bool>;

pub trait Passes<T> {
    type Same;
}

impl<T> Passes<T> for Checked<true> {
    type Same = T;
}

/// What a unit needs from the field that holds it, or what that field gives.
#[derive(Clone, Copy)]
pub struct Signature {
    pub params: u8,
    pub has_selector: bool,
    pub has_context: bool,
}

impl Signature {
    pub const NONE: Self = Self::new(0, false, false);

    pub const fn new(params: u8, has_selector: bool, has_context: bool) -> Self {
        Self { params, has_selector, has_context }
    }
}

/// Has the `SIGNATURE` of `T`, which is `None` unless that is a field type.
pub struct Usage<U, T>(PhantomData<(U, T)>);

impl<U: Alphabet, T: Field<U>> Usage<U, T> {
    pub const SIGNATURE: Option<Signature> = Some(T::SIGNATURE);
}

pub trait NoField {
    const SIGNATURE: Option<Signature> = None;
}

impl<U, T> NoField for Usage<U, T> {}

/// What a type needs of the runtime's features, going by how it is spelled.
#[derive(Clone, Copy)]
pub enum Library {
    None,
    Alloc,
    Heapless,
    Bytes,
}

/// A field's type as it is written, and how the field calls it.
#[derive(Clone, Copy)]
pub struct Gate {
    field: &'static str,
    ty: &'static str,
    /// The part of the type that the runtime does not know, if there is one.
    unit: &'static str,
    library: Library,
    /// `None` where the type is filled in another way than by its own parser.
    given: Option<Signature>,
}

pub const fn gate(field: &'static str, ty: &'static str, unit: &'static str, library: Library) -> Gate {
    Gate { field, ty, unit, library, given: Some(Signature::NONE) }
}

impl Gate {
    pub const fn giving(self, given: Option<Signature>) -> Self {
        Self { given, ..self }
    }
}

#[track_caller]
pub const fn usable(needed: Option<Signature>, Gate { field, ty, unit, library, given }: Gate) -> bool {
    let Some(needed) = needed else { unusable(field, ty, unit, library) };
    let Some(given) = given else { return true };
    let unit = if unit.is_empty() { ty } else { unit };
    let fault = match (needed.params, given.params) {
        _ if needed.has_selector && !given.has_selector => {
            "picks its variant by a selector: give that with `#[switch(…)]` on the field"
        }
        _ if given.has_selector && !needed.has_selector => {
            "takes no selector: remove `#[switch]`, or put `#[switch(selector = Type)]` on the enum"
        }
        _ if needed.has_context && !given.has_context => {
            "has a context: declare the same `#[unit(context = …)]` on the unit that holds it"
        }
        (1.., 0) => "has parameters: give them with `#[args(…)]` on the field",
        (0, 1..) => "has no parameters: remove `#[args]`, or declare them with `#[params(…)]`",
        (needed, given) if needed != given => "has another number of parameters: give `#[args(…)]` one for each",
        _ => return true,
    };
    refuse(&["`", unit, "` in `", field, "` ", fault])
}

#[track_caller]
const fn unusable(field: &str, ty: &str, unit: &str, library: Library) -> ! {
    let missing = match library {
        Library::Alloc if !cfg!(feature = "alloc") => {
            "it needs the `alloc` feature of parse-runtime. With no allocator, write `heapless::Vec<T, N>` or \
             `heapless::String<N>`, with the `heapless` feature"
        }
        Library::Heapless if !cfg!(feature = "heapless") => "it needs the `heapless` feature of parse-runtime",
        Library::Bytes if !cfg!(feature = "bytes") => "it needs the `bytes` feature of parse-runtime",
        Library::Heapless if unit.is_empty() => {
            "parse-runtime reads the types of heapless 0.9, so write `heapless = \"0.9\"` in Cargo.toml"
        }
        _ => "",
    };
    if !missing.is_empty() {
        refuse(&["`", ty, "` in `", field, "` cannot be parsed: ", missing]);
    }
    refuse(&[
        "`",
        ty,
        "` in `",
        field,
        "` cannot be parsed: put `#[derive(Unit)]` on `",
        if unit.is_empty() { ty } else { unit },
        "`, with the same `symbol` as this unit. Or read another type with `#[convert(|raw: Type| …)]`, or compute \
         it with `#[value(…)]`; a `Result` needs `#[catch]`",
        if matches!(library, Library::Heapless) { ". Of heapless, only the types of version 0.9 are read" } else { "" },
    ])
}
