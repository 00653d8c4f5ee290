//! Where a program visibly does what an assumption rules out.

use super::models::sets;
use crate::program::*;
use crate::support::Bits;

/// A method of the application, and the one that it calls, unless it is a breach itself.
pub type Breach = (MethodId, Option<MethodId>);

pub fn uses_reflective_library(program: &Program) -> Option<Breach> {
    first_call(program, |_, method| sets::REFLECTIVE_LIBRARIES.has(method.class))
}

pub fn starts_thread(program: &Program) -> Option<Breach> {
    let starts = |class: TypeId, method: Signature| {
        let mut superclasses = std::iter::successors(Some(class), |&ty| program.types[ty].superclass);
        superclasses.any(|ty| sets::THREAD_STARTERS.has_member(&program.types[ty].name, method.name))
    };
    let is_finalizer =
        |&id: &MethodId| program.methods[id].is_application && program.member(id) == Some(jdk::FINALIZER);
    first_call(program, starts).or_else(|| Some((program.methods.indices().find(is_finalizer)?, None)))
}

fn first_call(program: &Program, is_wanted: impl Fn(TypeId, Signature) -> bool) -> Option<Breach> {
    let is_wanted = |id: MethodId| {
        program.methods[id].class.zip(program.signature(id)).is_some_and(|(class, it)| is_wanted(class, it))
    };
    let wanted: Bits = program
        .methods
        .indices()
        .filter(|&id| !program.methods[id].has_body() || !program.methods[id].is_application)
        .filter(|&id| is_wanted(id))
        .map(MethodId::raw)
        .collect();
    program.methods.iter_enumerated().filter(|(_, method)| method.is_application).find_map(|(id, method)| {
        let mut named = method.calls().flat_map(|(_, call)| call.callee.named_methods());
        Some((id, Some(named.find(|named| wanted.contains(named.raw()))?)))
    })
}
