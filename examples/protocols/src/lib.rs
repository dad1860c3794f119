//! Decoders for real protocols and file formats, each written as types with `#[derive(Unit)]`.
//!
//! The crate is `no_std`. Without its default feature `alloc` it keeps the decoders that need no allocator.

#![no_std]
#![allow(clippy::manual_non_exhaustive, reason = "a private `()` field is input that is skipped")]

#[cfg(feature = "alloc")]
extern crate alloc;

#[cfg(feature = "alloc")]
pub mod capture;
pub mod commands;
#[cfg(feature = "alloc")]
mod crc;
pub mod crsf;
#[cfg(feature = "alloc")]
pub mod dns;
#[cfg(feature = "alloc")]
pub mod elf;
#[cfg(feature = "alloc")]
pub mod flow;
pub mod gnss;
#[cfg(feature = "alloc")]
pub mod gzip;
pub mod h264;
pub mod http;
#[cfg(feature = "alloc")]
pub mod json;
pub mod mavlink;
pub mod modbus;
#[cfg(feature = "alloc")]
pub mod mqtt;
pub mod net;
#[cfg(feature = "alloc")]
pub mod png;
#[cfg(feature = "alloc")]
pub mod resp;
pub mod rtcm;
pub mod sbus;
#[cfg(feature = "alloc")]
pub mod signature;
pub mod socks;
#[cfg(feature = "alloc")]
pub mod tar;
#[cfg(feature = "alloc")]
pub mod tls;
#[cfg(feature = "alloc")]
pub mod websocket;
#[cfg(feature = "alloc")]
pub mod zip;
