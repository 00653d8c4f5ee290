//! What a file of reflection lists, by names.

use std::collections::BTreeSet;

/// A class's binary name, and a member's name or `None` for all of its members.
pub type Listing = (String, Option<String>);

/// What one file lists.
#[derive(Default)]
pub struct Record {
    pub file: String,
    /// Those that are initialised or made.
    pub classes: BTreeSet<String>,
    pub methods: BTreeSet<Listing>,
    pub fields: BTreeSet<Listing>,
    /// The interfaces of all proxies, if its format tells them.
    pub proxies: Option<BTreeSet<String>>,
    /// Its format also lists what handles, updaters and `Unsafe` reach.
    pub has_handles: bool,
    /// All the reflective methods that were called, as `Class.method`, if its format tells them.
    pub called: Option<BTreeSet<String>>,
    /// The place of a call that the list leaves out, whatever it has reached.
    pub unrecorded: Option<String>,
}
