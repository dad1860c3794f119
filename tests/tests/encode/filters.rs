//! Writing through the inverses of filters.

use parse_runtime::filter::{Chain, Invertible, Output, Progress};
use parse_runtime::{Base64, Cobs, Deflate, Encode, Error, ErrorKind, Filter, Hdlc, Rbsp, Slip, Unit, Zlib, testing};

use crate::{refused, writes};

macro_rules! filtered {
    ($name:ident, $($filter:tt)*) => {
        #[derive(Unit, Encode, Debug, PartialEq)]
        struct $name(#[size(prefix = u8)] #[filter($($filter)*)] Vec<u8>);
    };
}

#[test]
fn stuffing_is_added() {
    filtered!(WithCobs, Cobs::new());
    filtered!(WithSlip, Slip::new());
    filtered!(WithHdlc, Hdlc::new());
    filtered!(WithRbsp, Rbsp::new());
    writes(&WithCobs(vec![1, 0, 2]), &[4, 2, 1, 2, 2]);
    writes(&WithSlip(vec![0xC0, 1]), &[3, 0xDB, 0xDC, 1]);
    writes(&WithHdlc(vec![0x7E, 1]), &[3, 0x7D, 0x5E, 1]);
    writes(&WithRbsp(vec![0, 0, 1, 0, 0]), &[7, 0, 0, 3, 1, 0, 0, 3]);
}

#[test]
fn base64_has_its_alphabet_and_padding() {
    filtered!(Standard, Base64::new());
    filtered!(UrlSafe, Base64::url_safe());
    filtered!(Chained, Chain::new(Base64::new(), Some(Cobs::new())), type = Chain<Base64, Option<Cobs>>);
    writes(&Standard(b"hi".into()), b"\x04aGk=");
    writes(&Standard(vec![0xFB, 0xFF, 0xFE, 0xFB]), b"\x08+//++w==");
    writes(&UrlSafe(vec![0xFB, 0xFF]), b"\x03-_8");
    writes(&Chained(vec![0]), b"\x04AQE=");
}

#[test]
fn compressed_data_parses_back() {
    fn check<T: Unit + Encode + PartialEq + std::fmt::Debug>(make: fn(Vec<u8>) -> T, start: &[u8]) {
        for data in [Vec::new(), b"again ".repeat(50)] {
            let value = make(data);
            let bytes = value.encode_to_vec().unwrap();
            assert!(bytes[1..].starts_with(start) && bytes.len() < 50, "{bytes:?}");
            assert_eq!(testing::round_trip::<T>(&bytes), bytes);
            assert_eq!(T::parse(&bytes), Ok(value));
        }
    }
    filtered!(WithZlib, Zlib::new());
    filtered!(WithGzip, Zlib::gzip_member());
    filtered!(Raw, Deflate::new());
    filtered!(Flushed, Deflate::flushed());
    check(WithZlib, &[0x78]);
    check(WithGzip, &[0x1F, 0x8B]);
    check(Raw, &[]);
    check(Flushed, &[]);
}

#[test]
fn a_failure_behind_a_filter_is_at_its_start() {
    #[derive(Unit, Encode, Debug)]
    #[filter(Base64::new())]
    #[filter(Cobs::new())]
    struct Inner(#[radix(10)] u8, u8, Vec<Inner2>);
    #[derive(Unit, Encode, Debug)]
    struct Inner2(#[matches(1)] u8);
    #[derive(Unit, Encode, Debug)]
    struct Outer(u16, Inner);
    writes(&Outer(1, Inner(1, 0, vec![])), b"\0\x01AjEB");
    refused(&Outer(1, Inner(1, b'2', vec![])), "Outer.1.0", 2);
    refused(&Outer(1, Inner(1, 0, vec![Inner2(2)])), "Outer.1.2[0].0", 2);
}

#[test]
fn no_padding_follows_a_filter_that_may_read_it() {
    struct Flip;

    impl Filter for Flip {
        fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
            std::mem::take(input).iter().try_for_each(|byte| output.write(&[byte ^ 1]))?;
            Ok(Progress::More)
        }
    }

    impl Invertible for Flip {
        type Inverse = Self;

        fn inverse(&self) -> Self {
            Self
        }
    }

    #[derive(Unit, Encode, Debug, PartialEq)]
    struct Last(
        #[size(2)]
        #[eod]
        #[filter(Flip, type = Flip)]
        Vec<u8>,
    );

    #[derive(Unit, Encode, Debug, PartialEq)]
    struct Followed(
        #[size(2)]
        #[eod]
        #[filter(Flip, type = Flip)]
        Vec<u8>,
        u8,
    );

    #[derive(Unit, Encode, Debug, PartialEq)]
    struct Padded(
        #[size(2, padded)]
        #[filter(Flip, type = Flip)]
        Vec<u8>,
    );

    assert_eq!(Last(vec![4]).encode_to_vec(), Ok(vec![5]));
    assert_eq!(Followed(vec![4, 6], 9).encode_to_vec(), Ok(vec![5, 7, 9]));
    assert_eq!(Padded(vec![4, 6]).encode_to_vec(), Ok(vec![5, 7]));
    for short in [Followed(vec![4], 9).encode_to_vec(), Padded(vec![4]).encode_to_vec()] {
        assert_eq!(short.map_err(|error| error.kind()), Err(ErrorKind::Inconsistent));
    }
}
