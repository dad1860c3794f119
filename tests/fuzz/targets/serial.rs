//! MAVLink, CRSF, SBUS, Modbus RTU and commands in COBS frames.
//!
//! Each input is read as a line, and then as the contents of a frame with a right checksum, so that a mutation
//! reaches the fields behind that.

#![no_main]

use crc::Crc;
use parse_fuzz::units;
use protocols::{commands, crsf, mavlink, modbus, sbus};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let line = |frame: Option<Vec<u8>>| [&frame.unwrap_or_default(), input].concat();
    drop(units::<mavlink::Frame>(&line(mavlink_frame(input))));
    drop(units::<crsf::Frame>(&line(crsf_frame(input))));
    drop(units::<sbus::Frame>(input));
    drop(units::<modbus::Traffic>(&line(Some(modbus_frame(input).repeat(2)))));
    drop(units::<modbus::Datagram>(&modbus_frame(input)));
    drop(units::<commands::Packet>(&line(Some(cobs_frame(input)))));
});

fn mavlink_frame(input: &[u8]) -> Option<Vec<u8>> {
    let (&[flags, id], payload) = input.split_first_chunk()?;
    let body = [&[payload.len().try_into().ok()?, flags & 1, 0, 0, 1, 1, id, 0, 0], payload].concat();
    let summed = [&body[..], &[mavlink::extra_byte(id.into())?]].concat();
    let crc = const { Crc::<u16>::new(&crc::CRC_16_MCRF4XX) }.checksum(&summed);
    Some([&[0xFD], &body[..], &crc.to_le_bytes()].concat())
}

fn crsf_frame(payload: &[u8]) -> Option<Vec<u8>> {
    let crc = const { Crc::<u8>::new(&crc::CRC_8_DVB_S2) }.checksum(payload);
    Some([&[0xC8, (payload.len() + 1).try_into().ok()?], payload, &[crc]].concat())
}

fn modbus_frame(body: &[u8]) -> Vec<u8> {
    [body, &const { Crc::<u16>::new(&crc::CRC_16_MODBUS) }.checksum(body).to_le_bytes()].concat()
}

fn cobs_frame(body: &[u8]) -> Vec<u8> {
    let packet = [body, &crc32fast::hash(body).to_le_bytes()].concat();
    let mut frame = Vec::new();
    for mut run in packet.split(|&byte| byte == 0) {
        while let Some(block) = run.split_off(..254) {
            frame.push(0xFF);
            frame.extend(block);
        }
        frame.push(u8::try_from(run.len() + 1).expect("full blocks are taken off"));
        frame.extend(run);
    }
    frame.push(0);
    frame
}
