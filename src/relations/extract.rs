//! Makes the relations a few roots at a time, on all threads, with ids that do not depend on those.

use super::effects::Writes;
use super::ids::{self, Counts, Renumbering};
use super::part::{Part, Set};
use super::schema::Relations;
use super::{aliases, code, control, declarations, effects};
use crate::analysis::must::{Engine, PreAnalysis, in_parallel};
use crate::program::{MethodId, Program};
use anyhow::Result;
use indexmap::IndexSet;
use rayon::prelude::*;

const INSTRUCTIONS_PER_PART: usize = 2_000;
/// So many are in memory at once.
const PARTS_PER_ROUND: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    /// Without what no check reads: write sets, points-to sets, and the members that the roots do not name.
    ForChecks,
}

pub struct Extractor<'a> {
    pub pre_analysis: &'a PreAnalysis<'a>,
    pub engine: &'a Engine<'a>,
    pub writes: &'a Writes,
    pub wanted: Wanted,
}

impl Extractor<'_> {
    /// The instructions have their ids in the order of `roots`.
    pub fn collect(&self, roots: &[MethodId]) -> Result<Relations> {
        let mut all = Relations::default();
        self.run(
            roots,
            &|| {},
            |part| part,
            |part| {
                all.append(part);
                Ok(())
            },
        )?;
        Ok(all)
    }

    /// Each part is `prepared` on any thread, and then `taken` in order. `on_root` is told of each root.
    pub fn run<T: Send>(
        &self,
        roots: &[MethodId],
        on_root: &(dyn Fn() + Sync),
        prepare: impl Fn(Relations) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        take(prepare(self.declarations(roots)))?;
        self.run_on_roots(roots, on_root, prepare, take)
    }

    /// The rows that are about no root.
    pub fn declarations(&self, roots: &[MethodId]) -> Relations {
        declarations::of(self.pre_analysis, self.engine, (self.wanted == Wanted::ForChecks).then_some(roots))
    }

    /// `run`, without the declarations.
    pub fn run_on_roots<T: Send>(
        &self,
        roots: &[MethodId],
        on_root: &(dyn Fn() + Sync),
        prepare: impl Fn(Relations) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        if self.wanted == Wanted::All {
            self.writes.prepare(self.engine);
        }
        let shares = shares(self.engine.program, roots, INSTRUCTIONS_PER_PART);
        let (mut earlier, mut sets) = (Counts::default(), IndexSet::<Set, foldhash::fast::RandomState>::default());
        for round in shares.chunks(PARTS_PER_ROUND) {
            let (mut parts, mut members) = (Vec::new(), Relations::default());
            for Part { rows, counts, sets: own } in in_parallel(round.len(), |at| self.part(round[at], on_root))? {
                let known = sets.len();
                let renumbering = Renumbering {
                    earlier: earlier.clone(),
                    sets: own.into_iter().map(|it| sets.insert_full(it).0 as u32).collect(),
                };
                (known as u32..).map(ids::SetId).zip(&sets[known..]).for_each(|(id, set)| match set {
                    Set::Fields(fields) => members.field_set.extend(fields.iter().map(|it| (id, ids::FieldId(it)))),
                    Set::Objects(objects) => {
                        members.object_set.extend(objects.iter().map(|it| (id, ids::ObjectId(it))))
                    }
                });
                earlier.instructions += counts.instructions;
                earlier.variables += counts.variables;
                earlier.values += counts.values;
                earlier.paths += counts.paths;
                parts.push((rows, renumbering));
            }
            let finish = |(mut rows, renumbering): (Relations, Renumbering)| {
                rows.renumber(&renumbering);
                prepare(rows)
            };
            parts
                .into_par_iter()
                .map(finish)
                .collect::<Vec<T>>()
                .into_iter()
                .chain([prepare(members)])
                .try_for_each(&mut take)?;
        }
        Ok(())
    }

    fn part(&self, roots: &[MethodId], on_root: &dyn Fn()) -> Result<Part> {
        let mut part = Part::default();
        for &root in roots {
            let (planner, method) = (self.engine.planner(root), &self.engine.program.methods[root]);
            code::add(planner, root, &mut part);
            control::add(planner.program, root, &mut part);
            aliases::add(self.engine, root, &mut part)?;
            if self.wanted == Wanted::All {
                effects::add(self.engine, self.writes, root, &mut part);
                effects::add_points_to(self.pre_analysis, root, &mut part);
            }
            part.counts.instructions += method.instructions.len() as u32;
            part.counts.variables += method.variables.len() as u32;
            on_root();
        }
        Ok(part)
    }
}

/// Splits the roots into runs of at least so many instructions.
pub fn shares<'r>(program: &Program, roots: &'r [MethodId], instructions: usize) -> Vec<&'r [MethodId]> {
    let mut size = 0;
    let is_full = |&root: &MethodId| {
        size = if size >= instructions { 0 } else { size } + program.methods[root].instructions.len();
        size >= instructions
    };
    roots.split_inclusive(is_full).collect()
}
