//! The application's reflective calls, and the probes that record what they reach.

use super::probes::{Argument, Hook, Probe};
use crate::input::reflection::{self, Listing};
use crate::java::World;
use crate::java::models::recorded::{Recording, recordings};
use crate::java::models::reflection::{Deed, Row};
use crate::options::Options;
use crate::output::records::{self, Allowed};
use crate::program::*;
use crate::query::Labels;
use anyhow::Result;
use foldhash::HashMap;

pub struct ReflectiveCall {
    pub method: MethodId,
    at: Insn,
    api: MethodId,
    recordings: &'static [Recording],
    /// No record can show all that it reaches, so `--reflection` only asks whether it was made at all.
    is_opaque: bool,
    /// If not, it is a method reference, which the library calls where no probe is.
    is_call: bool,
}

pub fn reflective_calls(world: &World) -> Vec<ReflectiveCall> {
    let (program, mut known, mut found) = (world.program, HashMap::default(), Vec::new());
    for (method, body) in program.methods.iter_enumerated().filter(|(_, it)| it.is_application) {
        for (at, call) in body.calls() {
            let is_call = matches!(call.callee, Callee::Direct(_) | Callee::Virtual { .. });
            for api in call.callee.named_methods() {
                let recordings =
                    *known.entry(api).or_insert_with(|| program.signature(api).map_or(&[][..], recordings));
                // A bootstrap method has a row too, but the analysis never asks a list about one.
                let is_opaque = is_call && world.reflection.row(api).is_some_and(is_opaque);
                if is_opaque || !recordings.is_empty() {
                    found.push(ReflectiveCall { method, at, api, recordings, is_opaque, is_call });
                }
            }
        }
    }
    found
}

fn is_opaque(row: &Row) -> bool {
    matches!(row.now, Some(Deed::Serializes | Deed::Deserializes | Deed::MakesBundle | Deed::Anything))
        || row.later.is_some() && row.finds.is_none()
}

impl ReflectiveCall {
    pub fn probes(&self, program: &Program, number: usize) -> impl Iterator<Item = Probe> {
        let offset = program.methods[self.method].instructions[self.at].index;
        let probe = move |it: &Recording| Probe {
            offset,
            is_after: it.is_after,
            hook: Hook::Reflection(it.hook, number),
            arguments: it.operands.iter().map(|it| it.map_or(Argument::Result, Argument::Operand)).collect(),
        };
        let called = self.is_opaque.then(|| probe(&Recording { is_after: false, hook: "called", operands: vec![] }));
        called.into_iter().chain(self.recordings.iter().filter(|_| self.is_call).map(probe))
    }

    pub fn in_words(&self, world: &World) -> records::Call {
        let (program, api) = (world.program, world.program.signature(self.api));
        let allowed = match world.listed.as_ref().zip(api).filter(|_| world.reflection.row(self.api).is_some()) {
            Some((listed, api)) if self.is_opaque && !listed.may_be_called(api) => Allowed::Nothing,
            Some((listed, api)) if !self.is_opaque && listed.covers(api) => Allowed::Listed,
            _ => Allowed::Anything,
        };
        records::Call {
            at: Labels { program, method: self.method }.position(self.at),
            method: program.method_name(self.method),
            api: api.map(|it| format!("{}.{}", it.class, it.name)).unwrap_or_default(),
            allowed,
            unrecorded: (!self.is_call).then(|| "it is a method reference".to_owned()),
        }
    }
}

/// What the files of `--reflection` list. As in the analysis, a class's member may be one that it inherits.
pub fn listed(world: &World, options: &Options) -> Result<records::Listed> {
    let (program, mut listed) = (world.program, records::Listed::default());
    let with_inherited = |(class, name): Listing| {
        let ancestors = program.find_type(&class).map_or(&[][..], |ty| world.ancestors(ty));
        let classes = ancestors.iter().map(|&ty| program.types[ty].name.to_string()).chain([class]);
        classes.map(move |class| (class, name.clone()))
    };
    let files = options.reflection.iter().map(|path| reflection::read(path)).collect::<Result<Vec<_>>>()?;
    listed.proxies = files.iter().map(|it| it.proxies.clone()).reduce(|a, b| Some(&a? | &b?)).flatten();
    for file in files {
        listed.classes.extend(file.methods.iter().chain(&file.fields).map(|(class, _)| class.clone()));
        listed.classes.extend(file.classes);
        listed.methods.extend(file.methods.into_iter().flat_map(with_inherited));
        listed.fields.extend(file.fields.into_iter().flat_map(with_inherited));
    }
    Ok(listed)
}
