//! The interactive report: one HTML page with its data, style and script inside.
//!
//! The methods of one source file make a chunk, which is compressed on its own. The page unpacks
//! the index when it opens, and a chunk when one of its methods is first shown.

mod causes;
mod chain_cache;
mod changes;
mod diagrams;
mod layout;
mod leads;
mod methods;
mod overview;
mod places;
mod statements;

use super::destination::Destination;
use super::ordered::{Listener, write_in_order};
use super::staging::commit;
use crate::api::Analysis;
use crate::input::Sources;
use crate::options::Options;
use crate::program::{MethodId, Program};
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use chain_cache::ChainCache;
use flate2::{Compression, write::GzEncoder};
use indexmap::IndexMap;
use layout::Layouts;
use leads::Leads;
use places::Places;
use serde_json::{Value, json};
use std::io::Write;

const SCRIPTS: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/address.js"),
    include_str!("page/links.js"),
    include_str!("page/state.js"),
    include_str!("page/drawing.js"),
    include_str!("page/diagrams.js"),
    include_str!("page/statement_rows.js"),
    include_str!("page/declarations.js"),
    include_str!("page/source_rows.js"),
    include_str!("page/endings.js"),
    include_str!("page/leads.js"),
    include_str!("page/hints.js"),
    include_str!("page/details.js"),
    include_str!("page/overview.js"),
    include_str!("page/tree.js"),
    include_str!("page/page.js"),
    include_str!("page/input.js"),
];

/// Methods that have no file are packed this many at a time.
const METHODS_WITHOUT_FILE: usize = 200;

pub struct Report<'a> {
    pub title: &'a str,
    pub analysis: &'a Analysis<'a>,
    pub sources: &'a Sources,
    leads: Leads,
    chunks: Vec<(Option<String>, Vec<MethodId>)>,
}

impl<'a> Report<'a> {
    pub fn new(title: &'a str, analysis: &'a Analysis<'a>, roots: &[MethodId], sources: &'a Sources) -> Result<Self> {
        Ok(Report {
            title,
            analysis,
            sources,
            leads: Leads::of(analysis, roots)?,
            chunks: chunks(analysis.engine.program, roots),
        })
    }

    /// How many times `write` tells its listener of a part.
    pub fn part_count(&self) -> usize {
        self.chunks.len()
    }

    /// Returns the files that the sources lack.
    pub fn write(&self, destination: &Destination, listener: &Listener) -> Result<Vec<&str>> {
        let page = include_str!("page/page.html").replace("/*STYLE*/", include_str!("page/page.css"));
        let page = page
            .replace("/*SCRIPT*/", &SCRIPTS.concat())
            .replace("<!--SETTINGS-->", &settings(&self.analysis.engine.options));
        let (before, after) = page.split_once("<!--DATA-->").expect("the page has a place for the data");
        let mut file = destination.file()?;
        file.write(before.as_bytes())?;

        let (layouts, cache) = (Layouts::default(), ChainCache::default());
        let listed = self.chunks.iter().flat_map(|(_, ids)| ids.iter().copied());
        let places = Places::new(self.analysis.engine.program, listed);
        let (mut files, results) = write_in_order(vec![file], self.chunks.len(), listener, |number, part| {
            let (file, ids) = &self.chunks[number];
            let source = file.as_ref().map(|file| self.sources.text(file)).transpose()?.flatten();
            let described =
                ids.iter().map(|&id| methods::describe(self.analysis, id, &layouts, &cache, &places, source.is_some()));
            let (methods, tallies): (Vec<_>, Vec<_>) = described.collect::<Result<_>>()?;
            let lacking = file.as_deref().filter(|_| source.is_none() && !self.sources.is_empty());
            part.write(
                0,
                &[&packed(&number.to_string(), &json!({ "file": file, "source": source, "methods": methods }))?],
            )?;
            Ok((tallies, lacking))
        })?;
        let (tallies, lacking): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        let mut index = overview::index(self.title, &self.analysis.engine, &places, &tallies);
        index["findings"] = leads::describe(&self.leads.findings, &places);
        index["redundant"] = leads::describe(&self.leads.redundant, &places);
        files[0].write(&packed("index", &index)?)?;
        files[0].write(after.as_bytes())?;
        commit(files, &[])?;
        Ok(lacking.into_iter().flatten().collect())
    }
}

fn settings(options: &Options) -> String {
    let text = format!("{:?} precision, context depth {}, {}", options.precision, options.context_depth, options.may);
    options.assumptions().names().iter().fold(text.to_lowercase(), |text, name| format!("{text}, assuming {name}"))
}

fn chunks(program: &Program, roots: &[MethodId]) -> Vec<(Option<String>, Vec<MethodId>)> {
    let mut by_file: IndexMap<Option<String>, Vec<MethodId>> = IndexMap::new();
    roots.iter().for_each(|&id| by_file.entry(program.likely_source_file(id)).or_default().push(id));
    let without_file = by_file.shift_remove(&None).unwrap_or_default();
    by_file.into_iter().chain(without_file.chunks(METHODS_WITHOUT_FILE).map(|ids| (None, ids.to_vec()))).collect()
}

/// An element with gzipped JSON in base 64, so that no text of the user's stands in the HTML.
fn packed(name: &str, value: &Value) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&serde_json::to_vec(value)?)?;
    let text = BASE64_STANDARD.encode(encoder.finish()?);
    Ok(format!("<script id=\"chunk-{name}\" type=\"text/plain\">{text}</script>\n").into_bytes())
}
