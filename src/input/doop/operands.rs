//! What a branch compares and which element an access means, which Doop keeps in relations of their own.

use super::facts::Facts;
use super::relations::Relation;
use super::statements::Fact;
use crate::input::variables::Variables;
use crate::program::*;
use index_vec::IndexVec;
use itertools::Itertools;

pub struct Operands<'a, 't> {
    pub facts: &'a Facts<'t>,
    pub ids: &'a Variables,
    pub variables: &'a IndexVec<Var, Variable>,
}

impl Operands<'_, '_> {
    /// Without a clear row, an instruction stays as it is.
    pub fn add(&self, fact: &Fact, op: &mut Op, at: Insn, successors: &[Insn]) {
        match op {
            Op::LoadElement { index, .. } | Op::StoreElement { index, .. } => {
                *index = self.index(fact.id()).unwrap_or(Index::Unknown)
            }
            Op::Skip if fact.relation == Relation::If => {
                *op = self.comparison(fact.id(), at, successors).unwrap_or(Op::Skip)
            }
            _ => {}
        }
    }

    fn only(&self, relation: Relation, instruction: Name) -> Option<Name> {
        Some(self.facts.only(relation, instruction).ok()??.name(1))
    }

    fn index(&self, instruction: Name) -> Option<Index> {
        if let Some(variable) = self.only(Relation::IndexVariable, instruction) {
            return self.ids.find(variable).filter(|&it| self.variables[it].is_primitive).map(Index::Variable);
        }
        let constant = self.only(Relation::IndexConstant, instruction)?;
        self.facts.names.local(constant).parse().ok().map(Index::Constant)
    }

    fn comparison(&self, instruction: Name, at: Insn, successors: &[Insn]) -> Option<Op> {
        let target = match *successors {
            [target, next] | [next, target] if next == at + 1 => target,
            _ => return None,
        };
        let on_equal = match self.facts.names.local(self.only(Relation::Operator, instruction)?) {
            "==" => target,
            "!=" => at + 1,
            _ => return None,
        };
        let is_reference = |&variable: &Var| {
            self.variables[variable].declared_type.is_some() && !self.variables[variable].is_primitive
        };
        let rows = self.facts.rows(Relation::ComparedVariable, instruction).map(|row| (row.name(1), row.name(2)));
        let variable = |&(_, name): &(Name, Name)| self.ids.find(name).filter(is_reference);
        let (left, right) = match rows.sorted_unstable().dedup().collect_vec().as_slice() {
            [left, right] => (variable(left)?, Some(variable(right)?)),
            [only] => (variable(only).filter(|_| self.cannot_hold_literal(only.1))?, None),
            _ => return None,
        };
        Some(Op::Compare { left, right, on_equal })
    }

    /// Doop writes no row for null, a string or a class. A variable that can hold neither of the last
    /// two equals the other operand only if that is null.
    fn cannot_hold_literal(&self, variable: Name) -> bool {
        self.only(Relation::VarType, variable)
            .map(|ty| self.facts.names.local(ty))
            .is_some_and(|ty| !jdk::may_hold_literal(ty) && !ty.ends_with("_type"))
    }
}
