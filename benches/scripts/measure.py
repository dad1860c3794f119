"""What the scripts beside this one share: running a command under GNU time, and their common options."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

RELEASE_BINARY = Path(__file__).resolve().parents[2] / "target/release/parse-dump"


@dataclass(frozen=True)
class Run:
    status: int
    cpu_seconds: float
    """User and system time, which other load on the machine disturbs less than it does the elapsed time."""
    peak_bytes: int
    stdout: bytes

    def __str__(self) -> str:
        return f"{self.cpu_seconds:.2f} s of CPU, peak memory {self.peak_bytes / 1e6:.1f} MB"


def command_line(description: str | None) -> argparse.ArgumentParser:
    cli = argparse.ArgumentParser(description=description)
    cli.add_argument("--binary", type=Path, default=RELEASE_BINARY, help="parse-dump; the release build by default")
    return cli


def run(command: Sequence[str | Path], stdin: Iterable[bytes] = ()) -> Run:
    """Runs it with `stdin` piped in. Measured from here, its peak would include the memory of Python's fork."""
    with tempfile.NamedTemporaryFile() as usage, tempfile.TemporaryFile() as stdout:
        timed = ["time", "--quiet", "--format=%U %S %M", f"--output={usage.name}", *map(str, command)]
        with subprocess.Popen(timed, stdin=subprocess.PIPE, stdout=stdout) as process:
            assert process.stdin is not None
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.writelines(stdin)
        user, system, peak_kib = usage.read().split()
        stdout.seek(0)
        return Run(process.returncode, float(user) + float(system), int(peak_kib) * 1024, stdout.read())


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"failed: {otherwise}")
