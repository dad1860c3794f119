//! Tokens made from a user's constants and expressions.

use super::{Pattern, Token};

/// A constant of the user's that serves as a token. The methods are inherent so that constants can call them.
pub struct Constant<T: ?Sized + 'static>(pub &'static T);

/// The bytes of a constant, in a form that can be promoted to a static.
pub enum Spelling {
    Bytes(&'static [u8]),
    Number([u8; 8], u8),
    Scalar(char),
}

impl Spelling {
    pub const fn pattern(&'static self) -> Pattern<'static> {
        match self {
            Self::Bytes(bytes) => Pattern::Literal(bytes),
            Self::Number(bytes, len) => Pattern::Number(bytes, *len),
            Self::Scalar(scalar) => {
                let mut bytes = [0; 4];
                let len = scalar.encode_utf8(&mut bytes).len();
                Pattern::Scalar(bytes, len as u8)
            }
        }
    }
}

macro_rules! constants {
    ($([$($generics:tt)*] $type:ty => |$value:ident| $spelling:expr;)*) => {$(
        impl<$($generics)*> Constant<$type> {
            pub const fn spelling(self) -> Spelling {
                let $value = self.0;
                $spelling
            }
        }
    )*};
    ($($integer:ty)*) => {
        constants! {$([] $integer => |value| {
            #[allow(clippy::cast_sign_loss, reason = "the bits are what is matched")]
            let bits = *value as u64;
            Spelling::Number((bits << (64 - <$integer>::BITS)).to_be_bytes(), size_of::<$integer>() as u8)
        };)*}
    };
}
constants! {
    [] &'static [u8] => |bytes| Spelling::Bytes(bytes);
    [const N: usize] &'static [u8; N] => |bytes| Spelling::Bytes(*bytes);
    [const N: usize] [u8; N] => |bytes| Spelling::Bytes(bytes);
    [] &'static str => |text| Spelling::Bytes(text.as_bytes());
    [] u8 => |byte| Spelling::Bytes(core::slice::from_ref(byte));
    [] char => |scalar| Spelling::Scalar(*scalar);
}
constants!(i8 u16 i16 u32 i32 u64 i64);

/// The token of an `exactly(…)`.
#[inline]
pub fn exactly(bytes: &(impl AsRef<[u8]> + ?Sized)) -> Token<'_> {
    Token::new(Pattern::Literal(bytes.as_ref()), "the bytes of `exactly(…)`")
}

/// A delimiter that is known only at run time.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a delimiter",
    note = "write a token, a `u8`, bytes or a string (for a `char`, its `to_string()`); or a closure `|item| …` to end a repetition"
)]
pub trait Delimiter {
    fn bytes(&self) -> &[u8];

    #[inline]
    fn token(&self) -> Token<'_> {
        Token::new(Pattern::Literal(self.bytes()), "the delimiter")
    }
}

impl Delimiter for u8 {
    #[inline]
    fn bytes(&self) -> &[u8] {
        core::slice::from_ref(self)
    }
}

impl<T: Delimiter + ?Sized> Delimiter for &T {
    #[inline]
    fn bytes(&self) -> &[u8] {
        T::bytes(self)
    }
}

macro_rules! delimiters {
    ($($(#[$gate:meta])* [$($generics:tt)*] $type:ty;)*) => {$(
        $(#[$gate])*
        impl<$($generics)*> Delimiter for $type {
            #[inline]
            fn bytes(&self) -> &[u8] {
                self.as_ref()
            }
        }
    )*};
}
delimiters! {
    [] [u8];
    [] str;
    [const N: usize] [u8; N];
    #[cfg(feature = "alloc")] [] alloc::vec::Vec<u8>;
    #[cfg(feature = "alloc")] [] alloc::string::String;
    #[cfg(feature = "alloc")] [] alloc::borrow::Cow<'_, [u8]>;
    #[cfg(feature = "bytes")] [] bytes::Bytes;
    #[cfg(feature = "heapless")] [const N: usize, L: heapless::LenType] heapless::Vec<u8, N, L>;
    #[cfg(feature = "heapless")] [const N: usize, L: heapless::LenType] heapless::String<N, L>;
}
