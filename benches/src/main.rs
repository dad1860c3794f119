//! Runs derived parsers and their peers in turn on the same input, checks that they agree, and prints ratios.

mod cases;
mod contest;

use clap::Parser;

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// Run only the cases whose name contains this.
    filter: Option<String>,
    /// Check the answers, and take no times.
    #[arg(long)]
    check: bool,
    /// Run only this contender, once, inside `counted`: for `valgrind --tool=callgrind --toggle-collect='*counted*'`.
    #[arg(long, value_name = "CONTENDER")]
    count: Option<String>,
    /// Also take this HTTP request head as a case.
    #[arg(long, value_name = "FILE")]
    request: Vec<std::path::PathBuf>,
}

fn main() -> std::io::Result<()> {
    let arguments = Arguments::parse();
    let mut all = cases::all();
    for path in &arguments.request {
        all.push(cases::http::contest(&format!("HTTP head, {}", path.display()), vec![std::fs::read(path)?]));
    }
    for contest in
        all.iter_mut().filter(|contest| arguments.filter.as_ref().is_none_or(|name| contest.name.contains(name)))
    {
        if let Some(contender) = &arguments.count {
            contest.count(contender);
            continue;
        }
        contest.check();
        if arguments.check { println!("{}: all agree", contest.name) } else { contest.time() }
    }
    Ok(())
}
