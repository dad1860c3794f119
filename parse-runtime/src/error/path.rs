//! The field path of an error, gathered from the inside out while the parse unwinds.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, string::String, string::ToString, vec::Vec};
use core::fmt;
#[cfg(feature = "alloc")]
use core::mem::ManuallyDrop;

use super::Site;
use crate::config::{ERROR_PATHS, UnlessCompact};

/// Chosen so that an `Error` stays under the size at which clippy objects to returning it.
const INLINE: usize = if ERROR_PATHS { 5 } else { 0 };
const NO_INDEX: u32 = u32::MAX;

/// Where in a grammar an error arose. It prints as `Frame.body.Log.line` or `Request.headers[3].name`.
///
/// Without `alloc`, a path of more than five fields keeps the first and the last four, with `..` between.
#[derive(Clone, Eq)]
#[cfg_attr(not(feature = "alloc"), derive(PartialEq))]
pub struct Path {
    /// Innermost first. An entry with no site is an index into a repetition that is itself an element.
    sites: [Option<Site>; INLINE],
    indexes: [u32; INLINE],
    /// Entries pushed, of which those past `INLINE` are in `outer` or lost.
    len: UnlessCompact<u16>,
    #[cfg(feature = "alloc")]
    rare: Option<Box<Rare>>,
}

/// What few paths need, and so takes one word in the others.
#[cfg(feature = "alloc")]
#[derive(Clone, Default, PartialEq, Eq)]
struct Rare {
    outer: ManuallyDrop<Vec<(Option<Site>, u32)>>,
    /// The innermost part as it prints, in a path that serde has read. Unwinding may still add to that.
    printed: ManuallyDrop<String>,
}

/// Out of line, like that of a message.
#[cfg(feature = "alloc")]
impl Drop for Rare {
    #[cold]
    #[inline(never)]
    fn drop(&mut self) {
        *self.outer = Vec::new();
        *self.printed = String::new();
    }
}

impl Path {
    pub(crate) const EMPTY: Self = Self {
        sites: [None; INLINE],
        indexes: [NO_INDEX; INLINE],
        len: UnlessCompact::new(0),
        #[cfg(feature = "alloc")]
        rare: None,
    };

    #[cfg(feature = "serde")]
    pub(crate) fn printed(printed: String) -> Self {
        Self {
            rare: Some(Box::new(Rare { outer: ManuallyDrop::default(), printed: ManuallyDrop::new(printed) })),
            ..Self::EMPTY
        }
    }

    #[cfg_attr(not(feature = "alloc"), allow(clippy::unused_self, clippy::unnecessary_literal_bound))]
    fn innermost(&self) -> &str {
        #[cfg(feature = "alloc")]
        if let Some(rare) = &self.rare {
            return &rare.printed;
        }
        ""
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0 && self.innermost().is_empty()
    }

    fn len(&self) -> usize {
        self.len.get().map_or(0, |&len| len.into())
    }

    pub(crate) fn within(&mut self, site: Site) {
        match self.outermost() {
            Some(unnamed @ None) => *unnamed = Some(site),
            _ => self.push(Some(site), NO_INDEX),
        }
    }

    pub(crate) fn within_element(&mut self, index: u64) {
        self.push(None, u32::try_from(index).unwrap_or(NO_INDEX));
    }

    /// Names the outermost unit, unless one of its fields already does.
    pub(crate) fn root(&mut self, name: Site) {
        let is_named = match self.outermost() {
            Some(site) => site.is_some(),
            None => self.innermost().starts_with(|c| c != '['),
        };
        if !name.is_empty() && !is_named {
            self.within(name);
        }
    }

    fn outermost(&mut self) -> Option<&mut Option<Site>> {
        let len = self.len();
        #[cfg(feature = "alloc")]
        if let Some((site, _)) = self.rare.as_mut().and_then(|rare| rare.outer.last_mut()) {
            return Some(site);
        }
        self.sites.iter_mut().take(len).next_back()
    }

    fn push(&mut self, site: Option<Site>, index: u32) {
        let Some(len) = self.len.get_mut() else { return };
        let at = usize::from(core::mem::replace(len, len.saturating_add(1)));
        #[cfg(feature = "alloc")]
        if at >= self.sites.len() {
            return self.rare.get_or_insert_default().outer.push((site, index));
        }
        // With no heap, the outermost so far takes the last place.
        if let Some((site_slot, index_slot)) = self.sites.iter_mut().zip(&mut self.indexes).take(at + 1).next_back() {
            *site_slot = site;
            *index_slot = index;
        }
    }

    fn outside_in(&self) -> impl Iterator<Item = (Option<Site>, u32)> {
        let entries = self.sites.iter().copied().zip(self.indexes).take(self.len());
        #[cfg(feature = "alloc")]
        let entries = entries.chain(self.rare.iter().flat_map(|rare| rare.outer.iter().copied()));
        entries.rev()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let elided = !cfg!(feature = "alloc") && self.len() > INLINE;
        for (depth, (site, index)) in self.outside_in().enumerate() {
            if elided && depth == 1 {
                f.write_str(".")?;
            }
            match site {
                Some(site) if depth == 0 => f.write_str(site)?,
                // A site starts with its unit's name, which the field that holds the unit stands for.
                Some(site) => site.split('.').skip(1).try_for_each(|name| write!(f, ".{name}"))?,
                None => {}
            }
            if index != NO_INDEX {
                write!(f, "[{index}]")?;
            }
        }
        let is_nested = self.outside_in().next().is_some();
        match self.innermost().trim_start_matches(|c| is_nested && c != '.' && c != '[') {
            "" => Ok(()),
            innermost => super::Printable(innermost).fmt(f),
        }
    }
}

#[cfg(feature = "alloc")]
impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
