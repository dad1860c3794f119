//! The small machine: how a `Parser` runs a grammar in a lean build, if the grammar has only the common forms.
//!
//! It means the same as the resumable machine, and is laid out for a small core:
//!
//! - A unit is a list of numbered steps, and remembers one byte for the step that it is at.
//! - All input passes through the carry, and a step reads it through a `Cursor` that is generic over nothing. So all
//!   grammars in an image share the cursor's methods and the driver.
//! - A step that waits says for how many bytes. Until those have come, the driver only stores them. A token that
//!   stores nothing may name bytes that the driver passes over by itself.
//! - A failure is its kind, in a register. An `Error` is made only for code that looks at one.
//!
//! Each type's `Needs` say whether it can be read so. Any other grammar gets the resumable machine.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "hidden from users"
)]
#![allow(clippy::trivially_copy_pass_by_ref, reason = "a call takes less code with the address of a mark")]
#![allow(
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    reason = "an index into the carry fits 15 bits"
)]

mod bounds;
mod choice;
mod cursor;
mod halt;
mod line;
mod memory;
mod recovery;
mod scope;
mod search;
mod tokens;
mod traits;

pub use bounds::*;
pub use choice::*;
pub use cursor::*;
pub use halt::*;
pub use line::*;
pub use memory::*;
pub use recovery::*;
pub use scope::*;
pub use search::*;
pub use traits::*;
