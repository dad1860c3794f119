//! The traits of a field type, and how its parser is called.

mod any;
mod call;
mod describe;
mod direct;
mod draft;
mod kind;
mod shape;
mod slot;
mod traits;
mod usage;

pub use any::*;
pub use call::*;
pub use describe::*;
pub use direct::*;
pub use draft::*;
pub use kind::*;
pub use shape::*;
pub use slot::*;
pub use traits::*;
pub use usage::*;
