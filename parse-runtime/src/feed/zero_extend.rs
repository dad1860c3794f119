//! `#[size(…, zero_extend)]`: feeding a field zeros once its window is used up.

#![allow(missing_docs, clippy::missing_errors_doc, reason = "hidden from users")]

use super::Carry;
use crate::ErrorKind;
use crate::engine::{Boundary, Bounds, InnerRun, Input, Mode, Pos, Step, Stop, Text, View};

/// Room for any number that lies across the end.
const CARRY: usize = 32;

/// A claimed count, or a delimiter that is not zero, could ask for zeros without end.
const MOST_ZEROS: Pos = 1 << 16;

impl<'i, M: Mode> Input<'_, 'i, u8, M> {
    /// Runs `body` on the window that ends at `end`. What it leaves of that is still to be skipped.
    #[inline]
    pub fn zero_extended(
        &mut self,
        end: Pos,
        mut body: impl FnMut(&mut Input<'_, 'i, u8, M::Extending>) -> Step,
    ) -> Step {
        let position = self.position();
        let (_, visible, boundary) = self.view.visible(position, Bounds { window: end, max: Pos::MAX, exact: true });
        let view = View { data: self.view.between(self.view.base, visible), boundary, ..self.view };
        let run = self.run_extending(view, position, end, &mut body);
        if run.outcome != Err(Stop::Pending) || boundary != Boundary::End {
            return self.rejoin(run);
        }
        let mut run = self.feed_zeros(run, end, &mut body);
        run.position = run.position.min(end);
        let last = self.offset(end);
        if let Some(error) = self.session.error.take_if(|error| run.outcome == Err(Stop::Fail) && error.offset() > last)
        {
            self.raise(error.at(last));
        }
        self.rejoin(run)
    }

    #[inline]
    fn run_extending(
        &mut self,
        view: View<'_, u8>,
        position: Pos,
        end: Pos,
        body: &mut impl FnMut(&mut Input<'_, 'i, u8, M::Extending>) -> Step,
    ) -> InnerRun {
        let mut inner = self.inner::<M::Extending>(view, position, Bounds::NONE);
        inner.mode.set_real_end(end);
        let outcome = body(&mut inner);
        inner.ended(outcome)
    }

    /// One zero at a time, so that an open list after the value that needs them sees none.
    fn feed_zeros(
        &mut self,
        mut run: InnerRun,
        end: Pos,
        body: &mut impl FnMut(&mut Input<'_, 'i, u8, M::Extending>) -> Step,
    ) -> InnerRun {
        let mut carry = Carry::<u8, CARRY>::new();
        let mut base = run.keep.min(run.position);
        let mut more = self.view.between(base, end);
        while run.outcome == Err(Stop::Pending) {
            let refusal = if carry.len() + more.len() >= Carry::<u8, CARRY>::CAPACITY {
                Some((ErrorKind::Capacity, Text::new("too much is read again across the end of the window")))
            } else {
                (base.wrapping_add(carry.len() as Pos).saturating_sub(end) >= MOST_ZEROS)
                    .then_some((ErrorKind::Truncated, Text::new("at most 65,536 zeros after the window")))
            };
            if let Some((kind, text)) = refusal {
                run.outcome = Err(self.fail_at(kind, end, text));
                break;
            }
            carry.extend(core::mem::take(&mut more));
            carry.extend(&[0]);
            let view = View { data: carry.as_slice(), base, boundary: Boundary::End };
            run = self.run_extending(view, run.position, end, body);
            let passed = run.keep.min(run.position).saturating_sub(base);
            carry.retain(passed as usize, usize::MAX);
            base = base.wrapping_add(passed);
        }
        run
    }
}
