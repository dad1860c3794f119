//! Takes in the list of grammars that `RANDOM_BATCH` names. Without it the batch is empty.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=RANDOM_BATCH");
    let source = match env::var("RANDOM_BATCH") {
        Ok(path) => format!("include!({path:?});"),
        Err(_) => "const GRAMMARS: &[(u64, random_batch::Serve)] = &[];".into(),
    };
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("batch.rs"), source)?)
}
