//! Lowering for a library's class on its own, whose ids are positions among its symbols.

use super::shelf::{Entry, Shelf};
use crate::input::jvm::{FieldSymbol, Reference, Symbols};
use crate::java::models::{Model, sets};
use crate::java::{Modelled, Use};
use crate::lowered::{Link, Linkage};
use crate::program::*;
use noak::AccessFlags;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Unlinked<'a> {
    pub shelf: &'a Shelf<'a>,
    pub class: &'a Entry,
    pub method: &'a Method,
    pub symbols: &'a Symbols,
}

/// A field that an instruction names.
pub struct ResolvedField<'a> {
    pub declaring: Rc<Entry>,
    pub member: &'a str,
    flags: AccessFlags,
}

impl ResolvedField<'_> {
    pub fn cell(&self) -> String {
        format!("<{}: {}>", self.declaring.header.name, self.member)
    }
}

impl<'a> Unlinked<'a> {
    pub fn type_name(&self, ty: TypeId) -> &'a str {
        &self.symbols.types[ty.index()]
    }

    pub fn declared_type(&self, variable: Var) -> &'a str {
        self.method.variables[variable].declared_type.map_or("", |ty| self.type_name(ty))
    }

    pub fn is_inert(&self, variable: Option<Var>) -> bool {
        variable.is_none_or(|it| !self.method.is_reference(it) || sets::is_inert(self.declared_type(it)))
    }

    pub fn field(&self, field: FieldId) -> Option<ResolvedField<'a>> {
        let symbol = &self.symbols.fields[field.index()];
        let (FieldSymbol::Instance(Reference { class, member }) | FieldSymbol::Static(Reference { class, member })) =
            symbol
        else {
            return None;
        };
        let (declaring, flags) =
            self.shelf.field(self.type_name(*class), member, matches!(symbol, FieldSymbol::Static(_)))?;
        Some(ResolvedField { declaring, member, flags })
    }

    /// The class that a call names, and the text of its method.
    pub fn named(&self, method: MethodId) -> (&'a str, &'a str) {
        let Reference { class, member } = &self.symbols.methods[method.index()];
        (self.type_name(*class), member)
    }
}

impl Linkage for Unlinked<'_> {
    type Target = ();

    /// Other models apply once a call's receivers have selected their methods.
    fn link(&self, _: Insn, call: &Call) -> Link<()> {
        match call.callee {
            Callee::Lambda(_) if self.class.is_of_jdk => Link::Lambda,
            Callee::Dynamic { joins_strings: true, .. } if call.arguments.iter().all(|&it| self.is_inert(it)) => {
                Link::Model { modelled: Modelled { method: None, model: Model::of_joining() }, has_private_lock: false }
            }
            _ => Link::Call { target: (), returns: None },
        }
    }

    fn may_initialize(&self, used: Use) -> bool {
        !matches!(used, Use::Lambda(_))
    }

    fn is_volatile(&self, field: FieldId) -> bool {
        self.field(field).is_some_and(|it| it.flags.contains(AccessFlags::VOLATILE))
    }

    /// Such a class gets no summary at all.
    fn is_found_unasked(&self, class: TypeId) -> bool {
        let class = self.type_name(class);
        !class.ends_with("[]") && !self.shelf.lacks_finalizer(class)
    }

    fn has_threads(&self) -> bool {
        true
    }
}
