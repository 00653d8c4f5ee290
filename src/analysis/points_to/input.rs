//! What constraints are made from.

use super::constraints::{Procedure, Site};
use super::entries::Entries;
use crate::java::{Hierarchy, Initializers, LibraryCalls};
use crate::options::Options;
use crate::program::MethodId;
use anyhow::Result;

pub struct ConstraintInput<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    pub entries: Entries<'a>,
    pub initializers: &'a Initializers,
    pub library: LibraryCalls<'a>,
}

impl<'a> ConstraintInput<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>, options: &Options) -> Result<Self> {
        let initializers = &*hierarchy.initializers;
        let entries = Entries::new(hierarchy, initializers, options.main.as_deref())?;
        Ok(ConstraintInput { hierarchy, entries, initializers, library: LibraryCalls::new(hierarchy) })
    }

    /// A method, or its summary for any receiver if the call at `site` can use that.
    pub fn procedure(&self, method: MethodId, site: Option<Site>) -> Procedure {
        let summary = self
            .hierarchy
            .program
            .summaries
            .inherited
            .get(&method)
            .filter(|_| self.library.inherited_harmless(method).is_none());
        site.zip(summary).map_or(Procedure::Method(method), |(site, &summary)| Procedure::Summary(site, summary))
    }
}
