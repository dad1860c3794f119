//! The members of a struct or variant, in order.

use std::ops::Range;

use proc_macro2::TokenStream;

use super::field::within;
use super::hooks::at_site;
use super::recover::around_sync_point;
use super::{Code, Machine};
use crate::Goal;
use crate::analyze::{Plainness, plainness};
use crate::backend::facts::position;
use crate::backend::labels::ok;
use crate::backend::number;
use crate::backend::targets::word_order;
use crate::model::{BitField, Declared, Member, MemberKind, Order, Sequence, Variant, Word, WordField};

impl Machine<'_> {
    /// Whether runs of plain members are steps of their own. That is for speed, and a snapshot must open in any build.
    fn groups_plain_members(&self) -> bool {
        self.goal != Goal::CompileTime || self.header.settings.snapshot.is_some()
    }

    /// The members in groups: each run of equally plain ones under one byte order, and each other member by itself.
    fn groups(&self, sequence: &Sequence<'_>) -> Vec<Range<usize>> {
        let key = |index: usize| (plainness(sequence, &sequence.members[index]), index < sequence.ordered_from);
        // An order that is chosen at run time is evaluated once for each group.
        let may_join = self.groups_plain_members() || matches!(sequence.order, Some(Order::Chosen(_)));
        let mut groups: Vec<Range<usize>> = Vec::new();
        for index in 0..sequence.members.len() {
            match groups.last_mut() {
                Some(last) if may_join && key(index).0 != Plainness::Never && key(index) == key(last.start) => {
                    last.end += 1;
                }
                _ => groups.push(index..index + 1),
            }
        }
        groups
    }

    pub(super) fn members(&self, sequence: &Sequence<'_>) -> Code {
        let (chosen_order, fixed_order) = match sequence.order {
            Some(Order::Chosen(_)) => (sequence.order, None),
            fixed => (None, fixed),
        };
        let mut done = Vec::new();
        for group in self.groups(sequence) {
            let members = &sequence.members[group.clone()];
            let member = |index: usize| self.finishing_group(sequence, index, self.member(&sequence.members[index]));
            let mut code = self.sequence(group.clone().map(member));
            if members.len() > 1 {
                code = self.behind_one_check(sequence, group.clone(), code);
            }
            if let Some(order) = chosen_order.filter(|_| group.start >= sequence.ordered_from) {
                code = self.ordered(order, code);
            }
            if let MemberKind::Field(field) = &members[0].kind
                && let Some(point) = &field.sync_point
            {
                let earlier = self.sequence(std::mem::take(&mut done));
                let both = self.sequence(around_sync_point(&self.is_sync_point(point), &earlier, &code));
                code = both.layer(code!(cause), code!(__rt::Furthest), &both.body);
            }
            done.push(code);
        }

        let may_be_plain = sequence.members.iter().all(|member| plainness(sequence, member) != Plainness::Never);
        let has_several_groups = done.len() > 1;
        let mut code = self.sequence(done);
        if may_be_plain && has_several_groups && chosen_order.is_none() {
            code = self.behind_one_check(sequence, 0..sequence.members.len(), code);
        }
        if !sequence.requirements.is_empty() {
            let checks = Code::action(self.requirements_of_whole(sequence.requirements, &code!(start)));
            code = code.refusable(&within(&checks, &self.unit.variants[sequence.position.index()].site).block());
        }
        match fixed_order {
            Some(order) => self.ordered(order, code),
            None => code,
        }
    }

    fn member(&self, member: &Member<'_>) -> Code {
        match &member.kind {
            MemberKind::Marker(node) => self.node(node),
            MemberKind::Field(field) => self.node(&field.node),
            MemberKind::Word(word) => self.word(word),
        }
    }

    /// Loads the members at once if they are plain and all in view, and else goes `one_by_one`.
    fn behind_one_check(&self, sequence: &Sequence<'_>, members: Range<usize>, one_by_one: Code) -> Code {
        // The runtime has tried that for the whole of a record.
        if self.goal == Goal::Size || self.has_bare_state() || !self.groups_plain_members() {
            return one_by_one;
        }
        if self.goal == Goal::CompileTime {
            return one_by_one.layer(code!(split), code!(__rt::bool), one_by_one.after(&code!(*split = true;)).body);
        }
        let alphabet = self.header.alphabet();
        let mode = &self.mode;
        let position = position(sequence.position);
        let start = number(members.start);
        let end = number(members.end);
        let loads = sequence.members[members].iter().map(|member| self.load_member(member));
        let block = one_by_one.block();
        let size = self.header.settled(code!(__rt::run_size::<#alphabet, Self>(#position, #start, #end)));
        let body = code! {
            if let __rt::Some(mut run) = if #mode::WHOLE || !*split { input.run(#size) } else { __rt::None } {
                let order = scope.order;
                #(#loads)*
            } else {
                *split = true;
                #block
            }
        };
        one_by_one.layer(code!(split), code!(__rt::bool), body)
    }

    fn word(&self, word: &Word<'_>) -> Code {
        let bytes = number(word.bytes);
        let order = word_order(word.order);
        let site = &word.site;
        let read = ok(code!(input.word::<#bytes>(#order).map_err(|stop| input.within(stop, &#site))));
        let mut read = Code::step(code!(()), code!(let order = scope.order; *word = #read;));
        if let Some(tap) = &word.tap {
            read = self.tapped(tap, read);
        }
        let fields = word.fields.iter().map(|field| match field {
            WordField::Bits(bits) => self.bit_field(bits),
            WordField::Computed(field) => self.node(&field.node).block(),
        });
        let block = read.block();
        read.around(code! {
            let word = &mut 0;
            #block
            let (word, start) = (*word, input.position().wrapping_sub(#bytes));
            #(#fields)*
        })
    }

    fn bit_field(&self, field: &BitField<'_>) -> TokenStream {
        let BitField { site, shift, width, raw, .. } = field;
        let raw_type = self.ty(raw);
        let raw_place = self.place(raw);
        let vouch = self.vouch_for_bits(raw);
        let take = ok(code_at!(raw.span=> input.bits::<#raw_type>(&mut #raw_place, word, (#shift, #width), start)));
        let take = code!(#vouch #take);
        let matches = field.case.map(|case| self.must_match(raw, case));
        let mut read = Code::action(code!(#take; #matches));
        let mut place = raw_place;
        if let Some(convert) = &field.convert {
            read = self.converted(convert, &read);
            place = self.place(&convert.assignment.target);
        }
        let read = read.block();
        let checks = self.requirements(field.requirements, &code!(start));
        let hooks = self.hooks(field.hooks, &code!(&mut #place));
        let forget = self.variant.filter(|_| field.forgets).map(|variant| self.forget(&variant.fields[field.index]));
        let leave = ok(self.leave_made(site, &place));
        code! {
            input.enter_bits(&#site, start);
            let outcome = 'step: { #read #checks #hooks __rt::Ok(()) };
            #forget
            #leave;
        }
    }

    /// Sets the `#[var(…)]` fields.
    pub(super) fn initialize(&self, variant: &Variant<'_>) -> TokenStream {
        let set = |field: &Declared<'_>| {
            let initial = field.initial?;
            let site = format!("{}.{}", variant.site, field.label);
            let ty = self.ty(&field.target);
            let place = self.place(&field.target);
            let value = at_site(initial, self.host().expression(initial), &ty, &site);
            Some(code!(let value: #ty = #value; #place = value;))
        };
        let values: TokenStream = variant.fields.iter().filter_map(set).collect();
        // A struct also does this whenever it runs, which takes no step of its own.
        let sinks = (self.unit.is_enum() || !values.is_empty()).then(|| self.nest_sinks(variant));
        code!(#values #sinks)
    }
}
