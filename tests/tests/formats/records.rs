//! Padded windows, `#[each]`, `#[bytes]`, charsets, spans and the other forms for files.

use parse_runtime::ErrorKind::{Conversion, Length, Mismatch, Offset, Rejected, Truncated};
use parse_runtime::testing::{parse, snapshots};
use parse_runtime::{Deflate, Span, Unit};
use tests::{ended, fails};

#[test]
fn a_padded_window_is_whole_and_its_rest_is_skipped() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Entry {
        #[size(4, padded)]
        #[until(0)]
        name: String,
        #[size(4, padded = b' ')]
        extension: heapless::Vec<u8, 3>,
        #[size(prefix = u8, padded = 0xFF)]
        number: u8,
    }

    let entry = ended(snapshots::<Entry>(b"ab\0xa b \x02\xFF\x01")).unwrap().remove(0);
    assert_eq!((&*entry.name, &entry.extension[..], entry.number), ("ab", &b"a b"[..], 0xFF));
    assert_eq!(parse::<Entry>(b"full    \x01\x01").unwrap().name, "full");
    assert_eq!(parse::<Entry>(b"full    \x02\x01").unwrap_err().kind(), Truncated);
}

#[test]
fn a_length_may_count_itself_or_be_a_unit() {
    #[derive(Unit)]
    struct Halves(u8);

    impl From<Halves> for u64 {
        fn from(halves: Halves) -> Self {
            Self::from(halves.0 / 2)
        }
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Atom(#[size(prefix = u16, inclusive)] String, #[count(prefix = Halves)] Vec<u8>);

    assert_eq!(parse(b"\0\x04ab\x02c"), Ok(Atom("ab".into(), vec![b'c'])));
    fails(parse::<Atom>(b"\0\x01"), Length, 2, "Atom.0");
}

#[test]
fn each_gives_the_elements_attributes() {
    #[derive(Debug, PartialEq)]
    struct Celsius(f32);

    #[derive(Unit, Debug, PartialEq)]
    struct Table {
        size: u8,
        #[count(2)]
        #[each(size(self.size, padded), convert(|raw: u8| Celsius(f32::from(raw) / 2.0)))]
        readings: Vec<Celsius>,
        #[each(prefix("<"), size(prefix = u8))]
        #[radix(10)]
        numbers: [u16; 2],
        #[each(size(2))]
        #[bytes(1)]
        rows: Vec<Vec<i16>>,
    }

    let table = parse::<Table>(b"\x02\x03_\x04_<\x017<\x0212\x01\xFF\x02\x03").unwrap();
    assert_eq!(table.readings, [Celsius(1.5), Celsius(2.0)]);
    assert_eq!((table.numbers, table.rows), ([7, 12], vec![vec![1, -1], vec![2, 3]]));
    fails(parse::<Table>(b"\x01\x03\x04<\x017>"), Mismatch, 6, "Table.numbers[1]");
}

#[test]
fn bytes_gives_an_integer_its_size() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Number(u8, #[bytes(self.0)] i32);

    assert_eq!(parse(b"\x03\xFE\xFF\xFF"), Ok(Number(3, -2)));
    assert_eq!(parse(b"\0"), Ok(Number(0, 0)));
    fails(parse::<Number>(b"\x05"), Length, 1, "Number.1");
}

#[test]
fn charsets_decode_across_cuts() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Names {
        #[size(3, padded = 0)]
        #[charset(latin1)]
        short: String,
        #[until(0_u16)]
        #[charset(utf16)]
        wide: heapless::String<8>,
        #[charset(lossy)]
        rest: String,
    }

    let names = ended(snapshots::<Names>(b"\xE9a\0\x01\0\0b\0\0c\xFF")).unwrap().remove(0);
    assert_eq!([&*names.short, &*names.wide, &*names.rest], ["éa", "Āb", "c\u{FFFD}"]);
    fails(parse::<Names>(b"abc\xD8\0\0a\0\0"), Conversion, 3, "Names.wide");
}

#[test]
fn an_offset_within_a_span_ends_with_that() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File {
        #[size(5)]
        table: Span,
        offset: u8,
        #[parse_at(self.offset, within = self.table)]
        #[until(0)]
        name: String,
        #[size(3)]
        place: Place,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Place(u8, #[value((cx.remaining(), cx.origin_offset()))] (Option<u64>, Option<u64>), u16);

    let file = parse::<File>(b"a\0b\0c\x02...").unwrap();
    assert_eq!((&*file.name, file.place.1), ("b", (Some(2), Some(7))));
    assert_eq!(parse::<Place>(b"...").unwrap().1, (None, None));
    assert_eq!(parse::<File>(b"a\0b\0c\x04\0..").unwrap_err().kind(), Truncated);
    fails(parse::<File>(b"a\0b\0c\x06..."), Offset, 6, "File.name");
}

#[test]
fn exactly_matches_bytes_that_are_known_at_run_time() {
    #[derive(Unit, Debug, PartialEq)]
    struct Element(
        #[until(">")] String,
        #[until("</")]
        #[suffix(exactly(&self.0))]
        String,
    );

    assert_eq!(parse(b"em>hi</em"), Ok(Element("em".into(), "hi".into())));
    assert_eq!(parse::<Element>(b"em>hi</ex").unwrap_err().kind(), Mismatch);
}

#[test]
fn blank_stands_until_a_field_is_parsed() {
    #[derive(Debug, PartialEq)]
    struct Version(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Header {
        #[blank(Version(0))]
        #[convert(|raw: u8| Version(raw))]
        #[requires(self.version.0 < 3, "version {} is unknown", self.version.0)]
        version: Version,
        #[when(self.version.0 > 1)]
        #[blank("none".into())]
        #[size(2)]
        name: String,
    }

    assert_eq!(parse::<Header>(b"\x01").unwrap().name, "none");
    assert_eq!(parse::<Header>(b"\x02ab").unwrap().name, "ab");
    let error = parse::<Header>(b"\x07").unwrap_err();
    assert_eq!(error.kind(), Rejected);
    assert!(cfg!(feature = "compact") || error.message().to_string() == "version 7 is unknown", "{error}");
}

#[test]
fn a_lent_filter_keeps_its_state() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(inflater: &mut Deflate)]
    struct Message(
        #[size(prefix = u8)]
        #[filter(&mut inflater, type = Deflate)]
        String,
    );

    struct Connection(Deflate);

    impl Default for Connection {
        fn default() -> Self {
            Self(Deflate::flushed())
        }
    }

    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Connection)]
    struct Messages {
        #[args(&mut cx.context().0)]
        first: Message,
        #[size(prefix = u8)]
        #[filter(&mut cx.context().0, type = Deflate)]
        second: String,
    }

    // The second repeats the first by a reference back into it.
    let messages = parse::<Messages>(b"\x07\xF2\x48\xCD\xC9\xC9\x07\0\x05\xF2\0\x11\0\0").unwrap();
    assert_eq!([messages.first.0, messages.second], ["Hello", "Hello"]);
}

#[test]
fn a_u24_takes_a_u32_that_fits() {
    use parse_runtime::U24;

    assert_eq!(U24::try_from(0xFF_FFFF_u32).map(u32::from), Ok(0xFF_FFFF));
    assert!(U24::try_from(0x100_0000_u32).is_err());
}

#[test]
fn digits_do_not_add_to_a_blank() {
    #[derive(Unit, Debug, PartialEq)]
    struct Port(
        #[radix(10)]
        #[blank(80)]
        #[suffix(";")]
        u16,
    );

    assert_eq!(parse(b"25;"), Ok(Port(25)));
}

#[test]
fn each_converts_the_elements_of_a_list_with_no_count() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lengths(
        #[separator(",")]
        #[each(size(prefix = u8), convert(|text: String| text.len()))]
        Vec<usize>,
    );

    assert_eq!(parse(b"\x02ab,\x01c"), Ok(Lengths(vec![2, 1])));
}
