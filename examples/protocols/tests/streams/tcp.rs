use std::net::SocketAddr;
use std::ops::ControlFlow;
use std::time::Duration;

use parse_runtime::{Options, Unit};
use protocols::flow::{Bounds, Connections, End, Ends, Listener, Segment, Side};
use protocols::net::{Tcp, TcpFlags};

use crate::orders;
use Side::{Client, Server};

const FIN: u8 = 1;
const SYN: u8 = 2;
const RST: u8 = 4;
const ACK: u8 = 16;

#[derive(Debug, Default, PartialEq)]
struct Heard {
    midway: bool,
    text: [String; 2],
    ends: [Option<End>; 2],
}

/// Each connection, in the order of their first data. It wants nothing after a `!`.
#[derive(Default)]
struct Log(Vec<Heard>);

impl Listener for Log {
    type State = usize;

    fn open(&mut self, _: Ends, midway: bool) -> usize {
        self.0.push(Heard { midway, ..Heard::default() });
        self.0.len() - 1
    }

    fn data(&mut self, &mut index: &mut usize, _: Ends, side: Side, data: &[u8]) -> ControlFlow<()> {
        self.0[index].text[side as usize] += str::from_utf8(data).unwrap();
        if data.ends_with(b"!") { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn end(&mut self, &mut index: &mut usize, _: Ends, side: Side, end: End) {
        assert_eq!(self.0[index].ends[side as usize].replace(end), None);
    }

    fn heap_bytes(&self, &index: &usize) -> usize {
        self.0[index].text.iter().map(String::len).sum()
    }
}

#[derive(Default)]
struct Wire {
    connections: Connections<usize>,
    log: Log,
    port: u16,
    seconds: u64,
    is_cut: bool,
}

type Packet<'a> = (Side, u8, u32, &'a str);

impl Wire {
    fn bounded(change: impl FnOnce(&mut Bounds)) -> Self {
        let mut bounds = Bounds::default();
        change(&mut bounds);
        Self { connections: Connections::new(bounds), ..Self::default() }
    }

    fn send(&mut self, packets: &[Packet<'_>]) -> &[Heard] {
        let address = |port| SocketAddr::from(([192, 0, 2, 1], port));
        for &(side, flags, sequence, text) in packets {
            let header: Tcp<&[u8]> = Options::new().parse(b"\0\0\0\0\0\0\0\0\0\0\0\0\x50\0\0\0\0\0\0\0").unwrap();
            let tcp = Tcp { sequence, flags: TcpFlags::parse(&[flags]).unwrap(), payload: text.as_bytes(), ..header };
            let ends = Ends { client: address(self.port), server: address(80) };
            let segment = Segment { ends, side, tcp: &tcp, is_cut: self.is_cut };
            self.connections.push(Duration::from_secs(self.seconds), &segment, &mut self.log);
        }
        &self.log.0
    }

    fn on(&mut self, port: u16) -> &mut Self {
        self.port = port;
        self
    }
}

fn heard(packets: &[Packet<'_>]) -> Vec<Heard> {
    let mut wire = Wire::default();
    wire.send(packets);
    wire.connections.finish(&mut wire.log);
    wire.log.0
}

/// What each connection's client sent, and how that ended.
fn sent(heard: &[Heard]) -> Vec<(&str, Option<End>)> {
    heard.iter().map(|heard| (heard.text[0].as_str(), heard.ends[0])).collect()
}

#[test]
fn a_side_that_closes_before_any_data_is_told_of_too() {
    for (seq, end) in [(1, End::Abandoned), (5, End::Gap { offset: 0 })] {
        let heard =
            heard(&[(Client, SYN, 0, ""), (Server, SYN | ACK, 0, ""), (Client, FIN, 1, ""), (Server, 0, seq, "hi")]);
        assert_eq!(heard[0].ends, [Some(End::Fin), Some(end)]);
    }
}

#[test]
fn segments_are_put_in_order_across_the_wrap() {
    for syn in [7, u32::MAX - 4, u32::MAX] {
        let at = |offset: u32| syn.wrapping_add(1 + offset);
        let parts = [(0, 0, "abc"), (0, 2, "cdef"), (0, 3, "de"), (0, 6, "gh"), (FIN, 8, "i")];
        for order in orders(&parts.map(|(flags, offset, text)| (Client, flags, at(offset), text))) {
            let heard = heard(&[&[(Client, SYN, syn, "")], &order[..]].concat());
            assert_eq!(sent(&heard), [("abcdefghi", Some(End::Fin))], "{order:?}");
        }
    }
}

#[test]
fn the_bytes_captured_first_win() {
    let packets = [(Client, SYN, 0, "a"), (Client, 0, 3, "C"), (Client, 0, 1, "_bcd"), (Client, 0, 4, "_")];
    assert_eq!(heard(&packets)[0].text[0], "abCd");
}

#[test]
fn reversed_and_alternating_bytes_are_put_in_order() {
    let text = "0123456789".repeat(1000);
    let reversed: Vec<_> = (0..10_000).rev().collect();
    let alternating = (1..10_000).step_by(2).chain((0..10_000).step_by(2)).collect();
    for order in [reversed, alternating] {
        let bytes = order.into_iter().map(|at: u16| (Client, 0, at.into(), &text[at.into()..=at.into()]));
        let packets: Vec<_> = [(Client, SYN, u32::MAX, "")].into_iter().chain(bytes).collect();
        assert_eq!(heard(&packets)[0].text[0], text);
    }
}

#[test]
fn the_handshake_may_be_missing_partial_or_late() {
    let all = [(Client, SYN, 9, ""), (Server, SYN | ACK, 49, ""), (Client, 0, 10, "ask"), (Server, 0, 50, "tell")];
    for order in [orders(&all), orders(&all[1..]), orders(&all[2..])].concat() {
        let heard = heard(&order);
        assert_eq!((heard.len(), heard[0].midway), (1, order[0].1 & SYN == 0), "{order:?}");
        assert_eq!(heard[0].text, ["ask", "tell"]);
    }
}

#[test]
fn a_hole_ends_only_its_own_direction() {
    for after in [(Client, 0, 5, "ef"), (Client, FIN, 5, "")] {
        let heard = heard(&[(Client, 0, 1, "ab"), after, (Server, FIN, 1, "reply")]);
        assert_eq!(heard[0].text, ["ab", "reply"]);
        assert_eq!(heard[0].ends, [Some(End::Gap { offset: 2 }), Some(End::Fin)]);
    }
}

#[test]
fn a_fin_counts_only_where_it_can_be_placed() {
    assert_eq!(sent(&heard(&[(Client, 0, 5, "ab"), (Client, FIN, 2, "")])), [("ab", Some(End::Abandoned))]);
    let beyond = [(Client, SYN, 0, ""), (Client, FIN, 3, ""), (Client, 0, 1, "abcd")];
    assert_eq!(sent(&heard(&beyond)), [("ab", Some(End::Fin))]);
    assert_eq!(sent(Wire { is_cut: true, ..Wire::default() }.send(&[(Client, FIN, 1, "ab")])), [("ab", None)]);
}

#[test]
fn data_in_flight_follows_a_reset_which_is_no_fin() {
    let packets = [(Client, 0, 1, "a"), (Server, RST, 1, "why"), (Client, 0, 2, "b"), (Client, RST, 3, "")];
    let heard = heard(&packets);
    assert_eq!((sent(&heard), heard[0].text[1].as_str()), (vec![("ab", Some(End::Abandoned))], ""));
}

#[test]
fn a_retransmission_after_the_close_is_no_new_connection() {
    let packets = [(Client, FIN, 1, "ask"), (Server, FIN, 1, "tell")];
    assert_eq!(heard(&[packets, packets].concat()), heard(&packets));
}

#[test]
fn ports_are_used_again() {
    let connection = |syn, text| [(Client, SYN, syn, ""), (Server, SYN | ACK, syn, ""), (Client, 0, syn + 1, text)];
    let closings = [&[][..], &[(Server, RST, 0, "")], &[(Client, FIN, 104, ""), (Server, FIN, 101, "")]];
    for (closing, syn) in [(0, 99), (0, 9000), (1, 100), (1, 9000), (2, 100), (2, 9000)] {
        let heard = heard(&[&connection(100, "one"), closings[closing], &connection(syn, "two")].concat());
        assert_eq!(heard.iter().map(|heard| heard.text[0].as_str()).collect::<Vec<_>>(), ["one", "two"]);
    }
    let repeated = heard(&[connection(100, "one"), connection(100, "two")].concat());
    assert_eq!(sent(&repeated), [("one", Some(End::Abandoned))]);
}

#[test]
fn a_listener_can_stop_one_side() {
    let heard = heard(&[(Client, 0, 1, "a!"), (Client, 0, 3, "b"), (Server, 0, 1, "c")]);
    assert_eq!((sent(&heard), heard[0].text[1].as_str()), (vec![("a!", None)], "c"));
}

#[test]
fn a_full_table_evicts_the_idlest_and_closed_connections_take_no_room() {
    let mut wire = Wire::bounded(|bounds| bounds.open = 2);
    wire.on(1).send(&[(Client, 0, 1, "a")]);
    wire.on(2).send(&[(Client, 0, 1, "b"), (Client, RST, 2, "")]);
    wire.on(3).send(&[(Client, 0, 1, "c")]);
    wire.on(1).send(&[(Client, 0, 2, "a")]);
    let heard = wire.on(4).send(&[(Client, 0, 1, "d")]);
    assert_eq!(sent(heard), [("aa", None), ("b", None), ("c", Some(End::Evicted)), ("d", None)]);
}

#[test]
fn an_idle_connection_is_evicted() {
    let mut wire = Wire::bounded(|bounds| bounds.idle = Duration::from_secs(10));
    for (port, seconds, text) in [(1, 0, "a"), (2, 1, "b"), (3, 11, "c")] {
        wire.seconds = seconds;
        wire.on(port).send(&[(Client, 0, 1, text)]);
    }
    assert_eq!(sent(&wire.log.0), [("a", Some(End::Abandoned)), ("b", None), ("c", None)]);
}

#[test]
fn the_oldest_hole_is_given_up_when_too_much_is_held() {
    let (mut wire, long) = (Wire::bounded(|bounds| bounds.held_bytes = 2500), "x".repeat(1000));
    for port in 1..=3 {
        wire.on(port).send(&[(Client, 0, 1, "a"), (Client, 0, 3, &long)]);
    }
    wire.on(1).send(&[(Client, 0, 2, "b")]);
    let heard = wire.on(2).send(&[(Client, 0, 2, "b")]);
    assert_eq!(sent(heard), [("a", Some(End::Gap { offset: 1 })), (&format!("ab{long}"), None), ("a", None)]);
}

#[test]
fn segments_in_order_allocate_nothing() {
    let mut wire = Wire::default();
    wire.send(&[(Client, 0, 0, "a")]);
    wire.log.0[0].text[0].reserve(1000);
    let counted = allocation_counter::measure(|| (1..1000).for_each(|at| _ = wire.send(&[(Client, 0, at, "a")])));
    assert_eq!((counted.count_total, wire.log.0[0].text[0].len()), (0, 1000));
}

#[test]
fn the_largest_state_goes_when_all_take_too_much() {
    let text = |pages: usize| "x".repeat(pages * 4096);
    let mut wire = Wire::bounded(|bounds| bounds.state_bytes = 6 * 4096);
    for (port, pages) in [(1, 1), (2, 3), (3, 2)] {
        wire.on(port).send(&[(Client, 0, 0, &text(pages))]);
    }
    let ends = |heard: &[Heard]| heard.iter().map(|heard| heard.ends[0]).collect::<Vec<_>>();
    assert_eq!(ends(wire.on(4).send(&[(Client, 0, 0, "small")])), [None; 4]);
    assert_eq!(ends(wire.on(1).send(&[(Client, 0, 4096, &text(1))])), [None, Some(End::Oversized), None, None]);

    // A connection that has ended leaves its room to the others.
    wire.on(3).send(&[(Client, FIN, 8192, ""), (Server, FIN, 0, "bye")]);
    assert_eq!(wire.on(1).send(&[(Client, 0, 8192, &text(4))])[0].ends, [None; 2]);
    assert_eq!(wire.send(&[(Server, 0, 0, &text(1))])[0].ends, [Some(End::Oversized); 2]);
}
