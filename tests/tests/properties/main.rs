//! Seeded property tests.

mod combinations;
mod regex;
