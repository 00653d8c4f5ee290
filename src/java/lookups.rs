//! The members that the application's own reflection can reach: by constant names where every
//! look-up has one, and otherwise all.

use super::reflection;
use super::sought::{self, Sought};
use crate::program::*;
use foldhash::HashSet;
use std::collections::BTreeSet;

/// The names of members. `None` stands for all.
#[derive(Clone)]
pub struct MemberNames(Option<HashSet<String>>);

impl Default for MemberNames {
    fn default() -> Self {
        MemberNames(Some(HashSet::default()))
    }
}

impl MemberNames {
    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_some_and(HashSet::is_empty)
    }

    pub fn contains(&self, member: Option<Signature>) -> bool {
        self.0.as_ref().is_none_or(|names| member.is_some_and(|member| names.contains(member.name)))
    }

    fn insert(&mut self, name: Option<String>) {
        match (&mut self.0, name.filter(|name| sought::is_plain_name(name))) {
            (Some(names), Some(name)) => _ = names.insert(name),
            _ => self.0 = None,
        }
    }

    fn add(&mut self, other: &MemberNames) {
        match &other.0 {
            Some(names) => names.iter().for_each(|name| self.insert(Some(name.clone()))),
            None => self.0 = None,
        }
    }
}

/// What a reflective call does to the application's members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// `forName` with a constant name.
    Initializes(TypeId),
    InitializesAny,
    MakesOne(TypeId),
    MakesBundle,
    MakesWithoutArguments,
    Makes,
    Invokes(Sought),
    SetsStaticField,
    SetsField,
    Serializes,
    Deserializes,
    Anything,
}

#[derive(Default)]
pub struct Lookups {
    /// Those that a `Method` or a `Field` can stand for.
    pub methods: MemberNames,
    pub fields: MemberNames,
    /// Those that there may be a handle or an updater for, which any library may be given.
    pub method_handles: MemberNames,
    pub field_handles: MemberNames,
    pub sets_static_fields: bool,
    pub sets_instance_fields: bool,
    /// What a library may do later on the application's behalf.
    pub deferred: BTreeSet<Action>,
}

impl Lookups {
    pub fn of(program: &Program) -> Lookups {
        let mut lookups = Lookups::default();
        let (mut unreflects_methods, mut unreflects_fields) = (false, false);
        let is_reflective: Vec<bool> =
            program.methods.indices().map(|id| program.signature(id).is_some_and(is_about_reflection)).collect();
        for caller in program.methods.iter().filter(|method| method.is_application) {
            for (_, call) in caller.calls() {
                let is_direct = matches!(call.callee, Callee::Direct(_) | Callee::Virtual { .. });
                let named = call.callee.named_methods().filter(|named| is_reflective[named.index()]);
                for method in named.filter_map(|named| program.signature(named)) {
                    let name = || {
                        let position =
                            method.parameters().position(|ty| ty == "java.lang.String").filter(|_| is_direct)?;
                        sought::literal(caller, (*call.arguments.get(position)?)?)
                            .filter(|&it| it != NULL)
                            .map(|it| program.field_name(it))
                    };
                    match (method.name, method.result.trim_end_matches("[]")) {
                        ("getMethod" | "getDeclaredMethod", "java.lang.reflect.Method") => {
                            lookups.methods.insert(name())
                        }
                        ("getField" | "getDeclaredField", "java.lang.reflect.Field") => lookups.fields.insert(name()),
                        (_, "java.lang.reflect.Method") => lookups.methods.insert(None),
                        (_, "java.lang.reflect.Field") => lookups.fields.insert(None),
                        ("findVirtual" | "findStatic" | "findSpecial" | "bind", _) => {
                            lookups.method_handles.insert(name())
                        }
                        (
                            "findSetter" | "findStaticSetter" | "findVarHandle" | "findStaticVarHandle" | "newUpdater",
                            _,
                        ) => lookups.field_handles.insert(name()),
                        ("objectFieldOffset", _) if method.parameters().count() == 2 => {
                            lookups.field_handles.insert(name())
                        }
                        ("unreflect" | "unreflectSpecial", _) => unreflects_methods = true,
                        ("unreflectSetter" | "unreflectVarHandle", _) => unreflects_fields = true,
                        _ => {}
                    }
                    // Reflection can reach reflection itself.
                    if method.name.starts_with("find") || method.name.ends_with("Method") || method.name == "bind" {
                        lookups.allow_for(&name().unwrap_or_default(), !method.name.ends_with("Method"));
                    }
                    match action_of(program, caller, call).or(action(method)) {
                        Some(Action::SetsStaticField) => lookups.sets_static_fields = true,
                        Some(Action::SetsField) => {
                            (lookups.sets_static_fields, lookups.sets_instance_fields) = (true, true)
                        }
                        _ => {}
                    }
                    lookups.deferred.extend(deferred_action(method));
                    if !is_direct && !matches!(call.callee, Callee::Dynamic { .. }) && action(method).is_some() {
                        lookups.deferred.insert(Action::Anything);
                        (lookups.sets_static_fields, lookups.sets_instance_fields) = (true, true);
                    }
                }
            }
        }
        // A proxy's handler is given any method of its interfaces.
        if reflection::has_invocation_handler(program) {
            lookups.methods.insert(None);
        }
        let Lookups { methods, fields, method_handles, field_handles, .. } = &mut lookups;
        method_handles.add(&if unreflects_methods { methods.clone() } else { MemberNames::default() });
        field_handles.add(&if unreflects_fields { fields.clone() } else { MemberNames::default() });
        lookups
    }

    /// Widens the rest if a method that is looked up by this name may be one of reflection's own.
    fn allow_for(&mut self, name: &str, is_handle: bool) {
        if reflection::reflects_by_name(name) {
            if is_handle { &mut self.method_handles } else { &mut self.methods }.insert(None);
            (self.sets_static_fields, self.sets_instance_fields) = (true, true);
        }
        if matches!(name, "getField" | "getFields" | "getDeclaredField" | "getDeclaredFields") {
            self.fields.insert(None);
        }
    }
}

fn is_about_reflection(method: Signature) -> bool {
    [
        "java.lang.reflect.",
        "java.lang.invoke.",
        "java.beans.",
        "java.io.Object",
        "java.util.concurrent.atomic.",
        "sun.",
        "jdk.internal.",
    ]
    .iter()
    .any(|start| method.class.starts_with(start))
        || matches!(method.class, "java.lang.Class" | "java.util.ServiceLoader" | "java.util.ResourceBundle")
        || method.result.starts_with("java.lang.reflect.")
}

pub fn action(method: Signature) -> Option<Action> {
    Some(match (method.class, method.name) {
        ("java.lang.Class", "newInstance") => Action::MakesWithoutArguments,
        ("java.lang.reflect.Constructor", "newInstance") => Action::Makes,
        ("java.lang.reflect.Method", "invoke") => Action::Invokes(Sought::Any),
        ("java.lang.reflect.Field", name) if name.starts_with("set") && name != "setAccessible" => Action::SetsField,
        ("sun.misc.Unsafe" | "jdk.internal.misc.Unsafe", _) => Action::SetsField,
        (_, "invokeDefault") | ("java.lang.invoke.MethodHandles$Lookup", "defineHiddenClass") => Action::Anything,
        (class, name)
            if class.starts_with("java.io.Object")
                && (name.ends_with("Object") || name.ends_with("Unshared") || name.ends_with("Fields")) =>
        {
            if class.contains("Output") { Action::Serializes } else { Action::Deserializes }
        }
        (class, _) if class.starts_with("java.beans.") && !class.starts_with("java.beans.PropertyChange") => {
            Action::Anything
        }
        ("java.lang.Class", "forName") | ("java.io.ObjectStreamClass" | "java.lang.reflect.Proxy", _) => {
            Action::InitializesAny
        }
        ("java.lang.reflect.Field", name)
            if name.starts_with("get") && method.parameters().eq(["java.lang.Object"]) =>
        {
            Action::InitializesAny
        }
        (class, _) if class.starts_with("java.lang.invoke.") => Action::InitializesAny,
        _ => return None,
    })
}

/// These return something that reflects when it is used, by whomever.
fn deferred_action(method: Signature) -> Option<Action> {
    match (method.class, method.name) {
        ("java.util.ServiceLoader", _) => Some(Action::MakesWithoutArguments),
        ("java.util.ResourceBundle", _) => Some(Action::MakesBundle),
        ("java.beans.EventHandler", _) => Some(Action::Anything),
        (_, "findConstructor" | "unreflectConstructor") => Some(Action::Makes),
        (_, "findStatic" | "findStaticGetter" | "findStaticSetter" | "findStaticVarHandle") => {
            Some(Action::InitializesAny)
        }
        (_, name) => name.starts_with("unreflect").then_some(Action::InitializesAny),
    }
}

/// What a call does by reflection. `None` if nothing.
pub fn action_of(program: &Program, caller: &Method, call: &Call) -> Option<Action> {
    let named = match call.callee {
        _ if !caller.is_application => return None,
        Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. } => program.signature(named)?,
        Callee::Dynamic { bootstrap, .. } => {
            return (!program.signature(bootstrap)?.class.starts_with("java.")).then_some(Action::Anything);
        }
        _ => return None,
    };
    let first = call.arguments.first().copied().flatten().and_then(|it| sought::literal(caller, it));
    let is_field = named.class == "java.lang.reflect.Field";
    Some(match action(named)? {
        Action::InitializesAny
            if named.name == "forName"
                && let Some(name) = sought::class_name(program, caller, call) =>
        {
            Action::Initializes(program.find_type(&name)?)
        }
        Action::Makes | Action::MakesWithoutArguments if let Some(name) = sought::made_class(program, caller, call) => {
            Action::MakesOne(program.find_type(&name)?)
        }
        Action::Invokes(_) => Action::Invokes(sought::by_invoke(program, caller, call).unwrap_or(Sought::Any)),
        Action::SetsField if is_field && first == Some(NULL) => Action::SetsStaticField,
        action => action,
    })
}
