//! What the attributes of one item, variant or field say together.

use std::ops::Deref;

use proc_macro2::Span;
use syn::{Expr, Ident, Type};

use super::{
    At, Attributes, Case, Conversion, Guard, Hook, Leaf, NumberForm, Param, Requirement, Rest, SinkHook, Token, Until,
};

/// The attribute for one kind of trouble, its hooks, and the names of their arguments.
type SinkHooks<'a> = (&'static str, &'a [At<SinkHook>], &'static [&'static str]);

impl Attributes {
    /// Whether it has `padded = BYTE` and is one value, so that it drops that byte if it keeps a run.
    pub fn drops_padding(&self) -> bool {
        self.padding().is_some() && !self.repeats() && !self.has_any(&["count", "args", "switch"])
    }

    pub fn sink_hooks(&self) -> [SinkHooks<'_>; 4] {
        [
            ("on_gap", &self.on_gap, &["seq", "len"]),
            ("on_skipped", &self.on_skipped, &["seq"]),
            ("on_overlap", &self.on_overlap, &["seq", "old", "new"]),
            ("on_undelivered", &self.on_undelivered, &["seq", "data"]),
        ]
    }

    /// Where the attribute of this name stands, if it is there.
    pub fn find(&self, name: &str) -> Option<Span> {
        self.written.iter().find(|written| *written == name).map(Ident::span)
    }

    pub fn has_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.find(name).is_some())
    }

    pub fn has_only(&self, names: &[&str]) -> bool {
        self.written.iter().all(|written| names.iter().any(|name| written == name))
    }

    /// The conversion, and whether it may fail.
    pub fn conversion(&self) -> Option<(&At<Conversion>, bool)> {
        self.convert
            .as_ref()
            .map(|convert| (convert, false))
            .or(self.try_convert.as_ref().map(|convert| (convert, true)))
    }

    /// The ending, and whether it is stored.
    pub fn ending(&self) -> Option<(&At<Until>, bool)> {
        self.until.as_ref().map(|until| (until, false)).or(self.until_including.as_ref().map(|until| (until, true)))
    }

    /// The closure that ends a repetition, and whether its element is stored.
    pub fn last_element(&self) -> Option<(&Hook, bool)> {
        self.ending().and_then(|(until, including)| match &until.value {
            Until::Element(test) => Some((test, including)),
            Until::Token(_) | Until::Delimiter(_) => None,
        })
    }

    pub fn leaf(&self) -> Leaf<'_> {
        let token = self.literal.as_deref().or(self.regex.as_ref().map(|regex| &regex.0));
        match (token, self.ending(), &self.radix) {
            (Some(token), ..) => Leaf::Token(token),
            (_, Some((until, including)), _) if self.last_element().is_none() => Leaf::Until(until, including),
            (.., Some(radix)) => Leaf::Digits(radix.0),
            _ if self.is_heard() || self.charset.is_some() => Leaf::Pieces,
            _ => self.number_form().map_or(Leaf::Typed, Leaf::Number),
        }
    }

    /// A hook or a sink looks at the pieces of its run.
    pub fn is_heard(&self) -> bool {
        !self.chunked.is_empty() || !self.sink.is_empty()
    }

    fn number_form(&self) -> Option<NumberForm<'_>> {
        let golomb = self.golomb.as_ref().map(|_| NumberForm::Golomb);
        self.bytes.as_deref().map(NumberForm::Bytes).or(self.stream_bits.as_deref().map(NumberForm::Bits)).or(golomb)
    }

    /// Those for each element.
    pub fn of_elements(&self) -> Option<&Self> {
        self.each.as_ref().map(|each| &*each.attributes)
    }

    /// These, and those for each element.
    pub fn and_inner(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.of_elements())
    }

    /// The elements come from a conversion, so the list's type is not parsed.
    pub fn converts_elements(&self) -> bool {
        self.of_elements().is_some_and(|each| each.conversion().is_some())
    }

    /// The end of the window ends a field that has a delimiter or a condition.
    pub fn may_end_early(&self) -> bool {
        self.eod.is_some() || self.size.as_ref().is_some_and(|size| !matches!(size.rest, Rest::Refused))
    }

    /// It is a bit field that may share a byte with the one before it.
    pub fn continues_bits(&self) -> bool {
        self.bits.is_some() && !self.has_any(&["skip", "align_to", "prefix", "commit"])
    }

    /// The byte that a run drops at its end.
    pub fn padding(&self) -> Option<&Expr> {
        if let Rest::Padded(byte) = &self.size.as_ref()?.rest { byte.as_deref() } else { None }
    }

    /// An attribute says that the field is a repetition.
    pub fn repeats(&self) -> bool {
        let counts_elements = self.count.is_some() && (self.lists_runs || !matches!(self.leaf(), Leaf::Pieces));
        let tokens_to_end =
            self.eod.is_some() && !self.has_any(&["size", "frame"]) && matches!(self.leaf(), Leaf::Token(_));
        counts_elements
            || tokens_to_end
            || self.lists_runs
            || (self.each.is_some() && self.count.is_some())
            || self.last_element().is_some()
            || self.has_any(&["take_while", "separator", "foreach"])
    }

    /// The field's own type is not parsed.
    pub fn computes(&self) -> bool {
        self.has_any(&["convert", "try_convert", "value", "var"])
    }

    /// The field's type need be no field type.
    pub fn is_made(&self) -> bool {
        self.computes() || self.converts_elements() || self.bits.is_some()
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        let lists =
            self.prefix.iter().chain(&self.suffix).chain(&self.ignoring).chain(&self.literal).chain(&self.separator);
        let until = self.until.iter().chain(&self.until_including).filter_map(|until| match &until.value {
            Until::Token(token) => Some(token),
            Until::Delimiter(_) | Until::Element(_) => None,
        });
        let guards = self.ahead.iter().chain(&self.not).filter_map(|guard| match &guard.value {
            Guard::Token(token) => Some(token),
            Guard::Unit(_) => None,
        });
        let thru = self.catch.iter().filter_map(|catch| catch.thru.as_ref());
        let after = self.synchronize.iter().filter_map(|search| search.after.as_ref());
        let regex = self.regex.iter().map(|regex| &regex.0);
        lists
            .map(Deref::deref)
            .chain(regex)
            .chain(until)
            .chain(guards)
            .chain(thru)
            .chain(self.frame.as_deref())
            .chain(after)
    }
}

impl Token {
    /// The bytes of an `exactly(…)`.
    pub fn computed(&self) -> Option<&Expr> {
        if let super::TokenKind::Exactly(bytes) = &self.kind { Some(bytes) } else { None }
    }

    /// What error messages call it.
    pub fn text(&self) -> String {
        super::spelling::as_written(&self.source)
    }
}

impl Case {
    pub fn text(&self) -> String {
        super::spelling::as_written(&quote::ToTokens::to_token_stream(&self.pattern))
    }

    /// With its guard.
    pub fn whole_text(&self) -> String {
        let guard = self.guard.as_ref().map(|guard| super::spelling::as_written(&quote::quote!(#guard)));
        guard.map_or_else(|| self.text(), |guard| format!("{} if {guard}", self.text()))
    }
}

impl Requirement {
    pub fn text(&self) -> String {
        super::spelling::as_written(&quote::ToTokens::to_token_stream(&self.condition))
    }
}

impl Param {
    /// Whether it is or holds a reference of no named lifetime, so that no state can keep it.
    pub fn borrows(ty: &Type) -> bool {
        Self::reference(ty).is_some() || super::spelling::inner_reference(ty).is_some()
    }

    /// Whether it holds such a reference that is mutable, so that it cannot be cloned either.
    pub fn holds_mutable(ty: &Type) -> bool {
        Self::reference(ty).is_none() && super::spelling::inner_reference(ty) == Some(true)
    }

    /// Whether it is a reference, and if so whether a mutable one.
    pub fn reference(ty: &Type) -> Option<bool> {
        match super::ungrouped(ty) {
            Type::Reference(reference) => Some(reference.mutability.is_some()),
            _ => None,
        }
    }
}
