//! The methods of the application that a library can call without reflection: those that override
//! or implement its own.

use super::hierarchy::Hierarchy;
use super::models::sets::OVERRIDABLE;
use crate::program::*;

/// Whether a library's type may declare a method that this one of the application overrides.
fn may_declare(program: &Program, ty: &Type, method: MethodId) -> bool {
    let (Some(selector), Some(signature)) = (program.methods[method].selector, program.signature(method)) else {
        return true;
    };
    match ty.kind {
        _ if ty.is_application => false,
        // Only the finalizer's thread calls `finalize`, and only a class itself `clone`.
        _ if ty.is_object() => jdk::CALLED_ON_ANYTHING.contains(&signature.member),
        TypeKind::Undescribed => !OVERRIDABLE.has(&ty.name) || OVERRIDABLE.has_member(&ty.name, signature.name),
        TypeKind::Class if signature.member == jdk::CLONE => true,
        _ => ty.declared(selector).is_some(),
    }
}

/// Each method that a library can call on an object of the application. Sorted and distinct.
pub fn callbacks(hierarchy: &Hierarchy) -> Vec<MethodId> {
    let program = hierarchy.program;
    let object = Type { name: jdk::OBJECT.into(), ..Type::default() };
    let mut found = Vec::new();
    for class in program.types.indices().filter(|&ty| program.types[ty].is_application) {
        let ancestors = hierarchy.ancestors(class);
        let of_library: Vec<TypeId> = ancestors
            .iter()
            .copied()
            .filter(|&ty| !program.types[ty].is_application && !program.types[ty].is_object())
            .collect();
        // A method that a class inherits can implement an interface that only the class names.
        let declaring = if of_library.is_empty() { std::slice::from_ref(&class) } else { ancestors };
        for &(_, method) in declaring.iter().flat_map(|&ty| &program.types[ty].methods) {
            let Method { modifiers, is_application, .. } = program.methods[method];
            if is_application
                && !modifiers.is_static
                && !modifiers.is_constructor
                && !modifiers.is_abstract
                && modifiers.visibility != Visibility::Private
            {
                let mut types = of_library.iter().map(|&ty| &program.types[ty]).chain([&object]);
                found.extend(types.any(|ty| may_declare(program, ty, method)).then_some(method));
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
