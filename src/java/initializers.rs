//! Which class initialisers a use of a class may run. `rules/mod_ref/initialization.rs` has the order.
//!
//! The unit is a *step*, named by a type: the initialisers of the interfaces that come along with
//! it, then its own. Once a class's initialisation has begun, using it starts neither its step nor
//! its superclasses' again. Its interfaces may still be waiting then, or never come along at all,
//! so each has a step of its own for when it is used directly.

use super::fields::Fields;
use super::hierarchy::Hierarchy;
use super::models::sets;
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

#[path = "../../rules/mod_ref/initialization.rs"]
mod source;

ascent::ascent! {
    struct Order;
    include_source!(source::initialization);
}

const NONE: &Bits = &Bits::EMPTY;

/// What initialising a class runs, apart from its supertypes' initialisers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Initializer {
    Nothing,
    Method(MethodId),
    UnknownCode,
}

/// What starts initialisation.
#[derive(Clone, Copy, Debug)]
pub enum Use {
    New(TypeId),
    StaticField(FieldId),
    StaticMethod(MethodId),
    /// Making a lambda that implements this interface.
    Lambda(TypeId),
}

pub struct Initializers<'p> {
    program: &'p Program,
    pub of: IndexVec<TypeId, Initializer>,
    /// The steps that using each type starts. Those that run no code are left out.
    on_use: IndexVec<TypeId, Bits>,
    along: IndexVec<TypeId, Bits>,
    /// For a static field that is named past an absent type: the steps of all that may declare it.
    on_unresolved: HashMap<FieldId, Bits>,
}

impl<'p> Initializers<'p> {
    pub fn new(hierarchy: &Hierarchy<'p>, fields: &Fields) -> Self {
        let program = hierarchy.program;
        let of: IndexVec<TypeId, _> = program.types.iter().map(|ty| initializer(program, ty)).collect();
        let mut order = Order::default();
        for (id, ty) in program.types.iter_enumerated().filter(|(_, ty)| !sets::QUIET_INITIALIZERS.has(&ty.name)) {
            let runs_code = of[id] != Initializer::Nothing;
            order.class.extend((ty.kind == TypeKind::Class).then_some((id,)));
            order.extends.extend(ty.superclass.map(|superclass| (id, superclass)));
            order.implements.extend(ty.interfaces.iter().map(|&interface| (id, interface)));
            order.runs_code.extend(runs_code.then_some((id,)));
            order.eager.extend((runs_code && is_eager(program, ty)).then_some((id,)));
        }
        order.run();
        let by_type = |rows: &[(TypeId, TypeId)]| {
            let mut sets = index_vec![Bits::EMPTY; program.types.len()];
            rows.iter().for_each(|&(ty, other)| sets[ty].insert(other.raw()));
            sets
        };
        let (on_use, along): (IndexVec<TypeId, Bits>, _) = (by_type(&order.starts), by_type(&order.comes_along));

        let mut on_unresolved = HashMap::<FieldId, Bits>::default();
        for (id, field) in program.fields.iter_enumerated().filter(|(_, it)| !it.is_declared()) {
            let may_declare = |&&ty: &&TypeId| {
                program.types[ty].kind == TypeKind::Undescribed
                    || fields.names(id).any(|it| program.fields[it].class == Some(ty))
            };
            let candidates = field.class.iter().flat_map(|&named| hierarchy.ancestors(named)).filter(may_declare);
            candidates.for_each(|&ty| on_unresolved.entry(id).or_default().add(&on_use[ty]));
        }
        Initializers { program, of, on_use, along, on_unresolved }
    }

    pub fn on_use(&self, class: TypeId) -> &Bits {
        &self.on_use[class]
    }

    /// The steps that a use may start.
    pub fn started_by(&self, used: Use) -> &Bits {
        match used {
            Use::Lambda(interface) => &self.along[interface],
            Use::StaticField(field) if !self.program.fields[field].is_declared() => {
                self.on_unresolved.get(&field).unwrap_or(NONE)
            }
            Use::StaticField(field) => self.on_use_of(self.program.fields[field].class),
            Use::StaticMethod(method) => self.on_use_of(self.program.methods[method].class),
            Use::New(class) => &self.on_use[class],
        }
    }

    /// The steps that have certainly begun after a use. A member that the input does not show may
    /// be inherited, and then only the class that declares it is initialised.
    pub fn begun_by(&self, used: Use) -> &Bits {
        let is_certain = match used {
            Use::New(_) => true,
            Use::StaticField(field) => self.program.fields[field].is_declared(),
            Use::StaticMethod(method) => self.program.is_declared(method),
            Use::Lambda(_) => false,
        };
        if is_certain { self.started_by(used) } else { NONE }
    }

    /// The steps that have begun whenever this method runs.
    pub fn begun_in(&self, method: &Method) -> &Bits {
        let is_certain =
            |class: &TypeId| self.program.types[*class].kind != TypeKind::Interface || method.modifiers.is_static;
        self.on_use_of(method.class.filter(is_certain))
    }

    fn on_use_of(&self, class: Option<TypeId>) -> &Bits {
        class.map_or(NONE, |class| &self.on_use[class])
    }

    /// The interfaces that a step initialises before its own type.
    pub fn coming_along(&self, step: TypeId) -> &Bits {
        if self.program.types[step].kind == TypeKind::Class { &self.along[step] } else { NONE }
    }

    /// The types that these steps initialise, each with what that runs.
    pub fn run_by<'a>(&'a self, steps: &'a Bits) -> impl Iterator<Item = (TypeId, Initializer)> {
        let types = steps.iter().flat_map(|step| self.coming_along(TypeId::from_raw(step)).iter().chain([step]));
        types.map(TypeId::from_raw).map(|ty| (ty, self.of[ty]))
    }

    /// The initialisers with code among those.
    pub fn methods_run_by<'a>(&'a self, steps: &'a Bits) -> impl Iterator<Item = MethodId> {
        self.run_by(steps).filter_map(|(_, it)| if let Initializer::Method(method) = it { Some(method) } else { None })
    }
}

fn initializer(program: &Program, ty: &Type) -> Initializer {
    match (ty.kind, ty.initializer) {
        _ if ty.has_quiet_initializer || sets::QUIET_INITIALIZERS.has(&ty.name) => Initializer::Nothing,
        (TypeKind::Undescribed, _) => Initializer::UnknownCode,
        _ if ty.is_header_only => Initializer::UnknownCode,
        // It may have lost an interface.
        (TypeKind::Class, _) if program.hierarchy_has_gaps && ty.is_application => Initializer::UnknownCode,
        (_, Some(method)) if program.methods[method].has_body() => Initializer::Method(method),
        (_, Some(_)) => Initializer::UnknownCode,
        (_, None) => Initializer::Nothing,
    }
}

/// Whether a type may be an interface that is initialised along with the classes that implement it.
fn is_eager(program: &Program, ty: &Type) -> bool {
    let mut modifiers = ty.methods.iter().map(|&(_, method)| program.methods[method].modifiers);
    let has_default_method = ty.kind == TypeKind::Interface && modifiers.any(|it| !it.is_abstract && !it.is_static);
    (has_default_method || ty.kind == TypeKind::Undescribed) && !sets::QUIET_SUPERINTERFACES.has(&ty.name)
}
