//! Random programs around the places that skip a kill. They grow from `shortcuts.txt`, and are small,
//! so that each guard is met often.

use super::flow_properties::no_pair_that_met_is_apart;
use super::properties::{assumptions, for_texts, is_sound, sets_cover_every_run, solvers_agree};
use crate::input::Layout;
use crate::options::{Backend, May, Options};
use crate::program::Program;
use fastrand::Rng;

struct Grammar(Vec<(String, String)>);

impl Grammar {
    fn read() -> Grammar {
        let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/src/tests/shortcuts.txt")).unwrap();
        let mut rules: Vec<(String, String)> = Vec::new();
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.split_once(' ').unwrap() {
                ("", more) => rules.last_mut().unwrap().1 += &format!("\n{}", more.trim()),
                (name, text) => rules.push((name.into(), text.trim().into())),
            }
        }
        Grammar(rules)
    }

    /// Makes every choice in a text.
    fn expand(&self, shape: &str, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut text = shape.to_owned();
        // The last opening brace has no other inside it.
        while let Some(start) = text.rfind(['{', '@']) {
            let rest = &text[start + 1..];
            let (length, choices): (usize, Vec<&str>) = if text[start..].starts_with('{') {
                let inside = rest.split_once('}').expect("a brace is closed").0;
                (inside.len() + 1, inside.split('|').collect())
            } else {
                let name = rest.split(|it: char| !it.is_alphabetic()).next().unwrap();
                (name.len(), self.0.iter().filter(|rule| rule.0 == name).map(|rule| rule.1.as_str()).collect())
            };
            let chosen = rng.choice(choices).unwrap_or_else(|| panic!("no rule for @{rest}")).to_owned();
            text.replace_range(start..=start + length, &chosen);
        }
        text
    }
}

/// Tries the shapes of these names in turn, each `rounds` times, and under changing assumptions.
fn for_shapes(
    names: &[&str],
    rounds: u64,
    least: usize,
    property: impl Fn(&Program, Options, u64) -> Result<usize, String> + Sync,
) {
    let grammar = Grammar::read();
    let shapes: Vec<_> = grammar.0.iter().filter(|rule| names.contains(&&*rule.0)).collect();
    let count = shapes.len() as u64;
    let generate = |seed: u64| {
        let (name, shape) = shapes[(seed % count) as usize];
        (grammar.expand(shape, seed), if name == "model" { Layout::Model } else { Layout::Doop })
    };
    for_texts(generate, rounds * count, least, |program, seed| {
        let assume = assumptions([0, 3, 0, 1, 3, 2][(seed / count % 6) as usize]);
        property(program, Options { assume, ..Options::default() }, seed)
    });
}

#[test]
fn no_shortcut_keeps_a_pair_that_a_run_ends() {
    for_shapes(&["doop", "model"], 48, 500, |program, options, _| {
        let with_sets = Options { may: May::Andersen, ..options.clone() };
        is_sound(program, &[Options { backend: Backend::Datalog, ..options.clone() }, with_sets, options], false)
    });
}

#[test]
fn no_strong_update_parts_a_pair_that_has_met() {
    for_shapes(&["flow", "copied"], 12, 1, |program, options, seed| {
        let settings = [(May::Diagrams, 1), (May::Diagrams, 3), (May::Conditional, 3)];
        let check = |(may, nodes_per_site)| {
            no_pair_that_met_is_apart(program, &Options { may, nodes_per_site, ..options.clone() }, 100, seed)
        };
        settings.into_iter().map(check).sum()
    });
}

#[test]
fn a_copy_holds_all_that_its_original_does() {
    for_shapes(&["copied"], 24, 100, |program, _, seed| {
        solvers_agree(program, seed)?;
        sets_cover_every_run(program)
    });
}
