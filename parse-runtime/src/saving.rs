//! The macros by which state takes part in snapshots, with or without the `serde` feature.

/// `?` for the code that is compiled anew for each type of a grammar, where `?` costs two more functions.
#[cfg(feature = "serde")]
macro_rules! loaded {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}

/// Saves a struct of the engine field by field. The word and the types of the fields go into the fingerprint
/// of every grammar that uses the struct, so stored snapshots fix both, whatever the struct is called. Each field
/// must be listed, or the line does not compile.
///
/// Where format 1 knows the state that is being extended, it must not see what is new:
///
/// - A new field goes in `since_2 { … }`. A snapshot of format 1 gives it its default.
/// - A new struct around old state has no `as "Word"`, and the old state as its only field before `since_2`.
///
/// A field in `unsaved { … }` is of no use to a grammar that can be saved, and is restored as its default.
macro_rules! saved {
    (
        $name:ident $(<$($parameter:ident),*>)? $(as $word:literal)? { $($field:tt),* }
        $(since_2 { $($added:tt),* })? $(unsaved { $($unsaved:tt),* })?
    ) => {
        #[cfg(feature = "serde")]
        impl$(<$($parameter: $crate::snapshot::Saved),*>)? $crate::snapshot::Saved for $name$(<$($parameter),*>)? {
            fn describe(layout: &mut $crate::snapshot::Layout) {
                $(layout.word($word);)?
                $(layout.member(|this: &Self| &this.$field);)*
                $($(layout.since_2(|layout| _ = layout.member(|this: &Self| &this.$added));)*)?
            }

            fn save(&self, out: &mut $crate::snapshot::Writer) -> Result<(), $crate::SnapshotError> {
                $($crate::snapshot::Saved::save(&self.$field, out)?;)*
                $($($crate::snapshot::Saved::save(&self.$added, out)?;)*)?
                Ok(())
            }

            fn load(from: &mut $crate::snapshot::Reader<'_>) -> Result<Self, $crate::SnapshotError> {
                Ok(Self {
                    $($field: loaded!($crate::snapshot::Saved::load(from)),)*
                    $($($added: from.since_2()?,)*)?
                    $($($unsaved: Default::default(),)*)?
                })
            }
        }
    };
}

/// Surrounds the code for a `#[unit(snapshot)]`.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __snapshot {
    ($($code:tt)*) => { $($code)* };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __snapshot {
    ($($code:tt)*) => {
        ::core::compile_error!("`#[unit(snapshot)]` needs the `serde` feature of parse-runtime");
    };
}
