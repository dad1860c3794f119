use parse_runtime::testing::{parse, snapshots, stream_with_carry};
use parse_runtime::{ErrorKind, Unit};
use protocols::rtcm::{self, Frame, Message, Mixed};

use crate::flipped;

const LOG: &[u8] = include_bytes!("../../../samples/station.rtcm");

fn frames(input: &[u8]) -> Vec<Frame> {
    let (messages, error) = stream_with_carry::<Mixed<32>, { rtcm::carry(32) }>(input);
    assert_eq!(error, None);
    messages
        .into_iter()
        .filter_map(|message| if let Mixed::Rtcm(frame) = message { Some(frame) } else { None })
        .collect()
}

fn framed(payload: &[u8]) -> Vec<u8> {
    let start = [b"\xD3", &crate::sized(2, payload)[..]].concat();
    let shift = |crc: u32, _| (crc << 1) ^ if crc & 0x80_0000 == 0 { 0 } else { 0x186_4CFB };
    let crc = start.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ (u32::from(byte) << 16), shift));
    [&start, &crc.to_be_bytes()[1..]].concat()
}

#[test]
fn frames_are_found_among_sentences_other_frames_and_a_false_start() {
    let (messages, error) = snapshots::<Mixed<32>>(LOG);
    assert_eq!(error, None);
    assert!(matches!(messages[..], [Mixed::Nmea(_), Mixed::Rtcm(_), Mixed::Ubx(_), Mixed::Rtcm(_), Mixed::Rtcm(_)]));
}

#[test]
fn a_station_and_its_observations_are_decoded() {
    let messages: Vec<_> = frames(LOG).into_iter().map(|frame| frame.message.unwrap().unwrap()).collect();
    let [Message::Station(station), Message::Msm7(msm), Message::Other] = &messages[..] else { panic!("{messages:?}") };
    assert_eq!((station.id, station.itrf_year, station.quarter_cycle), (42, 14, 1));
    assert_eq!([station.gps, station.glonass, station.galileo, station.is_virtual], [true, false, true, false]);
    assert_eq!([station.x, station.y, station.z], [39_806_000_123, -1_020_456, 49_668_000_789]);

    assert_eq!((msm.station, msm.epoch, msm.more_follow, msm.issue), (42, 345_600_000, true, 5));
    assert_eq!((msm.clock_steering, msm.external_clock, msm.smoothing_interval), (1, 2, 4));
    assert_eq!(msm.cells().collect::<Vec<_>>(), [(3, 2), (64, 2), (64, 16)]);
    assert_eq!([&msm.whole_ranges[..], &msm.extended_info], [[70, 81], [0, 9]]);
    assert_eq!((&msm.rough_ranges[..], &msm.rough_rates[..]), (&[1000, 3][..], &[-600, 25][..]));
    assert_eq!([&msm.fine_ranges[..], &msm.fine_phases], [[-1, 2, 300_000], [4, -5_000_000, 6]]);
    assert_eq!([&msm.lock_times[..], &msm.strengths], [[7, 8, 700], [720, 640, 500]]);
    assert_eq!((&msm.half_cycles[..], &msm.fine_rates[..]), (&[false, true, false][..], &[10, -11, 12][..]));
}

#[test]
fn a_false_length_or_a_wrong_checksum_loses_only_its_own_frame() {
    let station = LOG.iter().position(|&byte| byte == 0xD3).unwrap();
    for (at, bits) in [(1, 0x03), (10, 0x01)] {
        let numbers: Vec<_> = frames(&flipped(LOG, station + at, bits)).iter().map(Frame::number).collect();
        assert_eq!(numbers, [Some(1077), Some(1230)]);
    }
    assert_eq!(parse::<Frame>(b"\xD3\0\0\0\0\0").unwrap_err().kind(), ErrorKind::Checksum);
}

#[test]
fn a_message_that_breaks_its_format_leaves_its_frame() {
    let too_many_cells = [&b"\x43\x50"[..], &[0xFF; 40]].concat();
    for (payload, kind) in [(&too_many_cells[..], ErrorKind::Length), (b"\x3E\xD0\0", ErrorKind::Truncated)] {
        let frame = parse::<Frame>(&framed(payload)).unwrap();
        assert_eq!((&frame.payload[..], frame.message.unwrap().unwrap_err().kind()), (payload, kind));
    }
    assert_eq!(Frame::parse(&framed(b"")).unwrap().message, None);
}
