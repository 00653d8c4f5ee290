//! Types and fields.

use super::{MethodId, Name, Selector, TypeId, jdk};

/// The file that a class of the application was read from.
#[derive(Debug)]
pub struct ClassSource {
    /// As messages name it.
    pub place: String,
    /// Where its package's folders start, within its archive or the input folder.
    pub root: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TypeKind {
    Primitive,
    Array {
        component: TypeId,
    },
    Class,
    Interface,
    /// A class or interface that the facts name but do not describe.
    #[default]
    Undescribed,
}

#[derive(Debug, Default)]
pub struct Type {
    pub name: Box<str>,
    pub kind: TypeKind,
    /// As `a/b/C.java`.
    pub source_file: Option<Box<str>>,
    pub is_application: bool,
    pub is_public: bool,
    pub is_final: bool,
    pub is_abstract: bool,
    /// The input shows its members, but none of the code that runs, nor whether it has an initialiser.
    pub is_header_only: bool,
    /// A summary shows that its initialiser runs no other code than the library's, and does not synchronise.
    pub has_quiet_initializer: bool,
    pub superclass: Option<TypeId>,
    pub interfaces: Vec<TypeId>,
    /// The methods declared here, sorted.
    pub methods: Vec<(Selector, MethodId)>,
    pub initializer: Option<MethodId>,
    /// The simple names of the fields declared here, for reading questions. `Program::fields` has
    /// only those that instructions name. A library's private ones may be left out.
    pub field_names: Vec<Box<str>>,
}

impl Type {
    pub fn declared(&self, selector: Selector) -> Option<MethodId> {
        let at = self.methods.binary_search_by_key(&selector, |entry| entry.0).ok()?;
        Some(self.methods[at].1)
    }

    pub fn supertypes(&self) -> impl Iterator<Item = TypeId> {
        self.superclass.into_iter().chain(self.interfaces.iter().copied())
    }

    pub fn package(&self) -> &str {
        self.name.rsplit_once('.').map_or("", |(package, _)| package)
    }

    pub fn is_object(&self) -> bool {
        &*self.name == jdk::OBJECT
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FieldKind {
    #[default]
    Instance,
    Static,
    Null,
    /// A string or class literal: the same object wherever it is written.
    Constant,
}

#[derive(Debug, Default)]
pub struct Field {
    pub name: Name,
    pub kind: FieldKind,
    /// For a class literal, the class itself, or that of the array's elements.
    pub class: Option<TypeId>,
    pub is_primitive: bool,
    pub is_final: bool,
    /// Only class files tell.
    pub is_private: bool,
    /// Public or protected.
    pub is_exposed: bool,
    /// `None` where the facts do not give the field's modifiers.
    pub is_volatile: Option<bool>,
}

impl Field {
    /// Whether the input shows its declaration. If not, `class` may only inherit it.
    pub fn is_declared(&self) -> bool {
        self.is_volatile.is_some()
    }
}
