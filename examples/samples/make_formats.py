#!/usr/bin/env python3
"""Writes the made-up samples of RTCM 3, H.264, ELF, tar and WebSocket into the folder of this script."""

import io
import struct
import tarfile
import zlib
from pathlib import Path
from typing import Literal


def field(width: int, *values: int) -> str:
    """The binary digits of each value in two's complement."""
    return "".join(format(value % (1 << width), f"0{width}b") for value in values)


def packed(*digits: str) -> bytes:
    joined = "".join(digits)
    joined += "0" * (-len(joined) % 8)
    return int(joined, 2).to_bytes(len(joined) // 8, "big")


def rtcm_frame(payload: bytes) -> bytes:
    frame = struct.pack(">BH", 0xD3, len(payload)) + payload
    crc = 0
    for byte in frame:
        crc ^= byte << 16
        for _ in range(8):
            crc = (crc << 1) ^ (0x1864CFB if crc & 0x800000 else 0)
    return frame + crc.to_bytes(3, "big")


def rtcm() -> bytes:
    station = packed(
        field(12, 1005, 42), field(6, 14), "1010", field(38, 39_806_000_123), "10",
        field(38, -1_020_456), "01", field(38, 49_668_000_789),
    )
    # Satellites 3 and 64, signals 2 and 16, and all their cells but the second.
    observations = packed(
        field(12, 1077, 42), field(30, 345_600_000), "1", field(3, 5), field(7, 0), field(2, 1, 2), "1", field(3, 4),
        field(64, 1 << 61 | 1), field(32, 1 << 30 | 1 << 16), "1011",
        field(8, 70, 81), field(4, 0, 9), field(10, 1000, 3), field(14, -600, 25),
        field(20, -1, 2, 300_000), field(24, 4, -5_000_000, 6), field(10, 7, 8, 700), "010",
        field(10, 720, 640, 500), field(15, 10, -11, 12),
    )
    biases = packed(field(12, 1230, 42), field(8, 0))
    return b"".join([
        b"$GPTXT,hi*62\r\n", rtcm_frame(station), b"\xd3\x00\x05", b"\xb5\x62\x05\x01\x02\x00\x06\x01\x0f\x38",
        rtcm_frame(observations), rtcm_frame(biases),
    ])


def ue(*values: int) -> str:
    return "".join("0" * ((value + 1).bit_length() - 1) + format(value + 1, "b") for value in values)


def se(*values: int) -> str:
    return ue(*(2 * value - 1 if value > 0 else -2 * value for value in values))


def h264() -> bytes:
    """A High profile sequence of interlaced 1920 x 1080, with a short and a full scaling list. Its slice is a dummy."""
    lists = "1" + se(4, -12) + "1" + se(*[1] * 16) + "0" * 6
    # The large offset has a run of zeros that needs an emulation prevention byte.
    order = ue(1) + "0" + se(1 << 24, -1) + ue(2) + se(2, -2)
    sps = packed(
        field(8, 100, 0, 40), ue(0, 1, 0, 0), "01", lists, ue(0), order, ue(4), "0", ue(119, 33), "0111",
        ue(0, 0, 0, 2), "01",
    )
    escaped = bytearray()
    for byte in sps:
        if escaped.endswith(b"\0\0") and byte <= 3:
            escaped.append(3)
        escaped.append(byte)
    assert len(escaped) > len(sps)
    return b"\0\0\0\1\x67" + bytes(escaped) + b"\0\0\0\1\x68\xce\x38\x80" + b"\0\0\1\x65\x88\x80\0\0\3\1\x80"


def elf(bits: int, order: str) -> bytes:
    """An object with code, two symbols, and one string table for them and for the sections."""
    word = "I" if bits == 32 else "Q"
    header = struct.Struct(f"{order}HHI3{word}I6H")
    section = struct.Struct(f"{order}II4{word}II2{word}")
    strings = b"\0.text\0.symtab\0.strtab\0start\0puts\0"

    def symbol(name: bytes, value: int, size: int, info: int, index: int) -> bytes:
        if bits == 32:
            return struct.pack(f"{order}IIIBBH", strings.index(name), value, size, info, 0, index)
        return struct.pack(f"{order}IBBHQQ", strings.index(name), info, 0, index, value, size)

    code = bytes(8)
    symbols = symbol(b"", 0, 0, 0, 0) + symbol(b"start", 2, 6, 0x12, 1) + symbol(b"puts", 0, 0, 0x20, 0)
    body = (code + symbols + strings).ljust(120, b"\0")
    start = 16 + header.size
    sections = [
        bytes(section.size),
        section.pack(strings.index(b".text"), 1, 6, 0, start, len(code), 0, 0, 4, 0),
        section.pack(strings.index(b".symtab"), 2, 0, 0, start + len(code), len(symbols), 3, 1, 4, len(symbols) // 3),
        section.pack(strings.index(b".strtab"), 3, 0, 0, start + len(code + symbols), len(strings), 0, 0, 1, 0),
    ]
    identity = b"\x7fELF" + bytes([bits // 32, 1 if order == "<" else 2, 1]) + bytes(9)
    fields = header.pack(1, 0, 1, 0, 0, start + len(body), 0, start, 0, 0, section.size, len(sections), 3)
    return identity + fields + body + b"".join(sections)


def tar() -> bytes:
    """An entry for each way to store a path: plain, split in two by ustar, by GNU tar and by pax."""
    archive = io.BytesIO()

    def add(dialect: Literal[0, 1, 2], path: str, data: bytes = b"", link: str = "", uid: int = 1000) -> None:
        entry = tarfile.TarInfo(path)
        entry.size = len(data)
        entry.type = tarfile.SYMTYPE if link else tarfile.REGTYPE
        entry.linkname = link
        entry.uid = uid
        entry.uname = "ada"
        entry.mtime = 1_700_000_000
        archive.write(entry.tobuf(dialect) + data + bytes(-len(data) % 512))

    add(tarfile.USTAR_FORMAT, "notes/hello.txt", b"hello\n")
    add(tarfile.USTAR_FORMAT, "d" * 60 + "/" + "f" * 60)
    add(tarfile.GNU_FORMAT, "g" * 101, link="t" * 101, uid=1 << 30)
    add(tarfile.PAX_FORMAT, "é" * 60, uid=1 << 30)
    return archive.getvalue() + bytes(1024)


def websocket() -> bytes:
    """A client's compressed text in two fragments with a ping between them, the same text again, bytes and a close."""
    compressor = zlib.compressobj(wbits=-15)

    def compressed(text: bytes) -> bytes:
        return (compressor.compress(text) + compressor.flush(zlib.Z_SYNC_FLUSH))[:-4]

    def frame(first: int, payload: bytes) -> bytes:
        key = b"mask"
        length = bytes([0x80 | len(payload)]) if len(payload) < 126 else struct.pack(">BH", 0xFE, len(payload))
        return bytes([first]) + length + key + bytes(byte ^ key[at % 4] for at, byte in enumerate(payload))

    text = compressed("good morning, café".encode())
    return b"".join([
        b"GET /chat HTTP/1.1\r\nUpgrade: WebSocket\r\nSec-WebSocket-Extensions: other, permessage-deflate; a=1\r\n\r\n",
        frame(0x41, text[:5]), frame(0x89, b"?"), frame(0x80, text[5:]),
        frame(0xC1, compressed("good morning, café".encode())), frame(0x82, bytes(range(126))),
        frame(0x88, b"\x03\xe8bye"),
    ])


def main() -> None:
    samples = {
        "station.rtcm": rtcm(),
        "interlaced.h264": h264(),
        "object-32-big.elf": elf(32, ">"),
        "object-64-little.elf": elf(64, "<"),
        "names.tar": tar(),
        "streams/client.websocket": websocket(),
    }
    for name, data in samples.items():
        Path(__file__).with_name(name).write_bytes(data)


if __name__ == "__main__":
    main()
