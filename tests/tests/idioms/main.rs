//! Small grammars in the forms that come naturally from the overview of the language, run at every cut.

mod calls;
mod hooks;
mod pipes;
mod structure;
mod text;
