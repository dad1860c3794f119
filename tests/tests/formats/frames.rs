//! `#[frame]`, trailers and `zero_extend`.

use parse_runtime::ErrorKind::{Capacity, Checksum, Trailing, Truncated};
use parse_runtime::testing::{parse, snapshots, stream};
use parse_runtime::{Cobs, Error, Hdlc, Parser, Unit, checksum};
use tests::{ended, fails, with_gaps};

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[frame(0x7E)]
#[filter(Hdlc::new())]
struct Packet {
    address: u8,
    #[eod]
    data: heapless::Vec<u8, 4>,
    #[checksum(checksum::SUM)]
    sum: u8,
}

fn addresses(packets: Result<Vec<Packet>, Error>) -> Vec<u8> {
    packets.unwrap().iter().map(|packet| packet.address).collect()
}

#[test]
fn flags_may_lead_be_shared_and_be_doubled() {
    let packets = ended(stream::<Packet>(b"\x01\x01\x7E\x02\x7D\x5E\x80\x7E\x7E\x7E\x03\x03\x7E\x7E")).unwrap();
    assert_eq!(packets[1].data, [0x7E]);
    assert_eq!(addresses(Ok(packets)), [1, 2, 3]);
}

#[test]
fn a_bad_frame_is_dropped_whole_and_counted() {
    // The second has a wrong sum and a good frame as its tail; the third is too long.
    let input = b"\x7E\x01\x01\x7E\x09\x02\x02\x7E\x01\x01\x01\x01\x01\x01\x06\x7E\x04\x04\x7E";
    assert_eq!(addresses(ended(stream(input))), [1, 4]);
    for size in 1..=input.len() {
        let mut parser = Parser::<Packet>::new();
        for mut chunk in input.chunks(size) {
            while parser.feed(&mut chunk).unwrap().is_some() {}
        }
        assert_eq!(parser.skipped(), 10, "chunks of {size}");
    }
}

#[test]
fn a_gap_drops_the_frame_that_it_cuts() {
    assert_eq!(addresses(with_gaps(&[b"\x01\x01\x7E\x02", b"\x05\x05\x7E\x03\x03\x7E"], 2)), [1, 3]);
    assert_eq!(addresses(with_gaps(&[b"\x01\x01\x7E", b"\x05\x05\x7E\x03\x03\x7E"], 2)), [1, 3]);
}

#[test]
fn an_idle_line_ends_the_dropping_of_a_frame() {
    let mut parser = Parser::<Packet>::new();
    assert_eq!(parser.feed(&mut &[1; 9][..]).unwrap(), None);
    assert_eq!(parser.finish().unwrap(), None);
    assert_eq!(parser.feed(&mut &b"\x04\x04\x7E"[..]).unwrap().unwrap().address, 4);
}

#[test]
fn without_synchronize_a_bad_frame_is_an_error() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame(0)]
    #[filter(Cobs::new())]
    struct Command(u8, #[checksum(checksum::XOR)] u8);

    assert_eq!(
        ended(stream::<Command>(b"\0\x03\x05\x05\0\x01\x01\x01\0\0\0")).unwrap(),
        [Command(5, 5), Command(0, 0)]
    );
    assert_eq!(ended(stream::<Command>(b"\0\0")).unwrap(), []);
    fails(parse::<Command>(b"\0\x03\x05\x06\0"), Checksum, 1, "Command.1");
    assert_eq!(parse::<Command>(b"\x03\x05\x05").unwrap_err().kind(), Truncated);
}

#[test]
fn a_field_in_a_frame_may_have_any_type_and_be_caught() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Line {
        #[frame("\r\n")]
        numbers: Vec<u16>,
        #[catch]
        #[frame(b';')]
        pair: Result<[u8; 2], Error>,
        last: u8,
    }

    let line = ended(snapshots::<Line>(b"\0\x01\r\x02\r\nab;!")).unwrap().remove(0);
    assert_eq!((line.numbers, line.pair, line.last), (vec![1, 0x0D02], Ok(*b"ab"), b'!'));
    for (input, kind) in [(&b"\r\nabc;!"[..], Trailing), (b"\r\na;!", Truncated)] {
        let line = parse::<Line>(input).unwrap();
        assert_eq!((line.pair.unwrap_err().kind(), line.last), (kind, b'!'));
    }
}

#[test]
fn with_eod_the_end_of_the_input_ends_a_frame() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame(b"\0\0\x01")]
    #[eod]
    struct Nal(u8);

    assert_eq!(ended(stream::<Nal>(b"\0\0\x01\x07rest\0\0\x01\x08\0\0")).unwrap(), [Nal(7), Nal(8)]);
}

#[test]
fn a_frame_of_characters() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    struct Cell(#[frame('§')] String, char);

    assert_eq!(parse(&['é', '§', 'x']), Ok(Cell("é".into(), 'x')));
}

#[test]
fn fields_after_eod_take_the_end_of_the_window() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[suffix(0xFF)]
    struct Body(#[eod] heapless::Vec<u8, 3>, u16);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Sized(#[size(prefix = u8)] Body, u8);

    let body = ended(snapshots::<Body>(b"abc\0\x07\xFF")).unwrap().remove(0);
    assert_eq!((&body.0[..], body.1), (&b"abc"[..], 7));
    assert_eq!(parse::<Sized>(b"\x04a\0\x07\xFF\x09").map(|it| (it.0.1, it.1)), Ok((7, 9)));
    fails(parse::<Body>(b"abcd\0\x07\xFF"), Capacity, 3, "Body.0");
    assert_eq!(parse::<Body>(b"\x07").unwrap_err().kind(), Truncated);
}

#[test]
fn zero_extend_reads_zeros_past_the_window_and_skips_what_is_left() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Message(u8, #[size(self.0, zero_extend)] (u32, u8), #[checksum(checksum::SUM)] u8);

    assert_eq!(ended(snapshots(b"\x02\x01\x02\x05")), Ok(vec![Message(2, (0x0102_0000, 0), 5)]));
    assert_eq!(parse(b"\x06\0\0\0\x01\x02\x03\x0C"), Ok(Message(6, (1, 2), 12)));
    assert_eq!(parse(b"\0\0"), Ok(Message(0, (0, 0), 0)));
    assert_eq!(parse::<Message>(b"\x03\x01\x02").unwrap_err().kind(), Truncated);
}

#[test]
fn a_framed_unit_starts_after_its_delimiters_wherever_it_stands() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame(b'~')]
    #[on_init(self.start = cx.position())]
    struct Framed {
        #[var]
        start: u64,
        #[frame(0)]
        #[eod]
        #[regex("[a-c]")]
        letter: String,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Outer(Framed);

    assert_eq!(parse::<Framed>(b"~~ax~").unwrap().start, 2);
    assert_eq!(parse::<Outer>(b"~~ax~").unwrap().0.start, 2);
}

#[test]
fn a_list_of_frames_may_end_with_more_delimiters() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame("\r\n")]
    struct Line(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Lines(Vec<Line>);

    #[derive(Unit, Debug, PartialEq)]
    struct Good(#[each(synchronize)] Vec<Line>);

    assert_eq!(parse(b"\r\na\r\nb\r\n\r\n"), Ok(Lines(vec![Line(b'a'), Line(b'b')])));
    assert_eq!(parse(b"a\r\nbad\r\nc\r\n\r\n"), Ok(Good(vec![Line(b'a'), Line(b'c')])));
}

#[test]
fn a_list_that_backtracks_ends_with_a_window_that_zeros_extend() {
    #[derive(Unit, Debug, PartialEq)]
    struct Samples(
        #[size(prefix = u8, zero_extend)]
        #[backtrack]
        Vec<u16>,
    );

    assert_eq!(parse(b"\0"), Ok(Samples(vec![])));
    assert_eq!(parse(b"\x03\0\x01\x02"), Ok(Samples(vec![1, 0x0200])));
}

#[test]
fn a_list_of_frames_may_fill_its_maximum_size() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame("\r\n")]
    struct Line(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Lines(#[max_size(6)] Vec<Line>);

    assert_eq!(parse(b"a\r\nb\r\n"), Ok(Lines(vec![Line(b'a'), Line(b'b')])));
    fails(parse::<Lines>(b"a\r\nb\r\n\r\n"), parse_runtime::ErrorKind::TooLong, 6, "Lines.0");
}
