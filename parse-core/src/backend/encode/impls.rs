//! Puts the encoder of a unit into its impls.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::Type;
use syn::visit_mut::{self, VisitMut};

use super::{Writer, call};
use crate::Goal;
use crate::analyze::is_view;
use crate::backend::labels::{finish, ok};
use crate::backend::number;
use crate::backend::targets::{binding, construct, with_bindings};
use crate::model::{
    Header, Layer, Method, Node, Otherwise, Own, Param, Spelled, Terminal, Usage, mentions_name, ungrouped,
};

/// Units with up to so many fields are always inlined into their callers.
const SMALL: usize = 16;

/// What a `&mut` parameter points to.
fn lent(ty: &Type) -> Option<&Type> {
    match ungrouped(ty) {
        Type::Reference(reference) if reference.mutability.is_some() => Some(&reference.elem),
        _ => None,
    }
}

/// The type with `'static` for each lifetime that it leaves out.
fn with_lifetimes(ty: &Type) -> Type {
    struct Filler;

    impl VisitMut for Filler {
        fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
            reference.lifetime.get_or_insert_with(|| syn::parse_quote!('static));
            visit_mut::visit_type_reference_mut(self, reference);
        }
    }

    let mut ty = ty.clone();
    Filler.visit_type_mut(&mut ty);
    ty
}

impl Header<'_> {
    /// A parameter that is a `&mut` is only looked at, so any reference will do for it.
    fn encoding_arguments(&self) -> (TokenStream, TokenStream) {
        let mut generics = TokenStream::new();
        let mut types = Vec::new();
        for (index, Param { ty, .. }) in self.params.iter().enumerate() {
            let name = format_ident!("__P{index}");
            generics
                .extend(lent(ty).map(|held| code!(#name: ::core::ops::Deref<Target: ::core::borrow::Borrow<#held>>,)));
            types.push(if lent(ty).is_some() { name.into_token_stream() } else { ty.to_token_stream() });
        }
        let params = code!((#(__rt::Option<#types>,)*));
        (generics, self.selector.map_or_else(|| params.clone(), |ty| code!(__rt::user::Selector<#ty, #params>)))
    }

    fn emit_impl(&self, bounds: &[&[TokenStream]], items: &TokenStream) -> TokenStream {
        self.impl_like_emit((&code!(Emit), &code!()), bounds, items)
    }

    /// An impl of a trait that has the parameters of `Emit`, and `more`.
    fn impl_like_emit(
        &self,
        (name, more): (&TokenStream, &TokenStream),
        bounds: &[&[TokenStream]],
        items: &TokenStream,
    ) -> TokenStream {
        let (generics, arguments) = self.encoding_arguments();
        let any_context = self.settings.context.is_none().then(|| code!(__C,));
        let context = self.context_type();
        let code = self.implement(
            &code!(#any_context #generics),
            &code!(__en::#name<#context, #arguments, #more>),
            bounds,
            items,
        );
        code!(#[automatically_derived] #code)
    }

    /// That of `emit`, or of another method with its parameters and `more`.
    fn emit_signature(&self, name: &TokenStream, generics: &TokenStream, more: &TokenStream) -> TokenStream {
        let context = self.context_type();
        let (_, arguments) = self.encoding_arguments();
        code!(fn #name<__O: __en::Output #generics>(
            &self, output: &mut __O, scope: __rt::Scope, context: &#context, args: &#arguments, #more
        ) -> __en::Step)
    }

    fn selected_impl(
        &self,
        bounds: &[TokenStream],
        body: impl FnOnce(&TokenStream) -> TokenStream,
    ) -> Option<TokenStream> {
        let ty = with_lifetimes(self.selector?).into_token_stream();
        let body = body(&ty);
        let function = code!(#[inline] fn selector(&self) -> __rt::Option<#ty> { #body });
        Some(self.implement(&code!(), &code!(__en::Selected<#ty>), &[bounds], &function))
    }
}

pub(super) fn stand_in(header: &Header<'_>) -> TokenStream {
    let outline = header.implement(&code!(), &code!(__en::Outline), &[], &code!());
    let signature = header.emit_signature(&code!(emit), &code!(), &code!());
    let emit = header.emit_impl(&[], &code!(#signature { __rt::Ok(()) }));
    let selected = header.selected_impl(&[], |_| code!(__rt::None));
    let to_bits = code!(
        fn to_bits(&self, _: __rt::u32) -> __rt::Option<__rt::u128> {
            __rt::None
        }
    );
    let to_bits = header.implement(&code!(), &code!(__en::ToBits), &[], &to_bits);
    code!(#outline #emit #selected #to_bits)
}

impl Writer<'_> {
    pub(super) fn impls(self) -> TokenStream {
        let header = self.header;
        if !header.reads_bytes() {
            return self.no_inverse(header.name.span(), "only bytes are encoded: remove `Encode`, or `symbol`");
        }
        if let Some(own) = &header.settings.own {
            return self.own_type(own.value);
        }
        let mut common = self.generator.bounds().field;
        let mut emitting = Vec::new();
        let context = header.context_type();
        for bound in &self.unit.bounds {
            let ty = header.spell(&bound.ty);
            match bound.usage {
                Usage::Made => {}
                Usage::Parsed | Usage::Counted => {
                    common.push(code!(#ty: __en::Outline));
                    emitting.push(code!(#ty: __en::Emit<#context>));
                    emitting.extend((bound.usage == Usage::Counted).then(|| code!(#ty: __en::Counted)));
                }
                Usage::Stored => {
                    common.push(code!(#ty: __en::Outline));
                    emitting.push(code!(#ty: __en::Run));
                }
                Usage::Padded => emitting.push(code!(#ty: __en::Run + __rt::Store<'static, __rt::Bytes>)),
                Usage::Digits => emitting.push(code!(#ty: __en::Numeral)),
                Usage::Bits => emitting.push(code!(#ty: __en::ToBits)),
                Usage::Golomb => emitting.push(code!(#ty: __en::ToGolomb)),
                Usage::Length => emitting.push(code!(#ty: __en::FromNumber)),
            }
        }
        emitting.extend(self.compared_types().map(|ty| code!(#ty: __en::Comparable)));
        let least = self.least_size();
        let duplicate = self.duplicate();
        let outline = header.implement(&code!(), &code!(__en::Outline), &[&common], &code!(#least #duplicate));
        let (functions, summed) = self.emit_functions();
        let settled = self.settled_function();
        let mut emit = header.emit_impl(&[&common, &emitting], &code!(#functions #settled));
        emit.extend(
            summed.map(|it| header.impl_like_emit((&code!(EmitSummed), &self.sums_type()), &[&common, &emitting], &it)),
        );
        let choice = self.unit.choice();
        let selected = choice.and_then(|choice| header.selected_impl(&common, |ty| self.selector(choice, ty)));
        let to_bits = self.bits_impl().and(choice).and_then(|choice| {
            let Method::Tag(tag, _) = &choice.method else { return None };
            let body = self.enum_bits(choice, &self.ty(&tag.target));
            let function = code!(#[inline] fn to_bits(&self, width: __rt::u32) -> __rt::Option<__rt::u128> { #body });
            Some(header.implement(&code!(), &code!(__en::ToBits), &[], &function))
        });
        code!(#outline #emit #selected #to_bits)
    }

    /// The generic types of the fields that are compared with what they are where their `#[when]` does not hold.
    fn compared_types(self) -> impl Iterator<Item = TokenStream> {
        let mut types = Vec::new();
        self.unit.body.walk(&mut |node, _| {
            let Node::Layer(Layer::When(when), inner) = node else { return };
            let is_computed = matches!(inner.terminal(), Terminal::Computed { .. });
            let may_be_vacant = when.target.is(Spelled::Option) || when.target.is(Spelled::Collection);
            if !is_computed && !is_view(inner) && (!may_be_vacant || matches!(when.otherwise, Otherwise::Value(_))) {
                types.push(self.ty(&when.target));
            }
        });
        let is_parameter = move |name: &syn::Ident| self.header.generics.type_params().any(|own| own.ident == *name);
        types.into_iter().filter(move |ty| mentions_name(ty.clone(), &is_parameter))
    }

    fn duplicate(self) -> TokenStream {
        let arms = self.unit.variants.iter().map(|variant| {
            let fields = with_bindings(variant);
            let copies = (0..variant.fields.len()).map(binding).map(|field| code!((&&&__en::Ask(#field)).copy()?));
            let copy = construct(variant, copies);
            code!(#fields => #copy,)
        });
        code!(#[inline] fn duplicate(&self) -> __rt::Option<Self> { __rt::Some(match self { #(#arms)* }) })
    }

    fn least_size(self) -> TokenStream {
        let is_direct = self.unit.body.layers().all(|layer| matches!(layer, Layer::Order(_) | Layer::MaxSize { .. }));
        let (Goal::Speed, true, Terminal::Struct(sequence)) = (self.goal, is_direct, self.unit.body.terminal()) else {
            return TokenStream::new();
        };
        let plan = self.plan(sequence, Vec::new());
        let sizes = sequence.members.iter().filter_map(|member| self.least(&plan, member));
        code!(const LEAST: __rt::usize = 0 #(+ #sizes)*;)
    }

    /// Binds each parameter to its name, and `selector` to a reference.
    fn parameters(self) -> TokenStream {
        let given = |place: TokenStream| ok(code!(output.need(#place.as_ref(), "an argument is missing")));
        let tuple = self.header.params_place();
        let params = self.header.params.iter().enumerate().map(|(index, Param { name, ty })| {
            let index = number(index);
            let given = given(code!(#tuple.#index));
            if let Some(held) = lent(ty) {
                code!(let #name: &#held = ::core::borrow::Borrow::borrow(&**#given);)
            } else {
                code!(let #name = __rt::Clone::clone(#given);)
            }
        });
        let selector = self.header.selector.map(|_| given(code!(args.0))).map(|given| code!(let selector = #given;));
        code!(#(#params)* #selector)
    }

    /// The methods of `Emit` that write the unit, and that of `EmitSummed` if they call it.
    fn emit_functions(self) -> (TokenStream, Option<TokenStream>) {
        let header = self.header;
        let parameters = self.parameters();
        let body = self.node(&self.unit.body);
        let checks =
            self.unit.is_converted().then(|| self.requirements(self.unit.lifecycle.requirements, &code!(unit_start)));
        let body = self.started(&code!(#parameters #body #checks));
        let body = finish(code!(let this = self; #body));
        let mut body = code!(#body __rt::Ok(()));
        let is_small = self.goal == Goal::Speed && self.unit.fields().count() <= SMALL;
        let inline = if is_small { code!(#[inline(always)]) } else { code!(#[inline]) };
        let summed = self.has_sums().then(|| {
            let sums = self.sums_type();
            let more = code!((sums, outer_bits): (&#sums, __en::BitStream));
            let signature = header.emit_signature(&code!(emit_summed), &code!(), &more);
            let function = code!(#inline #signature { #body });
            let write = super::checksum::emit_summed(&code!(outer_bits));
            let (new, probes) = (self.new_sums(), self.probes(&write));
            body = code!(#new #probes #write);
            function
        });
        let signature = header.emit_signature(&code!(emit), &code!(), &code!());
        if !header.is_bit_stream() {
            let outer = summed.is_some().then(|| code!(let outer_bits = __en::BitStream::NONE;));
            return (code!(#inline #signature { #outer #body }), summed);
        }
        let in_bits = header.emit_signature(
            &code!(emit_bits),
            &code!(, __L: __rt::FirstSet<__rt::Bytes>),
            &code!(outer_bits: __en::BitStream),
        );
        let functions = code! {
            #[inline] #signature { __en::Emit::emit_bits::<__O, __rt::Last>(self, output, scope, context, args, __en::BitStream::NONE) }
            #[inline] #in_bits { #body }
        };
        (functions, summed)
    }

    fn settled_function(self) -> Option<TokenStream> {
        let body = finish(self.settled_body(&self.parameters())?);
        let context = self.header.context_type();
        let (_, arguments) = self.header.encoding_arguments();
        Some(code! {
            #[inline]
            fn settled(&self, parts: __en::Parts, scope: __rt::Scope, context: &#context, args: &#arguments) -> __en::Settled<Self> {
                let this = self;
                #body
            }
        })
    }

    fn own_type(self, own: Own) -> TokenStream {
        let header = self.header;
        let span = header.name.span();
        let this = header.this_type();
        let outline = header.implement(&code!(), &code!(__en::Outline), &[], &code!());
        match own {
            Own::Leaf => {
                let signature = header.emit_signature(&code!(emit), &code!(), &code!());
                let write = code_at!(span=> __en::own_leaf(self, output, scope));
                let bounds = header.has_generics().then(|| code!(#this: __en::EncodeLeaf));
                let emit = header.emit_impl(&[bounds.as_slice()], &code!(#[inline] #signature { #write }));
                code!(#outline #emit)
            }
            Own::Store => {
                let generics = header.declared(&code!());
                let bounds = header.has_generics().then(|| code!(#this: __en::EncodeByteStore));
                let clause = header.where_clause(&[bounds.as_slice()]);
                code_at!(span=> #outline __en::encoded_run!([#generics] #this, [#clause], |store| __en::EncodeByteStore::bytes(store));)
            }
            Own::Collection => {
                let own = header.has_generics().then(|| code!(#this: __en::EncodeCollection));
                let item = code!(<#this as __rt::Collection>::Item);
                let items = code_at!(span=> __en::EncodeCollection::items(self));
                let count = code!(#[inline] fn count(&self) -> __rt::usize { #items.count() });
                let counted = header.implement(&code!(), &code!(__en::Counted), &[own.as_slice()], &count);
                let list = code! {
                    type Item<'__e> = &'__e #item where Self: '__e;
                    #[inline]
                    fn items(&self) -> impl ::core::iter::Iterator<Item = &#item> { #items }
                };
                let list = header.implement(&code!(), &code!(__en::List), &[own.as_slice()], &list);
                let method = |name: TokenStream, generics: TokenStream, follow: TokenStream, is_open: bool| {
                    let signature = header.emit_signature(&name, &generics, &code!());
                    let write = finish(call(code!(__en::held_elements::<#item, #follow, __O, __C, (), #is_open>(
                        #items, output, (scope, context, args)
                    ))));
                    code!(#[inline] #signature { #write __rt::Ok(()) })
                };
                let open = method(code!(emit_before), code!(, __L: __rt::FirstSet<__rt::Bytes>), code!(__L), true);
                let closed = method(code!(emit_counted), code!(), code!(__rt::Last), false);
                let bounds = [code!(#item: __rt::Field<__rt::Bytes> + __en::Emit<__C>)];
                let emit = header.emit_impl(&[own.as_slice(), &bounds], &code!(#open #closed));
                code!(#outline #counted #list #emit)
            }
        }
    }
}
