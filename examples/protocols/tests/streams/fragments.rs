use std::time::Duration;

use parse_runtime::{Error, ErrorKind};
use protocols::flow::Defragmenter;
use protocols::net::{Frame, LinkType, Transport};

use crate::orders;

const UDP: &[u8] = b"\0\x01\0\x02\0\x1B\0\0nineteen bytes long";

fn ipv4(id: u16, offset: u16, more: bool, data: &[u8]) -> Vec<u8> {
    let len = u16::try_from(20 + data.len()).unwrap();
    let words = [0x4500, len, id, u16::from(more) << 13 | (offset / 8), 0x4011, 0, 1, 1, 2, 2];
    words.iter().flat_map(|word| word.to_be_bytes()).chain(data.iter().copied()).collect()
}

/// After a hop-by-hop header.
fn ipv6(next_header: u8, offset: u16, more: bool, data: &[u8]) -> Vec<u8> {
    let len = u16::try_from(16 + data.len()).unwrap().to_be_bytes();
    let place = (offset | u16::from(more)).to_be_bytes();
    [
        b"\x60\0\0\0",
        &len[..],
        b"\0\x40",
        &[1; 32],
        b"\x2C\0\0\0\0\0\0\0",
        &[next_header, 0],
        &place,
        b"\0\0\0\x07",
        data,
    ]
    .concat()
}

/// The UDP payload that a packet completes.
fn push(defragmenter: &mut Defragmenter, seconds: u64, packet: &[u8]) -> Result<Option<String>, Error> {
    let frame = Frame::decode(LinkType::RAW, packet).unwrap();
    Ok(defragmenter.push(Duration::from_secs(seconds), &frame.network)?.map(|datagram| {
        let Transport::Udp(udp) = datagram.decode().unwrap().1 else { panic!("not UDP") };
        String::from_utf8(udp.payload.to_vec()).unwrap()
    }))
}

fn joined(packets: &[Vec<u8>]) -> Vec<String> {
    let mut defragmenter = Defragmenter::default();
    packets.iter().filter_map(|packet| push(&mut defragmenter, 0, packet).unwrap()).collect()
}

#[test]
fn fragments_are_joined_in_any_order() {
    let v4 = [ipv4(1, 0, true, &UDP[..16]), ipv4(1, 8, true, &UDP[8..24]), ipv4(1, 24, false, &UDP[24..])];
    // Only the first fragment's next header counts, and here it leads to destination options.
    let v6 = [ipv6(60, 0, true, b"\x11\0\0\0\0\0\0\0"), ipv6(59, 8, true, &UDP[..8]), ipv6(59, 16, false, &UDP[8..])];
    for order in [orders(&v4), orders(&v6)].concat() {
        assert_eq!(joined(&order), ["nineteen bytes long"]);
        assert_eq!(joined(&order[1..]), [""; 0]);
    }
}

#[test]
fn the_first_of_overlapping_fragments_wins_and_datagrams_do_not_mix() {
    let packets = [
        ipv4(1, 8, true, b"NINETEEN"),
        ipv4(2, 8, false, &UDP[8..]),
        ipv4(1, 8, false, &UDP[8..]),
        ipv4(1, 0, true, &UDP[..8]),
        ipv4(2, 0, true, &UDP[..8]),
    ];
    assert_eq!(joined(&packets), ["NINETEEN bytes long", "nineteen bytes long"]);
}

#[test]
fn a_fragment_that_the_capture_has_cut_completes_nothing() {
    for [first, mut last] in [
        [ipv4(1, 0, true, &UDP[..8]), ipv4(1, 8, false, &UDP[8..])],
        [ipv6(17, 0, true, &UDP[..8]), ipv6(17, 8, false, &UDP[8..])],
    ] {
        last.pop();
        assert_eq!(joined(&[first, last]), [""; 0]);
    }
}

#[test]
fn an_old_datagram_is_dropped() {
    for (seconds, others, is_joined) in [(60, 1023, true), (61, 0, false), (0, 1024, false)] {
        let mut defragmenter = Defragmenter::default();
        for id in 0..=others {
            assert_eq!(push(&mut defragmenter, 0, &ipv4(id, 0, true, &UDP[..8])), Ok(None));
        }
        assert_eq!(push(&mut defragmenter, seconds, &ipv4(0, 8, false, &UDP[8..])).unwrap().is_some(), is_joined);
    }
}

#[test]
fn a_datagram_is_bounded_in_length_and_fragments() {
    let mut defragmenter = Defragmenter::default();
    assert_eq!(push(&mut defragmenter, 0, &ipv4(1, 65_528, false, &[0; 8])).unwrap_err().kind(), ErrorKind::Length);
    let refused = (1..2000).find_map(|n| Some((n, push(&mut defragmenter, 0, &ipv4(1, n * 16, true, &[0; 8])).err()?)));
    assert_eq!(refused.map(|(count, error)| (count, error.kind())), Some((1025, ErrorKind::Limit)));
}
