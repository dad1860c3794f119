//! `#[unit(diagram)]`.

#![allow(dead_code, reason = "these units are drawn, and not parsed")]

use std::net::Ipv6Addr;

use parse_runtime::{Diagram, Error, Unit};

/// Without the rulers, which the example of `Diagram` has.
fn drawn(diagram: Diagram) -> String {
    let lines = diagram.to_string();
    lines.lines().filter(|line| !line.starts_with(" 0")).fold(String::from("\n"), |all, line| all + line + "\n")
}

type Port = u16;

#[derive(Unit)]
#[repr(u8)]
enum Kind {
    Query = 1,
    Answer = 2,
}

#[test]
fn boxes_are_as_wide_as_what_is_read() {
    #[derive(Unit)]
    #[unit(diagram)]
    #[prefix(Self::MAGIC)]
    #[suffix(0x0D0A_u16)]
    struct Packet<T> {
        kind: Kind,
        port: Port,
        #[var]
        hidden: u8,
        #[skip(1)]
        #[convert(from = u16)]
        widened: u64,
        address: Ipv6Addr,
        extra: T,
        huge: [u8; 1001],
        #[size(prefix = u8)]
        name: String,
        #[when(self.port == 0)]
        service: Option<u16>,
        #[parse_at(from_end = 2)]
        last: u8,
    }

    impl<T> Packet<T> {
        const MAGIC: &[u8] = b"PK";
    }

    let expected = "
Packet
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|          Self::MAGIC          |     kind      |     port      |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|               |   (padding)   |            widened            |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                            address                            |
+                                                               +
|                                                               |
+                                                               +
|                                                               |
+                                                               +
|                                                               |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|     extra     |                                               |
+-+-+-+-+-+-+-+-+                                               +
|                             huge                              |
+                               +-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                               |    (size)     |     name      :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                            service                            :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|          0x0D0A_u16           |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
huge: 1001 bytes
service: if port == 0
last: at offset 2 from the end
";
    assert_eq!(drawn(Diagram::of::<Packet<u8>>()), expected);
}

#[test]
fn each_variant_has_a_figure() {
    #[derive(Unit)]
    #[unit(diagram)]
    #[switch(tag = u8)]
    enum Command<'a> {
        #[case(1 | 2)]
        Stop,
        #[case(code if code > 9)]
        Say {
            #[count(prefix = u8)]
            ids: Vec<u16>,
            #[until(b"\0")]
            text: &'a str,
        },
    }

    let expected = r#"
Command::Stop (1 | 2)
+-+-+-+-+-+-+-+-+
|     (tag)     |
+-+-+-+-+-+-+-+-+

Command::Say (code if code > 9)
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|     (tag)     |    (count)    |              ids              :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                             text                              :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
text: ends with b"\0"
"#;
    assert_eq!(drawn(Diagram::of::<Command<'_>>()), expected);
}

#[test]
fn a_bitfield_is_drawn_from_its_top_bit() {
    #[derive(Unit)]
    #[unit(diagram)]
    #[bitfield(u16)]
    struct Status {
        #[bits(0)]
        ready: bool,
        #[bits(8..=13)]
        channel: u8,
        #[bits(8..=9)]
        bank: u8,
    }

    let expected = "
Status
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|   |  channel  |             |A|
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
bank: 2 bits, 8 from the right
A = ready
channel to ready: one 16-bit number in the byte order in force
";
    assert_eq!(drawn(Diagram::of::<Status>()), expected);
}

#[test]
fn a_nested_unit_has_a_fixed_box_only_if_it_always_reads_so_much() {
    #[derive(Unit)]
    struct Peeking(#[peek] u32, u8);
    #[derive(Unit)]
    struct Padded(#[skip(1)] u8);
    #[derive(Unit)]
    struct Scanning(#[scan] Kind);
    #[derive(Unit)]
    struct Catching(#[catch] Result<Kind, Error>);
    #[derive(Unit)]
    struct Recovering(Kind, #[synchronize] Kind);
    #[derive(Unit)]
    struct Seeking(#[seek(3)] u8);
    #[derive(Unit)]
    enum Uneven {
        #[prefix("a")]
        Short,
        #[prefix("bb")]
        Long,
    }
    #[derive(Unit)]
    #[unit(diagram)]
    struct Holder<T>(T);

    let row = |diagram| drawn(diagram).lines().nth(3).unwrap().to_owned();
    assert_eq!(row(Diagram::of::<Holder<Peeking>>()), "|       0       |");
    let open = [
        Diagram::of::<Holder<Padded>>(),
        Diagram::of::<Holder<Scanning>>(),
        Diagram::of::<Holder<Catching>>(),
        Diagram::of::<Holder<Recovering>>(),
        Diagram::of::<Holder<Seeking>>(),
        Diagram::of::<Holder<Uneven>>(),
    ];
    assert_eq!(open.map(|diagram| row(diagram).ends_with(':')), [true; 6]);
}
