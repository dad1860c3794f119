//! The pcapng file format: blocks, in sections that each have their own byte order and interfaces.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::time::Duration;

use parse_runtime::{ByteOrder, Discard, Unit};

use super::{MAX_PACKET_LEN, Packet};
use crate::net::LinkType;

/// The type of the block that starts a section. It reads the same in both byte orders.
pub(super) const SECTION_HEADER: u32 = 0x0A0D_0D0A;

/// The most interfaces in one section, which bounds the memory of a [`Section`].
pub const MAX_INTERFACES: usize = 1 << 16;

/// What the blocks so far say about those that follow.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Section {
    /// `None` before the first section header.
    byte_order: Option<ByteOrder>,
    interfaces: Vec<Interface>,
}

impl Section {
    fn interface(&self, id: u32) -> Option<Interface> {
        self.interfaces.get(usize::try_from(id).ok()?).copied()
    }

    /// A simple packet does not say how much of it was captured.
    fn captured_len(&self, original_len: u32) -> u32 {
        match self.interfaces.first() {
            Some(interface) if interface.snap_len != 0 => original_len.min(interface.snap_len),
            _ => original_len,
        }
    }

    fn learn(&mut self, byte_order: ByteOrder, body: &Body<'_>) -> Result<(), &'static str> {
        match body {
            Body::SectionHeader(_) => *self = Self { byte_order: Some(byte_order), interfaces: Vec::new() },
            Body::Interface(_) if self.interfaces.len() == MAX_INTERFACES => {
                return Err("the section has more than 65,536 interfaces");
            }
            Body::Interface(interface) => self.interfaces.push(*interface),
            _ => {}
        }
        Ok(())
    }
}

/// A file is a stream of these.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "pcapng capture file", mime_type = "application/x-pcapng", context = Section)]
#[byte_order(self.byte_order)]
pub struct Block<'a> {
    /// The block type.
    #[byte_order(cx.context().byte_order.unwrap_or_default())]
    #[requires(self.kind == SECTION_HEADER || cx.context().byte_order.is_some(), "not the magic number of a pcap or pcapng file")]
    pub kind: u32,
    /// That of the section. A section header tells it only after its length, which is already in that order.
    #[when(self.kind == SECTION_HEADER, otherwise = cx.context().byte_order.unwrap_or_default())]
    #[peek]
    #[try_convert(|[_len, magic]: [[u8; 4]; 2]| byte_order_of(magic))]
    pub byte_order: ByteOrder,
    /// The length of the whole block.
    #[requires(self.len >= 12 && self.len.is_multiple_of(4), "a block's length is a multiple of 4, and at least 12")]
    pub len: u32,
    /// What it holds.
    #[size(self.len - 12)]
    #[switch(self.kind)]
    pub body: Body<'a>,
    #[requires(self.repeated_len == self.len, "the length at the end of the block is not that at its start")]
    #[hook(cx.context().learn(self.byte_order, &self.body)?)]
    repeated_len: u32,
}

const fn byte_order_of(magic: [u8; 4]) -> Result<ByteOrder, &'static str> {
    match u32::from_be_bytes(magic) {
        0x1A2B_3C4D => Ok(ByteOrder::Big),
        0x4D3C_2B1A => Ok(ByteOrder::Little),
        _ => Err("not the byte-order magic of a section header"),
    }
}

/// What a block holds, by its type.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(context = Section)]
#[switch(selector = u32)]
#[non_exhaustive]
pub enum Body<'a> {
    /// The start of a section.
    #[case(SECTION_HEADER)]
    SectionHeader(SectionHeader),
    /// The section's next interface.
    #[case(1)]
    Interface(Interface),
    /// A packet of the first interface, with no time.
    #[case(3)]
    SimplePacket(SimplePacket<'a>),
    /// A packet.
    #[case(6)]
    EnhancedPacket(EnhancedPacket<'a>),
    /// Any other block, which is skipped in constant memory.
    #[case(_)]
    Other(#[eod] ()),
}

impl Body<'_> {
    /// The packet, if this is one.
    #[must_use]
    #[inline]
    pub fn packet(&self) -> Option<Packet<'_>> {
        let (interface, ticks, original_len, data) = match self {
            Self::SimplePacket(block) => (block.interface, None, block.original_len, &block.data),
            Self::EnhancedPacket(block) => (block.interface, Some(block.ticks), block.original_len, &block.data),
            _ => return None,
        };
        let time = interface.zip(ticks).and_then(|(interface, ticks)| interface.time(ticks));
        Some(Packet { link_type: interface.map(|interface| interface.link_type), time, original_len, data })
    }
}

/// The body of a section header block.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(0x1A2B_3C4D_u32)]
pub struct SectionHeader {
    /// Always 1.
    #[requires(self.major_version == 1, "only version 1 of pcapng is known")]
    pub major_version: u16,
    /// Usually 0.
    pub minor_version: u16,
    /// The length of the section after this block, or -1 if that is not known.
    pub section_len: i64,
    #[eod]
    options: (),
}

/// The body of an interface description block.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
pub struct Interface {
    /// The link type of its packets.
    pub link_type: LinkType,
    /// The most that was to be captured of a packet, or 0 for no limit.
    #[skip(2)]
    pub snap_len: u32,
    /// A tick is 10⁻ⁿ seconds or, with the top bit set, 2⁻ⁿ.
    #[var(6)]
    pub resolution: u8,
    /// Seconds to add to the time of each packet.
    #[var]
    pub time_offset: i64,
    #[until(|option| option.code == 0)]
    #[eod]
    #[foreach(|option| match option.value {
        OptionValue::Resolution(resolution) => self.resolution = resolution,
        OptionValue::TimeOffset(seconds) => self.time_offset = seconds,
        OptionValue::Other(()) => {}
    })]
    options: Discard<InterfaceOption>,
    #[eod]
    after_options: (),
}

impl Interface {
    /// The time since 1970 of a packet with so many ticks, unless it is earlier or out of range.
    #[must_use]
    pub fn time(&self, ticks: u64) -> Option<Duration> {
        let base: u64 = if self.resolution & 0x80 == 0 { 10 } else { 2 };
        let per_second = base.checked_pow((self.resolution & 0x7F).into())?;
        let nanoseconds = u128::from(ticks % per_second) * 1_000_000_000 / u128::from(per_second);
        Some(Duration::new((ticks / per_second).checked_add_signed(self.time_offset)?, nanoseconds.try_into().ok()?))
    }
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct InterfaceOption {
    code: u16,
    len: u16,
    #[size(self.len)]
    #[switch((self.code, self.len))]
    value: OptionValue,
    #[align_to(4)]
    padding: (),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = (u16, u16))]
enum OptionValue {
    #[case((9, 1))]
    Resolution(u8),
    #[case((14, 8))]
    TimeOffset(i64),
    #[case(_)]
    Other(#[eod] ()),
}

/// The body of an enhanced packet block.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(context = Section)]
pub struct EnhancedPacket<'a> {
    /// The index of its interface in the section.
    pub interface_id: u32,
    /// When it was captured, in the interface's ticks.
    #[convert(|[high, low]: [u32; 2]| u64::from(high) << 32 | u64::from(low))]
    pub ticks: u64,
    /// The length of `data`.
    #[requires(self.captured_len <= MAX_PACKET_LEN, "the packet is longer than 16 MiB")]
    pub captured_len: u32,
    /// Its length on the wire.
    pub original_len: u32,
    /// Its interface, if the section has described it.
    #[value(cx.context().interface(self.interface_id))]
    pub interface: Option<Interface>,
    /// As much of it as was captured.
    #[size(self.captured_len)]
    pub data: Cow<'a, [u8]>,
    #[eod]
    padding_and_options: (),
}

/// The body of a simple packet block.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(context = Section)]
pub struct SimplePacket<'a> {
    /// Its length on the wire.
    pub original_len: u32,
    /// The length of `data`.
    #[value(cx.context().captured_len(self.original_len))]
    #[requires(self.captured_len <= MAX_PACKET_LEN, "the packet is longer than 16 MiB")]
    pub captured_len: u32,
    /// The section's first interface, if it has one.
    #[value(cx.context().interface(0))]
    pub interface: Option<Interface>,
    /// As much of it as was captured.
    #[size(self.captured_len)]
    pub data: Cow<'a, [u8]>,
    #[eod]
    padding: (),
}
