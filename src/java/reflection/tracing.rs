//! What a reflective call is after, as far as the code that leads to it shows.

use super::reach::Reflection;
use crate::java::hierarchy::Hierarchy;
use crate::java::models::reflection::{Found, Row};
use crate::program::*;
use crate::support::{Bits, reachable};
use std::collections::BTreeSet;

/// How many variables a value is traced through.
const MAX_HOLDERS: usize = 16;

/// The members that a `Method`, a `Field` or a handle can stand for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sought {
    Among(BTreeSet<Member>),
    /// Those that `--reflection` lists.
    Listed,
    Any,
}

/// What is known of a member that is looked up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member {
    /// It is looked up in this class or in one below.
    pub class: Option<TypeId>,
    pub name: Option<String>,
    /// That class may only inherit it.
    pub inherits: bool,
}

impl Member {
    /// The classes that may declare it, or a method that runs in its place. `None` for any.
    fn classes(&self, hierarchy: &Hierarchy) -> Option<Bits> {
        let (program, looked_in) = (hierarchy.program, self.class?);
        let below = |top: TypeId| program.types.indices().filter(move |&ty| hierarchy.may_be_instance(ty, top));
        if !self.inherits {
            return Some(below(looked_in).map(TypeId::raw).collect());
        }
        let with_ancestors = |tops: &[TypeId]| -> Bits {
            tops.iter().flat_map(|&top| below(top)).flat_map(|ty| hierarchy.ancestors(ty)).map(|ty| ty.raw()).collect()
        };
        // An inherited method can be invoked on any object of the type that declares it.
        let is_sought = |&(_, id): &(Selector, MethodId)| {
            let Modifiers { is_static, is_constructor, .. } = program.methods[id].modifiers;
            let has_name = |name: &String| program.signature(id).is_none_or(|it| it.name == name);
            !is_static && !is_constructor && self.name.as_ref().is_none_or(has_name)
        };
        let declares =
            |&ty: &TypeId| program.types[ty].is_application && program.types[ty].methods.iter().any(is_sought);
        let related = with_ancestors(&[looked_in]);
        Some(with_ancestors(&Vec::from_iter(related.iter().map(TypeId::from_raw).filter(declares).chain([looked_in]))))
    }
}

/// Members as a test of the application's declarations.
pub struct Fits<'a>(Vec<(Option<&'a str>, Option<Bits>)>);

impl<'a> Fits<'a> {
    pub fn of(hierarchy: &Hierarchy, members: &'a BTreeSet<Member>) -> Fits<'a> {
        Fits(members.iter().map(|it| (it.name.as_deref(), it.classes(hierarchy))).collect())
    }

    /// The names of those that may be in a class. `None` is any name.
    pub fn in_class(&self, class: TypeId) -> impl Iterator<Item = Option<&'a str>> {
        let is_in = move |classes: &Option<Bits>| classes.as_ref().is_none_or(|it| it.contains(class.raw()));
        self.0.iter().filter(move |(_, classes)| is_in(classes)).map(|&(name, _)| name)
    }

    pub fn member(&self, class: TypeId, name: &str) -> bool {
        self.in_class(class).any(|it| it.is_none_or(|it| it == name))
    }
}

impl Sought {
    pub fn named(name: Option<String>) -> Sought {
        Sought::among([Member { class: None, name, inherits: true }])
    }

    fn among(members: impl IntoIterator<Item = Member>) -> Sought {
        let members = BTreeSet::from_iter(members);
        if members.iter().any(|it| it.class.is_none() && it.name.is_none()) {
            Sought::Any
        } else {
            Sought::Among(members)
        }
    }

    pub fn has_names(&self) -> bool {
        matches!(self, Sought::Among(members) if members.iter().all(|it| it.name.is_some()))
    }
}

#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    pub program: &'a Program,
    pub reflection: &'a Reflection,
    pub method: &'a Method,
}

/// A call that finds something by reflection, in the tracer's method.
struct Lookup<'a> {
    tracer: Tracer<'a>,
    call: &'a Call,
    found: Found,
}

impl<'a> Tracer<'a> {
    /// The one literal that a variable can hold.
    pub fn literal(self, variable: Option<Var>) -> Option<FieldId> {
        if let Some(&Op::Constant { value, .. }) = self.source(variable?)?.1 { Some(value) } else { None }
    }

    /// The constant that a call is given as its first string. Names with other characters are
    /// written in one way in a literal and in another in a signature.
    pub fn name_given_to(self, call: &Call) -> Option<String> {
        let named = self.program.signature(call.callee.named_methods().next()?)?;
        let literal = self
            .literal(call.actual(1 + named.parameters().position(|ty| ty == jdk::STRING)?))
            .filter(|&it| it != NULL)?;
        Some(self.program.field_name(literal))
            .filter(|name| name.chars().all(|it| it.is_ascii_alphanumeric() || "_$.".contains(it)))
    }

    /// The constant name by which a call finds a class.
    pub fn class_found_by(self, call: &Call) -> Option<String> {
        self.name_given_to(call).filter(|_| self.finds(call) == Some(Found::Class))
    }

    /// The name of the class that a call of either `newInstance` makes, if the method spells it out.
    pub fn class_made_by(self, new_instance: &Call) -> Option<String> {
        let constructor = self.result_of(new_instance.receiver).filter(|it| self.finds(it) == Some(Found::Constructor));
        let class = constructor.unwrap_or(new_instance).receiver;
        match self.result_of(class) {
            Some(call) => self.class_found_by(call),
            None => class_of_literal(&self.program.field_name(self.literal(class)?)).map(String::from),
        }
    }

    /// What the `Method` or the `Field` in a variable stands for.
    pub fn sought(self, variable: Option<Var>, kind: Found) -> Sought {
        let member = |Lookup { tracer, call, found }: Lookup| {
            let (name, inherits) = match (found, kind) {
                _ if found == kind => (tracer.name_given_to(call), true),
                (Found::Methods { inherits }, Found::Method) | (Found::Fields { inherits }, Found::Field) => {
                    (None, inherits)
                }
                _ => return None,
            };
            let class = tracer.class_in(call.receiver).filter(|&it| !self.program.types[it].is_object());
            // A class may inherit what implements an interface's method.
            Some(Member {
                class,
                name,
                inherits: inherits || class.is_none_or(|it| self.program.types[it].kind != TypeKind::Class),
            })
        };
        let members = || self.lookups(variable?)?.into_iter().map(member).collect::<Option<Vec<_>>>();
        members().map_or(Sought::Any, Sought::among)
    }

    /// Whether a call looks up a method by the name of one of reflection's own.
    pub fn finds_reflection(self, call: &Call) -> bool {
        let is_own = |class: TypeId| {
            self.program.types[class].is_application && self.program.types[class].kind == TypeKind::Class
        };
        match (self.finds(call), self.name_given_to(call)) {
            // A class of the application can only inherit those that count under any class's name.
            (Some(Found::Method), Some(name)) if self.class_in(call.receiver).is_some_and(is_own) => {
                Row::acts("", Some(&name))
            }
            (Some(Found::Method | Found::MethodHandle), Some(name)) => Row::is_reflective_name(&name),
            _ => false,
        }
    }

    /// The class literals in an array that is made for one call.
    pub fn classes_in(self, array: Option<Var>) -> Option<Vec<TypeId>> {
        let (array, Some(Op::New { .. })) = self.source(array?)? else { return None };
        let (mut classes, mut calls) = (Vec::new(), 0);
        for op in self.users(array) {
            match *op {
                Op::StoreElement { from, .. } if from != array => classes.push(self.class_literal(Some(from))?),
                Op::Call(_) => calls += 1,
                _ => return None,
            }
        }
        (calls == 1).then_some(classes)
    }

    /// Whether a variable holds only handles that the application itself has looked up.
    pub fn is_own_handle(self, variable: Option<Var>) -> bool {
        variable.and_then(|it| self.lookups(it)).is_some()
    }

    fn finds(self, call: &Call) -> Option<Found> {
        self.reflection.row_of_call(call)?.finds
    }

    fn class_literal(self, variable: Option<Var>) -> Option<TypeId> {
        self.program.find_type(class_of_literal(&self.program.field_name(self.literal(variable)?))?)
    }

    /// The `Class` in a variable is this one, or one below.
    fn class_in(self, variable: Option<Var>) -> Option<TypeId> {
        let Some(call) = self.result_of(variable) else { return self.class_literal(variable) };
        if self.program.member(call.callee.named_methods().next()?) != Some(jdk::GET_CLASS) {
            return self.program.find_type(&self.class_found_by(call)?);
        }
        let is_this = self.source(call.receiver?).is_some_and(|(source, _)| Some(source) == self.method.this);
        if is_this { self.method.class } else { self.method.variables[call.receiver?].declared_type }
    }

    /// The call that lists the members in an array, which nothing changes.
    fn listing(self, array: Var) -> Option<Lookup<'a>> {
        let call = self.result_of(Some(array)).filter(|it| it.result.is_some_and(|it| self.is_only_read(it)))?;
        Some(Lookup { tracer: self, call, found: self.finds(call)? })
    }

    /// All the look-ups whose results a variable can hold, perhaps by way of static helpers and
    /// `static final` fields. `None` if it can hold anything else.
    fn lookups(self, variable: Var) -> Option<Vec<Lookup<'a>>> {
        let (program, mut holders, mut lookups) = (self.program, vec![(self.method, variable)], Vec::new());
        for next in 0..MAX_HOLDERS {
            let Some(&(method, variable)) = holders.get(next) else { return Some(lookups) };
            let mut add = |method: &'a Method, variable: Var| {
                if !holders.iter().any(|&(theirs, it)| it == variable && std::ptr::eq(theirs, method)) {
                    holders.push((method, variable));
                }
            };
            if !method.is_application || method.formals().any(|formal| formal == Some(variable)) {
                return None;
            }
            let mut definitions = method.ops().filter(|(_, op)| op.defined() == Some(variable)).peekable();
            definitions.peek()?;
            for (_, op) in definitions {
                match *op {
                    Op::Constant { value: NULL, .. } => {}
                    Op::Move { .. } | Op::Cast { .. } | Op::Phi { .. } => op.for_each_used(|from| add(method, from)),
                    Op::Load { base: None, field, .. } if program.fields[field].is_final => {
                        let class = program.fields[field].class.filter(|&class| program.types[class].is_application)?;
                        for &(_, id) in &program.types[class].methods {
                            let writer = Some(&program.methods[id]).filter(|_| !program.hides_code(id))?;
                            for (_, op) in writer.ops() {
                                match *op {
                                    Op::Store { field: stored, from, .. } if stored == field => add(writer, from),
                                    _ => {}
                                }
                            }
                        }
                    }
                    Op::LoadElement { array, .. } => lookups.push(Tracer { method, ..self }.listing(array)?),
                    Op::Call(ref call) if let Some(found) = self.finds(call) => {
                        lookups.push(Lookup { tracer: Tracer { method, ..self }, call, found })
                    }
                    Op::Call(ref call) if let (Callee::Direct(named), None) = (&call.callee, call.receiver) => {
                        let helper = Some(&program.methods[*named]).filter(|helper| helper.has_body())?;
                        helper.returns.iter().try_for_each(|&(_, returned)| returned.map(|it| add(helper, it)))?;
                    }
                    _ => return None,
                }
            }
        }
        None
    }

    /// The one call whose result a variable holds.
    pub fn result_of(self, variable: Option<Var>) -> Option<&'a Call> {
        if let Op::Call(call) = self.source(variable?)?.1? { Some(call) } else { None }
    }

    /// The variable that another is always a copy of, with its one assignment, or none for a formal.
    fn source(self, mut variable: Var) -> Option<(Var, Option<&'a Op>)> {
        for _ in 0..MAX_HOLDERS {
            let mut definitions = self.method.ops().map(|(_, op)| op).filter(|op| op.defined() == Some(variable));
            let is_formal = self.method.formals().any(|formal| formal == Some(variable));
            match (definitions.next(), definitions.next(), is_formal) {
                (Some(&Op::Move { from, .. } | &Op::Cast { from, .. }), None, false) => variable = from,
                (only @ Some(_), None, false) | (only @ None, _, true) => return Some((variable, only)),
                _ => return None,
            }
        }
        None
    }

    fn users(self, variable: Var) -> impl Iterator<Item = &'a Op> {
        self.method.ops().map(|(_, op)| op).filter(move |op| {
            let mut is_used = false;
            op.for_each_used(|used| is_used |= used == variable);
            is_used
        })
    }

    /// Whether no instruction can put something else into the array in a variable.
    fn is_only_read(self, array: Var) -> bool {
        let users = |holder: Var| self.users(holder);
        let copy = |op: &Op| op.defined().filter(|_| matches!(op, Op::Move { .. } | Op::Phi { .. }));
        let holders = reachable([array], |holder| users(holder).filter_map(copy));
        holders.into_iter().flat_map(users).all(|op| copy(op).is_some() || matches!(op, Op::LoadElement { .. }))
    }
}
