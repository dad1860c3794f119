//! The same headers by hand, with nom, and from etherparse's.

use nom::bytes::complete::take;
use nom::combinator::verify;
use nom::number::complete::{be_u8, be_u16, be_u32};
use nom::{IResult, Parser};

use super::headers::{Ethernet, Headers, Ipv4, Tcp};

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

pub type Etherparsed = (etherparse::Ethernet2Header, etherparse::Ipv4Header, etherparse::TcpHeader);

/// Unlike the others it copies the options.
#[inline]
pub fn with_etherparse(bytes: &[u8]) -> Option<Etherparsed> {
    let (ethernet, bytes) = etherparse::Ethernet2Header::from_slice(bytes).ok()?;
    let (ip, bytes) = etherparse::Ipv4Header::from_slice(bytes).ok()?;
    let (tcp, _) = etherparse::TcpHeader::from_slice(bytes).ok()?;
    (ethernet.ether_type == etherparse::EtherType::IPV4 && ip.protocol == etherparse::IpNumber::TCP)
        .then_some((ethernet, ip, tcp))
}

/// Its headers, written out and read back, for comparing answers.
pub fn from_etherparse((ethernet, ip, tcp): &Etherparsed) -> Headers {
    by_hand(&[&ethernet.to_bytes()[..], &ip.to_bytes(), &tcp.to_bytes()].concat()).expect("valid headers").0
}
