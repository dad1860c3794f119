//! Resource records, and the data of the common types.

use alloc::vec::Vec;
use core::net::{Ipv4Addr, Ipv6Addr};

use parse_runtime::{Encode, Error, ErrorKind, Unit};

use super::Name;

/// The type of a record. It prints as `AAAA`, or as `TYPE99` if it has no constant here.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct RecordType(pub u16);

macro_rules! record_types {
    ($($name:ident = $number:literal),* $(,)?) => {
        impl RecordType {
            $(
                #[doc = concat!("Type ", $number, ".")]
                pub const $name: Self = Self($number);
            )*

            pub(super) const fn mnemonic(self) -> Option<&'static str> {
                match self {
                    $(Self::$name => Some(stringify!($name)),)*
                    _ => None,
                }
            }
        }
    };
}

record_types! {
    A = 1, NS = 2, CNAME = 5, SOA = 6, PTR = 12, HINFO = 13, MX = 15, TXT = 16, AAAA = 28, SRV = 33, NAPTR = 35,
    DNAME = 39, OPT = 41, DS = 43, RRSIG = 46, NSEC = 47, DNSKEY = 48, NSEC3 = 50, SVCB = 64, HTTPS = 65, TSIG = 250,
    IXFR = 251, AXFR = 252, ANY = 255, CAA = 257,
}

/// A resource record.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Record {
    /// Its owner.
    pub name: Name,
    /// Its type.
    pub kind: RecordType,
    /// 1 for the Internet. Multicast DNS uses the top bit as a flag, and `OPT` keeps a datagram size here.
    pub class: u16,
    /// For how many seconds it may be cached. `OPT` keeps the upper bits of the response code and flags here.
    pub ttl: u32,
    /// The length of the data in the message.
    pub len: u16,
    /// What it says. Data that does not fit its length spoils only this record; a bad pointer ends the message.
    #[catch(kind = ErrorKind::Truncated | ErrorKind::Trailing)]
    #[size(self.len)]
    #[switch((self.kind, self.len))]
    pub data: Result<Data, Error>,
}

/// The data of a record. The selector is its type and its length.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = (RecordType, u16))]
#[non_exhaustive]
pub enum Data {
    /// No data, as in an update that deletes records.
    #[case((_, 0))]
    Empty,
    /// An `A` record. One of another length belongs to another class, and is [`Other`](Self::Other).
    #[case((RecordType::A, 4))]
    Ipv4(Ipv4Addr),
    /// An `AAAA` record.
    #[case((RecordType::AAAA, 16))]
    Ipv6(Ipv6Addr),
    /// The target of an `NS`, `CNAME`, `PTR` or `DNAME` record.
    #[case((RecordType::NS | RecordType::CNAME | RecordType::PTR | RecordType::DNAME, _))]
    Name(Name),
    /// An `SOA` record.
    #[case((RecordType::SOA, _))]
    StartOfAuthority(StartOfAuthority),
    /// An `MX` record.
    #[case((RecordType::MX, _))]
    MailExchange {
        /// Lower is preferred.
        preference: u16,
        /// The mail server.
        exchange: Name,
    },
    /// The strings of a `TXT` or `HINFO` record.
    #[case((RecordType::TXT | RecordType::HINFO, _))]
    Text(#[eod] Vec<CharacterString>),
    /// An `SRV` record (RFC 2782).
    #[case((RecordType::SRV, _))]
    Service {
        /// Lower is tried first.
        priority: u16,
        /// Its share among those of one priority.
        weight: u16,
        /// The port of the service.
        port: u16,
        /// Its host.
        target: Name,
    },
    /// The options of an `OPT` record (RFC 6891).
    #[case((RecordType::OPT, _))]
    Options(#[eod] Vec<Parameter>),
    /// An `SVCB` or `HTTPS` record (RFC 9460).
    #[case((RecordType::SVCB | RecordType::HTTPS, _))]
    ServiceBinding {
        /// Lower is tried first; 0 makes it an alias.
        priority: u16,
        /// The host, or the root for the owner itself.
        target: Name,
        /// How to connect to it.
        #[eod]
        parameters: Vec<Parameter>,
    },
    /// A `CAA` record (RFC 8659).
    #[case((RecordType::CAA, _))]
    Authorization {
        /// 128 if it must be understood.
        flags: u8,
        /// The property, such as `issue`.
        tag: CharacterString,
        /// Its value.
        #[eod]
        value: Vec<u8>,
    },
    /// The bytes of any other type.
    #[case(_)]
    Other(#[eod] Vec<u8>),
}

/// The data of an `SOA` record. Its times are in seconds.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct StartOfAuthority {
    /// The zone's primary server.
    pub primary: Name,
    /// The mailbox of whoever is responsible for it.
    pub mailbox: Name,
    /// The version of the zone.
    pub serial: u32,
    /// How often a secondary server checks for a new version.
    pub refresh: u32,
    /// How soon it tries again after a failure.
    pub retry: u32,
    /// How long it serves the zone without a successful check.
    pub expire: u32,
    /// How long a negative answer may be cached.
    pub minimum: u32,
}

/// Up to 255 bytes in no particular encoding.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct CharacterString(#[size(prefix = u8)] pub Vec<u8>);

/// An EDNS option, or a parameter of a service binding.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Parameter {
    /// Which one it is.
    pub key: u16,
    /// Its value.
    #[size(prefix = u16)]
    pub value: Vec<u8>,
}
