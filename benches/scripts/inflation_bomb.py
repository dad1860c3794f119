#!/usr/bin/env python3
"""Give parse-dump small HTTP responses that inflate to gigabytes, and report its time to the limit."""

import gzip
import json
import struct
import zlib

from measure import command_line, require, run

BLOCK = bytes(16 << 20)


def gzip_of_zeros(blocks: int) -> bytes:
    """One valid gzip member. After a full flush a deflate block stands alone, so it can be repeated."""
    deflater, crc = zlib.compressobj(9, wbits=-15), 0
    block = deflater.compress(BLOCK) + deflater.flush(zlib.Z_FULL_FLUSH)
    for _ in range(blocks):
        crc = zlib.crc32(BLOCK, crc)
    trailer = struct.pack("<II", crc, blocks * len(BLOCK) % 2**32)
    return b"\x1f\x8b\x08\0\0\0\0\0\0\xff" + block * blocks + deflater.flush() + trailer


def main() -> None:
    cli = command_line(__doc__)
    cli.add_argument("--gibibytes", type=int, default=8, help="what each body inflates to, at least 2; 8 by default")
    args = cli.parse_args()
    once = gzip_of_zeros((args.gibibytes << 30) // len(BLOCK))
    for coding, body in (("gzip", once), ("gzip, gzip", gzip.compress(once))):
        head = f"HTTP/1.1 200 OK\r\nContent-Encoding: {coding}\r\nContent-Length: {len(body)}\r\n\r\n"
        result = run([args.binary, "--json", "--parser", "http", "-"], [head.encode(), body])
        print(f"{len(body):,} bytes of '{coding}' that inflate to {args.gibibytes} GiB: {result}")
        require(result.status == 1 and json.loads(result.stdout)["kind"] == "Limit", "it did not meet the limit")


if __name__ == "__main__":
    main()
