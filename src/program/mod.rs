//! The program under analysis: typed ids, instructions and control flow. No I/O.

mod blocks;
mod class;
mod ids;
mod instruction;

pub mod jdk;
mod known;

mod method;
mod names;
mod signature;
pub mod summary;

pub use blocks::{Block, Blocks, Edge, Outlook};
pub use class::{ClassSource, Field, FieldKind, Type, TypeKind};
pub use ids::*;
pub use instruction::{Call, Callee, Index, Instruction, Lambda, Op};
pub use known::Known;
pub use method::{Handler, Method, Modifiers, Scope, TruthTest, TypeTest, Variable, Visibility};
pub use names::{Name, Names, split_point};
pub use signature::{Signature, class_of_literal};

use foldhash::HashSet;
use index_vec::IndexVec;
use rayon::prelude::*;

/// A whole program. Ids follow the order of names, never the order of the input's rows.
#[derive(Default)]
pub struct Program {
    pub known: Known,
    pub names: Names,
    pub methods: IndexVec<MethodId, Method>,
    pub fields: IndexVec<FieldId, Field>,
    pub types: IndexVec<TypeId, Type>,
    /// What `Signature::parse_among` needs.
    pub odd_types: Vec<Box<str>>,
    /// The model layout's signatures. In Doop's, a call names a method instead.
    pub selector_names: IndexVec<Selector, Name>,
    /// Classes have visibly lost rows, or cannot be read, so any virtual call may have targets that the hierarchy lacks.
    pub hierarchy_has_gaps: bool,
    /// The application's class files that lie where a JVM looks for them.
    pub class_sources: Vec<ClassSource>,
    pub summaries: summary::Summaries,
    /// What the user says that methods without code do.
    pub model_files: Vec<ModelFile>,
    /// The application's methods that those describe, sorted.
    pub described: Vec<MethodId>,
    /// What the user should know about the input.
    pub notices: Vec<String>,
    /// How the input was understood, where nothing is wrong with it.
    pub notes: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub struct ModelFile {
    pub name: String,
    pub text: String,
}

impl Program {
    pub fn method_name(&self, method: MethodId) -> String {
        self.names.text(self.methods[method].name)
    }

    pub fn source_file(&self, method: MethodId) -> Option<&str> {
        self.types[self.methods[method].class?].source_file.as_deref()
    }

    /// Facts name no files, so there it is the one that javac expects the class in.
    pub fn likely_source_file(&self, method: MethodId) -> Option<String> {
        let by_name = || {
            let class = self.signature(method)?.class;
            Some(class.split('$').next().unwrap_or(class).replace('.', "/") + ".java")
        };
        self.source_file(method).map(String::from).or_else(by_name)
    }

    pub fn field_name(&self, field: FieldId) -> String {
        match self.fields[field].kind {
            FieldKind::Null => "null".to_owned(),
            _ => self.names.text(self.fields[field].name),
        }
    }

    /// The parts of a method's name, if it is a Java signature.
    pub fn signature(&self, method: MethodId) -> Option<Signature<'_>> {
        Signature::parse_among(self.names.parts(self.methods[method].name)[0], &self.odd_types)
    }

    /// `Signature::member`, without the cost of the other parts.
    pub fn member(&self, method: MethodId) -> Option<&str> {
        let name = self.names.parts(self.methods[method].name)[0];
        name.strip_suffix('>')?.get(memchr::memchr(b':', name.as_bytes())? + 2..)
    }

    pub fn field_signature(&self, field: FieldId) -> Option<Signature<'_>> {
        let Field { name, kind, .. } = self.fields[field];
        let is_declared = matches!(kind, FieldKind::Instance | FieldKind::Static);
        Signature::parse_among(self.names.parts(name)[1], &self.odd_types).filter(|_| is_declared)
    }

    pub fn field_type(&self, field: FieldId) -> Option<TypeId> {
        self.find_type(self.field_signature(field)?.result)
    }

    /// Whether the input shows a method's declaration. If not, its class may only inherit it.
    pub fn is_declared(&self, id: MethodId) -> bool {
        let Method { class, selector, .. } = self.methods[id];
        class.zip(selector).is_some_and(|(class, selector)| {
            self.types[class].kind != TypeKind::Undescribed && self.types[class].declared(selector) == Some(id)
        })
    }

    /// The method that a class itself declares with this text, such as `void run()`.
    pub fn declared(&self, class: TypeId, member: &str) -> Option<MethodId> {
        let has_text = |&id: &MethodId| self.member(id) == Some(member);
        self.types[class].methods.iter().map(|&(_, id)| id).find(has_text).filter(|&id| self.is_declared(id))
    }

    /// Whether a method of the application has code that the input does not show: native code, or
    /// a body that was left out or has lost rows. One with a model is as good as a library's.
    pub fn hides_code(&self, id: MethodId) -> bool {
        let method = &self.methods[id];
        method.is_application
            && !method.has_body()
            && !method.modifiers.is_abstract
            && self.is_declared(id)
            && self.described.binary_search(&id).is_err()
    }

    /// Whether the input shows any of a class's code.
    pub fn has_code(&self, class: TypeId) -> bool {
        self.types[class].methods.iter().any(|&(_, method)| self.methods[method].has_body())
    }

    pub fn application_classes(&self) -> impl Iterator<Item = TypeId> {
        self.types.indices().filter(|&ty| self.types[ty].is_application)
    }

    pub fn has_superclass(&self, class: TypeId, name: &str) -> bool {
        self.types[class].superclass.is_some_and(|it| &*self.types[it].name == name)
    }

    /// The classes that the input names but does not show.
    pub fn absent_classes(&self) -> impl Iterator<Item = &str> {
        self.types.iter().filter(|ty| ty.kind == TypeKind::Undescribed).map(|ty| &*ty.name)
    }

    pub fn find_type(&self, name: &str) -> Option<TypeId> {
        self.types.binary_search_by(|ty| (*ty.name).cmp(name)).ok()
    }

    pub fn find_method(&self, name: &str) -> Option<MethodId> {
        let name = self.names.find(name)?;
        self.methods.binary_search_by_key(&name, |method| method.name).ok()
    }

    /// What the program's calls name, each with whether the call is in the application.
    pub fn distinct_callees(&self) -> HashSet<(&Callee, bool)> {
        fn add<'p>(mut found: HashSet<(&'p Callee, bool)>, method: &'p Method) -> HashSet<(&'p Callee, bool)> {
            found.extend(method.calls().map(|(_, call)| (&call.callee, method.is_application)));
            found
        }
        let parts = self.methods.raw.par_iter().fold(HashSet::default, add);
        parts.collect::<Vec<_>>().into_iter().flatten().collect()
    }
}
