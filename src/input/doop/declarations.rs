//! Reads what Doop declares about classes, methods and fields.

use super::ids::{FieldKey, Ids};
use super::relations::Relation;
use crate::input::table::Tables;
use crate::program::*;
use crate::support::strongly_connected;
use anyhow::Result;
use index_vec::{IndexVec, index_vec};

pub struct Declarations {
    /// Still without instructions.
    pub methods: IndexVec<MethodId, Method>,
    pub fields: IndexVec<FieldId, Field>,
    pub types: IndexVec<TypeId, Type>,
    pub hierarchy_has_gaps: bool,
}

type Types = IndexVec<TypeId, Type>;

pub fn read(tables: &Tables, ids: &Ids, mut types: Types, notices: &mut Vec<String>) -> Result<Declarations> {
    describe_types(tables, ids, &mut types)?;
    let methods = declare_methods(tables, ids, &mut types, notices)?.into();
    let fields = declare_fields(tables, ids, &mut types, notices).into();

    let lacks_superclass = |ty: &&Type| match ty.kind {
        TypeKind::Class => ty.superclass.is_none() && !ty.is_object() && !ty.name.ends_with("module-info"),
        TypeKind::Undescribed => ty.is_application && !ty.methods.is_empty(),
        _ => false,
    };
    let has_merged_classes = [Relation::ApplicationClass, Relation::DirectSuperclass, Relation::DirectSuperinterface]
        .into_iter()
        .flat_map(|relation| tables[relation].rows().flat_map(|row| row.cells()))
        .any(|&name| ids.names.has_lost_characters(name));
    let orphan = types.iter().find(lacks_superclass).filter(|_| !has_merged_classes);
    notices.extend(orphan.map(|class| {
        let name = &class.name;
        format!("ClassType.facts or DirectSuperclass.facts has lost rows, such as that of {name}: every virtual call may run unknown code")
    }));
    Ok(Declarations { methods, fields, hierarchy_has_gaps: orphan.is_some() || has_merged_classes, types })
}

fn describe_types(tables: &Tables, ids: &Ids, types: &mut Types) -> Result<()> {
    use Relation::*;
    let names = ids.names;
    // A name that has lost characters may stand for several classes, so its rows say nothing.
    let rows = |relation: Relation| {
        tables[relation].rows().filter(|row| !row.cells().iter().any(|&it| names.has_lost_characters(it)))
    };
    let listed = |relation: Relation| rows(relation).map(|row| ids.type_id(row.name(0)));
    // Soot makes up rows for a phantom class, which it has never seen.
    for (relation, kind) in
        [(ClassType, TypeKind::Class), (InterfaceType, TypeKind::Interface), (PhantomType, TypeKind::Undescribed)]
    {
        for ty in listed(relation) {
            if !matches!(types[ty].kind, TypeKind::Array { .. } | TypeKind::Primitive) {
                types[ty].kind = kind;
            }
        }
    }
    listed(ApplicationClass).for_each(|ty| types[ty].is_application = true);
    for row in rows(ClassModifier) {
        let ty = &mut types[ids.type_id(row.name(1))];
        match names.local(row.name(0)) {
            "public" => ty.is_public = true,
            "final" => ty.is_final = true,
            "abstract" => ty.is_abstract = true,
            _ => {}
        }
    }
    for row in rows(DirectSuperclass) {
        let (ty, superclass) = (&mut types[ids.type_id(row.name(0))], ids.type_id(row.name(1)));
        if ty.superclass.replace(superclass).is_some_and(|other| other != superclass) {
            return Err(row.error(format!("{} has two superclasses", ty.name)));
        }
    }
    for row in rows(DirectSuperinterface) {
        types[ids.type_id(row.name(0))].interfaces.push(ids.type_id(row.name(1)));
    }
    for ty in types.iter_mut() {
        ty.interfaces.sort_unstable();
        ty.interfaces.dedup();
    }

    let mut component = vec![0; types.len()];
    let supertypes = |ty: usize| types[ty].supertypes().map(usize::from);
    strongly_connected(types.len(), supertypes, |members| members.iter().for_each(|&ty| component[ty] = members[0]));
    for row in rows(DirectSuperclass).chain(rows(DirectSuperinterface)) {
        if component[ids.type_id(row.name(0)).index()] == component[ids.type_id(row.name(1)).index()] {
            return Err(row.error(format!("{} inherits from itself", names.text(row.name(0)))));
        }
    }
    Ok(())
}

fn declare_methods(tables: &Tables, ids: &Ids, types: &mut Types, notices: &mut Vec<String>) -> Result<Vec<Method>> {
    let names = ids.names;
    let mut is_declared: IndexVec<MethodId, bool> = index_vec![false; ids.method_names.len()];
    tables[Relation::MethodRow].rows().for_each(|row| is_declared[ids.methods[&row.name(0)]] = true);
    let mut modifiers: IndexVec<MethodId, Option<Modifiers>> = index_vec![None; is_declared.len()];
    for row in tables[Relation::MethodModifier].rows() {
        let Some(&method) = ids.methods.get(&row.name(1)).filter(|&&method| is_declared[method]) else {
            return Err(row.error(format!("Method.facts has no row for {}: rows are missing", names.text(row.name(1)))));
        };
        let modifiers =
            modifiers[method].get_or_insert(Modifiers { visibility: Visibility::Package, ..Modifiers::default() });
        match names.local(row.name(0)) {
            "public" | "protected" => modifiers.visibility = Visibility::Exposed,
            "private" => modifiers.visibility = Visibility::Private,
            "static" => modifiers.is_static = true,
            "final" => modifiers.is_final = true,
            "abstract" => modifiers.is_abstract = true,
            "native" => modifiers.is_native = true,
            "synchronized" | "declared-synchronized" => modifiers.is_synchronized = true,
            "synthetic" | "bridge" => modifiers.is_synthetic = true,
            _ => {}
        }
    }

    let mut methods = Vec::with_capacity(is_declared.len());
    let mut without_modifiers = None;
    for (id, &name) in ids.method_names.iter_enumerated() {
        let signature = ids.signature(name);
        let class = signature.map(|signature| ids.types[signature.class]);
        let simple_name = signature.map_or("", |signature| signature.name);
        let is_application = class.is_some_and(|class| types[class].is_application);
        if let Some(class) = class.filter(|_| is_declared[id]) {
            types[class].methods.push((ids.selectors[id], id));
            if simple_name == "<clinit>" {
                types[class].initializer = Some(id);
            }
            if is_application && modifiers[id].is_none() {
                without_modifiers.get_or_insert(name);
            }
        }
        let mut modifiers = modifiers[id].unwrap_or(Modifiers { is_synchronized: true, ..Modifiers::default() });
        modifiers.is_constructor = simple_name == "<init>";
        let selector = Some(ids.selectors[id]);
        methods.push(Method { name, class, selector, modifiers, is_application, ..Method::default() });
    }
    types.iter_mut().for_each(|ty| ty.methods.sort_unstable());
    if let Some(name) = without_modifiers.map(|name| names.text(name)) {
        notices.push(format!(
            "Method-Modifier.facts has no row for some methods, such as {name}: they count as synchronized"
        ));
    }
    Ok(methods)
}

fn declare_fields(tables: &Tables, ids: &Ids, types: &mut Types, notices: &mut Vec<String>) -> Vec<Field> {
    let names = ids.names;
    let declare = |&key: &FieldKey| {
        let constant = |name, kind| Field { name, kind, is_final: true, is_volatile: Some(false), ..Field::default() };
        let (name, kind) = match key {
            FieldKey::Null => return constant(Name::EMPTY, FieldKind::Null),
            FieldKey::String(name) => return constant(name, FieldKind::Constant),
            FieldKey::Class(name) => {
                let element = class_of_literal(names.parts(name)[1]).map(|class| class.trim_end_matches("[]"));
                let class = element.and_then(|element| ids.types.get(element).copied());
                return Field { class, ..constant(name, FieldKind::Constant) };
            }
            FieldKey::Instance(name) => (name, FieldKind::Instance),
            FieldKey::Static(name) => (name, FieldKind::Static),
        };
        let signature = Signature::parse_among(names.parts(name)[1], &ids.odd_types);
        let is_primitive = signature.is_some_and(|signature| Signature::is_primitive(signature.result));
        let class = signature.map(|signature| ids.types[signature.class]);
        Field { name, kind, class, is_primitive, ..Field::default() }
    };
    let mut fields: Vec<Field> = ids.field_keys.iter().map(declare).collect();

    // Doop writes a row, if only an empty one, for every field of a class that it has read.
    for row in tables[Relation::FieldModifier].rows() {
        if let Some(field) = Signature::parse_among(names.parts(row.name(1))[1], &ids.odd_types)
            && let Some(&class) = ids.types.get(field.class)
        {
            types[class].field_names.push(field.name.into());
        }
        let keys = [FieldKey::Instance(row.name(1)), FieldKey::Static(row.name(1))];
        for &id in keys.iter().filter_map(|key| ids.fields.get(key)) {
            let (field, modifier) = (&mut fields[id.index()], names.local(row.name(0)));
            let is_described = field.class.is_some_and(|class| types[class].kind != TypeKind::Undescribed);
            if is_described && !names.has_lost_characters(field.name) {
                *field.is_volatile.get_or_insert(false) |= modifier == "volatile";
                field.is_final |= modifier == "final";
                field.is_exposed |= matches!(modifier, "public" | "protected");
            }
        }
    }
    let lacks_modifiers = |field: &&Field| {
        !field.is_declared()
            && field.class.is_some_and(|class| types[class].is_application)
            && !names.has_lost_characters(field.name)
    };
    if let Some(name) = fields.iter().find(lacks_modifiers).map(|field| names.text(field.name)) {
        notices
            .push(format!("Field-Modifier.facts has no row for some fields, such as {name}: they count as volatile"));
    }
    fields
}
