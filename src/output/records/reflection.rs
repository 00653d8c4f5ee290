//! `reflection.json`: what the application's reflective calls have reached in all runs.

use super::manifest::{self, Manifest, Versioned};
use super::target::{Field, Method, Target};
use crate::input::reflection::{FORMAT, VERSION};
use anyhow::Result;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

pub const FILE: &str = "reflection.json";

#[derive(Default, Serialize)]
struct Targets<'a> {
    classes: BTreeSet<&'a str>,
    methods: BTreeSet<&'a Method>,
    fields: BTreeSet<&'a Field>,
    proxies: BTreeSet<&'a [String]>,
}

#[derive(Serialize)]
struct Call<'a> {
    at: &'a str,
    method: &'a str,
    api: &'a str,
    #[serde(flatten)]
    targets: Targets<'a>,
}

#[derive(Serialize)]
struct Reflection<'a> {
    #[serde(flatten)]
    all: Targets<'a>,
    calls: Vec<Call<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unrecorded: Vec<&'a str>,
}

impl<'a> Targets<'a> {
    fn add(&mut self, target: &'a Target) {
        match target {
            Target::Class(class) | Target::Name(class) => self.classes.insert(class),
            Target::Method(method) => self.methods.insert(method),
            Target::Field(field) => self.fields.insert(field),
            Target::Proxy(interfaces) => self.proxies.insert(interfaces),
            Target::Called => return,
        };
    }
}

/// `reached` has each call's position in the manifest. Calls of one method on one line are joined.
pub fn file(manifest: &Manifest, reached: &BTreeSet<(usize, Target)>) -> Result<String> {
    let (mut all, mut by_call) = (Targets::default(), BTreeMap::<_, Targets>::new());
    for (call, target) in reached {
        let call = &manifest.calls[*call];
        by_call.entry((&*call.at, &*call.method, &*call.api)).or_default().add(target);
        all.add(target);
    }
    let calls = by_call.into_iter().map(|((at, method, api), targets)| Call { at, method, api, targets }).collect();
    // The analysis never narrows a method reference.
    let is_missed =
        |call: &&manifest::Call| call.unrecorded.as_ref().is_some_and(|it| it != manifest::Call::IS_REFERENCE);
    let unrecorded = manifest.calls.iter().filter(is_missed).map(|call| &*call.at).collect();
    let file = Versioned { format: FORMAT.into(), version: VERSION, content: Reflection { all, calls, unrecorded } };
    Ok(serde_json::to_string_pretty(&file)? + "\n")
}
