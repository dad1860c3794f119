use parse_runtime::{Encode, Parser, max_size, testing};
use protocols::mavlink::{
    Attitude, CARRY, CommandAck, CommandLong, Frame, GlobalPosition, Heartbeat, Message, Sensors, Signature,
    SystemStatus,
};

use crate::{assert_breaks_cost_one_frame, assert_damage_is_skipped, find_in_noise, reflected_crc16, units};

const SIGNATURE: &[u8] = b"\x02\x01\0\0\0\0\x80\xFDigest";

fn flagged(flags: u8, (id, extra): (u32, u8), payload: &[u8]) -> Vec<u8> {
    let body = [&[payload.len().try_into().unwrap(), flags, 0, 7, 1, 200], &id.to_le_bytes()[..3], payload].concat();
    [&[0xFD], &body[..], &reflected_crc16(0x8408, &[&body[..], &[extra]].concat())].concat()
}

fn frame(id_and_extra: (u32, u8), payload: &[u8]) -> Vec<u8> {
    flagged(0, id_and_extra, payload)
}

fn heartbeat() -> Vec<u8> {
    frame((0, 50), b"\x04\0\0\x01\x02\x03\x81\x04\x03")
}

fn ack() -> Vec<u8> {
    frame((77, 143), b"\x90\x01")
}

#[track_caller]
fn message(id_and_extra: (u32, u8), payload: &[u8]) -> Message {
    let [frame] = &units::<Frame, CARRY>(&[&frame(id_and_extra, payload)])[..] else { panic!("not one frame") };
    frame.message.clone()
}

#[test]
fn a_heartbeat_has_its_sender_and_its_fields() {
    let frame = testing::parse::<Frame>(&heartbeat()).unwrap();
    assert_eq!((frame.sequence, frame.system, frame.component, frame.signature), (7, 1, 200, None));
    let fields = Heartbeat { custom_mode: 0x0100_0004, kind: 2, autopilot: 3, base_mode: 0x81, state: 4, version: 3 };
    assert_eq!(frame.message, Message::Heartbeat(fields));
    assert_eq!(max_size::<Frame>(), Some(CARRY));
}

#[test]
fn telemetry_and_commands_have_typed_fields() {
    let words = [1_u32, 2, 3].map(u32::to_le_bytes).concat();
    let halves = [500_i16, 12_600, -1, 4, 5, 6, 7, 8, 9].map(i16::to_le_bytes).concat();
    let status = SystemStatus {
        sensors: Sensors { present: 1, enabled: 2, healthy: 3 },
        load: 500,
        voltage: 12_600,
        current: -1,
        drop_rate: 4,
        link_errors: 5,
        errors: [6, 7, 8, 9],
        remaining: 80,
        more_sensors: Sensors { present: 1, enabled: 0, healthy: 0 },
    };
    assert_eq!(message((1, 124), &[&words[..], &halves, &[80, 1]].concat()), Message::SystemStatus(status));

    let parameters = [0.0, 0.5, -0.25, 3.0, 1.0, 2.0, -4.0];
    let floats = parameters.map(f32::to_le_bytes).concat();
    let attitude = Attitude { time: 0, roll: 0.5, pitch: -0.25, yaw: 3.0, rates: [1.0, 2.0, -4.0] };
    assert_eq!(message((30, 39), &floats), Message::Attitude(attitude));
    let command = CommandLong { parameters, command: 400, target_system: 1, target_component: 2, confirmation: 3 };
    assert_eq!(message((76, 152), &[&floats[..], b"\x90\x01\x01\x02\x03"].concat()), Message::CommandLong(command));

    let words = [9, 515_000_000, -1_250_000, 35_000, 2_000].map(i32::to_le_bytes).concat();
    let position = GlobalPosition {
        time: 9,
        latitude: 515_000_000,
        longitude: -1_250_000,
        altitude: 35_000,
        relative_altitude: 2_000,
        velocity: [1, 2, -3],
        heading: 90,
    };
    let payload = [&words[..], b"\x01\0\x02\0\xFD\xFF\x5A"].concat();
    assert_eq!(message((33, 104), &payload), Message::GlobalPosition(position));
}

#[test]
fn a_short_payload_ends_in_zeros_and_a_long_one_is_cut() {
    assert_eq!(message((77, 143), b"\x16"), Message::CommandAck(CommandAck { command: 22, ..CommandAck::default() }));
    let ones =
        CommandAck { command: 257, result: 1, progress: 1, detail: 0x0101_0101, target_system: 1, target_component: 1 };
    assert_eq!(message((77, 143), &[1; 255]), Message::CommandAck(ones));
}

#[test]
fn a_text_ends_with_the_payload_at_a_zero_or_after_50_bytes() {
    let text = |parts: &[&[u8]]| match message((253, 83), &parts.concat()) {
        Message::StatusText(status) => (status.severity, status.text.to_vec(), status.id, status.part),
        other => panic!("{other:?}"),
    };
    assert_eq!(text(&[b"\x06"]), (6, vec![], 0, 0));
    assert_eq!(text(&[b"\x06Armed"]), (6, b"Armed".to_vec(), 0, 0));
    assert_eq!(text(&[b"\x04end\0", &[b'?'; 46], b"\x09\0\x01"]), (4, b"end".to_vec(), 9, 1));
    assert_eq!(text(&[b"\x04", &[0xC3; 50], b"\x09"]), (4, vec![0xC3; 50], 9, 0));
}

#[test]
fn a_signature_is_passed_on() {
    let line = [&flagged(1, (77, 143), b"\x16")[..], SIGNATURE, &heartbeat()].concat();
    let signatures: Vec<_> = units::<Frame, CARRY>(&[&line]).iter().map(|frame| frame.signature).collect();
    assert_eq!(signatures, [Some(Signature { link: 2, timestamp: 0x8000_0000_0001, digest: *b"\xFDigest" }), None]);
    assert_eq!(testing::snapshots::<Frame>(&line).0.len(), 2);
}

#[test]
fn an_unknown_id_or_flag_and_a_wrong_extra_byte_are_skipped_and_counted() {
    for bad in [frame((24, 24), b"abc"), frame((0x01_0000, 50), b"a"), flagged(2, (0, 50), b"a"), frame((0, 51), b"a")]
    {
        assert_eq!(units::<Frame, CARRY>(&[&bad, &ack()]), units::<Frame, CARRY>(&[&ack()]));
        let mut parser = Parser::<Frame, CARRY>::new();
        assert!(parser.feed(&mut &[&bad[..], &ack()].concat()[..]).unwrap().is_some());
        assert_eq!(parser.skipped() as usize, bad.len());
    }
}

#[test]
fn frames_within_the_longest_false_start_are_found() {
    let start = &flagged(1, (0, 50), &[0; 255])[..10];
    assert_eq!(units::<Frame, CARRY>(&[start, &heartbeat().repeat(14)]).len(), 14);
}

#[test]
fn noise_damage_and_breaks_cost_no_other_frame() {
    assert_eq!(find_in_noise::<Frame, CARRY>(&heartbeat()), 0);
    assert_damage_is_skipped::<Frame, CARRY>(&heartbeat(), &ack());
    assert_breaks_cost_one_frame::<Frame, CARRY>(&[&flagged(1, (77, 143), b"\x16")[..], SIGNATURE].concat(), &ack());
}

#[test]
fn the_encoder_solves_the_header_and_drops_the_last_zeros() {
    let encoded = |ack| Frame::new(7, 1, 200, Message::CommandAck(ack)).encode_to_vec().unwrap();
    assert_eq!(encoded(CommandAck { command: 400, ..CommandAck::default() }), ack());
    assert_eq!(encoded(CommandAck::default()), frame((77, 143), b"\0"));
    assert_eq!(testing::round_trip::<Frame>(&frame((77, 143), b"\x90\x01\0\0")), ack());
    let signed = [&flagged(1, (77, 143), b"\x16")[..], SIGNATURE].concat();
    let part = frame((253, 83), &[&b"\x04end"[..], &[0; 47], b"\x09"].concat());
    for bytes in [heartbeat(), signed, part, frame((253, 83), b"\x06Armed"), frame((253, 83), &[b'x'; 51])] {
        assert_eq!(testing::round_trip::<Frame>(&bytes), bytes);
    }
}
