//! `mustalias query`

use super::answers::{Answers, Style};
use super::console::{self, wrong_usage};
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::summary;
use super::words::words;
use crate::input::{Detail, is_archive};
use crate::options::May;
use anyhow::{Context, Result};
use serde_json::json;
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

/// Ask about the aliases right after a source line or an instruction
#[derive(clap::Args)]
#[command(
    override_usage = "mustalias query [OPTIONS] <INPUT>... [--at <PLACE> <PATH> [PATH]]",
    after_help = "\
One path gets its aliases, and two whether they alias: x, this.next.other, Class.field.
Without --at, queries are read from standard input, one a line: PLACE PATH [PATH].

Examples:
  mustalias query app.jar --at Shop.java:6 first this.door    must, may or no
  mustalias query app.jar --at Shop.java:23 a b --why         where the pair ended
  mustalias query app.jar --at Shop.java:6 first              the aliases of first
  mustalias query app.jar --at Shop.java:6 first --origins    the lines that make its objects
  mustalias query app.jar --at Shop.java:26 --holders         what points to the objects made there
  mustalias query facts/cases --at Cases.loadTwice:3 --dot    the alias graph"
)]
pub struct Query {
    #[command(flatten)]
    common: Common,
    /// File.java:LINE, Class.method:INDEX, or an instruction's full name
    #[arg(long, value_name = "PLACE")]
    at: Option<String>,
    #[arg(skip)]
    paths: Vec<String>,
    #[command(flatten)]
    style: Style,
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
        if self.at.is_some() && self.paths.is_empty() && self.style.needs_a_path() {
            wrong_usage("--at needs one or two paths, or --dot, or --holders");
        }
        let options = self.common.options(&self.bounds, May::Andersen);
        let loaded = Loaded::new(&self.common, &options, Detail::Display)?;
        let analysis = loaded.analysis(&options)?;
        let mut answers = Answers::new(analysis, loaded.roots);
        match &self.at {
            Some(at) => console::print(&answers.answer(at, &self.paths, self.style)?)?,
            None => self.read_queries(&mut answers)?,
        }
        self.common.tell(&summary::fallbacks(analysis.fallbacks()));
        Ok(())
    }

    fn read_queries(&self, answers: &mut Answers) -> Result<()> {
        let mut input = std::io::stdin().lock();
        let is_interactive = input.is_terminal();
        if is_interactive {
            console::tell("Type PLACE PATH [PATH], such as: Tool.java:42 this.next x. Ctrl-D ends.\n");
        }
        loop {
            console::tell(if is_interactive { "mustalias> " } else { "" });
            let mut line = Vec::new();
            if input.read_until(b'\n', &mut line).context("cannot read standard input")? == 0 {
                return Ok(());
            }
            match self.answer_line(answers, String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').trim()) {
                Ok(answer) => console::print(&answer)?,
                Err(error) if self.style.json => {
                    console::print(&format!("{}\n", json!({ "error": format!("{error:#}") })))?
                }
                Err(error) => console::error(&error),
            }
        }
    }

    fn answer_line(&self, answers: &mut Answers, line: &str) -> Result<String> {
        let (mut words, mut style) = (words(line.strip_prefix("--at").unwrap_or(line)), self.style);
        words.retain(|word| !style.take(word));
        let Some((at, paths)) = words.split_first() else { return Ok(String::new()) };
        // Doop's name for a `throw` has a space in it.
        match paths.split_first() {
            Some((rest, paths)) if at.ends_with("/throw") => answers.answer(&format!("{at} {rest}"), paths, style),
            _ => answers.answer(at, paths, style),
        }
    }
}
