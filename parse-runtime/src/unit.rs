//! The traits that `#[derive(Unit)]` implements.

use crate::Error;
use crate::config::if_tuned;
use crate::engine::{Allowed, Alphabet, Field, Owned, Parse, Plainly, Served};
use crate::root::lendable;

/// What a unit says about itself in `#[unit(…)]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The name of the type.
    pub name: &'static str,
    /// Its `description`, or the empty string.
    pub description: &'static str,
    /// Each `mime_type`, as written.
    pub mime_types: &'static [&'static str],
    /// Each `port`.
    pub ports: &'static [u16],
}

impl Metadata {
    /// The metadata of `T`.
    #[must_use]
    pub const fn of<T: Grammar>() -> Self {
        T::METADATA
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn new(
        name: &'static str,
        description: &'static str,
        mime_types: &'static [&'static str],
        ports: &'static [u16],
    ) -> Self {
        Self { name, description, mime_types, ports }
    }
}

/// Any type that can be parsed on its own, whatever parameters and context it needs.
///
/// `#[derive(Unit)]` implements it; do not implement it by hand. [`Options`](crate::Options) parses any
/// `Grammar`, and one that needs nothing from its caller is also a [`Unit`]. `Field` is
/// [the derive's own](crate#traits-with-no-page).
#[diagnostic::on_unimplemented(message = "`{Self}` is not a unit", note = "put `#[derive(Unit)]` on it")]
pub trait Grammar: Field<Self::Alphabet> {
    /// What the input is a slice of: `u8`, unless `#[unit(symbol = …)]` says otherwise.
    type Symbol: Clone;
    /// The type in `#[unit(context = …)]`, or `()`.
    type Context;
    #[doc(hidden)]
    type Alphabet: Alphabet<Symbol = Self::Symbol>;
    #[doc(hidden)]
    type Borrows;
    #[doc(hidden)]
    type Recovery: crate::driving::Driver<Self>;
    #[doc(hidden)]
    const METADATA: Metadata = Metadata::new(Self::NAME, "", &[], &[]);
    #[doc(hidden)]
    const SYNCHRONIZES: bool = false;
    #[doc(hidden)]
    const SEARCH_AFTER: Option<&'static crate::engine::Token<'static>> = None;
    #[doc(hidden)]
    const SEARCH_WITHIN: Option<u64> = None;
    #[doc(hidden)]
    const HAS_SINK_HOOKS: bool = false;
    #[doc(hidden)]
    const REPLAY: crate::replay::Replay<Self> = crate::replay::Replay::NONE;
}

/// A type that parses with no arguments from the caller.
///
/// `#[derive(Unit)]` implements it for every type that has no `#[params]` or `selector`, and whose context, if
/// any, is `Default`; do not implement it by hand. `S` is the symbol type. The second parameter is inferred: it
/// ties a type that has a lifetime to its input.
///
/// `Parse`, `Plainly`, `Allowed` and `Served` are [the derive's own](crate#traits-with-no-page), and you never name them.
/// `B: Served<'i>` says only that the input lives as long as the value borrows from it.
///
/// ```
/// use parse_runtime::Unit;
///
/// #[derive(Unit, Debug, PartialEq)]
/// struct Version(u8, u8);
///
/// assert_eq!(Version::parse(&[1, 2])?, Version(1, 2));
/// assert_eq!(Version::parse_prefix(&[1, 2, 3])?, (Version(1, 2), &[3][..]));
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[doc(alias("BinRead", "DekuRead"))]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Unit`",
    note = "put `#[derive(Unit)]` on it; one with parameters, a selector or a context that is not `Default` is parsed through `Options`",
    note = "the bound `T: Unit` stands for a type with no lifetime: give its fields owned types, such as `String`"
)]
pub trait Unit<S = u8, B = Owned>:
    Grammar<Symbol = S, Context: Default, Borrows: Allowed<B>> + Parse<'static, Self::Alphabet, Self::Context> + Plainly<B>
{
    /// Parses the whole input as one value.
    ///
    /// # Errors
    ///
    /// If the input is not such a value, or any of it is left over.
    #[inline]
    fn parse<'i>(input: &'i [S]) -> Result<Self, Error>
    where
        B: Served<'i>,
    {
        if_tuned! {
            if const { crate::engine::is_direct::<Self::Alphabet, Self>() }
                && let Some((value, [])) = Self::read_plainly(input, B::loan(lendable::<Self>(input)))
            {
                return Ok(value);
            }
        }
        let mut value = Self::blank();
        by_machine::<Self, B>(&mut value, input, true)?;
        Ok(value)
    }

    /// Parses one value from the start of the input, and returns it with the rest.
    ///
    /// # Errors
    ///
    /// If the input does not start with such a value.
    #[doc(alias = "from_bytes")]
    #[inline]
    fn parse_prefix<'i>(input: &'i [S]) -> Result<(Self, &'i [S]), Error>
    where
        B: Served<'i>,
    {
        if_tuned! {
            if const { crate::engine::is_direct::<Self::Alphabet, Self>() }
                && let Some(parsed) = Self::read_plainly(input, B::loan(lendable::<Self>(input)))
            {
                return Ok(parsed);
            }
        }
        let mut value = Self::blank();
        let used = by_machine::<Self, B>(&mut value, input, false)?;
        Ok((value, input.get(used..).unwrap_or_default()))
    }

    /// Like [`parse_prefix`](Self::parse_prefix), but into this value, whose buffers are reused. Returns how
    /// much of the input was used.
    ///
    /// # Errors
    ///
    /// If the input does not start with such a value. `self` then holds what was parsed so far.
    #[inline]
    fn parse_into<'i>(&mut self, input: &'i [S]) -> Result<usize, Error>
    where
        B: Served<'i>,
    {
        if_tuned! {
            if const { crate::engine::is_direct_into::<Self::Alphabet, Self>() } {
                if let Some((value, rest)) = Self::read_plainly(input, B::loan(lendable::<Self>(input))) {
                    *self = value;
                    return Ok(input.len() - rest.len());
                }
                self.reset();
                return by_machine::<Self, B>(self, input, false);
            }
        }
        self.reset();
        self.parse_plainly(input, B::loan(lendable::<Self>(input)), false)
    }
}

/// Parses into a blank value, after the direct reader if there is one.
///
/// The value is the caller's local. If a call returned it, that of the direct reader would have to meet it in memory.
#[inline(always)]
fn by_machine<'i, T: Plainly<B>, B: Served<'i>>(
    value: &mut T,
    input: &'i [T::Symbol],
    exact: bool,
) -> Result<usize, Error> {
    #[cold]
    #[inline(never)]
    #[cfg_attr(not(fast), allow(dead_code))]
    fn apart<T: Plainly<B>, B>(value: &mut T, input: &[T::Symbol], loan: B, exact: bool) -> Result<usize, Error> {
        value.parse_again(input, loan, exact)
    }

    let loan = B::loan(lendable::<T>(input));
    if_tuned! {
        {
            // After a direct reader it is nearly always to find the error, and so is kept out of the caller's code.
            if const { crate::engine::is_direct::<T::Alphabet, T>() } {
                apart(value, input, loan, exact)
            } else {
                value.parse_again(input, loan, exact)
            }
        } else {
            value.parse_plainly(input, loan, exact)
        }
    }
}
