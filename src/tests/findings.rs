//! The findings, against the marks in the cases.

use crate::checks::findings_in;
use crate::{Jdk, LoadOptions, Options, Program};
use std::collections::BTreeSet;
use std::path::Path;

fn load(name: &str, jdk: Jdk) -> Program {
    let jar = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("samples/{name}.jar"));
    Program::load_with([jar], &LoadOptions { jdk, ..LoadOptions::default() }).unwrap()
}

#[test]
fn exactly_the_marked_lines_get_their_findings() {
    for name in ["FindingCases", "MoreFindingCases"] {
        let source =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("facts/java/{name}.java")))
                .unwrap();
        let marks =
            (1..).zip(source.lines()).filter_map(|(number, line)| Some((number, line.split_once("// finding: ")?.1)));
        let marks = Vec::from_iter(marks);
        assert!(marks.len() > 8);
        for jdk in [Jdk::Auto, Jdk::None] {
            let program = load(name, jdk.clone());
            let findings = program.analyze(&Options::default()).unwrap().findings().unwrap();
            let found = Vec::from_iter(findings.iter().map(|it| (it.instruction.line().unwrap(), it.rule.name())));
            assert_eq!(found, marks, "{name}, {jdk:?}");
        }
    }
}

#[test]
fn choosing_the_candidates_loses_no_finding() {
    let mut count = 0;
    for name in ["FindingCases", "MoreFindingCases", "Cases", "ProofCases", "FlowCases", "LibraryCases", "NameCases"] {
        let program = load(name, Jdk::Auto);
        let analysis = program.analyze(&Options { doubts_hooks: true, ..Options::default() }).unwrap();
        let roots = Vec::from_iter(program.0.methods.indices().filter(|&id| program.0.methods[id].has_body()));
        let [all, chosen] =
            [findings_in(&analysis.pre_analysis, &analysis.engine, &roots), analysis.findings_in(&roots, &|| {})]
                .map(|found| BTreeSet::from_iter(found.unwrap().into_iter().map(|it| (it.method, it.at, it.rule))));
        assert_eq!(all, chosen, "{name}");
        count += all.len();
    }
    assert!(count > 20);
}
