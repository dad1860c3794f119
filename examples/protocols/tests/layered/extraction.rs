use miniz_oxide::deflate::compress_to_vec;
use parse_runtime::{Error, ErrorKind, Limits, Options, Unit, testing};
use protocols::zip::Extraction;

use crate::{assert_fails, damaged, flipped};

const TEXT: &[u8] = b"again and again and again";

#[derive(Clone)]
struct Member {
    flags: u8,
    method: u8,
    packed: Vec<u8>,
    size: usize,
    crc32: u32,
    /// Where the directory says that it is, if not where it is.
    offset: Option<usize>,
}

fn member(method: u8, data: &[u8]) -> Member {
    let packed = if method == 8 { compress_to_vec(data, 6) } else { data.to_vec() };
    Member { flags: 0, method, packed, size: data.len(), crc32: crc32fast::hash(data), offset: None }
}

fn archive(members: &[Member]) -> Vec<u8> {
    let word = |number: usize| u32::try_from(number).unwrap().to_le_bytes();
    let (mut out, mut directory) = (Vec::new(), Vec::new());
    for Member { flags, method, packed, size, crc32, offset } in members {
        directory.extend([&b"PK\x01\x02\x14\0\x14\0"[..], &[*flags, 0, *method, 0, 0, 0, 0, 0]].concat());
        directory.extend([crc32.to_le_bytes(), word(packed.len()), word(*size)].concat());
        directory.extend([&[0; 14][..], &word(offset.unwrap_or(out.len()))].concat());
        out.extend([b"PK\x03\x04", &[0; 26][..], packed].concat());
    }
    let end = [*b"PK\x05\x06", [0; 4], word(members.len() * 0x1_0001), word(directory.len()), word(out.len())];
    [&out[..], &directory, end.as_flattened(), &[0, 0]].concat()
}

type Outcome = Option<Result<Vec<u8>, Error>>;

fn extract(input: &[u8]) -> Result<Vec<Outcome>, Error> {
    let files = testing::parse::<Extraction>(input)?.files.into_iter();
    Ok(files.map(|file| Some(file.contents?.map(|contents| contents.data))).collect())
}

#[test]
fn stored_and_deflated_entries_are_extracted() {
    let nothing = Member { packed: vec![], ..member(8, b"") };
    let input = archive(&[member(0, TEXT), member(8, TEXT), member(0, b""), member(8, b""), nothing]);
    let expected = [TEXT, TEXT, b"", b"", b""].map(|data| Some(Ok(data.to_vec())));
    assert_eq!(extract(&input).unwrap(), expected);
    assert_eq!(extract(&[b"a program", &input[..], b"\0"].concat()).unwrap(), expected);
    assert_eq!(extract(&archive(&[])).unwrap(), []);
}

#[test]
fn data_is_measured_without_being_kept() {
    let files = testing::parse::<Extraction<()>>(&archive(&[member(8, TEXT)])).unwrap().files;
    let contents = files[0].contents.clone().unwrap().unwrap();
    assert_eq!((contents.size, contents.crc32), (25, crc32fast::hash(TEXT)));
}

#[test]
fn other_methods_and_encrypted_entries_are_passed_over() {
    let input = archive(&[member(12, TEXT), Member { flags: 1, ..member(0, TEXT) }]);
    assert_eq!(extract(&input).unwrap(), [None, None]);
}

#[test]
fn a_damaged_entry_harms_no_other() {
    let good = member(8, TEXT);
    for (bad, words) in [
        (Member { crc32: 1, ..good.clone() }, "CRC-32"),
        (Member { packed: flipped(TEXT, 3, 1), ..member(0, TEXT) }, "CRC-32"),
        (Member { size: 26, ..good.clone() }, "shorter"),
        (Member { size: 24, ..good.clone() }, "maximum size"),
        (Member { packed: vec![7; 4], ..good.clone() }, "corrupt deflate data"),
        (Member { packed: good.packed[..5].to_vec(), ..good.clone() }, "ends too early"),
    ] {
        let mut files = extract(&archive(&[bad, good.clone()])).unwrap();
        assert_eq!(files[1], Some(Ok(TEXT.to_vec())));
        assert_fails(files.remove(0).unwrap(), words);
    }
}

#[test]
fn a_small_archive_cannot_extract_to_any_size() {
    let zeros = member(8, &[0; 5000]);
    assert_fails(extract(&archive(&[zeros.clone(), Member { offset: Some(0), ..zeros.clone() }])), "overlaps");
    let mut limited = testing::with(|| Options::new().limits(Limits::new().filtered_bytes(9999)));
    assert_eq!(limited.parse::<Extraction>(&archive(&[zeros.clone(), zeros])).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn no_damage_changes_the_data_unnoticed() {
    let good = archive(&[member(8, TEXT)]);
    assert_eq!(Extraction::<()>::parse(&good).unwrap().files.len(), 1);
    for input in damaged(&good) {
        let extracted = extract(&input).into_iter().flatten().flatten().flatten();
        assert!(extracted.into_iter().all(|data| data == TEXT), "{input:02x?}");
    }
}
