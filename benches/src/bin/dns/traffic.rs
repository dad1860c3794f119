//! What a resolver sees: queries, answers, aliases, referrals and denials, with names compressed as servers do it.

use std::collections::BTreeMap;

use benches::input::{bytes, pick, word};
use fastrand::Rng;

use crate::dns::RecordType;

const ANSWERS: usize = 1;
const AUTHORITIES: usize = 2;
const ADDITIONALS: usize = 3;
const INTERNET: u16 = 1;
const COOKIE: u16 = 10;

struct Writer<'a> {
    rng: &'a mut Rng,
    zone: String,
    wire: Vec<u8>,
    /// Where each ending of a name was first written.
    endings: BTreeMap<String, u16>,
}

impl Writer<'_> {
    fn shorts(&mut self, numbers: &[u16]) {
        self.wire.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
    }

    fn noise(&mut self, len: usize) {
        self.wire.extend(bytes(self.rng, len..len + 1));
    }

    fn text(&mut self, text: &str) {
        self.wire.push(text.len().try_into().expect("a short text"));
        self.wire.extend(text.bytes());
    }

    fn name(&mut self, mut name: &str) {
        while !name.is_empty() {
            if let Some(&offset) = self.endings.get(name) {
                return self.shorts(&[0xC000 | offset]);
            }
            self.endings.insert(name.to_owned(), self.wire.len().try_into().expect("a short message"));
            let label;
            (label, name) = name.split_once('.').unwrap_or((name, ""));
            self.text(label);
        }
        self.wire.push(0);
    }

    /// Writes a new name in the zone.
    fn host(&mut self) -> String {
        let host = format!("{}.{}", word(self.rng, 2..10), self.zone);
        self.name(&host);
        host
    }

    /// Returns the host that its data names, if any.
    fn record(&mut self, section: usize, owner: &str, kind: RecordType) -> String {
        self.wire[5 + 2 * section] += 1;
        self.name(owner);
        let ttl = self.rng.u16(..);
        self.shorts(&[kind.0, INTERNET, 0, ttl, 0]);
        let (start, mut host) = (self.wire.len(), String::new());
        match kind {
            RecordType::A => self.noise(4),
            RecordType::AAAA => self.noise(16),
            RecordType::TXT => {
                let text = format!("{}={}", word(self.rng, 1..20), word(self.rng, 10..60));
                self.text(&text);
            }
            RecordType::SOA => {
                self.host();
                self.host();
                self.noise(20);
            }
            _ => {
                self.noise(match kind {
                    RecordType::MX => 2,
                    RecordType::SRV => 6,
                    _ => 0,
                });
                host = self.host();
            }
        }
        let len = u16::try_from(self.wire.len() - start).expect("short data");
        self.wire[start - 2..start].copy_from_slice(&len.to_be_bytes());
        host
    }

    fn respond(&mut self, mut name: String, kind: RecordType) {
        let zone = self.zone.clone();
        self.wire[2] |= pick(self.rng, &[0x80, 0x84]);
        self.wire[3] = 0x80;
        match self.rng.u8(..8) {
            0 => {
                // The name does not exist.
                self.wire[3] |= 3;
                self.record(AUTHORITIES, &zone, RecordType::SOA);
            }
            1 => {
                let servers: Vec<_> =
                    (0..self.rng.u8(2..5)).map(|_| self.record(AUTHORITIES, &zone, RecordType::NS)).collect();
                for server in servers {
                    self.record(ADDITIONALS, &server, RecordType::A);
                }
            }
            _ => {
                while self.rng.u8(..3) == 0 {
                    name = self.record(ANSWERS, &name, RecordType::CNAME);
                }
                for _ in 0..self.rng.u8(1..5) {
                    self.record(ANSWERS, &name, kind);
                }
            }
        }
    }

    fn edns(&mut self) {
        self.wire[5 + 2 * ADDITIONALS] += 1;
        self.name("");
        let payload_size = pick(self.rng, &[1232, 4096]);
        self.shorts(&[RecordType::OPT.0, payload_size, 0, 0]);
        if self.rng.bool() {
            self.shorts(&[12, COOKIE, 8]);
            self.noise(8);
        } else {
            self.shorts(&[0]);
        }
    }
}

/// Half are queries, and half have EDNS.
pub fn message(rng: &mut Rng) -> Vec<u8> {
    let zone = format!("{}.{}", word(rng, 4..14), pick(rng, &["com", "org", "net", "co.uk"]));
    let name = (0..rng.u8(..3)).fold(zone.clone(), |name, _| format!("{}.{name}", word(rng, 2..12)));
    let rare = pick(rng, &[RecordType::MX, RecordType::TXT, RecordType::SRV]);
    let kind = pick(rng, &[RecordType::A, RecordType::A, RecordType::AAAA, rare]);
    let id = rng.u16(..);
    let mut writer = Writer { rng, zone, wire: Vec::new(), endings: BTreeMap::new() };
    writer.shorts(&[id, 0x0100, 1, 0, 0, 0]);
    writer.name(&name);
    writer.shorts(&[kind.0, INTERNET]);
    if writer.rng.bool() {
        writer.respond(name, kind);
    }
    if writer.rng.bool() {
        writer.edns();
    }
    writer.wire
}
