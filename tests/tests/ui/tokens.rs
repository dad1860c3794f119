//! Tokens and regexes that cannot be compiled.

use parse_runtime::Unit;

#[derive(Unit)]
struct Tokens {
    #[prefix(1.5)]
    #[prefix("")]
    #[prefix(0xCAFE)]
    #[prefix(256_u8)]
    #[prefix(1_u128)]
    #[prefix(nocase(1))]
    #[prefix(regex())]
    #[prefix(regex("a", longest))]
    #[separator(end)]
    bytes: Vec<u8>,
}

#[derive(Unit)]
struct Regexes {
    #[regex("[0-9")]
    unclosed: String,
    #[regex(r"(?u)\p{Nonsense}")]
    unknown_class: String,
    #[regex(r"\p{Greek}")]
    unicode: String,
    #[regex("^a$")]
    anchored: String,
    #[regex("<.*?>")]
    lazy: String,
    #[regex("[a&&b]")]
    impossible: String,
    #[regex("[ab]*a[ab]{13}")]
    oversized: String,
}

#[derive(Unit)]
#[unit(symbol = char)]
struct Characters(#[prefix(1)] char);

#[derive(Clone, Default)]
struct Word;

#[derive(Unit)]
#[unit(symbol = Word)]
struct Words(#[prefix(regex("a"))] Word, #[radix(10)] u8);

fn main() {}
