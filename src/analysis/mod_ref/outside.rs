//! What code outside the application can do to it, if that code uses no reflection.

use super::elements::ArrayType;
use crate::analysis::calls::{Calls, ResolutionId};
use crate::analysis::points_to::PointsTo;
use crate::java::lookups::{Action, Lookups, MemberNames};
use crate::java::models::sets;
use crate::java::sought::Sought;
use crate::java::{World, callbacks, launch};
use crate::program::*;
use crate::support::Bits;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;

/// The methods that serialisation calls by their names.
const WRITING_HOOKS: [&str; 3] = ["writeObject", "writeReplace", "writeExternal"];
const READING_HOOKS: [&str; 5] =
    ["readObject", "readObjectNoData", "readResolve", "readExternal", "$deserializeLambda$"];

/// What one kind of call into outside code may do.
#[derive(Default)]
pub struct Entry {
    pub writes_anything: bool,
    pub fields: Vec<FieldId>,
    pub arrays: Vec<ArrayType>,
    pub methods: Vec<MethodId>,
    /// These run only on new objects.
    pub constructors: Vec<MethodId>,
    /// Steps of initialisation.
    pub initializes: Bits,
    /// Other entries, by their positions.
    pub includes: Vec<usize>,
}

pub struct Outside {
    pub entries: Vec<Entry>,
    of_resolutions: IndexVec<ResolutionId, usize>,
    /// The fields that something other than the application's own stores may write.
    is_in_reach: IndexVec<FieldId, bool>,
}

struct Builder<'a> {
    world: &'a World<'a>,
    program: &'a Program,

    lookups: Lookups,
    points_to: Option<&'a PointsTo>,
    /// Code that was compiled against the application may call it, and be called back.
    has_clients: bool,
}

impl Outside {
    /// The entry of a call about which nothing more is known.
    pub const ANY_CALL: usize = 0;

    pub fn new(calls: &Calls, points_to: Option<&PointsTo>) -> Outside {
        let (world, program) = (&*calls.world, calls.world.program);
        let has_clients = launch::main_classes(world).next().is_none();
        let builder = Builder { world, program, lookups: Lookups::of(program), points_to, has_clients };
        let mut entries = vec![builder.any_call()];
        let mut of_actions: HashMap<Action, usize> = HashMap::default();
        let mut entry_of = |action: Action| {
            *of_actions.entry(action).or_insert_with(|| {
                entries.push(Entry { includes: vec![Outside::ANY_CALL], ..builder.reflecting(action) });
                entries.len() - 1
            })
        };
        let deferred = builder.lookups.deferred.iter().copied().map(&mut entry_of).collect();
        let of_resolutions =
            calls.resolutions.iter().map(|it| it.reflects.map_or(Outside::ANY_CALL, &mut entry_of)).collect();
        entries[Outside::ANY_CALL].includes = deferred;
        for Entry { writes_anything, methods, constructors, .. } in &mut entries {
            *writes_anything |= methods.iter().chain(&*constructors).any(|&method| program.hides_code(method));
        }
        Outside { is_in_reach: builder.fields_in_reach(&entries[Outside::ANY_CALL]), entries, of_resolutions }
    }

    pub fn entry_of(&self, resolution: ResolutionId) -> usize {
        self.of_resolutions[resolution]
    }

    pub fn may_write(&self, field: FieldId) -> bool {
        self.is_in_reach[field]
    }
}

impl Builder<'_> {
    fn any_call(&self) -> Entry {
        let Builder { program, lookups, .. } = self;
        let mut entry = Entry { fields: self.visible_fields(), arrays: vec![None], ..Entry::default() };
        entry.writes_anything |= program.hierarchy_has_gaps || !program.known.declarations;
        entry.writes_anything |= lookups.method_handles.is_all() || lookups.field_handles.is_all();
        entry.methods = callbacks(self.world);
        // A library can call back only what it has been given.
        entry.methods.retain(|&method| self.points_to.is_none_or(|sets| sets.is_called_from_outside(method)));
        entry.methods.extend(self.methods_named(&lookups.method_handles));
        self.world.dynamic_callees.iter().for_each(|callee| self.add_handles(callee, &mut entry));
        // The library reads an enum's constants for whoever names its class.
        let is_enum = |&ty: &TypeId| self.has_superclass(ty, jdk::ENUM);
        self.application_classes()
            .filter(is_enum)
            .for_each(|ty| entry.initializes.add(self.world.initializers.on_use(ty)));
        entry
    }

    /// Those that outside code can write without reflection, or through the application's handles.
    fn visible_fields(&self) -> Vec<FieldId> {
        let program = self.program;
        // The JDK was not compiled against the application, but its clients and other libraries may have been.
        let packages = self.packages_of_other_libraries();
        let is_seen = |field: &Field| {
            field.is_exposed && (self.has_clients || !packages.is_empty())
                || field.class.is_some_and(|class| packages.contains(program.types[class].package()))
        };
        let can_see = |&id: &FieldId| match &program.fields[id] {
            Field { kind: FieldKind::Null | FieldKind::Constant, .. } => false,
            field
                if field.is_final
                    && !program
                        .field_signature(id)
                        .is_some_and(|it| sets::REWRITTEN_FINALS.has_member(it.class, it.name)) =>
            {
                false
            }
            field => !self.is_applications(field) || is_seen(field),
        };
        program.fields.indices().filter(can_see).chain(self.fields_named(&self.lookups.field_handles)).collect()
    }

    /// Adds what the library can run through a lambda or another `invokedynamic`.
    fn add_handles(&self, callee: &Callee, entry: &mut Entry) {
        let Builder { world, program, .. } = self;
        for named in callee.named_methods().map(|named| world.declaration(named)) {
            let Method { class: Some(class), selector: Some(selector), modifiers, .. } = program.methods[named] else {
                continue;
            };
            entry.initializes.add(self.world.initializers.on_use(class));
            match modifiers {
                Modifiers { is_constructor: true, .. } => entry.constructors.push(named),
                Modifiers { is_static: true, .. } => entry.methods.push(named),
                _ => entry.methods.extend(world.targets(class, selector, named).methods.into_iter().chain([named])),
            }
        }
        // A call on one of the application's interfaces counts as unknown code if it may meet a lambda.
        if let Callee::Lambda(lambda) = callee {
            let interfaces = lambda.interfaces.iter().flat_map(|&it| world.ancestors(it));
            let declared = interfaces.flat_map(|&it| &program.types[it].methods).map(|&(_, method)| method);
            let is_inherited =
                |&it: &MethodId| program.methods[it].is_application && !program.methods[it].modifiers.is_static;
            entry.methods.extend(declared.filter(is_inherited));
        }
    }

    /// The classes that an action may initialise or make objects of.
    fn concerned_classes(&self, action: Action) -> Vec<TypeId> {
        let program = self.program;
        if let Action::Initializes(named) | Action::MakesOne(named) = action {
            return vec![named];
        }
        // A class that has none of the library's among its ancestors is neither a bundle nor serialisable.
        let is_concerned = |&class: &TypeId| {
            let mut ancestors = self.world.ancestors(class).iter().map(|&ty| &program.types[ty]);
            match action {
                Action::MakesBundle => {
                    ancestors.any(|ty| !ty.is_application && (ty.name.ends_with("Bundle") || !sets::JDK.has(&ty.name)))
                }
                Action::Serializes | Action::Deserializes => ancestors.any(|ty| !ty.is_application && !ty.is_object()),
                _ => true,
            }
        };
        self.application_classes().filter(is_concerned).collect()
    }

    fn reflecting(&self, action: Action) -> Entry {
        let Builder { program, lookups, .. } = self;
        let (mut entry, classes) = (Entry::default(), self.concerned_classes(action));
        classes.iter().for_each(|&class| entry.initializes.add(self.world.initializers.on_use(class)));
        let constructors = |takes_arguments: &dyn Fn(TypeId) -> bool| {
            let declaring = classes
                .iter()
                .flat_map(|&class| self.world.superclasses(class))
                .filter(|&ty| program.types[ty].is_application);
            let declared = declaring.flat_map(|ty| program.types[ty].methods.iter().map(move |&(_, id)| (ty, id)));
            let is_run = |&(ty, id): &(TypeId, MethodId)| {
                program.methods[id].modifiers.is_constructor
                    && (program.methods[id].parameters.is_empty() || takes_arguments(ty))
            };
            declared.filter(is_run).map(|(_, id)| id).collect()
        };
        let is_record = |ty| self.has_superclass(ty, jdk::RECORD);
        match action {
            Action::Initializes(_) | Action::InitializesAny => {}
            Action::MakesBundle => entry.constructors = constructors(&|_| false),
            Action::MakesWithoutArguments => {
                entry.constructors = constructors(&|_| false);
                // A module's service may come from a factory.
                entry.methods.extend(self.methods_where(|_, method| method.name == "provider"));
            }
            Action::Makes | Action::MakesOne(_) => entry.constructors = constructors(&|_| true),
            Action::Invokes(Sought::Named(name)) => {
                let name = program.field_name(name);
                entry.methods.extend(self.methods_where(|_, method| method.name == name))
            }
            Action::Invokes(Sought::DeclaredBelow(class)) => {
                let is_below = |ty: TypeId| self.world.may_be_instance(ty, class);
                entry.methods.extend(self.methods_where(|ty, _| is_below(ty)))
            }
            Action::Invokes(Sought::Any) if !lookups.methods.is_all() => {
                entry.methods.extend(self.methods_named(&lookups.methods))
            }
            Action::SetsStaticField => entry
                .fields
                .extend(self.fields_named(&lookups.fields).filter(|&id| program.fields[id].kind == FieldKind::Static)),
            Action::SetsField if !lookups.fields.is_all() => entry.fields.extend(self.fields_named(&lookups.fields)),
            Action::Serializes => entry.methods.extend(self.methods_where(|ty, method| {
                WRITING_HOOKS.contains(&method.name) || is_record(ty) && method.parameters().count() == 0
            })),
            // It sets the fields of new objects only, but a `readObject` is given its own before that.
            Action::Deserializes => {
                entry.constructors = constructors(&is_record);
                entry.methods.extend(self.methods_where(|_, method| READING_HOOKS.contains(&method.name)));
                entry.fields.extend(program.fields.indices().filter(|&id| self.is_set_while_read(&program.fields[id])));
            }
            _ => entry.writes_anything = true,
        }
        entry
    }

    fn fields_in_reach(&self, any_call: &Entry) -> IndexVec<FieldId, bool> {
        let Builder { program, lookups, .. } = self;
        let is_all = lookups.field_handles.is_all()
            || program.hierarchy_has_gaps
            || !program.known.declarations
            || program.methods.indices().any(|id| program.hides_code(id));
        let is_in_reach = |(id, field): (FieldId, &Field)| {
            let may_be_set =
                if field.kind == FieldKind::Static { lookups.sets_static_fields } else { lookups.sets_instance_fields };
            is_all
                || !self.is_applications(field)
                || may_be_set && lookups.fields.contains(program.field_signature(id))
                || self.is_set_while_read(field)
        };
        let mut in_reach: IndexVec<FieldId, bool> = program.fields.iter_enumerated().map(is_in_reach).collect();
        any_call.fields.iter().for_each(|&field| in_reach[field] = true);
        in_reach
    }

    /// Whether it belongs to a class with a `readObject`, which can see the field before it is set.
    fn is_set_while_read(&self, field: &Field) -> bool {
        let methods = field.class.into_iter().flat_map(|class| &self.program.types[class].methods);
        let mut signatures = methods.filter_map(|&(_, method)| self.program.signature(method));
        field.kind == FieldKind::Instance
            && signatures.any(|it| it.member == "void readObject(java.io.ObjectInputStream)")
    }

    fn has_superclass(&self, class: TypeId, name: &str) -> bool {
        self.program.types[class].superclass.is_some_and(|it| &*self.program.types[it].name == name)
    }

    /// Of the application's, by class and signature. Constructors are left out.
    fn methods_where(&self, is_wanted: impl Fn(TypeId, Signature) -> bool) -> impl Iterator<Item = MethodId> {
        self.program.methods.iter_enumerated().filter_map(move |(id, method)| {
            let is_candidate = method.is_application && !method.modifiers.is_constructor;
            (is_candidate && is_wanted(method.class?, self.program.signature(id)?)).then_some(id)
        })
    }

    fn is_applications(&self, field: &Field) -> bool {
        field.is_declared() && field.class.is_some_and(|class| self.program.types[class].is_application)
    }

    /// Of the classes outside the application and the JDK whose code the application may run.
    fn packages_of_other_libraries(&self) -> HashSet<&str> {
        let program = self.program;
        let own: HashSet<&str> = self.application_classes().map(|class| program.types[class].package()).collect();
        let of_methods = program.methods.iter().filter_map(|method| method.class);
        let of_fields = program.fields.iter().filter_map(|field| field.class);
        let inherited = self.application_classes().flat_map(|class| self.world.ancestors(class)).copied();
        let named = of_methods.chain(of_fields).chain(inherited).map(|class| &program.types[class]);
        let outside = named.filter(|ty| !ty.is_application && !matches!(ty.kind, TypeKind::Array { .. }));
        outside.filter(|ty| !sets::JDK.has(&ty.name) || own.contains(ty.package())).map(Type::package).collect()
    }

    fn application_classes(&self) -> impl Iterator<Item = TypeId> {
        self.program.types.indices().filter(|&ty| self.program.types[ty].is_application)
    }

    fn methods_named(&self, names: &MemberNames) -> impl Iterator<Item = MethodId> {
        let methods = self.program.methods.indices().filter(|_| !names.is_empty());
        methods.filter(|&id| self.program.methods[id].is_application && names.contains(self.program.signature(id)))
    }

    fn fields_named(&self, names: &MemberNames) -> impl Iterator<Item = FieldId> {
        let fields = self.program.fields.indices().filter(|_| !names.is_empty());
        fields.filter(|&id| !self.program.fields[id].is_final && names.contains(self.program.field_signature(id)))
    }
}
