//! The command line: one file a command.

mod analyze;
mod answers;
mod cache;
mod check;
mod compare;
mod console;
mod export;
mod flags;
mod forecast;
mod instrument;
mod listing;
mod loaded;
mod may;
mod memory_watch;
mod objects;
mod query;
mod questions;
mod report;
mod signals;
mod summary;
mod verify;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// Tells which variables and access paths are certain to refer to the same object at each
/// instruction of a Java program, from its class files or from Doop facts.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  mustalias analyze app.jar                        the loads and calls that repeat a value, into out/
  mustalias analyze facts/cases                    Nodes, Edges and MustAliasPairs into out/
  mustalias check app.jar                          self-assignments, uses of null and other slips
  mustalias export app.jar -o relations            the program and its aliases, for Soufflé or SQL
  mustalias compare facts/cases                    both backends: agreement, time and memory
  mustalias may facts/may-cases --may object2      points-to sets and the call graph
  mustalias query app.jar --at Shop.java:6 first this.door
  mustalias report facts/cases -o report.html
  mustalias instrument app.jar -o checked.jar      a copy that checks the answers as it runs
  mustalias verify run                             what its runs have refuted

Exit status: 0 done, 1 failed or the backends disagree, 2 wrong usage. `check` and `verify` have their own."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Analyze(analyze::Analyze),
    Check(check::Check),
    Export(export::Export),
    Compare(compare::Compare),
    May(may::MayCommand),
    Query(query::Query),
    Report(report::Report),
    Instrument(instrument::Instrument),
    Verify(verify::Verify),
    Cache(cache::CacheCommand),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(mustalias completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The `mustalias` binary's `main`.
pub fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(status) => status,
        Err(error) if error.is::<crate::output::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            console::error(&error);
            console::failure().into()
        }
    }
}

fn run(command: Command) -> Result<ExitCode> {
    let done = match command {
        Command::Check(check) => return check.run(),
        Command::Verify(verify) => return verify.run(),
        Command::Instrument(instrument) => instrument.run(),
        Command::Export(export) => export.run(),
        Command::Analyze(analyze) => analyze.run(),
        Command::Compare(compare) => compare.run(),
        Command::May(may) => may.run(),
        Command::Query(query) => query.run(),
        Command::Report(report) => report.run(),
        Command::Cache(cache) => cache.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mustalias", &mut script);
            crate::output::write_to_standard_output(&script)
        }
    };
    done.map(|()| ExitCode::SUCCESS)
}
