//! A class path is searched as `java` searches it.

use crate::assembler::*;
use crate::packing::*;

const OBJECT: &str = "Ljava/lang/Object;";
const VOLATILE: u16 = 0x0040;

/// It loads a field of `lib.Conf` twice, which is a repeat only if that is known not to be volatile.
fn user() -> Entries {
    let mut app = ClassFile::named("A");
    let [f, g] = app.member("lib/Conf", "f", OBJECT);
    one("A.class", app.method(STATIC, ["m", "(Llib/Conf;)V"], &[0x2a, 0xb4, f, g, 0x2a, 0xb4, f, g, 0xb1]).bytes())
}

fn conf(flags: u16) -> Entries {
    one("lib/Conf.class", ClassFile::named("lib/Conf").field(PUBLIC | flags, "f", OBJECT).bytes())
}

fn jar_naming(name: &str, class_path: &str, classes: Entries) -> Entries {
    one(name, zip(&[one("META-INF/MANIFEST.MF", format!("Class-Path: {class_path}\r\n")), classes].concat()))
}

/// Whether the repeat is proved, and what was said.
#[track_caller]
fn proves(files: &[Entries], input: &str, class_path: &[&str]) -> (bool, String) {
    let joined = std::env::join_paths(class_path).unwrap().into_string().unwrap();
    let flag = if class_path.is_empty() { vec![] } else { vec!["--classpath", &joined] };
    let (outcome, out) = analyze_in(&files.concat(), &[&[input, "--jdk", "none"], &flag[..]].concat());
    let said = outcome.succeeds().stderr;
    (out.rows("Repeats.csv").len() == 1, said)
}

#[test]
fn a_class_is_only_at_its_own_path() {
    let files = [
        user(),
        under("work/backup/", conf(0)),
        one("deep.jar", zip(&under("backup/", conf(0)))),
        one("boot.jar", zip(&under("BOOT-INF/classes/", conf(0)))),
        one("real.jar", zip(&conf(VOLATILE))),
    ];
    for first in ["work", "deep.jar", "boot.jar"] {
        assert!(!proves(&files, "A.class", &[first, "real.jar"]).0, "{first}");
    }
    assert!(proves(&files, "A.class", &["boot.jar"]).1.contains("boot.jar has its classes in BOOT-INF/classes/"));
    assert!(proves(&files, "A.class", &["work/backup", "real.jar"]).0);
    assert!(proves(&files, "A.class", &["work/backup/lib/Conf.class", "real.jar"]).0);
    assert!(!proves(&files, "A.class", &["real.jar", "work/backup"]).0);
}

#[test]
fn an_empty_element_is_the_current_folder() {
    assert!(proves(&[user(), conf(0)], "A.class", &["gone", ""]).0);
}

#[test]
fn what_an_input_merely_holds_loses_to_the_class_path() {
    let real = one("real.jar", zip(&conf(VOLATILE)));
    let with_jar = [under("app/", [user(), one("old/conf.jar", zip(&conf(0)))].concat()), real.clone()];
    assert!(proves(&with_jar, "app", &[]).0 && !proves(&with_jar, "app", &["real.jar"]).0);
    let (is_proved, said) =
        proves(&[under("app/", [user(), under("old/", conf(0))].concat()), real], "app", &["real.jar"]);
    assert!(!is_proved && said.contains("where no JVM looks"), "{said}");
}

#[test]
fn one_package_of_a_class_path_folder_may_be_the_application() {
    let class = one("classes/app/A.class", ClassFile::named("app/A").method(STATIC, ["m", "()V"], &[0xb1]).bytes());
    analyze_in(&class, &["classes/app", "--classpath", "classes"]).0.fails(0, &["1 method,"]);
}

#[test]
fn a_manifests_entries_come_right_after_their_jar() {
    let files = |class_path| {
        [
            jar_naming("bin/app.jar", class_path, user()),
            jar_naming("my lib/first.jar", "../bin/app.jar first.jar plain.jar", Vec::new()),
            one("my lib/plain.jar", zip(&conf(0))),
            under("bin/classes/", conf(0)),
            one("bin/volatile.jar", zip(&conf(VOLATILE))),
        ]
    };
    for (class_path, expected) in [
        ("../my%20lib/first.jar volatile.jar", true),
        ("volatile.jar ../my%20lib/first.jar", false),
        ("classes/ volatile.jar", true),
        ("classes volatile.jar", false),
    ] {
        assert_eq!(proves(&files(class_path), "bin/app.jar", &[]).0, expected, "{class_path}");
    }
    assert!(proves(&files(""), "bin/app.jar", &["my lib/first.jar", "bin/volatile.jar"]).0);
    assert!(!proves(&files("volatile.jar"), "bin/app.jar", &["my lib/plain.jar"]).0);
    let (is_proved, said) = proves(&files("gone.jar classes/"), "bin/app.jar", &[]);
    assert!(is_proved && said.contains("the manifest of bin/app.jar names what is missing: gone.jar\n"), "{said}");
}

#[test]
fn a_spring_boot_jars_index_orders_its_libraries() {
    let libraries = [one("lib/a.jar", zip(&conf(0))), one("lib/b.jar", zip(&conf(VOLATILE)))].concat();
    for (first, second, expected) in [("a", "b", true), ("b", "a", false)] {
        let index = one("classpath.idx", format!("- \"BOOT-INF/lib/{first}.jar\"\n- \"BOOT-INF/lib/{second}.jar\"\n"));
        let boot = under("BOOT-INF/", [under("classes/", user()), libraries.clone(), index].concat());
        assert_eq!(proves(&[one("app.jar", zip(&boot))], "app.jar", &[]).0, expected);
    }
}

#[test]
fn an_aar_gives_its_jars() {
    for inner in ["classes.jar", "libs/conf.jar"] {
        assert!(proves(&[user(), one("conf.aar", zip(&one(inner, zip(&conf(0)))))], "A.class", &["conf.aar"]).0);
    }
}

#[test]
fn an_element_that_is_no_archive_is_skipped_with_a_warning() {
    let files = [user(), one("bom.pom", "<project/>"), one("lib/a.jar", ""), one("lib/b.jar", zip(&conf(0)))];
    let (is_proved, said) = proves(&files, "A.class", &["bom.pom", "lib/*"]);
    assert!(is_proved && said.contains("bom.pom") && said.contains("a.jar is a damaged archive"), "{said}");
}

#[test]
#[cfg(unix)]
fn a_thousand_jars_need_few_open_files() {
    let folder = folder_of(&[user(), one("lib/z.jar", zip(&conf(0)))].concat());
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let large = zip_with(&one("filler", vec![0; 1_100_000]), stored);
    folder.write("large", large);
    (0..1000).for_each(|number| {
        std::fs::hard_link(folder.join("large"), folder.join(&format!("lib/{number}.jar"))).unwrap()
    });
    let mut shell = std::process::Command::new("sh");
    let script = "ulimit -n 256 && exec \"$0\" analyze A.class --jdk none --classpath 'lib/*' --quiet";
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_mustalias")]).current_dir(folder.path()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(folder.rows("out/Repeats.csv").len(), 1);
}
