//! The ways to ask for the bytes.

use std::io;

use bytes::BytesMut;
use parse_runtime::{ByteOrder, Codec, Encode, Encoder, Error, ErrorKind, Options, Parser, Unit, WriteError};

#[derive(Unit, Encode, Debug)]
struct Line(#[until("\n")] String);

#[test]
fn a_small_buffer_is_out_of_capacity_and_an_empty_one_ends_nothing() {
    let line = Line("hi".into());
    assert_eq!(line.encode(&mut [0; 2]).unwrap_err().kind(), ErrorKind::Capacity);
    let mut encoder = Encoder::new(&line).unwrap();
    assert_eq!((encoder.fill(&mut []), encoder.remaining()), (0, 3));
    assert_eq!((encoder.fill(&mut [0; 2]), encoder.fill(&mut [0; 99]), encoder.fill(&mut [0; 2])), (2, 1, 0));
}

#[test]
fn options_give_arguments_a_selector_a_context_and_a_byte_order() {
    #[derive(Unit, Encode)]
    #[params(count: u8, names: &[&str], seen: &mut Vec<u8>)]
    #[switch(selector = &str)]
    #[unit(context = u8)]
    enum Row {
        #[case("row")]
        Cells(
            #[count(count + *cx.context())]
            #[requires(names.len() == seen.len())]
            #[hook(seen.clear())]
            Vec<u16>,
        ),
    }
    #[derive(Unit, Encode)]
    #[unit(context = u8)]
    struct Sheet(
        #[var] Vec<u8>,
        #[args(0, &[], &mut self.0)]
        #[switch("row")]
        Row,
    );

    let row = Row::Cells(vec![1, 2]);
    let mut seen = Vec::new();
    let options = Options::new().byte_order(ByteOrder::Little).args((1, &[][..], &mut seen)).selector("row");
    assert_eq!(options.context(&1).encode_to_vec(&row).unwrap(), [1, 0, 2, 0]);
    let sheet = Sheet(Vec::new(), row);
    assert_eq!(Options::new().context(&mut 2).encoded_len(&sheet), Ok(4));
    assert_eq!(Options::new().context(2).encoder(&sheet).unwrap().fill(&mut [0; 9]), 4);
    assert_eq!(sheet.encode(&mut [0; 9]).unwrap_err().kind(), ErrorKind::Inconsistent);
}

#[test]
fn a_writer_gets_all_of_a_value_or_nothing() {
    let mut written = Vec::new();
    let long = Line("x".repeat(3000));
    assert_eq!((7_u8, long).encode_to(&mut written).unwrap(), 3002);
    assert_eq!(written, [b"\x07", "x".repeat(3000).as_bytes(), b"\n"].concat());
    let error = (7_u8, Line("\n".into())).encode_to(&mut written).unwrap_err();
    assert_eq!((error.downcast::<Error>().unwrap().kind(), written.len()), (ErrorKind::Inconsistent, 3002));
    assert_eq!(Line("hi".into()).encode_to(&mut [0; 2][..]).unwrap_err().kind(), io::ErrorKind::WriteZero);
}

#[test]
fn embedded_writers_get_the_same() {
    let line = Line("x".repeat(40));
    let mut buffer = [0; 41];
    assert_eq!(line.encode_embedded(&mut &mut buffer[..]), Ok(41));
    assert!(matches!(line.encode_embedded(&mut &mut [0; 9][..]), Err(WriteError::Io(_))));
    let mut other = [0; 41];
    let mut writer = &mut other[..];
    let outcome = std::pin::pin!(line.encode_embedded_async(&mut writer))
        .poll(&mut std::task::Context::from_waker(std::task::Waker::noop()));
    assert_eq!(outcome, std::task::Poll::Ready(Ok(41)));
    assert_eq!((&buffer[..], &other[..]), (&line.encode_to_vec().unwrap()[..], &buffer[..]));
}

#[test]
fn a_codec_writes_with_the_byte_order_and_the_context_of_its_parser() {
    use tokio_util::codec::{Decoder as _, Encoder as _};
    #[derive(Unit, Encode, Debug, PartialEq)]
    #[unit(context = bool)]
    struct Reading(u16, #[when(*cx.context())] Option<u8>);
    let mut codec = Codec::new(Options::new().byte_order(ByteOrder::Little).context(true).parser::<Reading>());
    let mut buffer = BytesMut::new();
    codec.encode(Reading(1, Some(2)), &mut buffer).unwrap();
    assert_eq!(buffer, [1, 0, 2][..]);
    assert_eq!(codec.decode(&mut buffer).unwrap(), Some(Reading(1, Some(2))));
}

#[test]
fn a_codec_writes_values_of_any_type() {
    use tokio_util::codec::Encoder as _;
    let mut codec = Codec::new(Parser::<Line>::new());
    let mut buffer = BytesMut::new();
    codec.encode(Line("a".into()), &mut buffer).unwrap();
    codec.encode(Line("b".into()), &mut buffer).unwrap();
    codec.encode(7_u8, &mut buffer).unwrap();
    assert_eq!(codec.encode(Line("\n".into()), &mut buffer).unwrap_err().kind(), io::ErrorKind::InvalidData);
    assert_eq!(buffer, "a\nb\n\x07");
}
