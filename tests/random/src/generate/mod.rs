//! Makes the grammar of a seed. Each unit is drawn at random, and drawn again until the manual gives it a meaning.

mod content;
mod expression;
mod field;
mod formats;
mod generics;
mod rules;
mod stream;
mod token;
mod unit;

use fastrand::Rng;

use crate::batch::Build;
use crate::grammar::{Calls, Grammar};
use crate::model::{Atom, Connection, Core, Field, Store, Unit, Var};

/// From this seed on, a grammar has only the forms that the direct reader has, which few have by chance.
const FIRST_DIRECT_SEED: u64 = 1_000_000;

/// Where the numbers of hooks start in a connected unit. The batch does not record those.
const FIRST_SILENT_HOOK: u32 = 1000;

/// How the others are written.
const MACHINE_ONLY: &[&str] = &[
    "#[ahead",
    "#[catch",
    "#[chunked",
    "#[filter",
    "#[foreach",
    "#[hook",
    "#[ignoring",
    "#[max_size",
    "#[not",
    "#[on_",
    "#[parse_from",
    "#[peek",
    "#[radix",
    "#[regex",
    "#[scan",
    "#[seek",
    "#[separator",
    "#[synchronize",
    "#[take_while",
    "#[tap",
    "#[truncate",
    "#[var",
    "(any)",
    "(first)",
    "(longest)",
    "cx.context",
    "cx.offset",
    "digest",
    "origin",
    "regex",
];

/// For a lean build the grammar keeps nothing on the heap.
pub fn grammar(seed: u64, build: Build) -> Grammar {
    let has_alloc = !matches!(build, Build::Lean | Build::EncodedLean);
    if build.encodes() {
        return encodable(seed, has_alloc);
    }
    let root = root(seed, has_alloc);
    let is_reference = |field: &Field| matches!(field.core.store(), Some(Store::Reference { .. }));
    let has_pipe = root.has_filter() || root.has_field(|field| matches!(field.core, Core::Var(Var::Sink(_))));
    // Snapshots turn off shortcuts, of which the direct reader has most. So some grammars must do without.
    let keeps_shortcuts = seed.is_multiple_of(if seed < FIRST_DIRECT_SEED { 8 } else { 2 });
    let calls = if root.has_field(is_reference) {
        Calls::Whole
    } else if matches!(build, Build::Lean | Build::Observed) || keeps_shortcuts || has_pipe {
        Calls::Pushed
    } else {
        Calls::Saved
    };
    Grammar { root, calls }
}

fn encodable(seed: u64, has_alloc: bool) -> Grammar {
    let mut random = Rng::with_seed(seed);
    let forms = Forms::of(seed);
    let wanted = if forms == Forms::All { crate::encode::wanted_form(&mut random, has_alloc) } else { "" };
    loop {
        let grammar = Grammar { root: any_root(random.fork(), has_alloc, forms), calls: Calls::Encoded };
        let source = crate::render::grammar(&grammar, seed);
        if source.matches("#[").count() > 8 && source.contains(wanted) && crate::encode::is_encodable(&grammar, &source)
        {
            return grammar;
        }
    }
}

fn root(seed: u64, has_alloc: bool) -> Unit {
    let mut random = Rng::with_seed(seed);
    let forms = Forms::of(seed);
    if seed < FIRST_DIRECT_SEED {
        return any_root(random, has_alloc, forms);
    }
    loop {
        let grammar = Grammar { root: any_root(random.fork(), has_alloc, forms), calls: Calls::Pushed };
        let source = crate::render::grammar(&grammar, seed);
        // These have a direct reader only beside another form.
        let is_alone =
            |(form, other): (&str, &str)| source.lines().any(|line| line.contains(form) && !line.contains(other));
        let pairs = [("#[parse_at", "within ="), ("#[until", "#[charset"), ("#[separator", "#[backtrack")];
        let needs_machine = MACHINE_ONLY.iter().any(|form| source.contains(form)) || pairs.into_iter().any(is_alone);
        if source.matches("#[").count() > 6 && !needs_machine {
            return grammar.root;
        }
    }
}

/// The forms for serial lines, bits and records would crowd out the others, so some grammars do without.
#[derive(Clone, Copy, PartialEq)]
enum Forms {
    Basic,
    All,
}

impl Forms {
    fn of(seed: u64) -> Self {
        if seed.is_multiple_of(3) { Self::Basic } else { Self::All }
    }
}

fn any_root(random: Rng, has_alloc: bool, forms: Forms) -> Unit {
    let mut generator = Generator { forms, ..Generator::new(random, has_alloc) };
    let around = Around { has_context: generator.rarely("context"), ..Around::default() };
    generator.unit(around, Role::Root)
}

struct Generator {
    random: Rng,
    /// Picks the features that this grammar favours.
    taste: u64,
    /// Draws what changes no grammar's shape: generics, borrowing and what a sink feeds.
    extras: Rng,
    is_generic: bool,
    borrowing: Borrowing,
    has_alloc: bool,
    forms: Forms,
    fields_left: i32,
    units: u32,
    hooks: u32,
}

/// What a grammar has in place of some of its owned stores.
#[derive(Clone, Copy, PartialEq)]
enum Borrowing {
    Nothing,
    Cows,
    References,
}

/// What a part of the grammar stands inside.
#[derive(Default, Clone, Copy)]
#[allow(clippy::struct_excessive_bools, reason = "independent properties")]
struct Around {
    depth: u8,
    has_context: bool,
    has_origin: bool,
    /// The manual leaves open how often, or in what order, its hooks run. So they must not change what outlives it.
    is_attempted: bool,
    is_tapped: bool,
    /// It reads other bytes than the input, or is no part of the value, and so cannot borrow.
    is_apart: bool,
}

/// Where a unit is used, which says what it may ask of its user.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Root,
    /// It gets no argument and no selector.
    Bare,
    Called,
    /// It is a `#[switch(any)]`.
    Undecided,
}

/// What the fields of one variant may use.
#[derive(Default, Clone)]
struct Place {
    around: Around,
    /// What an expression may name.
    atoms: Vec<Atom>,
    /// What a hook may change.
    counters: Vec<Atom>,
    /// The fields that hold bytes or text.
    sources: Vec<usize>,
    spans: Vec<usize>,
    /// The `#[var]` fields for a tap and for a run's pieces, until they are taken.
    tap: Option<usize>,
    copy: Option<usize>,
    may_recurse: bool,
    may_finish: bool,
    /// The unit has a frame of its own.
    is_framed: bool,
}

impl Generator {
    fn new(mut random: Rng, has_alloc: bool) -> Self {
        let taste = random.u64(..);
        let fields_left = random.i32(3..9);
        let mut extras = Rng::with_seed(taste);
        let is_generic = extras.u8(..4) == 0;
        let borrowing = match extras.u8(..8) {
            0 | 1 => Borrowing::References,
            2..5 if has_alloc => Borrowing::Cows,
            _ => Borrowing::Nothing,
        };
        Self {
            random,
            taste,
            extras,
            is_generic,
            borrowing,
            has_alloc,
            forms: Forms::Basic,
            fields_left,
            units: 0,
            hooks: 0,
        }
    }

    /// A small grammar for a sink to feed, unless this is one already.
    fn connection(&mut self) -> Option<Connection> {
        if self.hooks >= FIRST_SILENT_HOOK || self.extras.u8(..5) == 0 {
            return None;
        }
        let mut generator = Self {
            borrowing: Borrowing::Nothing,
            fields_left: self.extras.i32(1..4),
            // Names must differ from those of every other part of the grammar.
            units: self.extras.u32(1..1_000_000) * 100,
            hooks: FIRST_SILENT_HOOK,
            ..Self::new(self.extras.fork(), true)
        };
        Some(Connection {
            unit: Box::new(generator.unit(Around::default(), Role::Root)),
            is_stream: self.extras.bool(),
        })
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    /// Each grammar has a few features often and the others seldom, so that those few meet on one field.
    fn rarely(&mut self, feature: &str) -> bool {
        self.chance(if self.taste_for(feature).is_multiple_of(7) { 40 } else { 2 })
    }

    /// The same for a form that only `Forms::All` has.
    fn sometimes(&mut self, feature: &str) -> bool {
        self.forms == Forms::All && self.chance(if self.taste_for(feature).is_multiple_of(4) { 35 } else { 3 })
    }

    fn taste_for(&self, feature: &str) -> u64 {
        feature.bytes().fold(self.taste, |hash, byte| Rng::with_seed(hash ^ u64::from(byte)).u64(..))
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }
}

impl Around {
    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}
