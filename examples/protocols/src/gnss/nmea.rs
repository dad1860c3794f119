//! NMEA 0183 sentences. Measurements are integers, so a firmware links no floating point for them.

use parse_runtime::{Encode, Error, Unit};

/// A sentence with a right checksum, and at most `LONGEST` bytes between its `$` and its `*`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("$")]
#[suffix(regex("\r?\n", encode = "\r\n"))]
pub struct Sentence<const LONGEST: usize> {
    #[var]
    sum: u8,
    /// The address and the fields, with their commas.
    #[regex("[ -~&&[^$*]]*")]
    #[tap(|raw| self.sum = raw.iter().fold(self.sum, |sum, byte| sum ^ byte))]
    pub text: heapless::String<LONGEST>,
    #[prefix("*")]
    #[size(2)]
    #[radix(16)]
    #[requires(self.checksum == self.sum, "wrong checksum")]
    #[encode(upper, value = self.text.bytes().fold(0, |sum, byte| sum ^ byte))]
    checksum: u8,
    /// The fields as values. A GGA or RMC that breaks its format is still a sentence, with the cause here.
    #[parse_from(self.text.as_bytes())]
    #[catch]
    #[encode(skip)]
    pub data: Result<Data, Error>,
}

impl<const LONGEST: usize> Sentence<LONGEST> {
    /// The text before the first comma, such as `GPGGA`.
    #[must_use]
    pub fn address(&self) -> &str {
        self.text.split(',').next().unwrap_or_default()
    }

    /// The text after each comma.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.text.split(',').skip(1)
    }
}

/// What a sentence says, from any talker. An address that starts with `P` is a maker's own.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[non_exhaustive]
pub enum Data {
    /// A fix and its quality.
    #[prefix(regex("[A-OQ-Z][A-Z0-9]GGA,"))]
    Gga(Gga),
    /// The recommended minimum: position, velocity and time.
    #[prefix(regex("[A-OQ-Z][A-Z0-9]RMC,"))]
    Rmc(Rmc),
    /// Any other sentence.
    #[case(_)]
    #[blank]
    Other(#[eod] ()),
}

/// The fields of a GGA sentence. A receiver leaves empty what it does not know.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Gga {
    /// The time of the fix.
    #[suffix(",")]
    pub time: Option<Time>,
    /// Where the receiver is.
    #[try_convert(|raw: Coordinates| raw.position())]
    pub position: Option<Position>,
    /// 0 for no fix, 1 for a plain one, 2 differential, 4 RTK fixed, 5 RTK float, 6 dead reckoning.
    #[convert(|raw: Option<Count>| raw.map(|raw| raw.0))]
    #[suffix(",")]
    pub quality: Option<u8>,
    /// How many satellites are in use.
    #[convert(|raw: Option<Count>| raw.map(|raw| raw.0))]
    #[suffix(",")]
    pub satellites: Option<u8>,
    /// The horizontal dilution of precision.
    #[suffix(",")]
    pub dilution: Option<Thousandths>,
    /// Metres above mean sea level.
    #[suffix(regex(",M?,"))]
    pub altitude: Option<Thousandths>,
    /// Metres from the ellipsoid up to mean sea level.
    #[suffix(regex(",.*|"))]
    #[suffix(end)]
    pub geoid_separation: Option<Thousandths>,
}

/// The fields of an RMC sentence, up to its date.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Rmc {
    /// The time of the fix.
    #[suffix(",")]
    pub time: Option<Time>,
    /// Whether the receiver vouches for the data.
    #[regex("[AV]?")]
    #[convert(|status: &[u8]| status == b"A")]
    #[suffix(",")]
    pub valid: bool,
    /// Where the receiver is.
    #[try_convert(|raw: Coordinates| raw.position())]
    pub position: Option<Position>,
    /// Knots over the ground.
    #[suffix(",")]
    pub speed: Option<Thousandths>,
    /// Degrees from true north.
    #[suffix(",")]
    pub course: Option<Thousandths>,
    /// The day of the fix.
    #[suffix(regex(",.*|"))]
    #[suffix(end)]
    pub date: Option<Date>,
}

/// A time of day in UTC.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Time {
    /// 0 to 23.
    #[try_convert(|raw: TwoDigits| raw.within(0, 23))]
    pub hour: u8,
    /// 0 to 59.
    #[try_convert(|raw: TwoDigits| raw.within(0, 59))]
    pub minute: u8,
    /// 0 to 60, for a leap second.
    #[try_convert(|raw: TwoDigits| raw.within(0, 60))]
    pub second: u8,
    /// The fraction of the second.
    #[convert(|raw: Option<Fraction>| raw.map_or(0, |raw| raw.0))]
    pub nanosecond: u32,
}

/// A day in UTC.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Date {
    /// 1 to 31.
    #[try_convert(|raw: TwoDigits| raw.within(1, 31))]
    pub day: u8,
    /// 1 to 12.
    #[try_convert(|raw: TwoDigits| raw.within(1, 12))]
    pub month: u8,
    /// 0 to 99: the sentence has no century.
    #[try_convert(|raw: TwoDigits| raw.within(0, 99))]
    pub year: u8,
}

/// A place, in units of 10⁻⁷ degrees as UBX has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Position {
    /// North is positive.
    pub latitude: i32,
    /// East is positive.
    pub longitude: i32,
}

/// A decimal number times 1,000; further digits are dropped.
#[derive(Unit, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[try_convert(|(minus, size): (Option<Minus>, Decimal)| Self::new(minus.is_some(), &size))]
pub struct Thousandths(pub i32);

impl Thousandths {
    fn new(negative: bool, size: &Decimal) -> Result<Self, &'static str> {
        let (whole, billionths) = size.parts();
        let size = (whole <= i32::MAX.cast_unsigned() / 1000).then(|| whole * 1000 + billionths / 1_000_000);
        let size = size.and_then(|size| i32::try_from(size).ok()).ok_or("the number is too large")?;
        Ok(Self(if negative { -size } else { size }))
    }
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("-")]
struct Minus;

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Count(#[radix(10)] u8);

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct TwoDigits(#[matches(b'0'..=b'9')] u8, #[matches(b'0'..=b'9')] u8);

impl TwoDigits {
    fn within(&self, least: u8, most: u8) -> Result<u8, &'static str> {
        let number = (self.0 - b'0') * 10 + (self.1 - b'0');
        if (least..=most).contains(&number) { Ok(number) } else { Err("no such time or date") }
    }
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Decimal {
    Whole(#[radix(10)] u32, Option<Fraction>),
    Part(Fraction),
}

impl Decimal {
    /// Its whole part, and the rest in billionths. A small core has no instructions for one number of 64 bits.
    fn parts(&self) -> (u32, u32) {
        match self {
            Self::Whole(whole, part) => (*whole, part.as_ref().map_or(0, |part| part.0)),
            Self::Part(part) => (0, part.0),
        }
    }
}

/// The digits after a point, in billionths.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(".")]
struct Fraction(
    #[regex("[0-9]*")]
    #[convert(|digits: &[u8]| digits.iter().chain(&[b'0'; 9]).take(9).fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')))]
    u32,
);

/// Four fields, any of which may be empty.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Coordinates {
    #[suffix(",")]
    latitude: Option<Decimal>,
    #[regex("[NS]?")]
    #[convert(|side: &[u8]| side.first().map(|&side| side == b'S'))]
    #[suffix(",")]
    south: Option<bool>,
    #[suffix(",")]
    longitude: Option<Decimal>,
    #[regex("[EW]?")]
    #[convert(|side: &[u8]| side.first().map(|&side| side == b'W'))]
    #[suffix(",")]
    west: Option<bool>,
}

impl Coordinates {
    fn position(self) -> Result<Option<Position>, &'static str> {
        let Self { latitude: Some(latitude), south: Some(south), longitude: Some(longitude), west: Some(west) } = self
        else {
            return Ok(None);
        };
        Ok(Some(Position { latitude: angle(&latitude, south, 90)?, longitude: angle(&longitude, west, 180)? }))
    }
}

/// An angle is written as 100 times its whole degrees, plus its minutes.
fn angle(written: &Decimal, negative: bool, most: u32) -> Result<i32, &'static str> {
    const DEGREE: u32 = 10_000_000;
    const NO_ANGLE: &str = "no such latitude or longitude";
    let (whole, billionths) = written.parts();
    let (degrees, minutes) = (whole / 100, whole % 100);
    if degrees > most || (minutes, billionths) > (60, 0) {
        return Err(NO_ANGLE);
    }
    // A unit is six millionths of a minute, and half of one is added to round.
    let size = degrees * DEGREE + (minutes * 1_000_000 + billionths / 1000 + 3) / 6;
    match i32::try_from(size) {
        Ok(angle) if size <= most * DEGREE => Ok(if negative { -angle } else { angle }),
        _ => Err(NO_ANGLE),
    }
}
