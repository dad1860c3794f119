use parse_runtime::{Error, ErrorKind, Options, Parser, Span, testing};
use protocols::mqtt::{Binary, Body, Kind, Number, Packet, PropertyValue, QoS, Session, Text, Version};

use crate::{assert_fails, damaged, sized};

const V3_1: Option<Version> = Some(Version::V3_1);
const V3_1_1: Option<Version> = Some(Version::V3_1_1);
const V5: Option<Version> = Some(Version::V5);

/// A packet of less than 128 bytes.
fn packet(first: u8, body: &[u8]) -> Vec<u8> {
    [&[first], &sized(1, body)[..]].concat()
}

fn stream(version: Option<Version>, input: &[u8]) -> (Vec<Packet>, Option<Error>) {
    let mut session = Session::default();
    session.version = version;
    testing::with(|| Options::new().context(session.clone())).stream(input)
}

#[track_caller]
fn body(version: Option<Version>, first: u8, body: &[u8]) -> Result<Body, Error> {
    let (mut packets, error) = stream(version, &[packet(first, body), packet(0xC0, b"")].concat());
    assert_eq!((packets.len(), error, packets.pop().unwrap().body), (2, None, Ok(Body::PingReq)));
    packets.remove(0).body
}

macro_rules! expect {
    ($variant:ident, $($argument:expr),*) => {
        match body($($argument),*) {
            Ok(Body::$variant(inner)) => inner,
            other => panic!("{other:?}"),
        }
    };
}

fn text(text: &str) -> Text {
    Text(text.into())
}

const CONNECT_5: &[u8] =
    b"\0\x04MQTT\x05\xEE\0\x3C\x03\x21\0\x0A\0\x01c\x05\x18\0\0\0\x09\0\x01w\0\x03bye\0\x01u\0\x01p";

#[test]
fn connect_is_read_in_each_version() {
    let old = expect!(Connect, None, 0x10, b"\0\x06MQIsdp\x03\x02\0\x05\0\x02id");
    assert_eq!((old.version, old.keep_alive, &*old.client_id, old.will), (Version::V3_1, 5, "id", None));
    let bridge = expect!(Connect, None, 0x10, b"\0\x04MQTT\x84\x80\0\0\0\0\0\x01u");
    assert_eq!((bridge.version, bridge.user_name, bridge.password), (Version::V3_1_1, Some(text("u")), None));
    let new = expect!(Connect, None, 0x10, CONNECT_5);
    assert_eq!(new.properties.list[0].value, PropertyValue::ReceiveMaximum(10.try_into().unwrap()));
    assert_eq!((new.flags.will_qos, new.flags.will_retain, new.flags.clean_start), (QoS::AtLeastOnce, true, true));
    let will = new.will.unwrap();
    assert_eq!(will.properties.list[0].value, PropertyValue::WillDelayInterval(9));
    assert_eq!((&*will.topic, &*will.payload.0, new.password), ("w", &b"bye"[..], Some(Binary(b"p".to_vec()))));
}

#[test]
fn the_version_from_the_client_decides_what_the_server_says() {
    for (connect, payload) in [(CONNECT_5, &b"on"[..]), (b"\0\x04MQTT\x04\x02\0\0\0\0", b"\0on")] {
        let mut session = Session::default();
        Parser::<Packet>::new().feed_with(&mut session, &mut &packet(0x10, connect)[..]).unwrap();
        assert_eq!(expect!(Publish, session.version, 0x30, b"\0\x01t\0on").payload, payload);
    }
}

#[test]
fn version_5_is_inferred_when_the_connect_was_missed() {
    for first in [packet(0x20, b"\0\0\0"), packet(0x40, b"\0\x01\x10"), packet(0xF0, b"")] {
        let packets = stream(None, &[first, packet(0x30, b"\0\x01t\0on")].concat()).0;
        assert!(packets[0].body.is_ok());
        assert!(matches!(&packets[1].body, Ok(Body::Publish(publish)) if publish.payload == b"on"));
    }
    assert_eq!(expect!(ConnAck, V5, 0x20, b"\0\x01").code, 1);
}

#[test]
fn publish_has_an_identifier_above_quality_0() {
    let publish = expect!(Publish, V3_1_1, 0x3D, b"\0\x03a/b\0\x07hi");
    assert_eq!((publish.duplicate, publish.qos, publish.retain), (true, QoS::ExactlyOnce, true));
    assert_eq!((&*publish.topic, publish.id.unwrap().get(), &*publish.payload), ("a/b", 7, &b"hi"[..]));
    let publish = expect!(Publish, V5, 0x30, b"\0\0\x0F\x0B\x01\x0B\x80\x01\x23\0\x02\x26\0\x01k\0\x01v");
    let values: Vec<_> = publish.properties.list.into_iter().map(|property| property.value).collect();
    assert_eq!(values[..2], [1, 128].map(|id| PropertyValue::SubscriptionIdentifier(Number(id))));
    assert_eq!((&values[3], publish.id), (&PropertyValue::UserProperty(text("k"), text("v")), None));
}

#[test]
fn a_long_payload_need_not_be_kept() {
    let input = [&b"\x30\xCB\x01\0\x01t"[..], &[0; 200]].concat();
    let Ok(Body::Publish(publish)) = testing::parse::<Packet<Span>>(&input).unwrap().body else { panic!() };
    assert_eq!(publish.payload.range(), 6..206);
}

#[test]
fn an_acknowledgment_may_end_before_its_reason_or_properties() {
    assert_eq!(expect!(PubAck, V3_1_1, 0x40, b"\0\x07").id.get(), 7);
    assert_eq!(expect!(PubRec, V5, 0x50, b"\0\x07").reason.code, 0);
    assert_eq!(expect!(PubRel, V5, 0x62, b"\0\x07\x92").reason.code, 0x92);
    let reason = expect!(PubComp, V5, 0x70, b"\0\x07\x92\x05\x1F\0\x02no").reason;
    assert_eq!(reason.properties.list[0].value, PropertyValue::ReasonString(text("no")));
    assert_eq!(expect!(Disconnect, V3_1_1, 0xE0, b"").code, 0);
    assert_eq!(expect!(Auth, V5, 0xF0, b"\x18\x04\x15\0\x01m").code, 0x18);
    assert_eq!(body(V5, 0xD0, b""), Ok(Body::PingResp));
}

#[test]
fn subscriptions_are_made_and_ended() {
    let old = expect!(Subscribe, V3_1, 0x8A, b"\0\x01\0\x01#\x01\0\x01+\0").subscriptions;
    assert_eq!((old.len(), &*old[0].filter, old[0].qos), (2, "#", QoS::AtLeastOnce));
    let new = expect!(Subscribe, V5, 0x82, b"\0\x01\x02\x0B\x05\0\x01#\x26").subscriptions.remove(0);
    assert_eq!((new.retain_handling, new.retain_as_published, new.no_local), (2, false, true));
    assert_eq!(expect!(SubAck, V3_1_1, 0x90, b"\0\x01\0\x80").codes, [0, 0x80]);
    assert_eq!(expect!(SubAck, V5, 0x90, b"\0\x01\0\x80").codes, [0x80]);
    assert_eq!(expect!(Unsubscribe, V5, 0xA2, b"\0\x01\0\0\x01a\0\x01b").filters, [text("a"), text("b")]);
    assert_eq!(expect!(UnsubAck, V3_1_1, 0xB0, b"\0\x01").codes, b"");
    assert_eq!(expect!(UnsubAck, V5, 0xB0, b"\0\x01\0\x11").codes, [0x11]);
}

#[test]
fn every_property_is_read_in_a_packet_that_may_have_it() {
    let connack = b"\x11\0\0\0\x01\x12\0\x01c\x13\0\x02\x15\0\x01m\x16\0\x01d\x1A\0\x01r\x1C\0\x01s\x1F\0\0\x21\0\x03\
        \x22\0\x04\x24\x01\x25\0\x26\0\0\0\0\x27\0\0\0\x05\x28\x01\x29\0\x2A\x01";
    let list = expect!(ConnAck, V5, 0x20, &[&[1, 0], &sized(1, connack)[..]].concat()).properties.list;
    assert_eq!((list.len(), &list[16].value), (17, &PropertyValue::SharedSubscriptionAvailable(true)));
    let publish = sized(1, b"\x01\x01\x02\0\0\0\x3C\x03\0\x01t\x08\0\x01r\x09\0\x01c");
    assert_eq!(expect!(Publish, V5, 0x30, &[b"\0\x01t", &publish[..]].concat()).properties.list.len(), 5);
    assert_eq!(expect!(Connect, None, 0x10, b"\0\x04MQTT\x05\0\0\0\x04\x17\0\x19\x01\0\0").properties.list.len(), 2);
}

#[test]
fn a_malformed_packet_harms_no_other() {
    for (version, first, rest, words) in [
        (None, 0x10, &b"\0\x04MQTT\x06\0\0\0\0\0"[..], "protocol name and level"),
        (None, 0x10, b"\0\x04MQTT\x04\x01\0\0\0\0", "flags"),
        (None, 0x10, b"\0\x04MQTT\x04\x40\0\0\0\0\0\0", "flags"),
        (V3_1_1, 0x36, b"\0\x01t\0\x01", "quality of service 3"),
        (V3_1_1, 0x32, b"\0\x01t\0\0", "id"),
        (V3_1_1, 0x30, b"\0\x01#", "wildcards"),
        (V3_1_1, 0x30, b"\0\x01\0", "null"),
        (V3_1_1, 0x30, b"\0\x01\xFF", "UTF-8"),
        (V3_1_1, 0x30, b"\0\x09t", "ends too early"),
        (V3_1_1, 0x40, b"\0\x01\0", "left over"),
        (V3_1_1, 0x60, b"\0\x01", "flags"),
        (V3_1_1, 0x82, b"\0\x01", "no topic filter"),
        (V3_1_1, 0x82, b"\0\x01\0\x01t\x04", "only version 5"),
        (V3_1_1, 0xF0, b"", "only version 5"),
        (V5, 0x82, b"\0\x01\0\0\x01t\x30", "reserved"),
        (V5, 0x90, b"\0\x01\0", "no reason code"),
        (V5, 0xE0, b"\0\x02\x01\x01", "no such property"),
        (V5, 0xE0, b"\0\x02\xFF\x01", "no such property"),
        (V5, 0xE0, b"\0\x06\x1F\0\0\x1F\0\0", "repeated"),
    ] {
        assert_fails(body(version, first, rest), words);
    }
}

#[test]
fn a_bad_fixed_header_ends_the_stream() {
    for (input, kind) in [(&b"\x30\x80\x80\x80\x80\x01"[..], ErrorKind::TooLong), (b"\x30\x7F\0", ErrorKind::Truncated)]
    {
        let (packets, error) = stream(None, input);
        assert_eq!((packets, error.map(|error| error.kind())), (vec![], Some(kind)));
    }
    assert_eq!(stream(None, b"\0\0").1.unwrap().path().to_string(), "Packet.kind");
}

#[test]
fn damage_keeps_the_packets_before_it() {
    for input in damaged(&[packet(0x10, CONNECT_5), packet(0x32, b"\0\x01t\0\x01\x02\x01\x01on")].concat()) {
        let (packets, error) = stream(None, &[b"\xC0\0", &input[..]].concat());
        assert_eq!(packets[0].kind, Kind::PingReq);
        assert!(error.is_none_or(|error| error.offset() >= 2));
    }
}

#[test]
fn a_snapshot_keeps_the_version() {
    let input = [packet(0x10, CONNECT_5), packet(0x60, b"\0\x01"), packet(0x30, b"\0\x01t\x02\x01\x01on")].concat();
    let (packets, error) = testing::snapshots::<Packet>(&input);
    assert_eq!((error, packets[1].body.is_err()), (None, true));
    assert!(matches!(&packets[2].body, Ok(Body::Publish(publish)) if publish.payload == b"on"));
}
