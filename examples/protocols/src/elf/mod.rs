//! ELF files of both widths and byte orders: the header, the sections with their names, and the symbols.
//!
//! ```
//! use parse_runtime::Unit;
//! use protocols::elf::File;
//!
//! let file = File::parse(include_bytes!("../../../samples/object-64-little.elf"))?;
//! let table = file.sections.iter().find(|section| section.name == ".symtab").unwrap();
//! assert_eq!(table.symbols[1].name, "start");
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! The tables are found by their offsets. `Options::parse_seekable` reads only them, from a file of any size. A
//! [`Parser`](parse_runtime::Parser) must keep the whole file, within
//! [`Limits::carried_bytes`](parse_runtime::Limits::carried_bytes).
//!
//! A symbol table links to a string table, which links to nothing, so links cannot loop. Tables and names that share
//! their bytes are bounded by [`Limits::backtracking`](parse_runtime::Limits::backtracking).

mod section;

use alloc::vec::Vec;

use parse_runtime::{ByteOrder, Unit};
pub use section::{Section, SectionHeader, Symbol};
use section::{StringTable, Table};

/// The first bytes of an ELF file.
pub const MAGIC: &[u8] = b"\x7FELF";

/// In place of a section's index that does not fit 16 bits.
const EXTENDED_INDEX: u16 = 0xFFFF;

/// A relocatable object, a program, a shared library or a core dump.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(origin, description = "ELF file", mime_type = "application/x-elf")]
#[prefix(MAGIC)]
#[byte_order(if self.order == Order::Little { ByteOrder::Little } else { ByteOrder::Big })]
pub struct File {
    /// The width of its addresses and offsets.
    pub class: Class,
    /// The byte order of its numbers.
    pub order: Order,
    #[matches(1)]
    version: u8,
    /// The operating system's ABI, such as 0 for System V.
    pub os_abi: u8,
    /// 1 for a relocatable object, 2 for a program, 3 for a shared object and 4 for a core dump.
    #[align_to(16)]
    pub kind: u16,
    /// The architecture, such as 62 for x86-64.
    pub machine: u16,
    object_version: u32,
    /// The address at which a program starts.
    #[bytes(self.class.word_len())]
    pub entry: u64,
    #[bytes(self.class.word_len())]
    segments_offset: u64,
    #[bytes(self.class.word_len())]
    sections_offset: u64,
    /// Flags whose meaning depends on the architecture.
    pub flags: u32,
    header_len: u16,
    segment_header_len: u16,
    segment_count: u16,
    section_header_len: u16,
    short_section_count: u16,
    short_names_index: u16,
    // The first section holds the two numbers above where they do not fit 16 bits.
    #[when(self.sections_offset != 0)]
    #[parse_at(self.sections_offset)]
    #[size(self.section_header_len, padded)]
    #[args(self.class)]
    first: SectionHeader,
    #[value(Table {
        class: self.class,
        offset: self.sections_offset,
        header_len: self.section_header_len,
        count: if self.short_section_count == 0 { self.first.size } else { self.short_section_count.into() },
    })]
    table: Table,
    #[value(if self.short_names_index == EXTENDED_INDEX { self.first.link } else { self.short_names_index.into() })]
    names_index: u32,
    #[when(self.sections_offset != 0 && self.names_index != 0)]
    #[parse_at(self.table.offset_of(self.names_index)?)]
    #[args(self.class)]
    names: Option<StringTable>,
    /// In the order of their indices. The first is the null section.
    #[when(self.sections_offset != 0)]
    #[parse_at(self.sections_offset)]
    #[count(self.table.count)]
    #[each(size(self.section_header_len, padded))]
    #[args(self.table, self.names.as_ref().map(|names| names.text))]
    pub sections: Vec<Section>,
    #[eod]
    rest: (),
}

/// The width of a file's addresses and offsets.
#[derive(Unit, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Class {
    /// 32 bits.
    #[default]
    Elf32 = 1,
    /// 64 bits.
    Elf64 = 2,
}

impl Class {
    /// The bytes of an address or an offset.
    #[must_use]
    pub const fn word_len(self) -> u8 {
        match self {
            Self::Elf32 => 4,
            Self::Elf64 => 8,
        }
    }
}

/// The byte order of a file's numbers.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Order {
    /// The least significant byte comes first.
    Little = 1,
    /// The most significant byte comes first.
    Big = 2,
}
