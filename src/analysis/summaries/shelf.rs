//! The library's classes, read when they are first asked for, and what their headers say.

use crate::input::jvm::{Class, ClassPath, Header, Resolver};
use crate::program::jdk::{ENUM, FINALIZER, OBJECT};
use itertools::Itertools;

use foldhash::{HashMap, HashSet};
use noak::AccessFlags;
use rayon::prelude::*;
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

pub struct Entry {
    pub header: Header,
    pub is_of_jdk: bool,
    bytes: Vec<u8>,
    code: OnceCell<Option<Class>>,
}

impl Entry {
    /// `None` if it is damaged.
    pub fn code(&self) -> Option<&Class> {
        self.code.get_or_init(|| Class::read(&self.bytes).ok()).as_ref()
    }

    pub fn has(&self, flag: AccessFlags) -> bool {
        self.header.flags.contains(flag)
    }
}

/// A class and all its supertypes.
type Lineage = Rc<[Rc<Entry>]>;

/// A class, and the text of a method that it has.
type Member = (String, String);

pub struct Shelf<'a> {
    jdk: &'a ClassPath,
    class_path: &'a ClassPath,
    /// A library's class of one of these names is not the one that runs.
    application: &'a HashSet<&'a str>,
    entries: RefCell<HashMap<String, Option<Rc<Entry>>>>,
    lineages: RefCell<HashMap<String, Option<Lineage>>>,
    declarations: RefCell<HashMap<Member, Option<Rc<Entry>>>>,
    subclasses: RefCell<HashMap<String, Option<Lineage>>>,
}

/// The same in every run of one build.
pub fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'a> Shelf<'a> {
    pub fn new(jdk: &'a ClassPath, class_path: &'a ClassPath, application: &'a HashSet<&'a str>) -> Self {
        let (entries, lineages, declarations, subclasses) = Default::default();
        Shelf { jdk, class_path, application, entries, lineages, declarations, subclasses }
    }

    /// Tells libraries apart by which files they have, and the JDK's release.
    pub fn listing(&self) -> u64 {
        let of = |source: &ClassPath| source.paths().map(fingerprint).fold(0, u64::wrapping_add);
        fingerprint((of(self.jdk), of(self.class_path), self.get(OBJECT).map(|object| fingerprint(&object.bytes))))
    }

    /// Each class that has been asked for, with a fingerprint of what was found.
    pub fn consulted(&self) -> BTreeMap<String, u64> {
        self.entries.borrow().iter().map(|(name, entry)| (name.clone(), contents(entry.as_deref()))).collect()
    }

    pub fn is_as(&self, consulted: &BTreeMap<String, u64>) -> bool {
        let Shelf { jdk, class_path, application, .. } = *self;
        consulted.par_iter().all(|(name, &known)| contents(read(jdk, class_path, application, name).as_ref()) == known)
    }

    pub fn get(&self, class: &str) -> Option<Rc<Entry>> {
        if let Some(known) = self.entries.borrow().get(class) {
            return known.clone();
        }
        let entry = read(self.jdk, self.class_path, self.application, class).map(Rc::new);
        self.entries.borrow_mut().entry(class.to_owned()).or_insert(entry).clone()
    }

    /// `None` if one is absent, or if they inherit from themselves. An array has `Object`'s.
    pub fn lineage(&self, class: &str) -> Option<Lineage> {
        let class = if class.ends_with("[]") { OBJECT } else { class };
        if let Some(known) = self.lineages.borrow().get(class) {
            return known.clone();
        }
        self.lineages.borrow_mut().insert(class.to_owned(), None);
        let mut all = vec![self.get(class)?];
        for supertype in all[0].clone().header.supertypes().chain((class != OBJECT).then_some(OBJECT)) {
            for entry in self.lineage(supertype)?.iter() {
                all.extend((!all.iter().any(|it| Rc::ptr_eq(it, entry))).then(|| entry.clone()));
            }
        }
        self.lineages.borrow_mut().entry(class.to_owned()).insert_entry(Some(all.into())).get().clone()
    }

    pub fn extends(&self, class: &str, ancestor: &str) -> bool {
        self.lineage(class).is_some_and(|all| all.iter().any(|it| it.header.name == ancestor))
    }

    fn resolve(&self, class: &str, find: impl for<'r> Fn(&Resolver<'r>, &'r str) -> &'r str) -> Option<Rc<Entry>> {
        let all = self.lineage(class)?;
        self.get(find(&Resolver(all.iter().map(|it| (&*it.header.name, &it.header)).collect()), &all[0].header.name))
    }

    /// The class that declares the method which `class` has under this name.
    pub fn method(&self, class: &str, member: &str) -> Option<Rc<Entry>> {
        let declaring = || self.resolve(class, |resolver, class| resolver.method(class, member));
        let mut known = self.declarations.borrow_mut();
        let found = known.entry((class.to_owned(), member.to_owned()));
        found.or_insert_with(|| declaring().filter(|it| it.header.methods.find(member).is_some())).clone()
    }

    /// The finalizer's thread gets an object without being given it.
    pub fn lacks_finalizer(&self, class: &str) -> bool {
        self.method(class, FINALIZER).is_some_and(|it| [OBJECT, ENUM].contains(&&*it.header.name))
    }

    pub fn field(&self, class: &str, member: &str, is_static: bool) -> Option<(Rc<Entry>, AccessFlags)> {
        let declaring = self.resolve(class, |resolver, class| resolver.field(class, member, is_static))?;
        let flags = declaring.header.fields.find(member)?.flags;
        Some((declaring, flags))
    }

    /// The class whose method a virtual call of `declaring`'s runs on an object of exactly `class`.
    pub fn select(&self, class: &str, declaring: &Rc<Entry>, member: &str) -> Option<Rc<Entry>> {
        let flags = |entry: &Entry| Some(entry.header.methods.find(member)?.flags);
        if flags(declaring)?.contains(AccessFlags::PRIVATE) {
            return Some(declaring.clone());
        }
        let selected = self.method(class, member)?;
        let can_override = flags(declaring)?.intersects(AccessFlags::PUBLIC | AccessFlags::PROTECTED)
            || package(&selected.header.name) == package(&declaring.header.name);
        let is_plain =
            !flags(&selected)?.intersects(AccessFlags::PRIVATE | AccessFlags::STATIC | AccessFlags::ABSTRACT);
        (can_override && is_plain).then_some(selected)
    }

    /// All the classes that an object held as `class` can have, if no other code can add one.
    /// Only the JDK can put a class into a package under `java`.
    pub fn subclasses(&self, class: &Rc<Entry>) -> Option<Lineage> {
        let name = &*class.header.name;
        let is_of_java = class.is_of_jdk && name.starts_with("java.");
        if class.has(AccessFlags::FINAL) {
            return Some([class.clone()].into());
        } else if class.has(AccessFlags::PUBLIC) || class.header.is_interface() || !is_of_java {
            return None;
        }
        let find = || {
            let folder = package(name).replace('.', "/") + "/";
            let files = self.jdk.paths().filter_map(|path| path.strip_suffix(".class")?.rsplit_once(&folder));
            let files =
                files.filter(|(before, file)| (before.is_empty() || before.ends_with('/')) && !file.contains('/'));
            let mut below = Vec::new();
            for other in files.map(|(_, file)| format!("{}.{file}", package(name))).sorted_unstable().dedup() {
                let lineage = self.lineage(&other)?;
                below.extend(self.extends(&other, name).then(|| lineage[0].clone()));
            }
            let is_closed = below.iter().all(|it| !it.has(AccessFlags::PUBLIC) || it.has(AccessFlags::FINAL));
            is_closed.then(|| below.into_iter().filter(|it| !it.has(AccessFlags::ABSTRACT)).collect())
        };
        self.subclasses.borrow_mut().entry(name.to_owned()).or_insert_with(find).clone()
    }
}

/// A damaged class counts as absent.
fn read(jdk: &ClassPath, class_path: &ClassPath, application: &HashSet<&str>, class: &str) -> Option<Entry> {
    let mut sources = [(jdk, true), (class_path, false)].into_iter().filter(|_| !application.contains(class));
    let (found, is_of_jdk) = sources.find_map(|(it, is_jdk)| Some((it.find_with_bytes(class).transpose()?, is_jdk)))?;
    found.ok().map(|(header, bytes)| Entry { header, is_of_jdk, bytes, code: OnceCell::new() })
}

/// A fingerprint of what was found for a class.
fn contents(entry: Option<&Entry>) -> u64 {
    fingerprint(entry.map(|it| (it.is_of_jdk, &it.bytes)))
}

fn package(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |(package, _)| package)
}
