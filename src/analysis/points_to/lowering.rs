//! Turns a lowered method into constraints.

use super::constraints::*;
use super::input::ConstraintInput;
use crate::java::models::sets;
use crate::java::{Binding, Targets};
use crate::lowered::{self, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use itertools::Itertools;

pub fn method(input: &ConstraintInput, id: MethodId) -> Body {
    let (world, lowered) = (input.world, input.body(id));
    let method = lowered.method;
    if let Some(modelled) = world.library.inherited(world.program, id) {
        // Without a call to count as made at, a copy counts as its original.
        let mut body = Body::new(Vec::new());
        body.this = modelled.model.copies.map(|_| body.returned);
        return body;
    }
    if !method.has_body() {
        return Body::unknown_code();
    }
    let mut body = Body::new(method.variables.iter().map(|variable| variable.declared_type).collect());
    body.this = method.this;
    body.parameters = method.parameters.iter().map(|&parameter| lowered.reference(parameter)).collect();
    let initialized = method.class.map(|class| world.initializers.on_use(class).clone()).unwrap_or_default();
    let mut lowering = Lowering { input, method, body, initialized };
    let mut is_assigned = vec![false; method.variables.len()];
    for (at, operation) in lowered.all() {
        operation.defined().into_iter().for_each(|defined| is_assigned[defined.index()] = true);
        lowering.operation(Site { method: id, at }, operation);
    }
    method.formals().flatten().for_each(|formal| is_assigned[formal.index()] = true);

    let Lowering { mut body, initialized, .. } = lowering;
    body.constraints
        .extend(method.variables.indices().filter(|it| !is_assigned[it.index()]).map(|to| Constraint::Unknown { to }));
    let returned = method.returns.iter().filter_map(|&(_, returned)| lowered.reference(returned));
    body.constraints.extend(returned.map(|from| Constraint::Copy { to: body.returned, from }));
    body.constraints.extend(world.initializers.methods_run_by(&initialized).map(Constraint::Initialize));
    body
}

struct Lowering<'a> {
    input: &'a ConstraintInput<'a>,
    method: &'a Method,
    body: Body,
    /// The steps of initialisation that the method may start.
    initialized: Bits,
}

impl Lowering<'_> {
    fn add(&mut self, constraint: Constraint) {
        self.body.constraints.push(constraint);
    }

    fn reference(&self, variable: Option<Var>) -> Option<Var> {
        variable.filter(|&variable| self.method.is_reference(variable))
    }

    fn operation(&mut self, site: Site, operation: Operation<()>) {
        let ConstraintInput { world, entries } = self.input;
        match (operation, self.reference(operation.defined())) {
            (Operation::Initialize(used), _) => self.initialized.add(world.initializers.started_by(used)),
            (Operation::Modelled(method), _) => self.body.modelled.push((site, method)),
            (Operation::Call { call, .. }, result) => self.call(site, call, result),
            // Objects of such a type are the unknown one already.
            (Operation::Escape(from), _)
                if self.method.variables[from].declared_type.is_some_and(|it| entries.is_left_to_library(it)) => {}
            (Operation::Escape(from), _) if self.method.is_reference(from) => {
                let is_thrown = matches!(self.method.instructions[site.at].op, Op::Throw(_));
                let from = if is_thrown { self.uncaught(site.at, from) } else { from };
                self.add(Constraint::Escape { from })
            }
            (Operation::Store { base, cell, from }, _) if let Some(from) = self.reference(from) => {
                self.store(base, cell, from)
            }
            (Operation::CopyElements { to, from }, _) => {
                let (element, cell) = (self.body.temporary(None), Cell::Elements);
                self.add(Constraint::Load { to: element, base: from, cell });
                let store = |base| Constraint::Store { base, cell, from: element };
                self.add(to.map_or(Constraint::Escape { from: element }, store));
            }
            (_, None) | (Operation::Constant { value: NULL, .. }, _) => {}
            (Operation::Copy { from, .. }, Some(to)) => self.add(Constraint::Copy { to, from }),
            (Operation::Clone { from, .. }, Some(to)) => self.copy(site, from, to),
            (Operation::Phi { operands, .. } | Operation::Merge { operands, .. }, Some(to)) => {
                operands.iter().for_each(|&from| self.add(Constraint::Copy { to, from }))
            }
            (Operation::Cast { from, class, .. }, Some(to)) => {
                let checked = self.body.temporary(Some(class));
                self.add(Constraint::Copy { to: checked, from });
                self.add(Constraint::Copy { to, from: checked });
            }
            (Operation::New { class, is_found_unasked, .. }, Some(to)) if !entries.is_left_to_library(class) => {
                self.add(Constraint::New { to, site, kind: Kind::Instance(class) });
                if is_found_unasked {
                    let from = self.body.temporary(None);
                    self.add(Constraint::New { to: from, site, kind: Kind::Instance(class) });
                    self.add(Constraint::Escape { from });
                }
            }
            (Operation::Lambda { captured, .. }, Some(to)) => self.lambda(site, captured, to),
            (Operation::Load { base, cell, .. }, Some(to)) => self.load(to, base, cell),
            (Operation::Constant { value, .. }, Some(to)) => {
                // The library may initialise a class that it is given, as `EnumSet.allOf` does.
                if let Some(class) = world.program.fields[value].class {
                    self.initialized.add(world.initializers.on_use(class));
                }
                self.add(Constraint::Unknown { to })
            }
            (_, Some(to)) => self.add(Constraint::Unknown { to }),
        }
    }

    /// Offers what is thrown to the method's own handlers in turn, and returns what they may all let pass.
    fn uncaught(&mut self, at: Insn, mut thrown: Var) -> Var {
        let covering = self.method.handlers.iter().filter(|it| it.covers.contains(&at) && it.rank.is_some());
        for handler in covering.sorted_by_key(|it| it.rank) {
            // One for several classes has no type. It gets what escapes, like those after it.
            let Some(caught) = self.method.instructions[handler.start].op.defined() else { break };
            let Some(without) = self.method.variables[caught].declared_type else { break };
            let passed = self.body.temporary(None);
            self.add(Constraint::Copy { to: caught, from: thrown });
            self.add(Constraint::Sift { to: passed, from: thrown, without });
            thrown = passed;
        }
        thrown
    }

    /// A field of the library's, such as a `Vector`'s array, leads to what rows keep in other cells.
    fn open_up(&mut self, base: Option<Var>, cell: lowered::Cell) {
        if let (Some(from), lowered::Cell::Field(field)) = (base, cell)
            && self.input.world.is_filled_unseen(field)
        {
            self.add(Constraint::Escape { from });
        }
    }

    fn load(&mut self, to: Var, base: Option<Var>, cell: lowered::Cell) {
        self.open_up(base, cell);
        let entries = &self.input.entries;
        let (constraint, may_be_unknown) = match (base, cell) {
            (Some(base), lowered::Cell::Field(field)) => {
                (Constraint::Load { to, base, cell: Cell::Field(field) }, self.input.world.is_filled_unseen(field))
            }
            (None, lowered::Cell::Field(field)) => (Constraint::LoadStatic { to, field }, entries.holds_unknown(field)),
            (Some(base), lowered::Cell::Element(_)) => (Constraint::Load { to, base, cell: Cell::Elements }, false),
            _ => (Constraint::Unknown { to }, false),
        };
        self.body.constraints.extend(may_be_unknown.then_some(Constraint::Unknown { to }));
        self.add(constraint);
    }

    fn store(&mut self, base: Option<Var>, cell: lowered::Cell, from: Var) {
        self.open_up(base, cell);
        let entries = &self.input.entries;
        match (base, cell) {
            (Some(base), lowered::Cell::Field(field)) => {
                self.add(Constraint::Store { base, cell: Cell::Field(field), from })
            }
            (Some(base), lowered::Cell::Element(_)) => self.add(Constraint::Store { base, cell: Cell::Elements, from }),
            (None, lowered::Cell::Field(field)) => {
                let is_open = entries.is_open(field);
                self.body.constraints.extend(is_open.then_some(Constraint::Escape { from }));
                if !is_open || !entries.holds_unknown(field) {
                    self.add(Constraint::StoreStatic { field, from });
                }
            }
            // Only unknown code reads it, and that has to get the base first.
            _ => {}
        }
    }

    fn call(&mut self, site: Site, call: &Call, result: Option<Var>) {
        let (world, program) = (self.input.world, self.input.world.program);
        let may_be_summarized =
            !program.summaries.is_empty() && call.callee.named_methods().all(|it| !program.methods[it].is_application);
        if let Callee::Dynamic { bootstrap, ref handles, .. } = call.callee {
            let own_bootstrap = program.methods[bootstrap].is_application.then_some(bootstrap);
            self.hand_out(site, handles.iter().copied().chain(own_bootstrap));
        }
        let may_have_row = call.callee.named_methods().any(|it| world.library.has_exact_row(it));
        let dispatches = match world.binding(self.method, call) {
            _ if let Some(maker) = self.input.maker(self.method, call) => {
                vec![Dispatch::Direct(Procedure::Row(site, maker, None))]
            }
            _ if let Some(summary) = world.summary_of_direct(self.method, call) => {
                vec![Dispatch::Direct(Procedure::Summary(site, summary))]
            }
            Binding::Fixed(Targets { methods, is_open: false })
                if may_have_row
                    && call.receiver.is_some()
                    && let [method] = methods[..] =>
            {
                vec![Dispatch::Super { site, method }]
            }
            Binding::Fixed(targets) => {
                let methods = targets.methods.into_iter().map(|method| self.input.procedure(method, Some(site)));
                methods.chain(targets.is_open.then_some(Procedure::UnknownCode)).map(Dispatch::Direct).collect()
            }
            Binding::Virtual(lookup) => {
                // Calls without a site share their look-ups.
                let may_copy = lookup.declared.and_then(|it| program.member(it)) == Some(jdk::CLONE);
                vec![Dispatch::Virtual {
                    lookup,
                    site: (may_be_summarized || may_have_row || may_copy).then_some(site),
                }]
            }
        };
        let passed = |&argument| {
            self.reference(argument).map(|it| if may_be_summarized || may_have_row { self.typed(site, it) } else { it })
        };
        let arguments: Vec<Option<Var>> = call.arguments.iter().map(passed).collect();
        let call_site =
            |dispatch| CallSite { site, dispatch, receiver: call.receiver, arguments: arguments.clone(), result };
        self.body.calls.extend(dispatches.into_iter().map(call_site));
    }

    fn copy(&mut self, site: Site, from: Var, to: Var) {
        let method = self.body.modelled.last().and_then(|it| it.1).expect("only a modelled method copies");
        let dispatch = Dispatch::Copy { site, method, declared: self.method.variables[from].declared_type };
        self.body.calls.push(CallSite { site, dispatch, receiver: Some(from), arguments: vec![], result: Some(to) });
    }

    /// Unknown code gets these handles, and may call them with whatever it has.
    fn hand_out(&mut self, site: Site, handles: impl Iterator<Item = MethodId>) {
        let unknown = self.body.temporary(None);
        self.body.constraints.extend([Constraint::Unknown { to: unknown }, Constraint::Escape { from: unknown }]);
        for handle in handles {
            let dispatch = Dispatch::Direct(Procedure::Method(self.input.world.declaration(handle)));
            let result = Some(unknown);
            self.body.calls.push(CallSite { site, dispatch, receiver: None, arguments: Vec::new(), result });
        }
    }

    /// An argument for the library. If it is immutable, a summary's or a row's calls on it run no unknown code.
    fn typed(&mut self, site: Site, argument: Var) -> Var {
        let declared = self.method.variables[argument].declared_type;
        if !declared.is_some_and(|ty| sets::IMMUTABLE.has(&self.input.world.program.types[ty].name)) {
            return argument;
        }
        let to = self.body.temporary(None);
        self.add(Constraint::Escape { from: argument });
        self.body.hold_immutable(to, site);
        to
    }

    fn lambda(&mut self, site: Site, captured: &[Option<Var>], to: Var) {
        let base = self.body.temporary(None);
        self.add(Constraint::New { to: base, site, kind: Kind::Lambda(site) });
        self.add(Constraint::Copy { to, from: base });
        for (position, &from) in (0..).zip(captured) {
            if let Some(from) = self.reference(from) {
                self.add(Constraint::Store { base, cell: Cell::Captured(position), from });
            }
        }
    }
}
