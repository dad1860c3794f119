use parse_runtime::{Encode, testing};
use protocols::crsf::{Battery, CARRY, Frame, Gps, LinkStatistics, Payload};

use crate::{CHANNELS, assert_breaks_cost_one_frame, assert_damage_is_skipped, find_in_noise, packed_channels, units};

fn frame(kind: u8, payload: &[u8]) -> Vec<u8> {
    let body = [&[kind], payload].concat();
    let shift = |crc: u8, _| (crc << 1) ^ ((crc >> 7) * 0xD5);
    let crc = body.iter().fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift));
    [&[0xC8, u8::try_from(body.len() + 1).unwrap()], &body[..], &[crc]].concat()
}

fn payloads(parts: &[&[u8]]) -> Vec<Payload> {
    units::<Frame, CARRY>(parts).into_iter().map(|frame| frame.payload).collect()
}

#[test]
fn channels_have_eleven_bits() {
    let line = frame(0x16, &packed_channels());
    assert_eq!(payloads(&[&line]), [Payload::Channels(CHANNELS)]);
    assert_eq!(testing::snapshots::<Frame>(&line).0.len(), 1);
}

#[test]
fn telemetry_has_typed_fields() {
    let gps = Gps { latitude: 256, longitude: -2, ground_speed: 3, heading: 4, altitude: 1024, satellites: 9 };
    let link = LinkStatistics {
        uplink_rssi: [60, 70],
        uplink_quality: 100,
        uplink_snr: -5,
        antenna: 1,
        mode: 2,
        power: 3,
        downlink_rssi: 80,
        downlink_quality: 99,
        downlink_snr: 8,
    };
    for (kind, bytes, payload) in [
        (0x02, &b"\0\0\x01\0\xFF\xFF\xFF\xFE\0\x03\0\x04\x04\0\x09"[..], Payload::Gps(gps)),
        (
            0x08,
            b"\0\xA8\0\x0C\x01\0\x02\x4B",
            Payload::Battery(Battery { voltage: 168, current: 12, used: 65_538, remaining: 75 }),
        ),
        (0x14, &[60, 70, 100, 0xFB, 1, 2, 3, 80, 99, 8], Payload::LinkStatistics(link)),
        (0x1E, b"\0\x01\xFF\xFE\x01\0", Payload::Attitude { pitch: 1, roll: -2, yaw: 256 }),
        (0x21, b"ACRO\0", Payload::FlightMode("ACRO".try_into().unwrap())),
    ] {
        let extended = [bytes, b"new"].concat();
        let short = &bytes[..bytes.len() - 2];
        assert_eq!(payloads(&[&frame(kind, short)]), []);
        assert_eq!(payloads(&[&frame(kind, bytes), &frame(kind, &extended)]), [payload.clone(), payload]);
    }
}

#[test]
fn another_type_keeps_its_payload_up_to_the_longest() {
    let other = |data: &[u8]| Payload::Other { kind: 0x7A, data: data.try_into().unwrap() };
    let line = [frame(0x7A, &[]), frame(0x7A, &[1; 61]), frame(0x7A, &[2; 60])].concat();
    assert_eq!(payloads(&[&line]), [other(&[]), other(&[2; 60])]);
}

#[test]
fn noise_damage_and_breaks_cost_no_other_frame() {
    let channels = frame(0x16, &packed_channels());
    let mode = frame(0x21, b"ACRO\0");
    assert_eq!(find_in_noise::<Frame, CARRY>(&channels), 0);
    assert_damage_is_skipped::<Frame, CARRY>(&channels, &mode);
    assert_breaks_cost_one_frame::<Frame, CARRY>(&channels, &mode);
}

#[test]
fn a_frame_is_encoded_with_its_length_and_crc() {
    assert_eq!(Frame::new(0xC8, Payload::Channels(CHANNELS)).encode_to_vec(), Ok(frame(0x16, &packed_channels())));
    assert!(Frame::new(0xC8, Payload::Channels([2048; 16])).encode_to_vec().is_err());
    for bytes in [frame(0x08, b"\0\xA8\0\x0C\x01\0\x02\x4B"), frame(0x21, b"ACRO\0"), frame(0x7A, &[2; 60])] {
        assert_eq!(testing::round_trip::<Frame>(&bytes), bytes);
    }
}
