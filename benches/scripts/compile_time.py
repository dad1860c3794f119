#!/usr/bin/env python3
"""Compile the same derived types with parse-runtime and with binrw, and compare the CPU time.

Both programs are built with Cargo's default profiles, after their dependencies, and then run. They are left in
`compile-time/` in the target folder.
"""

import argparse
import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from cases import BENCHES, Figures, target_folder
from derived_types import program
from measure import require, run

PROFILES = ("debug", "release")
DEPENDENCIES = {
    "ours": f"parse-runtime = {{ path = {json.dumps(str(BENCHES.parent / 'parse-runtime'))} }}",
    # Its default feature, which adds source text to errors, slows its build.
    "binrw": 'binrw = { version = "0.15", default-features = false, features = ["std"] }',
}


def cpu_seconds(folder: Path, contender: str, source: str, profile: str) -> float:
    package, target = folder / contender, folder / "target"
    name, main_file = f"types_{contender}", package / "src/main.rs"
    main_file.parent.mkdir(parents=True, exist_ok=True)
    manifest = f'[package]\nname = "{name}"\nedition = "2024"\n\n[workspace]\n\n[dependencies]\n'
    (package / "Cargo.toml").write_text(manifest + DEPENDENCIES[contender] + "\n")
    shutil.copy(BENCHES / "Cargo.lock", package)
    settings = [key for key in os.environ if key.startswith(("CARGO_PROFILE_", "CARGO_INCREMENTAL", "RUSTC_WRAPPER"))]
    cargo = ["env", *(f"-u{key}" for key in settings), "cargo", "--quiet"]
    options = [f"--manifest-path={package}/Cargo.toml", f"--target-dir={target}", *["--release"] * (profile != "debug")]

    main_file.write_text("fn main() {}\n")
    subprocess.run([*cargo, "build", *options], check=True)
    subprocess.run([*cargo, "clean", f"--package={name}", *options], check=True)
    main_file.write_text(source)
    build = run([*cargo, "build", *options])
    require(build.status == 0, f"{main_file} does not compile")
    require(run([target / profile / name]).status == 0, f"{main_file} does not parse its samples")
    return build.cpu_seconds


def measure(types: int, profiles: Sequence[str] = PROFILES, contenders: Sequence[str] = (*DEPENDENCIES,)) -> Figures:
    folder, source = target_folder() / "compile-time", program(types)
    return {
        f"compile/{profile}": {name: cpu_seconds(folder, name, getattr(source, name), profile) for name in contenders}
        for profile in profiles
    }


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--types", type=int, default=200, help="200 by default")
    cli.add_argument("--profile", choices=PROFILES, action="append", help="both by default")
    cli.add_argument("--only", choices=DEPENDENCIES, action="append", help="both by default")
    args = cli.parse_args()
    for contest, seconds in measure(args.types, args.profile or PROFILES, args.only or [*DEPENDENCIES]).items():
        print(f"{contest}, {args.types} types:", ", ".join(f"{name} {time:.2f} s" for name, time in seconds.items()))


if __name__ == "__main__":
    main()
