use parse_runtime::{Encode, testing};
use protocols::commands::{CARRY, Command, PAGE, Packet};

use crate::{Break, assert_damage_is_skipped, find_in_noise, units, units_across};

/// A packet with the sequence number 9, with a zero before and after it.
fn frame(command: &[u8]) -> Vec<u8> {
    let mut packet = [&[9], command].concat();
    packet.extend(crc32fast::hash(&packet).to_le_bytes());
    let mut frame = vec![0];
    for mut run in packet.split(|&byte| byte == 0) {
        while let Some(block) = run.split_off(..254) {
            frame.push(0xFF);
            frame.extend(block);
        }
        frame.push(u8::try_from(run.len() + 1).unwrap());
        frame.extend(run);
    }
    frame.push(0);
    frame
}

fn write(data: &[u8]) -> Vec<u8> {
    frame(&[b"\x03\0\x10\0\x08", data].concat())
}

fn commands(parts: &[&[u8]]) -> Vec<Command> {
    units::<Packet, CARRY>(parts).into_iter().map(|packet| packet.command).collect()
}

#[test]
fn each_command_has_its_fields() {
    let line = [frame(b"\x01"), frame(b"\x02\0\x10\0\x08\x03\0"), frame(b"\x04\x01\0\0\0")].concat();
    let expected = [Command::Ping, Command::Erase { address: 0x0800_1000, pages: 3 }, Command::Start { address: 1 }];
    assert_eq!(commands(&[&line]), expected);
}

#[test]
fn data_runs_up_to_the_crc() {
    for data in [&[][..], b"\0a\0\0", &[0; PAGE], &[7; PAGE]] {
        assert_eq!(
            commands(&[&write(data)]),
            [Command::Write { address: 0x0800_1000, data: data.try_into().unwrap() }]
        );
    }
}

#[test]
fn a_frame_that_is_unknown_short_or_long_is_dropped_whole() {
    for bad in [frame(b"\x05"), frame(b""), frame(b"\x04\x01"), write(&[7; PAGE + 1]), b"\x09cut".to_vec()] {
        assert_eq!(commands(&[&bad, &frame(b"\x01")]), [Command::Ping], "{bad:02X?}");
    }
}

#[test]
fn noise_and_damage_cost_no_other_frame() {
    let bad = write(b"a\0b");
    find_in_noise::<Packet, CARRY>(&bad);
    assert_damage_is_skipped::<Packet, CARRY>(&bad[1..bad.len() - 1], &frame(b"\x01"));
}

#[test]
fn a_break_drops_the_frame_that_it_cuts() {
    let ping = frame(b"\x01");
    let cut = write(b"a\0b");
    let line = [&ping[..], &cut, &ping].concat();
    for at in 2..cut.len() {
        let parts: [&[u8]; 2] = line.split_at(ping.len() + at).into();
        for between in [Break::Gap, Break::Overrun, Break::Idle] {
            assert_eq!(
                units_across::<Packet, CARRY>(between, &parts),
                units::<Packet, CARRY>(&[&ping, &ping]),
                "at {at}"
            );
        }
    }
}

#[test]
fn a_packet_is_encoded_with_its_crc_and_between_zeros() {
    assert_eq!(Packet::new(9, Command::Ping).encode_to_vec(), Ok(frame(b"\x01")));
    for bytes in [frame(b"\x02\0\x10\0\x08\x03\0"), write(b""), write(b"\0a\0\0"), write(&[7; PAGE])] {
        assert_eq!(testing::round_trip::<Packet>(&bytes), bytes);
    }
}
