//! What each reflective call does to the application's members.

use super::listed::Listed;
use super::reach::{Reflection, finds_any_method};
use super::tracing::{Sought, Tracer};
use crate::java::models::reflection::{Deed, Found, Row};
use crate::java::models::{recorded, sets};
use crate::program::*;
use std::collections::BTreeSet;

/// Which of the application's classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Which {
    Only(TypeId),
    /// Those that `--reflection` lists.
    Listed,
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Initializes(Which),
    Makes(Which),
    MakesBundle,
    /// It runs a constructor without parameters.
    MakesPlainly,
    Invokes(Sought),
    Sets {
        fields: Sought,
        only_static: bool,
    },
    Serializes,
    Deserializes,
    /// It may run any method and write any field, by reflection too.
    Anything,
}

impl Action {
    /// All that a deed can be, where nothing is known of what it is done to.
    fn untraced(deed: Deed) -> Action {
        match deed {
            Deed::Initializes => Action::Initializes(Which::Any),
            Deed::MakesBundle => Action::MakesBundle,
            Deed::MakesPlainly => Action::MakesPlainly,
            Deed::Makes => Action::Makes(Which::Any),
            Deed::Invokes => Action::Invokes(Sought::Any),
            Deed::Sets | Deed::SetsByHandle | Deed::SetsAny => Action::Sets { fields: Sought::Any, only_static: false },
            Deed::Serializes => Action::Serializes,
            Deed::Deserializes => Action::Deserializes,
            // A handle may write a field as well as run a method.
            Deed::InvokesHandle | Deed::Anything => Action::Anything,
        }
    }

    /// What is left of it for a call of `api`, if reflection reaches only what is listed.
    fn within(self, listed: Option<&Listed>, api: Option<Signature>) -> Option<Action> {
        let Some((listed, api)) = listed.zip(api) else { return Some(self) };
        Some(match self {
            // No file shows what these reach.
            Action::Serializes | Action::Deserializes | Action::MakesBundle | Action::Anything => {
                return listed.may_be_called(api).then_some(self);
            }
            _ if !listed.may_be_called(api) && !recorded::has_targets(api) => return None,
            _ if !listed.narrows(api) => self,
            Action::Initializes(Which::Any) => Action::Initializes(Which::Listed),
            Action::Makes(Which::Any) | Action::MakesPlainly | Action::Invokes(_) if listed.reaches_reflection => {
                Action::Anything
            }
            Action::Makes(Which::Any) | Action::MakesPlainly => Action::Makes(Which::Listed),
            Action::Invokes(sought) if !sought.has_names() => Action::Invokes(Sought::Listed),
            Action::Sets { fields, only_static } if !fields.has_names() => {
                Action::Sets { fields: Sought::Listed, only_static }
            }
            traced => traced,
        })
    }
}

impl Reflection {
    /// What a call does by reflection while it runs. `None` if nothing.
    pub fn action(&self, program: &Program, listed: Option<&Listed>, caller: &Method, call: &Call) -> Option<Action> {
        let deed = match call.callee {
            _ if !caller.is_application => return None,
            Callee::Dynamic { bootstrap, .. } if finds_any_method(program, bootstrap) => return Some(Action::Anything),
            Callee::Dynamic { bootstrap, .. } => return self.row(bootstrap)?.now.map(Action::untraced),
            _ => self.row_of_call(call)?.now?,
        };
        let tracer = Tracer { program, reflection: self, method: caller };
        let api = call.callee.named_methods().next().and_then(|it| program.signature(it));
        let traced = match deed {
            // A class that the input does not name is none of the application's.
            Deed::Initializes if let Some(name) = tracer.class_found_by(call) => {
                Some(Action::Initializes(Which::Only(program.find_type(&name)?)))
            }
            Deed::Makes | Deed::MakesPlainly if let Some(name) = tracer.class_made_by(call) => {
                Some(Action::Makes(Which::Only(program.find_type(&name)?)))
            }
            Deed::Invokes => Some(Action::Invokes(tracer.sought(call.receiver, Found::Method))),
            Deed::Sets => Some(Action::Sets {
                fields: tracer.sought(call.receiver, Found::Field),
                only_static: tracer.literal(call.actual(1)) == Some(NULL),
            }),
            // Making the handle has let any unknown code use it.
            Deed::InvokesHandle | Deed::SetsByHandle if tracer.is_own_handle(call.receiver) => {
                let is_listed = listed.zip(api).is_some_and(|(listed, api)| listed.covers(api));
                return Some(Action::Initializes(if is_listed { Which::Listed } else { Which::Any }));
            }
            _ => None,
        };
        traced.unwrap_or_else(|| Action::untraced(deed)).within(listed, api)
    }
}

/// What all of the application's calls do by reflection.
#[derive(Default)]
pub struct Uses {
    /// While they run.
    pub now: BTreeSet<Action>,
    /// Through the handles and other objects that they make, which any library may be given.
    pub later: BTreeSet<Action>,
    /// One of them loads a class of another library by a constant name.
    pub loads_library: bool,
}

impl Uses {
    pub fn of(program: &Program, reflection: &Reflection, listed: Option<&Listed>) -> Uses {
        // A list that has such a class reaches reflection.
        let acting = reflection.by_literals.iter().filter(|_| listed.is_none());
        let mut uses =
            Uses { later: acting.filter_map(|row| row.later).map(Action::untraced).collect(), ..Uses::default() };
        uses.later.extend(listed.filter(|it| it.reaches_reflection).map(|_| Action::Anything));
        for caller in program.methods.iter().filter(|method| method.is_application) {
            let tracer = Tracer { program, reflection, method: caller };
            for (_, call) in caller.calls() {
                uses.now.extend(reflection.action(program, listed, caller, call));
                // Otherwise the application only holds a handle to the method, and no record sees its calls.
                let is_called = reflection.row_of_call(call).is_some();
                for (named, row) in call.callee.named_methods().filter_map(|it| Some((it, reflection.row(it)?))) {
                    let (api, listed) = (program.signature(named), listed.filter(|_| is_called));
                    let later = Uses::later(&tracer, row, is_called.then_some(call));
                    uses.later.extend(later.filter_map(|action| match row.finds {
                        // A list that has one of reflection's own methods reaches reflection.
                        Some(_) if action == Action::Anything => {
                            listed.zip(api).is_none_or(|(listed, api)| !listed.covers(api)).then_some(action)
                        }
                        Some(_) if action == Action::MakesBundle => Some(action),
                        Some(_) => action.within(listed, api),
                        None => listed.zip(api).is_none_or(|(listed, api)| listed.may_be_called(api)).then_some(action),
                    }));
                }
                let is_own = |name: &str| program.find_type(name).is_some_and(|it| program.types[it].is_application);
                uses.loads_library |=
                    tracer.class_found_by(call).is_some_and(|name| !is_own(&name) && !sets::JDK.has(&name));
            }
        }
        uses
    }

    fn later(tracer: &Tracer, row: &Row, call: Option<&Call>) -> impl Iterator<Item = Action> {
        let sought = || match (row.finds, call) {
            (Some(Found::ConvertedMethod), Some(call)) => tracer.sought(call.actual(1), Found::Method),
            (Some(Found::ConvertedField), Some(call)) => tracer.sought(call.actual(1), Found::Field),
            _ => Sought::named(call.and_then(|call| tracer.name_given_to(call))),
        };
        let by_result = match row.finds {
            // Reflection can reach reflection itself.
            _ if let Some(call) = call.filter(|call| tracer.finds_reflection(call)) => {
                let is_mild = row.finds == Some(Found::Method)
                    && tracer.name_given_to(call).is_some_and(|it| Row::only_makes_bundles(&it));
                Some(if is_mild { Action::MakesBundle } else { Action::Anything })
            }
            Some(Found::MethodHandle | Found::ConvertedMethod) => Some(Action::Invokes(sought())),
            Some(Found::FieldHandle | Found::ConvertedField) => {
                Some(Action::Sets { fields: sought(), only_static: false })
            }
            _ => None,
        };
        row.later.into_iter().chain(row.now.filter(|_| call.is_none())).map(Action::untraced).chain(by_result)
    }
}
