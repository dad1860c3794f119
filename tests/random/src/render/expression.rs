//! Expressions and hooks as source.

use super::types::{Types, number_type};
use crate::forms::Code;
use crate::model::{Amount, Atom, Condition, Effect, Hook, Length, Order, Unit, Variant};

/// The unit and variant whose fields an expression names.
#[derive(Clone, Copy)]
pub struct Names<'g> {
    pub unit: &'g Unit,
    pub variant: &'g Variant,
}

impl Names<'_> {
    pub fn member(self, index: usize) -> String {
        format!("self.{}", self.variant.field_name(index))
    }

    pub fn atom(self, atom: Atom) -> String {
        match atom {
            Atom::Constant(value) => format!("{value}_u8"),
            Atom::Field(index) => self.member(index),
            Atom::Digest(index) => format!("digest(&{})", self.member(index)),
            Atom::Param => "param".into(),
            Atom::Shared => "*shared".into(),
            Atom::Binding => "tag".into(),
            Atom::Context => "*cx.context()".into(),
            Atom::Offset => "(cx.offset() as u8)".into(),
            Atom::Remaining => "cx.remaining().map_or(1_u8, |left| left as u8)".into(),
            Atom::OriginOffset => "cx.origin_offset().map_or(1_u8, |offset| offset as u8)".into(),
        }
    }

    pub fn condition(self, condition: Condition) -> String {
        let atom = self.atom(condition.atom());
        match condition {
            Condition::Even(_) => format!("{atom} % 2 == 0"),
            Condition::Below(_, bound) => format!("{atom} < {bound}"),
            Condition::Not(_, other) => format!("{atom} != {other}"),
        }
    }

    pub fn amount(self, Amount { atom, times, plus }: Amount) -> String {
        let atom = if let Atom::Constant(value) = atom {
            Types::inside(self.unit).number(value.into())
        } else {
            self.atom(atom)
        };
        let product = if times == 1 { atom } else { format!("{atom} * {times}") };
        match plus {
            0 => product,
            1.. => format!("{product} + {plus}"),
            _ => format!("{product} - {}", -plus),
        }
    }

    pub fn length(self, length: &Length) -> String {
        match length {
            Length::Of(amount) => self.amount(*amount),
            Length::Prefix(number) => format!("prefix = {}", number_type(*number)),
            Length::Coded(code) => format!("prefix = u8, {}", self.code_argument(*code)),
            Length::Halves => "prefix = Halves".into(),
        }
    }

    /// How a tag or a count is written in a bit stream.
    pub fn code_argument(self, code: Code) -> String {
        if let Code::Bits(width) = code { format!("bits = {}", self.amount(width)) } else { "golomb".into() }
    }

    pub fn order(self, order: Order) -> String {
        match order {
            Order::Big => "byte_order(big)".into(),
            Order::Little => "byte_order(little)".into(),
            Order::Native => "byte_order(native)".into(),
            Order::LittleIf(condition) => {
                format!(
                    "byte_order(if {} {{ ByteOrder::Little }} else {{ ByteOrder::Big }})",
                    self.condition(condition)
                )
            }
        }
    }

    /// A block that notes `value` and has the hook's effect.
    pub fn hook(self, Hook { id, effect }: Hook, value: &str) -> String {
        let effect = match effect {
            Effect::None => String::new(),
            Effect::Bump(place) => format!("{0} = ({0}).wrapping_add(1); ", self.atom(place)),
            Effect::FailUnless(condition) => format!("if !({}) {{ cx.fail(\"no\") }} ", self.condition(condition)),
            Effect::FinishUnless(condition) => format!("if !({}) {{ cx.finish() }} ", self.condition(condition)),
            Effect::Break => {
                format!("if digest({value}) == 1 {{ ControlFlow::Break(()) }} else {{ ControlFlow::Continue(()) }} ")
            }
        };
        format!("{{ note({id}, cx.offset(), cx.position(), {value}); {effect}}}")
    }
}
