//! What one side of a connection keeps from message to message.

use alloc::vec::Vec;

use parse_runtime::Deflate;

use super::{Frame, Handshake, LONGEST_MESSAGE, Opcode};

const SWITCHING_PROTOCOLS: u16 = 101;

/// The context of [`Received`](super::Received). `Default` gives the state before the handshake.
#[derive(Debug)]
pub struct Direction {
    terms: Option<Terms>,
    unfinished: Option<Joined>,
    /// Its window is always kept. A sender that takes over no context just never refers to it.
    pub(super) inflater: Deflate,
}

/// What the handshake has settled.
#[derive(Debug, Clone, Copy)]
struct Terms {
    must_mask: bool,
    may_compress: bool,
}

/// The payloads of a message's frames.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub(super) struct Joined {
    pub opcode: Opcode,
    pub is_compressed: bool,
    pub frames: u64,
    pub bytes: Vec<u8>,
}

impl Default for Direction {
    fn default() -> Self {
        Self { terms: None, unfinished: None, inflater: Deflate::flushed() }
    }
}

impl Direction {
    pub(super) const fn is_upgraded(&self) -> bool {
        self.terms.is_some()
    }

    pub(super) const fn is_inside_message(&self) -> bool {
        self.unfinished.is_some()
    }

    pub(super) fn upgrade(&mut self, handshake: &Handshake) -> Result<(), &'static str> {
        if matches!(handshake, Handshake::Response(head) if head.status != SWITCHING_PROTOCOLS) {
            return Err("the server refuses the upgrade");
        }
        if !handshake.lists("upgrade", "websocket") {
            return Err("the head has no `Upgrade: websocket`");
        }
        let must_mask = matches!(handshake, Handshake::Request(_));
        self.terms = Some(Terms { must_mask, may_compress: handshake.has_deflate() });
        Ok(())
    }

    /// Returns the message that this frame completes, if any.
    pub(super) fn join(&mut self, frame: &Frame) -> Result<Option<Joined>, &'static str> {
        self.check_terms(frame)?;
        let mut joined = match (frame.opcode, &self.unfinished) {
            (Opcode::Continuation, _) => self.unfinished.take().ok_or("a fragment continues no message")?,
            (Opcode::Text | Opcode::Binary, Some(_)) => return Err("a message starts inside another"),
            (opcode, _) => Joined { opcode, is_compressed: frame.is_compressed, ..Joined::default() },
        };
        if joined.bytes.len() + frame.payload.len() > LONGEST_MESSAGE {
            return Err("the message is longer than 64 MiB");
        }
        joined.bytes.extend_from_slice(&frame.payload);
        joined.frames += 1;
        if frame.is_final {
            return Ok(Some(joined));
        }
        self.unfinished = Some(joined);
        Ok(None)
    }

    fn check_terms(&self, frame: &Frame) -> Result<(), &'static str> {
        if frame.is_compressed && !matches!(frame.opcode, Opcode::Text | Opcode::Binary) {
            return Err("only the first frame of a message may be marked as compressed");
        }
        match self.terms {
            Some(Terms { must_mask: true, .. }) if frame.key.is_none() => Err("a client's frame is not masked"),
            Some(Terms { must_mask: false, .. }) if frame.key.is_some() => Err("a server's frame is masked"),
            Some(Terms { may_compress: false, .. }) if frame.is_compressed => {
                Err("a message is compressed, but the handshake has no permessage-deflate")
            }
            _ => Ok(()),
        }
    }
}
