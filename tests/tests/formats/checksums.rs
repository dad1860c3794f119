//! The ranges of `#[checksum]`.

use parse_runtime::ErrorKind::Checksum;
use parse_runtime::testing::{parse, snapshots};
use parse_runtime::{Unit, checksum};
use tests::{ended, fails};

#[test]
fn the_default_range_has_the_prefix_and_the_tag_but_not_the_fields_own_prefix() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[prefix("1")]
    #[switch(tag = u8)]
    enum Message {
        #[case(b'2')]
        Long(
            #[until("9")] String,
            #[prefix("*")]
            #[byte_order(little)]
            #[checksum(checksum::CRC_16_MODBUS)]
            u16,
        ),
        #[case(_)]
        Short(
            #[radix(16)]
            #[checksum(checksum::XOR)]
            u8,
        ),
    }

    assert_eq!(ended(snapshots(b"123456789*\x37\x4B")), Ok(vec![Message::Long("345678".into(), 0x4B37)]));
    assert_eq!(parse(b"1A70"), Ok(Message::Short(0x70)));
    fails(parse::<Message>(b"123456789*\x37\x4C"), Checksum, 10, "Message.Long.1");
}

#[test]
fn from_to_first_and_then_give_the_range() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(last: u8)]
    struct Chunk {
        length: u8,
        #[skip(1)]
        kind: [u8; 2],
        #[count(self.length)]
        data: Vec<u8>,
        spare: u8,
        #[checksum(checksum::CRC_32_ISO_HDLC, from = kind, to = data, first = b"12", then = [last])]
        crc: u32,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct File(#[args(b'9')] Chunk);

    assert_eq!(parse::<File>(b"\x04_345678_\xCB\xF4\x39\x26").unwrap().0.crc, 0xCBF4_3926);
    fails(parse::<File>(b"\x04_345679_\xCB\xF4\x39\x26"), Checksum, 9, "File.0.crc");
}

#[test]
fn a_sum_inside_its_range_counts_as_zeros() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Datagram {
        #[bits(4)]
        version: u8,
        #[bits(12)]
        length: u16,
        #[checksum(checksum::INTERNET, from = version, to = data, first = self.length.to_be_bytes(), unless = 0)]
        sum: u16,
        #[size(self.length)]
        data: Vec<u8>,
    }

    // 0003 + 4003 + 0102 + 0300 is 4408.
    assert_eq!(ended(snapshots::<Datagram>(b"\x40\x03\xBB\xF7\x01\x02\x03")).unwrap()[0].sum, 0xBBF7);
    assert_eq!(parse::<Datagram>(b"\x40\x03\0\0\x01\x02\x03").unwrap().sum, 0);
    fails(parse::<Datagram>(b"\x40\x03\xBB\xF7\x01\x02\x04"), Checksum, 2, "Datagram.sum");
}

#[test]
fn bytes_that_are_read_twice_are_summed_once() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Either {
        Long(u16, #[matches(0)] u8),
        Short(u8),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Frame(#[peek] u32, Either, u16, #[checksum(checksum::FLETCHER_8)] [u8; 2]);

    assert_eq!(parse::<Frame>(b"\x01\x02\x03\x06\x0A").unwrap().1, Either::Short(1));
}

#[test]
fn a_long_range_has_the_sum_of_its_short_pieces() {
    #[derive(Unit, Debug, PartialEq)]
    struct Block(#[size(200)] (), #[checksum(checksum::CRC_32_ISO_HDLC)] u32);

    const SUM: u32 = 0xED08_6180;

    let input: Vec<u8> = (0..200).chain(SUM.to_be_bytes()).collect();
    assert_eq!(parse(&input), Ok(Block((), SUM)));
}
