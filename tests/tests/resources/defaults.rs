//! Each limit at its documented default: endless input is refused by name, as soon as it is past the limit.

use std::fmt::Debug;
use std::ops::ControlFlow;

use parse_runtime::filter::{Output, Progress};
use parse_runtime::{Discard, Error, ErrorKind, Filter, Options, Parser, Sink, Unit};

use crate::caps::{MIB, capped};

static ZEROS: [u8; 1 << 16] = [0; _];

#[track_caller]
fn assert_names(error: &Error, limit: &str) {
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{error}");
}

/// Feeds `head` and then zeros, which must meet the limit in the very chunk that holds `offset`.
#[track_caller]
fn refuses_zeros<T: Unit + Debug>(head: &[u8], limit: &str, offset: usize) {
    let mut parser = Parser::<T>::new();
    assert!(parser.feed(&mut &*head).unwrap().is_none());
    for _ in 0..(offset - head.len()) / ZEROS.len() {
        assert!(parser.feed(&mut &ZEROS[..]).unwrap().is_none());
    }
    let error = parser.feed(&mut &ZEROS[..]).unwrap_err();
    assert_names(&error, limit);
    assert_eq!(error.offset(), offset as u64);
}

#[test]
fn depth_is_128() {
    #[derive(Unit, Debug)]
    struct Chain(u8, #[when(self.0 == 0)] Option<Box<Chain>>);
    capped(MIB, || refuses_zeros::<Chain>(b"", "Limits::depth", 129));
}

#[test]
fn stored_bytes_are_256_mib() {
    #[derive(Unit, Debug)]
    struct Blob(#[size(prefix = u64)] Vec<u8>);
    capped(400 * MIB, || refuses_zeros::<Blob>(&[0x7F; 8], "Limits::stored_bytes", 8 + 256 * MIB));
}

#[test]
fn elements_are_two_to_the_24th() {
    #[derive(Unit, Debug)]
    struct Numbers(#[count(prefix = u64)] Vec<i8>);
    capped(32 * MIB, || refuses_zeros::<Numbers>(&[0x7F; 8], "Limits::elements", 8 + (1 << 24)));
}

#[test]
fn carried_bytes_are_64_mib() {
    #[derive(Unit, Debug)]
    struct Peeked(
        #[peek]
        #[size(prefix = u64)]
        (),
        u8,
    );
    capped(200 * MIB, || refuses_zeros::<Peeked>(&[0x7F; 8], "Limits::carried_bytes", 64 * MIB));
}

#[test]
fn backtracking_is_64_times_the_input_and_a_mebibyte() {
    const LEN: usize = 1 << 15;
    #[derive(Unit, Debug)]
    struct Rereading {
        #[var]
        rounds: usize,
        #[foreach(|_| self.rounds += 1)]
        #[count(prefix = u64)]
        looks: Discard<Look>,
    }
    #[derive(Unit, Debug)]
    struct Look(
        #[peek]
        #[size(LEN)]
        (),
    );
    capped(MIB, || {
        let mut value = Rereading { rounds: 0, looks: Discard::default() };
        assert_names(&value.parse_into(&[&[0x7F; 8], &ZEROS[..]].concat()).unwrap_err(), "Limits::backtracking");
        assert_eq!(value.rounds, MIB / LEN + 64);
    });
}

#[test]
fn filtered_bytes_are_1_gib() {
    /// Writes without end.
    struct Bomb;
    impl Filter for Bomb {
        fn feed(&mut self, _: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
            loop {
                output.write(&ZEROS)?;
            }
        }
    }
    #[derive(Unit, Debug)]
    struct Inflated {
        #[var]
        seen: usize,
        #[filter(Bomb, type = Bomb)]
        #[chunked(|piece| self.seen += piece.len())]
        body: (),
    }
    capped(MIB, || {
        let mut value = Inflated { seen: 0, body: () };
        assert_names(&value.parse_into(b"!").unwrap_err(), "Limits::filtered_bytes");
        assert_eq!(value.seen, 1024 * MIB);
    });
}

#[test]
fn held_bytes_are_64_mib() {
    #[derive(Unit, Debug)]
    #[switch(longest)]
    enum Undecided {
        Blob(#[size(prefix = u32)] (), u8),
        Other(#[literal(0xFF)] ()),
    }
    let observe = |mebibytes: usize| {
        let mut parser = Options::new().on_event(|_| ControlFlow::Continue(())).parser::<Undecided>();
        parser.feed(&mut &u32::try_from(mebibytes * MIB).unwrap().to_be_bytes()[..])?;
        (0..=mebibytes * MIB / ZEROS.len()).try_fold(None, |_, _| parser.feed(&mut &ZEROS[..]))
    };
    capped(200 * MIB, move || {
        assert!(matches!(observe(63), Ok(Some(Undecided::Blob(..)))));
        assert_names(&observe(65).unwrap_err(), "Limits::held_bytes");
        assert_names(&observe(300).unwrap_err(), "Limits::held_bytes");
    });
}

/// How many pieces a sink takes while it lacks its first byte, with a hole after each.
#[track_caller]
fn held_by_a_sink(piece: &[u8], limit: &str) -> u64 {
    let mut sink = Sink::new();
    sink.connect::<Discard<u8>>();
    let mut write = |index| sink.write_at(1 + index * (piece.len() as u64 + 1), piece).err();
    let (taken, error) = (0..20_000).find_map(|index| Some((index, write(index)?))).unwrap();
    assert_names(&error, limit);
    taken
}

#[test]
fn a_sink_holds_16_mib() {
    capped(17 * MIB, || assert_eq!(held_by_a_sink(&ZEROS, "bytes held"), (16 * MIB / ZEROS.len()) as u64));
}

#[test]
fn a_sink_holds_16384_fragments() {
    capped(4 * MIB, || assert_eq!(held_by_a_sink(b"x", "fragments held"), 16_384));
}

#[test]
fn synchronize_passes_over_more_noise_than_any_limit() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Sample(u8);
    capped(1024, || {
        let mut parser = Parser::<Sample>::new();
        (0..65 * MIB / ZEROS.len()).for_each(|_| assert_eq!(parser.feed(&mut &ZEROS[..]), Ok(None)));
        assert_eq!(parser.feed(&mut &b"$\x07"[..]), Ok(Some(Sample(7))));
    });
}

#[test]
fn a_unit_has_63_open_choices() {
    #[derive(Unit, Debug)]
    #[switch(any)]
    enum Either {
        #[prefix(0)]
        Zero,
        #[prefix(1)]
        One,
    }
    #[derive(Unit, Debug)]
    struct Choices(#[count(prefix = u8)] Vec<Either>);
    capped(MIB, || {
        let choices = |count: u8| Choices::parse(&[&[count], &ZEROS[..count.into()]].concat());
        assert_eq!(choices(63).unwrap().0.len(), 63);
        assert_names(&choices(64).unwrap_err(), "#[switch(any)]");
    });
}
