//! The model of a single method, and the words of its row.

use anyhow::{Result, anyhow, bail};
use std::sync::LazyLock;

/// Numbers are positions among the receiver and the arguments, as in `Call::actuals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Keeps(usize),
    Spills(usize),
    Moves { from: usize, to: usize },
    Stores { value: usize, array: usize },
    Fills(usize),
    Links,
    Internal,
    Adds(usize),
    Changes,
}

impl Effect {
    /// Whether it writes nothing that the application's own instructions can.
    pub fn concerns_only_the_library(self) -> bool {
        matches!(self, Effect::Keeps(_) | Effect::Links | Effect::Internal | Effect::Adds(_) | Effect::Changes)
    }
}

/// The receivers that a row holds for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Receivers {
    /// Those on which a call is known to run this very method.
    #[default]
    Running,
    /// Only those of exactly its class.
    Exact,
    /// All, since the method is final.
    Final,
    /// All, unless the application overrides the method.
    Always,
}

/// For how long a second call with the same inputs gives what the first did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lasts {
    UntilChanged,
    ForEver,
    /// For ever, if its one argument is a number from 0 up to this.
    Below(u32),
}

/// All that a library method does.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Model {
    /// How many there are: the receiver's place and the parameters.
    pub inputs: usize,
    pub effects: Vec<Effect>,
    pub returns: Option<usize>,
    pub copies: Option<usize>,
    /// It returns null or something that its receiver holds.
    pub gives: bool,
    /// It returns an object of exactly this class, which shares what its receiver holds.
    pub views: Option<&'static str>,
    /// It returns an object of exactly this class, which alone holds what the method keeps.
    pub makes: Option<&'static str>,
    /// What it adds first, compares with or views are a map's keys.
    pub is_keyed: bool,
    pub repeats: Option<Lasts>,
    pub locks: bool,
    /// But for `returns`, the model holds only if these inputs are inert.
    pub calls: Vec<usize>,
    /// The same, but it calls only their methods for keys.
    pub hashes: Vec<usize>,
    /// It may compare the keys that its receiver holds.
    pub sorts: bool,
    /// It may call any method for keys of those, or a comparator. Only points-to sets can bound that.
    pub compares: bool,
    pub receivers: Receivers,
    /// It holds only if the application declares no method of this name.
    pub unless: Option<&'static str>,
    /// The file and the line of a user's row.
    pub place: Option<String>,
}

impl Model {
    /// What an `invokedynamic` does that joins inert values into a string.
    pub fn of_joining() -> &'static Model {
        static JOINING: LazyLock<Model> =
            LazyLock::new(|| Model { effects: vec![Effect::Internal], ..Model::default() });
        &JOINING
    }

    pub fn calls_keys(&self) -> bool {
        !self.hashes.is_empty() || self.sorts || self.compares
    }

    /// Whether it adds to what its receiver holds, or lets other code get that.
    pub fn uses_contents(&self) -> bool {
        self.gives
            || self.views.is_some()
            || self.calls_keys()
            || self.effects.iter().any(|it| matches!(it, Effect::Adds(_)))
    }

    /// Of a method with so many parameters.
    pub(super) fn parse(words: &'static str, parameters: usize) -> Result<Model> {
        let mut model = Model { inputs: parameters + 1, ..Model::default() };
        let position = |text: &str| match text.parse() {
            Ok(position) if position <= parameters => Ok(position),
            _ => Err(anyhow!("`{text}` is none of the method's inputs, which count from 0 to {parameters}")),
        };
        for word in words.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match word.split_whitespace().collect::<Vec<_>>()[..] {
                ["keeps", input] => model.effects.push(Effect::Keeps(position(input)?)),
                ["spills", array] => model.effects.push(Effect::Spills(position(array)?)),
                ["moves", from, to] => model.effects.push(Effect::Moves { from: position(from)?, to: position(to)? }),
                ["stores", value, array] => {
                    model.effects.push(Effect::Stores { value: position(value)?, array: position(array)? })
                }
                ["fills", input] => model.effects.push(Effect::Fills(position(input)?)),
                ["links"] => model.effects.push(Effect::Links),
                ["internal"] => model.effects.push(Effect::Internal),
                ["adds", input] => model.effects.push(Effect::Adds(position(input)?)),
                ["changes"] => model.effects.push(Effect::Changes),
                ["returns", input] => model.returns = Some(position(input)?),
                ["copies", input] => model.copies = Some(position(input)?),
                ["gives"] => model.gives = true,
                ["views", class] => model.views = Some(class),
                ["makes", class] => model.makes = Some(class),
                ["keyed"] => model.is_keyed = true,
                ["compares"] => model.compares = true,
                ["repeats"] => model.repeats = Some(Lasts::UntilChanged),
                ["constant"] => model.repeats = Some(Lasts::ForEver),
                ["constant", "below", limit] if let Ok(limit) = limit.parse() => {
                    model.repeats = Some(Lasts::Below(limit))
                }
                ["locks"] => model.locks = true,
                ["calls", input] => model.calls.push(position(input)?),
                ["hashes", input] => model.hashes.push(position(input)?),
                ["sorts"] => model.sorts = true,
                ["exact"] => model.receivers = Receivers::Exact,
                ["final"] => model.receivers = Receivers::Final,
                ["always"] => model.receivers = Receivers::Always,
                ["unless", name] => model.unless = Some(name),
                _ => bail!("`{word}` is no word of the format"),
            }
        }
        Ok(model)
    }
}
