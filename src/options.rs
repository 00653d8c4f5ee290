//! What a user can choose about an analysis.

use anyhow::{Result, ensure};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

const DEFAULT_CONTEXT_DEPTH: usize = 2;
pub(crate) const MAX_CONTEXT_DEPTH: usize = 64;
pub(crate) const MAX_PATH_LENGTH: usize = 16;
pub(crate) const MAX_NODES_PER_SITE: usize = 16;
const MAX_SENSITIVITY: u8 = 8;

/// Where to find the libraries of a program of class files. Start from [`LoadOptions::default`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Jars and folders. `dir/*` stands for the jars in a folder.
    pub classpath: Vec<PathBuf>,
    /// The JDK that the program runs on.
    pub jdk: Jdk,
    /// How much of the JDK and the class path is read.
    pub library: Library,
    /// Neither read nor write the user's cache of summaries. Results are the same either way.
    pub no_cache: bool,
    /// Files that say what methods of libraries, and native methods, do. They are taken on trust.
    pub models: Vec<PathBuf>,
}

/// How much of a library is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Library {
    /// Only what its classes declare: its methods are unknown code.
    #[default]
    Headers,
    /// Also its code, which is summarised once and kept in a cache.
    Code,
}

/// Where the JDK's classes come from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jdk {
    /// `JAVA_HOME`, else the `java` on the `PATH`, else none.
    #[default]
    Auto,
    /// They count as absent, which is sound but proves less.
    None,
    /// A JDK's home directory, or its `lib/modules`, `jmods` or `rt.jar`.
    At(PathBuf),
}

/// The settings of an analysis. Start from [`Options::default`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How much an instruction makes the analysis forget.
    pub precision: Precision,
    /// The solver.
    pub backend: Backend,
    /// How many nested calls are followed, up to 64.
    pub context_depth: usize,
    /// Whether what wrappers return and store is known beyond that depth. It counts only with the
    /// default depth, so that any other keeps its meaning.
    pub beyond_depth: bool,
    /// What may be taken for granted beyond the default promise.
    pub assume: Assumptions,
    /// Files that list all that the application's reflective calls reach, which is one more assumption.
    pub reflection: Vec<PathBuf>,
    /// The longest path of the Datalog backend, from 1 to 16. `x` has length 1.
    pub path_length: usize,
    /// The may analysis underneath.
    pub may: May,
    /// How many nodes one creation site yields in a diagram, from 1 to 16.
    pub nodes_per_site: usize,
    /// The class whose `main` is the only entry point of a points-to analysis.
    pub main: Option<String>,
    /// The memory, in MiB, past which a points-to analysis or the Datalog backend gives up.
    pub memory_limit: usize,
    /// Whether a method that is there to be overridden may be, by a class that the input lacks. Findings ask for that.
    pub(crate) doubts_hooks: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            precision: Precision::Full,
            backend: Backend::Graph,
            context_depth: DEFAULT_CONTEXT_DEPTH,
            beyond_depth: true,
            assume: Assumptions::default(),
            reflection: Vec::new(),
            path_length: 3,
            may: May::Cha,
            nodes_per_site: 3,
            main: None,
            memory_limit: 4096,
            doubts_hooks: false,
        }
    }
}

impl Options {
    pub(crate) fn looks_beyond_depth(&self) -> bool {
        self.beyond_depth && self.context_depth == DEFAULT_CONTEXT_DEPTH
    }

    /// The published model knows of none.
    pub(crate) fn assumptions(&self) -> Assumptions {
        if self.precision == Precision::Full { self.assume } else { Assumptions::default() }
    }

    pub(crate) fn lists_reflection(&self) -> bool {
        self.precision == Precision::Full && !self.reflection.is_empty()
    }

    /// Those in force, as the flags spell them.
    pub(crate) fn assumption_names(&self) -> Vec<&'static str> {
        self.assumptions().names().into_iter().chain(self.lists_reflection().then_some("--reflection")).collect()
    }

    /// Without the assumptions whose names are not among these.
    pub(crate) fn assuming_only(&self, names: &[&str]) -> Options {
        let Assumptions { no_reflection, one_thread, no_clients } = self.assume;
        let assume = Assumptions {
            no_reflection: no_reflection && names.contains(&"no-reflection"),
            one_thread: one_thread && names.contains(&"one-thread"),
            no_clients: no_clients && names.contains(&"no-clients"),
        };
        let reflection = if names.contains(&"--reflection") { self.reflection.clone() } else { Vec::new() };
        Options { assume, reflection, ..self.clone() }
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(self.context_depth <= MAX_CONTEXT_DEPTH, "the context depth is past the limit of {MAX_CONTEXT_DEPTH}");
        ensure!(
            (1..=MAX_PATH_LENGTH).contains(&self.path_length),
            "the path length must be from 1 to {MAX_PATH_LENGTH}"
        );
        ensure!(
            (1..=MAX_NODES_PER_SITE).contains(&self.nodes_per_site),
            "the nodes per site must be from 1 to {MAX_NODES_PER_SITE}"
        );
        self.may.to_string().parse::<May>().map(drop).map_err(anyhow::Error::msg)
    }
}

/// What a program is known not to do. A pair may be false for a program that does it all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumptions {
    /// Code outside the application does not reach its members by reflection. It only writes the
    /// fields that it can see, calls the methods that override its own, and runs lambdas.
    pub no_reflection: bool,
    /// No other thread writes what the analysed one reads.
    pub one_thread: bool,
    /// No code outside the input was compiled against the application, so `public` gives none any access.
    pub no_clients: bool,
}

impl Assumptions {
    /// Each subset has a number below 8.
    pub(crate) fn numbered(bits: usize) -> Assumptions {
        Assumptions { no_reflection: bits & 1 != 0, one_thread: bits & 2 != 0, no_clients: bits & 4 != 0 }
    }

    /// As `--assume` spells them.
    pub(crate) fn names(self) -> Vec<&'static str> {
        let names =
            [(self.no_reflection, "no-reflection"), (self.one_thread, "one-thread"), (self.no_clients, "no-clients")];
        names.into_iter().filter_map(|(is_assumed, name)| is_assumed.then_some(name)).collect()
    }
}

/// How much an instruction makes the analysis forget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Precision {
    /// Forget only what an instruction can change.
    Full,
    /// The published model: forget everything at a store or an unresolved call.
    Baseline,
}

/// The solver of the must analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// Alias graphs: fast, with paths of any length.
    Graph,
    /// Explicit pairs of paths, derived by rules.
    Datalog,
}

/// The may analysis that resolves calls and tells objects apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum May {
    /// The class hierarchy, without points-to sets.
    Cha,
    /// Points-to sets by unification.
    Steensgaard,
    /// Points-to sets by inclusion.
    Andersen,
    /// Andersen's analysis for each string of this many call sites, from 1 to 8.
    CallSites(u8),
    /// Andersen's analysis for each string of this many receiver objects, from 1 to 8.
    Objects(u8),
    /// Andersen's sets, and for each question Landi and Ryder's pairs at the instruction.
    Conditional,
    /// Andersen's sets, and for each question AutoAlias's diagrams at the instruction.
    Diagrams,
}

impl FromStr for May {
    type Err = String;

    fn from_str(text: &str) -> Result<May, String> {
        let depth = |prefix| text.strip_prefix(prefix)?.parse().ok().filter(|k| (1..=MAX_SENSITIVITY).contains(k));
        let may = match text {
            "cha" => Some(May::Cha),
            "steensgaard" => Some(May::Steensgaard),
            "andersen" => Some(May::Andersen),
            "conditional" => Some(May::Conditional),
            "diagrams" => Some(May::Diagrams),
            _ => depth("call").map(May::CallSites).or(depth("object").map(May::Objects)),
        };
        may.ok_or_else(|| {
            format!("expected cha, steensgaard, andersen, conditional, diagrams, callK or objectK, with K from 1 to {MAX_SENSITIVITY}")
        })
    }
}

impl fmt::Display for May {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            May::Cha => write!(formatter, "cha"),
            May::Steensgaard => write!(formatter, "steensgaard"),
            May::Andersen => write!(formatter, "andersen"),
            May::Conditional => write!(formatter, "conditional"),
            May::Diagrams => write!(formatter, "diagrams"),
            May::CallSites(depth) => write!(formatter, "call{depth}"),
            May::Objects(depth) => write!(formatter, "object{depth}"),
        }
    }
}
