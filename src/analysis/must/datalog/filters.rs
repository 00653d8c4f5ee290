//! The tests on paths that the rules' input carries.

use super::path::{Part, Path};
use crate::analysis::must::plan::{Kill, Planner, Slot};
use crate::program::{FieldId, MethodId};
use by_address::ByAddress;

/// The fields that a callee can reach, sorted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reach<'a>(pub ByAddress<&'a [FieldId]>);

impl Reach<'_> {
    pub fn covers(self, path: Path) -> bool {
        !path.has_fields()
            || Path::inspect(|paths| paths.steps(path).all(|(_, field)| self.0.binary_search(&field).is_ok()))
    }
}

/// A step's `Kill`, as a test on paths.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Killing<'a> {
    pub kill: ByAddress<&'a Kill>,
    pub planner: ByAddress<&'a Planner<'a>>,
    pub method: MethodId,
}

impl Killing<'_> {
    /// Whether it may kill a field of the path in some objects and not in others.
    pub fn tells_objects_apart(self, path: Path) -> bool {
        let is_partial = |field| {
            self.kill.fields.listed.contains(FieldId::raw(field)) && self.planner.kills_by_class(&self.kill, field)
        };
        !self.kill.unless_no_alias.is_empty()
            || !self.kill.fields.all_mutable
                && Path::inspect(|paths| paths.steps(path).any(|(_, field)| is_partial(field)))
    }

    pub fn keeps(self, path: Path) -> bool {
        let Killing { kill, planner, method } = self;
        Path::inspect(|paths| {
            let slot_of = |part| if let Part::Slot { slot, .. } = part { Some(slot) } else { None };
            let keeps_field = |(base, field): (Path, FieldId)| {
                let variable = || {
                    slot_of(paths.part(base)).filter(|&slot| planner.plan(method).is_variable(slot)).map(Slot::variable)
                };
                (!kill.fields.contains(field, planner.is_final(field))
                    || variable().is_some_and(|it| planner.is_of_other_class(method, &kill, it, field)))
                    && kill.of_fresh.iter().all(|(fields, holders)| {
                        !fields.listed.contains(field.raw()) || variable().is_none_or(|it| !holders.contains(&it))
                    })
                    && (kill.overwritten_through(field).next().is_none()
                        || variable().is_some_and(|it| planner.is_spared(method, &kill, it, field)))
            };
            slot_of(paths.root(path)).is_none_or(|slot| !kill.has_variable(slot)) && paths.steps(path).all(keeps_field)
        })
    }
}
