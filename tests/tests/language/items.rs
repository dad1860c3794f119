//! The derive on every shape of item, among other code.

use parse_runtime::Unit;
use parse_runtime::testing::{parse, stream};

#[test]
fn aliases_mean_what_their_types_mean() {
    type Bytes = Vec<u8>;
    type Words = Vec<u16>;
    type Maybe<T> = Option<T>;
    type Text = String;
    type Nothing = ();
    type Byte = u8;
    type Quad = [u8; 4];
    type Tried = Result<bool, parse_runtime::Error>;
    #[derive(Unit, Debug, PartialEq)]
    struct Aliased(
        #[matches(1..)] Byte,
        #[until(";")] Bytes,
        #[count(self.0)] Words,
        #[when(self.0 > 1)] Maybe<u8>,
        #[literal("!")] Maybe<Text>,
        #[size(1)] Nothing,
        Nothing,
        #[radix(10)]
        #[separator(".")]
        Quad,
        #[catch] Tried,
        Text,
    );
    let aliased = Aliased(1, b"a".into(), vec![2], None, None, (), (), [1, 2, 3, 4], Ok(true), "z".into());
    assert_eq!(parse(b"\x01a;\0\x02.1.2.3.4\x01z"), Ok(aliased));
}

#[test]
fn a_type_named_like_a_standard_one_is_its_own() {
    #[derive(Unit, Debug, PartialEq)]
    struct Vec<T>(T, T);
    #[derive(Unit, Debug, PartialEq)]
    struct Option<T>(T);
    #[derive(Unit, Debug, PartialEq)]
    struct String(u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Shadowed(Vec<u8>, Option<u8>, String, u8);
    assert_eq!(parse(&[1, 2, 3, 4, 5]), Ok(Shadowed(Vec(1, 2), Option(3), String(4), 5)));
}

mod bare {
    #![no_implicit_prelude]
    #![allow(dead_code, non_camel_case_types, non_upper_case_globals, reason = "names to trip the derive")]

    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct usize;
    struct bool;
    mod core {}

    #[derive(::parse_runtime::Unit, Debug, PartialEq)]
    #[switch(first)]
    pub enum Everything<T, M, C, U> {
        #[prefix("a")]
        One(#[size(prefix = u8)] T, #[when(true)] ::std::option::Option<M>),
        Two(
            #[count(1..=2)]
            #[separator(",")]
            ::std::vec::Vec<C>,
            #[requires(true)] U,
        ),
    }
}

#[test]
fn generated_code_needs_no_prelude() {
    assert_eq!(parse(b"a\x01bc"), Ok(bare::Everything::<u8, u8, u8, u8>::One(b'b', Some(b'c'))));
}

#[test]
fn parameters_may_be_named_like_generated_locals() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(input: u8, state: u8, scope: u8, context: u8, args: u8, value: u8)]
    struct Named(#[size(input + state + scope + context + args + value)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(#[args(1, 0, 1, 0, 1, 0)] Named);
    assert_eq!(parse(b"abc"), Ok(Outer(Named("abc".into()))));
}

#[test]
fn generics_take_bounds_defaults_and_constants() {
    #[derive(Unit, Debug, PartialEq)]
    struct Table<Length: Copy + Into<u64>, T = u8, const N: usize = 2>
    where
        T: PartialEq,
    {
        len: Length,
        #[count(self.len.into())]
        rows: Vec<[T; N]>,
        #[size(N)]
        tail: heapless::Vec<u8, N>,
    }
    #[derive(Unit, Debug, PartialEq)]
    enum Either<A, B> {
        Left(A),
        Right(B),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Letter<const BYTE: u8>(#[literal(BYTE)] ());
    let table = parse::<Table<u16>>(b"\0\x01abcd").unwrap();
    assert_eq!((table.rows, &*table.tail), (vec![*b"ab"], &b"cd"[..]));
    assert_eq!(stream(b"ba"), (vec![Either::Right(Letter::<b'b'>(())), Either::Left(Letter::<b'a'>(()))], None));
}

#[test]
fn a_generic_unit_may_hold_itself_or_borrow() {
    #[derive(Unit, Debug, PartialEq)]
    struct Tree<T>(T, #[count(prefix = u8)] Vec<Tree<T>>);
    #[derive(Unit, Debug, PartialEq)]
    struct Named<'a, 'b, T>(#[until(":")] &'a str, T, &'b [u8]);
    assert_eq!(parse(&[7, 1, 8, 0]), Ok(Tree(7_u8, vec![Tree(8, vec![])])));
    assert_eq!(Named::parse(b"a:\x01b"), Ok(Named("a", 1_u8, b"b")));
}

mod private {
    use parse_runtime::Unit;

    #[derive(Unit, Debug, PartialEq)]
    struct Hidden(#[until(";")] String);

    #[derive(Unit, Debug, PartialEq)]
    pub struct Public {
        hidden: Hidden,
        #[count(1)]
        more: Vec<Hidden>,
        #[convert(|hidden: Hidden| hidden.0.len())]
        pub len: usize,
    }
}

#[test]
fn a_public_unit_holds_private_ones() {
    assert_eq!(parse::<private::Public>(b"a;b;cd;").unwrap().len, 2);
}

#[test]
fn cfg_doc_comments_and_other_derives_stand_beside_it() {
    use parse_runtime as renamed;
    /// Documented.
    #[derive(Debug, Default, Clone, Unit, PartialEq)]
    #[unit(crate = renamed)]
    #[switch(tag = u8)]
    enum Gated {
        /// Documented.
        #[default]
        #[case(0)]
        Empty,
        #[cfg(not(test))]
        #[case(1)]
        Absent(Missing),
        #[case(1)]
        Present(#[cfg(not(test))] u32, #[cfg_attr(test, byte_order(little))] u16),
    }
    assert_eq!(parse(&[0, 1, 2, 0]), Ok([Gated::Empty, Gated::Present(2)]));
}

#[test]
fn a_unit_may_have_many_fields_or_a_destructor() {
    #[derive(Unit, Debug, PartialEq)]
    struct Dropped(#[until(";")] String);
    impl Drop for Dropped {
        fn drop(&mut self) {
            self.0.clear();
        }
    }
    macro_rules! wide {
        ($($name:ident)*) => {
            #[derive(Unit, Debug, PartialEq)]
            struct Wide { $(#[prefix("-")] $name: u8,)* last: Dropped }
        };
    }
    wide!(a b c d e f g h i j k l m n o p q r s t u v w x y z);
    let input: Vec<_> = (b'a'..=b'z').flat_map(|letter| [b'-', letter]).chain(*b"end;").collect();
    let wide = parse::<Wide>(&input).unwrap();
    assert_eq!(([wide.a, wide.p, wide.q, wide.z], &*wide.last.0), (*b"apqz", "end"));
}
