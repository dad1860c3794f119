//! One unit from a `Read + Seek`, of which only the parts being read are in memory.

use core::ops::Range;
use std::io::{self, Read, Seek};

use super::ReadError;
use super::pages::Pages;
use crate::config::RELATIVE_POSITIONS;
use crate::engine::{
    Allowed, Boundary, Budget, FirstSet, FirstSetOf, Input, Len, Nested, Owned, Paged, Parse, Pos, Session, Shared,
    Stop, TOO_FAR, View, Watcher, narrow, widen,
};
use crate::options::Supply;
use crate::root::{self, conclude};
use crate::{Error, ErrorKind, Grammar, LendContext, Limits, Options};

/// How much is read at first of a unit whose size is not fixed.
const FIRST_READ: usize = 8;

impl<C, A, W: Watcher> Options<C, A, W> {
    /// Parses one unit from where `source` stands, and leaves it after that unit.
    ///
    /// The result is that of [`parse_prefix`](Self::parse_prefix) on the rest of the source, but for offsets, which
    /// are the source's own. The source may be larger than memory: `#[parse_at]`, `#[seek]`, `#[peek]` and
    /// `#[scan(back = …)]` seek in it, and what is skipped is not read. It needs no `BufReader`.
    ///
    /// Reads start small and grow, so a call reads little more than its unit. For many small units, put the source in
    /// a [`SeekBuffer`](crate::SeekBuffer), which saves the system calls.
    ///
    /// ```
    /// use parse_runtime::{Options, Unit};
    ///
    /// #[derive(Unit)]
    /// struct Indexed {
    ///     #[parse_at(from_end = 1)]
    ///     name_offset: u8,
    ///     #[seek(self.name_offset)]
    ///     #[until(";")]
    ///     name: String,
    /// }
    ///
    /// let file = std::io::Cursor::new(b"...map;...\x03");
    /// assert_eq!(Options::new().parse_seekable::<Indexed>(file)?.name, "map");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input does not start with a `T`. If the source fails, other than by a read that is `Interrupted`, or
    /// gets shorter. Where it stands after an error is not specified.
    pub fn parse_seekable<T>(self, source: impl Read + Seek) -> Result<T, ReadError<io::Error>>
    where
        T: Grammar<Symbol = u8, Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let crate::options::Parts { limits, context, mut args, mut watcher } = self.into_parts();
        watcher.limit(&limits);
        let width = const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.width };
        let first_read = width.and_then(|width| usize::try_from(width).ok()).unwrap_or(FIRST_READ);
        let mut pager = Pager::new(Pages::new(source, first_read)?, &limits)?;
        let mut lender = context.lender();
        let mut value = T::blank();
        let mut state = Nested::default();
        let mut budget = Budget::new(&limits, pager.position);
        let mut error = None;
        while !pager.is_spent(&limits) {
            let base_offset = pager.base_offset;
            let position = pager.position;
            let events = watcher.events();
            let session = Session {
                error: &mut error,
                budget: &mut budget,
                events,
                loan: &[],
                shared: Shared::NONE,
                base_offset,
            };
            let mut input = Input::<_, Paged<W::Pushed>>::new(pager.view()?, position, session);
            let outcome =
                lender.lend(|context| root::run(&mut value, &mut state, &mut input, context, &mut args, &limits));
            let position = input.position();
            let seen = input.view.base..input.view.end();
            let request = input.mode.0;
            let meets_the_end = input.view.ends_within(input.bounds);
            pager.go_to(request.target.unwrap_or(position), request.pinned, seen);
            match outcome {
                Err(Stop::Pending) => {}
                Ok(()) => {
                    pager.pages.leave_at(base_offset + widen(position))?;
                    return Ok(value);
                }
                Err(_) => {
                    let mut error = conclude(error, T::NAME, pager.offset(), watcher.events());
                    // A view may reach the end of the file long before the parse does.
                    error.malformed = !meets_the_end || error.offset() < pager.pages.extent.end;
                    return Err(error.into());
                }
            }
        }
        let spent = Error::new(ErrorKind::Limit, pager.offset(), "bytes read again (`Limits::backtracking`)");
        Err(conclude(Some(spent), T::NAME, pager.offset(), watcher.events()).into())
    }
}

/// Works out each view from where the last run stopped.
struct Pager<R> {
    pages: Pages<R>,
    /// The offset in the source of position 0.
    base_offset: u64,
    end: Pos,
    limit: Pos,
    position: Pos,
    /// The next view starts no later than this.
    oldest: Pos,
    /// What the run had in view around its position. It needs the byte after that.
    seen: Range<Pos>,
}

impl<R: Read + Seek> Pager<R> {
    fn new(pages: Pages<R>, limits: &Limits) -> Result<Self, Error> {
        let base_offset = if RELATIVE_POSITIONS { pages.extent.start } else { 0 };
        let position = narrow(pages.extent.start - base_offset);
        let end = narrow(pages.extent.end - base_offset);
        if end == Pos::MAX {
            return Err(Error::with_text(crate::ErrorKind::Limit, pages.extent.start, TOO_FAR));
        }
        let limit = narrow((limits.most_carried() as u64).min(u64::from(Len::MAX / 2)));
        Ok(Self { pages, base_offset, end, limit, position, oldest: position, seen: position..position })
    }

    fn offset(&self) -> u64 {
        self.base_offset + widen(self.position)
    }

    fn go_to(&mut self, position: Pos, pinned: Pos, view: Range<Pos>) {
        self.position = position.min(self.end);
        self.oldest = pinned.min(self.position);
        self.seen = if (view.start..=view.end).contains(&self.position) { view } else { self.position..self.position };
    }

    /// A pin can cost more reading than the parse itself is charged for. Twice the input is for `Pages` to grow by.
    fn is_spent(&self, limits: &Limits) -> bool {
        let len = self.pages.extent.end - self.pages.extent.start;
        self.pages.long_reads > len.saturating_mul(u64::from(limits.backtracking) + 2)
    }

    fn view(&mut self) -> io::Result<View<'_, u8>> {
        let needed = self.oldest..self.end.min(self.seen.end + 1);
        // Past the limit the run gets nothing new, and so fails with the path of the field that wanted more.
        let is_over = needed.end - needed.start > self.limit;
        let Range { start, end } = if is_over { self.seen.clone() } else { needed };
        let (bytes, offset) = self.pages.fetch(self.base_offset + widen(start)..self.base_offset + widen(end))?;
        let mut view = View { data: bytes, base: narrow(offset - self.base_offset), boundary: Boundary::More };
        view.data =
            view.between(view.base, view.end().min(if is_over { end } else { start.saturating_add(self.limit) }));
        if is_over {
            view.boundary = Boundary::Limit;
        } else if view.end() == self.end {
            view.boundary = Boundary::End;
        }
        Ok(view)
    }
}
