//! How values of the language's types are held in arrays and objects.
//!
//! | in the language | on the stack, or in a local | in a global, a field or an element |
//! |---|---|---|
//! | number | itself | itself |
//! | array of any rank | one flat array | the same |
//! | record | an object, which keeps its identity | the same |
//! | pointer | two values: an array and an index | the two, or a box of them |
//! | pointer to a record, never stepped | the object | the same |
//!
//! A variable or field whose address is taken is a *cell*: an array of one element.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::reuse::{self, Reused};
use super::split::{self, Splits};
use super::usage::Usage;
use crate::ir::postfix::{Base, ClassId, JvmClass, TypedName, ValueKind, ValueType};
use crate::ir::{
    FieldId, FunctionId, GlobalId, LocalId, Program, RecordId, Scalar, Type, TypeId, Types,
    Variable,
};

/// The shape of a value on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Nothing,
    Single(ValueType),
    /// A pointer: an array of this type, and an index.
    Pair(ValueType),
}

impl Form {
    /// How many values it takes.
    pub fn count(self) -> u8 {
        match self {
            Form::Nothing => 0,
            Form::Single(_) => 1,
            Form::Pair(_) => 2,
        }
    }
}

/// How a local variable is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holding {
    Plain(Form),
    /// A pointer to the start of an array of this type, held without its index.
    Start(ValueType),
}

pub struct Storage<'a> {
    pub program: &'a Program,
    pub types: &'a Types,
    pub reused: Vec<Reused>,
    pub splits: Splits,
    usage: Usage,
}

/// All that the storage depends on in the program's trees.
pub struct Needs {
    usage: Usage,
    reused: Vec<Reused>,
}

impl Needs {
    pub fn of(program: &Program) -> Needs {
        Needs { usage: Usage::of(program), reused: reuse::choose(program) }
    }
}

impl<'a> Storage<'a> {
    pub fn decide(program: &'a Program) -> Storage<'a> {
        Storage::meeting(Needs::of(program), program)
    }

    pub fn meeting(Needs { usage, reused }: Needs, program: &'a Program) -> Storage<'a> {
        let boxed =
            Storage { program, types: &program.types, reused, splits: Splits::default(), usage };
        Storage { splits: Splits::choose(&boxed), ..boxed }
    }

    /// The global that holds the spares of a reused array. These follow the indexes of pointers.
    pub fn spares(&self, number: usize) -> Variable {
        let first = self.program.globals.len() + self.splits.of_global.len();
        Variable::Global(GlobalId::new(first + number))
    }

    // The classes are numbered: the records, then `Object`, then the box.

    pub fn class(&self, record: RecordId) -> ClassId {
        ClassId::new(record.index())
    }

    pub fn object(&self) -> ValueType {
        reference(ClassId::new(self.types.records.len()))
    }

    pub fn box_class(&self) -> ClassId {
        ClassId::new(self.types.records.len() + 1)
    }

    pub fn classes(&self) -> PrimaryMap<ClassId, JvmClass> {
        let field = |name: &str, ty| TypedName::new(name.to_owned(), ty);
        let mut classes = PrimaryMap::new();
        for (id, record) in &self.types.records {
            let mut fields: Vec<_> = self
                .fields(id)
                .map(|id| field(&self.types.field(id).name, self.field_type(id)))
                .collect();
            if self.is_stepped(id) {
                fields.push(field("$array", reference(self.class(id)).array()));
                fields.push(field("$index", ValueType::INT));
            }
            let pointers = self.splits.fields(self, id).into_iter();
            fields.extend(pointers.map(|it| split::index_named(&self.types.field(it).name)));
            let name = if record.name.is_empty() { "Record" } else { &record.name };
            classes.push(JvmClass::Record { name: name.to_owned(), fields });
        }
        classes.push(JvmClass::Java("java/lang/Object".to_owned()));
        let fields = vec![field("array", self.object()), field("index", ValueType::INT)];
        classes.push(JvmClass::Record { name: "Pointer".to_owned(), fields });
        classes
    }

    pub fn fields(&self, record: RecordId) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.types.records[record].fields.len() as u32)
            .map(move |position| FieldId { record, position })
    }

    /// Whether pointers to a record have an index. Each such record then knows its own array and
    /// index, in two fields after its declared ones. A lone record gets an array once it needs one.
    pub fn is_stepped(&self, record: RecordId) -> bool {
        self.usage.is_stepped(record)
    }

    /// The positions of those two fields.
    pub fn address_fields(&self, record: RecordId) -> (u32, u32) {
        let declared = self.types.records[record].fields.len() as u32;
        (declared, declared + 1)
    }

    /// The position after them, or after the declared fields if it has neither.
    pub fn first_index_field(&self, record: RecordId) -> u32 {
        self.address_fields(record).0 + if self.is_stepped(record) { 2 } else { 0 }
    }

    #[inline]
    pub fn form(&self, ty: TypeId) -> Form {
        match self.types[ty] {
            Type::Void | Type::Error => Form::Nothing,
            Type::Pointer(TypeId::VOID) => Form::Pair(self.object()),
            Type::Pointer(target) => match self.types.record(target) {
                Some(record) if !self.is_stepped(record) => Form::Single(self.stored(target)),
                _ => Form::Pair(self.array_of(target)),
            },
            _ => Form::Single(self.stored(ty)),
        }
    }

    #[inline]
    pub fn kind(&self, ty: TypeId) -> ValueKind {
        self.stored(ty).kind()
    }

    /// The one value that holds a `ty` in a global or a field, or returns it from a function.
    #[inline]
    pub fn stored(&self, ty: TypeId) -> ValueType {
        if ty == TypeId::INT { ValueType::INT } else { self.stored_other(ty) }
    }

    fn stored_other(&self, ty: TypeId) -> ValueType {
        match self.types[ty] {
            Type::Scalar(scalar) => ValueType::of(base(scalar)),
            Type::Enumeration(_) | Type::Function(_) | Type::Offset(_) => ValueType::INT,
            Type::Subrange { base, .. } if self.types.is_integer(base) => ValueType::INT,
            Type::Subrange { base, .. } => self.stored(base),
            Type::Record(record) => reference(self.class(record)),
            Type::Array { .. } | Type::String { .. } | Type::Set(_) | Type::File(_) => {
                self.array_of(ty)
            }
            Type::Pointer(target) => match self.types.record(target) {
                Some(record) if !self.is_stepped(record) => reference(self.class(record)),
                _ => reference(self.box_class()),
            },
            Type::Object | Type::Prototype(_) | Type::Void | Type::Error => self.object(),
        }
    }

    /// The element type of the flat array that holds one or more of `ty`.
    pub fn element(&self, ty: TypeId) -> ValueType {
        let (innermost, _) = self.types.flatten(ty);
        match self.types.scalar(innermost) {
            Some(Scalar::Character) => ValueType::of(Base::Byte),
            // So that a pointer to them converts to one to the signed type.
            Some(scalar) if innermost == scalar.id() => ValueType::of(base(scalar.signed())),
            _ => self.stored(innermost),
        }
    }

    pub fn array_of(&self, ty: TypeId) -> ValueType {
        self.element(ty).array()
    }

    /// How many elements of its flat array a `ty` takes. The checker keeps it in range.
    pub fn length(&self, ty: TypeId) -> i32 {
        self.types.flatten(ty).1.try_into().unwrap_or(i32::MAX)
    }

    pub fn result(&self, ty: TypeId) -> Option<ValueType> {
        (ty != TypeId::VOID).then(|| self.stored(ty))
    }

    pub fn local_is_addressed(&self, function: FunctionId, local: LocalId) -> bool {
        self.usage.local_is_addressed(function, local)
    }

    pub fn local_is_cell(&self, function: FunctionId, local: LocalId) -> bool {
        self.local_is_addressed(function, local)
            && !self.types.is_aggregate(self.program.functions[function].locals[local].ty)
    }

    pub fn global_is_cell(&self, global: GlobalId) -> bool {
        self.usage.global_is_addressed(global)
            && !self.types.is_aggregate(self.program.globals[global].symbol.ty)
    }

    pub fn field_is_cell(&self, field: FieldId) -> bool {
        self.usage.field_is_addressed(field) && !self.types.is_aggregate(self.types.field(field).ty)
    }

    fn field_type(&self, field: FieldId) -> ValueType {
        let split = self.splits.of_field.get(&field);
        self.member_type(self.types.field(field).ty, self.field_is_cell(field), split)
    }

    pub fn global_type(&self, global: GlobalId) -> ValueType {
        let split = self.splits.of_global.get(&global);
        self.member_type(self.program.globals[global].symbol.ty, self.global_is_cell(global), split)
    }

    fn member_type(&self, ty: TypeId, is_cell: bool, split: Option<&usize>) -> ValueType {
        match split {
            Some(&split) => self.splits.all[split].array_type(),
            None if is_cell => self.array_of(ty),
            None => self.stored(ty),
        }
    }

    /// How a local is held, or how it arrives if it is a parameter that moves into a cell.
    pub fn holding(&self, function: FunctionId, local: LocalId) -> Holding {
        match self.form(self.program.functions[function].locals[local].ty) {
            Form::Pair(array)
                if array != self.object() && self.usage.points_to_start(function, local) =>
            {
                Holding::Start(array)
            }
            form => Holding::Plain(form),
        }
    }
}

pub fn reference(class: ClassId) -> ValueType {
    ValueType::of(Base::Class(class))
}

pub fn base(scalar: Scalar) -> Base {
    match scalar {
        Scalar::Bool => Base::Boolean,
        Scalar::Byte | Scalar::Char => Base::Byte,
        Scalar::Character => Base::Char,
        Scalar::Short => Base::Short,
        Scalar::Int | Scalar::UnsignedByte | Scalar::UnsignedShort | Scalar::UnsignedInt => {
            Base::Int
        }
        Scalar::Long | Scalar::UnsignedLong => Base::Long,
        Scalar::Float => Base::Float,
        Scalar::Double => Base::Double,
    }
}
