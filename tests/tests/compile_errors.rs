//! Each misuse of the derive, with the compiler's whole answer beside it in `ui/*.stderr`.
//!
//! After changing a message, run this with `TRYBUILD=overwrite` and read the difference.

#[rustversion::attr(not(stable(1.95)), ignore = "the answers were recorded with Rust 1.95")]
#[test]
fn misuses_are_reported_on_the_users_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
