//! ZIP archives, built here field by field.

use parse_runtime::{Error, ErrorKind, Unit, testing};
use protocols::zip::Archive;

const CRC: u32 = 0x1234_5678;

#[derive(Default, Clone, Copy)]
struct Style<'a> {
    zip64: bool,
    /// The ZIP64 end record's extensible data.
    extensible: &'a [u8],
    /// Extra fields of each entry, after any for ZIP64.
    extra: &'a [u8],
    comment: &'a [u8],
}

/// Appends little-endian numbers, each with its width.
fn put(out: &mut Vec<u8>, numbers: &[(usize, usize)]) {
    for &(number, width) in numbers {
        out.extend(&(number as u64).to_le_bytes()[..width]);
    }
}

fn archive(files: &[(&[u8], &[u8])], style: Style<'_>) -> Vec<u8> {
    let narrow = |number| if style.zip64 { usize::MAX } else { number };
    let (mut out, mut directory) = (Vec::new(), Vec::new());
    for (name, data) in files {
        let (offset, mut extra) = (out.len(), Vec::new());
        // As a streaming writer does it: no sizes here, and a descriptor after the data.
        out.extend(b"PK\x03\x04\x14\0\x08\0");
        out.extend([0; 18]);
        put(&mut out, &[(name.len(), 2), (3, 2)]);
        out.extend([name, &[0; 3][..], data, b"PK\x07\x08", &[0; 12]].concat());
        if style.zip64 {
            put(&mut extra, &[(1, 2), (16, 2), (data.len(), 8), (offset, 8)]);
        }
        extra.extend(style.extra);
        directory.extend(b"PK\x01\x02\x1E\x03\x14\0\x08\0\0\0\0\0\x21\0");
        put(&mut directory, &[(CRC as usize, 4), (data.len(), 4), (narrow(data.len()), 4)]);
        put(&mut directory, &[(name.len(), 2), (extra.len(), 2), (1, 2), (0, 8), (narrow(offset), 4)]);
        directory.extend([name, &extra[..], b"c"].concat());
    }
    let (count, size, offset) = (files.len(), directory.len(), out.len());
    out.extend(directory);
    if style.zip64 {
        out.extend(b"PK\x06\x06");
        put(&mut out, &[(44 + style.extensible.len(), 8), (45, 2), (45, 2), (0, 8)]);
        put(&mut out, &[(count, 8), (count, 8), (size, 8), (offset, 8)]);
        out.extend([style.extensible, b"PK\x06\x07"].concat());
        put(&mut out, &[(0, 4), (offset + size, 8), (1, 4)]);
    }
    out.extend(b"PK\x05\x06\0\0\0\0");
    put(&mut out, &[(narrow(count), 2), (narrow(count), 2), (narrow(size), 4), (narrow(offset), 4)]);
    put(&mut out, &[(style.comment.len(), 2)]);
    [&out, style.comment].concat()
}

const FILES: [(&[u8], &[u8]); 2] = [(b"dir/", b""), (b"dir/a.txt", b"hello")];

#[track_caller]
fn assert_holds(input: &[u8], files: &[(&[u8], &[u8])]) -> Archive {
    let archive = testing::parse::<Archive>(input).unwrap();
    let found: Vec<_> =
        archive.entries.iter().map(|entry| (&*entry.raw_name, &input[entry.local.data.range()])).collect();
    assert_eq!(found, files);
    for (entry, (name, data)) in archive.entries.iter().zip(files) {
        assert_eq!((entry.size, entry.crc32, &*entry.comment), (data.len() as u64, CRC, &b"c"[..]));
        assert_eq!(&input[entry.local.name.range()], *name);
    }
    archive
}

fn failure(input: &[u8]) -> Error {
    testing::parse::<Archive>(input).unwrap_err()
}

#[test]
fn entries_lead_to_their_data() {
    let parsed = assert_holds(&archive(&FILES, Style { comment: b"note", ..Style::default() }), &FILES);
    assert_eq!(parsed.comment(), b"note");
    assert_holds(&archive(&[], Style::default()), &[]);
}

#[test]
fn zip64_replaces_the_fields_that_overflowed() {
    assert_holds(&archive(&FILES, Style { zip64: true, ..Style::default() }), &FILES);
    assert_holds(&archive(&FILES, Style { zip64: true, extensible: b"more data", ..Style::default() }), &FILES);
    assert_holds(&archive(&[], Style { zip64: true, ..Style::default() }), &[]);
}

#[test]
fn other_data_may_come_before_and_after() {
    for zip64 in [false, true] {
        let input =
            [&b"#!/bin/sh\nexit\n"[..], &archive(&FILES, Style { zip64, ..Style::default() }), b"\0\0"].concat();
        assert_holds(&input, &FILES);
    }
}

#[test]
fn unknown_extra_fields_and_padding_are_passed_over() {
    assert_holds(&archive(&FILES, Style { extra: b"UT\x01\0\x03\xFE\xCA\0\0\0\0\0", ..Style::default() }), &FILES);
}

#[test]
fn a_stored_archive_is_only_data() {
    let inner = archive(&FILES[1..], Style::default());
    let files = [(&b"inner.zip"[..], &inner[..])];
    let outer = archive(&files, Style::default());
    assert_holds(&outer, &files);
    assert!(failure(&outer[..outer.len() - 30]).to_string().contains("no end record"));
}

#[test]
fn a_signature_in_the_comment_is_not_the_end_record() {
    let comment = b"PK\x05\x06\0\0\0\0\x01\0\x01\0\x10\0\0\0\0\0\0\0\0\0 and PK\x05\x06";
    assert_holds(&archive(&FILES, Style { comment, ..Style::default() }), &FILES);
}

#[test]
fn the_end_record_is_found_behind_the_longest_comment() {
    let input = archive(&FILES, Style { comment: &vec![b'P'; 0xFFFF], ..Style::default() });
    assert_eq!(Archive::parse(&input).unwrap().entries.len(), 2);
}

#[test]
fn names_are_utf8_or_else_code_page_437() {
    let files = [("café".as_bytes(), &b""[..]), (b"caf\x82\x80\xE1\xFF", b"")];
    let parsed = assert_holds(&archive(&files, Style::default()), &files);
    assert_eq!([parsed.entries[0].name(), parsed.entries[1].name()], ["café", "caféÇß\u{A0}"]);
}

#[test]
fn damage_is_reported_with_its_place() {
    let good = archive(&FILES, Style::default());
    let end = good.len() - 22;
    let cases = [
        (53, ErrorKind::Mismatch, "Archive.entries[1].local"),
        (end - 11, ErrorKind::Offset, "Archive.entries[1].local"),
        (end + 4, ErrorKind::Rejected, "Archive.end"),
        (end + 10, ErrorKind::Rejected, "Archive.entries"),
    ];
    for (at, kind, path) in cases {
        let mut input = good.clone();
        input[at] ^= 0x40;
        let error = failure(&input);
        assert_eq!((error.kind(), error.path().to_string()), (kind, path.into()), "{error}");
    }
}

#[test]
fn no_changed_byte_puts_data_outside_the_input() {
    let good = archive(&FILES, Style { zip64: true, ..Style::default() });
    for (at, byte) in (0..good.len()).flat_map(|at| [(at, 0), (at, 0xFF)]) {
        let mut input = good.clone();
        input[at] = byte;
        match Archive::parse(&input) {
            Ok(archive) => assert!(archive.entries.iter().all(|entry| entry.local.data.range().end <= input.len())),
            Err(error) => assert!(error.offset() <= input.len() as u64, "{error}"),
        }
    }
}
