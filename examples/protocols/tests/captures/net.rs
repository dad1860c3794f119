use parse_runtime::{Error, Options};
use protocols::net::{EtherType, Frame, Link, LinkType, Network, Protocol, Transport};

use crate::{at_every_cut, damaged, first_unit, hex, place, sample_frames};

const MACS: &str = "020000000002 020000000001";
const ADDRESSES: &str = "c0000201 c0000202";
const ADDRESSES6: &str = "20010db8000000000000000000000001 20010db8000000000000000000000002";
const UDP: &str = "3039 0007 000a 0000 6869";

fn ipv4() -> String {
    format!("4500 001e 0000 0000 4011 0000 {ADDRESSES} {UDP}")
}

fn ipv6(next_header: u8, extensions: &str) -> String {
    format!("60000000 {:04x} {next_header:02x} 40 {ADDRESSES6} {extensions} {UDP}", hex(extensions).len() + 10)
}

fn pushed(link_type: LinkType, chunks: &[&[u8]]) -> Result<Frame<Vec<u8>>, Error> {
    first_unit!(Options::new().args((link_type,)).parser::<Frame<Vec<u8>>>(), chunks)
}

/// Borrowed and owned bytes print alike.
fn assert_same(whole: &Result<Frame<&[u8]>, Error>, pushed: &Result<Frame<Vec<u8>>, Error>) {
    assert_eq!(format!("{whole:?}"), format!("{pushed:?}"));
}

fn decode(link_type: LinkType, text: &str) -> Result<Frame<Vec<u8>>, Error> {
    let bytes = hex(text);
    let frame = at_every_cut(&bytes, |chunks| pushed(link_type, chunks));
    assert_same(&Frame::decode(link_type, &bytes), &frame);
    frame
}

fn udp_payload(frame: &Frame<Vec<u8>>) -> &[u8] {
    let Some(Transport::Udp(udp)) = frame.network.transport() else { panic!("not UDP: {frame:?}") };
    assert_eq!((udp.source_port, udp.destination_port), (12345, 7));
    &udp.payload
}

#[test]
fn every_field_of_a_tcp_frame_is_decoded() {
    let text = format!(
        "{MACS} 0800  46 b9 0032 1234 4000 3f 06 abcd {ADDRESSES} 01010100
         0050 c000 01020304 05060708 61 92 2000 beef 0009 020405b4 6869  000000"
    );
    let frame = decode(LinkType::ETHERNET, &text).unwrap();
    let (Link::Ethernet(link), Network::Ipv4(ip)) = (&frame.link, &frame.network) else { panic!("{frame:?}") };
    assert_eq!((link.destination[5], link.source[5], link.ether_type), (2, 1, EtherType::IPV4));
    assert_eq!((ip.header_words, ip.dscp, ip.ecn, ip.total_len, ip.identification), (6, 46, 1, 50, 0x1234));
    assert_eq!((ip.dont_fragment, ip.is_fragment(), ip.ttl, ip.checksum), (true, false, 63, 0xABCD));
    assert_eq!((ip.source.octets(), ip.destination.octets()), ([192, 0, 2, 1], [192, 0, 2, 2]));
    assert_eq!((&ip.options[..], ip.payload_len()), (&[1, 1, 1, 0][..], Some(26)));
    let Transport::Tcp(tcp) = &ip.transport else { panic!("{frame:?}") };
    assert_eq!((tcp.source_port, tcp.destination_port), (80, 49152));
    assert_eq!((tcp.sequence, tcp.acknowledgment), (0x0102_0304, 0x0506_0708));
    assert_eq!((tcp.reserved, tcp.flags.to_string().as_str()), (1, "SYN,ACK,CWR"));
    assert_eq!((tcp.window, tcp.checksum, tcp.urgent_pointer), (0x2000, 0xBEEF, 9));
    assert_eq!((&tcp.options[..], &tcp.payload[..]), (&[2, 4, 5, 0xB4][..], &b"hi"[..]));
}

#[test]
fn every_link_type_leads_to_its_packet() {
    for (link_type, header, packet) in [
        (LinkType::NULL, "02000000", ipv4()),
        (LinkType::NULL, "0000001e", ipv6(17, "")),
        (LinkType::NULL, "1c000000", ipv6(17, "")),
        (LinkType::LOOP, "00000002", ipv4()),
        (LinkType::RAW, "", ipv4()),
        (LinkType::RAW, "", ipv6(17, "")),
        (LinkType::IPV4, "", ipv4()),
        (LinkType::IPV6, "", ipv6(17, "")),
        (LinkType::LINUX_SLL, "0000 0001 0006 0200000000010000 0800", ipv4()),
        (LinkType::LINUX_SLL, "0000 0001 0006 0200000000010000 8100 0007 0800", ipv4()),
        (LinkType::LINUX_SLL2, "86dd 0000 00000002 0001 04 06 0200000000010000", ipv6(17, "")),
    ] {
        assert!(link_type.is_known());
        assert_eq!(udp_payload(&decode(link_type, &format!("{header} {packet}")).unwrap()), b"hi");
    }
    assert!(!LinkType(147).is_known());
    assert_eq!(place(decode(LinkType(147), "00")), "NoVariant at 0 in Frame.link");
}

#[test]
fn any_number_of_vlan_tags_is_stepped_over() {
    let tags = format!("88a8 b001 8100 0002 {}", "8100 0003".repeat(20));
    let frame = decode(LinkType::ETHERNET, &format!("{MACS} {tags} 0800 {}", ipv4())).unwrap();
    let kept: Vec<_> = frame.vlan_tags.iter().map(|tag| (tag.priority, tag.drop_eligible, tag.id)).collect();
    assert_eq!((kept, udp_payload(&frame)), (vec![(5, true, 1), (0, false, 2)], &b"hi"[..]));
}

#[test]
fn other_protocols_keep_their_bytes() {
    assert_eq!(decode(LinkType::ETHERNET, &format!("{MACS} 0806 0001")).unwrap().network, Network::Other(vec![0, 1]));
    let icmp = decode(LinkType::RAW, &format!("4500 0016 0000 0000 4001 0000 {ADDRESSES} 0800 ffff")).unwrap();
    assert_eq!(icmp.network.transport(), Some(&Transport::Other(vec![8, 0])));
}

#[test]
fn a_length_of_zero_means_the_rest_of_the_frame() {
    for header in [format!("4500 0000 0000 0000 4011 0000 {ADDRESSES}"), format!("60000000 0000 1140 {ADDRESSES6}")] {
        assert_eq!(
            udp_payload(&decode(LinkType::RAW, &format!("{header} 3039 0007 0000 0000 686921")).unwrap()),
            b"hi!"
        );
    }
}

#[test]
fn a_payload_cut_by_the_snap_length_is_given_as_far_as_it_goes() {
    for packet in [ipv4(), ipv6(17, "")] {
        assert_eq!(udp_payload(&decode(LinkType::RAW, packet.strip_suffix("69").unwrap()).unwrap()), b"h");
    }
}

#[test]
fn extension_headers_are_stepped_over() {
    let chain = "2b00 010400000000  2c01 0000000000000000000000000000  3300 0000 00000001  3c01 00000000000000000000  1100 010400000000";
    let frame = decode(LinkType::RAW, &ipv6(0, chain)).unwrap();
    assert_eq!((frame.network.protocol(), udp_payload(&frame)), (Some(Protocol::UDP), &b"hi"[..]));
}

#[test]
fn fragments_are_not_decoded_further() {
    for flags in ["2000", "0001"] {
        let frame = decode(LinkType::RAW, &format!("4500 001e 0000 {flags} 4011 0000 {ADDRESSES} {UDP}")).unwrap();
        assert_eq!(frame.network.transport(), Some(&Transport::Fragment(hex(UDP))));
    }
    let Network::Ipv6(ip) = decode(LinkType::RAW, &ipv6(44, "3c00 0011 00000009")).unwrap().network else { panic!() };
    let fragment = ip.payload.fragment.unwrap();
    assert_eq!((fragment.offset, fragment.more, fragment.identification), (2, true, 9));
    assert_eq!((ip.payload.protocol, ip.payload.transport), (Protocol(60), Transport::Fragment(hex(UDP))));
}

#[test]
fn bad_headers_are_errors_at_their_field() {
    let tcp = "0050 c000 00000000 00000000";
    for (text, expected) in [
        ("5500".to_owned(), "Rejected at 0 in Frame.link.Raw.version"),
        ("4400".to_owned(), "Rejected at 0 in Frame.network.Ipv4.0.header_words"),
        ("4500 001e 00".to_owned(), "Truncated at 5 in Frame.network.Ipv4.0.identification"),
        (format!("4500 0013 0000 0000 4011 0000 {ADDRESSES} {UDP}"), "Length at 20 in Frame.network.Ipv4.0.transport"),
        (ipv4().replace("000a", "0007"), "Rejected at 24 in Frame.network.Ipv4.0.transport.Udp.0.len"),
        (
            format!("4500 0028 0000 0000 4006 0000 {ADDRESSES} {tcp} 4000 0000 0000 0000"),
            "Rejected at 32 in Frame.network.Ipv4.0.transport.Tcp.0.header_words",
        ),
        (
            format!("4500 0028 0000 0000 4006 0000 {ADDRESSES} {tcp} 6000 0000 0000 0000 01010101"),
            "Truncated at 40 in Frame.network.Ipv4.0.transport.Tcp.0.options",
        ),
        (ipv6(0, "11ff"), "Truncated at 42 in Frame.network.Ipv6.0.payload.extensions[0].Other.data"),
    ] {
        assert_eq!(place(decode(LinkType::RAW, &text)), expected, "{text}");
    }
}

#[test]
fn a_cut_says_what_was_expected_whatever_holds_the_bytes() {
    let error = decode(LinkType::RAW, &format!("4600 001e 0000 0000 4011 0000 {ADDRESSES} 01")).unwrap_err();
    assert_eq!((error.offset(), error.message().to_string().as_str()), (21, "expected more bytes"));
}

#[test]
fn damage_gives_the_same_result_whole_and_byte_by_byte() {
    let frames = sample_frames();
    for bytes in [2, 10, 12].into_iter().flat_map(|index| damaged(&frames[index])) {
        let chunks: Vec<_> = bytes.chunks(1).collect();
        assert_same(&Frame::decode(LinkType::ETHERNET, &bytes), &pushed(LinkType::ETHERNET, &chunks));
    }
}
