//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::string::String;
use std::{env, io};

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, value_parser};

use super::Driver;
use super::input::Source;
use super::job::{Job, View};
use super::output::Style;
use super::progress::is_screen;

pub(super) enum Task<'a> {
    ListParsers,
    Decode(Job<'a>),
}

fn command(driver: &Driver) -> Command {
    let option = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help);
    Command::new(driver.name)
        .version(driver.version)
        .about("Decodes a file or a pipe, and prints a line for each message in it")
        .after_help("Exit status: 0 on success, 1 for input that cannot be read or parsed, 2 for wrong usage.")
        .args([
            option("parser", "Decode with this parser, instead of recognising the format")
                .value_name("NAME")
                .ignore_case(true)
                .value_parser(PossibleValuesParser::new(driver.entries.iter().map(|entry| entry.about.name))),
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
    is_screen(&io::stdout()) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Reads the arguments. For wrong usage, `--help` and `--version` it prints the answer, and gives the exit status.
pub(super) fn parse(driver: &Driver) -> Result<(Task<'_>, Style), ExitCode> {
    let mut matches = command(driver).try_get_matches().map_err(|answer| {
        _ = answer.print();
        ExitCode::from(if answer.use_stderr() { 2 } else { 0 })
    })?;
    let style = if matches.get_flag("json") { Style::Json } else { Style::Readable };
    let path = matches.remove_one::<PathBuf>("FILE").filter(|_| !matches.get_flag("list-parsers"));
    let Some(path) = path else { return Ok((Task::ListParsers, style)) };
    let name = matches.get_one::<String>("parser");
    let job = Job {
        source: if path.as_os_str() == "-" { Source::StandardInput } else { Source::File(path) },
        format: name.and_then(|name| driver.entries.iter().find(|entry| entry.about.name.eq_ignore_ascii_case(name))),
        increment: matches.get_one("increment").copied(),
        view: if matches.get_flag("hex") { View::Hex { color: wants_color() } } else { View::Records },
    };
    Ok((Task::Decode(job), style))
}
