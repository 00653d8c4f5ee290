//! Gives ids to what a directory names, in an order that does not depend on its rows.

use crate::program::{MethodId, Selector, Signature, Type, TypeId, TypeKind};
use foldhash::HashMap;
use index_vec::IndexVec;
use itertools::Itertools;

/// The JVM allows no more.
const MAX_DIMENSIONS: usize = 255;

/// A type for each name and for the components of arrays, sorted by name.
pub fn number_types<'a>(names: impl Iterator<Item = &'a str>) -> (IndexVec<TypeId, Type>, HashMap<&'a str, TypeId>) {
    let with_components = |name| std::iter::successors(Some(name), |name: &&str| name.strip_suffix("[]"));
    let (sorted, ids) = number::<_, TypeId>(names.flat_map(|name| with_components(name).take(MAX_DIMENSIONS + 1)));
    let describe = |name: &str| {
        let kind = match name.strip_suffix("[]").and_then(|component| ids.get(component)) {
            Some(&component) => TypeKind::Array { component },
            None if Signature::is_primitive(name) => TypeKind::Primitive,
            None => TypeKind::Undescribed,
        };
        Type { name: name.into(), kind, ..Type::default() }
    };
    (sorted.into_iter().map(describe).collect(), ids)
}

/// Distinct keys in sorted order, and the position of each.
pub fn number<K: Copy + Ord + std::hash::Hash, I: index_vec::Idx>(
    keys: impl Iterator<Item = K>,
) -> (IndexVec<I, K>, HashMap<K, I>) {
    let mut sorted: IndexVec<I, K> = keys.collect::<foldhash::HashSet<K>>().into_iter().collect();
    sorted.raw.sort_unstable();
    let ids = sorted.iter_enumerated().map(|(id, &key)| (key, id)).collect();
    (sorted, ids)
}

/// The names that `Signature::parse_among` needs.
pub fn odd_types(types: &IndexVec<TypeId, Type>) -> Vec<Box<str>> {
    let odd = types.iter().map(|ty| &ty.name).filter(|name| Signature::is_odd(name));
    odd.cloned().sorted_by_key(|name| std::cmp::Reverse(name.len())).collect()
}

/// A selector for each method, from what its signature has besides the class.
pub fn selectors<K: Eq + std::hash::Hash>(members: impl Iterator<Item = K>) -> IndexVec<MethodId, Selector> {
    let mut distinct = HashMap::default();
    let selector = |member| {
        let next = Selector::new(distinct.len());
        *distinct.entry(member).or_insert(next)
    };
    members.map(selector).collect()
}
