//! The field types that come with the runtime, and the traits for a user's own.

/// Implements `Field` and its facts. `$U` is the alphabet, and the facts may name the depth `F`. After `=>` come its
/// sizes, where the facts do not tell them.
macro_rules! field {
    ([$($generics:tt)*] $U:ty, $type:ty: $facts:expr $(, starts |$symbol:ident| $starts:expr)? $(=> $sizes:expr $(, blank of [$($held:ty),*])?)?; $($items:tt)*) => {
        impl<$($generics)*> $crate::engine::Field<$U> for $type {
            type At<F: $crate::engine::Depth> = Self;
            $($items)*
        }

        impl<$($generics)* F: $crate::engine::Depth> $crate::engine::Describe<$U, F> for $type {
            const FACTS: $crate::engine::Facts = $facts;
            $(
                const SIZES: $crate::engine::Sizes = $sizes;
                $(const HOLDS_ITSELF_SO_WRITE_OPTION_BOX: () = { $($crate::engine::follow_blank::<$U, F, $held>();)* };)?
            )?
            $(
                #[inline]
                fn starts(_: $crate::engine::Part, $symbol: &<$U as $crate::engine::Alphabet>::Symbol) -> bool {
                    $starts
                }
            )?
        }
    };
}

/// Implements `Parse` by its `step_before`, whose body may name `M` and `Follow`, and by its direct reader, if it has
/// one and is not plain.
macro_rules! parse {
    (
        [$($generics:tt)*] $U:ty, $A:ty, $type:ty:
        |$this:ident, $state:pat_param, $input:pat_param, $context:pat_param, $scope:pat_param, $args:pat_param| $body:expr
        $(, directly |$direct:pat_param, $order:pat_param, $direct_args:pat_param| $read:expr)?
    ) => {
        impl<$($generics)* C> $crate::engine::Parse<'i, $U, C, $A> for $type {
            #[cfg_attr(any(fast, lean), inline(always))]
            fn step_before<M: $crate::engine::Mode, Follow: $crate::engine::FirstSet<$U>>(
                &mut self,
                $state: &mut Self::State,
                $input: &mut $crate::engine::Input<'_, 'i, <$U as $crate::engine::Alphabet>::Symbol, M>,
                $context: &mut C,
                $scope: $crate::engine::Scope,
                $args: &mut $A,
            ) -> $crate::engine::Step {
                let $this = self;
                $body
            }

            $(
                #[inline(always)]
                fn read_directly(
                    $direct: &mut $crate::engine::Direct<'_, 'i, <$U as $crate::engine::Alphabet>::Symbol>,
                    $order: $crate::ByteOrder,
                    $direct_args: &mut $A,
                ) -> Option<Self> {
                    $read
                }
            )?
        }
    };
}

/// The `Holds` of a type with this lifetime, or that parses these others.
macro_rules! holds {
    () => { $crate::engine::Owned };
    ($lifetime:lifetime) => { $crate::engine::Borrowing };
    ($first:ident $($rest:ident)*) => { <$first::Holds as $crate::engine::Ownership>::With<holds!($($rest)*)> };
}

/// Lets a type be parsed on its own, as in `u32::parse`.
macro_rules! unit {
    ([] $type:ty) => {
        unit!(@grammar [] $type);
        impl $crate::Unit for $type {}
    };
    ([$($generics:tt)*] $type:ty) => {
        unit!(@grammar [$($generics)*] $type);
        impl<$($generics)*, B> $crate::Unit<u8, B> for $type where Self: $crate::engine::Ready<B> {}
    };
    (@grammar [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $crate::Grammar for $type
        where
            Self: $crate::engine::Field<$crate::engine::Bytes>,
        {
            type Symbol = u8;
            type Context = ();
            type Alphabet = $crate::engine::Bytes;
            type Recovery = $crate::engine::Recovers<true>;
            type Borrows = $crate::engine::Borrows<false>;
            const METADATA: $crate::Metadata = $crate::Metadata::new(stringify!($type), "", &[], &[]);
        }
    };
}

#[cfg(feature = "alloc")]
mod c_string;
mod collection;
#[cfg(feature = "alloc")]
mod containers;
#[cfg(feature = "alloc")]
mod counted;
mod direct;
#[cfg(feature = "alloc")]
mod exact;
mod leaf;
mod made;
#[cfg(feature = "alloc")]
mod opaque;
mod repeat;
pub(crate) mod small;
mod store;
mod varint;
mod wrapper;

pub use collection::{Collection, Discard, Many};
pub use leaf::{Leaf, U24, leaf_step};
pub use made::{List, Listed, Made};
pub use repeat::{Open, Repeat, Wanted, repeat};
pub use store::{ByteStore, put_bytes};
pub use varint::Varint;
