//! The library gives what the command does.

use crate::common::*;
use mustalias::{May, Options, Program};

#[test]
fn the_pairs_are_those_that_analyze_writes() {
    let program = Program::load(sample("cases")).unwrap();
    assert!(program.warnings().is_empty());
    let analysis = program.analyze(&Options::default()).unwrap();
    let rows_at =
        |at: String| analysis.aliases_after(&at).unwrap().pairs().into_iter().map(move |(a, b)| vec![at.clone(), a, b]);
    let rows: Vec<_> =
        std::thread::scope(|scope| scope.spawn(|| program.instructions().flat_map(rows_at).collect()).join().unwrap());
    assert_eq!(rows, analyze(&sample("cases"), &[]).rows("MustAliasPairs.csv"));
}

#[test]
fn every_position_can_be_asked_at() {
    for input in [sample("cases"), sample("example"), jar("NameCases")] {
        let program = Program::load(input).unwrap();
        let analysis = program.analyze(&Options::default()).unwrap();
        for position in program.methods().flat_map(|method| method.instructions()).map(|it| it.position()) {
            assert_eq!(analysis.aliases_after(&position).err().map(|error| error.to_string()), None);
        }
    }
}

#[test]
fn errors_name_their_cause() {
    assert!(
        Program::load(sample("absent")).is_err_and(|error| error.to_string().contains("cannot read the directory"))
    );
    let program = Program::load(sample("example")).unwrap();
    let changes: [fn(&mut Options); 3] =
        [|it| it.path_length = 0, |it| it.context_depth = 65, |it| it.may = May::Objects(0)];
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        assert!(program.analyze(&options).is_err());
    }
}

#[test]
fn the_repeats_are_those_that_analyze_writes() {
    let (program, other) = (Program::load(jar("shop")).unwrap(), Program::load(jar("shop")).unwrap());
    let analysis = program.analyze(&Options::default()).unwrap();
    let repeats: Vec<_> = program.methods().flat_map(|method| analysis.repeats(method).unwrap()).collect();
    assert!(repeats.iter().any(|it| it.instruction.position() == "demo/Shop.java:7" && it.expression == "this.door"));
    let row = |it: mustalias::Repeat| {
        let (file, line) = (it.instruction.method().source_file().unwrap(), it.instruction.line().unwrap());
        vec![it.instruction.name(), it.variable, it.earlier, file.into(), line.to_string()]
    };
    assert_eq!(repeats.into_iter().map(row).collect::<Vec<_>>(), analyze(&jar("shop"), &[]).rows("Repeats.csv"));
    assert!(analysis.repeats(other.methods().next().unwrap()).is_err());
}
