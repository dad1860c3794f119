//! An `Error` for serde and in a snapshot. Its path and message go as the text that they print as, so it reads the
//! same afterwards, whatever facts the message was made from.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Layout, Reader, Saved, SnapshotError, Writer};
use crate::error::Fact;
use crate::{Error, ErrorKind, Path};

/// In a binary format, this and the error's sizes follow its message, which has no control character of its own.
/// Such a format has no room for another field, since errors that were stored without it must still be read.
const SIZES: char = '\0';

#[derive(Serialize, Deserialize)]
#[serde(rename = "Error")]
struct Printed {
    /// By name, as the index of a kind changes when kinds are added.
    kind: String,
    offset: u64,
    path: String,
    message: String,
    fatal: bool,
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kind = format!("{:?}", self.kind());
        let path = self.path().to_string();
        let mut message = self.message().to_string();
        if let Fact::Size { shortfall, claimed, actual } = self.fact()
            && !serializer.is_human_readable()
        {
            let sizes = postcard::to_allocvec(&(shortfall, claimed, actual)).map_err(serde::ser::Error::custom)?;
            message.push(SIZES);
            message.extend(sizes.into_iter().map(char::from));
        }
        Printed { kind, offset: self.offset(), path, message, fatal: self.is_fatal() }.serialize(serializer)
    }
}

impl Serialize for Path {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Error {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Printed { kind, offset, path, message, fatal } = Printed::deserialize(deserializer)?;
        let mut error = Self::new(ErrorKind::deserialize(kind.into_deserializer())?, offset, "");
        *error.path_mut() = Path::printed(path);
        let with_sizes = message.split_once(SIZES).and_then(|(words, rest)| Some((words, sizes(rest)?)));
        let words = with_sizes.map_or(&*message, |(words, _)| words);
        if !words.is_empty() {
            error = error.saying(words);
        }
        if let Some((_, sizes)) = with_sizes {
            error = error.knowing(sizes);
        }
        if fatal {
            error.make_fatal();
        }
        Ok(error)
    }
}

fn sizes(text: &str) -> Option<Fact> {
    let bytes: Vec<u8> = text.chars().map(u8::try_from).collect::<Result<_, _>>().ok()?;
    let (shortfall, claimed, actual) = postcard::from_bytes(&bytes).ok()?;
    Some(Fact::Size { shortfall, claimed, actual })
}

/// What serde keeps of an error. That is all that matters once a `#[catch]` has stored it.
struct Public(Error);

impl Saved for Public {
    fn describe(layout: &mut Layout) {
        layout.word("Error");
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        out.plain(&self.0)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        from.plain().map(Self)
    }
}

/// An error that the machine may still act on.
struct Pending {
    public: Public,
    searched: bool,
    /// A window around the failure may still add its size.
    takes_sizes: bool,
    malformed: bool,
}
saved!(Pending { public } since_2 { searched, takes_sizes, malformed });

impl Saved for Error {
    fn describe(layout: &mut Layout) {
        Pending::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        // A restored error no longer shows that it names a token, which would keep a window from adding its size.
        let takes_sizes = self.fact() == Fact::Open && !self.names_token();
        #[cfg(feature = "std")]
        let malformed = self.malformed;
        #[cfg(not(feature = "std"))]
        let malformed = false;
        Pending { public: Public(self.clone()), searched: self.is_searched(), takes_sizes, malformed }.save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let pending = Pending::load(from)?;
        let Public(mut error) = pending.public;
        if pending.takes_sizes {
            error = error.knowing(Fact::Open);
        } else {
            error.close(Fact::Closed);
        }
        #[cfg(feature = "std")]
        {
            error.malformed = pending.malformed;
        }
        Ok(if pending.searched { error.searched() } else { error })
    }
}
