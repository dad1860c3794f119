//! Attributes that keep input or go back, in combination, on seeded input: no cut changes anything.

use std::fmt::Debug;

use fastrand::Rng;
use parse_runtime::testing::{stream, with};
use parse_runtime::{Error, Limits, Options, Span, Unit};
use tests::{decided_after, log, logged, take_log, with_gaps};

/// Joins random `pieces`, which are written with `|` between them.
fn sample(random: &mut Rng, pieces: &str) -> Vec<u8> {
    let pieces: Vec<_> = pieces.split('|').collect();
    let mut input = String::new();
    for _ in 0..random.usize(1..9) {
        let piece = pieces[random.usize(..pieces.len())];
        input += &piece.repeat(if piece.len() == 1 && random.u8(..40) == 0 { 35 } else { 1 });
    }
    input.into()
}

/// Set `PARSE_SAMPLES` for a longer run.
fn check<T: Unit + PartialEq + Debug>(pieces: &str) {
    let samples = std::env::var("PARSE_SAMPLES").map_or(100, |count| count.parse().unwrap());
    let (mut random, mut reused, mut parsed) = (Rng::with_seed(3), None::<T>, 0);
    for _ in 0..samples {
        let input = sample(&mut random, pieces);
        let (cut, limits) = (random.usize(..input.len()), Limits::new().carried_bytes(random.usize(1..6)));
        println!("\"{}\", gap at {cut}, {limits:?}", input.escape_ascii());
        _ = logged::<T>(&input);
        _ = decided_after::<T>(&input);
        _ = stream::<T>(&input);
        _ = with(|| Options::new().limits(limits)).stream::<T>(&input);
        _ = with_gaps::<T>(&[&input[..cut], &input[cut..]], 3);

        let fresh = T::parse_prefix(&input).map(|(value, rest)| (value, input.len() - rest.len()));
        if let Some(reused) = &mut reused {
            let again = reused.parse_into(&input).map(|used| (&*reused, used));
            assert_eq!(again, fresh.as_ref().map(|(value, used)| (value, *used)).map_err(Error::clone));
        }
        parsed += usize::from(fresh.is_ok());
        reused = reused.or(fresh.ok().map(|(value, _)| value));
        _ = take_log();
    }
    assert!(parsed > 0, "no sample parses");
}

#[derive(Unit, Debug, PartialEq)]
#[on_init(log("init"))]
#[on_done(log(cx.position()))]
#[on_error(|error| log(error))]
#[prefix("<")]
#[suffix(">")]
struct Tag(#[regex("a+(bc)?")] String);

#[derive(Unit, Debug, PartialEq)]
enum Token {
    Tag(Tag),
    #[prefix("<<")]
    Shift,
    Word(#[regex("a(a*b)?")] Span),
    Number(#[radix(10)] i8),
}

#[test]
fn look_ahead_under_maximum_sizes() {
    #[derive(Unit, Debug, PartialEq)]
    struct Bounded {
        #[max_size(4)]
        #[count(..)]
        tokens: Vec<Token>,
        #[max_size(3)]
        #[until(regex(";;?|,,,"))]
        #[eod]
        text: String,
        #[max_size(2)]
        rest: Vec<u8>,
        #[literal("!!")]
        bang: Option<()>,
    }
    check::<Bounded>("<a>|<|a|b|1|-|;|,|!!|!|é");
}

#[test]
fn choices_inside_choices() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Ordered {
        Pair(Token, #[prefix(",")] Token),
        Sized(#[radix(10)] u8, #[size(self.0)] Vec<Token>),
        Nested(
            #[prefix("(")]
            #[suffix(")")]
            Box<Ordered>,
        ),
        One(#[not("<<")] Token),
    }
    check::<Ordered>("<a>|<|a|b|1|2|,|(|)|(a)");
}

#[test]
fn lanes_that_keep_input() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Race {
        Peeked(#[peek] [u8; 3], #[regex("[ab]")] ()),
        Listed(
            #[separator(",")]
            #[regex("a(a*b)?")]
            Vec<String>,
        ),
        Sized(#[radix(10)] u8, #[size(self.0)] String),
        Converted(
            #[until(";")]
            #[max_size(5)]
            #[try_convert(|text: &str| text.parse())]
            u8,
        ),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Tapped(#[tap(|raw| self.1.extend(raw))] Race, #[var] Vec<u8>, #[catch(thru = ";")] Result<Race, Error>);
    check::<Tapped>("a|a|b|1|2|,|;|é");
}

#[test]
fn every_way_of_catching() {
    #[derive(Unit, Debug, PartialEq)]
    struct Caught {
        #[catch]
        back: Result<Tag, Error>,
        #[catch]
        #[size(3)]
        window: Result<Token, Error>,
        #[catch(thru = ";;")]
        #[until(",")]
        #[max_size(4)]
        #[requires(self.thru.as_ref().is_ok_and(|text| text != "a"))]
        thru: Result<heapless::String<2>, Error>,
        #[catch(thru = ";")]
        token: Result<Token, Error>,
    }
    check::<Caught>("<a>|<|a|b|1|;|;;|,|é|>");
}

#[test]
fn scanning_and_ignoring() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex(" +|#[a-z]*;"))]
    #[tap(|raw| self.raw.extend(raw))]
    struct Spaced {
        #[var]
        raw: Vec<u8>,
        #[scan]
        #[max_size(9)]
        tag: Tag,
        #[count(..=2)]
        tokens: Vec<Token>,
        #[ahead(unit = Tag)]
        #[when(self.tokens.is_empty())]
        open: Option<u8>,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(Spaced, #[scan(back = 4)] Token);
    check::<Spaced>("<a>|<a>|<|a|b|1| |#|;");
    check::<Outer>("<a>|<a>|<|a|b|1| |#|;");
}

#[test]
fn random_access() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pointer(
        #[radix(10)] u8,
        #[parse_at(from_origin = self.0)]
        #[catch]
        Result<Token, Error>,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct Jumps {
        #[max_size(3)]
        pointer: Pointer,
        #[seek(self.pointer.0)]
        #[tap(|raw| self.raw.extend(raw))]
        token: Token,
        #[when(self.pointer.0 == 2)]
        #[parse_at(from_end = 1)]
        last: Option<u8>,
        #[var]
        raw: Vec<u8>,
    }
    check::<Jumps>("<a>|a|b|0|1|2|4|,");
}

#[test]
fn recovery_at_each_level() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Top(#[radix(10)] u8, #[size(self.0)] String, Token);
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(";")]
    struct Elements(
        #[synchronize]
        #[foreach(|_| log("element"))]
        Vec<Token>,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Fields(
        Token,
        #[until(",")] String,
        #[synchronize] Tag,
        u8,
        #[synchronize]
        #[prefix(";;")]
        u8,
    );
    check::<Top>("$|$1|$0|<a>|<|a|b|é|2");
    check::<Elements>("<a>|<|a|b|1|;|!|é");
    check::<Fields>("<a>|<a>|<|a|1,|;;|;;a|é");
}

#[test]
fn unbiased_choices_in_a_row() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(any)]
    enum Maybe {
        Token(Token),
        Byte(#[matches(b'a' | b',')] u8),
        Nothing,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(";")]
    struct Row(Maybe, #[prefix(",")] Maybe);
    check::<Row>("<a>|a|b|1|,|,|;|,;");
}

#[test]
fn recovery_goes_on_from_the_offset_of_any_error() {
    #[derive(Unit, Debug, PartialEq)]
    struct Thru<T>(#[catch(thru = ",")] Result<T, Error>);
    #[derive(Unit, Debug, PartialEq)]
    struct Full(#[count(2)] heapless::Vec<[u8; 3], 1>);
    #[derive(Unit, Debug, PartialEq)]
    struct FullWithHook(#[foreach(|_| log("element"))] heapless::Vec<[u8; 3], 1>);
    #[derive(Unit, Debug, PartialEq)]
    struct Lost(
        Tag,
        #[synchronize]
        #[prefix(";;")]
        u8,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = [u8; 2])]
    #[requires(*self != Self::Other(b'a'))]
    enum Refused {
        #[case(b"a,")]
        #[requires(self.0 == self.1)]
        Twice(u8, u8),
        #[case([b',', _])]
        Bits(
            #[bits(4)]
            #[matches(6)]
            u8,
            #[bits(12)] u16,
        ),
        #[case([b'b', _])]
        Other(u8),
        #[case([b';', _])]
        Sought(#[scan(back = 3)] Tag),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Raced {
        #[prefix("a,a")]
        Short(Tag),
        Long(Refused),
        Late(u8, #[parse_at(4)] u8, #[literal("b")] ()),
    }
    let pieces = "a|a,|b|,|,|;|<a>";
    check::<Thru<Full>>(pieces);
    check::<Thru<FullWithHook>>(pieces);
    check::<Thru<Lost>>(pieces);
    check::<Thru<Refused>>(pieces);
    check::<Thru<Raced>>(pieces);
}
