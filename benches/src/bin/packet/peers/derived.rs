//! The same headers for binrw and deku. The fields are in the order of ours, so equal values hash alike.

use binrw::binread;
use deku::DekuRead;

#[binread]
#[derive(DekuRead, Clone, Hash)]
#[br(big)]
pub struct Headers {
    pub ethernet: Ethernet,
    pub ip: Ipv4,
    pub tcp: Tcp,
}

#[binread]
#[derive(DekuRead, Clone, Hash)]
#[deku(endian = "big")]
pub struct Ethernet {
    pub destination: [u8; 6],
    pub source: [u8; 6],
    #[br(assert(kind == 0x0800))]
    #[deku(assert_eq = "0x0800")]
    pub kind: u16,
}

#[binread]
#[derive(DekuRead, Clone, Hash)]
#[deku(endian = "big")]
pub struct Ipv4 {
    #[br(temp, assert(first >> 4 == 4 && first & 15 >= 5))]
    first: u8,
    #[br(calc = first >> 4)]
    #[deku(bits = 4, assert_eq = "4")]
    pub version: u8,
    #[br(calc = first & 15)]
    #[deku(bits = 4, assert = "*words >= 5")]
    pub words: u8,
    #[br(temp)]
    service: u8,
    #[br(calc = service >> 2)]
    #[deku(bits = 6)]
    pub dscp: u8,
    #[br(calc = service & 3)]
    #[deku(bits = 2)]
    pub ecn: u8,
    pub len: u16,
    pub id: u16,
    #[br(temp)]
    fragment: u16,
    #[br(calc = fragment.to_be_bytes()[0] >> 5)]
    #[deku(bits = 3)]
    pub flags: u8,
    #[br(calc = fragment & 0x1FFF)]
    #[deku(bits = 13)]
    pub offset: u16,
    pub ttl: u8,
    #[br(assert(protocol == 6))]
    #[deku(assert_eq = "6")]
    pub protocol: u8,
    pub checksum: u16,
    pub source: u32,
    #[br(pad_after = (words - 5) * 4)]
    #[deku(pad_bytes_after = "(words - 5) * 4")]
    pub destination: u32,
}

#[binread]
#[derive(DekuRead, Clone, Hash)]
#[deku(endian = "big")]
pub struct Tcp {
    pub source: u16,
    pub destination: u16,
    pub sequence: u32,
    pub acknowledged: u32,
    #[br(temp, assert(control >> 12 >= 5))]
    control: u16,
    #[br(calc = control.to_be_bytes()[0] >> 4)]
    #[deku(bits = 4, assert = "*words >= 5")]
    pub words: u8,
    #[br(calc = control & 0xFFF)]
    #[deku(bits = 12)]
    pub flags: u16,
    pub window: u16,
    pub checksum: u16,
    #[br(pad_after = (words - 5) * 4)]
    #[deku(pad_bytes_after = "(words - 5) * 4")]
    pub urgent: u16,
}
