//! Summarises one method: a small points-to analysis over symbolic values, of the method and all
//! that it is certain to call. `None` anywhere means that it may run unknown code.

use super::draft::{Draft, ELEMENTS, NamedSummary};
use super::shelf::{Entry, Shelf};
use super::unlinked::{ResolvedField, Unlinked};
use crate::input::jvm::{FieldSymbol, Member};
use crate::java::models::Models;
use crate::java::models::{Effect, Model, sets};
use crate::java::{Modelled, Use};
use crate::lowered::{Body, Cell, Operation, Operations, lower_model};
use crate::program::summary::Value;
use crate::program::*;
use crate::support::Bits;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use noak::AccessFlags;
use std::rc::Rc;

/// A summary that needs more methods is left as unknown code.
const MAX_FRAMES: usize = 150;

/// What an exception out of a method leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    /// It leaves the summarised method.
    Plain,
    /// It may be caught, and the summarised method return.
    Caught,
    /// The summarised method is already on its way to throw.
    Failing,
}

struct Frame {
    class: Rc<Entry>,
    /// Among the class's methods.
    position: usize,
    held: IndexVec<Var, Bits>,
    returned: Bits,
}

struct Analysis<'a> {
    shelf: &'a Shelf<'a>,
    /// That of the receiver, or of the static method.
    class: &'a str,
    /// If not, the receiver's class may be any that extends it.
    is_exact: bool,
    frames: IndexMap<(String, usize, Mode), Frame>,
    draft: Draft,
    has_grown: bool,
}

/// Where an instruction stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    code: Unlinked<'a>,
    frame: usize,
    mode: Mode,
}

/// `declaring` has the method that runs. Without the receiver's `exact` class, the calls on it are left open.
pub fn summarize(shelf: &Shelf, exact: Option<&str>, declaring: &Rc<Entry>, member: &str) -> Option<NamedSummary> {
    let (class, is_exact) = (exact.unwrap_or(&declaring.header.name), exact.is_some());
    let mut analysis =
        Analysis { shelf, class, is_exact, frames: IndexMap::new(), draft: Draft::default(), has_grown: true };
    let (_, method) = body(declaring, member)?;
    let actuals: Vec<Bits> = (0..=method.parameters.len()).map(|it| analysis.draft.only(Value::Argument(it))).collect();
    analysis.follow(declaring, member, &actuals, Mode::Plain)?;
    while std::mem::take(&mut analysis.has_grown) {
        let mut next = 0;
        while next < analysis.frames.len() {
            analysis.visit(next)?;
            next += 1;
        }
    }
    let returned = analysis.frames[0].returned.clone();
    Some(analysis.draft.finish(&returned))
}

/// A jar of stubs has methods that only throw, in place of those that run. Its constructors may be empty.
pub fn body<'e>(class: &'e Entry, member: &str) -> Option<(usize, &'e Method)> {
    let position = class.header.methods.0.binary_search_by(|it| it.text.as_str().cmp(member)).ok()?;
    let methods = &class.code().filter(|_| !sets::OPAQUE.has(&class.header.name))?.methods;
    let only_throws = |method: &Method| method.has_body() && method.returns.is_empty();
    let works = |(header, method): (&Member, &Method)| !method.returns.is_empty() && !header.text.contains('<');
    let is_stub = || {
        only_throws(&methods[position])
            || methods.iter().any(only_throws) && !class.header.methods.0.iter().zip(methods).any(works)
    };
    (methods[position].has_body() && (class.is_of_jdk || !is_stub())).then_some((position, &methods[position]))
}

impl Analysis<'_> {
    /// Returns what the method is so far known to return.
    fn follow(&mut self, class: &Rc<Entry>, member: &str, actuals: &[Bits], mode: Mode) -> Option<Bits> {
        let (position, method) = body(class, member)?;
        self.draft.synchronizes |= class.header.methods.0[position].modifiers().is_synchronized;
        let frame = self.frames.entry((class.header.name.clone(), position, mode)).or_insert_with(|| Frame {
            class: class.clone(),
            position,
            held: index_vec![Bits::EMPTY; method.variables.len()],
            returned: Bits::EMPTY,
        });
        for (formal, actual) in method.formals().zip(actuals).filter_map(|(formal, actual)| Some((formal?, actual))) {
            self.has_grown |= method.is_reference(formal) && grow(&mut frame.held[formal], actual);
        }
        Some(frame.returned.clone())
    }

    fn visit(&mut self, frame: usize) -> Option<()> {
        let (&(_, _, own_mode), Frame { class, position, .. }) =
            self.frames.get_index(frame).filter(|_| frame < MAX_FRAMES)?;
        let (class, position) = (class.clone(), *position);
        let method = &class.code()?.methods[position];
        let code = Unlinked { shelf: self.shelf, class: &class, method, symbols: &class.code()?.symbols };
        for (at, Outlook { returns, recovers }) in method.outlooks().into_iter_enumerated() {
            let mode = match own_mode {
                Mode::Plain if !returns => Mode::Failing,
                Mode::Plain if recovers => Mode::Caught,
                mode => mode,
            };
            let (place, op) = (Place { code, frame, mode }, &method.instructions[at].op);
            let held = |this: &Self, variable: Var| this.frames[frame].held[variable].clone();
            let result = op.defined().map_or("", |to| code.declared_type(to));
            let values = match self.operations(place, Body { method, linkage: code }.at(at), held, result) {
                None if mode == Mode::Failing => {
                    self.draft.may_fail_unseen = true;
                    op.for_each_used(|used| self.draft.escaped.add(&self.frames[frame].held[used]));
                    self.draft.only(Value::Unknown)
                }
                values => values?,
            };
            if let Some(to) = op.defined().filter(|&to| method.is_reference(to)) {
                self.has_grown |= grow(&mut self.frames[frame].held[to], &values);
            }
        }
        Some(())
    }

    /// Returns what they assign. `held` gives the values of a variable, and `result` is the assigned one's type.
    fn operations(
        &mut self,
        place: Place,
        operations: Operations<()>,
        held: impl Fn(&Self, Var) -> Bits,
        result: &str,
    ) -> Option<Bits> {
        let (code, mut values, mut is_modelled) = (place.code, Bits::EMPTY, false);
        for operation in operations {
            match operation {
                Operation::MayThrow | Operation::Compute { .. } | Operation::Return(None) => {}
                Operation::Load { cell: Cell::Contents | Cell::Internal | Cell::Held, .. }
                | Operation::Store { cell: Cell::Contents | Cell::Internal | Cell::Held, .. }
                | Operation::Repeats(_) => {}
                Operation::Initialize(used) => self.initialize_for(place, used)?,
                Operation::Synchronize(_) => self.draft.synchronizes = true,
                Operation::Modelled(_) => is_modelled = true,
                Operation::Constant { value, .. } if code.symbols.fields[value.index()] == FieldSymbol::Null => {}
                Operation::Constant { .. } => values = self.draft.only(Value::Immutable),
                Operation::Unknown { .. } if is_modelled && sets::IMMUTABLE.has(result) => {
                    values = self.draft.only(Value::Immutable)
                }
                Operation::Unknown { .. } | Operation::Lambda { .. } | Operation::Escape(_) => {
                    for escaping in operation.escaping() {
                        self.draft.escaped.add(&held(self, escaping));
                    }
                    values = operation.defined().map_or(Bits::EMPTY, |_| self.draft.only(Value::Unknown));
                }
                // A copy counts as the same object.
                Operation::Copy { from, .. } | Operation::Cast { from, .. } | Operation::Clone { from, .. } => {
                    values = held(self, from)
                }
                Operation::Phi { operands, .. } | Operation::Merge { operands, .. } => {
                    operands.iter().for_each(|&from| values.add(&held(self, from)))
                }
                Operation::New { class, is_found_unasked, .. } => {
                    values = self.allocate(place, code.type_name(class), is_found_unasked)?
                }
                Operation::Load { to, base, cell: Cell::Field(field) } if code.method.is_reference(to) => {
                    values = self.load(code.field(field)?, base.map(|base| held(self, base)))?
                }
                Operation::Load { cell: Cell::Field(field), .. } => _ = code.field(field)?,
                Operation::Load { base, .. } => {
                    values = self.draft.load(&held(self, base?), ELEMENTS, code.declared_type(base?))
                }
                Operation::Store { base, cell, from } => {
                    let cell =
                        if let Cell::Field(field) = cell { code.field(field)?.cell() } else { ELEMENTS.to_owned() };
                    let (bases, stored) =
                        (base.map(|base| held(self, base)), from.map_or(Bits::EMPTY, |from| held(self, from)));
                    self.draft.store(bases.as_ref(), &cell, &stored);
                }
                Operation::CopyElements { to, from } => {
                    let elements = self.draft.load(&held(self, from), ELEMENTS, "");
                    match to.map(|to| held(self, to)) {
                        Some(arrays) => self.draft.store(Some(&arrays), ELEMENTS, &elements),
                        None => self.draft.escaped.add(&elements),
                    }
                }
                Operation::Call { call, .. } => values = self.call(place, call)?,
                Operation::Return(Some(returned)) => {
                    let returned = held(self, returned);
                    self.has_grown |= grow(&mut self.frames[place.frame].returned, &returned);
                }
            }
        }
        Some(values)
    }

    fn allocate(&mut self, place: Place, class: &str, is_found_unasked: bool) -> Option<Bits> {
        let value = match class {
            _ if sets::IMMUTABLE.has(class) => Value::Immutable,
            _ if sets::VALUES.has(class) || sets::EXCEPTIONS.has(class) => Value::Unknown,
            _ if is_found_unasked || self.is_failure(place, class) => return None,
            _ => Value::New(class.to_owned()),
        };
        Some(self.draft.only(value))
    }

    /// Whether a class is an exception that is made to be thrown. Its code is not worth following.
    fn is_failure(&self, place: Place, class: &str) -> bool {
        place.mode == Mode::Failing && self.shelf.extends(class, jdk::THROWABLE)
    }

    fn initialize_for(&mut self, place: Place, used: Use) -> Option<()> {
        match used {
            Use::New(class) | Use::Lambda(class) => match place.code.type_name(class) {
                class if class.ends_with("[]") || self.is_failure(place, class) => Some(()),
                class => self.initialize(place, class),
            },
            Use::StaticField(field) => self.initialize(place, &place.code.field(field)?.declaring.header.name),
            // `call` adds that, once it knows that the method is worth following.
            Use::StaticMethod(_) => Some(()),
        }
    }

    /// Adds the initialisers that a use of a class may run.
    fn initialize(&mut self, place: Place, class: &str) -> Option<()> {
        for entry in self.shelf.lineage(class)?.iter().filter(|_| !sets::QUIET_INITIALIZERS.has(class)) {
            let (name, is_interface) = (&*entry.header.name, entry.header.is_interface());
            let has_begun =
                !is_interface && (name == place.code.class.header.name || self.shelf.extends(self.class, name));
            let is_trusted = sets::QUIET_INITIALIZERS.has(name)
                || name != class && is_interface && sets::QUIET_SUPERINTERFACES.has(name);
            if !has_begun && !is_trusted && entry.header.methods.find(jdk::INITIALIZER).is_some() {
                self.follow(entry, jdk::INITIALIZER, &[], place.mode)?;
            }
        }
        Some(())
    }

    fn load(&mut self, field: ResolvedField, bases: Option<Bits>) -> Option<Bits> {
        let (ty, name) = field.member.split_once(' ')?;
        Some(match bases {
            Some(bases) => self.draft.load(&bases, &field.cell(), ""),
            None if sets::EMPTY_ARRAYS.has_member(&field.declaring.header.name, name) => {
                self.draft.only(Value::New(ty.to_owned()))
            }
            None => self.draft.only(if sets::IMMUTABLE.has(ty) { Value::Immutable } else { Value::Unknown }),
        })
    }

    fn call(&mut self, place: Place, call: &Call) -> Option<Bits> {
        let held = &self.frames[place.frame].held;
        let mut actuals: Vec<Bits> = call.actuals().map(|it| it.map_or(Bits::EMPTY, |it| held[it].clone())).collect();
        let (named, is_virtual) = match call.callee {
            // Building a message takes much code, which matters only if it gets something of the program's.
            _ if place.mode == Mode::Failing && !actuals.iter().any(|it| self.draft.is_tracked(it)) => return None,
            Callee::Direct(named) => (named, false),
            Callee::Virtual { declared, .. } => (declared?, true),

            _ => return None,
        };
        let (through, member) = place.code.named(named);
        let declaring = self.shelf.method(through, member)?;
        if !is_virtual {
            let own = &place.code.class.header;
            let is_near = own.name == through || own.superclass.as_deref() == Some(through);
            match call.receiver {
                None => self.initialize(place, &declaring.header.name)?,
                // The JVM would look in the classes between first.
                Some(_) if !is_near && !Signature::is_constructor(member) && !declaring.header.is_interface() => {
                    return None;
                }
                _ => {}
            }
            return self.invoke(place, call, &declaring, member, &actuals);
        }

        let is_fixed =
            declaring.header.methods.find(member)?.flags.intersects(AccessFlags::PRIVATE | AccessFlags::FINAL)
                || through.ends_with("[]");
        let (receivers, mut values) = (std::mem::take(&mut actuals[0]), Bits::EMPTY);
        for receiver in receivers.iter() {
            let classes: Option<Vec<String>> = match self.draft.value(receiver) {
                Value::Argument(0) if self.is_exact => Some(vec![self.class.to_owned()]),
                Value::New(class) => Some(vec![class.clone()]),
                Value::Immutable if sets::HARMLESS_ON_IMMUTABLE.has_signature(member) => {
                    values.add(&self.draft.only(Value::Immutable));
                    continue;
                }
                _ => {
                    let subclasses = self.shelf.get(through).and_then(|it| self.shelf.subclasses(&it));
                    subclasses.map(|all| all.iter().map(|it| it.header.name.clone()).collect())
                }
            };
            actuals[0] = [receiver].into_iter().collect();
            let targets = match classes {
                _ if is_fixed => vec![declaring.clone()],
                Some(classes) => {
                    // A class that does not fit comes from merging values, and no run has it here.
                    let fits = |class: &&String| {
                        self.shelf.lineage(class).is_none() || self.shelf.extends(class, &declaring.header.name)
                    };
                    let select = |class: &String| self.shelf.select(class, &declaring, member);
                    classes.iter().filter(fits).map(select).collect::<Option<_>>()?
                }
                None if self.draft.is_tracked(&actuals[0]) => {
                    self.draft.catches |= place.mode == Mode::Caught;
                    let method = format!("<{}: {member}>", declaring.header.name);
                    values.add(&self.draft.leave_open(receiver, through, method, &actuals[1..]));
                    continue;
                }
                None => return None,
            };
            for target in targets {
                values.add(&self.invoke(place, call, &target, member, &actuals)?);
            }
        }
        Some(values)
    }

    /// Runs the method that `class` declares, or its model.
    fn invoke(&mut self, place: Place, call: &Call, class: &Rc<Entry>, member: &str, actuals: &[Bits]) -> Option<Bits> {
        let name = &*class.header.name;
        let holds = |model: &&Model| {
            // Other methods read what a collection's constructor fills, and an exception's calls
            // `fillInStackTrace`, which a subclass may override.
            let is_enough = !model.effects.contains(&Effect::Links)
                || sets::EXCEPTIONS.has(name) && !self.draft.is_tracked(&actuals[0]);
            class.is_of_jdk
                && is_enough
                && model.calls.iter().all(|&position| place.code.is_inert(call.actual(position)))
        };
        let Some(model) = Models::built_in().of(name, member).filter(holds) else {
            return self.follow(class, member, actuals, place.mode);
        };
        // The model's variables are the positions of the actuals, and the one after them.
        let (modelled, result) = (Modelled { method: None, model }, Some(actuals.len().into()));
        let mut lowered = Operations::new();
        lower_model(modelled, |position| Some(position.into()), result, true, &mut lowered);
        self.operations(place, lowered, |_, input| actuals[input.index()].clone(), member.split(' ').next()?)
    }
}

/// Returns whether that added anything.
fn grow(values: &mut Bits, more: &Bits) -> bool {
    let before = values.len();
    values.add(more);
    values.len() > before
}
