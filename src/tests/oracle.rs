//! Holds an analysis's claims against a running program.

use super::interpreter::{Frame, Machine, Value};
use crate::analysis::must::{Engine, Shape, Solution, must_point_to};
use crate::analysis::points_to::{PointsTo, Site, UNKNOWN};
use crate::options::Backend;
use crate::program::{Insn, MethodId, Name, Op, Program, Var};
use std::collections::BTreeMap;
use std::rc::Rc;

/// All that is reported for a method in one context.
pub struct Claims {
    pub shapes: Vec<Rc<Shape>>,
    pub sites: Vec<(Var, Name)>,
    pub callees: BTreeMap<Insn, Claims>,
}

impl Claims {
    pub fn of_roots(engine: &Engine, backend: Backend, with_callees: bool) -> BTreeMap<MethodId, Claims> {
        let roots = engine.program.methods.indices().filter(|&id| engine.program.methods[id].has_body());
        roots
            .map(|root| {
                (root, Claims::of(engine, root, &mut *engine.solve(root, backend, with_callees).unwrap(), with_callees))
            })
            .collect()
    }

    fn of(engine: &Engine, root: MethodId, solution: &mut dyn Solution, with_callees: bool) -> Claims {
        let instructions = || engine.program.methods[solution.scope().method].instructions.indices();
        let (all, calls) = (instructions(), instructions().filter(|_| with_callees));
        Claims {
            shapes: all.map(|at| solution.aliases_after(at)).collect(),
            sites: must_point_to(engine.planner(root), solution),
            callees: calls
                .filter_map(|at| Some((at, Claims::of(engine, root, &mut *solution.callee(at)?, true))))
                .collect(),
        }
    }
}

/// Checks the running method as a root, and as a callee of each frame below it. Returns how many
/// equalities that has confirmed.
pub fn check_must(
    program: &Program,
    roots: &BTreeMap<MethodId, Claims>,
    machine: &Machine,
    at: Insn,
) -> Result<usize, String> {
    let frame = machine.frames.last().unwrap();
    let mut confirmed = 0;
    for (depth, root) in machine.frames.iter().enumerate() {
        let Some(claims) = machine.frames[depth + 1..]
            .iter()
            .try_fold(&roots[&root.method], |claims, frame| claims.callees.get(&frame.call?))
        else {
            continue;
        };
        let shape = &claims.shapes[at.index()];
        let wrong = |what: String| {
            format!(
                "{what} after {} from the root {}",
                place(program, frame.method, at),
                program.method_name(root.method)
            )
        };
        if !holds(shape, machine, frame) {
            let pairs = shape
                .generating_pairs()
                .into_iter()
                .map(|(a, b)| format!("{} ~ {}", a.name(program, frame.method), b.name(program, frame.method)));
            return Err(wrong(format!("one of these is false:\n{}\n", pairs.collect::<Vec<_>>().join("\n"))));
        }
        for &(variable, site) in &claims.sites {
            let made_at =
                |value: Value| machine.heap[value?].site.map(|(method, at)| Site { method, at }.name(program));
            if frame.value(variable).is_some_and(|value| made_at(value) != Some(site)) {
                return Err(wrong(format!("variable {variable:?} is not from its site")));
            }
        }
        confirmed += shape.variables.len() + shape.edges.len() + 1 - shape.node_count as usize;
    }
    Ok(confirmed)
}

/// All paths into a node are equal exactly if each node can be given one value.
fn holds(shape: &Shape, machine: &Machine, frame: &Frame) -> bool {
    let mut values: Vec<Option<Value>> = vec![None; shape.node_count as usize];
    let fits =
        |values: &mut [Option<Value>], node: u32, value: Value| *values[node as usize].get_or_insert(value) == value;
    shape
        .variables
        .iter()
        .all(|&(slot, node)| frame.value(slot.variable()).is_some_and(|value| fits(&mut values, node, value)))
        && shape.edges.iter().all(|&(from, field, to)| {
            let value = if from == Shape::STATICS {
                machine.static_field(field)
            } else {
                machine.field(values[from as usize].unwrap(), field)
            };
            fits(&mut values, to, value)
        })
}

/// Checks that the running method's objects are in their sets, and its call in the call graph.
pub fn check_may(program: &Program, points_to: &PointsTo, machine: &Machine, at: Insn) -> Result<usize, String> {
    let frame = machine.frames.last().unwrap();
    let place = || place(program, frame.method, at);
    if let ([.., caller, _], Some(call)) = (&machine.frames[..], frame.call)
        && points_to.call_edges.binary_search(&(Site { method: caller.method, at: call }, Some(frame.method))).is_err()
    {
        return Err(format!("the call graph lacks the way to {}", place()));
    }
    let method = &program.methods[frame.method];
    let Some(variable) = method.instructions[at].op.defined().filter(|&it| method.is_reference(it)) else {
        return Ok(0);
    };
    let Some(object) = frame.value(variable).flatten() else { return Ok(0) };
    let site = machine.heap[object].site.map(|(method, at)| Site { method, at });
    // The copy of an unknown object may count as that.
    let is_copy = site.is_some_and(|site| matches!(site.instruction(program).op, Op::Call(_)));
    let stands_for = |id: u32| points_to.objects[id as usize].site == site || is_copy && id == UNKNOWN;
    let set = points_to.of_variable(frame.method, variable).ok_or_else(|| format!("{} is not reached", place()))?;
    let is_covered = set.iter().any(stands_for) || set.contains(UNKNOWN) && points_to.escaped.iter().any(stands_for);
    if is_covered { Ok(1) } else { Err(format!("the set lacks the object of {site:?} after {}", place())) }
}

fn place(program: &Program, method: MethodId, at: Insn) -> String {
    program.names.text(program.methods[method].instructions[at].name.unwrap_or_default())
}
