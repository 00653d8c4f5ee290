//! The variables that, whenever assigned, hold an object from one allocation site.

use super::Solution;
use super::plan::{Planner, Scope};
use crate::analysis::calls::ResolutionId;
use crate::lowered::Cell;
use crate::lowered::{Operation, Resolver};
use crate::program::{Insn, Name, Var};
use crate::support::{Adjacency, work_off};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

/// Each such variable of a solved root, with its site.
pub fn must_point_to(planner: &Planner, solution: &mut dyn Solution) -> Vec<(Var, Name)> {
    let root = solution.scope();
    let mut aliases = HashMap::default();
    for (at, operation) in planner.calls.body(root.method).all() {
        if let Operation::Load { to, cell: Cell::Field(_), .. } | Operation::Call { result: Some(to), .. } = operation {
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
        let body = self.planner.calls.body(scope.method);
        let (method, definitions, mut readers) = (body.method, body.method.definitions(), Vec::new());
        for (at, operation) in body.all() {
            let read = operation.sources().iter().chain(aliases.get(&at).into_iter().flatten());
            readers.extend(
                operation.defined().into_iter().flat_map(|to| read.clone().map(move |from| (from.index(), to))),
            );
        }
        let readers = Adjacency::new(method.variables.len(), readers);
        let mut sites: IndexVec<Var, Option<Name>> = index_vec![None; method.variables.len()];
        work_off(method.variables.indices().rev(), |variable, pending| {
            if sites[variable].is_some() || method.formals().any(|formal| formal == Some(variable)) {
                return;
            }
            let site_at = |&at: &Insn| {
                let of_alias = || aliases.get(&at)?.iter().find_map(|&alias| sites[alias]);
                match body.assignment(at)? {
                    Operation::New { site, .. } => Some(site),
                    Operation::Call { target, .. } => of_alias().or_else(|| self.of_result(scope, target)),
                    other => unanimous(other.sources().iter().map(|&from| sites[from])).or_else(of_alias),
                }
            };
            sites[variable] = unanimous(definitions.of(variable).iter().map(site_at));
            if sites[variable].is_some() {
                pending.extend(readers.of(variable));
            }
        });
        sites
    }

    fn of_result(&mut self, caller: Scope, call: ResolutionId) -> Option<Name> {
        let (program, calls) = (self.planner.program, &self.planner.calls);
        let callee = self.planner.callee(caller, calls.resolutions[call].only_target()?)?;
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
