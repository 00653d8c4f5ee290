//! Where a program visibly does what an assumption rules out.

use crate::program::*;
use crate::support::Bits;

/// Libraries whose job is to reach the application's members by reflection.
const REFLECTIVE_PACKAGES: [&str; 20] = [
    "com.esotericsoftware.kryo.",
    "com.fasterxml.jackson.databind.",
    "com.google.gson.",
    "com.google.inject.",
    "com.thoughtworks.xstream.",
    "jakarta.persistence.",
    "jakarta.xml.bind.",
    "java.rmi.",
    "javax.management.",
    "javax.persistence.",
    "javax.script.",
    "javax.xml.bind.",
    "junit.",
    "org.apache.commons.beanutils.",
    "org.hibernate.",
    "org.junit.",
    "org.mockito.",
    "org.springframework.",
    "org.yaml.snakeyaml.",
    "picocli.",
];

/// A method of the application, and the one that it calls, unless it is a breach itself.
pub type Breach = (MethodId, Option<MethodId>);

pub fn uses_reflective_library(program: &Program) -> Option<Breach> {
    first_call(program, |_, method| REFLECTIVE_PACKAGES.iter().any(|package| method.class.starts_with(package)))
}

pub fn starts_thread(program: &Program) -> Option<Breach> {
    let is_thread = |class: TypeId| {
        let mut superclasses = std::iter::successors(Some(class), |&ty| program.types[ty].superclass);
        superclasses.any(|ty| &*program.types[ty].name == "java.lang.Thread")
    };
    let starts = |class: TypeId, method: Signature| match method.name {
        "start" | "startVirtualThread" => is_thread(class) || method.class.starts_with("java.lang.Thread$"),
        "execute" | "submit" | "invokeAll" | "invokeAny" | "fork" => method.class.starts_with("java.util.concurrent."),
        "parallel" | "parallelStream" | "addShutdownHook" | "invokeLater" | "invokeAndWait" => {
            method.class.starts_with("java")
        }
        name => method.class.starts_with("java.util.") && (name.starts_with("schedule") || name.ends_with("Async")),
    };
    let is_finalizer = |&id: &MethodId| {
        program.methods[id].is_application && program.signature(id).is_some_and(|it| it.member == "void finalize()")
    };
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
