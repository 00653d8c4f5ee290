//! What the `java` launcher runs when it is given a class.

use super::hierarchy::Hierarchy;
use super::world::World;
use crate::program::*;
use anyhow::{Context, Result};

/// The class's initialisers and its `main`, with its constructor if `main` needs an object.
pub fn methods(world: &World, name: &str) -> Result<Vec<MethodId>> {
    let program = world.program;
    if !program.known.declarations {
        let method = program.find_method(name).filter(|&id| program.methods[id].has_body());
        return Ok(vec![method.with_context(|| format!("--main {name}: the facts have no such method"))?]);
    }
    let found = program.find_type(name).and_then(|class| Some((class, main_of(world, class)?)));
    let (class, main) = found.with_context(|| {
        let classes: Vec<&str> = main_classes(world).take(10).map(|it| &*program.types[it].name).collect();
        let known =
            if classes.is_empty() { String::new() } else { format!("; these have one: {}", classes.join(", ")) };
        format!("--main {name}: the program has no such class with a `main` method{known}")
    })?;

    Ok(started(world, class, main))
}

/// The same for every class that the launcher accepts, public or not.
pub fn all_methods(world: &World) -> Vec<MethodId> {
    main_classes(world).filter_map(|class| Some(started(world, class, main_of(world, class)?))).flatten().collect()
}

fn started(world: &World, class: TypeId, main: MethodId) -> Vec<MethodId> {
    let constructor = world
        .program
        .declared(class, jdk::DEFAULT_CONSTRUCTOR)
        .filter(|_| !world.program.methods[main].modifiers.is_static);
    world.initializers.methods_run_by(world.initializers.on_use(class)).chain(constructor).chain([main]).collect()
}

/// Whether the application is made to be started. A library may well have some other method called `main`.
pub fn is_program(hierarchy: &Hierarchy) -> bool {
    let program = hierarchy.program;
    let mut mains = program.application_classes().filter_map(|class| program.declared(class, jdk::MAINS[0]));
    mains.any(|main| {
        program.methods[main].modifiers.is_static && program.methods[main].modifiers.visibility == Visibility::Exposed
    })
}

/// The application's classes that the launcher accepts.
fn main_classes(hierarchy: &Hierarchy) -> impl Iterator<Item = TypeId> {
    hierarchy.program.application_classes().filter(|&class| main_of(hierarchy, class).is_some())
}

/// It may be inherited and, since Java 25, have no parameter and not be static.
fn main_of(hierarchy: &Hierarchy, class: TypeId) -> Option<MethodId> {
    let program = hierarchy.program;
    let find = |member| {
        let supertypes = hierarchy.superclasses(class).chain(hierarchy.ancestors(class).iter().copied());
        let mut candidates = supertypes.filter_map(|ty| Some((ty, program.declared(ty, member)?)));
        let (_, main) = candidates.find(|&(ty, main)| {
            let modifiers = program.methods[main].modifiers;
            let is_inherited = program.types[ty].kind != TypeKind::Interface || !modifiers.is_static;
            modifiers.visibility != Visibility::Private && !modifiers.is_abstract && (ty == class || is_inherited)
        })?;
        let Method { selector, modifiers, .. } = program.methods[main];
        let is_default = program.methods[main].class.is_some_and(|ty| program.types[ty].kind == TypeKind::Interface);
        match is_default && !modifiers.is_static {
            true => hierarchy.dispatch(class, selector?, Some(main)).methods.first().copied(),
            false => Some(main),
        }
    };
    jdk::MAINS.into_iter().find_map(find).filter(|&id| program.methods[id].has_body())
}
