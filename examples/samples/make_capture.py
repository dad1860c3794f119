#!/usr/bin/env python3
"""Write lookup.pcap and lookup.pcapng beside this file: the same made-up traffic in both formats.

A client looks up a name, fetches a page from it, and asks two more questions over IPv6 and a VLAN.
The addresses and names are those reserved for documentation.
"""

import struct
from ipaddress import ip_address
from pathlib import Path

Endpoint = tuple[str, int]

START_MICROSECONDS = 1_700_000_000_000_000
STEP_MICROSECONDS = 1_250
TCP, UDP, DESTINATION_OPTIONS = 6, 17, 60
FIN, SYN, PSH, ACK = 1, 2, 8, 16
A, CNAME, SOA, MX, AAAA = 1, 5, 6, 15, 28


def checksum(data: bytes) -> bytes:
    padded = data + bytes(len(data) % 2)
    total = sum(struct.unpack(f">{len(padded) // 2}H", padded))
    return struct.pack(">H", 0xFFFF - total % 0xFFFF)


def frame(source: str, destination: str, protocol: int, payload: bytes, vlan: int | None = None) -> bytes:
    """An Ethernet frame around a TCP or UDP payload, whose checksum is filled in."""
    sender, receiver = ip_address(source).packed, ip_address(destination).packed
    at = 16 if protocol == TCP else 6
    pseudo_header = sender + receiver + struct.pack(">HH", protocol, len(payload))
    payload = payload[:at] + checksum(pseudo_header + payload) + payload[at + 2 :]
    if len(sender) == 4:
        ether_type, start = 0x0800, struct.pack(">BBHHHBB", 0x45, 0, 20 + len(payload), 0, 0x4000, 64, protocol)
        header = start + checksum(start + sender + receiver) + sender + receiver
    else:
        options = bytes([protocol, 0, 1, 4, 0, 0, 0, 0])
        ether_type, start = 0x86DD, struct.pack(">IHBB", 6 << 28, len(options + payload), DESTINATION_OPTIONS, 64)
        header = start + sender + receiver + options
    macs = b"".join(b"\x02\0\0\0\0" + address[-1:] for address in (receiver, sender))
    tag = b"" if vlan is None else struct.pack(">HH", 0x8100, vlan)
    return (macs + tag + struct.pack(">H", ether_type) + header + payload).ljust(60, b"\0")


def udp(source: Endpoint, destination: Endpoint, data: bytes, vlan: int | None = None) -> bytes:
    header = struct.pack(">HHHH", source[1], destination[1], 8 + len(data), 0)
    return frame(source[0], destination[0], UDP, header + data, vlan)


def tcp(source: Endpoint, destination: Endpoint, seq: int, ack: int, flags: int, data: bytes = b"") -> bytes:
    options = struct.pack(">BBH", 2, 4, 1460) if flags & SYN else b""
    words = 5 + len(options) // 4
    header = struct.pack(">HHIIBBHHH", source[1], destination[1], seq, ack, words << 4, flags, 64240, 0, 0)
    return frame(source[0], destination[0], TCP, header + options + data)


def name(labels: str, pointer: int | None = None) -> bytes:
    end = b"\0" if pointer is None else struct.pack(">H", 0xC000 | pointer)
    return b"".join(bytes([len(label)]) + label.encode() for label in labels.split(".") if label) + end


def record(owner: int, kind: int, data: bytes) -> bytes:
    """A record whose owner is the name at this offset of the message."""
    return name("", owner) + struct.pack(">HHIH", kind, 1, 300, len(data)) + data


def lookup(
    client: Endpoint, server: Endpoint, asked: str, kind: int, records: list[bytes], rcode: int = 0, vlan: int | None = None
) -> list[bytes]:
    """A query and its response. After an error the records are authorities instead of answers."""
    question = name(asked) + struct.pack(">HH", kind, 1)
    counts = (0, len(records)) if rcode else (len(records), 0)
    ident = client[1] % 1000
    query = struct.pack(">6H", ident, 0x0100, 1, 0, 0, 0) + question
    response = struct.pack(">6H", ident, 0x8180 | rcode, 1, *counts, 0) + question + b"".join(records)
    return [udp(client, server, query, vlan), udp(server, client, response, vlan)]


def fetch(client: Endpoint, server: Endpoint) -> list[bytes]:
    request = b"GET /hello HTTP/1.1\r\nHost: www.example.org\r\n\r\n"
    response = b"HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\nContent-Length: 6\r\n\r\nhello\n"
    sent, received = 1001 + len(request), 5001 + len(response)
    return [
        tcp(client, server, 1000, 0, SYN),
        tcp(server, client, 5000, 1001, SYN | ACK),
        tcp(client, server, 1001, 5001, ACK),
        tcp(client, server, 1001, 5001, PSH | ACK, request),
        tcp(server, client, 5001, sent, PSH | ACK, response),
        tcp(client, server, sent, received, FIN | ACK),
        tcp(server, client, received, sent + 1, FIN | ACK),
        tcp(client, server, sent + 1, received + 1, ACK),
    ]


def traffic() -> list[bytes]:
    client, resolver = "192.0.2.10", ("192.0.2.53", 53)
    # The question's name is at offset 12, and "example.org" at 16. The CNAME's target is at 45.
    web = [record(12, CNAME, name("web", 16)), record(45, A, ip_address("198.51.100.80").packed)]
    mail = [record(12, MX, struct.pack(">H", 10) + name("mail", 12))]
    zone = [record(16, SOA, name("ns", 16) + name("admin", 16) + struct.pack(">5I", 1, 7200, 900, 604800, 300))]
    return [
        *lookup((client, 40001), resolver, "www.example.org", A, web),
        *fetch((client, 49152), ("198.51.100.80", 80)),
        *lookup(("2001:db8::10", 40002), ("2001:db8::53", 53), "example.org", MX, mail),
        *lookup((client, 40003), resolver, "old.example.org", AAAA, zone, rcode=3, vlan=7),
    ]


def pcap(packets: list[tuple[int, bytes]]) -> bytes:
    records = (struct.pack("<4I", *divmod(time, 10**6), len(data), len(data)) + data for time, data in packets)
    return struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(records)


def block(kind: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 4)
    length = struct.pack("<I", 12 + len(body))
    return struct.pack("<I", kind) + length + body + length


def pcapng(packets: list[tuple[int, bytes]]) -> bytes:
    section = block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
    interface = block(1, struct.pack("<HHI", 1, 0, 65535))
    blocks = (block(6, struct.pack("<5I", 0, *divmod(time, 2**32), len(data), len(data)) + data) for time, data in packets)
    return section + interface + b"".join(blocks)


def main() -> None:
    packets = [(START_MICROSECONDS + index * STEP_MICROSECONDS, data) for index, data in enumerate(traffic())]
    Path(__file__).with_name("lookup.pcap").write_bytes(pcap(packets))
    Path(__file__).with_name("lookup.pcapng").write_bytes(pcapng(packets))


if __name__ == "__main__":
    main()
