//! The reassembler against a plain array with a cell for each sequence number.

use parse_runtime::Reassembler;
use parse_runtime::sink::{Event, Fixed, Heap};

use crate::samples::Random;

const SPACE: usize = 200;
/// So many numbers before the initial one may be written too, where numbers wrap.
const EARLY: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Empty,
    Byte(u8),
    /// Declared missing, and whether that has been reported.
    Missing(bool),
}

/// An event for one position.
#[derive(Debug, PartialEq)]
enum Seen {
    Data(usize, u8),
    Missing(usize),
    Skipped(usize),
    Overlap(usize, u8, u8),
    Undelivered(usize, u8),
}

#[derive(Clone)]
struct Model {
    cells: Vec<Cell>,
    next: usize,
    floor: usize,
    auto_trim: bool,
}

impl Model {
    fn write(&mut self, at: usize, new: &[Cell], seen: &mut Vec<Seen>) {
        for (position, &new) in (at..).zip(new).filter(|(position, _)| *position >= self.floor) {
            match (self.cells[position], new) {
                (Cell::Empty, _) if position >= self.next => self.cells[position] = new,
                (Cell::Byte(old), Cell::Byte(new)) => seen.push(Seen::Overlap(position, old, new)),
                _ => {}
            }
        }
    }

    fn abandon(&mut self, to: usize, seen: &mut Vec<Seen>) {
        for position in self.next..to {
            if let Cell::Byte(byte) = self.cells[position] {
                seen.push(Seen::Undelivered(position, byte));
            }
        }
        self.next = self.next.max(to);
    }

    fn deliver(&mut self, seen: &mut Vec<Seen>) {
        while let Cell::Byte(byte) = self.cells[self.next] {
            seen.push(Seen::Data(self.next, byte));
            self.next += 1;
        }
        if self.cells[self.next] == Cell::Missing(false) {
            self.cells[self.next] = Cell::Missing(true);
            seen.push(Seen::Missing(self.next));
        }
        if self.auto_trim {
            self.floor = self.next;
        }
    }

    fn held(&self) -> usize {
        self.cells[self.floor..].iter().filter(|cell| matches!(cell, Cell::Byte(_))).count()
    }
}

fn spread(event: Event<'_>, position: impl Fn(u64) -> usize) -> Vec<Seen> {
    match event {
        Event::Data { seq, data } => (position(seq)..).zip(data).map(|(at, &byte)| Seen::Data(at, byte)).collect(),
        Event::Undelivered { seq, data } => {
            (position(seq)..).zip(data).map(|(at, &byte)| Seen::Undelivered(at, byte)).collect()
        }
        Event::Overlap { seq, old, new } => {
            (position(seq)..).zip(old.iter().zip(new)).map(|(at, (&old, &new))| Seen::Overlap(at, old, new)).collect()
        }
        Event::Gap { seq, len: 1 } => vec![Seen::Missing(position(seq))],
        Event::Skipped { seq } => vec![Seen::Skipped(position(seq))],
        other => panic!("{other:?}"),
    }
}

/// Runs random calls on both, and counts the bytes delivered and the writes refused.
macro_rules! compare {
    ($buffer:ty, $bounds:expr) => {{
        let (mut delivered, mut refused) = (0, 0);
        for seed in 0..300 {
            let mut random = Random::new(seed);
            let (wrapping, auto_trim) = (seed % 2 == 0, seed % 5 != 0);
            let mask = if wrapping { u64::from(u32::MAX) } else { u64::MAX };
            let origin = mask - random.below(SPACE) as u64;
            let number = |position: usize| origin.wrapping_add(position as u64) & mask;
            let position = |seq: u64| usize::try_from(seq.wrapping_sub(origin) & mask).unwrap();

            let mut model = Model { cells: vec![Cell::Empty; SPACE + 20], next: EARLY, floor: EARLY, auto_trim };
            let mut reassembler = Reassembler::<$buffer>::default();
            reassembler.set_wrapping(wrapping);
            reassembler.set_auto_trim(auto_trim);
            reassembler.set_initial_sequence_number(number(EARLY)).unwrap();
            let (max_bytes, max_fragments) = $bounds;
            reassembler.set_bounds(max_bytes, max_fragments);

            for _ in 0..100 {
                let at =
                    (model.next + random.below(40)).saturating_sub(12).clamp(if wrapping { 0 } else { EARLY }, SPACE);
                let (before, mut expected, mut seen) = (model.clone(), Vec::new(), Vec::new());
                let report = |event: Event<'_>| seen.extend(spread(event, position));
                let mut needs_room = true;
                let result = match random.below(20) {
                    0 => {
                        model.abandon(at, &mut expected);
                        expected.push(Seen::Skipped(at));
                        reassembler.skip(number(at), report);
                        Ok(())
                    }
                    1 => {
                        model.abandon(at, &mut expected);
                        model.floor = model.floor.max(at);
                        reassembler.trim(number(at), report);
                        Ok(())
                    }
                    2 => {
                        model.write(at, &[Cell::Missing(false)], &mut expected);
                        reassembler.gap(number(at), 1, report)
                    }
                    _ => {
                        let len = random.below(12);
                        let data = random.bytes(len, 256);
                        let meets_gap = (model.next..at + len).any(|at| matches!(model.cells[at], Cell::Missing(_)));
                        needs_room = at > model.next || meets_gap || !auto_trim;
                        model.write(at, &data.iter().copied().map(Cell::Byte).collect::<Vec<_>>(), &mut expected);
                        reassembler.write_at(number(at), &data, report)
                    }
                };
                model.deliver(&mut expected);
                if result.is_err() {
                    assert!(needs_room, "seed {seed}");
                    (model, expected, refused) = (before, Vec::new(), refused + 1);
                }
                assert_eq!(seen, expected, "seed {seed}");
                assert_eq!(
                    (reassembler.sequence_number(), reassembler.held_bytes()),
                    (number(model.next), model.held()),
                    "seed {seed}"
                );
                assert!(
                    reassembler.held_bytes() <= max_bytes && reassembler.held_fragments() <= max_fragments,
                    "seed {seed}"
                );
                let waiting = (model.next..model.cells.len()).find(|&at| matches!(model.cells[at], Cell::Byte(_)));
                assert_eq!(reassembler.first_waiting(), waiting.map(number), "seed {seed}");
                delivered += seen.iter().filter(|seen| matches!(seen, Seen::Data(..))).count();
            }
        }
        (delivered, refused)
    }};
}

#[test]
fn the_heap_buffer_agrees_with_the_model() {
    let (delivered, refused) = compare!(Heap, (usize::MAX, usize::MAX));
    assert!(delivered > 20_000 && refused == 0, "{delivered} {refused}");
}

#[test]
fn the_fixed_buffer_agrees_with_the_model() {
    let (delivered, refused) = compare!(Fixed<256, 256>, (256, 256));
    assert!(delivered > 20_000 && refused == 0, "{delivered} {refused}");
}

#[test]
fn small_buffers_refuse_whole_writes_and_agree_otherwise() {
    let counts = compare!(Heap, (16, 3));
    assert!(counts.0 > 10_000 && counts.1 > 1000, "{counts:?}");
    assert_eq!(compare!(Fixed<16, 3>, (16, 3)), counts);
}
