//! Classes of objects on union-find. Uniting two classes unites the classes of their cells.

use super::constraints::Cell;
use super::objects::UNKNOWN;
use crate::program::ids;
use crate::support::BitSet;
use foldhash::HashMap;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

ids! {
    /// A class, or one that has since become part of another.
    Class;
}

/// The class of the unknown object. It is its own cells, and stays the name of whatever is united with it.
pub const ESCAPED: Class = Class::from_raw_unchecked(0);

#[derive(Default)]
struct Contents {
    objects: BitSet,
    cells: HashMap<Cell, Class>,
}

pub struct Classes {
    sets: UnionFind<u32>,
    /// Most classes are a variable with nothing in it.
    contents: HashMap<Class, Contents>,
}

impl Classes {
    pub fn new() -> Classes {
        let mut classes = Classes { sets: UnionFind::new_empty(), contents: HashMap::default() };
        let escaped = classes.add(1);
        classes.insert(escaped, UNKNOWN);
        classes
    }

    /// Adds `count` empty classes and returns the first.
    pub fn add(&mut self, count: usize) -> Class {
        let first = Class::new(self.sets.len());
        (0..count).for_each(|_| _ = self.sets.new_set());
        first
    }

    pub fn find(&mut self, class: Class) -> Class {
        let root = self.sets.find_mut(class.raw());
        if root == self.sets.find_mut(ESCAPED.raw()) { ESCAPED } else { Class::from_raw(root) }
    }

    pub fn insert(&mut self, class: Class, object: u32) {
        let root = self.find(class);
        self.contents.entry(root).or_default().objects.insert(object);
    }

    /// The objects of a class that `find` has returned.
    pub fn objects(&self, root: Class) -> Option<&BitSet> {
        self.contents.get(&root).map(|contents| &contents.objects)
    }

    pub fn cell(&mut self, class: Class, cell: Cell) -> Class {
        let root = self.find(class);
        if root == ESCAPED {
            return ESCAPED;
        }
        let unused = Class::new(self.sets.len());
        let found = *self.contents.entry(root).or_default().cells.entry(cell).or_insert(unused);
        if found == unused { self.add(1) } else { found }
    }

    /// Each object that has not escaped, with each of its cells.
    pub fn cells(&self) -> Vec<(u32, Cell, Class)> {
        let pairs = self.contents.values().flat_map(|it| it.objects.iter().cartesian_product(&it.cells));
        pairs.map(|(object, (&cell, &class))| (object, cell, class)).collect()
    }

    pub fn unite(&mut self, a: Class, b: Class) {
        let mut pending = Vec::new();
        let mut next = Some((a, b));
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            let (a, b) = (self.find(a), self.find(b));
            if !self.sets.union(a.raw(), b.raw()) {
                continue;
            }
            // The smaller contents are moved into the larger.
            let size = |class| self.contents.get(&class).map_or(0, |it| it.objects.word_count() + it.cells.len());
            let (larger, smaller) = if a == ESCAPED || b != ESCAPED && size(a) >= size(b) { (a, b) } else { (b, a) };
            let root = self.find(a);
            let moved = self.contents.remove(&smaller);
            if root != larger
                && let Some(kept) = self.contents.remove(&larger)
            {
                self.contents.insert(root, kept);
            }
            let Some(moved) = moved else { continue };
            let kept = self.contents.entry(root).or_default();
            kept.objects.add(&moved.objects);
            for (cell, class) in moved.cells {
                pending.push((if root == ESCAPED { ESCAPED } else { *kept.cells.entry(cell).or_insert(class) }, class));
            }
        }
    }
}
