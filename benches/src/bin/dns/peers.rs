//! hickory-proto, which owns its names as we do, and simple-dns, which borrows their labels.

use std::hint::black_box;

use benches::Contest;

pub fn enter(contest: Contest, messages: &'static [Vec<u8>]) -> Contest {
    contest
        .with("hickory-proto", move |answers| {
            for message in black_box(messages) {
                answers.give(&hickory_proto::op::Message::from_vec(message).expect("a valid message"), hickory::common);
            }
        })
        .with("simple-dns", move |answers| {
            for message in black_box(messages) {
                answers.give(&simple_dns::Packet::parse(message).expect("a valid message"), simple::common);
            }
        })
}

mod hickory {
    use hickory_proto::op::{Message, MessageType, Query};
    use hickory_proto::rr::{RData, Record};

    use crate::common::{Common, Entry};

    fn entry(record: &Record) -> Entry {
        let timed =
            Entry::new(record.name.iter(), record.record_type().into(), record.dns_class.into()).numbers([record.ttl]);
        match &record.data {
            RData::A(address) => timed.numbers([address.0.to_bits()]),
            RData::AAAA(address) => timed.numbers([address.0.to_bits()]),
            RData::NS(name) => timed.texts(name.iter()),
            RData::CNAME(name) => timed.texts(name.iter()),
            RData::MX(mail) => timed.numbers([mail.preference]).texts(mail.exchange.iter()),
            RData::SRV(service) => {
                timed.numbers([service.priority, service.weight, service.port]).texts(service.target.iter())
            }
            RData::TXT(text) => timed.texts(&text.txt_data),
            RData::SOA(zone) => timed
                .texts(zone.mname.iter())
                .texts(zone.rname.iter())
                .numbers([zone.serial])
                .numbers([zone.refresh, zone.retry, zone.expire].map(i32::cast_unsigned))
                .numbers([zone.minimum]),
            other => panic!("{other:?} is not in the traffic"),
        }
    }

    pub fn common(message: &Message) -> Common {
        let header = &message.metadata;
        let question =
            |asked: &Query| Entry::new(asked.name().iter(), asked.query_type().into(), asked.query_class().into());
        let mut sections = [&message.answers, &message.authorities, &message.additionals]
            .map(|records| records.iter().map(entry).collect::<Vec<_>>());
        sections[2].extend(message.edns.as_ref().map(|edns| {
            let options = edns.options().as_ref().iter();
            let options = options.map(|(code, value)| ((*code).into(), Vec::try_from(value).expect("bytes")));
            Entry::edns(edns.max_payload(), options)
        }));
        let response = header.message_type == MessageType::Response;
        Common {
            id: header.id,
            flags: [response, header.authoritative, header.recursion_desired, header.recursion_available],
            code: header.response_code.into(),
            questions: message.queries.iter().map(question).collect(),
            sections,
        }
    }
}

mod simple {
    use simple_dns::rdata::RData;
    use simple_dns::{Packet, PacketFlag, Question, ResourceRecord};

    use crate::common::{Common, Entry};

    fn entry(record: &ResourceRecord) -> Entry {
        let timed = Entry::new(record.name.as_bytes(), record.rdata.type_code().into(), record.class.into())
            .numbers([record.ttl]);
        match &record.rdata {
            RData::A(host) => timed.numbers([host.address]),
            RData::AAAA(host) => timed.numbers([host.address]),
            RData::NS(name) => timed.texts(name.as_bytes()),
            RData::CNAME(name) => timed.texts(name.as_bytes()),
            RData::MX(mail) => timed.numbers([mail.preference]).texts(mail.exchange.as_bytes()),
            RData::SRV(service) => {
                timed.numbers([service.priority, service.weight, service.port]).texts(service.target.as_bytes())
            }
            RData::TXT(text) => {
                timed.texts(text.iter_raw().map(|(key, value)| [key, b"=", value.unwrap_or_default()].concat()))
            }
            RData::SOA(zone) => timed
                .texts(zone.mname.as_bytes())
                .texts(zone.rname.as_bytes())
                .numbers([zone.serial])
                .numbers([zone.refresh, zone.retry, zone.expire].map(i32::cast_unsigned))
                .numbers([zone.minimum]),
            other => panic!("{other:?} is not in the traffic"),
        }
    }

    pub fn common(packet: &Packet) -> Common {
        let question = |asked: &Question| Entry::new(asked.qname.as_bytes(), asked.qtype.into(), asked.qclass.into());
        let mut sections = [&packet.answers, &packet.name_servers, &packet.additional_records]
            .map(|records| records.iter().map(entry).collect::<Vec<_>>());
        sections[2].extend(packet.opt().map(|edns| {
            Entry::edns(edns.udp_packet_size, edns.opt_codes.iter().map(|option| (option.code, &option.data)))
        }));
        let flags = [
            PacketFlag::RESPONSE,
            PacketFlag::AUTHORITATIVE_ANSWER,
            PacketFlag::RECURSION_DESIRED,
            PacketFlag::RECURSION_AVAILABLE,
        ];
        Common {
            id: packet.id(),
            flags: flags.map(|flag| packet.has_flags(flag)),
            code: packet.rcode() as u16,
            questions: packet.questions.iter().map(question).collect(),
            sections,
        }
    }
}
