#!/usr/bin/env python3
"""Check that an enum's build time is linear in its variants, and that its last tag parses as fast as its first."""

import argparse

from cases import target_folder
from compile_time import PROFILES, cpu_seconds
from measure import require, run

VARIANTS = 300
MOST_BUILD_GROWTH = 2.5
MOST_TAG_RATIO = 1.5


def keywords(count: int) -> str:
    variants = "".join(f'#[prefix("D{index}")] D{index},' for index in range(count))
    return f"""use parse_runtime::Unit;
#[derive(Unit)] #[suffix(";")] enum Keyword {{ {variants} }}
fn main() {{ assert!(matches!(Keyword::parse(std::hint::black_box(b"D21;")), Ok(Keyword::D21))); }}
"""


def tags(repeats: int) -> str:
    variants = "".join(f"#[case({index})] T{index}," for index in range(VARIANTS))
    return f"""use parse_runtime::Unit;
#[derive(Unit)] #[switch(tag = u16)] enum Tag {{ {variants} }}
fn main() {{
    let tag: u16 = std::env::args().nth(1).map_or(0, |tag| tag.parse().unwrap());
    for _ in 0..{repeats} {{ assert_eq!(Tag::parse(&std::hint::black_box(tag).to_be_bytes()).unwrap() as u16, tag); }}
}}
"""


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--profile", choices=PROFILES, default="debug", help="debug by default")
    profile, folder = cli.parse_args().profile, target_folder() / "compile-time"

    single, double = (cpu_seconds(folder, "ours", keywords(count), profile) for count in (VARIANTS, 2 * VARIANTS))
    print(f"{VARIANTS} keywords build in {single:.2f} s, and twice as many in {double:.2f} s")

    repeats = 3_000_000 if profile == "debug" else 300_000_000
    cpu_seconds(folder, "ours", tags(repeats), profile)
    program = folder / "target" / profile / "types_ours"
    first, last = (run([program, str(tag)]) for tag in (0, VARIANTS - 1))
    require(first.status == last.status == 0, "a tag gives the wrong variant")
    print(f"{repeats:,} of the first tag take {first.cpu_seconds:.2f} s, and of the last {last.cpu_seconds:.2f} s")

    require(double <= MOST_BUILD_GROWTH * single, "the build time is not linear")
    require(last.cpu_seconds <= MOST_TAG_RATIO * first.cpu_seconds, "the last tag is slower")


if __name__ == "__main__":
    main()
