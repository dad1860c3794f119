//! What encoding a frame takes beyond its grammar: the chains of headers that hooks read.

use parse_runtime::Encode;

use super::{Extension, Link, Protocol, VlanTag};

/// The bytes of at most `N` in all.
fn joined<'a, T: Encode + 'a, const N: usize>(
    headers: impl IntoIterator<Item = &'a T>,
) -> Result<heapless::Vec<u8, N>, &'static str> {
    let mut bytes = [0; N];
    let mut len = 0;
    for header in headers {
        len += header.encode(&mut bytes[len..]).map_err(|_| "a field of a header does not fit its bits")?;
    }
    Ok(bytes.into_iter().take(len).collect())
}

/// Each tag must be announced by what is before it.
pub(super) fn vlan_tags(link: &Link, tags: &[VlanTag]) -> Result<heapless::Vec<u8, 8>, &'static str> {
    let announced = core::iter::once(link.ether_type()).chain(tags.iter().map(|tag| tag.ether_type));
    if announced.enumerate().any(|(index, next)| next.is_vlan() != (index < tags.len())) {
        return Err("the VLAN tags are not those that the Ethernet types announce");
    }
    joined(tags)
}

/// The same for extension headers, of which only a fragment header keeps all its bytes.
pub(super) fn extensions(first: Protocol, extensions: &[Extension]) -> Result<heapless::Vec<u8, 32>, &'static str> {
    let mut next = Some(first);
    for extension in extensions {
        match extension {
            Extension::Fragment(_) if next == Some(Protocol::FRAGMENT) => {}
            Extension::Fragment(_) => return Err("a fragment header is not announced"),
            Extension::Other { .. } => return Err("the data of an extension header is not kept"),
        }
        next = extension.partial_fragment().is_none().then(|| extension.next_header());
    }
    if next.is_some_and(Protocol::is_extension) {
        return Err("an extension header that is announced is missing");
    }
    joined(extensions.iter().filter_map(|extension| match extension {
        Extension::Fragment(fragment) => Some(fragment),
        Extension::Other { .. } => None,
    }))
}
