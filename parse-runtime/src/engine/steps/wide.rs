//! Finding the end of a run whose code units take two bytes.
//!
//! Each piece but the last has an even length, so the cursor is always at the start of a code unit. Half of one stays
//! unconsumed until the rest comes.

use super::{LookaheadState, Piece, Scan, ScanEnd, overshoot};
use crate::engine::base::{Bytes, Mode, Pos, Scope, Stop};
use crate::engine::cursor::{Boundary, Input};
use crate::engine::field::FirstSet;
use crate::engine::token::Token;
use crate::error::Text;

const UNIT: usize = 2;

impl<'r, M: Mode> Input<'r, '_, u8, M> {
    /// As `scan_until`, with the token tried only at the start of a code unit.
    #[inline]
    pub fn scan_until_wide(
        &mut self,
        scan: &mut Scan,
        token: &Token<'_>,
        scope: Scope,
        including: bool,
        or_end: bool,
    ) -> Piece<'r, u8> {
        // A literal that must be found has no use for what lies past a maximum size.
        let (bytes, boundary) = if token.is_literal() && !or_end { (self.rest, self.boundary) } else { self.ahead() };
        let mut at = 0;
        loop {
            let rest = bytes.get(at..).unwrap_or_default();
            let walk = scan.resume::<Bytes>(token, rest, scope.order);
            if walk.alive && boundary != Boundary::End {
                let must_go_on =
                    self.boundary == Boundary::Max && !or_end && walk.matched.is_none() && at >= self.rest.len();
                let boundary = if must_go_on { Boundary::Max } else { boundary };
                return self.piece(at, 0, ScanEnd::Reached(boundary), token.text);
            }
            if let Some(len) = walk.matched {
                let (len, skip) = if including { (at + len, 0) } else { (at, len) };
                return self.piece(len, skip, ScanEnd::Done, token.text);
            }
            *scan = Scan::default();
            if rest.len() < UNIT {
                let must_pass_max = self.boundary == Boundary::Max && (!or_end || bytes.len() > self.rest.len());
                let (len, then) = match boundary {
                    _ if must_pass_max => (bytes.len(), ScanEnd::Reached(Boundary::Max)),
                    Boundary::End if or_end => (bytes.len(), ScanEnd::Done),
                    Boundary::End => (bytes.len(), ScanEnd::Reached(self.boundary)),
                    _ => (at, ScanEnd::Reached(boundary)),
                };
                return self.piece(len, 0, then, token.text);
            }
            let from = self.position().wrapping_add(at as Pos);
            if !overshoot(self.session.budget, from, walk.reached) {
                return self.piece(at, 0, ScanEnd::Spent, token.text);
            }
            at += UNIT;
        }
    }

    /// As `scan_before`, with what follows looked for only at the start of a code unit.
    #[inline]
    pub fn scan_before_wide<Follow: FirstSet<Bytes>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Piece<'r, u8> {
        if const { !Follow::FACTS.reads } {
            return self.scan_to_end();
        }
        let start = self.rest;
        let then = loop {
            self.advance(self.non_starters::<Bytes, Follow>(scope) / UNIT * UNIT);
            match self.sees::<Bytes, Follow>(lookahead, scope) {
                Ok(true) => break ScanEnd::Done,
                Ok(false) if self.rest.len() >= UNIT => self.advance(UNIT),
                Ok(false) => match self.ahead() {
                    (ahead, _) if ahead.len() > self.rest.len() => break ScanEnd::Reached(Boundary::Max),
                    (_, Boundary::End) => {
                        self.advance(self.rest.len());
                        break ScanEnd::Done;
                    }
                    (_, boundary) => break ScanEnd::Reached(boundary),
                },
                Err(Stop::Pending) => break ScanEnd::Reached(Boundary::More),
                Err(_) => break ScanEnd::Stopped(Stop::Fail),
            }
        };
        let len = start.len() - self.rest.len();
        self.rest = start;
        self.piece(len, 0, then, Text::NONE)
    }
}
