//! The programs of `tests/traps`, asked as `query` asks.

use crate::input::jvm::find_jdk;
use crate::{Answer, Assumptions, Backend, Jdk, Library, LoadOptions, May, Options, Program};
use std::path::{Path, PathBuf};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/traps")
}

/// A call of a method of `Expect`.
#[derive(Debug)]
struct Mark {
    kind: String,
    place: String,
    arguments: [String; 2],
}

fn marks(Program(program): &Program) -> Vec<Mark> {
    let mut marks = Vec::new();
    for method in &program.methods {
        for (at, call) in method.calls() {
            let named = call.callee.named_methods().next().and_then(|named| program.signature(named));
            if let (Some(named), &[Some(a), Some(b)]) = (named.filter(|it| it.class == "Expect"), &*call.arguments) {
                marks.push(Mark {
                    kind: named.name.into(),
                    place: program.names.text(method.instructions[at].name.unwrap()),
                    arguments: [a, b].map(|it| program.names.text(method.variables[it].name)),
                });
            }
        }
    }
    marks
}

/// What a trap's `flags` say. Without any, it is asked with points-to sets from its `main`.
fn flags(trap: &Path) -> (Options, Option<Library>) {
    let Ok(text) = std::fs::read_to_string(trap.join("flags")) else {
        return (Options { may: May::Andersen, main: Some("Trap".into()), ..Options::default() }, None);
    };
    let (mut options, mut library) = (Options::default(), Library::Headers);
    for flag in text.split_whitespace().collect::<Vec<_>>().chunks(2) {
        match *flag {
            ["--may", may] => options.may = may.parse().unwrap(),
            ["--main", class] => options.main = Some(class.into()),
            ["--library", "code"] => library = Library::Code,
            ["--assume", names] => {
                let has = |name| names.split(',').any(|it| it == name);
                options.assume = Assumptions {
                    no_reflection: has("no-reflection"),
                    one_thread: has("one-thread"),
                    no_clients: has("no-clients"),
                };
                assert_eq!(options.assume.names().join(","), names, "{trap:?}");
            }
            _ => panic!("{trap:?} has the flag {flag:?}"),
        }
    }
    (options, Some(library))
}

fn load(trap: &Path, jdk: Jdk, library: Library) -> Program {
    let jar = Some(trap.join("library.jar")).filter(|jar| jar.exists() && jdk != Jdk::None);
    let options = LoadOptions { classpath: Vec::from_iter(jar), jdk, library, no_cache: true, models: Vec::new() };
    Program::load_with([trap.join("app.jar")], &options).unwrap()
}

/// Returns what is wrong. If `is_exacting`, that includes the true answers that are missed.
fn faults(program: &Program, options: &Options, is_exacting: bool) -> Vec<String> {
    let (marks, analysis) = (marks(program), program.analyze(options).unwrap());
    let mut faults = Vec::new();
    if !marks.iter().any(|mark| ["differ", "meet"].contains(&&*mark.kind)) {
        faults.push("it has no mark that an answer could contradict".into());
    }
    for mark in marks {
        let [a, b] = &mark.arguments;
        let answer = analysis.aliases_after(&mark.place).unwrap().relation(a, b).unwrap();
        let (wrong, wanted) = match &*mark.kind {
            "differ" => (Answer::Must, None),
            "meet" => (Answer::No, None),
            "same" => (Answer::No, Some(Answer::Must)),
            "apart" => (Answer::Must, Some(Answer::No)),
            _ => panic!("{mark:?}"),
        };
        if answer == wrong || is_exacting && wanted.is_some_and(|it| it != answer) {
            faults.push(format!("{answer:?} for {mark:?} under {options:?}"));
        }
    }
    faults
}

#[test]
fn no_trap_gets_a_false_answer() {
    let has_jdk = find_jdk(&Jdk::Auto, &mut Vec::new()).unwrap().is_some();
    if !has_jdk {
        super::skipped::say("there is no JDK to prove the traps' true answers with");
    }
    let traps = Vec::from_iter(folder().read_dir().unwrap().map(|it| it.unwrap().path()).filter(|it| it.is_dir()));
    assert!(traps.len() >= 80);
    let mut found = Vec::new();
    for trap in traps {
        let (own, library) = flags(&trap);
        let assume = Assumptions { no_reflection: true, one_thread: true, no_clients: false };
        let assuming = trap.join("keeps-assumptions").exists().then(|| Options { assume, ..Options::default() });
        let settings = [(Some(own), true), (Some(Options::default()), false), (assuming, false)];
        // Summaries take long to make, so a trap that has flags gets them only if it asks.
        let summarized = (library != Some(Library::Headers)).then_some((Jdk::Auto, Library::Code));
        for (jdk, read) in [(Jdk::Auto, Library::Headers), (Jdk::None, Library::Headers)].into_iter().chain(summarized)
        {
            if trap.join("needs-libraries").exists() && !(has_jdk && jdk == Jdk::Auto) {
                continue;
            }
            let is_as_asked = has_jdk && jdk == Jdk::Auto && read == library.unwrap_or_default();
            let program = load(&trap, jdk.clone(), read);
            for (options, is_own) in settings.iter().filter_map(|(options, is_own)| Some((options.as_ref()?, *is_own)))
            {
                for backend in [Backend::Graph, Backend::Datalog] {
                    let faults = faults(&program, &Options { backend, ..options.clone() }, is_own && is_as_asked);
                    found.extend(faults.into_iter().map(|it| format!("{trap:?}, {jdk:?}, {read:?}: {it}")));
                }
            }
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_reassigned_local_is_apart_from_what_it_holds_at_other_lines() {
    let trap = folder().join("reassigned-local");
    let program = load(&trap, Jdk::None, Library::Headers);
    let analysis = program.analyze(&flags(&trap).0).unwrap();
    let answer =
        |line| analysis.aliases_after(&format!("Trap.java:{line}")).unwrap().relation("local", "kept").unwrap();
    assert_eq!([4, 5, 6, 8].map(answer), [Answer::Must, Answer::No, Answer::No, Answer::May]);
}
