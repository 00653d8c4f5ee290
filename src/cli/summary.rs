//! What a run says about its input and its results, in words for someone who is new to it.

use crate::java::{breaches, models::sets};
use crate::options::Precision;
use crate::options::{Assumptions, Options};
use crate::program::{Program, TypeKind};
use itertools::Itertools;

/// `1 method`, `2 methods`
pub fn counted(count: impl TryInto<u64>, singular: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    let ending = match count {
        1 => "",
        _ if singular.ends_with('s') => "es",
        _ => "s",
    };
    format!("{count} {singular}{ending}")
}

/// `advice` says how to get smaller files.
pub fn nearing_a_gigabyte(size: u64, advice: &str) -> String {
    format!("{} MB are written, and the results are on their way to a gigabyte or more. {advice}", size / 1_000_000)
}

pub fn large_files(size: u64, advice: &str) -> String {
    const WORTH_A_NOTE: u64 = 100_000_000;
    if size < WORTH_A_NOTE {
        String::new()
    } else {
        format!("note: the results take {} MB. {advice}\n", size / 1_000_000)
    }
}

/// What class files name but the run has not found. Facts were made with their own libraries.
pub fn absent_classes(program: &Program) -> String {
    const SHOWN: usize = 3;
    if !program.known.bytecode {
        return String::new();
    }
    let mut notes = String::new();
    let mut absent: Vec<&str> = program.absent_classes().collect();
    if program.types.iter().any(|ty| ty.is_object() && ty.kind == TypeKind::Undescribed) {
        notes += "note: without a JDK its classes' supertypes and fields are unknown, so fewer calls are resolved and \
                  fewer pairs are proved. Name one with --jdk or JAVA_HOME.\n";
        absent.retain(|class| !sets::JDK.has(class));
    }
    if !absent.is_empty() {
        let (count, more) = (counted(absent.len(), "class"), if absent.len() > SHOWN { ", …" } else { "" });
        let (verb, first) =
            (if absent.len() == 1 { "is" } else { "are" }, absent[..absent.len().min(SHOWN)].join(", "));
        notes += &format!(
            "note: {count} {verb} absent ({first}{more}), which costs pairs. Name the libraries with --classpath.\n"
        );
    }
    notes
}

/// Names the assumptions in force.
pub fn assumptions(options: &Options) -> String {
    let files = options.reflection.iter().map(|it| it.display().to_string()).join(" and ");
    let listed = (!files.is_empty()).then(|| format!("the reflection in {files}"));
    match options.assume.names().into_iter().map(String::from).chain(listed).join(" and ") {
        names if names.is_empty() => names,
        _ if options.precision == Precision::Baseline => {
            "note: --assume has no effect with --precision baseline\n".into()
        }
        names => format!("Assuming {names}: a pair may be false if the program does otherwise.\n"),
    }
}

/// A warning for each assumption that the program visibly breaks.
pub fn broken_assumptions(program: &Program, assume: Assumptions) -> impl Iterator<Item = String> {
    let reflection = assume.no_reflection.then(|| breaches::uses_reflective_library(program)).flatten();
    let thread = assume.one_thread.then(|| breaches::starts_thread(program)).flatten();
    let found = [
        ("no-reflection", reflection, "whose library works by reflection"),
        ("one-thread", thread, "which runs code in another thread"),
    ];
    found.into_iter().filter_map(|(assumption, breach, why)| {
        let (method, called) = breach?;
        let does = called.map_or("is a finalizer".into(), |called| format!("calls {}", program.method_name(called)));
        Some(format!("the program may break --assume {assumption}: {} {does}, {why}", program.method_name(method)))
    })
}

pub fn fallbacks(counts: Option<String>) -> String {
    counts.map_or(String::new(), |counts| format!("note: {counts}\n"))
}
