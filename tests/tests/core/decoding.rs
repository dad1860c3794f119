//! The engine's steps for padded and decoded runs, driven by a field type that is written by hand.

use std::fmt::Debug;
use std::marker::PhantomData;

use encoding_rs::{BIG5, Encoding, GB18030, ISO_2022_JP, SHIFT_JIS, UTF_16LE};
use parse_runtime::ErrorKind::{self, Capacity, Conversion, Limit, Truncated, Utf8};
use parse_runtime::engine::snapshot::{Layout, Reader, Saved, SnapshotError, Writer};
use parse_runtime::engine::user::prelude::*;
use parse_runtime::engine::{
    Bytes, Charset, Decoding, Depth, Describe, Encoded, Facts, Field, FirstSet, Flat, Input, Latin1, LookaheadState,
    Lossy, Mode, Owned, Parse, Pattern, Raw, Scan, Scope, Single, Step, Store, Storing, Token, Utf16,
};
use parse_runtime::testing::{self, parse};
use parse_runtime::{Error, Limits, Options, Span, Unit};

/// How a run is read.
trait Form: Debug + PartialEq {
    type Charset: Charset;
    const PADDING: Option<u8>;
    const ENDS_AT_ZERO: bool = false;

    fn prepare(_: &mut Decoding<Self::Charset>) {}
}

macro_rules! forms {
    ($($name:ident: $charset:ty, $padding:expr $(, using $encoding:expr)? $(, zero $zero:expr)?;)*) => {$(
        #[derive(Debug, PartialEq)]
        struct $name;

        impl Form for $name {
            type Charset = $charset;
            const PADDING: Option<u8> = $padding;
            $(const ENDS_AT_ZERO: bool = $zero;)?
            $(fn prepare(state: &mut Decoding<Encoded>) { state.using($encoding) })?
        }
    )*};
}
forms! {
    Spaces: Raw, Some(b' ');
    Western: Latin1, Some(b' ');
    Wide: Utf16, Some(0);
    WideToZero: Utf16, None, zero true;
    Mended: Lossy, None;
    Chosen: Encoded, None, using ENCODING.get();
    ChosenPadded: Encoded, Some(0), using UTF_16LE;
}

thread_local!(static ENCODING: std::cell::Cell<&'static Encoding> = const { std::cell::Cell::new(BIG5) });

#[derive(Debug, PartialEq)]
struct Run<F, T = String>(T, PhantomData<F>);

impl<F: Form, T: Field<Bytes>> Field<Bytes> for Run<F, T> {
    type State = (Scan, LookaheadState, Decoding<F::Charset>);
    type Shape = Single;
    type Kind = Flat;
    type Holds = Owned;
    type At<D: Depth> = Self;

    fn blank() -> Self {
        Self(T::blank(), PhantomData)
    }
}

impl<F, T, D: Depth> Describe<Bytes, D> for Run<F, T> {
    const FACTS: Facts = Facts::BYTES.needing_machine();
}

impl<'i, F: Form, T: Store<'i, Bytes>, C> Parse<'i, Bytes, C> for Run<F, T> {
    fn step_before<M: Mode, Follow: FirstSet<Bytes>>(
        &mut self,
        (scan, lookahead, decoding): &mut Self::State,
        input: &mut Input<'_, 'i, u8, M>,
        _: &mut C,
        scope: Scope,
        (): &mut (),
    ) -> Step {
        let piece = if F::ENDS_AT_ZERO {
            input.scan_until_wide(scan, &Token::new(Pattern::Literal(&[0, 0]), "zero"), scope, false, false)
        } else {
            input.scan_before_wide::<Follow>(lookahead, scope)
        };
        F::prepare(decoding);
        let piece = Storing::<T>::NEW.store(input, &mut self.0, decoding, piece, F::PADDING, scope, false);
        input.commit(piece)
    }
}

impl<F> Saved for Run<F> {
    fn describe(layout: &mut Layout) {
        String::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        self.0.save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        Ok(Self(Saved::load(from)?, PhantomData))
    }
}

type Outcome<T> = Result<T, (ErrorKind, u64)>;

fn brief(error: &Error) -> (ErrorKind, u64) {
    (error.kind(), error.offset())
}

fn read<F: Form, T: Store<'static, Bytes> + Debug + PartialEq>(input: &[u8]) -> Outcome<T> {
    parse::<(Run<F, T>,)>(input).map(|(run,)| run.0).map_err(|error| brief(&error))
}

fn text<F: Form>(input: &[u8]) -> Outcome<String> {
    read::<F, String>(input)
}

#[test]
fn only_a_store_of_a_run_is_a_store() {
    let stores = [Storing::<String>::IS_STORE, Storing::<&str>::IS_STORE, Storing::<Span>::IS_STORE];
    assert_eq!(stores, [true; 3]);
    let others =
        [Storing::<u8>::IS_STORE, Storing::<[u8; 2]>::IS_STORE, Storing::<()>::IS_STORE, Storing::<Vec<u16>>::IS_STORE];
    assert_eq!(others, [false; 4]);
}

#[test]
fn padding_is_dropped_at_the_end_only_and_takes_no_room() {
    type Short = heapless::String<4>;
    assert_eq!(text::<Spaces>(" é  b   ".as_bytes()), Ok(" é  b".into()));
    assert_eq!(text::<Spaces>(b"a\xC3   "), Err((Utf8, 1)));
    assert_eq!(read::<Spaces, Short>(b"a  b      ").unwrap(), "a  b");
    assert_eq!(read::<Spaces, Short>(b"abc       x"), Err((Capacity, 4)));
    assert_eq!(read::<Spaces, Span>(b"a b   ").unwrap().range(), 0..3);
    assert_eq!(read::<Wide, Span>(b"\0a\x01\0\0\0").unwrap().range(), 0..4);
    assert_eq!(read::<Western, Short>(b"ab \xE9"), Err((Capacity, 3)));
    assert_eq!(text::<Western>(b"caf\xE9 \x80  "), Ok("café \u{80}".into()));
}

#[test]
fn decoded_text_counts_against_the_limit() {
    let limits = Limits::default().stored_bytes(4);
    let limited = |input| testing::with(|| Options::new().limits(limits)).parse::<(Run<Western>,)>(input);
    assert_eq!(limited(b"\xE9\xE9      ").unwrap().0.0, "éé");
    assert_eq!(brief(&limited(b"\xE9a\xE9").unwrap_err()), (Limit, 2));
}

#[test]
fn utf16_goes_by_whole_code_units() {
    assert_eq!(text::<Wide>(b"\xFE\xFF\0a\xD8\x3D\xDE\x00\0\0\0\0"), Ok("\u{FEFF}a😀".into()));
    assert_eq!(text::<ChosenPadded>(b"a\0\0\0"), Ok("a".into()));
    assert_eq!(text::<Wide>(b"\0a\xD8\x3D\0b"), Err((Conversion, 2)));
    assert_eq!(text::<Wide>(b"\0a\xD8\x3D\0\0"), Err((Conversion, 2)));
    assert_eq!(text::<Wide>(b"\0a\xDE\x00"), Err((Conversion, 2)));
    assert_eq!(text::<Wide>(b"\0a\0\0\0"), Err((Conversion, 4)));
    assert_eq!(read::<Wide, heapless::String<1>>(b"\0a\0b"), Err((Capacity, 2)));
    assert_eq!(text::<WideToZero>(b"\x01\0\0a\0\0"), Ok("Āa".into()));
    assert_eq!(text::<WideToZero>(b"\x01\0\0a\x01"), Err((Truncated, 5)));
}

#[test]
fn what_follows_utf16_counts_only_at_a_whole_code_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Ended(#[suffix(b";\0")] Run<Wide>);
    assert_eq!(parse::<Ended>(b"\0;\0a;\0").unwrap().0.0, ";a");
}

/// Each string of so many of these bytes.
fn strings(bytes: &[u8], len: u32) -> impl Iterator<Item = Vec<u8>> {
    let spell = move |number: usize| (0..len).map(move |place| bytes[number / bytes.len().pow(place) % bytes.len()]);
    (0..bytes.len().pow(len)).map(move |number| spell(number).collect())
}

#[test]
fn lossy_is_that_of_the_standard_library() {
    for input in strings(b"a\x80\xA0\xC3\xED\xF0\xFF", 4) {
        assert_eq!(text::<Mended>(&input), Ok(String::from_utf8_lossy(&input).into()));
    }
}

#[test]
fn an_encoding_gives_the_same_through_snapshots_as_in_one_call() {
    let check = |encoding: &'static Encoding, input: &[u8]| {
        ENCODING.set(encoding);
        let (units, _) = testing::snapshots::<(Run<Chosen>,)>(input);
        let expected = encoding.decode_without_bom_handling_and_without_replacement(input);
        assert_eq!(units.first().map(|(run,)| &*run.0), expected.as_deref(), "{input:?}");
    };
    for input in strings(b"0b\x81\x88\xFF", 4) {
        for encoding in [BIG5, GB18030, SHIFT_JIS] {
            check(encoding, &input);
        }
    }
    check(ISO_2022_JP, b"a\x1B$B$\"$$\x1B(I1\x1B(Bz");
    check(ISO_2022_JP, b"\x1B$B\x1B(Bz");
    assert_eq!(text::<Chosen>(b"a\x1B$B$"), Err((Conversion, 4)));
}

#[test]
fn recovery_goes_on_from_the_same_place_at_any_cuts() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name(
        #[prefix("<")]
        #[size(8)]
        Run<Spaces, heapless::String<2>>,
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Names(#[synchronize] Vec<Name>);

    for bad in ["<a      ", "<a  ", "<a\u{20AC}"] {
        let names = parse::<Names>(format!("{bad}<ok      ").as_bytes()).unwrap().0;
        assert_eq!(names.iter().map(|name| &*name.0.0).collect::<Vec<_>>(), ["ok"]);
    }
}

#[test]
fn half_a_code_unit_past_the_maximum_size_is_too_long_at_once() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name(
        #[charset(utf16)]
        #[until(0xFFFF_u16)]
        #[eod]
        #[max_size(2)]
        String,
    );

    tests::fails(parse::<Name>(b"\0a\0"), parse_runtime::ErrorKind::TooLong, 2, "Name.0");
    assert_eq!(tests::decided_after::<Name>(b"\0a\0"), Some(3));
}
