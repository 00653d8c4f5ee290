//! What a reflective call has reached.

use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Class(String),
    /// A class that was asked for, and may not exist.
    Name(String),
    Method(Method),
    Field(Field),
    /// Its interfaces.
    Proxy(Vec<String>),
    /// Only the library sees what the call reaches.
    Called,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Method {
    pub class: String,
    pub name: String,
    parameters: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Field {
    pub class: String,
    pub name: String,
}
