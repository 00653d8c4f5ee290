//! The sets of `classes.txt`, `members.txt` and `checks.txt`, where the comment on each says what it claims.

use super::rows::{Pattern, rows};
use crate::program::Signature;
use std::sync::OnceLock;

const CLASSES: &str = include_str!("../../../models/classes.txt");
const MEMBERS: &str = include_str!("../../../models/members.txt");
const CHECKS: &str = include_str!("../../../models/checks.txt");

pub static JDK: Set = Set::named("jdk");
pub static JDK_ONLY: Set = Set::named("jdk-only");
pub static IMMUTABLE: Set = Set::named("immutable");
pub static INERT: Set = Set::named("inert");
pub static VALUES: Set = Set::named("values");
pub static EXCEPTIONS: Set = Set::named("exceptions");
pub static QUIET_INITIALIZERS: Set = Set::named("quiet-initializers");
pub static QUIET_SUPERINTERFACES: Set = Set::named("quiet-superinterfaces");
pub static ONLY_CONSTANTS: Set = Set::named("only-constants");
pub static WRITTEN_BY_COLLECTOR: Set = Set::named("written-by-collector");
pub static OPAQUE: Set = Set::named("opaque");
pub static REFLECTIVE_LIBRARIES: Set = Set::named("reflective-libraries");

pub static PROXY_HANDLERS: Set = Set::named("proxy-handlers");
pub static BUNDLES: Set = Set::named("bundles");

pub static REWRITTEN_FINALS: Set = Set::named("rewritten-finals");
pub static EMPTY_ARRAYS: Set = Set::named("empty-arrays");
pub static PERMISSION_CHECKS: Set = Set::named("permission-checks");
pub static INSTALLERS: Set = Set::named("installers");
pub static INTERCEPTORS: Set = Set::named("interceptors");
pub static CALLED_WHILE_CONSTRUCTING: Set = Set::named("called-while-constructing");
pub static THREAD_STARTERS: Set = Set::named("thread-starters");
pub static OVERRIDABLE: Set = Set::named("overridable");

pub static WRITING_HOOKS: Set = Set::named("writing-hooks");
pub static READING_HOOKS: Set = Set::named("reading-hooks");
pub static SERVICE_FACTORIES: Set = Set::named("service-factories");

pub static SUPPRESSES: Set = Set::named("suppresses");
pub static HASHES_STRING: Set = Set::named("hashes-string");
pub static COMPARES_STRING: Set = Set::named("compares-string");
pub static MADE_UP_FIELDS: Set = Set::named("made-up-fields");
pub static CORE_REFLECTION: Set = Set::named("core-reflection");
pub static REPORTS_NULL: Set = Set::named("reports-null");
pub static LANGUAGE_RUNTIMES: Set = Set::named("language-runtimes");
pub static ASSERTION_FAILURES: Set = Set::named("assertion-failures");

pub static CLOSES_RESOURCE: Set = Set::named("closes-resource");
pub static HARMLESS_ON_IMMUTABLE: Set = Set::named("harmless-on-immutable");
pub static SEES_UNREAD_OBJECT: Set = Set::named("sees-unread-object");
pub static COPYING_CONSTRUCTORS: Set = Set::named("copying-constructors");

pub static COMPARISONS: Set = Set::named("comparisons");
pub static CLOSERS: Set = Set::named("closers");
pub static NEEDS_OPEN: Set = Set::named("needs-open");
pub static FAILS_WHEN_CLOSED: Set = Set::named("fails-when-closed");
pub static WRAPPERS: Set = Set::named("wrappers");
pub static OPENERS: Set = Set::named("openers");
pub static EXITS: Set = Set::named("exits");
pub static STOPS_WHEN_CLEARED: Set = Set::named("stops-when-cleared");
pub static FAIL_FAST: Set = Set::named("fail-fast");
pub static VIEWS: Set = Set::named("views");
pub static ITERATORS: Set = Set::named("iterators");
pub static ADVANCES: Set = Set::named("advances");
pub static LOOKS_AHEAD: Set = Set::named("looks-ahead");
pub static STRUCTURAL_CHANGES: Set = Set::named("structural-changes");
pub static PUTS: Set = Set::named("puts");
pub static JOINS_STRINGS: Set = Set::named("joins-strings");

pub struct Set {
    name: &'static str,
    entries: OnceLock<Vec<Entry>>,
}

pub(super) struct Entry {
    class: Pattern,
    member: Option<Pattern>,
}

impl Set {
    const fn named(name: &'static str) -> Set {
        Set { name, entries: OnceLock::new() }
    }

    /// Whether it has the class, or any member of it.
    pub fn has(&self, class: &str) -> bool {
        self.entries().iter().any(|entry| entry.class.matches(class))
    }

    pub fn has_member(&self, class: &str, name: &str) -> bool {
        self.entries().iter().any(|it| it.member.is_some_and(|member| member.matches(name)) && it.class.matches(class))
    }

    /// For a set of whole signatures, such as `int hashCode()`.
    pub fn has_signature(&self, member: &str) -> bool {
        member.split_once(' ').is_some_and(|(result, rest)| self.has_member(result, rest))
    }

    fn entries(&self) -> &[Entry] {
        self.entries.get_or_init(|| entries(self.name))
    }
}

pub(super) fn entries(set: &str) -> Vec<Entry> {
    let mut found = Vec::new();
    for (_, row) in [CLASSES, MEMBERS, CHECKS].into_iter().flat_map(rows).filter(|&(section, _)| section == set) {
        let (class, member) =
            row.split_once(' ').map_or((row, None), |(class, name)| (class, Some(Pattern::new(name))));
        match class.strip_prefix('@') {
            Some(other) => {
                found.extend(entries(other).into_iter().map(|it| Entry { member: member.or(it.member), ..it }))
            }
            None => found.push(Entry { class: Pattern::new(class), member }),
        }
    }
    assert!(!found.is_empty(), "models/ has no set {set}");
    found
}

/// Whether a modelled method can use a value of this type without running other code.
pub fn is_inert(ty: &str) -> bool {
    let element = ty.trim_end_matches("[]");
    Signature::is_primitive(element) || INERT.has(element)
}
