//! Questions about a whole program. The public ones give names. The commands ask the same ones for ids.

use super::code::{Instruction, Method};
use super::error::{Error, ErrorKind};
use crate::analysis::flow::{Flow, FlowView};
use crate::analysis::must::{self, Engine, PreAnalysis, select_roots};
use crate::analysis::points_to::InclusionSolver;
use crate::checks::{self, Rule};
use crate::options::Options;
use crate::program::{MethodId, Program, Var};
use crate::query::{self, MayAliases, Places, Solved, States};
use crate::relations::{Extractor, Relations, Wanted, Writes};
use anyhow::anyhow;

/// A program under some [`Options`]. Threads can share it, and it solves a method once for all questions.
pub struct Analysis<'p> {
    pub(crate) pre_analysis: PreAnalysis<'p>,
    pub(crate) engine: Engine<'p>,
    pub(crate) places: Places<'p>,
    pub(crate) solved: Solved,
    pub(super) writes: Writes,
    flow: Option<Flow>,
}

impl<'p> Analysis<'p> {
    /// A points-to analysis keeps one thread busy, so the others prepare what does not need it.
    pub(crate) fn of(program: &'p Program, options: &Options) -> anyhow::Result<Self> {
        let plain = PreAnalysis::without_sets(program, options)?;
        let (pre_analysis, engine) =
            rayon::join(|| plain.with_sets(options, InclusionSolver::Worklist), || Engine::new(&plain, options));
        pre_analysis.map(|it| Analysis::with_engine(engine.with_sets(&it), it))
    }

    pub(crate) fn new(pre_analysis: PreAnalysis<'p>, options: &Options) -> Self {
        Analysis::with_engine(Engine::new(&pre_analysis, options), pre_analysis)
    }

    /// For one that has no points-to sets yet.
    pub(crate) fn with_sets(&self) -> anyhow::Result<Self> {
        let pre_analysis = self.pre_analysis.with_sets(&self.engine.options, InclusionSolver::Worklist)?;
        Ok(Analysis::with_engine(self.engine.with_sets(&pre_analysis), pre_analysis))
    }

    fn with_engine(engine: Engine<'p>, pre_analysis: PreAnalysis<'p>) -> Self {
        let (program, may) = (engine.program, engine.options.may);
        Analysis {
            pre_analysis,
            engine,
            places: Places::new(program),
            solved: Solved::default(),
            writes: Writes::default(),
            flow: Flow::new(program, may),
        }
    }

    /// Where the answers so far have lost pairs to a limit on work. They are still sound.
    /// Also the names in the files of reflection that match nothing.
    pub fn warnings(&self) -> Vec<String> {
        self.pre_analysis
            .notices(&self.engine.options)
            .chain(self.engine.lost_paths())
            .chain(self.fallbacks())
            .collect()
    }

    /// The loads and calls of a method whose result another variable already holds.
    pub fn repeats<'m>(&self, method: Method<'m>) -> Result<Vec<Repeat<'m>>, Error> {
        let (labels, reads) =
            (method.0, self.solved.reads(&self.engine, self.own(method)?).map_err(|it| ErrorKind::Limit.of(it))?);
        let name =
            |variable: Var| labels.program.names.text(labels.program.methods[labels.method].variables[variable].name);
        let describe = |it: &must::Repeat| Repeat {
            instruction: Instruction { method, at: it.at },
            variable: name(it.variable),
            earlier: name(it.earlier),
            expression: labels.computed_at(it.at),
        };
        Ok(reads.repeats.iter().map(describe).collect())
    }

    /// The repeats of a method that someone could act on.
    pub fn redundant_reads<'m>(&self, method: Method<'m>) -> Result<Vec<RedundantRead<'m>>, Error> {
        let reads = self.solved.reads(&self.engine, self.own(method)?).map_err(|it| ErrorKind::Limit.of(it))?;
        let describe = |it: &query::Redundant| RedundantRead {
            instruction: Instruction { method, at: it.at },
            expression: it.expression.clone(),
            earlier: Instruction { method, at: it.earlier },
            is_removable: it.is_removable,
        };
        Ok(reads.redundant.iter().map(describe).collect())
    }

    /// What may point to the objects that are made at a place. It needs points-to sets, so
    /// [`Options::may`](crate::Options::may) must not be `Cha`.
    pub fn holders(&self, place: &str) -> Result<Holders, Error> {
        let program = self.engine.program;
        let holders = select_roots(program, false, &[])
            .and_then(|roots| self.holders_in(&roots, place))
            .map_err(|it| ErrorKind::Question.of(it))?;
        let names = |(id, variables): (MethodId, Vec<_>)| {
            variables.into_iter().map(move |it: Var| program.names.text(program.methods[id].variables[it].name))
        };
        Ok(Holders {
            variables: holders.variables.into_iter().flat_map(names).collect(),
            fields: holders.fields.iter().map(|it| it.map_or("[]".into(), |it| program.field_name(it))).collect(),
            have_escaped: holders.have_escaped,
        })
    }

    /// The rows that `mustalias export` writes, for the application's methods.
    pub fn relations(&self) -> Result<Relations, Error> {
        self.extractor().collect(&self.application()).map_err(|it| ErrorKind::Limit.of(it))
    }

    /// The same for some methods, whose instructions then have their ids in this order, by [`Method::all_instructions`].
    pub fn relations_of<'m>(&self, methods: impl IntoIterator<Item = Method<'m>>) -> Result<Relations, Error> {
        let roots = methods.into_iter().map(|it| self.own(it)).collect::<Result<indexmap::IndexSet<_>, _>>()?;
        self.extractor().collect(&Vec::from_iter(roots)).map_err(|it| ErrorKind::Limit.of(it))
    }

    /// What `mustalias check` finds in the application, by file and line.
    pub fn findings(&self) -> Result<Vec<Finding<'p>>, Error> {
        let instruction = |method, at| Instruction { method: Method::new(self.engine.program, method), at };
        let public = |it: checks::Finding| Finding {
            rule: it.rule,
            instruction: instruction(it.method, it.at),
            message: it.message,
            evidence: it.evidence.into_iter().map(|it| (instruction(it.method, it.at), it.text)).collect(),
        };
        Ok(self
            .findings_in(&self.application(), &|| {})
            .map_err(|it| ErrorKind::Limit.of(it))?
            .into_iter()
            .map(public)
            .collect())
    }

    pub(crate) fn findings_in(
        &self,
        roots: &[MethodId],
        on_root: &(dyn Fn() + Sync),
    ) -> anyhow::Result<Vec<checks::Finding>> {
        let options = Options { doubts_hooks: true, ..self.engine.options.clone() };
        let doubting = (!self.engine.options.doubts_hooks).then(|| Engine::new(&self.pre_analysis, &options));
        checks::findings(&self.pre_analysis, doubting.as_ref().unwrap_or(&self.engine), roots, on_root)
    }

    pub(crate) fn extractor(&self) -> Extractor<'_> {
        Extractor { pre_analysis: &self.pre_analysis, engine: &self.engine, writes: &self.writes, wanted: Wanted::All }
    }

    fn application(&self) -> Vec<MethodId> {
        let methods = self.engine.program.methods.iter_enumerated();
        methods.filter(|(_, it)| it.is_application && it.has_body()).map(|(id, _)| id).collect()
    }

    /// The id of a method that this analysis can solve.
    pub(super) fn own(&self, method: Method) -> Result<MethodId, Error> {
        match (std::ptr::eq(method.0.program, self.engine.program), method.has_code()) {
            (true, true) => Ok(method.0.method),
            (true, false) => Err(ErrorKind::Question.of(anyhow!("{} has no code", method.name()))),
            (false, _) => Err(ErrorKind::Question.of(anyhow!("{} is a method of another program", method.name()))),
        }
    }

    pub(super) fn states(&self) -> States<'_> {
        let mut states = States::new(&self.engine);
        states.shared = Some(&self.solved);
        states
    }

    pub(crate) fn holders_in(&self, methods: &[MethodId], place: &str) -> anyhow::Result<query::Holders> {
        self.may().holders(&self.places.instructions(place)?, methods)
    }

    pub(crate) fn may(&self) -> MayAliases<'_> {
        MayAliases { pre_analysis: &self.pre_analysis }
    }

    /// `None` unless the may analysis is flow-sensitive.
    pub(crate) fn flow(&self) -> Option<FlowView<'_>> {
        Some(FlowView { flow: self.flow.as_ref()?, pre_analysis: &self.pre_analysis, engine: &self.engine })
    }

    /// Counts the methods in which a flow-sensitive analysis has met its budget, if there are any.
    pub(crate) fn fallbacks(&self) -> Option<String> {
        self.flow.as_ref()?.fallbacks()
    }
}

/// A slip in the source that the aliases prove.
#[non_exhaustive]
pub struct Finding<'p> {
    /// Its kind.
    pub rule: Rule,
    /// Where it is.
    pub instruction: Instruction<'p>,
    /// What is wrong, in the source's words.
    pub message: String,
    /// The places that lead to it, each with what happens there.
    pub evidence: Vec<(Instruction<'p>, String)>,
}

/// A row of `Repeats.csv`.
#[non_exhaustive]
pub struct Repeat<'p> {
    /// The load or call.
    pub instruction: Instruction<'p>,
    /// The full name of the variable that gets its result.
    pub variable: String,
    /// The full name of a variable that holds the same already.
    pub earlier: String,
    /// What is read, for people: `this.door`.
    pub expression: String,
}

/// A row of `Redundant.csv`.
#[non_exhaustive]
pub struct RedundantRead<'p> {
    /// The load, or the call of a getter.
    pub instruction: Instruction<'p>,
    /// What is read, in the source's words.
    pub expression: String,
    /// Where the method has read or stored the value before, or else where it has got it.
    pub earlier: Instruction<'p>,
    /// Using the earlier value in its place is proved to change no behaviour.
    pub is_removable: bool,
}

/// What may point to some objects, by full names.
#[non_exhaustive]
pub struct Holders {
    /// Of the application.
    pub variables: Vec<String>,
    /// `[]` stands for the elements of arrays.
    pub fields: Vec<String>,
    /// Unknown code can reach the objects, and may put them elsewhere.
    pub have_escaped: bool,
}
