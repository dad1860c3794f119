use std::io::{BufRead, BufReader, Write};

use crate::{run, sample, spawn};

/// One member with one stored block, so that byte `n` of the data is byte `HEADER_LEN + n` of the member.
fn member(data: &[u8]) -> Vec<u8> {
    let len = u16::try_from(data.len()).unwrap();
    let (block, trailer) =
        ([len, !len].map(u16::to_le_bytes), [crc32fast::hash(data), len.into()].map(u32::to_le_bytes));
    [b"\x1F\x8B\x08\0\0\0\0\0\0\x03\x01", block.as_flattened(), data, trailer.as_flattened()].concat()
}

const HEADER_LEN: usize = 15;

#[test]
fn compressed_input_gives_the_records_of_its_contents() {
    for (name, parser) in [("lookup.pcap", "capture"), ("lookup.pcapng", "capture"), ("gradient.png", "png")] {
        let compressed: Vec<_> = sample(name).chunks(100).flat_map(member).collect();
        let plain = run(&[name], b"");
        assert_eq!(run(&["-"], &compressed), plain);
        assert_eq!(run(&["--parser", parser, "--increment", "1", "-"], &compressed), plain);
    }
}

#[test]
fn damage_keeps_the_records_before_it() {
    let good = member(&sample("lookup.pcap"));
    let mut wrong_checksum = good.clone();
    wrong_checksum[good.len() - 8] ^= 1;
    for (input, packets, words) in [(&good[..HEADER_LEN + 120], 1, "ends too early"), (&wrong_checksum, 14, "checksum")]
    {
        let run = run(&["--json", "-"], input);
        assert_eq!((run.status, run.records("capture")[0]["packets"].as_u64()), (1, Some(packets)));
        assert!(run.records("error")[0]["path"] == "Gzip.contents" && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn a_magic_number_that_a_pipe_cuts_is_recognised_and_records_come_at_once() {
    let (mut child, file) = (spawn(&["-"]), member(&sample("lookup.pcap")));
    for byte in &file[..HEADER_LEN + 115] {
        child.stdin.as_ref().unwrap().write_all(&[*byte]).unwrap();
    }
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("query www.example.org."));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
