//! The rows of `reflection.txt`.

use super::rows::{Pattern, rows};
use super::sets::JDK;
use crate::program::Signature;
use std::sync::LazyLock;

pub(super) const FILE: &str = include_str!("../../../models/reflection.txt");

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let parse =
        |(class, row)| Row::parse(class, row).unwrap_or_else(|| panic!("models/reflection.txt has the row {row}"));
    rows(FILE).map(parse).collect()
});

/// How much of the application unknown code can reach by reflection. Each includes those before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Nothing,
    /// Any class initialiser.
    Initializers,
    StaticFields,
    /// Any constructor without parameters.
    DefaultConstructors,
    Constructors,
    Methods,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Deed {
    Initializes,
    MakesBundle,
    MakesPlainly,
    Makes,
    Invokes,
    InvokesHandle,
    Sets,
    SetsByHandle,
    SetsAny,
    Serializes,
    Deserializes,
    Anything,
}

/// What a look-up returns.
#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    Class,
    Constructor,
    Method,
    /// An array of them, which their class declares itself or may also inherit.
    Methods {
        inherits: bool,
    },
    Fields {
        inherits: bool,
    },
    Field,
    MethodHandle,
    FieldHandle,
    /// A handle for the `Method` or the `Field` that it is given.
    ConvertedMethod,
    ConvertedField,
    OtherHandle,
}

pub struct Row {
    /// `None` for any class of the JDK.
    class: Option<Pattern>,
    /// The result, the name and the parameters.
    member: [Pattern; 3],
    pub now: Option<Deed>,
    pub later: Option<Deed>,
    pub finds: Option<Found>,
    pub makes_proxies: bool,
    reach: Option<Reach>,
}

impl Row {
    pub fn of(method: Signature) -> Option<&'static Row> {
        let parts = [method.result, method.name, method.parameter_list];
        let is_of_jdk = JDK.has(method.class);
        ROWS.iter().find(|row| {
            row.class.map_or(is_of_jdk, |it| it.matches(method.class))
                && row.member.iter().zip(parts).all(|(it, part)| it.matches(part))
        })
    }

    /// For a class all of whose members reflect later.
    pub fn of_acting_class(class: &str) -> Option<&'static Row> {
        let is_for_all =
            |row: &&Row| row.class.is_some_and(|it| it.matches(class)) && row.member.iter().all(|it| it.matches(""));
        ROWS.iter().find(is_for_all).filter(|row| row.later.is_some())
    }

    /// Whether a method that is looked up by this name may be one that runs or writes by reflection.
    pub fn is_reflective_name(name: &str) -> bool {
        Row::acting_by_name(name).next().is_some()
    }

    /// Whether all such methods of this name do no more than load bundles.
    pub fn only_makes_bundles(name: &str) -> bool {
        let does_no_more = |row: &Row| {
            row.later == Some(Deed::MakesBundle) && row.now.is_none() && row.finds.is_none() && !row.makes_proxies
        };
        Row::acting_by_name(name).all(does_no_more)
    }

    fn acting_by_name(name: &str) -> impl Iterator<Item = &'static Row> {
        ROWS.iter().filter(move |row| row.is_acting() && !row.member[1].matches("") && row.member[1].matches(name))
    }

    /// The same for a method of a known class, or for any of its methods.
    pub fn acts(class: &str, name: Option<&str>) -> bool {
        // A row for all classes says nothing of a class by itself.
        let is_of_class =
            |row: &&Row| row.class.is_some_and(|it| it.matches(class) && (name.is_some() || !it.matches("")));
        ROWS.iter()
            .filter(is_of_class)
            .any(|row| row.is_acting() && name.is_none_or(|name| row.member[1].matches(name)))
    }

    /// Whether no record can show what it reaches, but only whether it was called.
    pub fn is_opaque(&self) -> bool {
        let is_opaque =
            |deed| matches!(deed, Deed::Serializes | Deed::Deserializes | Deed::MakesBundle | Deed::Anything);
        self.now.is_some_and(is_opaque) || self.later.is_some() && self.finds.is_none()
    }

    fn is_acting(&self) -> bool {
        let finds_handle = matches!(
            self.finds,
            Some(Found::MethodHandle | Found::FieldHandle | Found::ConvertedMethod | Found::ConvertedField)
        );
        finds_handle
            || self.makes_proxies
            || self.now.into_iter().chain(self.later).any(|deed| deed != Deed::Initializes)
    }

    pub fn reach(&self) -> Reach {
        let of_deed = |deed| match deed {
            Deed::Initializes => Reach::Initializers,
            Deed::Sets | Deed::SetsByHandle | Deed::SetsAny => Reach::StaticFields,
            Deed::MakesBundle | Deed::MakesPlainly => Reach::DefaultConstructors,
            Deed::Makes => Reach::Constructors,
            _ => Reach::Methods,
        };
        let of_found = self.finds.map(|found| match found {
            Found::MethodHandle | Found::ConvertedMethod => Reach::Methods,
            Found::FieldHandle | Found::OtherHandle => Reach::Nothing,
            _ => Reach::Initializers,
        });
        self.reach.or(self.now.into_iter().chain(self.later).map(of_deed).chain(of_found).max()).unwrap_or_default()
    }

    pub(super) fn parse(class: &'static str, text: &'static str) -> Option<Row> {
        let (member, words) = text.split_once(": ").unwrap_or((text, ""));
        let (result, rest) = member.strip_suffix(')')?.split_once(' ')?;
        let (name, parameters) = rest.split_once('(')?;
        let (class, member) =
            ((class != "@jdk").then(|| Pattern::new(class)), [result, name, parameters].map(Pattern::new));
        let mut row = Row { class, member, now: None, later: None, finds: None, makes_proxies: false, reach: None };
        for word in words.split(", ").filter(|word| !word.is_empty()) {
            match word.split_once(' ') {
                None if word == "proxies" => row.makes_proxies = true,
                None => row.now = Some(meaning(&DEEDS, word)?),
                Some(("later", deed)) => row.later = Some(meaning(&DEEDS, deed)?),
                Some(("reach", reach)) => row.reach = Some(meaning(&REACHES, reach)?),
                Some(_) => row.finds = Some(meaning(&FOUND, word)?),
            }
        }
        Some(row)
    }
}

fn meaning<T: Copy>(words: &[(&str, T)], word: &str) -> Option<T> {
    words.iter().find(|&&(known, _)| known == word).map(|&(_, meaning)| meaning)
}

const DEEDS: [(&str, Deed); 12] = [
    ("initializes", Deed::Initializes),
    ("makes-bundle", Deed::MakesBundle),
    ("makes-plainly", Deed::MakesPlainly),
    ("makes", Deed::Makes),
    ("invokes", Deed::Invokes),
    ("invokes-handle", Deed::InvokesHandle),
    ("sets", Deed::Sets),
    ("sets-by-handle", Deed::SetsByHandle),
    ("sets-any", Deed::SetsAny),
    ("serializes", Deed::Serializes),
    ("deserializes", Deed::Deserializes),
    ("anything", Deed::Anything),
];

const FOUND: [(&str, Found); 13] = [
    ("finds class", Found::Class),
    ("finds constructor", Found::Constructor),
    ("finds method", Found::Method),
    ("finds own-methods", Found::Methods { inherits: false }),
    ("finds methods", Found::Methods { inherits: true }),
    ("finds own-fields", Found::Fields { inherits: false }),
    ("finds fields", Found::Fields { inherits: true }),
    ("finds field", Found::Field),
    ("finds method-handle", Found::MethodHandle),
    ("finds field-handle", Found::FieldHandle),
    ("converts method", Found::ConvertedMethod),
    ("converts field", Found::ConvertedField),
    ("finds handle", Found::OtherHandle),
];

const REACHES: [(&str, Reach); 4] = [
    ("nothing", Reach::Nothing),
    ("initializers", Reach::Initializers),
    ("static-fields", Reach::StaticFields),
    ("methods", Reach::Methods),
];
