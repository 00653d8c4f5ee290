//! Archives and class files with flaws: a class that a JVM loads is read, or allowed for.

use crate::assembler::*;
use crate::hooks::*;
use crate::odd_zip::*;
use crate::packing::*;

fn app(entries: Entries) -> Entries {
    one("app.jar", zip(&entries))
}

#[test]
fn the_pair_holds_only_without_the_overriding_class() {
    expect(&[app(with_swap(harmless_swap()))], &["app.jar"], "must", &[]);
    expect(&[app(with_swap(swap().bytes()))], &["app.jar"], "may", &[]);
}

#[test]
fn an_archive_is_read_as_leniently_as_by_a_jvm() {
    type Flaw = fn(&mut OddZip);
    let flaws: [(Flaw, &[&str]); 10] = [
        (|zip| zip.entries[2].name.push('/'), &["app.jar: app/Swap.class/ is named like a folder"]),
        (|zip| zip.entries[2].has_wrong_checksum = true, &["app.jar: app/Swap.class has a wrong checksum"]),
        (|zip| zip.stated_count = Some(2), &["app.jar: it has 3 entries, but states 2"]),
        (|zip| zip.stated_count = Some(0), &["but states 0"]),
        (|zip| zip.entries.insert(0, OddEntry::new((SWAP.into(), harmless_swap()))), &["is in it twice"]),
        (|zip| zip.entries.push(OddEntry::new((format!("{SWAP}/"), harmless_swap()))), &["one of 2 flaws"]),
        (|zip| zip.entries[2].has_surplus = true, &[]),
        (|zip| zip.entries[2].has_wrong_local_header = true, &[]),
        (|zip| (zip.comment, zip.after) = ([&b"PK\x05\x06"[..], &[0; 30]].concat(), vec![0; 99]), &[]),
        (|zip| (zip.is_zip64, zip.before) = (true, b"#!/bin/sh\n".into()), &[]),
    ];
    for (flaw, said) in flaws {
        let entries = with_swap(swap().bytes()).into_iter().map(OddEntry::new).collect();
        let mut zip = OddZip { entries, ..OddZip::default() };
        flaw(&mut zip);
        expect(&[one("app.jar", zip.bytes())], &["app.jar"], "may", said);
    }
}

#[test]
fn only_a_jars_own_manifest_makes_it_multi_release() {
    let jdk = one("jdk/lib/modules", image(&object_of_release(17), false));
    let classes = [with_swap(swap().bytes()), one("META-INF/versions/11/app/Swap.class", harmless_swap())].concat();
    let with_manifest = |path, text| [classes.clone(), one(path, text)].concat();
    for (path, text, answer) in [
        ("META-INF/MANIFEST.MF", "Multi-Release: true\n", "must"),
        ("META-INF/MANIFEST.MF", "A: b\n\nName: c\nMulti-Release: true\n", "may"),
        ("bundled/META-INF/MANIFEST.MF", "Multi-Release: true\n", "may"),
    ] {
        expect(&[app(with_manifest(path, text)), jdk.clone()], &["app.jar", "--jdk", "jdk"], answer, &[]);
    }
    let multi_release = with_manifest("META-INF/MANIFEST.MF", "Multi-Release: true\n");
    expect(&[under("app/", multi_release.clone()), jdk], &["app", "--jdk", "jdk"], "may", &["only from a jar"]);
    expect(&[app(multi_release)], &["app.jar"], "may", &["no JDK to choose by"]);
}

#[test]
fn junk_that_a_jvm_skips_loses_nothing() {
    let junk =
        swap().with_attribute("BootstrapMethods", &[0xFF]).with_attribute("SourceDebugExtension", &[0xFF]).bytes();
    expect(&[app(with_swap(junk))], &["app.jar"], "may", &[]);
    let litter = [one("module-info.class", "junk"), one("notes.class/", "")].concat();
    expect(&[app([with_swap(harmless_swap()), litter].concat())], &["app.jar"], "must", &[]);
}

#[test]
fn any_class_may_stand_in_for_one_that_cannot_be_read() {
    for (bytes, cause) in
        [(b"no class".to_vec(), "does not start as a class file"), (swap().bytes()[..30].to_vec(), "end")]
    {
        for analysis in ["cha", "steensgaard", "andersen", "object1"] {
            let said = ["app.jar!/app/Swap.class", cause, "any class may stand in its place"];
            expect(&[app(with_swap(bytes.clone()))], &["app.jar", "--may", analysis], "may", &said);
        }
    }
}

#[test]
fn only_the_first_file_of_a_class_counts_if_one_is_damaged() {
    let files = [app(with_swap(harmless_swap())), one("bad.jar", zip(&one(SWAP, "no class")))];
    expect(&files, &["app.jar", "bad.jar"], "must", &["bad.jar!/app/Swap.class", "an earlier input has that class"]);
    expect(&files, &["bad.jar", "app.jar"], "may", &["any class may stand in its place"]);
}

#[test]
fn a_method_that_cannot_be_read_is_unknown_code() {
    for (code, cause) in [
        (&[0x57, 0xb1][..], "at offset 0: the operand stack is empty"),
        (&[0x00, 0xfe], "at offset 1: there is no opcode 0xfe"),
        (&[0x00], "runs off its end"),
    ] {
        let swap = |signature| ClassFile::new("app/Swap", Some("app/Hook")).method(PUBLIC, signature, code).bytes();
        let said = ["app.jar!/app/Swap.class: <app.Swap: void fire(app.Main)> is treated as unknown code", cause];
        expect(&[app(with_swap(swap(FIRE)))], &["app.jar"], "may", &said);
    }
}

#[test]
fn a_class_that_inherits_from_itself_is_absent() {
    let swap = ClassFile::new("app/Swap", Some("app/Swap")).bytes();
    expect(&[app(with_swap(swap))], &["app.jar"], "must", &["app.Swap: it inherits from itself", "counts as absent"]);
}

#[test]
fn a_copy_that_no_jvm_finds_loses_to_a_later_input() {
    let stray = app([main_and_hook(), one("backup/app/Swap.class", harmless_swap())].concat());
    let real = one("real.jar", zip(&one(SWAP, swap().bytes())));
    expect(&[stray, real], &["app.jar", "real.jar"], "may", &["app.Swap is real.jar!/app/Swap.class, not"]);
}

#[test]
fn a_web_applications_folder_hides_no_other_class() {
    let resource = one("template/WEB-INF/classes/A.class", class_with("m"));
    expect(&[app([with_swap(swap().bytes()), resource].concat())], &["app.jar"], "may", &[]);
    expect(
        &[app([under("BOOT-INF/classes/", main_and_hook()), one(SWAP, swap().bytes())].concat())],
        &["app.jar"],
        "may",
        &[],
    );
}

#[test]
fn random_damage_to_an_archive_is_an_error_or_gives_no_false_pair() {
    let (whole, mut rng) = (zip(&with_swap(swap().bytes())), fastrand::Rng::with_seed(0));
    let mut answered = 0;
    for round in 0..100 {
        let mut bytes = whole.clone();
        bytes[rng.usize(..whole.len())] = rng.choice([0, 1, 0x7F, 0xFF]).unwrap();
        let words = ["query", "app.jar", "--jdk", "none", "--at", "Main.run:10", "$1", "$10"];
        let outcome = run_in(&folder_of(&one("app.jar", &bytes[..])), &words);
        // Under another name, or with other bytes, it is another program.
        let is_other =
            outcome.stderr.contains("wrong checksum") || bytes.windows(6).filter(|it| it == b".class").count() < 6;
        let is_sound = outcome.stdout.starts_with("may") || is_other && outcome.status == Some(0);
        assert!(
            is_sound || outcome.status == Some(1) && outcome.stderr.contains("error: "),
            "round {round}: {outcome:?}"
        );
        answered += usize::from(outcome.status == Some(0));
    }
    assert!(answered > 30, "{answered} were answered");
}
