"""Writes a pcap file of made-up HTTP traffic, and returns the messages in it.

A tenth of the connections are open at any time. Each has a handshake, four exchanges and a close. Bodies are
plain, chunked, gzip-compressed or JSON, and some segments are swapped or sent twice. Checksums are left 0.
"""

import gzip
import json
import random
import struct
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Message = tuple[str, str, str, int, int]
"""The method or status, the target or "", the version, and the length and CRC-32 of the decoded body."""

FIN, SYN, ACK = 1, 2, 16
SEGMENT_LEN = 1460
EXCHANGES = 4
WORDS = "the quick brown fox jumps over a lazy dog while parsers resume at any byte".split()
REQUEST_FIELDS = (
    "Host: www.example.org\r\nUser-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0\r\n"
    "Accept: */*\r\nAccept-Language: en-US,en;q=0.5\r\nAccept-Encoding: gzip, deflate\r\nConnection: keep-alive\r\n"
)
RESPONSE_FIELDS = "Date: Tue, 14 Nov 2023 22:13:20 GMT\r\nServer: example\r\nCache-Control: max-age=3600\r\n"


@dataclass(frozen=True)
class Reply:
    wire: bytes
    message: Message


@dataclass
class Endpoint:
    address: int
    port: int
    seq: int

    def send(self, peer: "Endpoint", flags: int, data: bytes = b"") -> bytes:
        ip = struct.pack(">BBHHHBBHII", 0x45, 0, 40 + len(data), 0, 0x4000, 64, 6, 0, self.address, peer.address)
        ack = peer.seq if flags & ACK else 0
        tcp = struct.pack(">HHIIBBHHH", self.port, peer.port, self.seq, ack, 5 << 4, flags, 65535, 0, 0)
        self.seq = (self.seq + len(data) + bool(flags & (SYN | FIN))) % 2**32
        return b"\x02\0\0\0\0\x01\x02\0\0\0\0\x02\x08\0" + ip + tcp + data


def make_reply(rng: random.Random, kind: int) -> Reply:
    if kind == 0:
        items = [{"id": rng.randrange(10**6), "name": rng.choice(WORDS)} for _ in range(rng.randrange(1, 60))]
        body, fields = json.dumps(items).encode(), "Content-Type: application/json\r\n"
    else:
        body, fields = " ".join(rng.choices(WORDS, k=rng.randrange(50, 4000))).encode(), "Content-Type: text/plain\r\n"
    wire = body
    if kind == 1:
        wire, fields = gzip.compress(body, mtime=0), fields + "Content-Encoding: gzip\r\n"
    if kind == 2:
        chunks = [body[at : at + 4096] for at in range(0, len(body), 4096)] + [b""]
        wire = b"".join(b"%x\r\n%b\r\n" % (len(chunk), chunk) for chunk in chunks)
        fields += "Transfer-Encoding: chunked\r\n"
    else:
        fields += f"Content-Length: {len(wire)}\r\n"
    head = f"HTTP/1.1 200 OK\r\n{RESPONSE_FIELDS}{fields}\r\n"
    return Reply(head.encode() + wire, ("200", "", "1.1", len(body), zlib.crc32(body)))


def connection(number: int, rng: random.Random, replies: list[Reply], messages: Counter[Message]) -> Iterator[bytes]:
    client = Endpoint(0x0A000001 + number // 1000, 50_000 + number % 1000, rng.getrandbits(32))
    server = Endpoint(0xC6336450, 80, rng.getrandbits(32))
    yield client.send(server, SYN)
    yield server.send(client, SYN | ACK)
    yield client.send(server, ACK)
    for index in range(EXCHANGES):
        target, reply = f"/page/{number}/{index}", rng.choice(replies)
        messages.update([("GET", target, "1.1", 0, 0), reply.message])
        yield client.send(server, ACK, f"GET {target} HTTP/1.1\r\n{REQUEST_FIELDS}\r\n".encode())
        starts = range(0, len(reply.wire), SEGMENT_LEN)
        segments = [server.send(client, ACK, reply.wire[at : at + SEGMENT_LEN]) for at in starts]
        if len(segments) > 3 and rng.random() < 0.05:
            segments[1:3] = rng.choice([[segments[2], segments[1]], [segments[1], segments[1], segments[2]]])
        yield from segments
        yield client.send(server, ACK)
    yield client.send(server, FIN | ACK)
    yield server.send(client, FIN | ACK)
    yield client.send(server, ACK)


def write_capture(path: Path, connections: int) -> Counter[Message]:
    rng, messages = random.Random(1), Counter[Message]()
    replies = [make_reply(rng, index % 5) for index in range(500)]
    waiting = (connection(number, rng, replies, messages) for number in range(connections))
    active = [next(waiting) for _ in range(max(connections // 10, 1))]
    microseconds = 1_700_000_000_000_000
    with path.open("wb") as file:
        file.write(struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1))
        while active:
            at = rng.randrange(len(active))
            if frame := next(active[at], None):
                microseconds += 10
                file.write(struct.pack("<4I", *divmod(microseconds, 10**6), len(frame), len(frame)) + frame)
            elif successor := next(waiting, None):
                active[at] = successor
            else:
                del active[at]
    return messages
