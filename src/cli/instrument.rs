//! `mustalias instrument`

use super::console::{self, Phases, wrong_usage};
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::summary::counted;
use crate::input::Detail;
use crate::options::{Backend, May, Options};
use crate::output::instrument::{CheckedCopy, Summary, Target, behind_findings, find_grounds, repeated};
use crate::output::records::{Manifest, records_in};
use anyhow::Result;
use std::path::{Path, PathBuf};

/// Write a copy of a program that checks the repeats and the findings as it runs, for `verify`
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias instrument app.jar -o checked.jar --records run --assume no-reflection
  java -jar checked.jar
  mustalias verify run

With -Dmustalias.records=DIR, a run of the copy records into another directory.")]
pub struct Instrument {
    /// The copy: a jar for a jar, and a folder for a folder or for several inputs
    #[arg(short, long, value_name = "COPY", visible_alias = "out")]
    output: PathBuf,
    /// The directory for the claims, and for the records of the copy's runs
    #[arg(long, value_name = "DIR", default_value = "run")]
    records: PathBuf,
    /// The solver
    #[arg(long, default_value = "graph")]
    backend: Backend,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl Instrument {
    pub fn run(self) -> Result<()> {
        if self.output == Path::new("-") {
            wrong_usage("a copy cannot go to standard output: name a file or a folder with -o");
        }
        let (common, mut phases) = (&self.common, Phases::start());
        let target = Target::new(&common.inputs, &common.named_inputs(), &self.output, &self.records)?;
        let options = Options { backend: self.backend, ..common.options(&self.bounds, May::Cha) };
        let loaded = Loaded::new(common, &options, Detail::Display)?;
        CheckedCopy::ensure_possible(&loaded.program.0)?;
        phases.end("load");

        let (analysis, roots) = (loaded.analysis(&options)?, &loaded.roots);
        common.tell_limits(&analysis.engine, roots);
        phases.end("may analysis");

        let bar = console::progress("solving", roots.len(), "methods", common.quiet);
        let mut claims = repeated(&analysis.engine, roots, &|| bar.inc(1))?;
        claims.extend(behind_findings(analysis, roots)?);
        claims.sort_by_key(|claim| (claim.method, claim.at));
        find_grounds(&mut claims, loaded.program, &options, roots)?;
        drop(bar);
        analysis.engine.lost_paths().iter().for_each(|notice| console::warn(notice));
        phases.end("solve");

        let copy = CheckedCopy::new(&analysis.pre_analysis.world, &claims, &target)?;
        let is_other_copy = Manifest::read(&self.records).is_ok_and(|earlier| earlier.copy != copy.manifest.copy);
        copy.write(&target)?;
        phases.end("write");

        self.tell_limits(&copy.summary);
        copy.manifest.gaps().iter().for_each(|notice| console::warn(notice));
        let (output, records) = (self.output.display(), self.records.display());
        if is_other_copy && !records_in(&self.records)?.is_empty() {
            console::warn(&format!(
                "{records} has records of another copy, which `verify` refuses: remove its *.record files"
            ));
        }
        let (claims, calls) = (counted(claims.len(), "claim"), counted(copy.manifest.calls.len(), "reflective call"));
        common.tell(&format!(
            "{claims} and {calls}, written to {output}\nRun it in place of the original, and then: mustalias verify {records}\n{}\n",
            phases.summary()
        ));
        Ok(())
    }

    fn tell_limits(&self, summary: &Summary) {
        for archive in &summary.unsigned {
            console::warn(&format!("{archive} is signed, and its copy is not: the signatures are dropped"));
        }
        if !summary.left.is_empty() {
            console::warn(&format!(
                "{} left as in the original, without checks:",
                counted(summary.left.len(), "method")
            ));
            summary
                .left
                .iter()
                .for_each(|(method, cause)| console::warn(&format!("{method} is left as it is, since {cause}")));
        }
        for input in &summary.with_neighbours {
            self.common.tell(&format!(
                "note: the manifest of {input} names libraries by relative paths, which the copy needs beside it too\n"
            ));
        }
        if let Some(first) = summary.interpreted.first() {
            let methods = counted(summary.interpreted.len(), "method");
            self.common.tell(&format!(
                "note: the checks make {methods} too long for HotSpot to compile, such as {first}. For a long run, give java \
                 -XX:-DontCompileHugeMethods\n"
            ));
        }
    }
}
