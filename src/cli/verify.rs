//! `mustalias verify`

use super::console;
use crate::output::records::Verdict;
use crate::output::{ClosedPipe, write_to_standard_output};
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;

const REFUTED: u8 = 1;
const FAILED: u8 = 3;

/// Tell which claims the runs of an instrumented copy have refuted, and write down their reflection
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias verify run
  mustalias verify run --json

It also writes DIR/reflection.json.
Exit status: 0 nothing refuted, 1 a claim is refuted, 2 wrong usage, 3 failed.")]
pub struct Verify {
    /// The directory of `instrument --records`
    #[arg(value_name = "DIR")]
    directory: PathBuf,
    /// Print JSON, with the numbers `claims`, `exercised` and `refuted`
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self) -> Result<ExitCode> {
        console::fail_with(FAILED);
        let mut verdict = Verdict::of(&self.directory)?;
        let is_whole = verdict.flaws.is_empty();
        // A refutation stands whatever is lost, but "nothing refuted" does not.
        if is_whole || verdict.refutes() {
            verdict.warnings().iter().for_each(|warning| console::warn(warning));
            let printed = if self.json {
                write_to_standard_output(verdict.json()?.as_bytes())
            } else {
                console::print(&verdict.text())
            };
            // A reader who has seen enough still learns the verdict.
            printed.or_else(|it| if it.is::<ClosedPipe>() { Ok(()) } else { Err(it) })?;
        }
        if is_whole {
            let written = verdict.write_reflection(&self.directory);
            verdict.flaws.extend(written.err());
        }
        verdict.flaws.iter().for_each(console::error);
        Ok(match () {
            () if verdict.refutes() => REFUTED.into(),
            () if verdict.flaws.is_empty() => ExitCode::SUCCESS,
            () => FAILED.into(),
        })
    }
}
