//! Link headers, as the LINKTYPE registry of tcpdump.org defines them.

use parse_runtime::{Encode, Unit};

/// The kind of link that frames were captured on.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
pub struct LinkType(pub u16);

impl LinkType {
    /// BSD loopback.
    pub const NULL: Self = Self(0);
    /// Ethernet.
    pub const ETHERNET: Self = Self(1);
    /// PPP.
    pub const PPP: Self = Self(9);
    /// The number that most systems have for [`RAW`](Self::RAW), which some programs write into files.
    pub const SYSTEM_RAW: Self = Self(12);
    /// IPv4 or IPv6 with no link header.
    pub const RAW: Self = Self(101);
    /// IEEE 802.11.
    pub const WIFI: Self = Self(105);
    /// OpenBSD loopback.
    pub const LOOP: Self = Self(108);
    /// Linux cooked capture, version 1.
    pub const LINUX_SLL: Self = Self(113);
    /// IEEE 802.11 after a radiotap header.
    pub const RADIOTAP: Self = Self(127);
    /// IPv4 with no link header.
    pub const IPV4: Self = Self(228);
    /// IPv6 with no link header.
    pub const IPV6: Self = Self(229);
    /// The log of the Linux firewall.
    pub const NFLOG: Self = Self(239);
    /// Linux cooked capture, version 2.
    pub const LINUX_SLL2: Self = Self(276);

    /// Whether [`Link`] has a variant for it.
    #[must_use]
    pub const fn is_known(self) -> bool {
        matches!(
            self,
            Self::NULL
                | Self::ETHERNET
                | Self::RAW
                | Self::LOOP
                | Self::LINUX_SLL
                | Self::IPV4
                | Self::IPV6
                | Self::LINUX_SLL2
        )
    }

    /// Whether [`RareLink`](super::RareLink) has a variant for it instead.
    #[must_use]
    pub const fn is_rare(self) -> bool {
        matches!(self, Self::PPP | Self::SYSTEM_RAW | Self::WIFI | Self::RADIOTAP | Self::NFLOG)
    }
}

/// The protocol that follows a link header or a VLAN tag.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct EtherType(pub u16);

impl EtherType {
    /// IPv4.
    pub const IPV4: Self = Self(0x0800);
    /// An Ethernet frame in a tunnel.
    pub const ETHERNET: Self = Self(0x6558);
    /// An IEEE 802.1Q tag.
    pub const VLAN: Self = Self(0x8100);
    /// IPv6.
    pub const IPV6: Self = Self(0x86DD);
    /// A stack of MPLS labels.
    pub const MPLS: Self = Self(0x8847);
    /// The same for multicast.
    pub const MPLS_MULTICAST: Self = Self(0x8848);
    /// A frame of a PPP-over-Ethernet session.
    pub const PPPOE: Self = Self(0x8864);
    /// An IEEE 802.1ad tag, the outer one of two.
    pub const SERVICE_VLAN: Self = Self(0x88A8);

    /// Whether a [`VlanTag`] follows.
    #[must_use]
    #[inline]
    pub const fn is_vlan(self) -> bool {
        matches!(self, Self::VLAN | Self::SERVICE_VLAN)
    }
}

/// The header in front of the network layer.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = LinkType)]
#[non_exhaustive]
pub enum Link {
    /// Ethernet.
    #[case(LinkType::ETHERNET)]
    Ethernet(Ethernet),
    /// Linux cooked capture, version 1.
    #[case(LinkType::LINUX_SLL)]
    LinuxCooked(LinuxCooked),
    /// Linux cooked capture, version 2.
    #[case(LinkType::LINUX_SLL2)]
    LinuxCooked2(LinuxCooked2),
    /// BSD loopback.
    #[case(LinkType::NULL | LinkType::LOOP)]
    Loopback {
        /// The address family. It is written in the capturing host's byte order, and is always small.
        #[convert(|family: u32| family.min(family.swap_bytes()))]
        #[encode(with = |family| *family)]
        family: u32,
    },
    /// No header: the frame is an IP packet.
    #[case(LinkType::RAW | LinkType::IPV4 | LinkType::IPV6)]
    Raw {
        /// The version that the packet starts with.
        #[peek]
        #[convert(|first: u8| first >> 4)]
        #[requires(matches!(self.version, 4 | 6), "the IP version is neither 4 nor 6")]
        version: u8,
    },
}

impl Link {
    /// What follows this header; 0 for a loopback family other than IP.
    #[must_use]
    #[inline]
    pub const fn ether_type(&self) -> EtherType {
        match self {
            Self::Ethernet(header) => header.ether_type,
            Self::LinuxCooked(header) => header.protocol,
            Self::LinuxCooked2(header) => header.protocol,
            Self::Loopback { family: 2 } | Self::Raw { version: 4 } => EtherType::IPV4,
            // `AF_INET6` of Linux, NetBSD and OpenBSD, FreeBSD, and macOS.
            Self::Loopback { family: 10 | 24 | 28 | 30 } | Self::Raw { .. } => EtherType::IPV6,
            Self::Loopback { .. } => EtherType(0),
        }
    }
}

/// An Ethernet II header.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Ethernet {
    /// The receiver's MAC address.
    pub destination: [u8; 6],
    /// The sender's MAC address.
    pub source: [u8; 6],
    /// What follows.
    pub ether_type: EtherType,
}

/// A VLAN tag, without the [`EtherType`] that announces it.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct VlanTag {
    /// The priority code point.
    #[bits(3)]
    pub priority: u8,
    /// Whether the frame may be dropped under congestion.
    #[bits(1)]
    pub drop_eligible: bool,
    /// The VLAN identifier.
    #[bits(12)]
    pub id: u16,
    /// What follows.
    pub ether_type: EtherType,
}

/// The header that Linux gives a capture on several interfaces at once.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct LinuxCooked {
    /// 0 to this host, 1 broadcast, 2 multicast, 3 to another host, 4 sent by this host.
    pub packet_type: u16,
    /// The `ARPHRD_` type of the device.
    pub device_type: u16,
    /// The length of the sender's link address.
    pub address_len: u16,
    /// Its first 8 bytes.
    pub address: [u8; 8],
    /// What follows.
    pub protocol: EtherType,
}

/// The second version of [`LinuxCooked`], which names the interface.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct LinuxCooked2 {
    /// What follows.
    pub protocol: EtherType,
    /// Zero.
    pub reserved: u16,
    /// The index of the interface.
    pub interface: u32,
    /// The `ARPHRD_` type of the device.
    pub device_type: u16,
    /// As [`LinuxCooked::packet_type`].
    pub packet_type: u8,
    /// The length of the sender's link address.
    pub address_len: u8,
    /// Its first 8 bytes.
    pub address: [u8; 8],
}
