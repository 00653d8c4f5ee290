//! What the flow-sensitive may analyses add to the commands.

use crate::common::*;

#[test]
fn a_site_yields_as_many_nodes_as_the_flag_says() {
    let answer = |nodes: &str| {
        let question = ["--at", "FlowCases.java:54", "y.next", "y.next.next"];
        run(&[&["query", &jar("FlowCases"), "--may", "diagrams", "--nodes-per-site", nodes][..], &question].concat())
            .succeeds()
            .stdout
    };
    assert!(answer("3").starts_with("no") && answer("2").starts_with("may"));
}

#[test]
fn dot_draws_each_way_that_is_kept_apart() {
    let drawn =
        run(&["query", &jar("FlowCases"), "--may", "diagrams", "--at", "FlowCases.java:47", "--dot"]).succeeds().stdout;
    assert_eq!(drawn.matches("subgraph").count(), 2, "{drawn}");
    assert!(drawn.contains(r"x\np\n‹new FlowCases$Cell›") && drawn.contains("[label=\"value\"]"), "{drawn}");
}

#[test]
fn may_writes_the_changes_only_under_diagrams() {
    let out = Folder::new();
    run(&["may", &jar("shop"), "--may", "diagrams", "-o", out.path()]).succeeds();
    assert!(out.read("MayChange.csv").contains("replaceDoor()>/@this.<demo.Shop: demo.Door door>"));
    run(&["may", &jar("shop"), "-o", out.path()]).succeeds();
    assert!(!out.join("MayChange.csv").exists());
    run(&["may", &jar("shop"), "--emit", "changes"]).fails(2, &["--may diagrams"]);
}
