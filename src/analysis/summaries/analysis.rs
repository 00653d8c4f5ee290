//! Summarises one method: a small points-to analysis over symbolic values, of the method and all
//! that it is certain to call. `None` anywhere means that it may run unknown code.

use super::draft::{Draft, ELEMENTS, NamedSummary};
use super::shelf::{Entry, Shelf};
use super::trusted::{self, Model};
use crate::input::jvm::{FieldSymbol, Reference, Symbols};
use crate::program::summary::Value;
use crate::program::*;
use crate::support::Bits;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use noak::AccessFlags;
use std::rc::Rc;

/// A summary that needs more methods is left as unknown code.
const MAX_FRAMES: usize = 150;
pub const INITIALIZER: &str = "void <clinit>()";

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
    class: &'a Entry,
    method: &'a Method,
    symbols: &'a Symbols,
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

/// A jar of stubs has methods that only throw, in place of those that run.
fn body<'e>(class: &'e Entry, member: &str) -> Option<(usize, &'e Method)> {
    let position = class.header.methods.0.binary_search_by(|it| it.text.as_str().cmp(member)).ok()?;
    let method = &class.code().filter(|_| !trusted::is_opaque(&class.header.name))?.methods[position];
    (method.has_body() && (class.is_of_jdk || !method.returns.is_empty())).then_some((position, method))
}

impl Place<'_> {
    fn type_name(&self, ty: TypeId) -> &str {
        &self.symbols.types[ty.index()]
    }

    fn declared_type(&self, variable: Var) -> &str {
        self.method.variables[variable].declared_type.map_or("", |ty| self.type_name(ty))
    }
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
        let (method, symbols) = (&class.code()?.methods[position], &class.code()?.symbols);
        for ((_, op), (returns, recovers)) in method.ops().zip(method.reaching_return()) {
            let mode = match own_mode {
                Mode::Plain if !returns => Mode::Failing,
                Mode::Plain if recovers => Mode::Caught,
                mode => mode,
            };
            let place = Place { class: &class, method, symbols, frame, mode };
            let values = match self.op(place, op) {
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

    fn held(&self, place: Place, variable: Var) -> Bits {
        self.frames[place.frame].held[variable].clone()
    }

    /// Returns what it assigns.
    fn op(&mut self, place: Place, op: &Op) -> Option<Bits> {
        let mut values = Bits::EMPTY;
        match *op {
            Op::Move { .. } | Op::Cast { .. } | Op::Phi { .. } | Op::Merge { .. } => {
                op.for_each_used(|from| values.add(&self.held(place, from)))
            }
            Op::Skip | Op::Check | Op::StoreNumber { .. } | Op::Compare { .. } => {}
            Op::Constant { value, .. } if place.symbols.fields[value.index()] == FieldSymbol::Null => {}
            Op::Constant { .. } => values = self.draft.only(Value::Immutable),
            Op::Compute { .. } | Op::Catch { .. } => values = self.draft.only(Value::Unknown),
            Op::New { class, .. } => values = self.allocate(place, place.type_name(class))?,
            Op::Load { to: variable, base, field } | Op::Store { from: variable, base, field } => {
                values = self.access(place, base, field, variable, matches!(op, Op::Store { .. }))?
            }
            Op::LoadElement { to, array, .. } if place.method.is_reference(to) => {
                values = self.draft.load(&self.held(place, array), ELEMENTS, place.declared_type(array))
            }
            Op::LoadElement { .. } => {}
            Op::StoreElement { array, from, .. } => {
                self.draft.store(Some(&self.held(place, array)), ELEMENTS, &self.held(place, from))
            }
            Op::Call(ref call) => values = self.call(place, call)?,
            Op::EnterMonitor | Op::ExitMonitor => self.draft.synchronizes = true,
            Op::Throw(_) => op.for_each_used(|thrown| self.draft.escaped.add(&self.frames[place.frame].held[thrown])),
            Op::Return(_) => op.for_each_used(|returned| {
                let returned = self.held(place, returned);
                self.has_grown |= grow(&mut self.frames[place.frame].returned, &returned);
            }),
        }
        Some(values)
    }

    fn allocate(&mut self, place: Place, class: &str) -> Option<Bits> {
        if library::is_immutable(class) {
            return Some(self.draft.only(Value::Immutable));
        } else if library::is_value_class(class) || library::is_exception(class) {
            return Some(self.draft.only(Value::Unknown));
        } else if place.mode == Mode::Failing && self.shelf.extends(class, "java.lang.Throwable") {
            return None;
        } else if !class.ends_with("[]") {
            self.initialize(place, class)?;
            self.shelf.lacks_finalizer(class).then_some(())?;
        }
        Some(self.draft.only(Value::New(class.to_owned())))
    }

    /// Adds the initialisers that a use of a class may run.
    fn initialize(&mut self, place: Place, class: &str) -> Option<()> {
        for entry in self.shelf.lineage(class)?.iter() {
            let (name, is_interface) = (&*entry.header.name, entry.header.is_interface());
            let has_begun = !is_interface && (name == place.class.header.name || self.shelf.extends(self.class, name));
            let is_trusted = library::has_harmless_initializer(name)
                || trusted::is_initialized_at_start(name)
                || name != class && is_interface && library::has_harmless_initializer_as_superinterface(name);
            if !has_begun && !is_trusted && entry.header.methods.find(INITIALIZER).is_some() {
                self.follow(entry, INITIALIZER, &[], place.mode)?;
            }
        }
        Some(())
    }

    fn access(
        &mut self,
        place: Place,
        base: Option<Var>,
        field: FieldId,
        variable: Var,
        is_store: bool,
    ) -> Option<Bits> {
        let (FieldSymbol::Instance(named) | FieldSymbol::Static(named)) = &place.symbols.fields[field.index()] else {
            return None;
        };
        let (declaring, flags) = self.shelf.field(place.type_name(named.class), &named.member, base.is_none())?;
        let (class, ty) = (&*declaring.header.name, named.member.split(' ').next()?);
        if base.is_none() {
            self.initialize(place, class)?;
        }
        self.draft.synchronizes |= flags.contains(AccessFlags::VOLATILE);
        let (part, bases) = (format!("<{class}: {}>", named.member), base.map(|base| self.held(place, base)));
        if is_store {
            self.draft.store(bases.as_ref(), &part, &self.held(place, variable));
        }
        Some(match bases {
            _ if is_store || !place.method.is_reference(variable) => Bits::EMPTY,
            Some(bases) => self.draft.load(&bases, &part, ""),
            None if trusted::is_empty_array(class, &named.member) => self.draft.only(Value::New(ty.to_owned())),
            None => self.draft.only(if library::is_immutable(ty) { Value::Immutable } else { Value::Unknown }),
        })
    }

    fn call(&mut self, place: Place, call: &Call) -> Option<Bits> {
        let mut actuals: Vec<Bits> =
            call.actuals().map(|it| it.map_or(Bits::EMPTY, |it| self.held(place, it))).collect();
        let is_inert = |it: Var| !place.method.is_reference(it) || library::is_inert(place.declared_type(it));
        let are_inert = call.arguments.iter().flatten().copied().all(is_inert);
        let (named, is_virtual) = match call.callee {
            // Building a message takes much code, which matters only if it gets something of the program's.
            _ if place.mode == Mode::Failing && !actuals.iter().any(|it| self.draft.is_tracked(it)) => return None,
            Callee::Direct(named) => (named, false),
            Callee::Virtual { declared, .. } => (declared?, true),
            Callee::Lambda(_) if place.class.is_of_jdk => {
                actuals.iter().for_each(|captured| self.draft.escaped.add(captured));
                return Some(self.draft.only(Value::Unknown));
            }
            Callee::Dynamic { joins_strings: true, .. } if are_inert => return Some(self.draft.only(Value::Immutable)),
            _ => return None,
        };
        let Reference { class, member } = &place.symbols.methods[named.index()];
        let (through, declaring) = (place.type_name(*class), self.shelf.method(place.type_name(*class), member)?);
        if !is_virtual {
            let is_near = [Some(&place.class.header.name), place.class.header.superclass.as_ref()]
                .into_iter()
                .flatten()
                .any(|it| it == through);
            match call.receiver {
                None if trusted::model(&declaring.header.name, name(member), member).is_none() => {
                    self.initialize(place, &declaring.header.name)?
                }
                // The JVM would look in the classes between first.
                Some(_) if !is_near && name(member) != "<init>" && !declaring.header.is_interface() => return None,
                _ => {}
            }
            return self.invoke(&declaring, member, &actuals, are_inert, place.mode);
        }

        let is_fixed =
            declaring.header.methods.find(member)?.flags.intersects(AccessFlags::PRIVATE | AccessFlags::FINAL)
                || through.ends_with("[]");
        let (receivers, mut values) = (std::mem::take(&mut actuals[0]), Bits::EMPTY);
        for receiver in receivers.iter() {
            let classes: Option<Vec<String>> = match self.draft.value(receiver) {
                Value::Argument(0) if self.is_exact => Some(vec![self.class.to_owned()]),
                Value::New(class) => Some(vec![class.clone()]),
                Value::Immutable if library::is_harmless_on_immutable(member) => {
                    values.add(&self.draft.only(Value::Immutable));
                    continue;
                }
                _ => self
                    .shelf
                    .get(through)
                    .and_then(|it| self.shelf.subclasses(&it))
                    .map(|all| all.iter().map(|it| it.header.name.clone()).collect()),
            };
            actuals[0] = [receiver].into_iter().collect();
            let targets = match classes {
                _ if is_fixed => vec![declaring.clone()],
                Some(classes) => {
                    // A class that does not fit comes from merging values, and no run has it here.
                    let fits = |class: &&String| {
                        self.shelf.lineage(class).is_none() || self.shelf.extends(class, &declaring.header.name)
                    };
                    classes
                        .iter()
                        .filter(fits)
                        .map(|class| self.shelf.select(class, &declaring, member))
                        .collect::<Option<_>>()?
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
                values.add(&self.invoke(&target, member, &actuals, are_inert, place.mode)?);
            }
        }
        Some(values)
    }

    fn invoke(
        &mut self,
        class: &Rc<Entry>,
        member: &str,
        actuals: &[Bits],
        are_inert: bool,
        mode: Mode,
    ) -> Option<Bits> {
        let (class_name, full_name) = (&*class.header.name, format!("<{}: {member}>", class.header.name));
        let signature = Signature::parse(&full_name)?;
        if let Some(model) = trusted::model(class_name, signature.name, member) {
            return Some(self.apply(model, actuals));
        }
        let are_inert = are_inert || signature.parameters().all(library::is_inert);
        // An exception's constructor calls `fillInStackTrace`, which a subclass may override.
        let is_made_here = |it: &library::Harmless| {
            !it.stores_receiver || library::is_exception(class_name) && !self.draft.is_tracked(&actuals[0])
        };
        let Some(harmless) = library::harmless(class_name, signature, are_inert)
            .filter(|it| it.writes_array.is_none() && is_made_here(it))
        else {
            return self.follow(class, member, actuals, mode);
        };
        self.draft.synchronizes |= harmless.locks_receiver;
        if signature.name == "<init>" {
            actuals[1..].iter().for_each(|kept| self.draft.escaped.add(kept));
        }
        Some(match harmless.returns {
            Some(position) => actuals[position].clone(),
            None => {
                self.draft.only(if library::is_immutable(signature.result) { Value::Immutable } else { Value::Unknown })
            }
        })
    }

    fn apply(&mut self, model: Model, actuals: &[Bits]) -> Bits {
        match model {
            Model::Copies(position) => actuals[position].clone(),
            Model::CopiesAsOtherClass => {
                let elements = self.draft.load(&actuals[1], ELEMENTS, "");
                self.draft.escaped.add(&elements);
                self.draft.only(Value::Unknown)
            }
            Model::MovesElements => {
                let elements = self.draft.load(&actuals[1], ELEMENTS, "");
                self.draft.store(Some(&actuals[3]), ELEMENTS, &elements);
                Bits::EMPTY
            }
            Model::ReturnsImmutable => self.draft.only(Value::Immutable),
            Model::ReturnsUnknown => self.draft.only(Value::Unknown),
        }
    }
}

fn name(member: &str) -> &str {
    member.split([' ', '(']).nth(1).unwrap_or_default()
}

/// Returns whether that added anything.
fn grow(values: &mut Bits, more: &Bits) -> bool {
    let before = values.len();
    values.add(more);
    values.len() > before
}
