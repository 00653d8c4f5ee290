//! Findings as text, as JSON and as SARIF 2.1.0.

use super::terminal::printable;
use crate::checks::{Finding, Rule};
use crate::input::Sources;
use crate::program::{Insn, MethodId, Program};
use crate::query::Labels;
use anyhow::Result;
use clap::ValueEnum;
use foldhash::HashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};

/// Of the JSON, and of the fingerprints.
pub const VERSION: u32 = 1;
pub const FINGERPRINT_KEY: &str = "mustalias/v1";
const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'$');

#[derive(Clone, Copy, ValueEnum)]
pub enum FindingFormat {
    /// A line as a compiler's for each finding, with its evidence below.
    Text,
    /// SARIF 2.1.0, for code scanning.
    Sarif,
    /// One object with a list of findings.
    Json,
}

#[derive(Serialize)]
struct Place {
    /// With `--source`, as the repository has it.
    file: Option<String>,
    line: Option<u32>,
    method: String,
    /// The line itself, with `--source`.
    source: Option<String>,
    message: String,
    #[serde(skip)]
    position: String,
}

#[derive(Serialize)]
pub struct Shown {
    #[serde(serialize_with = "by_name")]
    pub rule: Rule,
    pub fingerprint: String,
    #[serde(flatten)]
    place: Place,
    evidence: Vec<Place>,
}

fn by_name<S: serde::Serializer>(rule: &Rule, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(rule.name())
}

pub struct Findings {
    pub list: Vec<Shown>,
    /// The files that `--source` does not have.
    pub lacking: Vec<String>,
}

impl Findings {
    pub fn new(program: &Program, findings: Vec<Finding>, sources: &Sources) -> Result<Findings> {
        let (mut files, mut lacking, mut counts) = (HashMap::default(), Vec::new(), HashMap::<String, u32>::default());
        let mut place = |method: MethodId, at: Insn, message: String| {
            let (mut file, line) = (
                program.likely_source_file(method),
                Some(program.methods[method].instructions[at].line).filter(|&it| it != 0),
            );
            let mut source = None;
            if let Some(name) = file.clone().filter(|_| !sources.is_empty()) {
                if !files.contains_key(&name) {
                    let found = sources.find(&name)?;
                    lacking.extend(found.is_none().then(|| name.clone()));
                    files.insert(name.clone(), found);
                }
                if let Some(found) = &files[&name] {
                    (file, source) =
                        (Some(found.path.clone()), line.and_then(|it| found.line(it)).map(|it| it.trim().to_owned()));
                }
            }
            let position = file
                .as_ref()
                .zip(line)
                .map_or_else(|| Labels { program, method }.position(at), |(file, line)| format!("{file}:{line}"));
            anyhow::Ok(Place { file, line, method: program.method_name(method), source, message, position })
        };
        let mut list = Vec::new();
        for Finding { rule, method, at, message, evidence, .. } in findings {
            // Lambdas and anonymous classes are numbered anew whenever one is added.
            let home = program
                .method_name(method)
                .split('$')
                .map(|part| part.trim_start_matches(|it: char| it.is_ascii_digit()))
                .collect::<String>();
            let identity = format!("{} {home} {message}", rule.name());
            let count = counts.entry(identity.clone()).and_modify(|it| *it += 1).or_default();
            let (fingerprint, evidence) = (
                fingerprint(&format!("{identity} {count}")),
                evidence.into_iter().map(|it| place(it.method, it.at, it.text)).collect::<Result<_>>()?,
            );
            list.push(Shown { rule, fingerprint, place: place(method, at, message)?, evidence });
        }
        Ok(Findings { list, lacking })
    }

    pub fn formatted(&self, format: FindingFormat) -> Result<String> {
        Ok(match format {
            FindingFormat::Text => self.list.iter().map(text).collect(),
            FindingFormat::Json => {
                serde_json::to_string_pretty(&json!({ "version": VERSION, "findings": self.list }))? + "\n"
            }
            FindingFormat::Sarif => serde_json::to_string_pretty(&self.sarif())? + "\n",
        })
    }

    fn sarif(&self) -> Value {
        let describe = |rule: &Rule| {
            let help = rule.to_possible_value().and_then(|it| it.get_help().map(ToString::to_string));
            json!({ "id": rule.name(), "shortDescription": { "text": help }, "defaultConfiguration": { "level": "warning" } })
        };
        let result = |it: &Shown| {
            let related = it.evidence.iter().enumerate().map(|(id, place)| {
                let mut related = location(place);
                (related["id"], related["message"]) = (id.into(), message(place));
                related
            });
            json!({
                "ruleId": it.rule.name(),
                "ruleIndex": it.rule as usize,
                "level": "warning",
                "message": message(&it.place),
                "locations": [location(&it.place)],
                "relatedLocations": Vec::from_iter(related),
                "partialFingerprints": { FINGERPRINT_KEY: it.fingerprint },
            })
        };
        let rules = Vec::from_iter(Rule::value_variants().iter().map(describe));
        let driver = json!({ "name": "mustalias", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
        json!({
            "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
            "version": "2.1.0",
            "runs": [{ "tool": { "driver": driver }, "results": Vec::from_iter(self.list.iter().map(result)) }],
        })
    }
}

/// FNV-1a, since the standard library's hash may change with its release.
fn fingerprint(text: &str) -> String {
    format!(
        "{:016x}",
        text.bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    )
}

fn text(Shown { rule, fingerprint, place, evidence }: &Shown) -> String {
    let mut lines = vec![format!("{}: {}: {} [{fingerprint}]", place.position, rule.name(), place.message)];
    lines.extend(place.source.iter().map(|source| format!("    | {source}")));
    let mut shown = vec![&place.position];
    for Place { position, message, source, .. } in evidence {
        lines.push(format!("    {position}: {message}"));
        lines.extend(source.iter().filter(|_| !shown.contains(&position)).map(|source| format!("        | {source}")));
        shown.push(position);
    }
    lines.iter().map(|line| printable(line, &['\t']) + "\n").collect()
}

/// Brackets would make a link in SARIF's text, and braces a placeholder.
fn message(place: &Place) -> Value {
    let text = place.message.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(place: &Place) -> Value {
    let mut location = json!({ "logicalLocations": [{ "fullyQualifiedName": place.method, "kind": "function" }] });
    if let Some(file) = &place.file {
        let uri = utf8_percent_encode(file, ESCAPED_IN_URI).to_string();
        let physical = &mut location["physicalLocation"];
        physical["artifactLocation"]["uri"] = if file.starts_with('/') { format!("file://{uri}") } else { uri }.into();
        place.line.into_iter().for_each(|line| physical["region"]["startLine"] = line.into());
        place.source.iter().for_each(|source| physical["region"]["snippet"]["text"] = source.as_str().into());
    }
    location
}
