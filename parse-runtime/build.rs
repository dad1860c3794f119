//! Picks the build; `src/config.rs` says what each one does.
//!
//! `cfg(fast)` forces inlining, which keeps the cursor in registers. It must be on only where the grammars are
//! optimised: otherwise no stack slots are shared, and a recursive unit's frame grows about ninefold. Grammars are
//! generic, and so are compiled at the level of the crate that uses them, which Cargo does not tell a build script.

#[path = "build/guide.rs"]
mod guide;

use std::env;
use std::hint::black_box;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=PARSE_RUNTIME_FAST_PATHS");
    println!("cargo::rustc-check-cfg=cfg(fast, lean)");
    let has = |feature| env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let wants_speed = match env::var("PARSE_RUNTIME_FAST_PATHS") {
        Ok(setting) => setting != "0",
        Err(_) => matches!(level_of_the_grammars().as_deref(), Some("1" | "2" | "3" | "s")),
    };
    if wants_speed && !has("COMPACT") {
        println!("cargo::rustc-cfg=fast");
    }
    if has("COMPACT") && !has("ALLOC") {
        println!("cargo::rustc-cfg=lean");
    }
    // Only rustdoc reads the result, so a copy of the crate without its guide must still build.
    if let Err(error) = guide::write_for_rustdoc() {
        println!("cargo::warning=the guide cannot be prepared for rustdoc: {error}");
    }
}

/// The `opt-level` of the crates that use this one, if it can be told.
fn level_of_the_grammars() -> Option<String> {
    if let Some(level) = level_in_rustflags() {
        return Some(level);
    }
    // A development profile often optimises its dependencies and nothing else.
    let may_be_unoptimised = env::var("PROFILE").as_deref() != Ok("release") && has_package_override();
    env::var("OPT_LEVEL").ok().filter(|_| !may_be_unoptimised)
}

/// These flags reach every crate, and the last one beats the profile.
fn level_in_rustflags() -> Option<String> {
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").ok()?;
    flags.rsplit('\x1f').find_map(|flag| {
        let option = flag.trim_start_matches("-C").trim_start_matches("--codegen=").replace('_', "-");
        if flag == "-O" { Some("3".into()) } else { option.strip_prefix("opt-level=").map(String::from) }
    })
}

/// Whether this package's level is not the profile's own.
///
/// Cargo leaves build scripts unoptimised whatever the profile's level is, but applies a package's override to its
/// script too. This script is optimised if two locals that never live together share their place on the stack.
/// Optimising all build scripts looks the same, and errs on the safe side.
fn has_package_override() -> bool {
    let first = {
        let mut local = [0_u8; 64];
        black_box(&mut local).as_ptr().addr()
    };
    let second = {
        let mut local = [1_u8; 64];
        black_box(&mut local).as_ptr().addr()
    };
    black_box(first) == black_box(second)
}
