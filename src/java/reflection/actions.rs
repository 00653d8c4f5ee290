//! What each reflective call does to the application's members.

use super::reach::{Reflection, finds_any_method};
use super::tracing::{Sought, Tracer};
use crate::java::models::reflection::{Deed, Found, Row};
use crate::java::models::sets;
use crate::program::*;
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// This class, or any.
    Initializes(Option<TypeId>),
    Makes(Option<TypeId>),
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
            Deed::Initializes => Action::Initializes(None),
            Deed::MakesBundle => Action::MakesBundle,
            Deed::MakesPlainly => Action::MakesPlainly,
            Deed::Makes => Action::Makes(None),
            Deed::Invokes => Action::Invokes(Sought::Any),
            Deed::Sets | Deed::SetsByHandle | Deed::SetsAny => Action::Sets { fields: Sought::Any, only_static: false },
            Deed::Serializes => Action::Serializes,
            Deed::Deserializes => Action::Deserializes,
            // A handle may write a field as well as run a method.
            Deed::InvokesHandle | Deed::Anything => Action::Anything,
        }
    }
}

impl Reflection {
    /// What a call does by reflection while it runs. `None` if nothing.
    pub fn action(&self, program: &Program, caller: &Method, call: &Call) -> Option<Action> {
        let deed = match call.callee {
            _ if !caller.is_application => return None,
            Callee::Dynamic { bootstrap, .. } if finds_any_method(program, bootstrap) => return Some(Action::Anything),
            Callee::Dynamic { bootstrap, .. } => return self.row(bootstrap)?.now.map(Action::untraced),
            _ => self.row_of_call(call)?.now?,
        };
        let tracer = Tracer { program, reflection: self, method: caller };
        let traced = match deed {
            // A class that the input does not name is none of the application's.
            Deed::Initializes if let Some(name) = tracer.class_found_by(call) => {
                Some(Action::Initializes(Some(program.find_type(&name)?)))
            }
            Deed::Makes | Deed::MakesPlainly if let Some(name) = tracer.class_made_by(call) => {
                Some(Action::Makes(Some(program.find_type(&name)?)))
            }
            Deed::Invokes => Some(Action::Invokes(tracer.sought(call.receiver, Found::Method))),
            Deed::Sets => Some(Action::Sets {
                fields: tracer.sought(call.receiver, Found::Field),
                only_static: tracer.literal(call.actual(1)) == Some(NULL),
            }),
            // Making the handle has let any unknown code use it.
            Deed::InvokesHandle | Deed::SetsByHandle => {
                tracer.is_own_handle(call.receiver).then_some(Action::Initializes(None))
            }
            _ => None,
        };
        Some(traced.unwrap_or_else(|| Action::untraced(deed)))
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
    pub fn of(program: &Program, reflection: &Reflection) -> Uses {
        let later = reflection.by_literals.iter().filter_map(|row| row.later).map(Action::untraced).collect();
        let mut uses = Uses { later, ..Uses::default() };
        for caller in program.methods.iter().filter(|method| method.is_application) {
            let tracer = Tracer { program, reflection, method: caller };
            for (_, call) in caller.calls() {
                uses.now.extend(reflection.action(program, caller, call));
                for row in call.callee.named_methods().filter_map(|named| reflection.row(named)) {
                    uses.add_later(&tracer, row, reflection.row_of_call(call).map(|_| call));
                }
            }
        }
        uses
    }

    /// There is no `call` where the application only holds a handle to the row's method.
    fn add_later(&mut self, tracer: &Tracer, row: &Row, call: Option<&Call>) {
        self.later.extend(row.later.into_iter().chain(row.now.filter(|_| call.is_none())).map(Action::untraced));
        let sought = match (row.finds, call) {
            (Some(Found::ConvertedMethod), Some(call)) => tracer.sought(call.actual(1), Found::Method),
            (Some(Found::ConvertedField), Some(call)) => tracer.sought(call.actual(1), Found::Field),
            _ => call
                .and_then(|call| tracer.name_given_to(call))
                .map_or(Sought::Any, |name| Sought::Named([name].into())),
        };
        if let (Some(Found::Class), Sought::Named(names)) = (row.finds, &sought) {
            let is_own = |name: &String| {
                tracer.program.find_type(name).is_some_and(|it| tracer.program.types[it].is_application)
            };
            self.loads_library |= names.iter().any(|name| !is_own(name) && !sets::JDK.has(name));
        }
        // Reflection can reach reflection itself.
        let is_reflective =
            matches!(&sought, Sought::Named(names) if names.iter().any(|it| Row::is_reflective_name(it)));
        self.later.extend(match row.finds {
            Some(Found::Method | Found::MethodHandle) if is_reflective => Some(Action::Anything),
            Some(Found::MethodHandle | Found::ConvertedMethod) => Some(Action::Invokes(sought)),
            Some(Found::FieldHandle | Found::ConvertedField) => {
                Some(Action::Sets { fields: sought, only_static: false })
            }
            _ => None,
        });
    }
}
