use parse_runtime::{Diagram, Span};
use protocols::{dns, net};

#[test]
fn the_manual_shows_the_diagrams_of_these_grammars() {
    let page = include_str!("../../../../docs/diagrams.md").replace("\r\n", "\n");
    for diagram in [Diagram::of::<net::Ipv4<Span>>(), Diagram::of::<net::Tcp<Span>>(), Diagram::of::<dns::Header>()] {
        assert!(page.contains(&format!("```text\n{diagram}```")), "docs/diagrams.md lacks\n{diagram}");
    }
}
