//! Steps, positions, modes and budgets: the words that all other layers use.

mod alphabet;
mod at;
mod bit_mode;
mod borrowing;
mod budget;
mod gap;
mod mode;
mod position;
mod scope;
mod shared;
mod step;

pub use alphabet::*;
pub use at::*;
pub use bit_mode::*;
pub use borrowing::*;
pub use budget::*;
pub use gap::*;
pub use mode::*;
pub use position::*;
pub use scope::*;
pub use shared::*;
pub use step::*;
