//! What the flow-sensitive may analyses tell apart, and the frames of the AutoAlias paper's examples.

use super::load;
use crate::analysis::calls::Calls;
use crate::analysis::flow::Change;
use crate::analysis::mod_ref::frames;
use crate::analysis::must::PreAnalysis;
use crate::api::{Aliases, Analysis, Answer};
use crate::input::Layout;
use crate::options::{May, Options};
use crate::program::{Op, Program};
use crate::query::{Labels, States};

const BOTH: [May; 2] = [May::Conditional, May::Diagrams];

fn analysis(program: &Program, may: May) -> Analysis<'_> {
    let options = Options { may, ..Options::default() };
    Analysis::new(PreAnalysis::new(program, &options).unwrap(), &options)
}

/// Whether two paths get `no` at the end of `run(p, q)`.
fn cannot_alias(may: May, body: &str, rest: &str, paths: [&str; 2]) -> bool {
    let text =
        format!("class Main; field f; field g; field static held; method static run(p, q); {body}; return; {rest}");
    let program = load(&text, Layout::Doop);
    let run = program.methods.indices().find(|&id| program.method_name(id).contains(" run(")).unwrap();
    let analysis = analysis(&program, may);
    let place = States::new(&analysis.engine).place(vec![(run, program.methods[run].returns[0].0)]).unwrap();
    Aliases { analysis: &analysis, place }.relation(paths[0], paths[1]).unwrap() == Answer::No
}

#[test]
fn a_new_object_is_apart_from_what_was_read_before_it_escaped() {
    let body = "p.f = q; a = unknown(); n = new Main; unknown(n); b = unknown()";
    assert!(!cannot_alias(May::Andersen, body, "", ["a", "n"]));
    for may in BOTH {
        assert!(cannot_alias(may, body, "", ["a", "n"]) && cannot_alias(may, body, "", ["p", "n"]), "{may}");
        assert!(!cannot_alias(may, body, "", ["b", "n"]) && !cannot_alias(may, body, "", ["p.f", "n"]), "{may}");
    }
}

#[test]
fn a_store_through_a_parameter_is_strong_for_it_and_weak_for_the_others() {
    let body = "a = new Main; b = new Main; p.f = a; q.f = b";
    for may in BOTH {
        assert!(cannot_alias(may, body, "", ["q.f", "a"]), "{may}");
        assert!(!cannot_alias(may, body, "", ["p.f", "a"]) && !cannot_alias(may, body, "", ["p.f", "b"]), "{may}");
    }
}

#[test]
fn a_test_of_two_parameters_prunes() {
    for may in BOTH {
        assert!(cannot_alias(may, "top:; same p q top", "", ["p", "q"]), "{may}");
        assert!(!cannot_alias(may, "top:; differ p q top", "", ["p", "q"]), "{may}");
    }
}

#[test]
fn an_initialiser_may_keep_an_object_in_its_own_final_field() {
    let late = "class Late; field static final kept; method static <clinit>(); k = Main.held; Late.kept = k; return";
    for may in BOTH {
        assert!(!cannot_alias(may, "n = new Main; Main.held = n; a = Late.kept", late, ["a", "n"]), "{may}");
    }
}

#[test]
fn a_call_in_another_method_overwrites_a_static_field() {
    let renew = "method static renew(); if other; x = new Main; Main.held = x; return; other:; y = new Main; Main.held = y; return";
    for may in BOTH {
        assert!(cannot_alias(may, "a = new Main; Main.held = a; Main.renew()", renew, ["Main.held", "a"]), "{may}");
    }
}

fn sample(name: &str) -> Program {
    let [program, _] = super::compiled::sample(name);
    program
}

#[test]
fn the_compiled_cases_get_the_answers_that_their_marks_expect() {
    for (program, may) in [sample("FlowCases"), sample("PaperCases")].iter().flat_map(|it| BOTH.map(|may| (it, may))) {
        let (analysis, mut marks) = (analysis(program, may), 0);
        for (id, method) in program.methods.iter_enumerated() {
            for (at, op) in method.ops() {
                let labels = Labels { program, method: id };
                let Op::Call(call) = op else { continue };
                let (mark, name) = (labels.callee(call), labels.member());
                let is_promised = name.starts_with("flow") || name.starts_with(&may.to_string());
                if mark == "Expect.meet" || mark == "Expect.apart" && is_promised {
                    let place = States::new(&analysis.engine).place(vec![(id, at)]).unwrap();
                    let paths = [0, 1].map(|it| program.names.text(method.variables[call.arguments[it].unwrap()].name));
                    let answer = Aliases { analysis: &analysis, place }.relation(&paths[0], &paths[1]).unwrap();
                    assert_eq!(answer == Answer::No, mark == "Expect.apart", "{may}: {}", labels.position(at));
                    marks += 1;
                }
            }
        }
        assert!(marks > 10);
    }
}

#[test]
fn the_frames_of_the_papers_examples_name_paths() {
    let program = &sample("PaperCases");
    let analysis = analysis(program, May::Diagrams);
    let hierarchy = &analysis.pre_analysis.world;
    let frames = frames(&Calls::resolve(hierarchy, analysis.pre_analysis.points_to.as_deref(), &Options::default()));
    let changes = |name: &str| {
        let method =
            program.methods.indices().find(|&id| program.signature(id).is_some_and(|it| it.name == name)).unwrap();
        let labels = Labels { program, method };
        let spelled = |change| match change {
            Change::Path(path) => labels.formal_path(&path),
            Change::Elements(path) => labels.formal_path(&path) + "[]",
            Change::AnyField(field) => format!("*.{}", labels.field(field)),
            Change::AnyElements => "*[]".into(),
            Change::Anything => "?".into(),
        };
        let mut changes: Vec<String> =
            analysis.flow().unwrap().changes(method, &frames).into_iter().map(spelled).collect();
        changes.sort();
        changes.join(" ")
    };
    assert_eq!(changes("changesByAssignment"), "this.a this.b");
    assert_eq!(changes("changesByQualifiedCall"), "this.a.x");
    assert_eq!(changes("changesThroughALocal"), "other.right.count");
    assert_eq!(changes("changesByDynamicBinding"), "t.b t.c");
    assert_eq!(changes("changesOnlyWhatItMakes"), "");
    assert_eq!(changes("changesAnArrayAndAStatic"), "PaperCases.last items[]");
    assert_eq!(changes("changesNumbers"), "totals[]");
    assert_eq!(changes("changesByTheLibrary"), "letters[] to[]");
    assert_eq!(changes("changesABuilder"), "written[]");
    assert_eq!(changes("changesByUnknownCode"), "? this.a");
    assert_eq!(
        changes("changesInALoop"),
        "*.x l.right.right.right.right.x l.right.right.right.x l.right.right.x l.right.x l.x"
    );
}
