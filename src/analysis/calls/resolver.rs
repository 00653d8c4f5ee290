//! Resolves calls. Those that ask the same question share its answer.

use super::bounds::{Bound, Bounds};
use super::classes::Classes;
use super::factories;
use super::origins::{Origins, origins};
use super::outside::Outside;
use super::privacy::private_locks;
use super::resolution::{Calls, Resolution, ResolutionId};
use crate::analysis::points_to::PointsTo;
use crate::java::reflection::{Action, Listed};
use crate::java::{Binding, Lookup, Modelled, Proxies, Targets, Verdict, World};
use crate::lowered::{Detail, Link, Resolver, Unresolved};
use crate::options::Options;
use crate::program::*;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::Arc;

/// All that a call's targets depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    /// It is a model or makes a lambda.
    Nothing,

    Bounded(Bound),
    Fixed(Targets),
    OnSubclasses {
        bound: TypeId,
        selector: Selector,
        declared: MethodId,
    },
    OnClasses {
        classes: Box<[TypeId]>,
        selector: Selector,
        declared: Option<MethodId>,
    },
}

#[derive(PartialEq, Eq, Hash)]
struct Asked {
    /// The call as lowering sees it without its targets.
    link: Link<()>,
    question: Question,
    /// What it does if it gets to the library.
    reflects: Option<Action>,
}

struct Questions<'a> {
    unresolved: Unresolved<'a>,
    points_to: Option<&'a PointsTo>,
    listed: Option<&'a Listed>,
    proxies: &'a Proxies,
    classes: &'a Classes<'a>,
    bounds: Bounds<'a>,
    tells_reflection_apart: bool,
    doubts_hooks: bool,
}

impl<'p> Calls<'p> {
    pub fn resolve(world: &Arc<World<'p>>, points_to: Option<&PointsTo>, options: &Options) -> Calls<'p> {
        let (detail, assume) = (Detail::of(options), options.assumptions());
        let unresolved = Unresolved(world, detail);
        let methods = || (0..world.program.methods.len()).into_par_iter().with_max_len(256).map(MethodId::new);
        let origins: IndexVec<MethodId, _> =
            methods().map(|id| origins(&unresolved.body(id), |_| false)).collect::<Vec<_>>().into();
        let listed = world.listed.as_ref().filter(|_| options.lists_reflection());
        let outside = assume.no_reflection.then(|| Outside::new(world, points_to, listed, assume.no_clients));
        let proxies = &match (&world.proxies, &outside) {
            (Proxies::Any, Some(outside)) => {
                world.reflection.narrowed_proxies(world.program, listed, !outside.is_only_the_jdk)
            }
            (Proxies::Any, None) if listed.is_some() => world.reflection.narrowed_proxies(world.program, listed, true),
            (unnarrowed, _) => unnarrowed.clone(),
        };
        let classes = &Classes::new(Unresolved(world, detail), proxies, outside.as_ref());
        let bounds = Bounds::new(world, classes, points_to, outside.as_ref(), detail.has_threads);
        let questions = Questions {
            unresolved,
            points_to,
            listed,
            proxies,
            classes,
            bounds,
            tells_reflection_apart: assume.no_reflection,
            doubts_hooks: options.doubts_hooks,
        };
        let asked: Vec<_> = methods().map(|id| questions.of_method(id, &origins[id])).collect();

        let (mut ids, mut distinct) = (HashMap::default(), IndexVec::<ResolutionId, &Asked>::new());
        let mut sites = IndexVec::with_capacity(asked.len());
        for calls in &asked {
            sites.push(
                calls.iter().map(|(at, it)| (*at, *ids.entry(it).or_insert_with(|| distinct.push(it)))).collect(),
            );
        }
        let answers =
            distinct.raw.par_iter().enumerate().with_max_len(256).map(|(id, it)| questions.answer(id.into(), it));
        let (links, resolutions): (Vec<_>, Vec<_>) = answers.unzip();
        let mut calls = Calls {
            world: world.clone(),
            detail,
            resolutions: resolutions.into(),
            links: links.into(),
            sites,
            origins,
            outside,
        };
        if detail.uses_models {
            factories::add_to_origins(&mut calls);
        }
        calls
    }
}

impl Questions<'_> {
    fn of_method(&self, id: MethodId, origins: &Origins) -> Vec<(Insn, Asked)> {
        let body = self.unresolved.body(id);

        let private = std::cell::LazyCell::new(|| private_locks(&body));
        let ask = |(at, call): (Insn, &Call)| {
            let world = self.unresolved.0;
            let reflects = self
                .tells_reflection_apart
                .then(|| world.reflection.action(world.program, self.listed, body.method, call))
                .flatten();
            let (link, question) = match self.unresolved.link(id, at, call) {
                Link::Model { modelled, .. } => (
                    Link::Model { modelled, has_private_lock: modelled.model.locks && private.contains(at.raw()) },
                    Question::Nothing,
                ),
                Link::Lambda => (Link::Lambda, Question::Nothing),
                link if reflects.is_none()
                    && let Some(answer) = self.of_library(id, at, call, link) =>
                {
                    answer
                }
                link => (link, self.by_receiver(id, call, origins)),
            };
            (at, Asked { link, question, reflects })
        };
        body.method.calls().map(ask).collect()
    }

    /// For a call whose receiver's class, or whose arguments, bound what the library does.
    fn of_library(&self, id: MethodId, at: Insn, call: &Call, link: Link<()>) -> Option<(Link<()>, Question)> {
        let Unresolved(world, detail) = self.unresolved;
        let (caller, library) = (&world.program.methods[id], Some(&world.library).filter(|_| detail.uses_models)?);
        let receiver = call.receiver.filter(|_| library.depends_on_class(call)).map(|it| self.classes.of(id, it));
        let modelled = receiver.and_then(|it| library.on_class(call, it.of_library(world.program)?));
        let verdict =
            modelled.map_or_else(|| library.verdict(world, caller, call), |it| library.judge(world, caller, call, it));
        match verdict {
            Verdict::Modelled(_) => Some((Link::of(verdict), Question::Nothing)),
            Verdict::CallsKeys(it) if let Some(bound) = self.bounds.by_model(caller, call, it.model) => {
                Some((Link::of(verdict), Question::Bounded(bound)))
            }
            _ => Some((link, Question::Bounded(self.bounds.by_summaries(id, at, call)?))),
        }
    }

    fn by_receiver(&self, id: MethodId, call: &Call, origins: &Origins) -> Question {
        let Unresolved(world, detail) = self.unresolved;
        let (Lookup { selector, declared, bound, exact }, receiver) =
            match (world.binding(&world.program.methods[id], call), call.receiver) {
                (Binding::Fixed(targets), _) => return Question::Fixed(targets),
                (Binding::Virtual(lookup), Some(receiver)) => (lookup, receiver),
                (Binding::Virtual(_), None) => return Question::Fixed(Targets::OPEN),
            };
        let exact = exact.or(origins[receiver].exact_class().filter(|_| detail.uses_models));
        let by_sets = || {
            let mut classes = self.points_to?.classes(id, receiver)?;
            classes.retain(|&class| bound.is_none_or(|bound| world.may_be_instance(class, bound)));
            Some(classes).filter(|it| !it.is_empty())
        };
        match (exact.map(|class| vec![class]).or_else(by_sets), bound.zip(declared)) {
            (Some(classes), _) => Question::OnClasses { classes: classes.into(), selector, declared },
            (None, Some((bound, declared))) => Question::OnSubclasses { bound, selector, declared },
            (None, None) => Question::Fixed(Targets::OPEN),
        }
    }

    fn answer(&self, id: ResolutionId, Asked { link, question, reflects }: &Asked) -> (Link<ResolutionId>, Resolution) {
        let world = self.unresolved.0;
        let unknown = Resolution { runs_unknown_code: true, ..Resolution::default() };
        let (mut resolution, inherited) = match *question {
            Question::Nothing => Default::default(),

            Question::Bounded(ref bound) => (Resolution { bound: Some(bound.clone()), ..unknown }, None),
            Question::Fixed(ref targets) => self.sorted_out(targets),
            Question::OnSubclasses { bound, selector, declared } => {
                let (mut resolution, inherited) =
                    self.sorted_out(&world.targets_among(self.proxies, bound, selector, declared));
                resolution.runs_unknown_code |=
                    self.doubts_hooks && resolution.methods.iter().any(|&it| is_hook(world.program, it));
                (resolution, inherited)
            }
            Question::OnClasses { ref classes, selector, declared } => {
                self.sorted_out(&Targets::union(classes.iter().map(|&class| world.dispatch(class, selector, declared))))
            }
        };
        if reflects.is_some()
            && (resolution.runs_unknown_code
                || resolution.methods.iter().any(|&it| !world.program.methods[it].is_application))
        {
            resolution.runs_unknown_code = true;
            resolution.reflects = resolution.reflects.or(reflects.clone());
        }
        let link = match (*link, inherited.filter(|_| resolution.methods.is_empty() && !resolution.runs_unknown_code)) {
            (Link::Model { modelled, .. }, _) | (_, Some(modelled)) => {
                Link::Model { modelled, has_private_lock: matches!(link, Link::Model { has_private_lock: true, .. }) }
            }
            (Link::Lambda, _) => Link::Lambda,
            (Link::Call { returns, .. }, _) => Link::Call { target: id, returns },
        };
        (link, resolution)
    }

    /// Also gives the one of `Object`'s modelled methods among the targets.
    fn sorted_out(&self, targets: &Targets) -> (Resolution, Option<Modelled>) {
        let (Unresolved(world, detail), program) = (&self.unresolved, self.unresolved.0.program);
        let (mut resolution, mut inherited) =
            (Resolution { runs_unknown_code: targets.is_open, ..Resolution::default() }, None);
        for &method in &targets.methods {
            match world.library.inherited(program, method).filter(|_| detail.uses_models) {
                modelled @ Some(_) => (resolution.inherited, inherited) = (Some(method), modelled),
                None if program.methods[method].has_body() => resolution.methods.push(method),
                None => {
                    resolution.runs_unknown_code = true;
                    resolution.reflects =
                        resolution.reflects.or(program.hides_code(method).then_some(Action::Anything));
                }
            }
        }
        resolution.confines_receiver =
            !targets.is_open && matches!(targets.methods[..], [only] if program.summaries.confining.contains(&only));
        (resolution, inherited)
    }
}

/// A method that others can override, and that touches no field: it is empty, or gives `null` or `this`.
fn is_hook(program: &Program, id: MethodId) -> bool {
    let method = &program.methods[id];
    let is_final = method.modifiers.is_final || method.class.is_some_and(|it| program.types[it].is_final);
    !is_final
        && method.modifiers.visibility == Visibility::Exposed
        && !method.ops().any(|(_, op)| matches!(op, Op::Load { .. } | Op::Store { .. }))
}
