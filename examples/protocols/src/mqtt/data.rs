//! The types of value that packets are made of.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Deref;

use parse_runtime::{Encode, Unit, Varint};

/// A variable byte integer, which is below 2²⁸.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Number(
    #[max_size(4)]
    #[try_convert(|number: Varint| u32::try_from(number.0))]
    #[encode(with = |number| Varint((*number).into()))]
    pub u32,
);

/// A string.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Text(
    #[size(prefix = u16)]
    #[requires(!self.0.contains('\0'), "a string holds no null character")]
    pub String,
);

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// Binary data.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Binary(#[size(prefix = u16)] pub Vec<u8>);

/// The quality of service: how often a message is delivered.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[repr(u8)]
pub enum QoS {
    /// It may be lost.
    #[default]
    AtMostOnce = 0,
    /// It may be repeated.
    AtLeastOnce = 1,
    /// Neither.
    ExactlyOnce = 2,
}

impl QoS {
    pub(super) const fn of_publish(flags: u8) -> Result<Self, &'static str> {
        match flags >> 1 & 3 {
            0 => Ok(Self::AtMostOnce),
            1 => Ok(Self::AtLeastOnce),
            2 => Ok(Self::ExactlyOnce),
            _ => Err("there is no quality of service 3"),
        }
    }
}
