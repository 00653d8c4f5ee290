//! What the world outside can call, read and write.

use super::constraints::{Kind, Procedure};
use crate::java::models::sets;
use crate::java::{Reach, World, launch};
use crate::program::*;
use anyhow::Result;

pub struct Entries<'a> {
    world: &'a World<'a>,
    /// The methods that are called with unknown arguments from the start.
    pub methods: Vec<MethodId>,
    has_main: bool,
}

impl<'a> Entries<'a> {
    pub fn new(world: &'a World<'a>, main: Option<&str>) -> Result<Self> {
        let program = world.program;
        let mut entries = Entries { world, methods: Vec::new(), has_main: main.is_some() };
        let application = || program.methods.indices().filter(|&id| program.methods[id].is_application);
        let mut methods: Vec<MethodId> = match (main, program.known.declarations) {
            (Some(main), _) => launch::methods(world, main)?,
            (None, false) => application().collect(),
            (None, true) => {
                let public = program
                    .types
                    .indices()
                    .filter(|&ty| program.types[ty].is_application && program.types[ty].is_public);
                public.flat_map(|class| entries.exposed_methods(class)).collect()
            }
        };
        methods.extend(application().filter(|&id| entries.is_reached_by_reflection(id)));
        // An object that unknown code constructs has escaped from the start.
        let constructors = methods.iter().map(|&id| &program.methods[id]).filter(|it| it.modifiers.is_constructor);
        let callbacks: Vec<MethodId> =
            constructors.filter_map(|it| it.class).flat_map(|it| entries.overrides(it)).collect();
        methods.extend(callbacks);
        methods.retain(|&id| program.methods[id].has_body());
        methods.sort_unstable();
        methods.dedup();
        entries.methods = methods;
        Ok(entries)
    }

    /// Whether unknown code can read and write a static field.
    pub fn is_open(&self, field: FieldId) -> bool {
        let program = self.world.program;
        let has_unresolved_name = self.world.fields.names(field).any(|name| !program.fields[name].is_declared());
        let field = &program.fields[field];
        !field.class.is_some_and(|class| program.types[class].is_application)
            || has_unresolved_name
            || self.world.reflection.reach >= Reach::StaticFields
            || !self.has_main && field.is_exposed
    }

    /// Whether only the stores that the input shows can write a static field, though others may read it.
    fn is_sealed(&self, id: FieldId) -> bool {
        let (program, field) = (self.world.program, &self.world.program.fields[id]);
        let shows_all =
            |class: &Type| class.is_application && !class.methods.iter().any(|&(_, method)| program.hides_code(method));
        field.is_final
            && !program.hierarchy_has_gaps
            && self.world.fields.names(id).all(|name| program.fields[name].is_declared())
            && field.class.is_some_and(|class| shows_all(&program.types[class]))
    }

    /// Whether a static field or a constant can hold an object that no instruction stores there.
    pub fn holds_unknown(&self, id: FieldId) -> bool {
        let program = self.world.program;
        let field = &program.fields[id];
        // The JVM itself puts a literal into a static field that is declared with one.
        let is_string = || program.field_signature(id).is_some_and(|it| it.result == jdk::STRING);
        field.kind == FieldKind::Constant
            || field.kind == FieldKind::Static && (self.is_open(id) && !self.is_sealed(id) || is_string())
    }

    /// What unknown code can call on an escaped object. Library methods count as part of that code.
    pub fn callbacks(&self, kind: Kind) -> Vec<Procedure> {
        match kind {
            Kind::Unknown | Kind::Immutable => Vec::new(),
            Kind::Instance(class) => self.overrides(class).into_iter().map(Procedure::Method).collect(),
            Kind::Lambda(site) => {
                let interfaces = site.lambda(self.world.program).1.interfaces.iter();
                let defaults = interfaces.flat_map(|&interface| self.exposed_methods(interface));
                defaults.map(Procedure::Method).chain([Procedure::Lambda(site)]).collect()
            }
        }
    }

    /// The methods of a class that unknown code can call. Under `--main` that code is the library,
    /// which knows only of those that override its own.
    fn overrides(&self, class: TypeId) -> Vec<MethodId> {
        let (world, program) = (self.world, self.world.program);
        let is_known_to_library = |&method: &MethodId| {
            let declares =
                |ty: &Type| program.methods[method].selector.is_some_and(|selector| ty.declared(selector).is_some());
            let is_objects = |name| matches!(name, "toString" | "equals" | "hashCode" | "clone" | "finalize");
            world.has_undescribed_ancestor(class)
                || world
                    .ancestors(class)
                    .iter()
                    .any(|&ty| !program.types[ty].is_application && declares(&program.types[ty]))
                || program.signature(method).is_none_or(|signature| is_objects(signature.name))
        };
        let is_inherited = |&method: &MethodId| {
            !program.methods[method].modifiers.is_static && !program.methods[method].modifiers.is_constructor
        };
        let callable = self.exposed_methods(class).filter(is_inherited);
        callable.filter(|method| !self.has_main || is_known_to_library(method)).collect()
    }

    /// Whether objects of this class count as the unknown object. A harmless method may return
    /// any string, and where it has a body, that is not analysed.
    pub fn is_left_to_library(&self, class: TypeId) -> bool {
        let (program, name) = (self.world.program, &*self.world.program.types[class].name);
        name == jdk::STRING || sets::VALUES.has(name) && program.has_code(class)
    }

    /// Whether a harmless constructor may fill an instance field, of an object that does not escape to it.
    pub fn is_filled_unseen(&self, field: FieldId) -> bool {
        let program = self.world.program;
        program.fields[field]
            .class
            .is_some_and(|class| !program.types[class].is_application && !program.has_code(class))
    }

    /// The application's public and protected methods that a class declares or inherits.
    fn exposed_methods(&self, class: TypeId) -> impl Iterator<Item = MethodId> + use<'a> {
        let program = self.world.program;
        let declared = self.world.ancestors(class).iter().flat_map(|&ty| &program.types[ty].methods);
        declared.map(|&(_, method)| method).filter(|&id| {
            let method = &program.methods[id];
            let is_in_application = method.is_application || !program.known.declarations;
            is_in_application && method.has_body() && method.modifiers.visibility == Visibility::Exposed
        })
    }

    fn is_reached_by_reflection(&self, id: MethodId) -> bool {
        let program = self.world.program;
        let method = &program.methods[id];
        let class = method.class.map(|class| &program.types[class]);
        let needs = match method.modifiers.is_constructor {
            true if method.parameters.is_empty() => Reach::DefaultConstructors,
            true => Reach::Constructors,
            false if class.is_some_and(|class| class.initializer == Some(id)) => Reach::Initializers,
            false => Reach::Methods,
        };
        // Making a proxy initialises its interfaces, and its handler can run their default methods.
        let serves_proxies = class.is_some_and(|class| class.kind == TypeKind::Interface)
            && (needs == Reach::Initializers || !method.modifiers.is_static);
        let reflection = self.world.reflection;
        reflection.reach >= needs || reflection.makes_proxies && serves_proxies
    }
}
