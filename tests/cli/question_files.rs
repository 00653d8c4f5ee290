//! A file of questions may be saved as any other table.

use crate::common::*;

const QUESTIONS: [[&str; 3]; 3] = [
    ["Cases.loadTwice:3", "a", "b"],
    ["<Cases$Node: void <init>(Cases$Node,Cases$Node)>:0", "@this", "null"],
    ["Cases.twoAllocations:5", "$stack1", "$stack2"],
];

fn ask(bytes: &[u8], input: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("questions", bytes);
    let mut query = command(&["query", input, "--quiet"]);
    let output = query.stdin(std::fs::File::open(folder.join("questions")).unwrap()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn table(separator: &str, quote: &str, end: &str) -> String {
    QUESTIONS.map(|row| row.map(|cell| format!("{quote}{cell}{quote}")).join(separator) + end).concat()
}

#[test]
fn every_form_gets_the_same_answers() {
    let expected = ask(table(" ", "", "\n").as_bytes(), &sample("cases")).succeeds().stdout;
    assert_eq!(Vec::from_iter(expected.lines().map(|it| it.split(' ').next().unwrap())), ["must", "may", "no"]);
    let mut forms = vec![
        format!("\u{FEFF}sep=;\r\nPlace;Path 1;Path 2\r\n;;\r\n{}\u{1A}", table(";", "", ";;\r\n")),
        format!("# A remark\n{}", table(", ", "", "\n").replace("@this", "'@this")),
        QUESTIONS.map(|row| format!("\"{}\"", row.join(" "))).join("\n"),
    ];
    for separator in [" ", "\t", ",", ";", "|"] {
        forms.extend([table(separator, "", "\r"), table(separator, "\"", "\r\n")]);
    }
    let marked = format!("\u{FEFF}{}", table("\t", "", "\r\n"));
    let utf16 = [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| marked.encode_utf16().flat_map(bytes).collect());
    for form in forms.into_iter().map(String::into_bytes).chain(utf16) {
        let outcome = ask(&form, &sample("cases"));
        assert_eq!((&outcome.stdout, &*outcome.stderr), (&expected, ""), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn the_pairs_that_analyze_writes_are_questions() {
    let pairs = analyze(&sample("cases"), &["--only", "Node"]).read("MustAliasPairs.csv");
    let outcome = ask(pairs.as_bytes(), &sample("cases"));
    assert_eq!(outcome.stdout.lines().filter(|line| line.starts_with("must")).count(), pairs.lines().count() - 1);
    assert_eq!(outcome.stderr, "");
}

#[test]
fn names_may_have_separators_and_another_encoding() {
    let facts = Folder::with(&[
        ("InMethod.facts", "a,b\tm\nat\tm\nmy place\tm\n"),
        ("Next.facts", "a,b\tat\nat\tmy place\n"),
        ("Move.facts", "a,b\tx;y\té\n"),
    ]);
    let outcome = ask(b"a,b x;y \xE9\nat,x;y,\xE9\nmy place x;y \xE9\n", facts.path());
    assert_eq!(outcome.stdout, "must (x;y and é are certain to be equal)\n".repeat(3), "{}", outcome.stderr);
}

#[test]
fn an_error_names_its_line() {
    ask(b"main.29,b1,b2\r\n\r\nmain.29,b1,b9\r\n", &sample("example")).fails(0, &["`b9`", "line 3 of standard input"]);
    ask(b"\xFF\xFE\0\0m\0\0\0", &sample("example")).fails(1, &["standard input", "UTF-32"]);
}
