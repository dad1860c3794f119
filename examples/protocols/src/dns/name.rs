//! Domain names, and the pointers that compress them (RFC 1035, section 4.1.4).

use alloc::vec::Vec;
use core::fmt;

use parse_runtime::{Discard, Unit};

/// The longest name, with a length before each label and without the root's zero byte.
const MAX_LEN: usize = 254;

/// A domain name with its pointers followed. It prints with dots between its labels and none at the end, so the
/// root prints as nothing. Comparison is exact: letter case counts.
///
/// A pointer counts from the start of the [`Message`](super::Message) around the name.
#[derive(Unit, Default, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Name {
    /// Each label after its length.
    #[var]
    wire: Vec<u8>,
    #[args(&mut self.wire, u16::MAX)]
    #[until(|part| part.is_last())]
    parts: Discard<Part>,
}

/// Each pointer of a name must lead to an earlier place than the one before it did, which no loop can keep up.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(wire: &mut Vec<u8>, last_target: u16)]
#[switch(tag = u8)]
enum Part {
    #[case(0)]
    Root,
    #[case(len @ 1..=63)]
    Label {
        #[value(len)]
        #[requires(wire.len() + usize::from(self.len) < MAX_LEN, "the name is longer than 255 bytes")]
        #[hook(wire.push(self.len))]
        #[hook(cx.charge(1 + usize::from(self.len)))]
        len: u8,
        #[size(self.len)]
        #[chunked(|piece| wire.extend_from_slice(piece))]
        text: (),
    },
    #[case(high @ 0xC0..)]
    Pointer {
        #[convert(|low: u8| u16::from_be_bytes([high & 0x3F, low]))]
        #[requires(self.target < last_target, "the name's pointers loop, or lead forwards")]
        target: u16,
        #[parse_at(from_origin = self.target)]
        #[args(wire, self.target)]
        #[until(|part| part.is_last())]
        rest: Discard<Part>,
    },
}

impl Part {
    const fn is_last(&self) -> bool {
        !matches!(self, Self::Label { .. })
    }
}

impl Name {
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
