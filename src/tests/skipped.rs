//! Lets a test say that it could not do its work. `.ci/run` repeats these lines at its end.

use std::io::Write;

/// Writes to the stream itself, since the harness hides the `eprintln!` of a test that passes.
pub fn say(reason: &str) {
    let line = format!("skipped: {}, since {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}
