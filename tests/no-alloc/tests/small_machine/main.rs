//! The small machine of a lean build, compared with the resumable machine on the same grammars.
//!
//! Run it with `--features parse-runtime/compact`; in any other build both sides are the resumable machine.

#![allow(dead_code, reason = "fields are compared by their `Debug`")]

#[macro_use]
mod compare;
mod binary;
mod framed;
mod onward;
mod text;
