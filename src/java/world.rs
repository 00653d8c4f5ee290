//! A program, with all that Java says about it.

use super::fields::Fields;
use super::hierarchy::Hierarchy;
use super::initializers::Initializers;
use super::library::Library;
use super::reflection::{Listed, Reflection};
use crate::input::reflection::Record;
use crate::program::*;
use crate::support::Bits;
use std::ops::Deref;
use std::sync::Arc;

pub struct World<'p> {
    hierarchy: Hierarchy<'p>,
    pub fields: Fields,
    pub initializers: Initializers<'p>,
    pub library: Library,
    pub reflection: Reflection,
    /// What the user says that reflection reaches. It counts only under options that name the files.
    pub listed: Option<Listed>,
    /// Each distinct lambda and other `invokedynamic`.
    pub dynamic_callees: Vec<&'p Callee>,
    found_unasked: Bits,
}

impl<'p> Deref for World<'p> {
    type Target = Hierarchy<'p>;

    fn deref(&self) -> &Hierarchy<'p> {
        &self.hierarchy
    }
}

impl<'p> World<'p> {
    pub fn new(program: &'p Program, records: &[Record]) -> Arc<World<'p>> {
        let listed = (!records.is_empty()).then(|| Listed::of(program, records));
        let (mut hierarchy, callees) = (Hierarchy::new(program), program.distinct_callees());
        let of_application = Vec::from_iter(
            callees.iter().filter(|(_, is_in_application)| *is_in_application).map(|&(callee, _)| callee),
        );
        let reflection = Reflection::of(&hierarchy, &of_application);
        let is_dynamic = |callee: &&Callee| matches!(callee, Callee::Lambda(_) | Callee::Dynamic { .. });
        let dynamic_callees: Vec<_> = callees.iter().map(|&(callee, _)| callee).filter(is_dynamic).collect();
        hierarchy.note_hidden_implementations(&dynamic_callees, reflection.makes_proxies);
        let (fields, library) = rayon::join(|| Fields::new(program), || Library::new(&hierarchy, &of_application));
        let (initializers, found_unasked) = (Initializers::new(&hierarchy, &fields), found_unasked(&hierarchy));
        Arc::new(World { hierarchy, fields, initializers, library, reflection, listed, dynamic_callees, found_unasked })
    }

    /// The summary of a static method, or of a constructor that is called on an object of its own class.
    pub fn summary_of_direct(&self, caller: &Method, call: &Call) -> Option<summary::SummaryId> {
        let Callee::Direct(named) = call.callee else { return None };
        let (program, class) = (self.program, self.program.methods[named].class?);
        let may_be_super_call =
            caller.modifiers.is_constructor && program.types[caller.class?].superclass == Some(class);
        let is_exact = call.receiver.is_none() || program.methods[named].modifiers.is_constructor && !may_be_super_call;
        program.summaries.find(class, named).filter(|_| is_exact)
    }

    /// Whether a modelled constructor may fill an instance field, of an object that does not escape to it.
    pub fn is_filled_unseen(&self, field: FieldId) -> bool {
        let mut classes = self.fields.names(field).filter_map(|name| self.program.fields[name].class);
        classes.any(|class| !self.program.types[class].is_application && !self.program.has_code(class))
    }

    /// Whether the JVM or the library can find an object of this class without being given it.
    pub fn is_found_unasked(&self, class: TypeId) -> bool {
        self.found_unasked.contains(class.raw())
    }
}

/// Enums, and the classes with a finalizer.
fn found_unasked(hierarchy: &Hierarchy) -> Bits {
    let program = hierarchy.program;
    let is_root = |&ty: &TypeId| {
        let Type { name, is_application, .. } = &program.types[ty];
        &**name == jdk::ENUM || *is_application && program.declared(ty, jdk::FINALIZER).is_some()
    };
    program.types.indices().filter(is_root).flat_map(|root| hierarchy.descendants(root)).map(TypeId::raw).collect()
}
