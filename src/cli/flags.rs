//! The flags that commands share.

use super::console::{self, wrong_usage};
use crate::analysis::must::Engine;
use crate::options::{
    Assumptions, Jdk, Library, LoadOptions, MAX_CONTEXT_DEPTH, MAX_NODES_PER_SITE, MAX_PATH_LENGTH, May, Options,
    Precision,
};
use crate::output::{Destination, Inputs, Table};
use crate::program::MethodId;
use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Roots {
    /// The methods of the application's classes, or those in RootMethod.
    Application,
    /// Every method with instructions.
    All,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Assumption {
    /// Code outside the application does not reach its members by reflection.
    NoReflection,
    /// No other thread writes what the analysed one reads.
    OneThread,
    /// No code outside the input was compiled against the application.
    NoClients,
}

#[derive(Args)]
pub struct Common {
    /// Jars, wars, jmods, folders of classes or class files; or one directory of Doop's or the model's facts
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The libraries of class files, as for `java`: a.jar:classes:lib/*
    #[arg(long, value_name = "PATHS", visible_aliases = ["class-path", "cp"])]
    classpath: Vec<OsString>,
    /// The JDK of class files: auto (JAVA_HOME, then the PATH), none, or its directory
    #[arg(long, value_name = "auto|none|PATH", default_value = "auto")]
    jdk: PathBuf,
    /// How much of the JDK and the class path is read
    #[arg(long, default_value = "headers")]
    pub library: Library,
    /// Neither read nor write the cache of --library code
    #[arg(long)]
    no_cache: bool,
    /// A file that says what methods of your libraries, or native methods, do; repeatable
    #[arg(long, value_name = "FILE")]
    models: Vec<PathBuf>,
    /// How much an instruction makes the analysis forget
    #[arg(long, default_value = "full")]
    pub precision: Precision,
    /// Prove more, for a program that keeps these: no-reflection, one-thread, no-clients, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    assume: Vec<Assumption>,
    /// Assume that the application's reflection reaches only what this file lists: the reflection.json of `verify`, GraalVM's metadata or TamiFlex's log; repeatable
    #[arg(long, value_name = "FILE")]
    reflection: Vec<PathBuf>,
    /// The methods to report on
    #[arg(long, default_value = "application")]
    pub roots: Roots,
    /// Keep the roots whose name contains this text, or that are this Class.method; repeatable
    #[arg(long, value_name = "TEXT")]
    pub only: Vec<String>,
    /// The may analysis: cha, steensgaard, andersen, callK, objectK, conditional or diagrams [default: cha; andersen for `may` and `query`]
    #[arg(long, value_name = "ANALYSIS")]
    pub may: Option<May>,
    /// How many nodes one creation site yields under --may diagrams
    #[arg(long, value_name = "N", default_value_t = Options::default().nodes_per_site, value_parser = number(1, MAX_NODES_PER_SITE))]
    nodes_per_site: usize,
    /// Start a points-to analysis at this class's `main` only, not at every public method
    #[arg(long, value_name = "CLASS")]
    pub main: Option<String>,
    /// Stop with advice when the process outgrows this
    #[arg(long, value_name = "MIB", default_value_t = Options::default().memory_limit)]
    pub memory_limit: usize,
    /// How many threads to use [default: all processors]
    #[arg(long, value_name = "N", value_parser = number(1, 1024))]
    pub threads: Option<usize>,
    /// Print no progress and no summary, only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,
}

/// Where the commands that write tables put them.
#[derive(Args)]
pub struct Directory {
    /// The directory to write into, or - for one file on standard output
    #[arg(short, long, value_name = "DIR", default_value = "out", visible_alias = "out")]
    output: PathBuf,
    /// Compress the files, and add .gz to their names
    #[arg(long)]
    gzip: bool,
}

impl Directory {
    pub fn destination(&self, common: &Common) -> Destination {
        Destination { path: self.output.clone(), is_gzipped: self.gzip, inputs: common.named_inputs() }
    }

    /// Like `destination`, but refuses to send several tables to standard output.
    pub fn destination_of(&self, common: &Common, tables: &[Table]) -> Destination {
        let destination = self.destination(common);
        if destination.is_standard_output() && tables.len() > 1 {
            let names: Vec<&str> = tables.iter().map(|table| table.name).collect();
            wrong_usage(&format!("-o - takes one file, but there would be {}: choose with --emit", names.join(", ")));
        }
        destination
    }
}

/// `compare` takes lists instead.
#[derive(Args)]
pub struct Bounds {
    /// How many nested calls are followed [default: 2, and wrappers to any depth]
    #[arg(long, value_name = "N", value_parser = context_depth())]
    pub context_depth: Option<usize>,
    /// The longest path in the Datalog backend and in lists of paths; `x` has length 1
    #[arg(long, value_name = "N", default_value_t = Options::default().path_length, value_parser = path_length())]
    pub path_length: usize,
}

fn number(least: usize, most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..=most as u64)
}

pub fn context_depth() -> RangedU64ValueParser<usize> {
    number(0, MAX_CONTEXT_DEPTH)
}

pub fn path_length() -> RangedU64ValueParser<usize> {
    number(1, MAX_PATH_LENGTH)
}

impl Common {
    pub fn options(&self, bounds: &Bounds, default_may: May) -> Options {
        Options {
            precision: self.precision,
            nodes_per_site: self.nodes_per_site,
            context_depth: bounds.context_depth.unwrap_or(Options::default().context_depth),
            beyond_depth: bounds.context_depth.is_none(),
            assume: Assumptions {
                no_reflection: self.assume.contains(&Assumption::NoReflection),
                one_thread: self.assume.contains(&Assumption::OneThread),
                no_clients: self.assume.contains(&Assumption::NoClients),
            },
            reflection: self.reflection.clone(),
            path_length: bounds.path_length,
            may: self.may.unwrap_or(default_may),
            main: self.main.clone(),
            memory_limit: self.memory_limit,
            ..Options::default()
        }
    }

    pub fn load_options(&self) -> LoadOptions {
        let jdk = match self.jdk.to_str() {
            Some("auto") => Jdk::Auto,
            Some("none") => Jdk::None,
            _ => Jdk::At(self.jdk.clone()),
        };
        LoadOptions {
            classpath: self.classpath.iter().flat_map(std::env::split_paths).collect(),
            jdk,
            library: self.library,
            no_cache: self.no_cache,
            models: self.models.clone(),
        }
    }

    pub fn named_inputs(&self) -> Inputs {
        let LoadOptions { classpath, jdk, .. } = self.load_options();
        // `lib/*` stands for files in `lib`.
        let classpath = classpath.into_iter().map(|it| if it.ends_with("*") { it.with_file_name(".") } else { it });
        let jdk = if let Jdk::At(path) = jdk { Some(path) } else { None };
        Inputs(
            self.inputs
                .iter()
                .cloned()
                .chain(classpath)
                .chain(jdk)
                .chain(self.models.clone())
                .chain(self.reflection.clone())
                .collect(),
        )
    }

    pub fn tell(&self, text: &str) {
        if !self.quiet {
            console::tell(text);
        }
    }

    /// Says where the flags do less than they ask for.
    pub fn tell_limits(&self, engine: &Engine, roots: &[MethodId]) {
        if engine.options.main.is_some() && engine.options.may == May::Cha {
            self.tell("note: --main has no effect without a points-to analysis (--may)\n");
        }
        let mut over = roots.iter().filter(|&&root| engine.planner(root).is_over_budget(root));
        if let Some(&first) = over.next() {
            let (depth, first) = (engine.options.context_depth, engine.program.method_name(first));
            let count = over.count() + 1;
            self.tell(&format!("note: the work budget stops some calls short of depth {depth} in {count} of the roots, such as {first}\n"));
        }
    }
}
