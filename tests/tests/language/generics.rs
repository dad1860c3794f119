//! What a generic unit asks of its type arguments, and those that point into the input.

use std::borrow::Cow;

use parse_runtime::{Collection, Error, Parser, Unit, testing};

#[derive(Unit, Debug, PartialEq)]
struct Prefixed<T>(#[size(prefix = u8)] T);

#[derive(Unit, Debug, PartialEq)]
struct Name<'a>(&'a str);

/// Input that does not live for ever.
fn owned(text: &str) -> Vec<u8> {
    text.into()
}

#[test]
fn a_type_argument_may_be_a_reference() {
    let input = owned("\x01a\x02bc");
    assert_eq!(Prefixed::<&str>::parse(&input[..2]), Ok(Prefixed("a")));
    assert_eq!(Prefixed::parse_prefix(&input), Ok((Prefixed(Name("a")), &input[2..])));
    assert_eq!(Vec::<Prefixed<&str>>::parse(&input), Ok(vec![Prefixed("a"), Prefixed("bc")]));
    assert_eq!(<(u8, Box<Name<'_>>)>::parse(&input[2..]), Ok((2, Box::new(Name("bc")))));

    let mut pair = [Prefixed(&b""[..]), Prefixed(b"")];
    assert_eq!((pair.parse_into(&input), pair[1].0), (Ok(5), &b"bc"[..]));
}

#[test]
fn a_unit_may_have_a_lifetime_and_such_an_argument() {
    #[derive(Unit, Debug, PartialEq)]
    struct Tagged<'a, T>(#[size(1)] &'a str, T);

    let input = owned("ab");
    assert_eq!(Tagged::parse(&input), Ok(Tagged("a", Name("b"))));
    assert_eq!(Tagged::parse(&input), Ok(Tagged("a", b'b')));
}

#[test]
fn a_cow_as_an_argument_borrows_whole_input_and_owns_chunks() {
    let input = owned("\x01a");
    assert!(matches!(Prefixed::<Cow<'_, str>>::parse(&input), Ok(Prefixed(Cow::Borrowed("a")))));
    let pushed = Parser::<Prefixed<Cow<'_, str>>>::new().feed(&mut &input[..]);
    assert!(matches!(pushed, Ok(Some(Prefixed(Cow::Owned(text)))) if text == "a"));
}

#[test]
fn a_collection_of_ones_own_may_hold_references() {
    #[derive(Unit, Debug, Default, PartialEq)]
    #[unit(collection)]
    struct Words<'a>(Vec<&'a str>);

    impl<'a> Collection for Words<'a> {
        type Item = Prefixed<&'a str>;

        fn push(&mut self, item: Self::Item) -> bool {
            self.0.push(item.0);
            true
        }
    }

    assert_eq!(Words::parse(&owned("\x01a\x02bc")), Ok(Words(vec!["a", "bc"])));
}

#[test]
fn generic_code_names_the_unit_that_it_parses() {
    fn unwrapped<T>(input: &[u8]) -> Result<T, Error>
    where
        Prefixed<T>: Unit,
    {
        Ok(Prefixed::<T>::parse(input)?.0)
    }

    fn first<T: Unit>(mut input: &[u8]) -> Option<T> {
        Parser::<T>::new().feed(&mut input).unwrap()
    }

    assert_eq!(unwrapped(&owned("\x01a")), Ok(String::from("a")));
    assert_eq!(first(&owned("\x01a")), Some(Prefixed(vec![b'a'])));
}

#[test]
fn a_bound_on_an_inner_unit_stands_for_what_that_needs() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line<T>(#[until("\n")] T);
    #[derive(Unit, Debug, PartialEq)]
    struct Id<Kind>(u8, std::marker::PhantomData<Kind>);
    #[derive(Unit, Debug, PartialEq)]
    struct Entry<T, Kind>(Id<Kind>, Line<T>, Vec<Line<T>>)
    where
        Line<T>: Unit,
        Id<Kind>: Unit;
    #[derive(Debug, PartialEq)]
    struct NoUnit;

    let Entry(id, first, others) = testing::parse::<Entry<String, NoUnit>>(b"\x07a\nb\n").unwrap();
    assert_eq!((id.0, first, others), (7, Line("a".into()), vec![Line("b".into())]));
}

#[test]
fn the_error_of_a_catch_may_be_a_parameter() {
    #[derive(Unit, Debug, PartialEq)]
    struct Caught<T, E: From<Error>>(
        #[catch]
        #[size(1)]
        Result<T, E>,
    );

    assert_eq!(testing::parse::<Caught<u8, Error>>(b"a"), Ok(Caught(Ok(b'a'))));
    assert!(testing::parse::<Caught<u16, Error>>(b"a").unwrap().0.is_err());
}
