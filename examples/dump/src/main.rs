//! `parse-dump` decodes a file or a pipe, and prints a line for each message in it.

mod formats;
mod gzip;

use std::process::ExitCode;

use parse_runtime::driver::Driver;

fn main() -> ExitCode {
    formats::add_to(Driver::new("parse-dump"))
        .version(env!("CARGO_PKG_VERSION"))
        .wrapper(protocols::gzip::MAGIC, |compressed| Box::new(gzip::Inflating::new(compressed)))
        .run()
}
