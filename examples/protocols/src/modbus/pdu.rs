//! The functions that read and write bits and registers.

use parse_runtime::{Encode, Unit};

/// The bit that an exception adds to the function code.
const EXCEPTION: u8 = 0x80;

/// What a client asks. Whether the server has such addresses, or so many, is for it to answer with an exception.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = u8)]
#[non_exhaustive]
pub enum Request {
    /// Read bits that can also be written.
    #[case(1)]
    ReadCoils(Range),
    /// Read bits that cannot.
    #[case(2)]
    ReadDiscreteInputs(Range),
    /// Read registers that can also be written.
    #[case(3)]
    ReadHoldingRegisters(Range),
    /// Read registers that cannot.
    #[case(4)]
    ReadInputRegisters(Range),
    /// Write one bit.
    #[case(5)]
    WriteCoil(Coil),
    /// Write one register.
    #[case(6)]
    WriteRegister(Register),
    /// Write several bits.
    #[case(15)]
    WriteCoils {
        /// Which ones.
        range: Range,
        /// Eight to a byte, from the lowest bit.
        #[size(prefix = u8)]
        #[requires(self.bits.len() == usize::from(self.range.count.div_ceil(8)), "the two counts disagree")]
        bits: heapless::Vec<u8, 246>,
    },
    /// Write several registers.
    #[case(16)]
    WriteRegisters {
        /// Which ones.
        range: Range,
        /// Their new values.
        #[size(prefix = u8)]
        #[requires(self.values.len() == usize::from(self.range.count), "the two counts disagree")]
        values: heapless::Vec<u16, 123>,
    },
}

impl Request {
    /// Its function code.
    #[must_use]
    pub const fn function(&self) -> u8 {
        match self {
            Self::ReadCoils(_) => 1,
            Self::ReadDiscreteInputs(_) => 2,
            Self::ReadHoldingRegisters(_) => 3,
            Self::ReadInputRegisters(_) => 4,
            Self::WriteCoil(_) => 5,
            Self::WriteRegister(_) => 6,
            Self::WriteCoils { .. } => 15,
            Self::WriteRegisters { .. } => 16,
        }
    }
}

/// What a server answers to the [`Request`] of the same name.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = u8)]
#[non_exhaustive]
pub enum Response {
    /// The bits, eight to a byte from the lowest.
    #[case(1)]
    ReadCoils(#[size(prefix = u8)] heapless::Vec<u8, 250>),
    /// The bits, eight to a byte from the lowest.
    #[case(2)]
    ReadDiscreteInputs(#[size(prefix = u8)] heapless::Vec<u8, 250>),
    /// The values.
    #[case(3)]
    ReadHoldingRegisters(#[size(prefix = u8)] heapless::Vec<u16, 125>),
    /// The values.
    #[case(4)]
    ReadInputRegisters(#[size(prefix = u8)] heapless::Vec<u16, 125>),
    /// The bit as written.
    #[case(5)]
    WriteCoil(Coil),
    /// The register as written.
    #[case(6)]
    WriteRegister(Register),
    /// The bits that were written.
    #[case(15)]
    WriteCoils(Range),
    /// The registers that were written.
    #[case(16)]
    WriteRegisters(Range),
    /// A refusal, of any function.
    #[case(tag @ 0x81..)]
    Exception {
        /// The request's function code, plus 128.
        #[value(tag)]
        tag: u8,
        /// Why: 1 for an unknown function, 2 for a bad address, 3 for a bad value, 4 for a failure, and others.
        #[matches(1..=11)]
        code: u8,
    },
}

impl Response {
    /// The function code of the request that it answers.
    #[must_use]
    pub const fn function(&self) -> u8 {
        match self {
            Self::ReadCoils(_) => 1,
            Self::ReadDiscreteInputs(_) => 2,
            Self::ReadHoldingRegisters(_) => 3,
            Self::ReadInputRegisters(_) => 4,
            Self::WriteCoil(_) => 5,
            Self::WriteRegister(_) => 6,
            Self::WriteCoils(_) => 15,
            Self::WriteRegisters(_) => 16,
            Self::Exception { tag, .. } => *tag & !EXCEPTION,
        }
    }
}

/// Bits or registers at consecutive addresses.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Range {
    /// The first address, counted from 0.
    pub start: u16,
    /// How many there are.
    pub count: u16,
}

/// One bit and its value.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Coil {
    /// Counted from 0.
    pub address: u16,
    /// It is sent as `FF00` or `0000`.
    #[try_convert(|raw: u16| match raw {
        0xFF00 => Ok(true),
        0x0000 => Ok(false),
        _ => Err("a coil is FF00 or 0000"),
    })]
    #[encode(with = |on| if *on { 0xFF00 } else { 0 })]
    pub on: bool,
}

/// One register and its value.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Register {
    /// Counted from 0.
    pub address: u16,
    /// Its 16 bits.
    pub value: u16,
}
