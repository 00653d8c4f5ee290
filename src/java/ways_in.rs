//! The ways into the application, for code outside it that uses no reflection. Every analysis asks here.
//!
//! Any library can call what overrides its own methods. A *client* was compiled against the
//! application, and can also use all that the application exposes.

use super::models::sets;
use super::world::World;
use crate::program::*;
use crate::support::Bits;
use foldhash::HashSet;

pub struct WaysIn<'a> {
    world: &'a World<'a>,
    pub has_clients: bool,
    /// Those that a client may have classes in, which see all that is not private there.
    shared_packages: HashSet<&'a str>,
}

impl<'a> WaysIn<'a> {
    /// The JDK is no client, but any other library that the application runs may be one.
    pub fn with_libraries(world: &'a World<'a>, has_other_clients: bool) -> Self {
        let program = world.program;
        let own: HashSet<&str> = program.application_classes().map(|class| program.types[class].package()).collect();
        let of_members =
            program.methods.iter().map(|it| it.class).chain(program.fields.iter().map(|it| it.class)).flatten();
        let inherited = program.application_classes().flat_map(|class| world.ancestors(class)).copied();
        let named: Bits = of_members.chain(inherited).map(TypeId::raw).collect();
        let outside = named
            .iter()
            .map(|it| &program.types[it as usize])
            .filter(|ty| !ty.is_application && !matches!(ty.kind, TypeKind::Array { .. }));
        let shared_packages: HashSet<&str> =
            outside.filter(|ty| !world.is_of_jdk(ty) || own.contains(ty.package())).map(Type::package).collect();
        WaysIn { world, has_clients: has_other_clients || !shared_packages.is_empty(), shared_packages }
    }

    pub fn without_clients(world: &'a World<'a>) -> Self {
        WaysIn { world, has_clients: false, shared_packages: HashSet::default() }
    }

    /// Whether a client can name a field of the application.
    pub fn exposes(&self, field: &Field) -> bool {
        self.has_clients && field.is_exposed || self.shares_package(field.class)
    }

    fn shares_package(&self, class: Option<TypeId>) -> bool {
        class.is_some_and(|class| self.shared_packages.contains(self.world.program.types[class].package()))
    }

    /// The application's classes that a client can name, and so initialise with all their supertypes.
    fn named_classes(&self) -> impl Iterator<Item = TypeId> {
        let program = self.world.program;
        program
            .application_classes()
            .filter(|&it| self.has_clients && program.types[it].is_public || self.shares_package(Some(it)))
    }

    /// The methods that a client can call without being given an object.
    pub fn named_methods(&self) -> impl Iterator<Item = MethodId> {
        self.named_classes().flat_map(|class| self.methods_of(class)).filter(|&id| self.is_for_clients(id))
    }

    /// The steps of initialisation that clients can start.
    pub fn named_steps(&self) -> Bits {
        let supertypes = self.named_classes().flat_map(|class| self.world.ancestors(class));
        supertypes.flat_map(|&ty| self.world.initializers.on_use(ty).iter()).collect()
    }

    /// The steps that any library can start for whoever names a class. It reads an enum's constants,
    /// and makes proxies of an annotation.
    pub fn library_steps(&self) -> Bits {
        let program = self.world.program;
        let enums = program.application_classes().filter(|&it| program.has_superclass(it, jdk::ENUM));
        enums
            .chain(self.world.annotations().iter().copied())
            .flat_map(|ty| self.world.initializers.on_use(ty).iter())
            .collect()
    }

    /// The methods that outside code can call once it has an object of this class. `finalize`, which
    /// only the finalizer's thread calls, is not among them.
    pub fn on_object(&self, class: TypeId) -> impl Iterator<Item = MethodId> {
        let program = self.world.program;
        // A method that a class inherits can implement an interface that only the class names.
        let of_library: Vec<&Type> = self
            .world
            .ancestors(class)
            .iter()
            .map(|&ty| &program.types[ty])
            .filter(|ty| !ty.is_application && !ty.is_object())
            .collect();
        let may_be_exception = self
            .world
            .superclasses(class)
            .map(|ty| &program.types[ty])
            .any(|ty| &*ty.name == jdk::THROWABLE || ty.kind == TypeKind::Undescribed && !ty.is_object());
        self.methods_of(class).filter(move |&id| {
            let (Method { modifiers, class: home, .. }, member) =
                (&program.methods[id], program.member(id).unwrap_or_default());
            if modifiers.is_constructor {
                let is_public = modifiers.visibility == Visibility::Exposed && *home == Some(class);
                return may_be_exception && is_public && sets::COPYING_CONSTRUCTORS.has_signature(member);
            }
            let is_override = || {
                jdk::CALLED_ON_ANYTHING.contains(&member) || of_library.iter().any(|ty| may_declare(program, ty, id))
            };
            !modifiers.is_static
                && (self.is_for_clients(id) || modifiers.visibility != Visibility::Private && is_override())
        })
    }

    /// The application's methods that a class declares or inherits.
    fn methods_of(&self, class: TypeId) -> impl Iterator<Item = MethodId> {
        let program = self.world.program;
        let declared = self.world.ancestors(class).iter().flat_map(|&ty| &program.types[ty].methods).map(|&(_, id)| id);
        declared.filter(|&id| {
            (program.methods[id].is_application || !program.known.declarations)
                && !program.methods[id].modifiers.is_abstract
        })
    }

    fn is_for_clients(&self, id: MethodId) -> bool {
        let Method { modifiers, class, .. } = self.world.program.methods[id];
        let is_initializer = class.is_some_and(|class| self.world.program.types[class].initializer == Some(id));
        match modifiers.visibility {
            _ if is_initializer => false,
            Visibility::Exposed => self.has_clients,
            Visibility::Package => self.shares_package(class),
            Visibility::Private => false,
        }
    }
}

/// Whether a library's type may declare a method that this one of the application overrides.
fn may_declare(program: &Program, ty: &Type, method: MethodId) -> bool {
    let (Some(selector), Some(signature)) = (program.methods[method].selector, program.signature(method)) else {
        return true;
    };
    match ty.kind {
        TypeKind::Undescribed => {
            !sets::OVERRIDABLE.has(&ty.name) || sets::OVERRIDABLE.has_member(&ty.name, signature.name)
        }
        TypeKind::Class if signature.member == jdk::CLONE => true,
        _ => ty.declared(selector).is_some(),
    }
}
