//! Questions about a whole program.

use super::aliases::Aliases;
use super::error::Error;
use crate::query::{Queries, States};

/// A program under some [`Options`]. Threads can share it.
pub struct Analysis<'p>(pub(super) Queries<'p>);

impl Analysis<'_> {
    /// Where the answers so far have lost pairs to a limit on work. They are still sound.
    pub fn warnings(&self) -> Vec<String> {
        let Queries { foundation, engine, .. } = &self.0;
        foundation.notice(&engine.options).into_iter().chain(engine.lost_paths()).collect()
    }

    /// The aliases right after a place, for every caller of its method.
    ///
    /// `place` is a source line such as `Shop.java:6`, an instruction's full name, or
    /// `Class.method:index` where that is unambiguous.
    pub fn aliases_after(&self, place: &str) -> Result<Aliases<'_>, Error> {
        let place = self.0.place(&mut States::new(&self.0.engine), place).map_err(Error)?;
        Ok(Aliases { queries: &self.0, place })
    }
}
