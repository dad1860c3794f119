//! DNS messages, with every name followed through its pointers and the data of every record decoded.

extern crate alloc;

mod common;
#[path = "../../../../examples/protocols/src/dns/mod.rs"]
#[allow(dead_code, unused_imports, clippy::pedantic, reason = "it is linted in its own crate")]
mod dns;
#[cfg(feature = "peers")]
mod peers;
mod traffic;

use std::hint::black_box;
use std::process::ExitCode;

use benches::{Contest, input};
use parse_runtime::Unit;

use common::{Common, Entry};
use dns::{Data, Message, Record};

fn entry(record: &Record) -> Entry {
    let timed = Entry::new(record.name.labels(), record.kind.0, record.class).numbers([record.ttl]);
    match record.data.as_ref().expect("valid data") {
        Data::Ipv4(address) => timed.numbers([address.to_bits()]),
        Data::Ipv6(address) => timed.numbers([address.to_bits()]),
        Data::Name(name) => timed.texts(name.labels()),
        Data::MailExchange { preference, exchange } => timed.numbers([*preference]).texts(exchange.labels()),
        Data::Service { priority, weight, port, target } => {
            timed.numbers([*priority, *weight, *port]).texts(target.labels())
        }
        Data::Text(strings) => timed.texts(strings.iter().map(|string| &string.0)),
        Data::StartOfAuthority(zone) => timed.texts(zone.primary.labels()).texts(zone.mailbox.labels()).numbers([
            zone.serial,
            zone.refresh,
            zone.retry,
            zone.expire,
            zone.minimum,
        ]),
        Data::Empty => Entry::edns(record.class, [(0, []); 0]),
        Data::Options(options) => Entry::edns(record.class, options.iter().map(|option| (option.key, &option.value))),
        other => panic!("{other:?} is not in the traffic"),
    }
}

fn common(message: &Message) -> Common {
    let Message { header, questions, answers, authorities, additionals } = message;
    let entries = |records: &[Record]| records.iter().map(entry).collect();
    Common {
        id: header.id,
        flags: [header.response, header.authoritative, header.recursion_desired, header.recursion_available],
        code: header.rcode.into(),
        questions: questions.iter().map(|asked| Entry::new(asked.name.labels(), asked.kind.0, asked.class)).collect(),
        sections: [entries(answers), entries(authorities), entries(additionals)],
    }
}

fn main() -> ExitCode {
    let messages = input::messages(7, 1024, traffic::message);
    let contest = Contest::new("dns", messages.len()).with("ours", move |answers| {
        for message in black_box(messages) {
            answers.give(&Message::parse(message).expect("a valid message"), common);
        }
    });
    #[cfg(feature = "peers")]
    let contest = peers::enter(contest, messages);
    benches::run([contest])
}
