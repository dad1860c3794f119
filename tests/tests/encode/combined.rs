//! Attributes that meet on one field or unit, as they do in real formats.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::CString;

use parse_runtime::filter::Chain;
use parse_runtime::{Base64, Cobs, Deflate, Encode, Hdlc, Options, Rbsp, Slip, U24, Unit, Varint, Zlib, checksum};

use super::{in_pieces, refused, same, writes};

#[test]
fn stuffing_is_right_around_each_full_block() {
    macro_rules! check {
        ($filter:ident) => {{
            #[derive(Debug, PartialEq, Unit, Encode)]
            #[filter($filter::new())]
            struct Data(Vec<u8>);
            for len in [0, 1, 253, 254, 255, 508, 509] {
                for end in [&[][..], &[0], &[0, 0], &[0, 0, 1, 0x7E, 0xC0]] {
                    let data = Data([&vec![7; len], end].concat());
                    let bytes = in_pieces(&data, 5);
                    let mut buffer = vec![0xA5; bytes.len() + 1];
                    assert_eq!(data.encode(&mut buffer), Ok(bytes.len()));
                    assert_eq!(buffer, [&bytes[..], &[0xA5]].concat());
                    assert_eq!(Data::parse(&bytes), Ok(data));
                }
            }
        }};
    }
    check!(Cobs);
    check!(Slip);
    check!(Hdlc);
    check!(Rbsp);
}

#[test]
fn sums_cover_the_bytes_on_their_side_of_a_filter() {
    #[derive(Debug, Unit, Encode)]
    #[frame(0xC0)]
    #[filter(Slip::new())]
    struct Outer {
        #[frame(0)]
        #[filter(Cobs::new())]
        inner: Inner,
        #[checksum(checksum::XOR)]
        sum: u8,
    }
    #[derive(Debug, Unit, Encode)]
    struct Inner(u16, #[checksum(checksum::SUM)] u8);
    writes(&Outer { inner: Inner(0xC0, 0), sum: 0 }, &[0xC0, 1, 3, 0xDB, 0xDC, 0xDB, 0xDC, 0, 2, 0xC0]);
}

#[test]
fn a_bit_stream_goes_through_a_filter_and_a_window() {
    #[derive(Debug, Unit, Encode)]
    #[unit(bits)]
    #[filter(Rbsp::new())]
    struct Parameters {
        #[bits(17)]
        zeros: u32,
        #[golomb]
        count: u8,
        #[count(self.count)]
        #[golomb]
        offsets: Vec<i8>,
    }
    #[derive(Debug, Unit, Encode)]
    struct Framed {
        #[bits(6)]
        reserved: u8,
        #[bits(10)]
        len: u16,
        #[size(self.len)]
        parameters: Parameters,
    }
    let parameters = Parameters { zeros: 0, count: 0, offsets: vec![0; 31] };
    writes(&Framed { reserved: 0, len: 0, parameters }, &[0, 9, 0, 0, 3, 2, 0x0F, 0xFF, 0xFF, 0xFF, 0xE0]);
}

#[test]
fn a_length_may_have_any_form_of_a_number() {
    #[derive(Debug, Unit, Encode)]
    struct Lengths {
        #[radix(16)]
        #[suffix("\r\n")]
        hex: usize,
        #[size(3)]
        #[radix(8)]
        octal: u16,
        #[bytes(3)]
        short: u32,
        #[convert(from = U24)]
        wide: u32,
        varint: Varint,
        narrow: U24,
        #[size(self.hex)]
        first: Vec<u8>,
        #[count(self.octal)]
        second: String,
        #[size(2 * (self.short as usize + 1))]
        third: Vec<u16>,
        #[size(self.wide << 1)]
        fourth: Box<[u8]>,
        #[size(u64::from(self.varint))]
        fifth: Cow<'static, str>,
        #[count(u32::from(self.narrow))]
        sixth: BTreeSet<u8>,
    }
    let value = Lengths {
        hex: 0,
        octal: 0,
        short: 9,
        wide: 0,
        varint: Varint(0),
        narrow: U24(0),
        first: b"0123456789".into(),
        second: "abcdefgh".into(),
        third: vec![1],
        fourth: [2, 3].into(),
        fifth: "x".into(),
        sixth: [5, 4].into(),
    };
    let bytes = b"a\r\n010\0\0\0\0\0\x01\x01\0\0\x020123456789abcdefgh\0\x01\x02\x03x\x04\x05";
    assert_eq!(value.encode_to_vec().unwrap(), bytes);
}

#[test]
fn a_line_of_text_cannot_be_made_to_hold_another_field() {
    #[derive(Debug, Unit, Encode)]
    struct Header {
        #[until(": ")]
        name: String,
        #[until("\r\n")]
        value: String,
    }
    #[derive(Debug, Unit, Encode)]
    #[suffix("\r\n")]
    struct Head(Vec<Header>);
    let head = |name: &str, value: &str| Head(vec![Header { name: name.into(), value: value.into() }]);
    writes(&head("a:", "b\r"), b"a:: b\r\r\n\r\n");
    refused(&head("a", "b\r\nc: d"), "Head.0[0].value", 3);
    refused(&head("\r\na", "b"), "Head.0[0]", 0);

    #[derive(Debug, Unit, Encode)]
    struct Row(
        #[frame("\n")]
        #[separator(",")]
        Vec<String>,
    );
    writes(&Row(vec![String::new(), "a".into(), String::new()]), b",a,\n");
    writes(&Row(vec![]), b"\n");
    assert!(Row(vec![String::new()]).encoded_len().is_err());
    assert!(Row(vec!["a,b".into()]).encoded_len().is_err());
}

#[test]
fn strings_and_maps_keep_their_attributes() {
    #[derive(Debug, Unit, Encode)]
    struct Record {
        #[size(4, padded)]
        name: CString,
        count: u8,
        #[count(self.count)]
        entries: BTreeMap<CString, u8>,
        #[size(prefix = u8)]
        #[separator(";")]
        pairs: BTreeMap<u8, u8>,
        #[size(4, padded = b' ')]
        #[charset(latin1)]
        label: heapless::String<8>,
        #[when(self.count > 1)]
        #[blank(9)]
        extra: u8,
    }
    same::<Record>(b"ab\0\0\x01k\0\x07\x05\x01\x02;\x03\x04\xE9   ");
    let record = || Record::parse(b"ab\0\0\0\0a   ").unwrap();
    refused(&Record { name: c"abcd".into(), ..record() }, "Record.name", 0);
    refused(&Record { extra: 0, ..record() }, "Record.extra", 10);
}

#[test]
fn a_lent_filter_writes_what_the_reader_goes_on_with() {
    #[derive(Debug, PartialEq, Unit, Encode)]
    #[params(inflater: &mut Deflate)]
    struct Message(
        #[size(prefix = u8)]
        #[filter(&mut *inflater, type = Deflate)]
        Vec<u8>,
    );
    let mut writer = Deflate::flushed();
    let mut reader = Deflate::flushed();
    for text in ["again and again", "", "again and again"] {
        let message = Message(text.into());
        let bytes = Options::new().args((&mut writer,)).encode_to_vec(&message).unwrap();
        assert_eq!(Options::new().args((&mut reader,)).parse(&bytes), Ok(message));
    }
}

#[test]
fn a_lent_filter_whose_windows_do_not_stand_alone_is_written_once() {
    #[derive(Debug, Unit, Encode)]
    #[params(cobs: &mut Cobs)]
    struct Pieces(
        #[count(prefix = u8)]
        #[each(size(prefix = u8), filter(&mut *cobs, type = Cobs))]
        Vec<Vec<u8>>,
    );
    let encode = |pieces| Options::new().args((&mut Cobs::new(),)).encode_to_vec(&Pieces(pieces));
    assert_eq!(encode(vec![vec![7]]).unwrap(), [1, 2, 2, 7]);
    assert_eq!(encode(vec![vec![7], vec![8]]).unwrap_err().kind(), parse_runtime::ErrorKind::Inconsistent);
}

#[test]
fn a_filter_that_ends_itself_may_be_followed() {
    #[derive(Debug, PartialEq, Unit, Encode)]
    struct Members(
        #[filter(Zlib::strict())] String,
        #[filter(Zlib::new())] String,
        #[filter(Zlib::gzip_member())] String,
        #[filter(Deflate::new())] String,
        #[filter(Chain::new(Base64::unpadded(), Zlib::new()), type = Chain<Base64, Zlib>)] String,
    );
    let members = Members("a".into(), "b".into(), "c".into(), "d".into(), "e".into());
    assert_eq!(Members::parse(&members.encode_to_vec().unwrap()), Ok(members));

    #[derive(Debug, Unit, Encode)]
    struct Followed(#[filter(Base64::new())] Vec<u8>, #[when(true)] Option<u8>);
    assert!(Followed(vec![1], Some(2)).encoded_len().is_err());
}

#[test]
fn a_selector_a_length_and_a_seed_go_with_zero_extension() {
    #[derive(Debug, Unit, Encode)]
    #[synchronize]
    #[prefix(0xFD)]
    #[byte_order(little)]
    struct Frame {
        len: u8,
        #[bits(7)]
        reserved: u8,
        #[bits(1)]
        is_signed: bool,
        #[convert(from = U24)]
        id: u32,
        #[size(self.len, zero_extend)]
        #[switch(self.id)]
        body: Body,
        #[checksum(checksum::SUM, from = len, then = [self.id.to_le_bytes()[0]])]
        sum: u8,
        #[when(self.is_signed)]
        signature: Option<[u8; 2]>,
    }
    #[derive(Debug, Unit, Encode)]
    #[switch(selector = u32)]
    enum Body {
        #[case(30)]
        Attitude(u32, f32),
        #[case(_)]
        Other(Vec<u8>),
    }
    let frame = |id, body, signature| Frame { len: 0, reserved: 0, is_signed: false, id, body, sum: 0, signature };
    writes(&frame(0, Body::Attitude(2, 0.0), Some([8, 9])), &[0xFD, 1, 1, 30, 0, 0, 2, 64, 8, 9]);
    writes(&frame(1, Body::Other(vec![3]), None), &[0xFD, 1, 0, 1, 0, 0, 3, 6]);
    refused(&frame(30, Body::Other(vec![3]), None), "Frame.body.Other", 6);
    refused(&frame(1 << 24, Body::Other(vec![]), None), "Frame.id", 3);
}

#[test]
fn a_byte_order_may_come_from_the_data() {
    #[derive(Debug, Unit, Encode)]
    #[byte_order(if self.is_little { parse_runtime::ByteOrder::Little } else { parse_runtime::ByteOrder::Big })]
    struct Block {
        is_little: bool,
        len: u16,
        #[size(self.len - 6)]
        #[charset(utf16)]
        text: String,
        #[align_to(4)]
        #[encode(value = self.len)]
        #[requires(self.again == self.len)]
        again: u16,
    }
    writes(&Block { is_little: true, len: 0, text: "a".into(), again: 0 }, b"\x01\x08\0a\0\0\0\0\x08\0");
}
