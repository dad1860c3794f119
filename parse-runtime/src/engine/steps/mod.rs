//! What attributes do at run time, mostly as methods of `Input`.

mod bit_stream;
mod bits;
mod candidates;
mod charset;
mod choose;
mod decode;
mod digits;
#[cfg(feature = "encoding_rs")]
mod encoded;
mod follow;
mod frame;
mod longest;
mod lookahead;
mod lookahead_state;
mod memory;
mod merged;
#[cfg(not(feature = "encoding_rs"))]
mod no_encodings;
mod recover;
mod repeat;
mod resync;
mod scan;
mod store;
mod text;
mod wide;

pub use bit_stream::*;
pub use bits::*;
pub use candidates::*;
pub use charset::*;
pub use decode::*;
pub use digits::*;
#[cfg(feature = "encoding_rs")]
pub use encoded::*;
pub use frame::*;
pub use longest::*;
pub(crate) use lookahead::*;
pub use lookahead_state::*;
pub use memory::*;
pub use merged::*;
#[cfg(not(feature = "encoding_rs"))]
pub use no_encodings::*;
pub use recover::*;
pub use repeat::*;
pub use resync::*;
pub use scan::*;
pub use store::*;
pub(crate) use text::*;
