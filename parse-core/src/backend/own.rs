//! Impls that are not made from a grammar: a user's own leaf, store or collection, and the stand-in for an item with
//! errors.

use proc_macro2::TokenStream;

use super::generics::Bounds;
use super::traits::Parts;
use crate::model::{Header, Own};

/// What the trait that a user implements decides.
struct OwnParts {
    field: TokenStream,
    facts: TokenStream,
    parse: TokenStream,
    /// The body of `step_counted`.
    counted: Option<TokenStream>,
    /// Other impls.
    items: TokenStream,
    bounds: Bounds,
}

pub(super) fn own_type(header: &Header<'_>, own: Own) -> TokenStream {
    let OwnParts { field, facts, parse, counted, items, bounds } = match own {
        Own::Leaf => leaf(header),
        Own::Store => store(header),
        Own::Collection => collection(header),
    };
    let counted = counted.map(|body| {
        let step = code!(fn step_counted<__M: __rt::Mode>(
            &mut self,
            state: &mut Self::State,
            input: &mut __rt::Input<'_, '__i, __rt::u8, __M>,
            context: &mut __C,
            scope: __rt::Scope,
            args: &mut (),
            count: __rt::Pos,
        ) -> __rt::Step { #body });
        let name = code!(__rt::Counted<'__i, __rt::Bytes, __C>);
        header.implement(&header.parser_generics(), &name, &[&bounds.field, &bounds.parse], &step)
    });
    let field = code_at! {header.name.span()=>
        #field
        type Kind = __rt::Flat;
        const BOUNDED: __rt::bool = true;
        fn blank() -> Self { __rt::Default::default() }
    };
    let describe = code!(const FACTS: __rt::Facts = #facts;);
    // Only the elements of a collection may have a `#[synchronize]`.
    let grammar = grammar_items(own == Own::Collection);
    let impls = header.assemble(&Parts { field, describe, parse, has_user_code: false, grammar, bounds });
    code!(#items #impls #counted)
}

fn grammar_items(may_recover: bool) -> TokenStream {
    code!(type Borrows = __rt::Borrows<false>; type Recovery = __rt::Recovers<#may_recover>;)
}

fn step_before(header: &Header<'_>) -> TokenStream {
    header.signature(&code!(step_before), &code!(, __L: __rt::FirstSet<__rt::Bytes>))
}

fn leaf(header: &Header<'_>) -> OwnParts {
    let name = header.label();
    let size = code_at!(header.name.span()=> <Self as __rt::Leaf>::SIZE);
    let step = header.signature(&code!(step), &code!());
    let reader = header.direct_signature();
    OwnParts {
        field: code!(
            type State = ();
            type Shape = __rt::Single;
        ),
        facts: code!(__rt::Facts::fixed(#size).checked()),
        parse: code! {
            #step { __rt::leaf_step(self, input, (#size, #name), |bytes| __rt::Leaf::read(bytes, scope.order)) }
            #[inline]
            #reader { <Self as __rt::Leaf>::read(input.take(#size)?, order).ok() }
        },
        counted: None,
        items: code!(),
        bounds: Bounds::default(),
    }
}

fn store(header: &Header<'_>) -> OwnParts {
    let step = step_before(header);
    let put = code! {
        const ON_HEAP: __rt::bool = <Self as __rt::ByteStore>::ON_HEAP;
        fn put(&mut self, _: &mut __rt::Memory, bytes: &[__rt::u8], place: __rt::Place<'__i>) -> __rt::Result<(), __rt::Refusal> {
            __rt::put_bytes(self, bytes, place)
        }
    };
    OwnParts {
        field: code_at! {header.name.span()=>
            type State = __rt::Filling;
            type Shape = __rt::Single;
            fn reset(&mut self) { __rt::ByteStore::clear(self) }
        },
        facts: code!(__rt::Facts::BYTES.needing_machine()),
        parse: code!(#step { __rt::fill::<__rt::Bytes, Self, __L, __M>(self, state, input, scope) }),
        counted: Some(code!(__rt::fill_counted::<__rt::Bytes, Self, __M>(self, state, input, scope, count))),
        items: header.implement(&code!('__i), &code!(__rt::Store<'__i, __rt::Bytes>), &[], &put),
        bounds: Bounds::default(),
    }
}

fn collection(header: &Header<'_>) -> OwnParts {
    let this = header.this_type();
    let mut bounds = Bounds::default();
    if header.has_generics() {
        bounds.field.push(code!(#this: __rt::Collection<Item: __rt::Field<__rt::Bytes>>));
        bounds.parsed.push(code!(<#this as __rt::Collection>::Item));
    }
    bounds.parse.push(code!(<#this as __rt::Collection>::Item: __rt::Parse<'__i, __rt::Bytes, __C>));

    let step = step_before(header);
    let item = code!(<Self as __rt::Collection>::Item);
    let repeat = |follow: TokenStream, count: TokenStream| code!(__rt::repeat::<__rt::Bytes, Self, #follow, _, __M, __C, (), _>(self, state, input, context, scope, args, #count));
    let open = repeat(code!(__L), code!(__rt::Open));
    let element = code!(__rt::item_facts::<__rt::Bytes, __F, Self>());
    OwnParts {
        field: code_at! {header.name.span()=>
            type State = __rt::Repeat<__rt::Parked<__rt::Bytes, Self, __rt::Nested<__rt::Bytes, #item>>>;
            type Shape = __rt::Many<true>;
            fn reset(&mut self) { __rt::Collection::clear(self) }
        },
        facts: code!(__rt::elements::<__rt::Bytes, Self>(#element, __rt::Ending::Follower).needing_machine()),
        parse: code!(#step { #open }),
        counted: Some(repeat(code!(__rt::Last), code!(count))),
        items: code!(),
        bounds,
    }
}

pub(super) fn stand_in(header: &Header<'_>) -> TokenStream {
    let step = header.signature(&code!(step), &code!());
    header.assemble(&Parts {
        field: code! {
            type State = ();
            type Shape = __rt::Single;
            type Kind = __rt::Flat;
            fn blank() -> Self { ::core::unreachable!() }
        },
        describe: code!(
            const FACTS: __rt::Facts = __rt::Facts::INVALID;
        ),
        parse: code!(#step { __rt::Ok(()) }),
        has_user_code: false,
        grammar: grammar_items(true),
        bounds: Bounds::default(),
    })
}
