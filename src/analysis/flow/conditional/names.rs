//! Landi and Ryder's object names: paths that are cut at a length.

use crate::analysis::flow::steps::Cell;
use crate::program::{Var, ids};
use indexmap::IndexSet;
use smallvec::SmallVec;
use std::cell::RefCell;

ids! {
    /// A path, by its position in `Names`.
    Name;
}

/// A name that is paired with it may hold an object that the outside has. The fields of such an
/// object may then hold any other, without a pair to say so.
pub const OUTSIDE: Name = Name::from_raw_unchecked(0);
/// The objects that the outside had when the method was entered.
pub const WAS_OUTSIDE: Name = Name::from_raw_unchecked(1);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Root {
    Variable(Var),
    /// What a path held when the method was entered. It stands in for the caller's names of that
    /// object, which the callee cannot see.
    Was(Name),
    Outside,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Path {
    root: Root,
    cells: SmallVec<[Cell; 3]>,
    /// It stands for all its extensions by one cell or more.
    is_cut: bool,
}

pub struct Names {
    max_cells: usize,
    paths: RefCell<IndexSet<Path, foldhash::fast::RandomState>>,
}

pub type Few = SmallVec<[Name; 2]>;

impl Names {
    pub fn new(path_length: usize) -> Names {
        let names = Names { max_cells: path_length - 1, paths: RefCell::default() };
        [Root::Outside, Root::Was(OUTSIDE)].into_iter().for_each(|root| _ = names.name(root, &[], false));
        names
    }

    fn name(&self, root: Root, cells: &[Cell], is_cut: bool) -> Name {
        Name::new(self.paths.borrow_mut().insert_full(Path { root, cells: cells.into(), is_cut }).0)
    }

    fn with<T>(&self, name: Name, look: impl FnOnce(&Path) -> T) -> T {
        look(&self.paths.borrow()[name.index()])
    }

    /// It may be longer than a pair's names can be.
    pub fn exact(&self, variable: Var, cells: &[Cell]) -> Name {
        self.name(Root::Variable(variable), cells, false)
    }

    /// A formal never changes, so it is its own.
    pub fn at_entry(&self, name: Name) -> Name {
        if self.bare_variable(name).is_some() { name } else { self.name(Root::Was(name), &[], false) }
    }

    pub fn root(&self, name: Name) -> Name {
        self.name(self.with(name, |path| path.root), &[], false)
    }

    /// The variable that it starts at.
    pub fn variable(&self, name: Name) -> Option<Var> {
        self.with(name, |path| if let Root::Variable(variable) = path.root { Some(variable) } else { None })
    }

    pub fn bare_variable(&self, name: Name) -> Option<Var> {
        self.variable(name).filter(|_| self.with(name, |path| path.cells.is_empty() && !path.is_cut))
    }

    pub fn is_cut(&self, name: Name) -> bool {
        self.with(name, |path| path.is_cut)
    }

    /// Whether a pair says more than that a path is itself, as it does of a name for many paths.
    pub fn is_worth_a_pair(&self, a: Name, b: Name) -> bool {
        let has_elements = |name| self.with(name, |path| path.cells.contains(&Cell::Element(None)));
        a != b || self.with(a, |path| path.is_cut || matches!(path.root, Root::Was(was) if has_elements(was)))
    }

    /// `None` where `OUTSIDE` says all that there is to say.
    fn extended(&self, name: Name, cells: &[Cell], is_cut: bool) -> Option<Name> {
        let mut path = self.with(name, Path::clone);
        if path.is_cut || name == OUTSIDE || cells.is_empty() && !is_cut {
            return Some(name);
        }
        path.cells.extend_from_slice(cells);
        let kept = &path.cells[..path.cells.len().min(self.max_cells)];
        (name != WAS_OUTSIDE).then(|| self.name(path.root, kept, is_cut || kept.len() < path.cells.len()))
    }

    pub fn dot(&self, name: Name, cell: Cell) -> Option<Name> {
        self.extended(name, &[cell], false)
    }

    /// Whether all that `name` stands for starts with `prefix`.
    pub fn starts_with(&self, name: Name, prefix: Name) -> bool {
        self.with(name, |path| {
            self.with(prefix, |prefix| path.root == prefix.root && path.cells.starts_with(&prefix.cells))
        })
    }

    /// The names for `onto.w`, for each `prefix.w` that `name` stands for.
    pub fn rebased(&self, name: Name, prefix: Name, onto: Name) -> Few {
        if self.with(name, |it| it.root) != self.with(prefix, |it| it.root) {
            return Few::new();
        }
        let [path, prefix] = [name, prefix].map(|it| self.with(it, Path::clone));
        match path.cells.strip_prefix(&prefix.cells[..]) {
            Some(rest) => self.extended(onto, rest, path.is_cut).into_iter().collect(),
            None if path.is_cut && prefix.cells.starts_with(&path.cells) => {
                [onto].into_iter().chain(self.extended(onto, &[], true)).collect()
            }
            None => Few::new(),
        }
    }

    pub fn stands_for(&self, name: Name, variable: Var, cells: &[Cell]) -> bool {
        self.with(name, |path| {
            let rest = cells.strip_prefix(&path.cells[..]);
            path.root == Root::Variable(variable) && rest.is_some_and(|rest| rest.is_empty() != path.is_cut)
        })
    }
}
