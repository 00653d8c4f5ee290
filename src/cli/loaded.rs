//! The stages that every command starts with. What they make lives until the process ends, which is
//! quicker than freeing it piece by piece.

use super::flags::{Common, Roots};
use super::memory_watch::MemoryWatch;
use super::{console, signals, summary};
use crate::analysis::must::{PreAnalysis, select_roots};
use crate::analysis::{self, Progress};
use crate::input::Detail;
use crate::options::{Library, May, Options};
use crate::program::{MethodId, Program};
use crate::query::Queries;
use crate::support::memory::Stage;
use anyhow::Result;
use std::sync::OnceLock;

pub struct Loaded {
    pub program: &'static Program,
    pub roots: Vec<MethodId>,
    memory: MemoryWatch,
}

impl Loaded {
    /// Sets the process up, reads the program and picks the roots.
    pub fn new(common: &Common, options: &Options, detail: Detail) -> Result<Loaded> {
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
        let program =
            Box::leak(Box::new(analysis::load(&common.inputs, &common.load_options(), detail, &on_progress)?));
        drop((reading, summarizing));
        if common.library == Library::Code && !program.known.bytecode {
            common.tell("note: --library code has no effect on facts\n");
        }
        program.notes.iter().for_each(|note| common.tell(&format!("note: {note}\n")));
        program.notices.iter().for_each(|notice| console::warn(notice));
        common.tell(&summary::absent_classes(program));
        common.tell(&summary::assumptions(options));
        summary::broken_assumptions(program, options.assumptions()).for_each(|notice| console::warn(&notice));
        let roots = select_roots(program, common.roots == Roots::All, &common.only)?;
        memory.enter(if options.may == May::Cha { Stage::Solving } else { Stage::PointsTo })?;
        Ok(Loaded { program, roots, memory })
    }

    pub fn pre_analysis(&self, options: &Options) -> Result<PreAnalysis<'static>> {
        let pre_analysis = PreAnalysis::new(self.program, options)?;
        pre_analysis.notice(options).iter().for_each(|notice| console::warn(notice));
        self.memory.enter(Stage::Solving)?;
        Ok(pre_analysis)
    }

    pub fn queries(&self, options: &Options) -> Result<&'static Queries<'static>> {
        Ok(Box::leak(Box::new(Queries::new(self.pre_analysis(options)?, options))))
    }
}
