//! Says what an input that cannot be decoded seems to be, or what has happened to it.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::format::Entry;

/// How much of the input's start a hint goes by.
pub(super) const HEAD_LEN: usize = 4096;

type Repair = fn(&[u8]) -> Vec<u8>;

/// What editors and transfers do to a file, each with a way to undo it.
const DAMAGE: &[(Repair, &str)] = &[
    (|head| head.strip_prefix(UTF_8).unwrap_or(head).to_vec(), "starts with a byte-order mark: save it without one"),
    (narrowed, "is UTF-16 or UTF-32: save it as UTF-8, with no byte-order mark"),
    (|head| replaced(head, b"\r\r\n", b"\r\n"), "has lines that end in CR CR LF: write or copy it in binary mode"),
    (|head| replaced(head, b"\r\n", b"\n"), "has had its line ends converted: copy it in binary mode"),
    (trimmed, "has blanks at the ends of its lines: remove them"),
    (|head| replaced(head, b"\r", b"\n"), "has lines that end in CR alone: save it with CR LF or LF"),
    (|head| [head, b"\n"].concat(), "lacks its last line end: add one"),
];

const UTF_8: &[u8] = b"\xEF\xBB\xBF";
const WIDE: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

const MAGIC: &[(&[u8], &str)] = &[
    (UTF_8, "starts with a UTF-8 byte-order mark"),
    (WIDE[0], "starts with a UTF-16 byte-order mark"),
    (WIDE[1], "starts with a UTF-16 byte-order mark"),
    (b"\x1F\x8B", "is compressed with gzip: decompress it first"),
    (b"\x28\xB5\x2F\xFD", "is compressed with zstd: decompress it first"),
    (b"\xFD7zXZ\0", "is compressed with xz: decompress it first"),
    (b"\x04\x22\x4D\x18", "is compressed with lz4: decompress it first"),
    (b"BZh", "is compressed with bzip2: decompress it first"),
];

fn narrowed(head: &[u8]) -> Vec<u8> {
    let narrow: Vec<u8> = head.iter().copied().filter(|&byte| byte != 0).collect();
    WIDE.iter().find_map(|mark| narrow.strip_prefix(*mark)).unwrap_or(&narrow).to_vec()
}

fn trimmed(head: &[u8]) -> Vec<u8> {
    head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).collect::<Vec<_>>().join(&b'\n')
}

fn replaced(head: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in head {
        text.push(byte);
        if text.ends_with(old) {
            text.splice(text.len() - old.len().., new.iter().copied());
        }
    }
    text
}

/// A guess at why an input that starts with `head` is not what `tried`, or else any of `entries`, decodes.
pub(super) fn hint(entries: &[Entry], tried: Option<&Entry>, head: &[u8]) -> Option<String> {
    let head = &head[..head.len().min(HEAD_LEN)];
    let takes = |entry: &Entry, head: &[u8]| entry.recognises.is_some_and(|test| test(head));
    let format_of = |head: &[u8]| entries.iter().find(|entry| takes(entry, head)).map(|entry| entry.about.name);
    if head.is_empty() || tried.is_some_and(|entry| takes(entry, head)) {
        return None;
    }
    if let Some(name) = format_of(head) {
        return Some(format!("the input looks like {name}: try --parser {name}"));
    }
    let damaged = |&(repair, damage): &(Repair, &str)| {
        format_of(&repair(head)).map(|name| format!("the input looks like {name}, but {damage}"))
    };
    let known = || MAGIC.iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, what)| format!("the input {what}"));
    DAMAGE.iter().find_map(damaged).or_else(known)
}
