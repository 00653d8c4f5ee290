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
use std::sync::Once;

pub struct Loaded {
    pub program: &'static Program,
    pub roots: Vec<MethodId>,
    memory: MemoryWatch,
    is_quiet: bool,
}

impl Loaded {
    /// Sets the process up, reads the program and picks the roots.
    pub fn new(common: &Common, options: &Options, detail: Detail) -> Result<Loaded> {
        common.named_inputs().ensure_standard_output_is_none()?;
        signals::handle()?;
        let memory = MemoryWatch::start(options);
        rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or(0)).build_global()?;
        let bar = console::clock("reading", common.quiet);
        let (counting, summarizing) = (Once::new(), Once::new());
        let on_progress = |progress| {
            match progress {
                Progress::Class(count) => counting.call_once(|| console::count_to(&bar, count, "classes")),
                Progress::Summary => summarizing.call_once(|| {
                    bar.suspend(|| common.tell("Summarising the library methods that the cache does not have.\n"));
                    console::count_on(&bar, "summarising", "methods");
                }),
            }
            bar.inc(1)
        };
        let program = Program::read(&common.inputs, &common.load_options(), detail, &on_progress)?;
        let program @ Program(model) = &*Box::leak(Box::new(program));
        drop(bar);
        if common.library == Library::Code && !model.known.bytecode {
            common.tell("note: --library code has no effect on facts\n");
        }
        model.notes.iter().for_each(|note| common.tell(&format!("note: {note}\n")));
        program.warnings().iter().for_each(|notice| console::warn(notice));
        common.tell(&summary::absent_classes(model));

        common.tell(&summary::assumptions(options));
        summary::broken_assumptions(model, options.assumptions()).for_each(|notice| console::warn(&notice));
        let roots = select_roots(model, common.roots == Roots::All, &common.only)?;

        Ok(Loaded { program, roots, memory, is_quiet: common.quiet })
    }

    pub fn pre_analysis(&self, options: &Options, solver: InclusionSolver) -> Result<PreAnalysis<'static>> {
        let pre_analysis = self.working(options.may, || PreAnalysis::with_solver(&self.program.0, options, solver))?;
        pre_analysis.notices(options).for_each(|notice| console::warn(&notice));
        Ok(pre_analysis)
    }

    pub fn analysis(&self, options: &Options) -> Result<&'static Analysis<'static>> {
        let analysis = self.working(options.may, || Analysis::of(&self.program.0, options))?;
        analysis.pre_analysis.notices(options).for_each(|notice| console::warn(&notice));
        Ok(Box::leak(Box::new(analysis)))
    }

    pub fn analysis_without_sets(&self, options: &Options) -> Result<&'static Analysis<'static>> {
        let plain = || Ok(Analysis::new(PreAnalysis::without_sets(&self.program.0, options)?, options));
        let analysis = self.working(May::Cha, plain)?;
        analysis.pre_analysis.notices(options).for_each(|notice| console::warn(&notice));
        Ok(Box::leak(Box::new(analysis)))
    }

    pub fn with_sets(&self, plain: &Analysis<'static>) -> Result<&'static Analysis<'static>> {
        let analysis = self.working(plain.engine.options.may, || plain.with_sets())?;
        analysis.pre_analysis.notice_of_sets(&plain.engine.options).inspect(|notice| console::warn(notice));
        Ok(Box::leak(Box::new(analysis)))
    }

    fn working<T>(&self, may: May, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let (stage, what) = match may {
            May::Cha => (Stage::Solving, "finding call targets and write sets"),
            _ => (Stage::PointsTo, "finding points-to sets"),
        };
        self.memory.enter(stage)?;
        let _clock = console::clock(what, self.is_quiet);
        work().and_then(|result| self.memory.enter(Stage::Solving).map(|()| result))
    }
}
