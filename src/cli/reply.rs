//! An answer of `query` in both its forms.

pub struct Reply {
    pub text: String,
    pub json: serde_json::Value,
}
