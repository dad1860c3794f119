//! Ethernet, IPv4 and TCP headers, with their options.

use fastrand::Rng;
use parse_runtime::{Encode, Unit};

use crate::put;

#[derive(Unit, Encode)]
pub struct Headers {
    ethernet: Ethernet,
    ip: Ipv4,
    tcp: Tcp,
}

#[derive(Unit, Encode)]
struct Ethernet {
    destination: [u8; 6],
    source: [u8; 6],
    #[matches(0x0800)]
    kind: u16,
}

#[derive(Unit, Encode)]
struct Ipv4 {
    #[bits(4)]
    #[matches(4)]
    version: u8,
    #[bits(4)]
    words: u8,
    #[bits(6)]
    dscp: u8,
    #[bits(2)]
    ecn: u8,
    len: u16,
    id: u16,
    #[bits(3)]
    flags: u8,
    #[bits(13)]
    offset: u16,
    ttl: u8,
    #[matches(6)]
    protocol: u8,
    checksum: u16,
    source: u32,
    destination: u32,
    #[size((self.words - 5) * 4)]
    options: Vec<u8>,
}

#[derive(Unit, Encode)]
struct Tcp {
    source: u16,
    destination: u16,
    sequence: u32,
    acknowledged: u32,
    #[bits(4)]
    words: u8,
    #[bits(12)]
    flags: u16,
    window: u16,
    checksum: u16,
    urgent: u16,
    #[size((self.words - 5) * 4)]
    options: Vec<u8>,
}

pub fn values(rng: &mut Rng, count: usize) -> Vec<Headers> {
    let packet = |_| {
        let ip_words = if rng.u8(..20) == 0 { 6_u8 } else { 5 };
        let tcp_words = [5_u8, 5, 8, 8, 10][rng.usize(..5)];
        let tcp = 14 + 4 * usize::from(ip_words);
        let mut bytes: Vec<u8> = (0..tcp + 4 * usize::from(tcp_words)).map(|_| rng.u8(..)).collect();
        bytes[12..15].copy_from_slice(&[8, 0, 0x40 | ip_words]);
        bytes[23] = 6;
        bytes[tcp + 12] = tcp_words << 4;
        Headers::parse(&bytes).expect("headers")
    };
    (0..count).map(packet).collect()
}

/// The length in words of a header with these options.
fn words(options: &[u8]) -> Option<u8> {
    u8::try_from(options.len()).ok().filter(|&len| len % 4 == 0 && len <= 40).map(|len| 5 + len / 4)
}

pub fn by_hand(Headers { ethernet, ip, tcp }: &Headers, mut buffer: &mut [u8]) -> Option<usize> {
    let room = buffer.len();
    let is_known = ethernet.kind == 0x0800 && ip.version == 4 && ip.protocol == 6;
    let fits = ip.dscp < 64 && ip.ecn < 4 && ip.flags < 8 && ip.offset < 1 << 13 && tcp.flags < 1 << 12;
    (is_known && fits).then_some(())?;
    let head = &mut buffer.split_off_mut(..34)?;
    put(head, &ethernet.destination)?;
    put(head, &ethernet.source)?;
    put(head, &ethernet.kind.to_be_bytes())?;
    put(head, &[0x40 | words(&ip.options)?, ip.dscp << 2 | ip.ecn])?;
    put(head, &ip.len.to_be_bytes())?;
    put(head, &ip.id.to_be_bytes())?;
    put(head, &(u16::from(ip.flags) << 13 | ip.offset).to_be_bytes())?;
    put(head, &[ip.ttl, ip.protocol])?;
    put(head, &ip.checksum.to_be_bytes())?;
    put(head, &ip.source.to_be_bytes())?;
    put(head, &ip.destination.to_be_bytes())?;
    put(&mut buffer, &ip.options)?;
    let head = &mut buffer.split_off_mut(..20)?;
    put(head, &tcp.source.to_be_bytes())?;
    put(head, &tcp.destination.to_be_bytes())?;
    put(head, &tcp.sequence.to_be_bytes())?;
    put(head, &tcp.acknowledged.to_be_bytes())?;
    put(head, &(u16::from(words(&tcp.options)?) << 12 | tcp.flags).to_be_bytes())?;
    put(head, &tcp.window.to_be_bytes())?;
    put(head, &tcp.checksum.to_be_bytes())?;
    put(head, &tcp.urgent.to_be_bytes())?;
    put(&mut buffer, &tcp.options)?;
    Some(room - buffer.len())
}

/// binrw has no bit fields, so those are packed beforehand, and their ranges are not checked.
#[cfg(feature = "peers")]
pub mod peer {
    use super::words;

    #[binrw::binwrite]
    #[bw(assert(*kind == 0x0800 && *protocol == 6))]
    pub struct Headers {
        addresses: ([u8; 6], [u8; 6]),
        kind: u16,
        #[bw(try_calc = words(ip_options).map(|words| 0x40 | words).ok_or("bad options"))]
        version_and_words: u8,
        service: u8,
        len: u16,
        id: u16,
        fragment: u16,
        ttl: u8,
        protocol: u8,
        ip_checksum: u16,
        hosts: (u32, u32),
        ip_options: Vec<u8>,
        ports: (u16, u16),
        sequence: u32,
        acknowledged: u32,
        #[bw(try_map = |flags| words(tcp_options).map(|words| u16::from(words) << 12 | flags).ok_or("bad options"))]
        flags: u16,
        window: u16,
        tcp_checksum: u16,
        urgent: u16,
        tcp_options: Vec<u8>,
    }

    pub fn copy(super::Headers { ethernet, ip, tcp }: &super::Headers) -> Headers {
        Headers {
            addresses: (ethernet.destination, ethernet.source),
            kind: ethernet.kind,
            service: ip.dscp << 2 | ip.ecn,
            len: ip.len,
            id: ip.id,
            fragment: u16::from(ip.flags) << 13 | ip.offset,
            ttl: ip.ttl,
            protocol: ip.protocol,
            ip_checksum: ip.checksum,
            hosts: (ip.source, ip.destination),
            ip_options: ip.options.clone(),
            ports: (tcp.source, tcp.destination),
            sequence: tcp.sequence,
            acknowledged: tcp.acknowledged,
            flags: tcp.flags,
            window: tcp.window,
            tcp_checksum: tcp.checksum,
            urgent: tcp.urgent,
            tcp_options: tcp.options.clone(),
        }
    }
}
