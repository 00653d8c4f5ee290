//! The cache of `--library code`. Without a JDK there is nothing to summarise, and these tests are skipped.

use crate::common::*;
use crate::skipped;
use std::process::Command;

fn with_cache(cache: &Folder, arguments: &[&str]) -> Command {
    let mut command = command(arguments);
    command.env("XDG_CACHE_HOME", cache.path());
    command
}

fn analyze(cache: &Folder, flags: &[&str]) -> Command {
    with_cache(cache, &[&["analyze", &jar("SummaryCases"), "--library", "code", "-o", "-"], flags].concat())
}

fn outcome(command: Command) -> Outcome {
    finish(command, "").succeeds()
}

/// The cache after a first run, that run's results, and the cache's one file.
fn filled() -> Option<(Folder, String, String)> {
    let cache = Folder::new();
    let cold = outcome(analyze(&cache, &[]));
    let has_jdk = !cold.stderr.contains("without a JDK");
    assert_eq!(cold.stderr.contains("Summarising"), has_jdk);
    if !has_jdk {
        skipped::say("there is no JDK");
        return None;
    }
    let file = cache.join("mustalias").read_dir().unwrap().next().unwrap().unwrap().file_name();
    Some((cache, cold.stdout, format!("mustalias/{}", file.to_str().unwrap())))
}

#[test]
fn cold_warm_and_uncached_runs_give_the_same_bytes() {
    let Some((cache, cold, _)) = filled() else { return };
    let warm = outcome(analyze(&cache, &[]));
    assert!(warm.stdout == cold && !warm.stderr.contains("Summarising"), "{}", warm.stderr);
    assert_ne!(run(&["analyze", &jar("SummaryCases"), "-o", "-"]).stdout, cold);

    let unused = Folder::new();
    assert_eq!(outcome(analyze(&unused, &["--no-cache"])).stdout, cold);
    assert!(!unused.join("mustalias").exists());
}

#[test]
fn a_damaged_cache_is_rebuilt_and_one_that_cannot_be_written_is_bypassed() {
    let Some((cache, cold, file)) = filled() else { return };
    let whole = std::fs::read(cache.join(&file)).unwrap();
    let changed = [&whole[..8], String::from_utf8_lossy(&whole[8..]).replace("true", "false").as_bytes()].concat();
    for damaged in [&whole[..whole.len() / 2], &[], &changed] {
        cache.write(&file, damaged);
        let rebuilt = outcome(analyze(&cache, &[]));
        assert!(rebuilt.stdout == cold && rebuilt.stderr.contains("is rebuilt: it is damaged"), "{}", rebuilt.stderr);
        assert_eq!(std::fs::read(cache.join(&file)).unwrap(), whole);
    }
    let bypassed = outcome(analyze(&Folder::with(&[("mustalias", "a file in the way")]), &[]));
    assert!(bypassed.stdout == cold && bypassed.stderr.contains("cannot be written"), "{}", bypassed.stderr);
}

#[test]
fn a_library_that_has_changed_is_summarised_again() {
    let Some((cache, ..)) = filled() else { return };
    let trap = |file: &str| format!("{}/tests/traps/{file}", env!("CARGO_MANIFEST_DIR"));
    let mut archive = zip::ZipArchive::new(std::fs::File::open(trap("stub-library/library.jar")).unwrap()).unwrap();
    let library = Folder::new();
    archive.extract(library.path()).unwrap();
    let app = trap("stub-library/app.jar");
    let said = || {
        outcome(with_cache(&cache, &["analyze", &app, "--library", "code", "--cp", library.path(), "--emit", "none"]))
            .stderr
    };
    assert!(!said().contains("rebuilt") && !said().contains("Summarising"));

    let mut class = std::fs::read(library.join("Views.class")).unwrap();
    let at = class.windows(10).position(|it| it == b"Views.java").unwrap();
    class[at] = b'W';
    library.write("Views.class", class);
    assert!(said().contains("is rebuilt: the library has changed"));
}

#[test]
fn runs_at_once_leave_it_whole() {
    let Some((_, cold, _)) = filled() else { return };
    let cache = Folder::new();
    let running = [(); 3].map(|()| analyze(&cache, &[]).spawn().unwrap());
    running.into_iter().for_each(|child| assert_eq!(child.wait_with_output().unwrap().stdout, cold.as_bytes()));
    let warm = outcome(analyze(&cache, &[]));
    assert!(warm.stdout == cold && !warm.stderr.contains("cache"), "{}", warm.stderr);
}

#[test]
fn it_keeps_to_its_limit_and_can_be_seen_and_cleared() {
    let cache = Folder::with(&[("mustalias/notes.txt", "not the cache's")]);
    let old = std::fs::File::create(cache.join("mustalias/old.summaries")).unwrap();
    old.set_len(128 << 20).and_then(|()| old.set_modified(std::time::UNIX_EPOCH)).unwrap();
    assert!(outcome(with_cache(&cache, &["cache"])).stdout.contains("1 file, 131072 KiB of at most 128 MiB"));
    if outcome(analyze(&cache, &[])).stderr.contains("Summarising") {
        assert!(!cache.join("mustalias/old.summaries").exists());
    } else {
        skipped::say("there is no JDK to fill the cache past its limit");
    }
    assert!(outcome(with_cache(&cache, &["cache", "--clear"])).stdout.contains("0 files"));
    assert!(cache.join("mustalias/notes.txt").exists());
}
