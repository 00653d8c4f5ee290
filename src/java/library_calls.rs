//! Finds the calls that run a method on the list of harmless library methods.

use super::hierarchy::{Hierarchy, Targets};
use super::library::{self, Harmless};
use crate::program::summary::SummaryId;
use crate::program::{Call, Callee, Method, MethodId, Program, TypeId, Var};

pub struct LibraryCalls<'a> {
    hierarchy: &'a Hierarchy<'a>,
    program: &'a Program,
    /// The classes that declare `fillInStackTrace`, which an exception's constructor calls.
    stack_trace_fillers: Vec<TypeId>,
    /// The library asks a security manager at places that no list could keep up with.
    has_security_manager: bool,
}

impl<'a> LibraryCalls<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>) -> Self {
        let program = hierarchy.program;
        let declares = |ty: TypeId, is_wanted: fn(&str) -> bool| {
            let mut methods = program.types[ty].methods.iter();
            methods.any(|&(_, method)| program.signature(method).is_some_and(|signature| is_wanted(signature.name)))
        };
        let fills = |&ty: &TypeId| {
            let is_exception = |ty: TypeId| library::is_exception(&program.types[ty].name);
            !is_exception(ty)
                && hierarchy.superclasses(ty).any(is_exception)
                && declares(ty, |name| name == "fillInStackTrace")
        };
        let is_security_manager = |ty: TypeId| {
            program.types[ty].is_application
                && hierarchy.superclasses(ty).skip(1).any(|ty| library::decides_permissions(&program.types[ty].name))
                && declares(ty, library::is_permission_check)
        };
        LibraryCalls {
            hierarchy,
            program,
            stack_trace_fillers: program.types.indices().filter(fills).collect(),
            has_security_manager: program.types.indices().any(is_security_manager),
        }
    }

    /// Judges by the call alone: its method cannot be overridden, or its receiver's type is final.
    pub fn harmless(&self, caller: &Method, call: &Call) -> Option<Harmless> {
        let program = self.program;
        let type_of = |variable: Option<Var>| Some(&*program.types[caller.variables[variable?].declared_type?].name);
        let is_inert = |argument: Option<Var>| type_of(argument).is_some_and(library::is_inert);
        let named = match call.callee {
            _ if self.has_security_manager => return None,
            Callee::Direct(named) if self.hierarchy.direct_targets(caller, call, named) != Targets::only(named) => {
                return None;
            }
            Callee::Lambda(_) => return Some(Harmless::default()),
            Callee::Dynamic { joins_strings, .. } => {
                return (joins_strings && call.arguments.iter().copied().all(is_inert))
                    .then_some(Harmless { writes_library_fields: true, ..Harmless::default() });
            }
            Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. } => named,
            Callee::Virtual { declared: None, .. } => return None,
        };
        let class = &program.types[program.methods[named].class?];
        if !class.name.starts_with("java.") {
            return None;
        }
        let signature = program.signature(named)?;
        let is_final = library::is_value_class(signature.class)
            || matches!((signature.class, signature.name), ("java.lang.Object", "getClass") | ("java.lang.Enum", _));
        let runs_in = match call.callee {
            Callee::Virtual { .. } if !is_final => type_of(call.receiver).filter(|ty| library::is_value_class(ty))?,
            _ => signature.class,
        };
        let mut parameters = signature.parameters();
        let has_inert_arguments =
            call.arguments.iter().all(|&it| parameters.next().is_some_and(library::is_inert) || is_inert(it));
        library::harmless(runs_in, signature, has_inert_arguments)
            .filter(|_| !(library::is_exception(runs_in) && self.may_fill_stack_trace(caller)))
    }

    /// The summary of a static method, or of a constructor that is called on an object of its own class.
    pub fn summary_of_direct(&self, caller: &Method, call: &Call) -> Option<SummaryId> {
        let Callee::Direct(named) = call.callee else { return None };
        let (program, class) = (self.program, self.program.methods[named].class?);
        let may_be_super_call =
            caller.modifiers.is_constructor && program.types[caller.class?].superclass == Some(class);
        let is_exact = call.receiver.is_none() || program.methods[named].modifiers.is_constructor && !may_be_super_call;
        program.summaries.find(class, named).filter(|_| is_exact)
    }

    /// The library then runs the application's code at places that its own does not show.
    pub fn has_security_manager(&self) -> bool {
        self.has_security_manager
    }

    /// Whether an exception's constructor, called from here, may run another class's `fillInStackTrace`.
    fn may_fill_stack_trace(&self, caller: &Method) -> bool {
        let types = &self.program.types;
        let extends_exception = |&class: &TypeId| {
            caller.modifiers.is_constructor
                && types[class].superclass.is_some_and(|it| library::is_exception(&types[it].name))
        };
        caller.class.filter(extends_exception).is_some_and(|class| {
            let has_unseen_subclasses =
                !types[class].is_application && !types[class].is_final || self.program.hierarchy_has_gaps;
            has_unseen_subclasses || self.stack_trace_fillers.iter().any(|&ty| self.hierarchy.extends(ty, class))
        })
    }

    /// `Object`'s own `equals`, `hashCode` and `clone`, when dispatch arrives at them.
    pub fn inherited_harmless(&self, target: MethodId) -> Option<Harmless> {
        of_object(self.program, target)
    }
}

fn of_object(program: &Program, method: MethodId) -> Option<Harmless> {
    let class = &program.types[program.methods[method].class?];
    class.is_object().then(|| library::harmless(&class.name, program.signature(method)?, false))?
}

pub fn is_harmless_of_object(program: &Program, method: MethodId) -> bool {
    of_object(program, method).is_some()
}
