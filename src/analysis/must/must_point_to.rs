//! The variables that, whenever assigned, hold an object from one allocation site.

use super::Solution;
use super::plan::{PlanInput, Planner, Scope};
use crate::program::{Insn, Name, Op, Var};
use crate::support::Adjacency;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

/// Each such variable of a solved root, with its site.
pub fn must_point_to(planner: &Planner, solution: &mut dyn Solution) -> Vec<(Var, Name)> {
    let root = solution.scope();
    let mut aliases = HashMap::default();
    for (at, op) in planner.program.methods[root.method].ops() {
        if let (Op::Load { .. } | Op::Call(_), Some(to)) = (op, op.defined()) {
            aliases.insert(at, solution.equal_after(at, to));
        }
    }
    let sites = Sites { planner, returned: HashMap::default() }.of_variables(root, &aliases);
    sites.into_iter_enumerated().filter_map(|(variable, site)| Some((variable, site?))).collect()
}

struct Sites<'a> {
    planner: &'a Planner<'a>,
    /// The site of all that a callee returns.
    returned: HashMap<Scope, Option<Name>>,
}

impl Sites<'_> {
    /// The least solution. `aliases` has the variables that equal an instruction's result.
    fn of_variables(&mut self, scope: Scope, aliases: &HashMap<Insn, Vec<Var>>) -> IndexVec<Var, Option<Name>> {
        let method = &self.planner.program.methods[scope.method];
        let definitions = method.definitions();
        let mut readers = Vec::new();
        for (at, op) in method.ops() {
            if let Some(to) = op.defined() {
                op.for_each_used(|used| readers.push((used.index(), to)));
                readers.extend(aliases.get(&at).into_iter().flatten().map(|alias| (alias.index(), to)));
            }
        }
        let readers = Adjacency::new(method.variables.len(), readers);

        let mut sites: IndexVec<Var, Option<Name>> = index_vec![None; method.variables.len()];
        let mut pending: Vec<Var> = method.variables.indices().rev().collect();
        while let Some(variable) = pending.pop() {
            if sites[variable].is_some() || method.formals().any(|formal| formal == Some(variable)) {
                continue;
            }
            let site_at = |&at: &Insn| {
                let of_alias = || aliases.get(&at)?.iter().find_map(|&alias| sites[alias]);
                match method.instructions[at].op {
                    Op::New { site, .. } => Some(site),
                    Op::Move { from, .. } | Op::Cast { from, .. } => sites[from],
                    Op::Phi { ref operands, .. } => unanimous(operands.iter().map(|&operand| sites[operand])),
                    Op::Call(_) => of_alias().or_else(|| self.of_result(scope, at)),
                    _ => of_alias(),
                }
            };
            sites[variable] = unanimous(definitions.of(variable).iter().map(site_at));
            if sites[variable].is_some() {
                pending.extend(readers.of(variable));
            }
        }
        sites
    }

    fn of_result(&mut self, caller: Scope, at: Insn) -> Option<Name> {
        let PlanInput { calls, program, .. } = &self.planner.input;
        let callee = self.planner.callee(caller, calls.resolutions[calls.at(caller.method, at)].only_target()?)?;
        if let Some(&site) = self.returned.get(&callee) {
            return site;
        }
        let sites = self.of_variables(callee, &HashMap::default());
        let site = unanimous(program.methods[callee.method].returns.iter().map(|&(_, returned)| sites[returned?]));
        *self.returned.entry(callee).or_insert(site)
    }
}

/// The site that all agree on, if there is at least one.
fn unanimous(mut sites: impl Iterator<Item = Option<Name>>) -> Option<Name> {
    let first = sites.next()??;
    sites.all(|site| site == Some(first)).then_some(first)
}
