//! What is kept for a recovery that starts outside the part that fails.

use proc_macro2::TokenStream;

use super::{Sizer, all};
use crate::model::{Extent, Layer, Member, MemberKind, Node, Run, Sequence, SyncPoint, Terminal};

fn sync_point<'m>(member: &'m Member<'_>) -> Option<&'m SyncPoint> {
    let MemberKind::Field(field) = &member.kind else { return None };
    field.sync_point.as_ref()
}

impl Sizer<'_> {
    /// What a field reads before its window starts. Up to there, a `#[catch]` goes back to the field's start.
    pub(super) fn before_window(self, node: &Node<'_>) -> TokenStream {
        match node {
            Node::Layer(Layer::Window(window), _) => self.with_length(&window.size, |_| all([])),
            Node::Terminal(Terminal::Run(Run { extent: Extent::Sized(size), .. })) => {
                self.with_length(size, |_| all([]))
            }
            Node::Layer(Layer::Frame(_), _) | Node::Terminal(_) => all([]),
            Node::Layer(Layer::Delimited { before, .. }, inner) => self.between(before, self.before_window(inner), &[]),
            Node::Layer(layer, inner) => self.layer(layer, self.before_window(inner)),
        }
    }

    /// Those of a field whose window a `#[catch]` skips, even if that is longer than the field's `#[max_size]` allows.
    pub(super) fn past_max_size(self, node: &Node<'_>) -> TokenStream {
        match node {
            Node::Layer(Layer::Window(_) | Layer::Frame(_), _) | Node::Terminal(_) => self.node(node),
            Node::Layer(layer @ Layer::MaxSize { .. }, inner) => {
                let inner = self.node(inner);
                let capped = self.layer(layer, inner.clone());
                code!(#capped.taking(0, #inner.most))
            }
            Node::Layer(layer, inner) => self.layer(layer, self.past_max_size(inner)),
        }
    }

    /// The `sizes` of a sequence, in which the search for a field goes on from the start of an earlier one that is refused.
    pub(super) fn before_sync_points(self, sequence: &Sequence<'_>, mut sizes: TokenStream) -> TokenStream {
        for (index, member) in sequence.members.iter().enumerate() {
            let Some(point) = sync_point(member) else { continue };
            let is_point = self.generator.is_sync_point(point);
            let earlier = sequence.members[..index].iter().filter_map(|member| self.member(member));
            let earlier = all(earlier.map(|member| code!(#member.keeping())));
            sizes = code!(#sizes.carrying(if #is_point { #earlier.kept } else { 0 }));
        }
        sizes
    }
}
