//! Builds a call from its Doop rows.

use super::body::Builder;
use super::gaps::gap;
use super::ids::handle_target;
use super::relations::Relation;
use super::statements::{Fact, Statement};
use crate::input::table::Row;
use crate::program::Index;
use crate::program::jdk;
use crate::program::{Call, Callee, Lambda, MethodId, Name, class_of_literal};
use anyhow::Result;

impl Builder<'_, '_, '_> {
    /// `constants` are those that the call uses.
    pub fn call(&mut self, fact: &Fact, constants: &[Statement]) -> Result<Call> {
        let (facts, row) = (self.facts, fact.row);
        let mut arguments = self.variables.by_position(facts.rows(Relation::ActualParam, fact.id()), 0)?;
        let result = facts.only(Relation::AssignReturnValue, fact.id())?.map(|row| self.variables.id(row.name(1)));
        let (callee, arity) = if fact.relation == Relation::DynamicCall {
            arguments.reverse();
            (self.dynamic_callee(row, constants), Some(row.number(5) as usize))
        } else {
            let named = facts.ids.methods[&row.name(2)];
            let callee = match fact.relation {
                Relation::VirtualCall => {
                    Callee::Virtual { selector: facts.ids.selectors[named], declared: Some(named), through: None }
                }
                _ => Callee::Direct(named),
            };
            (callee, facts.ids.signature(row.name(2)).map(|signature| signature.parameters().count()))
        };
        if arguments.contains(&None) || arity.is_some_and(|arity| arguments.len() < arity) {
            return Err(gap(row, "ActualParam lacks an argument of this call"));
        }
        let has_receiver = !matches!(fact.relation, Relation::StaticCall | Relation::DynamicCall);
        let receiver = has_receiver.then(|| self.variables.id(row.name(3)));
        Ok(Call { callee, receiver, arguments: arguments.into(), result, number: Index::Unknown })
    }

    fn dynamic_callee(&self, row: Row, constants: &[Statement]) -> Callee {
        let (names, ids) = (self.facts.names, self.facts.ids);
        let is_bootstrap_argument = |constant: &&Fact| {
            constant.relation == Relation::AssignHeapAllocation
                && self.facts.rows(Relation::BootstrapParam, row.name(0)).any(|it| it.name(2) == constant.row.name(3))
        };
        let arguments: Vec<Name> =
            constants.iter().map(Statement::first).filter(is_bootstrap_argument).map(|it| it.row.name(2)).collect();
        let handle =
            |&constant: &Name| ids.methods.get(&names.find(handle_target(names.parts(constant)[0])?)?).copied();
        let handles: Box<[MethodId]> = arguments.iter().filter_map(handle).collect();
        let returns = ids.type_id(row.name(4));
        match (ids.signature(row.name(2)).map(|bootstrap| bootstrap.class), &*handles) {
            (Some(jdk::LAMBDA_FACTORY), &[implementation]) => {
                let marker = |&constant: &Name| ids.types.get(class_of_literal(names.parts(constant)[1])?).copied();
                Callee::Lambda(Box::new(Lambda {
                    interfaces: [returns].into_iter().chain(arguments.iter().filter_map(marker)).collect(),
                    method_name: row.name(3),
                    implementation,
                    implementation_selector: ids.selectors[implementation],
                }))
            }
            (factory, _) => Callee::Dynamic {
                returns,
                bootstrap: ids.methods[&row.name(2)],
                is_constant: false,
                handles,
                joins_strings: factory == Some(jdk::CONCAT_FACTORY),
            },
        }
    }
}
