//! Gzipped files, and one file on standard output.

use crate::common::*;
use std::io::Read;

fn unpacked(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

#[test]
fn gzipped_files_hold_the_same_bytes_and_replace_the_plain_ones() {
    for name in ["analyze", "may"] {
        let (_, out) = try_into_folder(name, &sample("cases"), &[]);
        let plain = out.files();
        run(&[name, &sample("cases"), "-o", out.path(), "--gzip"]).succeeds();
        let packed = out.files();
        assert_eq!(packed.len(), plain.len());
        for (file, bytes) in &plain {
            assert!(unpacked(&packed[&format!("{file}.gz")]) == *bytes, "{file}");
        }
        run(&[name, &sample("cases"), "-o", out.path()]).succeeds();
        assert_eq!(out.names().len(), 2 * plain.len());
    }
}

#[test]
fn one_file_goes_to_standard_output_and_several_are_refused() {
    let (facts, here) = (sample("cases"), Folder::new());
    let piped = |words: &[&str]| {
        let mut command = command(&[words, &[&facts, "-o", "-"]].concat());
        command.current_dir(here.path());
        command
    };
    let text = |words: &[&str]| finish(piped(words), "").succeeds().stdout;
    let pairs = analyze(&facts, &[]).read("MustAliasPairs.csv");
    assert!(text(&["analyze", "--emit", "pairs"]) == pairs);
    assert!(unpacked(&piped(&["analyze", "--emit", "pairs", "--gzip"]).output().unwrap().stdout) == pairs.as_bytes());
    assert!(text(&["may", "--emit", "reachable"]).starts_with("method\n<Cases"));
    assert!(text(&["report"]).starts_with("<!doctype html>"));
    assert_eq!(text(&["compare"]).lines().count(), 3);
    finish(piped(&["analyze"]), "").fails(2, &["-o - takes one file", "Nodes.csv, Edges.csv"]);
    assert_eq!(std::fs::read_dir(here.path()).unwrap().count(), 0);
}
