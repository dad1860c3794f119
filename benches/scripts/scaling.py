#!/usr/bin/env python3
"""Run each decoder of parse-dump on input of a usual size and of ten times that, and print the time and memory.

What grows is one message or file, where a cost that is not linear would hide. A small message is sent many times.
"""

import gzip
import io
import json
import random
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import xor
from pathlib import Path

from http_traffic import WORDS, write_capture
from measure import Run, command_line, require, run

ROUNDS = 3
MOST_GROWTH = 20


def text(length: int) -> bytes:
    return " ".join(random.Random(1).choices(WORDS, k=length // 3)).encode()[:length]


def sized(width: int, data: bytes) -> bytes:
    return len(data).to_bytes(width) + data


def pcap(connections: int) -> bytes:
    with tempfile.NamedTemporaryFile() as file:
        write_capture(Path(file.name), connections)
        return file.read()


def pcapng(connections: int) -> bytes:
    def block(kind: int, body: bytes) -> bytes:
        length = struct.pack("<I", 12 + len(body) + -len(body) % 4)
        return struct.pack("<I", kind) + length + body + bytes(-len(body) % 4) + length

    blocks = [block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)), block(1, struct.pack("<HHI", 1, 0, 65535))]
    source = io.BytesIO(pcap(connections)[24:])
    while header := source.read(16):
        length = struct.unpack("<4I", header)[2]
        blocks.append(block(6, struct.pack("<5I", 0, 0, len(blocks), length, length) + source.read(length)))
    return b"".join(blocks)


def dns(answers: int) -> bytes:
    question = b"\x07example\x03org\0" + struct.pack(">HH", 1, 1)
    answer = b"\x03www\xc0\x0c" + struct.pack(">HHI", 1, 1, 300) + sized(2, b"\xc0\0\x02\x01")
    return sized(2, struct.pack(">6H", 7, 0x8180, 1, answers, 0, 0) + question + answer * answers)


def http_head(fields: int) -> bytes:
    return b"GET / HTTP/1.1\r\n" + b"".join(b"X-Field-%04d: %b\r\n" % (at, b"v" * 30) for at in range(fields)) + b"\r\n"


def http_body(length: int) -> bytes:
    body = gzip.compress(text(length), mtime=0)
    return b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body)


def tls(extensions: int) -> bytes:
    listed = b"".join(struct.pack(">H", 1000 + kind) + sized(2, bytes(30)) for kind in range(extensions))
    hello = b"\x01" + sized(3, b"\x03\x03" + bytes(33) + sized(2, b"\x13\x01") + b"\x01\0" + sized(2, listed))
    return b"".join(b"\x16\x03\x01" + sized(2, hello[at : at + 1400]) for at in range(0, len(hello), 1400))


def mqtt(filters: int) -> bytes:
    body = b"\0\x01" + b"".join(sized(2, b"site/%04d/sensors/+/value" % at) + b"\x01" for at in range(filters))
    return bytes([0x82, len(body) & 0x7F | 0x80, len(body) >> 7]) + body


def resp(items: int) -> bytes:
    return b"*%d\r\n" % items + b"".join(b"$9\r\nkey:%05d\r\n" % at for at in range(items))


def document(objects: int) -> bytes:
    return json.dumps([{"id": at, "name": "caf\xe9", "at": [at / 7, None]} for at in range(objects)]).encode()


def gnss(fixes: int) -> bytes:
    fix = b"GPGGA,120000.00,4800.000,N,01100.000,E,1,08,0.9,545.4,M,46.9,M,,"
    return (b"$%b*%02X\r\n" % (fix, reduce(xor, fix)) + b"\xb5\x62\x05\x01\x02\0\x06\x01\x0f\x38") * fixes


def png(rows: int) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    rng, levels = random.Random(1), bytes(level % 16 for level in range(256))
    data = zlib.compress(b"".join(b"\0" + rng.randbytes(3 * 4000).translate(levels) for _ in range(rows)), 1)
    pieces = b"".join(chunk(b"IDAT", data[at : at + 8192]) for at in range(0, len(data), 8192))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 4000, rows, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + pieces + chunk(b"IEND", b"")


def archive(entries: int) -> bytes:
    file, contents = io.BytesIO(), text(8000)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as writer:
        for at in range(entries):
            writer.writestr(f"notes/{at}.txt", contents)
    return file.getvalue()


@dataclass(frozen=True)
class Case:
    parser: str
    make: Callable[[int], bytes]
    usual: int
    counting: str
    copies: int = 1


CASES = [
    Case("capture", pcap, 700, "connections in a pcap file"),
    Case("capture", pcapng, 700, "connections in a pcapng file"),
    Case("capture", lambda count: gzip.compress(pcap(count), 1), 700, "connections in a gzipped pcap file"),
    Case("dns", dns, 8, "answers", 20_000),
    Case("http", http_head, 15, "header fields", 40_000),
    Case("http", http_body, 100_000, "bytes in a gzipped body", 300),
    Case("tls", tls, 15, "extensions in a hello", 40_000),
    Case("mqtt", mqtt, 10, "filters in a subscription", 40_000),
    Case("resp", resp, 10, "words in a command", 100_000),
    Case("resp-reply", resp, 100, "strings in an array", 10_000),
    Case("json", document, 50_000, "objects"),
    Case("gnss", gnss, 86_400, "sentences and frames"),
    Case("png", png, 1000, "rows of 4,000 pixels"),
    Case("zip", archive, 2000, "entries of 8 kB"),
]


def fastest(binary: Path, case: Case, size: int) -> Run:
    with tempfile.NamedTemporaryFile() as file:
        file.writelines([case.make(size)] * case.copies)
        file.flush()
        runs = [run([binary, "--json", "--parser", case.parser, file.name]) for _ in range(ROUNDS)]
    for result in runs:
        is_clean = result.status == 0 and b'"bad_' not in result.stdout and b'"error"' not in result.stdout
        require(is_clean and result.stdout.count(b"\n") >= case.copies, f"{case.parser}: {result.stdout[-300:]!r}")
    return min(runs, key=lambda result: result.cpu_seconds)


def main() -> None:
    binary, too_slow = command_line(__doc__).parse_args().binary, []
    print("| parser | usual input | seconds | at ten times | peak MB | at ten times |\n|---|---|--:|--:|--:|--:|")
    for case in CASES:
        usual, tenfold = (fastest(binary, case, case.usual * factor) for factor in (1, 10))
        copies = f", {case.copies:,} times" * (case.copies > 1)
        print(
            f"| `{case.parser}` | {case.usual:,} {case.counting}{copies} | {usual.cpu_seconds:.2f}",
            f"| {tenfold.cpu_seconds:.2f} | {usual.peak_bytes / 1e6:.1f} | {tenfold.peak_bytes / 1e6:.1f} |",
            flush=True,
        )
        # GNU time counts in hundredths of a second.
        if tenfold.cpu_seconds > MOST_GROWTH * (usual.cpu_seconds + 0.01):
            too_slow.append(case.counting)
    require(not too_slow, f"the time grows more than {MOST_GROWTH} times with the {', '.join(too_slow)}")


if __name__ == "__main__":
    main()
