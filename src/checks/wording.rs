//! Says a finding in the source's words, with the lines that lead to it.

use super::faults::{Fault, Rule};
use crate::analysis::must::plan::Planner;
use crate::program::*;
use crate::query::Labels;
use crate::relations::set_by;
use crate::support::{Adjacency, reachable};

const MAX_EVIDENCE: usize = 6;

pub struct Finding {
    pub rule: Rule,
    pub fault: Fault,
    /// The instructions that the rule gives as its reason.
    pub because: Vec<Insn>,
    pub method: MethodId,
    pub at: Insn,
    /// It names no line and no offset, so that it stays the same when code moves.
    pub message: String,
    pub evidence: Vec<Evidence>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Evidence {
    pub method: MethodId,
    pub at: Insn,
    pub text: String,
}

struct Words<'a> {
    planner: &'a Planner<'a>,
    labels: Labels<'a>,
    method: &'a Method,
}

/// `earlier` are the instructions that the rule gives as its reason.
pub fn describe(planner: &Planner, fault: Fault, id: MethodId, at: Insn, earlier: &[Insn]) -> Finding {
    let words = Words {
        planner,
        labels: Labels { program: planner.program, method: id },
        method: &planner.program.methods[id],
    };
    let (op, mut reasons) = (words.op(at), earlier.to_vec());
    reasons.sort_unstable();
    let operand = |position| words.operand(at, position);
    let message = match fault {
        Fault::SelfAssignment => match op {
            Op::Call(_) => format!("`{}` stores the value that its field holds already", words.action(at)),
            _ if words.place(at) == operand(1) => format!("`{}` is assigned to itself", operand(1)),
            _ => format!("`{}` is assigned `{}`, which it holds already", words.place(at), operand(1)),
        },
        Fault::SelfComparison => {
            let last = op.operands().last().map_or(1, |(position, _)| position);
            let by =
                if let Op::Call(call) = op { format!(" by `{}`", words.labels.callee(call)) } else { String::new() };
            match (operand(last - 1), operand(last)) {
                (left, right) if left == right => format!("`{left}` is compared with itself{by}"),
                (left, right) => format!("`{left}` is compared with `{right}`{by}, which is the same object"),
            }
        }
        Fault::AlwaysNull => format!("`{}` is tested for null, but is always null here", operand(1)),
        Fault::NeverNull => format!("`{}` is tested for null, but is never null here", operand(1)),
        Fault::NullDereference => format!("`{}` is null in `{}`", operand(0), words.action(at)),
        Fault::UseAfterClose => format!("`{}` is closed before `{}`", operand(0), words.action(at)),
        Fault::ModifiedWhileIterating => {
            format!("`{}` changes a collection whose iterator then goes on", words.action(at))
        }
    };
    if let Fault::AlwaysNull | Fault::NeverNull | Fault::NullDereference = fault {
        // All that is null is one object, so the nearest reason that names the subject is the likeliest.
        let subject = operand(usize::from(fault != Fault::NullDereference));
        let names_subject = |it: Insn| {
            subject == if let Op::Store { .. } = words.op(it) { words.place(it) } else { words.operand(it, 1) }
        };
        let is_assigned_null =
            words.inputs([at]).into_iter().any(|it| matches!(words.op(it), Op::Constant { value: NULL, .. }));
        let likely = reasons.into_iter().filter(|&it| it != at && (names_subject(it) || !is_assigned_null));
        reasons = Vec::from_iter(likely.max_by_key(|&it| (names_subject(it), it < at, it)));
    }

    let reason = |&at: &Insn| match words.op(at) {
        Op::Compare { right: None, .. } => format!("`{}` is tested for null", words.operand(at, 1)),
        Op::Compare { .. } => format!("`{}` is compared with `{}`", words.operand(at, 1), words.operand(at, 2)),

        Op::Store { .. } => format!("`{}` is assigned `{}`", words.place(at), words.operand(at, 1)),
        _ if fault == Fault::UseAfterClose => format!("`{}` is closed", words.operand(at, 0)),
        _ if fault == Fault::ModifiedWhileIterating => format!("the iteration over `{}` starts", words.operand(at, 0)),
        _ => format!("`{}` is called", words.action(at)),
    };
    let mut evidence = Vec::from_iter(reasons.iter().map(|it| Evidence { method: id, at: *it, text: reason(it) }));
    evidence.extend(words.sources(reasons.iter().copied().chain([at])));
    let mut seen = foldhash::HashSet::default();
    evidence.retain(|it| {
        seen.insert((it.method, planner.program.methods[it.method].instructions[it.at].line, it.text.clone()))
    });
    evidence.truncate(MAX_EVIDENCE);
    evidence.sort_by_key(|it| (it.method != id, it.method, it.at));
    Finding { rule: fault.rule(), fault, because: earlier.to_vec(), method: id, at, message, evidence }
}

impl<'a> Words<'a> {
    fn op(&self, at: Insn) -> &'a Op {
        &self.method.instructions[at].op
    }

    fn operand(&self, at: Insn, position: usize) -> String {
        self.op(at).operand(position).map_or("…".into(), |it| self.labels.source_expression(it))
    }

    /// What a store or a copy assigns.
    fn place(&self, at: Insn) -> String {
        match *self.op(at) {
            Op::Store { base: Some(_), field, .. } => format!("{}.{}", self.operand(at, 0), self.labels.field(field)),
            Op::Store { field, .. } => self.labels.field(field),
            ref op => op.defined().map_or("…".into(), |it| self.labels.source_expression(it)),
        }
    }

    fn action(&self, at: Insn) -> String {
        match self.op(at) {
            Op::Store { .. } => format!("{} = …", self.place(at)),
            Op::StoreElement { .. } | Op::StoreNumber { .. } => format!("{}[…] = …", self.operand(at, 0)),
            Op::EnterMonitor(_) | Op::ExitMonitor(_) => format!("synchronized ({})", self.operand(at, 0)),
            Op::Check(_) => format!("{}.length", self.operand(at, 0)),
            Op::Throw(_) => format!("throw {}", self.operand(at, 0)),
            _ => self.labels.source_expression_at(at),
        }
    }

    /// These instructions, and the nearest ones that their operands come from.
    fn inputs(&self, uses: impl IntoIterator<Item = Insn>) -> impl IntoIterator<Item = Insn> {
        const MAX_INPUTS: usize = 24;
        let (method, mut budget) = (self.method, MAX_INPUTS);
        let normal = method
            .instructions
            .indices()
            .flat_map(|at| method.successors.of(at).iter().map(move |next| (next.index(), (at, true))));
        let failing = method.exceptional_edges().into_iter().map(|(at, handler)| (handler.index(), (at, false)));
        // Each with whether it has completed.
        let predecessors = Adjacency::new(method.instructions.len(), normal.chain(failing).collect());
        let reaching_definitions = |at: Insn, variable: Var| {
            let defines = move |&(at, completes): &(Insn, bool)| completes && self.op(at).defined() == Some(variable);
            let earlier =
                |step: (Insn, bool)| if defines(&step) { &[] } else { predecessors.of(step.0) }.iter().copied();
            reachable(predecessors.of(at).iter().copied(), earlier).into_iter().filter(defines).map(|(at, _)| at)
        };
        reachable(uses, |at: Insn| {
            budget = budget.saturating_sub(1);
            // What a call is given says nothing of what it returns, unless it is a getter.
            let is_opaque =
                matches!(self.op(at), Op::Call(call) if call.result.is_some() && self.accessor(at).is_none());
            let operands = self.op(at).operands().filter(|_| budget > 0 && !is_opaque);
            Vec::from_iter(operands.flat_map(|(_, variable)| reaching_definitions(at, variable)))
        })
    }

    /// The assignments to the source's variables, and the getters and setters, that these instructions depend on.
    fn sources(&self, uses: impl Iterator<Item = Insn>) -> Vec<Evidence> {
        let scopes = &self.method.scopes;
        let is_named = |variable: Var| {
            !self.labels.is_temporary(variable)
                && (scopes.is_empty() || scopes.iter().any(|it| it.variable == variable))
        };
        let describe = |at: Insn| match *self.op(at) {
            Op::Move { to, from } if self.method.instructions[at].name.is_some() && to != from && is_named(to) => {
                Some(Evidence {
                    method: self.labels.method,
                    at,
                    text: format!("`{}` is assigned `{}`", self.place(at), self.operand(at, 1)),
                })
            }
            Op::Call(_) => self.accessor(at),
            _ => None,
        };
        self.inputs(uses).into_iter().filter_map(describe).collect()
    }

    /// What the getter returns, or the setter stores, that a call runs.
    fn accessor(&self, at: Insn) -> Option<Evidence> {
        let (program, calls) = (self.planner.program, &self.planner.calls);
        let resolution = calls.at(self.labels.method, at);
        let target = *calls.resolutions[resolution].methods.first()?;
        let inner = Words {
            planner: self.planner,
            labels: Labels { program, method: target },
            method: &program.methods[target],
        };
        let (at, does) = match set_by(calls, resolution) {
            Some(_) => inner
                .method
                .ops()
                .find(|(_, op)| matches!(op, Op::Store { .. }))
                .map(|(at, _)| (at, format!("assigns `{}`", inner.place(at))))?,
            None => {
                self.planner.outcome(resolution)?.result.as_ref()?;
                inner.method.returns.first().and_then(|&(at, returned)| {
                    Some((at, format!("returns `{}`", inner.labels.source_expression(returned?))))
                })?
            }
        };
        Some(Evidence { method: target, at, text: format!("`{}` {does}", inner.labels.method()) })
    }
}
