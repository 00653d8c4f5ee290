//! Decides what each call may run.

use super::origins::{Origin, origins};
use super::privacy::private_locks;
use super::summarized::{Bound, Bounds};
use crate::analysis::points_to::PointsTo;
use crate::java::library::{self, Harmless};
use crate::java::lookups::{self, Action};
use crate::java::{Hierarchy, LibraryCalls, Targets};
use crate::options::{Options, Precision};
use crate::program::*;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;

ids! {
    /// A resolution, shared by the calls that ask the same question of the hierarchy.
    ResolutionId;
}

#[derive(Debug, Default)]
pub struct Resolution {
    /// The targets that have instructions.
    pub methods: Vec<MethodId>,
    pub runs_unknown_code: bool,
    /// What that code does by reflection, where it matters: at the application's wish, or as its own hidden code.
    pub reflects: Option<Action>,
    /// All that this code is, where summaries tell.
    pub bound: Option<Bound>,
    /// Set if some target is a harmless library method.
    pub harmless: Option<Harmless>,
    /// The position, among the receiver and the arguments, of the one that it certainly returns.
    pub returns: Option<usize>,
}

impl Resolution {
    /// Whether it certainly runs one of `methods`.
    pub fn is_closed(&self) -> bool {
        !self.methods.is_empty() && !self.runs_unknown_code && self.harmless.is_none()
    }

    /// The one method that the call certainly runs.
    pub fn only_target(&self) -> Option<MethodId> {
        match *self.methods {
            [method] if self.is_closed() => Some(method),
            _ => None,
        }
    }

    /// The harmless library method that the call certainly runs.
    pub fn only_harmless(&self) -> Option<Harmless> {
        self.harmless.filter(|_| self.methods.is_empty() && !self.runs_unknown_code)
    }
}

/// All that a call's targets depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    Unknown,
    Reflective(Action),
    Harmless(Harmless),
    Summarized(Bound),
    Direct(MethodId, Targets),
    OnSubclasses(TypeId, Selector, MethodId),
    OnClasses(Box<[TypeId]>, Selector, Option<MethodId>),
}

pub struct Calls {
    pub resolutions: IndexVec<ResolutionId, Resolution>,
    /// The calls of each method, in order.
    sites: IndexVec<MethodId, Vec<(Insn, ResolutionId)>>,
    pub(super) origins: IndexVec<MethodId, IndexVec<Var, Origin>>,
}

impl Calls {
    pub fn resolve(hierarchy: &Hierarchy, points_to: Option<&PointsTo>, options: &Options) -> Calls {
        let methods = &hierarchy.program.methods;
        let resolver = Resolver {
            hierarchy,
            points_to,
            precision: options.precision,
            tells_reflection_apart: options.assumptions().no_reflection,
            library: LibraryCalls::new(hierarchy),
        };
        let origins: IndexVec<MethodId, _> =
            methods.raw.par_iter().with_max_len(256).map(origins).collect::<Vec<_>>().into();
        let bounds = Bounds::new(hierarchy, &resolver.library, points_to, options.assumptions(), &origins);
        let bounds = bounds.filter(|_| options.precision == Precision::Full);
        let ask = |(id, method): (usize, &Method)| {
            let questions =
                method.calls().map(|(at, call)| (at, resolver.question(MethodId::new(id), call, &origins[id])));
            let mut questions: Vec<_> = questions.collect();
            for (at, bound) in bounds.iter().flat_map(|bounds| bounds.of_calls(MethodId::new(id))) {
                let position = questions.partition_point(|&(call, _)| call < at);
                if !matches!(questions[position].1, Question::Harmless(_) | Question::Reflective(_)) {
                    questions[position].1 = Question::Summarized(bound);
                }
            }
            drop_private_locks(method, &mut questions);
            questions
        };
        let asked: Vec<_> = methods.raw.par_iter().enumerate().with_max_len(256).map(ask).collect();

        let mut ids = HashMap::default();
        let mut distinct: IndexVec<ResolutionId, &Question> = IndexVec::new();
        let mut sites = IndexVec::with_capacity(asked.len());
        for questions in &asked {
            let site = |(at, question)| (at, *ids.entry(question).or_insert_with(|| distinct.push(question)));
            sites.push(questions.iter().map(|(at, question)| (*at, question)).map(site).collect());
        }
        let resolutions: Vec<_> =
            distinct.raw.par_iter().with_max_len(256).map(|question| resolver.answer(question)).collect();
        Calls { resolutions: resolutions.into(), sites, origins }
    }

    pub fn in_method(&self, method: MethodId) -> &[(Insn, ResolutionId)] {
        &self.sites[method]
    }

    pub fn returns_new_object(&self, program: &Program, method: MethodId) -> bool {
        let is_new =
            |&(_, returned): &(Insn, Option<Var>)| returned.is_some_and(|it| self.origins[method][it].is_new());
        program.methods[method].returns.iter().all(is_new)
    }

    /// The resolution of the call at `at`.
    pub fn at(&self, method: MethodId, at: Insn) -> ResolutionId {
        let sites = &self.sites[method];
        sites[sites.partition_point(|&(site, _)| site < at)].1
    }
}

/// Locking an object that has not left its method synchronises with no other thread.
fn drop_private_locks(method: &Method, questions: &mut [(Insn, Question)]) {
    if !questions
        .iter()
        .any(|(_, question)| matches!(question, Question::Harmless(harmless) if harmless.locks_receiver))
    {
        return;
    }
    let harmless_at = |at: Insn| match questions[questions.partition_point(|&(call, _)| call < at)].1 {
        Question::Harmless(harmless) => Some(harmless),
        _ => None,
    };
    for at in private_locks(method, harmless_at) {
        if let Question::Harmless(harmless) = &mut questions[questions.partition_point(|&(call, _)| call < at)].1 {
            harmless.locks_receiver = false;
        }
    }
}

struct Resolver<'a, 'p> {
    hierarchy: &'a Hierarchy<'p>,
    points_to: Option<&'a PointsTo>,
    precision: Precision,
    tells_reflection_apart: bool,
    library: LibraryCalls<'a>,
}

impl Resolver<'_, '_> {
    fn question(&self, id: MethodId, call: &Call, origins: &IndexVec<Var, Origin>) -> Question {
        let method = &self.hierarchy.program.methods[id];
        let is_full = self.precision == Precision::Full;
        if let Some(harmless) = self.library.harmless(method, call).filter(|_| is_full) {
            return Question::Harmless(harmless);
        }
        if self.tells_reflection_apart
            && let Some(action) = lookups::action_of(self.hierarchy.program, method, call)
        {
            return Question::Reflective(action);
        }
        let (selector, declared, receiver) = match (&call.callee, call.receiver) {
            (&Callee::Direct(named), _) => {
                return Question::Direct(named, self.hierarchy.direct_targets(method, call, named));
            }
            (&Callee::Virtual { selector, declared, .. }, Some(receiver)) => (selector, declared, receiver),
            _ => return Question::Unknown,
        };
        let variable = &method.variables[receiver];
        if let Some(class) = variable.exact_type.or(origins[receiver].exact_class().filter(|_| is_full)) {
            return Question::OnClasses([class].into(), selector, declared);
        }
        let bound = self.hierarchy.receiver_bound(method, call);
        if let Some(mut classes) = self.points_to.and_then(|points_to| points_to.classes(id, receiver)) {
            classes.retain(|&class| bound.is_none_or(|bound| self.hierarchy.may_be_instance(class, bound)));
            if !classes.is_empty() {
                return Question::OnClasses(classes.into(), selector, declared);
            }
        }
        bound
            .zip(declared)
            .map_or(Question::Unknown, |(bound, declared)| Question::OnSubclasses(bound, selector, declared))
    }

    fn answer(&self, question: &Question) -> Resolution {
        let hierarchy = self.hierarchy;
        let targets = match *question {
            Question::Harmless(harmless) => {
                return Resolution { harmless: Some(harmless), returns: harmless.returns, ..Resolution::default() };
            }
            Question::Reflective(action) => {
                return Resolution { runs_unknown_code: true, reflects: Some(action), ..Resolution::default() };
            }
            Question::Summarized(ref bound) => {
                return Resolution { runs_unknown_code: true, bound: Some(bound.clone()), ..Resolution::default() };
            }
            Question::Unknown => Targets::OPEN,
            Question::Direct(_, ref targets) => targets.clone(),
            Question::OnSubclasses(bound, selector, declared) => hierarchy.targets(bound, selector, declared),
            Question::OnClasses(ref classes, selector, declared) => {
                Targets::union(classes.iter().map(|&class| hierarchy.dispatch(class, selector, declared)))
            }
        };
        let mut resolution = Resolution { runs_unknown_code: targets.is_open, ..Resolution::default() };
        if let Question::Direct(named, _) | Question::OnSubclasses(.., named) | Question::OnClasses(.., Some(named)) =
            *question
        {
            let is_known = self.precision == Precision::Full
                && hierarchy.program.signature(named).is_some_and(library::returns_receiver);
            resolution.returns = is_known.then_some(0);
        }
        for method in targets.methods {
            match self.library.inherited_harmless(method).filter(|_| self.precision == Precision::Full) {
                Some(harmless) => resolution.harmless = Some(harmless),
                None if hierarchy.program.methods[method].has_body() => resolution.methods.push(method),
                None => {
                    resolution.runs_unknown_code = true;
                    resolution.reflects =
                        resolution.reflects.or(hierarchy.program.hides_code(method).then_some(Action::Anything));
                }
            }
        }
        resolution
    }
}
