//! What encoding a frame takes beyond its grammar: the chains of headers that hooks read, and the checksums
//! that reading does not verify.

use core::ops::Range;

use parse_runtime::{Encode, Error, Options, Span};

use super::{Extension, Frame, Link, LinkType, Network, Protocol, Transport, VlanTag};

/// Computes the checksums of the IPv4 header and of the TCP segment or UDP datagram in an encoded frame.
///
/// # Errors
///
/// If the frame does not decode.
pub fn set_checksums(link_type: LinkType, frame: &mut [u8]) -> Result<(), Error> {
    let decoded: Frame<Span> = Options::new().args((link_type,)).parse(frame)?;
    let addresses = match &decoded.network {
        Network::Ipv4(ip) => {
            let options = ip.options.range();
            set_checksum(frame, options.start - 20..options.end, 10, 0);
            sum(&ip.source.octets()) + sum(&ip.destination.octets())
        }
        Network::Ipv6(ip) => sum(&ip.source.octets()) + sum(&ip.destination.octets()),
        Network::Other(_) => return Ok(()),
    };
    let (protocol, range, field) = match decoded.network.transport() {
        Some(Transport::Tcp(tcp)) => (Protocol::TCP, tcp.options.range().start - 20..tcp.payload.range().end, 16),
        Some(Transport::Udp(udp)) => (Protocol::UDP, udp.payload.range().start - 8..udp.payload.range().end, 6),
        _ => return Ok(()),
    };
    let pseudo_header = addresses + u64::from(protocol.0) + range.len() as u64;
    let checksum = set_checksum(frame, range, field, pseudo_header);
    // To UDP a zero means that there is no checksum.
    if protocol == Protocol::UDP && checksum == [0; 2] {
        checksum.fill(0xFF);
    }
    Ok(())
}

/// Of 16-bit words, with the carries still to be added (RFC 1071).
fn sum(bytes: &[u8]) -> u64 {
    bytes.iter().zip([8, 0].into_iter().cycle()).map(|(&byte, shift)| u64::from(byte) << shift).sum()
}

/// Sets the field at this offset into the range, and gives it.
fn set_checksum(frame: &mut [u8], range: Range<usize>, field: usize, pseudo_header: u64) -> &mut [u8] {
    let covered = &mut frame[range];
    let field = field..field + 2;
    covered[field.clone()].fill(0);
    let mut total = pseudo_header + sum(covered);
    while total > 0xFFFF {
        total = (total & 0xFFFF) + (total >> 16);
    }
    covered[field.clone()].copy_from_slice(&(!total).to_be_bytes()[6..]);
    &mut covered[field]
}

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
