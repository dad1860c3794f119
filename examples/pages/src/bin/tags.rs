//! Prints nested tags as a tree: `cargo run -p pages --bin tags -- '<p><b>x</b> y</p>'`.
//!
//! The longest token wins, which tells `</` from `<`; `#[requires]` checks what no regex can, that the names pair up.

use std::process::ExitCode;

use parse_runtime::Unit;

#[derive(Unit)]
enum Node {
    Text(#[regex("[^<]+")] String),
    Element(Element),
}

#[derive(Unit)]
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

#[derive(Unit)]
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
