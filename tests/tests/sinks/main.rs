//! Sinks, filters and reassembly.

mod checksums;
mod compression;
mod connecting;
mod content;
mod filters;
mod fixed;
mod model;
mod reassembly;
mod samples;
mod writing;
