//! The indices of the rules' relations, as one of `ascent`'s data structure providers.
//!
//! Pairs move on by one point in each round, so a root takes thousands of rounds with few new tuples each.
//! `ascent`'s own indices read the clock in every round, and go through all the room that they have ever had.

use ascent::internal::{
    RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead, RelIndexReadAll, RelIndexWrite, ToRelIndex,
};
pub use ascent::rel::{rel, rel_codegen, rel_ind_common};
use foldhash::fast::FixedState;
use hashbrown::hash_map::{Entry, HashMap, Iter};
use smallvec::SmallVec;
use std::hash::Hash;
use std::slice;

macro_rules! rel_full_ind {
    ($name:ident, $types:ty, $indices:expr, ser, (), $key:ty, $value:ty) => {
        super::indices::Index<$key, [$value; 1]>
    };
}

macro_rules! rel_ind {
    ($name:ident, $types:ty, $indices:expr, ser, (), $columns:expr, $key:ty, $value:ty) => {
        super::indices::Index<$key, smallvec::SmallVec<[$value; 2]>>
    };
}

pub(super) use {rel_full_ind, rel_ind};

/// The order of its keys is the same in every run, and so is the fuel that the rules spend.
pub struct Index<Key, R>(HashMap<Key, R, FixedState>);

/// The other columns of the tuples with one key.
pub trait Rows: AsRef<[Self::Row]> {
    type Row;
    fn absorb(&mut self, other: Self);
}

/// A key of all columns has no others.
impl Rows for [(); 1] {
    type Row = ();

    fn absorb(&mut self, _: Self) {}
}

impl<Row> Rows for SmallVec<[Row; 2]> {
    type Row = Row;

    fn absorb(&mut self, mut other: Self) {
        self.append(&mut other);
    }
}

impl<Key, R> Default for Index<Key, R> {
    fn default() -> Self {
        Index(HashMap::default())
    }
}

impl<Key: Eq + Hash, Row> RelIndexWrite for Index<Key, SmallVec<[Row; 2]>> {
    type Key = Key;
    type Value = Row;

    fn index_insert(&mut self, key: Key, row: Row) {
        self.0.entry(key).or_default().push(row);
    }
}

impl<Key: Eq + Hash> RelIndexWrite for Index<Key, [(); 1]> {
    type Key = Key;
    type Value = ();

    fn index_insert(&mut self, key: Key, (): ()) {
        self.0.insert(key, [()]);
    }
}

impl<Key: Eq + Hash, R: Rows> RelIndexMerge for Index<Key, R> {
    fn move_index_contents(from: &mut Self, to: &mut Self) {
        let count = from.0.len();
        if count > to.0.len() {
            std::mem::swap(from, to);
        }
        if !from.0.is_empty() {
            for (key, rows) in from.0.drain() {
                match to.0.entry(key) {
                    Entry::Occupied(known) => known.into_mut().absorb(rows),
                    Entry::Vacant(unknown) => _ = unknown.insert(rows),
                }
            }
        }
        if from.0.capacity() > 4 * count + 16 {
            from.0.shrink_to(count);
        }
    }
}

impl<Key: Eq + Hash + Clone> RelFullIndexWrite for Index<Key, [(); 1]> {
    type Key = Key;
    type Value = ();

    fn insert_if_not_present(&mut self, key: &Key, (): ()) -> bool {
        self.0.insert(key.clone(), [()]).is_none()
    }
}

impl<Key: Eq + Hash> RelFullIndexRead<'_> for Index<Key, [(); 1]> {
    type Key = Key;

    fn contains_key(&self, key: &Key) -> bool {
        self.0.contains_key(key)
    }
}

impl<'a, Key: Eq + Hash, R: Rows<Row: 'a>> RelIndexRead<'a> for Index<Key, R> {
    type Key = Key;
    type Value = &'a R::Row;
    type IteratorType = slice::Iter<'a, R::Row>;

    fn index_get(&'a self, key: &Key) -> Option<Self::IteratorType> {
        self.0.get(key).map(|rows| rows.as_ref().iter())
    }

    fn len_estimate(&self) -> usize {
        self.0.len()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub struct All<'a, Key, R>(Iter<'a, Key, R>);

impl<'a, Key, R: Rows> Iterator for All<'a, Key, R> {
    type Item = (&'a Key, slice::Iter<'a, R::Row>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, rows)| (key, rows.as_ref().iter()))
    }
}

impl<'a, Key: 'a, R: Rows + 'a> RelIndexReadAll<'a> for Index<Key, R> {
    type Key = &'a Key;
    type Value = &'a R::Row;
    type ValueIteratorType = slice::Iter<'a, R::Row>;
    type AllIteratorType = All<'a, Key, R>;

    fn iter_all(&'a self) -> All<'a, Key, R> {
        All(self.0.iter())
    }
}

impl<Key, R> ToRelIndex<()> for Index<Key, R> {
    type RelIndex<'a>
        = &'a Self
    where
        Self: 'a;
    type RelIndexWrite<'a>
        = &'a mut Self
    where
        Self: 'a;

    fn to_rel_index<'a>(&'a self, (): &'a ()) -> &'a Self {
        self
    }

    fn to_rel_index_write<'a>(&'a mut self, (): &'a mut ()) -> &'a mut Self {
        self
    }
}
