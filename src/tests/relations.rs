//! Holds the exported aliases to runs of random programs.

use super::generator;
use super::interpreter::{self, Machine, Value};
use super::properties::for_programs_of;
use crate::analysis::must::{Engine, PreAnalysis};
use crate::options::{Backend, Options};
use crate::program::{FieldId, Insn, MethodId, Program, Var};
use crate::relations::{Extractor, InstructionId, PathId, Relations, ValueId, Wanted, Writes};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

fn of_method(program: &Program, options: &Options) -> HashMap<MethodId, Relations> {
    let pre_analysis = PreAnalysis::new(program, options).unwrap();
    let engine = Engine::new(&pre_analysis, options);
    let extractor =
        Extractor { pre_analysis: &pre_analysis, engine: &engine, writes: &Writes::default(), wanted: Wanted::All };
    let roots = program.methods.indices().filter(|&id| program.methods[id].has_body());
    // With one root, the ids of instructions and variables are its own.
    roots.map(|id| (id, extractor.collect(&[id]).unwrap())).collect()
}

/// What each value was when control last passed its place, in one run of a method.
type Latest = HashMap<ValueId, Value>;

fn held(rows: &Relations, machine: &Machine, latest: &Latest, path: PathId) -> Value {
    let field = |id: crate::relations::FieldId| FieldId::from_raw(id.0);
    if let Some(&(_, value, id)) = rows.field_path.iter().find(|it| it.0 == path) {
        machine.field(latest[&value], field(id))
    } else if let Some(&(_, prefix, id)) = rows.longer_path.iter().find(|it| it.0 == path) {
        machine.field(held(rows, machine, latest, prefix), field(id))
    } else {
        machine.static_field(field(rows.static_path.iter().find(|it| it.0 == path).unwrap().1))
    }
}

/// Returns how many rows it has confirmed.
fn before(rows: &Relations, machine: &Machine, latest: &mut Latest, at: Insn) -> usize {
    let (frame, instruction) = (machine.frames.last().unwrap(), InstructionId(at.raw()));
    let now = |value: ValueId| frame.value(Var::from_raw(rows.value[value.0 as usize].1.0));
    let merged = rows.merges.iter().filter(|it| it.0 == instruction).map(|it| it.1);
    let entering = rows.formal.iter().map(|it| it.2).filter(|it| !latest.contains_key(it));
    latest.extend(Vec::from_iter(merged.chain(entering).filter_map(|value| Some((value, now(value)?)))));

    let operand = |position| {
        frame.value(Var::from_raw(rows.operand.iter().find(|it| (it.0, it.1) == (instruction, position))?.2.0))
    };
    let values = rows
        .equals
        .iter()
        .filter(|it| it.0 == instruction && operand(it.1).is_some())
        .map(|&(_, position, value)| (position, latest[&value]));
    let nulls = rows.is_null.iter().filter(|it| it.0 == instruction).map(|it| (it.1, None));
    let paths = rows
        .equals_path
        .iter()
        .filter(|it| it.0 == instruction)
        .map(|&(_, position, path)| (position, held(rows, machine, latest, path)));
    values
        .chain(nulls)
        .chain(paths)
        .inspect(|&(position, claimed)| assert_eq!(operand(position), Some(claimed), "operand {position} of {at:?}"))
        .count()
}

#[test]
fn operands_equal_their_values_and_paths_in_every_run() {
    for_programs_of(generator::program, 60, 500, |program, seed| {
        let options =
            Options { backend: if seed % 6 == 0 { Backend::Datalog } else { Backend::Graph }, ..Options::default() };
        let (relations, confirmed) = (of_method(program, &options), Cell::new(0));
        for run in 0..10 {
            let frames = RefCell::new(HashMap::<usize, Latest>::new());
            let on_start = |machine: &Machine, at| {
                let frame = machine.frames.last().unwrap();
                confirmed.set(
                    confirmed.get()
                        + before(
                            &relations[&frame.method],
                            machine,
                            frames.borrow_mut().entry(frame.number).or_default(),
                            at,
                        ),
                );
            };
            let on_end = |machine: &Machine, at: Insn| {
                let (frame, mut frames) = (machine.frames.last().unwrap(), frames.borrow_mut());
                let (rows, latest) = (&relations[&frame.method], frames.entry(frame.number).or_default());
                let Some(result) =
                    program.methods[frame.method].instructions[at].op.defined().and_then(|it| frame.value(it))
                else {
                    return;
                };
                latest.extend(rows.assigns.iter().filter(|it| it.0.0 == at.raw()).map(|it| (it.1, result)));
                rows.produces
                    .iter()
                    .filter(|it| it.0.0 == at.raw())
                    .for_each(|it| assert_eq!(latest[&it.1], result, "seed {seed}, the result of {at:?}"));
            };
            interpreter::run_watching(program, options.assume, run, &on_start, &on_end);
        }
        Ok(confirmed.get())
    });
}
