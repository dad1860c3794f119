//! Each call, field type and attribute of the language, run whole and at every cut.

mod backtracking;
mod calls;
mod choice;
mod combinations;
mod containers;
mod diagrams;
mod field_types;
mod frame;
mod generics;
mod hooks;
mod items;
mod keywords;
mod random_access;
mod recovery;
mod repetition;
mod shape;
mod symbols;
mod tokens;
mod values;
