//! Sections, and the tables of strings and symbols in them.

use alloc::{string::String, vec::Vec};

use parse_runtime::{Span, Unit};

use super::Class;

const SYMBOLS: u32 = 2;
const STRINGS: u32 = 3;
const DYNAMIC_SYMBOLS: u32 = 11;

/// Where the section headers are.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Table {
    pub class: Class,
    pub offset: u64,
    pub header_len: u16,
    pub count: u64,
}

impl Table {
    pub fn offset_of(self, index: u32) -> Result<u64, &'static str> {
        let index = u64::from(index);
        let offset = self.offset.checked_add(index * u64::from(self.header_len));
        offset.filter(|_| index < self.count).ok_or("there is no section with this index")
    }
}

/// A section with its name, and its symbols if it has any. It is parsed as a part of a [`File`](super::File).
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(table: Table, names: Option<Span>)]
pub struct Section {
    /// Its type and its place.
    #[args(table.class)]
    pub header: SectionHeader,
    /// Empty if it has none. What is not UTF-8 is replaced.
    #[when(names.is_some() && self.header.name_offset != 0)]
    #[parse_at(self.header.name_offset, within = names?)]
    #[until(0)]
    #[charset(lossy)]
    pub name: String,
    #[when(self.header.has_symbols())]
    #[parse_at(from_origin = table.offset_of(self.header.link)?)]
    #[args(table.class)]
    symbol_names: StringTable,
    /// In the order of their indices. The first is the null symbol.
    #[when(self.header.has_symbols())]
    #[parse_at(from_origin = self.header.offset)]
    #[size(self.header.size)]
    #[each(size(self.header.entry_len, padded))]
    #[args(table.class, self.symbol_names.text)]
    pub symbols: Vec<Symbol>,
}

/// An entry in the table of sections. Its offset and size are checked only for the sections that are read.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(class: Class)]
pub struct SectionHeader {
    name_offset: u32,
    /// Such as 1 for a program's own bytes, 2 for symbols and 8 for zeros that the file does not hold.
    pub kind: u32,
    /// Such as 1 for writable, 2 for loaded and 4 for executable.
    #[bytes(class.word_len())]
    pub flags: u64,
    /// Where it is loaded.
    #[bytes(class.word_len())]
    pub address: u64,
    /// Where it is in the file.
    #[bytes(class.word_len())]
    pub offset: u64,
    /// Its length in bytes.
    #[bytes(class.word_len())]
    pub size: u64,
    /// The index of another section, whose role depends on `kind`.
    pub link: u32,
    /// A number whose meaning depends on `kind`.
    pub info: u32,
    /// What its address must be a multiple of.
    #[bytes(class.word_len())]
    pub alignment: u64,
    /// The bytes of each entry, if it is a table.
    #[bytes(class.word_len())]
    pub entry_len: u64,
}

impl SectionHeader {
    const fn has_symbols(&self) -> bool {
        matches!(self.kind, SYMBOLS | DYNAMIC_SYMBOLS)
    }
}

/// The header of a section of strings, and where those are.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(class: Class)]
pub(super) struct StringTable {
    #[args(class)]
    #[requires(self.header.kind == STRINGS, "the section that should hold the names is no string table")]
    header: SectionHeader,
    #[parse_at(from_origin = self.header.offset)]
    #[size(self.header.size)]
    pub text: Span,
}

/// An entry in a table of symbols.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(class: Class, names: Span)]
pub struct Symbol {
    name_offset: u32,
    // The two classes have the value and the size at different places.
    #[when(class == Class::Elf32)]
    narrow: (u32, u32),
    /// 0 for local, 1 for global and 2 for weak.
    #[bits(4)]
    pub binding: u8,
    /// Such as 1 for data, 2 for a function and 4 for a source file.
    #[bits(4)]
    pub kind: u8,
    /// The lowest two bits are its visibility.
    pub other: u8,
    /// The index of its section, or 0 if it is undefined. Those from `0xFF00` have special meanings.
    pub section: u16,
    /// An address, or in a relocatable object an offset into its section.
    #[when(class == Class::Elf64, otherwise = self.narrow.0.into())]
    pub value: u64,
    /// Its length in bytes, or 0 if that is unknown.
    #[when(class == Class::Elf64, otherwise = self.narrow.1.into())]
    pub size: u64,
    /// Empty if it has none. What is not UTF-8 is replaced.
    #[when(self.name_offset != 0)]
    #[parse_at(self.name_offset, within = names)]
    #[until(0)]
    #[charset(lossy)]
    pub name: String,
}
