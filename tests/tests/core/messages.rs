//! The facts that an error gives, which `parse` holds to be the same at every cut.

use std::error::Error as _;
use std::fmt;
use std::num::ParseIntError;

use parse_runtime::ErrorKind::{Mismatch, Rejected};
use parse_runtime::testing::parse;
use parse_runtime::{Parser, Unit};

/// What follows the offset, on whole input and byte by byte.
#[track_caller]
fn words<T: Unit<Context = ()> + PartialEq + fmt::Debug>(input: &[u8]) -> String {
    let text = parse::<T>(input).unwrap_err().to_string();
    let mut parser = Parser::<T>::new();
    let pushed = input.chunks(1).find_map(|mut byte| parser.feed(&mut byte).err()).or_else(|| parser.finish().err());
    assert_eq!(pushed.unwrap().to_string(), text);
    text.split_once("offset ").unwrap().1.split_once(": ").unwrap().1.into()
}

#[test]
fn sizes_and_counts_give_their_numbers() {
    #[derive(Unit, Debug, PartialEq)]
    struct Number(#[size(prefix = u8)] u16);
    #[derive(Unit, Debug, PartialEq)]
    struct Text(u8, #[size(self.0 - 1)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(#[size(3)] Text);
    #[derive(Unit, Debug, PartialEq)]
    struct List(#[count(prefix = u8)] Vec<u16>);
    #[derive(Unit, Debug, PartialEq)]
    struct Line(
        #[max_size(2)]
        #[until("\n")]
        String,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Unrepeatable(#[size(cx.offset() + 9)] String);

    assert_eq!(
        words::<Number>(&[5, 0, 0, 0]),
        "expected the field to fill its `#[size]` (the size is 5, and 3 of that is left)"
    );
    assert_eq!(words::<Number>(&[1, 0]), "expected u16 (the size is 1)");
    assert_eq!(words::<Text>(b"\x0Aabc"), "expected more bytes (the size is 9, and the input ends after 3)");
    assert_eq!(words::<Text>(&[0]), "a size, count or offset is negative or overflows, found -1");
    assert_eq!(
        words::<Outer>(b"\x09ab"),
        "expected a size within the window around it (the size is 8, and there is room for 2)"
    );
    assert_eq!(words::<List>(&[40, 0, 1]), "expected u16 (the count is 40)");
    assert_eq!(words::<Line>(b"abc\n"), r#"expected "\n" (the maximum is 2)"#);
    assert_eq!(words::<Unrepeatable>(b"ab"), "expected more bytes (7 more had to come)");
}

#[test]
fn a_pattern_is_given_whole_with_what_was_found() {
    #[derive(Unit, Debug, PartialEq)]
    struct Even(#[matches(n @ 1..=9 if n % 2 == 0)] u16);
    #[derive(Unit, Debug, PartialEq)]
    struct Verb(#[matches("GET")] String);
    assert_eq!(words::<Even>(&[0, 7]), "expected n @ 1..=9 if n % 2 == 0, found 7");
    assert_eq!(words::<Even>(b"ok"), r#"expected n @ 1..=9 if n % 2 == 0, found 28523 (0x6F6B, "ok")"#);
    assert_eq!(words::<Verb>(b"P\x1BT"), r#"expected "GET", found b"P\x1bT""#);
    assert!(words::<Verb>(&[b'x'; 300]).len() < 120);
}

#[test]
fn a_choice_gives_its_tokens_or_the_tag() {
    #[derive(Unit, Debug, PartialEq)]
    struct Quoted(#[prefix("'")] u8);
    #[derive(Unit, Debug, PartialEq)]
    enum Value {
        #[prefix("nil")]
        Nil,
        Number(#[radix(10)] u8),
        Char(Quoted),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = [u8; 4])]
    enum Chunk {
        #[case(b"IEND")]
        End,
    }
    assert_eq!(words::<Value>(b"*"), r#"expected a variant of `Value` ("nil", a number, "'"), found 42 (0x2A, '*')"#);
    assert_eq!(words::<Chunk>(b"tEXt"), r#"expected a variant of `Chunk`, found "tEXt""#);
}

#[test]
fn a_failing_error_hook_changes_only_the_message() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_error(|_| cx.fail("this is no header"))]
    struct Header(u8, #[literal("H")] ());
    let error = parse::<Header>(b"1?").unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string()),
        (Mismatch, "Header.1: mismatch at offset 1: this is no header".into())
    );
}

#[derive(Debug, PartialEq)]
struct TooHot(u8);

impl fmt::Display for TooHot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is too hot", self.0)
    }
}

impl std::error::Error for TooHot {}

fn cool(degrees: u8) -> Result<(), TooHot> {
    if degrees > 90 { Err(TooHot(degrees)) } else { Ok(()) }
}

#[test]
fn the_error_of_a_hook_or_conversion_is_the_source() {
    #[derive(Unit, Debug, PartialEq)]
    struct Reading(
        #[hook(cool(self.0)?)] u8,
        #[hook(|own| cool(*own))] u8,
        #[try_convert(|text: &str| text.parse())] u8,
    );
    for input in [[91, 0], [0, 91]] {
        let error = parse::<Reading>(&input).unwrap_err();
        assert_eq!((error.kind(), error.clone().source().unwrap().downcast_ref()), (Rejected, Some(&TooHot(91))));
    }
    assert!(parse::<Reading>(b"00x").unwrap_err().source().unwrap().is::<ParseIntError>());
    assert!(parse::<Reading>(b"0").unwrap_err().source().is_none());
}

#[test]
fn an_error_that_may_borrow_is_kept_only_in_a_box() {
    #[derive(Debug)]
    struct Unknown<'a>(&'a str);
    impl fmt::Display for Unknown<'_> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "who is {}?", self.0)
        }
    }
    impl std::error::Error for Unknown<'_> {}
    fn greet(name: &str) -> Result<(), Unknown<'_>> {
        Err(Unknown(name))
    }
    fn weigh(name: &str) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        Ok(cool(u8::try_from(name.len())? + 90)?)
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Guest(#[hook(greet(&self.0)?)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Parcel(#[hook(weigh(&self.0)?)] String);

    let error = parse::<Guest>(b"Al").unwrap_err();
    assert_eq!((error.message().to_string(), error.source().is_some()), ("who is Al?".into(), false));
    assert_eq!(parse::<Parcel>(b"Al").unwrap_err().source().unwrap().downcast_ref(), Some(&TooHot(92)));
}

#[test]
fn the_owned_error_of_a_function_that_is_lent_a_value_is_the_source() {
    fn by_mut(degrees: &mut u8) -> Result<(), TooHot> {
        cool(*degrees)
    }
    fn first(degrees: &[u8]) -> Result<(), TooHot> {
        cool(degrees[0])
    }
    fn widened<T: From<u8>>(degrees: &[u8]) -> Result<T, TooHot> {
        first(degrees).map(|()| degrees[0].into())
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Readings(
        #[hook(by_mut)] u8,
        #[size(1)]
        #[hook(|own| first(own))]
        Vec<u8>,
        #[hook(first(&self.2)?;)] [u8; 1],
        #[size(1)]
        #[try_convert(|own: &[u8]| widened(own))]
        u32,
        #[size(1)]
        #[try_convert(|own: &[u8]| own.iter().copied().find(|it| *it < 91).ok_or(TooHot(91)))]
        u8,
    );
    for field in 0..5 {
        let mut input = [0; 5];
        input[field] = 91;
        let error = parse::<Readings>(&input).unwrap_err();
        assert_eq!(error.source().and_then(|source| source.downcast_ref()), Some(&TooHot(91)), "field {field}");
    }
}

#[test]
fn a_function_whose_error_borrows_its_argument_still_compiles() {
    #[derive(Debug)]
    struct Refused<T>(T);
    impl<T: fmt::Debug> fmt::Display for Refused<T> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "not {:?}", self.0)
        }
    }
    impl<T: fmt::Debug> std::error::Error for Refused<T> {}
    fn by_mut(value: &mut u8) -> Result<(), Refused<&mut u8>> {
        if *value == 0 { Ok(()) } else { Err(Refused(value)) }
    }
    fn any<'a, T: TryFrom<&'a [u8]>>(bytes: &'a [u8]) -> Result<T, Refused<&'a [u8]>> {
        T::try_from(bytes).map_err(|_| Refused(bytes))
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Pair(#[hook(by_mut)] u8, #[try_convert(|bytes: &[u8]| any(bytes))] [u8; 2]);

    for (input, message) in [([1, 2], "not 1"), ([0, 2], "not [2]")] {
        let error = parse::<Pair>(&input).unwrap_err();
        assert_eq!((error.message().to_string(), error.source().is_some()), (message.into(), false));
    }
}

#[test]
fn the_owned_error_of_a_method_of_the_unit_is_the_source() {
    #[derive(Unit, Debug, PartialEq)]
    struct Probes(#[hook(self.first()?)] u8, #[hook(self.second())] u8, #[hook({ self.third()?; })] u8);

    impl Probes {
        fn first(&self) -> Result<(), TooHot> {
            cool(self.0)
        }

        fn second(&mut self) -> Result<(), TooHot> {
            cool(self.1)
        }

        fn third(&self) -> Result<u8, TooHot> {
            cool(self.2).map(|()| self.2)
        }
    }

    for input in [[91, 0, 0], [0, 91, 0], [0, 0, 91]] {
        assert_eq!(parse::<Probes>(&input).unwrap_err().source().unwrap().downcast_ref(), Some(&TooHot(91)));
    }
}

#[test]
fn any_other_method_fails_a_hook_with_no_source() {
    #[derive(Debug)]
    struct Unknown<'a>(&'a [u8]);

    impl fmt::Display for Unknown<'_> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "who is {:?}?", self.0)
        }
    }

    impl std::error::Error for Unknown<'_> {}

    trait Checked {
        fn of_trait(&self) -> Result<(), TooHot>;
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Name(
        #[size(1)]
        #[hook(self.borrowing()?; self.of_trait()?; self.first()?;)]
        Vec<u8>,
        #[value(self.inferred()?)] u32,
    );

    impl Name {
        fn borrowing(&self) -> Result<(), Unknown<'_>> {
            if self.0 == b"?" { Err(Unknown(&self.0)) } else { Ok(()) }
        }

        fn inferred<T: From<u8>>(&self) -> Option<T> {
            self.first().map(|&byte| byte.into())
        }
    }

    impl Checked for Name {
        fn of_trait(&self) -> Result<(), TooHot> {
            cool(self.0[0])
        }
    }

    impl std::ops::Deref for Name {
        type Target = [u8];

        fn deref(&self) -> &[u8] {
            &self.0
        }
    }

    assert_eq!(parse(b"A"), Ok(Name(vec![65], 65)));
    for input in [b"?", b"z"] {
        let error = parse::<Name>(input).unwrap_err();
        assert_eq!((error.kind(), error.source().is_some()), (Rejected, false));
    }
}
