//! A summary while it is being found: sets that only grow.

use crate::program::summary::{OpenCall, Summary, Value, ValueId};
use crate::support::Bits;
use indexmap::IndexMap;
use std::collections::{BTreeMap, BTreeSet};

/// Cells are `ELEMENTS` or the full names of fields, and methods their full names.
pub type NamedSummary = Summary<String, String, String>;
pub const ELEMENTS: &str = "[]";

#[derive(Default)]
pub struct Draft {
    /// The text tells the yielded ones apart.
    values: IndexMap<(Value<String>, String), ()>,
    loads: BTreeSet<(ValueId, String, ValueId)>,
    stores: BTreeSet<(ValueId, String, ValueId)>,
    /// By the receiver, the class that the call names, and the method.
    calls: BTreeMap<(ValueId, String, String), (Vec<Bits>, ValueId)>,
    pub escaped: Bits,
    written: BTreeSet<String>,
    pub synchronizes: bool,
    pub may_fail_unseen: bool,
    pub catches: bool,
}

impl Draft {
    fn id(&mut self, value: Value<String>, key: String) -> ValueId {
        self.values.insert_full((value, key), ()).0 as ValueId
    }

    pub fn only(&mut self, value: Value<String>) -> Bits {
        [self.id(value, String::new())].into_iter().collect()
    }

    pub fn value(&self, id: ValueId) -> &Value<String> {
        &self.values.get_index(id as usize).expect("ids come from this table").0.0
    }

    /// Whether the program can tell any of these from what unknown code has.
    pub fn is_tracked(&self, values: &Bits) -> bool {
        values.iter().any(|it| !matches!(self.value(it), Value::Unknown | Value::Immutable))
    }

    /// `kind` keeps the elements of different types of arrays apart.
    pub fn load(&mut self, bases: &Bits, cell: &str, kind: &str) -> Bits {
        let loaded = self.id(Value::Yielded, [cell, kind].concat());
        self.loads.extend(bases.iter().map(|base| (base, cell.to_owned(), loaded)));
        [loaded].into_iter().collect()
    }

    /// No `bases` means a static field.
    pub fn store(&mut self, bases: Option<&Bits>, cell: &str, values: &Bits) {
        if bases.is_none_or(|bases| bases.iter().any(|it| !matches!(self.value(it), Value::New(_)))) {
            self.written.insert(cell.to_owned());
        }
        match bases {
            Some(bases) => self
                .stores
                .extend(bases.iter().flat_map(|base| values.iter().map(move |it| (base, cell.to_owned(), it)))),
            None => self.escaped.add(values),
        }
    }

    /// Returns what it yields.
    pub fn leave_open(&mut self, receiver: ValueId, through: &str, method: String, arguments: &[Bits]) -> Bits {
        let result = self.id(Value::Yielded, method.clone());
        let entry = self.calls.entry((receiver, through.to_owned(), method));
        let (known, _) = entry.or_insert_with(|| (vec![Bits::EMPTY; arguments.len()], result));
        known.iter_mut().zip(arguments).for_each(|(known, more)| known.add(more));
        [result].into_iter().collect()
    }

    pub fn finish(self, returned: &Bits) -> NamedSummary {
        let call = |((receiver, through, method), (arguments, result)): (_, (Vec<Bits>, _))| OpenCall {
            receiver,
            through,
            method,
            arguments: arguments.iter().map(|it| it.iter().collect()).collect(),
            result,
        };
        Summary {
            values: self.values.into_keys().map(|(value, _)| value).collect(),
            loads: self.loads.into_iter().collect(),
            stores: self.stores.into_iter().collect(),
            calls: self.calls.into_iter().map(call).collect(),
            returned: returned.iter().collect(),
            escaped: self.escaped.iter().collect(),
            written: self.written.into_iter().collect(),
            synchronizes: self.synchronizes,
            may_fail_unseen: self.may_fail_unseen,
            catches: self.catches,
        }
    }
}
