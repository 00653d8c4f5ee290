//! Asks what may be aliased, where objects come from, and what points to them.
//!
//! `cargo run --example may`

use mustalias::{Answer, Error, May, Options, Program};

fn main() -> Result<(), Error> {
    let program = Program::load("samples/shop.jar")?;
    let mut options = Options::default();
    options.may = May::Andersen;
    let analysis = program.analyze(&options)?;

    let aliases = analysis.aliases_after("Shop.java:6")?;
    assert_eq!(aliases.relation("first", "this.till")?, Answer::No);
    for allocation in aliases.origins("first")?.into_iter().flat_map(|origins| origins.allocations) {
        println!("first may be made at {}", allocation.position());
    }
    println!("the till may be in {:?}", analysis.holders("Shop.java:27")?.fields);
    Ok(())
}
