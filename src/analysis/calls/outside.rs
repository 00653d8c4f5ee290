//! What code outside the application can do to it, if that code uses no reflection.

use crate::analysis::points_to::PointsTo;
use crate::java::models::sets::{self, Set};
use crate::java::reflection::{Action, Fits, Listed, Member, Sought, Uses, Which};
use crate::java::{Mutability, WaysIn, World, launch};
use crate::program::*;
use crate::support::Bits;
use index_vec::IndexVec;
use indexmap::IndexSet;
use std::collections::BTreeSet;

/// What one kind of call into outside code may do.
#[derive(Default)]
pub struct Entry {
    pub writes_anything: bool,
    pub fields: Vec<FieldId>,
    /// Constructors among them run only on new objects.
    pub methods: Vec<MethodId>,
    /// The call is given their receiver as an argument, as `Method.invoke` is.
    pub is_given_receiver: bool,
    /// Steps of initialisation.
    pub initializes: Bits,
    /// Other entries, by their positions.
    pub includes: Vec<usize>,
}

pub struct Outside {
    pub entries: Vec<Entry>,
    /// Those of the entries after the first.
    actions: IndexSet<Action>,
    /// The application may read objects from a stream.
    pub deserializes: bool,
    /// It has no clients, and uses no other library.
    pub is_only_the_jdk: bool,
    /// The fields that something other than the application's own stores may write.
    is_in_reach: IndexVec<FieldId, bool>,
}

impl Outside {
    /// The entry of a call about which nothing more is known. One for each reflective action follows.
    pub const ANY_CALL: usize = 0;

    pub fn new(world: &World, points_to: Option<&PointsTo>, listed: Option<&Listed>, no_clients: bool) -> Outside {
        let program = world.program;
        let (builder, uses, mut actions) =
            (Builder { world, program, listed }, Uses::of(program, &world.reflection, listed), IndexSet::new());
        let with_libraries =
            WaysIn::with_libraries(world, uses.loads_library || !no_clients && !launch::is_program(world));
        let has_other_libraries = with_libraries.has_clients;
        let ways_in = if no_clients { WaysIn::without_clients(world) } else { with_libraries };
        let entry_of = |action: &Action| 1 + actions.insert_full(action.clone()).0;
        let any_call =
            Entry { includes: uses.later.iter().map(entry_of).collect(), ..builder.any_call(points_to, &ways_in) };

        actions.extend(uses.now.iter().cloned());
        actions.extend(program.methods.indices().any(|id| program.hides_code(id)).then_some(Action::Anything));
        let mut entries =
            Vec::from_iter([any_call].into_iter().chain(actions.iter().map(|action| builder.reflecting(action))));
        entries
            .iter_mut()
            .for_each(|it| it.writes_anything |= it.methods.iter().any(|&method| program.hides_code(method)));

        let reaches_all =
            actions.contains(&Action::Anything) || program.hierarchy_has_gaps || !program.known.declarations;
        // Any hook may show an object to another thread before the rest of its fields are read.
        let has_hooks = actions.contains(&Action::Deserializes)
            && !builder.methods_where(|_, it| sets::READING_HOOKS.has_member(it.class, it.name)).is_empty();
        let read = if has_hooks { builder.concerned_classes(&Action::Deserializes) } else { Vec::new() };
        let is_read = |it: &Field| {
            it.kind == FieldKind::Instance && it.class.is_some_and(|class| read.binary_search(&class).is_ok())
        };
        let is_in_reach = |field| {
            reaches_all || !builder.is_applications(field) || builder.is_set_while_read(field) || is_read(field)
        };
        let mut is_in_reach: IndexVec<FieldId, bool> = program.fields.iter().map(is_in_reach).collect();
        entries.iter().flat_map(|it| &it.fields).for_each(|&field| is_in_reach[field] = true);
        let is_only_the_jdk = !reaches_all && !has_other_libraries;
        Outside {
            entries,
            deserializes: reaches_all || actions.contains(&Action::Deserializes),
            is_only_the_jdk,
            actions,
            is_in_reach,
        }
    }

    pub fn entry_of(&self, action: Option<&Action>) -> usize {
        action.map_or(Outside::ANY_CALL, |it| 1 + self.actions.get_index_of(it).expect("every action has an entry"))
    }

    pub fn may_write(&self, field: FieldId) -> bool {
        self.is_in_reach[field]
    }
}

struct Builder<'a> {
    world: &'a World<'a>,
    program: &'a Program,
    listed: Option<&'a Listed>,
}

impl Builder<'_> {
    fn any_call(&self, points_to: Option<&PointsTo>, ways_in: &WaysIn) -> Entry {
        let Builder { world, program, .. } = *self;
        let can_write = |&id: &FieldId| match &program.fields[id] {
            Field { kind: FieldKind::Null | FieldKind::Constant, .. } => false,
            field => {
                world.fields.mutability[id] != Mutability::Final
                    && (!self.is_applications(field) || ways_in.exposes(field))
            }
        };
        let mut entry = Entry {
            fields: program.fields.indices().filter(can_write).collect(),
            initializes: ways_in.library_steps(),
            ..Entry::default()
        };
        entry.writes_anything = program.hierarchy_has_gaps || !program.known.declarations;
        entry.initializes.add(&ways_in.named_steps());
        entry.methods.extend(program.application_classes().flat_map(|class| ways_in.on_object(class)));
        // A library can call back only what it has been given.
        entry.methods.retain(|&method| points_to.is_none_or(|sets| sets.is_called_from_outside(method)));
        entry.methods.extend(ways_in.named_methods());
        world.dynamic_callees.iter().for_each(|callee| self.add_handles(callee, &mut entry));
        entry.methods.sort_unstable();
        entry.methods.dedup();
        entry
    }

    /// Adds what the library can run through a lambda or another `invokedynamic`.
    fn add_handles(&self, callee: &Callee, entry: &mut Entry) {
        let Builder { world, program, .. } = self;
        for named in callee.named_methods().map(|named| world.declaration(named)) {
            let Method { class: Some(class), selector: Some(selector), modifiers, .. } = program.methods[named] else {
                continue;
            };
            entry.initializes.add(world.initializers.on_use(class));
            entry.methods.push(named);
            if !modifiers.is_constructor && !modifiers.is_static {
                entry.methods.extend(world.targets(class, selector, named).methods);
            }
        }
        // A call on one of the application's interfaces counts as unknown code if it may meet a lambda.
        if let Callee::Lambda(lambda) = callee {
            let interfaces = lambda.interfaces.iter().flat_map(|&it| world.ancestors(it));
            let declared = interfaces.flat_map(|&it| &program.types[it].methods).map(|&(_, method)| method);
            entry.methods.extend(
                declared.filter(|&it| program.methods[it].is_application && !program.methods[it].modifiers.is_static),
            );
        }
    }

    /// The classes that an action may initialise or make objects of.
    fn concerned_classes(&self, action: &Action) -> Vec<TypeId> {
        let program = self.program;
        let is_concerned = |&class: &TypeId| {
            let mut of_library =
                self.world.ancestors(class).iter().map(|&ty| &program.types[ty]).filter(|ty| !ty.is_application);
            match action {
                Action::MakesBundle => {
                    of_library.any(|ty| sets::BUNDLES.has(&ty.name) || !sets::JDK_ONLY.has(&ty.name))
                }
                Action::Serializes | Action::Deserializes => of_library.any(|ty| !ty.is_object()),
                _ => true,
            }
        };
        match (action, self.listed) {
            (&(Action::Initializes(Which::Only(named)) | Action::Makes(Which::Only(named))), _) => vec![named],
            (
                Action::Initializes(Which::Listed)
                | Action::Makes(Which::Listed)
                | Action::Invokes(Sought::Listed)
                | Action::Sets { fields: Sought::Listed, .. },
                Some(listed),
            ) => {
                // A member may be inherited, and then it is the declaring class that is initialised.
                Vec::from_iter(
                    listed
                        .classes
                        .iter()
                        .flat_map(|&it| self.world.ancestors(it))
                        .copied()
                        .filter(|&it| program.types[it].is_application || listed.classes.contains(&it)),
                )
            }
            // A method of another class may be `Class.forName`.
            (Action::Invokes(Sought::Among(members)) | Action::Sets { fields: Sought::Among(members), .. }, _)
                if members.iter().all(|it| it.class.is_some_and(|class| program.types[class].is_application)) =>
            {
                let fits = Fits::of(self.world, members);
                program.application_classes().filter(|&class| fits.in_class(class).next().is_some()).collect()
            }
            _ => program.application_classes().filter(is_concerned).collect(),
        }
    }

    fn reflecting(&self, action: &Action) -> Entry {
        let (Builder { world, program, .. }, classes) = (self, self.concerned_classes(action));
        let mut entry = Entry { includes: vec![Outside::ANY_CALL], ..Entry::default() };
        classes.iter().for_each(|&class| entry.initializes.add(world.initializers.on_use(class)));
        let constructors = |takes_arguments: &dyn Fn(TypeId) -> bool| {
            let declaring = classes
                .iter()
                .flat_map(|&class| world.superclasses(class))
                .filter(|&ty| program.types[ty].is_application);
            let declared = declaring.flat_map(|ty| program.types[ty].methods.iter().map(move |&(_, id)| (ty, id)));
            let is_run = |&(ty, id): &(TypeId, MethodId)| {
                program.methods[id].modifiers.is_constructor
                    && (program.methods[id].parameters.is_empty() || takes_arguments(ty))
            };
            Vec::from_iter(declared.filter(is_run).map(|(_, id)| id))
        };
        let is_record = |ty| program.has_superclass(ty, jdk::RECORD);
        let listed = |set: &Set| self.methods_where(|_, method| set.has_member(method.class, method.name));
        match action {
            Action::Initializes(_) => {}
            Action::MakesBundle | Action::MakesPlainly => {
                entry.methods = [constructors(&|_| false), listed(&sets::SERVICE_FACTORIES)].concat()
            }
            Action::Makes(_) => entry.methods = constructors(&|_| true),
            Action::Invokes(Sought::Any) | Action::Anything => entry.writes_anything = true,
            Action::Invokes(sought) => {
                entry.methods = self.methods_where(self.is_sought(sought, |it| &it.methods));
                entry.is_given_receiver = true;
            }
            Action::Sets { fields: sought, only_static } => {
                let is_sought = self.is_sought(sought, |it| &it.fields);
                let is_set = |&id: &FieldId| {
                    let Field { kind, class, is_final, .. } = program.fields[id];
                    let is_sought =
                        class.zip(program.field_signature(id)).is_some_and(|(class, it)| is_sought(class, it));
                    !is_final && is_sought && (kind == FieldKind::Static || !only_static)
                };
                entry.fields = program.fields.indices().filter(is_set).collect();
            }
            Action::Serializes => {
                let accessors =
                    self.methods_where(|class, method| is_record(class) && method.parameter_list.is_empty());
                entry.methods = [listed(&sets::WRITING_HOOKS), accessors].concat();
            }
            // It sets the fields of new objects only, but a `readObject` is given its own before that.
            Action::Deserializes => {
                entry.methods = [constructors(&is_record), listed(&sets::READING_HOOKS)].concat();
                entry.fields.extend(program.fields.indices().filter(|&id| self.is_set_while_read(&program.fields[id])));
            }
        }
        entry
    }

    /// `listed` picks the methods or the fields of the list.
    fn is_sought<'s>(
        &'s self,
        sought: &'s Sought,
        listed: fn(&Listed) -> &BTreeSet<Member>,
    ) -> impl Fn(TypeId, Signature) -> bool {
        let members = match sought {
            Sought::Among(members) => Some(members),
            Sought::Listed => self.listed.map(listed),
            Sought::Any => None,
        };
        let fits = members.map(|members| Fits::of(self.world, members));
        move |class, member| fits.as_ref().is_none_or(|fits| fits.member(class, member.name))
    }

    /// Whether it belongs to a class with a `readObject`, which can see the field before it is set.
    fn is_set_while_read(&self, field: &Field) -> bool {
        let mut methods = field.class.into_iter().flat_map(|class| &self.program.types[class].methods);
        field.kind == FieldKind::Instance
            && methods
                .any(|&(_, it)| self.program.member(it).is_some_and(|it| sets::SEES_UNREAD_OBJECT.has_signature(it)))
    }

    /// Of the application's, by class and signature. Constructors are left out.
    fn methods_where(&self, is_wanted: impl Fn(TypeId, Signature) -> bool) -> Vec<MethodId> {
        let methods =
            self.program.methods.iter_enumerated().filter(|(_, it)| it.is_application && !it.modifiers.is_constructor);
        methods.filter_map(|(id, method)| is_wanted(method.class?, self.program.signature(id)?).then_some(id)).collect()
    }

    fn is_applications(&self, field: &Field) -> bool {
        field.is_declared() && field.class.is_some_and(|class| self.program.types[class].is_application)
    }
}
