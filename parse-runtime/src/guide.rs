//! The manual. Read the [`tutorial`], the [`concepts`] and the [`recipes`], and look things up in [`attributes`].

#[doc(alias("magic", "endian"))]
#[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes.md"))]
pub mod attributes {
    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/bits.md"))]
    pub mod bits {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/checks.md"))]
    pub mod checks {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/choice.md"))]
    pub mod choice {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/expressions.md"))]
    pub mod expressions {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/filters.md"))]
    pub mod filters {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/hooks.md"))]
    pub mod hooks {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/numbers.md"))]
    pub mod numbers {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/offsets.md"))]
    pub mod offsets {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/recovery.md"))]
    pub mod recovery {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/repetition.md"))]
    pub mod repetition {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/settings.md"))]
    pub mod settings {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/tokens.md"))]
    pub mod tokens {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/types.md"))]
    pub mod types {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/values.md"))]
    pub mod values {}

    #[doc = include_str!(concat!(env!("OUT_DIR"), "/attributes/windows.md"))]
    pub mod windows {}
}

#[doc(alias("magic", "endian"))]
#[doc = include_str!(concat!(env!("OUT_DIR"), "/coming-from.md"))]
pub mod coming_from {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/concepts.md"))]
pub mod concepts {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/diagrams.md"))]
pub mod diagrams {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/driver.md"))]
pub mod driver {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/encoding.md"))]
pub mod encoding {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/errors-and-limits.md"))]
pub mod errors_and_limits {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/features.md"))]
pub mod features {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/firmware.md"))]
pub mod firmware {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/observers.md"))]
pub mod observers {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/recipes.md"))]
pub mod recipes {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/sinks-and-filters.md"))]
pub mod sinks_and_filters {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/snapshots.md"))]
pub mod snapshots {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/sources.md"))]
pub mod sources {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/streaming.md"))]
pub mod streaming {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/testing.md"))]
pub mod testing {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/tutorial.md"))]
pub mod tutorial {}
