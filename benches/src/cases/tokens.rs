//! A stream of keywords, names and numbers.

use std::hint::black_box;

use fastrand::Rng;
use logos::Logos;
use parse_runtime::{Discard, Options, Span, Unit};

use super::{pick, word};
use crate::contest::{Answers, Contest};

const COUNT: usize = 20_000;

macro_rules! tokens {
    ($($keyword:ident $text:literal)*) => {
        #[derive(Unit)]
        enum Ours {
            $(#[prefix($text)] $keyword,)*
            Name(#[regex("[a-z_][a-z0-9_]*")] Span),
            Number(#[regex("[0-9]+")] Span),
        }

        #[derive(Logos, Clone, Copy, Hash)]
        #[logos(skip "[ \n]+")]
        enum Kind {
            $(#[token($text)] $keyword,)*
            #[regex("[a-z_][a-z0-9_]*")]
            Name,
            #[regex("[0-9]+")]
            Number,
        }

        const KEYWORDS: &[&str] = &[$($text),*];

        /// The kind, and where a name or number lies.
        fn common(token: &Ours) -> (Kind, std::ops::Range<usize>) {
            match token {
                $(Ours::$keyword => (Kind::$keyword, 0..0),)*
                Ours::Name(span) => (Kind::Name, span.range()),
                Ours::Number(span) => (Kind::Number, span.range()),
            }
        }
    };
}
tokens!(Break "break" Const "const" Else "else" Enum "enum" Fn "fn" For "for" If "if" In "in" Let "let" Loop "loop" Match "match" Return "return" Struct "struct" While "while");

#[derive(Unit)]
#[unit(context = Answers)]
#[ignoring(regex("[ \n]+"))]
struct Source(#[foreach(|token| cx.context().give(&*token, common))] Discard<Ours>);

pub fn contest() -> Contest {
    let mut rng = Rng::with_seed(5);
    let mut token = || {
        let token = match rng.u8(..10) {
            0..3 => pick(&mut rng, KEYWORDS).to_owned(),
            3..8 => word(&mut rng, 1..12),
            _ => (rng.u32(..) >> rng.u8(..32)).to_string(),
        };
        token + pick(&mut rng, &[" ", " ", " ", "\n    "])
    };
    let source: &str = (0..COUNT).map(|_| token()).collect::<String>().leak();
    Contest::new("Keywords, names and numbers", COUNT)
        .with("ours", move |answers| {
            _ = Options::new().context(answers).parse::<Source>(black_box(source).as_bytes()).expect("tokens");
        })
        .with("logos", move |answers| {
            for (kind, span) in Kind::lexer(black_box(source)).spanned() {
                let common = |(kind, span): &(Kind, _)| {
                    (*kind, if matches!(kind, Kind::Name | Kind::Number) { Clone::clone(span) } else { 0..0 })
                };
                answers.give(&(kind.expect("a token"), span), common);
            }
        })
}
