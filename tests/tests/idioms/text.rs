//! Blanks and comments, characters and a lexer's tokens.

use parse_runtime::testing::parse;
use parse_runtime::{Parser, Unit};

#[test]
fn blanks_and_comments_are_ignored() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex(r"(\s|//[^\n]*|/\*([^*]|\*+[^*/])*\*+/)+"))]
    struct Division {
        #[radix(10)]
        left: u32,
        #[prefix("/")]
        #[radix(10)]
        right: u32,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex(r"\s*"))]
    #[ignoring(regex("#.*"))]
    struct Config(Vec<Setting>);
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(b' ')]
    struct Setting {
        #[regex(r"[a-z_]\w*")]
        key: String,
        #[prefix('=')]
        value: Value,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex(r"[ \t]+"))]
    enum Value {
        #[prefix("true")]
        True,
        Word(#[regex("[a-z]+")] String),
        Number(
            #[regex(r"-?\d+(\.\d+)?")]
            #[try_convert(|raw: &str| raw.parse::<f64>())]
            f64,
        ),
        #[prefix("[")]
        #[suffix("]")]
        List(#[separator(",")] Vec<Value>),
    }
    assert_eq!(parse(b"/* a */ 6 // b\n / /**/ 3 // c"), Ok(Division { left: 6, right: 3 }));
    let Config(settings) = parse(b"# top\na = [ true , truer,[ ], 1.5 ] # why\n\nb=2\n# end").unwrap();
    let list = vec![Value::True, Value::Word("truer".into()), Value::List(vec![]), Value::Number(1.5)];
    assert_eq!((settings.len(), &settings[0].value), (2, &Value::List(list)));
}

#[test]
fn tokens_are_stored_or_optional() {
    const MAGIC: &[u8] = b"MZ";
    #[derive(Unit, Debug, PartialEq)]
    struct Tokens {
        #[literal(MAGIC)]
        magic: Vec<u8>,
        #[literal(0xCAFE_u16)]
        number: u16,
        #[literal("-")]
        minus: Option<()>,
        #[size(2)]
        #[radix(16)]
        hex: u8,
        #[regex("[a-z]+")]
        #[separator(regex(", *"))]
        words: Vec<String>,
        #[prefix(":")]
        #[radix(10)]
        port: Option<u16>,
        #[until(regex("\r?\n"))]
        line: String,
        #[literal(end)]
        end: (),
    }
    let tokens = parse::<Tokens>(b"MZ\xCA\xFE-1Fa, b:80 x\r\n").unwrap();
    assert_eq!((tokens.minus, tokens.hex, tokens.words.len(), tokens.port), (Some(()), 31, 2, Some(80)));
    let tokens = parse::<Tokens>(b"MZ\xCA\xFE1Fa: x\n").unwrap();
    assert_eq!((tokens.minus, tokens.port, &*tokens.line), (None, None, " x"));
}

#[test]
fn a_guard_decides_what_starts_here() {
    #[derive(Unit, Debug, PartialEq)]
    enum Symbol {
        Digits(
            #[count(1..)]
            #[matches(byte if byte.is_ascii_digit() || byte == b'.')]
            Vec<u8>,
        ),
        High(#[matches(byte if byte & 0x80 != 0)] u8),
        Letter(#[matches(byte @ b'a'..=b'z' if byte != b'x')] u8, #[matches(b if b.is_ascii_uppercase())] Option<u8>),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    struct Word(
        #[count(..)]
        #[matches(c if c.is_alphabetic())]
        Vec<char>,
        char,
    );

    let symbols = (Symbol::Letter(b'a', None), Symbol::Digits(b"1.5".to_vec()), Symbol::High(0x81));
    assert_eq!(parse(b"a1.5\x81"), Ok(symbols));
    assert_eq!(parse(b"aB"), Ok(Symbol::Letter(b'a', Some(b'B'))));
    assert_eq!(parse::<Symbol>(b"x").unwrap_err().kind(), parse_runtime::ErrorKind::NoVariant);
    assert_eq!(parse(&['n', 'é', '→']), Ok(Word(vec!['n', 'é'], '→')));
}

#[test]
fn characters_are_symbols() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    #[ignoring(' ')]
    struct Note {
        #[matches('α'..='ω')]
        letter: char,
        #[prefix('→')]
        #[until('·')]
        text: String,
        #[radix(10)]
        len: u8,
        #[prefix(":")]
        #[count(self.len)]
        chars: Vec<char>,
        #[matches(c if c.is_uppercase())]
        capital: Option<char>,
        #[regex(r"\w+")]
        #[convert(|word: &str| word.to_uppercase())]
        word: String,
    }
    let input: Vec<char> = "β → née·2:éü Éß".chars().collect();
    let note = parse::<Note>(&input).unwrap();
    assert_eq!((&*note.text, note.chars, note.capital, &*note.word), ("née", vec!['é', 'ü'], Some('É'), "SS"));
    assert!(Note::parse(&input[..3]).is_err());
}

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Number(i64),
    Name(String),
    Plus,
    Minus,
    Open,
    Close,
    Semicolon,
}

#[test]
fn a_lexers_tokens_are_symbols() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    enum Atom {
        Number(
            #[matches(Token::Number(_))]
            #[convert(|token: Token| if let Token::Number(n) = token { n } else { 0 })]
            i64,
        ),
        Name(#[matches(Token::Name(_))] Token),
        #[prefix(Token::Open)]
        #[suffix(Token::Close)]
        Group(Box<Sum>),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    struct Term(#[matches(Token::Plus | Token::Minus)] Token, Atom);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    struct Sum {
        #[literal(Token::Minus)]
        negated: Option<Token>,
        first: Atom,
        #[count(..)]
        rest: Vec<Term>,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    struct Statement(#[suffix(Token::Semicolon)] Sum, #[until(Token::Semicolon)] Vec<Token>);

    use Token::{Close, Minus, Name, Number, Open, Plus, Semicolon};
    let input = [Number(1), Plus, Open, Minus, Name("x".into()), Close, Semicolon, Plus, Semicolon];
    let Statement(sum, skipped) = parse(&input).unwrap();
    assert_eq!((sum.first, sum.rest.len(), skipped), (Atom::Number(1), 1, vec![Plus]));
    assert!(Parser::<Statement>::new().feed(&mut &input[..]).unwrap().is_some());
}

#[test]
fn an_attempt_may_try_to_convert_a_token() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Token)]
    #[switch(first)]
    enum Leaf {
        Number(#[try_convert(|token: Token| match token { Token::Number(n) => Ok(n), _ => Err("no number") })] i64),
        Name(#[try_convert(|token: &Token| match token { Token::Name(name) => Some(name.clone()), _ => None })] String),
    }
    assert_eq!(parse(&[Token::Name("x".into())]), Ok(Leaf::Name("x".into())));
}
