//! Builds one method's instructions from its Doop rows.

use super::facts::Facts;
use super::flow::{self, Placed};
use super::gaps::{self, gap};
use super::ids::FieldKey;
use super::operands::Operands;
use super::relations::Relation;
use super::statements::{self, Fact, Role, Statement};
use crate::input::table::Row;
use crate::input::variables::Variables;
use crate::program::*;
use anyhow::Result;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

pub struct Builder<'a, 'f, 't> {
    pub facts: &'a Facts<'t>,
    pub variables: Variables,
    pub placed: IndexVec<Insn, Placed<'f, 't>>,
    /// The variable that each handler defines, by the index that its rows name.
    caught: HashMap<u32, Name>,
}

/// Gives `method` its body, or leaves it untouched on an error.
pub fn build<'t>(facts: &Facts<'t>, method: &mut Method, mut rows: Vec<Fact<'t>>) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let statements = statements::group(&mut rows, facts.names)?;
    let handlers = facts.rows(Relation::ExceptionHandler, method.name).sorted_unstable_by_key(|row| row.cells());
    let handlers = handlers.dedup_by(|a, b| a.cells() == b.cells()).collect_vec();

    let mut builder =
        Builder { facts, variables: Variables::default(), placed: IndexVec::new(), caught: HashMap::default() };
    for &handler in &handlers {
        let caught = facts.only(Relation::CaughtVariable, handler.name(0))?;
        let caught = caught.ok_or_else(|| gap(handler, "ExceptionHandler-FormalParam has no row for this handler"))?;
        builder.caught.insert(handler.number(2), caught.name(1));
    }
    let this = facts.only(Relation::ThisVar, method.name)?.map(|row| builder.variables.id(row.name(1)));
    let parameters = builder.variables.by_position(facts.rows(Relation::FormalParam, method.name), 0)?;
    builder.place_all(&statements, gaps::implied_monitors(facts, &statements, &handlers)?)?;
    builder.check_assigned(parameters.iter().chain([&this]).flatten())?;
    builder.check_constants(&statements)?;
    let (successors, handlers) = flow::connect(facts, &mut builder.placed, &handlers)?;
    let variables = builder.variables.names.iter().map(|&name| builder.variable(name)).collect::<Result<_>>()?;
    let operands = Operands { facts, ids: &builder.variables, variables: &variables };
    for (at, placed) in builder.placed.iter_mut_enumerated() {
        if let Some(fact) = placed.facts.first() {
            operands.add(fact, &mut placed.instruction.op, at, successors.of(at));
        }
    }

    let instructions: IndexVec<Insn, Instruction> =
        builder.placed.into_iter().map(|placed| placed.instruction).collect();
    let returns = Method::returns_among(&instructions);
    *method = Method { this, parameters, variables, instructions, successors, handlers, returns, ..method.header() };
    Ok(())
}

impl<'f, 't> Builder<'_, 'f, 't> {
    fn place_all(&mut self, statements: &[Statement<'f, 't>], monitors: Vec<(u32, Op)>) -> Result<()> {
        self.placed.reserve(statements.len());
        let mut monitors = monitors.into_iter().peekable();
        for group in statements.chunk_by(|_, next| next.role == Role::Constant) {
            let (statement, constants) = (&group[0], &group[1..]);
            let reach = statement.last_index();
            while let Some((index, op)) = monitors.next_if(|(index, _)| *index < reach) {
                self.place_implied(index, op);
            }
            // Doop numbers a constant after its use, but it holds before.
            for statement in constants.iter().chain([statement]) {
                let (fact, op) = (statement.first(), self.op(statement, constants)?);
                let line = match fact.relation {
                    Relation::AssignHeapAllocation => fact.row.number(5),
                    _ => self.facts.rows(Relation::CallLine, fact.id()).map(|row| row.number(1)).min().unwrap_or(0),
                };
                let instruction = Instruction { name: Some(fact.id()), index: fact.index, line, op };
                self.placed.push(Placed { instruction, reach, facts: statement.facts });
            }
            // A multi-dimensional `new` also stores the next dimension into the first.
            if let [_, Fact { relation: Relation::StoreArrayIndex, row, .. }] = statement.facts {
                let (from, array) = (self.variables.id(row.name(2)), self.variables.id(row.name(3)));
                self.place_implied(reach, Op::StoreElement { array, index: Index::Unknown, from });
            }
        }
        Ok(())
    }

    fn place_implied(&mut self, index: u32, op: Op) {
        let instruction = Instruction { name: None, index, line: 0, op };
        self.placed.push(Placed { instruction, reach: index, facts: &[] });
    }

    fn op(&mut self, statement: &Statement, constants: &[Statement]) -> Result<Op> {
        use Relation::*;
        let &Fact { relation, index, row } = statement.first();
        let ids = self.facts.ids;
        let instance_field = || ids.fields[&FieldKey::Instance(row.name(4))];
        let static_field = || ids.fields[&FieldKey::Static(row.name(3))];
        let mut var = |column| self.variables.id(row.name(column));
        Ok(match relation {
            AssignLocal if statement.role == Role::Phi => {
                let to = var(3);
                let operands = statement.facts.iter().map(|fact| self.variables.id(fact.row.name(2)));
                Op::Phi { to, operands: operands.sorted_unstable().dedup().collect() }
            }
            AssignLocal => Op::Move { from: var(2), to: var(3) },
            AssignCast => Op::Cast { from: var(2), to: var(3), class: ids.type_id(row.name(4)) },
            AssignNull => Op::Constant { to: var(2), value: NULL },
            // `AssignCastNull` is also written for a cast of a string or class constant.
            AssignBinop
            | AssignUnop
            | AssignCastNull
            | AssignCastNumConstant
            | AssignInstanceOf
            | AssignNumConstant => Op::Compute { to: var(2) },
            AssignHeapAllocation => self.allocation(row)?,
            LoadInstanceField => Op::Load { to: var(2), base: Some(var(3)), field: instance_field() },
            StoreInstanceField => Op::Store { from: var(2), base: Some(var(3)), field: instance_field() },
            LoadStaticField => Op::Load { to: var(2), base: None, field: static_field() },
            StoreStaticField => Op::Store { from: var(2), base: None, field: static_field() },
            LoadArrayIndex => Op::LoadElement { to: var(2), array: var(3), index: Index::Unknown },
            StoreArrayIndex => Op::StoreElement { from: var(2), array: var(3), index: Index::Unknown },
            StaticCall | SpecialCall | SuperCall | VirtualCall | DynamicCall => {
                Op::Call(Box::new(self.call(statement.first(), constants)?))
            }
            Return => Op::Return(Some(var(2))),
            ReturnVoid => Op::Return(None),
            Throw => Op::Throw(Some(var(2))),
            ThrowNull => Op::Throw(None),
            EnterMonitor => Op::EnterMonitor(None),
            ExitMonitor => Op::ExitMonitor(None),
            Unsupported => {
                let named =
                    self.placed.last().map_or(0, |previous| previous.reach + 1).max(index.saturating_sub(1))..=index;
                match named.into_iter().find_map(|index| self.caught.get(&index)) {
                    Some(&caught) => Op::Catch { to: self.variables.id(caught) },
                    // What is left is `instanceof` on a constant, whose result is no reference.
                    None => Op::Skip,
                }
            }
            PhantomCall => return Err(gap(row, "the call at this index is not in the facts")),
            _ => Op::Skip,
        })
    }

    /// A `new`, or a string, class or method-handle constant.
    fn allocation(&mut self, row: Row) -> Result<Op> {
        let (heap, to) = (row.name(2), self.variables.id(row.name(3)));
        let Facts { names, ids, .. } = self.facts;
        if let Some(typed) = self.facts.only(Relation::NormalHeap, heap)? {
            return Ok(Op::New { to, site: heap, class: ids.type_id(typed.name(1)) });
        }
        let text = names.parts(heap)[1];
        if heap.head() == row.name(4).head() && text.starts_with("/new ") {
            return Err(gap(row, "NormalHeap has no row for this allocation"));
        }
        let declared = self.facts.only(Relation::VarType, row.name(3))?.map(|typed| names.local(typed.name(1)));
        let key = match declared {
            // Doop shortens a long string to its hash, which another string may share.
            Some(jdk::STRING) if !text.starts_with("<<HASH:") => Some(FieldKey::String(heap)),
            Some(jdk::CLASS) => Some(FieldKey::Class(heap)),
            _ => None,
        };
        Ok(key.and_then(|key| ids.fields.get(&key)).map_or(Op::Compute { to }, |&value| Op::Constant { to, value }))
    }

    pub fn variable(&self, name: Name) -> Result<Variable> {
        let typed = self.facts.only(Relation::VarType, name)?.map(|row| row.name(1));
        Ok(Variable {
            name,
            is_primitive: typed.is_some_and(|ty| Signature::is_primitive(self.facts.names.local(ty))),
            declared_type: typed.map(|ty| self.facts.ids.type_id(ty)),
        })
    }

    /// Doop makes up a variable such as `$null0` for each constant, even if a local has that name.
    fn check_constants(&self, statements: &[Statement]) -> Result<()> {
        let mut counts: IndexVec<Var, u32> = index_vec![0; self.variables.names.len()];
        self.placed.iter().filter_map(|placed| placed.instruction.op.defined()).for_each(|it| counts[it] += 1);
        let is_constant = |index: u32| {
            let found = statements.binary_search_by_key(&index, |statement| statement.first().index);
            found.is_ok_and(|at| statements[at].role == Role::Constant)
        };
        for Placed { instruction, facts, .. } in &self.placed {
            if let (Some(variable), Some(fact)) = (instruction.op.defined(), facts.first())
                && counts[variable] > 1
                && is_constant(fact.index)
            {
                let name = self.facts.names.local(self.variables.names[variable]);
                return Err(gaps::doubt(fact.row, format!("`{name}` is both a local and Doop's name for a constant")));
            }
        }
        Ok(())
    }

    fn check_assigned<'v>(&self, formals: impl Iterator<Item = &'v Var>) -> Result<()> {
        let mut is_assigned: IndexVec<Var, bool> = index_vec![false; self.variables.names.len()];
        let defined = self.placed.iter().filter_map(|placed| placed.instruction.op.defined());
        formals.copied().chain(defined).for_each(|variable| is_assigned[variable] = true);
        for Placed { instruction, facts, .. } in self.placed.iter().filter(|placed| !placed.instruction.op.is_phi()) {
            let mut unassigned = None;
            instruction.op.for_each_used(|used| unassigned = unassigned.or((!is_assigned[used]).then_some(used)));
            if let (Some(variable), Some(fact)) = (unassigned, facts.first()) {
                let name = self.facts.names.local(self.variables.names[variable]);
                return Err(gaps::unassigned(fact.row, name));
            }
        }
        Ok(())
    }
}
