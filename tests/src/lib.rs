//! The tests of derived parsers are in `tests/`.
