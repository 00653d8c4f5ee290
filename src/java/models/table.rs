//! All the models of methods by signature: those that are compiled in, and those in a user's files.

use super::methods::{Effect, Model, Receivers};
use crate::program::ModelFile;
use anyhow::{Context, Result, bail, ensure};
use foldhash::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

const VERSION: &str = "1";

pub(super) const FILES: [&str; 8] = [
    include_str!("../../../models/methods/core.txt"),
    include_str!("../../../models/methods/strings.txt"),
    include_str!("../../../models/methods/numbers.txt"),
    include_str!("../../../models/methods/collections.txt"),
    include_str!("../../../models/methods/containers.txt"),
    include_str!("../../../models/methods/locks.txt"),
    include_str!("../../../models/methods/exceptions.txt"),
    include_str!("../../../models/methods/kotlin.txt"),
];

#[derive(Clone, Default)]
pub struct Models {
    by_member: HashMap<&'static str, Namesakes>,
    /// The class and the member of each of the user's rows, with its place.
    pub given: Vec<(&'static str, &'static str, &'static str)>,
}

/// The models of one signature, each with the class that it runs in.
#[derive(Clone, Default)]
pub struct Namesakes(Vec<(&'static str, &'static Model)>);

impl Models {
    pub fn built_in() -> &'static Models {
        static BUILT_IN: LazyLock<Models> = LazyLock::new(|| {
            let mut models = Models::default();
            FILES.into_iter().try_for_each(|text| models.add(None, text)).expect("models/methods is well formed");
            models
        });
        &BUILT_IN
    }

    /// A user's row takes the place of an earlier one. Models live as long as the process, so each list of files is read once.
    pub fn with(files: &[ModelFile]) -> Result<&'static Models> {
        static READ: Mutex<Vec<(&[ModelFile], &Models)>> = Mutex::new(Vec::new());
        if files.is_empty() {
            return Ok(Models::built_in());
        }
        let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, models)) = read.iter().find(|(theirs, _)| *theirs == files) {
            return Ok(models);
        }
        let (files, mut models) = (&*files.to_vec().leak(), Models::built_in().clone());
        files.iter().try_for_each(|file| models.add(Some(&file.name), &file.text))?;
        Ok(read.push_mut((files, Box::leak(Box::new(models)))).1)
    }

    /// The classes with a row that `compares`.
    pub fn comparing_classes(&self) -> impl Iterator<Item = &'static str> {
        self.by_member.values().flat_map(|it| &it.0).filter(|(_, model)| model.compares).map(|&(class, _)| class)
    }

    pub fn namesakes(&self, member: &str) -> Option<&Namesakes> {
        self.by_member.get(member)
    }

    /// The row that holds wherever that method runs.
    pub fn of(&self, class: &str, member: &str) -> Option<&'static Model> {
        self.namesakes(member)?.in_class(class).filter(|it| it.receivers != Receivers::Exact)
    }

    fn add(&mut self, file: Option<&str>, text: &'static str) -> Result<()> {
        let mut class = None;
        for (number, line) in (1..).zip(text.lines()) {
            let place = || format!("{}:{number}", file.unwrap_or("models/methods"));
            let line = line.split('#').next().unwrap_or(line).trim();
            match (line.strip_prefix('[').and_then(|it| it.strip_suffix(']')), line.strip_prefix("version ")) {
                _ if line.is_empty() => {}
                (Some(name), _) => class = Some(name.trim()),
                (_, Some(version)) => ensure!(
                    version.trim() == VERSION,
                    "{}: it has version {version}, and this release reads version {VERSION}",
                    place()
                ),
                _ => self.add_row(class, line, file.map(|_| place())).with_context(place)?,
            }
        }
        Ok(())
    }

    fn add_row(&mut self, class: Option<&'static str>, row: &'static str, place: Option<String>) -> Result<()> {
        let class = class.context("a row needs a class before it, such as [java.util.Objects]")?;
        let (signature, words) = row.split_once(':').unwrap_or((row, ""));
        let parts = signature.trim_end().strip_suffix(')').and_then(|it| it.split_once('('));
        let (head, parameters) = parts.unwrap_or_default();
        let [result, name] = Vec::from_iter(head.split_whitespace())[..] else {
            bail!("expected a signature such as `int size()` or `void add(int,java.lang.Object)`")
        };
        let parameters = Vec::from_iter(parameters.split(',').map(str::trim).filter(|it| !it.is_empty()));
        let member = &*format!("{result} {name}({})", parameters.join(",")).leak();
        let mut model = Model { place, ..Model::parse(words, parameters.len())? };
        // The application can read the fields in which other libraries keep things.
        if model.place.is_some()
            && model.effects.iter().any(|it| matches!(it, Effect::Keeps(_) | Effect::Adds(_) | Effect::Changes))
        {
            model.effects.push(Effect::Internal);
        }
        let model = &*Box::leak(Box::new(model));
        self.given.extend(model.place.as_deref().map(|place| (class, member, place)));
        let Namesakes(namesakes) = self.by_member.entry(member).or_default();
        namesakes.retain(|&(theirs, _)| theirs != class);
        namesakes.push((class, model));
        Ok(())
    }
}

impl Namesakes {
    pub fn in_class(&self, class: &str) -> Option<&'static Model> {
        self.0.iter().find(|&&(theirs, _)| theirs == class).map(|&(_, model)| model)
    }

    pub fn all(&self) -> impl Iterator<Item = &'static Model> {
        self.0.iter().map(|&(_, model)| model)
    }
}
