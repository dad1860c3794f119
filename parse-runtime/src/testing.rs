//! Checks that a grammar gives the same result however its input is cut. Needs the `testing` feature.
//!
//! Each call runs a sample whole, in two chunks at every split, and symbol by symbol. It compares the value, the
//! input used and the error, panics with the cut at which they differ, and otherwise returns the result.
//!
//! ```
//! use parse_runtime::{ErrorKind, Unit, testing};
//!
//! #[derive(Unit, Debug, PartialEq)]
//! struct Line(#[until("\r\n")] String);
//!
//! assert_eq!(testing::parse(b"hi\r\n"), Ok(Line("hi".into())));
//! assert_eq!(testing::parse::<Line>(b"hi\r").unwrap_err().kind(), ErrorKind::Truncated);
//! assert_eq!(testing::stream::<Line>(b"a\r\nb\r\n").0.len(), 2);
//! ```
//!
//! A difference comes from a hook that depends on where the pieces of `#[chunked]` or `#[tap]` end, or on state
//! outside the parse. The time taken is quadratic in the sample's length, so keep it to a few kilobytes.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt::{self, Debug};

use crate::engine::{Allowed, Owned, Parse, Watcher};
use crate::options::{Parts, Supply};
use crate::parser::{CARRY, least_carry};
use crate::root::{Call, whole};
use crate::{Error, ErrorKind, Grammar, LendContext, Options, Parser};

mod round_trip;

pub use round_trip::round_trip;

/// [`Unit::parse`](crate::Unit::parse), checked at every cut.
///
/// # Errors
///
/// The error that all runs agree on, or that input is left over.
///
/// # Panics
///
/// If two runs differ.
#[track_caller]
pub fn parse<T>(input: &[T::Symbol]) -> Result<T, Error>
where
    T: Grammar<Borrows: Allowed<Owned>, Context: Default> + Parse<'static, T::Alphabet, T::Context> + PartialEq + Debug,
{
    with(Options::new).parse(input)
}

/// [`Unit::parse_prefix`](crate::Unit::parse_prefix), checked at every cut.
///
/// # Errors
///
/// The error that all runs agree on.
///
/// # Panics
///
/// If two runs differ.
#[track_caller]
pub fn parse_prefix<T>(input: &[T::Symbol]) -> Result<(T, &[T::Symbol]), Error>
where
    T: Grammar<Borrows: Allowed<Owned>, Context: Default> + Parse<'static, T::Alphabet, T::Context> + PartialEq + Debug,
{
    with(Options::new).parse_prefix(input)
}

/// All the units that a [`Parser`] delivers, and the error that ends them if there is one, checked
/// at every cut against the sample as one chunk.
///
/// # Panics
///
/// If two runs differ.
#[track_caller]
pub fn stream<T>(input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
where
    T: Grammar<Borrows: Allowed<Owned>, Context: Default> + Parse<'static, T::Alphabet, T::Context> + PartialEq + Debug,
{
    with(Options::new).stream(input)
}

/// [`stream`] with a carry of `CARRY` symbols that cannot grow, so it fails just where a device with no allocator would.
///
/// A carry that is too small for any `T`, which is a compile error on such a device, is a `Capacity` error here.
///
/// ```
/// use parse_runtime::{Unit, testing};
///
/// #[derive(Unit, Debug, PartialEq)]
/// #[synchronize]
/// #[prefix("$")]
/// struct Line(#[until("\n")] String);
///
/// let sample = b"$short\n$far too long\n";
/// assert_eq!(testing::stream::<Line>(sample).0.len(), 2);
/// assert_eq!(testing::stream_with_carry::<Line, 8>(sample).0.len(), 1);
/// ```
///
/// # Panics
///
/// If two runs differ.
#[track_caller]
pub fn stream_with_carry<T, const CARRY: usize>(input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
where
    T: Grammar<Borrows: Allowed<Owned>, Context: Default> + Parse<'static, T::Alphabet, T::Context> + PartialEq + Debug,
{
    with(Options::new).stream_with_carry::<T, CARRY>(input)
}

/// [`stream`], where at each cut the parser is replaced by a new one that is restored from its snapshot.
///
/// # Panics
///
/// If two runs differ, or a snapshot fails.
#[cfg(feature = "serde")]
#[track_caller]
#[must_use]
pub fn snapshots<T>(input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
where
    T: crate::Snapshot<Borrows: Allowed<Owned>, Context: Default>
        + Parse<'static, T::Alphabet, T::Context>
        + PartialEq
        + Debug,
{
    with(Options::new).snapshots(input)
}

/// The same checks with limits, arguments or a context. `options` is called before each run.
///
/// ```
/// use parse_runtime::{Options, Unit, testing};
///
/// #[derive(Unit, Debug, PartialEq)]
/// #[params(len: u8)]
/// struct Name(#[size(len)] String);
///
/// assert_eq!(testing::with(|| Options::new().args((2,))).parse(b"ab"), Ok(Name("ab".into())));
/// ```
pub fn with<C, A, W, F: FnMut() -> Options<C, A, W>>(options: F) -> With<F> {
    With(options)
}

/// What [`with`] returns.
#[must_use]
pub struct With<F>(F);

impl<F> Debug for With<F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("With").finish_non_exhaustive()
    }
}

impl<C, A, W: Watcher, F: FnMut() -> Options<C, A, W>> With<F> {
    /// As [`parse`].
    ///
    /// # Errors
    ///
    /// The error that all runs agree on, or that input is left over.
    ///
    /// # Panics
    ///
    /// If two runs differ.
    #[track_caller]
    pub fn parse<T>(&mut self, input: &[T::Symbol]) -> Result<T, Error>
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        match self.parse_prefix(input)? {
            (value, []) => Ok(value),
            _ => self.whole(input, true).map(|(value, _)| value),
        }
    }

    /// As [`parse_prefix`].
    ///
    /// # Errors
    ///
    /// The error that all runs agree on.
    ///
    /// # Panics
    ///
    /// If two runs differ. Only a `Parser` meets the limit on bytes carried, so test that with `stream`.
    #[track_caller]
    pub fn parse_prefix<'i, T>(&mut self, input: &'i [T::Symbol]) -> Result<(T, &'i [T::Symbol]), Error>
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let expected = self.whole::<T>(input, false);
        // A parser starts no unit on empty input.
        for cuts in Cuts::all(input.len()).filter(|_| !input.is_empty()) {
            let found = self.pushed::<T, CARRY>(input, cuts, 1, |_, _| {}).pop();
            let agree = match (&expected, &found) {
                (Ok((_, 0)), Some(Err(error))) => error.kind() == ErrorKind::NoProgress,
                (Err(_), None) => T::SYNCHRONIZES,
                (_, found) => found.as_ref().is_some_and(|found| same(&expected, found)),
            };
            if !agree {
                differ(T::NAME, ("whole", &show(Some(&expected))), (cuts, &show(found.as_ref())));
            }
        }
        expected.map(|(value, used)| (value, &input[used..]))
    }

    /// As [`stream`].
    ///
    /// # Panics
    ///
    /// If two runs differ.
    #[track_caller]
    pub fn stream<T>(&mut self, input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        self.compare_streams::<T, CARRY>(input, |_, _| {})
    }

    /// As [`stream_with_carry`].
    ///
    /// # Panics
    ///
    /// If two runs differ.
    #[track_caller]
    pub fn stream_with_carry<T, const CARRY: usize>(&mut self, input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let (units, error) = with(|| self.0().with_fixed_carry()).compare_streams::<T, CARRY>(input, |_, _| {});
        // A device would not compile, and a search would pass over every unit in silence.
        let is_too_small = CARRY < least_carry::<T>();
        let refusal = is_too_small.then(|| Error::new(ErrorKind::Capacity, 0, "the carry is too small for any unit"));
        (units, error.or(refusal))
    }

    /// As [`snapshots`].
    ///
    /// # Panics
    ///
    /// If two runs differ, or a snapshot fails.
    #[cfg(feature = "serde")]
    #[track_caller]
    pub fn snapshots<T>(&mut self, input: &[T::Symbol]) -> (Vec<T>, Option<Error>)
    where
        T: crate::Snapshot<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        self.compare_streams::<T, CARRY>(input, |options, parser| {
            let snapshot = parser.snapshot().expect("a snapshot can be taken");
            *parser = options().any_parser();
            parser.restore(&snapshot).expect("a snapshot can be restored");
        })
    }

    #[track_caller]
    fn compare_streams<T, const N: usize>(
        &mut self,
        input: &[T::Symbol],
        at_cut: AtCut<F, T, N, C::Lender, A, W>,
    ) -> (Vec<T>, Option<Error>)
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A> + PartialEq + Debug,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let expected = self.pushed::<T, N>(input, Cuts::Never, usize::MAX, |_, _| {});
        for cuts in Cuts::all(input.len()).skip(1) {
            let found = self.pushed::<T, N>(input, cuts, usize::MAX, at_cut);
            for index in 0..expected.len().max(found.len()) {
                let expected = expected.get(index);
                let found = found.get(index);
                if !expected.zip(found).is_some_and(|(expected, found)| same(expected, found)) {
                    let name = format!("{}[{index}]", T::NAME);
                    differ(&name, (&format!("{}", Cuts::Never), &show(expected)), (cuts, &show(found)));
                }
            }
        }
        let error = expected.last().and_then(|last| last.as_ref().err()).cloned();
        (expected.into_iter().flatten().map(|(value, _)| value).collect(), error)
    }

    fn whole<T>(&mut self, input: &[T::Symbol], exact: bool) -> Outcome<T>
    where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let Parts { limits, context, mut args, mut watcher } = self.0().into_parts();
        let args = &mut args;
        let watcher = &mut watcher;
        let mut value = T::blank();
        // Nothing is lent, since a parser could not borrow it either.
        let run = |context: &mut _| whole(&mut value, input, &[], Call { limits, context, args, watcher, exact });
        context.lender().lend(run).map(|used| (value, used))
    }

    /// At most so many outcomes, of which only the last can be an error.
    fn pushed<T, const N: usize>(
        &mut self,
        input: &[T::Symbol],
        cuts: Cuts,
        most: usize,
        at_cut: AtCut<F, T, N, C::Lender, A, W>,
    ) -> Vec<Outcome<T>>
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let mut parser = self.0().any_parser::<T, N>();
        let mut outcomes = Vec::new();
        let mut ends = cuts.ends(input.len()).into_iter();
        let mut chunk = Some(&input[..0]);
        let mut fed = 0;
        while outcomes.len() < most {
            let result = match &mut chunk {
                Some(chunk) => parser.feed(chunk),
                None => parser.finish(),
            };
            match (result, chunk) {
                (Ok(Some(value)), _) => {
                    let unused = parser.carried().len() + chunk.map_or(0, <[_]>::len);
                    outcomes.push(Ok((value, fed - unused)));
                }
                (Ok(None), Some(_)) => {
                    at_cut(&mut self.0, &mut parser);
                    chunk = ends.next().map(|end| &input[core::mem::replace(&mut fed, end)..end]);
                }
                (Ok(None), None) => break,
                (Err(error), _) => {
                    outcomes.push(Err(error));
                    break;
                }
            }
        }
        outcomes
    }
}

/// What is done to a parser between two chunks, given the maker of its options.
type AtCut<F, T, const N: usize, C, A, W> = fn(&mut F, &mut Parser<T, N, C, A, W>);

/// A unit and the offset of its end.
type Outcome<T> = Result<(T, usize), Error>;

#[derive(Clone, Copy)]
enum Cuts {
    Never,
    At(usize),
    Everywhere,
}

impl Cuts {
    fn all(len: usize) -> impl Iterator<Item = Self> {
        [Self::Never].into_iter().chain((1..len).map(Self::At)).chain([Self::Everywhere])
    }

    /// Where each chunk ends.
    fn ends(self, len: usize) -> Vec<usize> {
        match self {
            Self::Never => vec![len],
            Self::At(cut) => vec![cut, len],
            Self::Everywhere => (1..=len).collect(),
        }
    }
}

impl fmt::Display for Cuts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Never => f.write_str("as one chunk"),
            Self::At(cut) => write!(f, "split at offset {cut}"),
            Self::Everywhere => f.write_str("one symbol at a time"),
        }
    }
}

#[allow(clippy::eq_op, reason = "a value that holds a NaN does not equal itself, and goes by its text")]
fn same<T: PartialEq + Debug>(expected: &Outcome<T>, found: &Outcome<T>) -> bool {
    expected == found || (expected != expected && show(Some(expected)) == show(Some(found)))
}

fn show<T: Debug>(outcome: Option<&Outcome<T>>) -> String {
    match outcome {
        Some(Ok((value, end))) => format!("{value:?}, ending at offset {end}"),
        Some(Err(error)) => format!("the error `{error}`"),
        None => "no unit".into(),
    }
}

#[track_caller]
fn differ(name: &str, (reference, expected): (&str, &str), (cuts, found): (Cuts, &str)) -> ! {
    panic!("`{name}` depends on how the input is cut\n  {reference}: {expected}\n  {cuts}: {found}")
}
