//! No page of the manual is left out of the doctests or the README, and no link leads nowhere.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const GUIDE: &str = "parse-runtime/guide";
const REFERENCE: &str = "parse-runtime/guide/attributes";

fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(ROOT).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Their paths from the root.
fn pages() -> Vec<String> {
    let others = vec!["CONTRIBUTING.md".into(), "examples/protocols/README.md".into()];
    let pages = [pages_in(GUIDE), pages_in("docs"), others].concat();
    assert!(pages.len() > 10, "{pages:?}");
    pages
}

fn pages_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(format!("{ROOT}/{folder}")).unwrap();
    let paths = entries.map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display()));
    paths.flat_map(|path| if Path::new(ROOT).join(&path).is_dir() { pages_in(&path) } else { vec![path] }).collect()
}

fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
}

#[test]
fn every_rust_block_is_a_doctest() {
    let doctests = read("tests/src/lib.rs");
    for page in pages() {
        let text = read(&page);
        for language in text.lines().filter_map(|line| line.trim_start().strip_prefix("```")).step_by(2) {
            let is_compiled = language.starts_with("rust") && !language.contains("ignore") && doctests.contains(&page);
            assert!(is_compiled || ["text", "sh", "toml", "json", "c"].contains(&language), "{page}: ```{language}");
        }
    }
}

#[test]
fn rustdoc_has_every_page_of_the_guide() {
    let modules = read("parse-runtime/src/guide.rs");
    for page in pages_in(GUIDE) {
        assert!(modules.contains(page.strip_prefix(GUIDE).unwrap()), "{page}");
    }
}

#[test]
fn no_example_has_a_hidden_line() {
    for page in pages().into_iter().chain(["README.md".into()]) {
        let text = read(&page);
        let examples = text.split("```").skip(1).step_by(2).filter(|block| block.starts_with("rust"));
        for line in examples.flat_map(str::lines).map(str::trim) {
            assert!(line != "#" && !line.starts_with("# "), "{page}: {line}");
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read("README.md");
    for page in pages().into_iter().filter(|page| !Path::new(page).starts_with(REFERENCE)) {
        assert!(readme.contains(&format!("]({page})")), "{page}");
    }
}

#[test]
fn the_index_of_the_reference_lists_its_pages() {
    let index = read(format!("{REFERENCE}.md"));
    for page in pages_in(REFERENCE) {
        assert!(index.contains(&format!("](attributes{})", page.strip_prefix(REFERENCE).unwrap())), "{page}");
    }
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    for page in pages().into_iter().chain(["README.md".into()]) {
        let text = read(&page);
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            if !file.contains("://") {
                let target = if file.is_empty() { PathBuf::from(&page) } else { Path::new(&page).with_file_name(file) };
                let has_heading = read(target).lines().any(|line| line.starts_with('#') && anchor(line) == heading);
                assert!(heading.is_empty() || has_heading, "{page}: {link}");
            }
        }
    }
}
