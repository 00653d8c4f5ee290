//! Spells out what the files of `--reflection` allow, as the analysis has understood them.

use super::reflective::reflective_calls;
use crate::java::World;
use crate::java::reflection::{Fits, Listed, Member};
use crate::output::records::Allowed;
use crate::program::*;
use std::collections::BTreeSet;

pub fn allowed(world: &World, listed: &Listed) -> Allowed {
    let program = world.program;
    let name = |ty: TypeId| program.types[ty].name.to_string();
    let members = |members: &BTreeSet<Member>| {
        let fits = Fits::of(world, members);
        let of_class = |class: TypeId| fits.in_class(class).map(move |it| (name(class), it.map(String::from)));
        program.application_classes().flat_map(of_class).collect()
    };
    let calls = reflective_calls(program);
    let numbers = |is_wanted: &dyn Fn(Signature) -> bool| {
        (0..calls.len()).filter(|&number| program.signature(calls[number].api).is_some_and(is_wanted)).collect()
    };
    Allowed {
        classes: listed.classes.iter().flat_map(|&it| world.ancestors(it)).map(|&it| name(it)).collect(),
        methods: members(&listed.methods),
        fields: members(&listed.fields),
        proxies: listed.proxies.as_ref().map(|all| all.iter().map(|&it| name(it)).collect()),
        reaches_reflection: listed.reaches_reflection,
        covered: numbers(&|api| listed.narrows(api)),
        never_called: numbers(&|api| !listed.may_be_called(api)),
    }
}
