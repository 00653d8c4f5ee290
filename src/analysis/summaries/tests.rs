//! Summaries of the machine's JDK. Without one there is nothing to summarise.

use super::analysis::summarize;
use super::draft::NamedSummary;
use super::shelf::Shelf;
use crate::input::jvm::find_jdk;
use crate::java::models::{Models, sets};
use crate::options::Jdk;
use crate::program::summary::Value;
use crate::program::{Signature, Visibility};

fn with_jdk(test: impl Fn(&Shelf)) {
    match find_jdk(&Jdk::Auto, &mut Vec::new()).unwrap() {
        Some(jdk) => test(&Shelf::new(&jdk.classes, &Default::default(), &Default::default())),
        None => crate::tests::skipped::say("there is no JDK"),
    }
}

fn summary(shelf: &Shelf, class: &str, member: &str) -> Option<NamedSummary> {
    summarize(shelf, Some(class), &shelf.method(class, member).unwrap(), member)
}

#[test]
fn a_map_leaves_the_calls_on_its_key_open() {
    with_jdk(|shelf| {
        let get = summary(shelf, "java.util.HashMap", "java.lang.Object get(java.lang.Object)").unwrap();
        assert!(get.calls.iter().any(|call| call.method.ends_with("int hashCode()>")));
        assert!(
            get.calls.iter().all(|call| get.values[call.receiver as usize] == Value::Argument(1)),
            "{:?}",
            get.calls
        );
        assert!(!get.synchronizes);
        assert!(
            summary(shelf, "java.util.HashMap", "java.lang.Object put(java.lang.Object,java.lang.Object)").is_some()
        );
        assert!(summary(shelf, "java.util.Vector", "int size()").unwrap().synchronizes);
        assert_eq!(summary(shelf, "java.io.File", "boolean exists()"), None);
    });
}

#[test]
fn summaries_prove_models_and_contradict_none() {
    with_jdk(|shelf| {
        let of_lang = [
            "String",
            "StringBuilder",
            "StringBuffer",
            "Integer",
            "Long",
            "Boolean",
            "Character",
            "Math",
            "Enum",
            "Object",
        ];
        let of_util = [
            "ArrayList",
            "LinkedList",
            "ArrayDeque",
            "Vector",
            "HashMap",
            "TreeMap",
            "Hashtable",
            "HashSet",
            "Arrays",
            "Objects",
        ];
        let classes =
            of_lang.map(|it| format!("java.lang.{it}")).into_iter().chain(of_util.map(|it| format!("java.util.{it}")));
        let mut proved = Vec::new();
        for class in classes {
            for member in shelf
                .get(&class)
                .unwrap()
                .header
                .methods
                .0
                .iter()
                .filter(|it| it.modifiers().visibility == Visibility::Exposed)
            {
                let name = format!("<{class}: {}>", member.text);
                let signature = Signature::parse(&name).unwrap();
                let listed = Models::built_in().of(&class, &member.text).filter(|it| it.calls.is_empty());
                let Some((listed, found)) = listed.zip(summary(shelf, &class, &member.text)) else { continue };
                let is_inert = |position: usize| signature.parameters().nth(position - 1).is_some_and(sets::is_inert);
                let calls_back = found
                    .calls
                    .iter()
                    .any(|call| matches!(found.values[call.receiver as usize], Value::Argument(at) if !is_inert(at)));
                assert!(!calls_back, "{name} calls {:?}", found.calls);
                assert!(!found.synchronizes || listed.locks || !member.modifiers().is_synchronized, "{name} locks");
                let returns_other =
                    |position| found.returned.iter().any(|&it| found.values[it as usize] != Value::Argument(position));
                assert!(!listed.returns.is_some_and(returns_other), "{name} returns something else");
                proved.extend((found.calls.is_empty() && found.synchronizes == listed.locks).then_some(name));
            }
        }
        for name in [
            "<java.util.ArrayList: void <init>()>",
            "<java.lang.String: int length()>",
            "<java.lang.Math: int max(int,int)>",
        ] {
            assert!(proved.iter().any(|it| it == name), "{name}");
        }
        assert!(proved.len() > 200, "{}", proved.len());
    });
}
