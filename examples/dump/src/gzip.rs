//! Undoes gzip compression in front of any format.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use parse_runtime::{Limits, Parser};
use protocols::gzip::Gzip;

/// How much is inflated in one step, which then gives at most 4 MiB.
const STEP_LEN: usize = 4 << 10;

/// Reads the contents of a gzip file of any size. Damage is an error that wraps a [`parse_runtime::Error`], and
/// comes after all that was inflated before it.
pub struct Inflating<R> {
    compressed: BufReader<R>,
    parser: Parser<Gzip>,
    inflated: Cursor<Vec<u8>>,
    end: Option<Result<(), parse_runtime::Error>>,
}

impl<R: Read> Inflating<R> {
    pub fn new(compressed: R) -> Self {
        Self {
            compressed: BufReader::with_capacity(64 << 10, compressed),
            parser: Parser::with_limits(Limits::new().filtered_bytes(u64::MAX)),
            inflated: Cursor::default(),
            end: None,
        }
    }

    fn step(&mut self) -> io::Result<()> {
        let available = self.compressed.fill_buf()?;
        let len = available.len().min(STEP_LEN);
        self.inflated.set_position(0);
        let inflated = self.inflated.get_mut();
        inflated.clear();
        self.end = match len {
            0 => Some(self.parser.finish_with(inflated).map(drop)),
            _ => self.parser.feed_with(inflated, &mut &available[..len]).err().map(Err),
        };
        self.compressed.consume(len);
        Ok(())
    }
}

impl<R: Read> Read for Inflating<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.inflated.fill_buf()?.is_empty() {
            match &self.end {
                None => self.step()?,
                Some(Ok(())) => break,
                Some(Err(error)) => return Err(io::Error::new(io::ErrorKind::InvalidData, error.clone())),
            }
        }
        self.inflated.read(buffer)
    }
}
