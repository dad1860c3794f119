//! Connects to an MQTT broker, subscribes to a topic, publishes on it, and hears its own message.
//!
//! Usage: `mqtt_client HOST:PORT`

use std::error::Error;
use std::net::TcpStream;
use std::num::NonZeroU16;
use std::time::Duration;

use parse_runtime::{Encode, Options, Reader};
use protocols::mqtt::{
    Body, Connect, ConnectFlags, Packet, Properties, Property, PropertyValue, Publish, QoS, Reason, Session, Subscribe,
    Subscription, Text, Version,
};

fn text(text: &str) -> Text {
    Text(text.into())
}

fn main() -> Result<(), Box<dyn Error>> {
    let stream = TcpStream::connect(std::env::args().nth(1).ok_or("give the broker's HOST:PORT")?)?;
    stream.set_read_timeout(Some(Duration::from_secs(10)))?;
    let mut session = Session::default();
    session.version = Some(Version::V5);
    let mut packets = Reader::new(Options::new().context(session).parser::<Packet>(), &stream);
    let mut receive = || -> Result<Body, Box<dyn Error>> { Ok(packets.next().ok_or("the broker hung up")??.body?) };
    let send = |body: Body| Packet::new(Version::V5, body).encode_to(&stream);
    let none = || Properties::new(Vec::new());

    send(Body::Connect(Connect {
        version: Version::V5,
        flags: ConnectFlags::CLEAN,
        keep_alive: 30,
        properties: none(),
        client_id: text("example"),
        will: None,
        user_name: None,
        password: None,
    }))?;
    let Body::ConnAck(ack) = receive()? else { return Err("expected a CONNACK".into()) };
    println!("connected with code {}", ack.code);

    let subscriptions = vec![Subscription::new(text("example/#"), QoS::AtMostOnce)];
    send(Body::Subscribe(Subscribe { id: NonZeroU16::MIN, properties: none(), subscriptions }))?;
    let Body::SubAck(ack) = receive()? else { return Err("expected a SUBACK".into()) };
    println!("subscribed with codes {:?}", ack.codes);

    // The identifier of a property is solved from its value, as every length is.
    let content_type = Property { id: 0, value: PropertyValue::ContentType(text("text/plain")) };
    send(Body::Publish(Publish {
        duplicate: false,
        qos: QoS::AtMostOnce,
        retain: false,
        topic: text("example/greeting"),
        id: None,
        properties: Properties::new(vec![content_type]),
        payload: "hello ".repeat(50).into(),
    }))?;
    let Body::Publish(heard) = receive()? else { return Err("expected a PUBLISH".into()) };
    let values: Vec<_> = heard.properties.list.iter().map(|property| &property.value).collect();
    println!("heard {} bytes on {:?} with {values:?}", heard.payload.len(), &*heard.topic);

    send(Body::Disconnect(Reason::new(0)))?;
    Ok(())
}
