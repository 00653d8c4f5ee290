//! Access paths as numbers. Rules cannot be handed a table, so it belongs to the thread for the
//! time of `with_paths`.

use crate::analysis::must::plan::Slot;
use crate::program::FieldId;
use foldhash::HashMap;
use smallvec::SmallVec;
use std::cell::RefCell;

/// A point of a plan in a context.
pub type At = u32;

/// The lowest bit says whether it has fields, which rules ask of every pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// What static fields and constants are fields of. Its length is zero.
    Statics,
    /// A slot of the method at this depth of calls.
    Slot {
        level: usize,
        slot: Slot,
    },
    /// The value that a path had at a callee's entry.
    Old {
        path: Path,
        entry: At,
    },
    Field {
        base: Path,
        field: FieldId,
    },
}

struct Entry {
    part: Part,
    root: Path,
    length: usize,
}

#[derive(Default)]
pub struct Paths {
    entries: Vec<Entry>,
    ids: HashMap<Part, Path>,
    max_length: usize,
}

thread_local! {
    static PATHS: RefCell<Paths> = RefCell::default();
}

/// Runs `work` with an empty table, and returns the table that it has filled.
pub fn with_paths<T>(max_length: usize, work: impl FnOnce() -> T) -> (T, Paths) {
    PATHS.set(Paths { max_length, ..Paths::default() });
    (work(), PATHS.take())
}

impl Paths {
    pub fn part(&self, path: Path) -> Part {
        self.entry(path).part
    }

    pub fn root(&self, path: Path) -> Part {
        self.part(self.entry(path).root)
    }

    /// Each field of a path with the path before it, the last one first.
    pub fn steps(&self, mut path: Path) -> impl Iterator<Item = (Path, FieldId)> {
        std::iter::from_fn(move || {
            let Part::Field { base, field } = self.part(path) else { return None };
            path = base;
            Some((base, field))
        })
    }

    fn entry(&self, path: Path) -> &Entry {
        &self.entries[path.0 as usize / 2]
    }

    fn intern(&mut self, part: Part) -> Path {
        if let Some(&path) = self.ids.get(&part) {
            return path;
        }
        let path = Path(self.entries.len() as u32 * 2 + u32::from(matches!(part, Part::Field { .. })));
        let (root, length) = match part {
            Part::Statics => (path, 0),
            Part::Slot { .. } | Part::Old { .. } => (path, 1),
            Part::Field { base, .. } => (self.entry(base).root, self.entry(base).length + 1),
        };
        self.entries.push(Entry { part, root, length });
        self.ids.insert(part, path);
        path
    }

    fn rebase(&mut self, path: Path, root: Path) -> Path {
        let Part::Field { base, field } = self.part(path) else { return root };
        let base = self.rebase(base, root);
        self.intern(Part::Field { base, field })
    }
}

impl Path {
    pub fn new(part: Part) -> Path {
        PATHS.with_borrow_mut(|paths| paths.intern(part))
    }

    pub fn inspect<T>(look: impl FnOnce(&Paths) -> T) -> T {
        PATHS.with_borrow(look)
    }

    pub fn has_fields(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn root(self) -> Path {
        Path::inspect(|paths| paths.entry(self).root)
    }

    /// `None` past the longest length.
    pub fn dot(self, field: FieldId) -> Option<Path> {
        PATHS.with_borrow_mut(|paths| {
            (paths.entry(self).length < paths.max_length).then(|| paths.intern(Part::Field { base: self, field }))
        })
    }

    pub fn steps(self) -> SmallVec<[(Path, FieldId); 4]> {
        Path::inspect(|paths| paths.steps(self).collect())
    }

    /// The same fields from another root: the thesis's `RebaseAP`.
    pub fn rebase(self, root: Path) -> Path {
        PATHS.with_borrow_mut(|paths| paths.rebase(self, root))
    }

    pub fn old(self, entry: At) -> Path {
        Path::new(Part::Old { path: self, entry })
    }

    pub fn is_old(self) -> bool {
        Path::inspect(|paths| matches!(paths.part(self), Part::Old { .. }))
    }
}
