//! Whether a drawn unit has a meaning. These rules are stricter than the derive's, which must take all that pass.

use crate::forms::Code;
use crate::model::{
    Atom, Call, Case, Choice, Collection, Core, Field, Layer, List, ListEnd, Number, Presence, RunEnd, Store, Unit,
    Var, Variant,
};
use crate::starts::{Scope, Starts};
use crate::token::{Class, Piece, Token};

pub(super) fn has_meaning(unit: &Unit) -> bool {
    let scope = Scope { unit, order: Some(false) };
    let fields_hold = |variant: &Variant| (0..variant.fields.len()).all(|index| field_holds(scope, variant, index));
    unit.variants.iter().all(fields_hold)
        && (unit.choice != Some(Choice::Lookahead) || variants_differ(scope))
        && (!unit.synchronizes || unit.delimiter().is_some() || scope.unit().is_certain())
        && unit.variants.iter().all(|variant| formats_hold(unit, variant))
        && !(is_greedy(unit) && unit.variants.iter().flat_map(|variant| &variant.fields).any(recurses))
}

/// What is skipped between fields has no place in a range, a trailer or an attempt, and a trailer ends its unit.
fn formats_hold(unit: &Unit, variant: &Variant) -> bool {
    let has = |test: fn(&Layer) -> bool| variant.fields.iter().any(|field| field.has(test));
    let has_sum = variant.fields.iter().any(|field| field.sum.is_some());
    let lends = variant.fields.iter().any(|field| matches!(field.core, Core::Var(Var::Filter)));
    let has_trailer = has(|layer| matches!(layer, Layer::Trailer(_)));
    let has_suffix = unit.layers.iter().chain(&variant.layers).any(|layer| matches!(layer, Layer::Suffix(_)));
    let is_spaced = |field: &Field| match &field.core {
        Core::List(list) => list.backtracks || matches!(list.element, Core::Each(..)),
        _ => matches!(field.presence, Presence::IfItParses) || field.has(|layer| matches!(layer, Layer::Frame(_))),
    };
    (unit.ignoring.is_none() || !(has_sum || has_trailer || variant.fields.iter().any(is_spaced)))
        && !(has_trailer && has_suffix)
        // How far a filter has come when its field fails is left open.
        && !(lends && has(|layer| matches!(layer, Layer::Synchronize)))
        && !(has_sum && has(|layer| matches!(layer, Layer::Synchronize | Layer::Seek(..))))
}

fn variants_differ(scope: Scope) -> bool {
    let chosen = scope.unit.variants.iter().filter(|variant| !matches!(variant.case, Case::Rest));
    let starts: Vec<_> = chosen.map(|variant| scope.variant(variant)).collect();
    let differs =
        |(index, one): (usize, &Starts)| one.is_certain() && starts[..index].iter().all(|other| differ(one, other));
    starts.iter().enumerate().all(differs)
}

fn field_holds(scope: Scope, variant: &Variant, index: usize) -> bool {
    let field = &variant.fields[index];
    let follow = scope.follow(variant, index);
    let scope = scope.ordered(field.order);
    let is_sized = field.has(|layer| matches!(layer, Layer::Size(..) | Layer::Trailer(_)));
    let is_told = |starts: &Starts| !follow.is_unclear && differ(starts, &follow);
    let content_holds = match &field.core {
        Core::Nothing => !is_sized && !has_window(field),
        Core::Run(run) if matches!(run.end, RunEnd::Open) => {
            follow.is_known() && (run.store != Store::Dropped || is_sized || run.copy.is_some())
        }
        Core::List(list) => {
            let heeds_not = matches!(list.end, ListEnd::Range(..)) || list.separator.is_some() && follow.is_end();
            let element = if heeds_not { scope.opening(&list.element).starts } else { scope.core(&list.element) };
            list_holds(list, &element)
                && !(list.synchronizes && field.has(|layer| matches!(layer, Layer::Scan | Layer::ScanBack(_))))
                && !((field.eod || field.is_padded()) && matches!(list.element, Core::Run(_)))
                && !(field.is_padded() && matches!(list.end, ListEnd::While(_)))
                && (!matches!(list.end, ListEnd::Open)
                    || follow.is_known() && (follow.is_end() || !element.is_unclear && is_told(&element)))
        }
        Core::Array(element, _) => !reads_to_the_end(element),
        Core::Pair(pair) => !pair.iter().any(reads_to_the_end),
        core => !reads_to_the_end(core) || follow.is_end(),
    };
    let presence_holds = !matches!(field.presence, Presence::IfItStarts) || {
        let starts = scope.opening(&field.core).starts;
        starts.is_certain() && is_told(&starts)
    };
    let starves_later_fields = is_open(field) && follow.has_end() && index + 1 < variant.fields.len();
    // On anything that repeats, `#[synchronize]` is for the elements.
    let may_be_point = match &field.core {
        Core::List(_) | Core::Array(..) => false,
        Core::Run(run) => matches!(run.end, RunEnd::Until { .. } | RunEnd::UntilByte(_)),
        _ => true,
    };
    content_holds
        && presence_holds
        && !starves_later_fields
        && (may_be_point || !field.has(|layer| matches!(layer, Layer::Synchronize)))
}

fn list_holds(list: &List, element: &Starts) -> bool {
    // Without an attribute that only a repetition has, bytes and tokens are one run.
    let is_marked = list.separator.is_some() || list.foreach.is_some();
    let is_list = match (&list.element, &list.end) {
        (Core::Run(_), ListEnd::Until { .. }) => false,
        (Core::Number(Number::BYTE), ListEnd::Count(_))
        | (Core::Number(Number::BYTE) | Core::Radix(..) | Core::Token(..) | Core::Run(_), ListEnd::Open) => is_marked,
        _ => true,
    };
    let store = match list.element.without_layers() {
        Core::Token(_, store) => Some(*store),
        Core::Run(run) => Some(run.store),
        _ => None,
    };
    // One `#[truncate]` is for the list and for the store of each element.
    let list_truncates = list.collection == Collection::Bounded { truncates: true };
    let cuts_elements = matches!(store, Some(Store::Bounded { truncates, .. }) if truncates || list_truncates);
    is_list
        && !cuts_elements
        && !reads_to_the_end(&list.element)
        && (list.separator.is_none()
            || !matches!(list.end, ListEnd::Open)
            || !(element.is_unclear || element.can_be_empty))
        && (matches!(list.end, ListEnd::Count(_)) || element.is_certain() || consumes(&list.element))
        && (element.is_certain() || list.backtracks || !(list.synchronizes || matches!(list.end, ListEnd::Range(..))))
}

/// Whether it has a part that moves the position.
fn consumes(core: &Core) -> bool {
    let moves = |field: &Field| {
        consumes(&field.core) && !field.has(|layer| matches!(layer, Layer::ParseAt(..) | Layer::ParseFrom(_)))
    };
    match core {
        Core::Unit(Call { unit: Some(unit), .. }) => {
            matches!(unit.choice, Some(Choice::Tag(_) | Choice::Repr(_)))
                || unit.variants.iter().flat_map(|variant| &variant.fields).any(moves)
        }
        Core::Array(element, _) => consumes(element),
        Core::Coded(_, Code::Bytes(amount)) => amount.atom != Atom::Constant(0),
        Core::Nothing | Core::Value(_) | Core::Var(_) => false,
        _ => true,
    }
}

fn has_window(field: &Field) -> bool {
    field.has(|layer| {
        matches!(layer, Layer::Size(..) | Layer::Frame(_) | Layer::Trailer(_) | Layer::Filter(_) | Layer::ParseFrom(_))
    })
}

/// Whether the field needs a token after it, unless it is the last.
pub(super) fn is_open(field: &Field) -> bool {
    !has_window(field) && has_no_end(&field.core)
}

fn has_no_end(core: &Core) -> bool {
    match core {
        Core::Run(run) => matches!(run.end, RunEnd::Open),
        Core::List(list) => matches!(list.end, ListEnd::Open),
        _ => false,
    }
}

fn reads_to_the_end(core: &Core) -> bool {
    match core {
        Core::Each(layers, inner) => !layers.iter().any(Layer::is_window) && reads_to_the_end(inner),
        Core::Unit(call) => call.unit.as_deref().is_some_and(is_greedy),
        Core::Pair(pair) => pair.iter().any(reads_to_the_end),
        _ => false,
    }
}

/// Whether a field of it may go on to the end of the window around the unit.
fn is_greedy(unit: &Unit) -> bool {
    let scope = Scope { unit, order: Some(false) };
    if unit.delimiter().is_some() {
        return false;
    }
    unit.fields().any(|field| field.has(|layer| matches!(layer, Layer::Trailer(_))))
        || unit.variants.iter().any(|variant| {
            variant.fields.iter().enumerate().any(|(index, field)| {
                !has_window(field) && (has_no_end(&field.core) || reads_to_the_end(&field.core)) && {
                    let follow = scope.follow(variant, index);
                    follow.can_be_empty || follow.has_end()
                }
            })
        })
}

fn recurses(field: &Field) -> bool {
    let core = if let Core::List(list) = &field.core { &list.element } else { &field.core };
    matches!(core, Core::Unit(call) if call.unit.is_none())
}

fn differ(one: &Starts, other: &Starts) -> bool {
    one.tokens.iter().all(|(one, _)| other.tokens.iter().all(|(other, _)| !may_hide(one, other)))
}

/// Whether the derive may find that one of them never wins against the other.
fn may_hide(one: &Token, other: &Token) -> bool {
    if matches!((one, other), (Token::Bits(..), Token::Bits(..) | Token::Bytes(_)) | (Token::Bytes(_), Token::Bits(..)))
    {
        return false;
    }
    let overlap = |one: Class, other: Class| (0..=u8::MAX).any(|byte| one.holds(byte) && other.holds(byte));
    let same_shape = |ones: &[Piece], others: &[Piece]| {
        ones.len() == others.len() && ones.iter().zip(others).all(|(one, other)| overlap(one.class, other.class))
    };
    let shapes = |token: &Token| match *token {
        Token::Digits { radix, .. } => Token::Digits { radix, signed: false }.branches(false),
        // The shortest match never takes the pieces at the end that may be left out.
        Token::Regex { ref branches, shortest: true } => {
            let needed = |way: &[Piece]| way.iter().rposition(|piece| piece.least > 0).map_or(0, |last| last + 1);
            branches.iter().flat_map(|way| [way.clone(), way[..needed(way)].to_vec()]).collect()
        }
        _ => [token.branches(false), token.branches(true)].concat(),
    };
    shapes(one).iter().any(|ones| shapes(other).iter().any(|others| same_shape(ones, others)))
        || covers(one, other)
        || covers(other, one)
}

/// Whether a regex matches all the short words that another does, however the two are written.
fn covers(wide: &Token, narrow: &Token) -> bool {
    /// A byte of each part into which the classes of the regexes cut all bytes.
    const ALPHABET: &[u8] = b"abc0;,x";
    const LONGEST: usize = 4;

    let has_classes = |token: &Token| matches!(token, Token::Regex { .. } | Token::Digits { .. } | Token::Set(..));
    if !has_classes(wide) || !has_classes(narrow) {
        return false;
    }
    let attempt = |token: &Token, word: &[u8]| token.attempt(false, |index| word.get(index).copied());
    let mut words = vec![Vec::new()];
    let mut matches = Vec::new();
    for len in 1..=LONGEST {
        let longer = words.iter().flat_map(|word| ALPHABET.iter().map(move |byte| [&word[..], &[*byte]].concat()));
        words = longer.filter(|word| attempt(narrow, word).viable == len).collect();
        matches.extend(words.iter().filter(|word| attempt(narrow, word).len == Some(len)).cloned());
    }
    !matches.is_empty() && matches.iter().all(|word| attempt(wide, word).len == Some(word.len()))
}
