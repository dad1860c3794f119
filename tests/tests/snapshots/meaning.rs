//! Whatever changes the meaning of a grammar changes its fingerprint.

#![allow(dead_code, reason = "the grammars are only saved")]

use std::marker::PhantomData;
use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering};

use parse_runtime::{ByteOrder, Discard, Leaf, Parser, Snapshot, SnapshotError, Unit};

use super::snapshot_after;

fn restores<Old: Unit + Snapshot, New: Unit + Snapshot>() -> Result<(), SnapshotError> {
    Parser::<New>::new().restore(&snapshot_after::<Old>(b""))
}

#[track_caller]
fn differ<Old: Unit + Snapshot, New: Unit + Snapshot>() {
    assert_eq!(restores::<Old, New>(), Err(SnapshotError::OtherGrammar));
}

/// Declares the items in modules `$first` and so on, each with its own value for the constants and aliases.
macro_rules! editions {
    ($items:tt $($module:ident { $($own:item)* })*) => { $(editions!(@one $module $items $($own)*);)* };
    (@one $module:ident { $($item:item)* } $($own:item)*) => {
        mod $module {
            use super::*;
            $($own)*
            $(#[derive(Unit)] #[unit(snapshot)] $item)*
        }
    };
}

editions! {
    {
        pub struct Size(#[size(LEN + 1)] String);
        pub struct OwnSize(#[size(Limits::LEN)] String);
        pub struct Compared(#[requires(self.0 < Limits::LEN)] u8);
        pub struct Matched(#[matches(LEN | 9)] u8);
        pub struct InMacro(u8, #[when(matches!(self.0, 0..=LEN))] u8);
        pub struct InTable(#[convert(|raw: u8| NAMES[usize::from(raw)].len())] usize);
        pub struct Ordered(#[byte_order(ORDER)] u16);
        #[switch(tag = u8)] pub enum Case { #[case(Limits::LEN)] Only }
        #[repr(u8)] pub enum Discriminant { Only = LEN }

        pub struct Prefixed(#[size(prefix = Word)] String);
        pub struct Converted(#[convert(from = Word)] i64);
        pub struct Bits(#[bits(8)] #[convert(|raw: Word| raw.into())] i64);
        pub struct Dropped(Discard<Word>);
        pub struct Variable(#[var] std::collections::BTreeSet<Word>, u8);
        #[unit(context = Word)] pub struct Context(u8);
    }
    old {
        const LEN: u8 = 2;
        const NAMES: &[&str] = &["a", "bc"];
        const ORDER: ByteOrder = ByteOrder::Big;
        struct Limits;
        impl Limits { const LEN: u8 = 2; }
        type Word = u8;
    }
    new {
        const LEN: u8 = 3;
        const NAMES: &[&str] = &["ab", "c"];
        const ORDER: ByteOrder = ByteOrder::Little;
        struct Limits;
        impl Limits { const LEN: u8 = 3; }
        type Word = i8;
    }
}

#[test]
fn the_value_of_a_constant_counts() {
    differ::<old::Size, new::Size>();
    differ::<old::OwnSize, new::OwnSize>();
    differ::<old::Compared, new::Compared>();
    differ::<old::Matched, new::Matched>();
    differ::<old::InMacro, new::InMacro>();
    differ::<old::InTable, new::InTable>();
    differ::<old::Ordered, new::Ordered>();
    differ::<old::Case, new::Case>();
    differ::<old::Discriminant, new::Discriminant>();
}

#[test]
fn what_an_alias_stands_for_counts() {
    differ::<old::Prefixed, new::Prefixed>();
    differ::<old::Converted, new::Converted>();
    differ::<old::Bits, new::Bits>();
    differ::<old::Dropped, new::Dropped>();
    differ::<old::Variable, new::Variable>();
    differ::<old::Context, new::Context>();
}

/// Declares two editions of a `Message`, and gives the outcome of restoring the second from the first.
macro_rules! across {
    ($old:item $new:item) => {
        across!($old $new for Message)
    };
    ($old:item $new:item for $message:ty) => {{
        let snapshot = {
            #[derive(Unit)]
            #[unit(snapshot)]
            $old
            $crate::snapshot_after::<$message>(b"")
        };
        #[derive(Unit)]
        #[unit(snapshot)]
        $new
        Parser::<$message>::new().restore(&snapshot)
    }};
}
pub(crate) use across;

#[test]
fn settings_and_the_rest_of_the_declaration_count() {
    let outcomes = [
        across!(
            struct Message(u8);
            #[unit(origin)]
            struct Message(u8);
        ),
        across!(
            #[repr(u8)]
            enum Message {
                A,
                B,
            }
            #[repr(u16)]
            enum Message {
                A,
                B,
            }
        ),
        across!(
            #[repr(u8)]
            enum Message {
                A,
                B,
            }
            #[repr(u8)]
            enum Message {
                A,
                B = 2,
            }
        ),
        across! {
            #[derive(Default)] #[repr(u8)] enum Message { #[default] A, B }
            #[derive(Default)] #[repr(u8)] enum Message { A, #[default] B }
        },
        across!(
            struct Message(
                #[prefix("a")]
                #[prefix("b")]
                u8,
            );
            struct Message(
                #[prefix("b")]
                #[prefix("a")]
                u8,
            );
        ),
        across!(
            struct Message(heapless::String<4>);
            struct Message(heapless::String<5>);
        ),
        across!(
            struct Message(Vec<u8>);
            struct Message(bytes::Bytes);
        ),
        across! {
            struct Message<const A: usize, const B: usize>(#[size(A)] String, #[size(B)] String);
            struct Message<const B: usize, const A: usize>(#[size(A)] String, #[size(B)] String);
            for Message<1, 2>
        },
    ];
    assert_eq!(outcomes, [Err(SnapshotError::OtherGrammar); _]);
}

#[test]
fn punctuation_that_means_something_counts() {
    let outcomes = [
        across!(
            struct Message(u8, #[size((self.0 + 1) * 2)] String);
            struct Message(u8, #[size(self.0 + 1 * 2)] String);
        ),
        across!(
            struct Message(#[value(size_of_val(&(1_u8,)))] usize);
            struct Message(#[value(size_of_val(&(1_u8)))] usize);
        ),
        across!(
            struct Message(#[prefix(1_u16)] u8);
            struct Message(#[prefix(1_u32)] u8);
        ),
        across!(
            struct Message(#[prefix(r"\n")] u8);
            struct Message(#[prefix("\n")] u8);
        ),
        across! {
            struct Message(#[hook(|byte| u8::try_from(300 - i32::from(*byte)).map(drop))] u8);
            struct Message(#[hook(|byte| { _ = u8::try_from(300 - i32::from(*byte)).map(drop); })] u8);
        },
    ];
    assert_eq!(outcomes, [Err(SnapshotError::OtherGrammar); _]);
}

#[test]
fn a_generic_argument_counts_though_it_is_not_parsed() {
    trait Check {
        fn holds(byte: u8) -> bool;
    }
    struct Even;
    struct Odd;
    impl Check for Even {
        fn holds(byte: u8) -> bool {
            byte.is_multiple_of(2)
        }
    }
    impl Check for Odd {
        fn holds(byte: u8) -> bool {
            !byte.is_multiple_of(2)
        }
    }

    #[derive(Unit)]
    #[unit(snapshot)]
    struct Checked<C: Check>(#[requires(C::holds(self.0))] u8, PhantomData<C>);

    #[derive(Unit)]
    #[unit(snapshot)]
    struct Wide<const N: u128>(#[requires(self.0 < N)] u128);

    differ::<Checked<Even>, Checked<Odd>>();
    differ::<Wide<1>, Wide<{ 1 + (1 << 64) }>>();
}

#[test]
fn the_size_of_a_leaf_counts() {
    macro_rules! leaf {
        ($size:literal) => {{
            #[derive(Unit, Default)]
            #[unit(leaf, snapshot)]
            struct Skipped;

            impl Leaf for Skipped {
                const SIZE: usize = $size;

                fn read(_: &[u8], _: ByteOrder) -> Result<Self, &'static str> {
                    Ok(Self)
                }
            }
            Parser::<Skipped>::new()
        }};
    }
    assert_eq!(leaf!(2).restore(&leaf!(3).snapshot().unwrap()), Err(SnapshotError::OtherGrammar));
}

#[test]
#[allow(non_snake_case, reason = "the names look like constants on purpose")]
fn names_in_capitals_that_are_no_fixed_constants_compile_and_do_not_count() {
    static CALLS: AtomicU32 = AtomicU32::new(0);

    #[derive(Unit)]
    #[unit(snapshot)]
    struct Message(
        #[hook(_ = CALLS.fetch_add(1, Ordering::Relaxed))]
        #[hook(const LOCAL: u8 = 1; self.0 += LOCAL)]
        #[hook(let (BOUND, UNUSED) = (1, 2); self.0 += BOUND)]
        #[matches(ANY if ANY < 9)]
        u8,
        #[value(Some(NonZero::<u8>::MIN))] Option<NonZero<u8>>,
        #[value(Holder::EMPTY.or(self.0))] u8,
        u8,
    );

    struct Holder<T>(Option<T>);

    impl<T> Holder<T> {
        const EMPTY: Self = Self(None);

        fn or(self, other: T) -> T {
            self.0.unwrap_or(other)
        }
    }

    let snapshot = snapshot_after::<Message>(&[1]);
    assert_eq!(Message::parse(&[5, 0]).unwrap().2, 7);
    let mut parser = Parser::<Message>::new();
    parser.restore(&snapshot).unwrap();
    assert_eq!(parser.feed(&mut &[0][..]).unwrap().unwrap().2, 3);
}
