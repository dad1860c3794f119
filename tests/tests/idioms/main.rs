//! Small grammars in the forms that come naturally from the overview of the language, run at every cut.

mod calls;
mod coming_from;
mod hooks;
mod kit;
mod neighbours;
mod pipes;
mod protocols;
mod sources;
mod structure;
mod text;
