//! The rows of must-aliases: for each operand, the values and the paths that it equals.
//!
//! Listing every equal value would take quadratic room. An operand gets its own variable's value, the
//! earliest equal one, and those that equalled nothing when they were made. Two operands that the
//! analysis knows to be one object then nearly always share one.

use super::ids::{self, PathId, ValueId};
use super::part::{Ids, Part};
use super::values::{Origin, Values};
use crate::analysis::must::{Engine, Moment, Shape, State};
use crate::program::*;
use anyhow::Result;
use foldhash::HashSet;
use indexmap::IndexSet;
use smallvec::SmallVec;

/// For one operand.
const MAX_VALUES: usize = 16;
const MAX_PATHS: usize = 16;

type Variables = SmallVec<[Var; 4]>;
type Interned<T> = IndexSet<T, foldhash::fast::RandomState>;

/// An operand or a result, and what the analysis says of it.
struct Probe {
    moment: Moment,
    position: u32,
    variable: Var,
    /// Itself included.
    equal: Variables,
    is_null: bool,
    paths: Vec<FoundPath>,
}

struct FoundPath {
    /// The variables that hold its start. None do for a static field.
    base: Variables,
    /// The last comes first.
    fields: SmallVec<[FieldId; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    Field(ValueId, FieldId),
    Static(FieldId),
    Longer(PathId, FieldId),
}

pub fn add(engine: &Engine, root: MethodId, part: &mut Part) -> Result<()> {
    let (method, ids, probes) = (&engine.program.methods[root], part.ids(), probe(engine, root)?);
    let repeated = probes
        .iter()
        .filter_map(|it| if let (Moment::After(at), 2..) = (it.moment, it.equal.len()) { Some(at) } else { None });
    let mut numbers = Numbers {
        values: Values::of(method),
        repeated: repeated.collect(),
        first_value: part.counts.values,
        first_path: part.counts.paths,
        origins: Interned::default(),
        paths: Interned::default(),
    };
    let rows = &mut part.rows;
    for (position, formal) in
        (0..).zip(method.formals()).filter_map(|(at, it)| Some((at, it.filter(|&it| method.is_reference(it))?)))
    {
        rows.formal.push((ids::MethodId(root.raw()), position, numbers.value(formal, Origin::Entry)));
    }
    for Probe { moment, position, variable, equal, is_null, paths } in probes {
        let values = numbers.listed(moment, Some(variable), &equal);
        match moment {
            Moment::After(at) => rows.produces.extend(values.into_iter().map(|value| (ids.instruction(at), value))),
            Moment::Before(at) => {
                let instruction = ids.instruction(at);
                rows.equals.extend(values.into_iter().map(|value| (instruction, position, value)));
                rows.is_null.extend(is_null.then_some((instruction, position)));
                let paths = paths.iter().flat_map(|path| numbers.paths(moment, path));
                rows.equals_path.extend(paths.map(|path| (instruction, position, path)));
            }
        }
    }
    numbers.finish(ids, part);
    Ok(())
}

fn probe(engine: &Engine, root: MethodId) -> Result<Vec<Probe>> {
    let (method, mut probes) = (&engine.program.methods[root], Vec::new());
    for (at, op) in method.ops() {
        let operands = op
            .operands()
            .filter(|_| !matches!(op, Op::Phi { .. } | Op::Merge { .. }))
            .map(|(position, it)| (Moment::Before(at), position as u32, it));
        let wanted = operands
            .chain(op.defined().map(|it| (Moment::After(at), 0, it)))
            .filter(|&(.., it)| method.is_reference(it));
        probes.extend(wanted.map(|(moment, position, variable)| Probe {
            moment,
            position,
            variable,
            equal: Variables::new(),
            is_null: false,
            paths: Vec::new(),
        }));
    }
    engine.visit(root, &Vec::from_iter(probes.iter().map(|it| it.moment)), &mut |position, state| {
        let probe = &mut probes[position];
        let Some(node) = state.node(probe.variable) else { return };
        (probe.equal, probe.is_null) = (variables(state, node), state.follow(Shape::STATICS, NULL) == Some(node));
        probe.paths.clear();
        if let Moment::Before(_) = probe.moment {
            add_paths(state, node, engine.options.path_length, &mut probe.paths);
        }
    })?;
    Ok(probes)
}

fn variables(state: &dyn State, node: u32) -> Variables {
    let mut found = Variables::new();
    state.variables(node, &mut |variable| found.push(variable));
    found
}

/// The shortest first. A variable and a static field have length 1.
fn add_paths(state: &mut dyn State, node: u32, max_length: usize, found: &mut Vec<FoundPath>) {
    let mut level = vec![(node, SmallVec::<[FieldId; 2]>::new())];
    for length in 1..=max_length {
        for (to, rest) in std::mem::take(&mut level) {
            for (field, from) in state.edges_into(to).into_iter().filter(|&(field, _)| field != NULL) {
                let fields: SmallVec<_> = rest.iter().copied().chain([field]).collect();
                if found.len() == MAX_PATHS || level.len() == MAX_PATHS {
                    return;
                } else if from == Shape::STATICS {
                    found.push(FoundPath { base: Variables::new(), fields });
                } else if length < max_length {
                    let base = variables(state, from);
                    found.extend((!base.is_empty()).then(|| FoundPath { base, fields: fields.clone() }));
                    level.push((from, fields));
                }
            }
        }
    }
}

/// Gives values and paths their ids as they come.
struct Numbers {
    values: Values,
    /// The instructions whose result another variable holds already.
    repeated: HashSet<Insn>,
    first_value: u32,
    first_path: u32,
    origins: Interned<(Var, Origin)>,
    paths: Interned<Path>,
}

impl Numbers {
    fn value(&mut self, variable: Var, origin: Origin) -> ValueId {
        ValueId(self.first_value + self.origins.insert_full((variable, origin)).0 as u32)
    }

    fn path(&mut self, path: Path) -> PathId {
        PathId(self.first_path + self.paths.insert_full(path).0 as u32)
    }

    /// The values that stand for some equal variables.
    fn listed(&mut self, moment: Moment, own: Option<Var>, equal: &[Var]) -> SmallVec<[ValueId; 4]> {
        let (Moment::Before(at) | Moment::After(at)) = moment;
        let with_origin = |&variable: &Var| (variable, self.values.origin(variable, at, moment == Moment::After(at)));
        let earliest = equal.iter().map(with_origin).min_by_key(|&(variable, origin)| (origin.position(), variable));
        let new = equal
            .iter()
            .map(with_origin)
            .filter(|(_, origin)| !matches!(origin, Origin::Assignment(at) if self.repeated.contains(at)));
        let chosen: SmallVec<[_; 4]> =
            own.iter().map(with_origin).chain(earliest).chain(new).take(MAX_VALUES).collect();
        let mut values: SmallVec<_> =
            chosen.into_iter().map(|(variable, origin)| self.value(variable, origin)).collect();
        values.sort_unstable();
        values.dedup();
        values
    }

    fn paths(&mut self, moment: Moment, FoundPath { base, fields }: &FoundPath) -> SmallVec<[PathId; 4]> {
        let (&first, rest) = fields.split_last().expect("a path has a field");
        let starts = self.listed(moment, None, base).into_iter().map(|value| Path::Field(value, first));
        let whole =
            |start| rest.iter().rev().fold(self.path(start), |prefix, &field| self.path(Path::Longer(prefix, field)));
        starts.chain(base.is_empty().then_some(Path::Static(first))).map(whole).collect()
    }

    fn finish(self, ids: Ids, Part { rows, counts, .. }: &mut Part) {
        for (value, &(variable, origin)) in (self.first_value..).map(ValueId).zip(&self.origins) {
            rows.value.push((value, ids.variable(variable)));
            match origin {
                Origin::Entry => {}
                Origin::Merge(at) => rows.merges.push((ids.instruction(at), value)),
                Origin::Assignment(at) => rows.assigns.push((ids.instruction(at), value)),
            }
        }
        for (id, &path) in (self.first_path..).map(PathId).zip(&self.paths) {
            match path {
                Path::Field(value, field) => rows.field_path.push((id, value, ids::FieldId(field.raw()))),
                Path::Static(field) => rows.static_path.push((id, ids::FieldId(field.raw()))),
                Path::Longer(prefix, field) => rows.longer_path.push((id, prefix, ids::FieldId(field.raw()))),
            }
        }
        counts.values += self.origins.len() as u32;
        counts.paths += self.paths.len() as u32;
    }
}
