//! Turns a method into constraints.

use super::constraints::*;
use super::input::ConstraintInput;
use crate::java::library::{self, Harmless};
use crate::java::{Initializer, initializer};
use crate::program::*;
use crate::support::Bits;

pub fn method(input: &ConstraintInput, id: MethodId) -> Body {
    let program = input.hierarchy.program;
    let method = &program.methods[id];
    if input.library.inherited_harmless(id).is_some() {
        return objects_own(program.signature(id).is_some_and(|signature| signature.name == "clone"));
    }
    if !method.has_body() {
        return Body::unknown_code();
    }

    let body = Body::new(method.variables.iter().map(|variable| variable.declared_type).collect());
    let mut lowering = Lowering { input, method, body };
    lowering.body.this = method.this;
    lowering.body.parameters = method.parameters.iter().map(|&parameter| lowering.reference(parameter)).collect();
    let mut is_assigned = vec![false; method.variables.len()];
    let mut initialized = method.class.map(|class| input.initializers.on_use(class).clone()).unwrap_or_default();
    for (at, op) in method.ops() {
        op.defined().into_iter().for_each(|defined| is_assigned[defined.index()] = true);
        initialized.add(&input.initializers.triggered_by(program, op));
        // The library may initialise a class that it is given, as `EnumSet.allOf` does, and a static
        // field may be that of another class.
        if let Op::Constant { value: field, .. } | Op::Load { base: None, field, .. } = *op {
            let classes = input.hierarchy.field_names.all(field).filter_map(|field| program.fields[field].class);
            classes.for_each(|class| initialized.add(input.initializers.on_use(class)));
        }
        lowering.op(Site { method: id, at }, op);
    }
    method.formals().flatten().for_each(|formal| is_assigned[formal.index()] = true);
    for to in method.variables.indices().filter(|variable| !is_assigned[variable.index()]) {
        lowering.add(Constraint::Unknown { to });
    }
    for &(_, returned) in &method.returns {
        let to = lowering.body.returned;
        lowering.body.constraints.extend(lowering.reference(returned).map(|from| Constraint::Copy { to, from }));
    }
    initialize(input, &initialized, &mut lowering.body);
    lowering.body
}

pub fn initialize(input: &ConstraintInput, steps: &Bits, body: &mut Body) {
    let program = input.hierarchy.program;
    for class in input.initializers.run_by(program, steps) {
        if let Initializer::Method(method) = initializer(program, class) {
            body.constraints.push(Constraint::Initialize(method));
        }
    }
}

/// A method of `Object` that keeps nothing. A clone counts as another object of the original's site.
fn objects_own(is_clone: bool) -> Body {
    let mut body = Body::new(Vec::new());
    body.this = is_clone.then_some(body.returned);
    body
}

struct Lowering<'a> {
    input: &'a ConstraintInput<'a>,
    method: &'a Method,
    body: Body,
}

impl Lowering<'_> {
    fn add(&mut self, constraint: Constraint) {
        self.body.constraints.push(constraint);
    }

    fn reference(&self, variable: Option<Var>) -> Option<Var> {
        variable.filter(|&variable| self.method.is_reference(variable))
    }

    fn op(&mut self, site: Site, op: &Op) {
        let entries = &self.input.entries;
        let value = match *op {
            Op::Call(ref call) => return self.call(site, call),
            Op::Store { from, .. } | Op::StoreElement { from, .. } | Op::Throw(Some(from)) => Some(from),
            _ => op.defined(),
        };
        if self.reference(value).is_none() {
            return;
        }
        match *op {
            Op::Move { to, .. } | Op::Phi { to, .. } | Op::Merge { to, .. } => {
                op.for_each_used(|from| self.add(Constraint::Copy { to, from }))
            }
            Op::Cast { to, from, class } => {
                let checked = self.body.temporary(Some(class));
                self.add(Constraint::Copy { to: checked, from });
                self.add(Constraint::Copy { to, from: checked });
            }
            Op::New { to, class, .. } if entries.is_left_to_library(class) => self.add(Constraint::Unknown { to }),
            Op::New { to, class, .. } => {
                self.add(Constraint::New { to, site, kind: Kind::Instance(class) });
                if self.input.hierarchy.is_found_unasked(class) {
                    let from = self.body.temporary(None);
                    self.add(Constraint::New { to: from, site, kind: Kind::Instance(class) });
                    self.add(Constraint::Escape { from });
                }
            }
            Op::Constant { value: NULL, .. } => {}
            Op::Compute { to } | Op::Constant { to, .. } | Op::Catch { to } => self.add(Constraint::Unknown { to }),
            // An exception may pass through unknown code on its way to a handler.
            Op::Throw(Some(from)) => self.add(Constraint::Escape { from }),
            Op::Load { to, base: Some(base), field } => {
                self.body.constraints.extend(entries.is_filled_unseen(field).then_some(Constraint::Unknown { to }));
                self.add(Constraint::Load { to, base, cell: Cell::Field(field) })
            }
            Op::Store { base: Some(base), field, from } => {
                self.add(Constraint::Store { base, cell: Cell::Field(field), from })
            }
            Op::LoadElement { to, array, .. } => self.add(Constraint::Load { to, base: array, cell: Cell::Elements }),
            Op::StoreElement { array, from, .. } => {
                self.add(Constraint::Store { base: array, cell: Cell::Elements, from })
            }
            Op::Load { to, base: None, field } => {
                self.body.constraints.extend(entries.holds_unknown(field).then_some(Constraint::Unknown { to }));
                self.add(Constraint::LoadStatic { to, field });
            }
            Op::Store { base: None, field, from } => {
                let is_open = entries.is_open(field);
                self.body.constraints.extend(is_open.then_some(Constraint::Escape { from }));
                if !is_open || !entries.holds_unknown(field) {
                    self.add(Constraint::StoreStatic { field, from });
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, site: Site, call: &Call) {
        let hierarchy = self.input.hierarchy;
        let arguments: Vec<Option<Var>> = call.arguments.iter().map(|&argument| self.reference(argument)).collect();
        let result = self.reference(call.result);
        let (program, summary) = (hierarchy.program, self.input.library.summary_of_direct(self.method, call));
        let is_of_library = call.callee.named_methods().all(|named| !program.methods[named].is_application);
        let may_be_summarized = is_of_library && !program.summaries.is_empty();
        let dispatches = match call.callee {
            _ if let Some(summary) = summary => vec![Dispatch::Direct(Procedure::Summary(site, summary))],
            Callee::Lambda(_) => return self.lambda(site, &arguments, result),
            Callee::Dynamic { bootstrap, ref handles, .. } => {
                // Unknown code gets the handles, and may call them with whatever it has.
                let unknown = self.body.temporary(None);
                self.add(Constraint::Unknown { to: unknown });
                let own_bootstrap = hierarchy.program.methods[bootstrap].is_application.then_some(bootstrap);
                for handle in handles.iter().copied().chain(own_bootstrap).map(|handle| hierarchy.declaration(handle)) {
                    let dispatch = Dispatch::Direct(Procedure::Method(handle));
                    self.body.calls.push(CallSite {
                        site,
                        dispatch,
                        receiver: None,
                        arguments: Vec::new(),
                        result: Some(unknown),
                    });
                }
                self.add(Constraint::Escape { from: unknown });
                vec![Dispatch::Direct(Procedure::UnknownCode)]
            }
            Callee::Direct(named) => {
                let targets = hierarchy.direct_targets(self.method, call, named);
                let unknown = targets.is_open.then_some(Procedure::UnknownCode);
                targets
                    .methods
                    .into_iter()
                    .map(|method| self.input.procedure(method, Some(site)))
                    .chain(unknown)
                    .map(Dispatch::Direct)
                    .collect()
            }
            Callee::Virtual { selector, declared, .. } => {
                let receiver = call.receiver.map(|receiver| &self.method.variables[receiver]);
                let bound = hierarchy.receiver_bound(self.method, call);
                let exact = receiver.and_then(|receiver| receiver.exact_type);
                vec![Dispatch::Virtual { selector, declared, bound, exact, site: may_be_summarized.then_some(site) }]
            }
        };
        if let Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. } = call.callee
            && let Some(harmless) = self.input.library.harmless(self.method, call)
            // A constructor of a collection or an exception fills fields that other methods read.
            && !(harmless.stores_receiver && (program.methods[named].has_body() || may_be_summarized))
            && let Some(signature) = hierarchy.program.signature(named)
        {
            self.body.summarized.push((site, named));
            return self.harmless(signature, harmless, call.receiver, &arguments, result);
        }
        let mut passed =
            |argument: Option<Var>| argument.map(|it| if may_be_summarized { self.typed(site, it) } else { it });
        let arguments: Vec<Option<Var>> = arguments.into_iter().map(&mut passed).collect();
        let call_site =
            |dispatch| CallSite { site, dispatch, receiver: call.receiver, arguments: arguments.clone(), result };
        self.body.calls.extend(dispatches.into_iter().map(call_site));
    }

    /// An argument for the library. If it is immutable, the calls that a summary makes on it are harmless.
    fn typed(&mut self, site: Site, argument: Var) -> Var {
        let declared = self.method.variables[argument].declared_type;
        if !declared.is_some_and(|ty| library::is_immutable(&self.input.hierarchy.program.types[ty].name)) {
            return argument;
        }
        let to = self.body.temporary(None);
        self.add(Constraint::Escape { from: argument });
        self.body.hold_immutable(to, site);
        to
    }

    fn lambda(&mut self, site: Site, captured: &[Option<Var>], result: Option<Var>) {
        let Some(to) = result else { return };
        let base = self.body.temporary(None);
        self.add(Constraint::New { to: base, site, kind: Kind::Lambda(site) });
        self.add(Constraint::Copy { to, from: base });
        for (position, from) in captured.iter().enumerate().filter_map(|(position, from)| Some((position, (*from)?))) {
            self.add(Constraint::Store { base, cell: Cell::Captured(position as u32), from });
        }
    }

    /// What a harmless library method does with references.
    fn harmless(
        &mut self,
        method: Signature,
        harmless: Harmless,
        receiver: Option<Var>,
        arguments: &[Option<Var>],
        result: Option<Var>,
    ) {
        if let ("arraycopy", &[Some(source), _, Some(destination), ..]) = (method.name, arguments) {
            let element = self.body.temporary(None);
            self.add(Constraint::Load { to: element, base: source, cell: Cell::Elements });
            return self.add(Constraint::Store { base: destination, cell: Cell::Elements, from: element });
        }
        // `Arrays` moves references between arrays, and a constructor may keep its arguments.
        if method.class == "java.util.Arrays" || harmless.stores_receiver {
            arguments.iter().flatten().for_each(|&from| self.add(Constraint::Escape { from }));
        }
        let Some(to) = result else { return };
        let returned = match harmless.returns.or((method.name == "clone").then_some(0)) {
            Some(0) => receiver,
            Some(position) => arguments.get(position - 1).copied().flatten(),
            None => None,
        };
        self.add(returned.map_or(Constraint::Unknown { to }, |from| Constraint::Copy { to, from }));
    }
}
