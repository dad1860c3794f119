//! Writes the grammars that are too large, or too random, to write by hand.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use fastrand::Rng;

const VARIANTS: u16 = 300;
const PATTERNS: usize = 40;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let (mut keywords, mut tags, mut patterns) = (String::new(), String::new(), String::new());
    for index in 0..VARIANTS - 2 {
        writeln!(keywords, "#[prefix(\"D{index}\")] D{index},")?;
    }
    for index in 0..VARIANTS {
        writeln!(tags, "#[case({index})] T{index},")?;
    }
    let mut random = Rng::with_seed(1);
    for _ in 0..PATTERNS {
        writeln!(patterns, "{:?}", pattern(&mut random, 3))?;
    }
    let derive = "#[derive(Unit, Debug, PartialEq)]";
    let dates = "#[prefix(\"DATE\")] Date, #[prefix(\"DATETIME\")] DateTime";
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("keywords.rs"), format!("{derive} #[suffix(\";\")] enum Keyword {{ {keywords} {dates} }}"))?;
    fs::write(folder.join("tags.rs"), format!("{derive} #[switch(tag = u16)] enum Tag {{ {tags} }}"))?;
    fs::write(folder.join("patterns.rs"), format!("check!({patterns})"))?;
    Ok(())
}

/// A regex over the letters `a` to `d`.
fn pattern(random: &mut Rng, depth: u8) -> String {
    const ATOMS: [&str; 8] = ["a", "b", "c", "ab", "[ab]", "[^a]", ".", "(?i:C)"];
    const REPEATS: [&str; 6] = ["*", "+", "?", "{2}", "{1,3}", "{2,}"];
    let Some(depth) = depth.checked_sub(1) else { return ATOMS[random.usize(..ATOMS.len())].into() };
    let first = pattern(random, depth);
    match random.u8(..3) {
        0 => format!("{first}{}", pattern(random, depth)),
        1 => format!("(?:{first}|{})", pattern(random, depth)),
        _ => format!("(?:{first}){}", REPEATS[random.usize(..REPEATS.len())]),
    }
}
