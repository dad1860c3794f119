//! Going on after a failure: `#[catch]`, `#[scan]` and `#[synchronize]`.

use proc_macro2::TokenStream;

use super::code::{Code, ok, stop};
use super::leaf::Reading;
use super::repeat::matches_elements;
use super::{Emitter, Rule, Target};
use crate::grammar::{Attributes, Count, Field, Leaf, Spelled};

/// Runs `inner` as an alternative whose events count only if it succeeds, and names its `outcome`.
pub(super) fn tentatively(inner: &Code, on_success: &TokenStream) -> TokenStream {
    let attempt = inner.attempt();
    code! {
        input.enter(__rt::Frame::Attempt);
        let outcome = #attempt;
        #on_success
        let outcome = input.leave(outcome, __rt::Value::None);
    }
}

impl Emitter<'_> {
    pub(super) fn catch_is_optional(attributes: &Attributes) -> bool {
        attributes.when.as_ref().is_some_and(|when| when.otherwise.is_none())
    }

    /// The `Result` of a `#[catch]` field.
    pub(super) fn result_type(attributes: &Attributes, Target { ty, span, .. }: &Target) -> TokenStream {
        if Self::catch_is_optional(attributes) {
            code_at!(*span=> <#ty as __rt::user::Optional>::Inner)
        } else {
            ty.clone()
        }
    }

    /// What a `#[catch]` field holds if all goes well; any other field itself.
    pub(super) fn inside_catch(&self, attributes: &Attributes, target: &Target) -> Target {
        if attributes.catch.is_none() {
            return target.clone();
        }
        let (alphabet, result, Target { place, ty, span, .. }) =
            (&self.alphabet, Self::result_type(attributes, target), target);
        let optional = Self::catch_is_optional(attributes);
        let written = if optional { Self::inside(ty, "Option").map(|result| code!(#result)) } else { Some(ty.clone()) };
        let written = written.and_then(|result| Self::inside(&result, "Result"));
        let inner = written
            .as_ref()
            .map_or_else(|| code_at!(*span=> <#result as __rt::user::Catching>::Ok), |inner| code!(#inner));
        let blank = code!(|| __rt::Ok(<#inner as __rt::Field<#alphabet>>::blank()));
        let result = if optional { code!(#place.get_or_insert_with(#blank)) } else { code!(&mut #place) };
        let failure = stop(code!(input.derailed()));
        let place = code_at!(*span=> (*match __rt::user::Catching::inner(#result) { __rt::Some(value) => value, __rt::None => #failure }));
        match written {
            Some(written) => self.target(place, &written),
            None => self.inner_target(place, inner, Some(Spelled::Unknown), *span),
        }
    }

    pub(super) fn catch_skips_window(attributes: &Attributes) -> bool {
        attributes.catch.is_some()
            && attributes.size.is_some()
            && !attributes.has_any(&["peek", "scan", "parse_at", "parse_from"])
    }

    pub(super) fn caught(&mut self, reading: &Reading<'_>, target: &Target, inner: Rule) -> Rule {
        let attributes = reading.attributes;
        let Some(catch) = &attributes.catch else { return inner };
        let (site, place, result) = (&reading.name, &target.place, Self::result_type(attributes, target));
        let (rewind, outcome) = (ok(code!(input.rewind(start, bounds))), ok(code!(outcome)));
        let (before, pin, go_on, afterwards) = if let Some(thru) = &catch.thru {
            (
                code!(let scope = scope.recovering();),
                code!(),
                ok(code!(input.return_to_fault(bounds))),
                self.skip_through(thru, true),
            )
        } else if Self::catch_skips_window(attributes) {
            let exact = attributes.eod.is_none();
            let skip = ok(code!(input.skip_window(window.0, #exact)));
            let suffixes = self.spaced(&attributes.suffix, false).into_iter().map(|suffix| suffix.code);
            let rest = Code::sequence([Code::step(code!(()), code!(#skip;))].into_iter().chain(suffixes));
            let block = rest.block();
            let go_on = code!(if window.0.get().is_some() { input.restore_bounds(bounds) } else { #rewind });
            let pin = code!(if window.0.get().is_none() {
                input.bookmark(outcome, start);
            });
            (code!(), pin, go_on, rest.around(code!(if window.0.get().is_some() && !window.1 #block)))
        } else {
            (code!(), code!(input.bookmark(outcome, start);), rewind, Code::default())
        };
        let taken = catch
            .kind
            .as_ref()
            .map(|kind| code!(&&input.fault().is_some_and(|error| __rt::matches!(error.kind(), #kind))));
        let mut value = code_at!(target.span=> <#result as __rt::user::Catching>::caught(error));
        if Self::catch_is_optional(attributes) {
            value = code!(__rt::Some(#value));
        }
        let attempt = tentatively(&inner.code, &TokenStream::new());
        let (failed, go_on) = if catch.thru.is_some() && taken.is_none() {
            (code!(let __rt::Err(stop) = outcome), ok(code!(input.fall_back(stop, bounds))))
        } else {
            (code!(input.failed(outcome) #taken), go_on)
        };
        let body = code! {
            let bounds = input.bounds();
            #before
            #attempt
            #pin
            if #failed {
                #go_on;
                let error = input.catch(&#site);
                #place = #value;
                *chosen = 0;
            } else {
                #outcome;
            }
        };
        let attempt =
            if catch.thru.is_some() { Code::step(inner.code.state_type(), body) } else { inner.code.started(body) };
        let mut code = Code::choice(&attempt, &[(TokenStream::new(), afterwards)]);
        if Self::catch_skips_window(attributes) {
            code = code.layer(code!(window), code!((__rt::Mark, __rt::bool)), code.block());
        }
        inner.wrapped(code, &code!(.optional().fallback()))
    }

    /// A constant for whether `#[synchronize]` on this field is a search for the field, after an earlier one failed.
    pub(super) fn is_sync_point(&self, field: &Field) -> Option<TokenStream> {
        let attributes = &field.attributes;
        if attributes.synchronize.is_none() || attributes.repeats() {
            return None;
        }
        if attributes.value.is_some() || !matches!(attributes.leaf(), Leaf::Typed | Leaf::Digits(_)) {
            return Some(code!(true));
        }
        // It goes by what is parsed, and not by what is stored.
        let stored = self.target(code!(), &field.ty);
        let (alphabet, ty) = match attributes.conversion() {
            Some((conversion, _)) => (&self.alphabet, self.raw(conversion, &stored, code!()).0.ty),
            None => (&self.alphabet, self.inside_catch(attributes, &stored).ty),
        };
        let is_list = self.is_list(attributes, &code!(__rt::Present<#alphabet, #ty>));
        Some(code!(!#is_list))
    }

    /// A constant for whether `#[synchronize]` on a `ty` is for its elements. Bytes are those only if read one by one.
    fn is_list(&self, attributes: &Attributes, ty: &TokenStream) -> TokenStream {
        let alphabet = &self.alphabet;
        if attributes.repeats() {
            code!(true)
        } else if matches_elements(attributes) || attributes.radix.is_some() {
            code!(const { __rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::Many) })
        } else {
            code!(const { __rt::is_collection::<#alphabet, #ty>() })
        }
    }

    /// `earlier`, whose failure is kept in `cause` and starts the search for `point`.
    pub(super) fn up_to_sync_point(is_point: &TokenStream, earlier: &Code, point: &Code) -> Code {
        let (attempt, lose, outcome) =
            (earlier.attempt(), ok(code!(input.lose_fields(cause, bounds))), ok(code!(outcome)));
        let earlier = earlier.around(code! {
            let (bounds, scope) = (input.bounds(), if #is_point { scope.recovering() } else { scope });
            let outcome = #attempt;
            if #is_point && input.lost(outcome) { #lose; } else { #outcome; }
        });
        // Outside the field, whose name does not belong in the path of the cause.
        let (attempt, give_up) = (point.attempt(), stop(code!(input.stay_lost(cause, stop))));
        let point = point.around(code!(if let __rt::Err(stop) = #attempt { #give_up }));
        let both = Code::sequence([earlier, point]);
        both.layer(code!(cause), code!(__rt::Furthest), both.block())
    }

    /// `#[scan]`, or the search for a `#[synchronize]` field. `forget` blanks what a failed attempt stored.
    pub(super) fn searched(&mut self, reading: &Reading<'_>, inner: Rule, forget: &TokenStream) -> Rule {
        let (attributes, alphabet) = (reading.attributes, self.alphabet.clone());
        let synchronizes = attributes.synchronize.is_some() && !attributes.repeats();
        if attributes.scan.is_none() && !synchronizes {
            return inner;
        }
        let (lead, outcome) = (self.lead(&inner), ok(code!(outcome)));
        let reset = code!(#forget *state = __rt::Default::default(););
        let arriving = |search| {
            let start = ok(search);
            code!({ let start = #start; input.arrive(start, false); start })
        };
        let search = arriving(code!(input.search::<#alphabet, #lead>(search, scope)));
        let rounds = |begin: &TokenStream,
                      on_success: &TokenStream,
                      pins: &TokenStream,
                      fails: &TokenStream,
                      go_on: &TokenStream| {
            let attempt = tentatively(&inner.code, on_success);
            code! {
                let bounds = input.bounds();
                'each: loop {
                    let start = #begin;
                    #attempt
                    #pins
                    if !(#fails) { #outcome; break 'each }
                    #reset
                    #go_on
                }
            }
        };
        let (none, pin, failed) = (TokenStream::new(), code!(input.pin(outcome, start);), code!(input.failed(outcome)));
        let code = match attributes.scan.as_ref().map(|scan| &scan.back) {
            Some(Some(reach)) => {
                let further = ok(code!(input.search_further_back(search, start, bounds)));
                let bookmark = code!(input.bookmark(outcome, start););
                let body = rounds(
                    &arriving(code!(input.search_back(search, reach))),
                    &none,
                    &bookmark,
                    &failed,
                    &code!(#further;),
                );
                let (code, reach) = (inner.code.layer(code!(search), code!(__rt::Backwards), body), self.length(reach));
                code.marked(code!(reach), code!(__rt::narrow(#reach)), code.block())
            }
            Some(None) => {
                let on = ok(code!(input.search_on(start, bounds)));
                inner.code.layer(
                    code!(search),
                    code!(__rt::Mark),
                    rounds(&search, &none, &pin, &failed, &code!(*search = __rt::Default::default(); #on;)),
                )
            }
            None => {
                let (lost, resynchronize) =
                    (code!(cause.is_set()), ok(code!(input.resynchronize::<#alphabet, #lead>(start, bounds, scope))));
                let go_on = code! {
                    *search = __rt::Default::default();
                    #resynchronize;
                };
                let begin = code!(if #lost { #search } else { input.position() });
                let body = rounds(
                    &begin,
                    &code!(if #lost && outcome.is_ok() { input.regain(start); *cause = __rt::Default::default(); }),
                    &code!(if #lost { #pin }),
                    &code!(#lost && input.lost(outcome)),
                    &go_on,
                );
                let code = inner.code.layer(code!(search), code!(__rt::Mark), body);
                return inner.wrapped(code, &code!(.recovering()));
            }
        };
        Rule { starts: code!(false), ..inner.wrapped(code, &code!(.fallback().sized())) }
    }

    /// One round of a repetition with `#[synchronize]`.
    pub(super) fn synchronized(
        &self,
        reading: &Reading<'_>,
        ty: &TokenStream,
        round: &Code,
        element: &TokenStream,
    ) -> Code {
        let (alphabet, follow) = (&self.alphabet, &reading.follow);
        // A lone value may be read as a loop of one, and is searched for only after an earlier field has failed.
        let is_list = self.is_list(reading.attributes, ty);
        let attempt = tentatively(
            round,
            &code!(if let __rt::Ok(()) | __rt::Err(__rt::Stop::Break) = outcome {
                input.regain(start);
            }),
        );
        // A bad element uses up one of an exact count, however many false starts follow it.
        let counts = matches!(reading.attributes.count.as_deref(), Some(Count::Exactly(_))).then(|| {
            code!(if !*searching {
                *index = index.saturating_add(1);
            })
        });
        let go_on = ok(code!(input.resynchronize::<#alphabet, __rt::OneOf<#element, #follow>>(start, bounds, scope)));
        let outcome = ok(code!(outcome));
        round.started(code! {
            let bounds = input.bounds();
            #attempt
            if #is_list { input.pin_candidate(outcome, start); }
            if #is_list && input.lost(outcome) {
                #counts
                (*mark, *state, *searching) = (__rt::Default::default(), __rt::Default::default(), true);
                #go_on;
            } else {
                #outcome;
                *searching = false;
            }
        })
    }
}
