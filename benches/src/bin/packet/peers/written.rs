//! The same headers by hand, with nom, and with etherparse.

use etherparse::{EtherType, Ethernet2HeaderSlice, IpNumber, Ipv4HeaderSlice, TcpHeaderSlice};
use nom::bytes::complete::take;
use nom::combinator::verify;
use nom::number::complete::{be_u8, be_u16, be_u32};
use nom::{IResult, Parser};

use crate::headers::{Ethernet, Headers, Ipv4, Tcp};

/// Careful safe Rust: one bounds check for each header.
#[inline]
pub fn by_hand(bytes: &[u8]) -> Option<(Headers, &[u8])> {
    let (link, bytes) = bytes.split_first_chunk::<14>()?;
    let kind = u16::from_be_bytes([link[12], link[13]]);
    let (net, bytes) = bytes.split_first_chunk::<20>()?;
    if kind != 0x0800 || net[0] >> 4 != 4 || net[9] != 6 {
        return None;
    }
    let bytes = bytes.get(usize::from(net[0] & 15).checked_sub(5)? * 4..)?;
    let (segment, bytes) = bytes.split_first_chunk::<20>()?;
    let bytes = bytes.get(usize::from(segment[12] >> 4).checked_sub(5)? * 4..)?;
    let short = |header: &[u8; 20], at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
    let long =
        |header: &[u8; 20], at: usize| u32::from_be_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]]);
    let ethernet = Ethernet { destination: *link.first_chunk()?, source: *link[6..].first_chunk()?, kind };
    let ip = ipv4(
        (net[0], net[1], short(net, 2), short(net, 4), short(net, 6)),
        (net[8], net[9], short(net, 10), long(net, 12), long(net, 16)),
    );
    let ports = (short(segment, 0), short(segment, 2), long(segment, 4), long(segment, 8));
    let tcp = tcp(ports, (short(segment, 12), short(segment, 14), short(segment, 16), short(segment, 18)));
    Some((Headers { ethernet, ip, tcp }, bytes))
}

#[inline]
fn ipv4(
    (first, service, len, id, fragment): (u8, u8, u16, u16, u16),
    (ttl, protocol, checksum, source, destination): (u8, u8, u16, u32, u32),
) -> Ipv4 {
    let (version, words, dscp, ecn) = (first >> 4, first & 15, service >> 2, service & 3);
    let (flags, offset) = (fragment.to_be_bytes()[0] >> 5, fragment & 0x1FFF);
    Ipv4 {
        version,
        words,
        dscp,
        ecn,
        len,
        id,
        flags,
        offset,
        ttl,
        protocol,
        checksum,
        source,
        destination,
        options: (),
    }
}

#[inline]
fn tcp(
    (source, destination, sequence, acknowledged): (u16, u16, u32, u32),
    (control, window, checksum, urgent): (u16, u16, u16, u16),
) -> Tcp {
    let (words, flags) = (control.to_be_bytes()[0] >> 4, control & 0xFFF);
    Tcp { source, destination, sequence, acknowledged, words, flags, window, checksum, urgent, options: () }
}

#[inline]
pub fn with_nom(bytes: &[u8]) -> IResult<&[u8], Headers> {
    let address = || take(6_usize).map_res(<[u8; 6]>::try_from);
    let (bytes, (destination, source, kind)) =
        (address(), address(), verify(be_u16, |&kind| kind == 0x0800)).parse(bytes)?;
    let first = verify(be_u8, |first| first >> 4 == 4 && first & 15 >= 5);
    let routing = (be_u8, verify(be_u8, |&protocol| protocol == 6), be_u16, be_u32, be_u32);
    let (bytes, ip) = ((first, be_u8, be_u16, be_u16, be_u16), routing).map(|(a, b)| ipv4(a, b)).parse(bytes)?;
    let (bytes, _) = take((ip.words - 5) * 4)(bytes)?;
    let control = (verify(be_u16, |control| control >> 12 >= 5), be_u16, be_u16, be_u16);
    let (bytes, tcp) = ((be_u16, be_u16, be_u32, be_u32), control).map(|(a, b)| tcp(a, b)).parse(bytes)?;
    let (bytes, _) = take((tcp.words - 5) * 4)(bytes)?;
    Ok((bytes, Headers { ethernet: Ethernet { destination, source, kind }, ip, tcp }))
}

/// Its slices are its fastest form, since its owned headers copy the options.
#[inline]
pub fn with_etherparse(bytes: &[u8]) -> Option<(Headers, &[u8])> {
    let link = Ethernet2HeaderSlice::from_slice(bytes).ok()?;
    let bytes = &bytes[link.slice().len()..];
    let net = Ipv4HeaderSlice::from_slice(bytes).ok()?;
    if link.ether_type() != EtherType::IPV4 || net.protocol() != IpNumber::TCP {
        return None;
    }
    let bytes = &bytes[net.slice().len()..];
    let segment = TcpHeaderSlice::from_slice(bytes).ok()?;
    // It has an accessor for each flag, and none for the words that hold them.
    let short = |header: &[u8], at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
    let ethernet = Ethernet { destination: link.destination(), source: link.source(), kind: link.ether_type().0 };
    let (source, destination) = (u32::from_be_bytes(net.source()), u32::from_be_bytes(net.destination()));
    let ip = ipv4(
        (net.slice()[0], net.slice()[1], net.total_len(), net.identification(), short(net.slice(), 6)),
        (net.ttl(), net.protocol().0, net.header_checksum(), source, destination),
    );
    let tcp = tcp(
        (segment.source_port(), segment.destination_port(), segment.sequence_number(), segment.acknowledgment_number()),
        (short(segment.slice(), 12), segment.window_size(), segment.checksum(), segment.urgent_pointer()),
    );
    Some((Headers { ethernet, ip, tcp }, &bytes[segment.slice().len()..]))
}
