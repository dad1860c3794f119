//! Ordered choice, scanning and seeking, as in Red's Parse dialect.

use parse_runtime::ErrorKind::{Limit, Rejected, Trailing, Truncated};
use parse_runtime::testing::{parse, parse_prefix, with};
use parse_runtime::{Discard, Options, Span, Unit};
use tests::fails;

// Case R1.
#[test]
fn an_earlier_variant_hides_a_longer_one() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Ordered {
        #[prefix("a")]
        Short,
        #[prefix("ab")]
        Long,
    }
    assert_eq!(parse(b"a"), Ok(Ordered::Short));
    fails(parse::<Ordered>(b"ab"), Trailing, 1, "Ordered");
}

// Case R2.
#[test]
fn one_count_follows_another() {
    #[derive(Unit, Debug, PartialEq)]
    struct Balanced {
        #[count(1..)]
        #[matches(b'a')]
        a: Vec<u8>,
        #[count(self.a.len())]
        #[matches(b'b')]
        b: Vec<u8>,
    }
    assert_eq!(parse(b"aaabbb"), Ok(Balanced { a: b"aaa".into(), b: b"bbb".into() }));
    fails(parse::<Balanced>(b"aaabb"), Truncated, 5, "Balanced.b");
}

// Case R2, over words.
#[test]
fn one_count_follows_another_among_words() {
    #[derive(Debug, Default, Clone, PartialEq)]
    enum Word {
        #[default]
        A,
        B,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = Word)]
    struct Balanced {
        #[count(1..)]
        #[matches(Word::A)]
        a: Vec<Word>,
        #[count(self.a.len())]
        #[matches(Word::B)]
        b: Vec<Word>,
    }
    let words = [Word::A, Word::A, Word::B, Word::B];
    assert_eq!(parse(&words), Ok(Balanced { a: words[..2].into(), b: words[2..].into() }));
    assert_eq!(parse::<Balanced>(&words[..3]).unwrap_err().kind(), Truncated);
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Octet {
    #[prefix(regex("25[0-5]"))]
    Top,
    #[prefix(regex("2[0-4][0-9]"))]
    TwoHundreds,
    #[prefix(regex("1[0-9][0-9]"))]
    Hundreds,
    #[prefix(regex("[1-9][0-9]"))]
    Tens,
    #[prefix(regex("[0-9]"))]
    Ones,
}

#[derive(Unit, Debug, PartialEq)]
struct Address {
    #[value(cx.position())]
    start: u64,
    #[count(4)]
    #[separator(".")]
    octets: Discard<Octet>,
    #[value(cx.position())]
    end: u64,
}

// Case R3.
#[test]
fn an_address_is_read_by_ordered_choice_and_found_by_scanning() {
    #[derive(Unit, Debug, PartialEq)]
    struct Found(#[scan] Address);
    for (text, parses) in [("192.168.10.1", true), ("127.0.0.1", true), ("99.1234", false), ("10.12.260.1", false)] {
        assert_eq!(parse::<Address>(text.as_bytes()).is_ok(), parses, "{text}");
    }
    let text = "id 121.34, v 1.2.3-5.6, at 85.94.114.88.";
    let (Found(Address { start, end, .. }), rest) = parse_prefix(text.as_bytes()).unwrap();
    assert_eq!(&text[Span { start, end }.range()], "85.94.114.88");
    fails(parse::<Found>(rest), Truncated, 1, "Found.0");
}

// Case R4.
#[test]
fn a_mail_address_needs_two_dotted_words() {
    #[derive(Unit, Debug, PartialEq)]
    struct Mail {
        #[regex("[a-z0-9-]+")]
        #[suffix("@")]
        user: String,
        #[regex("[a-z0-9-]+")]
        #[count(2..)]
        #[separator(".")]
        host: Vec<String>,
    }
    let host = ["mail", "example", "org"].map(String::from).into();
    assert_eq!(parse(b"a-1@mail.example.org"), Ok(Mail { user: "a-1".into(), host }));
    fails(parse::<Mail>(b"a@example"), Truncated, 9, "Mail.host");
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Expression {
    Sum(Term, #[matches(b'+' | b'-')] u8, Box<Expression>),
    Term(Term),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Term {
    Product(Factor, #[matches(b'*' | b'/')] u8, Box<Term>),
    Factor(Factor),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Factor {
    Power(Primary, #[prefix("**")] Box<Factor>),
    Primary(Primary),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Primary {
    #[prefix("(")]
    #[suffix(")")]
    Bracket(Box<Expression>),
    Number(#[radix(10)] u32),
}

// Case R5.
#[test]
fn arithmetic_parses_by_recursive_ordered_choice() {
    let two = || Primary::Number(2);
    let power = Factor::Power(two(), Box::new(Factor::Primary(two())));
    assert_eq!(parse(b"2**2"), Ok(Expression::Term(Term::Factor(power))));
    assert!(matches!(parse(b"1+2*(3-2)/4"), Ok(Expression::Sum(_, b'+', _))));
    fails(parse::<Expression>(b"1-(3/)+2"), Trailing, 1, "Expression");
}

// Case R5.
#[test]
fn exponential_backtracking_meets_a_limit() {
    let input = format!("{}1{}", "(".repeat(40), ")".repeat(40));
    assert_eq!(Expression::parse(input.as_bytes()).unwrap_err().kind(), Limit);
}

// Case R6.
#[test]
fn tags_nest_into_a_tree() {
    #[derive(Unit, Debug, PartialEq)]
    enum Node {
        Tag(Tag),
        Text(#[regex("[^<]+")] String),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Tag {
        #[prefix("<")]
        #[until(">")]
        name: String,
        children: Vec<Node>,
        #[prefix("</")]
        #[until(">")]
        #[requires(self.closing == self.name)]
        closing: String,
    }
    let tag = |name: &str, children| Node::Tag(Tag { name: name.into(), children, closing: name.into() });
    let tree = tag("p", vec![tag("b", vec![Node::Text("x".into())]), Node::Text(" y".into())]);
    assert_eq!(parse(b"<p><b>x</b> y</p>"), Ok(tree));
    fails(parse::<Node>(b"<p><b>x</p>"), Rejected, 7, "Node.Tag.0.children[0].Tag.0.closing");
}

// Case R7.
#[test]
fn a_tape_program_loops_by_seeking() {
    #[derive(Default)]
    struct Machine {
        tape: [u8; 8],
        head: usize,
        loops: Vec<u64>,
        /// How many loops deep the commands are being passed over.
        skipping: usize,
        output: String,
    }
    impl Machine {
        /// Gives the offset of the next command.
        fn run(&mut self, command: u8, next: u64) -> u64 {
            let cell = &mut self.tape[self.head];
            match (command, self.skipping > 0) {
                (b'[', skipping) if skipping || *cell == 0 => self.skipping += 1,
                (b']', true) => self.skipping -= 1,
                (_, true) => {}
                (b'+', _) => *cell += 1,
                (b'-', _) => *cell -= 1,
                (b'>', _) => self.head += 1,
                (b'<', _) => self.head -= 1,
                (b'.', _) => self.output.push(char::from(*cell)),
                (b',', _) => *cell = 0,
                (b'[', _) => self.loops.push(next),
                _ if *cell != 0 => return self.loops[self.loops.len() - 1],
                _ => _ = self.loops.pop(),
            }
            next
        }
    }
    #[derive(Unit)]
    #[unit(context = Machine)]
    struct Command {
        #[matches(b'+' | b'-' | b'<' | b'>' | b'.' | b',' | b'[' | b']')]
        code: u8,
        #[seek(from_origin = cx.context().run(self.code, cx.position()))]
        next: (),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Machine, origin)]
    struct Program(#[eod] Discard<Command>, #[value(cx.context().output.clone())] String);
    let mut trial = with(|| Options::new().context(Machine::default()));
    assert_eq!(trial.parse::<Program>(b"++++++++[>++++++++<-]>+.").unwrap().1, "A");
}
