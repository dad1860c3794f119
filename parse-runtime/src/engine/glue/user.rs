//! The seams between generated code and the user's expressions.
//!
//! Several of these pick an implementation by what a type offers. That is done by autoref: the call has more
//! `&` than it needs, and method lookup takes the first trait that fits as it strips them.

use core::convert::Infallible;
use core::fmt::{Debug, Display};
use core::marker::PhantomData;
use core::ops::ControlFlow;

use super::Integer;
use crate::cx::Place;
use crate::engine::base::{Bytes, Mode, Pos, Step, Stop, widen};
use crate::engine::cursor::Input;
use crate::engine::field::Field;
use crate::engine::steps::{BitMark, STORED_BYTES};
use crate::engine::token::{Constant, Spelling};
use crate::error::{Abridged, Fact, Quoted, Text};
use crate::{Cx, Error, ErrorKind, Value};

/// What `?` and `#[try_convert]` take.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Result` or an `Option`",
    note = "a conversion that cannot fail is written with `#[convert(…)]`"
)]
pub trait Fallible {
    type Output;
    type Cause;

    fn result(self) -> Result<Self::Output, Self::Cause>;
}

#[diagnostic::do_not_recommend]
impl<T, E> Fallible for Result<T, E> {
    type Output = T;
    type Cause = E;

    #[cfg_attr(fast, inline(always))]
    fn result(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T> Fallible for Option<T> {
    type Output = T;
    type Cause = &'static str;

    #[cfg_attr(fast, inline(always))]
    fn result(self) -> Result<T, &'static str> {
        self.ok_or("there is no such value")
    }
}

/// What a hook may evaluate to.
#[diagnostic::on_unimplemented(
    message = "a hook cannot evaluate to `{Self}`",
    note = "end it with `;`, or give `()`, a `Result<(), E>` or, in `#[foreach]`, a `ControlFlow<()>`"
)]
pub trait Outcome {
    type Cause;

    /// Whether it asks to stop.
    fn stops(self) -> Result<bool, Self::Cause>;
}

#[diagnostic::do_not_recommend]
impl Outcome for () {
    type Cause = Infallible;

    #[cfg_attr(fast, inline(always))]
    fn stops(self) -> Result<bool, Infallible> {
        Ok(false)
    }
}

#[diagnostic::do_not_recommend]
impl Outcome for ControlFlow<()> {
    type Cause = Infallible;

    #[cfg_attr(fast, inline(always))]
    fn stops(self) -> Result<bool, Infallible> {
        Ok(self.is_break())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Outcome<Cause = Infallible>, E> Outcome for Result<T, E> {
    type Cause = E;

    #[cfg_attr(fast, inline(always))]
    fn stops(self) -> Result<bool, E> {
        self.map(|inner| inner.stops() == Ok(true))
    }
}

/// A value to be looked at by autoref.
pub struct Probe<'a, T>(pub &'a T);

macro_rules! by_autoref {
    ($method:ident $arguments:tt -> $result:ty; $($name:ident [$($generics:tt)*] $type:ty => |$this:ident| $body:expr;)*) => {$(
        by_autoref!(@one $method $arguments $result; $name [$($generics)*] $type => $this $body);
    )*};
    (@one $method:ident ($($argument:ident: $kind:ty),*) $result:ty; $name:ident [$($generics:tt)*] $type:ty => $this:ident $body:expr) => {
        pub trait $name<'a> {
            fn $method(&self, $($argument: $kind),*) -> $result;
        }

        impl<'a, $($generics)*> $name<'a> for $type {
            #[inline]
            #[allow(unused_variables)]
            fn $method(&self, $($argument: $kind),*) -> $result {
                let $this = self.0;
                $body
            }
        }
    };
}

by_autoref! {
    explain(kind: ErrorKind) -> Error;
    ExplainError [] &&&Probe<'a, Error> => |error| error.clone();
    ExplainText [] &&Probe<'a, &'static str> => |text| Error::new(kind, 0, text);
    ExplainDisplay [T: Display] &Probe<'a, T> => |cause| Error::new(kind, 0, "").saying(cause);
    ExplainAny [T] Probe<'a, T> => |cause| Error::new(kind, 0, "");
}

by_autoref! {
    name_in(error: Error) -> Error;
    NameInteger [T: Integer] &&&&Probe<'a, T> => |found| found.wide().noted_in(error, size_of::<T>());
    NameChar [] &&&Probe<'a, char> => |found| error.knowing(Fact::Char(*found));
    NameBytes [T: AsRef<[u8]>] &&Probe<'a, T> => |found| match Fact::bytes(found.as_ref()) {
        Fact::Bytes { is_cut: true, .. } if cfg!(feature = "alloc") => with_found(error, &Quoted(found.as_ref())),
        bytes => error.knowing(bytes),
    };
    NameDebug [T: Debug] &Probe<'a, T> => |found| with_found(error, &format_args!("{found:?}"));
    NameAny [T] Probe<'a, T> => |tag| error;
}

fn with_found(error: Error, found: &dyn Display) -> Error {
    error.clone().saying(&format_args!("{}, found {}", error.message(), Abridged(found)))
}

by_autoref! {
    show() -> Value<'a>;
    ShowUnit [T: Field<Bytes> + Debug] &&&Probe<'a, T> => |value| match value.value() {
        // It is computed, so no events of its fields will show it.
        Value::None if !T::NAME.is_empty() => Value::Other(value),
        shown => shown,
    };
    ShowField [T: Field<Bytes>] &&Probe<'a, T> => |value| value.value();
    ShowDebug [T: Debug] &Probe<'a, T> => |value| Value::Other(value);
    ShowAny [T] Probe<'a, T> => |value| Value::None;
}

/// A type to be looked at by autoref.
pub struct Type<T>(PhantomData<T>);

impl<T> Type<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// Lets a constant try a `#[matches]` pattern on every byte if the type is `u8`, and on nothing otherwise.
impl Type<u8> {
    pub const BYTES: [u8; 256] = {
        let mut bytes = [0; 256];
        let mut byte = 0;
        while byte < 256 {
            bytes[byte] = byte as u8;
            byte += 1;
        }
        bytes
    };
}

impl Type<char> {
    pub const ASCII: [char; 128] = {
        let mut chars = ['\0'; 128];
        let mut byte = 0;
        while byte < 128 {
            chars[byte as usize] = byte as char;
            byte += 1_u8;
        }
        chars
    };
}

pub trait NoBytes<T> {
    const BYTES: [T; 0] = [];
    const ASCII: [T; 0] = [];
}

impl<T> NoBytes<T> for Type<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` needs `Default`",
    label = "this is computed, so it must have a value until then",
    note = "derive `Default` for it, or make the field an `Option`"
)]
pub trait HasBlank {
    fn blank() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Field<Bytes>> HasBlank for T {
    #[inline]
    fn blank() -> Self {
        Field::blank()
    }
}

pub trait InitialDefault<T> {
    fn initial(&self) -> T;
}

impl<T: Default> InitialDefault<T> for &Type<T> {
    #[cfg_attr(fast, inline(always))]
    fn initial(&self) -> T {
        T::default()
    }
}

pub trait InitialBlank<T> {
    #[inline]
    fn initial(&self) -> T
    where
        T: HasBlank,
    {
        T::blank()
    }
}

impl<T> InitialBlank<T> for Type<T> {}

/// Never implemented: it words the error for a constant that has no `spelling` of its own.
#[diagnostic::on_unimplemented(
    message = "a constant of type `{Self}` is no token",
    note = "write bytes, a string, a `char` or an integer of up to 64 bits"
)]
pub trait Spellable {}

pub trait NoSpelling<T: ?Sized>: Sized {
    fn spelling(self) -> Spelling
    where
        T: Spellable,
    {
        Spelling::Bytes(&[])
    }
}

impl<T: ?Sized> NoSpelling<T> for Constant<T> {}

/// The type of a `#[catch]` field.
#[diagnostic::on_unimplemented(
    message = "`#[catch]` needs a `Result<T, E>` where `E: From<parse_runtime::Error>`, which `{Self}` is not",
    note = "write `Result<{Self}, parse_runtime::Error>`; with `#[when]`, an `Option` of that"
)]
pub trait Catching: Sized {
    type Ok;

    fn ok(value: Self::Ok) -> Self;
    fn caught(error: Error) -> Self;
    fn inner(&mut self) -> Option<&mut Self::Ok>;

    /// The blank of one that may hold its own unit, and so cannot be `Ok` of a blank.
    #[inline]
    fn unread() -> Self {
        Self::caught(Error::new(ErrorKind::Truncated, 0, "this field, which was not reached"))
    }

    /// Makes such a one `Ok`, when its field starts.
    #[inline(always)]
    fn begun(&mut self, may_be_unread: bool, blank: impl FnOnce() -> Self::Ok) -> &mut Self {
        if may_be_unread && self.inner().is_none() {
            *self = Self::ok(blank());
        }
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T, E: From<Error>> Catching for Result<T, E> {
    type Ok = T;

    #[inline]
    fn ok(value: T) -> Self {
        Ok(value)
    }

    #[inline]
    fn caught(error: Error) -> Self {
        Err(error.into())
    }

    #[inline]
    fn inner(&mut self) -> Option<&mut T> {
        self.as_mut().ok()
    }
}

/// The type of a `#[when]` field whose inner type is not itself parsed.
#[diagnostic::on_unimplemented(
    message = "with `#[when]` this field must be an `Option`",
    note = "write `Option<{Self}>`, or add `otherwise = …`"
)]
pub trait Optional {
    type Inner;
}

#[diagnostic::do_not_recommend]
impl<T> Optional for Option<T> {
    type Inner = T;
}

/// Stores a conditional field's computed value, as it is or in a `Some`.
#[diagnostic::on_unimplemented(
    message = "the field has type `{Self}`, but its value has type `{V}`",
    note = "convert the value, or change the field's type"
)]
pub trait Assign<V> {
    fn assign(value: V) -> Self;
}

impl<T> Assign<T> for T {
    #[cfg_attr(fast, inline(always))]
    fn assign(value: T) -> T {
        value
    }
}

impl<T> Assign<T> for Option<T> {
    #[cfg_attr(fast, inline(always))]
    fn assign(value: T) -> Self {
        Some(value)
    }
}

/// Holds only for the type itself. It words the error for a conversion that gives another.
#[diagnostic::on_unimplemented(
    message = "the field has type `{Self}`, but its conversion gives `{V}`",
    label = "for a `Result` or an `Option`, write `#[try_convert(…)]`",
    note = "otherwise convert the value, or change the field's type"
)]
pub trait SameAs<V> {
    fn same(value: V) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T> SameAs<T> for T {
    #[inline(always)]
    fn same(value: T) -> T {
        value
    }
}

/// The value that `#[switch(EXPR)]` gives, and the other arguments.
pub struct Selector<T, A>(pub Option<T>, pub A);

/// Where a unit began: a position, or in a bit stream a bit.
pub trait UnitStart {
    fn distance_to(self, here: BitMark) -> u64;
}

impl UnitStart for Pos {
    #[inline(always)]
    fn distance_to(self, here: BitMark) -> u64 {
        widen(here.byte().saturating_sub(self))
    }
}

impl UnitStart for BitMark {
    #[inline(always)]
    fn distance_to(self, here: BitMark) -> u64 {
        self.up_to(here)
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn cx(&self, start: impl UnitStart) -> Cx {
        let position = self.position();
        let window = if self.bounds().window == Pos::MAX { self.mode.real_end() } else { self.bounds().window };
        Cx::new(Place {
            offset: start.distance_to(self.bit_mark()),
            position: self.offset(position),
            remaining: (window != Pos::MAX).then(|| widen(window.saturating_sub(position))),
            origin_offset: self.origin.map(|(origin, _)| widen(position.saturating_sub(origin))),
        })
    }

    /// `reject` with a message that has arguments. Without `alloc` it stays as it is written.
    #[inline]
    pub fn reject_with(&mut self, start: Pos, written: &'static str, message: core::fmt::Arguments<'_>) -> Stop {
        self.raise_at(Error::new(ErrorKind::Rejected, 0, written).saying(&message), start)
    }

    /// Acts on what a hook asked of its `cx`.
    #[cfg_attr(fast, inline(always))]
    pub fn apply_cx(&mut self, cx: Cx) -> Step {
        if cx.charged > self.session.budget.stored_left() {
            return Err(self.fail(ErrorKind::Limit, STORED_BYTES));
        }
        self.session.budget.spend(0, cx.charged);
        match cx.verdict() {
            Ok(false) => Ok(()),
            Ok(true) => Err(Stop::Finish),
            Err(error) => Err(self.raise(error)),
        }
    }

    /// Fails because a `#[requires]` does not hold of the value at `start`.
    #[inline(always)]
    pub fn reject(&mut self, start: Pos, message: &'static str) -> Stop {
        self.refuse(ErrorKind::Rejected, start, message)
    }

    #[cfg_attr(fast, inline(always))]
    pub fn refuse(&mut self, kind: ErrorKind, start: Pos, text: &'static str) -> Stop {
        self.fail_at(kind, start, Text::new(text))
    }
}
