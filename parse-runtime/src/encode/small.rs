//! A short list that needs no allocator, and may grow if there is one.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

pub(super) enum Small<T, const N: usize> {
    Inline([T; N], usize),
    #[cfg(feature = "alloc")]
    Grown(Vec<T>),
}

impl<T: Default, const N: usize> Small<T, N> {
    pub(super) fn new() -> Self {
        Self::Inline(core::array::from_fn(|_| T::default()), 0)
    }

    pub(super) fn items(&mut self) -> &mut [T] {
        match self {
            Self::Inline(items, len) => items.get_mut(..*len).unwrap_or_default(),
            #[cfg(feature = "alloc")]
            Self::Grown(items) => items,
        }
    }

    /// Whether the next `push` needs an allocation.
    pub(super) fn is_full(&self) -> bool {
        matches!(self, Self::Inline(_, len) if *len >= N)
    }

    /// False if there is no room.
    pub(super) fn push(&mut self, item: T) -> bool {
        match self {
            Self::Inline(items, len) => {
                if let Some(place) = items.get_mut(*len) {
                    *place = item;
                    *len = len.wrapping_add(1);
                    return true;
                }
                #[cfg(feature = "alloc")]
                {
                    *self = Self::Grown(items.iter_mut().map(core::mem::take).chain([item]).collect());
                }
                cfg!(feature = "alloc")
            }
            #[cfg(feature = "alloc")]
            Self::Grown(items) => {
                items.push(item);
                true
            }
        }
    }

    pub(super) fn retain(&mut self, mut keeps: impl FnMut(&mut T) -> bool) {
        match self {
            Self::Inline(items, len) => {
                let mut kept = 0_usize;
                for index in 0..*len {
                    let Some(mut item) = items.get_mut(index).map(core::mem::take) else { break };
                    if let (true, Some(place)) = (keeps(&mut item), items.get_mut(kept)) {
                        *place = item;
                        kept = kept.wrapping_add(1);
                    }
                }
                *len = kept;
            }
            #[cfg(feature = "alloc")]
            Self::Grown(items) => items.retain_mut(keeps),
        }
    }
}
