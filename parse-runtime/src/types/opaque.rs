//! How a computed field is shown when its type is one of the standard containers or pointers.
//!
//! No events show the parts of a computed value, so it is shown through `Debug`, as a type that is no field is.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::ffi::CString;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::fmt::Debug;

use crate::Value;
use crate::engine::user::Probe;

/// A field type that, where it is computed, is shown through `Debug`.
pub trait Opaque {}

impl Opaque for CString {}
impl Opaque for Box<str> {}
impl<T> Opaque for Box<[T]> {}
impl<T: ?Sized> Opaque for Rc<T> {}
#[cfg(target_has_atomic = "ptr")]
impl<T: ?Sized> Opaque for alloc::sync::Arc<T> {}
impl<T> Opaque for VecDeque<T> {}
impl<K, V> Opaque for BTreeMap<K, V> {}
impl<T> Opaque for BTreeSet<T> {}
#[cfg(feature = "std")]
impl<K, V, H> Opaque for std::collections::HashMap<K, V, H> {}
#[cfg(feature = "std")]
impl<T, H> Opaque for std::collections::HashSet<T, H> {}

impl<T: Opaque> Opaque for Option<T> {}
impl<T: Opaque, E> Opaque for Result<T, E> {}
impl<T: Opaque> Opaque for Box<T> {}
impl<T: Opaque> Opaque for Vec<T> {}
impl<T: Opaque, const N: usize> Opaque for [T; N] {}
#[cfg(feature = "heapless")]
impl<T: Opaque, const N: usize, L: heapless::LenType> Opaque for heapless::Vec<T, N, L> {}

impl<'a, T: Opaque + Debug> Probe<'a, T> {
    /// Method lookup tries this before the traits that have the same receiver.
    #[inline]
    #[must_use]
    pub fn show(self: &&&&Self) -> Value<'a> {
        Value::Other(self.0)
    }
}
