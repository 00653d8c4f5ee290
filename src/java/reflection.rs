//! What the application lets happen that no instruction names: reflection and proxies.

use super::models::sets;
use crate::program::*;

/// How much of the application unknown code can reach by reflection. Each includes those before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Nothing,
    /// Any class initialiser.
    Initializers,
    StaticFields,
    /// Any constructor without parameters.
    DefaultConstructors,
    Constructors,
    Methods,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Reflection {
    pub reach: Reach,
    /// Any interface may then have an implementation that the input does not show.
    pub makes_proxies: bool,
}

const HANDLER: &str = "java.lang.reflect.InvocationHandler";

impl Reflection {
    /// `callees` are what the application's calls name.
    pub fn of<'p>(program: &Program, callees: impl Iterator<Item = &'p Callee>) -> Reflection {
        let mut found = Reflection::default();
        for callee in callees {
            if let Callee::Dynamic { joins_strings: false, bootstrap, .. } = *callee {
                // The JDK's bootstrap methods are given classes and names of enum constants. Another
                // language's find any method by its name.
                let is_of_jdk = program.signature(bootstrap).is_some_and(|it| it.class.starts_with("java."));
                found.reach = found.reach.max(if is_of_jdk { Reach::Initializers } else { Reach::Methods });
            }
            for signature in callee.named_methods().filter_map(|method| program.signature(method)) {
                found.reach = found.reach.max(reach(signature));
                found.makes_proxies |= makes_proxy(signature) || calls_any_method(signature);
            }
        }
        let hides_code = program.hierarchy_has_gaps || program.methods.indices().any(|id| program.hides_code(id));
        if hides_code {
            found.reach = Reach::Methods;
        }
        found.makes_proxies |= hides_code || has_invocation_handler(program);
        found
    }
}

/// The application may hand it to a library, which makes the proxy.
pub fn has_invocation_handler(program: &Program) -> bool {
    let Some(handler) = program.find_type(HANDLER) else { return false };
    let holds_one = |method: &Method| method.variables.iter().any(|variable| variable.declared_type == Some(handler));
    program.types.iter().any(|ty| ty.is_application && ty.interfaces.contains(&handler))
        || program.methods.iter().any(|method| method.is_application && holds_one(method))
}

fn makes_proxy(method: Signature) -> bool {
    match method.class {
        "java.lang.reflect.Proxy" => matches!(method.name, "newProxyInstance" | "getProxyClass"),
        class => matches!(
            class,
            "java.lang.invoke.MethodHandleProxies" | "java.lang.invoke.LambdaMetafactory" | "java.beans.EventHandler"
        ),
    }
}

/// It calls a method that is chosen at run time, which may be one that makes a proxy.
fn calls_any_method(method: Signature) -> bool {
    match method.class {
        "java.lang.reflect.Method" => method.name == "invoke",
        "java.lang.invoke.MethodHandle" => method.name.starts_with("invoke"),
        class => matches!(class, "java.beans.XMLDecoder" | "java.beans.Statement" | "java.beans.Expression"),
    }
}

fn reach(method: Signature) -> Reach {
    match (method.class, method.name) {
        _ if calls_any_method(method) => Reach::Methods,
        ("java.lang.invoke.ConstantBootstraps", _) => Reach::StaticFields,
        ("java.lang.invoke.MethodHandles$Lookup" | "java.lang.invoke.LambdaMetafactory", _) => Reach::Methods,
        ("java.io.ObjectInputStream" | "java.io.ObjectOutputStream", "<init>") => Reach::Methods,
        (class, _) if class.starts_with("java.beans.") => Reach::Methods,
        ("java.lang.reflect.Constructor", "newInstance") => Reach::Constructors,
        ("java.lang.Class", "newInstance") | ("java.util.ServiceLoader" | "java.util.ResourceBundle", _) => {
            Reach::DefaultConstructors
        }
        ("java.lang.Class", "forName") | ("java.lang.reflect.Field", _) => Reach::StaticFields,
        ("sun.misc.Unsafe" | "jdk.internal.misc.Unsafe", _) => Reach::StaticFields,
        (_, "getClass") => Reach::Nothing,
        (class, _) if sets::JDK.has(class) && leads_to_classes(method.result) => Reach::Initializers,
        _ => Reach::Nothing,
    }
}

/// Whoever holds a class can have the library initialise it, and reading an annotation initialises
/// the enums in it.
fn leads_to_classes(ty: &str) -> bool {
    ty.trim_end_matches("[]") == "java.lang.Class"
        || ty.starts_with("java.lang.reflect.")
        || ty.starts_with("java.lang.annotation.")
}

pub fn reflects_by_name(method: &str) -> bool {
    matches!(
        method,
        "set" | "forName" | "newInstance" | "readObject" | "writeObject" | "load" | "ensureClassInitialized"
    ) || matches!(method, "invoke" | "invokeExact" | "invokeWithArguments" | "invokeDefault" | "allocateInstance")
        || ["putObject", "putOrdered", "putReference", "compareAndS", "getAndSet", "findS", "findV", "unreflect"]
            .iter()
            .any(|start| method.starts_with(start))
}
