//! A `parse-dump` for the frames of a made-up probe: `cargo run -p pages --bin probe -- --parser frame FILE`.
//!
//! The units derive nothing else, and the driver still prints them as text, as JSON and beside their bytes.

use std::process::ExitCode;

use parse_runtime::driver::Driver;
use parse_runtime::{Error, Limits, Unit};

#[derive(Unit)]
#[unit(description = "A frame from the probe", port = 7070)]
#[prefix(b"\xAA")]
#[synchronize]
struct Frame {
    #[bits(1)]
    has_serial: bool,
    #[bits(7)]
    channel: u8,
    #[when(self.has_serial)]
    serial: Option<[u8; 2]>,
    body: Body,
}

#[derive(Unit)]
#[switch(tag = Kind)]
enum Body {
    #[case(Kind(0))]
    Idle,
    #[case(Kind(1))]
    Samples(#[count(prefix = u8)] Vec<Sample>),
    #[case(Kind(2))]
    Note {
        #[catch]
        #[size(prefix = u8)]
        text: Result<String, Error>,
    },
}

#[derive(Unit)]
struct Kind(u8);

#[derive(Unit)]
struct Sample {
    #[convert(|halves: i8| f32::from(halves) / 2.0)]
    celsius: f32,
    place: (u8, u8),
}

/// What the probe's console prints.
#[derive(Unit)]
struct Line(#[until("\n")] String);

fn main() -> ExitCode {
    Driver::new("probe").limits(Limits::new().elements(16)).unit::<Frame>().unit::<Line>().run()
}
