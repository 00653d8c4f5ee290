//! Decides which model, if any, holds for a call.

use super::dispatch::Targets;
use super::hierarchy::Hierarchy;
use super::models::sets::{self, Set};
use super::models::{Effect, Model, Models, Namesakes, Receivers};
use crate::program::*;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use rayon::prelude::*;

/// A call that does what a model says, and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Modelled {
    /// The one that it names. Joining strings names none.
    pub method: Option<MethodId>,
    pub model: &'static Model,
}

/// What the models say about a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Modelled(Modelled),
    /// It runs other code, but certainly returns the input at this position.
    Returns(usize),
    /// It does what the model says, and also calls the methods for keys that the model names.
    CallsKeys(Modelled),
    Nothing,
}

pub struct Library {
    /// For a method that a model may hold for: all those with its signature.
    namesakes: IndexVec<MethodId, Option<&'static Namesakes>>,
    /// The methods whose rows hold for every receiver.
    holds_always: HashSet<MethodId>,
    /// The classes whose objects may call what they were made with.
    comparing_classes: HashSet<&'static str>,
    /// The subclasses of exceptions that override what their constructors call.
    constructor_hooks: Vec<TypeId>,
    /// For the names that models depend on: whether the application declares such a method.
    is_declared: HashMap<&'static str, bool>,
    /// The application has a security manager or system properties of a class of its own. The library
    /// then runs the application's code at places that no model or summary shows.
    pub is_intercepted: bool,
}

impl Library {
    /// `callees` are what the application's calls name.
    pub fn new(hierarchy: &Hierarchy, callees: &[&Callee]) -> Library {
        let program = hierarchy.program;
        let models = Models::with(&program.model_files).expect("they have been read");
        let is_candidate: Vec<bool> = program.types.iter().map(|ty| sets::JDK_ONLY.has(&ty.name)).collect();
        let namesakes = |id: usize| {
            let method = &program.methods[id];
            (is_candidate[method.class?.index()]
                || !method.has_body() && (!method.is_application || program.described.contains(&id.into())))
            .then(|| models.namesakes(program.member(id.into())?))?
        };
        let namesakes: IndexVec<MethodId, _> =
            (0..program.methods.len()).into_par_iter().map(namesakes).collect::<Vec<_>>().into();
        let model = |id: MethodId| namesakes[id]?.in_class(&program.types[program.methods[id].class?].name);
        let declares = |name: &str| {
            let mut own = program.methods.indices().filter(|&id| program.methods[id].is_application);
            own.any(|id| program.signature(id).is_some_and(|it| it.name == name))
        };
        let mut is_declared = HashMap::default();
        for name in namesakes.iter().flatten().flat_map(|it| it.all()).filter_map(|it| it.unless) {
            is_declared.entry(name).or_insert_with(|| declares(name));
        }

        let holds_always = |&id: &MethodId| {
            let Method { modifiers, class, is_application, .. } = program.methods[id];
            let is_final = modifiers.is_final
                || modifiers.visibility == Visibility::Private
                || class.is_some_and(|it| program.types[it].is_final);
            model(id).is_some_and(|it| match it.receivers {
                Receivers::Final => true,
                Receivers::Running if !is_application => is_final,
                Receivers::Running | Receivers::Always => !hierarchy.may_be_overridden_by_application(id),
                Receivers::Exact => false,
            })
        };
        let ids = (0..program.methods.len()).into_par_iter().with_max_len(256).map(MethodId::new);
        Library {
            holds_always: ids.filter(holds_always).collect(),
            comparing_classes: models.comparing_classes().collect(),
            constructor_hooks: overriding(hierarchy, &sets::CALLED_WHILE_CONSTRUCTING),
            is_intercepted: is_intercepted(hierarchy, callees),
            namesakes,
            is_declared,
        }
    }

    /// Judges by the call alone: its method cannot be overridden, or its receiver's type is final.
    pub fn verdict(&self, hierarchy: &Hierarchy, caller: &Method, call: &Call) -> Verdict {
        match call.callee {
            Callee::Dynamic { joins_strings: true, .. }
                if call.arguments.iter().all(|&it| is_inert(hierarchy, caller, it)) =>
            {
                self.judge(hierarchy, caller, call, Modelled { method: None, model: Model::of_joining() })
            }
            Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. }
                if let Some(model) = self.model(hierarchy, caller, call, named) =>
            {
                self.judge(hierarchy, caller, call, Modelled { method: Some(named), model })
            }
            _ => Verdict::Nothing,
        }
    }

    /// Whether knowing the class of a call's receiver may give it a model.
    pub fn depends_on_class(&self, call: &Call) -> bool {
        matches!(call.callee, Callee::Virtual { declared: Some(named), .. } if self.namesakes[named].is_some())
    }

    /// The row for a virtual call on an object of exactly this class of a library.
    pub fn on_class(&self, call: &Call, class: &str) -> Option<Modelled> {
        let Callee::Virtual { declared: Some(named), .. } = call.callee else { return None };
        Some(Modelled { method: Some(named), model: self.namesakes[named]?.in_class(class)? })
    }

    /// Whether some class has a row for this method that holds only for its own objects.
    pub fn has_exact_row(&self, named: MethodId) -> bool {
        self.namesakes[named].is_some_and(|it| it.all().any(|it| it.receivers == Receivers::Exact))
    }

    /// Whether a method may give its receiver a comparator.
    pub fn sets_comparator(&self, program: &Program, Modelled { method, model }: Modelled) -> bool {
        let class = method.and_then(|it| program.methods[it].class);
        model.effects.iter().any(|it| matches!(it, Effect::Keeps(1..)))
            && class.is_some_and(|it| self.comparing_classes.contains(&*program.types[it].name))
    }

    /// The row that a class has for this method, if it holds for any arguments and any application.
    pub fn in_class(&self, named: MethodId, class: &str) -> Option<&'static Model> {
        let holds = |it: &&Model| !self.is_intercepted && it.calls.is_empty() && it.unless.is_none();
        self.namesakes[named]?.in_class(class).filter(holds)
    }

    /// Whether the conditions in a row are met.
    pub fn judge(&self, hierarchy: &Hierarchy, caller: &Method, call: &Call, modelled: Modelled) -> Verdict {
        let Model { calls, hashes, sorts, unless, returns, .. } = modelled.model;
        let are_inert = |positions: &[usize]| positions.iter().all(|&it| is_inert(hierarchy, caller, call.actual(it)));
        let holds = !self.is_intercepted
            && !modelled.model.compares
            && are_inert(calls)
            && unless.is_none_or(|name| self.is_declared.get(name) == Some(&false));
        match holds {
            true if are_inert(hashes) && !sorts => Verdict::Modelled(modelled),
            true => Verdict::CallsKeys(modelled),
            false => returns.map_or(Verdict::Nothing, Verdict::Returns),
        }
    }

    fn model(&self, hierarchy: &Hierarchy, caller: &Method, call: &Call, named: MethodId) -> Option<&'static Model> {
        let (namesakes, Program { types, methods, .. }) = (self.namesakes[named]?, hierarchy.program);
        let home = &*types[methods[named].class?].name;
        let own = namesakes.in_class(home).filter(|it| it.receivers != Receivers::Exact);
        match call.callee {
            Callee::Direct(_) => own.filter(|_| {
                hierarchy.direct_targets(caller, call, named) == Targets::only(named)
                    && !(sets::EXCEPTIONS.has(home) && self.may_run_hook(hierarchy, caller))
            }),
            _ if own.is_some() && (self.holds_always.contains(&named) || sets::VALUES.has(home)) => own,
            _ => {
                let receiver = &*types[caller.variables[call.receiver?].declared_type?].name;
                sets::VALUES.has(receiver).then(|| namesakes.in_class(receiver))?
            }
        }
    }

    /// Whether an exception's constructor, called from here, may run a method of a subclass.
    fn may_run_hook(&self, hierarchy: &Hierarchy, caller: &Method) -> bool {
        let Program { types, hierarchy_has_gaps, .. } = hierarchy.program;
        let extends_exception = |&class: &TypeId| {
            caller.modifiers.is_constructor
                && types[class].superclass.is_some_and(|it| sets::EXCEPTIONS.has(&types[it].name))
        };
        caller.class.filter(extends_exception).is_some_and(|class| {
            let has_unseen_subclasses = !types[class].is_application && !types[class].is_final || *hierarchy_has_gaps;
            has_unseen_subclasses || self.constructor_hooks.iter().any(|&ty| hierarchy.extends(ty, class))
        })
    }

    /// The model of one of `Object`'s own methods, for when dispatch arrives at it.
    pub fn inherited(&self, program: &Program, target: MethodId) -> Option<Modelled> {
        let model = self.namesakes[target]?.in_class(jdk::OBJECT)?;
        program.types[program.methods[target].class?].is_object().then_some(Modelled { method: Some(target), model })
    }
}

fn is_inert(hierarchy: &Hierarchy, caller: &Method, input: Option<Var>) -> bool {
    let declared = input.and_then(|input| caller.variables[input].declared_type);
    declared.is_some_and(|ty| sets::is_inert(&hierarchy.program.types[ty].name))
}

fn is_intercepted(hierarchy: &Hierarchy, callees: &[&Callee]) -> bool {
    let program = hierarchy.program;
    let may_intercept = |class: TypeId| {
        hierarchy
            .superclasses(class)
            .any(|it| hierarchy.is_absent_library(it) || sets::INTERCEPTORS.has(&program.types[it].name))
    };
    let installs =
        |id: MethodId| program.signature(id).is_some_and(|it| sets::INSTALLERS.has_member(it.class, it.name));
    let named_directly =
        callees.iter().filter(|it| !matches!(it, Callee::Virtual { .. })).flat_map(|it| it.named_methods());
    overriding(hierarchy, &sets::PERMISSION_CHECKS).into_iter().any(|ty| program.types[ty].is_application)
        || named_directly.filter(|&it| !program.methods[it].is_application).any(installs)
            && program.application_classes().any(may_intercept)
}

/// The classes outside a set that override one of its methods.
fn overriding(hierarchy: &Hierarchy, set: &Set) -> Vec<TypeId> {
    let program = hierarchy.program;
    let listed = program.types.iter_enumerated().filter(|(_, ty)| set.has(&ty.name));
    let below = listed.flat_map(|(id, listed)| {
        let is_listed = move |&(_, it): &(_, MethodId)| {
            program.signature(it).is_some_and(|it| set.has_member(&listed.name, it.name))
        };
        let others = hierarchy.descendants(id).filter(|&ty| !set.has(&program.types[ty].name));
        others.filter(move |&ty| program.types[ty].methods.iter().any(is_listed))
    });
    below.collect()
}
