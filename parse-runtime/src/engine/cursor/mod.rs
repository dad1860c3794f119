//! The input: its position, windows, jumps, failures and events.

mod choices;
mod claims;
mod commit;
mod direct;
mod direct_parts;
mod events;
mod failure;
mod inner;
mod input;
mod jump;
mod paging;
mod window;

pub use choices::*;
pub use commit::*;
pub use direct::*;
pub use direct_parts::*;
pub use events::*;
pub use failure::*;
pub use inner::*;
pub use input::*;
pub use jump::*;
pub use window::*;
