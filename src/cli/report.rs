//! `mustalias report`

use super::console::{self, Phases};
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::summary;
use crate::input::{Detail, Sources};
use crate::options::May;
use crate::output::{self, Destination, Inputs, Listener};
use anyhow::Result;
use std::path::PathBuf;

/// Write one self-contained HTML page for exploring the aliases
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias report app.jar --source src/main/java
  mustalias report facts/cases
  mustalias report facts/cases --only constructor -o constructors.html")]
pub struct Report {
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "report.html", visible_alias = "out")]
    output: PathBuf,
    /// A folder or an archive with the source files, to show the aliases in them. Repeatable
    #[arg(long, value_name = "PATH")]
    source: Vec<PathBuf>,
    /// Compress the page, and add .gz to its name
    #[arg(long)]
    gzip: bool,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl Report {
    pub fn run(self) -> Result<()> {
        let (common, mut phases) = (&self.common, Phases::start());
        let options = common.options(&self.bounds, May::Cha);
        let sources = Sources::open(&self.source)?;
        sources.notices.iter().for_each(|notice| console::warn(notice));
        let loaded = Loaded::new(common, &options, Detail::Display)?;
        let roots = &loaded.roots;
        anyhow::ensure!(!roots.is_empty(), "the input has no method with code, so there is nothing to show");
        phases.end("load");
        let analysis = loaded.analysis(&options)?;
        let engine = &analysis.engine;
        common.tell_limits(engine, roots);
        phases.end("may analysis");

        let title = common.inputs[0].file_name().unwrap_or_default().to_string_lossy();
        let report = output::Report::new(&title, analysis, roots, &sources)?;
        let bar = console::progress("solving", report.part_count(), "files", common.quiet);
        let inputs = Inputs([common.named_inputs().0, self.source.clone()].concat());
        let destination = Destination { path: self.output.clone(), is_gzipped: self.gzip, inputs };
        let on_large = |size| bar.suspend(|| console::warn(&summary::nearing_a_gigabyte(size, "--only narrows them.")));
        let lacking = report.write(&destination, &Listener { on_part: &|| bar.inc(1), on_large: &on_large })?;
        drop(bar);
        if let Some(first) = lacking.first() {
            let files = summary::counted(lacking.len(), "file");
            console::warn(&format!("--source lacks {files}, such as {first}. Their methods are shown as statements"));
        }
        engine.lost_paths().iter().for_each(|notice| console::warn(notice));
        common.tell(&summary::fallbacks(analysis.fallbacks()));
        phases.end("solve and write");
        let methods = summary::counted(roots.len(), "method");
        common.tell(&format!("{methods}, written to {}\n{}\n", destination.file_name(), phases.summary()));
        Ok(())
    }
}
