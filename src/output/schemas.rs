//! The relations as Soufflé and DuckDB declare them, and as the reference page lists them.

use super::format::Format;
use crate::relations::{SCHEMA, Schema, VERSION};
use std::collections::BTreeSet;

/// How the relations' files are written.
pub struct Files {
    pub format: Format,
    pub is_gzipped: bool,
}

const SOUFFLE_RULES: &str = include_str!("schemas/derived.dl");
const DUCKDB_VIEWS: &str = include_str!("schemas/derived.sql");
/// The kinds of ids that `derived.sql` has a view of labels for.
const LABELLED: [&str; 8] = ["Type", "Method", "Field", "Object", "Instruction", "Variable", "Value", "Path"];

fn meaning(relation: &Schema) -> String {
    relation.meaning.concat().trim().to_owned()
}

fn joined(relation: &Schema, column: impl Fn(&str, &str) -> String) -> String {
    Vec::from_iter(relation.columns.iter().zip(relation.kinds).map(|(name, kind)| column(name, kind))).join(", ")
}

impl Files {
    fn name(&self, relation: &Schema) -> String {
        format!("{}{}", relation.file, if self.is_gzipped { ".gz" } else { "" })
    }

    pub fn souffle(&self) -> String {
        let mut text = format!(
            "// mustalias relations, version {VERSION}. Run: souffle -F DIR -I DIR program.dl\n#pragma once\n\n"
        );
        let ids: BTreeSet<&str> =
            SCHEMA.iter().flat_map(|it| it.kinds).copied().filter(|it| !matches!(*it, "number" | "text")).collect();
        text.extend(ids.into_iter().map(|id| format!(".type {id} <: number\n")));
        let options = if self.format == Format::Csv { ", rfc4180=true, headers=true, delimiter=\",\"" } else { "" };
        for relation @ Schema { name, .. } in SCHEMA {
            let columns =
                joined(relation, |column, kind| format!("{column}: {}", if kind == "text" { "symbol" } else { kind }));
            let (meaning, file) = (meaning(relation), self.name(relation));
            text += &format!(
                "\n// {meaning}\n.decl {name}({columns})\n.input {name}(IO=file, filename=\"{file}\"{options})\n"
            );
        }
        text + "\n" + SOUFFLE_RULES
    }

    pub fn duckdb(&self) -> String {
        let mut text = format!(
            "-- mustalias relations, version {VERSION}. Run it in this directory, or after: SET file_search_path = 'DIR';\n"
        );
        let options = match self.format {
            Format::Csv => "header = true, delim = ',', quote = '\"', escape = '\"'",
            Format::Tsv => "header = false, delim = '\\t', quote = '', escape = ''",
        };
        for relation @ Schema { name, .. } in SCHEMA {
            let types = joined(relation, |column, kind| {
                format!("'{column}': '{}'", if kind == "text" { "VARCHAR" } else { "INTEGER" })
            });
            let cells = joined(relation, |column, kind| match (kind, self.format) {
                // This takes off the quote that keeps a spreadsheet from running a name as a formula.
                ("text", Format::Csv) => {
                    format!("regexp_replace(coalesce(\"{column}\", ''), '^''(''*[=+@-])', '\\1') AS \"{column}\"")
                }
                ("text", Format::Tsv) => format!("coalesce(\"{column}\", '') AS \"{column}\""),
                _ => format!("\"{column}\""),
            });
            let (meaning, file) = (meaning(relation), self.name(relation));
            text += &format!("\n-- {meaning}\nCREATE OR REPLACE TABLE \"{name}\" AS SELECT {cells}\n");
            text += &format!("FROM read_csv('{file}', auto_detect = false, {options}, columns = {{{types}}});\n");
        }
        text += &format!("\n{DUCKDB_VIEWS}\n-- Each relation once more, with names in place of ids.\n");
        for relation @ Schema { name, .. } in SCHEMA {
            let columns =
                joined(relation, |column, kind| match kind.strip_suffix("Id").filter(|it| LABELLED.contains(it)) {
                    Some(kind) => format!("(SELECT label FROM {kind}Label WHERE id = r.\"{column}\") AS \"{column}\""),
                    None => format!("r.\"{column}\""),
                });
            text += &format!("CREATE OR REPLACE VIEW Named{name} AS SELECT {columns} FROM \"{name}\" r;\n");
        }
        text
    }

    pub fn reference() -> String {
        let mut text = format!(include_str!("schemas/reference.md"), version = VERSION);
        for relation in SCHEMA {
            let columns = joined(relation, |column, kind| match kind {
                "number" | "text" => format!("`{column}`"),
                id => format!("`{column}`: {id}"),
            });
            text += &format!("| `{}` | `{}` | {columns} | {} |\n", relation.name, relation.field, meaning(relation));
        }
        text
    }
}
