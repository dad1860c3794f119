//! The layout of the runtime's source: its layers depend on one another in one direction, and one file knows the
//! builds.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// From the bottom up. A layer may use itself and those before it. Modules on one line share a layer.
const LAYERS: &[&[&str]] = &[
    &["config"],
    &["saving"],
    &["error"],
    &["context", "cx", "limits", "order", "span", "value"],
    &["reassembly"],
    &["engine::base"],
    &["engine::token"],
    &["engine::facts"],
    &["engine::cursor"],
    &["engine::field"],
    &["engine::steps"],
    &["engine::glue"],
    &["small"],
    &["bounds", "driving", "misuse", "replay", "root", "search", "unit"],
    &["types"],
    &["checksum"],
    &["feed"],
    &["diagram", "logging", "observer", "snapshot"],
    &["parser"],
    &["options"],
    &["filter"],
    &["sink"],
    &["source"],
    &["encode"],
    &["testing"],
    &["driver", "guide"],
];

const BUILDS: [&str; 3] = ["fast", "compact", "lean"];

/// These two only gather the names of the others.
const CRATE_ROOT: &str = "lib";
const ENGINE_ROOT: &str = "engine";

/// The text of each module, by its path.
type Sources = BTreeMap<String, String>;

fn runtime_sources() -> Sources {
    fn gather(folder: &Path, prefix: &str, sources: &mut Sources) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let module = format!("{prefix}{}", path.file_stem().unwrap().display());
            if path.is_dir() {
                gather(&path, &format!("{module}::"), sources);
            } else {
                sources.insert(module.trim_end_matches("::mod").into(), fs::read_to_string(path).unwrap());
            }
        }
    }
    let mut sources = Sources::new();
    gather(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../parse-runtime/src"), "", &mut sources);
    sources
}

fn layer_of(path: &str) -> Option<usize> {
    let holds = |module: &&str| path == *module || path.starts_with(&format!("{module}::"));
    LAYERS.iter().position(|modules| modules.iter().any(holds))
}

/// What one file names.
#[derive(Default)]
struct Mentions {
    /// Paths within the crate, from its root.
    paths: Vec<String>,
    /// The methods of `Input` are spread over the layers, and are called with no import.
    input_methods: Vec<String>,
    input_calls: Vec<String>,
}

impl Mentions {
    fn of(module: &str, source: &str) -> Self {
        let mut mentions = Self::default();
        let module = if module == CRATE_ROOT { "" } else { module };
        mentions.scan(source.parse().unwrap(), module, "input");
        mentions
    }

    /// `receiver` is `self` within an impl of `Input`.
    fn scan(&mut self, stream: TokenStream, module: &str, receiver: &str) {
        let trees: Vec<_> = stream.into_iter().collect();
        let words: Vec<_> = trees.iter().map(word).collect();
        for (index, tree) in trees.iter().enumerate() {
            let before: Vec<&str> = words[..index].iter().map(String::as_str).collect();
            match (&before[..], &*words[index], tree) {
                // The body of a macro belongs to where it is used, and a path is followed from its start.
                ([.., "$"] | [.., ":", ":"], "crate" | "super", _) => {}
                (_, "crate" | "super", _) | ([.., "pub", "use"], _, _) => self.follow(&trees[index..], module),
                ([.., "fn"], name, _) if receiver == "self" => self.input_methods.push(name.into()),
                ([.., object, "."], name, _) if *object == receiver => self.input_calls.push(name.into()),
                ([.., "mod", name], _, TokenTree::Group(body)) => {
                    self.scan(body.stream(), &join(module, name), receiver);
                }
                (_, _, TokenTree::Group(group)) => {
                    let header = before.rsplit(|word| matches!(*word, "{}" | ";")).next().unwrap();
                    let is_input = header.contains(&"impl") && header.contains(&"Input") && !header.contains(&"fn");
                    self.scan(group.stream(), module, if is_input { "self" } else { receiver });
                }
                _ => {}
            }
        }
    }

    /// Records the path, or the tree of paths, that `trees` starts with.
    fn follow(&mut self, trees: &[TokenTree], base: &str) {
        let path = match trees.first() {
            Some(TokenTree::Ident(name)) if name == "crate" => String::new(),
            Some(TokenTree::Ident(name)) if name == "super" => base.rsplit_once("::").unwrap_or_default().0.into(),
            Some(TokenTree::Ident(name)) => join(base, &name.to_string()),
            Some(TokenTree::Group(group)) => {
                let branches: Vec<_> = group.stream().into_iter().collect();
                return branches.split(|tree| word(tree) == ",").for_each(|branch| self.follow(branch, base));
            }
            Some(_) => base.into(),
            None => return,
        };
        match &trees[1..] {
            [colon, _, rest @ ..] if word(colon) == ":" => self.follow(rest, &path),
            _ => self.paths.push(path),
        }
    }
}

fn word(tree: &TokenTree) -> String {
    match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".into(),
        TokenTree::Group(_) => "()".into(),
        other => other.to_string(),
    }
}

fn join(module: &str, name: &str) -> String {
    if module.is_empty() { name.into() } else { format!("{module}::{name}") }
}

/// Each use of a later layer, and each module that is in none.
fn breaches(sources: &Sources) -> Vec<String> {
    let mentions: BTreeMap<_, _> =
        sources.iter().map(|(module, text)| (&**module, Mentions::of(module, text))).collect();
    let exported_by =
        |root: &str, name: &str| mentions[root].paths.iter().find(|path| path.ends_with(&format!("::{name}"))).cloned();
    // Where a path leads that goes through one of the two roots.
    let home = |path: &str| match path.split("::").collect::<Vec<_>>()[..] {
        _ if layer_of(path).is_some() => Some(path.into()),
        [ENGINE_ROOT, name, ..] => exported_by(ENGINE_ROOT, name).or(Some("engine::glue".into())),
        [name, ..] => exported_by(CRATE_ROOT, name),
        [] => None,
    };
    let mut method_homes = BTreeMap::new();
    for (module, mentions) in &mentions {
        method_homes.extend(mentions.input_methods.iter().map(|method| (method, *module)));
    }

    let mut found = Vec::new();
    for (module, mentions) in mentions.iter().filter(|(module, _)| ![CRATE_ROOT, ENGINE_ROOT].contains(module)) {
        let Some(own) = layer_of(module) else {
            found.push(format!("{module} is in no layer"));
            continue;
        };
        let is_later = |home: &str| layer_of(home).is_some_and(|layer| layer > own);
        for path in mentions.paths.iter().filter(|path| home(path).is_some_and(|home| is_later(&home))) {
            found.push(format!("{module} uses {path}"));
        }
        for method in &mentions.input_calls {
            if method_homes.get(method).is_some_and(|home| is_later(home)) {
                found.push(format!("{module} calls Input::{method}"));
            }
        }
    }
    found
}

#[test]
fn each_layer_uses_only_those_before_it() {
    assert_eq!(breaches(&runtime_sources()), [""; 0]);
}

#[test]
fn each_way_to_reach_a_later_layer_is_noticed() {
    for (module, source, breach) in [
        ("feed::new", "use crate::{error::Text, sink::{Sink}};", "feed::new uses sink::Sink"),
        ("feed::new", "fn new(_: crate::Parser) {}", "feed::new uses Parser"),
        ("feed::new", "use crate::engine::UnitFilter;", "feed::new uses engine::UnitFilter"),
        ("engine::base::new", "use crate::engine::Input;", "engine::base::new uses engine::Input"),
        ("engine::base::new", "use super::super::token::Token;", "engine::base::new uses engine::token::Token"),
        ("engine::cursor::new", "impl Input { fn new() { self.commit() } }", "engine::cursor::new calls Input::commit"),
        ("new", "", "new is in no layer"),
    ] {
        let mut sources = runtime_sources();
        sources.insert(module.into(), source.into());
        assert_eq!(breaches(&sources), [breach]);
    }
}

/// Whether this line has code depend on the build. A `cfg_attr` only hints at inlining or layout.
fn asks_for_the_build(line: &str) -> bool {
    let conditions = line.split("cfg(").skip(1).chain(line.split("cfg!(").skip(1));
    conditions.flat_map(|rest| rest.split(|c: char| !c.is_alphanumeric())).any(|word| BUILDS.contains(&word))
}

#[test]
fn one_file_says_how_the_builds_differ() {
    let mut sources = runtime_sources();
    sources.retain(|_, text| text.lines().any(asks_for_the_build));
    assert_eq!(sources.keys().collect::<Vec<_>>(), ["config"]);
}
