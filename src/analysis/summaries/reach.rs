//! Finds the summaries that a program can need: each method that it or a summary calls, on each
//! library class that it or a summary makes an object of.

use super::analysis::summarize;
use super::cache::Contents;
use super::draft::NamedSummary;
use super::shelf::{Entry, Shelf};
use crate::input::jvm::{Class, Reference};
use crate::java::models::sets;
use crate::program::jdk::{INITIALIZER, OBJECT};
use crate::program::summary::Value;
use crate::program::{Callee, Op, Signature};
use foldhash::HashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A summary, and the call that it serves.
pub struct Found {
    /// Exactly that of the receiver, or that of the static method. `None` serves any receiver.
    pub class: Option<String>,
    /// The full names of the method that the call names, and of the one that runs.
    pub named: String,
    pub running: String,
    pub summary: NamedSummary,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Made(String),
    /// By the class that the call names, and the member.
    Virtual(String, String),
    Direct(String, String),
    Initialized(String),
    /// A class of the application extends this one.
    Extended(String),
    /// Some call names a method of this text.
    Member(String),
}

pub struct Reach<'a> {
    shelf: &'a Shelf<'a>,
    known: &'a mut Contents,
    on_summary: &'a dyn Fn(),
    seen: BTreeSet<Need>,
    pending: Vec<Need>,
    /// By a supertype: the classes that are made, and the methods that are called.
    made: HashMap<String, Vec<String>>,
    called: HashMap<String, Vec<(Rc<Entry>, String)>>,
    extended: Vec<String>,
    members: BTreeSet<String>,
    pub found: Vec<Found>,
    /// The classes whose initialisers do nothing that a program can see.
    pub quiet: Vec<String>,
}

impl<'a> Reach<'a> {
    /// `on_summary` is called for each that is not `known` yet.
    pub fn of<'c>(
        classes: impl Iterator<Item = &'c Class>,
        shelf: &'a Shelf<'a>,
        known: &'a mut Contents,
        on_summary: &'a dyn Fn(),
    ) -> Self {
        let (seen, pending, made, called, extended, members, found, quiet) = Default::default();
        let mut reach =
            Reach { shelf, known, on_summary, seen, pending, made, called, extended, members, found, quiet };
        classes.for_each(|class| reach.add_needs(class));
        while let Some(need) = reach.pending.pop() {
            reach.meet(need);
        }
        reach
    }

    fn need(&mut self, need: Need) {
        self.pending.extend(self.seen.insert(need.clone()).then_some(need));
    }

    fn add_needs(&mut self, Class { header, methods, symbols, .. }: &Class) {
        if let Some(superclass) = &header.superclass {
            self.need(Need::Extended(superclass.clone()));
            for called in
                symbols.methods.iter().filter(|it| superclass != OBJECT && !Signature::is_constructor(&it.member))
            {
                self.need(Need::Member(called.member.clone()));
            }
        }
        let name = |ty: crate::program::TypeId| &symbols.types[ty.index()];
        let is_library: Vec<bool> =
            symbols.types.iter().map(|ty| !ty.ends_with("[]") && self.shelf.get(ty).is_some()).collect();
        let (mut made, mut called) = (BTreeSet::new(), BTreeSet::new());
        for (_, op) in methods.iter().flat_map(|method| method.ops()) {
            match op {
                Op::New { class, .. } => made.extend(is_library[class.index()].then_some(*class)),
                Op::Call(call)
                    if let Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. } = call.callee =>
                {
                    let is_virtual = matches!(call.callee, Callee::Virtual { .. });
                    called.extend(
                        is_library[symbols.methods[named.index()].class.index()].then_some((named, is_virtual)),
                    );
                }
                _ => {}
            }
        }
        for (named, is_virtual) in called {
            let Reference { class, member } = &symbols.methods[named.index()];
            let (class, member) = (name(*class).clone(), member.clone());
            if !is_virtual {
                self.need(Need::Initialized(class.clone()));
            }
            self.need(if is_virtual { Need::Virtual(class, member) } else { Need::Direct(class, member) });
        }
        made.into_iter().for_each(|class| self.need(Need::Made(name(class).clone())));
    }

    fn meet(&mut self, need: Need) -> Option<()> {
        match need {
            Need::Made(class) if has_summaries(&class) => {
                for supertype in self.shelf.lineage(&class)?.iter().map(|it| &it.header.name) {
                    self.made.entry(supertype.clone()).or_default().push(class.clone());
                    for (declaring, member) in self.called.get(supertype).cloned().unwrap_or_default() {
                        self.add_virtual(&class, &declaring, &member);
                    }
                }
            }
            Need::Extended(class) if has_summaries(&class) && self.shelf.lacks_finalizer(&class) => {
                for entry in self.shelf.lineage(&class)?.iter() {
                    let called = entry.header.methods.0.iter().filter(|it| self.members.contains(&it.text));
                    let called: Vec<_> = called.collect();
                    called.into_iter().for_each(|member| self.add_inherited(&class, &member.text));
                }
                for constructor in
                    self.shelf.get(&class)?.header.methods.0.iter().filter(|it| it.modifiers().is_constructor)
                {
                    self.add_inherited(&class, &constructor.text);
                }
                self.extended.push(class);
            }
            Need::Made(_) | Need::Extended(_) => {}
            Need::Member(member) => {
                self.extended.clone().iter().for_each(|class| self.add_inherited(class, &member));
                self.members.insert(member);
            }
            Need::Virtual(through, member) => {
                self.need(Need::Member(member.clone()));
                let declaring = self.shelf.method(&through, &member)?;
                self.called.entry(through.clone()).or_default().push((declaring.clone(), member.clone()));
                for class in self.made.get(&through).cloned().unwrap_or_default() {
                    self.add_virtual(&class, &declaring, &member);
                }
            }
            Need::Direct(through, member) => {
                let declaring = self.shelf.method(&through, &member)?;
                let modifiers = declaring.header.methods.find(&member)?.modifiers();
                if modifiers.is_static
                    || modifiers.is_constructor && has_summaries(&through) && self.shelf.lacks_finalizer(&through)
                {
                    self.add(Some(&declaring.header.name), &declaring, &declaring, &member);
                }
            }
            Need::Initialized(class) => {
                for entry in self.shelf.lineage(&class)?.iter().filter(|it| it.is_of_jdk || !it.header.is_interface()) {
                    let name = &entry.header.name;
                    let has_no_stub =
                        |code: &Class| code.methods.iter().all(|it| !it.has_body() || !it.returns.is_empty());
                    let is_quiet = match entry.header.methods.find(INITIALIZER) {
                        Some(_) => self.summary(Some(name), entry, INITIALIZER).is_some_and(|it| is_quiet(name, &it)),
                        None => !entry.is_of_jdk && entry.code().is_some_and(has_no_stub),
                    };
                    self.quiet.extend(is_quiet.then(|| name.clone()));
                }
            }
        }
        Some(())
    }

    fn add_virtual(&mut self, class: &str, declaring: &Rc<Entry>, member: &str) {
        if let Some(running) = self.shelf.select(class, declaring, member) {
            self.add(Some(class), declaring, &running, member);
        }
    }

    fn add_inherited(&mut self, class: &str, member: &str) {
        let declares = |it: &Rc<Entry>| it.header.methods.find(member).is_some_and(|it| !it.modifiers().is_static);
        if self.shelf.lineage(class).is_some_and(|all| all.iter().any(declares))
            && let Some(running) = self.shelf.method(class, member).filter(declares)
        {
            self.add(None, &running, &running, member);
        }
    }

    fn add(&mut self, class: Option<&str>, named: &Entry, running: &Rc<Entry>, member: &str) {
        let Some(summary) = self.summary(class, running, member) else { return };
        for value in &summary.values {
            if let Value::New(made) = value {
                self.need(Need::Made(made.clone()));
            }
        }
        for call in &summary.calls {
            let member =
                call.method.split_once(": ").and_then(|(_, member)| member.strip_suffix('>')).unwrap_or_default();
            self.need(Need::Virtual(call.through.clone(), member.to_owned()));
        }
        let [named, running] = [named, running].map(|it| format!("<{}: {member}>", it.header.name));
        self.found.push(Found { class: class.map(String::from), named, running, summary });
    }

    fn summary(&mut self, class: Option<&str>, running: &Rc<Entry>, member: &str) -> Option<NamedSummary> {
        let known =
            self.known.summaries.entry(format!("{} {}: {member}", class.unwrap_or_default(), running.header.name));
        let summary = known.or_insert_with(|| {
            (self.on_summary)();
            summarize(self.shelf, class, running, member)
        });
        summary.clone()
    }
}

/// Models serve the others, and do not say what they leave in their fields.
fn has_summaries(class: &str) -> bool {
    !class.ends_with("[]") && !sets::VALUES.has(class) && !sets::EXCEPTIONS.has(class)
}

/// An initialiser that fails makes the instruction fail, whose handlers would have to know.
fn is_quiet(class: &str, initializer: &NamedSummary) -> bool {
    let is_own = |cell: &String| {
        cell.strip_prefix('<').and_then(|it| it.strip_prefix(class)).is_some_and(|it| it.starts_with(':'))
    };
    initializer.calls.is_empty()
        && !initializer.synchronizes
        && initializer.written.iter().all(is_own)
        && (!initializer.may_fail_unseen || sets::JDK.has(class))
}
