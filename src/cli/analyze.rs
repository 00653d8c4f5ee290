//! `mustalias analyze`

use super::console::{self, Phases, wrong_usage};
use super::flags::{Bounds, Common, Directory};
use super::forecast;
use super::loaded::Loaded;
use super::summary::{self, counted};
use crate::analysis::must::Engine;
use crate::input::Detail;
use crate::options::{Backend, May, Options};
use crate::output::{Counts, Destination, Emit, Format, Listener, MustFiles};
use crate::program::{MethodId, Program};
use anyhow::Result;

const COMPACT_FORM: &str = "--emit ranges holds all the pairs in far less room, and --only narrows them.";

/// Compute the must-aliases at every instruction, and write them as CSV
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias analyze app.jar --classpath 'lib/*'
  mustalias analyze facts/cases
  mustalias analyze facts/cases --only getNext --emit pairs,paths -o results
  mustalias analyze facts/example --backend datalog --precision baseline --format tsv")]
pub struct Analyze {
    #[command(flatten)]
    directory: Directory,
    /// The solver
    #[arg(long, default_value = "graph")]
    backend: Backend,
    /// The files to write, separated by commas [default: repeats,ranges; nodes,edges,pairs for facts]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    emit: Vec<Emit>,
    /// How the files are written; their names end in .csv either way
    #[arg(long, default_value = "csv")]
    format: Format,
    /// Add a last column, `context`, and the rows of followed callees
    #[arg(long)]
    contexts: bool,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl Analyze {
    pub fn run(mut self) -> Result<()> {
        let has_default_files = self.emit.is_empty();
        self.emit.sort_unstable();
        self.emit.dedup();
        if self.emit.pop_if(|emit| *emit == Emit::None).is_some() && !self.emit.is_empty() {
            wrong_usage("--emit none cannot go with other files");
        }
        if self.contexts && self.emit.contains(&Emit::Ranges) {
            wrong_usage("--emit ranges cannot go with --contexts");
        }
        let (common, mut phases) = (&self.common, Phases::start());
        let options = Options { backend: self.backend, ..common.options(&self.bounds, May::Cha) };
        let detail = if self.emit.iter().any(|it| matches!(it, Emit::Repeats | Emit::Redundant)) {
            Detail::Display
        } else {
            Detail::Analysis
        };
        let loaded = Loaded::new(common, &options, detail)?;
        let (program, roots) = (&loaded.program.0, &loaded.roots);
        if has_default_files {
            self.emit = match program.known.bytecode {
                true if self.contexts || self.directory.destination(common).is_standard_output() => {
                    vec![Emit::Repeats]
                }
                true => vec![Emit::Repeats, Emit::Ranges],
                false => vec![Emit::Nodes, Emit::Edges, Emit::Pairs],
            };
        }
        let destination = &self.directory.destination_of(common, &Emit::tables_of(&self.emit));
        let files = MustFiles { destination, emit: &self.emit, format: self.format, with_contexts: self.contexts };
        let staged = files.stage()?;
        phases.end("load");

        let engine = &loaded.analysis(&options)?.engine;
        common.tell_limits(engine, roots);
        phases.end("may analysis");

        let is_announced = self.announce(destination, engine, roots)?;
        let bar = console::progress("solving", roots.len(), "methods", common.quiet);
        let (counts, size) = if staged.is_empty() {
            let counts = engine.largest_first(roots, |root| {
                bar.inc(1);
                Ok(Counts { pairs: engine.count_pairs(root)?, repeats: 0 })
            })?;
            (counts, 0)
        } else {
            let on_large = |size| bar.suspend(|| console::warn(&summary::nearing_a_gigabyte(size, COMPACT_FORM)));
            files.write(
                staged,
                engine,
                roots,
                &Listener { on_part: &|| bar.inc(1), on_large: if is_announced { &|_| {} } else { &on_large } },
            )?
        };
        drop(bar);
        engine.lost_paths().iter().for_each(|notice| console::warn(notice));
        phases.end(if self.emit.is_empty() { "solve" } else { "solve and write" });

        common.tell(&summary::large_files(size, COMPACT_FORM));
        common.tell(&format!("{}{}\n", self.summary(program, roots, &counts), phases.summary()));
        Ok(())
    }

    /// The pairs grow with the square of a method's variables, and take far less time to count than to write.
    fn announce(&self, destination: &Destination, engine: &Engine, roots: &[MethodId]) -> Result<bool> {
        let program = engine.program;
        let bytes = |root: MethodId, pairs: u64| {
            let method = &program.methods[root];
            let lengths = method.variables.iter().map(|it| program.names.length(it.name));
            pairs.saturating_mul(3 * (lengths.min().unwrap_or(0) as u64 + 1))
        };
        let at_most = |&root: &MethodId| {
            let (variables, instructions) =
                (program.methods[root].variables.len(), program.methods[root].instructions.len());
            bytes(root, ((variables * variables / 2) as u64).saturating_mul(instructions as u64))
        };
        if !self.emit.contains(&Emit::Pairs) || self.backend != Backend::Graph {
            return Ok(false);
        }
        // The others together could not make the file large.
        let worth_counting =
            Vec::from_iter(roots.iter().filter(|it| at_most(it) > forecast::LARGE / roots.len() as u64).copied());
        let clock = console::clock("counting the pairs", self.common.quiet);
        let sizes = engine.largest_first(&worth_counting, |root| Ok(bytes(root, engine.count_pairs(root)?)))?;
        drop(clock);
        let size = sizes.into_iter().fold(0, u64::saturating_add);
        forecast::announce(destination, &[(Emit::Pairs.tables()[0].name, size)], COMPACT_FORM)
    }

    fn summary(&self, program: &Program, roots: &[MethodId], counts: &[Counts]) -> String {
        let instructions: usize = roots.iter().map(|&root| program.methods[root].named_instructions().count()).sum();
        let pairs = counts.iter().map(|counts| counts.pairs).fold(0, u64::saturating_add);
        let mut text =
            [counted(roots.len(), "method"), counted(instructions, "instruction"), counted(pairs, "pair")].join(", ");
        if !self.emit.is_empty() {
            text += &format!(", written to {}", self.directory.destination(&self.common));
        }
        if program.known.bytecode {
            text += "\nA pair is two variables that are certain to hold the same object after an instruction.";
        }
        if self.emit.contains(&Emit::Repeats) {
            let repeats = counted(counts.iter().map(|counts| counts.repeats).sum::<u64>(), "repeat");
            text +=
                &format!("\nRepeats.csv has {repeats}: loads and calls whose result another variable holds already.");
        }
        if self.emit.contains(&Emit::Ranges) {
            text += "\nAliasRanges.csv has all the pairs, in the numbers that RangeNames.csv names.";
        }
        text + "\n"
    }
}
