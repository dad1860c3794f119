//! The requests and responses on a Modbus RTU bus.

use std::fmt;

use parse_runtime::driver::{About, ExtendedFormat, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Observing, Options, Parser, Unit};
use protocols::modbus::{Awaited, CARRY, Coil, Frame, Range, Register, Request, Response, Traffic};
use serde::Serialize;

use super::skips::Skips;

pub struct Modbus {
    parser: Parser<Traffic, CARRY, Awaited, (), Observing<Skips>>,
    found_any: bool,
}

impl Default for Modbus {
    fn default() -> Self {
        let parser = Options::new().context(Awaited::default()).observer(Skips::default()).parser_with_carry();
        Self { parser, found_any: false }
    }
}

impl Modbus {
    fn report(&mut self, traffic: &Traffic, output: &mut Output) {
        self.parser.observer_mut().print(output);
        output.emit(&match traffic {
            Traffic::Request(frame) => Record::Request(Contents::of_request(frame)),
            Traffic::Response(frame) => Record::Response(Contents::of_response(frame)),
            Traffic::Stray(frame) => Record::Response(Contents { stray: true, ..Contents::of_response(frame) }),
        });
        self.found_any = true;
    }
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Record {
    #[serde(rename = "modbus.request")]
    Request(Contents),
    #[serde(rename = "modbus.response")]
    Response(Contents),
}

#[derive(Serialize, Default)]
struct Contents {
    address: u8,
    function: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Vec<u16>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exception: Option<u8>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    stray: bool,
}

impl Contents {
    fn of_request(frame: &Frame<Request>) -> Self {
        let head = Self { address: frame.address, function: frame.pdu.function(), ..Self::default() };
        match &frame.pdu {
            Request::ReadCoils(range)
            | Request::ReadDiscreteInputs(range)
            | Request::ReadHoldingRegisters(range)
            | Request::ReadInputRegisters(range) => head.at(*range),
            &Request::WriteCoil(Coil { address, on }) => head.single(address, on.into()),
            &Request::WriteRegister(Register { address, value }) => head.single(address, value),
            Request::WriteCoils { range, bits } => head.at(*range).with(unpacked(bits).take(range.count.into())),
            Request::WriteRegisters { range, values } => head.at(*range).with(values.iter().copied()),
            _ => head,
        }
    }

    fn of_response(frame: &Frame<Response>) -> Self {
        let head = Self { address: frame.address, function: frame.pdu.function(), ..Self::default() };
        match &frame.pdu {
            Response::ReadCoils(bits) | Response::ReadDiscreteInputs(bits) => head.with(unpacked(bits)),
            Response::ReadHoldingRegisters(values) | Response::ReadInputRegisters(values) => {
                head.with(values.iter().copied())
            }
            &Response::WriteCoil(Coil { address, on }) => head.single(address, on.into()),
            &Response::WriteRegister(Register { address, value }) => head.single(address, value),
            Response::WriteCoils(range) | Response::WriteRegisters(range) => head.at(*range),
            Response::Exception { code, .. } => Self { exception: Some(*code), ..head },
            _ => head,
        }
    }

    fn at(self, range: Range) -> Self {
        Self { start: Some(range.start), count: Some(range.count), ..self }
    }

    fn with(self, values: impl IntoIterator<Item = u16>) -> Self {
        Self { values: Some(values.into_iter().collect()), ..self }
    }

    fn single(self, start: u16, value: u16) -> Self {
        self.at(Range { start, count: 1 }).with([value])
    }
}

fn unpacked(bits: &[u8]) -> impl Iterator<Item = u16> {
    bits.iter().flat_map(|byte| (0..8).map(move |place| u16::from(byte >> place & 1)))
}

fn function_name(function: u8) -> Option<&'static str> {
    Some(match function {
        1 => "read coils",
        2 => "read discrete inputs",
        3 => "read holding registers",
        4 => "read input registers",
        5 => "write coil",
        6 => "write register",
        15 => "write coils",
        16 => "write registers",
        _ => return None,
    })
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (direction, contents) = match self {
            Self::Request(contents) => ("to", contents),
            Self::Response(contents) => ("from", contents),
        };
        write!(f, "Modbus {direction} {}: ", contents.address)?;
        match function_name(contents.function) {
            Some(name) => f.write_str(name)?,
            None => write!(f, "function {}", contents.function)?,
        }
        if let Some((start, count)) = contents.start.zip(contents.count) {
            write!(f, ", {count} at {start}")?;
        }
        if let Some(values) = &contents.values {
            write!(f, " = {values:?}")?;
        }
        if let Some(code) = contents.exception {
            write!(f, ", exception {code}")?;
        }
        if contents.stray { write!(f, " (no request seen)") } else { Ok(()) }
    }
}

/// What follows the frame at the start of `bytes`, for each way of reading one there.
fn after_frame(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let after_request = Frame::<Request>::parse_prefix(bytes).map(|(_, rest)| rest);
    let after_response = Frame::<Response>::parse_prefix(bytes).map(|(_, rest)| rest);
    after_request.into_iter().chain(after_response)
}

impl Format for Modbus {
    const ABOUT: About =
        About::new("modbus", "Modbus RTU requests and responses, among noise", &[Metadata::of::<Traffic>()]);

    /// A frame has no magic number, and one CRC of 16 bits is too little to go by.
    fn recognises(head: &[u8]) -> bool {
        after_frame(head).flat_map(after_frame).next().is_some()
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while let Some(traffic) = self.parser.feed(&mut chunk)? {
            self.report(&traffic, output);
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Traffic>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        while let Some(traffic) = self.parser.finish()? {
            self.report(&traffic, output);
        }
        self.parser.observer_mut().print(output);
        if !self.found_any && self.parser.position() > 0 {
            return Err(Failure::new("there is no Modbus RTU frame of a known function with a right CRC"));
        }
        Ok(())
    }
}

impl ExtendedFormat for Modbus {
    const ALIASES: &'static [&'static str] = &["modbus-rtu"];
}
