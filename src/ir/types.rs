//! Type expressions. They are interned, so two types are equivalent when their ids are equal.

use std::ops::Index;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::RecordLayout;
use super::members::Members;
use super::{Flexible, Layout, Scalar};
use crate::base::id;

id!(TypeId, "type");
id!(RecordId, "record");
id!(EnumerationId, "enumeration");
id!(SignatureId, "signature");

impl Scalar {
    pub const fn id(self) -> TypeId {
        TypeId(self as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Scalar(Scalar),
    Void,
    /// The textbook's `type_error`. It never leaves the checker.
    Error,
    /// A Java object that the runtime holds without looking inside: a string, the arguments.
    Object,
    /// A Pascal enumeration: an `Int` with named values.
    Enumeration(EnumerationId),
    /// Some values of `base`. Only `base` limits what a variable of this type can hold.
    Subrange {
        base: TypeId,
        low: i32,
        high: i32,
    },
    Pointer(TypeId),
    /// An array of several dimensions is an array of arrays. `length` is 0 when it is not known.
    Array {
        low: i32,
        length: u32,
        element: TypeId,
    },
    /// Pascal's `string[capacity]`. It is laid out as an array of characters from 0 to `capacity`,
    /// of which the first is the length.
    String {
        capacity: u8,
        /// It stands for Free Pascal's `ansistring`, which has no limit. So to outgrow it is a fault,
        /// where a short string is cut off.
        is_long: bool,
    },
    /// Pascal's `set of` some values of this base type, or of `Void` for `[]`. It is laid out as an
    /// array of 32 bytes.
    Set(TypeId),
    /// A Pascal file variable. It is laid out as the array that `runtime/c/pascal_files.c` describes.
    File(FileKind),
    Record(RecordId),
    /// A function as a value: C's pointer to a function, or a Pascal procedure type. It is held as
    /// an `Int`, the function's number in `Program::function_values`, or 0 for none.
    Function(SignatureId),
    /// The type of a C function itself. It has no values, so only a `typedef` keeps it.
    Prototype(SignatureId),
    /// In three-address code, a distance into an array of this innermost element type. It prints
    /// in bytes, as in the textbook, but counts elements: so the JVM gets its index without a
    /// division, and no width can change what a program computes.
    Offset(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    Text,
    Untyped,
    Of(TypeId),
}

/// The groups of types that Pascal keeps apart, and that C mostly does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Integer,
    Real,
    Boolean,
    /// Pascal's `char`. C's is an integer.
    Character,
    Enumeration(TypeId),
    Pointer,
    Function,
    Error,
    Other,
}

impl Category {
    fn of(scalar: Scalar) -> Category {
        match scalar {
            Scalar::Bool => Category::Boolean,
            Scalar::Character => Category::Character,
            Scalar::Float | Scalar::Double => Category::Real,
            _ => Category::Integer,
        }
    }

    /// Whether the values can be counted through.
    pub fn is_ordinal(self) -> bool {
        use Category::*;
        matches!(self, Integer | Boolean | Character | Enumeration(_))
    }

    pub fn is_number(self) -> bool {
        self.is_ordinal() || self == Category::Real
    }
}

impl TypeId {
    pub const BOOL: TypeId = Scalar::Bool.id();
    pub const BYTE: TypeId = Scalar::Byte.id();
    pub const CHAR: TypeId = Scalar::Char.id();
    pub const CHARACTER: TypeId = Scalar::Character.id();
    pub const SHORT: TypeId = Scalar::Short.id();
    pub const INT: TypeId = Scalar::Int.id();
    pub const LONG: TypeId = Scalar::Long.id();
    pub const UNSIGNED_BYTE: TypeId = Scalar::UnsignedByte.id();
    pub const UNSIGNED_SHORT: TypeId = Scalar::UnsignedShort.id();
    pub const UNSIGNED_INT: TypeId = Scalar::UnsignedInt.id();
    pub const UNSIGNED_LONG: TypeId = Scalar::UnsignedLong.id();
    pub const FLOAT: TypeId = Scalar::Float.id();
    pub const DOUBLE: TypeId = Scalar::Double.id();
    pub const VOID: TypeId = TypeId(Scalar::ALL.len() as u32);
    pub const ERROR: TypeId = TypeId(TypeId::VOID.0 + 1);
    pub const OBJECT: TypeId = TypeId(TypeId::VOID.0 + 2);
}

#[derive(Clone, Debug)]
pub struct Record {
    /// The tag or type name. It need not be unique, and is empty for an anonymous record.
    pub name: String,
    /// Empty while the record is incomplete.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub ty: TypeId,
}

/// A field of a record, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId {
    pub record: RecordId,
    pub position: u32,
}

#[derive(Clone, Debug)]
pub struct Enumeration {
    pub name: String,
    pub values: Vec<String>,
}

/// What a call must know of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// A `var` parameter is a pointer.
    pub parameters: Vec<TypeId>,
    /// The positions of the `var` parameters.
    pub by_reference: Vec<usize>,
    pub result: TypeId,
    pub arity: Arity,
}

/// How many arguments a function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arity {
    Fixed,
    /// C's `f()`: the arguments of each call decide.
    Unsaid,
    /// C's `f(int, ...)`. The last parameter receives the further arguments.
    Variable,
}

#[derive(Clone, Debug)]
pub struct Types {
    types: PrimaryMap<TypeId, Type>,
    ids: FxHashMap<Type, TypeId>,
    /// What is asked most often about each type, worked out once.
    kinds: PrimaryMap<TypeId, (Category, Option<Scalar>)>,
    pub records: PrimaryMap<RecordId, Record>,
    pub enumerations: PrimaryMap<EnumerationId, Enumeration>,
    /// How three-address code computes the addresses of elements.
    pub array_layout: Layout,
    pub members: Members,
    pub signatures: PrimaryMap<SignatureId, Signature>,
    signature_ids: FxHashMap<Signature, SignatureId>,
    pub(super) flexibles: FxHashMap<TypeId, Flexible>,
    pub(super) flexible_ids: FxHashMap<Flexible, TypeId>,
    pub(super) layouts: FxHashMap<RecordId, RecordLayout>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            types: PrimaryMap::new(),
            ids: FxHashMap::default(),
            kinds: PrimaryMap::new(),
            records: PrimaryMap::new(),
            enumerations: PrimaryMap::new(),
            array_layout: Layout::RowMajor,
            members: Members::default(),
            signatures: PrimaryMap::new(),
            signature_ids: FxHashMap::default(),
            flexibles: FxHashMap::default(),
            flexible_ids: FxHashMap::default(),
            layouts: FxHashMap::default(),
        };
        // In the order of the constants of `TypeId`.
        let scalars = Scalar::ALL.into_iter().map(Type::Scalar);
        for basic in scalars.chain([Type::Void, Type::Error, Type::Object]) {
            types.intern(basic);
        }
        types
    }
}

impl Types {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        *self.ids.entry(ty).or_insert_with(|| {
            let id = self.types.push(ty);
            self.kinds.push(match ty {
                Type::Scalar(scalar) => (Category::of(scalar), Some(scalar)),
                Type::Subrange { base, .. } => self.kinds[base],
                Type::Enumeration(_) => (Category::Enumeration(id), Some(Scalar::Int)),
                Type::Function(_) => (Category::Function, Some(Scalar::Int)),
                Type::Offset(_) => (Category::Other, Some(Scalar::Int)),
                Type::Pointer(_) => (Category::Pointer, None),
                Type::Error => (Category::Error, None),
                _ => (Category::Other, None),
            })
        })
    }

    /// The id of a type that has been interned.
    pub fn id(&self, ty: Type) -> TypeId {
        self.ids[&ty]
    }

    pub fn ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        self.types.keys()
    }

    pub fn pointer_to(&mut self, target: TypeId) -> TypeId {
        self.intern(Type::Pointer(target))
    }

    pub fn intern_signature(&mut self, signature: Signature) -> SignatureId {
        let entry = self.signature_ids.entry(signature);
        *entry.or_insert_with_key(|signature| self.signatures.push(signature.clone()))
    }

    /// The type of the function values that have this signature.
    pub fn function(&mut self, signature: Signature) -> TypeId {
        let signature = self.intern_signature(signature);
        self.intern(Type::Function(signature))
    }

    /// The signature of the function values of a type, if it is such a type.
    pub fn signature(&self, ty: TypeId) -> Option<&Signature> {
        match self[ty] {
            Type::Function(signature) => Some(&self.signatures[signature]),
            _ => None,
        }
    }

    /// The basic type that holds the values of `ty`, if they are numbers.
    #[inline]
    pub fn scalar(&self, ty: TypeId) -> Option<Scalar> {
        self.kinds[ty].1
    }

    /// What a pointer points to.
    pub fn target(&self, ty: TypeId) -> Option<TypeId> {
        match self[ty] {
            Type::Pointer(target) => Some(target),
            _ => None,
        }
    }

    #[inline]
    pub fn category(&self, ty: TypeId) -> Category {
        self.kinds[ty].0
    }

    pub fn is_integer(&self, ty: TypeId) -> bool {
        self.category(ty) == Category::Integer
    }

    /// A type as storage sees it, where a string, a set or a file is just its array.
    #[inline]
    pub fn representation(&self, ty: TypeId) -> Type {
        match self[ty] {
            Type::String { capacity, .. } => {
                let length = u32::from(capacity) + 1;
                Type::Array { low: 0, length, element: TypeId::CHARACTER }
            }
            Type::Set(_) => Type::Array { low: 0, length: 32, element: TypeId::CHAR },
            Type::File(_) => Type::Array { low: 0, length: 264, element: TypeId::CHAR },
            other => other,
        }
    }

    /// The first and the last value of an ordinal type.
    pub fn bounds(&self, ty: TypeId) -> Option<(i128, i128)> {
        Some(match self[ty] {
            Type::Subrange { low, high, .. } => (low.into(), high.into()),
            Type::Enumeration(id) => (0, self.enumerations[id].values.len() as i128 - 1),
            Type::Scalar(scalar) if !scalar.is_real() => scalar.range().into_inner(),
            _ => return None,
        })
    }

    /// The first and the last subscript of an array that has elements.
    pub fn subscript_bounds(&self, array: TypeId) -> Option<(i32, i32)> {
        let Type::Array { low, length: length @ 1.., .. } = self.representation(array) else {
            return None;
        };
        Some((low, low + (length - 1) as i32))
    }

    /// Whether `ty`, or the type of one of its elements or fields at any depth, is of some kind.
    pub fn has_part(&self, ty: TypeId, is_wanted: impl Fn(TypeId) -> bool) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(part) = pending.pop() {
            match self[part] {
                _ if !seen.insert(part) => {}
                _ if is_wanted(part) => return true,
                Type::Array { element, .. } => pending.push(element),
                Type::Record(id) => pending.extend(self.records[id].fields.iter().map(|it| it.ty)),
                _ => {}
            }
        }
        false
    }

    /// Whether its values are nothing but numbers and characters, as a file can hold.
    pub fn holds_only_numbers(&self, ty: TypeId) -> bool {
        use Type::*;
        !self.has_part(ty, |part| matches!(self[part], Pointer(_) | Function(_) | Set(_) | File(_)))
    }

    /// Whether `ty` is laid out as an array.
    pub fn is_array(&self, ty: TypeId) -> bool {
        matches!(self.representation(ty), Type::Array { .. })
    }

    pub fn short_string(&mut self, capacity: u8) -> TypeId {
        self.intern(Type::String { capacity, is_long: false })
    }

    pub fn is_long_string(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::String { is_long: true, .. })
    }

    pub fn is_string(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::String { .. })
    }

    /// Whether `ty` is a string, or an array of Pascal's characters.
    pub fn is_text(&self, ty: TypeId) -> bool {
        matches!(self.representation(ty),
            Type::Array { element, .. } if self.category(element) == Category::Character)
    }

    /// The bytes with which an array or a string of type `ty` starts if it is set to `text`.
    pub fn stored_text(&self, mut text: Vec<u8>, ty: TypeId) -> Vec<u8> {
        if let Type::String { capacity, .. } = self[ty] {
            text.truncate(capacity.into());
            text.insert(0, text.len() as u8);
        }
        text
    }

    /// Whether `ty` is an array or a record.
    pub fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self.representation(ty), Type::Array { .. } | Type::Record(_))
    }

    /// The innermost element type and how many of them there are: `(int, 6)` for `int[2][3]`,
    /// and `(ty, 1)` for what is no array.
    pub fn flatten(&self, mut ty: TypeId) -> (TypeId, u64) {
        let mut count = 1_u64;
        while let Type::Array { length, element, .. } = self.representation(ty) {
            count = count.saturating_mul(length.into());
            ty = element;
        }
        (ty, count)
    }

    /// The record that `ty` is, if it is one.
    pub fn record(&self, ty: TypeId) -> Option<RecordId> {
        match self[ty] {
            Type::Record(record) => Some(record),
            _ => None,
        }
    }

    pub fn field(&self, field: FieldId) -> &Field {
        &self.records[field.record].fields[field.position as usize]
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, ty: TypeId) -> &Type {
        &self.types[ty]
    }
}
