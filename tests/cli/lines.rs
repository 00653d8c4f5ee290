//! `query` by source line, in the source's names.

use crate::common::*;

fn ask(input: &str, words: &str) -> Outcome {
    run(&[&["query", input, "--quiet", "--at"], &words.split(' ').collect::<Vec<_>>()[..]].concat())
}

#[track_caller]
fn printed(words: &str) -> String {
    ask(&jar("LineCases"), words).succeeds().stdout
}

#[track_caller]
fn answer(words: &str) -> String {
    printed(words).split(' ').next().unwrap().into()
}

#[test]
fn a_file_may_be_named_with_fewer_folders_or_more() {
    for file in ["Shop.java", "demo/Shop.java", "src/main/java/demo/Shop.java", "demo\\Shop.java"] {
        let printed = ask(&jar("shop"), &format!("{file}:6 first this.door")).succeeds().stdout;
        assert_eq!(printed, "must (first and this.door are certain to be equal)\n");
    }
    ask(&jar("shop"), "Shpo.java:6 first").fails(1, &["no code comes from a file", "demo/Shop.java"]);
    ask(&jar("LineCases"), "LineCases.java:21 x").fails(1, &["has no code", "LineCases.java:22"]);
}

#[test]
fn a_place_may_be_copied_from_an_answer() {
    let holders = |at: &str| run(&["query", &jar("shop"), "--at", at, "--holders", "--json"]).succeeds().stdout;
    let by_line = holders("demo/Shop.java:27:");
    let answer: serde_json::Value = serde_json::from_str(&by_line).unwrap();
    assert_eq!(holders(answer["objects"][0]["allocation"].as_str().unwrap()), by_line);
}

#[test]
fn must_holds_at_every_end_and_copy_of_the_line() {
    assert_eq!(answer("LineCases.java:12 x b"), "must");
    assert_eq!(answer("LineCases.java:14 x b"), "may");
    assert_eq!(answer("LineCases.java:14 y a"), "must");
    assert_eq!(answer("LineCases.java:19 x a"), "must");
    assert_eq!(answer("LineCases.java:20 x a"), "may");
    assert!(printed("LineCases.java:14 z a --json").contains("\"ends\":["));
}

#[test]
fn a_lambda_is_reached_by_its_methods_name() {
    ask(&jar("LineCases"), "LineCases.java:22 inner a").fails(1, &["LineCases.java:22:lambda$branches$0"]);
    assert_eq!(answer("LineCases.java:22:lambda$branches$0 inner a"), "must");
    ask(&jar("LineCases"), "LineCases.java:22:other a").fails(1, &["no method `other`", ":22:branches"]);
}

#[test]
fn facts_have_lines_too() {
    assert!(ask(&sample("cases"), "Cases.java:41 a b").succeeds().stdout.starts_with("must (a and b "));
    ask(&sample("example"), "Main.java:3 a b").fails(1, &["no code comes from a file"]);
}

#[test]
fn temporaries_and_far_aliases_are_listed_only_if_asked_for() {
    let few = ask(&jar("shop"), "Shop.java:6 first").succeeds().stdout;
    assert!(few.starts_with("must-aliases of first (1):\n  this.door\nmay-aliases (") && !few.contains('$'), "{few}");
    let all = ask(&jar("shop"), "Shop.java:6 first --all").succeeds().stdout;
    assert!(all.contains("\n  $1\n") && all.contains("\n  @this.door\n") && !all.contains("--all"), "{all}");
    let many = ask(&sample("cases"), "Cases.loadTwice:3 a").succeeds().stdout;
    assert!(
        many.lines().count() < 16 && many.contains("methods, the nearest first):\n  Cases\n    loadTwice("),
        "{many}"
    );
}

#[test]
fn why_names_the_place_where_a_pair_ended_and_what_would_keep_it() {
    let why = |words: &str| printed(&format!("LineCases.java:{words} --why")).split_once('\n').unwrap().1.to_owned();
    assert_eq!(
        why("28 before after"),
        "  LineCases.java:27: before and this.value are equal before, but this calls LineCases.outer\n  \
         LineCases.java:31: LineCases.outer calls LineCases.inner\n  \
         LineCases.java:33: LineCases.inner writes this.value\n"
    );
    for (words, expected) in [
        ("38 before after", "a lock, so other threads may write any field\n  --assume one-thread would keep"),
        ("38 first second", "shared is volatile"),
        ("45 before after", ":44: before and this.value are equal before, but this writes other.value\n"),
        ("45 before unrelated", "getName() gives a value"),
        ("22 x a", "not on every way"),
        ("9 x b", "from the caller"),
    ] {
        assert!(why(words).contains(expected), "{words}: {}", why(words));
    }
    assert_eq!(why("12 x b"), "");
    let unknown = ask(&jar("shop"), "Shop.java:23 before after --why --jdk none").succeeds().stdout;
    for expected in
        ["PrintStream.println, which runs unknown code", "--assume no-reflection would", "PrintStream is absent"]
    {
        assert!(unknown.contains(expected), "{unknown}");
    }
}

#[test]
fn objects_lead_to_their_holders_and_paths_to_their_origins() {
    let shop = |words: &str| ask(&jar("shop"), &format!("Shop.java:{words}"));
    assert_eq!(
        shop("6 first --origins").succeeds().stdout,
        "origins of first (2):\n  demo/Shop.java:26: new Door\n  demo/Shop.java:31: new Door\n"
    );
    let holders = shop("27 --holders").succeeds().stdout;
    // Without `--main`, a client can hand the till to whatever takes an `Object`.
    let fields = "(5):\n  Customer.inHand\n  Customer.inPocket\n  Door.key\n  Shop.till\n  Till.receipt\n";
    assert!(
        holders
            .starts_with(&format!("objects (1):\n  demo/Shop.java:27: new Till\nfields that may hold them {fields}")),
        "{holders}"
    );
    assert!(holders.contains("announce(): before, after") && !holders.contains("): first"), "{holders}");
    let json: serde_json::Value = serde_json::from_str(&shop("27 --holders --json").succeeds().stdout).unwrap();
    assert_eq!(json["fields"][3], "<demo.Shop: demo.Till till>");
    shop("6 --holders").fails(1, &["nothing is made there"]);
}
