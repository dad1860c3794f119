//! Frames of u-blox's binary protocol, UBX.

use parse_runtime::{Encode, Unit};

/// The bytes of a frame that are not its payload.
pub(super) const FRAMING: usize = 8;

/// A frame with a right checksum, and at most `LONGEST` bytes of payload.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
#[prefix(b"\xB5\x62")]
pub struct Frame<const LONGEST: usize> {
    #[var]
    sum: Fletcher,
    /// The group of messages, such as 1 for navigation results.
    #[tap(|raw| self.sum.add(raw))]
    pub class: u8,
    /// The message within its class.
    #[tap(|raw| self.sum.add(raw))]
    pub id: u8,
    #[tap(|raw| self.sum.add(raw))]
    #[requires(usize::from(self.len) <= LONGEST, "the frame is too long")]
    len: u16,
    /// The payload as sent.
    #[size(self.len)]
    #[tap(|raw| self.sum.add(raw))]
    pub payload: heapless::Vec<u8, LONGEST>,
    #[requires(self.checksum == self.sum, "wrong checksum")]
    #[encode(value = Fletcher::of([&[self.class, self.id], &self.len.to_le_bytes(), &self.payload]))]
    checksum: Fletcher,
    /// The payload as values.
    #[parse_from(&self.payload)]
    #[switch((self.class, self.id, self.len))]
    #[encode(skip)]
    pub data: Data,
}

#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Fletcher(u8, u8);

impl Fletcher {
    fn of(parts: [&[u8]; 3]) -> Self {
        let mut sum = Self::default();
        for part in parts {
            sum.add(part);
        }
        sum
    }

    #[inline]
    fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.wrapping_add(byte);
            self.1 = self.1.wrapping_add(self.0);
        }
    }
}

/// What a frame says, chosen by its class, id and length.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = (u8, u8, u16))]
#[non_exhaustive]
pub enum Data {
    /// NAV-PVT, which has 84 bytes from a u-blox 7 and 92 from later receivers.
    #[case((0x01, 0x07, 84..))]
    NavPvt(NavPvt),
    /// ACK-ACK: the receiver took a command.
    #[case((0x05, 0x01, 2))]
    Accepted(Command),
    /// ACK-NAK: it refused one.
    #[case((0x05, 0x00, 2))]
    Refused(Command),
    /// Any other frame, or a poll.
    #[case(_)]
    #[blank]
    Other(#[eod] ()),
}

/// The frame that an acknowledgement answers.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Command {
    /// Its class.
    pub class: u8,
    /// Its id.
    pub id: u8,
}

/// A solution for position, velocity and time.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct NavPvt {
    /// Milliseconds into the GPS week.
    pub time_of_week: u32,
    /// The year, in UTC as are the five fields after it.
    pub year: u16,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 60.
    pub second: u8,
    /// Which of those can be trusted.
    pub valid: Validity,
    /// In nanoseconds.
    pub time_accuracy: u32,
    /// To be added to the time, which is rounded; it may be negative.
    pub nanosecond: i32,
    /// 0 for no fix, 1 dead reckoning, 2 2D, 3 3D, 4 satellites with dead reckoning, 5 time only.
    pub fix_type: u8,
    /// How good the fix is.
    pub flags: FixFlags,
    /// How many satellites are in use.
    #[skip(1)]
    pub satellites: u8,
    /// In 10⁻⁷ degrees east.
    pub longitude: i32,
    /// In 10⁻⁷ degrees north.
    pub latitude: i32,
    /// Millimetres above the ellipsoid.
    pub height: i32,
    /// Millimetres above mean sea level.
    pub altitude: i32,
    /// In millimetres.
    pub horizontal_accuracy: u32,
    /// In millimetres.
    pub vertical_accuracy: u32,
    /// North, east and down, in millimetres a second.
    pub velocity: [i32; 3],
    /// In millimetres a second.
    pub ground_speed: i32,
    /// The heading of motion, in 10⁻⁵ degrees.
    pub heading: i32,
    /// In millimetres a second.
    pub speed_accuracy: u32,
    /// In 10⁻⁵ degrees.
    pub heading_accuracy: u32,
    /// The position's dilution of precision, in hundredths.
    pub dilution: u16,
    /// What follows differs between generations of receiver.
    #[eod]
    rest: (),
}

/// What a receiver knows of the time.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[bitfield(u8)]
pub struct Validity {
    /// The date is valid.
    #[bits(0)]
    pub date: bool,
    /// The time of day is valid.
    #[bits(1)]
    pub time: bool,
    /// No doubt about whole seconds is left.
    #[bits(2)]
    pub fully_resolved: bool,
}

/// The status of a fix.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[bitfield(u8)]
pub struct FixFlags {
    /// It is within the receiver's limits of accuracy.
    #[bits(0)]
    pub ok: bool,
    /// Differential corrections were applied.
    #[bits(1)]
    pub differential: bool,
    /// The carrier-phase solution: 0 for none, 1 float, 2 fixed.
    #[bits(6..=7)]
    pub carrier: u8,
}
