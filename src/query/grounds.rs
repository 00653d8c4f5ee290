//! Says which models and files a `must` rests on, by solving again without them.

use super::endings::{Ending, Pair, ending, fields_of};
use super::labels::Labels;
use super::place::{End, Question, States};
use super::why::Chain;
use crate::analysis::must::{Engine, PreAnalysis};
use crate::lowered::{Link, Resolver};
use crate::options::{Options, Trusted};
use crate::program::*;
use anyhow::Result;
use itertools::Itertools;
use std::sync::OnceLock;

/// The engines without the files of reflection, without the user's models and without any, made when they are needed.
pub type Doubting<'p> = [OnceLock<Engine<'p>>; 3];

/// Sentences. Of several models that the answer needs, they name the user's first and one of those that are built in.
pub fn grounds<'p>(
    pre_analysis: &PreAnalysis<'p>,
    engine: &Engine,
    doubting: &Doubting<'p>,
    question: &Question<2>,
) -> Result<Vec<String>> {
    let (options, mut found) = (&engine.options, Vec::new());
    let lesser = [
        (options.lists_reflection(), Options { reflection: Vec::new(), ..options.clone() }),
        (!engine.program.model_files.is_empty(), Options { models: Trusted::BuiltIn, ..options.clone() }),
        (true, Options { models: Trusted::None, ..options.clone() }),
    ];
    for ((_, lesser), doubting) in lesser.into_iter().zip(doubting).filter(|((applies, _), _)| *applies) {
        let mut states = States::new(doubting.get_or_init(|| Engine::new(pre_analysis, &lesser)));
        for (end, pair) in &question.ends {
            if states.after(end.method, end.at)?.must_alias(&pair[0], &pair[1]) {
                continue;
            }
            found.push(match lesser.models {
                Trusted::All => format!(
                    "It rests on the reflection in {}.",
                    options.reflection.iter().map(|it| it.display()).join(" and ")
                ),
                _ if let Some(model) = needed_model(engine, &mut states, end, pair)? => model,
                Trusted::BuiltIn => format!(
                    "It rests on the models in {}.",
                    engine.program.model_files.iter().map(|it| &it.name).join(" and ")
                ),
                Trusted::None => "It rests on the models of the library.".into(),
            });
            break;
        }
    }
    Ok(found.into_iter().unique().collect())
}

/// The model of the call that ends the pair in `without`.
fn needed_model(engine: &Engine, without: &mut States, end: &End, pair: &Pair) -> Result<Option<String>> {
    let place = match ending(without, end.method, end.at, pair)? {
        Ending::At(at, pair) => {
            let chain = Chain::of(without.engine.planner(end.method), end.method, at, &fields_of(&pair));
            chain.and_then(|it| it.steps.last().map(|step| (step.method, step.at)))
        }
        Ending::Unrelated(origin) => origin.map(|(at, _)| (end.method, at)),
        Ending::OnOneWay(_) => None,
    };
    let (program, calls) = (engine.program, &engine.planner(end.method).calls);
    let describe = |(method, at): (MethodId, Insn)| {
        let Op::Call(call) = &program.methods[method].instructions[at].op else { return None };
        let Link::Model { modelled, .. } = calls.link(method, at, call) else { return None };
        let (called, position) = (Labels { program, method }.callee(call), Labels { program, method }.position(at));
        let called = modelled.method.map_or(called, |method| Labels { program, method }.method());
        let source = modelled
            .model
            .place
            .as_deref()
            .map_or("the built-in model".into(), |place| format!("the model at {place}"));
        Some(format!("It rests on {source} for {called}, which {position} calls."))
    };
    Ok(place.and_then(describe))
}
