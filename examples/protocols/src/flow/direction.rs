//! What one end of a TCP connection sends.

use core::ops::ControlFlow;

use parse_runtime::Reassembler;
use parse_runtime::sink::Event;

use super::{End, Segment};
use crate::net::Tcp;

/// About what a waiting fragment takes besides its bytes.
const FRAGMENT_COST: usize = 96;
/// A SYN that is captured after data belongs to it if it lies no further back than a first window.
const LATE_SYN_REACH: u32 = 65_535;

pub(super) struct Direction {
    reassembler: Reassembler,
    /// The sequence number of the first byte.
    start: Option<u32>,
    has_syn: bool,
    /// The sequence number after the last byte.
    fin: Option<u32>,
    ended: bool,
}

impl Direction {
    pub(super) fn new() -> Self {
        let mut reassembler = Reassembler::new();
        reassembler.set_wrapping(true);
        Self { reassembler, start: None, has_syn: false, fin: None, ended: false }
    }

    pub(super) const fn has_ended(&self) -> bool {
        self.ended
    }

    pub(super) const fn has_fin(&self) -> bool {
        self.fin.is_some()
    }

    /// Once it has ended, a FIN only tells that the connection is closing.
    pub(super) fn note_fin(&mut self, tcp: &Tcp<&[u8]>) {
        self.fin = self.fin.or(tcp.flags.fin.then_some(tcp.sequence));
    }

    /// The memory that data behind a hole takes.
    pub(super) fn held(&self) -> usize {
        self.reassembler.held_bytes() + self.reassembler.held_fragments() * FRAGMENT_COST
    }

    /// Whether a SYN with this number is that of this stream, and not of a new one on the same ports.
    pub(super) fn owns_syn(&self, sequence: u32) -> bool {
        let reach = if self.has_syn { 0 } else { LATE_SYN_REACH };
        self.start.is_none_or(|start| start.wrapping_sub(sequence.wrapping_add(1)) <= reach)
    }

    /// Hands on the bytes that `segment` puts in order. A `Break` is the end of the stream, with its cause unless
    /// `deliver` asked for it.
    pub(super) fn take(
        &mut self,
        segment: &Segment<'_>,
        mut deliver: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> ControlFlow<Option<End>> {
        let tcp = segment.tcp;
        let (sequence, mut data) = (tcp.sequence.wrapping_add(tcp.flags.syn.into()), tcp.payload);
        self.has_syn |= tcp.flags.syn;
        if self.start.is_none() && (tcp.flags.syn || !data.is_empty()) {
            self.start = self.reassembler.set_initial_sequence_number(sequence.into()).ok().map(|()| sequence);
        }
        if tcp.flags.fin && !segment.is_cut && self.fin.is_none() {
            self.fin = u32::try_from(data.len()).ok().map(|len| sequence.wrapping_add(len));
        }
        // A FIN before bytes that were delivered is left over from another connection.
        self.fin = self.fin.filter(|&fin| self.start.is_none() || distance(self.next(), fin).is_some());
        if let Some(fin) = self.fin {
            data = &data[..data.len().min(distance(sequence, fin).unwrap_or(0))];
        }
        let mut wanted = ControlFlow::Continue(());
        let written = self.reassembler.write_at(sequence.into(), data, |event| {
            if let (Event::Data { data, .. }, ControlFlow::Continue(())) = (event, wanted) {
                wanted = deliver(data);
            }
        });
        match (wanted, written, self.start.and(self.fin)) {
            (ControlFlow::Break(()), ..) => ControlFlow::Break(None),
            (_, Err(_), _) => ControlFlow::Break(Some(self.gap())),
            (_, _, Some(fin)) if distance(fin, self.next()).is_some() => ControlFlow::Break(Some(End::Fin)),
            _ => ControlFlow::Continue(()),
        }
    }

    /// The end that a hole gives it, if something is known to come after the next byte.
    pub(super) fn hole(&self) -> Option<End> {
        (self.reassembler.held_fragments() > 0 || self.start.and(self.fin).is_some()).then(|| self.gap())
    }

    /// Drops what is held. It takes no segment after this.
    pub(super) fn end(&mut self) {
        self.reassembler.reset();
        self.ended = true;
    }

    fn gap(&self) -> End {
        End::Gap { offset: self.reassembler.position() }
    }

    #[allow(clippy::cast_possible_truncation, reason = "the numbers wrap at 32 bits")]
    fn next(&self) -> u32 {
        self.reassembler.sequence_number() as u32
    }
}

/// How far `to` lies after `from`, unless it lies before.
fn distance(from: u32, to: u32) -> Option<usize> {
    usize::try_from(to.wrapping_sub(from).cast_signed()).ok()
}
