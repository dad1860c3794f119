//! The attributes for serial lines, bits, records and files.

mod bit_groups;
mod bit_streams;
mod carries;
mod checksums;
mod frames;
mod records;
mod searches;
mod sizes;
