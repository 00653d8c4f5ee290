//! What summaries take on trust beyond the harmless list, and what they never look into.
//! docs/library.md lists it for users.

/// A method whose effect is stated here, because its code is native or reflects.
#[derive(Clone, Copy)]
pub enum Model {
    /// It returns a copy of the one at this position, which counts as the same object.
    Copies(usize),
    /// It returns an array of a class that only a run tells, with the elements of its first argument.
    CopiesAsOtherClass,
    /// It copies the elements of its first argument into its third.
    MovesElements,
    ReturnsImmutable,
    ReturnsUnknown,
}

pub fn model(class: &str, name: &str, member: &str) -> Option<Model> {
    Some(match (class, name) {
        ("java.lang.Object", "clone") => Model::Copies(0),
        ("java.util.Arrays", "copyOf" | "copyOfRange") if member.ends_with("java.lang.Class)") => {
            Model::CopiesAsOtherClass
        }
        ("java.util.Arrays", "copyOf" | "copyOfRange") => Model::Copies(1),
        ("java.lang.System", "arraycopy") => Model::MovesElements,
        // It reads a class's generic interfaces, which loads classes but initialises none of the program's.
        ("java.util.HashMap", "comparableClassFor") => Model::ReturnsImmutable,
        ("java.lang.reflect.Array", "newInstance") => Model::ReturnsUnknown,
        _ => return None,
    })
}

/// The JVM has initialised these before any program starts.
pub fn is_initialized_at_start(class: &str) -> bool {
    matches!(class, "jdk.internal.util.ArraysSupport" | "jdk.internal.util.Preconditions")
}

/// Every list shares these arrays, but they have no elements to share.
pub fn is_empty_array(class: &str, member: &str) -> bool {
    class == "java.util.ArrayList" && member.ends_with("EMPTY_ELEMENTDATA")
}

/// The JVM does more with these than their code shows.
pub fn is_opaque(class: &str) -> bool {
    let starts = [
        "java.lang.ref.",
        "java.lang.reflect.",
        "java.lang.invoke.",
        "java.lang.Thread",
        "java.security.",
        "jdk.internal.vm.",
    ];
    starts.iter().any(|start| class.starts_with(start))
}
