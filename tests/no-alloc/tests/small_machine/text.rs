//! Lines of text.

use heapless::{String, Vec};
use parse_runtime::{Discard, Error, ErrorKind, Span, Unit};

use crate::compare::note;

#[derive(Unit, Debug)]
enum Command {
    #[prefix("ON")]
    On,
    #[prefix("ONCE ")]
    Once(#[radix(16)] u8),
    #[prefix(nocase("set "))]
    Set(
        #[regex("[a-z]+")] String<3>,
        #[prefix("=")]
        #[radix(10)]
        i16,
    ),
    #[prefix("send ")]
    Send(
        #[radix(10)] u8,
        #[prefix(":")]
        #[size(self.0)]
        #[chunked(note)]
        (),
    ),
    #[prefix("list ")]
    List(
        #[separator(",")]
        #[radix(10)]
        Vec<u8, 3>,
    ),
    #[prefix("say ")]
    Say(#[until("--")] String<4>, #[until_including(b'.')] Vec<u8, 3>),
}

#[derive(Unit, Debug)]
#[suffix(regex("\r?\n"))]
struct Line(Command);

const LINES: &[u8] =
    b"ON\nONCE fF\r\nSet ab=-12\nsend 3:a\nc\nlist 1,22,3\nlist \nsay \xC3\xA9-a--b.\nlist 1,2,3,4\nONC\n";

twice!(lines, pub struct Top(Line););
twice!(caught, pub struct Top(#[catch(thru = "\n")] Result<Line, Error>););
twice!(
    searched,
    #[synchronize]
    pub struct Top(Line);
);

#[test]
fn lines_until_the_first_bad_one() {
    compare!(lines, [4, 8], &[LINES]);
}

#[test]
fn lines_with_a_catch_that_goes_on_from_the_error() {
    compare!(caught, [5, 16], &[LINES]);
}

#[test]
fn lines_in_a_search() {
    compare!(searched, [10, 32], &[LINES]);
}

#[derive(Unit, Debug)]
#[prefix(".")]
struct Fraction(
    #[regex("[0-9]*")]
    #[convert(|digits: &[u8]| digits.len())]
    usize,
);

#[derive(Unit, Debug)]
enum Number {
    Whole(#[radix(10)] u16, Option<Fraction>),
    Part(Fraction),
}

#[derive(Unit, Debug)]
#[prefix("POS,")]
struct Position(#[suffix(",")] Option<Number>, #[matches(b'N' | b'S')] Option<u8>, #[suffix(end)] Discard<Fraction>);

twice! {
    sentences,
    #[synchronize]
    #[prefix("$")]
    pub struct Top {
        #[max_size(16)]
        #[regex("[^$*]*")]
        text: Vec<u8, 20>,
        #[prefix("*")]
        #[size(2)]
        #[radix(16)]
        sum: u8,
        #[parse_from(&self.text)]
        #[catch]
        position: Result<Position, Error>,
    }
}

#[test]
fn sentences_whose_fields_are_read_from_their_text() {
    compare!(sentences, [24], &[b"x$POS,1.50,N*1F$POS,,*00$$POS,.5,.1.2*a0$OTHER*12$POS,12345.678901,S*00$POS,7"]);
}

twice! {
    words,
    pub struct Top {
        #[ahead(regex("[a-z0-9]"))]
        #[suffix("=>")]
        key: Span,
        #[catch(kind = ErrorKind::Conversion | ErrorKind::Mismatch)]
        #[max_size(3)]
        #[radix(10)]
        number: Result<u8, Error>,
        #[until(";")]
        #[eod]
        #[try_convert(|text: &str| text.chars().next())]
        initial: char,
    }
}

#[test]
fn runs_that_end_at_what_follows_and_a_catch_that_goes_back() {
    compare!(words, [4, 12], &[b"a=b=>12x;key=>300;k=>\xC3\xA9;k=>123y;z=>1w", b"a=>1x;k=>0012;"]);
}

#[derive(Unit, Debug)]
enum Header {
    #[prefix("#")]
    Comment(#[until("\r\n")] ()),
    #[prefix("T")]
    Tapped(
        #[until("\r\n")]
        #[tap(note)]
        (),
    ),
    #[prefix("M")]
    Bounded(
        #[max_size(5)]
        #[until("\r\n")]
        (),
    ),
    #[prefix("C")]
    Retried(#[catch] Result<Quoted, Error>, #[until(b'\n')] ()),
}

#[derive(Unit, Debug)]
#[suffix("\"")]
struct Quoted(#[regex("[^\"\r]*")] ());

twice!(skipped, pub struct Top(#[catch(thru = b'\n')] Result<Header, Error>););

#[test]
fn bytes_are_passed_over_only_if_nothing_needs_them() {
    compare!(skipped, [6, 16], &[b"#a long\rline\r\nTheard\r\nMabc\r\nMabcdef\r\nCab\"c\nCab\r\nbad line\n#"]);
}

twice! {
    texts,
    #[synchronize(after = "\n")]
    pub struct Top {
        #[regex("[a-z]*")]
        #[truncate]
        name: String<2>,
        #[until("::")]
        #[convert(|text: &str| text.chars().count())]
        chars: usize,
        #[until_including("\n")]
        #[try_convert(|raw: &[u8]| (raw.len() < 4).then_some(raw.len()))]
        bytes: usize,
    }
}

#[test]
fn ascii_that_is_cut_short_and_text_that_is_converted_where_it_lies() {
    compare!(texts, [6, 16], &[b"abc1\xC3\xA9::x\na:\xFF::\n::long\nb::\n"]);
}

twice! {
    cut,
    #[max_size(2)]
    pub enum Top {
        #[prefix("ab")]
        Short,
        #[prefix("axyz;")]
        Long,
        #[prefix("axyz.")]
        Other,
    }
}

#[test]
fn a_look_ahead_past_a_maximum_size_is_cut_where_the_input_is() {
    compare!(cut, [8], &[b"abaxyz;"]);
}
