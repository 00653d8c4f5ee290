//! The context selector: all that tells `andersen`, `callK` and `objectK` apart.

use super::constraints::{Context, Site};
use super::objects::Object;
use crate::options::May;

/// The context in which a call at `site` runs its target.
pub fn select(may: May, caller: &Context, site: Site, receiver: Option<&Object>) -> Context {
    let pushed =
        |site: Site, onto: &Context, depth: u8| [site].iter().chain(onto).copied().take(depth.into()).collect();
    match (may, receiver) {
        (May::CallSites(depth), _) => pushed(site, caller, depth),
        (May::Objects(depth), Some(Object { site: Some(site), context, .. })) => pushed(*site, context, depth),
        (May::Objects(_), None) if !caller.is_empty() => caller.clone(),
        // Where no object can tell calls apart, the call itself does.
        (May::Objects(depth), _) => pushed(site, caller, depth),
        _ => Context::new(),
    }
}

/// `None` for an analysis without contexts.
pub fn depth(may: May) -> Option<u8> {
    if let May::CallSites(depth) | May::Objects(depth) = may { Some(depth) } else { None }
}
