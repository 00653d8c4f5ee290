//! `mustalias query`

use super::answers::{Answerer, Style};
use super::console::{self, wrong_usage};
use super::flags::{Bounds, Common};
use super::loaded::Loaded;
use super::questions::{self, Lines};
use super::summary;
use crate::input::{Detail, is_archive};
use crate::options::May;
use anyhow::{Context, Result, anyhow};
use serde_json::json;
use std::io::IsTerminal;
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
        let mut answers = Answerer::new(&loaded, &options)?;
        match &self.at {
            Some(at) => console::print(&answers.answer(at, &self.paths, self.style)?)?,
            None => self.read_queries(&mut answers)?,
        }
        self.common.tell(&summary::fallbacks(answers.fallbacks()));
        Ok(())
    }

    fn read_queries(&self, answers: &mut Answerer) -> Result<()> {
        const UNREADABLE: &str = "cannot read standard input";
        let is_interactive = std::io::stdin().is_terminal();
        let prompt = || console::tell(if is_interactive { "mustalias> " } else { "" });
        if is_interactive {
            console::tell("Type PLACE PATH [PATH], such as: Tool.java:42 this.next x. Ctrl-D ends.\n");
        }
        prompt();
        let (mut lines, mut number) = (Lines::new(std::io::stdin().lock()).context(UNREADABLE)?, 0u64);
        while let Some(line) = lines.read().context(UNREADABLE)? {
            number += 1;
            match self.answer_line(answers, &line) {
                Ok(answer) => console::print(&answer)?,
                Err(error) if self.style.json => {
                    console::print(&format!("{}\n", json!({ "error": format!("{error:#}") })))?
                }
                Err(error) if is_interactive => console::error(&error),
                Err(error) => console::error(&anyhow!("{error:#}\n  (line {number} of standard input)")),
            }
            prompt();
        }
        Ok(())
    }

    fn answer_line(&self, answers: &mut Answerer, line: &str) -> Result<String> {
        let (mut style, mut line) = (self.style, line);
        while let Some((flag, rest)) = line.split_once([' ', '\t'])
            && (flag == "--at" || style.take(flag))
        {
            line = rest.trim_start();
        }
        let mut words = questions::words(line, |word| answers.is_place(word));
        words.retain(|word| word != "--at" && !style.take(word));
        words.split_first().map_or(Ok(String::new()), |(at, paths)| answers.answer(at, paths, style))
    }
}
