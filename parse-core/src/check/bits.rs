//! The layout of bit fields.

use crate::Errors;
use crate::syntax::{Bits, Field, Spelled, Symbol, Unit, bitfield_width, ungrouped};

const FOR_BYTES: &[&str] = &["bits", "bitfield", "bit_order", "byte_order", "bytes", "charset", "checksum"];

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    if !matches!(unit.settings.symbol, Symbol::Byte) {
        let names = unit.all_attributes().flat_map(|attributes| &attributes.written);
        for name in names.filter(|name| FOR_BYTES.iter().any(|bytes| *name == bytes)) {
            errors.on(name, format!("`#[{name}]` needs a unit over bytes: remove it, or remove `symbol`"));
        }
        return;
    }
    if unit.settings.bits.is_some() {
        return;
    }
    match &unit.attributes.bitfield {
        Some(bitfield) if unit.is_enum() => {
            errors.at(bitfield.span, "`#[bitfield]` belongs on a struct, which a variant can hold");
        }
        Some(bitfield) => match bitfield_width(bitfield) {
            Some(width) => unit.fields().for_each(|field| range_is_inside(unit, field, width, errors)),
            None => {
                errors
                    .on(&bitfield.value, "a bitfield is an integer: write `u8`, `u16`, `U24`, `u32`, `u64` or `u128`");
            }
        },
        None => unit.variants.iter().for_each(|variant| groups_fill_bytes(unit, &variant.fields, errors)),
    }
    let has_bits = |fields: &[Field]| fields.iter().any(|field| field.attributes.bits.is_some());
    let item = (&unit.attributes, unit.variants.iter().any(|variant| has_bits(&variant.fields)));
    for (attributes, used) in
        unit.variants.iter().map(|variant| (&variant.attributes, has_bits(&variant.fields))).chain([item])
    {
        if let (Some(order), false, false) = (&attributes.bit_order, used, unit.incomplete) {
            errors.at(
                order.span,
                "no field here has `#[bits]`, and nested units do not inherit a bit order: move it to them",
            );
        }
    }
}

fn range_is_inside(unit: &Unit, field: &Field, width: u32, errors: &mut Errors) {
    match &field.attributes.bits {
        Some(bits) => {
            let (Bits::Number(last) | Bits::Range(_, last)) = bits.value;
            if last >= width {
                errors
                    .at(bits.span, format!("the bitfield has no bit {last}: write a range within `0..={}`", width - 1));
            }
            for name in ["skip", "align_to", "prefix", "checksum", "commit"] {
                if let Some(span) = field.attributes.find(name) {
                    errors.at(span, format!("a bitfield is one number: move `#[{name}]` to the field that holds it"));
                }
            }
            if let Some(order) = &field.attributes.bit_order {
                errors.at(order.span, "a bitfield has one bit order: move `#[bit_order]` to the struct");
            }
        }
        None if unit.incomplete || field.attributes.has_any(&["value", "var"]) => {}
        None => {
            errors.at(field.span, "each field of a `#[bitfield]` needs its range: add `#[bits(0..=3)]` or the like");
        }
    }
}

fn groups_fill_bytes(unit: &Unit, fields: &[Field], errors: &mut Errors) {
    // How many bits of its byte the next field comes after. An array or a bad width leaves that to the compiler.
    let mut open = Some(0);
    let mut order = None;
    for (index, field) in fields.iter().enumerate() {
        let attributes = &field.attributes;
        let Some(bits) = &attributes.bits else {
            if !attributes.has_any(&["value", "var"]) {
                open = Some(0);
            }
            continue;
        };
        let Bits::Number(width @ 1..=128) = bits.value else {
            errors.at(
                bits.span,
                "write a width from 1 to 128 here; a range or bit 0 needs `#[bitfield(u32)]` on the struct",
            );
            open = None;
            continue;
        };
        let own = attributes.bit_order.as_ref();
        if open.is_none_or(|open| open == 0) {
            order = own.map(|order| order.value).or(order.filter(|_| open.is_none()));
        } else if let Some(own) = own.filter(|own| Some(own.value) != order) {
            errors.at(
                own.span,
                "fields that share a byte have one bit order: put it on the first of them, or on the item",
            );
        }
        let parsed = attributes.conversion().map_or(&field.ty, |(conversion, _)| &conversion.raw);
        let may_be_array = !matches!(Spelled::of(parsed), Spelled::Primitive | Spelled::Run) && !is_bool(parsed);
        open = open.map(|open| (open + width) % 8).filter(|_| !may_be_array);
        let mut later = fields[index + 1..].iter().filter(|next| !next.attributes.has_any(&["value", "var"]));
        let is_last = later.next().is_none_or(|next| !next.attributes.continues_bits());
        if let (Some(open @ 1..), true, false) = (open, is_last, unit.incomplete) {
            errors.at(
                bits.span,
                format!("bit fields must fill whole bytes: add `#[bits({})] padding: ()` after this one", 8 - open),
            );
        }
        if is_last {
            open = Some(0);
        }
    }
}

fn is_bool(ty: &syn::Type) -> bool {
    matches!(ungrouped(ty), syn::Type::Path(path) if path.path.is_ident("bool"))
}
