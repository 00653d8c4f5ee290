//! What the world outside can call, read and write.

use super::constraints::{Kind, Procedure};
use crate::java::models::sets;
use crate::java::reflection::Reach;
use crate::java::{WaysIn, World, launch};
use crate::program::*;
use anyhow::Result;
use std::collections::BTreeSet;

pub struct Entries<'a> {
    world: &'a World<'a>,
    ways_in: WaysIn<'a>,
    /// The methods that are called with unknown arguments from the start.
    pub methods: Vec<MethodId>,
}

impl<'a> Entries<'a> {
    /// With a `main`, the application has no clients.
    pub fn new(world: &'a World<'a>, main: Option<&str>, no_clients: bool) -> Result<Self> {
        let program = world.program;
        // An application that nothing starts has to be entered somehow.
        let has_no_clients = main.is_some() || no_clients && !launch::all_methods(world).is_empty();
        let ways_in = if has_no_clients { WaysIn::without_clients(world) } else { WaysIn::with_libraries(world, true) };
        let application = || program.methods.indices().filter(|&id| program.methods[id].is_application);
        let mut methods: Vec<MethodId> = match main {
            Some(main) => launch::methods(world, main)?,
            None if !program.known.declarations => application().collect(),
            None => launch::all_methods(world),
        };
        // The model layout shows no visibility, and lists its roots instead.
        if program.known.declarations {
            methods.extend(ways_in.named_methods().chain(world.initializers.methods_run_by(&ways_in.named_steps())));
        }
        methods.extend(application().filter(|&id| is_reached_by_reflection(world, id)));
        // An object that unknown code constructs has escaped from the start.
        let constructors = methods.iter().map(|&id| &program.methods[id]).filter(|it| it.modifiers.is_constructor);
        let constructed = BTreeSet::from_iter(constructors.filter_map(|it| it.class));
        let mut entries = Entries { world, ways_in, methods: Vec::new() };
        methods.extend(constructed.into_iter().flat_map(|class| entries.on_object(class)));
        entries.methods =
            Vec::from_iter(BTreeSet::from_iter(methods).into_iter().filter(|&id| program.methods[id].has_body()));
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
            || self.ways_in.exposes(field)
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
            Kind::Unknown | Kind::Immutable | Kind::Named(_) | Kind::ArrayWithin(_) => Vec::new(),
            Kind::Instance(class) => self.on_object(class).map(Procedure::Method).collect(),
            Kind::Lambda(site) => {
                let interfaces = site.lambda(self.world.program).1.interfaces.iter();
                let defaults = interfaces.flat_map(|&interface| self.on_object(interface));
                defaults.map(Procedure::Method).chain([Procedure::Lambda(site)]).collect()
            }
        }
    }

    fn on_object(&self, class: TypeId) -> impl Iterator<Item = MethodId> {
        let program = self.world.program;
        let finalizers = self
            .world
            .superclasses(class)
            .filter_map(|ty| program.declared(ty, jdk::FINALIZER).filter(|_| program.types[ty].is_application));
        self.ways_in.on_object(class).chain(finalizers).filter(|&id| program.methods[id].has_body())
    }

    /// Whether objects of this class count as the unknown object. A modelled method may return
    /// any string, and where it has a body, that is not analysed.
    pub fn is_left_to_library(&self, class: TypeId) -> bool {
        let (program, name) = (self.world.program, &*self.world.program.types[class].name);
        name == jdk::STRING || sets::VALUES.has(name) && program.has_code(class)
    }
}

fn is_reached_by_reflection(world: &World, id: MethodId) -> bool {
    let program = world.program;
    let method = &program.methods[id];
    let class = method.class.map(|class| &program.types[class]);
    let needs = match method.modifiers.is_constructor {
        true if method.parameters.is_empty() => Reach::DefaultConstructors,
        true => Reach::Constructors,
        false if class.is_some_and(|class| class.initializer == Some(id)) => Reach::Initializers,
        false
            if method.modifiers.is_static
                && program.signature(id).is_some_and(|it| sets::SERVICE_FACTORIES.has_member(it.class, it.name)) =>
        {
            Reach::DefaultConstructors
        }
        false => Reach::Methods,
    };
    // Making a proxy initialises its interfaces, and its handler can run their default methods.
    let serves_proxies = class.is_some_and(|class| class.kind == TypeKind::Interface)
        && (needs == Reach::Initializers || !method.modifiers.is_static);
    let reflection = &world.reflection;
    reflection.reach >= needs || reflection.makes_proxies && serves_proxies
}
