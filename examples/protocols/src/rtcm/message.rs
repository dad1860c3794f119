//! The payloads of frames. Values are the integers that were sent, so a firmware links no floating point for them.

use parse_runtime::Unit;

/// What a frame says, chosen by the number in its first 12 bits.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(bits)]
#[switch(tag = u16, bits = 12)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub enum Message {
    /// Message 1005.
    #[case(1005)]
    Station(Station),
    /// Observations of GPS (1077), GLONASS (1087), Galileo (1097), SBAS (1107), QZSS (1117), BDS (1127) or IRNSS (1137).
    #[case(1077 | 1087 | 1097 | 1107 | 1117 | 1127 | 1137)]
    Msm7(Msm7),
    /// Any other message.
    #[case(_)]
    #[blank]
    Other,
}

/// Where a station's antenna is. The coordinates are earth-centred and earth-fixed, in units of 0.1 mm.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(bits)]
#[non_exhaustive]
#[allow(clippy::struct_excessive_bools, reason = "they are the message's flags")]
pub struct Station {
    /// The station's number.
    #[bits(12)]
    pub id: u16,
    /// The year of the terrestrial reference frame.
    #[bits(6)]
    pub itrf_year: u8,
    /// Whether it serves GPS.
    pub gps: bool,
    /// Whether it serves GLONASS.
    pub glonass: bool,
    /// Whether it serves Galileo.
    pub galileo: bool,
    /// Whether the station is computed, and not a physical one.
    pub is_virtual: bool,
    /// Towards latitude 0 and longitude 0.
    #[bits(38)]
    pub x: i64,
    /// Whether all its observations are measured at the same instant.
    pub single_oscillator: bool,
    /// Towards latitude 0 and longitude 90° east.
    #[skip(1)]
    #[bits(38)]
    pub y: i64,
    /// Whether phases are corrected for quarter cycles: 1 for yes, 2 for no, and 0 if that is not stated.
    #[bits(2)]
    pub quarter_cycle: u8,
    /// Towards the north pole.
    #[bits(38)]
    pub z: i64,
}

/// A multiple signal message of type 7: ranges, phases, rates and signal strengths at full resolution.
///
/// A *cell* is one signal of one satellite. Each list has an element for each of [`satellites`](Self::satellites) or
/// for each of [`cells`](Self::cells), in that order. The most negative value of a signed width means "not measured".
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(bits)]
#[non_exhaustive]
pub struct Msm7 {
    /// The station's number.
    #[bits(12)]
    pub station: u16,
    /// Milliseconds into the week. For GLONASS, 3 bits of the day and 27 of milliseconds into that.
    #[bits(30)]
    pub epoch: u32,
    /// Whether more messages of this epoch follow.
    pub more_follow: bool,
    /// The issue of the station's data.
    #[bits(3)]
    pub issue: u8,
    /// The clock steering indicator.
    #[skip(7)]
    #[bits(2)]
    pub clock_steering: u8,
    /// The external clock indicator.
    #[bits(2)]
    pub external_clock: u8,
    /// Whether the smoothing is free of divergence.
    pub divergence_free: bool,
    /// The code of the smoothing interval, which is 0 for no smoothing.
    #[bits(3)]
    pub smoothing_interval: u8,
    satellite_mask: u64,
    signal_mask: u32,
    // The format allows 64 bits here, as does the type.
    #[bits(self.satellite_mask.count_ones() * self.signal_mask.count_ones())]
    cell_mask: u64,
    /// For each satellite, the whole milliseconds of its range, or 255 if that is not measured.
    #[count(self.satellite_mask.count_ones())]
    #[bits(8)]
    pub whole_ranges: heapless::Vec<u8, 64>,
    /// For each satellite, what its constellation adds. For GLONASS that is the frequency channel plus 7.
    #[count(self.satellite_mask.count_ones())]
    #[bits(4)]
    pub extended_info: heapless::Vec<u8, 64>,
    /// For each satellite, the rest of its range in 2⁻¹⁰ ms.
    #[count(self.satellite_mask.count_ones())]
    #[bits(10)]
    pub rough_ranges: heapless::Vec<u16, 64>,
    /// For each satellite, the rate of its range in m/s.
    #[count(self.satellite_mask.count_ones())]
    #[bits(14)]
    pub rough_rates: heapless::Vec<i16, 64>,
    /// For each cell, what its pseudorange adds to the satellite's range, in 2⁻²⁹ ms.
    #[count(self.cell_mask.count_ones())]
    #[bits(20)]
    pub fine_ranges: heapless::Vec<i32, 64>,
    /// For each cell, what its phase range adds to the satellite's range, in 2⁻³¹ ms.
    #[count(self.cell_mask.count_ones())]
    #[bits(24)]
    pub fine_phases: heapless::Vec<i32, 64>,
    /// For each cell, the code of the time for which its phase has been locked.
    #[count(self.cell_mask.count_ones())]
    #[bits(10)]
    pub lock_times: heapless::Vec<u16, 64>,
    /// For each cell, whether its phase may be off by half a cycle.
    #[count(self.cell_mask.count_ones())]
    pub half_cycles: heapless::Vec<bool, 64>,
    /// For each cell, the ratio of carrier to noise in 2⁻⁴ dB-Hz.
    #[count(self.cell_mask.count_ones())]
    #[bits(10)]
    pub strengths: heapless::Vec<u16, 64>,
    /// For each cell, what its rate adds to the satellite's, in 0.1 mm/s.
    #[count(self.cell_mask.count_ones())]
    #[bits(15)]
    pub fine_rates: heapless::Vec<i16, 64>,
}

impl Msm7 {
    /// The numbers of the satellites within their constellation, from 1 to 64.
    pub fn satellites(&self) -> impl Iterator<Item = u32> {
        set_bits(self.satellite_mask, u64::BITS)
    }

    /// The numbers of the signals, from 1 to 32.
    pub fn signals(&self) -> impl Iterator<Item = u32> {
        set_bits(self.signal_mask.into(), u32::BITS)
    }

    /// The satellite and the signal of each cell.
    pub fn cells(&self) -> impl Iterator<Item = (u32, u32)> {
        let width = self.satellite_mask.count_ones() * self.signal_mask.count_ones();
        let pairs = self.satellites().flat_map(|satellite| self.signals().map(move |signal| (satellite, signal)));
        pairs.zip((0..width).rev()).filter(|(_, bit)| self.cell_mask >> bit & 1 == 1).map(|(pair, _)| pair)
    }
}

/// Counts from 1 at the most significant of `width` bits.
fn set_bits(mask: u64, width: u32) -> impl Iterator<Item = u32> {
    (1..=width).filter(move |number| mask >> (width - number) & 1 == 1)
}
