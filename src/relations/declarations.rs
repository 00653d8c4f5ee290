//! The rows about types, members and abstract objects.

use super::ids;
use super::schema::{Relations, VERSION};
use crate::analysis::calls::Calls;
use crate::analysis::must::{Engine, PreAnalysis};
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use crate::support::{BitSet, Bits};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The class of a member, or the type that stands in for none.
pub fn class_id(program: &Program, class: Option<TypeId>) -> ids::TypeId {
    ids::TypeId(class.unwrap_or(program.types.len_idx()).raw())
}

/// A virtual call in the model layout names no method, so its selector counts as one after the program's own.
pub fn selector_id(program: &Program, selector: Selector) -> ids::MethodId {
    ids::MethodId(program.methods.len() as u32 + selector.raw())
}

fn chosen<I: Copy, const N: usize>(id: I, modifiers: [(bool, &str); N]) -> impl Iterator<Item = (I, String)> {
    modifiers.into_iter().filter(|&(is_so, _)| is_so).map(move |(_, modifier)| (id, modifier.to_owned()))
}

/// With some `roots`, only the members that those name get rows.
pub fn of(pre_analysis: &PreAnalysis, engine: &Engine, roots: Option<&[MethodId]>) -> Relations {
    let (world, program) = (&pre_analysis.world, engine.program);
    let mut rows = Relations { version: vec![(VERSION,)], ..Relations::default() };
    for (ty, it) in program.types.iter_enumerated() {
        let id = ids::TypeId(ty.raw());
        rows.types.push((id, it.name.to_string()));
        rows.extends.extend(Bits::from_iter(it.supertypes().map(TypeId::raw)).iter().map(|it| (id, ids::TypeId(it))));
        rows.subtype.extend(world.ancestors(ty).iter().map(|it| (id, ids::TypeId(it.raw()))));
        let is = |kind| it.kind == kind;
        let flags = [
            (it.is_application, "application"),
            (it.is_public, "public"),
            (it.is_final, "final"),
            (it.is_abstract, "abstract"),
        ];
        let kinds = [
            (is(TypeKind::Interface), "interface"),
            (matches!(it.kind, TypeKind::Array { .. }), "array"),
            (is(TypeKind::Primitive), "primitive"),
            (is(TypeKind::Undescribed), "absent"),
        ];
        rows.type_modifier.extend(chosen(id, flags).chain(chosen(id, kinds)));
    }
    rows.types.push((class_id(program, None), String::new()));

    let (mut methods, mut fields) = (BitSet::default(), BitSet::default());
    for &root in roots.unwrap_or_default() {
        methods.insert(root.raw());
        for (_, op) in program.methods[root].ops() {
            match *op {
                Op::Call(ref call) => methods.extend(call.callee.named_methods().map(MethodId::raw)),
                Op::Load { field, .. } | Op::Store { field, .. } => _ = fields.insert(field.raw()),
                _ => {}
            }
        }
    }
    program
        .methods
        .indices()
        .filter(|it| roots.is_none() || methods.contains(it.raw()))
        .for_each(|it| add_method(program, it, &mut rows));
    program
        .fields
        .indices()
        .filter(|it| roots.is_none() || fields.contains(it.raw()))
        .for_each(|it| add_field(program, it, &mut rows));
    for (selector, &name) in program.selector_names.iter_enumerated() {
        rows.method.push((
            selector_id(program, selector),
            class_id(program, None),
            program.names.text(name),
            program.names.text(name),
        ));
    }
    rows.stored_class = stored_classes(&engine.planners().next().expect("an engine has a planner").calls);

    if let (Some(points_to), None) = (&pre_analysis.points_to, roots) {
        for (id, object) in (0..).map(ids::ObjectId).zip(&points_to.objects) {
            rows.object
                .push((id, object.site.map_or("<unknown>".into(), |site| program.names.text(site.name(program)))));
            rows.object_type.extend(object.class().map(|class| (id, ids::TypeId(class.raw()))));
        }
        rows.escaped.extend(points_to.escaped.iter().map(|it| (ids::ObjectId(it),)));
    }
    rows
}

fn add_method(program: &Program, method: MethodId, rows: &mut Relations) {
    let (id, Method { class, modifiers: it, .. }, signature) =
        (ids::MethodId(method.raw()), &program.methods[method], program.method_name(method));
    rows.method.push((
        id,
        class_id(program, *class),
        program.signature(method).map_or(&*signature, |it| it.name).to_owned(),
        signature,
    ));
    let types = program.signature(method).into_iter().flat_map(|it| [it.result].into_iter().chain(it.parameters()));
    rows.parameter.extend((0..).zip(types).map(|(position, name)| (id, position, name.to_owned())));
    let visibility =
        [(it.visibility == Visibility::Exposed, "exposed"), (it.visibility == Visibility::Private, "private")];
    let kind =
        [(it.is_static, "static"), (it.is_final, "final"), (it.is_abstract, "abstract"), (it.is_native, "native")];
    let rest =
        [(it.is_synchronized, "synchronized"), (it.is_synthetic, "synthetic"), (it.is_constructor, "constructor")];
    // The modifiers of a method whose declaration is not shown are only guesses.
    rows.method_modifier.extend(
        chosen(id, visibility).chain(chosen(id, kind)).chain(chosen(id, rest)).filter(|_| program.is_declared(method)),
    );
}

fn add_field(program: &Program, field: FieldId, rows: &mut Relations) {
    let (id, it, signature) = (ids::FieldId(field.raw()), &program.fields[field], program.field_name(field));
    if matches!(it.kind, FieldKind::Instance | FieldKind::Static) {
        rows.field.push((
            id,
            class_id(program, it.class),
            program.field_signature(field).map_or(&*signature, |it| it.name).to_owned(),
            signature,
        ));
        rows.field_type.extend(program.field_type(field).map(|ty| (id, ids::TypeId(ty.raw()))));
        let declared = [
            (it.is_exposed && it.is_declared(), "exposed"),
            (it.is_private, "private"),
            (it.is_final, "final"),
            (it.is_volatile == Some(true), "volatile"),
        ];
        let rest =
            [(it.kind == FieldKind::Static, "static"), (it.is_primitive, "primitive"), (!it.is_declared(), "absent")];
        rows.field_modifier.extend(chosen(id, declared).chain(chosen(id, rest)));
    }
}

fn stored_classes(calls: &Calls) -> Vec<(ids::FieldId, ids::TypeId)> {
    let program = calls.world.program;
    let is_sealed = |id: FieldId| {
        let Field { is_final, is_primitive, class, .. } = program.fields[id];
        is_final
            && !is_primitive
            && calls.world.fields.has_one_name(id)
            && class.is_some_and(|it| program.types[it].is_application)
    };
    let stores_in = |id: usize| {
        let stored = |(_, operation)| match operation {
            Operation::Store { cell: Cell::Field(field), from: Some(from), .. } if is_sealed(field) => {
                Some((field, calls.origins[id][from].exact_class()))
            }
            _ => None,
        };
        Vec::from_iter(calls.body(id.into()).accesses().filter_map(stored))
    };
    let mut classes = BTreeMap::new();
    for (field, class) in (0..program.methods.len()).into_par_iter().flat_map_iter(stores_in).collect::<Vec<_>>() {
        classes.entry(field).and_modify(|known| *known = class.filter(|_| *known == class)).or_insert(class);
    }
    let shows_all = |field: FieldId| {
        program.fields[field]
            .class
            .is_some_and(|class| !program.types[class].methods.iter().any(|&(_, it)| program.hides_code(it)))
    };
    classes
        .into_iter()
        .filter(|&(field, _)| shows_all(field))
        .filter_map(|(field, class)| Some((ids::FieldId(field.raw()), ids::TypeId(class?.raw()))))
        .collect()
}
