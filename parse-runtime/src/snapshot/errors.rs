//! An `Error` for serde and in a snapshot. Its path and message go as the text that they print as, so it reads the
//! same afterwards, whatever facts the message was made from.

use alloc::format;
use alloc::string::{String, ToString};

use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Layout, Reader, Saved, SnapshotError, Writer};
use crate::error::{Fact, Shortfall};
use crate::{Error, ErrorKind, Path};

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
        let message = self.message().to_string();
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
        if !message.is_empty() {
            error = error.saying(&message);
        }
        if fatal {
            error.make_fatal();
        }
        Ok(error)
    }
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
    sizes: Sizes,
}
saved!(Pending { public } since_2 { searched, sizes });

/// The numbers that only `Display` prints, or that a window around the failure may still add.
#[derive(Default, Serialize, Deserialize)]
enum Sizes {
    #[default]
    None,
    Open,
    Known(Shortfall, u64, u32),
}

impl Saved for Sizes {
    fn describe(layout: &mut Layout) {
        layout.word("Sizes");
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        out.plain(self)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        from.plain()
    }
}

impl Saved for Error {
    fn describe(layout: &mut Layout) {
        Pending::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        let sizes = match self.fact() {
            Fact::Size { shortfall, claimed, actual } => Sizes::Known(shortfall, claimed, actual),
            Fact::Open if !self.names_token() => Sizes::Open,
            _ => Sizes::None,
        };
        Pending { public: Public(self.clone()), searched: self.is_searched(), sizes }.save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let Pending { public: Public(error), searched, sizes } = Pending::load(from)?;
        let error = error.knowing(match sizes {
            Sizes::None => Fact::Closed,
            Sizes::Open => Fact::Open,
            Sizes::Known(shortfall, claimed, actual) => Fact::Size { shortfall, claimed, actual },
        });
        Ok(if searched { error.searched() } else { error })
    }
}
