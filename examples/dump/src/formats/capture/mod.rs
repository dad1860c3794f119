//! Packet captures. This module reads the file; [`traffic`] decodes the packets in it.

mod hex;
mod records;
mod streams;
mod traffic;

use parse_runtime::driver::{About, Failure, Format, Hex, Output};
use parse_runtime::{Error, Metadata};
use protocols::capture::{Reader, pcap, pcapng, starts_capture};
use protocols::net::Frame;

use super::applications::dns;
use records::Totals;
pub use records::{BadStream, Origin};
use traffic::Traffic;

#[derive(Default)]
pub struct Capture {
    reader: Reader,
    totals: Totals,
    traffic: Traffic,
}

impl Capture {
    /// A damaged file also gets its totals: those of the packets before the damage.
    fn conclude(&mut self, outcome: Result<(), Error>, output: &mut Output) -> Result<(), Failure> {
        self.traffic.finish(output);
        if self.reader.has_header() {
            output.emit(&self.totals);
        }
        Ok(outcome?)
    }
}

impl Format for Capture {
    const ABOUT: About = About::new(
        "capture",
        "Packet captures, and the protocols in them",
        &[
            Metadata::of::<pcap::Pcap<'_>>(),
            Metadata::of::<pcapng::Block<'_>>(),
            Metadata::of::<Frame<&[u8]>>(),
            dns::METADATA,
        ],
    );

    fn recognises(head: &[u8]) -> bool {
        starts_capture(head)
    }

    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        let outcome = self.reader.feed(chunk, |packet| {
            self.totals.packets += 1;
            self.totals.bytes += packet.data.len() as u64;
            self.traffic.packet(self.totals.packets, &packet, output);
        });
        if outcome.is_ok() { Ok(()) } else { self.conclude(outcome, output) }
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        let outcome = self.reader.finish();
        self.conclude(outcome, output)
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex::file(hex)
    }
}
