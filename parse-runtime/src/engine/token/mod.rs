//! Tokens as data: classes, vector scans, DFAs and literals.

mod automaton;
mod class;
mod constant;
mod pattern;
mod ranges;
mod rules;

pub use automaton::*;
pub use class::*;
pub use constant::*;
pub use pattern::*;
pub use rules::*;
