use parse_runtime::testing::parse;
use parse_runtime::{Error, ErrorKind, Limits, Parser, Span, Unit};
use protocols::tar::{Entry, Kind, Record};

use crate::{assert_fails, flipped};

const ARCHIVE: &[u8] = include_bytes!("../../../samples/names.tar");
const BLOCK: usize = 512;

// Places in a header.
const SIZE: usize = 124;
const MODIFIED: usize = 136;
const CHECKSUM: usize = 148;
const KIND: usize = 156;
const MAGIC: usize = 257;

/// The first header of the archive with these changes, and its checksum put right.
fn header(patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut block = ARCHIVE[..BLOCK].to_vec();
    for (at, bytes) in patches.iter().chain(&[(CHECKSUM, &[b' '; 8][..])]) {
        block[*at..at + bytes.len()].copy_from_slice(bytes);
    }
    let sum: u32 = block.iter().copied().map(u32::from).sum();
    block[CHECKSUM..CHECKSUM + 7].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    block
}

fn pax(records: &str) -> Vec<u8> {
    let mut blocks = header(&[(KIND, b"x"), (SIZE, format!("{:011o}", records.len()).as_bytes())]);
    blocks.extend(records.bytes());
    blocks.resize(2 * BLOCK, 0);
    blocks
}

fn entry(record: Result<Record, Error>) -> Entry {
    let Record::Entry(entry) = record.unwrap() else { panic!("an empty block") };
    entry
}

#[test]
fn each_dialect_gives_the_whole_path() {
    let [plain, split, gnu, pax] =
        [0..2, 2..3, 3..8, 8..11].map(|blocks| entry(parse(&ARCHIVE[blocks.start * BLOCK..blocks.end * BLOCK])));
    assert_eq!((&plain.header.path[..], plain.data), (&b"notes/hello.txt"[..], Span { start: 512, end: 518 }));
    assert_eq!((plain.header.mode, plain.header.uid, plain.header.modified), (0o644, 1000, 1_700_000_000));
    assert_eq!(split.header.path, format!("{}/{}", "d".repeat(60), "f".repeat(60)).as_bytes());
    assert_eq!([gnu.header.path, gnu.header.link], [[b'g'; 101], [b't'; 101]]);
    assert_eq!((gnu.header.kind, gnu.header.uid), (Kind::SymbolicLink, 1 << 30));
    assert_eq!((pax.header.path, pax.header.uid), ("é".repeat(60).into(), 1 << 30));
    assert_eq!(parse::<Record>(&[0; BLOCK]), Ok(Record::End));
}

#[test]
fn pax_replaces_the_size_and_a_value_may_hold_a_line_feed() {
    let input = [pax("12 size=513\n12 path=a\nb\n13 mtime=7.5\n6 k=v\n"), header(&[]), vec![1; 2 * BLOCK]].concat();
    let Entry { header, data, .. } = entry(Record::parse(&input));
    assert_eq!((&header.path[..], header.modified, data.len()), (&b"a\nb"[..], 7, 513));
}

#[test]
fn numbers_may_be_negative_blank_or_led_by_spaces() {
    for (field, seconds) in [(&[0xFF; 12], -1), (&[0; 12], 0), (b"        17 \0", 15)] {
        let input = header(&[(SIZE, &[0; 12]), (MODIFIED, field)]);
        assert_eq!(entry(Record::parse(&input)).header.modified, seconds);
    }
}

#[test]
fn the_map_of_a_sparse_file_is_passed_over() {
    let start = header(&[(KIND, b"S"), (MAGIC, b"ustar  \0"), (482, b"\x01")]);
    let input = [start, flipped(&[0; BLOCK], 504, 1), vec![0; 2 * BLOCK]].concat();
    assert_eq!(entry(Record::parse(&input)).data.range(), 1536..1542);
}

#[test]
fn data_passes_without_being_kept() {
    let mut parser = Parser::<Record>::with_limits(Limits::new().carried_bytes(2 * BLOCK).stored_bytes(4096));
    assert_eq!(parser.feed(&mut &header(&[(SIZE, b"00004000000")])[..]), Ok(None));
    let records: Vec<_> = (0..256).filter_map(|_| parser.feed(&mut &[7; 4096][..]).transpose()).collect();
    assert_eq!(records.into_iter().map(|record| entry(record).data.len()).collect::<Vec<_>>(), [1 << 20]);
}

#[test]
fn false_sizes_and_wrong_checksums_are_errors() {
    let error = parse::<Record>(&flipped(&ARCHIVE[..BLOCK], 3, 1)).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Checksum, CHECKSUM as u64));
    for (input, words) in [
        (header(&[(SIZE, b"77777777777")]), "Entry.0.data"),
        (header(&[(SIZE, b"\x80\x7F")]), "out of range"),
        (header(&[(SIZE, &[0xFF; 12])]), "out of range"),
        (header(&[(SIZE, b"77777777777"), (KIND, b"L")]), "longer than 1 MiB"),
        (pax("0 path=a\n"), "attribute"),
        (pax("999 path=a\n"), "attribute"),
        (pax("6 k=v\n").repeat(9), "too many extension headers"),
    ] {
        assert_fails(Record::<Span>::parse(&input), words);
    }
}
