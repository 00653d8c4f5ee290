//! Finds the calls that return null or an object that they have made. No path that a caller had before
//! leads to that object, unless through a field that has been written since.

use super::origins::origins;
use super::resolution::{Calls, ResolutionId};
use crate::lowered::{Operation, Resolver};
use crate::program::*;
use crate::support::{Adjacency, marked, reachable};
use rayon::prelude::*;

/// Counts the results of such calls as new in their callers' origins.
pub fn add_to_origins(calls: &mut Calls) {
    let methods = calls.world.program.methods.len();
    let returned: Vec<_> =
        (0..methods).into_par_iter().with_max_len(256).map(|id| returned_calls(calls, id.into())).collect();
    // The nodes are the methods and then the resolutions. Returning something old spreads from each to those that return its result.
    let to_callers = returned
        .iter()
        .enumerate()
        .flat_map(|(id, it)| it.iter().flatten().map(move |call| (methods + call.index(), id)));
    let to_calls = calls
        .resolutions
        .iter()
        .enumerate()
        .flat_map(|(id, it)| it.methods.iter().map(move |method| (method.index(), methods + id)));
    let edges = Adjacency::new(methods + calls.resolutions.len(), to_callers.chain(to_calls).collect());
    let is_old = returned.iter().map(Option::is_none).chain(calls.resolutions.iter().map(|it| !it.is_closed()));
    let start = Vec::from_iter(is_old.enumerate().filter_map(|(node, is_old)| is_old.then_some(node)));
    let may_be_old = marked(methods + calls.resolutions.len(), start, |node| edges.of(node).iter().copied());

    let is_factory = |call: ResolutionId| !may_be_old[methods + call.index()];
    let callers = (0..methods)
        .into_par_iter()
        .map(MethodId::new)
        .filter(|&id| calls.in_method(id).iter().any(|&(_, it)| is_factory(it)));
    let refined: Vec<_> = callers.map(|id| (id, origins(&calls.body(id), |at| is_factory(calls.at(id, at))))).collect();
    refined.into_iter().for_each(|(id, origins)| calls.origins[id] = origins);
}

/// The calls whose results a method may return. `None` if it may return anything else that it has not made.
fn returned_calls(calls: &Calls, id: MethodId) -> Option<Vec<ResolutionId>> {
    let body = calls.body(id);
    let may_be_new = |it: &Var| !calls.origins[id][*it].may_be_this && !calls.origins[id][*it].may_be_argument;
    let returned = body.method.returns.iter().map(|&(_, it)| body.reference(it).filter(may_be_new));
    let returned = returned.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?;
    let (definitions, mut found) = (body.method.definitions(), Some(Vec::new()));
    reachable(returned, |variable| {
        let mut sources = Vec::new();
        found = found.take().filter(|_| !definitions.of(variable).is_empty());
        for &at in definitions.of(variable) {
            match body.assignment(at) {
                Some(Operation::New { .. } | Operation::Constant { value: NULL, .. }) => {}
                Some(Operation::Call { target, .. }) => found.iter_mut().for_each(|found| found.push(target)),
                Some(copy) if !copy.sources().is_empty() => sources.extend(copy.sources()),
                _ => found = None,
            }
        }
        sources
    });
    found
}
