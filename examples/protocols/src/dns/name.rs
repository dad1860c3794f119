//! Domain names, and the pointers that compress them (RFC 1035, section 4.1.4).

use core::fmt;

use parse_runtime::{Discard, Encode, Unit};
use smallvec::SmallVec;

/// The longest name, with a length before each label and without the root's zero byte.
const MAX_LEN: usize = 254;

/// A domain name with its pointers followed. It prints with dots between its labels and none at the end, so the
/// root prints as nothing. Comparison is exact: letter case counts.
///
/// A pointer counts from the start of the [`Message`](super::Message) around the name. A name is written whole, with
/// no pointer.
#[derive(Unit, Encode, Default, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Name {
    #[var]
    wire: Wire,
    #[args(&mut self.wire, u16::MAX)]
    #[encode(bytes = self.wire.iter().copied().chain([0]).collect::<Wire>())]
    labels: Labels,
}

/// Each label after its length. Most names fit without the heap.
type Wire = SmallVec<[u8; 46]>;

/// The labels that stand together, and what ends them.
#[derive(Unit, Default, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(wire: &mut Wire, last_target: u16)]
struct Labels {
    #[count(..)]
    #[tap(|raw| { cx.charge(raw.len()); wire.extend_from_slice(raw) })]
    #[requires(wire.len() <= MAX_LEN, "the name is longer than 255 bytes")]
    here: Discard<Label>,
    #[count(1)]
    #[args(wire, last_target)]
    end: Discard<End>,
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Label {
    #[matches(1..=63)]
    len: u8,
    #[size(self.len)]
    text: (),
}

/// Each pointer of a name must lead to an earlier place than the one before it did, which no loop can keep up.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(wire: &mut Wire, last_target: u16)]
#[switch(tag = u8)]
enum End {
    #[case(0)]
    Root,
    #[case(high @ 0xC0..)]
    Pointer {
        #[convert(|low: u8| u16::from_be_bytes([high & 0x3F, low]))]
        #[requires(self.target < last_target, "the name's pointers loop, or lead forwards")]
        target: u16,
        #[parse_at(from_origin = self.target)]
        #[args(wire, self.target)]
        rest: Labels,
    },
}

impl Name {
    /// The name with these labels, from the leftmost. `None` if one is empty or too long, or all are together.
    pub fn from_labels(labels: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Option<Self> {
        let mut name = Self::default();
        for label in labels {
            name.wire.push(label.as_ref().len().try_into().ok().filter(|len| (1..=63).contains(len))?);
            name.wire.extend_from_slice(label.as_ref());
        }
        (name.wire.len() <= MAX_LEN).then_some(name)
    }

    /// Its labels, from the leftmost.
    pub fn labels(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = self.wire.as_slice();
        core::iter::from_fn(move || {
            let (&len, after) = rest.split_first()?;
            let label;
            (label, rest) = after.split_at_checked(len.into())?;
            Some(label)
        })
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Name({self}.)")
    }
}
