//! The standard containers and pointers as field types.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::ffi::CString;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::rc::Rc;
use std::sync::Arc;

use parse_runtime::ErrorKind::{Limit, Truncated, Utf8};
use parse_runtime::testing::{self, parse, snapshots};
use parse_runtime::{Limits, Options, Parser, Unit};
use tests::{ended, fails};

#[derive(Unit, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[unit(snapshot)]
#[params(len: u8)]
struct Word(#[size(len)] String);

#[derive(Unit, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[unit(snapshot)]
struct Marked(#[prefix("<")] u8);

/// Tests that a list type does with each attribute what a `Vec` does.
macro_rules! lists {
    ($($test:ident: $list:ident;)*) => {$(
        #[test]
        fn $test() {
            #[derive(Unit, Debug, PartialEq)]
            #[unit(snapshot)]
            struct Lists {
                #[count(prefix = u8)]
                counted: $list<u16>,
                #[size(2)]
                sized: $list<u8>,
                #[until(0)]
                run: $list<u8>,
                #[until(|item| *item == 0)]
                #[foreach(|item| self.sum += *item)]
                ended: $list<u16>,
                #[radix(10)]
                #[separator(",")]
                #[suffix(";")]
                separated: $list<u32>,
                #[count(2)]
                #[matches(b'a'..=b'z')]
                letters: $list<u8>,
                #[when(self.sum == 3)]
                #[count(2)]
                #[args(1)]
                words: Option<$list<Word>>,
                #[synchronize]
                marked: $list<Marked>,
                #[var]
                sum: u16,
            }

            #[derive(Unit, Debug, PartialEq)]
            struct Claimed(#[count(prefix = u32)] $list<u16>);

            let input = b"\x02\0\x01\0\x02abcd\0\0\x01\0\x02\0\x007,89;efgh<1??<2";
            let expected = Lists {
                counted: [1, 2].into(),
                sized: (*b"ab").into(),
                run: (*b"cd").into(),
                ended: [1, 2].into(),
                separated: [7, 89].into(),
                letters: (*b"ef").into(),
                words: Some([Word("g".into()), Word("h".into())].into()),
                marked: [Marked(b'1'), Marked(b'2')].into(),
                sum: 3,
            };
            assert_eq!(parse(input).as_ref(), Ok(&expected));
            assert_eq!(ended(snapshots(input)), Ok(vec![expected]));
            assert_eq!(parse::<$list<u16>>(&[0, 1, 0, 2]), Ok([1, 2].into()));

            let limited = |limits, input| testing::with(|| Options::new().limits(limits)).parse::<Claimed>(input);
            let claim = b"\x7F\xFF\xFF\xFF\0\x01\0\x02";
            fails(limited(Limits::new(), claim), Truncated, 8, "Claimed.0[2]");
            fails(limited(Limits::new().elements(1), claim), Limit, 6, "Claimed.0");
            fails(limited(Limits::new().stored_bytes(3), claim), Limit, 6, "Claimed.0");
        }
    )*};
}

type Boxed<T> = Box<[T]>;
type Shared<T> = Arc<[T]>;

lists! {
    a_deque_is_a_list: VecDeque;
    a_boxed_slice_is_a_list: Boxed;
    a_shared_slice_is_a_list: Shared;
    an_ordered_set_is_a_list: BTreeSet;
    a_hash_set_is_a_list: HashSet;
}

#[test]
fn a_map_reads_pairs_and_the_last_duplicate_wins() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Maps {
        #[count(3)]
        ordered: BTreeMap<u8, u16>,
        #[separator(",")]
        hashed: HashMap<CString, u8, BuildHasherDefault<DefaultHasher>>,
    }

    let input = b"\x02\0\x01\x01\0\x02\x02\0\x03a\0\x01,a\0\x02";
    let expected = Maps { ordered: [(1, 2), (2, 3)].into(), hashed: [(c"a".into(), 2)].into_iter().collect() };
    assert_eq!(parse(input).as_ref(), Ok(&expected));
    assert_eq!(ended(snapshots(input)), Ok(vec![expected]));
    assert_eq!(parse(&[1, 2, 1, 3]), Ok(HashMap::from([(1_u8, 3_u8)])));
}

#[test]
fn a_c_string_reads_through_its_zero() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Names(CString, CString, u8);

    let expected = Names(c"ab".into(), c"".into(), 7);
    assert_eq!(parse(b"ab\0\0\x07").as_ref(), Ok(&expected));
    assert_eq!(ended(snapshots(b"ab\0\0\x07")), Ok(vec![expected]));
    fails(parse::<Names>(b"ab\0c"), Truncated, 4, "Names.1");
    let mut limited = testing::with(|| Options::new().limits(Limits::new().stored_bytes(1)));
    fails(limited.parse::<Names>(b"ab\0\0\x07"), Limit, 1, "Names.0");
}

#[test]
fn a_boxed_string_is_a_run_of_text() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Texts(#[until(";")] Rc<str>, Box<str>);

    assert_eq!(ended(snapshots("aé;€b".as_bytes())), Ok(vec![Texts("aé".into(), "€b".into())]));
    fails(parse::<Texts>(b"a\xC3;"), Utf8, 1, "Texts.0");
}

#[derive(Unit, Clone, Debug, PartialEq)]
#[unit(snapshot)]
enum Tree {
    #[prefix("a")]
    Atomic(Arc<Tree>),
    #[prefix("r")]
    Local(Rc<Tree>),
    #[prefix("b")]
    Slice(#[count(1)] Box<[Tree]>),
    #[prefix("m")]
    Map(#[count(1)] BTreeMap<u8, Tree>),
    #[prefix("=")]
    Leaf(u16),
}

#[test]
fn recursion_goes_through_each_within_the_depth() {
    let map = Tree::Map([(1, Tree::Leaf(2))].into());
    let expected = Tree::Atomic(Tree::Local(Tree::Slice([map].into()).into()).into());
    assert_eq!(ended(snapshots(b"arbm\x01=\0\x02")), Ok(vec![expected]));
    for link in b"arbm" {
        assert_eq!(Tree::parse(&[*link; 10_000]).unwrap_err().kind(), Limit);
    }
}

#[test]
fn a_clone_of_the_partial_value_changes_nothing() {
    #[derive(Unit, Clone, Debug, PartialEq)]
    struct Held(Arc<(u8, u8)>, #[count(2)] Box<[u8]>);

    let mut parser = Parser::<Held>::new();
    let mut clones = Vec::new();
    for byte in 1..4 {
        assert_eq!(parser.feed(&mut &[byte][..]), Ok(None));
        clones.push(parser.partial().unwrap().clone());
    }
    assert_eq!(clones[2], Held((1, 2).into(), [].into()));
    assert_eq!(parser.feed(&mut &[4][..]), Ok(Some(Held((1, 2).into(), [3, 4].into()))));
}

#[cfg(not(feature = "compact"))]
#[test]
fn an_observer_sees_what_it_does_of_a_vec_and_a_computed_value_whole() {
    macro_rules! events {
        ($list:ident, $pointer:ident) => {{
            #[derive(Unit)]
            struct Seen(#[count(1)] $list<u16>, #[size(2)] $list<u8>, $pointer<u8>, #[value([5].into())] BTreeSet<u8>);
            let mut trace = String::new();
            Options::new().observer(parse_runtime::Tracer::new(&mut trace)).parse::<Seen>(b"\0\x01ab\x02").unwrap();
            trace
        }};
    }
    let expected = events!(Vec, Box);
    assert!(expected.contains("{5}"), "{expected}");
    assert_eq!(events!(VecDeque, Arc), expected);
    assert_eq!(events!(Boxed, Rc), expected);
}

/// Stored snapshots hold it so: the number of bytes, the number of elements, and those.
#[test]
fn a_computed_container_is_saved_through_serde() {
    #[derive(Unit)]
    #[unit(snapshot)]
    struct Computed(#[value((1, [0xAA, 0xBB].into()))] (u8, BTreeSet<u8>), u16);

    let mut parser = Parser::<Computed>::new();
    assert!(parser.feed(&mut &[0][..]).unwrap().is_none());
    assert!(parser.snapshot().unwrap().windows(5).any(|bytes| bytes == [4, 1, 2, 0xAA, 0xBB]));
}

#[test]
fn a_boxed_slice_or_string_is_gathered_in_linear_time() {
    #[derive(Unit, Debug)]
    struct Long(#[until(";")] Box<str>, #[until(|item| *item == 0)] Box<[u16]>);

    let input = [&[b'a'; 4000][..], b";", &[1; 8000], &[0, 0]].concat();
    let allocated = allocation_counter::measure(|| {
        let mut parser = Parser::<Long>::new();
        for mut byte in input.chunks(1) {
            match parser.feed(&mut byte).unwrap() {
                Some(long) => return assert_eq!((long.0.len(), long.1.len()), (4000, 4000)),
                None => assert!(parser.partial().unwrap().1.is_empty()),
            }
        }
        panic!("the unit did not end");
    });
    assert!(allocated.bytes_total < 50 * input.len() as u64, "{allocated:?}");
}

#[test]
fn a_parsed_container_is_not_saved_through_serde() {
    #[derive(Unit, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    #[unit(snapshot)]
    struct Skipped(#[serde(skip)] u8, u8);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Holder(VecDeque<Skipped>);

    assert_eq!(ended(snapshots(&[1, 2, 3, 4])), Ok(vec![Holder([Skipped(1, 2), Skipped(3, 4)].into())]));
}
