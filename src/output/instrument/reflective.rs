//! The application's reflective calls, and the probes that record what they reach.

use super::probes::{Argument, Hook, Probe};
use crate::java::models::recorded::{Recording, recordings};
use crate::output::records;
use crate::program::*;
use crate::query::Labels;
use foldhash::HashMap;

pub struct ReflectiveCall {
    pub method: MethodId,
    at: Insn,
    pub api: MethodId,
    /// Empty for a method reference, which the library calls.
    recordings: Vec<&'static Recording>,
}

pub fn reflective_calls(program: &Program) -> Vec<ReflectiveCall> {
    let (mut known, mut found) = (HashMap::default(), Vec::new());
    for (method, body) in program.methods.iter_enumerated().filter(|(_, it)| it.is_application) {
        for (at, call) in body.calls() {
            // The JVM calls a bootstrap method, and no list narrows that.
            for api in call.callee.named_methods().skip(matches!(call.callee, Callee::Dynamic { .. }).into()) {
                let recordings =
                    known.entry(api).or_insert_with(|| program.signature(api).map_or(Vec::new(), recordings));
                if !recordings.is_empty() {
                    let is_call = matches!(call.callee, Callee::Direct(_) | Callee::Virtual { .. });
                    found.push(ReflectiveCall {
                        method,
                        at,
                        api,
                        recordings: if is_call { recordings.clone() } else { Vec::new() },
                    });
                }
            }
        }
    }
    found
}

impl ReflectiveCall {
    pub fn probes(&self, program: &Program, number: usize) -> impl Iterator<Item = Probe> {
        let offset = program.methods[self.method].instructions[self.at].index;
        self.recordings.iter().map(move |it| Probe {
            offset,
            is_after: it.is_after,
            hook: Hook::Reflection(it.hook, number),
            arguments: it.operands.iter().map(|it| it.map_or(Argument::Result, Argument::Operand)).collect(),
        })
    }

    pub fn in_words(&self, program: &Program) -> records::Call {
        records::Call {
            at: Labels { program, method: self.method }.position(self.at),
            method: program.method_name(self.method),
            api: program.signature(self.api).map(|it| format!("{}.{}", it.class, it.name)).unwrap_or_default(),
            unrecorded: self.recordings.is_empty().then(|| records::Call::IS_REFERENCE.to_owned()),
        }
    }
}
