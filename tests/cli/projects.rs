//! Folders as builds leave them.

use crate::hooks::*;
use crate::packing::*;

fn wrapper() -> Entries {
    one("gradle/wrapper/gradle-wrapper.jar", zip(&one("A.class", class_with("download"))))
}

fn web_module() -> Entries {
    let outputs = ["web/target/classes/", "web/target/web/WEB-INF/classes/"].map(|it| under(it, main_and_hook()));
    [one("pom.xml", ""), one("web/pom.xml", ""), one("web/src/main/java/app/Main.java", ""), outputs.concat()].concat()
}

fn plugin_sources() -> Entries {
    [one("plugin/pom.xml", ""), one("plugin/src/main/java/app/Swap.java", "")].concat()
}

#[test]
#[cfg(unix)]
fn every_module_is_read_and_named() {
    let files = [web_module(), plugin_sources(), one("plugin/target/classes/app/Swap.class", swap().bytes())];
    expect(&files, &["."], "may", &[]);
    expect(&files, &["."], "may", &["read from\n  ./plugin/target/classes (1)\n  ./web/target/classes (2)\nnote"]);
}

#[test]
fn a_module_may_have_only_its_jar() {
    for jar in ["plugin/target/plugin.jar", "plugin/build/libs/plugin.jar"] {
        expect(&[web_module(), plugin_sources(), one(jar, zip(&one(SWAP, swap().bytes())))], &["."], "may", &[]);
    }
}

#[test]
fn a_module_that_is_not_compiled_is_named() {
    expect(&[web_module(), plugin_sources()], &["."], "must", &["sources but no class files in", "plugin"]);
    expect(&[web_module(), plugin_sources(), under("plugin/classes/", one(SWAP, swap().bytes()))], &["."], "may", &[]);
}

#[test]
fn a_builds_output_beats_other_copies() {
    for output in ["plugin/target/classes/", "plugin/build/classes/kotlin/main/"] {
        let others = ["old/", "a/target/test-classes/"].map(|folder| under(folder, one(SWAP, harmless_swap())));
        expect(
            &[web_module(), under(output, one(SWAP, swap().bytes())), others.concat()],
            &["."],
            "may",
            &["2 left out"],
        );
    }
}

#[test]
fn what_only_builds_the_project_is_not_read() {
    let logic = ["buildSrc/build/classes/java/main/", ".gradle/8.0/"].map(|it| under(it, one(SWAP, swap().bytes())));
    let app = [one("settings.gradle", ""), under("build/classes/java/main/", main_and_hook())].concat();
    expect(&[app, logic.concat(), wrapper()], &["."], "must", &[]);
}

#[test]
fn a_project_that_is_not_built_gets_advice() {
    let library = |path| one(path, zip(&one("A.class", class_with("m"))));
    let source = one("src/main/java/app/Main.java", "");
    for others in [
        wrapper(),
        [one("build.gradle.kts", ""), wrapper(), library("libs/vendored.jar")].concat(),
        [one("pom.xml", ""), library(".mvn/wrapper/maven-wrapper.jar"), library("target/dependency/a.jar")].concat(),
    ] {
        analyze_in(&[source.clone(), others].concat(), &["."]).0.fails(1, &["Main.java", "compile first"]);
    }
    for jar in ["target/app.jar", "dist/app.jar"] {
        expect(&[source.clone(), one("pom.xml", ""), one(jar, zip(&main_and_hook()))], &["."], "must", &[]);
    }
}

#[test]
#[cfg(unix)]
fn each_real_folder_is_walked_once() {
    let folder = folder_of(&[under("app/", main_and_hook()), under("plugin/", one(SWAP, swap().bytes()))].concat());
    let link = |target: &str, name: &str| {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, folder.join(name)).unwrap();
    };
    // These make 2^40 paths, and no cycle.
    for number in 1..=40 {
        ["a", "b"].iter().for_each(|name| link(&format!("../{}", number - 1), &format!("app/{number}/{name}")));
    }
    [("..", "app/up"), ("self", "app/self"), ("gone", "app/dangling")].iter().for_each(|(to, name)| link(to, name));
    assert_eq!(ask_in(&folder, &["app", "--quiet"]), ("must".into(), String::new()));
    link("../plugin", "app/0");
    assert_eq!(ask_in(&folder, &["app", "--quiet"]), ("may".into(), String::new()));
}
