//! Holds the write sets to the rules in `rules/mod_ref/`, whose tuples would be too many for a real program.

use super::generator;
use super::properties::for_programs_of;
use crate::analysis::calls::Calls;
use crate::analysis::mod_ref::{Exit, ModRef, writable_arguments};
use crate::java::World;
use crate::lowered::{Operation, Resolver};
use crate::options::{Assumptions, Options};
use crate::program::{FieldId, Insn, MethodId, TypeId};
use std::collections::BTreeSet;

#[path = "../../rules/mod_ref/calls.rs"]
mod closure;
#[path = "../../rules/mod_ref/writes.rs"]
mod sets;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Given {
    Receiver,
    Arguments,
}

ascent::ascent! {
    struct Rules;
    include_source!(closure::calls);
    include_source!(sets::writes);
}

fn add_method(rules: &mut Rules, calls: &Calls, mod_ref: &ModRef, id: MethodId) {
    let (program, body) = (calls.world.program, calls.body(id));
    for (at, outlook) in body.method.outlooks().into_iter_enumerated() {
        rules.precedes.push((id, at, Exit::Any));
        rules.precedes.extend((outlook.returns || !program.known.exceptions).then_some((id, at, Exit::Return)));
        rules.recovers.extend((outlook.recovers || !program.known.exceptions).then_some((id, at)));
        rules.opens.extend(body.locks().then_some((id, at)));
    }
    for (at, operation) in body.all() {
        let base = match operation {
            Operation::Call { call, target, .. } => {
                rules.calls.extend(calls.resolutions[target].methods.iter().map(|&callee| (id, at, callee)));
                rules.opens.extend(calls.resolutions[target].runs_unknown_code.then_some((id, at)));
                call.receiver
            }
            Operation::Synchronize(_) => {
                rules.opens.push((id, at));
                continue;
            }
            Operation::Initialize(used) => {
                rules.starts.extend(body.linkage.steps(used).iter().map(|step| (id, at, TypeId::from_raw(step))));
                continue;
            }
            _ => {
                let Some(write) = mod_ref.heap.write(program, body.method, &operation) else { continue };
                rules.stores.extend(write.fields.iter().map(|field| (id, at, FieldId::from_raw(field))));
                write.base
            }
        };
        let arguments = if let Operation::Call { call, .. } = operation {
            Vec::from_iter(writable_arguments(program, body.method, call))
        } else {
            Vec::new()
        };
        let returns = rules.precedes.contains(&(id, at, Exit::Return));
        for (part, variable) in arguments.into_iter().map(|it| (Given::Arguments, it)).chain([(Given::Receiver, base)])
        {
            let origin = variable.map(|it| calls.origins[id][it]);
            rules.passes.extend(origin.is_some_and(|it| it.may_be_this).then_some((id, at, part, Given::Receiver)));
            rules.passes.extend(origin.is_some_and(|it| it.may_be_argument && returns).then_some((
                id,
                at,
                part,
                Given::Arguments,
            )));
            rules.passes_foreign.extend(
                origin.is_none_or(|it| it.may_be_foreign || it.may_be_argument && !returns).then_some((id, at, part)),
            );
        }
    }
}

#[test]
fn the_write_sets_are_those_of_the_rules() {
    for_programs_of(generator::program, 150, 10, |program, seed| {
        let options = Options {
            assume: Assumptions { no_reflection: false, one_thread: seed % 2 == 0, no_clients: false },
            ..Options::default()
        };
        let calls = Calls::resolve(&World::new(program, &[]), None, &options);
        let (mod_ref, mut rules) = (ModRef::new(&calls, &options), Rules::default());
        program.methods.indices().for_each(|id| add_method(&mut rules, &calls, &mod_ref, id));
        rules.run();

        let mut confirmed = 0;
        for (id, resolution) in calls.resolutions.iter_enumerated().filter(|(_, it)| !it.runs_unknown_code) {
            let is_target = |method: &MethodId| resolution.methods.contains(method);
            let written = |given| {
                rules.writes_given.iter().filter(move |it| is_target(&it.0) && it.1 == given).map(|it| it.2.raw())
            };
            let expected = BTreeSet::from_iter(written(Given::Receiver));
            assert_eq!(BTreeSet::from_iter(mod_ref.sets.to_receiver(id).fields.listed.iter()), expected, "seed {seed}");
            for exit in [Exit::Return, Exit::Any] {
                let found = mod_ref.sets.of_call(id, exit);
                let is_open = rules.writes_anything.iter().any(|it| is_target(&it.0) && it.1 == exit);
                let fields: BTreeSet<u32> = rules
                    .writes
                    .iter()
                    .filter(|it| is_target(&it.0) && it.1 == exit)
                    .map(|it| it.2.raw())
                    .chain(written(Given::Arguments))
                    .collect();
                let steps: BTreeSet<u32> = rules
                    .initializes
                    .iter()
                    .filter(|it| is_target(&it.0) && it.1 == exit)
                    .map(|it| it.2.raw())
                    .collect();
                let is_same = found.fields.listed.iter().eq(fields.clone()) && found.initializes.iter().eq(steps);
                if found.fields.all_mutable != is_open || !is_open && !is_same {
                    return Err(format!("{resolution:?} at {exit:?}: {found:?}, but the rules give {fields:?}"));
                }
                confirmed += usize::from(!is_open) * (1 + fields.len());
            }
        }
        Ok(confirmed)
    });
}
