//! `mustalias check`

use super::console::{self, Phases};
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::summary::counted;
use crate::checks::Rule;
use crate::input::{Detail, Sources};
use crate::options::{Backend, May, Options};
use crate::output::{Baseline, ClosedPipe, FindingFormat, Findings, Inputs, write_to_standard_output};
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;

const FOUND: u8 = 1;
const FAILED: u8 = 3;

/// Find slips that the aliases prove: self-assignments, uses of null or of a closed resource, and more
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias check app.jar --source src/main/java
  mustalias check app.jar --format sarif > findings.sarif
  mustalias check app.jar --baseline findings.sarif --skip known-null-test

Exit status: 0 no findings, 1 findings, 2 wrong usage, 3 failed.")]
pub struct Check {
    /// How the findings are written to standard output
    #[arg(long, default_value = "text")]
    format: FindingFormat,
    /// Only these rules, separated by commas [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', visible_alias = "rule")]
    rules: Vec<Rule>,
    /// Leave these rules out
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    skip: Vec<Rule>,
    /// Hide the findings in this output of an earlier run, of any format
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// A folder or an archive with the source files, to show their lines and paths. Repeatable
    #[arg(long, value_name = "PATH")]
    source: Vec<PathBuf>,
    /// The solver
    #[arg(long, default_value = "graph")]
    backend: Backend,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        console::fail_with(FAILED);
        let (common, mut phases) = (&self.common, Phases::start());
        Inputs(self.baseline.iter().chain(&self.source).cloned().collect()).ensure_standard_output_is_none()?;
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?.unwrap_or_default();
        let sources = Sources::open(&self.source)?;
        sources.notices.iter().for_each(|notice| console::warn(notice));
        let options = Options { backend: self.backend, doubts_hooks: true, ..common.options(&self.bounds, May::Cha) };
        let loaded = Loaded::new(common, &options, Detail::Display)?;
        phases.end("load");

        let (analysis, roots) = (loaded.analysis(&options)?, &loaded.roots);
        common.tell_limits(&analysis.engine, roots);
        phases.end("may analysis");

        let bar = console::progress("checking", roots.len(), "methods", common.quiet);
        let mut found = analysis.findings_in(roots, &|| bar.inc(1))?;
        drop(bar);
        analysis.engine.lost_paths().iter().for_each(|notice| console::warn(notice));
        found.retain(|it| (self.rules.is_empty() || self.rules.contains(&it.rule)) && !self.skip.contains(&it.rule));
        let mut findings = Findings::new(&loaded.program.0, found, &sources)?;
        let hidden = findings.list.extract_if(.., |it| baseline.has(&it.fingerprint)).count();
        if let Some(first) = findings.lacking.first() {
            console::warn(&format!("--source lacks {}, such as {first}", counted(findings.lacking.len(), "file")));
        }
        // A reader who has seen enough still learns whether there were findings.
        write_to_standard_output(findings.formatted(self.format)?.as_bytes())
            .or_else(|it| if it.is::<ClosedPipe>() { Ok(()) } else { Err(it) })?;
        phases.end("check");

        let hidden =
            if self.baseline.is_some() { format!(", and {hidden} that the baseline hides") } else { String::new() };
        common.tell(&format!(
            "{} in {}{hidden}\n{}\n",
            counted(findings.list.len(), "finding"),
            counted(roots.len(), "method"),
            phases.summary()
        ));
        Ok(if findings.list.is_empty() { ExitCode::SUCCESS } else { FOUND.into() })
    }
}
