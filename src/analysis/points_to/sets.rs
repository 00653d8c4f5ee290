//! The result of a points-to analysis, and the questions that it answers.

use super::constraints::{Body, Cell, Kind, Procedure, Site};
use super::objects::{Object, UNKNOWN};
use crate::java::{Hierarchy, Modelled, World};
use crate::options::May;
use crate::program::summary::SummaryId;
use crate::program::*;
use crate::support::Bits;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use itertools::Itertools;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Sets hold positions in `objects`. Contexts of variables are merged; those of objects are kept.
#[derive(Default)]
pub struct PointsTo {
    /// How many of the reached methods have shorter contexts than were asked for.
    pub(super) shortened: usize,
    pub objects: Vec<Object>,
    /// Whatever unknown code can reach, the unknown object included.
    pub escaped: Bits,
    pub(super) escaped_by_type: IndexVec<TypeId, OnceLock<Bits>>,
    /// Each call with each method that it may run, or `None` for one that the facts do not name.
    pub call_edges: Vec<(Site, Option<MethodId>)>,
    /// The calls that may run a summarised method, each with all such that it leads to.
    pub summaries: HashMap<Site, BTreeSet<SummaryId>>,
    /// The calls that may lead to a lambda, or to code without a summary. Kept only if there are summaries.
    pub running_unseen_code: HashSet<Site>,
    /// The calls whose rows call methods of keys.
    pub(super) comparing_keys: HashSet<Site>,
    /// The entry points, and the methods that unknown code or a summarised or modelled method can call.
    pub(super) called_from_outside: Bits,
    /// `None` for a method that is not reached.
    pub(super) variables: IndexVec<MethodId, Option<IndexVec<Var, Bits>>>,
    pub(super) fields: HashMap<(u32, Cell), Bits>,
    pub(super) statics: HashMap<FieldId, Bits>,
}

impl PointsTo {
    /// Some kinds only serve the solver: they say what an unknown object does, but not which one it is.
    pub(super) fn merge_into_unknown(&mut self) {
        let objects = (0..).zip(&self.objects).filter(|(_, it)| matches!(it.kind, Kind::Immutable | Kind::Named(_)));
        let merged: Bits = objects.map(|(id, _)| id).collect();
        let variables = self.variables.iter_mut().flatten().flatten();
        let sets =
            variables.chain(self.fields.values_mut()).chain(self.statics.values_mut()).chain([&mut self.escaped]);
        // Variables that share a set go on sharing it.
        let mut known = HashMap::default();
        for set in sets {
            let Some(shared) = set.identity() else { continue };
            let replaced = known.entry(shared).or_insert_with(|| {
                let mut rest = set.without(&merged);
                if set.meets(&merged) {
                    rest.insert(UNKNOWN);
                }
                rest
            });
            *set = replaced.clone();
        }
    }

    /// The methods that a call may run, those that its summaries call included.
    pub fn callees(&self, call: Site) -> impl Iterator<Item = MethodId> {
        let edges = &self.call_edges[self.call_edges.partition_point(|&(site, _)| site < call)..];
        edges.iter().take_while(move |&&(site, _)| site == call).filter_map(|&(_, callee)| callee)
    }

    /// Says so if these sets are coarser than those of the analysis that was asked for.
    pub fn notice(&self, asked_for: May) -> Option<String> {
        let (count, all) = (self.shortened, self.variables.iter().flatten().count());
        (count > 0).then(|| {
            format!(
                "to keep to its budget, {asked_for} gives {count} of the {all} reached methods shorter contexts or none"
            )
        })
    }

    pub fn is_reached(&self, method: MethodId) -> bool {
        self.variables[method].is_some()
    }

    pub fn is_called_from_outside(&self, method: MethodId) -> bool {
        self.called_from_outside.contains(method.raw())
    }

    /// Whether the sets hold for every run of a method. Unknown code may run the library's unseen.
    pub fn covers(&self, program: &Program, method: MethodId) -> bool {
        self.is_reached(method) && (program.methods[method].is_application || !program.known.declarations)
    }

    /// `None` if the method is not reached. The unknown object stands for the escaped ones.
    pub fn of_variable(&self, method: MethodId, variable: Var) -> Option<&Bits> {
        Some(&self.variables[method].as_ref()?[variable])
    }

    pub fn of_static(&self, field: FieldId) -> Bits {
        self.statics.get(&field).cloned().unwrap_or_default()
    }

    pub fn of_field(&self, world: &World, bases: &Bits, field: FieldId) -> Bits {
        let mut held: Bits = world.is_filled_unseen(field).then_some(UNKNOWN).into_iter().collect();
        for base in bases.iter() {
            match self.fields.get(&(base, Cell::Field(field))) {
                _ if self.escaped.contains(base) => held.insert(UNKNOWN),
                Some(objects) => held.add(objects),
                None => {}
            }
        }
        held
    }

    /// The fields that may hold one of the objects, sorted. `None` stands for the elements of arrays.
    pub fn fields_holding(&self, hierarchy: &Hierarchy, objects: &Bits) -> BTreeSet<Option<FieldId>> {
        let program = hierarchy.program;
        let cells = self.fields.iter().filter_map(|(&(_, cell), held)| match cell {
            Cell::Field(field) => Some((Some(field), held)),
            Cell::Elements => Some((None, held)),
            _ => None,
        });
        let may_hold = |&(field, held): &(Option<FieldId>, &Bits)| {
            let declared = field.and_then(|it| program.field_type(it));
            self.spelled_out(hierarchy, held, declared).meets(objects)
        };
        let statics = self
            .statics
            .iter()
            .filter(|(field, _)| program.fields[**field].kind == FieldKind::Static)
            .map(|(&field, held)| (Some(field), held));
        cells.chain(statics).filter(may_hold).map(|(field, _)| field).collect()
    }

    /// A set with the escaped objects that the unknown one stands for, when it is held as `declared`.
    pub fn spelled_out(&self, hierarchy: &Hierarchy, held: &Bits, declared: Option<TypeId>) -> Bits {
        let mut all = held.clone();
        let fitting = |ty| self.escaped.iter().filter(|&id| self.objects[id as usize].fits(hierarchy, ty)).collect();
        if held.contains(UNKNOWN) {
            all.add(declared.map_or(&self.escaped, |ty| self.escaped_by_type[ty].get_or_init(|| fitting(ty))));
        }
        all
    }

    /// Whether two variables of a method are certain not to hold the same object.
    pub fn cannot_alias(&self, method: MethodId, a: Var, b: Var) -> bool {
        let Some(sets) = &self.variables[method] else { return false };
        let (a, b) = (&sets[a], &sets[b]);
        let may_meet_unknown = |a: &Bits, b: &Bits| a.contains(UNKNOWN) && b.meets(&self.escaped);
        !(a.is_empty() || b.is_empty() || a.meets(b) || may_meet_unknown(a, b) || may_meet_unknown(b, a))
    }

    /// The classes of a variable's objects, if they are all known.
    pub fn classes(&self, method: MethodId, variable: Var) -> Option<Vec<TypeId>> {
        let classes = self.of_variable(method, variable)?.iter().map(|object| self.objects[object as usize].class());
        Some(classes.collect::<Option<Vec<_>>>()?.into_iter().sorted_unstable().dedup().collect())
    }

    pub(super) fn empty(program: &Program) -> PointsTo {
        PointsTo {
            variables: program.methods.iter().map(|_| None).collect(),
            escaped_by_type: program.types.iter().map(|_| OnceLock::new()).collect(),
            ..PointsTo::default()
        }
    }

    /// Marks a procedure as reached, and adds what its variables hold in one context.
    pub(super) fn add_frame(
        &mut self,
        program: &Program,
        procedure: Procedure,
        body: &Body,
        mut held: impl FnMut(Var) -> Bits,
    ) {
        let Procedure::Method(method) = procedure else { return };
        if !self.is_reached(method) {
            self.call_edges.extend(&body.modelled);
        }
        let variables = &program.methods[method].variables;
        let sets = self.variables[method].get_or_insert_with(|| variables.iter().map(|_| Bits::default()).collect());
        if body.has_own_variables {
            sets.iter_mut_enumerated().for_each(|(variable, set)| set.add(&held(variable)));
        }
    }

    pub(super) fn add_call_edge(&mut self, world: &World, call: Site, callee: Procedure) {
        let program = world.program;
        let is_seen = match callee {
            Procedure::Method(method) => {
                program.methods[method].has_body() || world.library.inherited(program, method).is_some()
            }
            Procedure::Summary(..) | Procedure::Copy(..) | Procedure::OfImmutable(_) => true,
            Procedure::Lambda(_) | Procedure::Row(..) | Procedure::UnknownCode => false,
        };
        self.running_unseen_code.extend((!is_seen && !program.summaries.is_empty()).then_some(call));
        let callee = match callee {
            Procedure::Method(method) | Procedure::Copy(_, method, _) => Some(method),
            Procedure::Lambda(site) => Some(site.lambda(program).1.implementation),
            Procedure::Summary(_, summary) => {
                self.summaries.entry(call).or_default().insert(summary);
                Some(program.summaries.list[summary].0)
            }
            Procedure::Row(_, Modelled { method, model }, kind) => {
                self.comparing_keys.extend(model.calls_keys().then_some(call));
                // The row may have been found by the interface's method, which is not the one that runs.
                let runs = |&it: &MethodId| program.is_declared(it) && !program.methods[it].modifiers.is_abstract;
                method.filter(|it| kind.is_none() || runs(it))
            }
            Procedure::OfImmutable(_) => return,
            Procedure::UnknownCode => None,
        };
        self.call_edges.push((call, callee));
    }
}
