//! `mustalias compare`

use super::console::{self, Phases};
use super::flags::{self, Bounds, Common, Directory};
use super::loaded::Loaded;
use crate::analysis::must::{Engine, PreAnalysis, TooManyPairs, find_disagreement};
use crate::analysis::points_to::InclusionSolver;
use crate::input::Detail;
use crate::options::{Backend, May, Options};
use crate::output::{Format, Table, commit};
use crate::program::MethodId;
use crate::support::memory::resident_bytes;
use anyhow::{Result, bail};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const COLUMNS: [&str; 11] = [
    "context_depth",
    "path_length",
    "backend",
    "load_s",
    "may_s",
    "solve_s",
    "total_s",
    "peak_mib",
    "pairs",
    "only_here",
    "speedup",
];

/// Run both backends, check that every Datalog pair is a graph pair, and time them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias compare facts/cases
  mustalias compare facts/cases --context-depth 0,1,2 --path-length 1,2,3")]
pub struct Compare {
    #[command(flatten)]
    directory: Directory,
    /// How many nested calls are followed: one number, or several with commas [default: 2, and wrappers to any depth]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = flags::context_depth())]
    context_depth: Vec<usize>,
    /// The longest path in the Datalog backend: one number, or several with commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_values_t = [Options::default().path_length], value_parser = flags::path_length())]
    path_length: Vec<usize>,
    #[command(flatten)]
    common: Common,
}

/// One backend under one setting.
struct Run {
    prepare_seconds: f64,
    /// For all roots, with the checks.
    seconds: f64,
    peak_bytes: usize,
    /// In the same order for both backends.
    roots: Vec<Solved>,
}

/// One root under one backend.
struct Solved {
    root: MethodId,
    /// `None` past Datalog's budget.
    pairs: Option<u64>,
    solving: Duration,
    /// With the check against the graph.
    in_all: Duration,
}

impl Run {
    /// The pairs of the roots that `other` has solved too, and the share of the time that solving them took.
    fn beside(&self, other: &Run) -> (u64, f64) {
        let common =
            || self.roots.iter().zip(&other.roots).filter_map(|(own, other)| other.pairs.and(own.pairs).zip(Some(own)));
        let solving: Duration = common().map(|(_, it)| it.solving).sum();
        let in_all: Duration = self.roots.iter().map(|it| it.in_all).sum();
        let share = solving.as_secs_f64() / in_all.as_secs_f64().max(f64::MIN_POSITIVE);
        (common().map(|(pairs, _)| pairs).fold(0, u64::saturating_add), self.seconds * share)
    }
}

impl Compare {
    pub fn run(self) -> Result<()> {
        let (common, mut phases) = (&self.common, Phases::start());
        let depths = self.context_depth.iter().copied().map(Some).chain(self.context_depth.is_empty().then_some(None));
        let bounds = depths.flat_map(|context_depth| {
            self.path_length.iter().map(move |&path_length| Bounds { context_depth, path_length })
        });
        let settings: Vec<Options> = bounds.map(|bounds| common.options(&bounds, May::Cha)).collect();
        let loaded = Loaded::new(common, &settings[0], Detail::Analysis)?;
        let destination = self.directory.destination(common);
        let mut file = destination.table(Table { name: "Timings.csv", columns: &COLUMNS }, Format::Csv, false)?;
        let load_seconds = phases.end("load");
        let pre_analysis = &loaded.pre_analysis(&settings[0], InclusionSolver::Worklist)?;

        let pre_analysis_seconds = phases.end("may analysis");

        // The graph runs first, since memory that Datalog has freed stays with the process.
        let run_all = |backend| {
            settings
                .iter()
                .map(|options| self.measure(pre_analysis, options, backend, &loaded.roots))
                .collect::<Result<Vec<_>>>()
        };
        let (graph_runs, datalog_runs) = (run_all(Backend::Graph)?, run_all(Backend::Datalog)?);

        let mut table = vec![COLUMNS.map(String::from)];
        for (options, (graph, datalog)) in settings.iter().zip(graph_runs.iter().zip(&datalog_runs)) {
            let (datalog_pairs, datalog_seconds) = datalog.beside(graph);
            for (backend, run) in [("graph", graph), ("datalog", datalog)] {
                let (may_seconds, (pairs, seconds)) = (pre_analysis_seconds + run.prepare_seconds, run.beside(datalog));
                let [load, may, solve, total] =
                    [load_seconds, may_seconds, seconds, load_seconds + may_seconds + seconds]
                        .map(|it| format!("{it:.4}"));
                let [depth, length, peak] =
                    [options.context_depth, options.path_length, run.peak_bytes >> 20].map(|it| it.to_string());
                let [pairs, only_here] = [pairs, pairs.saturating_sub(datalog_pairs)].map(|it| it.to_string());
                let speedup = format!("{:.1}", datalog_seconds / seconds);
                table.push([depth, length, backend.into(), load, may, solve, total, peak, pairs, only_here, speedup]);
            }
        }
        file.write(&Format::Csv.rows(&table[1..]))?;
        commit(vec![file], &[])?;
        let text = aligned(&table) + "The backends agree: every Datalog pair is a graph pair.\n";
        if destination.is_standard_output() {
            common.tell(&text);
            return Ok(());
        }
        console::print(&text)
    }

    /// Times one backend. Each of Datalog's roots is then checked against the graph's, and the
    /// share of the time that this takes is left out.
    fn measure(
        &self,
        pre_analysis: &PreAnalysis,
        options: &Options,
        backend: Backend,
        roots: &[MethodId],
    ) -> Result<Run> {
        let mut phases = Phases::start();
        let engine = Engine::new(pre_analysis, options);
        let (program, is_checked) = (engine.program, backend == Backend::Datalog);
        if is_checked {
            self.common.tell_limits(&engine, roots);
        }
        let prepare_seconds = phases.end("prepare");
        let bar =
            console::progress(if is_checked { "datalog" } else { "graph" }, roots.len(), "methods", self.common.quiet);
        let solve = |root| {
            let start = Instant::now();
            let mut solution = match engine.solve(root, backend, false) {
                Err(error) if error.is::<TooManyPairs>() && roots.len() > 1 => {
                    bar.inc(1);
                    return Ok(Solved { root, pairs: None, solving: Duration::ZERO, in_all: start.elapsed() });
                }
                solution => solution?,
            };
            let (pairs, solving) = (solution.pair_count(), start.elapsed());
            if is_checked
                && let Some(found) =
                    find_disagreement(program, &mut *solution, &mut *engine.solve(root, Backend::Graph, false)?)
            {
                let instruction =
                    program.names.text(program.methods[root].instructions[found.at].name.unwrap_or_default());
                let (a, b) = (found.pair.0.name(program, root), found.pair.1.name(program, root));
                let (depth, length) = (options.context_depth, options.path_length);
                bail!(
                    "the backends disagree at depth {depth} and path length {length}: after\n    {instruction}\n  only Datalog has the pair\n    {a}\n    {b}"
                );
            }
            bar.inc(1);
            Ok(Solved { root, pairs: Some(pairs), solving, in_all: start.elapsed() })
        };
        let (results, peak_bytes) = with_peak_memory(|| engine.largest_first(roots, solve));
        if let Some(notice) = engine.lost_paths() {
            bail!("the backends cannot be compared: {notice}. Leave those out with --only");
        }
        let (roots, seconds) = (results?, phases.end("solve"));
        drop(bar);
        for left_out in roots.iter().filter(|it| it.pairs.is_none()) {
            let name = program.method_name(left_out.root);
            console::warn(&format!(
                "{name} has too many pairs of paths for the Datalog backend, and is left out of both rows"
            ));
        }
        Ok(Run { prepare_seconds, seconds, peak_bytes, roots })
    }
}

/// The largest resident size of the process while `work` runs, by sampling.
fn with_peak_memory<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let (running, stopped) = mpsc::channel::<()>();
    let sampler = std::thread::spawn(move || {
        let mut peak = resident_bytes();
        while stopped.recv_timeout(Duration::from_millis(5)) == Err(RecvTimeoutError::Timeout) {
            peak = peak.max(resident_bytes());
        }
        peak.max(resident_bytes())
    });
    let result = work();
    drop(running);
    (result, sampler.join().unwrap_or(0))
}

fn aligned(table: &[[String; COLUMNS.len()]]) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let line = |row: &[String; COLUMNS.len()]| {
        let cells: Vec<String> =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column))).collect();
        cells.join("  ") + "\n"
    };
    table.iter().map(line).collect()
}
