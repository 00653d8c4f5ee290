//! The rows of what a root's instructions may write, and of what its variables may hold.

use super::ids::ObjectId;
use super::part::{Part, Set};
use crate::analysis::calls::Resolved;
use crate::analysis::mod_ref::{Exit, FieldSet, ModRef};
use crate::analysis::must::{Engine, PreAnalysis};
use crate::analysis::points_to::Site;
use crate::java::Initializer;
use crate::lowered::{Operation, Resolver};
use crate::program::{Insn, MethodId, Op};
use crate::support::Bits;
use std::sync::OnceLock;

/// Write sets over every field, made when they are first needed: under the class hierarchy, and under points-to sets.
#[derive(Default)]
pub struct Writes([OnceLock<ModRef>; 2]);

/// What an instruction may write, however it ends.
pub struct Written {
    pub anything: bool,
    pub elements: bool,
    pub fields: Bits,
    /// It runs unknown code itself.
    pub is_unknown: bool,
}

impl Writes {
    /// Threads that wait for the sets cannot help to make them, so this is for before they start.
    pub fn prepare(&self, engine: &Engine) {
        for (sets, planner) in self.0.iter().zip(engine.planners()).filter(|(sets, _)| sets.get().is_none()) {
            _ = sets.set(planner.mod_ref.of_every_field(&planner.calls));
        }
    }

    pub fn at(&self, engine: &Engine, root: MethodId, at: Insn) -> Written {
        let (planner, mut written) = (engine.planner(root), FieldSet::default());
        let mod_ref = self.0[usize::from(planner.points_to.is_some())].get().expect("the sets are prepared");
        let (body, world) = (planner.calls.body(root), &planner.calls.world);
        let is_unknown = |operation: &Resolved| match *operation {
            Operation::Call { target, .. } => planner.calls.resolutions[target].runs_unknown_code,
            Operation::Initialize(used) => {
                world.initializers.run_by(&body.linkage.steps(used)).any(|(_, it)| it == Initializer::UnknownCode)
            }
            _ => false,
        };
        let operations = body.at(at);
        operations
            .iter()
            .for_each(|it| written.add(&mod_ref.written_by(&body, it, Exit::Any, body.linkage.begun).all()));
        let elements = !written.listed.split_off(engine.program.fields.len() as u32).is_empty();
        Written {
            anything: written.all_mutable,
            elements,
            fields: written.listed,
            is_unknown: operations.iter().any(is_unknown),
        }
    }
}

pub fn add(engine: &Engine, writes: &Writes, root: MethodId, part: &mut Part) {
    for at in engine.program.methods[root].instructions.indices() {
        let (instruction, Written { anything, elements, fields, is_unknown }) =
            (part.ids().instruction(at), writes.at(engine, root, at));
        let set = (!fields.is_empty()).then(|| part.set(Set::Fields(fields)));
        part.rows.may_write.extend(set.map(|set| (instruction, set)));
        part.rows.may_write_elements.extend(elements.then_some((instruction,)));
        part.rows.may_write_anything.extend(anything.then_some((instruction,)));
        part.rows.unknown_code.extend(is_unknown.then_some((instruction,)));
    }
}

pub fn add_points_to(pre_analysis: &PreAnalysis, root: MethodId, part: &mut Part) {
    let (program, ids) = (pre_analysis.world.program, part.ids());
    let Some(points_to) = pre_analysis.points_to.as_ref().filter(|it| it.covers(program, root)) else { return };
    let method = &program.methods[root];
    for variable in method.variables.indices().filter(|&it| method.is_reference(it)) {
        let set = part.set(Set::Objects(points_to.of_variable(root, variable).cloned().unwrap_or_default()));
        part.rows.points_to.push((ids.variable(variable), set));
    }
    for (at, op) in method.ops() {
        let held = op
            .defined()
            .and_then(|it| points_to.of_variable(root, it))
            .filter(|_| matches!(op, Op::New { .. } | Op::Call(_)));
        let own = held
            .into_iter()
            .flat_map(Bits::iter)
            .filter(|&it| points_to.objects[it as usize].site == Some(Site { method: root, at }));
        part.rows.allocates.extend(own.map(|it| (ids.instruction(at), ObjectId(it))));
    }
}
