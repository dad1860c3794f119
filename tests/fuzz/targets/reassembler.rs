//! Any calls on a reassembler. The byte at each number is fixed, so all that it reports can be checked, and the
//! heap and the fixed buffer must agree.

#![no_main]

use parse_runtime::Reassembler;
use parse_runtime::sink::{Event, Fixed, Heap};

const BYTES: usize = 96;
const FRAGMENTS: usize = 6;
/// Where numbers wrap, overflow or change their sign.
const EDGES: [u64; 4] = [0, 1 << 31, 1 << 32, 1 << 63];

fn byte_at(seq: u64) -> u8 {
    seq.to_le_bytes()[0]
}

/// The text of each event, and the state after each call.
macro_rules! trace {
    ($buffer:ty, $settings:expr, $calls:expr) => {{
        let (mut reassembler, mut trace, mut is_plain) = (Reassembler::<$buffer>::default(), Vec::new(), true);
        let [flags, initial] = *$settings;
        let near = |base: u64, distance: u8| base.wrapping_add_signed(distance.cast_signed().into());
        reassembler.set_bounds(BYTES, FRAGMENTS);
        reassembler.set_wrapping(flags & 4 != 0);
        reassembler.set_initial_sequence_number(near(EDGES[usize::from(flags & 3)], initial)).unwrap();
        for &[call, distance, len] in $calls {
            let far = if call & 0xC0 == 0xC0 { EDGES[usize::from(call >> 4 & 3)] } else { 0 };
            let seq = near(reassembler.sequence_number().wrapping_add(far), distance);
            let data: Vec<_> = (0..len.into()).map(|index| byte_at(seq.wrapping_add(index))).collect();
            let before = (reassembler.position(), reassembler.held_bytes(), reassembler.held_fragments());
            is_plain &= call & 15 != 0;
            let report = |event: Event<'_>| trace.push(check(event, is_plain));
            let (mut outcome, span) = (Ok(()), u64::from(len / 2).wrapping_sub(far));
            match call & 15 {
                0 => outcome = reassembler.write_spanning(seq, span, &data, report),
                1 => outcome = reassembler.gap(seq, span, report),
                2 => reassembler.skip(seq, report),
                3 => reassembler.trim(seq, report),
                4 => reassembler.set_auto_trim(len & 1 == 0),
                _ => outcome = reassembler.write_at(seq, &data, report),
            }
            let after = (reassembler.position(), reassembler.held_bytes(), reassembler.held_fragments());
            assert!(after.0 >= before.0 && after.1 <= BYTES && after.2 <= FRAGMENTS, "{before:?}, then {after:?}");
            assert!(outcome.is_ok() || after == before, "a refused call changed {before:?} to {after:?}");
            trace.push(format!("{:?}", (outcome.is_ok(), after, reassembler.first_waiting())));
        }
        trace
    }};
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((settings, calls)) = input.split_first_chunk::<2>() else { return };
    let calls = calls.as_chunks::<3>().0;
    assert_eq!(trace!(Heap, settings, calls), trace!(Fixed<BYTES, FRAGMENTS>, settings, calls));
});

/// While the stream `is_plain`, each number has stood for one byte.
fn check(event: Event<'_>, is_plain: bool) -> String {
    match event {
        Event::Data { seq, data } | Event::Undelivered { seq, data } | Event::Overlap { seq, old: data, .. } => {
            assert!(!is_plain || (0..).zip(data).all(|(at, &byte)| byte == byte_at(seq.wrapping_add(at))), "{event:?}");
            format!("{seq}+{} {:?}", data.len(), crc32fast::hash(data))
        }
        _ => format!("{event:?}"),
    }
}
