//! Copies the pages of `guide/` for `src/guide.rs`. They link to each other as files, and rustdoc needs modules.

use std::path::PathBuf;
use std::{env, fs, io};

/// What a link starts with if it leaves the package.
const REPOSITORY: &str = "../../";

pub fn write_for_rustdoc() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let pages = fs::read_dir("guide")?;
    println!("cargo::rerun-if-changed=guide");
    for page in pages {
        let page = page?;
        if page.path().extension().is_some_and(|extension| extension == "md") {
            fs::write(out.join(page.file_name()), with_rustdoc_links(&fs::read_to_string(page.path())?))?;
        }
    }
    Ok(())
}

fn with_rustdoc_links(page: &str) -> String {
    let mut done = String::new();
    let mut rest = page;
    while let Some((before, after)) = rest.split_once("](") {
        let Some((target, after)) = after.split_once(')') else { break };
        done += before;
        let (file, heading) = target.split_at(target.find('#').unwrap_or(target.len()));
        let name = file.strip_suffix(".md").filter(|name| !name.contains('/'));
        if let Some(name) = name {
            done.extend(["](crate::guide::", &name.replace('-', "_"), heading, ")"]);
        } else if let (Some(path), Some(opening)) = (file.strip_prefix(REPOSITORY), done.rfind('[')) {
            // Rustdoc has no such page, so the text says where it is.
            done.remove(opening);
            done.extend([" (`", path, "` in the repository)"]);
        } else {
            done.extend(["](", target, ")"]);
        }
        rest = after;
    }
    done + rest
}
