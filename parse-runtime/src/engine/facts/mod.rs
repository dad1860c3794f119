//! What is known of a grammar at compile time, and the checks that span types.

pub mod check;
mod figure;
mod first_tokens;
mod layers;
mod sizes;
mod summary;
mod words;

pub use figure::*;
pub use first_tokens::*;
pub use sizes::*;
pub use summary::*;
pub use words::*;
