//! The MAVLink 2 frames on a serial line or in a telemetry log.

use std::fmt;

use parse_runtime::driver::{About, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Observing, Options, Parser, Unit};
use protocols::mavlink::{CARRY, Frame, Message, Sensors};
use serde::Serialize;
use serde_json::{Value, json};

use super::skips::Skips;

/// How much of an input is searched for a frame to recognise it by.
const SAMPLE_LEN: usize = 4096;

pub struct Mavlink {
    parser: Parser<Frame, CARRY, (), (), Observing<Skips>>,
    found_any: bool,
}

impl Default for Mavlink {
    fn default() -> Self {
        let parser = Options::new().context(()).observer(Skips::default()).parser_with_carry();
        Self { parser, found_any: false }
    }
}

impl Mavlink {
    fn report(&mut self, frame: &Frame, output: &mut Output) {
        self.parser.observer_mut().print(output);
        let (message, fields) = describe(&frame.message);
        let &Frame { sequence, system, component, signature, .. } = frame;
        output.emit(&Record { sequence, system, component, signed: signature.is_some(), message, fields });
        self.found_any = true;
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "mavlink")]
struct Record {
    sequence: u8,
    system: u8,
    component: u8,
    signed: bool,
    message: &'static str,
    fields: Value,
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MAVLink {}/{} #{} {}", self.system, self.component, self.sequence, self.message)?;
        for (name, value) in self.fields.as_object().into_iter().flatten() {
            write!(f, " {name}={value}")?;
        }
        if self.signed { write!(f, " (signed)") } else { Ok(()) }
    }
}

/// An object with these fields of a value, and then any further entries.
macro_rules! fields {
    ($value:ident: $($field:ident),* $(; $($more:tt)*)?) => {
        json!({ $(stringify!($field): $value.$field,)* $($($more)*)? })
    };
}

/// The name and the fields of a message.
fn describe(message: &Message) -> (&'static str, Value) {
    let sets = |sensors: Sensors| fields!(sensors: present, enabled, healthy);
    match message {
        Message::Heartbeat(it) => ("HEARTBEAT", fields!(it: custom_mode, kind, autopilot, base_mode, state, version)),
        Message::SystemStatus(it) => (
            "SYS_STATUS",
            fields!(it: load, voltage, current, drop_rate, link_errors, errors, remaining;
                "sensors": sets(it.sensors), "more_sensors": sets(it.more_sensors)),
        ),
        Message::Attitude(it) => ("ATTITUDE", fields!(it: time, roll, pitch, yaw, rates)),
        Message::GlobalPosition(it) => (
            "GLOBAL_POSITION_INT",
            fields!(it: time, latitude, longitude, altitude, relative_altitude, velocity, heading),
        ),
        Message::CommandLong(it) => {
            ("COMMAND_LONG", fields!(it: parameters, command, target_system, target_component, confirmation))
        }
        Message::CommandAck(it) => {
            ("COMMAND_ACK", fields!(it: command, result, progress, detail, target_system, target_component))
        }
        Message::StatusText(it) => {
            ("STATUSTEXT", fields!(it: severity, id, part; "text": String::from_utf8_lossy(&it.text)))
        }
        _ => ("OTHER", json!({})),
    }
}

impl Format for Mavlink {
    const ABOUT: About =
        About::new("mavlink", "Common MAVLink 2 messages, among others and noise", &[Metadata::of::<Frame>()]);

    fn recognises(head: &[u8]) -> bool {
        Frame::parse_prefix(&head[..head.len().min(SAMPLE_LEN)]).is_ok()
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while let Some(frame) = self.parser.feed(&mut chunk)? {
            self.report(&frame, output);
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Frame>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        while let Some(frame) = self.parser.finish()? {
            self.report(&frame, output);
        }
        self.parser.observer_mut().print(output);
        if !self.found_any && self.parser.position() > 0 {
            return Err(Failure::new("there is no MAVLink 2 frame of a known message with a right CRC"));
        }
        Ok(())
    }
}
