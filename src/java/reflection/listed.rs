//! What the files of `--reflection` list, among the program's classes and members.

use super::tracing::Member;
use crate::input::reflection::{Listing, Record};
use crate::java::models::reflection::Row;
use crate::java::models::{recorded, sets};
use crate::program::*;
use std::collections::BTreeSet;

pub struct Listed {
    /// With those of the members.
    pub classes: BTreeSet<TypeId>,
    pub methods: BTreeSet<Member>,
    pub fields: BTreeSet<Member>,
    /// These three hold only what all the files tell.
    pub proxies: Option<BTreeSet<TypeId>>,
    has_handles: bool,
    called: Option<BTreeSet<String>>,
    /// One of the methods or classes acts by reflection itself, or a call may have reached one unseen.
    pub reaches_reflection: bool,
    pub notices: Vec<String>,
}

impl Listed {
    pub fn of(program: &Program, records: &[Record]) -> Listed {
        let members = |listings: fn(&Record) -> &BTreeSet<Listing>| {
            let member = |(class, name): &Listing| {
                Some(Member { class: Some(program.find_type(class)?), name: name.clone(), inherits: true })
            };
            records.iter().flat_map(listings).filter_map(member).collect()
        };
        let reflects = |(class, name): &Listing| Row::acts(class, name.as_deref());
        let proxies = records.iter().map(|it| it.proxies.as_ref()).collect::<Option<Vec<_>>>();
        let called = records.iter().map(|it| it.called.as_ref()).collect::<Option<Vec<_>>>();
        Listed {
            classes: records.iter().flat_map(all_classes).filter_map(|it| program.find_type(it)).collect(),
            methods: members(|it| &it.methods),
            fields: members(|it| &it.fields),
            proxies: proxies.map(|all| all.into_iter().flatten().filter_map(|it| program.find_type(it)).collect()),
            has_handles: records.iter().all(|it| it.has_handles),
            called: called.map(|all| all.into_iter().flatten().cloned().collect()),
            reaches_reflection: records.iter().any(|it| {
                it.unrecorded.is_some()
                    || it.methods.iter().any(reflects)
                    || all_classes(it).any(|it| Row::of_acting_class(it).is_some())
            }),
            notices: records.iter().flat_map(|it| [unmatched(program, it), incomplete(it)]).flatten().collect(),
        }
    }

    /// Whether the files list what is reached by way of this reflective method.
    pub fn covers(&self, api: Signature) -> bool {
        self.has_handles || sets::CORE_REFLECTION.has(api.class)
    }

    /// The same, of the call itself and not of what is later done with its result.
    pub fn narrows(&self, api: Signature) -> bool {
        self.covers(api) && recorded::has_targets(api)
    }

    pub fn may_be_called(&self, api: Signature) -> bool {
        self.called.as_ref().is_none_or(|called| called.contains(&format!("{}.{}", api.class, api.name)))
    }
}

fn all_classes(record: &Record) -> impl Iterator<Item = &String> {
    record.classes.iter().chain(record.methods.iter().chain(&record.fields).map(|(class, _)| class))
}

fn incomplete(record: &Record) -> Option<String> {
    let (file, at) = (&record.file, record.unrecorded.as_ref()?);
    Some(format!("{file} narrows nothing, since the copy could not record the reflective call at {at}"))
}

/// A misspelt name leaves out what was meant. The JDK's classes need not be in the input.
fn unmatched(program: &Program, record: &Record) -> Option<String> {
    let is_unknown = |class: &&String| {
        program.find_type(class).is_none()
            && !sets::JDK.has(class)
            && !class.starts_with('[')
            && !class.ends_with(']')
            && !Signature::is_primitive(class)
    };
    let mut names =
        BTreeSet::from_iter(all_classes(record).chain(record.proxies.iter().flatten()).filter(is_unknown).cloned());
    for (class, name) in record.methods.iter().chain(&record.fields) {
        let Some((ty, name)) = program.find_type(class).map(|it| &program.types[it]).zip(name.as_deref()) else {
            continue;
        };
        let is_method = |&(_, id): &(Selector, MethodId)| program.signature(id).is_some_and(|it| it.name == name);
        let is_declared = ty.methods.iter().any(is_method) || ty.field_names.iter().any(|it| **it == *name);
        names.extend((ty.is_application && !is_declared).then(|| format!("{class}.{name}")));
    }
    let (count, first) = (names.len(), names.first()?);
    Some(format!("{count} of the names in {} match nothing in the input, such as {first}", record.file))
}
