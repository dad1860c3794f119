//! The fields and tokens of a struct or variant, in order.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::bits::Word;
use super::code::{Code, number};
use super::leaf::refusable;
use super::user::{at_site, binding};
use super::{Emitter, Goal, Rule};
use crate::grammar::{At, Choice, Field, Mention, Order, Spelled, Token, Variant, mentions};

/// One member of the sequence, and of its facts.
enum Member<'a> {
    Token(&'a Token, String),
    Blanks,
    Field(usize),
    Word(Word),
}

struct Part<'a> {
    rule: Rule,
    name: String,
    /// The last field that is parsed once this part is.
    field: Option<&'a Field>,
    /// Loads it from `run`, if its facts turn out plain.
    load: Option<TokenStream>,
    /// Its type is spelled as a plain one.
    surely_plain: bool,
}

/// A struct or variant.
pub(super) struct Sequence {
    pub rule: Rule,
    /// Of each member.
    pub starts: Vec<TokenStream>,
    pub names: Vec<String>,
    /// Loads all of it from `run`, if its facts turn out plain.
    pub load: Option<TokenStream>,
}

impl<'a> Emitter<'a> {
    pub(super) fn place(&self, variant: &Variant, index: usize) -> TokenStream {
        let (member, binding) = (&variant.fields[index].member, binding(index));
        if self.unit.is_enum() { code!((*#binding)) } else { code!(this.#member) }
    }

    fn members(&self, variant: &'a Variant) -> Vec<Member<'a>> {
        let (item, site) = (&self.unit.attributes, self.unit.site(variant));
        let tokens = |tokens: &'a [At<Token>], name: &str| {
            tokens.iter().map(|token| Member::Token(token, format!("the {name} of `{site}`"))).collect::<Vec<_>>()
        };
        let mut members = if self.unit.is_enum() {
            tokens(&variant.attributes.prefix, "prefix")
        } else {
            tokens(&item.prefix, "prefix")
        };
        let mut index = 0;
        while let Some(field) = variant.fields.get(index) {
            let in_word = field.attributes.bits.is_some();
            if let Some(word) = in_word.then(|| self.word(variant, index)).flatten() {
                index += word.fields.len();
                members.push(Member::Word(word));
            } else {
                members.extend(field.attributes.var.is_none().then_some(Member::Field(index)));
                index += 1;
            }
        }
        members.extend(tokens(&variant.attributes.suffix, "suffix").into_iter().chain(tokens(&item.suffix, "suffix")));
        if item.ignoring.is_empty() {
            return members;
        }
        // An enum has skipped blanks before it chose, but not those after a tag.
        let has_skipped = self.unit.is_enum() && !matches!(self.unit.choice, Some(Choice::Tag(_)));
        let mut spaced = if has_skipped { Vec::new() } else { vec![Member::Blanks] };
        for member in members {
            let reads = !matches!(member, Member::Field(index) if variant.fields[index].attributes.value.is_some());
            spaced.push(member);
            spaced.extend(reads.then_some(Member::Blanks));
        }
        spaced
    }

    /// `position` is the variant's index, as the runtime's `Fields` takes it.
    pub(super) fn sequence(&mut self, variant: &'a Variant, position: &TokenStream) -> Sequence {
        self.variant = Some(variant);
        let (members, site) = (self.members(variant), self.unit.site(variant));
        let name = |member: &Member<'_>| match member {
            Member::Token(_, name) => Some(name.clone()),
            Member::Blanks => None,
            Member::Field(index) => Some(format!("`{site}.{}`", variant.fields[*index].label())),
            Member::Word(word) => Some(format!("`{site}.{}`", variant.fields[word.fields[0].0].label())),
        };
        let mut parts = Vec::new();
        for (index, member) in members.iter().enumerate() {
            self.next = members[index + 1..].iter().find_map(name).unwrap_or_default();
            let after = number(index + 1);
            // A number does not ask what follows it, and all of one type then share one instance of its parser.
            let is_number = matches!(member, &Member::Field(index) if is_bare_number(&variant.fields[index]));
            let follow = if index + 1 == members.len() || is_number {
                code!(__rt::Last)
            } else {
                code!(__rt::Fields<Self, { #position }, #after>)
            };
            let mut part = self.part(variant, member, &site, follow);
            part.name = name(member).unwrap_or_default().trim_matches('`').into();
            parts.push(part);
        }
        let facts = parts.iter().map(|part| &part.rule.facts);
        let (starts, names) = parts.iter().map(|part| (part.rule.starts.clone(), part.name.clone())).unzip();
        let mut rule = Rule {
            code: Code::default(),
            facts: code!(__rt::Facts::sequence(&__rt::leading::<__F, _>([#(#facts),*]))),
            starts: code!(false),
        };
        let order = if self.unit.is_enum() {
            variant.attributes.byte_order.as_deref()
        } else {
            self.unit.attributes.byte_order.as_deref()
        };
        let chosen = order.filter(|order| matches!(order, Order::Chosen(_)));
        let load =
            parts.iter().map(|part| part.load.clone()).collect::<Option<TokenStream>>().filter(|_| chosen.is_none());
        rule.code = self.cascade(variant, &parts, position, chosen);
        if !variant.attributes.requires.is_empty() {
            let checks = Code::action(self.requirements(&variant.attributes.requires, &code!(start)));
            let code = refusable(&rule.code, &Self::within(&checks, &site).block());
            rule = rule.wrapped(code, &code!(.checked()));
        }
        let rule = if chosen.is_none() && self.unit.is_enum() { self.ordered(rule, order) } else { rule };
        Sequence { rule, starts, names, load }
    }

    fn part(&mut self, variant: &'a Variant, member: &Member<'a>, site: &str, follow: TokenStream) -> Part<'a> {
        let alone = self.leaves_fields_alone();
        let (rule, field, load, surely_plain) = match member {
            Member::Token(..) | Member::Blanks => {
                let rule =
                    if let Member::Token(token, _) = member { Some(self.required(token)) } else { self.ignoring() };
                let mut rule = rule.unwrap_or_else(|| Rule::action(TokenStream::new()));
                rule.code = if self.unit.is_enum() {
                    Self::within(&rule.code, site)
                } else {
                    self.tapped(&rule, self.unit.attributes.tap.iter())
                };
                (rule, None, None, false)
            }
            Member::Word(word) => {
                let load = self.load_word(variant, word).filter(|_| alone);
                let spelled_plain = |field: &Field| {
                    Spelled::of(&field.ty).is_plain()
                        || ["bool", "()"].contains(&&*field.ty.to_token_stream().to_string())
                };
                let surely_plain = word.fields.iter().all(|&(index, _)| spelled_plain(&variant.fields[index]));
                (
                    self.read_word(variant, word, site),
                    word.fields.last().map(|&(index, _)| &variant.fields[index]),
                    load,
                    surely_plain,
                )
            }
            &Member::Field(index) => {
                let (field, place, alphabet) =
                    (&variant.fields[index], self.place(variant, index), self.alphabet.clone());
                let (spelled, ty) = (Spelled::of(&field.ty), self.spell(&field.ty));
                let order = field.attributes.byte_order.as_deref().map_or(Some(code!(order)), Self::fixed_order);
                let simple = alone
                    && field.attributes.has_only(&["byte_order"])
                    && (spelled.is_plain() || spelled == Spelled::Unknown);
                let load = order
                    .filter(|_| simple)
                    .map(|order| code_at!(field.span=> __rt::load::<#alphabet, #ty>(&mut #place, run, #order);));
                (
                    self.field(field, place, &format!("{site}.{}", field.label()), follow),
                    Some(field),
                    load,
                    spelled.is_plain(),
                )
            }
        };
        Part { rule, name: String::new(), field, load, surely_plain }
    }

    /// Adds a variant to the path of a failure in a part that is no field.
    fn within(inner: &Code, site: &str) -> Code {
        let attempt = inner.attempt();
        inner.around(code!(if let __rt::Err(stop) = #attempt { break 'step __rt::Err(input.within(stop, &#site)) }))
    }

    /// The code of all parts, with runs of plain ones behind one bounds check.
    fn cascade(
        &mut self,
        variant: &Variant,
        parts: &[Part<'a>],
        position: &TokenStream,
        chosen: Option<&Order>,
    ) -> Code {
        let mut ordered_from = 0;
        if let Some(Order::Chosen(order)) = chosen {
            let named =
                |mention| if let Mention::Field { name, .. } = mention { variant.position(&name) } else { None };
            let parsed = mentions(order.to_token_stream())
                .into_iter()
                .filter_map(named)
                .filter(|&index| variant.fields[index].attributes.var.is_none());
            let holds = |part: &Part<'_>, index: usize| {
                part.field.and_then(|field| variant.position(&field.label())).is_some_and(|last| last >= index)
            };
            ordered_from =
                parsed.max().and_then(|index| parts.iter().position(|part| holds(part, index))).map_or(0, |at| at + 1);
        }
        let all_load = parts.iter().all(|part| part.load.is_some());
        let mut done = Vec::new();
        let mut start = 0;
        while start < parts.len() {
            let joins = |(index, part): &(usize, &Part<'_>)| {
                part.load.is_some()
                    && part.surely_plain == parts[start].surely_plain
                    && (*index < ordered_from) == (start < ordered_from)
            };
            let end = start + parts.iter().enumerate().skip(start).take_while(joins).count().max(1);
            let mut code = self.run(&parts[start..end], start, position);
            if start >= ordered_from {
                code = self.ordered(Rule { code, ..Rule::action(TokenStream::new()) }, chosen).code;
            }
            match parts[start].field.and_then(|field| self.is_sync_point(field)) {
                Some(is_point) => done = vec![Self::up_to_sync_point(&is_point, &Code::sequence(done), &code)],
                None => done.push(code),
            }
            start = end;
        }
        let several = done.len() > 1;
        let code = Code::sequence(done);
        if all_load && several && chosen.is_none() { self.behind_one_check(parts, 0, position, code) } else { code }
    }

    fn run(&self, parts: &[Part<'_>], start: usize, position: &TokenStream) -> Code {
        let code = Code::sequence(parts.iter().map(|part| part.rule.code.clone()));
        if parts.len() > 1 { self.behind_one_check(parts, start, position, code) } else { code }
    }

    /// Loads the parts at once if they are plain and all in view, and else goes `one_by_one`.
    fn behind_one_check(&self, parts: &[Part<'_>], start: usize, position: &TokenStream, one_by_one: Code) -> Code {
        if self.goal == Goal::Size {
            return one_by_one;
        }
        let (alphabet, loads, block) = (&self.alphabet, parts.iter().map(|part| &part.load), one_by_one.block());
        let (start, end) = (number(start), number(start + parts.len()));
        one_by_one.layer(
            code!(split),
            code!(__rt::bool),
            code! {
                let size = const { __rt::run_size::<#alphabet, Self>(#position, #start, #end) };
                if let __rt::Some(mut run) = if __M::WHOLE || !*split { input.run(size) } else { __rt::None } {
                    let (run, order) = (&mut run, scope.order);
                    #(#loads)*
                } else {
                    *split = true;
                    #block
                }
            },
        )
    }

    /// Sets the `#[var(…)]` fields.
    pub(super) fn initialize(&mut self, variant: &'a Variant) -> TokenStream {
        self.variant = Some(variant);
        let set = |(index, field): (usize, &Field)| {
            let site = format!("{}.{}", self.unit.site(variant), field.label());
            let (value, place) =
                (self.expression(field.attributes.var.as_ref()?.0.as_ref()?), self.place(variant, index));
            let (ty, value) = (&field.ty, at_site(value, &field.ty, &site));
            Some(code!(let value: #ty = #value; #place = value;))
        };
        let values: TokenStream = variant.fields.iter().enumerate().filter_map(set).collect();
        // A struct also does this whenever it runs, which takes no step of its own.
        let sinks = (self.unit.is_enum() || !values.is_empty()).then(|| self.nest_sinks(variant));
        code!(#values #sinks)
    }
}

fn is_bare_number(field: &Field) -> bool {
    Spelled::of(&field.ty).is_plain() && field.attributes.has_only(&["byte_order", "requires", "hook"])
}
