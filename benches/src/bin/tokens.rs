//! A stream of keywords, names and numbers.

use std::hint::black_box;
use std::process::ExitCode;

use benches::input::{pick, word};
use benches::{Answers, Contest};
use fastrand::Rng;
use parse_runtime::{Discard, Options, Span, Unit};

const COUNT: usize = 20_000;

macro_rules! tokens {
    ($($keyword:ident $text:literal)*) => {
        #[derive(Unit)]
        enum Ours {
            $(#[prefix($text)] $keyword,)*
            Name(#[regex("[a-z_][a-z0-9_]*")] Span),
            Number(#[regex("[0-9]+")] Span),
        }

        #[derive(Clone, Copy, Hash)]
        #[cfg_attr(feature = "peers", derive(logos::Logos), logos(skip "[ \n]+"))]
        enum Kind {
            $(#[cfg_attr(feature = "peers", token($text))] $keyword,)*
            #[cfg_attr(feature = "peers", regex("[a-z_][a-z0-9_]*"))]
            Name,
            #[cfg_attr(feature = "peers", regex("[0-9]+"))]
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

fn main() -> ExitCode {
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
    let contest = Contest::new("tokens", COUNT).with("ours", move |answers| {
        _ = Options::new().context(answers).parse::<Source>(black_box(source).as_bytes()).expect("tokens");
    });
    #[cfg(feature = "peers")]
    let contest = contest.with("logos", move |answers| {
        for (kind, span) in <Kind as logos::Logos>::lexer(black_box(source)).spanned() {
            let common = |(kind, span): &(Kind, _)| {
                (*kind, if matches!(kind, Kind::Name | Kind::Number) { Clone::clone(span) } else { 0..0 })
            };
            answers.give(&(kind.expect("a token"), span), common);
        }
    });
    benches::run([contest])
}
