//! Finds the assumptions that each claim rests on, by analysing again with fewer.

use super::claims::{Basis, Claim};
use crate::analysis::must::in_parallel;
use crate::api::{Analysis, Program};
use crate::options::Options;
use crate::program::MethodId;
use anyhow::Result;
use itertools::Itertools;
use std::collections::BTreeSet;

/// `claims` are sorted by method, and hold for `roots` under `options`.
pub fn find_grounds(claims: &mut [Claim], program: &Program, options: &Options, roots: &[MethodId]) -> Result<()> {
    let all = options.assumption_names();
    let mut open = Vec::from_iter(claims);
    // The smaller sets come first.
    for names in all.iter().copied().powerset().filter(|names| names.len() < all.len()) {
        if open.is_empty() {
            break;
        }
        let analysis = program.analyze(&options.assuming_only(&names))?;
        let mut holds = still_proved(&open, &analysis, roots)?.into_iter();
        open.extract_if(.., |_| holds.next() == Some(true)).for_each(|claim| claim.assumptions = names.clone());
    }
    open.into_iter().for_each(|claim| claim.assumptions = all.clone());
    Ok(())
}

fn still_proved(claims: &[&mut Claim], analysis: &Analysis, roots: &[MethodId]) -> Result<Vec<bool>> {
    // A finding has to hold in all copies of its instruction, which may be anywhere in its class.
    let class_of = |method: MethodId| analysis.engine.program.methods[method].class;
    let of_findings = claims.iter().filter(|it| matches!(it.basis, Basis::Finding(_)));
    let classes = BTreeSet::from_iter(of_findings.map(|it| class_of(it.method)));
    let roots = roots.iter().copied().filter(|&root| classes.contains(&class_of(root))).collect_vec();
    let findings = analysis.findings_in(&roots, &|| {})?;
    let (engine, by_method) = (&analysis.engine, claims.chunk_by(|a, b| a.method == b.method).collect_vec());
    let of_method = |group: usize| {
        let mut solution = engine.solve(by_method[group][0].method, engine.options.backend, false)?;
        let holds = |claim: &&mut Claim| match claim.basis {
            Basis::Repeat(it) => solution.equal_after(it.at, it.variable).contains(&it.earlier),
            Basis::Finding(fault) => {
                findings.iter().any(|it| (it.method, it.at, it.fault) == (claim.method, claim.at, fault))
            }
        };
        Ok(by_method[group].iter().map(holds).collect_vec())
    };
    Ok(in_parallel(by_method.len(), of_method)?.concat())
}
