//! The application behind both parsers. It hears each piece of text as it arrives, and copies none while it is timed.

use std::hint::black_box;

use benches::Answers;

#[derive(Clone, Copy)]
pub enum Part {
    Target,
    Name,
    Value,
    Body,
}

#[derive(Default)]
pub struct Listener {
    requests: usize,
    /// All that was heard of each part, if answers are compared.
    transcript: Option<Box<[Vec<u8>; 4]>>,
}

impl Listener {
    pub fn new(answers: &Answers) -> Self {
        Self { requests: 0, transcript: answers.are_compared().then(Box::default) }
    }

    #[inline]
    pub fn piece(&mut self, part: Part, piece: &[u8]) {
        let piece = black_box(piece);
        if let Some(transcript) = &mut self.transcript {
            record(&mut transcript[part as usize], piece);
        }
    }

    #[inline]
    pub fn field_ends(&mut self) {
        if let Some(transcript) = &mut self.transcript {
            transcript.iter_mut().for_each(|text| record(text, b"\n"));
        }
    }

    /// `method` is llhttp's number for it.
    #[inline]
    pub fn request_ends(&mut self, method: u8, minor_version: u8, keep_alive: bool) {
        self.requests += 1;
        self.piece(Part::Target, &[method, minor_version, keep_alive.into()]);
        self.field_ends();
    }

    pub fn report(mut self, answers: &mut Answers) {
        assert_eq!(self.requests, crate::REQUESTS);
        if let Some(transcript) = &mut self.transcript {
            transcript[Part::Name as usize].make_ascii_lowercase();
        }
        answers.give(&self.transcript, Clone::clone);
    }
}

#[cold]
#[inline(never)]
fn record(text: &mut Vec<u8>, piece: &[u8]) {
    text.extend_from_slice(piece);
}
