//! The stages that every command starts with. What they make lives until the process ends, which is
//! quicker than freeing it piece by piece.

use super::flags::{Common, Roots};
use super::memory_watch::MemoryWatch;
use super::{console, signals, summary};
use crate::analysis::Progress;
use crate::analysis::must::{PreAnalysis, select_roots};
use crate::analysis::points_to::InclusionSolver;
use crate::api::{Analysis, Program};
use crate::input::Detail;
use crate::options::{Library, May, Options};
use crate::program::MethodId;
use crate::support::memory::Stage;
use anyhow::Result;
use std::sync::OnceLock;

pub struct Loaded {
    pub program: &'static Program,
    pub roots: Vec<MethodId>,
    pub memory: MemoryWatch,
}

impl Loaded {
    /// Sets the process up, reads the program and picks the roots.
    pub fn new(common: &Common, options: &Options, detail: Detail) -> Result<Loaded> {
        common.named_inputs().ensure_standard_output_is_none()?;
        signals::handle()?;
        let memory = MemoryWatch::start(options);
        rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or(0)).build_global()?;
        let (reading, summarizing) = (OnceLock::new(), OnceLock::new());
        let on_progress = |progress| match progress {
            Progress::Class(count) => {
                reading.get_or_init(|| console::progress("reading", count, "classes", common.quiet)).inc(1)
            }
            Progress::Summary => {
                let start = || {
                    reading.get().into_iter().for_each(|bar| bar.finish_and_clear());
                    common.tell("Summarising the library methods that the cache does not have.\n");
                    console::counter("summarising", "methods", common.quiet)
                };
                summarizing.get_or_init(start).inc(1)
            }
        };
        let program = Program::read(&common.inputs, &common.load_options(), detail, &on_progress)?;
        let program @ Program(model) = &*Box::leak(Box::new(program));
        drop((reading, summarizing));
        if common.library == Library::Code && !model.known.bytecode {
            common.tell("note: --library code has no effect on facts\n");
        }
        model.notes.iter().for_each(|note| common.tell(&format!("note: {note}\n")));
        program.warnings().iter().for_each(|notice| console::warn(notice));
        common.tell(&summary::absent_classes(model));

        common.tell(&summary::assumptions(options));
        summary::broken_assumptions(model, options.assumptions()).for_each(|notice| console::warn(&notice));
        let roots = select_roots(model, common.roots == Roots::All, &common.only)?;
        memory.enter(if options.may == May::Cha { Stage::Solving } else { Stage::PointsTo })?;
        Ok(Loaded { program, roots, memory })
    }

    pub fn pre_analysis(&self, options: &Options, solver: InclusionSolver) -> Result<PreAnalysis<'static>> {
        let pre_analysis = self.program.pre_analyze(options, solver)?;
        pre_analysis.notices(options).for_each(|notice| console::warn(&notice));
        Ok(pre_analysis)
    }

    pub fn analysis(&self, options: &Options) -> Result<&'static Analysis<'static>> {
        let pre_analysis = self.pre_analysis(options, InclusionSolver::Worklist)?;
        self.memory.enter(Stage::Solving)?;
        Ok(Box::leak(Box::new(Analysis::new(pre_analysis, options))))
    }
}
