//! MQTT control packets.

use std::fmt::{self, Display, Formatter};
use std::num::NonZeroU16;
use std::slice;

use parse_runtime::driver::{About, Cause, Failure, Hex, Text};
use parse_runtime::{Error, Metadata, Parser, Span};
use protocols::flow::Side;
use protocols::mqtt::{Body, Kind, Packet, Properties, Property, PropertyValue, Session, Version};
use serde::Serialize;
use serde_json::{Value, json};

use super::{Application, Decoder, Records};

#[derive(Default)]
pub struct Mqtt {
    session: Session,
    sides: [Parser<Packet<Span>>; 2],
}

impl Application for Mqtt {
    const ABOUT: About =
        About::new("mqtt", "What either side of an MQTT connection sends", &[Metadata::of::<Packet<Span>>()]);

    fn recognises(head: &[u8]) -> bool {
        let names_protocol = |rest: &[u8]| rest.starts_with(b"\0\x04MQTT") || rest.starts_with(b"\0\x06MQIsdp");
        head.first() == Some(&0x10) && (2..=5).filter_map(|start| head.get(start..)).any(names_protocol)
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Packet<Span>>()
    }
}

impl Decoder for Mqtt {
    fn heap_bytes(&self) -> usize {
        self.sides.iter().map(Parser::heap_bytes).sum()
    }

    fn feed(&mut self, side: Side, mut data: &[u8], records: &mut Records<'_>) -> Result<(), Error> {
        while let Some(packet) = self.sides[side as usize].feed_with(&mut self.session, &mut data)? {
            records.emit(&Summary::of(&packet));
        }
        Ok(())
    }

    fn finish(&mut self, side: Side, _: &mut Records<'_>) -> Result<(), Error> {
        // Every packet has a length, so the end of the input completes none.
        self.sides[side as usize].finish_with(&mut self.session).map(drop)
    }
}

/// User names, passwords and authentication data are left out, since this output gets pasted into reports.
#[derive(Serialize)]
#[serde(tag = "type", rename = "mqtt")]
struct Summary<'a> {
    #[serde(skip)]
    kind: Kind,
    packet: u8,
    topic: Option<&'a str>,
    payload_len: Option<u64>,
    #[serde(flatten)]
    details: Details<'a>,
}

#[derive(Default, Serialize)]
struct Details<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<Text<Version>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    client_id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<NonZeroU16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    qos: Option<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    filters: Vec<&'a str>,
    #[serde(skip_serializing_if = "<[u8]>::is_empty")]
    codes: &'a [u8],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    properties: Vec<(u8, Value)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    malformed: Option<Cause>,
}

impl<'a> Summary<'a> {
    fn of(Packet { kind, body, .. }: &'a Packet<Span>) -> Self {
        let (topic, payload_len) = match body {
            Ok(Body::Publish(publish)) => (Some(&*publish.topic), Some(publish.payload.len())),
            _ => (None, None),
        };
        let details = match body {
            Ok(body) => Details::of(body),
            Err(error) => Details { malformed: Some(error.clone().into()), ..Details::default() },
        };
        Self { kind: *kind, packet: *kind as u8, topic, payload_len, details }
    }
}

impl<'a> Details<'a> {
    fn of(body: &'a Body<Span>) -> Self {
        let with = |id, codes, Properties { list, .. }: &Properties| Self {
            id,
            codes,
            properties: list.iter().map(|property| (property.id, value_of(property))).collect(),
            ..Self::default()
        };
        match body {
            Body::Connect(connect) => Self {
                version: Some(Text(connect.version)),
                client_id: Some(&connect.client_id),
                ..with(None, &[], &connect.properties)
            },
            Body::ConnAck(ack) => with(None, slice::from_ref(&ack.code), &ack.properties),
            Body::Publish(publish) => {
                Self { qos: Some(publish.qos as u8), ..with(publish.id, &[], &publish.properties) }
            }
            Body::PubAck(ack) | Body::PubRec(ack) | Body::PubRel(ack) | Body::PubComp(ack) => {
                with(Some(ack.id), slice::from_ref(&ack.reason.code), &ack.reason.properties)
            }
            Body::Subscribe(request) => Self {
                filters: request.subscriptions.iter().map(|subscription| &*subscription.filter).collect(),
                ..with(Some(request.id), &[], &request.properties)
            },
            Body::Unsubscribe(request) => Self {
                filters: request.filters.iter().map(|filter| &**filter).collect(),
                ..with(Some(request.id), &[], &request.properties)
            },
            Body::SubAck(ack) | Body::UnsubAck(ack) => with(Some(ack.id), &ack.codes, &ack.properties),
            Body::Disconnect(reason) | Body::Auth(reason) => {
                with(None, slice::from_ref(&reason.code), &reason.properties)
            }
            Body::PingReq | Body::PingResp => Self::default(),
        }
    }
}

fn value_of(property: &Property) -> Value {
    use PropertyValue as P;

    match &property.value {
        P::PayloadFormatIndicator(flag)
        | P::RequestProblemInformation(flag)
        | P::RequestResponseInformation(flag)
        | P::RetainAvailable(flag)
        | P::WildcardSubscriptionAvailable(flag)
        | P::SubscriptionIdentifiersAvailable(flag)
        | P::SharedSubscriptionAvailable(flag) => json!(flag),
        P::MessageExpiryInterval(seconds) | P::SessionExpiryInterval(seconds) | P::WillDelayInterval(seconds) => {
            json!(seconds)
        }
        P::ContentType(text)
        | P::ResponseTopic(text)
        | P::AssignedClientIdentifier(text)
        | P::AuthenticationMethod(text)
        | P::ResponseInformation(text)
        | P::ServerReference(text)
        | P::ReasonString(text) => json!(text.0),
        P::ServerKeepAlive(number) | P::TopicAliasMaximum(number) => json!(number),
        P::ReceiveMaximum(number) | P::TopicAlias(number) => json!(number),
        P::SubscriptionIdentifier(number) => json!(number.0),
        P::MaximumQoS(number) => json!(number),
        P::MaximumPacketSize(number) => json!(number),
        P::CorrelationData(data) => json!(data.0),
        P::AuthenticationData(_) => Value::Null,
        P::UserProperty(name, value) => json!([name.0, value.0]),
    }
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Details { version, client_id, id, qos, filters, codes, properties, malformed } = &self.details;
        write!(f, "mqtt {:?}", self.kind)?;
        version.iter().try_for_each(|Text(version)| write!(f, " version {version}"))?;
        self.topic.iter().chain(client_id).chain(filters).try_for_each(|name| write!(f, " {name:?}"))?;
        id.iter().try_for_each(|id| write!(f, " id {id}"))?;
        qos.iter().try_for_each(|qos| write!(f, " qos {qos}"))?;
        self.payload_len.iter().try_for_each(|len| write!(f, " len {len}"))?;
        codes.iter().try_for_each(|code| write!(f, " code {code}"))?;
        properties.iter().try_for_each(|(id, value)| write!(f, " property {id}={value}"))?;
        malformed.iter().try_for_each(|cause| write!(f, " is malformed: {cause}"))
    }
}
