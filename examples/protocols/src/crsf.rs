//! CRSF, between a radio receiver and a flight controller, as Crossfire and ExpressLRS speak it. It needs no allocator.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::crsf::{self, Frame, Payload};
//!
//! let mut parser = Parser::<Frame, { crsf::CARRY }>::new();
//! let mut line = &b"\xC8\xC8\x07\x21ACRO\0\x80"[..];
//! let Some(Frame { payload: Payload::FlightMode(mode), .. }) = parser.feed(&mut line)? else { panic!("no mode") };
//! assert_eq!(mode, "ACRO");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

use parse_runtime::{Encode, Unit, checksum};

/// The longest frame, and so a carry in which a [`Parser`](parse_runtime::Parser) can go back over any false start.
pub const CARRY: usize = 64;

const LONGEST_PAYLOAD: usize = 60;

/// The next frame whose CRC is right. After a false start the search goes on at that start's second byte.
///
/// The CRC has only 8 bits, so about one false start in 256 that has a possible length passes for a frame.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "CRSF from a Crossfire or ExpressLRS radio")]
#[synchronize]
pub struct Frame {
    /// That of the flight controller (`C8`), the handset (`EA`), the receiver (`EC`) or the transmitter (`EE`).
    #[matches(0xC8 | 0xEA | 0xEC | 0xEE)]
    pub address: u8,
    #[matches(2..=62)]
    len: u8,
    /// What it says. Fields that a newer sender has added at the end are skipped.
    #[size(self.len - 1, padded)]
    pub payload: Payload,
    #[checksum(checksum::CRC_8_DVB_S2, from = payload)]
    crc: u8,
}

impl Frame {
    /// A frame to encode. The encoder works out its length and CRC.
    #[must_use]
    pub const fn new(address: u8, payload: Payload) -> Self {
        Self { address, len: 0, payload, crc: 0 }
    }
}

/// What a frame says, by its type.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = u8)]
#[non_exhaustive]
pub enum Payload {
    /// Where the vehicle is.
    #[case(0x02)]
    Gps(Gps),
    /// The state of its battery.
    #[case(0x08)]
    Battery(Battery),
    /// How well the radio link works.
    #[case(0x14)]
    LinkStatistics(LinkStatistics),
    /// The sticks and switches. 172 is a pulse of 988 µs, 992 the centre, and 1811 a pulse of 2012 µs.
    #[case(0x16)]
    #[bit_order(lsb0)]
    Channels(#[bits(11)] [u16; 16]),
    /// How the vehicle lies in the air, in 10⁻⁴ radians.
    #[case(0x1E)]
    Attitude {
        /// Nose up or down.
        pitch: i16,
        /// Around the long axis.
        roll: i16,
        /// Around the vertical.
        yaw: i16,
    },
    /// The name of the flight mode.
    #[case(0x21)]
    FlightMode(#[until(0)] heapless::String<LONGEST_PAYLOAD>),
    /// A frame of any other type.
    #[case(kind)]
    Other {
        /// Its type.
        #[value(kind)]
        kind: u8,
        /// Its payload as sent.
        #[eod]
        data: heapless::Vec<u8, LONGEST_PAYLOAD>,
    },
}

/// A fix of the vehicle's satellite receiver.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Gps {
    /// In 10⁻⁷ degrees north.
    pub latitude: i32,
    /// In 10⁻⁷ degrees east.
    pub longitude: i32,
    /// In tenths of a kilometre an hour, as flight controllers send it.
    pub ground_speed: u16,
    /// In hundredths of a degree.
    pub heading: u16,
    /// In metres, plus 1,000.
    pub altitude: u16,
    /// How many satellites are in use.
    pub satellites: u8,
}

/// A reading of the battery, in the units that flight controllers send.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Battery {
    /// In tenths of a volt.
    pub voltage: u16,
    /// In tenths of an ampere.
    pub current: u16,
    /// In milliampere-hours.
    #[bytes(3)]
    pub used: u32,
    /// In percent.
    pub remaining: u8,
}

/// The uplink runs from the handset to the vehicle, and the downlink back.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct LinkStatistics {
    /// The signal at each of the receiver's antennas, in decibels below a milliwatt.
    pub uplink_rssi: [u8; 2],
    /// The packets that arrive, in percent.
    pub uplink_quality: u8,
    /// In decibels.
    pub uplink_snr: i8,
    /// The antenna in use.
    pub antenna: u8,
    /// The packet rate, in the maker's own numbers.
    pub mode: u8,
    /// The transmitter's power, as an index into the protocol's table.
    pub power: u8,
    /// In decibels below a milliwatt.
    pub downlink_rssi: u8,
    /// In percent.
    pub downlink_quality: u8,
    /// In decibels.
    pub downlink_snr: i8,
}
