//! Runs methods on diagrams: branches, loops, exceptions, calls, dispatch and recursion.

use super::changes::Touched;
use super::diagram::{Alternatives, Diagram};
use super::nodes::*;
use super::rules::Rules;
use crate::analysis::flow::lowering::Bodies;
use crate::analysis::flow::steps::{Body, CallStep, Step, StepBlock};
use crate::analysis::mod_ref::FieldSet;
use crate::analysis::must::Root;
use crate::analysis::points_to::Site;
use crate::program::{self, BlockId, Insn, MethodId, Var, jdk};
use index_vec::{IndexVec, index_vec};
use std::collections::{BTreeMap, BTreeSet};

/// How a run of a method can end.
#[derive(Clone, Default)]
struct Exits {
    returned: Alternatives,
    thrown: Alternatives,
}

/// A followed call that has not ended.
struct Activation {
    method: MethodId,
    entry: Diagram,
    is_caught: bool,
    /// What a recursive call with the same entry gets.
    exits: Exits,
    has_recurred: bool,
}

/// One run of a method.
struct Frame<'b> {
    method: MethodId,
    body: &'b Body,
    /// Some caller has a handler for it.
    is_caught: bool,
    entries: IndexVec<BlockId, Alternatives>,
    pending: BTreeSet<BlockId>,
    /// Those of the block that is running.
    handlers: &'b [BlockId],
    exits: Exits,
}

pub struct DiagramSolver<'a> {
    rules: Rules<'a>,
    bodies: &'a Bodies,
    max_depth: usize,
    stack: Vec<Activation>,
    /// A call was left unfollowed for its depth alone.
    pub was_cut: bool,
    /// The root's diagrams after each instruction.
    pub after: IndexVec<Insn, Vec<Diagram>>,
    pub touched: Touched,
}

impl<'a> DiagramSolver<'a> {
    /// The results are void if that spends all the fuel.
    pub fn run(rules: Rules<'a>, bodies: &'a Bodies, root: MethodId, max_depth: usize) -> Self {
        let (input, method) = (rules.input, &rules.input.program.methods[root]);
        let after = index_vec![Vec::new(); method.instructions.len()];
        let mut solver = DiagramSolver {
            rules,
            bodies,
            max_depth,
            stack: Vec::new(),
            was_cut: false,
            after,
            touched: Touched::default(),
        };
        let mut entry = Diagram::default();
        for (formal, own) in bodies.of(input, root).formals.iter().zip(method.formals()).filter_map(|(a, b)| a.zip(b)) {
            let node = solver.rules.table.node(input, Kind::AtEntry(Root::Variable(own).into()));
            entry.variables.insert(formal, Nodes::of(node));
        }
        solver.method(root, &entry, false);
        solver
    }

    fn method(&mut self, method: MethodId, entry: &Diagram, is_caught: bool) -> Exits {
        let body = self.bodies.of(self.rules.input, method);
        let entries = index_vec![Alternatives::default(); body.blocks.len()];
        let (pending, exits) = (BTreeSet::new(), Exits::default());
        let mut frame = Frame { method, body, is_caught, entries, pending, handlers: &[], exits };
        self.enter(&mut frame, body.entry, entry);
        while let Some(id) = frame.pending.pop_first().filter(|_| !self.rules.fuel.is_spent()) {
            let (block, entering) = (&body.blocks[id], &mut frame.entries[id]);
            let diagrams = entering.list[std::mem::replace(&mut entering.passed_on, entering.list.len())..].to_vec();
            if entering.is_joined && self.stack.is_empty() {
                block.steps.iter().for_each(|&(at, _)| self.after[at].clear());
            }
            frame.handlers = &block.handlers;
            let leaving =
                block.steps.iter().fold(diagrams, |so_far, (at, step)| self.step(&mut frame, *at, step, so_far));
            leaving.iter().for_each(|diagram| self.leave(&mut frame, block, diagram));
        }
        frame.exits
    }

    fn enter(&mut self, frame: &mut Frame, block: BlockId, diagram: &Diagram) {
        self.rules.fuel.spend(1 + frame.entries[block].list.len() * (1 + diagram.size() / 32));
        if frame.entries[block].add(self.rules.table, diagram) {
            frame.pending.insert(block);
        }
    }

    fn leave(&mut self, frame: &mut Frame, block: &StepBlock, diagram: &Diagram) {
        if block.returns {
            let mut returning = diagram.clone();
            returning.variables = [(frame.body.returned, diagram.held(frame.body.returned))].into_iter().collect();
            self.exit(&mut frame.exits.returned, returning);
        }
        for &(test, next) in &block.successors {
            let mut diagram = diagram.clone();
            if test.is_none_or(|test| self.rules.assume(&mut diagram, test)) {
                self.enter(frame, next, &diagram);
            }
        }
    }

    fn raise(&mut self, frame: &mut Frame, diagram: &Diagram) {
        frame.handlers.iter().for_each(|&handler| self.enter(frame, handler, diagram));
        if frame.is_caught {
            let mut thrown = Diagram { variables: Default::default(), ..diagram.clone() };
            if frame.body.locks {
                self.rules.run_outside(&mut thrown, &FieldSet::ALL_MUTABLE);
            }
            self.exit(&mut frame.exits.thrown, thrown);
        }
    }

    fn exit(&mut self, exits: &mut Alternatives, mut diagram: Diagram) {
        self.rules.fuel.spend(1 + exits.list.len() + diagram.size() / 4);
        diagram.collect(self.rules.table);
        exits.add(self.rules.table, &diagram);
    }

    fn step(&mut self, frame: &mut Frame, at: Insn, step: &Step, mut diagrams: Vec<Diagram>) -> Vec<Diagram> {
        match step {
            Step::Done if self.stack.is_empty() => self.after[at].extend(diagrams.iter().cloned()),
            Step::Done => {}
            Step::MayThrow => diagrams.iter().for_each(|diagram| self.raise(frame, diagram)),
            _ if !self.rules.fuel.spend(diagrams.len()) => diagrams.clear(),
            Step::Call(call) => {
                let mut after = Alternatives::default();
                for diagram in diagrams {
                    self.call(frame, at, call, diagram).iter().for_each(|it| _ = after.add(self.rules.table, it));
                }
                return after.list;
            }
            _ => diagrams.retain_mut(|diagram| self.apply(Site { method: frame.method, at }, step, diagram).is_some()),
        }
        diagrams
    }

    /// `None` if the step cannot complete.
    fn apply(&mut self, site: Site, step: &Step, diagram: &mut Diagram) -> Option<()> {
        let (input, rules) = (self.rules.input, &mut self.rules);
        match *step {
            Step::Copy { to, from } => _ = diagram.variables.insert(to, diagram.held(from)),
            Step::Add { to, from } => {
                let values = diagram.held(from);
                diagram.variables.entry(to).or_default().add(&values);
            }
            Step::Cast { to, from, class } => {
                let mut values = diagram.held(from);
                values.retain(|node| rules.table.class(node).is_none_or(|it| input.world.may_be_instance(it, class)));
                diagram.variables.insert(to, Some(values).filter(|it| !it.is_empty())?);
            }
            Step::Constant { to, value: program::NULL } => _ = diagram.variables.insert(to, Nodes::of(NULL)),
            Step::Constant { to, value } => {
                // `intern` can turn a made string into a literal's.
                let is_string = |&node: &Node| {
                    rules.table.class(node).is_some_and(|it| &*input.program.types[it].name == jdk::STRING)
                };
                let mut values: Nodes = diagram.escaped.iter().filter(is_string).collect();
                values.insert(rules.table.node(input, Kind::Literal(value)));
                diagram.variables.insert(to, values);
            }
            Step::Unknown { to } => rules.assign(diagram, site.method, to, Rules::unknown(diagram)),
            Step::New { to, class } => {
                diagram.variables.remove(&to);
                let node = rules.create(diagram, Origin::Made(site, class));
                diagram.variables.insert(to, Nodes::of(node));
            }
            Step::Load { to, base, cell } => {
                let bases = dereference(diagram, base)?;
                rules.load(diagram, site.method, to, &bases, cell);
            }
            Step::Store { base, cell, from } => {
                let bases = dereference(diagram, base)?;
                self.touched.cells.extend(bases.iter().map(|base| (base, cell)));
                if let Some(values) = from.map(|from| diagram.held(from)) {
                    rules.store(diagram, &bases, cell, &values);
                }
            }
            Step::Escape(variable) => diagram.escape(rules.table, diagram.held(variable).iter()),
            Step::Outside(ref written) => {
                self.touched.initializing.insert(site);
                rules.run_outside(diagram, written);
            }
            Step::Call(_) | Step::MayThrow | Step::Done => unreachable!("`step` takes these"),
        }
        Some(())
    }

    fn call(&mut self, frame: &mut Frame, at: Insn, call: &CallStep, diagram: Diagram) -> Vec<Diagram> {
        self.follow(frame, call, &diagram).unwrap_or_else(|| {
            self.touched.calls.insert(Site { method: frame.method, at });
            call.unfollowed.iter().fold(vec![diagram], |diagrams, step| self.step(frame, at, step, diagrams))
        })
    }

    /// `None` if the call is not followed.
    fn follow(&mut self, frame: &mut Frame, call: &CallStep, diagram: &Diagram) -> Option<Vec<Diagram>> {
        let targets = self.dispatch(call, diagram)?;
        if self.stack.len() == self.max_depth {
            self.was_cut = true;
            return None;
        }
        let mut after = Vec::new();
        for (target, receivers) in targets {
            // Each target is a branch of its own, with only the receivers that select it.
            let mut caller = diagram.clone();
            caller.variables.extend(call.actuals[0].map(|receiver| (receiver, receivers)));
            let callee = self.bodies.of(self.rules.input, target);
            let passed = callee.formals.iter().zip(&call.actuals).filter_map(|(formal, actual)| formal.zip(*actual));
            let bound = passed.map(|(formal, actual)| (formal, caller.held(actual)));
            self.rules.fuel.spend(caller.size() / 4);
            let entry = Diagram { variables: bound.collect(), pinned: caller.in_variables(), ..caller.clone() };
            let exits = self.activate(target, entry, frame.is_caught || !frame.handlers.is_empty())?;

            let resumed =
                |exit: Diagram| Diagram { variables: caller.variables.clone(), pinned: caller.pinned.clone(), ..exit };
            exits.thrown.list.into_iter().for_each(|exit| self.raise(frame, &resumed(exit)));
            for exit in exits.returned.list {
                let result = call.result.map(|result| (result, exit.held(callee.returned)));
                after.push_mut(resumed(exit)).variables.extend(result);
            }
        }
        Some(after)
    }

    /// The methods that a call runs, each with its receivers. `None` if one cannot be followed.
    fn dispatch(&self, call: &CallStep, diagram: &Diagram) -> Option<BTreeMap<MethodId, Nodes>> {
        let (input, mut targets) = (self.rules.input, BTreeMap::<MethodId, Nodes>::new());
        let receivers = call.actuals[0].map_or(Nodes::of(STATICS), |receiver| diagram.held(receiver));
        for receiver in receivers.iter().filter(|&node| node != NULL) {
            let methods = match call.lookup.zip(self.rules.table.class(receiver)) {
                Some(((selector, declared), class)) => {
                    input.followable(input.world.dispatch(class, selector, declared), &call.actuals)
                }
                None => call.targets.clone(),
            };
            methods?.into_iter().for_each(|method| _ = targets.entry(method).or_default().insert(receiver));
        }
        Some(targets)
    }

    /// Runs a callee. Recursion unrolls until an entry comes again, and is then repeated until its exits are stable.
    /// `None` if it never ends: all that comes after it would be no-alias, which helps nobody.
    fn activate(&mut self, method: MethodId, entry: Diagram, is_caught: bool) -> Option<Exits> {
        let table = &*self.rules.table;
        let is_same = |it: &&mut Activation| {
            (it.method, it.is_caught) == (method, is_caught)
                && it.entry.covers(table, &entry)
                && entry.covers(table, &it.entry)
        };
        if let Some(running) = self.stack.iter_mut().find(is_same) {
            running.has_recurred = true;
            return Some(running.exits.clone());
        }
        self.stack.push(Activation {
            method,
            entry: entry.clone(),
            is_caught,
            exits: Exits::default(),
            has_recurred: false,
        });
        loop {
            let found = self.method(method, &entry, is_caught);
            let Activation { exits, has_recurred, .. } = self.stack.last_mut().expect("it was pushed above");
            let mut has_grown = false;
            if *has_recurred {
                found.returned.list.iter().for_each(|it| has_grown |= exits.returned.add(self.rules.table, it));
                found.thrown.list.iter().for_each(|it| has_grown |= exits.thrown.add(self.rules.table, it));
            }
            if !has_grown {
                let is_endless = *has_recurred && found.returned.list.is_empty();
                self.stack.pop();
                return (!is_endless).then_some(found);
            }
        }
    }
}

/// The objects of a base, which is not null from here on. `None` if it has none.
fn dereference(diagram: &mut Diagram, base: Option<Var>) -> Option<Nodes> {
    let Some(base) = base else { return Some(Nodes::of(STATICS)) };
    let mut objects = diagram.held(base);
    if objects.remove(NULL) {
        diagram.variables.insert(base, objects.clone());
    }
    Some(objects).filter(|it| !it.is_empty())
}
