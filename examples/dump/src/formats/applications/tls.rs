//! TLS records, and the handshake as far as it is in the clear.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use parse_runtime::driver::{About, Cause, Failure, Hex, Text};
use parse_runtime::{Error, Metadata, Parser};
use protocols::flow::Side;
use protocols::tls::{Body, Content, Direction, Extensions, Handshake, Record, Version};
use serde::Serialize;

use super::{Application, Decoder, Records};

#[derive(Default)]
pub struct Tls {
    sides: [(Parser<Record>, Direction); 2],
}

impl Application for Tls {
    const ABOUT: About = About::new(
        "tls",
        "What either side of a TLS connection sends",
        &[Metadata::of::<Record>(), Metadata::of::<Handshake>()],
    );

    fn recognises(head: &[u8]) -> bool {
        matches!(head, [22, 3, 0..=4, _, _, 1 | 2, ..])
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Record>()
    }
}

impl Decoder for Tls {
    fn heap_bytes(&self) -> usize {
        self.sides.iter().map(|(_, direction)| direction.heap_bytes()).sum()
    }

    fn feed(&mut self, side: Side, mut data: &[u8], records: &mut Records<'_>) -> Result<(), Error> {
        let (parser, direction) = &mut self.sides[side as usize];
        while let Some(record) = parser.feed_with(direction, &mut data)? {
            match record.content {
                Content::Handshake(ref messages) => {
                    for message in messages {
                        records.emit(&Summary::of(message));
                    }
                }
                Content::Alert { level, description } => records.emit(&Summary::Alert { level, description }),
                _ => records.emit(&Summary::Record { content_type: record.kind as u8, len: record.len }),
            }
        }
        Ok(())
    }

    fn finish(&mut self, side: Side, _: &mut Records<'_>) -> Result<(), Error> {
        let (parser, direction) = &mut self.sides[side as usize];
        // Every record has a length, so the end of the input completes none.
        parser.finish_with(direction)?;
        direction.finish()
    }
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Summary<'a> {
    #[serde(rename = "tls.client_hello")]
    ClientHello { sni: Option<Cow<'a, str>>, cipher_suites: usize, alpn: Vec<Cow<'a, str>> },
    #[serde(rename = "tls.server_hello")]
    ServerHello { version: Text<Version>, cipher_suite: u16, alpn: Option<Cow<'a, str>>, retry: bool },
    #[serde(rename = "tls.certificates")]
    Certificates { lens: Vec<usize> },
    #[serde(rename = "tls.handshake")]
    Handshake { handshake_type: u8, len: u32, malformed: Option<Cause> },
    #[serde(rename = "tls.alert")]
    Alert { level: u8, description: u8 },
    #[serde(rename = "tls.record")]
    Record { content_type: u8, len: u16 },
}

fn protocols(extensions: &Extensions) -> impl Iterator<Item = Cow<'_, str>> {
    extensions.protocols().iter().map(|name| String::from_utf8_lossy(&name.0))
}

impl<'a> Summary<'a> {
    fn of(message: &'a Handshake) -> Self {
        match &message.body {
            Ok(Body::ClientHello(hello)) => Self::ClientHello {
                sni: hello.extensions.server_name().map(String::from_utf8_lossy),
                cipher_suites: hello.cipher_suites.len(),
                alpn: protocols(&hello.extensions).collect(),
            },
            Ok(Body::ServerHello(hello)) => Self::ServerHello {
                version: Text(hello.chosen_version()),
                cipher_suite: hello.cipher_suite,
                alpn: protocols(&hello.extensions).next(),
                retry: hello.is_retry_request(),
            },
            Ok(Body::Certificates(chain)) => {
                Self::Certificates { lens: chain.iter().map(|certificate| certificate.0.len()).collect() }
            }
            other => Self::Handshake {
                handshake_type: message.kind,
                len: message.len,
                malformed: other.as_ref().err().cloned().map(Cause::from),
            },
        }
    }
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::ClientHello { sni, cipher_suites, alpn } => {
                let name = sni.as_deref().unwrap_or("no server name");
                write!(f, "tls ClientHello {name}, {cipher_suites} cipher suites")?;
                alpn.iter().try_for_each(|protocol| write!(f, ", {protocol}"))
            }
            Self::ServerHello { version: Text(version), cipher_suite, alpn, retry } => {
                let name = if *retry { "HelloRetryRequest" } else { "ServerHello" };
                write!(f, "tls {name} {version}, cipher suite {cipher_suite:#06x}")?;
                alpn.iter().try_for_each(|protocol| write!(f, ", {protocol}"))
            }
            Self::Certificates { lens } => write!(f, "tls certificates of {lens:?} bytes"),
            Self::Handshake { handshake_type, len, malformed } => {
                write!(f, "tls handshake message {handshake_type} len {len}")?;
                malformed.iter().try_for_each(|cause| write!(f, " is malformed: {cause}"))
            }
            Self::Alert { level, description } => write!(f, "tls alert {description} of level {level}"),
            Self::Record { content_type: 20, .. } => f.write_str("tls ChangeCipherSpec"),
            Self::Record { content_type: 23, len } => write!(f, "tls application data len {len}"),
            Self::Record { content_type, len } => write!(f, "tls record of type {content_type} len {len}"),
        }
    }
}
