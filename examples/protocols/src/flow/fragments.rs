//! Joining the fragments of IPv4 (RFC 791) and IPv6 (RFC 8200) datagrams.

use alloc::vec::Vec;
use core::net::IpAddr;
use core::num::NonZeroUsize;
use core::time::Duration;

use lru::LruCache;
use parse_runtime::sink::Event;
use parse_runtime::{Error, ErrorKind, Options, Reassembler};

use crate::net::{Ipv6Payload, Network, Protocol, Transport};

const MAX_DATAGRAMS: NonZeroUsize = NonZeroUsize::new(1024).unwrap();
const MAX_LEN: usize = 65_535;
const MAX_WAITING_FRAGMENTS: usize = 1024;
/// After this long the identification may belong to another datagram.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Joins IP fragments that come in any order. Where they overlap, the first to arrive wins.
///
/// It holds up to 1,024 datagrams, each for 60 seconds. Beyond that the one that has waited longest is dropped.
#[derive(Debug)]
pub struct Defragmenter {
    partial: LruCache<Key, Partial>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    addresses: (IpAddr, IpAddr),
    identification: u32,
    /// Only IPv4 counts it.
    protocol: Option<Protocol>,
}

struct Partial {
    reassembler: Reassembler,
    joined: Datagram,
    /// Known from the last fragment.
    len: Option<usize>,
    started: Duration,
}

/// The joined payload of an IP datagram.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Datagram {
    first_header: Protocol,
    is_ipv6: bool,
    bytes: Vec<u8>,
}

impl Datagram {
    /// Its protocol and content, after any further IPv6 extension headers.
    ///
    /// # Errors
    ///
    /// If a header is malformed or cut short.
    pub fn decode(&self) -> Result<(Protocol, Transport<&[u8]>), Error> {
        if self.is_ipv6 {
            let payload: Ipv6Payload<&[u8]> = Options::new().args((self.first_header,)).parse_prefix(&self.bytes)?.0;
            return Ok((payload.protocol, payload.transport));
        }
        Ok((self.first_header, Options::new().selector(Some(self.first_header)).parse_prefix(&self.bytes)?.0))
    }
}

impl Default for Defragmenter {
    fn default() -> Self {
        Self { partial: LruCache::new(MAX_DATAGRAMS) }
    }
}

impl Defragmenter {
    /// Takes a packet that was captured at `now`, and returns the datagram that it completes. A packet that is no
    /// fragment, or was not captured whole, is ignored.
    ///
    /// # Errors
    ///
    /// If the datagram would exceed 65,535 bytes, or have more than 1,024 fragments out of order. It is dropped.
    pub fn push(&mut self, now: Duration, packet: &Network<&[u8]>) -> Result<Option<Datagram>, Error> {
        let (Some(addresses), Some(&Transport::Fragment(data)), false) =
            (packet.addresses(), packet.transport(), packet.is_cut())
        else {
            return Ok(None);
        };
        let (identification, header, offset, more) = match packet {
            Network::Ipv4(ip) => (ip.identification.into(), ip.protocol, ip.fragment_offset, ip.more_fragments),
            Network::Ipv6(ip) => match ip.payload.fragment {
                Some(fragment) => (fragment.identification, fragment.next_header, fragment.offset, fragment.more),
                None => return Ok(None),
            },
            Network::Other(_) => return Ok(None),
        };
        let is_ipv6 = addresses.0.is_ipv6();
        let key = Key { addresses, identification, protocol: (!is_ipv6).then_some(header) };
        if self.partial.peek(&key).is_some_and(|partial| now.saturating_sub(partial.started) > TIMEOUT) {
            self.partial.pop(&key);
        }
        let partial = self.partial.get_or_insert_mut(key, || Partial::new(is_ipv6, now));
        let is_complete = partial.add(header, usize::from(offset) * 8, more, data);
        if is_complete == Ok(false) {
            return Ok(None);
        }
        let partial = self.partial.pop(&key);
        is_complete.map(|_| partial.map(|partial| partial.joined))
    }
}

impl Partial {
    fn new(is_ipv6: bool, started: Duration) -> Self {
        let mut reassembler = Reassembler::new();
        reassembler.set_bounds(MAX_LEN, MAX_WAITING_FRAGMENTS);
        let joined = Datagram { first_header: Protocol::default(), is_ipv6, bytes: Vec::new() };
        Self { reassembler, joined, len: None, started }
    }

    /// Whether the datagram is now complete.
    fn add(&mut self, header: Protocol, offset: usize, more: bool, data: &[u8]) -> Result<bool, Error> {
        let Datagram { first_header, bytes, .. } = &mut self.joined;
        let end = offset + data.len();
        if end > MAX_LEN {
            return Err(Error::new(ErrorKind::Length, offset as u64, "the fragment ends beyond 65,535 bytes"));
        }
        if offset == 0 && bytes.is_empty() {
            *first_header = header;
        }
        if !more {
            self.len.get_or_insert(end);
        }
        self.reassembler.write_at(offset as u64, data, |event| {
            if let Event::Data { data, .. } = event {
                bytes.extend_from_slice(data);
            }
        })?;
        let Some(len) = self.len.filter(|&len| len <= bytes.len()) else { return Ok(false) };
        bytes.truncate(len);
        Ok(true)
    }
}
