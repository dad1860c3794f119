//! Numbered segments that come in any order, and carry a Base64 stream of readings.

use parse_runtime::sink::{FixedSink, UnitReceiver};
use parse_runtime::{Base64, Discard, Parser, Unit};

use crate::{Reply, Task};

/// Holds up to 64 bytes in 4 fragments while it waits for those before them.
type Pipe = FixedSink<UnitReceiver<Readings, Totals>, Base64, 64, 4, Totals>;

#[derive(Default)]
struct Totals {
    count: u32,
    sum: u32,
    segment_ended: bool,
}

impl Totals {
    fn add(&mut self, reading: u16) {
        (self.count, self.sum) = (self.count.wrapping_add(1), self.sum.wrapping_add(reading.into()));
    }
}

#[derive(Unit)]
#[unit(context = Totals)]
struct Readings(#[foreach(|reading| cx.context().add(*reading))] Discard<u16>);

#[derive(Unit)]
#[unit(context = Totals)]
struct Link {
    #[var]
    pipe: Pipe,
    #[args(&mut self.pipe)]
    _segments: Discard<Segment>,
}

#[derive(Unit)]
#[unit(context = Totals)]
#[params(pipe: &mut Pipe)]
#[on_done(cx.context().segment_ended = true)]
struct Segment {
    sequence: u16,
    #[size(prefix = u8)]
    #[sink(pipe, seq = self.sequence)]
    _data: (),
}

/// Answers each segment with the count and sum of the readings so far.
pub struct Collector(Parser<Link, 2>);

impl Task for Collector {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        if self.0.feed_in_place(&mut &[byte][..]).is_err() {
            reply.send(b"error\n");
        }
        self.0.with_context(|totals| {
            if core::mem::take(&mut totals.segment_ended) {
                reply.send_hex(totals.count);
                reply.send(b" ");
                reply.send_hex(totals.sum);
                reply.send(b"\n");
            }
        });
    }
}
