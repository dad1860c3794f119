use parse_runtime::{max_size, min_size, testing};
use protocols::sbus::{CARRY, Frame};

use crate::{Break, CHANNELS, assert_breaks_cost_one_frame, packed_channels, units, units_across};

fn frame(flags: u8, footer: u8) -> Vec<u8> {
    [&[0x0F], &packed_channels()[..], &[flags, footer]].concat()
}

#[test]
fn a_frame_has_channels_and_flags() {
    let flags = |byte| {
        let frame = testing::parse::<Frame>(&frame(byte, 0)).unwrap();
        assert_eq!(frame.channels, CHANNELS);
        [frame.switches[0], frame.switches[1], frame.frame_lost, frame.failsafe].map(u8::from)
    };
    assert_eq!([1, 2, 4, 8, 0xF0].map(flags), [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0; 4]]);
    assert_eq!((min_size::<Frame>(), max_size::<Frame>()), (CARRY, Some(CARRY)));
    assert_eq!(testing::snapshots::<Frame>(&frame(0, 0)).0.len(), 1);
}

#[test]
fn a_wrong_footer_a_false_start_and_telemetry_slots_are_skipped() {
    let frames =
        units::<Frame, CARRY>(&[&frame(1, 0x55), b"\x0F\x0F", &frame(1, 0x04), b"\x03\xC0\x2F", &frame(1, 0x14)]);
    assert_eq!(frames.iter().map(|frame| frame.footer).collect::<Vec<_>>(), [0x04, 0x14]);
}

#[test]
fn a_pause_puts_right_a_parser_that_the_bytes_mislead() {
    let mut still = [0; 25];
    still[0] = 0x0F;
    still[12] = 0x0F;
    let parts: [&[u8]; 3] = [&still[5..], &still, &still];
    let right = testing::parse::<Frame>(&still).unwrap();
    assert!(!units::<Frame, CARRY>(&parts).contains(&right));
    assert_eq!(units_across::<Frame, CARRY>(Break::Idle, &parts), [right, right]);
}

#[test]
fn a_break_costs_no_other_frame() {
    assert_breaks_cost_one_frame::<Frame, CARRY>(&frame(8, 0), &frame(0, 0));
}

#[test]
fn a_frame_is_encoded_with_its_spare_bits_clear() {
    assert_eq!(testing::round_trip::<Frame>(&frame(0xF9, 0x04)), frame(0x09, 0x04));
}
