//! `parse-dump` decodes a file or a pipe, and prints a line for each message in it.

mod cli;
mod driver;
mod failure;
mod formats;
mod gzip;
mod hex;
mod output;

use std::io::{self, Write};
use std::process::ExitCode;

use cli::Task;
use output::{Output, Printable};

fn main() -> ExitCode {
    let (task, style) = cli::parse();
    let mut output = Output::new(io::stdout().lock(), style);
    let mut complaint = None;
    match &task {
        Task::ListParsers => formats::list(&mut output),
        Task::Decode(job) => {
            if let Err(failure) = driver::run(job, &mut output) {
                output.emit_json(&failure);
                complaint = Some(format!("{}: {failure}", job.source));
            }
        }
    }
    match output.close() {
        // Whoever closed the pipe, such as `head`, has seen enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(error) => complaint = Some(format!("cannot write the output: {error}")),
        Ok(()) => {}
    }
    let Some(complaint) = complaint else { return ExitCode::SUCCESS };
    // If standard error is closed too, the exit status is all that is left to say it.
    _ = writeln!(io::stderr(), "parse-dump: {}", Printable(complaint));
    ExitCode::FAILURE
}
