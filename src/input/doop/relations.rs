//! The Doop relations that are read, with the columns of its `imports.dl`.

use crate::input::schema::{Column, Schema, key, literal, name, number, optional, relations, unused};

const ID: Column = name("instruction");
const INDEX: Column = number("index");
const METHOD: Column = name("method");

relations! {
    // Rows that share an index are taken in this order, and the first one names the instruction.
    AssignBinop "AssignBinop" [ID, INDEX, name("to"), METHOD];
    AssignUnop "AssignUnop" [ID, INDEX, name("to"), METHOD];
    AssignCast "AssignCast" [ID, INDEX, name("from"), name("to"), name("type"), METHOD];
    AssignCastNull "AssignCastNull" [ID, INDEX, name("to"), unused("type"), METHOD];
    AssignCastNumConstant "AssignCastNumConstant" [ID, INDEX, unused("constant"), name("to"), unused("type"), METHOD];
    AssignHeapAllocation "AssignHeapAllocation" [ID, INDEX, literal("heap"), name("to"), METHOD, number("line")];
    AssignInstanceOf "AssignInstanceOf" [ID, INDEX, unused("from"), name("to"), unused("type"), METHOD];
    AssignLocal "AssignLocal" [ID, INDEX, name("from"), name("to"), METHOD];
    AssignNull "AssignNull" [ID, INDEX, name("to"), METHOD];
    AssignNumConstant "AssignNumConstant" [ID, INDEX, unused("constant"), name("to"), METHOD];
    LoadInstanceField "LoadInstanceField" [ID, INDEX, name("to"), name("base"), name("field"), METHOD];
    StoreInstanceField "StoreInstanceField" [ID, INDEX, name("from"), name("base"), name("field"), METHOD];
    LoadStaticField "LoadStaticField" [ID, INDEX, name("to"), name("field"), METHOD];
    StoreStaticField "StoreStaticField" [ID, INDEX, name("from"), name("field"), METHOD];
    LoadArrayIndex "LoadArrayIndex" [ID, INDEX, name("to"), name("base"), METHOD];
    StoreArrayIndex "StoreArrayIndex" [ID, INDEX, name("from"), name("base"), METHOD];
    StaticCall "StaticMethodInvocation" [ID, INDEX, name("signature"), METHOD];
    SpecialCall "SpecialMethodInvocation" [ID, INDEX, name("signature"), name("base"), METHOD];
    SuperCall "SuperMethodInvocation" [ID, INDEX, name("signature"), name("base"), METHOD];
    VirtualCall "VirtualMethodInvocation" [ID, INDEX, name("signature"), name("base"), METHOD];
    DynamicCall "DynamicMethodInvocation" [
        ID, INDEX, name("bootstrap"), name("name"), name("type"), number("arity"),
        unused("parameter types"), unused("tag"), METHOD
    ];
    Goto "Goto" [ID, INDEX, number("target"), METHOD];
    If "If" [ID, INDEX, number("target"), METHOD];
    TableSwitch "TableSwitch" [ID, INDEX, unused("key"), METHOD];
    LookupSwitch "LookupSwitch" [ID, INDEX, unused("key"), METHOD];
    Return "Return" [ID, INDEX, name("variable"), METHOD];
    ReturnVoid "ReturnVoid" [ID, INDEX, METHOD];
    Throw "Throw" [ID, INDEX, name("variable"), METHOD];
    ThrowNull "ThrowNull" [ID, INDEX, METHOD];
    EnterMonitor "EnterMonitor" [ID, INDEX, unused("variable"), METHOD];
    ExitMonitor "ExitMonitor" [ID, INDEX, unused("variable"), METHOD];
    Breakpoint "BreakpointStmt" [ID, INDEX, METHOD];
    Unsupported "UnsupportedInstruction" [ID, INDEX, METHOD];
    PhantomCall "AssignPhantomInvoke" [ID, INDEX, METHOD];

    ActualParam "ActualParam" [number("position"), key(ID), name("variable")];
    BootstrapParam "BootstrapParam" [number("position"), key(ID), name("variable")];
    AssignReturnValue "AssignReturnValue" [key(ID), name("variable")];
    CallLine "MethodInvocation-Line" [key(ID), number("line")];
    TableTarget "TableSwitch-Target" [key(ID), unused("value"), number("target")];
    TableDefault "TableSwitch-Default" [key(ID), number("target")];
    LookupTarget "LookupSwitch-Target" [key(ID), unused("value"), number("target")];
    LookupDefault "LookupSwitch-Default" [key(ID), number("target")];
    ExceptionHandler "ExceptionHandler" [
        name("handler"), key(METHOD), INDEX, name("type"), number("begin"), number("end")
    ];
    CaughtVariable "ExceptionHandler-FormalParam" [key(name("handler")), name("variable")];
    NormalHeap "NormalHeap" [key(name("heap")), name("type")];
    HandleTarget "MethodHandleConstant" [
        unused("heap"), name("signature"), unused("return type"), unused("parameter types"), unused("arity")
    ];
    Operator "OperatorAt" [key(ID), name("operator")];
    ComparedVariable "IfVar" [key(ID), name("position"), name("variable")];
    IndexVariable "ArrayInsnIndex" [key(ID), name("variable")];
    IndexConstant "ArrayNumIndex" [key(ID), name("value")];
    ThisVar "ThisVar" [key(METHOD), name("variable")];
    FormalParam "FormalParam" [number("position"), key(METHOD), name("variable")];
    VarType "Var-Type" [key(name("variable")), name("type")];

    MethodRow "Method" [
        METHOD, unused("name"), unused("parameter types"), name("class"), unused("return type"),
        unused("descriptor"), unused("arity")
    ];
    MethodModifier "Method-Modifier" [optional("modifier"), METHOD];
    FieldModifier "Field-Modifier" [optional("modifier"), name("field")];
    ClassType "ClassType" [name("class")];
    InterfaceType "InterfaceType" [name("class")];
    PhantomType "PhantomType" [name("class")];
    ApplicationClass "ApplicationClass" [name("class")];
    ClassModifier "ClassModifier" [optional("modifier"), name("class")];
    DirectSuperclass "DirectSuperclass" [name("class"), name("superclass")];
    DirectSuperinterface "DirectSuperinterface" [name("class"), name("interface")];
}

/// The relations whose rows are instructions. They come first.
pub const INSTRUCTIONS: &[Relation] = RELATIONS.split_at(Relation::ActualParam as usize).0;
