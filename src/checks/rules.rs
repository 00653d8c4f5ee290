//! Runs the rules of `rules/checks/`.

use super::candidates::Candidates;
use super::faults::{Fault, Role};
use super::wording::{Finding, describe};
use crate::analysis::must::{Engine, PreAnalysis, in_parallel};
use crate::java::models::sets;
use crate::program::{self, Insn};
use crate::relations::*;
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};

#[path = "../../rules/checks/common.rs"]
mod common;
#[path = "../../rules/checks/known_null_test.rs"]
mod known_null_test;
#[path = "../../rules/checks/modified_while_iterating.rs"]
mod modified_while_iterating;
#[path = "../../rules/checks/null_dereference.rs"]
mod null_dereference;
#[path = "../../rules/checks/self_assignment.rs"]
mod self_assignment;
#[path = "../../rules/checks/self_comparison.rs"]
mod self_comparison;
#[path = "../../rules/checks/use_after_close.rs"]
mod use_after_close;

ascent::ascent! {
    struct Rules;
    include_source!(common::common);
    include_source!(self_assignment::self_assignment);
    include_source!(self_comparison::self_comparison);
    include_source!(known_null_test::known_null_test);
    include_source!(null_dereference::null_dereference);
    include_source!(use_after_close::use_after_close);
    include_source!(modified_while_iterating::modified_while_iterating);
}

/// So many instructions are in relations at once.
const INSTRUCTIONS_PER_RUN: usize = 20_000;

/// Sorted by file and line. `on_root` is told of each root.
pub fn findings(
    pre_analysis: &PreAnalysis,
    engine: &Engine,
    roots: &[program::MethodId],
    on_root: &(dyn Fn() + Sync),
) -> Result<Vec<Finding>> {
    let candidates = Candidates::new(engine, &pre_analysis.world);
    let chosen = engine.largest_first(roots, |root| {
        on_root();
        Ok(candidates.has(root)?.then_some(root))
    })?;
    findings_in(pre_analysis, engine, &Vec::from_iter(BTreeSet::from_iter(chosen.into_iter().flatten())))
}

pub fn findings_in(pre_analysis: &PreAnalysis, engine: &Engine, roots: &[program::MethodId]) -> Result<Vec<Finding>> {
    let (program, mut reasons) = (engine.program, BTreeMap::new());
    let extractor = Extractor { pre_analysis, engine, writes: &Writes::default(), wanted: Wanted::ForChecks };
    let (declarations, shares) = (extractor.declarations(roots), shares(program, roots, INSTRUCTIONS_PER_RUN));
    let run = |share: usize| {
        let places = Vec::from_iter(
            shares[share].iter().flat_map(|&id| program.methods[id].instructions.indices().map(move |at| (id, at))),
        );
        let mut rows = declarations.clone();
        extractor.run_on_roots(
            shares[share],
            &|| {},
            |part| part,
            |part| {
                rows.append(part);
                Ok(())
            },
        )?;
        let mut rules = rules_on(rows);
        rules.run();
        let mut found: BTreeMap<_, Vec<Insn>> =
            rules.finding.iter().map(|&(fault, at)| ((places[at.0 as usize], fault), Vec::new())).collect();
        for &(fault, at, earlier) in &rules.because {
            found.entry((places[at.0 as usize], fault)).and_modify(|it| it.push(places[earlier.0 as usize].1));
        }
        Ok(found)
    };
    in_parallel(shares.len(), run)?.into_iter().for_each(|found| reasons.extend(found));

    // Other copies than those of a `finally` block are only suspected, which is enough to keep quiet.
    let holds_in_all = |&(&((id, at), fault), _): &(&((_, _), Fault), _)| {
        !has_untold_copies(&program.methods[id], at)
            && same_source(program, id, at).into_iter().all(|copy| reasons.contains_key(&(copy, fault)))
    };
    let described = reasons
        .iter()
        .filter(holds_in_all)
        .map(|(&((id, at), fault), earlier)| describe(engine.planner(id), fault, id, at, earlier));
    let mut findings = Vec::from_iter(described);
    let place = |it: &Finding| {
        let instruction = &program.methods[it.method].instructions[it.at];
        // Without lines, only a `finally` block's copies are known to be one place.
        let original = || {
            finally_copies(&program.methods[it.method])
                .into_iter()
                .find(|&(copy, _)| copy == it.at)
                .map_or(it.at, |(_, original)| original)
        };
        (
            program.likely_source_file(it.method),
            instruction.line,
            (instruction.line == 0).then(|| (it.method, original())),
            it.rule,
            it.message.clone(),
        )
    };
    findings.sort_by_cached_key(place);
    findings.dedup_by_key(|it| place(it));
    Ok(findings)
}

fn rules_on(rows: Relations) -> Rules {
    macro_rules! take {
        ($($relation:ident),+) => { Rules { $($relation: rows.$relation,)+ ..Rules::default() } };
    }
    take! {
        types, subtype, method, parameter, field, when_true, when_false, never_returns, stored_class, instruction, operand, result, moves, allocation,  literal, field_load,
        field_store, comparison, null_test, when_equal, when_unequal, returns, throw, call, virtual_call, setter_call, entry, successor,
        handler, dominance, finally_copy, made_up, assigns, merges, formal, equals, is_null, equals_path, field_path, static_path
    }
}
