//! Takes each packet down through its layers, to the decoder for its port.

use std::collections::HashSet;
use std::net::{IpAddr, SocketAddr};

use parse_runtime::Error;
use protocols::capture::Packet;
use protocols::net::{Frame, LinkType, Protocol, Tcp, Transport, Udp};

use super::dns;
use super::records::{BadPacket, Flow, Layer, Stamp, Undecoded, UnknownLink};
use crate::failure::Cause;
use crate::output::{Output, Text};

/// What is remembered from one packet to the next.
#[derive(Default)]
pub struct Traffic {
    unknown_links: HashSet<LinkType>,
}

impl Traffic {
    /// Emits the records of the packet with this number. A bad one is reported, and harms no other.
    pub fn packet(&mut self, number: u64, packet: &Packet<'_>, output: &mut Output) {
        let stamp = Stamp::new(number, packet.time);
        if let Err(cause) = self.frame(stamp, packet, output) {
            output.emit(&BadPacket {
                stamp,
                captured_len: packet.data.len(),
                original_len: packet.original_len,
                cause,
            });
        }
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
        if let (Some(addresses), Some(protocol), Some(transport)) =
            (network.addresses(), network.protocol(), network.transport())
        {
            return payload(stamp, addresses, protocol, transport, output);
        }
        output.emit(&Undecoded { stamp, layer: Layer::Link { ether_type: ether_type.0 }, len: packet.data.len() });
        Ok(())
    }
}

fn payload(
    stamp: Stamp,
    (source, destination): (IpAddr, IpAddr),
    protocol: Protocol,
    transport: &Transport<&[u8]>,
    output: &mut Output,
) -> Result<(), Cause> {
    let flow = |from, to| Flow { source: SocketAddr::new(source, from), destination: SocketAddr::new(destination, to) };
    match transport {
        Transport::Udp(udp) => datagram(stamp, flow(udp.source_port, udp.destination_port), udp, output)?,
        Transport::Tcp(tcp) => segment(stamp, flow(tcp.source_port, tcp.destination_port), tcp, output),
        Transport::Fragment(payload) | Transport::Other(payload) => {
            let fragment = matches!(transport, Transport::Fragment(_));
            let layer = Layer::Ip { source, destination, protocol: protocol.0, fragment };
            output.emit(&Undecoded { stamp, layer, len: payload.len() });
        }
    }
    Ok(())
}

fn datagram(stamp: Stamp, flow: Flow, udp: &Udp<&[u8]>, output: &mut Output) -> Result<(), Error> {
    if flow.has_port(dns::METADATA.ports) {
        return dns::message(stamp, flow, udp.payload, output);
    }
    output.emit(&Undecoded { stamp, layer: Layer::Udp { flow }, len: udp.payload.len() });
    Ok(())
}

fn segment(stamp: Stamp, flow: Flow, tcp: &Tcp<&[u8]>, output: &mut Output) {
    let layer = Layer::Tcp { flow, flags: Text(tcp.flags), seq: tcp.sequence, ack: tcp.acknowledgment };
    output.emit(&Undecoded { stamp, layer, len: tcp.payload.len() });
}
