#!/usr/bin/env python3
"""Pipe one long chunked HTTP body through parse-dump, check its length and CRC, and report the peak memory."""

import json
import random
import zlib
from collections.abc import Iterator

from measure import command_line, require, run

CHUNK_LEN = 16 << 10
MAX_PEAK_BYTES = 16_000_000


def response(mebibyte: bytes, count: int) -> Iterator[bytes]:
    pieces = (mebibyte[at : at + CHUNK_LEN] for at in range(0, len(mebibyte), CHUNK_LEN))
    chunks = b"".join(b"%x\r\n%b\r\n" % (len(piece), piece) for piece in pieces)
    yield b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
    yield from (chunks for _ in range(count))
    yield b"0\r\n\r\n"


def main() -> None:
    cli = command_line(__doc__)
    cli.add_argument("--mebibytes", type=int, default=5 << 10, help="the length of the body; 5 GiB by default")
    args = cli.parse_args()
    mebibyte, crc = random.Random(1).randbytes(1 << 20), 0
    for _ in range(args.mebibytes):
        crc = zlib.crc32(mebibyte, crc)

    result = run([args.binary, "--json", "--parser", "http", "-"], response(mebibyte, args.mebibytes))
    require(result.status == 0, f"exit status {result.status}")
    record = json.loads(result.stdout)
    print(f"a chunked body of {record['body_len']:,} bytes: {result}")
    require((record["body_len"], record["body_crc32"]) == (args.mebibytes << 20, crc), f"wrong answer: {record}")
    require(result.peak_bytes < MAX_PEAK_BYTES, "the peak memory is 16 MB or more")


if __name__ == "__main__":
    main()
