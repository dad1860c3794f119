//! `#[filter]`: running a value on what a filter makes of the input.

use proc_macro2::TokenStream;
use syn::Expr;
use syn::spanned::Spanned;

use super::{Code, Machine};
use crate::backend::labels::ok;
use crate::model::{At, Filter, Fit, Node, borrows_context};

impl Machine<'_> {
    /// The first filter is outermost.
    pub(super) fn filtered(&self, filters: &[At<Filter>], fit: Fit, inner: &Node<'_>) -> Code {
        let Some((filter, later)) = filters.split_first() else { return self.node(inner) };
        // Only the last filter's output is looked at by the grammar.
        let sizes = later.is_empty().then(|| self.own_sizes(self.variant, |sizer| sizer.node(inner)));
        let carry = sizes.as_ref().map(|sizes| self.carry_behind(sizes));
        let bound = sizes.map_or_else(|| code!(__rt::CarryBound::LEAST), |sizes| code!(__rt::CarryBound::of(#sizes)));
        let takes_context = filter.is_lent && borrows_context(&filter.expression);
        // A filter's output comes in pieces, even if its input does not.
        let inside = Self { has_context: self.has_context && !takes_context, ..self.in_mode(&code!(PushedOf)) };
        let mut inner = inside.filtered(later, fit, inner);
        if takes_context {
            inner = inner.after(&code!(let context = &mut ();));
        }
        let span = filter.ty.span();
        let ty = self.header.spell(&filter.ty);
        let is_lenient = fit != Fit::Exact;
        let rules = code!(const { __rt::OutputRules { is_lenient: #is_lenient, carry: #bound } });
        let attempt = inner.attempt();
        let (kept, value, run) = if filter.is_lent {
            let lent = self.lent(&filter.expression);
            let run =
                ok(code_at!(span=> input.lent_filter::<#ty, _>(filtering, lent, scope, #rules, |input| #attempt)));
            (code!(()), code!(()), code!(let lent = #lent; #run;))
        } else {
            let run = ok(code_at!(span=> input.filter::<#ty, _>(filtering, scope, #rules, |input| #attempt)));
            (ty, self.host().expression(&filter.expression), code!(#run;))
        };
        let is_new = code_at!(span=> __rt::filter_is_new::<#kept, _>(filtering));
        let begin = code_at!(span=> __rt::begin_filter::<#kept, _>(filtering, input, filter));
        let run = self.keeping_for_search(run);
        // Without the `let`, a mistake in the field's type would leave this one to be guessed, and add errors.
        let body = code!(let filtering: &mut _ = filtering; if #is_new { let filter = #value; #begin; } #run);
        inner.layer(code!(filtering), code_at!(span=> __rt::Filtering<#kept, #carry>), body)
    }

    /// A failure behind a filter lies at its start, from where a `#[catch(thru = …)]` would search. Only the input
    /// from the first token on need be kept for that.
    fn keeping_for_search(&self, run: TokenStream) -> TokenStream {
        let Some(token) = self.caught_through else { return run };
        let alphabet = self.header.alphabet();
        let token = self.token(token);
        let outcome = ok(code!(outcome));
        code! {
            let outcome = 'step: { let scope = scope.not_recovering(); #run __rt::Ok(()) };
            input.pin_for_search::<#alphabet>(outcome, __rt::filter_start(filtering), #token, scope);
            #outcome;
        }
    }

    /// The value of `&mut PLACE`, where a parameter stands for the filter that it points to.
    fn lent(&self, expression: &Expr) -> TokenStream {
        match expression {
            Expr::Reference(reference) if self.header.param(&reference.expr).is_some() => {
                let name = &reference.expr;
                code!(&mut *#name)
            }
            _ => self.host().expression(expression),
        }
    }
}
