//! The `reflection.json` that `verify` writes.

use super::record::Record;
use anyhow::{Result, ensure};
use serde::Deserialize;
use std::collections::BTreeSet;

pub const FORMAT: &str = "mustalias-reflection";
pub const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
struct File {
    classes: BTreeSet<String>,
    methods: Vec<Member>,
    fields: Vec<Member>,
    proxies: Vec<Vec<String>>,
    calls: Option<Vec<Call>>,
    #[serde(default)]
    unrecorded: Vec<String>,
}

#[derive(Deserialize)]
struct Member {
    class: String,
    name: String,
}

#[derive(Deserialize)]
struct Call {
    api: String,
}

pub fn parse(text: &str) -> Result<Record> {
    let Head { format, version } = serde_json::from_str(text)?;
    ensure!(format == FORMAT, "its format is {format}, not {FORMAT}");
    ensure!(version == VERSION, "it has version {version}, and this release reads version {VERSION}");
    let File { classes, methods, fields, proxies, calls, unrecorded } = serde_json::from_str(text)?;
    let listings = |members: Vec<Member>| members.into_iter().map(|it| (it.class, Some(it.name))).collect();
    Ok(Record {
        classes,
        methods: listings(methods),
        fields: listings(fields),
        proxies: Some(proxies.into_iter().flatten().collect()),
        has_handles: true,
        unrecorded: unrecorded.into_iter().next(),
        called: calls.map(|calls| calls.into_iter().map(|it| it.api).collect()),
        ..Record::default()
    })
}
