//! What the user's expressions and types are joined to the engine with.

pub mod cause;
mod direct;
mod direct_bits;
mod length;
mod referent;
mod symbols;
pub mod user;

pub use direct::*;
pub use length::*;
pub use referent::*;
