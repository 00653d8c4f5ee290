//! Which class initialisers an instruction may run (JVMS 5.5).
//!
//! The unit is a *step*, named by a type: the initialisers of the interfaces that come along with
//! it, then its own. Once a class's initialisation has begun, using it starts neither its step nor
//! its superclasses' again. Its interfaces may still be waiting then, or never come along at all,
//! so each has a step of its own for when it is used directly.

use super::library;
use crate::program::*;
use crate::support::Bits;
use index_vec::IndexVec;
use rayon::prelude::*;

/// What initialising a class runs, apart from its supertypes' initialisers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Initializer {
    Nothing,
    Method(MethodId),
    UnknownCode,
}

pub fn initializer(program: &Program, class: TypeId) -> Initializer {
    let ty = &program.types[class];
    match (ty.kind, ty.initializer) {
        _ if library::has_harmless_initializer(&ty.name) || ty.has_quiet_initializer => Initializer::Nothing,
        (TypeKind::Undescribed, _) => Initializer::UnknownCode,
        _ if ty.is_header_only => Initializer::UnknownCode,
        // It may have lost an interface.
        (TypeKind::Class, _) if program.hierarchy_has_gaps && ty.is_application => Initializer::UnknownCode,
        (_, Some(method)) if program.methods[method].has_body() => Initializer::Method(method),
        (_, Some(_)) => Initializer::UnknownCode,
        (_, None) => Initializer::Nothing,
    }
}

#[derive(Default)]
pub struct Initializers {
    /// The steps that using each type starts. Those that run no code are left out.
    on_use: IndexVec<TypeId, Bits>,
    /// The interfaces with an initialiser that come along when a class implements each interface,
    /// or along with each class itself.
    interfaces: IndexVec<TypeId, Bits>,
}

impl Initializers {
    /// `ancestors` gives a type and all its supertypes.
    pub fn new<'a>(program: &Program, ancestors: impl Fn(TypeId) -> &'a [TypeId] + Sync) -> Initializers {
        let types = &program.types;
        let runs_code = |ty: TypeId| initializer(program, ty) != Initializer::Nothing;
        let has_default_method = |ty: &Type| {
            let mut modifiers = ty.methods.iter().map(|&(_, method)| program.methods[method].modifiers);
            modifiers.any(|modifiers| !modifiers.is_abstract && !modifiers.is_static)
        };
        let comes_along = |&ty: &TypeId| {
            (types[ty].kind == TypeKind::Undescribed || has_default_method(&types[ty]))
                && !library::has_harmless_initializer_as_superinterface(&types[ty].name)
                && runs_code(ty)
        };
        let interfaces_of = |ty: usize| -> Bits {
            let own = [TypeId::new(ty)];
            let named = if types[ty].kind == TypeKind::Class { &types[ty].interfaces[..] } else { &own };
            let all = named.iter().flat_map(|&interface| ancestors(interface));
            all.copied().filter(comes_along).map(TypeId::raw).collect()
        };
        let interfaces: Vec<Bits> = (0..types.len()).into_par_iter().map(interfaces_of).collect();
        let has_step =
            |&ty: &TypeId| runs_code(ty) || types[ty].kind == TypeKind::Class && !interfaces[ty.index()].is_empty();
        let is_not_listed = |&ty: &TypeId| !library::has_harmless_initializer(&types[ty].name);
        let steps_of = |ty: usize| {
            std::iter::successors(Some(TypeId::new(ty)), |&ty| types[ty].superclass)
                .take_while(is_not_listed)
                .filter(has_step)
                .map(TypeId::raw)
                .collect()
        };
        let on_use: Vec<Bits> = (0..types.len()).into_par_iter().map(steps_of).collect();
        Initializers { on_use: on_use.into(), interfaces: interfaces.into() }
    }

    pub fn on_use(&self, class: TypeId) -> &Bits {
        &self.on_use[class]
    }

    /// The types whose initialisers these steps run.
    pub fn run_by<'a>(&'a self, program: &'a Program, steps: &'a Bits) -> impl Iterator<Item = TypeId> {
        let along = |step: u32| self.coming_along(program, TypeId::from_raw(step)).iter().chain([step]);
        steps.iter().flat_map(along).map(TypeId::from_raw)
    }

    /// The interfaces that a step initialises before its own type.
    pub fn coming_along(&self, program: &Program, step: TypeId) -> &Bits {
        const NONE: &Bits = &Bits::EMPTY;
        if program.types[step].kind == TypeKind::Class { &self.interfaces[step] } else { NONE }
    }

    /// The steps that have begun whenever this method runs.
    pub fn begun_in(&self, program: &Program, method: &Method) -> Bits {
        let is_certain =
            |class: &TypeId| program.types[*class].kind != TypeKind::Interface || method.modifiers.is_static;
        method.class.filter(is_certain).map(|class| self.on_use[class].clone()).unwrap_or_default()
    }

    /// The steps that `op` may start before it does anything else.
    pub fn triggered_by(&self, program: &Program, op: &Op) -> Bits {
        let mut steps = Bits::default();
        match op {
            Op::Call(call) if let Callee::Lambda(lambda) = &call.callee => {
                lambda.interfaces.iter().for_each(|&interface| steps.add(&self.interfaces[interface]))
            }
            _ => used_class(program, op).into_iter().for_each(|(class, _)| steps.add(&self.on_use[class])),
        }
        steps
    }

    /// The steps that have certainly begun after `op`.
    pub fn begun_by(&self, program: &Program, op: &Op) -> Option<&Bits> {
        used_class(program, op).filter(|&(_, is_certain)| is_certain).map(|(class, _)| &self.on_use[class])
    }
}

/// The class that `op` initialises, and whether that is certain. A member that the input does not
/// show may be inherited, and then only the class that declares it is initialised.
fn used_class(program: &Program, op: &Op) -> Option<(TypeId, bool)> {
    match *op {
        Op::New { class, .. } => Some((class, true)),
        Op::Load { base: None, field, .. } | Op::Store { base: None, field, .. } => {
            Some((program.fields[field].class?, program.fields[field].is_declared()))
        }
        Op::Call(ref call) if let (&Callee::Direct(method), None) = (&call.callee, call.receiver) => {
            Some((program.methods[method].class?, program.is_declared(method)))
        }
        _ => None,
    }
}
