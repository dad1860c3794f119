//! How the small machine reads the field types that come with the runtime.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "a number is cut to its type, and a size fits 16 bits")]

mod fields;
mod holders;
mod spelled;

pub use fields::*;
pub use holders::*;
pub use spelled::*;
