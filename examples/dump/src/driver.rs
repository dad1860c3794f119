//! Reads the input and feeds it to a format, in constant memory.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use protocols::gzip;

use crate::failure::Failure;
use crate::formats::{Entry, FORMATS};
use crate::gzip::Inflating;
use crate::hex::{self, Hex};
use crate::output::Output;

/// How much is read at once, and so the most that a format is recognised by.
const READ_LEN: usize = 64 << 10;
/// An increment beyond this is fed in pieces of this size.
const MAX_INCREMENT: usize = 16 << 20;
/// No format is recognised by less, unless the input ends, so that a slow pipe cannot cut a magic number.
const MIN_HEAD_LEN: usize = 16;

pub struct Job {
    pub source: Source,
    /// `None` to recognise it.
    pub format: Option<&'static Entry>,
    pub increment: Option<NonZeroUsize>,
    pub view: View,
}

pub enum View {
    Records,
    Hex { color: bool },
}

pub enum Source {
    StandardInput,
    File(PathBuf),
}

impl Source {
    fn open(&self) -> Result<Box<dyn Read>, Failure> {
        match self {
            Self::StandardInput => Ok(Box::new(io::stdin().lock())),
            Self::File(path) if path.is_dir() => Err(Failure::new("this is a directory: name a file in it")),
            Self::File(path) => Ok(Box::new(File::open(path)?)),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StandardInput => f.write_str("standard input"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// The input, and what has been read of it but not yet fed.
struct Input {
    reader: Box<dyn Read>,
    buffer: Vec<u8>,
    len: usize,
    /// A terminal would wait for more if it were read again after its end.
    ended: bool,
}

impl Input {
    /// Adds what one read gives to the buffer, which must have room.
    fn read(&mut self) -> io::Result<()> {
        while !self.ended {
            match self.reader.read(&mut self.buffer[self.len..]) {
                Ok(0) => self.ended = true,
                Ok(len) => {
                    self.len += len;
                    break;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Makes it the input's contents, if that is gzip-compressed.
    fn decompressed(mut self) -> io::Result<Self> {
        while !self.ended && self.len < gzip::MAGIC.len() && gzip::MAGIC.starts_with(&self.buffer[..self.len]) {
            self.read()?;
        }
        let head = &self.buffer[..self.len];
        if !head.starts_with(gzip::MAGIC) {
            return Ok(self);
        }
        let reader = Box::new(Inflating::new(io::Cursor::new(head.to_vec()).chain(self.reader)));
        Ok(Self { reader, len: 0, ..self })
    }

    fn read_all(mut self) -> Result<Vec<u8>, Failure> {
        self.buffer.truncate(self.len);
        if !self.ended {
            self.reader.take((hex::MAX_LEN + 1 - self.len) as u64).read_to_end(&mut self.buffer)?;
        }
        match self.buffer.len() {
            0 => Err(Failure::new("the input is empty")),
            1..=hex::MAX_LEN => Ok(self.buffer),
            _ => Err(Failure::new("--hex shows at most 1 GiB: pipe the start of the input into it")),
        }
    }

    /// Reads no more than it takes to recognise the format, so that a live pipe is decoded at once.
    fn recognise(&mut self) -> Result<&'static Entry, Failure> {
        loop {
            let head = &self.buffer[..self.len.min(READ_LEN)];
            if self.ended && head.is_empty() {
                return Err(Failure::new("the input is empty"));
            }
            if (self.ended || head.len() >= MIN_HEAD_LEN)
                && let Some(format) = FORMATS.iter().find(|format| (format.recognises)(head))
            {
                return Ok(format);
            }
            if self.ended || head.len() == READ_LEN {
                return Err(unrecognised());
            }
            self.read()?;
        }
    }
}

fn unrecognised() -> Failure {
    let names: Vec<_> = FORMATS.iter().map(|format| format.about.name).collect();
    Failure::new(format!("the format is not recognised: name one with --parser ({})", names.join(", ")))
}

/// Decodes all of the input, or as much as the output takes.
pub fn run(job: &Job, output: &mut Output) -> Result<(), Failure> {
    let increment = job.increment.map_or(READ_LEN, NonZeroUsize::get).min(MAX_INCREMENT);
    let buffer = vec![0; READ_LEN.next_multiple_of(increment)];
    let mut input = Input { reader: job.source.open()?, buffer, len: 0, ended: false }.decompressed()?;
    let entry = match job.format {
        Some(entry) => entry,
        None => input.recognise()?,
    };
    if let View::Hex { color } = job.view {
        let outcome = (entry.hex)(&Hex { input: &input.read_all()?, increment, color, output: (&mut *output).into() });
        // A closed output stops the parse, which is no fault of the input.
        return if output.is_closed() { Ok(()) } else { outcome };
    }
    let mut format = (entry.start)();
    loop {
        for chunk in input.buffer[..input.len].chunks(increment) {
            format.feed(chunk, output)?;
        }
        if input.ended {
            return format.finish(output);
        }
        // The next read may wait for a long time.
        output.flush();
        if output.is_closed() {
            return Ok(());
        }
        input.len = 0;
        if let Err(error) = input.read() {
            // The format still has its last records to give. That it is cut short is only a consequence.
            _ = format.finish(output);
            return Err(error.into());
        }
    }
}
