//! Compiles the programs of `tests/instrument`, and runs them and their copies.

use crate::common::*;
use crate::packing::run_in;
use serde_json::Value;
use std::process::{Command, Stdio};

pub const BOTH_ASSUMPTIONS: [&str; 2] = ["--assume", "no-reflection,one-thread"];

pub fn source(name: &str) -> String {
    format!("{}/tests/instrument/{name}.java", env!("CARGO_MANIFEST_DIR"))
}

/// The release of the JDK on the `PATH`. `None`, with a word that the test is skipped, unless it is 17 or later.
pub fn jdk() -> Option<u16> {
    let modules = Command::new("java").arg("--list-modules").output().map(|it| it.stdout).unwrap_or_default();
    let modules = String::from_utf8_lossy(&modules);
    let release =
        modules.split("jdk.compiler@").nth(1).and_then(|it| it.split(['.', '-', '\r', '\n']).next()?.parse().ok());
    release.filter(|&release| release >= 17).or_else(|| {
        crate::skipped::say("there is no JDK of 17 or later on the PATH");
        None
    })
}

pub fn class_path(elements: &[&str]) -> String {
    std::env::join_paths(elements).unwrap().into_string().unwrap()
}

/// A folder to work in. A copy's records go to `run` in it.
pub struct Bench(pub Folder);

impl Bench {
    pub fn new() -> Bench {
        Bench(Folder::new())
    }

    /// With a program's classes in `app`, and those of its library in `library`.
    pub fn with(program: &str, flags: &[&str]) -> Bench {
        let bench = Bench::new();
        bench.tool("javac", &["--release", "8", "-d", "library", &source("library/Meddler")]);
        bench.tool("javac", &[&["-g", "-cp", "library", "-d", "app", &source(program)], flags].concat());
        bench
    }

    pub fn command(&self, tool: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(tool);
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn tool(&self, tool: &str, arguments: &[&str]) -> Outcome {
        finish(self.command(tool, arguments), "").succeeds()
    }

    /// Runs a class from `classes` and the library.
    #[track_caller]
    pub fn java(&self, classes: &str, arguments: &[&str]) -> Outcome {
        self.tool("java", &[&["-cp", &class_path(&[classes, "library"])], arguments].concat())
    }

    pub fn mustalias(&self, arguments: &[&str]) -> Outcome {
        run_in(&self.0, arguments)
    }

    #[track_caller]
    pub fn instrument(&self, input: &str, copy: &str, flags: &[&str]) -> Outcome {
        self.mustalias(&[&["instrument", input, "-o", copy, "--records", "run"], flags].concat()).succeeds()
    }

    #[track_caller]
    pub fn verdict(&self, directory: &str) -> Value {
        let outcome = self.mustalias(&["verify", directory, "--json"]);
        let verdict: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{}", outcome.stderr));
        assert_eq!(outcome.status, Some((verdict["refuted"] != 0).into()), "{}", outcome.stderr);
        verdict
    }

    pub fn json(&self, file: &str) -> Value {
        serde_json::from_str(&self.0.read(file)).unwrap()
    }
}

pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
