//! Each filter alone, in a chain, and on a field that others follow. Deflate is checked against `miniz_oxide`'s own driver.

#![no_main]

use parse_fuzz::{invariant, units};
use parse_runtime::filter::{Chain, Output, Progress};
use parse_runtime::{Base64, Deflate, Discard, Error, Filter, Limits, Unit, Zlib};

const MOST: usize = 70_000;

#[derive(Unit, Debug, PartialEq)]
#[switch(tag = u8)]
enum Framed {
    #[case(0)]
    Open(#[filter(Zlib::new())] Short, u8),
    #[case(1)]
    Sized(
        #[size(prefix = u8)]
        #[filter(Base64::new())]
        #[filter(Deflate::new())]
        #[catch]
        Result<Short, Error>,
    ),
    #[case(2)]
    Own(#[filter(RunLengths::default())] Short),
    #[case(_)]
    Raw(#[filter(Deflate::new())] Short, u8),
}

#[derive(Unit, Debug, PartialEq)]
#[max_size(MOST)]
struct Short(#[eod] Vec<u8>);

#[derive(Unit, Default)]
#[unit(filter)]
struct RunLengths(#[until(|run| run.0 == 0)] Discard<Run>);

#[derive(Unit)]
#[unit(filter)]
struct Run(u8, #[hook(cx.forward(&[self.1; 255][..self.0.into()]))] u8);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<Framed>(input));
    drop(invariant(input, |chunks| run(Zlib::new(), chunks)));
    drop(invariant(input, |chunks| run(Zlib::or_raw(), chunks)));
    drop(invariant(input, |chunks| run(Base64::url_safe(), chunks)));
    drop(invariant(input, |chunks| run(Chain::new(Base64::new(), Zlib::new()), chunks)));
    let (inflated, outcome) = invariant(input, |chunks| run(Deflate::new(), chunks));
    // The two differ on whether output that just fits the limit is too much.
    if inflated.len() < MOST {
        let expected = miniz_oxide::inflate::decompress_to_vec_with_limit(input, MOST);
        assert_eq!(outcome.ok().map(|_| inflated), expected.ok());
    }
});

/// What a filter writes, and how many bytes of the input were its own.
fn run(mut filter: impl Filter, chunks: &[&[u8]]) -> (Vec<u8>, Result<usize, Error>) {
    let (mut written, mut taken) = (Vec::new(), 0);
    let mut keep = |bytes: &[u8]| {
        written.extend_from_slice(bytes);
        Ok(())
    };
    let mut output = Output::new(Limits::new().filtered_bytes(MOST as u64), &mut keep);
    let mut feed_all = || {
        for chunk in chunks {
            let mut rest = *chunk;
            let progress = filter.feed(&mut rest, &mut output)?;
            taken += chunk.len() - rest.len();
            if progress == Progress::Ended {
                return Ok(taken - filter.read_ahead());
            }
        }
        filter.finish(&mut output).map(|()| taken)
    };
    let outcome = feed_all();
    (written, outcome)
}
