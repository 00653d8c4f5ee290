//! Asks why a pair is not proved, and proves it under assumptions.
//!
//! `cargo run --example assume`

use mustalias::{Error, Options, Program};

fn main() -> Result<(), Error> {
    let program = Program::load("samples/shop.jar")?;
    let mut options = Options::default();
    for line in program.analyze(&options)?.aliases_after("Shop.java:22")?.why_not("before", "after")? {
        println!("{line}");
    }

    options.assume.no_reflection = true;
    options.assume.one_thread = true;
    assert!(program.analyze(&options)?.aliases_after("Shop.java:22")?.must_alias("before", "after")?);
    Ok(())
}
