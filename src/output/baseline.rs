//! Reads the findings of an earlier run back, from any of their formats.

use super::findings::{FINGERPRINT_KEY, VERSION};
use crate::input::decoded;
use anyhow::{Context, Result, bail, ensure};
use foldhash::HashSet;
use serde_json::Value;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

/// Their fingerprints.
#[derive(Default)]
pub struct Baseline(HashSet<String>);

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline> {
        let read = || {
            let mut text = String::new();
            decoded(Box::new(BufReader::new(File::open(path)?)))?.0.read_to_string(&mut text)?;
            let text = text.trim_start_matches('\u{feff}');
            if text.trim_start().starts_with('{') { of_json(&serde_json::from_str(text)?) } else { of_text(text) }
        };
        read().map(Baseline).with_context(|| format!("cannot read the baseline {}", path.display()))
    }

    pub fn has(&self, fingerprint: &str) -> bool {
        self.0.contains(fingerprint)
    }
}

fn checked(text: &str) -> Option<String> {
    (text.len() == 16 && text.bytes().all(|it| it.is_ascii_hexdigit())).then(|| text.to_ascii_lowercase())
}

fn of_text(text: &str) -> Result<HashSet<String>> {
    let lines = text.replace("\r\n", "\n");
    let findings = (1..)
        .zip(lines.split(['\n', '\r']))
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with([' ', '\t', '#']));
    let fingerprint = |line: &str| checked(line.trim_end().strip_suffix(']')?.rsplit_once(" [")?.1);
    findings
        .map(|(number, line)| {
            fingerprint(line).with_context(|| format!("line {number} is no finding of `mustalias check`"))
        })
        .collect()
}

fn of_json(json: &Value) -> Result<HashSet<String>> {
    let fingerprints: Vec<&Value> = match (json["findings"].as_array(), json["runs"].as_array()) {
        (Some(findings), _) => {
            ensure!(
                json["version"] == VERSION,
                "it has version {}, and this release reads version {VERSION}",
                json["version"]
            );
            findings.iter().map(|it| &it["fingerprint"]).collect()
        }
        (_, Some(runs)) => {
            let own = Vec::from_iter(runs.iter().filter(|run| run["tool"]["driver"]["name"] == "mustalias"));
            ensure!(!own.is_empty(), "it is SARIF, but has no run of mustalias");
            let results = own
                .into_iter()
                .map(|run| run["results"].as_array().context("its run has no results"))
                .collect::<Result<Vec<_>>>()?;
            results.into_iter().flatten().map(|it| &it["partialFingerprints"][FINGERPRINT_KEY]).collect()
        }
        _ => bail!("it is JSON, but not what `mustalias check` writes"),
    };
    (1..)
        .zip(fingerprints)
        .map(|(number, it)| {
            it.as_str().and_then(checked).with_context(|| format!("finding {number} has no fingerprint"))
        })
        .collect()
}
