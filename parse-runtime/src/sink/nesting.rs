//! Counts the calls into sinks that are under way on this thread.
//!
//! A sink that a hook makes, or that lies inside another type, is told nothing of the parse around it. This count
//! bounds those too, where there are threads to keep it in.

#[cfg(feature = "std")]
std::thread_local! {
    static OPEN: core::cell::Cell<u16> = const { core::cell::Cell::new(0) };
}

/// One such call, until it is dropped.
pub(super) struct Level(());

impl Level {
    /// `None` if `most` are under way already.
    #[inline]
    pub(super) fn enter(most: u16) -> Option<Self> {
        #[cfg(feature = "std")]
        let open = OPEN.get();
        #[cfg(not(feature = "std"))]
        let open = 0;
        // A depth of 0 forbids nesting, and not the outermost call.
        if open >= most.max(1) {
            return None;
        }
        #[cfg(feature = "std")]
        OPEN.set(open + 1);
        Some(Self(()))
    }
}

#[cfg(feature = "std")]
impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        OPEN.set(OPEN.get() - 1);
    }
}
