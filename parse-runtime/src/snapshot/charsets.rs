//! How the parts of a decoder that have nothing to save take part in a snapshot.

use super::{Layout, Reader, Saved, SnapshotError, Writer};
use crate::engine::{Latin1, Raw};

macro_rules! stateless {
    ($type:ty, $word:literal) => {
        impl Saved for $type {
            fn describe(layout: &mut Layout) {
                layout.word($word);
            }

            fn save(&self, _: &mut Writer) -> Result<(), SnapshotError> {
                Ok(())
            }

            fn load(_: &mut Reader<'_>) -> Result<Self, SnapshotError> {
                Ok(Self::default())
            }
        }
    };
}

stateless!(Raw, "Raw");
stateless!(Latin1, "Latin1");
#[cfg(feature = "encoding_rs")]
stateless!(crate::engine::LiveDecoder, "Decoder");
