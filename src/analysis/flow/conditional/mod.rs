//! Landi and Ryder's conditional may-aliases (1992), solved for one question at a time.
//!
//! A callee's pair holds under the pair that it assumed at its entry, so a return brings back only what
//! that call's own arguments allow. A store kills a pair only where the must analysis proves its base.

mod builder;
mod certain;
mod chart;
mod liveness;
mod names;
mod relevance;
mod solution;

use super::fuel::{Extent, Fuel};
use super::input::FlowInput;
use super::lowering::Bodies;
use super::steps::{Cell, Step};
use crate::analysis::must::{AccessPath, Root};
use crate::program::{Insn, MethodId, Program};
use builder::{Builder, Region};
use certain::Certain;
use chart::Chart;
use index_vec::IndexVec;
use names::Names;
use relevance::Relevance;
use std::sync::OnceLock;

/// How many instructions of callees are looked at, in one attempt after another.
const REGIONS: [usize; 3] = [0, 150, 1_500];
/// For the first attempt, and for each later one.
const FUEL: [usize; 2] = [300_000, 40_000];
/// Each is a name that lives throughout.
const MAX_STATICS: usize = 4;

pub struct Conditional(IndexVec<MethodId, OnceLock<Box<Certain>>>);

pub struct Question<'a> {
    pub input: FlowInput<'a>,
    pub bodies: &'a Bodies,
    pub root: MethodId,
    pub at: Insn,
    pub paths: [&'a AccessPath; 2],
}

impl Conditional {
    pub fn new(program: &Program) -> Conditional {
        Conditional(program.methods.iter().map(|_| OnceLock::new()).collect())
    }

    fn certain(&self, input: FlowInput, method: MethodId) -> &Certain {
        self.0[method].get_or_init(|| Box::new(Certain::of(input, method)))
    }

    /// Whether the paths may alias, and how much was looked at to say so.
    pub fn answer(&self, question: &Question) -> (bool, Extent) {
        let &Question { input, bodies, root, paths, .. } = question;
        let body = bodies.of(input, root);
        let asked = paths.map(|path| if let Root::Variable(variable) = path.root { variable } else { body.unused });
        let calls = Relevance { body, certain: self.certain(input, root) }.calls(asked.into());
        let (mut extent, mut last_size) = (Extent::NotAtAll, None);
        for size in REGIONS {
            let (region, is_whole) = region(question, &calls, size);
            if last_size.replace(region.callees.len()) == Some(region.callees.len()) {
                continue;
            }
            match self.may_alias(question, &region) {
                None => break,
                Some(false) => return (false, Extent::Whole),
                Some(true) if is_whole => return (true, Extent::Whole),
                Some(true) => extent = Extent::WithoutSomeCalls,
            }
        }
        (true, extent)
    }

    /// `None` past the budget.
    fn may_alias(&self, &Question { input, bodies, root, at, paths }: &Question, region: &Region) -> Option<bool> {
        let (names, fuel) =
            (Names::new(input.engine.options.path_length), Fuel::new(FUEL[usize::from(!region.callees.is_empty())]));
        let mut chart =
            Chart { input, names, fuel, points: IndexVec::new(), edges: Vec::new(), procedures: IndexVec::new() };
        let mut build = |method: MethodId, is_root: bool| {
            let (body, certain) = (bodies.of(input, method), self.certain(input, method));
            let given = body.formals.iter().flatten().copied().filter(|_| !is_root).collect();
            let own = Relevance { body, certain }.own(given, &region.statics, |call| region.callees_of(call).is_some());
            let mut builder = Builder { chart: &mut chart, region, method, body, certain, own, done: Vec::new() };
            (builder.build(is_root), builder.statics(), builder.done)
        };
        let (_, statics, done) = build(root, true);
        let procedures: Vec<_> = region.callees.iter().map(|&callee| build(callee, false).0).collect();
        let asked = done.iter().find(|&&(it, _)| it == at)?.1;

        let paths = paths.map(|path| {
            let (start, first) = match path.root {
                Root::Variable(variable) => (variable, None),
                Root::Static(field) => (statics, Some(region.statics.iter().find(|&&it| it == field)?)),
            };
            let cells =
                first.into_iter().chain(&path.fields).map(|&it| input.is_tracked(it).then_some(Cell::Field(it)));
            Some((start, cells.collect::<Option<Vec<_>>>()?))
        });
        let mut wanted: Vec<_> = paths.iter().flatten().map(|&(variable, _)| (asked, variable)).collect();
        for procedure in &procedures {
            wanted.extend(
                procedure.formals.iter().flatten().chain([&procedure.returned]).map(|&it| (procedure.exit, it)),
            );
        }
        chart.procedures = procedures.into();
        chart.edges.sort_unstable();
        chart.edges.dedup();
        liveness::mark(&mut chart, wanted);
        let pairs = solution::pairs_at(&chart, asked);
        (!chart.fuel.is_spent()).then(|| solution::may_alias(&chart.names, &pairs, &paths))
    }
}

/// The nearest callees of some of the root's calls that have `size` instructions together, and
/// whether they are all that can be followed.
fn region(&Question { input, bodies, root, .. }: &Question, calls: &[Insn], mut size: usize) -> (Region, bool) {
    let (mut region, mut is_whole) = (Region { callees: Vec::new(), statics: Vec::new() }, true);
    let (mut next, mut visited) = (Some(root), 0);
    while let Some(method) = next {
        for (at, step) in bodies.of(input, method).steps() {
            match *step {
                Step::Store { base: None, cell: Cell::Field(field), from: Some(_) } => {
                    let fits = region.statics.len() < MAX_STATICS && !region.statics.contains(&field);
                    region.statics.extend(fits.then_some(field));
                }
                Step::Call(ref call) if visited > 0 || calls.contains(at) => {
                    let new: Vec<_> =
                        call.targets.iter().flatten().copied().filter(|it| !region.callees.contains(it)).collect();
                    let left =
                        size.checked_sub(new.iter().map(|&it| input.program.methods[it].instructions.len()).sum());
                    is_whole &= left.is_some();
                    region.callees.extend(new.into_iter().filter(|_| left.is_some()));
                    size = left.unwrap_or(size);
                }
                _ => {}
            }
        }
        next = region.callees.get(visited).copied();
        visited += 1;
    }
    (region, is_whole)
}
