//! Copies the pages of `guide/` for `src/guide.rs`. They link to each other as files, and rustdoc needs modules.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// What a link starts with if it leaves the package.
const REPOSITORY: &str = "../../";

pub fn write_for_rustdoc() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    println!("cargo::rerun-if-changed=guide");
    copy_folder(Path::new("guide"), &out, &["guide"])
}

/// `module` is the path of the module that holds the folder's pages.
fn copy_folder(folder: &Path, out: &Path, module: &[&str]) -> io::Result<()> {
    fs::create_dir_all(out)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let name = entry.file_name();
        if path.is_dir() {
            copy_folder(&path, &out.join(&name), &[module, &[&name.to_string_lossy()]].concat())?;
        } else if path.extension().is_some_and(|extension| extension == "md") {
            fs::write(out.join(name), with_rustdoc_links(&fs::read_to_string(&path)?, module))?;
        }
    }
    Ok(())
}

/// The module of the page that a link names, if that is a page of the guide.
fn linked_module(file: &str, from: &[&str]) -> Option<String> {
    let mut module = from.to_vec();
    for step in file.strip_suffix(".md").filter(|file| !file.contains("://"))?.split('/') {
        if step == ".." {
            module.pop();
        } else {
            module.push(step);
        }
        if module.is_empty() {
            return None;
        }
    }
    Some(module.join("::").replace('-', "_"))
}

fn with_rustdoc_links(page: &str, module: &[&str]) -> String {
    let mut done = String::new();
    let mut rest = page;
    while let Some((before, after)) = rest.split_once("](") {
        let Some((target, after)) = after.split_once(')') else { break };
        done += before;
        let (file, heading) = target.split_at(target.find('#').unwrap_or(target.len()));
        if let Some(linked) = linked_module(file, module) {
            done.extend(["](crate::", &linked, heading, ")"]);
        } else if let (Some(path), Some(opening)) = (file.strip_prefix(REPOSITORY), done.rfind('[')) {
            // Rustdoc has no such page, so the text says where it is.
            done.remove(opening);
            done.extend([" (`", path.trim_start_matches("../"), "` in the repository)"]);
        } else {
            done.extend(["](", target, ")"]);
        }
        rest = after;
    }
    done + rest
}
