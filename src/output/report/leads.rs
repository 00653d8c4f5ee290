//! What the report opens on: findings and redundant reads.

use super::places::Places;
use crate::program::{Insn, MethodId};
use serde_json::{Value, json};

/// A place that someone may want to edit.
pub struct Lead {
    pub method: MethodId,
    pub at: Insn,
    /// The rule, or the kind: field, element, getter.
    pub title: String,
    /// One sentence in the source's words.
    pub text: String,
    pub evidence: Vec<Evidence>,
}

/// A place that makes a lead true.
pub struct Evidence {
    pub method: MethodId,
    pub at: Insn,
    pub text: String,
}

pub fn describe(leads: &[Lead], places: &Places) -> Value {
    let described = leads.iter().map(|Lead { method, at, title, text, evidence }| {
        let evidence: Value = evidence.iter().map(|it| json!([places.describe(it.method, it.at), it.text])).collect();
        json!({ "place": places.describe(*method, *at), "title": title, "text": text, "evidence": evidence })
    });
    described.collect()
}
