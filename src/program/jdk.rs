//! The classes that the JVM's specification itself names. What library code does is data, under `models/`.

pub const OBJECT: &str = "java.lang.Object";
pub const STRING: &str = "java.lang.String";
pub const CLASS: &str = "java.lang.Class";
pub const THROWABLE: &str = "java.lang.Throwable";
pub const ERROR: &str = "java.lang.Error";
pub const ENUM: &str = "java.lang.Enum";
pub const RECORD: &str = "java.lang.Record";
pub const ANNOTATION: &str = "java.lang.annotation.Annotation";
pub const CLONEABLE: &str = "java.lang.Cloneable";
pub const SERIALIZABLE: &str = "java.io.Serializable";
pub const METHOD_HANDLE: &str = "java.lang.invoke.MethodHandle";
pub const METHOD_TYPE: &str = "java.lang.invoke.MethodType";
pub const LAMBDA_FACTORY: &str = "java.lang.invoke.LambdaMetafactory";
pub const CONCAT_FACTORY: &str = "java.lang.invoke.StringConcatFactory";

/// What loading a constant method handle counts as calling.
pub const INVOKE_HANDLE: &str = "java.lang.Object invoke()";
pub const INITIALIZER: &str = "void <clinit>()";
pub const DEFAULT_CONSTRUCTOR: &str = "void <init>()";
pub const FINALIZER: &str = "void finalize()";
pub const GET_CLASS: &str = "java.lang.Class getClass()";
pub const EQUALS: &str = "boolean equals(java.lang.Object)";
pub const CLONE: &str = "java.lang.Object clone()";
/// What the launcher starts, in the order in which it looks.
pub const MAINS: [&str; 2] = ["void main(java.lang.String[])", "void main()"];

/// `Object`'s methods that a library calls on anything.
pub const CALLED_ON_ANYTHING: [&str; 3] = ["java.lang.String toString()", EQUALS, "int hashCode()"];

/// Without a JDK these are all that is known of `Object`.
/// By name.
pub const CALLED_ON_KEYS: [&str; 3] = ["hashCode", "equals", COMPARE_TO];
pub const COMPARE_TO: &str = "compareTo";
pub const OBJECTS_METHODS: [&str; 11] = [
    EQUALS,
    "int hashCode()",
    GET_CLASS,
    CLONE,
    "java.lang.String toString()",
    FINALIZER,
    "void notify()",
    "void notifyAll()",
    "void wait()",
    "void wait(long)",
    "void wait(long,int)",
];

/// Whether a variable of this type can hold a string or a class. Their supertypes vary by release.
pub fn may_hold_literal(ty: &str) -> bool {
    !ty.ends_with("[]") && (ty.starts_with("java.lang.") || ty == SERIALIZABLE)
}
