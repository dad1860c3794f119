//! The sizes of tokens, and what a look-ahead or a search for one must see at once.

use proc_macro2::TokenStream;

use super::{Sizer, all};
use crate::automata::Matcher;
use crate::backend::facts::part_type;
use crate::model::{Follow, Marker, Part, TokenId};

impl Sizer<'_> {
    pub(super) fn token(self, id: TokenId) -> TokenStream {
        let written = self.generator.unit.token(id);
        if written.computed().is_some() {
            return code!(__rt::Sizes::ANY);
        }
        let Some(Matcher::General(dfa)) = self.generator.automata.of(written) else {
            let token = self.generator.token(id);
            return code!(__rt::Sizes::token(#token));
        };
        let lengths = dfa.lengths().filter(|_| self.generator.header.reads_bytes());
        let strayed = dfa.longest_without_match().map_or(u64::MAX, u64::from);
        let lengths = lengths.map(|(least, most)| [least, most].map(u64::from));
        let lengths = lengths.map(|[least, most]| code!(.taking(#least, #most)));
        let token = self.generator.token(id);
        code!(__rt::Sizes::token(#token).straying(#strayed) #lengths)
    }

    pub(super) fn marker(self, marker: Marker) -> TokenStream {
        match marker {
            Marker::Token(token) => self.token(token),
            Marker::Blanks => {
                let tokens = all(self.generator.unit.ignored.iter().map(|(token, _)| self.token(*token)));
                code!(#tokens.optional().unbounded())
            }
        }
    }

    pub(super) fn between(self, before: &[Marker], inner: TokenStream, after: &[Marker]) -> TokenStream {
        let marker = |&marker: &Marker| self.marker(marker);
        all(before.iter().map(marker).chain([inner]).chain(after.iter().map(marker)))
    }

    /// A token that is searched for.
    pub(super) fn delimiter(self, id: TokenId) -> TokenStream {
        let token = self.token(id);
        code!(#token.sought())
    }

    pub(super) fn optional_delimiter(self, id: TokenId) -> TokenStream {
        let delimiter = self.delimiter(id);
        code!(#delimiter.optional())
    }

    /// `sizes`, for what a look-ahead among the `Candidates` of this type leads to.
    pub(super) fn chosen_among(self, sizes: &TokenStream, candidates: &TokenStream) -> TokenStream {
        let alphabet = self.generator.header.alphabet();
        let has_blanks = !self.generator.unit.ignored.is_empty();
        let method = if has_blanks { code!(chosen_after_blanks) } else { code!(chosen_among) };
        code!(#sizes.#method(<#candidates as __rt::Candidates<#alphabet>>::ALL))
    }

    /// The same for a look-ahead that tells whether `element` comes, or what follows it.
    pub(super) fn chosen_or_followed(self, sizes: &TokenStream, element: Part, follow: &Follow) -> TokenStream {
        if matches!(follow, Follow::Nothing | Follow::WindowEnd) {
            return sizes.clone();
        }
        let element = part_type(element);
        let follow = self.generator.follow_type(follow);
        self.chosen_among(sizes, &code!(__rt::Either<#follow, #element>))
    }
}
