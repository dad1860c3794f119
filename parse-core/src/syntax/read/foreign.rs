//! Attributes that a user brings from binrw or deku, and what to write in their place.

use proc_macro2::TokenTree;
use syn::{Attribute, Data, DeriveInput};

use crate::Errors;

/// Those of the peers' own derives, which may stand on the same item as ours.
const PEERS: &[&str] = &["br", "brw", "bw", "deku"];

/// Those that no derive of the peers has, but their arguments suggest.
const GUESSED: &[&str] = &["magic", "endian"];

const TRANSLATIONS: &[(&[&str], &str)] = &[
    (&["magic"], "`#[prefix(…)]`"),
    (&["endian", "big", "little", "is_big", "is_little"], "`#[byte_order(big)]` or `#[byte_order(little)]`"),
    (&["count"], "`#[count(self.len)]`"),
    (&["bits"], "`#[bits(…)]`"),
    (&["bytes"], "`#[bytes(…)]`"),
    (&["bytes_read"], "`#[size(…)]`"),
    (&["pad_size_to"], "`#[size(…, padded)]`"),
    (&["if", "cond"], "`#[when(…)]`"),
    (&["assert", "assert_eq"], "`#[requires(…)]`"),
    (&["map"], "`#[convert(|raw: Type| …)]`"),
    (&["try_map"], "`#[try_convert(|raw: Type| …)]`"),
    (&["calc"], "`#[value(…)]`"),
    (&["ignore", "default", "skip"], "`#[var]`"),
    (&["import"], "`#[params(…)]`"),
    (&["args"], "`#[args(…)]`"),
    (&["ctx"], "`#[params(…)]` on an item, and `#[args(…)]` on a field"),
    (&["repr"], "`#[repr(u8)]`"),
    (&["id_type"], "`#[switch(tag = u8)]`"),
    (&["id", "id_pat", "pre_assert"], "`#[case(…)]`"),
    (&["pad_before", "pad_bytes_before"], "`#[skip(…)]`"),
    (&["align_before"], "`#[align_to(…)]`"),
    (&["seek_before", "seek_from_start"], "`#[seek(…)]`"),
    (&["restore_position"], "`#[peek]`"),
    (&["until"], "`#[until(|item| …)]`"),
    (&["read_all"], "`#[eod]`"),
];

fn translation(word: &str) -> Option<&'static str> {
    TRANSLATIONS.iter().find(|(words, _)| words.contains(&word)).map(|(_, ours)| *ours)
}

/// `has_peer` tells whether the item may derive a trait of binrw or deku too.
pub(crate) fn report(item: &DeriveInput, has_peer: &dyn Fn() -> bool, errors: &mut Errors) {
    let named = attributes(item).into_iter().filter_map(|it| Some((it, it.path().get_ident()?.to_string())));
    let mut has_said = false;
    for (attribute, name) in named {
        if let Some(ours) = translation(&name).filter(|_| GUESSED.contains(&&*name)) {
            errors.on(attribute.path(), format!("a unit has no `#[{name}]`: write {ours}"));
        } else if PEERS.contains(&&*name) && !has_said && !has_peer() {
            // Once is enough, since a ported type has many.
            has_said = true;
            let advice = advice(attribute);
            errors
                .on(attribute.path(), format!("`#[{name}]` is another crate's, and a unit does not read it: {advice}"));
        }
    }
}

fn attributes(item: &DeriveInput) -> Vec<&Attribute> {
    let mut all: Vec<_> = item.attrs.iter().collect();
    match &item.data {
        Data::Struct(data) => all.extend(data.fields.iter().flat_map(|field| &field.attrs)),
        Data::Enum(data) => {
            for variant in &data.variants {
                all.extend(variant.attrs.iter().chain(variant.fields.iter().flat_map(|field| &field.attrs)));
            }
        }
        Data::Union(_) => {}
    }
    all
}

fn advice(attribute: &Attribute) -> String {
    let tokens = attribute.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
    let mut starts_argument = true;
    let mut advice = Vec::new();
    for token in tokens {
        if let (true, TokenTree::Ident(word)) = (starts_argument, &token) {
            advice.extend(translation(&word.to_string()).map(|ours| format!("for `{word}` write {ours}; ")));
        }
        starts_argument = matches!(&token, TokenTree::Punct(comma) if comma.as_char() == ',');
    }
    format!("{}the manual's page for those who come from it has the attribute to write for each", advice.concat())
}
