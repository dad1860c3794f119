//! Searches that do not go back: `#[commit]`, `after` and `within`.

use heapless::{String, Vec};
use parse_runtime::checksum::XOR;
use parse_runtime::{Error, Parser, Unit};

use crate::compare::note;

#[derive(Unit, Debug)]
#[switch(tag = u8)]
enum Record {
    #[case(1)]
    Short(#[matches(..0x7000)] u16),
    #[case(2)]
    Long {
        #[commit]
        #[size(prefix = u8)]
        #[chunked(note)]
        bytes: (),
        #[requires(self.level < 200)]
        #[radix(10)]
        level: u8,
        #[matches(..0x7000)]
        last: u16,
    },
    #[case(3)]
    Tried(#[catch] Result<Shielded, Error>),
}

#[derive(Unit, Debug)]
#[prefix("s")]
struct Shielded(
    #[commit]
    #[matches(b'a')]
    u8,
);

twice! {
    committed,
    #[synchronize]
    #[prefix(0x55)]
    pub struct Top {
        record: Record,
        #[checksum(XOR, unless = b'.')]
        sum: u8,
    }
}

#[test]
fn a_commit_in_a_field_of_another_type() {
    let sample =
        b"U\x01ab.U\x02\x0CU\x01ab.U\x01cd.xy12ab.U\x02\x01x201U\x01ab.U\x02\x001\xFFU\x01ab.U\x03sa.U\x03sU\x01ab.";
    compare!(committed, [6, 32], &[sample]);
}

twice! {
    lines,
    #[synchronize(after = "\r\n")]
    #[prefix("T=")]
    #[suffix("\r\n")]
    pub struct Top(#[radix(10)] u8, #[prefix(" ")] #[regex("[^\r]*")] String<3>);
}

twice! {
    bounded,
    #[synchronize(after = b';', within = 9)]
    #[prefix("$")]
    pub struct Top(#[size(prefix = u8)] Vec<u8, 3>, #[matches(..0x3B00)] u16);
}

twice! {
    near,
    #[synchronize(within = 6)]
    #[prefix("$")]
    #[suffix(";")]
    pub struct Top(#[radix(10)] u16);
}

#[test]
fn a_search_goes_on_after_a_token() {
    compare!(lines, [2, 16], &[b"T=1 a\r\nMAX_T=9 b\r\nT=300 c\r\r\nT=2 \xC3\xA9\r\nT=3 long\r\n\r\nT=4 \r\nT"]);
}

#[test]
fn a_search_that_goes_too_far_is_a_limit() {
    compare!(bounded, [2, 16], &[b"$\x01a12$\x00;x$\x0012noise;$\x04abcd;$\x0012much more noise;$\x0012"]);
    compare!(near, [5, 16], &[b"$1;..$$22;$123x.$4;$1234567$5;"]);
}

#[derive(Unit)]
#[unit(context = u32)]
#[synchronize]
#[prefix("a")]
#[on_init({ *cx.context() += 1; cx.finish() })]
struct EndsAtOnce(u8);

#[test]
fn a_gap_before_a_unit_that_ends_at_once_is_passed_once() {
    let mut parser = Parser::<EndsAtOnce, 4>::new();
    parser.gap(3).unwrap();
    let starts = parser.with_context(|starts| *starts);
    assert!(parser.feed(&mut &[][..]).unwrap().is_none());
    assert_eq!((parser.with_context(|starts| *starts), parser.position()), (starts, 3));
}
