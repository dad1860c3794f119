use std::io::Cursor;

use parse_runtime::testing::parse;
use parse_runtime::{ErrorKind, Options, Unit};
use protocols::elf::{Class, File, Order};

use crate::{assert_fails, damaged};

const NARROW: &[u8] = include_bytes!("../../../samples/object-32-big.elf");
const WIDE: &[u8] = include_bytes!("../../../samples/object-64-little.elf");

// Places in `NARROW`.
const SECTIONS_OFFSET: usize = 32;
const HEADER_LEN: usize = 46;
const SECTION_COUNT: usize = 48;
const NAMES_INDEX: usize = 50;
const SECOND_SYMBOL: usize = 76;
const NULL_SECTION: usize = 172;
const SYMBOL_SECTION: usize = NULL_SECTION + 80;
const STRING_SECTION: usize = NULL_SECTION + 120;
// Places in a section's header.
const OFFSET: usize = 16;
const SIZE: usize = 20;
const LINK: usize = 24;
const ENTRY_LEN: usize = 36;

fn patched(patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut file = NARROW.to_vec();
    for (at, bytes) in patches {
        file[*at..at + bytes.len()].copy_from_slice(bytes);
    }
    file
}

fn names(file: &File) -> Vec<&str> {
    file.sections.iter().map(|section| &*section.name).collect()
}

#[test]
fn both_widths_and_byte_orders_give_the_same_sections_and_symbols() {
    for (input, class, order) in [(NARROW, Class::Elf32, Order::Big), (WIDE, Class::Elf64, Order::Little)] {
        let file = parse::<File>(input).unwrap();
        assert_eq!((file.class, file.order, file.kind), (class, order, 1));
        assert_eq!(names(&file), ["", ".text", ".symtab", ".strtab"]);
        let symbols = file.sections[2].symbols.iter();
        let symbols: Vec<_> =
            symbols.map(|it| (&*it.name, it.value, it.size, it.binding, it.kind, it.section)).collect();
        assert_eq!(symbols, [("", 0, 0, 0, 0, 0), ("start", 2, 6, 1, 2, 1), ("puts", 0, 0, 2, 0, 0)]);
        assert_eq!(Options::new().parse_seekable::<File>(Cursor::new(input)).unwrap(), file);
    }
}

#[test]
fn the_count_and_the_index_may_be_in_the_null_section_and_there_may_be_no_names_or_sections() {
    let extended = patched(&[
        (SECTION_COUNT, b"\0\0\xFF\xFF"),
        (NULL_SECTION + SIZE, b"\0\0\0\x04"),
        (NULL_SECTION + LINK, b"\0\0\0\x03"),
    ]);
    assert_eq!(names(&File::parse(&extended).unwrap()), ["", ".text", ".symtab", ".strtab"]);
    assert_eq!(names(&File::parse(&patched(&[(NAMES_INDEX, b"\0\0")])).unwrap()), [""; 4]);
    assert_eq!(File::parse(&patched(&[(SECTIONS_OFFSET, &[0; 4])])).unwrap().sections, []);
}

#[test]
fn false_sizes_offsets_and_links_name_their_field() {
    for (at, bytes, words) in [
        (SECTIONS_OFFSET, &[0xFF; 4][..], "File.first"),
        (HEADER_LEN, &[0; 2], "File.first"),
        (SECTION_COUNT, &[0xFF; 2], "File.sections[4]"),
        (NAMES_INDEX, b"\0\x04", "no section with this index"),
        (STRING_SECTION + SIZE, &[0xFF; 4], "File.names.text"),
        (SYMBOL_SECTION + SIZE, &[0xFF; 4], "File.sections[2].symbols"),
        (SYMBOL_SECTION + ENTRY_LEN, &[0; 4], "File.sections[2].symbols[0]"),
        (SYMBOL_SECTION + LINK, b"\0\0\0\x02", "no string table"),
        (SECOND_SYMBOL, b"\0\0\0\x40", "File.sections[2].symbols[1].name"),
    ] {
        assert_fails(parse::<File>(&patched(&[(at, bytes)])), words);
    }
}

#[test]
fn symbols_that_all_share_one_long_name_meet_a_limit() {
    let number = |number: usize| u32::try_from(number).unwrap().to_be_bytes();
    let symbols = [&number(1)[..], &[0; 12]].concat().repeat(4000);
    let strings = [vec![b'a'; 50_000], vec![0]].concat();
    let start = patched(&[
        (SYMBOL_SECTION + OFFSET, &number(NARROW.len())),
        (SYMBOL_SECTION + SIZE, &number(symbols.len())),
        (STRING_SECTION + OFFSET, &number(NARROW.len() + symbols.len())),
        (STRING_SECTION + SIZE, &number(strings.len())),
    ]);
    assert_eq!(
        File::parse(&[start, symbols, strings].concat()).err().map(|error| error.kind()),
        Some(ErrorKind::Limit)
    );
}

#[test]
fn seeking_gives_what_whole_input_does_wherever_the_file_is_damaged() {
    for input in damaged(WIDE) {
        let sought = Options::new().parse_seekable::<File>(Cursor::new(&input));
        assert_eq!(sought.ok(), File::parse(&input).ok(), "{input:?}");
    }
}
