//! The direct reader and waiting, which must not show, and grammars whose meaning must not depend on their spelling
//! or their depth.

mod decoding;
mod depth;
mod direct;
mod direct_formats;
mod edges;
mod meanings;
mod messages;
mod serial;
mod spelling;
mod text;
mod waiting;
