//! NMEA and UBX messages, alone and among noise.

use std::ops::ControlFlow;

use parse_runtime::{Event, EventKind, Observer, Options, Parser, testing};
use protocols::gnss::nmea::{self, Date, Gga, Position, Rmc, Thousandths, Time};
use protocols::gnss::{Message, carry, ubx};

const LONGEST: usize = 100;

fn sentence(text: &str) -> Vec<u8> {
    format!("${text}*{:02X}\r\n", text.bytes().fold(0, |sum, byte| sum ^ byte)).into_bytes()
}

fn frame(class: u8, id: u8, payload: &[u8]) -> Vec<u8> {
    let body = [&[class, id][..], &u16::try_from(payload.len()).unwrap().to_le_bytes(), payload].concat();
    let sum = |weight: &dyn Fn(usize) -> usize| {
        body.iter().enumerate().map(|(index, &byte)| usize::from(byte) * weight(index)).sum::<usize>().to_le_bytes()[0]
    };
    [&b"\xB5\x62"[..], &body, &[sum(&|_| 1), sum(&|index| body.len() - index)]].concat()
}

#[track_caller]
fn messages(line: &[u8]) -> Vec<Message<LONGEST>> {
    let (messages, error) = testing::stream(line);
    assert_eq!(error, None);
    messages
}

#[track_caller]
fn names(parts: &[&[u8]]) -> Vec<String> {
    let name = |message: &Message<LONGEST>| match message {
        Message::Nmea(sentence) => sentence.address().into(),
        Message::Ubx(frame) => format!("{}-{}", frame.class, frame.id),
    };
    messages(&parts.concat()).iter().map(name).collect()
}

#[track_caller]
fn nmea_data(text: &str) -> Result<nmea::Data, String> {
    let [Message::Nmea(sentence)] = &messages(&sentence(text))[..] else { panic!("not one sentence") };
    sentence.data.clone().map_err(|error| error.to_string())
}

#[track_caller]
fn ubx_data(class: u8, id: u8, payload: &[u8]) -> ubx::Data {
    let [Message::Ubx(frame)] = &messages(&frame(class, id, payload))[..] else { panic!("not one frame") };
    assert_eq!(frame.payload, payload);
    frame.data.clone()
}

#[test]
fn gga_has_typed_fields() {
    let gga = Gga {
        time: Some(Time { hour: 9, minute: 41, second: 7, nanosecond: 250_000_000 }),
        position: Some(Position { latitude: -338_568_000, longitude: 1_512_153_000 }),
        quality: Some(2),
        satellites: Some(8),
        dilution: Some(Thousandths(900)),
        altitude: Some(Thousandths(-4_512)),
        geoid_separation: Some(Thousandths(22_000)),
    };
    assert_eq!(nmea_data("GNGGA,094107.25,3351.408,S,15112.9180,E,2,08,.9,-4.5129,M,22,M,,"), Ok(nmea::Data::Gga(gga)));
}

#[test]
fn rmc_has_typed_fields() {
    let rmc = Rmc {
        time: Some(Time { hour: 23, minute: 59, second: 60, nanosecond: 0 }),
        valid: true,
        position: Some(Position { latitude: 515_000_002, longitude: -1_250_000 }),
        speed: Some(Thousandths(12_300)),
        course: None,
        date: Some(Date { day: 31, month: 12, year: 16 }),
    };
    assert_eq!(nmea_data("GPRMC,235960,A,5130.00001,N,00007.5,W,012.3,,311216,,,A,V"), Ok(nmea::Data::Rmc(rmc)));
}

#[test]
fn a_receiver_with_no_fix_leaves_fields_empty() {
    let Ok(nmea::Data::Gga(gga)) = nmea_data("GPGGA,,,,,,0,00,99.99,,,,,,") else { panic!("no GGA") };
    assert_eq!((gga.time, gga.position, gga.quality, gga.altitude), (None, None, Some(0), None));
    let Ok(nmea::Data::Rmc(rmc)) = nmea_data("GPRMC,,V,,,,,,,,,,N") else { panic!("no RMC") };
    assert_eq!((rmc.valid, rmc.position, rmc.date), (false, None, None));
}

#[test]
fn a_sentence_with_bad_fields_is_delivered_with_the_cause() {
    let cases = [
        ("GPGGA,250000,,,,,0,,,,,,,,", "time.hour"),
        ("GPGGA,,9100.0,N,00000.0,E,1,,,,,,,,", "no such latitude"),
        ("GPGGA,,4294967295.9,N,00000.0,E,1,,,,,,,,", "no such latitude"),
        ("GPGGA,,,,,,1,,,4000000,M,,,,", "too large"),
        ("GPRMC,,V,,,,,,,0101200", "date"),
        ("GPRMC,,V", "valid"),
    ];
    for (text, cause) in cases {
        let error = nmea_data(text).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn other_sentences_keep_their_text() {
    let [Message::Nmea(sentence)] = &messages(&sentence("PGRMC,A,,2"))[..] else { panic!("not one sentence") };
    assert_eq!((sentence.address(), sentence.fields().collect()), ("PGRMC", vec!["A", "", "2"]));
    assert_eq!(sentence.data, Ok(nmea::Data::Other(())));
}

#[test]
fn nav_pvt_has_typed_fields() {
    let mut payload = [0; 92];
    let mut put = |offset: usize, bytes: &[u8]| payload[offset..][..bytes.len()].copy_from_slice(bytes);
    put(4, &[0xEA, 0x07, 12, 21, 16, 30, 59, 0b011]);
    put(20, &[3, 0b1000_0001, 0xFF, 17]);
    put(24, &(-1_250_000_i32).to_le_bytes());
    put(28, &515_000_000_i32.to_le_bytes());
    put(36, &35_200_i32.to_le_bytes());
    put(56, &(-40_i32).to_le_bytes());
    put(76, &132_u16.to_le_bytes());
    let ubx::Data::NavPvt(fix) = ubx_data(1, 7, &payload) else { panic!("no NAV-PVT") };
    assert_eq!((fix.year, fix.month, fix.day, fix.hour, fix.minute, fix.second), (2026, 12, 21, 16, 30, 59));
    assert_eq!(fix.valid, ubx::Validity { date: true, time: true, fully_resolved: false });
    assert_eq!(fix.flags, ubx::FixFlags { ok: true, differential: false, carrier: 2 });
    assert_eq!((fix.fix_type, fix.satellites, fix.longitude, fix.latitude), (3, 17, -1_250_000, 515_000_000));
    assert_eq!((fix.altitude, fix.velocity, fix.dilution), (35_200, [0, 0, -40], 132));
    assert_eq!(ubx_data(1, 7, &payload[..84]), ubx::Data::NavPvt(fix));
}

#[test]
fn polls_and_acknowledgements_are_told_apart() {
    assert_eq!(ubx_data(1, 7, &[]), ubx::Data::Other(()));
    assert_eq!(ubx_data(5, 1, &[6, 8]), ubx::Data::Accepted(ubx::Command { class: 6, id: 8 }));
    assert_eq!(ubx_data(5, 0, &[6, 8]), ubx::Data::Refused(ubx::Command { class: 6, id: 8 }));
}

#[test]
fn checksums_may_be_lower_case_and_line_ends_bare() {
    assert_eq!(names(&[b"\xEF\xBB\xBF$J*4a\n$K*4B\r\n"]), ["J", "K"]);
}

#[test]
fn damaged_messages_are_skipped() {
    let mut flipped = frame(2, 2, b"abc");
    flipped[7] ^= 1;
    let bad: [&[u8]; 8] = [b"$J*4B\r\n", b"$J\r\n", b"$J*4\r\n", b"$J*4A", b"$J*4A\r", b"$GP", b"\xB5", &flipped];
    for bad in bad {
        assert_eq!(names(&[bad, &sentence("A"), bad, &frame(1, 2, b"x"), bad]), ["A", "1-2"], "{}", bad.escape_ascii());
    }
}

#[test]
fn messages_within_a_cut_frames_claimed_length_are_found() {
    let (cut, good) = (&frame(9, 9, &[0; 40])[..8], sentence("A"));
    assert_eq!(names(&[cut, &good, &frame(1, 2, b"x")]), ["A", "1-2"]);
    assert_eq!(names(&[cut, &good, cut, &good, &[0; 60]]), ["A", "A"]);
    assert_eq!(names(&[&frame(9, 9, &good)]), ["9-9"]);
}

#[test]
fn a_message_past_the_bound_is_a_false_start() {
    let (longest, longer) = ("A".repeat(LONGEST), "B".repeat(LONGEST + 1));
    assert_eq!(names(&[&sentence(&longer), &sentence(&longest)]), [&*longest]);
    assert_eq!(names(&[&frame(2, 2, longer.as_bytes()), &frame(1, 1, longest.as_bytes())]), ["1-1"]);
}

/// Feeds `noise` and then a sentence, over and over, and checks that each is found with no allocation.
fn assert_sifted_in_constant_memory(noise: &[u8], total: usize) {
    let block = [noise, &sentence("A")].concat();
    let mut parser = Parser::<Message<1024>, { carry(1024) }>::new();
    let (blocks, mut found) = (total / block.len(), 0);
    let heap = allocation_counter::measure(|| {
        for mut chunk in (0..blocks).flat_map(|_| block.chunks(1500)) {
            while parser.feed_in_place(&mut chunk).unwrap().is_some() {
                found += 1;
            }
        }
        while parser.finish().unwrap().is_some() {
            found += 1;
        }
    });
    assert_eq!((found, heap.count_total), (blocks, 0));
}

fn noise(len: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(1), step).map(|state| state.to_be_bytes()[0]).take(len).collect()
}

/// Each begins anew before the one before it can end. The last two fail only at the bound or near it.
fn false_starts(len: usize) -> [Vec<u8>; 4] {
    let long_sentence = [&b"$"[..], &[b'x'; 2000]].concat();
    let long_frame = [&b"\xB5\x62\x01\x07\x00\x04"[..], &[0; 500]].concat();
    [
        &b"$GPGGA,123519,4807.038,N,01131.000,E,1,08"[..],
        b"\xB5\x62\x01\x07\xFF\xFF and no payload follows",
        &long_sentence,
        &long_frame,
    ]
    .map(|start| start.iter().copied().cycle().take(len).collect())
}

#[test]
fn ten_megabytes_of_noise_take_constant_memory() {
    assert_sifted_in_constant_memory(&noise(1_000_000), 10_100_000);
}

#[test]
fn ten_megabytes_of_false_starts_take_constant_memory() {
    for starts in false_starts(500_000) {
        assert_sifted_in_constant_memory(&starts, 2_600_000);
    }
}

/// Counts the candidates that are tried and the bytes that they store.
struct Work(usize);

impl Observer for Work {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        match event.kind {
            EventKind::Attempt => self.0 += 1,
            EventKind::Fragment(bytes) => self.0 += bytes.len(),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn sees_attempts(&self) -> bool {
        true
    }
}

fn work(line: &[u8]) -> usize {
    let mut work = Work(0);
    let mut parser = Options::new().observer(&mut work).parser::<Message<1024>>();
    for mut chunk in line.chunks(1500) {
        assert_eq!(parser.feed(&mut chunk), Ok(None));
    }
    assert_eq!(parser.finish(), Ok(None));
    drop(parser);
    work.0
}

#[test]
fn work_is_linear_in_noise_and_false_starts() {
    const LEN: usize = 1 << 20;
    for line in false_starts(LEN).into_iter().chain([noise(LEN)]) {
        let (quarter, all) = (work(&line[..LEN / 4]), work(&line));
        assert!(quarter > 0 && all < 5 * quarter && all < 3 * LEN, "{quarter}, then {all}");
    }
}
