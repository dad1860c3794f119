//! Our grammar of the headers.
//!
//! Every contender decodes every field, checks the Ethernet type, IP version, protocol and both header lengths,
//! and steps over the options.

use parse_runtime::Unit;

#[derive(Unit, Default, Clone, Hash)]
pub struct Headers {
    pub ethernet: Ethernet,
    pub ip: Ipv4,
    pub tcp: Tcp,
}

#[derive(Unit, Default, Clone, Hash)]
pub struct Ethernet {
    pub destination: [u8; 6],
    pub source: [u8; 6],
    #[matches(0x0800)]
    pub kind: u16,
}

#[derive(Unit, Default, Clone, Hash)]
pub struct Ipv4 {
    #[bits(4)]
    #[matches(4)]
    pub version: u8,
    #[bits(4)]
    pub words: u8,
    #[bits(6)]
    pub dscp: u8,
    #[bits(2)]
    pub ecn: u8,
    pub len: u16,
    pub id: u16,
    #[bits(3)]
    pub flags: u8,
    #[bits(13)]
    pub offset: u16,
    pub ttl: u8,
    #[matches(6)]
    pub protocol: u8,
    pub checksum: u16,
    pub source: u32,
    pub destination: u32,
    #[size((self.words - 5) * 4)]
    pub options: (),
}

#[derive(Unit, Default, Clone, Hash)]
pub struct Tcp {
    pub source: u16,
    pub destination: u16,
    pub sequence: u32,
    pub acknowledged: u32,
    #[bits(4)]
    pub words: u8,
    #[bits(12)]
    pub flags: u16,
    pub window: u16,
    pub checksum: u16,
    pub urgent: u16,
    #[size((self.words - 5) * 4)]
    pub options: (),
}
