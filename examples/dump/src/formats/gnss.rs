//! The messages in a satellite receiver's log.

use std::fmt;

use parse_runtime::driver::{About, ExtendedFormat, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Observing, Options, Parser, Unit};
use protocols::gnss::{self, LooseSentence, nmea, ubx};
use serde::Serialize;

use super::found::{self, Found};
use super::skips::Skips;

pub const LONGEST: usize = 8192;
const CARRY: usize = gnss::carry(LONGEST);

type Message = gnss::Logged<LONGEST>;

/// How much of an input is searched for a message to recognise it by.
pub const SAMPLE_LEN: usize = 4096;

pub struct Gnss {
    parser: Parser<Message, CARRY, (), (), Observing<Skips>>,
    found_any: bool,
}

impl Default for Gnss {
    fn default() -> Self {
        let parser = Options::new().context(()).observer(Skips::default()).parser_with_carry();
        Self { parser, found_any: false }
    }
}

impl Gnss {
    /// Prints what the parser skipped, and then the message that it found, if any.
    fn report(&mut self, message: Option<&Message>, output: &mut Output) {
        self.parser.observer_mut().print(output);
        match message {
            Some(Message::Nmea(sentence)) => print_sentence(sentence, output),
            Some(Message::Ubx(frame)) => print_frame(frame, output),
            None => return,
        }
        self.found_any = true;
    }
}

pub fn print_sentence(sentence: &LooseSentence<LONGEST>, output: &mut Output) {
    found::emit(output, &Record::of_sentence(sentence), (!sentence.is_strict()).then_some(Found::Leniency));
}

pub fn print_frame(frame: &ubx::Frame<LONGEST>, output: &mut Output) {
    output.emit(&Record::of_frame(frame));
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Record<'a> {
    Nmea {
        address: &'a str,
        fields: usize,
        text: &'a str,
        #[serde(flatten)]
        place: Option<Place>,
        #[serde(skip_serializing_if = "Option::is_none")]
        problem: Option<String>,
    },
    Ubx {
        class: u8,
        id: u8,
        len: usize,
        #[serde(flatten)]
        place: Option<Place>,
    },
}

/// In degrees.
#[derive(Serialize)]
struct Place {
    latitude: f64,
    longitude: f64,
}

impl Place {
    fn new(latitude: i32, longitude: i32) -> Self {
        Self { latitude: f64::from(latitude) / 1e7, longitude: f64::from(longitude) / 1e7 }
    }
}

impl<'a> Record<'a> {
    fn of_sentence(sentence: &'a LooseSentence<LONGEST>) -> Self {
        let position = match &sentence.data {
            Ok(nmea::Data::Gga(gga)) if gga.quality != Some(0) => gga.position,
            Ok(nmea::Data::Rmc(rmc)) if rmc.valid => rmc.position,
            _ => None,
        };
        Self::Nmea {
            address: sentence.address(),
            fields: sentence.fields().count(),
            text: &sentence.text,
            place: position.map(|position| Place::new(position.latitude, position.longitude)),
            problem: sentence.data.as_ref().err().map(ToString::to_string),
        }
    }

    fn of_frame(frame: &ubx::Frame<LONGEST>) -> Self {
        let place = match &frame.data {
            ubx::Data::NavPvt(fix) if fix.flags.ok => Some(Place::new(fix.latitude, fix.longitude)),
            _ => None,
        };
        Self::Ubx { class: frame.class, id: frame.id, len: frame.payload.len(), place }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nmea { text, problem: Some(problem), .. } => write!(f, "NMEA {text} ({problem})")?,
            Self::Nmea { text, .. } => write!(f, "NMEA {text}")?,
            Self::Ubx { class, id, len, .. } => write!(f, "UBX class 0x{class:02X}, id 0x{id:02X}, {len} bytes")?,
        }
        let (Self::Nmea { place, .. } | Self::Ubx { place, .. }) = self;
        place.iter().try_for_each(|place| write!(f, " (at {:.7}, {:.7})", place.latitude, place.longitude))
    }
}

fn holds_message(mut bytes: &[u8]) -> bool {
    let mut parser = Parser::<gnss::Message<LONGEST>>::new();
    matches!(parser.feed(&mut bytes), Ok(Some(_))) || matches!(parser.finish(), Ok(Some(_)))
}

/// Other text may hold what looks like a sentence with no checksum, but hardly as a line of its own.
fn has_loose_line(bytes: &[u8]) -> bool {
    let mut lines = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).split_inclusive(|&byte| byte == b'\n');
    lines.any(|line| LooseSentence::<LONGEST>::parse(line).is_ok())
}

impl Format for Gnss {
    const ABOUT: About = About::new(
        "gnss",
        "NMEA sentences and UBX frames of at most 8,192 bytes, among noise",
        &[Metadata::of::<Message>()],
    );

    fn recognises(head: &[u8]) -> bool {
        let sample = &head[..head.len().min(SAMPLE_LEN)];
        holds_message(sample) || has_loose_line(sample)
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while let Some(message) = self.parser.feed(&mut chunk)? {
            self.report(Some(&message), output);
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Message>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        while let Some(message) = self.parser.finish()? {
            self.report(Some(&message), output);
        }
        self.report(None, output);
        if !self.found_any && self.parser.position() > 0 {
            return Err(Failure::new("there is no NMEA sentence or UBX frame with a right checksum"));
        }
        Ok(())
    }
}

impl ExtendedFormat for Gnss {
    const ALIASES: &'static [&'static str] = &["nmea", "ais", "ubx"];
}
