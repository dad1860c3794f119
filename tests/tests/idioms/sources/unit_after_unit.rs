//! How much of a seekable source is read for many small units.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use parse_runtime::{Options, SeekBuffer, Unit};

#[derive(Default)]
struct Metered {
    file: Cursor<Vec<u8>>,
    bytes_read: usize,
    calls: usize,
    fails_next: bool,
}

impl Metered {
    fn new(bytes: Vec<u8>) -> Self {
        Self { file: Cursor::new(bytes), ..Self::default() }
    }
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.calls += 1;
        self.bytes_read += len;
        if std::mem::take(&mut self.fails_next) { Err(io::ErrorKind::TimedOut.into()) } else { Ok(len) }
    }
}

impl Seek for Metered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.calls += 1;
        self.file.seek(to)
    }
}

#[derive(Unit)]
struct Number(u64);

fn numbers() -> Metered {
    Metered::new((0..10_000_u64).flat_map(u64::to_be_bytes).collect())
}

fn read_numbers(mut file: impl Read + Seek) {
    for number in 0..10_000 {
        assert_eq!(Options::new().parse_seekable::<Number>(&mut file).unwrap().0, number);
    }
}

#[test]
fn a_unit_of_fixed_size_reads_just_its_bytes() {
    let mut file = numbers();
    read_numbers(&mut file);
    assert_eq!(file.bytes_read, 80_000);
}

#[test]
fn any_other_reads_a_small_multiple() {
    #[derive(Unit)]
    struct Line(#[until("\n")] String, #[parse_at(from_end = 1)] u8);

    for len in [3, 20, 300] {
        let mut file = Metered::new([&b"x".repeat(len)[..], b"\n"].concat().repeat(100));
        for _ in 0..100 {
            let Line(text, last) = Options::new().parse_seekable(&mut file).unwrap();
            assert_eq!((text.len(), last), (len, b'\n'));
        }
        assert!(file.bytes_read < 100 * (4 * len + 24), "{len}: {}", file.bytes_read);
    }
}

#[test]
fn a_seek_buffer_reads_each_page_once() {
    let mut file = SeekBuffer::new(numbers()).unwrap();
    read_numbers(&mut file);
    let file = file.into_inner().unwrap();
    assert_eq!((file.bytes_read, file.file.position()), (80_000, 80_000));
    assert!(file.calls < 20, "{}", file.calls);
}

#[test]
fn a_seek_buffer_reads_and_seeks_as_its_source_does() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut plain = numbers().file;
    plain.set_position(77);
    let mut buffered = SeekBuffer::new(plain.clone()).unwrap();
    for _ in 0..300 {
        let len = random.u64(..9000);
        let read = |file: &mut dyn Read| {
            let mut bytes = Vec::new();
            file.take(len).read_to_end(&mut bytes).unwrap();
            bytes
        };
        assert!(read(&mut buffered) == read(&mut plain));
        let distance = random.i64(-90_000..9000);
        let to = [SeekFrom::Start(distance.unsigned_abs()), SeekFrom::End(distance), SeekFrom::Current(distance)];
        let to = to[random.usize(..3)];
        assert_eq!(buffered.seek(to).ok(), plain.seek(to).ok());
    }
}

#[test]
fn a_seek_buffer_keeps_nothing_of_a_read_that_failed() {
    let mut file = SeekBuffer::new(Metered { fails_next: true, ..numbers() }).unwrap();
    assert_eq!(file.read(&mut [0]).unwrap_err().kind(), io::ErrorKind::TimedOut);
    read_numbers(file);
}
