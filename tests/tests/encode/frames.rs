//! Frames, trailers and zero extension.

use parse_runtime::{Cobs, Encode, Hdlc, Unit, checksum};

use super::{refused, same, writes};

#[test]
fn an_item_stands_between_two_delimiters() {
    #[derive(Debug, Unit, Encode)]
    #[synchronize]
    #[frame(0x7E)]
    #[filter(Hdlc::new())]
    struct Packet {
        address: u8,
        #[eod]
        data: heapless::Vec<u8, 100>,
        #[byte_order(little)]
        #[checksum(checksum::SUM)]
        fcs: u16,
    }
    writes(&Packet { address: 1, data: [0x7E].into(), fcs: 0 }, &[0x7E, 1, 0x7D, 0x5E, 0x7F, 0, 0x7E]);

    #[derive(Debug, Unit, Encode)]
    #[frame(0)]
    #[filter(Cobs::new())]
    struct Command(u16);
    writes(&Command(5), &[0, 1, 2, 5, 0]);

    #[derive(Debug, Unit, Encode)]
    #[frame("\n")]
    struct Line(#[eod] String);
    writes(&Line("a".into()), b"\na\n");
    refused(&Line(String::new()), "Line", 1);
    refused(&Line("a\n".into()), "Line.0", 1);
}

#[test]
fn a_field_must_not_hold_its_delimiter_or_run_on_into_it() {
    #[derive(Debug, Unit, Encode)]
    struct Pair(#[frame("aab")] (u8, String), #[commit] u8);
    writes(&Pair((b'a', "a".into()), 1), b"aaaab\x01");
    refused(&Pair((b'a', "aab".into()), 1), "Pair.0.1", 1);

    #[derive(Debug, Unit, Encode)]
    struct Doubled(#[frame("--")] String);
    writes(&Doubled(String::new()), b"--");
    writes(&Doubled("-a".into()), b"-a--");
    refused(&Doubled("a-".into()), "Doubled.0", 0);
}

#[test]
fn a_trailer_ends_its_window() {
    #[derive(Debug, Unit, Encode)]
    struct Body(#[eod] Vec<u16>, u8);
    #[derive(Debug, Unit, Encode)]
    struct Sized(#[size(prefix = u8)] Body, u8);
    #[derive(Debug, Unit, Encode)]
    struct Followed(Body, #[when(true)] Option<u8>);
    writes(&Sized(Body(vec![1], 2), 3), &[3, 0, 1, 2, 3]);
    assert!(Followed(Body(vec![1], 2), Some(3)).encoded_len().is_err());
}

#[test]
fn zeros_are_dropped_where_the_size_is_solved() {
    #[derive(Debug, Unit, Encode)]
    struct Message {
        len: u8,
        #[size(self.len, zero_extend)]
        payload: (u8, u32),
        #[checksum(checksum::FLETCHER_8)]
        sum: [u8; 2],
    }
    writes(&Message { len: 9, payload: (1, 0x0200_0000), sum: [0; 2] }, &[2, 1, 2, 5, 10]);
    writes(&Message { len: 9, payload: (0, 0), sum: [0; 2] }, &[1, 0, 1, 2]);

    #[derive(Debug, Unit, Encode)]
    struct Fixed(#[size(3, zero_extend)] u16, #[size(prefix = u8, zero_extend)] u16);
    writes(&Fixed(0x100, 0x100), &[1, 0, 0, 1, 1]);

    #[derive(Debug, Unit, Encode)]
    struct Open(#[size(prefix = u8, zero_extend)] Vec<u8>, #[size(prefix = u8, zero_extend)] (u8, Option<u16>));
    same::<Open>(&[2, 1, 0, 2, 1, 0]);
}
