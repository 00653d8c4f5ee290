//! The typed part of the public interface.

use crate::{Answer, ErrorKind, LoadOptions, May, Operation, Options, Path, Program};
use std::sync::atomic::Ordering::Relaxed;

fn bank() -> Program {
    let jar = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/locks.jar")).unwrap();
    Program::from_bytes([jar], &LoadOptions::default()).unwrap()
}

#[test]
fn threads_share_one_solution_of_a_method() {
    let program = bank();
    let analysis = program.analyze(&Options::default()).unwrap();
    let deposit = program.methods().find(|it| it.simple_name() == "deposit").unwrap();
    let ask = || {
        deposit.all_instructions().for_each(|it| _ = (analysis.before(it).unwrap(), analysis.after(it).unwrap()));
        assert!(analysis.aliases_after("Bank.java:16").unwrap().must_alias("this", "this").unwrap());
        assert!(!analysis.repeats(deposit).unwrap().is_empty());
        assert_eq!(analysis.redundant_reads(deposit).unwrap()[0].expression, "this.guard()");
    };
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(ask)));
    assert_eq!(analysis.solved.runs.load(Relaxed), 1);
}

#[test]
fn instructions_tell_their_operands_effects_and_aliases() {
    let program = bank();
    let analysis = program.analyze(&Options { may: May::Andersen, ..Options::default() }).unwrap();
    let deposit = program.methods().find(|it| it.simple_name() == "deposit").unwrap();
    let calls = |name| {
        deposit
            .instructions()
            .filter(move |it| matches!(it.operation(), Operation::Call(Some(named)) if named.simple_name() == name))
    };
    let (lock, getter, this) =
        (calls("lock").next().unwrap(), calls("guard").next().unwrap(), deposit.formal(0).unwrap());
    let load = deposit.instructions().find(|it| it.result() == lock.operand(0)).unwrap();
    let Operation::Load(guard) = load.operation() else { panic!("{:?}", load.operation()) };
    assert_eq!(Vec::from_iter(load.successors()), [lock]);

    let (locked, path) = (lock.operand(0).unwrap(), Path::from(this).dot(guard));
    assert_eq!(analysis.before(load).unwrap().relation(locked, path.clone()).unwrap(), Answer::May);
    assert_eq!(analysis.after(load).unwrap().relation(locked, path.clone()).unwrap(), Answer::Must);
    assert_eq!(analysis.after(load).unwrap().relation(locked, Path::null()).unwrap(), Answer::May);
    for unlock in calls("unlock") {
        assert!(
            analysis.before(unlock).unwrap().equal_variables(unlock.operand(0).unwrap()).unwrap().contains(&locked)
        );
    }

    let store = deposit.instructions().find(|it| matches!(it.operation(), Operation::Store(_))).unwrap();
    assert_eq!(store.handlers().map(|it| it.operation()).collect::<Vec<_>>(), [Operation::Catch]);
    let report = program.methods().find(|it| it.simple_name() == "report").unwrap();
    let print = report
        .instructions()
        .find(|it| matches!(it.operation(), Operation::Call(Some(named)) if named.simple_name() == "println"))
        .unwrap();
    let [stored, got, unknown] = [store, getter, print].map(|it| analysis.effects(it).unwrap());
    assert_eq!(Vec::from_iter(stored.fields.iter().map(|it| it.simple_name())), ["balance"]);
    assert!(
        got.targets.iter().map(|it| it.short_name()).eq(["Bank.guard"])
            && got.fields.is_empty()
            && !got.writes_anything
    );
    assert!(unknown.runs_unknown_code && unknown.writes_anything);
}

#[test]
fn errors_have_kinds() {
    let (program, other) = (bank(), bank());
    let analysis = program.analyze(&Options::default()).unwrap();
    let kinds = [
        Program::load("no such.jar").err(),
        Program::from_bytes([&b"no class"[..]], &LoadOptions::default()).err(),
        program.analyze(&Options { path_length: 0, ..Options::default() }).err(),
        analysis.aliases_after("Nowhere.java:1").err(),
        analysis.before(other.methods().next().unwrap().instructions().next().unwrap()).err(),
    ];
    let expected = [ErrorKind::Io, ErrorKind::Input, ErrorKind::Options, ErrorKind::Question, ErrorKind::Question];
    assert_eq!(kinds.map(|it| it.unwrap().kind()), expected);
}
