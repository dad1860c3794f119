//! Units over characters and over a lexer's tokens.

use parse_runtime::ErrorKind::{Mismatch, NoVariant, Truncated};
use parse_runtime::testing::{parse, parse_prefix, stream};
use parse_runtime::{Span, Unit};
use tests::fails;

fn chars(text: &str) -> Vec<char> {
    text.chars().collect()
}

#[test]
fn characters_take_the_same_attributes_and_count_as_one() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    #[prefix("«")]
    struct Quote {
        #[regex(r"\p{Greek}+")]
        word: String,
        #[matches('а'..='я')]
        letter: char,
        #[radix(10)]
        len: u8,
        #[size(self.len)]
        sized: Vec<char>,
        #[until('»')]
        span: Span,
    }
    let quote =
        Quote { word: "αβ".into(), letter: 'ж', len: 2, sized: chars("😀é"), span: Span { start: 7, end: 9 } };
    assert_eq!(parse(&chars("«αβж2😀é€€»")), Ok(quote));
    fails(parse::<Quote>(&chars("«αβz")), Mismatch, 3, "Quote.letter");
    fails(parse::<Quote>(&chars("«αж3é")), Truncated, 5, "Quote.sized");
}

#[test]
fn characters_choose_a_variant() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    enum Piece {
        #[prefix("→")]
        Arrow,
        #[prefix("→→")]
        Arrows,
        Greek(#[matches('α'..='ω')] char),
        #[case(_)]
        Other(char),
    }
    assert_eq!(
        stream(&chars("→→→β←")),
        (vec![Piece::Arrows, Piece::Arrow, Piece::Greek('β'), Piece::Other('←')], None)
    );
}

#[derive(Debug, Default, Clone, PartialEq)]
enum Token {
    #[default]
    Open,
    Close,
    Comma,
    Comment,
    Name(String),
}

#[derive(Unit, Debug, PartialEq)]
#[unit(symbol = Token)]
#[ignoring(Token::Comment)]
enum Tree {
    #[prefix(Token::Open)]
    #[suffix(Token::Close)]
    List(#[separator(Token::Comma)] Vec<Tree>),
    Name(
        #[matches(Token::Name(_))]
        #[convert(|token: Token| if let Token::Name(name) = token { name } else { String::new() })]
        String,
    ),
}

#[test]
fn tokens_of_a_lexer_make_a_tree() {
    use Token::{Close, Comma, Comment, Open};
    let name = || Token::Name("a".into());
    let tree = Tree::List(vec![Tree::Name("a".into()), Tree::List(vec![])]);
    assert_eq!(parse(&[Comment, Open, name(), Comment, Comma, Open, Comment, Close, Close, Comment]), Ok(tree));
    fails(parse::<Tree>(&[Open, name(), name()]), Mismatch, 2, "Tree.List");
    fails(parse::<Tree>(&[Open, name(), Comma, Close]), NoVariant, 3, "Tree.List.0[1]");
    fails(parse::<Tree>(&[Open, name()]), Truncated, 2, "Tree.List");
}

#[test]
fn tokens_are_delimited_counted_and_read_again() {
    use Token::{Close, Comma, Open};
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    #[switch(first)]
    enum Run {
        Closed(#[until(Token::Close)] Vec<Token>),
        Two(#[count(2)] Vec<Token>),
    }
    assert_eq!(parse(&[Open, Comma, Close]), Ok(Run::Closed(vec![Open, Comma])));
    assert_eq!(parse_prefix(&[Open, Comma, Open]), Ok((Run::Two(vec![Open, Comma]), &[Open][..])));
}
