//! The pcap file format: a header, then one record for each packet.

use alloc::borrow::Cow;
use core::time::Duration;

use parse_runtime::{ByteOrder, Encode, Unit};

use super::{MAX_PACKET_LEN, Packet};
use crate::net::LinkType;

/// A file is a stream of these. The context keeps the header, which says how to read the records.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "pcap capture file", mime_type = "application/vnd.tcpdump.pcap", context = Option<Header>)]
pub struct Pcap<'a> {
    /// The header at first, and a record from then on.
    #[switch(*cx.context())]
    #[hook(if let Entry::Header(header) = self.entry { *cx.context() = Some(header); })]
    pub entry: Entry<'a>,
}

/// One part of a file. The selector is the header, once there is one.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = Option<Header>)]
pub enum Entry<'a> {
    /// The file's header.
    #[case(None)]
    Header(Header),
    /// A packet.
    #[case(Some(header))]
    Record(#[args(header)] Record<'a>),
}

impl Entry<'_> {
    /// The packet, if this is a record.
    #[must_use]
    #[inline]
    pub fn packet(&self) -> Option<Packet<'_>> {
        let Self::Record(Record { link_type, time, original_len, data, .. }) = self else { return None };
        Some(Packet { link_type: Some(*link_type), time: Some(*time), original_len: *original_len, data })
    }
}

/// What the first four bytes say.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
#[byte_order(big)]
#[try_convert(|magic: u32| Magic::of(magic).ok_or("not the magic number of a pcap or pcapng file"))]
#[encode(with = |magic| magic.number())]
pub struct Magic {
    /// The order of every number in the header and the records.
    pub byte_order: ByteOrder,
    /// Whether the fraction of a second is in nanoseconds, instead of microseconds.
    pub nanoseconds: bool,
}

impl Magic {
    const fn of(magic: u32) -> Option<Self> {
        let (byte_order, nanoseconds) = match magic {
            0xA1B2_C3D4 => (ByteOrder::Big, false),
            0xA1B2_3C4D => (ByteOrder::Big, true),
            0xD4C3_B2A1 => (ByteOrder::Little, false),
            0x4D3C_B2A1 => (ByteOrder::Little, true),
            _ => return None,
        };
        Some(Self { byte_order, nanoseconds })
    }

    const fn number(self) -> u32 {
        let number: u32 = if self.nanoseconds { 0xA1B2_3C4D } else { 0xA1B2_C3D4 };
        match self.byte_order {
            ByteOrder::Big => number,
            ByteOrder::Little => number.swap_bytes(),
        }
    }

    /// The inverse of `time`.
    fn parts(self, time: Duration) -> Result<[u32; 2], &'static str> {
        let seconds = u32::try_from(time.as_secs()).map_err(|_| "the time is after the year 2106")?;
        Ok([seconds, if self.nanoseconds { time.subsec_nanos() } else { time.subsec_micros() }])
    }

    #[inline]
    fn time(self, seconds: u32, fraction: u32) -> Duration {
        let unit = if self.nanoseconds { Duration::from_nanos } else { Duration::from_micros };
        Duration::from_secs(seconds.into()) + unit(fraction.into())
    }
}

/// The header of a file.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
#[byte_order(self.magic.byte_order)]
pub struct Header {
    /// The byte order and the resolution of time.
    pub magic: Magic,
    /// Always 2.
    #[requires(self.major_version == 2, "only version 2 of pcap is known")]
    pub major_version: u16,
    /// 4 in all but the oldest files.
    pub minor_version: u16,
    /// The most that was to be captured of a packet.
    #[skip(8)]
    pub snap_len: u32,
    /// The link type of all packets. The bits above it, which tell of a frame check sequence, are dropped.
    #[convert(|word: u32| LinkType((word & 0xFFFF) as u16))]
    #[encode(with = |link_type| link_type.0.into())]
    pub link_type: LinkType,
}

/// One packet.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(header: Header)]
#[byte_order(header.magic.byte_order)]
pub struct Record<'a> {
    /// The file's link type.
    #[value(header.link_type)]
    pub link_type: LinkType,
    /// When it was captured, since 1970 UTC.
    #[convert(|[seconds, fraction]: [u32; 2]| header.magic.time(seconds, fraction))]
    #[encode(try_with = |time| header.magic.parts(*time))]
    pub time: Duration,
    /// The length of `data`.
    #[requires(self.captured_len <= MAX_PACKET_LEN, "the packet is longer than 16 MiB")]
    pub captured_len: u32,
    /// Its length on the wire.
    pub original_len: u32,
    /// As much of it as was captured.
    #[size(self.captured_len)]
    pub data: Cow<'a, [u8]>,
}
