//! Pointers in globals and fields, *split* into an array and an index so that they need no box.
//!
//! The array has the variable's own name and place. The indexes follow the declared globals, and a
//! record's other fields. A file without a main program keeps its boxes, since Java code sets its
//! variables.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{Form, Storage};
use crate::ir::postfix::{ClassId, TypedName, ValueType};
use crate::ir::{FieldId, GlobalId, RecordId, TypeId};

/// Where a split pointer is.
#[derive(Clone, Copy)]
pub enum Split {
    Global { array: GlobalId, index: GlobalId, ty: ValueType },
    Field { class: ClassId, array: u32, index: u32, ty: ValueType },
}

#[derive(Clone, Default)]
pub struct Splits {
    pub all: Vec<Split>,
    /// Positions in `all`.
    pub of_global: FxHashMap<GlobalId, usize>,
    pub of_field: FxHashMap<FieldId, usize>,
}

impl Splits {
    pub(super) fn choose(storage: Storage) -> Splits {
        let (program, mut splits) = (storage.program, Splits::default());
        let array_type = |ty: TypeId, is_cell: bool| match storage.form(ty) {
            Form::Pair(array) if !is_cell && program.main.is_some() => Some(array),
            _ => None,
        };
        for (array, global) in &program.globals {
            if let Some(ty) = array_type(global.symbol.ty, storage.global_is_cell(array)) {
                let index = GlobalId::new(program.globals.len() + splits.all.len());
                splits.of_global.insert(array, splits.all.len());
                splits.all.push(Split::Global { array, index, ty });
            }
        }
        for record in program.types.records.keys() {
            let (class, mut index) = (storage.class(record), storage.first_index_field(record));
            for field in storage.fields(record) {
                let declared = program.types.field(field).ty;
                if let Some(ty) = array_type(declared, storage.field_is_cell(field)) {
                    splits.of_field.insert(field, splits.all.len());
                    splits.all.push(Split::Field { class, array: field.position, index, ty });
                    index += 1;
                }
            }
        }
        splits
    }

    /// The split fields of a record, in the order of their indexes.
    pub fn fields(&self, storage: &Storage, record: RecordId) -> Vec<FieldId> {
        storage.fields(record).filter(|field| self.of_field.contains_key(field)).collect()
    }
}

/// The declaration of the index of a pointer that has this name.
pub fn index_named(pointer: &str) -> TypedName {
    TypedName::new(format!("{pointer}$index"), ValueType::INT)
}

impl Split {
    pub fn array_type(self) -> ValueType {
        let (Split::Global { ty, .. } | Split::Field { ty, .. }) = self;
        ty
    }
}
