//! The models of single methods, each for one exact signature.

use super::rows::rows;

use foldhash::HashMap;
use std::sync::LazyLock;

pub(super) const FILES: [&str; 6] = [
    include_str!("../../../models/methods/core.txt"),
    include_str!("../../../models/methods/strings.txt"),
    include_str!("../../../models/methods/numbers.txt"),
    include_str!("../../../models/methods/collections.txt"),
    include_str!("../../../models/methods/exceptions.txt"),
    include_str!("../../../models/methods/kotlin.txt"),
];

static BY_MEMBER: LazyLock<HashMap<&str, Namesakes>> = LazyLock::new(|| {
    let mut all = HashMap::<_, Namesakes>::default();
    for (class, row) in FILES.into_iter().flat_map(rows) {
        let (member, words) = row.split_once(": ").unwrap_or((row, ""));
        let model = Model::parse(words).unwrap_or_else(|| panic!("models/methods: {class} has the row {row}"));
        all.entry(member).or_default().0.push((class, model));
    }
    all
});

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
}

/// All that a library method does.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Model {
    pub effects: Vec<Effect>,
    pub returns: Option<usize>,
    pub copies: Option<usize>,
    pub locks: bool,
    /// But for `returns`, the model holds only if these inputs are inert.
    pub calls: Vec<usize>,
    pub is_final: bool,
    /// It holds only if the application declares no method of this name.
    pub unless: Option<&'static str>,
}

impl Model {
    pub fn of(class: &str, member: &str) -> Option<&'static Model> {
        Namesakes::of(member)?.in_class(class)
    }

    /// What an `invokedynamic` does that joins inert values into a string.
    pub fn of_joining() -> &'static Model {
        static JOINING: LazyLock<Model> =
            LazyLock::new(|| Model { effects: vec![Effect::Internal], ..Model::default() });
        &JOINING
    }

    fn parse(words: &'static str) -> Option<Model> {
        let (mut model, position) = (Model::default(), |text: &str| text.parse().ok());
        for word in words.split(", ").filter(|word| !word.is_empty()) {
            match word.split(' ').collect::<Vec<_>>()[..] {
                ["keeps", input] => model.effects.push(Effect::Keeps(position(input)?)),
                ["spills", array] => model.effects.push(Effect::Spills(position(array)?)),
                ["moves", from, to] => model.effects.push(Effect::Moves { from: position(from)?, to: position(to)? }),
                ["stores", value, array] => {
                    model.effects.push(Effect::Stores { value: position(value)?, array: position(array)? })
                }
                ["fills", input] => model.effects.push(Effect::Fills(position(input)?)),
                ["links"] => model.effects.push(Effect::Links),
                ["internal"] => model.effects.push(Effect::Internal),
                ["returns", input] => model.returns = Some(position(input)?),
                ["copies", input] => model.copies = Some(position(input)?),
                ["locks"] => model.locks = true,
                ["calls", input] => model.calls.push(position(input)?),
                ["final"] => model.is_final = true,
                ["unless", name] => model.unless = Some(name),
                _ => return None,
            }
        }
        Some(model)
    }
}

/// The models of one signature, each with the class that it runs in.
#[derive(Default)]
pub struct Namesakes(Vec<(&'static str, Model)>);

impl Namesakes {
    pub fn of(member: &str) -> Option<&'static Namesakes> {
        BY_MEMBER.get(member)
    }

    pub fn in_class(&self, class: &str) -> Option<&Model> {
        self.0.iter().find(|&&(theirs, _)| theirs == class).map(|(_, model)| model)
    }
}
