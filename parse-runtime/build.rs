//! Sets `cfg(fast)` in builds optimised for speed.
//!
//! Forced inlining keeps the cursor in registers there. In a debug build it would only swell stack frames,
//! and in a build for size the code.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(fast)");
    let optimised = matches!(env::var("OPT_LEVEL").as_deref(), Ok("1" | "2" | "3"));
    if optimised && env::var_os("CARGO_FEATURE_COMPACT").is_none() {
        println!("cargo::rustc-cfg=fast");
    }
}
