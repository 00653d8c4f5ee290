//! Summaries of the library's methods, which do not depend on the program and so can be kept. Each is
//! a points-to graph over symbolic values, in the manner of Whaley and Rinard (1999).
//!
//! It is sound because a method gets a summary only if all that it can run is read, or is left as an
//! open call for the program to fill in. It leaves out the order of a method's effects.

mod analysis;
mod cache;
mod confinement;
mod draft;
mod reach;
mod shelf;
#[cfg(test)]
mod tests;
mod unlinked;

pub use cache::{Cache, MAX_BYTES};
pub use confinement::confining_constructors;
pub use shelf::Shelf;

use crate::input::jvm::Class;
use crate::program::summary::{Cell, OpenCall, Summary, SummaryId, Value};
use crate::program::{FieldId, Program};
use cache::Contents;
use draft::{ELEMENTS, NamedSummary};
use foldhash::HashMap;
use reach::{Found, Reach};

/// What a program needs, in names.
#[derive(Default)]
pub struct Needed {
    found: Vec<Found>,
    quiet: Vec<String>,
}

/// `on_summary` is called for each summary that the cache does not have.
pub fn find<'c>(
    classes: impl Iterator<Item = &'c Class>,
    shelf: &Shelf,
    cache: Option<Cache>,
    on_summary: &dyn Fn(),
    notices: &mut Vec<String>,
) -> Needed {
    let cache = cache.map(|cache| (cache.path(shelf), cache));
    let mut known = cache.as_ref().map_or_else(Contents::default, |(path, _)| {
        Cache::read(path, shelf).unwrap_or_else(|cause| {
            notices.push(format!("the cache {} is rebuilt: {cause}", path.display()));
            Contents::default()
        })
    });
    let before = known.summaries.len();
    let Reach { found, quiet, .. } = Reach::of(classes, shelf, &mut known, on_summary);
    if let Some((path, cache)) = cache.filter(|_| known.summaries.len() > before)
        && let Err(cause) = cache.write(&path, shelf, &mut known)
    {
        let folder = cache.folder.display();
        notices.push(format!("the cache {folder} cannot be written, so the next run is as slow: {cause}"));
    }
    Needed { found, quiet }
}

impl Needed {
    /// The types that the summaries name, which the program then has to have.
    pub fn types(&self) -> impl Iterator<Item = &str> {
        self.found.iter().flat_map(|Found { class, summary, .. }| {
            let made =
                summary.values.iter().filter_map(|it| if let Value::New(class) = it { Some(class) } else { None });
            made.chain(summary.calls.iter().map(|call| &call.through)).chain(class).map(String::as_str)
        })
    }

    pub fn link(&self, program: &mut Program) {
        let of_library =
            |&id: &FieldId| program.fields[id].class.is_some_and(|class| !program.types[class].is_application);
        let named = program.fields.indices().filter(of_library).map(|id| (program.field_name(id), Cell::Field(id)));
        let mut cells: HashMap<String, Cell> = named.chain([(ELEMENTS.to_owned(), Cell::Elements)]).collect();
        let mut ids: HashMap<(&Option<String>, &str), Option<SummaryId>> = HashMap::default();
        for Found { class, named, running, summary } in &self.found {
            let id = *ids.entry((class, running)).or_insert_with(|| {
                let linked = (program.find_method(running)?, linked(summary, program, &mut cells)?);
                Some(program.summaries.list.push(linked))
            });
            match (class.as_ref().map(|class| program.find_type(class)), program.find_method(named), id) {
                (Some(Some(class)), Some(named), Some(id)) => _ = program.summaries.by_call.insert((class, named), id),
                (None, Some(named), Some(id)) => _ = program.summaries.inherited.insert(named, id),
                _ => {}
            }
        }
        for class in self.quiet.iter().filter_map(|class| program.find_type(class)).collect::<Vec<_>>() {
            program.types[class].has_quiet_initializer = true;
        }
    }
}

fn linked(summary: &NamedSummary, program: &Program, cells: &mut HashMap<String, Cell>) -> Option<Summary> {
    let mut cell = |name: &String| {
        let unused = Cell::Hidden(cells.len() as u32);
        cells.get(name).copied().unwrap_or_else(|| *cells.entry(name.clone()).or_insert(unused))
    };
    let value = |value: &Value<String>| {
        Some(match *value {
            Value::Argument(position) => Value::Argument(position),
            Value::Unknown => Value::Unknown,
            Value::Immutable => Value::Immutable,
            Value::New(ref class) => Value::New(program.find_type(class)?),
            Value::Yielded => Value::Yielded,
        })
    };
    let call = |&OpenCall { receiver, ref through, ref method, ref arguments, result }: &OpenCall<String, String>| {
        let (through, method) = (program.find_type(through)?, program.find_method(method)?);
        Some(OpenCall { receiver, through, method, arguments: arguments.clone(), result })
    };
    Some(Summary {
        values: summary.values.iter().map(value).collect::<Option<_>>()?,
        loads: summary.loads.iter().map(|(base, name, value)| (*base, cell(name), *value)).collect(),
        stores: summary.stores.iter().map(|(base, name, value)| (*base, cell(name), *value)).collect(),
        calls: summary.calls.iter().map(call).collect::<Option<_>>()?,
        returned: summary.returned.clone(),
        escaped: summary.escaped.clone(),
        written: summary.written.iter().map(cell).collect(),
        synchronizes: summary.synchronizes,
        may_fail_unseen: summary.may_fail_unseen,
        catches: summary.catches,
    })
}
