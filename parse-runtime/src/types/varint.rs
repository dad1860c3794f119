//! LEB128.

use core::fmt;

use crate::engine::{Bytes, Facts, Flat, Integer, Pos, Single, Text, Wide};
use crate::{ErrorKind, Value};

/// An unsigned integer in LEB128: seven bits a byte, the lowest first. One that overflows 64 bits is an error.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Varint(pub u64);

field! {
    [] Bytes, Varint: Facts::SOMETHING => crate::engine::Sizes::between(1, 10);
    /// The bytes read so far.
    type State = u8;
    type Shape = Single;
    type Kind = Flat;
    type Holds = holds!();

    #[inline]
    fn blank() -> Self {
        Self(0)
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        Value::Unsigned(self.0.into())
    }
}
parse!(['i,] Bytes, (), Varint: |this, read, input, _, _, ()| loop {
    let byte = input.take(1, Text::new("a varint"))?.first().copied().unwrap_or(0);
    if *read >= 9 && byte > 1 {
        let position = input.position().wrapping_sub(Pos::from(1_u8));
        break Err(input.refuse(ErrorKind::Conversion, position, "the varint overflows 64 bits"));
    }
    this.0 |= u64::from(byte & 0x7F).wrapping_shl(7 * u32::from(*read));
    *read = read.wrapping_add(1);
    if byte < 0x80 {
        break Ok(());
    }
}, directly |input, _, ()| {
    let mut number = 0;
    for index in 0..10 {
        let byte = *input.take(1)?.first().filter(|&&byte| index < 9 || byte <= 1)?;
        number |= u64::from(byte & 0x7F) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    Some(Self(number))
});
unit!([] Varint);

impl From<Varint> for u64 {
    fn from(number: Varint) -> Self {
        number.0
    }
}

impl From<u64> for Varint {
    fn from(number: u64) -> Self {
        Self(number)
    }
}

impl fmt::Display for Varint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Integer for Varint {
    #[inline(always)]
    fn wide(&self) -> Wide {
        self.0.wide()
    }
}

impl crate::engine::Known<Varint> {
    #[doc(hidden)]
    #[must_use]
    pub const fn size(self) -> u64 {
        self.0.0
    }
}
