//! Moves the tables of lines and of local variables with their code.

use super::bytes::Put;
use super::layout::Layout;
use crate::input::jvm::Reader;
use anyhow::Result;

pub fn lines(table: &[u8], layout: &Layout) -> Result<Vec<u8>> {
    let (mut rows, mut out) = (Vec::new(), Vec::new());
    for [start, line] in Reader(table).table()? {
        let landing = layout.loose(start.into());
        // Of several rows for one offset, HotSpot takes the first for the instruction that starts
        // there and the last for later ones. So the instruction keeps rows of its own.
        rows.extend((landing.target != landing.own).then_some([landing.target, line]));
        rows.extend((landing.own < layout.length()).then_some([landing.own, line]));
    }
    out.table(&rows, "lines").map(|()| out)
}

pub fn variables(table: &[u8], layout: &Layout) -> Result<Vec<u8>> {
    let moved = |[start, length, name, ty, slot]: [u16; 5]| {
        let [start, length] = layout.scope(start, length);
        [start, length, name, ty, slot]
    };
    let mut out = Vec::new();
    out.table(&Vec::from_iter(Reader(table).table()?.map(moved)), "variables").map(|()| out)
}
