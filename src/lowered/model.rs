//! Lowers a call of a modelled method.

use super::operation::{Cell, Operation, Operations};
use crate::java::Modelled;
use crate::java::models::Effect;
use crate::program::{Index, Var};

/// `input` gives the references among the receiver and the arguments, by position.
pub fn lower_model<T>(
    Modelled { method, model }: Modelled,
    input: impl Fn(usize) -> Option<Var>,
    result: Option<Var>,
    synchronizes: bool,
    lowered: &mut Operations<T>,
) {
    lowered.push(Operation::Modelled(method));
    if model.locks && synchronizes {
        lowered.push(Operation::Synchronize(input(0)));
    }
    lowered.extend(model.views.and(input(0)).map(Operation::Escape));
    let added =
        model.effects.iter().filter_map(|effect| if let Effect::Adds(added) = *effect { input(added) } else { None });
    lowered.extend(added.map(Operation::Escape));
    // A user's row does not say what its method puts into the collections that it is given, nor what class a copy has.
    if model.place.is_some() {
        let changed = (0..model.inputs).filter(|_| model.effects.contains(&Effect::Changes));
        lowered.extend(changed.chain(model.copies).filter_map(&input).map(Operation::Escape));
    }
    let store = |base: usize, cell, from| Some(Operation::Store { base: Some(input(base)?), cell, from });
    let operation = |effect: &Effect| match *effect {
        Effect::Keeps(kept) => input(kept).map(Operation::Escape),
        Effect::Spills(array) => input(array).map(|from| Operation::CopyElements { to: None, from }),
        Effect::Moves { from, to } => Some(Operation::CopyElements { to: Some(input(to)?), from: input(from)? }),
        Effect::Stores { value, array } => store(array, Cell::Element(Index::Unknown), input(value)),
        Effect::Fills(filled) => store(filled, Cell::Contents, None),
        // A new object of a user's class may wrap an old collection.
        Effect::Adds(_) | Effect::Changes => {
            Some(Operation::Store { base: input(0).filter(|_| model.place.is_none()), cell: Cell::Held, from: None })
        }
        Effect::Links => store(0, Cell::Internal, input(0)),
        Effect::Internal => Some(Operation::Store { base: None, cell: Cell::Internal, from: None }),
    };
    lowered.extend(model.effects.iter().filter_map(operation));
    // It may fail when it has done some of that, or all.
    if model.locks || !model.effects.is_empty() {
        lowered.push(Operation::MayThrow);
    }

    let Some(to) = result else { return };
    lowered.push(match (model.returns.and_then(&input), model.copies.and_then(&input)) {
        (Some(from), _) => Operation::Copy { to, from },
        (_, Some(from)) if model.place.is_none() => Operation::Clone { to, from },
        _ => Operation::Unknown { to },
    });
}
