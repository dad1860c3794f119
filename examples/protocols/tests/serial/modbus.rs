use parse_runtime::{Encode, ErrorKind, testing};
use protocols::modbus::{CARRY, Coil, Datagram, Frame, Range, Register, Request, Response, Traffic};

use crate::{
    Break, assert_breaks_cost_one_frame, assert_damage_is_skipped, find_in_noise, reflected_crc16, units, units_across,
};

const RANGE: Range = Range { start: 0x0102, count: 2 };
const READ: &[u8] = b"\x03\x01\x02\0\x02";

fn frame(address: u8, pdu: &[u8]) -> Vec<u8> {
    let body = [&[address], pdu].concat();
    [&body[..], &reflected_crc16(0xA001, &body)].concat()
}

fn list<T: Clone, const N: usize>(items: &[T]) -> heapless::Vec<T, N> {
    items.try_into().unwrap()
}

fn requests() -> [(&'static [u8], Request); 8] {
    [
        (b"\x01\x01\x02\0\x02", Request::ReadCoils(RANGE)),
        (b"\x02\x01\x02\0\x02", Request::ReadDiscreteInputs(RANGE)),
        (READ, Request::ReadHoldingRegisters(RANGE)),
        (b"\x04\x01\x02\0\x02", Request::ReadInputRegisters(RANGE)),
        (b"\x05\0\x07\xFF\0", Request::WriteCoil(Coil { address: 7, on: true })),
        (b"\x06\0\x07\x01\0", Request::WriteRegister(Register { address: 7, value: 256 })),
        (b"\x0F\x01\x02\0\x02\x01\x03", Request::WriteCoils { range: RANGE, bits: list(&[3]) }),
        (b"\x10\x01\x02\0\x02\x04\0\x01\x01\0", Request::WriteRegisters { range: RANGE, values: list(&[1, 256]) }),
    ]
}

fn responses() -> [(&'static [u8], Response); 9] {
    [
        (b"\x01\x01\x02", Response::ReadCoils(list(&[2]))),
        (b"\x02\x01\x03", Response::ReadDiscreteInputs(list(&[3]))),
        (b"\x03\x04\0\x01\x01\0", Response::ReadHoldingRegisters(list(&[1, 256]))),
        (b"\x04\x02\xFF\xFE", Response::ReadInputRegisters(list(&[0xFFFE]))),
        (b"\x05\0\x07\0\0", Response::WriteCoil(Coil { address: 7, on: false })),
        (b"\x06\0\x07\x01\0", Response::WriteRegister(Register { address: 7, value: 256 })),
        (b"\x0F\x01\x02\0\x02", Response::WriteCoils(RANGE)),
        (b"\x10\x01\x02\0\x02", Response::WriteRegisters(RANGE)),
        (b"\xAB\x01", Response::Exception { tag: 0xAB, code: 1 }),
    ]
}

/// For each frame `?` if it is a request, `!` if it is its response, and `-` if it is a stray response.
fn roles(parts: &[&[u8]]) -> String {
    let role = |traffic: &Traffic| match traffic {
        Traffic::Request(_) => '?',
        Traffic::Response(_) => '!',
        Traffic::Stray(_) => '-',
    };
    units::<Traffic, CARRY>(parts).iter().map(role).collect()
}

#[test]
fn each_function_has_its_fields() {
    for (pdu, request) in requests() {
        assert_eq!(request.function(), pdu[0]);
        assert_eq!(testing::parse::<Frame<Request>>(&frame(5, pdu)).map(|it| (it.address, it.pdu)), Ok((5, request)));
    }
    for (pdu, response) in responses() {
        assert_eq!(response.function(), pdu[0] & 0x7F);
        assert_eq!(testing::parse::<Frame<Response>>(&frame(5, pdu)).map(|it| it.pdu), Ok(response));
    }
}

#[test]
fn a_bad_frame_is_an_error_with_its_place() {
    for (bytes, kind, path) in [
        (b"\x05\x03\x01\x02\0\x02\0\0".to_vec(), ErrorKind::Checksum, "Frame.crc"),
        (frame(5, b"\x05\0\x07\0\x01"), ErrorKind::Conversion, "Frame.pdu.WriteCoil.0.on"),
        (frame(5, b"\x0F\0\0\0\x09\x01\xFF"), ErrorKind::Rejected, "Frame.pdu.WriteCoils.bits"),
        (frame(5, b"\x10\0\0\0\x02\x02\0\x01"), ErrorKind::Rejected, "Frame.pdu.WriteRegisters.values"),
    ] {
        let error = testing::parse::<Frame<Request>>(&bytes).unwrap_err();
        assert_eq!((error.kind(), &*error.path().to_string()), (kind, path));
    }
}

#[test]
fn a_pause_ends_a_datagram_and_a_bad_one_is_dropped_whole() {
    let with_good_tail = [b"x", &frame(2, READ)[..]].concat();
    let parts: [&[u8]; 7] = [
        &frame(1, b"\x2B\x0E\x01\0"),
        &with_good_tail,
        &frame(3, &[7; 254]),
        &frame(4, &[7; 253]),
        &frame(5, b""),
        b"\x06",
        &frame(7, b"\x11"),
    ];
    let datagrams = units_across::<Datagram, CARRY>(Break::Idle, &parts);
    let found: Vec<_> = datagrams.iter().map(|datagram| (datagram.address, datagram.pdu.len())).collect();
    assert_eq!(found, [(1, 4), (4, 253), (7, 1)]);
    assert_eq!(units::<Datagram, CARRY>(&[&frame(1, READ)])[0].pdu, READ);
}

#[test]
fn traffic_is_told_apart_by_the_request_before() {
    let write = frame(5, b"\x06\0\x07\x01\0");
    let broadcast = frame(0, b"\x06\0\x07\x01\0");
    let values = frame(5, b"\x03\x04\0\x01\x01\0");
    assert_eq!(roles(&[&write, &write, &write, &write]), "?!?!");
    assert_eq!(roles(&[&broadcast, &broadcast]), "??");
    assert_eq!(roles(&[&values, &frame(5, READ), &frame(5, READ), b"noise", &values]), "-??!");
    assert_eq!(roles(&[&frame(5, READ), &frame(5, b"\x83\x02"), &frame(6, READ), &values]), "?!?-");
    assert_eq!(testing::snapshots::<Traffic>(&write.repeat(2)).0, units::<Traffic, CARRY>(&[&write, &write]));
}

#[test]
fn a_response_that_starts_like_a_whole_request_is_read_to_its_end() {
    let mut responses = (0..=255).map(|last| frame(5, &[3, 4, 0, 0, 9, last]));
    let response = responses.find(|bytes| bytes.ends_with(&[0])).unwrap();
    assert!(testing::parse::<Frame<Request>>(&response[..8]).is_ok());
    assert_eq!(roles(&[&frame(5, READ), &response]), "?!");
}

#[test]
fn the_longest_frames_fit_the_carry() {
    let request = frame(5, &[&b"\x10\0\0\0\x7B\xF6"[..], &[1; 246]].concat());
    let response = frame(5, &[&b"\x03\xFA"[..], &[1; 250]].concat());
    assert_eq!(roles(&[&request, &response]), "?-");
}

#[test]
fn noise_damage_and_breaks_cost_no_other_frame() {
    let write = frame(5, b"\x10\x01\x02\0\x02\x04\0\x01\x01\0");
    let good = frame(9, b"\x04\0\x20\0\x02");
    assert_eq!(find_in_noise::<Traffic, CARRY>(&write), 0);
    assert_damage_is_skipped::<Traffic, CARRY>(&write, &good);
    assert_breaks_cost_one_frame::<Traffic, CARRY>(&write, &good);
}

#[test]
fn each_function_is_encoded_with_its_crc() {
    for (pdu, request) in requests() {
        assert_eq!(Frame::new(5, request).encode_to_vec(), Ok(frame(5, pdu)));
        assert_eq!(Datagram::new(5, list(pdu)).encode_to_vec(), Ok(frame(5, pdu)));
        assert_eq!(testing::round_trip::<Frame<Request>>(&frame(5, pdu)), frame(5, pdu));
    }
    for (pdu, response) in responses() {
        assert_eq!(Frame::new(5, response).encode_to_vec(), Ok(frame(5, pdu)));
        assert_eq!(testing::round_trip::<Frame<Response>>(&frame(5, pdu)), frame(5, pdu));
    }
}

#[test]
fn what_would_not_parse_back_is_not_encoded() {
    let miscounted = Request::WriteRegisters { range: RANGE, values: list(&[1]) };
    assert_eq!(miscounted.encode_to_vec().unwrap_err().kind(), ErrorKind::Inconsistent);
    assert_eq!(Response::Exception { tag: 3, code: 2 }.encode_to_vec().unwrap_err().kind(), ErrorKind::Inconsistent);
}
