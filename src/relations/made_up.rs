//! Recognises the code that a compiler has made up, by its shape. In doubt it says so: a finding
//! there would blame the source for what it does not say.

use crate::java::models::sets::{self, Set};
use crate::program::*;
use crate::support::reachable;

/// In order.
pub fn made_up(program: &Program, id: MethodId) -> Vec<Insn> {
    let method = &program.methods[id];
    // A lambda's body is synthetic, but is in the source.
    let is_lambda =
        || program.signature(id).is_some_and(|it| it.name.contains("lambda$") || it.name.contains("$anonfun$"));
    let is_whole = method.modifiers.is_synthetic && !is_lambda();
    let mut marks = Marks {
        program,
        method,
        is_made_up: method.instructions.iter().map(|it| is_whole || it.name.is_none()).collect(),
    };
    marks.caches();
    marks.resources();
    marks.idle_resources();
    marks.patterns();
    marks.string_switches();
    marks.null_guards();
    if !marks.is_java(id) {
        marks.other_language();
    }
    method.instructions.indices().filter(|at| marks.is_made_up[at.index()]).collect()
}

struct Marks<'a> {
    program: &'a Program,
    method: &'a Method,
    is_made_up: Vec<bool>,
}

impl<'a> Marks<'a> {
    fn mark(&mut self, is_made_up: impl Fn(Insn, &Op) -> bool) {
        self.method.ops().for_each(|(at, op)| self.is_made_up[at.index()] |= is_made_up(at, op));
    }

    fn calls_of(&self, set: &'static Set) -> impl Iterator<Item = (Insn, &'a Call)> + use<'a> {
        let program = self.program;
        self.method.calls().filter(move |(_, call)| is_call_of(program, call, set))
    }

    fn is_java(&self, id: MethodId) -> bool {
        self.program
            .source_file(id)
            .map_or_else(|| self.calls_of(&sets::LANGUAGE_RUNTIMES).next().is_none(), |file| file.ends_with(".java"))
    }

    /// The fields that a compiler adds, and the tests of whether it has filled them.
    fn caches(&mut self) {
        let program = self.program;
        let is_cache = |op: &Op| {
            let (Op::Load { base: None, field, .. } | Op::Store { base: None, field, .. }) = *op else { return false };
            program.names.parts(program.fields[field].name)[1].contains('$')
                && program.field_signature(field).is_some_and(|it| sets::MADE_UP_FIELDS.has_member(it.class, it.name))
        };
        let loaded =
            Vec::from_iter(self.method.ops().filter(|(_, op)| is_cache(op)).filter_map(|(_, op)| op.defined()));
        self.mark(|_, op| is_cache(op) || matches!(op, Op::Compare { left, .. } if loaded.contains(left)));
    }

    /// A `try` with resources keeps its exceptions in variables without a name, and closes each
    /// resource on every way out, behind a test for null.
    fn resources(&mut self) {
        let (program, method) = (self.program, self.method);
        let is_unnamed = |variable: &Var| !method.scopes.iter().any(|it| it.variable == *variable);
        let suppressing = Vec::from_iter(
            self.calls_of(&sets::SUPPRESSES).filter(|(_, call)| call.actuals().flatten().all(|it| is_unnamed(&it))),
        );
        let is_closing = |op: &Op| is_closing(program, op);
        // Some compilers leave the closing to a helper that is given the exception and the resource.
        let helping = method.calls().filter(|(_, call)| {
            let helper = call
                .callee
                .named_methods()
                .next()
                .filter(|&it| program.methods[it].modifiers.is_synthetic && call.receiver.is_none());
            helper.is_some_and(|it| {
                call.arguments.len() == 2
                    && program.methods[it].calls().any(|(_, call)| is_call_of(program, call, &sets::SUPPRESSES))
            })
        });
        let helping = Vec::from_iter(helping.map(|(_, call)| call));
        if suppressing.is_empty() && helping.is_empty() {
            return;
        }
        let copied = |variable| {
            method.ops().filter_map(move |(_, op)| match *op {
                Op::Move { to, from } if to == variable || from == variable => {
                    Some(if to == variable { from } else { to })
                }
                _ => None,
            })
        };
        let given = suppressing
            .iter()
            .flat_map(|(_, call)| call.actuals())
            .chain(helping.iter().map(|call| call.actual(1)))
            .flatten();
        let exceptions = reachable(given, |variable| copied(variable).filter(is_unnamed));
        // What is closed on the line that suppresses is a resource. Without lines, all that is closed may be one.
        let lines = Vec::from_iter(suppressing.iter().map(|&(at, _)| method.instructions[at].line));
        let closed = method
            .instructions
            .iter()
            .filter(|it| lines.contains(&it.line) && is_closing(&it.op))
            .map(|it| it.op.operand(0));
        let resources = Vec::from_iter(closed.chain(helping.iter().map(|call| call.actual(2))).flatten());
        let closes = |op: &Op| is_closing(op) && op.operand(0).is_some_and(|it| resources.contains(&it));
        let leads_to_closing = |at: Insn| {
            let next = method.instructions[at + 1..]
                .iter()
                .find(|it| !matches!(it.op, Op::Skip | Op::Compare { right: None, .. }));
            next.is_some_and(|it| closes(&it.op) || matches!(&it.op, Op::Call(call) if helping.contains(&&**call)))
        };
        self.mark(|at, op| {
            op.operands().map(|(_, it)| it).chain(op.defined()).any(|it| exceptions.contains(&it))
                || closes(op)
                || matches!(op, Op::Compare { left, right: None, .. } if resources.contains(left) && leads_to_closing(at))
        });
    }

    /// A `try` whose body cannot throw has no handler: its resource is assigned, tested and closed.
    fn idle_resources(&mut self) {
        let (program, method) = (self.program, self.method);
        let neighbour =
            |code: &mut dyn Iterator<Item = &'a Instruction>| code.map(|it| &it.op).find(|&op| *op != Op::Skip);
        self.mark(|at, op| {
            let Op::Compare { left, right: None, .. } = *op else { return false };
            let (before, after) = (
                neighbour(&mut method.instructions[..at].iter().rev()),
                neighbour(&mut method.instructions[at + 1..].iter()),
            );
            matches!(before, Some(&Op::Move { to, .. }) if to == left)
                && after.is_some_and(|it| is_closing(program, it) && it.operand(0) == Some(left))
        });
    }

    /// For `instanceof` with a pattern, Eclipse's compiler compares two casts of one variable.
    fn patterns(&mut self) {
        let method = self.method;
        let cast = |variable: Var| {
            method.ops().find_map(|(_, op)| match *op {
                Op::Cast { to, from, class } if to == variable => Some((from, class)),
                _ => None,
            })
        };
        self.mark(|_, op| matches!(*op, Op::Compare { left, right: Some(right), .. } if cast(left).is_some() && cast(left) == cast(right)));
    }

    /// IntelliJ's compiler tests what is `@NotNull`, and reports a null through a method that it has made up.
    fn null_guards(&mut self) {
        let method = self.method;
        let reports = Vec::from_iter(self.calls_of(&sets::REPORTS_NULL).map(|(at, _)| at));
        let leads_to_report = |from: Insn| {
            method
                .ops()
                .skip(from.index())
                .find(|(_, op)| !matches!(op, Op::Skip))
                .is_some_and(|(at, _)| reports.contains(&at))
        };
        if !reports.is_empty() {
            self.mark(|at, op| {
                reports.contains(&at)
                    || matches!(*op, Op::Compare { right: None, on_equal, .. } if leads_to_report(on_equal))
            });
        }
    }

    fn string_switches(&mut self) {
        let (program, method) = (self.program, self.method);
        let is_switched_on = |&(at, _): &(Insn, &Call)| {
            method.instructions.get(at + 1).is_some_and(|it| it.op == Op::Skip)
                && method.successors.of(at + 1).len() > 1
        };
        let lines = Vec::from_iter(
            self.calls_of(&sets::HASHES_STRING).filter(is_switched_on).map(|(at, _)| method.instructions[at].line),
        );
        if !lines.is_empty() {
            let is_part = |call: &Call| {
                is_call_of(program, call, &sets::HASHES_STRING) || is_call_of(program, call, &sets::COMPARES_STRING)
            };
            self.mark(|at, op| {
                lines.contains(&method.instructions[at].line) && matches!(op, Op::Call(call) if is_part(call))
            });
        }
    }

    /// Kotlin, Scala and their like spell out `?.`, `==`, patterns, tail calls and coroutines with
    /// tests, copies and fields that look like any others.
    fn other_language(&mut self) {
        let (program, method) = (self.program, self.method);
        // Kotlin's copy of a suspending inline function has a null where its continuation belongs.
        let nulls = Vec::from_iter(
            method.ops().filter_map(|(_, op)| if let Op::Constant { to, value: NULL } = *op { Some(to) } else { None }),
        );
        self.mark(|_, op| op.operand(0).is_some_and(|it| nulls.contains(&it)));
        self.mark(|_, op| match *op {
            Op::Compare { .. } | Op::Move { .. } | Op::Throw(_) => true,
            Op::Load { field, .. } | Op::Store { field, .. } => program
                .field_signature(field)
                .is_some_and(|it| it.name.contains('$') || sets::LANGUAGE_RUNTIMES.has(it.class)),
            Op::Call(ref call) => {
                let is_equality = call.callee.named_methods().any(|it| program.member(it) == Some(jdk::EQUALS));
                is_equality || is_call_of(program, call, &sets::LANGUAGE_RUNTIMES)
            }
            _ => false,
        });
    }
}

fn is_closing(program: &Program, op: &Op) -> bool {
    let closes = |it: MethodId| program.member(it).is_some_and(|it| sets::CLOSES_RESOURCE.has_signature(it));
    matches!(op, Op::Call(call) if call.callee.named_methods().any(closes))
}

fn is_call_of(program: &Program, call: &Call, set: &Set) -> bool {
    let named = call
        .callee
        .named_methods()
        .next()
        .filter(|&it| program.methods[it].class.is_some_and(|class| set.has(&program.types[class].name)));
    named.and_then(|it| program.signature(it)).is_some_and(|it| set.has_member(it.class, it.name))
}
