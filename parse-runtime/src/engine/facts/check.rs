//! The rules of a grammar that span types, checked in const evaluation.

use super::{Ending, EndlessBlank, Facts, FirstToken, Identity, MOST_TOKENS, Words, count, flatten};
use crate::ByteOrder;
use crate::engine::token::{Pattern, Token};

/// Fails the build with these words.
#[track_caller]
pub const fn refuse(words: &[&str]) -> ! {
    panic!("{}", Words::<1024>::of(words).as_str())
}

#[track_caller]
pub const fn require(holds: bool, message: &str) {
    if !holds {
        refuse(&[message]);
    }
}

/// A field must know where it ends, and leave something for what follows it.
#[track_caller]
pub const fn ends(name: &str, field: Facts, next: &str, follow: Facts) {
    advances(name, &field);
    match field.end {
        Ending::Follower if follow.reads && follow.first_unknown => refuse(&[
            "`",
            name,
            "` has no end of its own, and ",
            next,
            " does not start with a token: give it `#[size(…)]`, `#[count(…)]` or `#[until(…)]`, \
             or `#[count(..)]` to take as many as match",
        ]),
        Ending::Window if follow.consumes => refuse(&[
            "`",
            name,
            "` reads to the end of the input, which leaves nothing for ",
            next,
            ": give it `#[size(…)]`, or give the field that it ends with `#[count(..)]` or `#[until(…)]`",
        ]),
        _ => {}
    }
    if matches!(field.end, Ending::Follower)
        || (field.nullable && field.tokens > 0 && follow.consumes && field.optional)
    {
        told_apart(name, &field, next, &follow);
    }
    if field.optional && !field.has_exclusion && field.first_unknown && follow.first_unknown && follow.consumes {
        refuse(&["nothing tells whether `", name, "` is there: give it `#[when(…)]`, or start its type with a token"]);
    }
}

#[track_caller]
const fn told_apart(name: &str, field: &Facts, next: &str, follow: &Facts) {
    if field.tokens > 0
        && follow.tokens > 0
        && !field.left_recursive
        && !follow.left_recursive
        && let Some((_, _, text)) = clash(&[*follow, *field])
    {
        refuse(&[
            "ambiguous: `",
            name,
            "` and ",
            next,
            " both start with ",
            text,
            ": give one another token, or end the first with `#[count(…)]`, `#[until(…)]` or `#[when(…)]`",
        ]);
    }
}

/// A repetition must be able to move on.
#[track_caller]
pub const fn advances(name: &str, field: &Facts) {
    if field.endless {
        refuse(&["the elements of `", name, "` never consume input, so it would not end: give it `#[count(n)]`"]);
    }
    if field.starves {
        refuse(&[
            "an element of `",
            name,
            "` always reads to the end of the input, which leaves nothing for the next: give each an end, \
             with `#[each(size(…))]`, `#[until(…)]` or `#[separator(…)]`, or in its own type",
        ]);
    }
}

/// Making a blank that holds a box of itself would never end.
#[track_caller]
pub const fn blank_ends(name: &str, unit: &Facts, identity: &Identity) {
    if let EndlessBlank::InBoth(deepest, before) = unit.endless_blank
        && (is_same_unit(deepest, identity) || is_same_unit(before, identity))
    {
        refuse(&["every `", name, "` would hold another, without end: write `Option<Box<…>>` or `Vec<…>`"]);
    }
}

const fn is_same_unit(a: &Identity, b: &Identity) -> bool {
    a.1 == b.1 && same(a.0.as_bytes(), b.0.as_bytes())
}

#[track_caller]
pub const fn no_left_recursion(names: &[&str], unit: &Facts, identity: &Identity) {
    let parts = unit.body();
    let mut index = 0;
    while unit.left_recursive && index < parts.len() {
        if enters(&parts[index], identity) {
            refuse(&[
                "left recursion: ",
                names[index],
                " comes back to its own unit before it reads any input: \
                 write the first operand as a field and the others as a repetition after it",
            ]);
        }
        index += 1;
    }
}

/// Whether it may enter this unit before it reads any input, on a way that does not end.
const fn enters(facts: &Facts, unit: &Identity) -> bool {
    if !facts.left_recursive {
        return false;
    }
    if let Some(own) = facts.identity
        && is_same_unit(own, unit)
    {
        return true;
    }
    let mut parts = facts.parts;
    while let [part, rest @ ..] = parts {
        if enters(part, unit) {
            return true;
        }
        parts = if facts.has_alternatives || part.nullable { rest } else { &[] };
    }
    false
}

/// The variants of a look-ahead enum must differ in their first tokens.
#[track_caller]
pub const fn variants(names: &[&str], variants: &[Facts]) {
    let (mut index, mut fallback): (usize, Option<usize>) = (0, None);
    while index < variants.len() {
        let variant = &variants[index];
        if variant.first_unknown || (variant.nullable && variant.tokens == 0) {
            if let Some(other) = fallback {
                refuse(&[
                    "`",
                    names[other],
                    "` and `",
                    names[index],
                    "` cannot be told apart, as neither starts with a token: add `#[prefix(…)]`, \
                     or choose by `#[switch(tag = …)]`, `#[switch(selector = …)]` or `#[switch(first)]`",
                ]);
            }
            fallback = Some(index);
        }
        index += 1;
    }
    if let Some((first, second, text)) = clash(variants) {
        refuse(&[
            "ambiguous: `",
            names[first],
            "` and `",
            names[second],
            "` both start with ",
            text,
            ": make the tokens differ, or choose by `#[switch(first)]` or `#[switch(longest)]`",
        ]);
    }
}

/// Two candidates that share a first token, and its text.
#[track_caller]
const fn clash(candidates: &[Facts]) -> Option<(usize, usize, &'static str)> {
    let len = count(candidates);
    require(len <= MOST_TOKENS, "a choice may start with at most 2048 tokens: split it, or use `#[switch(first)]`");
    if len <= 16 {
        find_clash::<32>(flatten::<16>(candidates, 0).split_at(len).0)
    } else {
        find_clash::<{ 2 * MOST_TOKENS }>(flatten::<MOST_TOKENS>(candidates, 0).split_at(len).0)
    }
}

/// Hashes the tokens, so that the check stays linear in their number.
const fn find_clash<const SLOTS: usize>(entries: &[FirstToken]) -> Option<(usize, usize, &'static str)> {
    let mut slots = [usize::MAX; SLOTS];
    let mut index = 0;
    while index < entries.len() {
        let entry = &entries[index];
        let mut slot = hash(entry) % SLOTS;
        while slots[slot] != usize::MAX {
            let earlier = &entries[slots[slot]];
            if earlier.candidate != entry.candidate && hides(earlier, entry) {
                let text = entry.token.text.as_str();
                let text = if text.is_empty() { "the same token" } else { text };
                return Some((earlier.candidate as usize, entry.candidate as usize, text));
            }
            slot = (slot + 1) % SLOTS;
        }
        slots[slot] = index;
        index += 1;
    }
    None
}

/// The byte at `index` of a token that has only one spelling, letter case aside.
const fn spelled(entry: &FirstToken, index: usize) -> Option<u8> {
    if let (Pattern::Set(set), 0) = (entry.token.pattern, index) {
        let mut only = None;
        let mut byte = 0_u16;
        while byte < 256 {
            if set.contains(byte as u8) {
                if only.is_some() {
                    return None;
                }
                only = Some(byte as u8);
            }
            byte += 1;
        }
        return only;
    }
    entry.token.spelled(index, if let Some(order) = entry.order { order } else { ByteOrder::Big })
}

const fn hash(entry: &FirstToken) -> usize {
    let mut hash = 0_u32;
    let mut index = 0;
    if let Pattern::Symbol(text) = entry.token.pattern {
        while index < text.len() {
            hash = hash.wrapping_mul(31).wrapping_add(text.as_bytes()[index] as u32);
            index += 1;
        }
    }
    while let Some(byte) = spelled(entry, index) {
        hash = hash.wrapping_mul(31).wrapping_add(byte.to_ascii_lowercase() as u32);
        index += 1;
    }
    (hash.wrapping_mul(0x9E37_79B1) >> 16) as usize
}

/// Whether `later` can never win against `earlier`, or both are literals that match the same input.
const fn hides(earlier: &FirstToken, later: &FirstToken) -> bool {
    if spelled(earlier, 0).is_some() && spelled(later, 0).is_some() {
        let folds =
            matches!(earlier.token.pattern, Pattern::Nocase(_)) || matches!(later.token.pattern, Pattern::Nocase(_));
        let mut index = 0;
        loop {
            match (spelled(earlier, index), spelled(later, index)) {
                (None, None) => return true,
                (Some(a), Some(b)) if a == b || (folds && a.eq_ignore_ascii_case(&b)) => index += 1,
                _ => return false,
            }
        }
    }
    match (earlier.token.pattern, later.token.pattern) {
        (Pattern::Set(_), Pattern::Set(_)) | (Pattern::Run(..), Pattern::Run(..)) => covers(earlier.token, later.token),
        (Pattern::Char(..), Pattern::Char(..)) => {
            same(earlier.token.text.as_str().as_bytes(), later.token.text.as_str().as_bytes())
                && covers(earlier.token, later.token)
        }
        (Pattern::Digits(a, a_signed), Pattern::Digits(b, b_signed)) => a >= b && (a_signed || !b_signed),
        (Pattern::Automaton(a), Pattern::Automaton(b)) => {
            same(a.flags, b.flags) && same(a.columns, b.columns) && same(a.next, b.next)
        }
        (Pattern::Rules(a), Pattern::Rules(b)) => same(a.0, b.0),
        (Pattern::Symbol(a), Pattern::Symbol(b)) => same(a.as_bytes(), b.as_bytes()),
        (Pattern::End, Pattern::End) => true,
        _ => false,
    }
}

/// Whether every byte that starts `later` starts `earlier`.
const fn covers(earlier: &Token<'_>, later: &Token<'_>) -> bool {
    let mut byte = 0_u16;
    while byte < 256 {
        if later.advance(0, byte as u8, ByteOrder::Big).is_some()
            && earlier.advance(0, byte as u8, ByteOrder::Big).is_none()
        {
            return false;
        }
        byte += 1;
    }
    true
}

const fn same(mut a: &[u8], mut b: &[u8]) -> bool {
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        a = a_rest;
        b = b_rest;
    }
    a.is_empty() && b.is_empty()
}

/// The variant with the shallowest blank. Any other may end only by way of this one, and so would recurse.
#[track_caller]
pub const fn blank_variant(name: &str, variants: &[Facts]) -> usize {
    let mut index = 0;
    let mut best = 0;
    let mut depth = u8::MAX;
    while index < variants.len() {
        if variants[index].blank_depth < depth {
            best = index;
            depth = variants[index].blank_depth;
        }
        index += 1;
    }
    if depth == u8::MAX {
        refuse(&["every variant of `", name, "` holds itself: mark one that ends with `#[blank]`, or add one"]);
    }
    best
}

/// A discriminant that the tag's type would cut is no tag.
#[track_caller]
pub const fn fits_tag(name: &str, discriminant: i128, tag_size: usize) {
    let bits = 8 * tag_size as u32;
    if bits < 127 && (discriminant >= 1 << bits || discriminant < -(1 << (bits - 1))) {
        refuse(&["the discriminant of `", name, "` does not fit the tag: widen that, or add `#[case(…)]`"]);
    }
}

/// A type of fixed width can store only a token of that width.
#[track_caller]
pub const fn holds(name: &str, store: Option<u32>, token: Option<u32>) {
    match (store, token) {
        (None | Some(0), _) => {}
        (Some(store), Some(token)) if store == token => {}
        (Some(_), Some(_)) => refuse(&[
            "`",
            name,
            "` is not as wide as its token: give the number a suffix such as `_u16`, or change the type",
        ]),
        (Some(_), None) => refuse(&[
            "`",
            name,
            "` has a fixed size, but what it reads has not: store it in a `String`, `Vec<u8>` or `Span`, \
             or read digits with `#[radix(10)]`",
        ]),
    }
}

/// A group of bits must end at a byte.
#[track_caller]
pub const fn fills_bytes(name: &str, bits: u32) {
    if !bits.is_multiple_of(8) {
        let missing = ["7", "6", "5", "4", "3", "2", "1"][bits as usize % 8 - 1];
        refuse(&["bit fields must fill whole bytes: add `#[bits(", missing, ")] padding: ()` after `", name, "`"]);
    }
}

/// How many symbols the fields after an `#[eod]` field take from the end of its window.
#[track_caller]
pub const fn trailer(name: &str, later: super::Sizes) -> u64 {
    match later.exact() {
        Some(size) => size,
        None if later.least == 0 => 0,
        None => refuse(&[
            "`",
            name,
            "` reads to the end of the input, which leaves nothing for the fields after it: give it `#[size(…)]`, \
             or give each of those a constant size",
        ]),
    }
}

/// A carry that cannot grow must have room for the shortest unit.
#[track_caller]
pub const fn carry_suffices(carry: usize, needed: usize) {
    if carry < needed {
        let number = Words::<20>::number(needed);
        let number = number.as_str();
        refuse(&[
            "the carry is smaller than the ",
            number,
            " bytes that a cut may split: write `Parser<T, ",
            number,
            ">` or more",
        ]);
    }
}

/// The units inside a bit stream take its order.
#[track_caller]
pub const fn bit_order_agrees(name: &str, inside: &Facts, is_lsb0: bool) {
    if is_lsb0 && inside.needs_msb0 {
        refuse(&["`", name, "` is `lsb0`, and holds a `#[golomb]` or a unit that is `msb0`: give them all one order"]);
    }
    if !is_lsb0 && inside.needs_lsb0 {
        refuse(&["`", name, "` holds a unit that is `lsb0`: add `#[bit_order(lsb0)]` here too, or remove it there"]);
    }
}

/// The width of the elements of a list in a bit stream that goes on while another one fits.
#[track_caller]
pub const fn element_bits(name: &str, element: super::Sizes) -> u64 {
    match element.bits {
        (least @ 1.., most) if least == most => most,
        _ => refuse(&[
            "the elements of `",
            name,
            "` have no constant width to fit the window with: give it `#[count(…)]`",
        ]),
    }
}
