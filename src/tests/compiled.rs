//! Compiled Java: the cases, as they are and with random damage.

use crate::analysis;
use crate::analysis::must::{Engine, PreAnalysis, Root};
use crate::input::Detail;
use crate::options::{Assumptions, Backend, Jdk, Library, LoadOptions, May, Options};
use crate::program::Program;
use crate::query::MayAliases;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn load(input: PathBuf, jdk: Jdk, classpath: Vec<PathBuf>) -> anyhow::Result<Program> {
    analysis::load(&[input], &LoadOptions { jdk, classpath, ..LoadOptions::default() }, Detail::Analysis, &|_| {})
}

/// With the machine's JDK if it has one, and without.
pub fn sample(name: &str) -> [Program; 2] {
    [Jdk::Auto, Jdk::None].map(|jdk| load(path(&format!("samples/{name}.jar")), jdk, Vec::new()).unwrap())
}

/// For each method of `Expect` and each answer, the methods with a call whose arguments get it.
pub fn answers(program: &Program, options: &Options) -> BTreeMap<(String, &'static str), Vec<String>> {
    let pre_analysis = PreAnalysis::new(program, options).unwrap();
    let (engine, may) = (Engine::new(&pre_analysis, options), MayAliases { pre_analysis: &pre_analysis });
    let mut answers: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, method) in program.methods.iter_enumerated() {
        for (at, call) in method.calls() {
            let named = call.callee.named_methods().next().and_then(|named| program.signature(named)).unwrap();
            let (&[Some(a), Some(b)], "Expect") = (&*call.arguments, named.class) else { continue };
            let [a, b] = [a, b].map(|variable| Root::Variable(variable).into());
            let is_proved = engine.solve(id, options.backend, false).unwrap().aliases_after(at).must_alias(&a, &b);
            let answer = if is_proved {
                "must"
            } else if may.may_alias(id, &a, &b) {
                "may"
            } else {
                "no"
            };
            answers.entry((named.name.into(), answer)).or_default().push(program.signature(id).unwrap().name.into());
        }
    }
    answers
}

pub fn counts(program: &Program, options: &Options) -> String {
    let counts =
        answers(program, options).into_iter().map(|((kind, answer), it)| format!("{} {kind} {answer}", it.len()));
    counts.collect::<Vec<_>>().join(", ")
}

pub fn both_backends(options: Options) -> [Options; 2] {
    [Backend::Graph, Backend::Datalog].map(|backend| Options { backend, ..options.clone() })
}

#[test]
fn the_cases_are_proved_with_and_without_a_jdk() {
    for program in sample("Cases") {
        for options in both_backends(Options::default()) {
            assert_eq!(counts(&program, &options), "30 differ may, 35 same must");
        }
    }
}

#[test]
fn each_assumption_proves_what_needs_it_and_no_more() {
    let cases = [
        (false, false, &["needsBoth", "needsNoReflection", "needsOneThread"][..]),
        (true, false, &["needsBoth", "needsOneThread"]),
        (false, true, &["needsBoth", "needsNoReflection"]),
        (true, true, &[]),
    ];
    for program in sample("ProofCases") {
        for (no_reflection, one_thread, missed) in cases {
            for options in both_backends(Options {
                assume: Assumptions { no_reflection, one_thread, no_clients: false },
                ..Options::default()
            }) {
                let mut answers = answers(&program, &options);
                assert_eq!(answers.remove(&("same".into(), "may")).unwrap_or_default(), missed, "{options:?}");
                assert_eq!(answers[&("same".into(), "must")].len(), 12 - missed.len());
            }
        }
    }
}

#[test]
fn an_explicit_depth_bounds_wrappers() {
    let [program, _] = sample("ProofCases");
    let answers = answers(&program, &Options { beyond_depth: false, ..Options::default() });
    assert!(answers[&("same".into(), "may")].contains(&"deepWrapper".into()));
}

#[test]
fn each_points_to_analysis_tells_its_cases_apart() {
    for program in sample("MayCases") {
        for (name, least) in [("andersen", 3), ("call1", 7), ("call2", 8), ("object1", 7), ("object2", 8)] {
            let answers = answers(&program, &Options { may: name.parse().unwrap(), ..Options::default() });
            assert_eq!(answers[&("apart".into(), "no")].len(), least, "{name}");
            assert!(!answers.contains_key(&("meet".into(), "no")), "{name}");
        }
    }
}

fn with_library_code(input: PathBuf, classpath: Vec<PathBuf>) -> Program {
    let options = LoadOptions { classpath, library: Library::Code, no_cache: true, ..LoadOptions::default() };
    analysis::load(&[input], &options, Detail::Analysis, &|_| {}).unwrap()
}

#[test]
fn summaries_prove_the_library_cases_and_fall_into_no_trap() {
    for (name, same_under_cha, same, apart) in [("LibraryCases", 4, 5, 3), ("SummaryCases", 3, 3, 0)] {
        let program = with_library_code(path(&format!("samples/{name}.jar")), Vec::new());
        if program.summaries.is_empty() {
            assert!(
                crate::input::jvm::find_jdk(&Jdk::Auto, &mut Vec::new()).unwrap().is_none(),
                "{name} has no summaries"
            );
            return super::skipped::say("there is no JDK");
        }
        let both = Assumptions { no_reflection: true, one_thread: false, no_clients: false };
        for may in [May::Cha, May::Steensgaard, May::Andersen, May::CallSites(1), May::Objects(2)] {
            for options in [Assumptions::default(), both].map(|assume| Options { may, assume, ..Options::default() }) {
                let answers = answers(&program, &options);
                let of = |mark: &str, answer| answers.get(&(mark.into(), answer)).cloned().unwrap_or_default();
                assert_eq!([of("differ", "must"), of("meet", "no")].concat(), [""; 0], "{options:?}");
                match may {
                    May::Cha => assert!(of("same", "must").len() >= same_under_cha, "{name}: {:?}", of("same", "may")),
                    May::Objects(_) => {
                        assert_eq!([of("same", "must").len(), of("apart", "no").len()], [same, apart], "{name}")
                    }
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn a_damaged_class_file_never_causes_a_panic() {
    let mut jar = zip::ZipArchive::new(std::fs::File::open(path("samples/Cases.jar")).unwrap()).unwrap();
    let mut classes = vec![Vec::new(); jar.len()];
    classes.iter_mut().enumerate().for_each(|(at, class)| _ = jar.by_index(at).unwrap().read_to_end(class).unwrap());
    classes.extend(std::iter::repeat_n(classes.iter().max_by_key(|class| class.len()).unwrap().clone(), jar.len() / 2));
    let seeds = std::env::var("MUSTALIAS_SEEDS").map_or(1000, |count| count.parse().unwrap());
    let (folder, mut accepted) = (tempfile::tempdir().unwrap(), 0);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = rng.choice(&classes).unwrap().clone();
        for _ in 0..rng.usize(1..=3) {
            // The code is in the second half.
            let first = if rng.bool() { 4 } else { bytes.len() / 2 };
            let at = rng.usize(first..bytes.len());
            let choices = [0, 1, 0xFF, bytes[at].wrapping_add(1), bytes[at].wrapping_sub(1), rng.u8(..)];
            bytes[at] = rng.choice(choices).unwrap();
        }
        std::fs::write(folder.path().join("A.class"), bytes).unwrap();
        let analyze = || {
            let program = load(folder.path().join("A.class"), Jdk::None, Vec::new()).ok()?;
            let options = Options { may: May::Andersen, ..Options::default() };
            let engine = Engine::new(&PreAnalysis::new(&program, &options).unwrap(), &options);
            let roots = program.methods.indices().filter(|&id| program.methods[id].has_body());
            Some(roots.map(|root| engine.count_pairs(root).unwrap()).sum::<u64>())
        };
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| pool.install(analyze)));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}")).is_some());
    }
    assert!(accepted > seeds / 10 && accepted < seeds * 9 / 10, "{accepted} were accepted");
}
