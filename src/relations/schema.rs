//! The one definition of the relations. The files, both schemas and `docs/relations.md` come from it.
//!
//! Users' programs depend on every name and column, so a relation never changes: add another.

use super::ids::*;

/// The version of the schema. Later releases may add relations under the same version.
pub const VERSION: u32 = 1;

pub(crate) struct Schema {
    pub name: &'static str,
    pub file: &'static str,
    /// In `Relations`.
    pub field: &'static str,
    /// What a row means, a line at a time.
    pub meaning: &'static [&'static str],
    pub columns: &'static [&'static str],
    /// `Column::KIND` of each.
    pub kinds: &'static [&'static str],
}

macro_rules! relations {
    ($($(#[doc = $doc:literal])+ $field:ident = $name:ident($($column:ident: $ty:ty),+);)+) => {
        /// The rows of every relation. None is repeated.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Relations {$(
            #[doc = concat!("`", stringify!($name), "(", stringify!($($column),+), ")`:")]
            $(#[doc = $doc])+
            pub $field: Vec<($($ty,)+)>,
        )+}

        pub(crate) const SCHEMA: &[Schema] = &[$(Schema {
            name: stringify!($name),
            field: stringify!($field),
            file: concat!(stringify!($name), ".csv"),
            meaning: &[$($doc),+],
            columns: &[$(stringify!($column)),+],
            kinds: &[$(<$ty>::KIND),+],
        }),+];

        impl Relations {
            /// Shows each row with the position of its relation in `SCHEMA`.
            pub(crate) fn for_each_row(&self, mut visit: impl FnMut(usize, &[Cell])) {
                let mut relations = 0..;
                $(let relation = relations.next().unwrap_or_default();
                self.$field.iter().for_each(|($($column,)+)| visit(relation, &[$($column.cell()),+]));)+
            }

            pub(crate) fn append(&mut self, mut other: Relations) {
                $(self.$field.append(&mut other.$field);)+
            }

            pub(super) fn renumber(&mut self, whole: &Renumbering) {
                $(for ($($column,)+) in &mut self.$field {
                    $($column.renumber(whole);)+
                })+
            }
        }
    };
}

relations! {
    /// The version of the schema that these files follow.
    version = Version(version: u32);

    /// A type that the program names, as Java writes it: `java.util.Map$Entry`, `int[]`. The last has
    /// no name, and stands in where the input gives a member no class.
    types = Type(ty: TypeId, name: String);
    /// The type is `application`, `public`, `final`, `abstract`, an `interface`, an `array`,
    /// `primitive`, or `absent` from the input.
    type_modifier = TypeModifier(ty: TypeId, modifier: String);
    /// The type names the other as its superclass or as one of its interfaces.
    extends = Extends(ty: TypeId, supertype: TypeId);
    /// The type is the other, or the input shows that it extends it, however indirectly.
    subtype = Subtype(ty: TypeId, supertype: TypeId);
    /// A method with its class, its simple name, and the full name that the other commands use.
    method = Method(method: MethodId, ty: TypeId, name: String, signature: String);
    /// The method is `exposed` (public or protected), `private`, `static`, `final`, `abstract`,
    /// `native`, `synchronized`, `synthetic` or a `constructor`.
    method_modifier = MethodModifier(method: MethodId, modifier: String);
    /// The method takes this type at this position, as `Operand` counts. At position 0 it is the type of its result.
    parameter = Parameter(method: MethodId, position: u32, type_name: String);
    /// A field with its class, its simple name and its full name.
    field = Field(field: FieldId, ty: TypeId, name: String, signature: String);
    /// The field is `exposed`, `private`, `static`, `final`, `volatile`, `primitive`, or `absent`: its
    /// declaration is not shown, so it may be another field of that name.
    field_modifier = FieldModifier(field: FieldId, modifier: String);
    /// The field's declared type.
    field_type = FieldType(field: FieldId, ty: TypeId);
    /// The field is final, and all that the program's code stores in it is a new object of this class.
    stored_class = StoredClass(field: FieldId, ty: TypeId);

    /// The relations below cover this method. Its source is in this file, if that is not empty.
    root = Root(method: MethodId, file: String);
    /// A variable that holds references. Its full name is its method's, a slash and this one.
    variable = Variable(variable: VariableId, method: MethodId, name: String);
    /// The variable's type, where the input tells.
    variable_type = VariableType(variable: VariableId, ty: TypeId);
    /// The source calls the variable so at the instructions whose `code_index` is from `start_index` up to, but not, `end_index`.
    scope = Scope(variable: VariableId, name: String, start_index: u32, end_index: u32);
    /// An instruction, in the order of the code. `code_index` is its bytecode offset or Doop's index, and
    /// `line` is 0 if unknown. Its full name is its method's, a slash and `name`. One that the input only implies has no name.
    instruction = Instruction(instruction: InstructionId, method: MethodId, code_index: u32, line: u32, name: String);
    /// The instruction reads this reference. Position 0 is the object that it acts on, and throws if that is null:
    /// a receiver, a base, an array, a monitor, an exception. Arguments and other values count from 1.
    operand = Operand(instruction: InstructionId, position: u32, variable: VariableId);
    /// The instruction assigns a reference to this variable.
    result = Result(instruction: InstructionId, variable: VariableId);

    /// It copies operand 1.
    moves = Move(instruction: InstructionId);
    /// It gives one of its operands, as a phi of facts in SSA form does.
    phi = Phi(instruction: InstructionId);
    /// It checks that operand 1 has this type, and copies it.
    type_cast = TypeCast(instruction: InstructionId, ty: TypeId);
    /// It makes an object or an array of this type.
    allocation = Allocation(instruction: InstructionId, ty: TypeId);
    /// It gives null.
    null_constant = NullConstant(instruction: InstructionId);
    /// It gives this string, or the class that is written `<class Name>`. A control character is written as in Java: `\u000a`.
    literal = Literal(instruction: InstructionId, text: String);
    /// It reads this field of operand 0, or this static field.
    field_load = FieldLoad(instruction: InstructionId, field: FieldId);
    /// It stores operand 1, or a number, in this field of operand 0, or in this static field.
    field_store = FieldStore(instruction: InstructionId, field: FieldId);
    /// It reads an element of operand 0.
    element_load = ElementLoad(instruction: InstructionId);
    /// It stores operand 1, or a number, in an element of operand 0.
    element_store = ElementStore(instruction: InstructionId);
    /// It branches on whether operands 1 and 2 are the same object.
    comparison = Comparison(instruction: InstructionId);
    /// It branches on whether operand 1 is null.
    null_test = NullTest(instruction: InstructionId);
    /// The comparison or the null test goes on there if the two are the same, or the one is null.
    when_equal = WhenEqual(instruction: InstructionId, successor: InstructionId);
    /// It goes on there otherwise.
    when_unequal = WhenUnequal(instruction: InstructionId, successor: InstructionId);
    /// A branch right after this load or call goes on there if it has given `true`, or a number other than 0. Only class files tell.
    when_true = WhenTrue(instruction: InstructionId, successor: InstructionId);
    /// It goes on there otherwise.
    when_false = WhenFalse(instruction: InstructionId, successor: InstructionId);
    /// It takes the length of operand 0. Only class files tell.
    array_length = ArrayLength(instruction: InstructionId);
    /// It locks operand 0. Facts give it no operand.
    monitor_enter = MonitorEnter(instruction: InstructionId);
    /// It unlocks operand 0.
    monitor_exit = MonitorExit(instruction: InstructionId);
    /// The method may return right after it. A `return` of a reference has that as operand 1.
    returns = Return(instruction: InstructionId);
    /// It throws operand 0.
    throw = Throw(instruction: InstructionId);
    /// It starts a handler, and gives the exception.
    catch = Catch(instruction: InstructionId);

    /// An invoke instruction, with the declaration that its name resolves to. For a lambda that is
    /// the lambda's body, and for another `invokedynamic` its bootstrap method.
    call = Call(instruction: InstructionId, method: MethodId);
    /// The call is dispatched on its receiver, and names this type.
    virtual_call = VirtualCall(instruction: InstructionId, ty: TypeId);
    /// The call only makes a lambda, which holds its operands.
    lambda = Lambda(instruction: InstructionId);
    /// The call may run this method: one with code, or a library's that has a model.
    target = Target(instruction: InstructionId, method: MethodId);
    /// The call does nothing but store operand 1 in this field of operand 0.
    setter_call = SetterCall(instruction: InstructionId, field: FieldId);
    /// The call never completes: none of its targets has a `return`.
    never_returns = NeverReturns(instruction: InstructionId);

    /// The method starts here.
    entry = Entry(method: MethodId, instruction: InstructionId);
    /// If the instruction completes, this one may be next.
    successor = Successor(instruction: InstructionId, successor: InstructionId);
    /// If the instruction throws, this handler may be next.
    handler = Handler(instruction: InstructionId, handler: InstructionId);
    /// The instruction can be reached. It dominates, so runs on every way to, each instruction whose
    /// `tree_start` is from its own `tree_start` to its `tree_end`.
    dominance = Dominance(instruction: InstructionId, tree_start: Rank, tree_end: Rank);
    /// The compiler has copied a `finally` block, and this is one copy of an instruction in it. All copies
    /// have the same `original`, which is one of them. The end of a `synchronized` block counts as one. Only class files tell.
    finally_copy = FinallyCopy(instruction: InstructionId, original: InstructionId);
    /// The source does not spell it out: the input only implies it, or it has the shape of what a
    /// compiler adds for bridges, resources, string switches, or a language other than Java.
    made_up = MadeUp(instruction: InstructionId);

    /// The instruction, with all that it runs, may write the fields in this set. Objects that it
    /// makes itself do not count, nor a class's static fields while the class is initialised.
    may_write = MayWrite(instruction: InstructionId, field_set: SetId);
    /// The set has this field.
    field_set = FieldSet(field_set: SetId, field: FieldId);
    /// It may write elements of an array, the characters of a string builder, or what a collection holds.
    may_write_elements = MayWriteElements(instruction: InstructionId);
    /// Any element, and any field that is not final, may change: it runs unknown code or synchronises, itself or in a callee.
    may_write_anything = MayWriteAnything(instruction: InstructionId);
    /// The instruction itself may run code that the input does not show: as a further target, or as a class's initialiser.
    unknown_code = UnknownCode(instruction: InstructionId);

    /// The value is what this variable got, the last time that control passed the value's place in this run of the method.
    value = Value(value: ValueId, variable: VariableId);
    /// The value's place is right after this instruction, which assigns the variable.
    assigns = Assigns(instruction: InstructionId, value: ValueId);
    /// The value's place is right before this instruction, where ways meet that have assigned the variable differently.
    merges = Merges(instruction: InstructionId, value: ValueId);
    /// The value's place is the method's entry: it is `this` at position 0, or a parameter.
    formal = Formal(method: MethodId, position: u32, value: ValueId);
    /// Whenever the instruction is about to run, its operand is the same object as this value, or both are null.
    equals = Equals(instruction: InstructionId, position: u32, value: ValueId);
    /// Whenever the instruction has completed, its result is the same as this value.
    produces = Produces(instruction: InstructionId, value: ValueId);
    /// Whenever the instruction is about to run, its operand is null.
    is_null = IsNull(instruction: InstructionId, position: u32);
    /// Whenever the instruction is about to run, its operand is what this path holds at that moment.
    equals_path = EqualsPath(instruction: InstructionId, position: u32, path: PathId);
    /// The path is this field of a value.
    field_path = FieldPath(path: PathId, value: ValueId, field: FieldId);
    /// The path is this static field.
    static_path = StaticPath(path: PathId, field: FieldId);
    /// The path is this field of what a shorter one holds.
    longer_path = LongerPath(path: PathId, prefix: PathId, field: FieldId);

    /// With `--may`: the variable holds only null and the objects in this set. One without a row may hold anything.
    points_to = PointsTo(variable: VariableId, object_set: SetId);
    /// The set has this object. Object 0 is unknown: it stands for every `Escaped` one, and for what unknown code makes.
    object_set = ObjectSet(object_set: SetId, object: ObjectId);
    /// An abstract object, with the full name of the place that allocates it.
    object = Object(object: ObjectId, name: String);
    /// The object's class. A lambda and the unknown object have none.
    object_type = ObjectType(object: ObjectId, ty: TypeId);
    /// The instruction allocates the object.
    allocates = Allocates(instruction: InstructionId, object: ObjectId);
    /// Unknown code can reach the object.
    escaped = Escaped(object: ObjectId);
}
