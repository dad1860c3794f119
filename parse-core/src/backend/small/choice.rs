//! Enums that choose a variant by a tag, a selector or look-ahead.

use proc_macro2::TokenStream;

use super::program::{Binding, Label};
use super::{Writer, refuse};
use crate::backend::cases::arm_head;
use crate::backend::labels::{ok, stop};
use crate::backend::number;
use crate::backend::targets::{binding, with_bindings};
use crate::model::{Arm, Choice, Method, Selection, Spelled, Variant};

impl Writer<'_> {
    pub(super) fn variants(&mut self, choice: &Choice<'_>) -> Option<()> {
        self.markers(&choice.before)?;
        let labels: Vec<_> = choice.arms.iter().map(|_| self.program.label()).collect();
        let openings = self.unit.variants.iter().zip(&labels).map(|(variant, label)| {
            let blank = self.new_variant(variant);
            let jump = label.jump();
            code!({ *this = #blank; #jump })
        });
        let openings: Vec<_> = openings.collect();
        let select = || {
            let heads = choice.arms.iter().filter_map(|arm| arm.selection).map(|it| arm_head(self.host(), it));
            let value = self.scrutinee(choice);
            let failure = refuse(&code!(NoVariant));
            code!(match #value { #(#heads => #openings)* _ => #failure })
        };
        match &choice.method {
            Method::Tag(tag, _) => {
                let select = select();
                let node = (!choice.binds()).then_some(&*tag.node);
                self.with_temporary(&code!(tag), (&tag.target, node), |this| {
                    this.refusable(&tag.node, &select)?;
                    this.arms(choice, &labels)
                })
            }
            Method::Selector => {
                let select = select();
                let failure = stop(code!(input.broken_state()));
                let tag = code!(match &args.0 { __rt::Some(tag) => tag, __rt::None => #failure });
                self.with_name(&code!(tag), &tag, |this| {
                    this.act(&code!(let start = input.position(); #select));
                    this.arms(choice, &labels)
                })
            }
            Method::Lookahead => {
                let table = code!(__rt::small::Choice::<__rt::Variants<Self>>);
                self.need(code!(#table::NEEDS));
                let variant = ok(code!(#table::variant(input, scope)));
                let (last, others) = openings.split_last()?;
                let indexes = (0..others.len()).map(number);
                self.program.step(&code!(match #variant { #(#indexes => #others)* _ => #last }));
                self.arms(choice, &labels)
            }
            Method::First | Method::Longest | Method::Any => None,
        }
    }

    fn new_variant(&self, variant: &Variant<'_>) -> TokenStream {
        let blank = self.blank_variant(variant);
        let Some(array) = variant.fields.iter().position(|field| field.target.is(Spelled::Primitives)) else {
            return blank;
        };
        let ty = self.ty(&variant.fields[array].target);
        let (pattern, array) = (with_bindings(variant), binding(array));
        code!({ let mut new = #blank; if let #pattern = &mut new { __rt::small::Loader::<#ty>::anchor(#array); } new })
    }

    fn arms(&mut self, choice: &Choice<'_>, labels: &[Label]) -> Option<()> {
        let end = self.program.label();
        for (arm, &label) in choice.arms.iter().zip(labels) {
            self.program.place(label);
            self.arm(arm)?;
            self.program.jump(end);
        }
        self.program.place(end);
        Some(())
    }

    fn arm(&mut self, arm: &Arm<'_>) -> Option<()> {
        let variant = &self.generator.unit.variants[arm.sequence.position.index()];
        let failure = stop(code!(input.broken_state()));
        let pattern = with_bindings(variant);
        let fields = Binding {
            names: Some((0..variant.fields.len()).map(|index| binding(index).to_string()).collect()),
            statements: code!(let #pattern = &mut *this else { #failure };),
        };
        let case = arm.selection.filter(|it| it.binds() && !it.is_text()).and_then(Selection::case);
        let case: TokenStream = case
            .iter()
            .map(|case| &case.pattern)
            .map(|pattern| code!(let (#pattern) = __rt::Clone::clone(&*tag) else { #failure };))
            .collect();
        let outer = self.variant.replace(variant);
        self.with_binding(fields, |this| {
            this.with_binding(Binding { names: None, statements: case }, |this| {
                this.initialize();
                this.members(&arm.sequence)
            })
        })?;
        self.variant = outer;
        Some(())
    }
}
