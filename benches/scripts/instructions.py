#!/usr/bin/env python3
"""Check the benchmarks' answers, and fail if our side takes more instructions than its bound.

The optimised build that is counted holds only our side. Its answers must equal those of an unoptimised build with
the peers. Each contender's callgrind profile is left in `callgrind/` in the target folder.
"""

import argparse
import json
import math
import re
import shutil
import tempfile
from pathlib import Path

from cases import BENCHES, CASES, Figures, build, chosen, figures, target_folder
from measure import require

BOUNDS = BENCHES / "instruction-bounds.json"
HEADROOM = 1.03
"""For another processor's or C library's routines, and for small shifts in inlining."""
COUNTED = "benches::contest::counted"


def count(binary: Path, profiles: Path) -> Figures:
    """Instructions for each item."""
    with tempfile.TemporaryDirectory(dir=profiles) as folder:
        callgrind = ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={folder}/part"]
        counts = figures([*callgrind, f"--zero-before={COUNTED}", f"--dump-after={COUNTED}", binary, "count"])
        runs = [(contest, contender) for contest in counts for contender in counts[contest]]
        for number, (contest, contender) in enumerate(runs, start=1):
            # callgrind_annotate takes a call that began before the counting for its caller's own cost.
            profile = Path(folder, f"part.{number}").read_text().replace("\ncalls=0 ", "\ncalls=1 ")
            (profiles / re.sub(r"\W+", "-", f"{contest} {contender}")).write_text(profile)
            total = int(re.findall(r"(?m)^totals: (\d+)", profile)[0])
            require(total > 0, f"callgrind counted nothing for {contest}: {contender}")
            counts[contest][contender] = total / counts[contest][contender]
    return counts


def compare_with_peers(cases: list[str], optimised: dict[str, Figures]) -> None:
    for case, binary in zip(cases, build(cases, profile="dev", peers=True), strict=True):
        for contest, digests in figures([binary, "check"]).items():
            ours = optimised[case][contest] if case in optimised else {}
            agree = len({*digests.values(), *ours.values()}) == 1
            require(agree, f"{contest}: the optimised build gives other answers than the unoptimised one")
            peers = [name for name in digests if not name.startswith("ours")]
            print(f"{contest}: " + (f"the same answers as {', '.join(peers)}" if peers else "no peer is installed"))


def rounded_up(value: float) -> float:
    """To three digits."""
    digits = 2 - math.floor(math.log10(value))
    return math.ceil(value * 10**digits) / 10**digits if digits > 0 else math.ceil(value)


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; all by default")
    cli.add_argument("--print", action="store_true", help="only print the counts, which needs no second build")
    cli.add_argument("--peers", action="store_true", help="the same, with the peers optimised and counted too")
    cli.add_argument("--all-answers", action="store_true", help="check the other cases' answers too, unoptimised")
    cli.add_argument("--bounds-only", action="store_true", help="check the bounds, and build no peers")
    cli.add_argument("--rewrite", action="store_true", help="set the bounds to 3%% above the counts")
    args = cli.parse_args()
    require(not (args.rewrite and args.peers), "the bounds are for the build without peers")
    require(shutil.which("valgrind") is not None, "valgrind is not installed")
    cases, profiles = chosen(args.cases, CASES), target_folder() / "callgrind"
    binaries = build(cases, profile="release", peers=args.peers)
    answers = {case: figures([binary, "check"]) for case, binary in zip(cases, binaries, strict=True)}
    profiles.mkdir(exist_ok=True)
    counts = {contest: found for binary in binaries for contest, found in count(binary, profiles).items()}

    bounds: dict[str, float] = json.loads(BOUNDS.read_text())
    if args.rewrite:
        bounds = {key: bound for key, bound in bounds.items() if args.cases and re.split("[/:]", key)[0] not in cases}
    over = []
    print(f"{'instructions for each item':<40}{'count':>12}{'bound':>12}")
    for contest, found in counts.items():
        for contender, instructions in found.items():
            key, is_ours = f"{contest}: {contender}", contender.startswith("ours")
            if is_ours and args.rewrite:
                bounds[key] = rounded_up(instructions * HEADROOM)
            if is_ours and instructions > bounds.get(key, 0):
                over.append(key)
            print(f"{key:<40}{instructions:>12,.2f}" + (f"{bounds.get(key, 0):>12,.2f}" if is_ours else ""))
    if args.rewrite:
        BOUNDS.write_text(json.dumps(bounds, indent=2, sort_keys=True) + "\n")
    elif not (args.print or args.peers):
        if not args.bounds_only:
            compare_with_peers(CASES if args.all_answers else cases, answers)
        require(not over, f"over the bound: {'; '.join(over)}. If that is meant, run this with --rewrite")


if __name__ == "__main__":
    main()
