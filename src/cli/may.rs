//! `mustalias may`

use super::console::{self, Phases, wrong_usage};
use super::flags::{Bounds, Common, Directory};
use super::loaded::Loaded;
use super::{forecast, summary};
use crate::analysis::calls::Calls;
use crate::analysis::mod_ref::frames;
use crate::analysis::points_to::InclusionSolver;
use crate::api::Analysis;
use crate::input::Detail;
use crate::options::{May, Options};
use crate::output::{Format, Listener, MayEmit, MayFiles};
use anyhow::{Context, Result};

const COMPACT_FORM: &str = "--emit sets holds all the points-to sets in far less room, and --only narrows every file.";

/// Compute points-to sets, the call graph and write sets, and write them as CSV
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mustalias may facts/may-cases
  mustalias may facts/may-cases --may object2 -o results")]
pub struct MayCommand {
    #[command(flatten)]
    directory: Directory,
    /// The files to write, separated by commas [default: points-to,calls,reachable,writes; and changes under --may diagrams]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    emit: Vec<MayEmit>,
    /// How the files are written; their names end in .csv either way
    #[arg(long, default_value = "csv")]
    format: Format,
    /// How andersen, callK and objectK are solved
    #[arg(long, default_value = "worklist")]
    solver: InclusionSolver,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    common: Common,
}

impl MayCommand {
    pub fn run(mut self) -> Result<()> {
        const NO_SETS: &str =
            "--may cha has no points-to sets to write: choose steensgaard, andersen, callK or objectK";
        let has_diagrams = self.common.may == Some(May::Diagrams);
        if self.emit.is_empty() {
            self.emit = vec![MayEmit::PointsTo, MayEmit::Calls, MayEmit::Reachable, MayEmit::Writes];
            self.emit.extend(has_diagrams.then_some(MayEmit::Changes));
        } else if self.emit.contains(&MayEmit::Changes) && !has_diagrams {
            wrong_usage("--emit changes needs --may diagrams");
        }
        self.emit.sort_unstable();
        self.emit.dedup();
        let tables = MayEmit::tables_of(&self.emit);
        let destination = self.directory.destination_of(&self.common, &tables);
        let (common, mut phases) = (&self.common, Phases::start());
        let options = common.options(&self.bounds, May::Andersen);
        if options.may == May::Cha {
            wrong_usage(NO_SETS);
        }
        let loaded = Loaded::new(common, &options, Detail::Analysis)?;
        phases.end("load");

        let pre_analysis = loaded.pre_analysis(&options, self.solver)?;
        let clock = console::clock("finding write sets", common.quiet);
        // Only the changes rest on must-aliases.
        let (pre_analysis, analysis) = if self.emit.contains(&MayEmit::Changes) {
            let analysis = &*Box::leak(Box::new(Analysis::new(pre_analysis, &options)));
            (&analysis.pre_analysis, Some(analysis))
        } else {
            (&*Box::leak(Box::new(pre_analysis)), None)
        };
        let (hierarchy, points_to) = (&pre_analysis.world, pre_analysis.points_to.as_deref().context(NO_SETS)?);
        phases.end("points-to sets");
        let frames = frames(&Calls::resolve(hierarchy, Some(points_to), &Options::default()));
        phases.end("write sets");

        let with_contexts = matches!(options.may, May::CallSites(_) | May::Objects(_));
        let files = MayFiles {
            hierarchy,
            flow: analysis.and_then(Analysis::flow),
            points_to,
            frames: &frames,
            roots: &loaded.roots,
            tables: &tables,
            format: self.format,
            with_contexts,
        };
        let sizes = files.forecast();
        drop(clock);
        let is_announced = forecast::announce(&destination, &sizes, COMPACT_FORM)?;
        let reachable = hierarchy.program.methods.indices().filter(|&id| points_to.is_reached(id)).count();
        let bar = console::progress("writing", reachable, "methods", common.quiet);
        let on_large = |size| bar.suspend(|| console::warn(&summary::nearing_a_gigabyte(size, COMPACT_FORM)));
        let listener = Listener { on_part: &|| bar.inc(1), on_large: if is_announced { &|_| {} } else { &on_large } };
        let (rows, size) = files.write(&destination, &listener)?;
        drop(bar);
        common.tell(&summary::large_files(size, COMPACT_FORM));
        common.tell(&summary::fallbacks(analysis.and_then(Analysis::fallbacks)));
        phases.end("write");

        let (edges, objects) = (points_to.call_edges.len(), points_to.objects.len());
        common.tell(&format!("{reachable} reachable methods, {edges} call edges, {objects} objects, {rows} points-to rows, written to {destination}\n{}\n", phases.summary()));
        Ok(())
    }
}
