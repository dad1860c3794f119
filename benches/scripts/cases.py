"""Building and running the benchmark binaries, one for each case."""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

from measure import require

BENCHES = Path(__file__).resolve().parents[1]
CASES = sorted(path.stem for path in (BENCHES / "src/bin").iterdir())

Figures = dict[str, dict[str, float]]
"""By contest, then by contender."""


def chosen(names: Sequence[str], known: Sequence[str]) -> list[str]:
    for name in names:
        require(name in known, f"there is no case `{name}`; choose from {', '.join(known)}")
    return list(names or known)


def target_folder(workspace: Path = BENCHES) -> Path:
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=workspace)
    return Path(json.loads(metadata)["target_directory"])


def build(cases: Sequence[str], *, profile: str, peers: bool) -> list[Path]:
    if not cases:
        return []
    command = ["cargo", "build", "--locked", f"--manifest-path={BENCHES / 'Cargo.toml'}"]
    command += ["--message-format=json-render-diagnostics", *(f"--bin={case}" for case in cases)]
    command += [f"--profile={profile}"] + ["--no-default-features"] * (not peers)
    cargo = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    require(cargo.returncode == 0, "the benchmarks do not build")
    paths = [message.get("executable") for message in map(json.loads, cargo.stdout.splitlines())]
    by_name = {Path(path).stem: Path(path) for path in paths if path}
    return [by_name[case] for case in cases]


def figures(command: Sequence[str | Path]) -> Figures:
    """Runs a binary. Its contests and contenders keep the order in which it printed them."""
    process = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    require(process.returncode == 0, " ".join(map(str, command)))
    found: Figures = {}
    for line in process.stdout.splitlines():
        contest, contender, figure = line.split("\t")
        found.setdefault(contest, {})[contender] = int(figure) if figure.isdigit() else float(figure)
    require(bool(found), f"{command[0]} measured nothing")
    return found
