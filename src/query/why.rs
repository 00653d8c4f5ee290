//! Says in words why a pair is not proved, and what would keep it.

use super::endings::{Ending, Pair, ending, fields_of};
use super::labels::Labels;
use super::place::{End, Question, States};
use crate::analysis::mod_ref::{Blame, Culprit, Suspects};
use crate::analysis::must::plan::{PlanInput, Planner};
use crate::analysis::must::{AccessPath, Engine, PreAnalysis, Root};
use crate::options::{Assumptions, Options, Precision};
use crate::program::*;
use anyhow::Result;
use std::sync::OnceLock;

/// The sets of assumptions that can keep a pair, by `Assumptions::numbered`, the smaller first.
const ASSUMPTIONS: [usize; 5] = [1, 2, 3, 5, 7];

/// An engine for each of `ASSUMPTIONS`, made when advice needs it.
pub type Assuming<'p> = [OnceLock<Engine<'p>>; 5];

#[derive(Default)]
pub struct Explanation {
    /// Each is a position and what happens there.
    pub steps: Vec<(String, String)>,
    /// The fewest assumptions under which the pair is proved.
    pub kept_by: Option<Assumptions>,
    /// A class on the way that the input does not show.
    pub absent: Option<String>,
}

impl Explanation {
    pub fn lines(&self) -> Vec<String> {
        let steps = self.steps.iter().map(|(position, text)| format!("{position}: {text}"));
        let kept_by = self.kept_by.map(|it| format!("--assume {} would keep the pair.", it.names().join(",")));
        let absent = self.absent.iter().map(|class| {
            format!("{class} is absent: name its jar with --classpath, or as an input so that its code is read.")
        });
        steps.chain(kept_by).chain(absent).collect()
    }
}

/// For a question whose answer is not `must`.
pub fn explain<'p>(
    pre_analysis: &PreAnalysis<'p>,
    states: &mut States,
    assuming: &Assuming<'p>,
    question: &Question<2>,
) -> Result<Explanation> {
    let (engine, mut explanation) = (states.engine, Explanation::default());
    let failing = question.ends.iter().find(|(end, [a, b])| !end.shape.must_alias(a, b));
    let (end, pair) = failing.unwrap_or(&question.ends[0]);
    let labels = end.labels(engine.program);
    let mut say = |at, text: String| explanation.steps.push((labels.position(at), text));
    match failing.map(|_| ending(states, end.method, end.at, pair)).transpose()? {
        None => say(end.at, "the line has another end, at which a name is out of scope".into()),
        Some(Ending::OnOneWay(at)) => say(at, "the pair holds on one way here, but not on every way".into()),
        Some(Ending::Unrelated(None)) => say(end.at, "nothing makes them equal: they come from the caller".into()),
        Some(Ending::Unrelated(Some((at, variable)))) => {
            say(at, format!("{} gives a value that is not known to be the other's", labels.expression(variable)))
        }
        Some(Ending::At(at, pair)) => explanation.add_ending(engine.planner(end.method), labels, at, &pair),
    }

    let Options { assume: given, precision, .. } = engine.options;
    for (assume, engine) in ASSUMPTIONS
        .map(Assumptions::numbered)
        .into_iter()
        .zip(assuming)
        .filter(|_| precision == Precision::Full && !question.is_partial)
    {
        if assume == given || given.names().iter().any(|name| !assume.names().contains(name)) {
            continue;
        }
        let engine =
            engine.get_or_init(|| Engine::new(pre_analysis, &Options { assume, ..states.engine.options.clone() }));
        let mut states = States::new(engine);
        let mut holds =
            |(end, [a, b]): &(&End, Pair)| states.after(end.method, end.at).map(|shape| shape.must_alias(a, b));
        if question.ends.iter().try_fold(true, |all, end| anyhow::Ok(all && holds(end)?))? {
            explanation.kept_by = Some(assume);
            break;
        }
    }
    Ok(explanation)
}

impl Explanation {
    fn add_ending(&mut self, planner: &Planner, labels: Labels, at: Insn, pair: &Pair) {
        let PlanInput { program, mod_ref, .. } = &planner.input;
        let fields = fields_of(pair);
        let declared = || fields.iter().copied().filter(|field| field.index() < program.fields.len());
        if let Some(field) = declared().find(|&field| !mod_ref.heap.is_in_paths(program, field)) {
            let is_declared = program.fields[field].is_declared();
            let reason = if is_declared { "is volatile" } else { "may be volatile, since its class is not shown" };
            self.steps
                .push((labels.position(at), format!("{} {reason}, so it may change at any time", labels.field(field))));
            self.absent = absent(program, program.fields[field].class);
            return;
        }
        let ended = match pair.each_ref().map(|path| spelled(labels, path)) {
            [a, b] if a != b => format!("{a} and {b} are equal before, but"),
            _ => "they are equal before, but".into(),
        };
        let Some(chain) = Chain::of(planner, labels.method, at, &fields) else {
            return self.steps.push((labels.position(at), format!("{ended} not known to be after")));
        };
        for (number, Step { method, at, does }) in chain.steps.into_iter().enumerate() {
            let labels = Labels { program, method };
            let subject = if number == 0 { format!("{ended} this") } else { labels.method() };
            self.steps.push((labels.position(at), format!("{subject} {does}")));
        }
        self.absent = chain.absent;
    }
}

/// How an instruction comes to write a field: it, and each that the one before runs, down to the culprit.
#[derive(Clone)]
pub struct Chain {
    pub steps: Vec<Step>,
    /// The class that makes the culprit unknown, if the input does not show it.
    pub absent: Option<String>,
}

#[derive(Clone)]
pub struct Step {
    pub method: MethodId,
    pub at: Insn,
    /// A sentence without its subject.
    pub does: String,
}

impl Chain {
    /// The shortest that leads to a write of any of `fields`.
    pub fn of(planner: &Planner, method: MethodId, at: Insn, fields: &[FieldId]) -> Option<Chain> {
        let PlanInput { program, calls, mod_ref, .. } = &planner.input;
        let Blame { chain: places, culprit } = Suspects { calls, mod_ref, fields }.blame(method, at)?;
        let mut chain = Chain { steps: Vec::new(), absent: None };
        for (number, &(method, at)) in places.iter().enumerate() {
            let does = match places.get(number + 1) {
                Some(&(method, _)) if program.signature(method).is_some_and(|it| it.name == "<clinit>") => {
                    format!("may run the initialiser {}", Labels { program, method }.method())
                }
                Some(&(method, _)) => format!("calls {}", Labels { program, method }.method()),
                None => chain.deed(planner, Labels { program, method }, at, culprit),
            };
            chain.steps.push(Step { method, at, does });
        }
        Some(chain)
    }

    fn deed(&mut self, planner: &Planner, labels: Labels, at: Insn, culprit: Culprit) -> String {
        let program = planner.program;
        let op = &program.methods[labels.method].instructions[at].op;
        let named = if let Op::Call(call) = op { call.callee.named_methods().next() } else { None };
        let called = named.map_or("a method".into(), |method| Labels { program, method }.method());
        let can_do = if planner.calls.detail.has_threads {
            "may write any field"
        } else {
            "may write it or call the application back"
        };
        match (culprit, op) {
            (Culprit::Store, &Op::Store { base: Some(base), field, .. }) => {
                format!("writes {}.{}", labels.expression(base), labels.field(field))
            }
            (Culprit::Store, &Op::Store { field, .. }) => format!("writes {}", labels.field(field)),
            (Culprit::Store, _) => "writes an element of an array".into(),
            (Culprit::UnknownCode, _) => {
                self.absent = absent(program, named.and_then(|method| program.methods[method].class));
                format!("calls {called}, which runs unknown code that {can_do}")
            }
            (Culprit::UnknownInitializer(class), _) => {
                self.absent = absent(program, Some(class));
                format!("may initialise {}, which runs unknown code that {can_do}", program.types[class].name)
            }
            (Culprit::Synchronization, op) => {
                let how = match *op {
                    Op::Load { field, .. } | Op::Store { field, .. } => {
                        self.absent = absent(program, program.fields[field].class);
                        format!("uses the volatile field {}", labels.field(field))
                    }
                    Op::Call(_) => format!("takes a lock in {called}"),
                    _ => "takes or releases a lock".into(),
                };
                format!("{how}, so other threads may write any field")
            }
        }
    }
}

/// Facts were made with their own libraries.
fn absent(program: &Program, class: Option<TypeId>) -> Option<String> {
    let class = class.map(|class| &program.types[class]).filter(|_| program.known.bytecode);
    class.filter(|class| class.kind == TypeKind::Undescribed).map(|class| class.name.to_string())
}

/// Hidden fields stand for an element or the result of a call.
fn spelled(labels: Labels, path: &AccessPath) -> String {
    let field =
        |field: FieldId| if field.index() < labels.program.fields.len() { labels.field(field) } else { "…".into() };
    let root = match path.root {
        Root::Variable(variable) => labels.expression(variable),
        Root::Static(root) => field(root),
    };
    path.fields.iter().fold(root, |text, &it| text + "." + &field(it))
}
