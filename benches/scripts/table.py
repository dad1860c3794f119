#!/usr/bin/env python3
"""Time the derived parsers beside their peers, and print the table with each target and whether it is met."""

import argparse
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import compile_time
from cases import BENCHES, CASES, Figures, build, chosen, figures, target_folder
from measure import require

ALL_CASES = [*CASES, "capture", "compile"]
PROFILES = {"release": "one codegen unit", "stock": "default profile"}
PACKAGES = {"llhttp": "node-llhttp", "tshark": "tshark"}
"""The peers that Cargo does not fetch, with their Debian packages."""


@dataclass(frozen=True)
class Target:
    contests: str
    ours: str
    beside: str
    speed: float | None = None
    """We are to be at least so many times as fast."""
    time: float | None = None
    """We are to take at most so many times as long."""

    def judge(self, speed: float) -> tuple[str, str, str]:
        """The ratio, the target and the verdict, as text."""
        if self.time is not None:
            return f"{1 / speed:.2f}x the time", f"at most {self.time}", "met" if 1 / speed <= self.time else "MISSED"
        if self.speed is not None:
            return f"{speed:.2f}x as fast", f"at least {self.speed}", "met" if speed >= self.speed else "MISSED"
        return f"{speed:.2f}x as fast", "", ""


TARGETS = [
    Target("head/*", "ours", "httparse", speed=1.4),
    Target("head/browser", "ours", "picohttpparser", speed=1.2),
    Target("head/short", "ours", "picohttpparser", speed=1),
    Target("head/browser", "ours, pushed", "httparse", speed=1.5),
    Target("head/short", "ours, pushed", "httparse", speed=1.2),
    Target("head/*", "ours, 64-byte chunks", "ours", time=1.6),
    Target("pipeline/*", "ours", "llhttp", speed=1),
    *(
        target
        for ours in ("ours", "ours, reused")
        for target in (
            Target("packet", ours, "by hand", time=1.15),
            Target("packet", ours, "etherparse", speed=1),
            Target("packet", ours, "binrw", speed=2),
            Target("packet", ours, "nom", speed=1),
            Target("packet", ours, "deku"),
        )
    ),
    Target("packet", "ours, pushed", "ours, reused"),
    Target("bits/*", "ours", "by hand", time=1.5),
    Target("bits/*", "ours", "bitstream-io", speed=1),
    Target("bits/*", "ours", "deku", speed=1),
    Target("bulk/*", "ours", "binrw", speed=2),
    Target("bulk/*", "ours", "by hand", time=1.15),
    Target("messages/record", "ours", "by hand", time=1.15),
    Target("messages/whole", "ours", "by hand", time=1.25),
    Target("messages/1460", "ours", "by hand", time=1.25),
    Target("messages/16", "ours", "by hand", time=2),
    Target("messages/1", "ours", "by hand", time=1.25),
    Target("encode/*", "ours", "by hand", time=1.25),
    Target("encode/*", "ours", "binrw", speed=1),
    Target("dns", "ours", "hickory-proto", speed=1),
    Target("dns", "ours", "simple-dns", speed=1.2),
    Target("json", "ours", "serde_json", speed=1.1),
    Target("tokens", "ours", "logos", speed=0.8),
    Target("capture", "ours", "tshark", speed=50),
    Target("capture", "ours", "tshark, heads only"),
    Target("compile/*", "ours", "binrw", time=1),
]


def capture() -> Figures:
    """CPU seconds, from the first capture that `versus_tshark.py` reports."""
    if shutil.which("tshark") is None:
        return {"capture": {}}
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=BENCHES.parent, check=True)
    binary = target_folder(BENCHES.parent) / "release/parse-dump"
    script = [sys.executable, str(BENCHES / "scripts/versus_tshark.py"), f"--binary={binary}"]
    report = subprocess.check_output(script, text=True)
    print(report, file=sys.stderr)
    seconds: dict[str, float] = {}
    for name, figure in re.findall(r"(?m)^ +([^:\n]+): ([\d.]+) s of CPU", report):
        seconds.setdefault("ours" if name == "parse-dump" else name, max(float(figure), 0.01))
    require({"ours", "tshark"} <= seconds.keys(), "versus_tshark.py did not report both times")
    return {"capture": seconds}


def rows(results: Figures, unit: str, built: str = PROFILES["stock"]) -> list[list[str]]:
    found = []
    for contest, times in results.items():
        for target in (target for target in TARGETS if fnmatch(contest, target.contests)):
            if target.beside in times:
                ours, theirs = times[target.ours], times[target.beside]
                cells = [f"{ours:,.2f} {unit}", target.beside, f"{theirs:,.2f} {unit}", *target.judge(theirs / ours)]
            elif target.beside in PACKAGES:
                cells = ["", target.beside, "", "", "", f"skipped: install {PACKAGES[target.beside]}"]
            else:
                require(target.speed is None and target.time is None, f"{contest} has no {target.beside}")
                continue
            found.append([contest + target.ours.removeprefix("ours"), built, *cells])
    return found


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(ALL_CASES)}; all by default")
    cli.add_argument("--request", type=Path, action="append", default=[], help="a file with one more HTTP head")
    cli.add_argument("--types", type=int, default=200, help="how many types to compile; 200 by default")
    args = cli.parse_args()
    cases = chosen(args.cases, ALL_CASES)
    table = [["work", "built with", "ours", "beside", "theirs", "ratio", "target", "verdict"]]
    timed = [case for case in cases if case in CASES]
    binaries = {built: build(timed, profile=profile, peers=True) for profile, built in PROFILES.items()}
    for index, case in enumerate(timed):
        print(f"timing {case}", file=sys.stderr)
        arguments = ["time", *(args.request if case == "head" else ())]
        for built, paths in binaries.items():
            table += rows(figures([paths[index], *arguments]), "ns", built)
    if "capture" in cases:
        table += rows(capture(), "s")
    if "compile" in cases:
        print(f"compiling {args.types} types", file=sys.stderr)
        table += rows(compile_time.measure(args.types), "s")

    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    for row in table:
        print("|", " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)), "|")


if __name__ == "__main__":
    main()
