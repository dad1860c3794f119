//! Takes each packet down through its layers, to the decoder for its port.

use std::collections::HashSet;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use parse_runtime::Error;
use parse_runtime::driver::{Cause, Output, Text};
use protocols::capture::Packet;
use protocols::flow::{Connections, Defragmenter, Segment};
use protocols::net::{Frame, LinkType, Protocol, Tcp, Transport, Udp};

use super::records::{BadPacket, Flow, Layer, Origin, Stamp, Undecoded, UnknownLink};
use super::streams::{self, Decoding, Streams};
use crate::formats::applications::{Records, dns};

/// What is remembered from one packet to the next.
#[derive(Default)]
pub struct Traffic {
    unknown_links: HashSet<LinkType>,
    fragments: Defragmenter,
    connections: Connections<Option<Decoding>>,
    /// That of the latest packet.
    stamp: Stamp,
    /// The time of the latest packet that has one.
    now: Duration,
}

impl Traffic {
    /// Emits the records of the packet with this number. A bad one is reported, and harms no other.
    pub fn packet(&mut self, number: u64, packet: &Packet<'_>, output: &mut Output) {
        let stamp = Stamp::new(number, packet.time);
        (self.stamp, self.now) = (stamp, packet.time.unwrap_or(self.now));
        if let Err(cause) = self.frame(stamp, packet, output) {
            output.emit(&BadPacket {
                stamp,
                captured_len: packet.data.len(),
                original_len: packet.original_len,
                cause,
            });
        }
    }

    /// Ends the capture, and reports the streams that still wait for missing data.
    pub fn finish(&mut self, output: &mut Output) {
        self.connections.finish(&mut Streams { stamp: self.stamp, output });
    }

    fn frame(&mut self, stamp: Stamp, packet: &Packet<'_>, output: &mut Output) -> Result<(), Cause> {
        let link_type = packet.link_type.ok_or_else(|| Cause::new("the file does not describe its interface"))?;
        if !link_type.is_known() {
            if self.unknown_links.insert(link_type) {
                output.emit(&UnknownLink { stamp, link_type: link_type.0 });
            }
            return Ok(());
        }
        let Frame { ether_type, network, .. } = &Frame::decode(link_type, packet.data)?;
        let (Some(addresses), Some(protocol), Some(transport)) =
            (network.addresses(), network.protocol(), network.transport())
        else {
            output.emit(&Undecoded { stamp, layer: Layer::Link { ether_type: ether_type.0 }, len: packet.data.len() });
            return Ok(());
        };
        if let Transport::Fragment(_) = transport
            && let Some(datagram) = self.fragments.push(self.now, network)?
        {
            let (protocol, transport) = datagram.decode()?;
            return self.payload(addresses, protocol, &transport, false, output);
        }
        self.payload(addresses, protocol, transport, network.is_cut(), output)
    }

    fn payload(
        &mut self,
        (source, destination): (IpAddr, IpAddr),
        protocol: Protocol,
        transport: &Transport<&[u8]>,
        is_cut: bool,
        output: &mut Output,
    ) -> Result<(), Cause> {
        let flow =
            |from, to| Flow { source: SocketAddr::new(source, from), destination: SocketAddr::new(destination, to) };
        match transport {
            Transport::Udp(udp) => datagram(self.stamp, flow(udp.source_port, udp.destination_port), udp, output)?,
            Transport::Tcp(tcp) => self.segment(flow(tcp.source_port, tcp.destination_port), tcp, is_cut, output),
            Transport::Fragment(payload) | Transport::Other(payload) => {
                let fragment = matches!(transport, Transport::Fragment(_));
                let layer = Layer::Ip { source, destination, protocol: protocol.0, fragment };
                output.emit(&Undecoded { stamp: self.stamp, layer, len: payload.len() });
            }
        }
        Ok(())
    }

    fn segment(&mut self, flow: Flow, tcp: &Tcp<&[u8]>, is_cut: bool, output: &mut Output) {
        let stamp = self.stamp;
        if let Some((ends, side)) = streams::place(flow) {
            self.connections.push(self.now, &Segment { ends, side, tcp, is_cut }, &mut Streams { stamp, output });
        } else {
            let layer = Layer::Tcp { flow, flags: Text(tcp.flags), seq: tcp.sequence, ack: tcp.acknowledgment };
            output.emit(&Undecoded { stamp, layer, len: tcp.payload.len() });
        }
    }
}

fn datagram(stamp: Stamp, flow: Flow, udp: &Udp<&[u8]>, output: &mut Output) -> Result<(), Error> {
    if flow.has_port(dns::METADATA.ports) {
        return dns::datagram(udp.payload, &mut Records { origin: Some(Origin { stamp, flow }), output });
    }
    output.emit(&Undecoded { stamp, layer: Layer::Udp { flow }, len: udp.payload.len() });
    Ok(())
}
