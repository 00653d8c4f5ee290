//! The files of the model layout, and their columns.

use crate::input::schema::{self, Schema, name, optional, relations, repeated};

relations! {
    InMethod "InMethod" [name("instruction"), name("method")];
    Next "Next" [name("instruction"), name("successor")];
    Move "Move" [name("instruction"), name("to"), name("from")];
    Load "Load" [name("instruction"), name("to"), name("base"), name("field")];
    Store "Store" [name("instruction"), name("base"), name("field"), name("from")];
    Call "Call" [name("instruction"), optional("base"), name("signature")];
    Phi "Phi" [name("instruction"), name("to"), repeated("from")];
    Alloc "Alloc" [name("instruction"), name("to"), name("site"), name("type")];
    ActualArg "ActualArg" [name("instruction"), schema::number("index"), name("variable")];
    ActualRet "ActualRet" [name("instruction"), name("variable")];
    FormalRet "FormalRet" [name("instruction"), name("method"), optional("variable")];
    FormalArg "FormalArg" [name("method"), schema::number("index"), name("variable")];
    ThisVar "ThisVar" [name("method"), name("variable")];
    Resolved "Resolved" [name("variable"), name("type")];
    Lookup "Lookup" [name("type"), name("signature"), name("method")];
    RootMethod "RootMethod" [name("method")];
    Entry "Entry" [name("instruction")];
}
