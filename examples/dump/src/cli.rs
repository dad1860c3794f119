//! The command line.

use std::env;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, value_parser};

use crate::driver::{Job, Source, View};
use crate::formats::FORMATS;
use crate::output::Style;

pub enum Task {
    ListParsers,
    Decode(Job),
}

fn command() -> Command {
    let option = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help);
    Command::new("parse-dump")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Decodes a file or a pipe, and prints a line for each message in it")
        .after_help("Exit status: 0 on success, 1 for input that cannot be read or parsed, 2 for wrong usage.")
        .args([
            option("parser", "Decode with this parser, instead of recognising the format")
                .value_name("NAME")
                .ignore_case(true)
                .value_parser(PossibleValuesParser::new(FORMATS.iter().map(|format| format.about.name))),
            option("json", "Print one JSON object a line").action(ArgAction::SetTrue),
            option("hex", "Print each field's path and value beside its bytes")
                .action(ArgAction::SetTrue)
                .conflicts_with("json"),
            option("increment", "Feed the parser N bytes at a time").value_name("N").value_parser(increment),
            option("list-parsers", "List the parsers and exit").action(ArgAction::SetTrue),
            Arg::new("FILE")
                .help("The file to decode, or - for standard input")
                .value_parser(value_parser!(PathBuf))
                .required_unless_present("list-parsers"),
        ])
}

fn increment(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a number of bytes, at least 1")
}

fn wants_color() -> bool {
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stdout().is_terminal() && !refused && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Reads the arguments. On wrong usage it explains, and exits with status 2.
pub fn parse() -> (Task, Style) {
    let mut matches = command().get_matches();
    let style = if matches.get_flag("json") { Style::Json } else { Style::Readable };
    let path = matches.remove_one::<PathBuf>("FILE").filter(|_| !matches.get_flag("list-parsers"));
    let Some(path) = path else { return (Task::ListParsers, style) };
    let name = matches.get_one::<String>("parser");
    let job = Job {
        source: if path.as_os_str() == "-" { Source::StandardInput } else { Source::File(path) },
        format: name.and_then(|name| FORMATS.iter().find(|format| format.about.name.eq_ignore_ascii_case(name))),
        increment: matches.get_one("increment").copied(),
        view: if matches.get_flag("hex") { View::Hex { color: wants_color() } } else { View::Records },
    };
    (Task::Decode(job), style)
}
