//! The attributes of a field as source.

use super::expression::Names;
use super::types::{Types, unit_type};
use crate::forms::{Algorithm, Charset, Code, Fit, Search, Sum};
use crate::model::{
    Anchor, Collection, Conversion, Core, Field, Filter, Layer, List, ListEnd, Param, Presence, Probe, Run, RunEnd,
    Store, Var,
};
use crate::token::Token;

pub fn synchronize(search: &Search) -> String {
    let after = search.after.as_ref().map(|token| format!("after = {}", token.source()));
    let arguments: Vec<_> = after.into_iter().chain(search.within.map(|most| format!("within = {most}"))).collect();
    if arguments.is_empty() { "synchronize".into() } else { format!("synchronize({})", arguments.join(", ")) }
}

fn fit_argument(fit: Fit) -> String {
    match fit {
        Fit::Exact => String::new(),
        Fit::Inclusive => ", inclusive".into(),
        Fit::Padded => ", padded".into(),
        Fit::PaddedWith(byte) => format!(", padded = {byte}"),
        Fit::ZeroExtended => ", zero_extend".into(),
    }
}

impl Names<'_> {
    pub fn attributes(self, field: &Field) -> Vec<String> {
        let mut attributes = self.layers(&field.layers, &Types::inside(self.unit).core(&field.core));
        attributes.extend(match field.presence {
            Presence::Always | Presence::IfItStarts => None,
            Presence::IfItParses => Some("backtrack".into()),
            Presence::OptionWhen(test) | Presence::BlankUnless(test) => Some(format!("when({})", self.condition(test))),
            Presence::Otherwise(test, other) => Some(format!("when({}, otherwise = {other})", self.condition(test))),
        });
        attributes.extend(field.order.map(|order| self.order(order)));
        // Both forms of a hook: a closure that is given the field, and statements that name it.
        let own = self.variant.fields.iter().position(|other| std::ptr::eq(other, field)).map(|own| self.member(own));
        attributes.extend(field.hooks.iter().map(|hook| match &own {
            Some(own) if hook.id.is_multiple_of(2) => format!("hook({})", self.hook(*hook, &format!("&{own}"))),
            _ => format!("hook(|value| {})", self.hook(*hook, "&*value")),
        }));
        attributes.extend(field.eod.then(|| "eod".into()));
        attributes.extend(field.commits.then(|| "commit".into()));
        attributes.extend(field.blank.map(|blank| format!("blank({blank})")));
        attributes.extend(field.sum.as_ref().map(|sum| self.sum(sum)));
        self.core(&field.core, &mut attributes);
        attributes
    }

    fn sum(self, sum: &Sum) -> String {
        let algorithm = match sum.algorithm {
            Algorithm::Crc(crc) => crc.name,
            Algorithm::Sum => "SUM",
            Algorithm::Xor => "XOR",
            Algorithm::Fletcher => "FLETCHER_8",
            Algorithm::Internet => "INTERNET",
        };
        let arguments = [
            sum.from.map(|from| format!(", from = {}", self.variant.field_name(from))),
            sum.to.map(|to| format!(", to = {}", self.variant.field_name(to))),
            sum.first.map(|bytes| format!(", first = b\"{}\"", bytes.escape_ascii())),
            sum.then.map(|atom| format!(", then = [{}]", self.atom(atom))),
            sum.unless_zero.then(|| ", unless = 0".into()),
        ];
        format!("checksum(checksum::{algorithm}{})", arguments.into_iter().flatten().collect::<String>())
    }

    /// `raw` is the type that a conversion takes.
    pub fn layers(self, layers: &[Layer], raw: &str) -> Vec<String> {
        // Of several suffixes or requirements, the innermost comes first.
        let is_after = |layer: &&Layer| matches!(layer, Layer::Suffix(_) | Layer::Requires(_));
        let ordered = layers.iter().filter(|layer| !is_after(layer)).chain(layers.iter().rev().filter(is_after));
        ordered.map(|layer| self.layer(layer, raw)).collect()
    }

    fn layer(self, layer: &Layer, raw: &str) -> String {
        let offset = |anchor, amount| match anchor {
            Anchor::Unit => self.amount(amount),
            Anchor::Origin => format!("from_origin = {}", self.amount(amount)),
            Anchor::Span(index) => format!("{}, within = {}", self.amount(amount), self.member(index)),
            Anchor::End => format!("from_end = {}", self.amount(amount)),
        };
        let probe = |probe: &Probe| match probe {
            Probe::Token(token) => token.source(),
            Probe::Unit(unit) => format!("unit = {}", unit_type(unit)),
        };
        let (open, close) = if self.unit.is_converted { ("Self(", ")") } else { ("", "") };
        match layer {
            Layer::Order(order) => self.order(*order),
            Layer::Catch { only_mismatch, thru } => {
                let kind = only_mismatch.then(|| "kind = ErrorKind::Mismatch".to_string());
                let parts: Vec<_> =
                    kind.into_iter().chain(thru.iter().map(|end| format!("thru = {}", end.source()))).collect();
                if parts.is_empty() { "catch".into() } else { format!("catch({})", parts.join(", ")) }
            }
            Layer::Seek(anchor, amount) => format!("seek({})", offset(*anchor, *amount)),
            Layer::ParseAt(anchor, amount) => format!("parse_at({})", offset(*anchor, *amount)),
            Layer::ParseFrom(index) => format!("parse_from(&{})", self.member(*index)),
            Layer::Skip(amount) => format!("skip({})", self.amount(*amount)),
            Layer::AlignTo(multiple) => format!("align_to({multiple})"),
            Layer::Scan => "scan".into(),
            Layer::ScanBack(most) => format!("scan(back = {most})"),
            Layer::Synchronize => "synchronize".into(),
            Layer::Peek => "peek".into(),
            Layer::Requires(condition) => format!("requires({})", self.condition(*condition)),
            Layer::Not(what) => format!("not({})", probe(what)),
            Layer::Ahead(what) => format!("ahead({})", probe(what)),
            Layer::Tap(index) => format!("tap(|raw| {}.extend_from_slice(raw))", self.member(*index)),
            Layer::MaxSize(most) => format!("max_size({})", self.amount(*most)),
            Layer::Prefix(token) => format!("prefix({})", token.source()),
            Layer::Suffix(token) => format!("suffix({})", token.source()),
            Layer::Size(length, fit) => format!("size({}{})", self.length(length), fit_argument(*fit)),
            Layer::Frame(token) => format!("frame({})", token.source()),
            Layer::Trailer(_) => "eod".into(),
            Layer::Filter(Filter::Stuffing(stuffing)) => format!("filter({stuffing:?}::new())"),
            Layer::Filter(Filter::Lent) => "filter(&mut lent, type = Alternating)".into(),
            Layer::Filter(Filter::Flip) => "filter(Flip, type = Flip)".into(),
            Layer::Filter(Filter::UpToDollar) => "filter(UpToDollar, type = UpToDollar)".into(),
            Layer::Convert(Conversion::Digest) => format!("convert(|raw: {raw}| {open}digest(&raw){close})"),
            Layer::Convert(Conversion::TryDigest) => {
                format!("try_convert(|raw: {raw}| (digest(&raw) != 0).then(|| {open}digest(&raw){close}))")
            }
            Layer::Convert(Conversion::Widen) => format!("convert(from = {raw})"),
            Layer::Convert(Conversion::Narrow) => format!("try_convert(from = {raw})"),
        }
    }

    fn core(self, core: &Core, attributes: &mut Vec<String>) {
        match core {
            Core::Matches(_, low, high) => attributes.push(format!("matches({low}..={high})")),
            Core::Radix(_, radix) => attributes.push(format!("radix({radix})")),
            Core::Token(token, store) => {
                let is_regex = matches!(token, Token::Regex { .. });
                attributes.push(if is_regex { token.source() } else { format!("literal({})", token.source()) });
                attributes.extend(matches!(store, Store::Bounded { truncates: true, .. }).then(|| "truncate".into()));
            }
            Core::Run(run) => self.run(run, attributes),
            Core::List(list) => self.list(list, attributes),
            Core::Unit(call) => {
                let is_mutable =
                    matches!(call.unit.as_deref().unwrap_or(self.unit).param, Some(Param::Mutable | Param::Filter));
                let borrow = if is_mutable { "&mut " } else { "" };
                attributes.extend(call.argument.map(|atom| format!("args({borrow}{})", self.atom(atom))));
                attributes.extend(call.selector.map(|atom| format!("switch({})", self.atom(atom))));
            }
            Core::Coded(_, Code::Bytes(width)) => attributes.push(format!("bytes({})", self.amount(*width))),
            Core::Coded(_, Code::Bits(width)) => attributes.push(format!("bits({})", self.amount(*width))),
            Core::Coded(_, Code::Golomb) => attributes.push("golomb".into()),
            Core::Each(layers, inner) => {
                let mut own = self.layers(layers, &Types::inside(self.unit).core(inner));
                // What is for each element anyway may stand on the list too.
                let is_on_list = matches!(**inner, Core::Unit(_) | Core::Coded(..));
                self.core(inner, if is_on_list { &mut *attributes } else { &mut own });
                attributes.push(format!("each({})", own.join(", ")));
            }
            Core::Array(element, _) => self.core(element, attributes),
            Core::Bits { first: None, width, pattern, .. } => {
                attributes.push(format!("bits({width})"));
                attributes.extend(pattern.map(|(low, high)| format!("matches({low}..={high})")));
            }
            Core::Bits { first: Some(first), width: 1, .. } => attributes.push(format!("bits({first})")),
            Core::Bits { first: Some(first), width, .. } => {
                attributes.push(format!("bits({first}..={})", first + width - 1));
            }
            Core::Tag(_, width) => attributes.push(format!("bits({width})")),
            Core::Value(atom) => attributes.push(format!("value({})", self.atom(*atom))),
            Core::Var(Var::Byte(initial @ 1..)) => attributes.push(format!("var({initial})")),
            Core::Var(Var::Sink(Some(connection))) => {
                let connected = if connection.is_stream { "connected_to_stream" } else { "connected" };
                attributes.push(format!("var({connected}::<{}>())", unit_type(&connection.unit)));
            }
            Core::Var(_) => attributes.push("var".into()),
            Core::Number(_) | Core::Coded(_, Code::Own) | Core::Pair(_) | Core::CString | Core::Nothing => {}
        }
    }

    fn run(self, run: &Run, attributes: &mut Vec<String>) {
        attributes.extend(match &run.end {
            RunEnd::Open => None,
            RunEnd::Count(length) => Some(format!("count({})", self.length(length))),
            RunEnd::Until { token, including: true } => Some(format!("until_including({})", token.source())),
            RunEnd::Until { token, .. } => Some(format!("until({})", token.source())),
            RunEnd::UntilByte(atom) => Some(format!("until({})", self.atom(*atom))),
        });
        attributes.extend(matches!(run.store, Store::Bounded { truncates: true, .. }).then(|| "truncate".into()));
        attributes.extend(match run.store {
            Store::Decoded(Charset::Latin1) => Some("charset(latin1)".into()),
            Store::Decoded(Charset::Utf16) => Some("charset(utf16)".into()),
            Store::Decoded(Charset::Lossy) => Some("charset(lossy)".into()),
            Store::Decoded(Charset::Encoding(name, _)) => Some(format!("charset(encoding_rs::{name})")),
            _ => None,
        });
        attributes.extend(run.copy.map(|index| match self.variant.fields[index].core {
            Core::Var(Var::Sink(_)) => format!("sink({})", self.member(index)),
            _ => format!("chunked(|piece| {}.extend_from_slice(piece))", self.member(index)),
        }));
    }

    fn list(self, list: &List, attributes: &mut Vec<String>) {
        attributes.extend(match &list.end {
            ListEnd::Open => None,
            ListEnd::Count(length) => Some(format!("count({})", self.length(length))),
            ListEnd::Range(0, None) if list.backtracks => None,
            ListEnd::Range(0, None) => Some("count(..)".into()),
            ListEnd::Range(least, None) => Some(format!("count({least}..)")),
            ListEnd::Range(least, Some(most)) => Some(format!("count({least}..={most})")),
            ListEnd::Until { including: true } => Some("until_including(|item| digest(item) == 0)".into()),
            ListEnd::Until { .. } => Some("until(|item| digest(item) == 0)".into()),
            ListEnd::While(condition) => Some(format!("take_while({})", self.condition(*condition))),
        });
        attributes.extend(list.separator.iter().map(|token| format!("separator({})", token.source())));
        attributes.extend(list.foreach.map(|hook| format!("foreach(|item| {})", self.hook(hook, "&*item"))));
        attributes.extend(list.synchronizes.then(|| synchronize(&list.search)));
        attributes.extend(list.backtracks.then(|| "backtrack".into()));
        attributes.extend((list.collection == Collection::Bounded { truncates: true }).then(|| "truncate".into()));
        self.core(&list.element, attributes);
    }
}
