//! Names two kinds of build.
//!
//! `cfg(fast)` is a release profile optimised for speed. Forced inlining keeps the cursor in registers there; in a debug build it
//! would only swell stack frames, and in a build for size the code.
//!
//! `cfg(lean)` is `compact` without `alloc`, where a parser keeps as little as it can between calls.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(fast, lean)");
    let has = |feature| env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    // A debug profile that optimises only dependencies would still inline into unoptimised frames.
    let is_release = env::var("PROFILE").as_deref() == Ok("release");
    let optimised = is_release && matches!(env::var("OPT_LEVEL").as_deref(), Ok("1" | "2" | "3"));
    println!("cargo::rerun-if-env-changed=PARSE_RUNTIME_FAST_PATHS");
    let forced = env::var_os("PARSE_RUNTIME_FAST_PATHS").is_some();
    if (optimised || forced) && !has("COMPACT") {
        println!("cargo::rustc-cfg=fast");
    }
    if has("COMPACT") && !has("ALLOC") {
        println!("cargo::rustc-cfg=lean");
    }
}
