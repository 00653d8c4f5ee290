//! The body of `clone` and its like: a new object whose cells get what the original's hold.
//!
//! That needs a list of all the cells. Where there is none, the copy counts as the original, which is
//! sound since an abstract object stands for many anyway.

use super::constraints::*;
use crate::java::World;
use crate::program::{FieldKind, MethodId, Program, TypeId, TypeKind};

/// What copies an object of this kind that is held as `declared`.
pub fn procedure(program: &Program, site: Site, method: MethodId, kind: Kind, declared: Option<TypeId>) -> Procedure {
    match (kind, declared.filter(|&ty| is_array(program, ty))) {
        (Kind::Unknown, Some(array)) => Procedure::Copy(site, method, Kind::ArrayWithin(array)),
        _ => Procedure::Copy(site, method, kind),
    }
}

pub fn body(world: &World, site: Site, kind: Kind) -> Body {
    let (program, mut body) = (world.program, Body::new(Vec::new()));
    let is_own = |ty: TypeId| program.types[ty].is_application || program.types[ty].is_object();
    body.this = Some(body.temporary(None));
    match kind {
        Kind::Instance(class) | Kind::ArrayWithin(class) if is_array(program, class) => {
            make(&mut body, world, site, kind, [Cell::Elements])
        }
        Kind::Instance(class) if world.superclasses(class).all(is_own) => {
            make(&mut body, world, site, kind, fields(world, class))
        }
        // It may have cells that the program does not name.
        _ => body.this = Some(body.returned),
    }
    body
}

/// Lets a body return a copy of its receiver.
pub fn make(body: &mut Body, world: &World, site: Site, kind: Kind, cells: impl IntoIterator<Item = Cell>) {
    let (original, copy) = (body.this.expect("it has a receiver"), body.returned);
    body.constraints.push(Constraint::New { to: copy, site, kind });
    for cell in cells {
        let held = body.temporary(None);
        body.constraints.push(Constraint::Load { to: held, base: original, cell });
        body.constraints.push(Constraint::Store { base: copy, cell, from: held });
    }
    // A copy is finalised like any other object.
    if matches!(kind, Kind::Instance(class) if world.is_found_unasked(class)) {
        body.constraints.push(Constraint::Escape { from: copy });
    }
}

/// Those that the program names, and that an object of this class may have.
pub fn fields(world: &World, class: TypeId) -> impl Iterator<Item = Cell> {
    let fields = world.program.fields.iter_enumerated().filter(move |(_, field)| {
        field.kind == FieldKind::Instance
            && !field.is_primitive
            && field.class.is_none_or(|home| world.may_be_instance(class, home))
    });
    fields.map(|(id, _)| Cell::Field(id))
}

fn is_array(program: &Program, ty: TypeId) -> bool {
    matches!(program.types[ty].kind, TypeKind::Array { .. })
}
