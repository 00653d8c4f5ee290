//! Finds the field that a simple name means, as Java does (JLS 8.3), or says why that cannot be told.

use super::candidates::with_candidates;
use crate::analysis::must::{closest, names_class};
use crate::java::Hierarchy;
use crate::program::*;
use anyhow::{Error, Result};
use std::collections::BTreeSet;

/// What the input tells of the type that the source gives an expression.
#[derive(Clone, Copy)]
pub enum SourceType {
    Exactly(TypeId),
    /// That of a field. It may be the bound of a type variable, which stands for a subtype.
    AtMost(TypeId),
    /// That of the values in a variable. The source may declare a supertype.
    Inferred(TypeId),
    Unknown,
}

/// All the fields of one simple name.
pub struct Namesakes<'a> {
    hierarchy: &'a Hierarchy<'a>,
    name: &'a str,
    /// Those that instructions name. Only they can be in a path.
    pub used: Vec<FieldId>,
}

impl<'a> Namesakes<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>, name: &'a str) -> Self {
        let program = hierarchy.program;
        let has_name = |&field: &FieldId| {
            // Parsing every name is slow.
            program.names.parts(program.fields[field].name)[1].trim_end_matches(['>', '\'']).ends_with(name)
                && program.field_signature(field).is_some_and(|signature| signature.name == name)
        };
        Namesakes { hierarchy, name, used: program.fields.indices().filter(has_name).collect() }
    }

    /// The field in `base.name`.
    pub fn of_base(&self, base: SourceType) -> Result<FieldId> {
        let (hierarchy, program) = (self.hierarchy, self.hierarchy.program);
        let all = || program.types.indices().filter(|&class| self.is_declared_by(class));
        let (SourceType::Exactly(ty) | SourceType::AtMost(ty) | SourceType::Inferred(ty)) = base else {
            return self.only(all().collect());
        };
        let mut owners = self.inherited_by(ty);
        let is_below = |class| hierarchy.extends(class, ty);
        match base {
            _ if owners.is_empty()
                && let Some(absent) = self.absent_superclass(ty) =>
            {
                return Err(self.unseen(absent));
            }
            // Java has no other meaning for the name here, so the only field that has it will do.
            _ if program.types[ty].is_object() => owners.extend(all()),
            SourceType::Exactly(_) if owners.is_empty() && !self.used.is_empty() => {
                return Err(self.error(format!("{} has no field `{}`", program.types[ty].name, self.name)));
            }
            SourceType::Exactly(_) | SourceType::Unknown => {}
            _ if owners.is_empty() => owners.extend(all()),
            SourceType::AtMost(_) => owners.extend(all().filter(|&class| is_below(class))),
            SourceType::Inferred(_) => owners.extend(all().filter(|&it| is_below(it) || hierarchy.extends(ty, it))),
        }
        self.only(owners)
    }

    /// The field in `class.name`. `None` if no class of that name has one. Class files do not show
    /// imports, so any class of that name may be meant.
    pub fn of_class(&self, class: &str) -> Option<Result<FieldId>> {
        let types = &self.hierarchy.program.types;
        let last = class.rsplit(['.', '$']).next().unwrap_or(class);
        let named = types.indices().filter(|&ty| types[ty].name.ends_with(last) && names_class(class, &types[ty].name));
        let (mut owners, mut absent) = (BTreeSet::new(), None);
        for ty in named {
            let inherited = self.inherited_by(ty);
            absent = absent.or(self.absent_superclass(ty).filter(|_| inherited.is_empty()));
            owners.extend(inherited);
        }
        (!owners.is_empty()).then(|| absent.map_or_else(|| self.only(owners), |absent| Err(self.unseen(absent))))
    }

    /// Whether the code of a class can mean one of them by the name alone.
    pub fn is_visible_in(&self, class: TypeId) -> bool {
        let program = self.hierarchy.program;
        let name = &*program.types[class].name;
        let outer = name.match_indices('$').filter_map(|(at, _)| program.find_type(&name[..at]));
        outer.chain([class]).any(|class| !self.inherited_by(class).is_empty())
    }

    /// An instruction may name a field after an absent class. The JVM then looks on from there, as Java does.
    fn is_declared_by(&self, class: TypeId) -> bool {
        let program = self.hierarchy.program;
        program.types[class].field_names.iter().any(|name| **name == *self.name)
            || self.used.iter().any(|&field| program.fields[field].class == Some(class))
    }

    /// The nearest type that declares one, on each way up.
    fn inherited_by(&self, ty: TypeId) -> BTreeSet<TypeId> {
        let (mut owners, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            if self.is_declared_by(ty) {
                owners.insert(ty);
            } else if seen.insert(ty) {
                pending.extend(self.hierarchy.program.types[ty].supertypes());
            }
        }
        owners
    }

    fn absent_superclass(&self, ty: TypeId) -> Option<TypeId> {
        let types = &self.hierarchy.program.types;
        self.hierarchy.superclasses(ty).find(|&it| types[it].kind == TypeKind::Undescribed && !types[it].is_object())
    }

    fn only(&self, owners: BTreeSet<TypeId>) -> Result<FieldId> {
        let (program, name) = (self.hierarchy.program, self.name);
        let is_owned = |field: &FieldId| program.fields[*field].class.is_some_and(|class| owners.contains(&class));
        let fields: Vec<FieldId> = self.used.iter().copied().filter(is_owned).collect();
        let problem = match (&Vec::from_iter(&owners)[..], &fields[..]) {
            ([_], &[field]) => return Ok(field),
            ([], _) => return Err(self.unknown()),
            (&[&owner], []) => {
                format!("`{name}` is a field of {}, which no instruction loads or stores", program.types[owner].name)
            }
            _ => format!("the field `{name}` is ambiguous: give its full name"),
        };
        Err(with_candidates(problem, fields.into_iter().map(|field| program.field_name(field))))
    }

    /// For an input that declares no classes.
    pub fn only_used(&self) -> Result<FieldId> {
        match *self.used {
            [] => Err(self.unknown()),
            [field] => Ok(field),
            _ => Err(self.error(format!("the field `{}` is ambiguous: give its full name", self.name))),
        }
    }

    fn unseen(&self, absent: TypeId) -> Error {
        let class = &self.hierarchy.program.types[absent].name;
        self.error(format!("`{}` may be a field of {class}, which is absent", self.name))
    }

    /// Lists all that are used.
    fn error(&self, problem: String) -> Error {
        with_candidates(problem, self.used.iter().map(|&field| self.hierarchy.program.field_name(field)))
    }

    fn unknown(&self) -> Error {
        let program = self.hierarchy.program;
        let fields = program.fields.indices().filter(|&field| program.fields[field].kind == FieldKind::Instance);
        let spelled = |field| program.field_signature(field).map_or(program.field_name(field), |it| it.name.to_owned());
        let candidates = closest(self.name, fields, |field| vec![spelled(field)]);
        let problem = format!("the program loads or stores no field `{}`", self.name);
        with_candidates(problem, candidates.into_iter().map(|field| program.field_name(field)))
    }
}
