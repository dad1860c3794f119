//! Snapshots that are damaged, forged, too deep or of another grammar.

use parse_runtime::{Limits, Parser, Snapshot, SnapshotError, Unit};

use super::{First, Longest, RECORD, Record, Settled, Tree, Twice, feed, finish, snapshot_after};

#[test]
fn nesting_up_to_the_limit_is_saved_and_deeper_nesting_refused() {
    let snapshot = snapshot_after::<Tree>(&b"link(".repeat(64));
    let mut parser = Parser::<Tree>::new();
    parser.restore(&snapshot).unwrap();
    assert!(parser.feed(&mut &b")".repeat(64)[..]).unwrap().is_some());
    assert_eq!(Parser::<Tree>::with_limits(Limits::new().depth(8)).restore(&snapshot), Err(SnapshotError::TooDeep));
}

#[test]
fn a_damaged_snapshot_is_refused_and_changes_nothing() {
    let snapshot = snapshot_after::<Record>(&RECORD[..45]);
    let mut parser = Parser::<Record>::new();
    parser.feed(&mut &RECORD[..9]).unwrap();
    for at in 0..snapshot.len() {
        let mut changed = snapshot.clone();
        changed[at] ^= 0x10;
        let expected = match at {
            0..8 => SnapshotError::NotASnapshot,
            8 => SnapshotError::Version(0x11),
            9 => SnapshotError::Version(0x1001),
            _ => SnapshotError::Damaged,
        };
        assert_eq!(parser.restore(&changed), Err(expected));
        assert_eq!(
            parser.restore(&snapshot[..at]),
            Err(if at < 8 { SnapshotError::NotASnapshot } else { SnapshotError::Damaged })
        );
    }
    assert_eq!(parser.restore(&[&snapshot[..], &[0]].concat()), Err(SnapshotError::Damaged));
    assert_eq!(parser.feed(&mut &RECORD[9..]), Record::parse(RECORD).map(Some));
}

/// Changes each byte of the body at each byte of the input, mends the checksum, and parses on if that is accepted.
fn tamper<T: Unit + Snapshot>(input: &[u8]) {
    const CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let (mut accepted, mut refused) = (0, 0);
    for cut in 0..input.len() {
        let snapshot = snapshot_after::<T>(&input[..cut]);
        let end = snapshot.len() - 8;
        let huge = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 1];
        for (at, new) in (18..end).flat_map(|at| {
            [&[0][..], &[1], &[2], &[0x7F], &[0xFF], &huge[5..], &[0xFF, 0xFF, 0xFF, 0xFF, 15], &huge]
                .map(|new| (at, new.to_vec()))
        }) {
            let mut changed = [&snapshot[..at], &new, &snapshot[at + 1..end]].concat();
            changed.extend(CRC.checksum(&changed).to_le_bytes());
            let mut parser = Parser::<T>::new();
            if parser.restore(&changed).is_ok() {
                feed(&mut parser, &input[cut..], &mut Vec::new());
                finish(parser, Vec::new());
                accepted += 1;
            } else {
                refused += 1;
            }
        }
    }
    assert!(accepted > 0 && refused > 0);
}

#[test]
fn a_changed_body_with_a_right_checksum_causes_no_panic_or_hang() {
    #[derive(Unit)]
    #[unit(snapshot)]
    struct Trailer(
        #[scan(back = u64::MAX)]
        #[literal("!")]
        (),
    );

    tamper::<Trailer>(b"abc");
    tamper::<Record>(RECORD);
    tamper::<Twice<First>>(b"1\n2\n.");
    tamper::<Twice<Longest>>(b"1\n2\n?3\n.");
    tamper::<Settled>(b"1\n2\n.");
}

macro_rules! edition {
    ($module:ident, $end:literal, $pad:ty, $($inner:tt)*) => {
        mod $module {
            const END: &str = $end;
            type Pad = $pad;

            #[derive(parse_runtime::Unit)]
            #[unit(snapshot)]
            pub struct Outer(#[until(END)] String, Pad, #[count(1)] Vec<Inner>);

            #[derive(parse_runtime::Unit)]
            #[unit(snapshot)]
            $($inner)*
        }
    };
}
edition!(original, ";", u8, struct Inner(u16, #[when(self.0 > 0)] Option<Box<Outer>>););
edition!(
    restyled,
    ";",
    u8,
    #[doc = "Documented."]
    #[unit(description = "New")]
    pub struct Inner(pub u16, #[when(self.0>0)] Option<Box<Outer>>);
);
edition!(other_constant, ",", u8, struct Inner(u16, #[when(self.0 > 0)] Option<Box<Outer>>););
edition!(other_alias, ";", i8, struct Inner(u16, #[when(self.0 > 0)] Option<Box<Outer>>););
edition!(other_condition, ";", u8, struct Inner(u16, #[when(self.0 > 1)] Option<Box<Outer>>););

#[test]
fn the_fingerprint_follows_the_whole_grammar_and_nothing_else() {
    #[derive(Unit)]
    #[unit(snapshot)]
    struct Sized<const N: usize>(#[size(N)] String);

    let snapshot = snapshot_after::<original::Outer>(b"a");
    assert_eq!(Parser::<restyled::Outer>::new().restore(&snapshot), Ok(()));
    let refusals = [
        Parser::<other_constant::Outer>::new().restore(&snapshot),
        Parser::<other_alias::Outer>::new().restore(&snapshot),
        Parser::<other_condition::Outer>::new().restore(&snapshot),
        Parser::<Sized<3>>::new().restore(&snapshot_after::<Sized<2>>(b"a")),
        Parser::<Twice<i8>>::new().restore(&snapshot_after::<Twice<u8>>(b"a")),
    ];
    assert_eq!(refusals, [Err(SnapshotError::OtherGrammar); 5]);
}
