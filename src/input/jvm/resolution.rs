//! Finds the class that declares a member (JVMS 5.4.3), and never looks past one that is absent.

use super::header::{Header, Member};
use crate::program::Signature;
use crate::program::jdk::{OBJECT, OBJECTS_METHODS};
use crate::support::reachable;
use foldhash::{HashMap, HashSet};
use noak::AccessFlags;

/// The classes by name. None inherits from itself.
pub struct Resolver<'a>(pub HashMap<&'a str, &'a Header>);

/// Each returns the class to name the member after. Where the input does not show the declaration,
/// that class does not declare it.
impl<'a> Resolver<'a> {
    pub fn method(&self, named: &'a str, member: &str) -> &'a str {
        let start = if named.ends_with("[]") { OBJECT } else { named };
        if Signature::is_constructor(member) {
            return start;
        }
        let mut next = Some(start);
        while let Some(class) = next {
            match self.0.get(class) {
                None if class == OBJECT && !OBJECTS_METHODS.contains(&member) => break,
                None => return class,
                Some(header) if header.methods.find(member).is_some() => return class,
                // An interface has only the public methods of `Object`.
                Some(header) if header.is_interface() => {
                    let is_public = OBJECTS_METHODS.contains(&member)
                        && !member.ends_with(" clone()")
                        && !member.ends_with(" finalize()");
                    next = is_public.then_some(OBJECT);
                }
                Some(header) => next = header.superclass.as_deref(),
            }
        }

        let supertypes = self.supertypes(start);
        let inherited = |&ty: &&'a str| {
            let found = self.0.get(ty).filter(|header| header.is_interface())?.methods.find(member)?;
            (!found.flags.intersects(AccessFlags::PRIVATE | AccessFlags::STATIC)).then_some((ty, found))
        };
        let mut candidates: Vec<(&str, &Member)> = supertypes.iter().filter_map(inherited).collect();
        let overridden: HashSet<&str> = candidates.iter().flat_map(|&(ty, _)| self.supertypes(ty)).collect();
        candidates.retain(|(ty, _)| !overridden.contains(ty));
        match candidates.into_iter().min_by_key(|(_, found)| found.flags.contains(AccessFlags::ABSTRACT)) {
            Some((interface, _)) => interface,
            None => supertypes.into_iter().find(|&ty| ty != OBJECT && !self.0.contains_key(ty)).unwrap_or(start),
        }
    }

    pub fn field(&self, named: &'a str, member: &str, is_static: bool) -> &'a str {
        // The class, then its interfaces with theirs, then its superclass. Interfaces have only static fields.
        let (mut pending, mut seen) = (vec![named], HashSet::default());
        while let Some(class) = pending.pop() {
            match self.0.get(class) {
                _ if !seen.insert(class) || class == OBJECT => {}
                // Named after the class that the instruction names, it still initialises all that it might.
                None => return if is_static { named } else { class },
                Some(header) if header.fields.find(member).is_some() => return class,
                Some(header) => {
                    let interfaces = header.interfaces.iter().rev().filter(|_| is_static);
                    pending.extend(header.superclass.iter().chain(interfaces).map(String::as_str));
                }
            }
        }
        named
    }

    /// Without the class itself.
    fn supertypes(&self, class: &'a str) -> Vec<&'a str> {
        let direct = |ty| self.0.get(ty).into_iter().flat_map(|header| header.supertypes());
        reachable([class], direct).into_iter().skip(1).collect()
    }
}
