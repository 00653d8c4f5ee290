//! The may analyses on `may-cases`.

use crate::common::*;
use std::collections::BTreeSet;

const ANALYSES: [&str; 6] = ["steensgaard", "andersen", "call1", "call2", "object1", "object2"];

fn may(flags: &[&str]) -> Folder {
    let (outcome, out) = try_into_folder("may", &sample("may-cases"), flags);
    outcome.succeeds();
    out
}

#[test]
fn each_apart_is_proved_by_its_analysis_and_no_meet_by_any() {
    let (aparts, meets) = (expectations("may-cases", "apart"), expectations("may-cases", "meet"));
    assert_eq!((aparts.len(), meets.len()), (8, 7));
    for analysis in ANALYSES {
        let rows = may(&["--may", analysis]).rows("VarPointsTo.csv");
        let set = |variable: &String| {
            rows.iter().filter(|row| row[0] == *variable).map(|row| &row[1..]).collect::<BTreeSet<_>>()
        };
        let expected = aparts
            .iter()
            .filter(|(call, _)| call.contains(&format!(" {analysis}")))
            .map(|it| (it, "no"))
            .chain(meets.iter().map(|it| (it, "m")));
        let (mut lines, mut answers) = (String::new(), Vec::new());
        for ((call, pair), answer) in expected {
            assert_eq!(set(&pair[0]).is_disjoint(&set(&pair[1])), answer == "no", "{analysis}: {call}");
            lines += &format!("{call} {} {}\n", pair[0], pair[1]);
            answers.push(answer);
        }
        let printed = finish(command(&["query", &sample("may-cases"), "--may", analysis]), &lines).succeeds().stdout;
        assert_eq!(printed.lines().count(), answers.len());
        assert!(printed.lines().zip(answers).all(|(line, answer)| line.starts_with(answer)), "{analysis}: {printed}");
    }
}

#[test]
fn the_files_hold_the_call_graph_and_each_methods_frame() {
    let out = may(&[]);
    assert_eq!(out.names(), ["CallGraphEdge.csv", "MayWrite.csv", "Reachable.csv", "VarPointsTo.csv"]);
    let values = |file, key: &str| {
        out.rows(file).into_iter().filter(|row| row[0] == key).map(|row| row[1].clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        values("CallGraphEdge.csv", "<MayCases: void andersenDispatch(boolean)>/MayCases$Source.get/0"),
        ["<MayCases$Maker: java.lang.Object get()>"]
    );
    assert_eq!(
        values("CallGraphEdge.csv", "<MayCases: void throughLibrary(boolean)>/java.util.List.add/0"),
        ["<unknown>"]
    );
    assert_eq!(
        values("MayWrite.csv", "<MayCases: void object1Containers(boolean)>"),
        ["<MayCases$Cell: java.lang.Object value>"]
    );
    assert_eq!(values("MayWrite.csv", "<MayCases: void throughLambda(boolean)>"), ["<unknown>"]);
    let reachable = out.read("Reachable.csv");
    assert!(reachable.contains("lambda$throughLambda$0") && !reachable.contains("<Expect: void same("));
}

#[test]
fn both_solvers_write_the_same_bytes() {
    for analysis in &ANALYSES[1..] {
        assert!(
            may(&["--may", analysis]).files() == may(&["--may", analysis, "--solver", "rules"]).files(),
            "{analysis}"
        );
    }
}

#[test]
fn the_model_layout_takes_part_through_alloc() {
    let (outcome, out) = try_into_folder("may", &sample("example"), &[]);
    outcome.succeeds();
    let rows = out.rows("VarPointsTo.csv");
    let of =
        |variable: &str| rows.iter().filter(|row| row[0] == variable).map(|row| row[1].clone()).collect::<Vec<_>>();
    assert_eq!((of("a4"), of("t")), (vec!["A@26".into(), "B@28".into()], vec!["B@21".into()]));
}

#[cfg(target_os = "linux")]
#[test]
fn an_analysis_that_outgrows_its_memory_stops_with_advice() {
    let (outcome, out) = try_into_folder("may", &sample("may-cases"), &["--may", "object2", "--memory-limit", "1"]);
    outcome.fails(1, &["object2 analysis outgrew its memory limit of 1 MiB", "--memory-limit"]);
    assert_eq!(out.names(), [""; 0]);
}

#[test]
fn the_distinct_sets_hold_the_same_rows() {
    for analysis in ["andersen", "object2"] {
        let out = may(&["--may", analysis, "--emit", "points-to,sets"]);
        let (sets, objects) = (out.rows("Sets.csv"), out.rows("Objects.csv"));
        let mut rebuilt = Vec::new();
        for variable in out.rows("VarSets.csv") {
            for member in sets.iter().filter(|member| member[0] == variable[1]) {
                let object = objects.iter().find(|object| object[0] == member[1]).unwrap();
                rebuilt.push([&variable[..1], &object[1..]].concat());
            }
        }
        assert!(rebuilt == out.rows("VarPointsTo.csv") && sets.len() < rebuilt.len());
    }
}
