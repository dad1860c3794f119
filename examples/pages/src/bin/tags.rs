//! Prints nested tags as a tree: `cargo run -p pages --bin tags -- '<p><b>x</b> y</p>'`.
//!
//! The longest token wins, which tells `</` from `<`; `#[requires]` checks what no regex can, that the names pair up.

use std::process::ExitCode;

use parse_runtime::Unit;

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Node {
    Text(#[regex("[^<]+")] String),
    Element(Element),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("<")]
#[suffix(">")]
struct Element {
    #[regex("[A-Za-z][-A-Za-z0-9]*")]
    #[suffix(">")]
    name: String,
    #[suffix("</")]
    children: Vec<Node>,
    #[regex("[A-Za-z][-A-Za-z0-9]*")]
    #[requires(self.closing.eq_ignore_ascii_case(&self.name), "this closes another tag than the one that is open")]
    closing: String,
}

fn print(nodes: &[Node], indent: usize) {
    for node in nodes {
        match node {
            Node::Text(text) => println!("{:indent$}{text:?}", ""),
            Node::Element(element) => {
                println!("{:indent$}{}", "", element.name);
                print(&element.children, indent + 2);
            }
        }
    }
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Page(Vec<Node>);

fn main() -> ExitCode {
    let text = std::env::args_os().nth(1).unwrap_or_default();
    match Page::parse(text.as_encoded_bytes()) {
        Ok(page) => print(&page.0, 0),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
#[cfg(feature = "serde")]
fn a_snapshot_at_any_point_changes_nothing() {
    let (pages, _) = parse_runtime::testing::snapshots::<Page>(b"<p><b>x</b> y</p>z");
    assert!(matches!(pages[0].0[..], [Node::Element(_), Node::Text(_)]));
}
