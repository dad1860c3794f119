#!/usr/bin/env python3
"""Decode a generated capture to HTTP messages with parse-dump and with tshark, and compare answers and CPU time.

tshark has no field for the CRC of a body, so it prints the body and the CRC is taken outside its timing. It is
also timed without the body, which favours it. parse-dump then runs on ten times the connections.
"""

import json
import re
import subprocess
import tempfile
import zlib
from collections import Counter
from pathlib import Path

from http_traffic import Message, write_capture
from measure import Run, command_line, require, run

HEAD_FIELDS = ("request.method", "request.uri", "request.version", "response.code", "response.version")
# Its dissectors for the content of bodies do work that is not compared.
UNUSED_DISSECTORS = ("json", "data-text-lines")


def ours(binary: Path, capture: Path, expected: Counter[Message]) -> Run:
    result, found = run([binary, "--json", capture]), Counter[Message]()
    for record in map(json.loads, result.stdout.splitlines()):
        if record["type"].startswith("http."):
            start = record.get("method") or str(record["status"])
            found[start, record.get("target", ""), record["version"], record["body_len"], record["body_crc32"]] += 1
    require(result.status == 0 and found == expected, "parse-dump does not give the messages that were written")
    return result


def tshark(capture: Path, expected: Counter[Message], with_body: bool) -> Run:
    fields = [*HEAD_FIELDS, "file_data"] if with_body else HEAD_FIELDS
    command = ["tshark", "-n", "-r", str(capture), "-o", "tcp.reassemble_out_of_order:TRUE", "-Y", "http", "-Tfields"]
    command += [f"--disable-protocol={name}" for name in UNUSED_DISSECTORS] + [f"-ehttp.{name}" for name in fields]
    result, found = run(command), Counter[Message]()
    for line in result.stdout.decode().splitlines():
        method, target, request_version, status, response_version, *rest = line.split("\t")
        text = "".join(rest)
        # From version 4.2 the body is printed in hexadecimal.
        body = bytes.fromhex(text) if re.fullmatch("[0-9a-f]*", text) else text.encode()
        version = (request_version or response_version).removeprefix("HTTP/")
        found[method or status, target, version, len(body), zlib.crc32(body)] += 1
    if not with_body:
        expected = Counter((*message[:3], 0, 0) for message in expected.elements())
    require(result.status == 0 and found == expected, f"tshark lacks {(expected - found).total()} of the messages")
    return result


def main() -> None:
    cli = command_line(__doc__)
    cli.add_argument("--connections", type=int, default=7000, help="7,000 by default, which makes over 200 MB")
    cli.add_argument("--tshark-at-scale", action="store_true", help="run tshark on the larger capture too")
    args = cli.parse_args()
    print(subprocess.check_output(["tshark", "--version"], text=True).splitlines()[0])
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder, "http.pcap")
        for connections, compared in ((args.connections, True), (args.connections * 10, args.tshark_at_scale)):
            expected = write_capture(capture, connections)
            print(f"{connections:,} connections, {expected.total():,} messages, {capture.stat().st_size / 1e6:.0f} MB")
            result = ours(args.binary, capture, expected)
            seconds.append(max(result.cpu_seconds, 0.01))
            print(f"  parse-dump: {result}", flush=True)
            for label, with_body in (("tshark", True), ("tshark, heads only", False)) if compared else ():
                peer = tshark(capture, expected, with_body)
                print(f"  {label}: {peer}; {peer.cpu_seconds / seconds[-1]:.1f} times as long", flush=True)
    print(f"ten times the connections take parse-dump {seconds[1] / seconds[0]:.1f} times as long")


if __name__ == "__main__":
    main()
