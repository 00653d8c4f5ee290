//! Runs a program for real: a heap, calls, dispatch, class initialisers, exceptions, and unknown
//! code that does its worst. It shares no logic with the analyses.

use crate::options::Assumptions;
use crate::program::*;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

const MAX_STEPS: usize = 400;
const MAX_DEPTH: usize = 7;
const ARRAY_LENGTH: usize = 2;

/// An object, null, or an index.
pub type Value = Option<usize>;

pub struct Object {
    class: TypeId,
    /// `None` if unknown code made it.
    pub site: Option<(MethodId, Insn)>,
    fields: BTreeMap<Part, Value>,
}

/// Every object is also an array.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Field(FieldId),
    Element(usize),
}

pub struct Frame {
    pub method: MethodId,
    /// The call in the frame below that runs this one, unless the JVM or unknown code does.
    pub call: Option<Insn>,
    /// No other frame of the run has this number.
    pub number: usize,
    /// Each assigned variable's value, and the step at which it got it.
    values: Vec<Option<(Value, usize)>>,
}

impl Frame {
    pub fn value(&self, variable: Var) -> Option<Value> {
        self.values[variable.index()].map(|(value, _)| value)
    }
}

enum Stop {
    Thrown(Value),
    /// The run is too long, or has left what the program means.
    Abandoned,
}

pub struct Machine<'a> {
    program: &'a Program,
    /// What the outside world keeps to.
    assume: Assumptions,
    rng: Rng,
    pub heap: Vec<Object>,
    pub frames: Vec<Frame>,
    statics: BTreeMap<FieldId, Value>,
    initialized: BTreeSet<TypeId>,
    /// What unknown code has been given.
    escaped: Vec<usize>,
    steps: usize,
    calls: usize,
    on_start: &'a dyn Fn(&Machine, Insn),
    observe: &'a dyn Fn(&Machine, Insn),
}

/// Plays the outside world for a while. `observe` is called after each instruction that completes.
pub fn run(program: &Program, assume: Assumptions, seed: u64, observe: &dyn Fn(&Machine, Insn)) {
    run_watching(program, assume, seed, &|_, _| {}, observe)
}

/// Also calls `on_start` before each instruction.
pub fn run_watching(
    program: &Program,
    assume: Assumptions,
    seed: u64,
    on_start: &dyn Fn(&Machine, Insn),
    observe: &dyn Fn(&Machine, Insn),
) {
    let mut machine = Machine {
        program,
        assume,
        rng: Rng::with_seed(seed),
        heap: Vec::new(),
        frames: Vec::new(),
        statics: BTreeMap::new(),
        initialized: BTreeSet::new(),
        escaped: Vec::new(),
        steps: 0,
        calls: 0,
        on_start,
        observe,
    };
    for _ in 0..3 {
        machine.unknown_object();
    }
    for _ in 0..3 {
        machine.scramble(1);
        if let Err(Stop::Abandoned) = machine.call_from_outside(false) {
            return;
        }
    }
}

impl Machine<'_> {
    /// Fields of null count as null.
    pub fn field(&self, base: Value, field: FieldId) -> Value {
        *self.heap[base?].fields.get(&Part::Field(field))?
    }

    pub fn static_field(&self, field: FieldId) -> Value {
        *self.statics.get(&field)?
    }

    fn allocate(&mut self, class: TypeId, site: Option<(MethodId, Insn)>) -> Value {
        self.heap.push(Object { class, site, fields: BTreeMap::new() });
        Some(self.heap.len() - 1)
    }

    fn unknown_object(&mut self) -> Value {
        let classes: Vec<TypeId> = ["Node", "Sub"].iter().filter_map(|name| self.program.find_type(name)).collect();
        let class = self.rng.choice(classes).expect("the program has a class Node");
        let object = self.allocate(class, None);
        for (id, _) in self.program.fields.iter_enumerated().filter(|(_, field)| field.kind == FieldKind::Instance) {
            let value = self.rng.choice(&self.escaped).copied();
            self.heap[object?].fields.insert(Part::Field(id), value.or(object));
        }
        self.escaped.extend(object);
        object
    }

    fn open_statics(&self) -> Vec<FieldId> {
        self.program
            .fields
            .iter_enumerated()
            .filter(|(_, field)| field.kind == FieldKind::Static && field.is_exposed)
            .map(|(id, _)| id)
            .collect()
    }

    fn unknown_value(&mut self) -> Value {
        if self.rng.u8(..4) == 0 { self.unknown_object() } else { self.rng.choice(&self.escaped).copied() }
    }

    fn synchronize(&mut self) {
        if !self.assume.one_thread {
            self.scramble(2);
        }
    }

    /// The objects that unknown code and other threads can reach.
    fn visible(&self) -> BTreeSet<usize> {
        let mut pending: Vec<usize> = self
            .open_statics()
            .iter()
            .filter_map(|&field| self.static_field(field))
            .chain(self.escaped.clone())
            .collect();
        let mut reached = BTreeSet::new();
        while let Some(object) = pending.pop() {
            if reached.insert(object) {
                pending.extend(self.heap[object].fields.values().flatten());
            }
        }
        reached
    }

    /// Writes one in `rarity` of the elements that unknown code can reach, and the public fields.
    /// Returns the objects that it reaches.
    fn scramble_visible(&mut self, rarity: u8) -> BTreeSet<usize> {
        let reached = self.visible();
        self.escaped = reached.iter().copied().collect();
        for &object in &reached {
            if self.rng.u8(..rarity) == 0 {
                let element = Part::Element(self.rng.usize(..ARRAY_LENGTH));
                self.heap[object].fields.insert(element, self.rng.choice(&self.escaped).copied());
            }
        }
        for field in self.open_statics() {
            self.statics.insert(field, self.rng.choice(&self.escaped).copied());
        }
        reached
    }

    /// Unknown code or another thread writes one in `rarity` of the fields that it can reach.
    fn scramble(&mut self, rarity: u8) {
        let (program, reached) = (self.program, self.scramble_visible(rarity));
        // Without reflection it takes a method that writes the field.
        let spares_unwritten = self.assume.no_reflection && program.known.declarations;
        let is_written = |id: FieldId| {
            let mut ops = program.methods.iter().filter(|it| !it.modifiers.is_constructor).flat_map(Method::ops);
            ops.any(|(_, op)| matches!(*op, Op::Store { field, .. } if field == id))
        };
        let is_spared = |id| spares_unwritten && !is_written(id);
        for (id, field) in program.fields.iter_enumerated().filter(|&(id, field)| !field.is_final && !is_spared(id)) {
            for &object in reached.iter().filter(|_| field.kind == FieldKind::Instance) {
                if self.rng.u8(..rarity) == 0 {
                    self.heap[object].fields.insert(Part::Field(id), self.rng.choice(&self.escaped).copied());
                }
            }
        }
    }

    fn call_from_outside(&mut self, only_callbacks: bool) -> Result<Value, Stop> {
        let program = self.program;
        let is_callable = |&(id, method): &(MethodId, &Method)| {
            let is_public = method.class.is_none_or(|class| program.types[class].is_public)
                && method.modifiers.visibility == Visibility::Exposed;
            let is_callback = || program.signature(id).is_some_and(|method| method.name == "hear");
            method.has_body() && is_public && !method.modifiers.is_constructor && (!only_callbacks || is_callback())
        };
        let callable: Vec<_> = program.methods.iter_enumerated().filter(is_callable).collect();
        let (id, method) = self.rng.choice(callable).expect("the program has a public method");
        let actuals: Vec<Value> = method.formals().map(|_| self.unknown_value()).collect();
        let result = self.invoke(id, None, &actuals);
        if let Ok(value) | Err(Stop::Thrown(value)) = result {
            self.escaped.extend(value);
        }
        result
    }

    fn unknown_code(&mut self, actuals: &[Value]) -> Result<Value, Stop> {
        self.escaped.extend(actuals.iter().flatten());
        // The model layout does not say what overrides a library's method.
        let is_confined = self.assume.no_reflection && self.assume.one_thread && self.program.known.declarations;
        if is_confined {
            _ = self.scramble_visible(2)
        } else {
            self.scramble(2)
        }
        match self.rng.u8(..8) {
            0 => self.call_from_outside(is_confined),
            2..5 if is_confined => self.call_from_outside(true).or_else(|stop| match stop {
                Stop::Thrown(caught) => Ok(caught),
                Stop::Abandoned => Err(stop),
            }),
            1 => Err(Stop::Thrown(self.unknown_value())),
            _ => Ok(self.unknown_value()),
        }
    }

    fn initialize(&mut self, class: Option<TypeId>) -> Result<(), Stop> {
        let Some(class) = class.filter(|&class| self.initialized.insert(class)) else { return Ok(()) };
        self.initialize(self.program.types[class].superclass)?;
        self.program.types[class]
            .initializer
            .map_or(Ok(()), |initializer| self.invoke(initializer, None, &[]).map(drop))
    }

    fn invoke(&mut self, id: MethodId, call: Option<Insn>, actuals: &[Value]) -> Result<Value, Stop> {
        let method = &self.program.methods[id];
        if self.program.method_name(id) == "<java.lang.Object: void <init>()>" {
            return Ok(None);
        } else if !method.has_body() {
            return self.unknown_code(actuals);
        } else if self.frames.len() == MAX_DEPTH {
            // A stack overflow, which the model layout cannot express.
            return Err(Stop::Thrown(self.unknown_object()));
        }
        self.initialize(method.class)?;
        if method.modifiers.is_synchronized {
            self.synchronize();
        }
        let mut values = vec![None; method.variables.len()];
        for (formal, &actual) in method.formals().zip(actuals) {
            formal.into_iter().for_each(|formal| values[formal.index()] = Some((actual, 0)));
        }
        self.calls += 1;
        self.frames.push(Frame { method: id, call, number: self.calls, values });
        let result = self.body(id);
        self.frames.pop();
        result
    }

    fn read(&self, variable: Var) -> Result<Value, Stop> {
        self.frames.last().unwrap().value(variable).ok_or(Stop::Abandoned)
    }

    fn dereference(&mut self, variable: Var) -> Result<usize, Stop> {
        self.read(variable)?.ok_or_else(|| Stop::Thrown(self.unknown_object()))
    }

    fn write(&mut self, variable: Var, value: Value, step: usize) {
        self.frames.last_mut().unwrap().values[variable.index()] = Some((value, step));
    }

    fn body(&mut self, id: MethodId) -> Result<Value, Stop> {
        let method = &self.program.methods[id];
        let (mut at, mut caught) = (Insn::new(0), None);
        // The variables as they were before the phis that are running.
        let mut before_phis = None;
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS {
                return Err(Stop::Abandoned);
            }
            let op = &method.instructions[at].op;
            (self.on_start)(self, at);
            let outcome = match op {
                Op::Phi { operands, .. } | Op::Merge { operands, .. } => {
                    let values = before_phis.get_or_insert_with(|| self.frames.last().unwrap().values.clone());
                    let assigned = operands.iter().filter_map(|operand| values[operand.index()]);
                    assigned.max_by_key(|&(_, step)| step).map(|(value, _)| value).ok_or(Stop::Abandoned)
                }
                Op::Catch { .. } => Ok(caught),
                _ => self.execute(id, at, op),
            };
            match outcome {
                Ok(value) => op.defined().into_iter().for_each(|to| self.write(to, value, self.steps)),
                Err(Stop::Thrown(thrown)) => {
                    let handlers: Vec<_> =
                        method.handlers.iter().filter(|handler| handler.covers.contains(&at)).collect();
                    // The exception's class may not match.
                    let handler =
                        self.rng.choice(handlers).filter(|_| self.rng.u8(..8) > 0).ok_or(Stop::Thrown(thrown))?;
                    (at, caught, before_phis) = (handler.start, thrown, None);
                    continue;
                }
                Err(Stop::Abandoned) => return Err(Stop::Abandoned),
            }
            (self.observe)(self, at);
            if let Some(&(_, returned)) = method.returns.iter().find(|&&(exit, _)| exit == at) {
                return returned.map_or(Ok(None), |returned| self.read(returned));
            }
            before_phis = before_phis.filter(|_| op.is_phi());
            let mut successors = method.successors.of(at).to_vec();
            if let Op::Compare { left, right, on_equal } = *op {
                let is_equal = self.read(left)? == right.map_or(Ok(None), |right| self.read(right))?;
                successors.retain(|&next| (next == on_equal) == is_equal);
            }
            at = self.rng.choice(successors).ok_or(Stop::Abandoned)?;
        }
    }

    /// Returns the value of the variable that the instruction assigns.
    fn execute(&mut self, id: MethodId, at: Insn, op: &Op) -> Result<Value, Stop> {
        let program = self.program;
        let can_fail = matches!(
            op,
            Op::New { .. } | Op::Cast { .. } | Op::Load { .. } | Op::Store { .. } | Op::LoadElement { .. }
        );
        if can_fail && !program.methods[id].handlers.is_empty() && self.rng.u8(..12) == 0 {
            return Err(Stop::Thrown(self.unknown_object()));
        }
        match *op {
            Op::Move { from, .. } | Op::Cast { from, .. } => return self.read(from),
            Op::Compute { to } if !program.methods[id].is_reference(to) => {
                return Ok(Some(self.rng.usize(..ARRAY_LENGTH)));
            }
            Op::Compute { .. } => return Ok(self.unknown_value()),
            Op::New { class, .. } => {
                return self.initialize(Some(class)).map(|()| self.allocate(class, Some((id, at))));
            }
            Op::Load { base: None, field, .. } => {
                return self.initialize(program.fields[field].class).map(|()| self.static_field(field));
            }
            Op::Load { base: Some(base), field, .. } => {
                let base = self.dereference(base)?;
                if program.fields[field].is_volatile == Some(true) {
                    self.synchronize();
                }
                return Ok(self.field(Some(base), field));
            }
            Op::LoadElement { array, index, .. } => {
                let element = self.element(index)?;
                return self.dereference(array).map(|array| *self.heap[array].fields.get(&element)?);
            }
            Op::Store { base: None, field, from } => {
                self.initialize(program.fields[field].class)?;
                self.statics.insert(field, self.read(from)?);
            }
            Op::Store { base: Some(base), field, from } => {
                self.store(base, Part::Field(field), from)?;
                if program.fields[field].is_volatile == Some(true) {
                    self.synchronize();
                }
            }
            Op::StoreElement { array, index, from } => {
                self.element(index).and_then(|it| self.store(array, it, from))?
            }
            Op::Call(ref call) => return self.call(at, call),
            Op::EnterMonitor(_) | Op::ExitMonitor(_) => self.synchronize(),
            Op::Throw(Some(thrown)) => return Err(Stop::Thrown(Some(self.dereference(thrown)?))),
            _ => {}
        }
        Ok(None)
    }

    fn element(&mut self, index: Index) -> Result<Part, Stop> {
        Ok(Part::Element(match index {
            Index::Unknown => self.rng.usize(..ARRAY_LENGTH),
            Index::Constant(value) => value as usize,
            Index::Variable(variable) => self.read(variable)?.ok_or(Stop::Abandoned)?,
        }))
    }

    fn store(&mut self, base: Var, field: Part, from: Var) -> Result<(), Stop> {
        let (base, value) = (self.dereference(base)?, self.read(from)?);
        self.heap[base].fields.insert(field, value);
        Ok(())
    }

    /// Does what the JDK does for a few methods that have models. `None` for any other.
    fn library_method(&mut self, at: Insn, method: Signature, actuals: &[Value]) -> Option<Result<Value, Stop>> {
        Some(match (method.class, method.name, actuals) {
            ("java.util.Objects", "requireNonNull", &[Some(value), ..]) => Ok(Some(value)),
            ("java.util.Objects", "requireNonNull", [None, message @ ..]) => {
                self.escaped.extend(message.iter().flatten());
                Err(Stop::Thrown(self.unknown_object()))
            }
            // It copies one element, and may then fail at a second that is of the wrong class.
            ("java.lang.System", "arraycopy", &[Some(from), Some(start), Some(to), Some(at), _]) => {
                let value = self.heap[from].fields.get(&Part::Element(start)).copied().flatten();
                self.heap[to].fields.insert(Part::Element(at), value);
                if self.rng.u8(..8) == 0 { Err(Stop::Thrown(self.unknown_object())) } else { Ok(None) }
            }
            ("java.util.Arrays", "fill", &[Some(array), value]) => {
                self.heap[array].fields.extend((0..ARRAY_LENGTH).map(|index| (Part::Element(index), value)));
                Ok(None)
            }
            ("java.lang.System", "arraycopy", _) | ("java.util.Arrays", "fill", _) => {
                Err(Stop::Thrown(self.unknown_object()))
            }
            ("java.lang.Object", "clone", &[Some(original)]) => {
                let site = Some((self.frames.last()?.method, at));
                let copy = self.allocate(self.heap[original].class, site);
                self.heap[copy?].fields = self.heap[original].fields.clone();
                Ok(copy)
            }
            ("java.lang.StringBuffer", "length", &[Some(buffer)]) => {
                if self.visible().contains(&buffer) {
                    self.synchronize();
                }
                Ok(None)
            }
            _ => return None,
        })
    }

    fn call(&mut self, at: Insn, call: &Call) -> Result<Value, Stop> {
        let types = &self.program.types;
        let receiver = call.receiver.map(|receiver| self.dereference(receiver)).transpose()?;
        let actuals = call
            .actuals()
            .map(|actual| actual.map_or(Ok(None), |actual| self.read(actual)))
            .collect::<Result<Vec<_>, _>>()?;
        let named = call.callee.named_methods().next().and_then(|named| self.program.signature(named));
        let inputs = &actuals[usize::from(receiver.is_none())..];
        if let Some(result) = named.and_then(|named| self.library_method(at, named, inputs)) {
            return result;
        }
        let target = match call.callee {
            Callee::Direct(target) => Some(target),
            Callee::Virtual { selector, .. } => {
                let class = receiver.map(|receiver| self.heap[receiver].class);
                std::iter::successors(class, |&class| types[class].superclass)
                    .find_map(|class| types[class].declared(selector))
            }
            _ => None,
        };
        match target {
            Some(target) => self.invoke(target, Some(at), &actuals),
            None => self.unknown_code(&actuals),
        }
    }
}
