//! The decoders that also encode.

use std::time::Duration;

use parse_runtime::{ByteOrder, Encode, Error, ErrorKind, Options, Unit, testing};
use protocols::capture::pcap;
use protocols::net::{Frame, LinkType, Network, Transport};
use protocols::{commands, dns, gnss, http, mavlink, modbus, mqtt, resp, tls};

#[track_caller]
fn same<T: Unit + Encode>(sample: &[u8]) {
    assert_eq!(testing::round_trip::<T>(sample).escape_ascii().to_string(), sample.escape_ascii().to_string());
}

#[track_caller]
fn refused_at(result: Result<Vec<u8>, Error>, path: &str) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), &*error.path().to_string()), (ErrorKind::Inconsistent, path), "{error}");
}

const TAGGED_UDP: &[u8] = b"aaaaaabbbbbb\x81\0\0\x07\x08\0\
    \x45\0\0\x1E\0\0\0\0\x40\x11\0\0\xC0\0\x02\x01\xC0\0\x02\x02\x30\x39\0\x07\0\x0A\0\0hi";

#[test]
fn a_frame_gets_the_lengths_of_its_new_contents() {
    let encode = |frame: &Frame<&[u8]>| Options::new().args((LinkType::ETHERNET,)).encode_to_vec(frame);
    let mut frame = Frame::decode(LinkType::ETHERNET, TAGGED_UDP).unwrap();
    assert_eq!(encode(&frame).unwrap(), TAGGED_UDP);

    let Network::Ipv4(ip) = &mut frame.network else { panic!("not IPv4") };
    let Transport::Udp(udp) = &mut ip.transport else { panic!("not UDP") };
    ip.options = &[1; 4];
    udp.payload = b"hello";
    let bytes = encode(&frame).unwrap();
    let Network::Ipv4(ip) = Frame::decode(LinkType::ETHERNET, &bytes).unwrap().network else { panic!("not IPv4") };
    let Transport::Udp(udp) = ip.transport else { panic!("not UDP") };
    assert_eq!((ip.header_words, ip.total_len, udp.len, udp.payload), (6, 37, 13, &b"hello"[..]));

    frame.vlan_tags.clear();
    refused_at(encode(&frame), "Frame.vlan_tags");
}

#[test]
fn a_frame_is_written_with_its_checksums() {
    let mut buffer = [0; 64];
    let frame = Frame::decode(LinkType::ETHERNET, TAGGED_UDP).unwrap();
    let len = frame.write(LinkType::ETHERNET, &mut buffer).unwrap();
    let Network::Ipv4(ip) = Frame::decode(LinkType::ETHERNET, &buffer[..len]).unwrap().network else {
        panic!("not IPv4")
    };
    let Transport::Udp(udp) = ip.transport else { panic!("not UDP") };
    assert_eq!((ip.checksum, udp.checksum), (0xF6CB, 0xE32C));
}

#[test]
fn a_pcap_record_is_written_as_its_header_says() {
    let magic = pcap::Magic { byte_order: ByteOrder::Little, nanoseconds: false };
    let link_type = LinkType::RAW;
    let header = pcap::Header { magic, major_version: 2, minor_version: 4, snap_len: 255, link_type };
    assert_eq!(header.encode_to_vec().unwrap(), b"\xD4\xC3\xB2\xA1\x02\0\x04\0\0\0\0\0\0\0\0\0\xFF\0\0\0\x65\0\0\0");
    let encode = |time| {
        let record = pcap::Record { link_type, time, captured_len: 0, original_len: 9, data: b"ab".into() };
        Options::new().args((header,)).encode_to_vec(&record)
    };
    assert_eq!(encode(Duration::new(1, 2000)).unwrap(), b"\x01\0\0\0\x02\0\0\0\x02\0\0\0\x09\0\0\0ab");
    refused_at(encode(Duration::new(1, 2001)), "Record.time");
}

#[test]
fn dns_names_are_written_whole() {
    let compressed =
        b"\0\x07\x81\x80\0\x01\0\x01\0\0\0\0\x01a\0\0\x05\0\x01\xC0\x0C\0\x05\0\x01\0\0\0\x3C\0\x04\x01w\xC0\x0C";
    let whole = b"\0\x07\x81\x80\0\x01\0\x01\0\0\0\0\x01a\0\0\x05\0\x01\x01a\0\0\x05\0\x01\0\0\0\x3C\0\x05\x01w\x01a\0";
    assert_eq!(testing::round_trip::<dns::Message>(compressed), whole);
    assert_eq!(testing::round_trip::<dns::Framed>(&crate::sized(2, compressed)), crate::sized(2, whole));
    assert_eq!(dns::Name::from_labels(["w", "a"]).unwrap().encode_to_vec().unwrap(), b"\x01w\x01a\0");
    assert_eq!(dns::Name::from_labels(["w", ""]), None);
}

#[test]
fn mqtt_packets_get_their_type_flags_and_lengths() {
    use mqtt::{Body, Packet, Properties, Property, PropertyValue, Publish, QoS, Text, Version};
    let publish = |aliases: &[u16]| {
        let alias = |&alias: &u16| Property { id: 0, value: PropertyValue::TopicAlias(alias.try_into().unwrap()) };
        let body = Body::Publish(Publish {
            duplicate: false,
            qos: QoS::AtLeastOnce,
            retain: true,
            topic: Text("t".into()),
            id: 7.try_into().ok(),
            properties: Properties::new(aliases.iter().map(alias).collect()),
            payload: b"on".to_vec(),
        });
        Packet::new(Version::V5, body).encode_to_vec()
    };
    assert_eq!(publish(&[2]).unwrap(), b"\x33\x0B\0\x01t\0\x07\x03\x23\0\x02on");
    refused_at(publish(&[2, 3]), "Packet.body.Publish.0.properties.seen");
    same::<Packet>(b"\x10\x13\0\x04MQTT\x04\xC2\0\x3C\0\x01c\0\x01u\0\x01p");
}

#[test]
fn resp_has_one_written_form() {
    same::<resp::Value>(b"*4\r\n$-1\r\n%1\r\n+k\r\n,-1.5\r\n=7\r\ntxt:abc\r\n|1\r\n#t\r\n_\r\n:-7\r\n");
    assert_eq!(testing::round_trip::<resp::Value>(b"$?\r\n;1\r\na\r\n;1\r\nb\r\n;0\r\n"), b"$2\r\nab\r\n");
    assert_eq!(testing::round_trip::<resp::Command>(b"GET 'a b'\n"), b"*2\r\n$3\r\nGET\r\n$3\r\na b\r\n");
    refused_at(resp::Value::Simple(b"OK\r\n+forged".into()).encode_to_vec(), "Value.Simple.0");
}

#[test]
fn a_header_cannot_smuggle_in_another() {
    use http::{Header, RequestHead, ResponseHead};
    let response = |value: &str| ResponseHead::new(204, "None", vec![Header::new("A", value)]).encode_to_vec();
    assert_eq!(response("b").unwrap(), b"HTTP/1.1 204 None\r\nA: b\r\n\r\n");
    for value in ["b\r\nSet-Cookie: c", " b", "b "] {
        refused_at(response(value), "ResponseHead.headers[0].value");
    }
    refused_at(RequestHead::new("GET", "/a b", Vec::new()).encode_to_vec(), "RequestHead.target");
    assert_eq!(
        testing::round_trip::<RequestHead>(b"\nGET / HTTP/1.0\nA:b\n c\n\n"),
        b"GET / HTTP/1.0\r\nA: b c\r\n\r\n"
    );
}

#[test]
fn a_hello_gets_the_length_of_its_extensions() {
    let hello = |extensions: &[u8]| {
        let body = [b"\x03\x03", &[7; 32][..], b"\0\x13\x01\0", extensions].concat();
        [&[2][..], &crate::sized(3, &body)].concat()
    };
    same::<tls::Handshake>(&hello(b""));
    let mut handshake = tls::Handshake::parse(&hello(b"\0\x06\0\x2B\0\x02\x03\x04")).unwrap();
    let Ok(tls::Body::ServerHello(server)) = &mut handshake.body else { panic!("no hello") };
    server.extensions.list.push(server.extensions.list[0].clone());
    assert_eq!(handshake.encode_to_vec().unwrap(), hello(b"\0\x0C\0\x2B\0\x02\x03\x04\0\x2B\0\x02\x03\x04"));
}

#[test]
fn a_receivers_messages_get_their_checksums() {
    let mut sentence = gnss::nmea::Sentence::<80>::parse(b"$GPTXT,hi*62\n").unwrap();
    sentence.text.push('!').unwrap();
    assert_eq!(sentence.encode_to_vec().unwrap(), b"$GPTXT,hi!*43\r\n");
    let mut frame = gnss::ubx::Frame::<8>::parse(b"\xB5\x62\x06\x01\0\0\x07\x1B").unwrap();
    frame.payload.push(1).unwrap();
    assert_eq!(frame.encode_to_vec().unwrap(), b"\xB5\x62\x06\x01\x01\0\x01\x09\x26");
}

#[test]
fn serial_frames_get_their_lengths_ids_and_sums() {
    let ack = mavlink::Message::CommandAck(mavlink::CommandAck { command: 400, ..Default::default() });
    assert_eq!(
        mavlink::Frame::new(7, 1, 1, ack).encode_to_vec().unwrap(),
        b"\xFD\x02\0\0\x07\x01\x01\x4D\0\0\x90\x01\x42\xB1"
    );
    let request = modbus::Request::ReadHoldingRegisters(modbus::Range { start: 16, count: 2 });
    assert_eq!(modbus::Frame::new(5, request).encode_to_vec().unwrap(), b"\x05\x03\0\x10\0\x02\xC4\x4A");
    same::<modbus::Datagram>(b"\x05\x03\0\x10\0\x02\xC4\x4A");
    let ping = commands::Packet::new(9, commands::Command::Ping);
    assert_eq!(ping.encode_to_vec().unwrap(), b"\0\x07\x09\x01\x20\x99\x1C\xE7\0");
}
