//! The JVM's type for each type, variable and field of the language, under a [`Plan`].

use cranelift_entity::{EntityRef, PrimaryMap};

use super::pointers::Holder;
use super::{Locals, Plan, RecordPointer, split};
use crate::ir::postfix::{Base, ClassId, JvmClass, TypedName, ValueKind, ValueType};
use crate::ir::{
    FieldId, Function, FunctionId, GlobalId, LocalId, Program, RecordId, Scalar, Type, TypeId,
    Types, Variable,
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

impl Holding {
    /// The postfix locals that it takes.
    pub fn types(self) -> impl Iterator<Item = ValueType> {
        let (first, has_index) = match self {
            Holding::Start(ty) | Holding::Plain(Form::Single(ty)) => (ty, false),
            Holding::Plain(Form::Pair(array)) => (array, true),
            Holding::Plain(Form::Nothing) => unreachable!("no variable is void"),
        };
        [first].into_iter().chain(has_index.then_some(ValueType::INT))
    }
}

#[derive(Clone, Copy)]
pub struct Storage<'a> {
    pub program: &'a Program,
    pub types: &'a Types,
    pub plan: &'a Plan,
}

impl Storage<'_> {
    /// The global that holds a stack of spare arrays. These follow the indexes of pointers.
    pub fn spares(&self, stack: usize) -> Variable {
        let first = self.program.globals.len() + self.plan.splits.of_global.len();
        Variable::Global(GlobalId::new(first + stack))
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
            let itself = reference(self.class(id));
            fields.extend(match self.record_pointer(id) {
                RecordPointer::Reference => vec![],
                RecordPointer::ReferenceOrMarker => {
                    vec![field("$array", itself.array()), field("$end", itself)]
                }
                RecordPointer::Indexed => {
                    vec![field("$array", itself.array()), field("$index", ValueType::INT)]
                }
            });
            let pointers = self.plan.splits.fields(self, id).into_iter();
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

    pub fn record_pointer(&self, record: RecordId) -> RecordPointer {
        self.plan.record_pointers[record]
    }

    pub fn is_stepped(&self, record: RecordId) -> bool {
        self.record_pointer(record) == RecordPointer::Indexed
    }

    /// The positions of two fields after the declared ones, unless pointers are plain references.
    /// A record that is stepped knows its own array and index. A marker knows its array too, and
    /// the second field of both the marker and the last element leads to the marker.
    pub fn address_fields(&self, record: RecordId) -> (u32, u32) {
        let declared = self.types.records[record].fields.len() as u32;
        (declared, declared + 1)
    }

    /// The position after all those fields.
    pub fn first_index_field(&self, record: RecordId) -> u32 {
        let is_plain = self.record_pointer(record) == RecordPointer::Reference;
        self.address_fields(record).0 + if is_plain { 0 } else { 2 }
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
            _ if self.is_widened(innermost) => ValueType::of(Base::Long),
            Some(Scalar::Character) => ValueType::of(Base::Byte),
            // So that a pointer to them converts to one to the signed type.
            Some(scalar) if innermost == scalar.id() => ValueType::of(base(scalar.signed())),
            _ => self.stored(innermost),
        }
    }

    /// Whether a value of this type is an `int` on the stack, but a `long` in an array.
    pub fn is_widened(&self, ty: TypeId) -> bool {
        self.plan.has_wide_function_values && self.types.signature(ty).is_some()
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

    pub fn global_is_cell(&self, global: GlobalId) -> bool {
        self.plan.addressed.contains(&Variable::Global(global))
            && !self.types.is_aggregate(self.program.globals[global].symbol.ty)
    }

    pub fn field_is_cell(&self, field: FieldId) -> bool {
        self.plan.addressed_fields.contains(&field)
            && !self.types.is_aggregate(self.types.field(field).ty)
    }

    fn field_type(&self, field: FieldId) -> ValueType {
        let split = self.plan.splits.of_field.get(&field);
        self.member_type(self.types.field(field).ty, self.field_is_cell(field), split)
    }

    pub fn global_type(&self, global: GlobalId) -> ValueType {
        let split = self.plan.splits.of_global.get(&global);
        self.member_type(self.program.globals[global].symbol.ty, self.global_is_cell(global), split)
    }

    fn member_type(&self, ty: TypeId, is_cell: bool, split: Option<&usize>) -> ValueType {
        match split {
            Some(&split) => self.plan.splits.all[split].array_type(),
            None if is_cell => self.array_of(ty),
            None => self.stored(ty),
        }
    }

    /// How a local is held, or how it arrives if it is a parameter that moves into a cell.
    pub fn holding(
        &self,
        id: FunctionId,
        function: &Function,
        local: LocalId,
        locals: &Locals,
    ) -> Holding {
        let holder = Holder { function: id, local: Some(local) };
        self.held(function.locals[local].ty, locals.pointers.needs_index(holder))
    }

    /// How each parameter of a function arrives, its access link included.
    pub fn parameters(&self, id: FunctionId, is_general: bool) -> impl Iterator<Item = Holding> {
        let declared = self.program.functions[id].parameter_symbols().map(|it| it.ty);
        declared.chain(self.plan.frames.link_type(id, self.types)).enumerate().map(
            move |(at, ty)| {
                let holder = Holder { function: id, local: Some(LocalId::new(at)) };
                self.held(ty, is_general || self.plan.pointers.needs_index(holder))
            },
        )
    }

    pub fn lacks_index(&self, id: FunctionId) -> bool {
        self.parameters(id, false).any(|holding| matches!(holding, Holding::Start(_)))
    }

    fn held(&self, ty: TypeId, needs_index: bool) -> Holding {
        match self.form(ty) {
            Form::Pair(array) if array != self.object() && !needs_index => Holding::Start(array),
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
