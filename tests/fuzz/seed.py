#!/usr/bin/env python3
"""Fills corpus/ with seeds from the project's samples and tests, and from any further folders of samples."""

import ast
import base64
import hashlib
import re
import struct
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LONGEST = 4096
# Each target, and the number that the snapshot target has for its grammar.
BY_PORT = {53: ("dns", 1), 80: ("http", 3), 8080: ("http", 3), 443: ("tls", 7), 1883: ("mqtt", 5), 6379: ("resp", 6)}
BY_SUFFIX = {".pcapng": ("capture", 0), ".pcap": ("capture", None), ".json": ("json", 4), ".png": ("png", None),
             ".gz": ("gzip", None), ".zip": ("zip", 8), ".nmea": ("gnss", 2), ".log": ("gnss", 2), ".ubx": ("gnss", 2),
             ".rtcm": ("rtcm", None), ".h264": ("h264", None), ".elf": ("elf", None), ".tar": ("tar", None),
             ".websocket": ("websocket", None)}
BY_TEST = {"dns": ("dns", 1), "http": ("http", 3), "http_head": ("http", 3), "json": ("json", 4), "resp": ("resp", 6),
           "gnss": ("gnss", 2), "mqtt": ("mqtt", 5), "tls": ("tls", 7), "net": ("capture", None),
           "mavlink": ("serial", None), "crsf": ("serial", None), "modbus": ("serial", None), "commands": ("serial", None)}
TLS_RECORD_HEADER = 5


def add(target: str, grammar: int | None, seed: bytes) -> None:
    folder = HERE / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(seed[:LONGEST]).hexdigest()).write_bytes(seed[:LONGEST])
    if grammar is not None:
        sample = seed[TLS_RECORD_HEADER if grammar == 7 else 0 :][:400]
        add("snapshot", None, sample + struct.pack(">BH16x", grammar, len(sample) // 2))


def frames(capture: bytes) -> Iterator[bytes]:
    """Those of a little-endian pcap file of Ethernet."""
    at = 24 if capture[:4] == b"\xd4\xc3\xb2\xa1" and capture[20:24] == b"\1\0\0\0" else len(capture)
    while at + 16 <= len(capture):
        (length,) = struct.unpack_from("<I", capture, at + 8)
        yield capture[at + 16 : at + 16 + length]
        at += 16 + length


def add_payloads(capture: bytes) -> None:
    """The UDP payloads over IPv4, and what each end of a TCP connection sends, in the order captured."""
    streams: dict[tuple[int, int], bytes] = defaultdict(bytes)
    for index, frame in enumerate(frames(capture)):
        if index < 4:
            add("capture", None, frame)
        if len(frame) < 54 or frame[12:15] != b"\x08\x00\x45" or frame[23] not in (6, 17):
            continue
        length, *ports = struct.unpack_from(">H16xHH", frame, 16)
        if frame[23] == 6:
            streams[ports[0], ports[1]] += frame[34 + (frame[46] >> 4) * 4 : 14 + length]
        elif 53 in ports:
            add(*BY_PORT[53], frame[42:])
    for pair, data in streams.items():
        for port in BY_PORT.keys() & pair:
            add(*BY_PORT[port], data)


def add_sample(path: Path) -> None:
    data = path.read_bytes()
    add(*BY_SUFFIX[path.suffix], data)
    add_payloads(data)
    if path.suffix == ".tar":
        add("tar", None, data[LONGEST:])
    if path.suffix in (".json", ".nmea"):
        deflated = zlib.compress(data[:LONGEST])
        gzipped = zlib.compress(data[:LONGEST], wbits=31)
        add("gzip", None, gzipped * 2)
        add("http", None, b"HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Encoding: gzip\r\n\r\n" + gzipped)
        for seed in deflated, deflated[2:-4], gzipped * 2, b"\0" + gzipped + b"\x1f", base64.b64encode(deflated):
            add("filters", None, seed)


def add_sources() -> None:
    """The string literals of the decoders' tests, and each item that derives `Unit`."""
    for path in [*ROOT.glob("examples/protocols/**/*.rs"), *ROOT.glob("tests/tests/**/*.rs")]:
        source = path.read_text()
        for _, item in re.findall(r"^( *)#\[derive\(Unit.*?\n((?:\1#\[.*\n)*\1\w.*(?:;|\}|\n(?:\1 .*\n)+\1[)}];?))$", source, re.M):
            add("derive", None, re.sub(r"///.*|\s+", " ", item).encode())
        if path.stem in BY_TEST:
            for literal in re.findall(r'"(?:[ !#-\[\]-~]|\\[rnt0"\\]|\\x\w\w){8,}"', source):
                add(*BY_TEST[path.stem], ast.literal_eval("b" + literal.replace("\\0", "\\x00")))


def main() -> None:
    add_sources()
    for folder in [ROOT / "examples/samples", *map(Path, sys.argv[1:])]:
        for path in folder.rglob("*"):
            if path.suffix in BY_SUFFIX:
                add_sample(path)


if __name__ == "__main__":
    main()
