//! What is known about the Java library without its code. docs/semantics.md lists it for users.

use super::signature::Signature;

/// A library method that runs no application code and writes no application field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Harmless {
    /// The position, among the receiver and the arguments, of the one that it returns.
    pub returns: Option<usize>,
    /// It locks its receiver, and so is harmless only while no other thread can see that.
    pub locks_receiver: bool,
    /// It leaves a reference to its receiver in the heap.
    pub stores_receiver: bool,
    /// It may write fields of the Java library's own classes.
    pub writes_library_fields: bool,
    /// The position of the array whose elements it writes.
    pub writes_array: Option<usize>,
    /// The position of the string builder, or the array of primitives, whose contents it writes.
    pub fills: Option<usize>,
}

const PURE: Harmless = Harmless {
    returns: None,
    locks_receiver: false,
    stores_receiver: false,
    writes_library_fields: false,
    writes_array: None,
    fills: None,
};
const INTERNAL: Harmless = Harmless { writes_library_fields: true, ..PURE };

/// Final classes whose methods a program cannot override.
pub fn is_value_class(class: &str) -> bool {
    matches!(
        class.strip_prefix("java.lang."),
        Some(
            "String"
                | "StringBuilder"
                | "StringBuffer"
                | "Class"
                | "Boolean"
                | "Character"
                | "Byte"
                | "Short"
                | "Integer"
                | "Long"
                | "Float"
                | "Double"
        )
    )
}

/// Value classes whose objects never change.
pub fn is_immutable(class: &str) -> bool {
    is_value_class(class) && !matches!(class, "java.lang.StringBuilder" | "java.lang.StringBuffer")
}

/// The methods that are harmless on every immutable object, whatever their argument.
pub fn is_harmless_on_immutable(member: &str) -> bool {
    matches!(
        member,
        "int hashCode()"
            | "boolean equals(java.lang.Object)"
            | "java.lang.String toString()"
            | "int compareTo(java.lang.Object)"
    )
}

/// Whether a library method can use an argument of this type without running application code.
pub fn is_inert(ty: &str) -> bool {
    let element = ty.trim_end_matches("[]");
    Signature::is_primitive(element) || is_value_class(element) && element != "java.lang.StringBuffer"
}

pub fn is_exception(class: &str) -> bool {
    const LANG: [&str; 22] = [
        "Throwable",
        "Exception",
        "RuntimeException",
        "Error",
        "AssertionError",
        "InternalError",
        "NoClassDefFoundError",
        "ArithmeticException",
        "ArrayIndexOutOfBoundsException",
        "ClassCastException",
        "ClassNotFoundException",
        "CloneNotSupportedException",
        "IllegalAccessException",
        "IllegalArgumentException",
        "IllegalStateException",
        "IndexOutOfBoundsException",
        "InterruptedException",
        "NullPointerException",
        "NumberFormatException",
        "SecurityException",
        "StringIndexOutOfBoundsException",
        "UnsupportedOperationException",
    ];
    class.strip_prefix("java.lang.").is_some_and(|name| LANG.contains(&name))
        || matches!(class.strip_prefix("java.io."), Some("IOException" | "EOFException" | "FileNotFoundException"))
        || matches!(
            class.strip_prefix("java.util."),
            Some("NoSuchElementException" | "ConcurrentModificationException")
        )
}

fn is_collection(class: &str) -> bool {
    matches!(
        class.strip_prefix("java.util."),
        Some(
            "ArrayList"
                | "LinkedList"
                | "ArrayDeque"
                | "Vector"
                | "Stack"
                | "HashMap"
                | "LinkedHashMap"
                | "TreeMap"
                | "Hashtable"
                | "HashSet"
                | "LinkedHashSet"
                | "TreeSet"
        )
    )
}

/// Whether this method is harmless when `class`'s version of it runs.
/// `has_inert_arguments` says that the type of every argument passes `is_inert`.
pub fn harmless(class: &str, method: Signature, has_inert_arguments: bool) -> Option<Harmless> {
    let takes = |ty: &str| method.parameters().any(|parameter| parameter == ty);
    match (class.strip_prefix("java.lang.").unwrap_or(class), method.name) {
        ("Object", "<init>" | "hashCode" | "equals" | "clone") => Some(PURE),
        ("System", "arraycopy") => Some(Harmless { writes_array: Some(3), ..PURE }),
        ("java.util.Arrays", "fill") => Some(Harmless { writes_array: Some(1), ..PURE }),
        ("java.util.Arrays", "copyOf" | "copyOfRange") => Some(PURE),
        ("System", "currentTimeMillis" | "nanoTime" | "identityHashCode") => Some(PURE),
        ("Number" | "Record", "<init>") => Some(PURE),
        ("Enum", "<init>") => Some(INTERNAL),
        ("Enum", "ordinal" | "name") => Some(PURE),
        ("java.util.Objects", "requireNonNull") if !takes("java.util.function.Supplier") => {
            Some(Harmless { returns: Some(1), ..PURE })
        }
        (_, "getClass") if method.class == "java.lang.Object" => Some(PURE),
        (_, "equals") if is_value_class(class) => Some(PURE),
        (
            "Class",
            "isInstance" | "isAssignableFrom" | "isArray" | "isPrimitive" | "isInterface" | "getComponentType",
        ) => Some(PURE),
        ("Class", "getName" | "desiredAssertionStatus") => Some(INTERNAL),
        ("Class", _) => None,
        _ if !has_inert_arguments => None,
        _ if looks_outside(method.name) && !(class == "java.lang.Character" && method.name.ends_with("Case")) => None,
        ("String", "<init>" | "getBytes")
            if takes("java.lang.String") && (takes("byte[]") || method.name == "getBytes") =>
        {
            None
        }
        ("String", "toString") => Some(Harmless { returns: Some(0), ..PURE }),
        ("StringBuilder" | "StringBuffer", name) => Some(Harmless {
            returns: returns_receiver(method).then_some(0),
            locks_receiver: class == "java.lang.StringBuffer" && name != "<init>",
            fills: filled_array(method).or((!only_reads_builder(name)).then_some(0)),
            ..INTERNAL
        }),
        ("Math" | "StrictMath", _) => Some(PURE),
        ("java.util.Arrays", "equals" | "hashCode") => Some(PURE),
        (_, "<init>") if is_exception(class) || is_collection(class) => {
            Some(Harmless { stores_receiver: true, ..INTERNAL })
        }
        _ => is_value_class(class).then(|| Harmless { fills: filled_array(method), ..INTERNAL }),
    }
}

fn filled_array(method: Signature) -> Option<usize> {
    let array = method.parameters().position(|parameter| parameter.ends_with("[]"))?;
    matches!(method.name, "getChars" | "getBytes" | "toChars").then_some(1 + array)
}

fn only_reads_builder(method: &str) -> bool {
    matches!(method, "toString" | "length" | "charAt" | "substring" | "indexOf" | "lastIndexOf" | "isEmpty")
}

/// The methods of strings, boxes and `Math` that depend on more than their arguments.
fn looks_outside(method: &str) -> bool {
    // Another thread, or a seed that threads share.
    matches!(method, "wait" | "random")
        // System properties, which the application can replace by a subclass.
        || matches!(method, "getInteger" | "getLong" | "getBoolean")
        // A locale's providers, which may be the application's. Lowering a Greek sigma asks one
        // where the word ends, and a regular expression lowers the name in `\p{…}`.
        || matches!(method, "format" | "formatted" | "toLowerCase" | "toUpperCase")
        || matches!(method, "matches" | "replaceAll" | "replaceFirst" | "split" | "splitWithDelimiters")
        // A resource, through URL handlers.
        || matches!(method, "getName" | "codePointOf")
}

/// This holds even where an argument makes the method run application code.
pub fn returns_receiver(method: Signature) -> bool {
    matches!(method.class, "java.lang.StringBuilder" | "java.lang.StringBuffer")
        && matches!(
            method.name,
            "append" | "appendCodePoint" | "insert" | "delete" | "deleteCharAt" | "replace" | "reverse"
        )
}

/// Library classes whose initialisers, and their superclasses', run no application code.
pub fn has_harmless_initializer(class: &str) -> bool {
    is_exception(class)
        || is_collection(class)
        || is_value_class(class)
        || matches!(
            class.strip_prefix("java.lang."),
            Some("Object" | "System" | "Math" | "StrictMath" | "Number" | "Enum" | "Record" | "Void")
        )
        || matches!(class, "java.util.Arrays" | "java.util.Objects")
}

/// Few of the JDK's interfaces have both an initialiser and a default method, and none of those
/// reaches application code. Others' libraries use `javax` too.
pub fn has_harmless_initializer_as_superinterface(interface: &str) -> bool {
    interface.starts_with("java.")
}

/// Library classes whose accessible fields are all `final`.
pub fn has_only_constants(class: &str) -> bool {
    is_value_class(class)
        || matches!(
            class,
            "java.lang.Void"
                | "java.io.File"
                | "java.math.BigDecimal"
                | "java.math.BigInteger"
                | "java.util.Collections"
                | "java.util.Locale"
                | "java.nio.charset.StandardCharsets"
        )
}

/// `System.in`, `out` and `err` are declared `final`, but `System.setOut` and its like write them.
pub fn is_standard_stream(field: Signature) -> bool {
    field.class == "java.lang.System" && matches!(field.name, "in" | "out" | "err")
}

/// The garbage collector clears a weak reference whenever it likes.
pub fn is_written_by_collector(field: Signature) -> bool {
    field.class == "java.lang.ref.Reference"
}

pub fn decides_permissions(class: &str) -> bool {
    matches!(class, "java.lang.SecurityManager" | "java.rmi.RMISecurityManager" | "java.security.Policy")
}

pub fn is_permission_check(method: &str) -> bool {
    method.starts_with("check") || matches!(method, "implies" | "getPermissions")
}

pub fn is_in_java_library(class: &str) -> bool {
    ["java.", "javax.", "jdk.", "sun.", "com.sun."].iter().any(|package| class.starts_with(package))
}
