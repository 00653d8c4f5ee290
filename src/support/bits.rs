//! Sets that many methods share, and their closure over a graph.

use super::{Adjacency, BitSet, strongly_connected};
use by_address::ByAddress;
use std::sync::Arc;

/// A set of numbers that is cheap to copy. A union that adds nothing keeps sharing its storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(Option<Arc<BitSet>>);

impl Bits {
    pub const EMPTY: Bits = Bits(None);

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |bits| bits.len())
    }

    /// Equal for copies of one set, and quick to compare. `None` for the empty set.
    pub fn identity(&self) -> Option<ByAddress<Arc<BitSet>>> {
        self.0.clone().map(ByAddress)
    }

    pub fn contains(&self, bit: u32) -> bool {
        self.0.as_ref().is_some_and(|bits| bits.contains(bit))
    }

    pub fn meets(&self, other: &Bits) -> bool {
        self.0.as_ref().zip(other.0.as_ref()).is_some_and(|(own, other)| own.meets(other))
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|bits| bits.iter())
    }

    pub fn insert(&mut self, bit: u32) {
        if !self.contains(bit) {
            Arc::make_mut(self.0.get_or_insert_default()).insert(bit);
        }
    }

    pub fn add(&mut self, other: &Bits) {
        match (&mut self.0, &other.0) {
            (_, None) => {}
            (Some(own), Some(other)) if Arc::ptr_eq(own, other) || other.is_subset(own) => {}
            (Some(own), Some(other)) if !own.is_subset(other) => Arc::make_mut(own).add(other),
            _ => *self = other.clone(),
        }
    }

    pub fn without(&self, other: &Bits) -> Bits {
        match (&self.0, &other.0) {
            (Some(own), Some(other)) if own.meets(other) => own.without(other).into(),
            _ => self.clone(),
        }
    }

    pub fn within(&self, other: &Bits) -> Bits {
        match (&self.0, &other.0) {
            (Some(own), Some(other)) if Arc::ptr_eq(own, other) || own.is_subset(other) => self.clone(),
            (Some(own), Some(other)) => own.within(other).into(),
            _ => Bits::EMPTY,
        }
    }

    /// Takes the numbers from `first` on away, and returns them.
    pub fn split_off(&mut self, first: u32) -> Bits {
        let high: Bits = self.0.as_ref().map(|bits| bits.starting_at(first)).unwrap_or_default().into();
        *self = self.without(&high);
        high
    }

    pub fn retain(&mut self, mut keep: impl FnMut(u32) -> bool) {
        if !self.iter().all(&mut keep) {
            *self = self.iter().filter(|&bit| keep(bit)).collect();
        }
    }
}

impl FromIterator<u32> for Bits {
    fn from_iter<I: IntoIterator<Item = u32>>(bits: I) -> Bits {
        BitSet::from_iter(bits).into()
    }
}

impl From<BitSet> for Bits {
    fn from(bits: BitSet) -> Bits {
        Bits((!bits.is_empty()).then(|| Arc::new(bits)))
    }
}

/// Adds to each value those of all the nodes that its node reaches, one component at a time.
pub fn close<T: Clone + Default>(values: &mut [T], edges: &Adjacency<u32>, add: impl Fn(&mut T, &T)) {
    let successors = |node: usize| edges.of(node).iter().map(|&next| next as usize);
    strongly_connected(values.len(), successors, |members| {
        let mut total = std::mem::take(&mut values[members[0]]);
        for &member in members {
            successors(member).chain([member]).for_each(|node| add(&mut total, &values[node]));
        }
        members[1..].iter().for_each(|&member| values[member] = total.clone());
        values[members[0]] = total;
    });
}
