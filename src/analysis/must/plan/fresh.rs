//! The objects under construction that no field, argument or other thread has seen yet.

use crate::program::Var;
use smallvec::SmallVec;

/// Past these an object counts as escaped, which keeps the state small in a long method.
const MAX_OBJECTS: usize = 8;
const MAX_HOLDERS: usize = 32;

pub type Holders = SmallVec<[Var; 4]>;

#[derive(Clone)]
struct FreshObject {
    /// The instruction that made it, or `None` for the receiver of a constructor.
    origin: Option<u32>,
    certain: Holders,
    /// The variables that hold it on some path. Nothing else refers to it.
    possible: Holders,
}

#[derive(Clone, Default)]
pub struct Fresh(Vec<FreshObject>);

impl Fresh {
    /// If `variable` certainly holds a fresh object: all variables that can hold it.
    pub fn holders(&self, variable: Var) -> Option<&Holders> {
        self.0.iter().find(|object| object.certain.contains(&variable)).map(|object| &object.possible)
    }

    /// Whether `variable` certainly holds a fresh object, and so does every variable that can hold it.
    pub fn has_only_certain_holders(&self, variable: Var) -> bool {
        self.0.iter().any(|object| object.certain.contains(&variable) && object.certain.len() == object.possible.len())
    }

    pub fn may_hold(&self, variable: Var) -> bool {
        self.0.iter().any(|object| object.possible.contains(&variable))
    }

    pub fn allocate(&mut self, to: Var, origin: Option<u32>) {
        self.assign(to);
        if self.0.len() == MAX_OBJECTS {
            // The receiver of a constructor is the one that is likely to be written again.
            self.0.remove(usize::from(self.0[0].origin.is_none()));
        }
        self.0.push(FreshObject { origin, certain: [to][..].into(), possible: [to][..].into() });
    }

    pub fn copy(&mut self, to: Var, from: Var) {
        if to == from {
            return;
        }
        self.assign(to);
        for holders in self.0.iter_mut().flat_map(|object| [&mut object.certain, &mut object.possible]) {
            holders.extend(holders.contains(&from).then_some(to));
        }
        self.0.retain(|object| object.possible.len() <= MAX_HOLDERS);
    }

    /// `to` gets some other object.
    pub fn assign(&mut self, to: Var) {
        for holders in self.0.iter_mut().flat_map(|object| [&mut object.certain, &mut object.possible]) {
            holders.retain(|holder| *holder != to);
        }
    }

    pub fn escape(&mut self, variable: Var) {
        self.0.retain(|object| !object.possible.contains(&variable));
    }

    /// Keeps what is fresh on both ways into a block.
    pub fn join(&mut self, other: &Fresh) {
        self.0.retain_mut(|object| {
            let Some(theirs) = other.0.iter().find(|it| it.origin == object.origin) else { return false };
            // A store spares other objects only through a certain holder, and then kills at all possible ones.
            object.certain.retain(|holder| theirs.certain.contains(holder));
            let added: Holders =
                theirs.possible.iter().copied().filter(|holder| !object.possible.contains(holder)).collect();
            object.possible.extend(added);
            object.possible.len() <= MAX_HOLDERS
        });
    }
}
