//! The hex view of a capture: the file's own fields, and after each packet its layers.

use parse_runtime::Options;
use parse_runtime::driver::{Failure, Hex};
use protocols::capture::{Packet, pcap, pcapng};
use protocols::dns::Message;
use protocols::net::{Frame, Transport};

use crate::formats::applications::dns;

pub fn file(hex: &Hex<'_>) -> Result<(), Failure> {
    let mut number = 0;
    let mut show = |packet: Option<Packet<'_>>| {
        if let Some(packet) = packet {
            number += 1;
            layers(hex, number, &packet);
        }
    };
    let (options, chunks) = (Options::new().observer(hex.view(hex.input())), hex.chunks());
    if hex.input().starts_with(b"\n") {
        let mut parser = options.parser::<pcapng::Block<'static>>();
        for mut chunk in chunks {
            while let Some(block) = parser.feed_in_place(&mut chunk)? {
                show(block.body.packet());
            }
        }
        parser.finish()?;
    } else {
        let mut parser = options.parser::<pcap::Pcap<'static>>();
        for mut chunk in chunks {
            while let Some(unit) = parser.feed_in_place(&mut chunk)? {
                show(unit.entry.packet());
            }
        }
        parser.finish()?;
    }
    Ok(())
}

/// The error of a bad packet is part of its view, and does not end the file.
fn layers(hex: &Hex<'_>, number: u64, packet: &Packet<'_>) {
    let Some(link_type) = packet.link_type.filter(|link_type| link_type.is_known()) else { return };
    hex.heading(&format!("packet {number}, with offsets from its start"));
    let frame = Options::new().args((link_type,)).observer(hex.view(packet.data)).parse::<Frame<&[u8]>>(packet.data);
    if let Ok(frame) = frame
        && let Some(Transport::Udp(udp)) = frame.network.transport()
        && [udp.source_port, udp.destination_port].iter().any(|port| dns::METADATA.ports.contains(port))
    {
        hex.heading("its DNS message, with offsets from the start of that");
        _ = Options::new().observer(hex.view(udp.payload)).parse_prefix::<Message>(udp.payload);
    }
    hex.heading(&format!("end of packet {number}"));
}
