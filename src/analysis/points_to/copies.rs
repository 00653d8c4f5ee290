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
    let mut body = Body::new(Vec::new());
    let Some(cells) = cells(world, kind) else {
        body.this = Some(body.returned);
        return body;
    };
    let (original, copy) = (body.temporary(None), body.returned);
    body.this = Some(original);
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
    body
}

/// `None` if the object may have cells that the program does not name.
fn cells(world: &World, kind: Kind) -> Option<Vec<Cell>> {
    let program = world.program;
    let is_own = |ty: TypeId| program.types[ty].is_application || program.types[ty].is_object();
    match kind {
        Kind::Instance(class) | Kind::ArrayWithin(class) if is_array(program, class) => Some(vec![Cell::Elements]),
        Kind::Instance(class) if world.superclasses(class).all(is_own) => {
            let fields = program.fields.iter_enumerated().filter(|(_, field)| {
                field.kind == FieldKind::Instance
                    && !field.is_primitive
                    && field.class.is_none_or(|home| world.may_be_instance(class, home))
            });
            Some(fields.map(|(id, _)| Cell::Field(id)).collect())
        }
        _ => None,
    }
}

fn is_array(program: &Program, ty: TypeId) -> bool {
    matches!(program.types[ty].kind, TypeKind::Array { .. })
}
