//! Output files appear whole or not at all.

use crate::common::*;

fn earlier_results() -> Folder {
    let out = analyze(&sample("example"), &["--emit", "nodes,edges,pairs,paths"]);
    out.write("notes.csv", "mine");
    out
}

#[test]
fn a_run_removes_stale_results_and_nothing_else() {
    let out = earlier_results();
    out.write("Timings.csv", "of another command");
    out.write(".mustalias-killed.tmp", "left by a run that was killed");
    run(&["analyze", &sample("cases"), "-o", out.path(), "--emit", "pairs"]).succeeds();
    assert_eq!(out.names(), ["MustAliasPairs.csv", "Timings.csv", "notes.csv"]);
    assert_eq!(reported(&out, "same"), 35);
}

#[test]
fn an_error_leaves_the_earlier_results() {
    let out = earlier_results();
    let before = out.files();
    run(&["analyze", &sample("cases"), "-o", out.path(), "--may", "andersen", "--main", "Absent"])
        .fails(1, &["--main Absent"]);
    assert!(out.files() == before);

    out.remove("MustAliasPairs.csv");
    std::fs::create_dir(out.join("MustAliasPairs.csv")).unwrap();
    let before = out.files();
    run(&["analyze", &sample("cases"), "-o", out.path()]).fails(1, &["MustAliasPairs.csv: it is not a regular file"]);
    assert!(out.files() == before);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_earlier_results() {
    let out = earlier_results();
    let before = out.files();
    let script = "ulimit -f 8; exec \"$0\" analyze \"$1\" -o \"$2\"";
    let ended = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_mustalias"), &sample("cases"), out.path()])
        .output()
        .unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("cannot write"));
    assert!(out.files() == before);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_leaves_the_earlier_results() {
    // Each instruction has quadratically many pairs, so this would write for hours.
    let rows = |row: &dyn Fn(usize) -> String| (0..20_000).map(row).collect::<String>();
    let facts = Folder::with(&[
        ("InMethod.facts", &(rows(&|at| format!("{at}\tm\n")) + "20000\tm\n")),
        ("Next.facts", &rows(&|at| format!("{at}\t{}\n", at + 1))),
        ("Move.facts", &rows(&|at| format!("{at}\tv{at}\tx\n"))),
    ]);
    let out = earlier_results();
    let before = out.files();
    for signal in ["TERM", "HUP", "INT"] {
        // The tests themselves may run with some signals ignored.
        let mut analyze = std::process::Command::new("env");
        analyze.args(["--default-signal", env!("CARGO_BIN_EXE_mustalias"), "analyze", facts.path(), "-o", out.path()]);
        // Plain files of that size would be refused.
        let mut child = analyze.arg("--gzip").spawn().unwrap();
        while out.join("").read_dir().unwrap().count() == before.len() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        std::process::Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130), "{signal}");
        assert!(out.files() == before);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let out = Folder::new();
    for arguments in [
        &["compare", &sample("cases"), "-o", out.path()][..],
        &["analyze", &sample("cases"), "-o", out.path()],
        &["completions", "bash"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert!(command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
    }
    assert_eq!(out.names().len(), 4);
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_signal_stays_ignored() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    let script = "trap '' HUP INT; exec \"$0\" query \"$1\"";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_mustalias"), &sample("example")]);
    let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut questions, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for signal in ["HUP", "INT", "0"] {
        writeln!(questions, "main.29 b1 b2").unwrap();
        assert!(answers.next().unwrap().unwrap().starts_with("must"));
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    }
    drop(questions);
    assert!(child.wait().unwrap().success());
}
