//! Translates a method's bytecode into instructions on variables: one for each of its own, and a few
//! unnamed ones that take the parameters, catch an exception, or carry the stack into a join.

use super::bytecode::{Action, Pushed};
use super::code::Code;
use super::flow::Flow;
use super::locals::{Locals, Place};
use super::pool::{Invocation, Sort};
use super::stack::{self, Stacks, Word};
use super::symbols::{Symbols, Tail};
use super::variables::Variables;
use crate::program::*;
use crate::support::Adjacency;
use anyhow::{Context, Result};
use foldhash::HashMap;
use index_vec::IndexVec;
use itertools::{Either, Itertools};

struct Builder<'a> {
    code: &'a Code<'a>,
    flow: &'a Flow,
    stacks: &'a Stacks,
    variables: Variables<'a>,
    instructions: IndexVec<Insn, Instruction>,
    edges: Vec<(usize, Insn)>,
    /// The edges that lead to a block, which may not be placed yet.
    jumps: Vec<(Insn, usize)>,
    /// Each with its slot, which may turn out to be an index.
    primitive_stores: Vec<(Insn, u16)>,
    /// The comparisons that lead straight to a block if their operands are equal.
    comparisons: Vec<(Insn, usize)>,
    dead_calls: Vec<(Insn, MethodId)>,
    /// Each with its block, if it leads straight there.
    truth_tests: Vec<(TruthTest, Option<usize>)>,
    stores_of_true: Vec<Insn>,
    /// Each `instanceof`, with its operand and its class.
    instance_checks: HashMap<Insn, (Var, TypeId)>,
    /// The offset and the line of the instruction that is being translated.
    place: (u32, u32),
}

/// `this` is the class of a method that is not static.
pub fn translate(code: &Code, this: Option<TypeId>, parameters: &[Sort], symbols: &mut Symbols) -> Result<Method> {
    let flow = Flow::of(code)?;
    let stacks = Stacks::of(code, &flow)?;
    let parameter_slots = usize::from(this.is_some()) + parameters.iter().map(|it| it.words()).sum::<usize>();
    let variables = Variables::new(code, &flow, &stacks, Locals::of(code, &flow, &stacks, parameter_slots)?, symbols);
    let room = code.instructions.len() + parameters.len() + 2 + flow.len() / 4;
    let (instructions, edges, jumps) = (IndexVec::with_capacity(room), Vec::with_capacity(room), Vec::new());
    let mut builder = Builder {
        code,
        flow: &flow,
        stacks: &stacks,
        variables,
        instructions,
        edges,
        jumps,
        primitive_stores: Vec::new(),
        comparisons: Vec::new(),
        dead_calls: Vec::new(),
        truth_tests: Vec::new(),
        stores_of_true: Vec::new(),
        instance_checks: HashMap::default(),
        place: (0, code.line(0)),
    };
    let (this, parameters) = builder.enter(this, parameters);

    let table = flow.table.iter().zip(0..).filter(|(row, _)| row.0.clone().any(|it| stacks.entries[it].is_some()));
    let table = table.sorted_by_key(|((covers, own), _)| (*own, covers.start, covers.end));
    let table = table.dedup_by(|a, b| a.0 == b.0).collect_vec();
    // Where each block's instructions start: with, and then without, those that catch its exception.
    let (mut catches, mut starts) = (Vec::new(), Vec::new());
    for block in 0..flow.len() {
        catches.push(builder.instructions.next_idx());
        if table.binary_search_by_key(&block, |((_, own), _)| *own).is_ok() {
            builder.catch(block);
        }
        starts.push(builder.instructions.next_idx());
        builder.block(block)?;
    }
    catches.push(builder.instructions.next_idx());
    let arrivals = (0..flow.len()).filter_map(|block| builder.arrival(block)).collect();

    let Builder {
        variables,
        mut instructions,
        mut edges,
        jumps,
        primitive_stores,
        comparisons,
        dead_calls,
        truth_tests,
        stores_of_true,
        instance_checks,
        ..
    } = builder;
    let settled = |(test, block): (TruthTest, Option<usize>)| TruthTest {
        on_true: block.map_or(test.on_true, |it| starts[it]),
        ..test
    };
    let (truth_tests, type_tests) =
        truth_tests.into_iter().map(settled).partition_map(|test| match instance_checks.get(&test.of) {
            Some(&(variable, class)) => {
                Either::Right(TypeTest { branch: test.of + 1, on_instance: test.on_true, variable, class })
            }
            None => Either::Left(test),
        });
    for (at, slot) in primitive_stores {
        variables.indices.get(&slot).into_iter().for_each(|&to| instructions[at].op = Op::Compute { to });
    }
    for (at, block) in comparisons {
        if let Op::Compare { on_equal, .. } = &mut instructions[at].op {
            *on_equal = starts[block];
        }
    }
    edges.extend(jumps.into_iter().map(|(from, block)| (from.index(), starts[block])));
    let handler = |((covers, own), rank): (&(std::ops::Range<usize>, usize), u32)| Handler {
        covers: starts[covers.start]..catches[covers.end],
        start: catches[*own],
        is_finally: code.finally_handlers.contains(&instructions[catches[*own]].index),
        rank: Some(rank),
    };
    let (variables, scopes) = variables.finish(&instructions);
    Ok(Method {
        this,
        parameters,
        variables: packed(variables),
        scopes,
        successors: Adjacency::new(instructions.len(), edges),
        handlers: table.into_iter().map(handler).collect(),
        returns: Method::returns_among(&instructions),
        dead_calls,
        arrivals,
        truth_tests,
        type_tests,
        stores_of_true,
        instructions: packed(instructions),
        ..Method::default()
    })
}

impl Builder<'_> {
    fn push(&mut self, name: Option<Name>, op: Op) -> Insn {
        let (index, line) = self.place;
        self.instructions.push(Instruction { name, index, line, op })
    }

    /// Adds an unnamed instruction that follows `from`.
    fn then(&mut self, from: Insn, op: Op) -> Insn {
        let next = self.push(None, op);
        self.edges.push((from.index(), next));
        next
    }

    fn move_to(&mut self, at: usize) {
        let offset = self.code.instructions[at].offset;
        self.place = (offset, self.code.line(offset));
    }

    /// Copies the formals into their slots, and returns them.
    fn enter(&mut self, this: Option<TypeId>, parameters: &[Sort]) -> (Option<Var>, Vec<Option<Var>>) {
        // The first instruction of the code may be a loop's head or a handler, and so no entry.
        let mut last = self.push(None, Op::Skip);
        let mut slot = 0;
        let mut formal = |name: &dyn Fn() -> String, sort: Sort| {
            let own_slot = slot;
            slot += sort.words() as u16;
            let Sort::Reference(ty) = sort else { return None };
            let (from, to) =
                (self.variables.add(&name(), Some(ty)), self.variables.local(Place::Parameter(own_slot), own_slot));
            last = self.then(last, Op::Move { to, from });
            Some(from)
        };
        let this = this.and_then(|class| formal(&|| "/@this".to_owned(), Sort::Reference(class)));
        let parameters =
            parameters.iter().enumerate().map(|(n, &sort)| formal(&|| format!("/@parameter{n}"), sort)).collect();
        self.jumps.push((last, 0));
        (this, parameters)
    }

    fn catch(&mut self, block: usize) {
        self.move_to(self.flow.instructions(block).start);
        let exception = Word::Caught(block as u32);
        let to = self.variables.of(exception).expect("an exception is a reference");
        let at = self.push(None, Op::Catch { to });
        self.leave(at, &[exception], block);
    }

    fn block(&mut self, block: usize) -> Result<()> {
        let mut stack = self.stacks.entries[block].clone();
        let (mut last, mut compared, mut tested) = (None, None, None);
        for at in self.flow.instructions(block) {
            self.move_to(at);
            let (instruction, name) = (&self.code.instructions[at], Tail::Instruction(self.place.0).into());
            let Some(stack) = &mut stack else {
                let placed = self.push(Some(name), Op::Skip);
                if let Action::Call(ref invocation) = instruction.action
                    && !matches!(invocation.callee, Callee::Dynamic { is_constant: true, .. })
                {
                    self.dead_calls.extend(invocation.callee.named_methods().next().map(|named| (placed, named)));
                }
                continue;
            };
            let operands = stack::step(stack, at, instruction)?;
            let op = self.op(at, &operands).with_context(|| {
                format!("at offset {}: a number stands where a reference belongs", instruction.offset)
            })?;
            if let Action::Compare { jumps_if_equal, .. } = instruction.action {
                // `null == x` compares two references in the bytecode, but is a test for null.
                let mut operands = operands.clone();
                if operands.len() == 2
                    && let Some(null) = operands.iter().position(|&word| self.is_null_constant(word))
                {
                    operands.remove(null);
                }
                let operands: Option<Vec<Var>> = operands.iter().map(|&word| self.variables.of(word)).collect();
                compared = operands.zip(Some(jumps_if_equal));
            }
            let placed = self.push(Some(name), op);
            match instruction.action {
                Action::TestTruth { jumps_if_true, .. } => {
                    tested = last.filter(|&it| self.gives_truth(it, at - 1)).zip(Some(jumps_if_true))
                }
                Action::InstanceOf(class) => {
                    self.instance_checks.extend(self.variables.of(operands[0]).map(|it| (placed, (it, class))))
                }
                Action::StoreField { .. }
                    if operands.last() == Some(&Word::Index(super::bytecode::Index::Constant(1))) =>
                {
                    self.stores_of_true.push(placed)
                }
                _ => {}
            }
            self.edges.extend(last.map(|last: Insn| (last.index(), placed)));
            last = Some(match instruction.action {
                Action::New { class, dimensions: dimensions @ 2.. } => {
                    self.inner_arrays(at, placed, class, dimensions)?
                }
                _ => placed,
            });
        }
        let (Some(last), Some(stack), successors) = (last, stack, self.flow.successors.of(block)) else {
            return Ok(());
        };
        for &next in successors {
            let first = self.instructions.next_idx();
            self.leave(last, &stack, next);
            let (has_moves, is_taken_if) = (first < self.instructions.next_idx(), |jumps: bool| {
                successors.len() == 2 && (next != block + 1) == jumps
            });
            if let Some((of, jumps_if_true)) = tested
                && is_taken_if(jumps_if_true)
            {
                self.truth_tests.push((TruthTest { of, on_true: first }, (!has_moves).then_some(next)));
            }
            if let Some((operands, jumps_if_equal)) = &compared
                && is_taken_if(*jumps_if_equal)
            {
                self.instructions[last].op =
                    Op::Compare { left: operands[0], right: operands.get(1).copied(), on_equal: first };
                self.comparisons.extend((!has_moves).then_some((last, next)));
            }
        }
        Ok(())
    }

    /// Whether an instruction, made from the bytecode at `at`, is an `instanceof`, or a load or a call that
    /// pushes one number.
    fn gives_truth(&self, placed: Insn, at: usize) -> bool {
        self.instance_checks.contains_key(&placed)
            || matches!(
                (&self.instructions[placed].op, self.code.instructions[at].pushes),
                (Op::Load { .. } | Op::Call(_), Pushed::Words(1))
            )
    }

    fn is_null_constant(&self, word: Word) -> bool {
        let Word::Pushed(at) = word else { return false };
        let pushing = &self.code.instructions[at as usize];
        matches!((&pushing.action, pushing.pushes), (Action::Constant(_), Pushed::Reference(None)))
    }

    fn arrival(&mut self, block: usize) -> Option<(Var, u32)> {
        let top = *self.stacks.entries[block].as_ref()?.last()?;
        matches!(top, Word::Caught(own) | Word::Joined { block: own, .. } if own as usize == block).then_some(())?;
        Some((self.variables.of(top)?, self.code.instructions[self.flow.instructions(block).start].offset))
    }

    /// Leads from an instruction to a block, and puts the stack into that block's variables on the way.
    fn leave(&mut self, mut from: Insn, stack: &[Word], block: usize) {
        let entry = self.stacks.entries[block].iter().flatten();
        let differing = entry.zip(stack).filter(|(to, from)| to != from);
        let mut moves: Vec<(Var, Var)> =
            differing.filter_map(|(&to, &from)| self.variables.of(to).zip(self.variables.of(from))).collect();
        // A loop may bring the words back in another order, so then all are read before any is written.
        if stack.iter().any(|&word| matches!(word, Word::Joined { block: own, .. } if own as usize == block)) {
            for (_, source) in &mut moves {
                let to = self.variables.add(&format!("/moved@{}", self.instructions.len()), None);
                from = self.then(from, Op::Move { to, from: std::mem::replace(source, to) });
            }
        }
        for (to, source) in moves {
            from = self.then(from, Op::Move { to, from: source });
        }
        self.jumps.push((from, block));
    }

    /// `None` if an operand is no reference.
    fn op(&mut self, at: usize, operands: &[Word]) -> Option<Op> {
        let (instruction, is_marked) = (&self.code.instructions[at], self.stacks.is_marked[at]);
        let (variables, gives_reference) = (&mut self.variables, matches!(instruction.pushes, Pushed::Reference(_)));
        Some(match instruction.action {
            Action::InstanceOf(_) => Op::Check(None),
            Action::Check => Op::Check(operands.first().and_then(|&word| variables.of(word))),
            Action::LoadLocal(slot) if is_marked => {
                Op::Move { from: variables.local(Place::Access(at), slot), to: variables.pushed_by(at) }
            }
            Action::StoreLocal(slot) if is_marked => {
                Op::Move { from: variables.of(operands[0])?, to: variables.local(Place::Access(at), slot) }
            }
            Action::Constant(value) => Op::Constant { to: variables.pushed_by(at), value },
            Action::Opaque => Op::Compute { to: variables.pushed_by(at) },
            Action::New { class, .. } => Op::New { to: variables.pushed_by(at), site: self.site(class), class },
            Action::Cast(class) => Op::Cast { from: variables.of(operands[0])?, to: variables.pushed_by(at), class },
            Action::LoadField { field, is_static } => {
                let base = if is_static { None } else { Some(variables.of(operands[0])?) };
                Op::Load { to: variables.pushed_by(at), base, field }
            }
            Action::StoreField { field, is_static, is_reference } => Op::Store {
                base: if is_static { None } else { Some(variables.of(operands[0])?) },
                field,
                from: if is_reference { variables.of(operands[operands.len() - 1])? } else { variables.primitive() },
            },
            Action::LoadElement => {
                let index = if gives_reference { variables.index(operands[1]) } else { Index::Unknown };
                Op::LoadElement { array: variables.of(operands[0])?, index, to: variables.pushed_by(at) }
            }
            Action::StoreElement => Op::StoreElement {
                array: variables.of(operands[0])?,
                index: variables.index(operands[1]),
                from: variables.of(operands[2])?,
            },
            Action::StoreNumber => Op::StoreNumber { array: variables.of(operands[0])? },
            Action::StorePrimitive(slot) => {
                self.primitive_stores.push((self.instructions.next_idx(), slot));
                Op::Skip
            }
            Action::Call(ref invocation) => {
                let result = gives_reference.then(|| variables.pushed_by(at));
                Op::Call(Box::new(self.call(invocation, operands, result)?))
            }
            Action::EnterMonitor => Op::EnterMonitor(variables.of(operands[0])),
            Action::ExitMonitor => Op::ExitMonitor(variables.of(operands[0])),
            Action::Return { is_reference: true } => Op::Return(Some(variables.of(operands[0])?)),
            Action::Return { is_reference: false } => Op::Return(None),
            Action::Throw => Op::Throw(Some(variables.of(operands[0])?)),
            _ => Op::Skip,
        })
    }

    fn call(&mut self, invocation: &Invocation, operands: &[Word], result: Option<Var>) -> Option<Call> {
        let mut words = operands.iter().copied();
        let receiver = if invocation.has_receiver { Some(self.variables.of(words.next()?)?) } else { None };
        let argument = |width: &Option<u8>| match *width {
            Some(width) => words.nth(usize::from(width) - 1).map(|_| Some(self.variables.primitive())),
            None => self.variables.of(words.next()?).map(Some),
        };
        let arguments = invocation.parameters.iter().map(argument).collect::<Option<_>>()?;
        // Only a getter's number matters, and a getter has at most two inputs.
        let last = operands.last().filter(|_| result.is_some() && operands.len() <= 2);
        let number = last.map_or(Index::Unknown, |&word| self.variables.index(word));
        Some(Call { callee: invocation.callee.clone(), receiver, arguments, result, number })
    }

    fn site(&mut self, class: TypeId) -> Name {
        let symbols = &mut self.variables.symbols;
        symbols.tail(&format!("/new {}/{}", symbols.types[class.index()], self.place.0))
    }

    /// A multi-dimensional `new` also makes the arrays inside the first.
    fn inner_arrays(&mut self, at: usize, mut last: Insn, mut class: TypeId, dimensions: u8) -> Result<Insn> {
        let mut array = self.variables.pushed_by(at);
        self.code.spend(usize::from(dimensions) * 100)?;
        for dimension in 1..dimensions {
            class = self.variables.symbols.component(class).context("an array has too few dimensions")?;
            let to = self.variables.add(&format!("/inner{dimension}@{}", self.place.0), Some(class));
            let site = self.site(class);
            last = self.then(last, Op::New { to, site, class });
            last = self.then(last, Op::StoreElement { array, index: Index::Unknown, from: to });
            array = to;
        }
        Ok(last)
    }
}
