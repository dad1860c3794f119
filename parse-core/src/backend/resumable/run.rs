//! Runs of symbols, which go into a store piece by piece.

use proc_macro2::TokenStream;

use super::scanner::Scanner;
use super::{Code, Machine};
use crate::Goal;
use crate::backend::labels::ok;
use crate::model::{Charset, Delimiter, Extent, Run, Spelled, Target, TokenId};

impl Machine<'_> {
    pub(super) fn run(&self, run: &Run<'_>) -> Code {
        let alphabet = self.header.alphabet();
        let is_wide = matches!(run.charset, Some(Charset::Utf16));
        let scanner = match &run.extent {
            Extent::Until { delimiter, is_stored, or_end } if is_wide => {
                self.until_wide(delimiter, *is_stored, *or_end)
            }
            Extent::Before(follow) if is_wide => {
                let follow = self.follow_type(follow);
                Scanner::new(code!(__rt::LookaheadState), code!(input.scan_before_wide::<#follow>(scan, scope)))
            }
            Extent::Token(token) => return self.stored_token(run, *token),
            &Extent::Until { delimiter: Delimiter::Token(token), is_stored, or_end } => {
                if self.goal == Goal::Size && run.target.is_nothing() && !run.is_heard() {
                    return self.skip_through(token, or_end).continued(&self.reach(&run.target), &TokenStream::new());
                }
                self.until_token(token, is_stored, or_end)
            }
            &Extent::Until { delimiter: Delimiter::Computed(delimiter), is_stored, or_end } => {
                self.until_delimiter(delimiter, is_stored, or_end)
            }
            Extent::Before(follow) => {
                let follow = self.follow_type(follow);
                Scanner::new(code!(__rt::LookaheadState), code!(input.scan_before::<#alphabet, #follow>(scan, scope)))
            }
            Extent::Counted => {
                Scanner::new(code!(__rt::Mark), code!(input.scan_to(scan.or(input.position().saturating_add(count)))))
            }
            Extent::Sized(size) => {
                let ty = self.ty(&run.target);
                let is_heard = run.is_heard();
                let piece = code_at!(run.target.span=> input.scan_sized::<#alphabet, #ty>(end, #is_heard));
                let contents = self.stored(run, &Scanner::new(code!(()), piece));
                let code =
                    contents.marked(code!(end), self.window_end(size), self.claiming(size, contents.body.clone()));
                return self.with_length(size, code);
            }
        };
        self.stored(run, &scanner)
    }

    /// Reaching its place is what makes an `Option` around a target `Some`, so a step that may store nothing starts
    /// with this.
    pub(super) fn reach(&self, target: &Target) -> TokenStream {
        let place = self.place(target);
        code!(let _ = &mut #place;)
    }

    fn stored_token(&self, run: &Run<'_>, token: TokenId) -> Code {
        let scanner = self.scanner(token);
        let needs_no_memory = run.sinks.is_empty()
            && !run.is_decoded()
            && (run.target.is_nothing() || run.target.is(Spelled::Collection));
        let Some(next) = scanner.next_symbol.as_ref().filter(|_| needs_no_memory) else {
            return self.stored(run, &scanner);
        };
        let next = ok(next);
        let reach = self.reach(&run.target);
        let take = self.take_piece(run);
        let body = code! {
            #reach
            let (scan, memory) = (&mut *state, &mut __rt::Memory::default());
            while let __rt::Some(piece) = #next { #take }
        };
        Code::step(scanner.memory, body)
    }

    /// A step that takes each piece that a scanner finds.
    fn stored(&self, run: &Run<'_>, Scanner { memory, piece, .. }: &Scanner) -> Code {
        let (state, parts) = if run.is_decoded() {
            let charset = match run.charset {
                None => code!(Raw),
                Some(Charset::Latin1) => code!(Latin1),
                Some(Charset::Utf16) => code!(Utf16),
                Some(Charset::Lossy) => code!(Lossy),
                Some(Charset::Encoding(_)) => code!(Encoded),
            };
            (code!((#memory, __rt::Decoding<__rt::#charset>)), code!(state))
        } else if run.target.is_nothing() {
            (memory.clone(), code!((&mut *state, &mut __rt::Memory::default())))
        } else {
            (code!((#memory, __rt::Memory)), code!(state))
        };
        let take = self.take_piece(run);
        self.sinking(run.sinks, Code::step(state, code!(let (scan, memory) = #parts; let piece = #piece; #take)))
    }

    /// Stores `piece`, shows it to the hooks and sinks, and moves past it.
    fn take_piece(&self, run: &Run<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let ty = self.ty(&run.target);
        let place = self.place(&run.target);
        let truncates = run.truncates;
        let store = if run.is_decoded() {
            code_at!(run.target.span=> __rt::Storing::<#ty>::NEW.store(input, target, memory, piece, padding, scope, #truncates))
        } else {
            code_at!(run.target.span=> input.store::<#alphabet, #ty>(target, memory, piece, scope, #truncates))
        };
        let decoding = run.is_decoded().then(|| self.decoding(run));
        let hooks = run.is_heard().then(|| {
            let hooks = self.hooks(run.chunk_hooks, &code!(piece.symbols));
            let writes = self.write_to_sinks(run.sinks);
            code!(if !piece.symbols.is_empty() { #hooks #writes })
        });
        let commit = ok(code!(input.commit(piece)));
        code!(#decoding let target = &mut #place; let piece = #store; #hooks #commit;)
    }

    /// Binds `padding`, and gives `memory` its encoding.
    fn decoding(&self, run: &Run<'_>) -> TokenStream {
        let padding = run.padding.map(|byte| self.host().expression(byte));
        let padding = padding.map_or_else(|| code!(__rt::None), |byte| code!(__rt::Some(#byte)));
        let encoding = if let Some(Charset::Encoding(encoding)) = run.charset {
            Some(self.host().expression(encoding))
        } else {
            None
        }
        .into_iter();
        code!(let padding: __rt::Option<__rt::u8> = #padding; #(memory.using(#encoding);)*)
    }
}
