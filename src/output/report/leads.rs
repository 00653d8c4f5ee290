//! What the report opens on: findings and redundant reads.

use super::places::Places;
use crate::api::Analysis;
use crate::checks::{Evidence, Finding};
use crate::program::{Insn, MethodId};
use crate::query::{Redundant, redundant};
use anyhow::Result;
use serde_json::{Value, json};

/// A place that someone may want to edit.
pub struct Lead {
    pub method: MethodId,
    pub at: Insn,
    /// The rule, or the kind: field, element, getter.
    pub title: &'static str,
    /// One sentence in the source's words.
    pub text: String,
    pub evidence: Vec<Evidence>,
}

pub struct Leads {
    pub findings: Vec<Lead>,
    pub redundant: Vec<Lead>,
}

impl Leads {
    pub fn of(analysis: &Analysis, roots: &[MethodId]) -> Result<Leads> {
        let of_finding = |Finding { rule, method, at, message, evidence, .. }| Lead {
            method,
            at,
            title: rule.name(),
            text: message,
            evidence,
        };
        let findings = analysis.findings_in(roots, &|| {})?.into_iter().map(of_finding).collect();
        let engine = &analysis.engine;
        let of_root = |method: MethodId| {
            let reads = redundant(engine.planner(method), &mut *engine.solve(method, engine.options.backend, false)?);
            Ok(Vec::from_iter(reads.into_iter().map(|it| of_redundant(method, it))))
        };
        let mut redundant = Vec::from_iter(engine.largest_first(roots, of_root)?.into_iter().flatten());
        redundant.sort_by_key(|it| (it.method, it.at));
        Ok(Leads { findings, redundant })
    }
}

fn of_redundant(method: MethodId, Redundant { at, kind, expression, earlier, is_removable }: Redundant) -> Lead {
    let advice = if is_removable { ", and can be replaced by it" } else { "" };
    let evidence = vec![Evidence { method, at: earlier, text: "the method gets the value".into() }];
    Lead { method, at, title: kind, text: format!("`{expression}` repeats an earlier value{advice}"), evidence }
}

pub fn describe(leads: &[Lead], places: &Places) -> Value {
    let described = leads.iter().map(|Lead { method, at, title, text, evidence }| {
        let evidence: Value = evidence.iter().map(|it| json!([places.describe(it.method, it.at), it.text])).collect();
        json!({ "place": places.describe(*method, *at), "title": title, "text": text, "evidence": evidence })
    });
    described.collect()
}
