//! Finds the instructions that a compiler has made out of one piece of source.

use crate::program::*;
use petgraph::unionfind::UnionFind;
use std::mem::{Discriminant, discriminant};

/// An instruction without its variables, which differ from copy to copy.
#[derive(PartialEq)]
struct Shape {
    line: u32,
    kind: Discriminant<Op>,
    /// The field, the class or the method that it names.
    named: Option<u32>,
}

impl Shape {
    fn of(Instruction { line, op, .. }: &Instruction) -> Shape {
        let named = match *op {
            Op::Load { field, .. } | Op::Store { field, .. } | Op::Constant { value: field, .. } => Some(field.raw()),
            Op::New { class, .. } | Op::Cast { class, .. } => Some(class.raw()),
            // Each copy of a lambda has a body of its own.
            Op::Call(ref call) if !matches!(call.callee, Callee::Lambda(_)) => {
                call.callee.named_methods().next().map(MethodId::raw)
            }
            _ => None,
        };
        Shape { line: *line, kind: discriminant(op), named }
    }
}

/// Each copy of an instruction in a `finally` block, with the first of its copies. Sorted.
///
/// The handler has one copy, between storing the exception and throwing it again. The others are
/// found by their shapes. Jumps and numbers differ among them, and are left out.
pub fn finally_copies(method: &Method) -> Vec<(Insn, Insn)> {
    let mut handlers = Vec::from_iter(method.handlers.iter().filter(|it| it.is_finally).map(|it| it.start));
    if handlers.is_empty() {
        return Vec::new();
    }
    handlers.sort_unstable();
    handlers.dedup();
    let matters = |it: &Instruction| it.name.is_some() && !matches!(it.op, Op::Skip | Op::Compute { .. });
    let (code, shapes): (Vec<Insn>, Vec<Shape>) =
        method.instructions.iter_enumerated().filter(|(_, it)| matters(it)).map(|(at, it)| (at, Shape::of(it))).unzip();
    let mut copies = UnionFind::<usize>::new(code.len());
    for start in handlers {
        let stored = code.partition_point(|&at| at < start);
        let Some(&Op::Move { to: exception, .. }) = code.get(stored).map(|&at| &method.instructions[at].op) else {
            continue;
        };
        let rethrow = code[stored..].iter().position(|&at| method.instructions[at].op == Op::Throw(Some(exception)));
        // A block that never completes ends with its last way out.
        let length = rethrow.unwrap_or_else(|| extent(method, start, &code[stored..])).saturating_sub(1);
        let (first, block) = (stored + 1, &shapes[stored + 1..][..length]);
        let (mut other, covered) = (0, Vec::from_iter(method.handlers.iter().filter(|it| it.start == start)));
        while length > 0 && other + length <= code.len() {
            let is_copy = other.abs_diff(first) >= length
                && shapes[other..][..length] == *block
                && !covered
                    .iter()
                    .any(|it| it.covers.contains(&code[other]) && it.covers.contains(&code[other + length - 1]));
            (0..if is_copy { length } else { 0 }).for_each(|offset| _ = copies.union(first + offset, other + offset));
            other += if is_copy { length } else { 1 };
        }
    }
    let mut groups = Vec::from_iter(copies.into_labeling().into_iter().zip(code));
    groups.sort_unstable();
    let several = groups.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    let mut found = Vec::from_iter(several.flat_map(|group| group.iter().map(|&(_, at)| (at, group[0].1))));
    found.sort_unstable();
    found
}

/// Whether the instruction may be in a `finally` block whose copies neither its end nor its lines tell.
pub fn has_untold_copies(method: &Method, at: Insn) -> bool {
    let never_completes = |start: Insn| {
        let exception = method.instructions[start..].iter().find_map(|it| it.name.and(it.op.defined()));
        !method.ops().any(|(_, op)| *op == Op::Throw(exception))
    };
    let is_on_its_line = |start: Insn| [0, method.instructions[start].line].contains(&method.instructions[at].line);
    method.handlers.iter().any(|it| it.is_finally && is_on_its_line(it.start) && never_completes(it.start))
}

/// How many of `code` lie in the stretch from `start` that no jump leaves forwards.
fn extent(method: &Method, start: Insn, code: &[Insn]) -> usize {
    let (mut at, mut end) = (start, start);
    while at <= end {
        end = method.successors.of(at).iter().copied().fold(end, Insn::max);
        at += 1;
    }
    code.partition_point(|&it| it <= end)
}

/// The instructions that may be copies of one, for any reason: those of its class with its line and
/// its shape, which are not in one stretch of that line with it. Field initialisers and inlined code have such.
pub fn same_source(program: &Program, id: MethodId, at: Insn) -> Vec<(MethodId, Insn)> {
    let method = &program.methods[id];
    let shape = Shape::of(&method.instructions[at]);
    let is_beside = |other: Insn| {
        (other.min(at).index()..other.max(at).index()).all(|it| method.instructions[it].line == shape.line)
    };
    let class = method
        .class
        .filter(|_| shape.line != 0 || method.modifiers.is_constructor)
        .map(|class| &program.types[class].methods[..]);
    let is_candidate = |&other: &MethodId| {
        other == id || program.methods[other].modifiers.is_constructor && method.modifiers.is_constructor
    };
    let methods = class.unwrap_or_default().iter().map(|&(_, it)| it).filter(is_candidate);
    let all = methods
        .flat_map(|other| program.methods[other].instructions.iter_enumerated().map(move |(at, it)| (other, at, it)));
    all.filter(|&(other, at, it)| Shape::of(it) == shape && !(other == id && is_beside(at)))
        .map(|(other, at, _)| (other, at))
        .collect()
}
