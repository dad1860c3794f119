//! Cases restated from other parser generators, and from what their users ran into.

mod daedalus;
mod nmfu;
mod pitfalls_choice;
mod pitfalls_lengths;
mod red;
mod spicy_fields;
mod spicy_lookahead;
mod spicy_redirection;
mod terp;
