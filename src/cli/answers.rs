//! The answers of `query`, for people and as JSON.

use super::console;
use super::listing::Listing;
use super::loaded::Loaded;
use super::objects::{self, Reply};
use crate::api::{Aliases, Analysis, Answer};
use crate::options::{May, Options};
use crate::output::{dot, dot_of_diagrams};
use crate::program::MethodId;
use crate::query::{Assuming, Doubting, End, Question, States, grounds, must_aliases};
use anyhow::{Result, bail};
use serde_json::{Value, json};

/// What is asked, and how it is answered.
#[derive(Clone, Copy, clap::Args)]
pub struct Style {
    /// Answer in JSON, one line a query, with full names
    #[arg(long)]
    pub json: bool,
    /// Print the alias graph for Graphviz, or under --may diagrams the diagrams
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// If two paths are not certain to be equal, say where the pair ended and what would keep it; else what the answer rests on
    #[arg(long)]
    why: bool,
    /// List the lines that make what one path may hold
    #[arg(long, conflicts_with_all = ["dot", "why"])]
    origins: bool,
    /// List the fields and variables that may point to the objects made at the place
    #[arg(long, conflicts_with_all = ["dot", "why", "origins"])]
    holders: bool,
    /// List everything, temporaries too, not only the nearest few
    #[arg(long)]
    all: bool,
}

impl Style {
    pub fn needs_a_path(self) -> bool {
        !self.dot && !self.holders
    }

    /// Whether `must` is all of the answer, if that is it.
    fn is_plain(self) -> bool {
        !(self.dot || self.why || self.origins || self.holders)
    }

    /// Takes a word of a typed question, if it is one of these flags.
    pub fn take(&mut self, word: &str) -> bool {
        let flag = match word {
            "--why" => &mut self.why,
            "--origins" => &mut self.origins,
            "--holders" => &mut self.holders,
            "--all" => &mut self.all,
            _ => return false,
        };
        *flag = true;
        true
    }
}

/// Answers without points-to sets as long as it can, since they take longer than all the rest.
pub struct Answerer<'a> {
    loaded: &'a Loaded,
    plain: Answers<'a>,
    with_sets: Option<Answers<'a>>,
    last_notice: Option<String>,
}

impl<'a> Answerer<'a> {
    pub fn new(loaded: &'a Loaded, options: &Options) -> Result<Self> {
        let plain = Answers::new(loaded.analysis_without_sets(options)?, &loaded.roots);
        Ok(Answerer { loaded, plain, with_sets: None, last_notice: None })
    }

    pub fn is_place(&self, text: &str) -> bool {
        self.plain.analysis.places.instructions(text).is_ok()
    }

    pub fn fallbacks(&self) -> Option<String> {
        self.with_sets.as_ref()?.analysis.fallbacks()
    }

    pub fn answer(&mut self, at: &str, paths: &[String], style: Style) -> Result<String> {
        let needs_sets = self.plain.analysis.engine.options.may != May::Cha && !self.plain.settles(at, paths, style)?;
        if needs_sets && self.with_sets.is_none() {
            self.with_sets = Some(Answers::new(self.loaded.with_sets(self.plain.analysis)?, &self.loaded.roots));
        }
        let answers = self.with_sets.as_mut().filter(|_| needs_sets).unwrap_or(&mut self.plain);
        let answer = answers.answer(at, paths, style);
        let engine = &self.with_sets.as_ref().unwrap_or(&self.plain).analysis.engine;
        if let Some(notice) = engine.lost_paths().filter(|it| self.last_notice.as_ref() != Some(it)) {
            console::warn(self.last_notice.insert(notice));
        }
        answer
    }
}

struct Answers<'a> {
    analysis: &'static Analysis<'static>,
    states: States<'static>,
    assuming: Assuming<'static>,
    doubting: Doubting<'static>,
    /// The methods in which may-aliases are looked for.
    roots: &'a [MethodId],
}

impl<'a> Answers<'a> {
    fn new(analysis: &'static Analysis<'static>, roots: &'a [MethodId]) -> Self {
        let states = States::new(&analysis.engine);
        Answers { analysis, states, assuming: Assuming::default(), doubting: Doubting::default(), roots }
    }

    /// Whether no finer analysis can add to its answer. A question that is wrong fails here.
    fn settles(&mut self, at: &str, paths: &[String], style: Style) -> Result<bool> {
        let aliases = self.analysis.aliases_from(&mut self.states, at)?;
        Ok(match paths {
            _ if style.dot || style.holders => false,
            [a, b] => aliases.ask([a, b])?.is_must() && style.is_plain(),
            [path] => aliases.ask([path]).map(|_| false)?,
            _ => true,
        })
    }

    fn answer(&mut self, at: &str, paths: &[String], style: Style) -> Result<String> {
        let (program, aliases) = (self.analysis.engine.program, self.analysis.aliases_from(&mut self.states, at)?);
        let reply = match paths {
            _ if style.dot => return Ok(aliases.place.ends.iter().map(|end| self.drawn(end, style)).collect()),
            [] if style.holders => objects::holders(program, self.analysis.holders_in(self.roots, at)?, style.all),
            _ if style.holders => bail!("--holders takes no path"),
            [path] if style.origins => {
                let question = aliases.ask([path])?;
                let (origins, [label]) = (self.analysis.may().origins(&question), self.short(&question, [path]));
                let reply = objects::origins(program, question.method(), &label, origins, style.all);
                Reply { json: self.with_question(&question, reply.json), ..reply }
            }
            _ if style.origins => bail!("--origins needs one path"),
            [a, b] => self.relation(&aliases, [a, b], style)?,
            _ if style.why => bail!("--why needs two paths"),
            [path] => self.aliases(&aliases.ask([path])?, path, style)?,
            _ => bail!("expected a place and one or two paths"),
        };
        Ok(if style.json { format!("{}\n", reply.json) } else { reply.text })
    }

    fn drawn(&self, end: &End, style: Style) -> String {
        let labels = end.labels(self.analysis.engine.program);
        match self.analysis.flow().and_then(|flow| flow.diagrams(end.method)) {
            Some(diagrams) => {
                dot_of_diagrams(labels, &diagrams.pictures(end.at, &|it| style.all || !labels.is_temporary(it)))
            }
            None => dot(labels, &end.shape),
        }
    }

    /// Adds what was asked, in full names.
    fn with_question<const N: usize>(&self, question: &Question<N>, mut fields: Value) -> Value {
        let program = self.analysis.engine.program;
        let mut names = question
            .ends
            .iter()
            .map(|(end, _)| program.methods[end.method].instructions[end.at].name.map(|it| program.names.text(it)));
        let (first, paths) = &question.ends[0];
        if question.ends.len() > 1 {
            fields["ends"] = names.clone().flatten().collect();
        }
        fields["instruction"] = names.next().flatten().into();
        fields["paths"] = paths.iter().map(|path| path.name(program, first.method)).collect();
        fields
    }

    fn relation(&mut self, aliases: &Aliases<'static>, texts: [&str; 2], style: Style) -> Result<Reply> {
        let question = aliases.ask(texts)?;
        let (answer, meaning) = match aliases.answer(&question) {
            Answer::Must => ("must", "are certain to be equal"),
            Answer::May => ("may", "are proved neither equal nor apart"),
            Answer::No => ("no", "are never the same object"),
        };
        let [a, b] = self.short(&question, texts);
        let mut text = format!("{answer} ({a} and {b} {meaning})\n");
        let mut fields = self.with_question(&question, json!({ "answer": answer }));
        if style.why
            && let Some(why) = aliases.why(&mut self.states, &self.assuming, &question)?
        {
            text.extend(why.lines().iter().map(|line| format!("  {line}\n")));
            let steps: Value = why.steps.iter().map(|(at, text)| json!({ "at": at, "text": text })).collect();
            fields["why"] = json!({ "steps": steps, "kept_by": why.kept_by.map(|it| it.names()), "absent": why.absent, "remedy": why.remedy });
        } else if style.why {
            let grounds = grounds(&self.analysis.pre_analysis, &self.analysis.engine, &self.doubting, &question)?;
            text.extend(grounds.iter().map(|line| format!("  {line}\n")));
            fields["rests_on"] = grounds.into();
        }
        Ok(Reply { text, json: fields })
    }

    /// The paths as they were typed, unless that was in full.
    fn short<const N: usize>(&self, question: &Question<N>, texts: [&str; N]) -> [String; N] {
        let (end, paths) = &question.ends[0];
        let labels = end.labels(self.analysis.engine.program);
        std::array::from_fn(|n| if texts[n].contains('<') { labels.path(&paths[n]) } else { texts[n].to_owned() })
    }

    fn aliases(&self, question: &Question<1>, typed: &str, style: Style) -> Result<Reply> {
        let (program, method) = (self.analysis.engine.program, question.method());
        let must = must_aliases(program, question, self.analysis.engine.options.path_length)?;
        let shown: Vec<_> = must.iter().filter(|alias| style.all || !alias.is_redundant).collect();
        let [label] = self.short(question, [typed]);
        let mut text = format!("must-aliases of {label} ({}):\n", shown.len());
        text.extend(shown.iter().map(|alias| format!("  {}\n", alias.label)));

        let may =
            self.analysis.may().aliases(question, self.roots).map(|found| Listing { program, near: method, found });
        text += &match &may {
            Some(may) => may.text("may-aliases", style.all),
            None => "may-aliases: not known, since there is no points-to set for it\n".into(),
        };
        let must: Vec<String> = must.iter().map(|alias| alias.path.name(program, method)).collect();
        let may = may.filter(|_| style.json).map(|may| may.json());
        Ok(Reply { text, json: self.with_question(question, json!({ "must": must, "may": may })) })
    }
}
