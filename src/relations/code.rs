//! The rows that say what a root's instructions do.

use super::declarations::{class_id, selector_id};
use super::ids::{self, InstructionId};
use super::part::Part;
use super::schema::Relations;
use crate::analysis::calls::{Calls, ResolutionId};
use crate::analysis::must::plan::Planner;
use crate::lowered::{Cell, Link, Operation, Resolver};
use crate::program::*;

pub fn add(planner: &Planner, root: MethodId, part: &mut Part) {
    let (program, ids, id) = (planner.program, part.ids(), ids::MethodId(root.raw()));
    let (method, rows) = (&program.methods[root], &mut part.rows);
    rows.root.push((id, program.likely_source_file(root).unwrap_or_default()));
    for (variable, it) in method.variables.iter_enumerated().filter(|(_, it)| !it.is_primitive) {
        rows.variable.push((ids.variable(variable), id, program.names.local(it.name).to_owned()));
        rows.variable_type.extend(it.declared_type.map(|ty| (ids.variable(variable), ids::TypeId(ty.raw()))));
    }
    let scope = |it: &Scope| {
        (ids.variable(it.variable), program.names.local(it.name).to_owned(), it.covers.start, it.covers.end)
    };
    rows.scope.extend(std::collections::BTreeSet::from_iter(method.scopes.iter().map(scope)));

    for (at, Instruction { name, index, line, op }) in method.instructions.iter_enumerated() {
        let instruction = ids.instruction(at);
        rows.instruction.push((
            instruction,
            id,
            *index,
            *line,
            name.map_or("", |name| program.names.local(name)).to_owned(),
        ));
        let operands = op.operands().filter(|&(_, it)| method.is_reference(it));
        rows.operand.extend(operands.map(|(position, it)| (instruction, position as u32, ids.variable(it))));
        rows.result
            .extend(op.defined().filter(|&it| method.is_reference(it)).map(|it| (instruction, ids.variable(it))));
        let (ty, field) =
            (|it: TypeId| (instruction, ids::TypeId(it.raw())), |it: FieldId| (instruction, ids::FieldId(it.raw())));
        match *op {
            Op::Skip | Op::Compute { .. } | Op::Return(_) => {}
            Op::Check(array) => rows.array_length.extend(array.map(|_| (instruction,))),
            Op::Move { to, .. } => rows.moves.extend(method.is_reference(to).then_some((instruction,))),
            Op::Phi { to, .. } | Op::Merge { to, .. } => {
                rows.phi.extend(method.is_reference(to).then_some((instruction,)))
            }
            Op::Cast { class, .. } => rows.type_cast.push(ty(class)),
            Op::New { class, .. } => rows.allocation.push(ty(class)),
            Op::Constant { value: NULL, .. } => rows.null_constant.push((instruction,)),
            Op::Constant { value, .. } => rows.literal.push((instruction, program.field_name(value))),
            Op::Load { field: it, .. } => rows.field_load.push(field(it)),
            Op::Store { field: it, .. } => rows.field_store.push(field(it)),
            Op::LoadElement { .. } => rows.element_load.push((instruction,)),
            Op::StoreElement { .. } | Op::StoreNumber { .. } => rows.element_store.push((instruction,)),
            Op::EnterMonitor(_) => rows.monitor_enter.push((instruction,)),
            Op::ExitMonitor(_) => rows.monitor_exit.push((instruction,)),
            Op::Throw(_) => rows.throw.push((instruction,)),
            Op::Catch { .. } => rows.catch.push((instruction,)),
            Op::Call(ref call) => add_call(&planner.calls, instruction, call, planner.calls.link(root, at, call), rows),
            Op::Compare { right, on_equal, .. } => {
                if right.is_some() { &mut rows.comparison } else { &mut rows.null_test }.push((instruction,));
                for &next in method.successors.of(at) {
                    if next == on_equal { &mut rows.when_equal } else { &mut rows.when_unequal }
                        .push((instruction, ids.instruction(next)));
                }
            }
        }
    }
    for &TruthTest { of, on_true } in &method.truth_tests {
        for &next in method.successors.of(of + 1) {
            if next == on_true { &mut rows.when_true } else { &mut rows.when_false }
                .push((ids.instruction(of), ids.instruction(next)));
        }
    }
    rows.call.extend(method.dead_calls.iter().map(|&(at, named)| (ids.instruction(at), ids::MethodId(named.raw()))));
    rows.returns
        .extend(std::collections::BTreeSet::from_iter(method.returns.iter().map(|&(at, _)| (ids.instruction(at),))));
}

fn add_call(calls: &Calls, instruction: InstructionId, call: &Call, link: Link<ResolutionId>, rows: &mut Relations) {
    let (program, id) = (calls.world.program, |method: MethodId| (instruction, ids::MethodId(method.raw())));
    match call.callee {
        Callee::Dynamic { is_constant: true, .. } => return,
        Callee::Virtual { selector, declared, through } => {
            rows.call.push(declared.map_or((instruction, selector_id(program, selector)), id));
            rows.virtual_call
                .push((instruction, class_id(program, through.or_else(|| program.methods[declared?].class))));
        }
        ref callee => {
            rows.call.extend(callee.named_methods().next().map(id));
            rows.lambda.extend(matches!(callee, Callee::Lambda(_)).then_some((instruction,)));
        }
    }
    match link {
        Link::Lambda => {}
        Link::Model { modelled, .. } => rows.target.extend(modelled.method.map(id)),
        Link::Call { target, .. } => {
            let resolution = &calls.resolutions[target];
            rows.target.extend(resolution.methods.iter().copied().chain(resolution.inherited).map(id));
            let returns = |&it: &MethodId| !program.methods[it].returns.is_empty();
            rows.never_returns
                .extend((resolution.is_closed() && !resolution.methods.iter().any(returns)).then_some((instruction,)));
            rows.setter_call.extend(set_by(calls, target).map(|field| (instruction, ids::FieldId(field.raw()))));
        }
    }
}

/// The field in which all of a call's targets store their one argument, if they do nothing else.
pub fn set_by(calls: &Calls, call: ResolutionId) -> Option<FieldId> {
    let of_method = |&id: &MethodId| {
        const MAX_INSTRUCTIONS: usize = 12;
        let (body, mut stored) = (calls.body(id), None);
        let (Some(this), &[Some(parameter)]) = (body.method.this, &body.method.parameters[..]) else { return None };

        // The variables that hold `this`, and those that hold the argument.
        let mut holders = [vec![this], vec![parameter]];
        for (_, operation) in
            (body.method.goes_straight() && body.method.instructions.len() <= MAX_INSTRUCTIONS).then(|| body.all())?
        {
            match operation {
                Operation::MayThrow | Operation::Return(_) => {}
                Operation::Copy { to, from } if !holders.iter().any(|it| it.contains(&to)) => {
                    holders.iter_mut().find(|it| it.contains(&from))?.push(to)
                }
                Operation::Store { base: Some(base), cell: Cell::Field(field), from: Some(from) }
                    if stored.is_none() && holders[0].contains(&base) && holders[1].contains(&from) =>
                {
                    stored = Some(field)
                }
                _ => return None,
            }
        }
        stored
    };
    let (first, others) = Some(&calls.resolutions[call]).filter(|it| it.is_closed())?.methods.split_first()?;
    of_method(first).filter(|&field| others.iter().all(|other| of_method(other) == Some(field)))
}
