//! Saving and restoring a `Parser`.

use alloc::vec::Vec;

use super::Parser;
use super::current::{Current, Phase, Status};
use super::machine::Machine;
use crate::config::Kept;
use crate::driving::Counter;
use crate::engine::{Budget, Nested, Pos, Recovery, Watcher};
use crate::feed::Stream;
use crate::search::Search;
use crate::snapshot::{self, Format, Layout, Reader, Saved, Writer};
use crate::{Error, Grammar, LendContext, Snapshot, SnapshotError};

/// All that a parser has of the stream, apart from the unit under way: its base offset, gap, budget and error.
type Progress = (u64, Pos, Budget, Option<Error>);

type State<T> = Nested<<T as Grammar>::Alphabet, T>;

/// The unit under way and its state, of which format 1 has both or neither.
type Under<T> = Option<(T, State<T>)>;

/// A phase is saved as its index here.
const PHASES: [Phase; 4] = [Phase::Between, Phase::Within, Phase::Ready, Phase::Failed];

// The bound is on each method, where its failure gets the message of the trait.
impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W> {
    /// Saves the parser and its context, wherever it stands.
    ///
    /// ```
    /// use parse_runtime::{Parser, Unit};
    ///
    /// #[derive(Unit)]
    /// #[unit(snapshot)]
    /// struct Line(#[until("\n")] String);
    ///
    /// let mut parser = Parser::<Line>::new();
    /// parser.feed(&mut &b"half a"[..])?;
    /// let snapshot = parser.snapshot()?;
    ///
    /// let mut parser = Parser::<Line>::new();
    /// parser.restore(&snapshot)?;
    /// assert_eq!(parser.feed(&mut &b" line\n"[..])?.unwrap().0, "half a line");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If something that is saved through serde fails or cannot be read back, or a hook has built a value that
    /// nests past the limit.
    pub fn snapshot(&mut self) -> Result<Vec<u8>, SnapshotError>
    where
        T: Snapshot,
        C: LendContext<T::Context>,
    {
        self.core.context.lend(|context| self.core.machine.save(context))
    }

    /// Makes this parser and its context what they were at a [`snapshot`](Self::snapshot). Its limits, arguments
    /// and observer stay its own.
    ///
    /// # Errors
    ///
    /// If the snapshot is damaged, or of another grammar or format version. Nothing is changed then.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), SnapshotError>
    where
        T: Snapshot,
        C: LendContext<T::Context>,
    {
        self.core.stop_waiting();
        self.core.context.lend(|context| self.core.machine.restore(context, snapshot))
    }

    /// [`snapshot`](Self::snapshot) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `snapshot`.
    pub fn snapshot_with(&self, context: &T::Context) -> Result<Vec<u8>, SnapshotError>
    where
        T: Snapshot,
    {
        self.core.machine.save(context)
    }

    /// [`restore`](Self::restore) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `restore`.
    pub fn restore_with(&mut self, context: &mut T::Context, snapshot: &[u8]) -> Result<(), SnapshotError>
    where
        T: Snapshot,
    {
        self.core.stop_waiting();
        self.core.machine.restore(context, snapshot)
    }
}

impl<T: Snapshot, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    fn fingerprint(format: Format) -> u64 {
        Layout::fingerprint(format, |layout| {
            layout.part::<(Progress, Stream<T::Symbol, CARRY>, Under<T>)>();
            if T::SYNCHRONIZES {
                layout.since_2(|layout| _ = layout.part::<Search>());
            }
            layout.named::<T::Symbol>().named::<T::Context>();
        })
    }

    fn save(&self, context: &T::Context) -> Result<Vec<u8>, SnapshotError> {
        let Self { unit, stream, gap, status: Kept(Status { budget, error }), .. } = self;
        let Current { phase, value, state, limits, .. } = unit;
        let base_offset = unit.base_offset();
        let gap = T::Recovery::len(*gap);
        let out = &mut Writer::new(snapshot::header(Self::fingerprint), limits);
        out.variant(PHASES.iter().take_while(|other| *other != phase).count())?;
        base_offset.save(out)?;
        gap.save(out)?;
        budget.save(out)?;
        error.save(out)?;
        stream.save(out)?;
        // Between units a value is kept only for its buffers.
        out.optional(value.as_ref().filter(|_| *phase != Phase::Between))?;
        out.optional(state.as_ref().filter(|_| *phase == Phase::Within))?;
        if let Some(search) = unit.skipped.search() {
            search.save(out)?;
        }
        out.foreign(context)?;
        Ok(snapshot::seal(core::mem::take(&mut out.bytes)))
    }

    fn restore(&mut self, context: &mut T::Context, snapshot: &[u8]) -> Result<(), SnapshotError> {
        let (format, body) = snapshot::open(snapshot, Self::fingerprint)?;
        let from = &mut Reader::new(format, body, &self.unit.limits);
        let phase = *PHASES.get(from.variant()?).ok_or(SnapshotError::Damaged)?;
        let progress = Progress::load(from)?;
        let stream = Stream::load(from)?;
        let (value, state) = match format {
            Format::One => Under::<T>::load(from)?.unzip(),
            Format::Two => <(Option<T>, Option<State<T>>)>::load(from)?,
        };
        let search = if T::SYNCHRONIZES { from.since_2()? } else { Search::default() };
        let saved_context = from.foreign()?;
        let is_whole = match phase {
            Phase::Between => true,
            Phase::Within => value.is_some() && state.is_some(),
            Phase::Ready => value.is_some(),
            Phase::Failed => progress.3.is_some(),
        };
        if !is_whole || !from.rest.is_empty() {
            return Err(SnapshotError::Damaged);
        }
        let (base_offset, gap, budget, error) = progress;
        self.unit.set_base_offset(base_offset);
        self.gap = T::Recovery::gap(gap);
        self.status = Kept(Status { budget, error });
        if let Some(kept) = self.unit.skipped.search_mut() {
            *kept = search;
        }
        self.unit.value = value;
        self.unit.state = state;
        self.unit.phase = phase;
        self.stream = stream;
        *context = saved_context;
        self.unit.watcher.reset();
        self.unit.watcher.limit(&self.unit.limits);
        Ok(())
    }
}
