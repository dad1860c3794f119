//! A lexer feeding a parser of its tokens: `cargo run -p pages --bin tokens -- 'let a = 2; let b = a + 40;'`.
//!
//! Both come from the same derive. Each token is pushed on as it is found, and each statement runs when its
//! semicolon comes. The offset in the second parser's errors counts tokens.

use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;

use parse_runtime::{Parser, Unit};

/// The longest match wins, so `letter` is a name; on a tie the literal does, so `let` is a keyword.
#[derive(Unit, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
#[ignoring(regex(r"\s+|#[^\n]*"))]
enum Token {
    #[prefix("let")]
    Let,
    #[prefix("=")]
    Equals,
    #[prefix("+")]
    Plus,
    #[prefix(";")]
    Semicolon,
    Number(#[radix(10)] u64),
    Name(#[regex("[A-Za-z_][A-Za-z_0-9]*")] String),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(symbol = Token)]
#[prefix(Token::Let)]
#[suffix(Token::Semicolon)]
struct Statement {
    #[matches(Token::Name(_))]
    #[suffix(Token::Equals)]
    target: Token,
    first: Operand,
    rest: Vec<Addend>,
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(symbol = Token)]
#[prefix(Token::Plus)]
struct Addend(Operand);

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(symbol = Token)]
struct Operand(#[matches(Token::Number(_) | Token::Name(_))] Token);

fn execute(statement: Statement, variables: &mut HashMap<String, u64>) -> Result<(), Box<dyn Error>> {
    let mut sum: u64 = 0;
    for Operand(token) in std::iter::once(statement.first).chain(statement.rest.into_iter().map(|addend| addend.0)) {
        let value = match token {
            Token::Number(number) => number,
            Token::Name(name) => *variables.get(&name).ok_or_else(|| format!("`{name}` has no value"))?,
            _ => unreachable!("the grammar admits no other operand"),
        };
        sum = sum.checked_add(value).ok_or("the sum is too large")?;
    }
    if let Token::Name(name) = statement.target {
        println!("{name} = {sum}");
        variables.insert(name, sum);
    }
    Ok(())
}

fn run(mut text: &[u8]) -> Result<(), Box<dyn Error>> {
    let (mut lexer, mut parser) = (Parser::<Token>::new(), Parser::<Statement>::new());
    let mut variables = HashMap::new();
    // The last token may be one that only the end of the text completes.
    while let Some(token) = lexer.feed(&mut text).transpose().or_else(|| lexer.finish().transpose()) {
        if let Some(statement) = parser.feed(&mut &[token?][..])? {
            execute(statement, &mut variables)?;
        }
    }
    parser.finish()?;
    Ok(())
}

fn main() -> ExitCode {
    let text = std::env::args_os().nth(1).unwrap_or_default();
    run(text.as_encoded_bytes())
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
#[cfg(feature = "serde")]
fn a_snapshot_at_any_point_changes_nothing() {
    let (tokens, _) = parse_runtime::testing::snapshots::<Token>(b"let letter = 12 + b; # done");
    assert_eq!(parse_runtime::testing::snapshots::<Statement>(&tokens).0[0].rest.len(), 1);
}
