use std::borrow::Cow;
use std::time::Duration;

use parse_runtime::{Error, Options, Unit};
use protocols::capture::{Reader, pcap, pcapng, starts_capture};

use crate::{PCAP, PCAPNG, at_every_cut, damaged, hex, place};

/// Link type, time, original length and data.
type Seen = (Option<u16>, Option<Duration>, u32, Vec<u8>);

fn read_chunks(chunks: &[&[u8]]) -> (Vec<Seen>, Result<(), Error>) {
    let (mut reader, mut seen) = (Reader::new(), Vec::new());
    let fed = chunks.iter().try_for_each(|chunk| {
        reader.feed(chunk, |p| seen.push((p.link_type.map(|link| link.0), p.time, p.original_len, p.data.to_vec())))
    });
    (seen, fed.and_then(|()| reader.finish()))
}

fn read(file: &[u8]) -> (Vec<Seen>, Result<(), Error>) {
    at_every_cut(file, read_chunks)
}

const LITTLE_HEADER: &str = "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000";
const LITTLE_SECTION: &str = "0a0d0d0a 1c000000 4d3c2b1a 0100 0000 ffffffffffffffff 1c000000";
const BIG_SECTION: &str = "0a0d0d0a 00000020 1a2b3c4d 0001 0000 ffffffffffffffff 00000000 00000020";

#[test]
fn both_samples_hold_the_same_packets() {
    let (packets, outcome) = read(PCAP);
    assert_eq!((packets.len(), outcome), (14, Ok(())));
    assert_eq!(packets[1].1, Some(Duration::new(1_700_000_000, 1_250_000)));
    assert_eq!(read(PCAPNG), (packets, Ok(())));
}

#[test]
fn pcap_is_read_in_both_byte_orders_and_resolutions() {
    let little = "0200 0400 00000000 00000000 ffff0000 65000010  02000000 03000000 01000000 09000000 aa";
    let big = "0002 0004 00000000 00000000 0000ffff 10000065  00000002 00000003 00000001 00000009 aa";
    for (magic, rest, nanos) in
        [("d4c3b2a1", little, 3000), ("4d3cb2a1", little, 3), ("a1b2c3d4", big, 3000), ("a1b23c4d", big, 3)]
    {
        let file = hex(&format!("{magic} {rest}"));
        assert!(starts_capture(&file));
        assert_eq!(read(&file), (vec![(Some(101), Some(Duration::new(2, nanos)), 9, vec![0xAA])], Ok(())));
    }
}

#[test]
fn a_header_alone_is_a_capture_and_nothing_is_not() {
    assert_eq!(read(&hex(LITTLE_HEADER)), (vec![], Ok(())));
    assert_eq!(read(&hex(BIG_SECTION)), (vec![], Ok(())));
    assert_eq!(place(read(&[]).1), "Truncated at 0 in ");
}

#[test]
fn whole_input_lends_the_packet() {
    let (header, rest) = pcap::Header::parse_prefix(PCAP).unwrap();
    let (record, _) = Options::new().args((header,)).parse_prefix::<pcap::Record<'_>>(rest).unwrap();
    assert!(matches!(record.data, Cow::Borrowed(data) if data.as_ptr() == PCAP[40..].as_ptr()));
}

#[test]
fn a_cut_file_gives_the_packets_before_the_cut() {
    let (packets, outcome) = read(&PCAP[..150]);
    assert_eq!((packets.len(), place(outcome).as_str()), (1, "Truncated at 150 in Pcap.entry.Record.0.data"));
    let (packets, outcome) = read(&PCAPNG[..200]);
    assert_eq!((packets.len(), place(outcome).as_str()), (1, "Truncated at 200 in Block.body.EnhancedPacket.0.data"));
}

#[test]
fn other_files_are_refused_at_their_magic() {
    for file in [&b"GIF89a, and more"[..], b"\n\n\n\n\n\n\n\n\n\n\n\n"] {
        assert!(!starts_capture(file));
        let error = read(file).1.unwrap_err();
        assert_eq!((error.offset(), error.to_string().contains("not the magic number")), (0, true), "{error}");
    }
}

#[test]
fn a_huge_packet_is_refused_before_it_is_read() {
    let file = hex(&format!("{LITTLE_HEADER} 00000000 00000000 ffffffff"));
    assert_eq!(place(read(&file).1), "Rejected at 32 in Pcap.entry.Record.0.captured_len");
}

#[test]
fn each_section_has_its_own_byte_order_and_interfaces() {
    let file = hex(&format!(
        "{LITTLE_SECTION}
         01000000 14000000 0100 0000 02000000 14000000
         01000000 1c000000 6500 0000 00000000 0900 0100 09000000 1c000000
         ad0b0000 10000000 01020304 10000000
         06000000 2c000000 01000000 01000000 00000000 01000000 05000000 aa000000 0100 0100 78000000 2c000000
         03000000 14000000 07000000 bbcc0000 14000000
         {BIG_SECTION}
         00000001 00000030 0071 0000 00000000 0009 0001 82000000 000e 0008 0000000000000064 00000000 ffffffff 00000030
         00000006 00000024 00000000 00000000 00000005 00000001 00000001 dd000000 00000024
         00000006 00000020 00000001 00000000 00000005 00000000 00000000 00000020
         00000003 00000014 00000003 01020300 00000014"
    ));
    let packets = vec![
        (Some(101), Some(Duration::from_nanos(1 << 32)), 5, vec![0xAA]),
        (Some(1), None, 7, vec![0xBB, 0xCC]),
        (Some(113), Some(Duration::from_millis(101_250)), 1, vec![0xDD]),
        (None, None, 0, vec![]),
        (Some(113), None, 3, vec![1, 2, 3]),
    ];
    assert_eq!(read(&file), (packets, Ok(())));
}

#[test]
fn bad_block_lengths_are_errors() {
    for (block, expected) in [
        ("05000000 08000000", "Rejected at 32 in Block.len"),
        ("05000000 0d000000", "Rejected at 32 in Block.len"),
        ("05000000 0c000000 10000000", "Rejected at 36 in Block.repeated_len"),
        ("05000000 fcffffff 00", "Truncated at 37 in Block.body.Other.0"),
        (
            "06000000 20000000 00000000 00000000 00000000 04000000 04000000 20000000",
            "Truncated at 56 in Block.body.EnhancedPacket.0.data",
        ),
    ] {
        assert_eq!(place(read(&hex(&format!("{LITTLE_SECTION} {block}"))).1), expected);
    }
}

#[test]
fn interfaces_are_bounded() {
    let (section, interface) = (hex(LITTLE_SECTION), hex("01000000 14000000 0100 0000 00000000 14000000"));
    let most = interface.repeat(pcapng::MAX_INTERFACES);
    assert_eq!(read_chunks(&[&section, &most]).1, Ok(()));
    assert!(read_chunks(&[&section, &most, &interface]).1.unwrap_err().to_string().contains("65,536 interfaces"));
}

#[test]
fn damage_gives_the_same_result_whole_and_byte_by_byte() {
    for file in damaged(&PCAP[..115]).chain(damaged(&PCAPNG[..156])) {
        assert_eq!(read_chunks(&file.chunks(1).collect::<Vec<_>>()), read_chunks(&[&file]), "{file:02x?}");
    }
}
