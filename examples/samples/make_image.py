#!/usr/bin/env python3
"""Writes gradient.png, whose image data is spread over two chunks."""

import struct
import zlib
from pathlib import Path

WIDTH, HEIGHT = 8, 4


def chunk(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def row(y: int) -> bytes:
    return b"\0" + b"".join(bytes([x * 32, y * 64, 128]) for x in range(WIDTH))


def main() -> None:
    data = zlib.compress(b"".join(map(row, range(HEIGHT))))
    chunks = [
        chunk(b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0)),
        chunk(b"gAMA", struct.pack(">I", 45455)),
        chunk(b"IDAT", data[:20]),
        chunk(b"IDAT", data[20:]),
        chunk(b"IEND", b""),
    ]
    Path(__file__).with_name("gradient.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunks))


if __name__ == "__main__":
    main()
