//! Our regex matching, at every split, against regex-automata on seeded patterns and input.

use fastrand::Rng;
use parse_runtime::testing::with;
use parse_runtime::{Options, Unit};
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

/// The bytes that a field stored, and how many the unit used.
type Found = Option<(Vec<u8>, usize)>;

/// Simulates the NFA, and so shares nothing with our automata but the syntax.
struct Oracle(PikeVM);

impl Oracle {
    fn new(pattern: &str) -> Self {
        let mut builder = PikeVM::builder();
        builder.configure(PikeVM::config().match_kind(MatchKind::All));
        builder.syntax(syntax::Config::new().unicode(false).utf8(false)).thompson(thompson::Config::new().utf8(false));
        Self(builder.build(pattern).unwrap())
    }

    fn longest(&self, input: &[u8]) -> Option<usize> {
        self.0.find(&mut self.0.create_cache(), Input::new(input).anchored(Anchored::Yes)).map(|found| found.end())
    }

    fn shortest(&self, input: &[u8]) -> Option<usize> {
        (0..=input.len()).find_map(|len| self.longest(&input[..len]))
    }

    /// Where the first match starts and ends.
    fn first(&self, input: &[u8]) -> Option<(usize, usize)> {
        (0..=input.len()).find_map(|start| Some((start, start + self.longest(&input[start..])?)))
    }
}

/// Mostly short, and at times with a run that is longer than a vector or the inline carry.
fn sample(random: &mut Rng) -> Vec<u8> {
    const PIECES: [&[u8]; 14] =
        [b"a", b"a", b"a", b"b", b"b", b"ab", b"c", b"C", b"d", b"\n", b"1", b".", b"\xCE\xB1", b"\xFF"];
    let mut input = Vec::new();
    for _ in 0..random.usize(..8) {
        let times = if random.u8(..12) == 0 { random.usize(10..40) } else { 1 };
        input.extend(PIECES[random.usize(..PIECES.len())].repeat(times));
    }
    input
}

/// Returns how many of a hundred samples hold a match.
fn compare(pattern: &str, ours: fn(u8, &[u8]) -> Found) -> usize {
    let (oracle, mut random) = (Oracle::new(pattern), Rng::with_seed(7));
    let mut matches = 0;
    for _ in 0..100 {
        let input = sample(&mut random);
        let head = |len: usize| (input[..len].to_vec(), len);
        let until = oracle.first(&input).map(|(start, end)| (input[..start].to_vec(), end));
        matches += usize::from(until.is_some());
        for (form, expected) in (0..).zip([oracle.longest(&input).map(head), oracle.shortest(&input).map(head), until])
        {
            assert_eq!(ours(form, &input), expected, "form {form} of {pattern} on \"{}\"", input.escape_ascii());
        }
    }
    matches
}

macro_rules! check {
    ($($pattern:literal)*) => {[$({
        #[derive(Unit, Debug, PartialEq)]
        #[params(form: u8)]
        struct Forms(
            #[when(form == 0)] #[regex($pattern)] Option<Vec<u8>>,
            #[when(form == 1)] #[regex($pattern, shortest)] Option<Vec<u8>>,
            #[when(form == 2)] #[until(regex($pattern))] Option<Vec<u8>>,
        );
        compare($pattern, |form, input| {
            let (Forms(longest, shortest, until), rest) = with(|| Options::new().args((form,))).parse_prefix(input).ok()?;
            Some((longest.or(shortest).or(until)?, input.len() - rest.len()))
        })
    }),*]};
}

#[test]
fn random_patterns_match_as_regex_automata_does() {
    let matches = include!(concat!(env!("OUT_DIR"), "/patterns.rs"));
    assert!(matches.iter().filter(|&&count| count >= 10).count() > matches.len() / 2, "{matches:?}");
}

#[test]
fn patterns_with_a_matcher_of_their_own_match_as_regex_automata_does() {
    let matches = check! {
        "a|ab|abc" "[a-c]" "[a-c]+" r"[^\n]*" r"[^\n\x80-\xFF]+" "[a-zA-Z0-9]*" r"(?s:.)+" r"a(a*b)?" r"1+(\.1+)?"
        r"[^\n]*\n" r"(?u)\p{Greek}+" r"(?u)[^a]{2}" "[ab]*a[ab]{8}"
    };
    assert!(!matches.contains(&0), "{matches:?}");
}
