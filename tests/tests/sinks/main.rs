//! Sinks, filters and reassembly.

mod checksums;
mod compression;
mod connecting;
mod content;
mod filter_ends;
mod filters;
mod fixed;
mod losses;
mod model;
mod reassembly;
mod samples;
mod stuffing;
mod variants;
mod writing;
