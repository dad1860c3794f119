//! Impls that are not made from a grammar: a user's own leaf, store or collection, the symbol type as a field,
//! and the stand-in for an item with errors.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Type;

use super::Emitter;
use super::generics::Bounds;
use super::impls::Parts;
use crate::grammar::{Own, Symbol, is_blank_pattern, mentions_name, ungrouped};

impl Emitter<'_> {
    pub(super) fn own_type(&mut self, own: Own) -> TokenStream {
        let (name, span, parser) = (self.unit.label(), self.unit.name.span(), self.parser_generics());
        let (step, step_before) = (
            self.signature(&code!(step), &code!()),
            self.signature(&code!(step_before), &code!(, __L: __rt::Lead<__rt::Bytes>)),
        );
        let common = code_at!(span=> type Kind = __rt::Flat; const BOUNDED: __rt::bool = true; fn blank() -> Self { __rt::Default::default() });
        let item = code!(<Self as __rt::Collection>::Item);
        let mut bounds = Bounds::default();
        let (field, facts, parse, counted) = match own {
            Own::Leaf => {
                let size = code_at!(span=> <Self as __rt::Leaf>::SIZE);
                let parse = code!(#step { __rt::leaf_step(self, input, (#size, #name), |bytes| __rt::Leaf::read(bytes, scope.order)) });
                (
                    code!(
                        type State = ();
                        type Shape = __rt::Single;
                    ),
                    code!(__rt::Facts::fixed(#size).checked()),
                    parse,
                    None,
                )
            }
            Own::Store => {
                let field = code_at!(span=> type State = __rt::Filling; type Shape = __rt::Single; fn reset(&mut self) { __rt::ByteStore::clear(self) });
                self.items.push(self.implement(&code!('__i), &code!(__rt::Store<'__i, __rt::Bytes>), &[], &code! {
                    const ON_HEAP: __rt::bool = <Self as __rt::ByteStore>::ON_HEAP;
                    fn put(&mut self, _: &mut __rt::Memory, bytes: &[__rt::u8], place: __rt::Place<'__i>) -> __rt::Result<(), __rt::Refusal> {
                        __rt::put_bytes(self, bytes, place)
                    }
                }));
                let parse =
                    code!(#step_before { __rt::fill::<__rt::Bytes, Self, __L, __M>(self, state, input, scope) });
                (
                    field,
                    code!(__rt::Facts::BYTES),
                    parse,
                    Some(code!(__rt::fill_counted::<__rt::Bytes, Self, __M>(self, state, input, scope, count))),
                )
            }
            Own::Collection => {
                let this = self.this_type();
                if self.is_generic(&this) {
                    bounds.field.push(code!(#this: __rt::Collection<Item: __rt::Field<__rt::Bytes>>));
                    bounds.parsed.push(code!(<#this as __rt::Collection>::Item));
                }
                bounds.parse.push(code!(<#this as __rt::Collection>::Item: __rt::Parse<'__i, __rt::Bytes, __C>));
                let field = code_at! {span=>
                    type State = __rt::Repeat<__rt::Parked<__rt::Bytes, Self, __rt::Nested<__rt::Bytes, #item>>>;
                    type Shape = __rt::Many<true>;
                    fn reset(&mut self) { __rt::Collection::clear(self) }
                };
                let facts = code!(__rt::elements::<__rt::Bytes, Self>(
                    __rt::item_facts::<__rt::Bytes, __F, Self>(),
                    __rt::Ending::Follower
                ));
                let repeat = |follow, count| code!(__rt::repeat::<__rt::Bytes, Self, #follow, _, __M, __C, ()>(self, state, input, context, scope, args, #count));
                let open = repeat(code!(__L), code!(__rt::None));
                (field, facts, code!(#step_before { #open }), Some(repeat(code!(__rt::Last), code!(__rt::Some(count)))))
            }
        };
        let counted = counted.map(|body| {
            self.implement(
                &parser,
                &code!(__rt::Counted<'__i, __rt::Bytes, __C>),
                &[&bounds.field, &bounds.parse],
                &code! {
                    fn step_counted<__M: __rt::Mode>(
                        &mut self,
                        state: &mut Self::State,
                        input: &mut __rt::Input<'_, '__i, __rt::u8, __M>,
                        context: &mut __C,
                        scope: __rt::Scope,
                        args: &mut (),
                        count: __rt::Pos,
                    ) -> __rt::Step { #body }
                },
            )
        });
        let impls = self.assemble(&Parts {
            field: code!(#field #common),
            describe: code!(const FACTS: __rt::Facts = #facts;),
            parse,
            bounds,
        });
        code!(#impls #counted)
    }

    pub(super) fn stand_in(&mut self) -> TokenStream {
        let step = self.signature(&code!(step), &code!());
        self.assemble(&Parts {
            field: code!(
                type State = ();
                type Shape = __rt::Single;
                type Kind = __rt::Flat;
                fn blank() -> Self {
                    ::core::unreachable!()
                }
            ),
            describe: code!(
                const FACTS: __rt::Facts = __rt::Facts::INVALID;
            ),
            parse: code!(#step { __rt::Ok(()) }),
            bounds: Bounds::default(),
        })
    }

    /// Gives a unit over a user's own symbols an alphabet in which the symbol type is a field type.
    pub(super) fn define_alphabet(&mut self) {
        let Symbol::Other(symbol) = &self.unit.settings.symbol else { return };
        let named = |param: &&syn::GenericParam| {
            let name = match param {
                syn::GenericParam::Lifetime(param) => &param.lifetime.ident,
                syn::GenericParam::Type(param) => &param.ident,
                syn::GenericParam::Const(param) => &param.ident,
            };
            mentions_name(symbol.to_token_stream(), &|other| other == name)
        };
        let params = self.unit.generics.params.iter().filter(named);
        let (blank, bound) = match self.sample_symbol(symbol) {
            Some(sample) => (sample, None),
            None => (code!(__rt::Default::default()), Some(code!(for<'__x> #symbol: __rt::Default))),
        };
        self.items.push(code!(__rt::alphabet!(__Alphabet, [#(#params,)*], #symbol, [#bound], #blank);));
    }

    /// A symbol that the item's own patterns spell out, so that the type need not have `Default`.
    fn sample_symbol(&self, symbol: &Type) -> Option<TokenStream> {
        let Type::Path(path) = ungrouped(symbol) else { return None };
        let name = &path.path.segments.last()?.ident;
        let tokens = self.unit.all_attributes().flat_map(crate::grammar::Attributes::tokens);
        let tokens =
            tokens.filter_map(|token| syn::parse::Parser::parse2(syn::Pat::parse_multi, token.source.clone()).ok());
        let cases = self.unit.all_attributes().flat_map(|attributes| attributes.matches.iter().chain(&attributes.case));
        let converted =
            self.unit.all_attributes().filter_map(|attributes| attributes.conversion()?.0.function.as_ref());
        let patterns = tokens.chain(cases.map(|case| case.pattern.clone())).chain(converted.flat_map(patterns_in));
        let samples = patterns.filter_map(|pattern| is_blank_pattern(&pattern));
        let samples = samples.filter(|sample| mentions_name(sample.to_token_stream(), &|other| other == name));
        samples.min_by_key(|sample| !matches!(sample, syn::Expr::Path(_))).map(ToTokens::into_token_stream)
    }
}

/// The patterns that a closure's body matches against.
fn patterns_in(hook: &crate::grammar::Hook) -> Vec<syn::Pat> {
    struct Finder(Vec<syn::Pat>);

    impl syn::visit_mut::VisitMut for Finder {
        fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
            self.0.push(pattern.clone());
            syn::visit_mut::visit_pat_mut(self, pattern);
        }
    }

    let mut finder = Finder(Vec::new());
    if let crate::grammar::Hook::Closure(closure) = hook {
        syn::visit_mut::VisitMut::visit_expr_mut(&mut finder, &mut closure.body.clone());
    }
    finder.0
}
