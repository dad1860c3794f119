//! Compiles llhttp from the C source in Debian's `node-llhttp`, and sets `cfg(llhttp)` if that is there.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(llhttp)");
    // The included decoders name features of their own crate, which are off here.
    println!(r#"cargo::rustc-check-cfg=cfg(feature, values("alloc", "serde"))"#);
    #[cfg(feature = "peers")]
    compile_llhttp();
}

#[cfg(feature = "peers")]
fn compile_llhttp() {
    const SETUP: &str = "src/bin/pipeline/llhttp_setup.c";
    let sources = ["llhttp.c", "api.c", "http.c"].map(|name| std::path::Path::new("/usr/share/llhttp").join(name));
    // Cargo takes a missing file as changed, so the next build after an installation finds it.
    println!("cargo::rerun-if-changed={}", sources[0].display());
    println!("cargo::rerun-if-changed={SETUP}");
    if !sources[0].exists() {
        println!("cargo::warning=llhttp is left out: install Debian's node-llhttp to compare with it");
        return;
    }
    // The optimisation level is the profile's, so -O3 in a release build.
    cc::Build::new()
        .files(sources)
        .file(SETUP)
        .include("/usr/share/include/llhttp")
        .flag_if_supported("-msse4.2")
        .warnings(false)
        .compile("llhttp");
    println!("cargo::rustc-cfg=llhttp");
}
