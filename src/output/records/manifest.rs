//! `claims.json`: what the numbers in a copy's records stand for.

use super::allowed::Allowed;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: &str = "mustalias-claims";
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    /// A fingerprint of the copy's classes and claims, which each of its records repeats.
    pub copy: String,
    pub claims: Vec<Claim>,
    /// The application's reflective calls.
    pub calls: Vec<Call>,
    /// The application's classes, sorted.
    pub classes: Vec<String>,
    /// The files of a multi-release jar that run on another release of Java than the analysis was made for.
    pub unanalyzed: Vec<String>,
    /// Under `--reflection`.
    pub allowed: Option<Allowed>,
}

#[derive(Serialize, Deserialize)]
pub struct Claim {
    /// `a/b/C.java:12`
    pub at: String,
    pub method: String,
    /// Of its instruction, in the original.
    pub offset: u32,
    /// `repeat`, or a finding's rule.
    pub kind: String,
    pub left: String,
    pub right: String,
    /// Where the right side got its value, if that is on one known line.
    pub right_line: Option<u32>,
    /// If not, the claim is that they differ.
    pub is_same: bool,
    /// The fewest assumptions that prove it.
    pub assumptions: Vec<String>,
    /// Why the copy has no check for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unchecked: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Call {
    pub at: String,
    pub method: String,
    /// `java.lang.reflect.Method.invoke`
    pub api: String,
    /// Why the copy does not record it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unrecorded: Option<String>,
}

impl Call {
    pub const IS_REFERENCE: &str = "it is a method reference";
}

#[derive(Serialize, Deserialize)]
pub struct Versioned<T> {
    pub format: String,
    pub version: u32,
    #[serde(flatten)]
    pub content: T,
}

impl Manifest {
    pub const FILE: &str = "claims.json";

    pub fn bytes(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec(&Versioned { format: FORMAT.into(), version: VERSION, content: self })?)
    }

    /// Says what the copy does not check or record.
    pub fn gaps(&self) -> Vec<String> {
        let claims = self.claims.iter().filter_map(|it| Some((&it.at, it.unchecked.as_ref()?)));
        let calls = self.calls.iter().filter_map(|it| Some((&it.at, it.unrecorded.as_ref()?)));
        let describe = |what: &str, gaps: Vec<(&String, &String)>| {
            let (at, cause) = gaps.first()?;
            Some(format!("the copy leaves out {} of the {what}, such as at {at}: {cause}", gaps.len()))
        };
        [describe("claims", claims.collect()), describe("reflective calls", calls.collect())]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn read(directory: &Path) -> Result<Manifest> {
        #[derive(Deserialize)]
        struct Heading {
            format: String,
            version: u32,
        }

        let path = directory.join(Manifest::FILE);
        ensure!(directory.is_dir(), "{} is no directory, so it has no run", directory.display());
        if !path.exists() {
            bail!(
                "{} has no run and no {}: name the directory of `instrument --records`",
                directory.display(),
                Self::FILE
            );
        }
        let bytes = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let damaged = |cause: serde_json::Error| {
            let state = if cause.is_eof() { "cut off" } else { "damaged" };
            anyhow::anyhow!("{} is {state}: {cause}. Run `instrument` again", path.display())
        };
        let Heading { format, version } = serde_json::from_slice(&bytes).map_err(damaged)?;
        ensure!(format == FORMAT, "{} was not written by `instrument`: its format is `{format}`", path.display());
        ensure!(
            version == VERSION,
            "{} has version {version}, and this mustalias reads version {VERSION}. Run `instrument` again",
            path.display()
        );
        serde_json::from_slice(&bytes).map_err(damaged)
    }
}
