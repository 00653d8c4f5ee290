//! `mustalias export`

use super::console::{self, Phases, wrong_usage};
use super::flags::{Bounds, Common, Directory};
use super::loaded::Loaded;
use super::summary::counted;
use crate::input::Detail;
use crate::options::{Backend, May, Options};
use crate::output::{self, Format};
use anyhow::Result;

/// Write the program and its aliases as relations, for an analysis of your own in Soufflé or SQL
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias export app.jar -o relations
  mustalias export app.jar --may andersen --gzip

The directory's schema.md says what a row of each file means.")]
pub struct Export {
    #[command(flatten)]
    directory: Directory,
    /// The solver
    #[arg(long, default_value = "graph")]
    backend: Backend,
    /// How the files are written; their names end in .csv either way
    #[arg(long, default_value = "csv")]
    format: Format,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let (common, destination, mut phases) =
            (&self.common, self.directory.destination(&self.common), Phases::start());
        if destination.is_standard_output() {
            wrong_usage("-o - takes one file, but export writes one for each relation: name a directory");
        }
        let options = Options { backend: self.backend, ..common.options(&self.bounds, May::Cha) };
        let loaded = Loaded::new(common, &options, Detail::Display)?;
        let files = output::Export::stage(&destination, self.format)?;
        phases.end("load");

        let (analysis, roots) = (loaded.analysis(&options)?, &loaded.roots);
        common.tell_limits(&analysis.engine, roots);
        phases.end("may analysis");

        let bar = console::progress("solving", roots.len(), "methods", common.quiet);
        let (rows, size) = files.write(&analysis.extractor(), roots, &|| bar.inc(1))?;
        drop(bar);
        analysis.engine.lost_paths().iter().for_each(|notice| console::warn(notice));
        phases.end("solve and write");
        let (methods, rows, megabytes) = (counted(roots.len(), "method"), counted(rows, "row"), size as f64 / 1e6);
        common.tell(&format!("{methods}, {rows}, {megabytes:.1} MB, written to {destination}\nschema.md there says what a row means.\n{}\n", phases.summary()));
        Ok(())
    }
}
