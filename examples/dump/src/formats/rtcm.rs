//! RTCM 3 frames, and the NMEA sentences and UBX frames between them.

use std::fmt;

use parse_runtime::driver::{About, Cause, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Observing, Options, Parser, Unit};
use protocols::rtcm::{self, Frame, Message};
use serde::Serialize;

use super::gnss::{self, LONGEST, SAMPLE_LEN};
use super::skips::Skips;

const CARRY: usize = rtcm::carry(LONGEST);

type Mixed = rtcm::Mixed<LONGEST>;

pub struct Rtcm {
    parser: Parser<Mixed, CARRY, (), (), Observing<Skips>>,
    found_any: bool,
}

impl Default for Rtcm {
    fn default() -> Self {
        Self { parser: Options::new().context(()).observer(Skips::default()).parser_with_carry(), found_any: false }
    }
}

impl Rtcm {
    fn report(&mut self, message: &Mixed, output: &mut Output) {
        self.parser.observer_mut().print(output);
        match message {
            Mixed::Nmea(sentence) => gnss::print_sentence(sentence, output),
            Mixed::Ubx(frame) => gnss::print_frame(frame, output),
            Mixed::Rtcm(frame) => {
                output.emit(&Record { number: frame.number(), len: frame.payload.len(), details: Details::of(frame) });
            }
            _ => {}
        }
        self.found_any = true;
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "rtcm")]
struct Record {
    number: Option<u16>,
    len: usize,
    #[serde(flatten)]
    details: Option<Details>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details {
    /// In metres.
    Station {
        station: u16,
        position: [f64; 3],
    },
    Observations {
        station: u16,
        epoch: u32,
        satellites: Vec<u32>,
        signals: Vec<u32>,
        cells: usize,
    },
    Malformed {
        malformed: Cause,
    },
}

impl Details {
    #[allow(clippy::cast_precision_loss, reason = "a coordinate has 38 bits")]
    fn of(frame: &Frame) -> Option<Self> {
        match frame.message.as_ref()? {
            Ok(Message::Station(station)) => {
                let position = [station.x, station.y, station.z].map(|coordinate| coordinate as f64 / 1e4);
                Some(Self::Station { station: station.id, position })
            }
            Ok(Message::Msm7(message)) => Some(Self::Observations {
                station: message.station,
                epoch: message.epoch,
                satellites: message.satellites().collect(),
                signals: message.signals().collect(),
                cells: message.cells().count(),
            }),
            Ok(_) => None,
            Err(error) => Some(Self::Malformed { malformed: error.clone().into() }),
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            Some(number) => write!(f, "RTCM {number}, {} bytes", self.len)?,
            None => write!(f, "RTCM with no message")?,
        }
        match &self.details {
            Some(Details::Station { station, position: [x, y, z] }) => {
                write!(f, ": station {station} at ECEF {x:.4}, {y:.4}, {z:.4}")
            }
            Some(Details::Observations { station, satellites, cells, .. }) => {
                write!(f, ": station {station}, {cells} signals from satellites {satellites:?}")
            }
            Some(Details::Malformed { malformed }) => write!(f, " ({malformed})"),
            None => Ok(()),
        }
    }
}

impl Format for Rtcm {
    const ABOUT: About =
        About::new("rtcm", "RTCM 3 frames among NMEA sentences, UBX frames and noise", &[Metadata::of::<Mixed>()]);

    fn recognises(head: &[u8]) -> bool {
        (0..head.len().min(SAMPLE_LEN)).any(|start| Frame::parse_prefix(&head[start..]).is_ok())
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while let Some(message) = self.parser.feed(&mut chunk)? {
            self.report(&message, output);
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Mixed>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        while let Some(message) = self.parser.finish()? {
            self.report(&message, output);
        }
        self.parser.observer_mut().print(output);
        if !self.found_any && self.parser.position() > 0 {
            return Err(Failure::new("there is no RTCM frame, NMEA sentence or UBX frame with a right checksum"));
        }
        Ok(())
    }
}
