//! The source of a `#[parse_from]`. Text behind a pointer has bytes as a `String` has, but is no `AsRef<[u8]>`.

#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, rc::Rc};

/// A reference to the source.
pub struct Referent<T>(pub T);

pub trait PointsToText {
    fn text(&self) -> &str;
}

impl<T: PointsToText> PointsToText for &T {
    #[inline]
    fn text(&self) -> &str {
        T::text(self)
    }
}

macro_rules! points_to_text {
    ($($(#[$condition:meta])* $pointer:ty),*) => {$(
        #[cfg(feature = "alloc")]
        $(#[$condition])*
        impl PointsToText for $pointer {
            #[inline]
            fn text(&self) -> &str {
                self
            }
        }
    )*};
}
points_to_text!(Cow<'_, str>, Box<str>, Rc<str>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<str>);

impl<'a, T: PointsToText> Referent<&'a T> {
    #[inline]
    pub fn followed(self) -> &'a str {
        self.0.text()
    }
}

/// Has the same method for any other source, which it leaves as it is.
pub trait NoText<T> {
    fn followed(self) -> T;
}

impl<T> NoText<T> for Referent<T> {
    #[inline(always)]
    fn followed(self) -> T {
        self.0
    }
}
