//! `Read + Seek`, compared with a parse of the same bytes in memory.

use std::fmt::Debug;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use fastrand::Rng;
use parse_runtime::{Discard, Error, ErrorKind, Event, EventKind, Limits, Options, ReadError, Span, Unit};
use tests::fails;

/// Counts what is read, gives it in small pieces, and is interrupted before each.
struct Disk<'a> {
    file: Cursor<&'a [u8]>,
    read: usize,
    interrupted: bool,
}

impl<'a> Disk<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { file: Cursor::new(bytes), read: 0, interrupted: false }
    }
}

impl Read for Disk<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = (&mut self.file).take(1000).read(buffer)?;
        self.read += len;
        Ok(len)
    }
}

impl Seek for Disk<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

fn from_disk<T: Unit>(limits: Limits, disk: &mut Disk<'_>) -> Result<T, Error> {
    Options::new().limits(limits).parse_seekable(disk).map_err(|error| match error {
        ReadError::Parse(error) => error,
        ReadError::Io(error) => panic!("{error}"),
    })
}

/// Whether it parses, and how many bytes were read for that.
#[track_caller]
fn agrees<T: Unit + PartialEq + Debug>(input: &[u8]) -> (bool, usize) {
    let mut disk = Disk::new(input);
    let found = from_disk::<T>(Limits::new(), &mut disk).map(|value| (value, disk.file.position()));
    assert_eq!(found, T::parse_prefix(input).map(|(value, rest)| (value, (input.len() - rest.len()) as u64)));
    (found.is_ok(), disk.read)
}

/// Random bytes choose each step and its offsets.
#[derive(Unit, Debug, PartialEq)]
#[unit(origin)]
struct Maze(#[count(12)] Vec<Move>);

#[derive(Unit, Debug, PartialEq)]
struct Move(
    u8,
    #[switch(self.0 % 16)]
    #[catch]
    Result<Box<Way>, Error>,
);

#[derive(Unit, Debug, PartialEq)]
#[switch(selector = u8)]
enum Way {
    #[case(0)]
    At(u16, #[parse_at(from_origin = self.0)] Move),
    #[case(1)]
    Seek(u16, #[seek(from_origin = self.0)] u32),
    #[case(2)]
    FromEnd(u16, #[parse_at(from_end = self.0)] u32),
    #[case(3)]
    Peek(#[peek] Move, u8),
    #[case(4)]
    Window(
        u16,
        #[size(self.0 / 4)]
        #[eod]
        Move,
    ),
    #[case(5)]
    Skip(
        u16,
        #[skip(self.0 / 4)]
        #[size(self.0 / 8)]
        Span,
    ),
    #[case(6)]
    Tap(
        #[var] u32,
        #[tap(|raw| self.0 = raw.iter().fold(self.0, |sum, &byte| sum.rotate_left(1) ^ u32::from(byte)))] Move,
    ),
    #[case(7)]
    Back(
        #[peek]
        #[scan(back = 9000)]
        Marked,
    ),
    #[case(8)]
    Scan(#[scan] Marked),
    #[case(9)]
    First(First),
    #[case(10)]
    Longest(Longest),
    #[case(11)]
    Converted(
        u16,
        #[size(self.0 / 8)]
        #[convert(|bytes: &[u8]| crc32fast::hash(bytes))]
        u32,
    ),
    #[case(12)]
    Exact(#[size(2)] Pointer, u8),
    #[case(_)]
    Plain(u16),
}

#[derive(Unit, Debug, PartialEq)]
struct Pointer(u16, #[parse_at(from_origin = self.0)] u16);

#[derive(Unit, Debug, PartialEq)]
#[prefix(b"!")]
struct Marked(#[requires(self.0.1 % 8 == 0)] Pointer);

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum First {
    Far(
        u16,
        #[skip(self.0 / 4)]
        #[requires(self.1 < 128)]
        u8,
    ),
    Near(Pointer),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(longest)]
enum Longest {
    Jump(Pointer, u8),
    Skip(
        u16,
        #[skip(self.0 % 8192)]
        #[requires(self.1 < 128)]
        u8,
    ),
}

#[test]
fn any_way_through_a_file_gives_what_memory_does() {
    let mut random = Rng::with_seed(7);
    let mut input = vec![0; 70_000];
    let mut parsed = 0;
    for _ in 0..150 {
        random.fill(&mut input);
        parsed += usize::from(agrees::<Maze>(&input[..random.usize(40_000..70_000)]).0);
    }
    assert!(parsed > 100, "{parsed}");
}

#[test]
fn what_is_skipped_is_not_read() {
    #[derive(Unit, Debug, PartialEq)]
    struct Sparse(#[skip(1 << 20)] u8, #[size(1 << 20)] Span, #[size(1 << 20)] (), #[seek(from_end = 1)] u8);
    let input = vec![7; 4 << 20];
    let (parses, read) = agrees::<Sparse>(&input);
    assert!(parses && read <= 32 << 10, "{read}");
    for len in [0, 1 << 19, 3 << 19, 5 << 19] {
        assert!(!agrees::<Sparse>(&input[..len]).0);
    }
}

#[test]
fn it_starts_where_the_source_stands_and_leaves_it_after_the_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record(
        u8,
        #[parse_at(self.0)]
        #[until(";")]
        Span,
        u8,
    );
    // Each start puts the end of the first read at another byte of the record.
    for start in 4088..=4096 {
        let input = [&vec![0; start][..], b"\x03z.ab;"].concat();
        let (mut disk, start) = (Disk::new(&input), start as u64);
        disk.file.set_position(start);
        let span = Span { start: start + 3, end: start + 5 };
        assert_eq!((from_disk(Limits::new(), &mut disk), disk.file.position()), (Ok(Record(3, span, b'z')), start + 2));
        disk.file.set_position(start + 9);
        fails(from_disk::<Record>(Limits::new(), &mut disk), ErrorKind::Truncated, start + 9, "Record.0");
    }
}

#[derive(Unit, Debug, PartialEq)]
struct Tapped(#[var] usize, #[tap(|raw| self.0 += raw.len())] Far);

#[derive(Unit, Debug, PartialEq)]
struct Far(#[parse_at(200_000)] u8, u8);

#[test]
fn only_what_must_be_in_one_piece_meets_the_limit_on_carried_bytes() {
    let (input, limits) = (vec![0; 300_000], Limits::new().carried_bytes(100));
    assert_eq!(from_disk(limits, &mut Disk::new(&input)), Ok(Far(0, 0)));
    fails(from_disk::<Tapped>(limits, &mut Disk::new(&input)), ErrorKind::Limit, 100, "Tapped.1.0");
    assert!(agrees::<Tapped>(&input).0);
}

#[test]
fn a_few_bytes_cannot_have_long_stretches_read_without_end() {
    #[derive(Unit, Debug, PartialEq)]
    struct Hop(u8, #[parse_at(from_origin = 300_000 + u32::from(self.0) * 300_000)] Tapped);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct Hops(#[count(10_000)] Discard<Hop>);
    let input = [0, 1].repeat(500_000);
    let mut disk = Disk::new(&input);
    let error = from_disk::<Hops>(Limits::new().backtracking(1), &mut disk).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("backtracking"), "{error}");
    assert!(disk.read < 10 * input.len(), "{}", disk.read);
}

#[test]
fn a_file_that_gets_shorter_is_an_error_of_the_source() {
    struct Shrunk;
    impl Read for Shrunk {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Ok(0)
        }
    }
    impl Seek for Shrunk {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            Ok(if matches!(to, SeekFrom::End(_)) { 9 } else { 0 })
        }
    }
    let result = Options::new().parse_seekable::<Far>(Shrunk);
    assert!(matches!(result, Err(ReadError::Io(error)) if error.kind() == io::ErrorKind::UnexpectedEof));
}

#[test]
fn an_observer_hears_what_it_does_in_memory() {
    #[derive(Unit)]
    struct Spread(#[parse_at(from_end = 2)] u16, #[skip(9000)] u8, #[size(self.0)] Span, #[seek(1)] u8);
    fn note((events, bytes): &mut (Vec<String>, Vec<u8>), event: &Event<'_>) -> ControlFlow<()> {
        match event.kind {
            EventKind::Fragment(piece) => bytes.extend(piece),
            kind => events.push(format!("{} {:?} {kind:?}", event.path, event.span)),
        }
        ControlFlow::Continue(())
    }
    let input: Vec<u8> = (0..100).cycle().take(50_000).collect();
    let (mut paged, mut whole) = Default::default();
    Options::new().on_event(|event| note(&mut paged, event)).parse_seekable::<Spread>(Disk::new(&input)).unwrap();
    Options::new().on_event(|event| note(&mut whole, event)).parse_prefix::<Spread>(&input).unwrap();
    assert_eq!((paged.0.len(), paged.1.len()), (6, 98 * 256 + 99));
    assert_eq!(paged, whole);
}
