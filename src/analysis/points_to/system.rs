//! The constraints of a program and its dispatch, worked out as a solver reaches them.

use super::budget::Budget;
use super::constraints::*;
use super::context;
use super::depths::Depth;
use super::input::ConstraintInput;
use super::objects::Object;
use super::{containers, copies, equivalence, lambda, lowering, summarized};
use crate::java::models::sets;
use crate::java::{Lookup, Modelled, Targets, World};
use crate::options::{May, Options};
use crate::program::{MethodId, Selector, TypeId};
use anyhow::Result;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;

type Callees = Rc<[Procedure]>;

pub struct System<'a> {
    input: ConstraintInput<'a>,
    pub may: May,
    /// Empty without contexts.
    depths: IndexVec<MethodId, Depth>,
    bodies: RefCell<HashMap<Procedure, Rc<Body>>>,
    targets: RefCell<HashMap<(Dispatch, Kind), Callees>>,
    /// By the receiver's bound and the method that is named. It serves all sites.
    on_unknown: RefCell<HashMap<(TypeId, MethodId), Targets>>,
    pub budget: Budget,
}

impl<'a> Deref for System<'a> {
    type Target = ConstraintInput<'a>;

    fn deref(&self) -> &ConstraintInput<'a> {
        &self.input
    }
}

impl<'a> System<'a> {
    pub fn new(world: &'a World<'a>, options: &Options, depths: IndexVec<MethodId, Depth>) -> Result<Self> {
        let input = ConstraintInput::new(world, options)?;
        // The solvers have one thread, and are certain to reach these.
        let lowered = |&method: &MethodId| {
            let body = lowering::method(&input, method);
            equivalence::leaders(&body);
            (Procedure::Method(method), body)
        };
        let bodies: Vec<_> = input.entries.methods.par_iter().map(lowered).collect();
        Ok(System {
            input,
            may: options.may,
            depths,
            bodies: RefCell::new(bodies.into_iter().map(|(procedure, body)| (procedure, Rc::new(body))).collect()),
            targets: RefCell::default(),
            on_unknown: RefCell::default(),
            budget: Budget::new(world.program, options),
        })
    }

    pub fn body(&self, procedure: Procedure) -> Rc<Body> {
        let lower = || match procedure {
            Procedure::Method(method) => lowering::method(self, method),
            Procedure::Lambda(site) => lambda::body(self, site),
            Procedure::Summary(site, id) => {
                // Unification would bring every class's `hashCode` and `equals` to every call.
                let nests = self.may != May::Steensgaard;
                summarized::body(self.world.program, site, &self.world.program.summaries.list[id].1, nests)
            }
            Procedure::Row(site, modelled, kind) => containers::body(self.world, site, modelled, kind),
            Procedure::Copy(site, _, kind) => copies::body(self.world, site, kind),
            Procedure::OfImmutable(site) => summarized::of_immutable(site),
            Procedure::UnknownCode => Body::unknown_code(),
        };
        self.bodies.borrow_mut().entry(procedure).or_insert_with(|| Rc::new(lower())).clone()
    }

    /// The context in which a call runs `callee`. Unknown code is the same in all.
    pub fn context(&self, callee: Procedure, caller: &Context, site: Site, receiver: Option<&Object>) -> Context {
        let owner = match callee {
            Procedure::Method(method) if self.world.program.methods[method].has_body() => method,
            Procedure::Lambda(site)
            | Procedure::Summary(site, _)
            | Procedure::Row(site, ..)
            | Procedure::Copy(site, ..) => site.method,
            _ => return Context::new(),
        };
        let mut context = context::select(self.may, caller, site, receiver);
        context.truncate(self.depths.get(owner).map_or(0, |depth| depth.of_calls.into()));
        context
    }

    /// The object that a site makes in a context.
    pub fn object(&self, site: Site, context: &Context, kind: Kind) -> Object {
        let depth = self.depths.get(site.method).map_or(0, |depth| depth.of_objects.into());
        match kind {
            Kind::Immutable => Object { kind, ..Object::unknown() },
            _ => Object { site: Some(site), context: context.iter().copied().take(depth).collect(), kind },
        }
    }

    /// What a call runs on a receiver of this kind.
    pub fn targets(&self, dispatch: Dispatch, kind: Kind) -> Callees {
        let find = || self.find_targets(dispatch, kind).into();
        // Unification brings thousands of kinds to each call, and asks about each once.
        if self.may == May::Steensgaard && !matches!(dispatch, Dispatch::Virtual { site: None, .. }) {
            return find();
        }
        self.targets.borrow_mut().entry((dispatch, kind)).or_insert_with(find).clone()
    }

    fn find_targets(&self, dispatch: Dispatch, kind: Kind) -> Vec<Procedure> {
        let (world, program) = (self.world, self.world.program);
        let (Lookup { selector, declared, bound, exact }, site) = match dispatch {
            Dispatch::Direct(target) => return vec![target],
            Dispatch::Super { site, method } => {
                return vec![self.by_row(site, method, kind).unwrap_or_else(|| self.procedure(method, Some(site)))];
            }
            Dispatch::OnKey => return containers::key_methods(world, kind),
            Dispatch::Copy { site, method, declared } => {
                return vec![copies::procedure(program, site, method, kind, declared)];
            }
            Dispatch::Virtual { lookup, site } => (lookup, site),
        };
        let receiver = Object { site: None, context: Context::new(), kind };
        if bound.is_some_and(|bound| !receiver.fits(world, bound)) {
            return Vec::new();
        }
        let mut own = None;
        let targets = match exact.map_or(kind, Kind::Instance) {
            Kind::Instance(class)
                if let Some((site, summary)) = site.zip(declared.and_then(|it| program.summaries.find(class, it))) =>
            {
                return vec![Procedure::Summary(site, summary)];
            }
            Kind::Named(_) => {
                let by_row = site.zip(declared).and_then(|(site, method)| self.by_row(site, method, kind));
                return vec![by_row.unwrap_or(Procedure::UnknownCode)];
            }
            Kind::Immutable => {
                let is_harmless = declared
                    .and_then(|it| program.member(it))
                    .is_some_and(|it| sets::HARMLESS_ON_IMMUTABLE.has_signature(it));
                return vec![site.filter(|_| is_harmless).map_or(Procedure::UnknownCode, Procedure::OfImmutable)];
            }
            Kind::Instance(class) | Kind::ArrayWithin(class) => {
                let targets = world.dispatch(class, selector, declared);
                // Without the library's headers, only the method that the call names is known.
                let method = targets.methods.first().copied().or(declared);
                if let Some(row) = site.zip(method).and_then(|(site, method)| self.by_row(site, method, kind)) {
                    return vec![row];
                }
                targets
            }
            Kind::Lambda(site) => {
                let lambda = site.lambda(program).1;
                let name = declared.and_then(|declared| program.signature(declared)).map(|signature| signature.name);
                let mut inherited =
                    Targets::union(lambda.interfaces.iter().map(|&it| world.dispatch(it, selector, declared)));
                if name == Some(program.names.local(lambda.method_name).trim_matches('\'')) {
                    own = Some(Procedure::Lambda(site));
                    // An overload of that name may be a default method, which the facts may leave out.
                    let is_shown = !lambda
                        .interfaces
                        .iter()
                        .flat_map(|&it| world.ancestors(it))
                        .any(|&it| world.is_absent_library(it));
                    inherited.is_open &=
                        !is_shown || declared.is_none_or(|declared| !program.methods[declared].modifiers.is_abstract);
                    inherited.is_open |=
                        declared.is_some_and(|declared| lambda::unboxes_by_call(program, lambda, declared));
                }
                inherited
            }
            Kind::Unknown => match bound.zip(declared) {
                Some((bound, declared)) => self.on_unknown(bound, selector, declared),
                None => Targets { methods: self.declaring(selector), is_open: true },
            },
        };
        let unknown = targets.is_open.then_some(Procedure::UnknownCode);
        let procedure = |method| match site.zip(world.library.inherited(program, method)) {
            Some((site, it)) if it.model.copies.is_some() => copies::procedure(program, site, method, kind, bound),
            _ => self.procedure(method, site),
        };
        targets.methods.into_iter().map(procedure).chain(own).chain(unknown).collect()
    }

    fn by_row(&self, site: Site, method: MethodId, kind: Kind) -> Option<Procedure> {
        let model = containers::row(self.world, method, kind)?;
        Some(Procedure::Row(site, Modelled { method: Some(method), model }, Some(kind)))
    }

    fn on_unknown(&self, bound: TypeId, selector: Selector, declared: MethodId) -> Targets {
        let find = || {
            let mut targets = self.world.targets(bound, selector, declared);
            if targets.is_open {
                targets.methods.retain(|&method| self.world.program.methods[method].is_application);
            }
            targets
        };
        self.on_unknown.borrow_mut().entry((bound, declared)).or_insert_with(find).clone()
    }

    fn declaring(&self, selector: Selector) -> Vec<MethodId> {
        self.world.program.types.iter().filter_map(|ty| ty.declared(selector)).collect()
    }
}
