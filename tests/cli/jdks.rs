//! Finding a JDK never stops a run.

use crate::assembler::*;
use crate::common::*;
use crate::packing::*;

fn java_8() -> Entries {
    let launcher = one(&format!("bin/java{}", std::env::consts::EXE_SUFFIX), "");
    under("jdk/", [one("jre/lib/rt.jar", zip(&one("java/lang/Object.class", object_of_release(8)))), launcher].concat())
}

/// Whether a JDK is found, and what was said. Both variables are relative to the folder.
fn search(folder: &Folder, java_home: Option<&str>, path: &[&str]) -> (bool, String) {
    let mut analyze = command(&["analyze", &jar("shop"), "--emit", "none"]);
    analyze.env("PATH", std::env::join_paths(path.iter().map(|it| folder.join(it))).unwrap());
    analyze.env("JAVA_HOME", java_home.map(|it| folder.join(it)).unwrap_or_default());
    let said = finish(analyze, "").succeeds().stderr;
    (!said.contains("without a JDK"), said)
}

#[test]
fn java_home_may_name_the_launcher_or_its_folder() {
    let files = java_8();
    for java_home in ["jdk/bin", &files[1].0] {
        let (is_found, said) = search(&folder_of(&files), Some(java_home), &["none"]);
        assert!(is_found && !said.contains("warning"), "{said}");
    }
}

#[test]
fn what_is_no_usable_jdk_is_passed_over() {
    let cut_short = one("broken/lib/modules", &image(&object_of_release(17), false)[..40]);
    let launcher = one(&format!("broken/bin/java{}", std::env::consts::EXE_SUFFIX), "");
    let folder = folder_of(&[java_8(), cut_short, launcher, one("notes.txt", "no JDK")].concat());
    for java_home in ["broken", "notes.txt", "gone"] {
        let (is_found, said) = search(&folder, Some(java_home), &["jdk/bin"]);
        assert!(is_found && said.contains("JAVA_HOME") && said.contains(java_home), "{said}");
    }
    let (is_found, said) = search(&folder, None, &["broken/bin"]);
    assert!(!is_found && said.contains("is passed over") && said.contains("damaged image"), "{said}");
    run_in(&folder, &["analyze", &jar("shop"), "--jdk", "broken"]).fails(1, &["--jdk broken", "damaged image"]);
}

#[test]
#[cfg(unix)]
fn a_shim_is_asked_for_its_jdk() {
    let folder = folder_of(&java_8());
    // A file that this process has had open for writing may still be busy, as other tests fork.
    let script = r#"mkdir shims failing
        printf '#!/bin/sh\necho "    java.home = %s/jdk/jre" >&2\n' "$PWD" >shims/java
        printf '#!/bin/sh\nexit 1\n' >failing/java
        chmod +x shims/java failing/java"#;
    assert!(
        std::process::Command::new("sh").args(["-ec", script]).current_dir(folder.path()).status().unwrap().success()
    );
    assert!(search(&folder, None, &["failing", "shims"]).0);
    assert!(!search(&folder, None, &["failing"]).0);
}

#[test]
fn java_8s_extensions_are_read() {
    let extension = one("jdk/jre/lib/ext/a.jar", zip(&one("ext/Base.class", ClassFile::named("ext/Base").bytes())));
    let app = one("A.class", ClassFile::new("A", Some("ext/Base")).method(STATIC, ["m", "()V"], &[0xb1]).bytes());
    let said = |files: &[Entries]| analyze_in(&files.concat(), &["A.class", "--jdk", "jdk"]).0.succeeds().stderr;
    assert!(said(&[java_8(), app.clone()]).contains("absent (ext.Base)"));
    let said = said(&[java_8(), app, extension, one("jdk/jre/lib/ext/empty.jar", "")]);
    assert!(!said.contains("absent") && said.contains("empty.jar is a damaged archive"), "{said}");
}
