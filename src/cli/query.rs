//! `mustalias query`

use super::console;
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::usage::wrong_usage;
use crate::input::{Detail, is_archive};
use crate::must::{AccessPath, Shape};
use crate::options::May;
use crate::output::dot;
use crate::program::{MethodId, Var};
use crate::query::{Labels, Queries, parse_path};
use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

/// Ask about the aliases right after one instruction
#[derive(clap::Args)]
#[command(
    override_usage = "mustalias query [OPTIONS] <INPUT>... [--at <INSTRUCTION> <PATH> [PATH]]",
    after_help = "\
One path gets its aliases, and two whether they alias: x, this.next.other, Class.field.
Without --at, queries are read from standard input, one a line: INSTRUCTION PATH [PATH].

Examples:
  mustalias query facts/cases --at Cases.loadTwice:3 a b      must, may or no
  mustalias query facts/cases --at Cases.loadTwice:3 a        all aliases of a
  mustalias query facts/cases --at Cases.loadTwice:3 --dot    the alias graph"
)]
pub struct Query {
    #[command(flatten)]
    common: Common,
    /// The instruction: its full name, or Class.method:INDEX
    #[arg(long, value_name = "INSTRUCTION")]
    at: Option<String>,
    #[arg(skip)]
    paths: Vec<String>,
    /// Answer in JSON, one line a query, with full names
    #[arg(long)]
    json: bool,
    /// Print the instruction's alias graph for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    bounds: Bounds,
}

impl Query {
    /// The paths follow the inputs. An input after the first has to look like one.
    fn split_off_paths(&mut self) {
        let inputs = &mut self.common.inputs;
        let is_path = |word: &&PathBuf| {
            let text = word.to_string_lossy();
            !(word.exists()
                && (is_archive(&text) || text.ends_with(".class") || text.contains(std::path::is_separator)))
        };
        let count = inputs[1..].iter().rev().take_while(is_path).count();
        if self.at.is_some() {
            let paths = inputs.split_off(inputs.len() - count.min(2));
            self.paths = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
        }
        if let Some(extra) = inputs[1..].iter().filter(is_path).find(|word| !word.exists()) {
            wrong_usage(&format!("`{}` is no input, and at most two paths can follow --at", extra.display()));
        }
    }

    pub fn run(mut self) -> Result<()> {
        self.split_off_paths();
        if self.at.is_some() && self.paths.is_empty() && !self.dot {
            wrong_usage("--at needs one or two paths, or --dot");
        }
        let options = self.common.options(&self.bounds, May::Andersen);
        let loaded = Loaded::new(&self.common, &options, Detail::Analysis)?;
        let (foundation, engine) = loaded.engine(&options)?;
        let mut answers =
            Answers { flags: &self, queries: Queries::new(foundation, engine), roots: loaded.roots, last_notice: None };
        match &self.at {
            Some(at) => console::print(&answers.answer(at, &self.paths)?),
            None => answers.read_queries(),
        }
    }
}

struct Answers<'a> {
    flags: &'a Query,
    queries: Queries<'static>,
    /// The methods in which may-aliases are looked for.
    roots: Vec<MethodId>,
    last_notice: Option<String>,
}

impl Answers<'_> {
    fn read_queries(&mut self) -> Result<()> {
        let mut input = std::io::stdin().lock();
        let is_interactive = input.is_terminal();
        if is_interactive {
            console::tell("Type INSTRUCTION PATH [PATH], such as: Tool.main:42 this.next x. Ctrl-D ends.\n");
        }
        loop {
            console::tell(if is_interactive { "mustalias> " } else { "" });
            let mut line = Vec::new();
            if input.read_until(b'\n', &mut line).context("cannot read standard input")? == 0 {
                return Ok(());
            }
            match self.answer_line(String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').trim()) {
                Ok(answer) => console::print(&answer)?,
                Err(error) if self.flags.json => {
                    console::print(&format!("{}\n", json!({ "error": format!("{error:#}") })))?
                }
                Err(error) => console::error(&error),
            }
        }
    }

    fn answer_line(&mut self, line: &str) -> Result<String> {
        let words = words(line.strip_prefix("--at").unwrap_or(line));
        let Some((at, paths)) = words.split_first() else { return Ok(String::new()) };
        // Doop's name for a `throw` has a space in it.
        match paths.split_first() {
            Some((rest, paths)) if at.ends_with("/throw") => self.answer(&format!("{at} {rest}"), paths),
            _ => self.answer(at, paths),
        }
    }

    fn answer(&mut self, at: &str, paths: &[String]) -> Result<String> {
        let (method, at) = self.queries.find_instruction(at)?;
        let (hierarchy, program) = (&self.queries.may.foundation.hierarchy, self.queries.engine.program);
        let paths = paths.iter().map(|path| parse_path(hierarchy, method, at, path)).collect::<Result<Vec<_>>>()?;
        let (shape, labels) = (self.queries.aliases_after(method, at)?, Labels { program, method });
        if let Some(notice) = self.queries.engine.lost_paths().filter(|it| self.last_notice.as_ref() != Some(it)) {
            console::warn(self.last_notice.insert(notice));
        }
        let (text, mut fields) = match &paths[..] {
            _ if self.flags.dot => return Ok(dot(labels, &shape)),
            [a, b] => self.relation(labels, &shape, a, b),
            [path] => self.aliases(labels, &shape, path)?,
            _ => bail!("expected an instruction and one or two paths"),
        };
        if !self.flags.json {
            return Ok(text);
        }
        fields["instruction"] =
            program.methods[method].instructions[at].name.map(|name| program.names.text(name)).into();
        fields["paths"] = paths.iter().map(|path| path.name(program, method)).collect();
        Ok(format!("{fields}\n"))
    }

    /// The answer for people, and for programs.
    fn relation(&mut self, labels: Labels, shape: &Shape, a: &AccessPath, b: &AccessPath) -> (String, Value) {
        let (answer, meaning) = if shape.must_alias(a, b) {
            ("must", "are certain to be equal")
        } else if self.queries.may.may_alias(labels.method, a, b) {
            ("may", "are proved neither equal nor apart")
        } else {
            ("no", "are never the same object")
        };
        (format!("{answer} ({} and {} {meaning})\n", labels.path(a), labels.path(b)), json!({ "answer": answer }))
    }

    fn aliases(&mut self, labels: Labels, shape: &Shape, path: &AccessPath) -> Result<(String, Value)> {
        let Labels { program, method } = labels;
        let must = shape.all_aliases(path, self.flags.bounds.path_length)?;
        let mut text = format!("must-aliases of {} ({}):\n", labels.path(path), must.len());
        text.extend(must.iter().map(|alias| format!("  {}\n", labels.path(alias))));
        let must: Vec<String> = must.iter().map(|alias| alias.name(program, method)).collect();

        let Some(may) = self.queries.may.variables(method, path, &self.roots) else {
            return Ok((
                text + "may-aliases: not known, since there is no points-to set for it\n",
                json!({ "must": must, "may": null }),
            ));
        };
        text += &format!("may-aliases ({}):\n", may.iter().map(|(_, variables)| variables.len()).sum::<usize>());
        let mut by_class: BTreeMap<&str, Vec<(Labels, Vec<Var>)>> = BTreeMap::new();
        for (method, variables) in may {
            let class = program.signature(method).map_or("", |signature| signature.class);
            by_class.entry(class).or_default().push((Labels { program, method }, variables));
        }
        let mut may = Vec::new();
        for (class, methods) in by_class {
            text.extend((!class.is_empty()).then(|| format!("  {class}\n")));
            for (labels, variables) in methods {
                let short: Vec<&str> = variables.iter().map(|&variable| labels.variable(variable)).collect();
                text += &format!("    {}: {}\n", labels.member(), short.join(", "));
                let declared = &program.methods[labels.method].variables;
                let full: Vec<String> =
                    variables.iter().map(|&variable| program.names.text(declared[variable].name)).collect();
                may.push(json!({ "class": class, "method": program.method_name(labels.method), "variables": full }));
            }
        }
        Ok((text, json!({ "must": must, "may": may })))
    }
}

/// Splits at tabs if there are any, and otherwise at spaces outside quotes, `<…>` and `(…)`.
fn words(line: &str) -> Vec<String> {
    if line.contains('\t') {
        return line.split('\t').map(str::trim).filter(|word| !word.is_empty()).map(String::from).collect();
    }
    let mut words = vec![String::new()];
    let (mut quote, mut depth) = (None, 0usize);
    for character in line.chars() {
        let word = words.last_mut().expect("there is always a current word");
        match character {
            '"' | '\'' if word.is_empty() && quote.is_none() => quote = Some(character),
            _ if quote == Some(character) && depth == 0 => quote = None,
            ' ' if quote.is_none() && depth == 0 => words.push(String::new()),
            _ => {
                depth = (depth + usize::from("<(".contains(character)))
                    .saturating_sub(usize::from(">)".contains(character)));
                word.push(character);
            }
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
