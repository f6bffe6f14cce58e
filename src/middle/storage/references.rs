//! A pointer to a record is held as the record itself, so that a linked list costs what it costs
//! in Java.
//!
//! That is exact if no pointer of its type is stepped or ordered, and if there is a record wherever
//! one points. But C's `&a[i]` may point just past the end of `a`. It need not be allowed for if
//!
//! - a loop keeps `i` below the length, or
//! - it goes straight to a function that is sure to follow it, as in `swap(&a[i], &a[j])`. Past the
//!   end there is then a fault in any case.
//!
//! If it goes to any other function, a *marker* stands for the end of the array: a record that can
//! be passed and compared, but is a fault to follow. Anywhere else it gets an index.

use cranelift_entity::SecondaryMap;

use super::Surveys;
use super::pointers::{Holder, Pointers};
use crate::ir::{Program, RecordId};

/// How the pointers to one type of record are held. Each is exact wherever those before it are.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum RecordPointer {
    #[default]
    Reference,
    ReferenceOrMarker,
    /// An array and an index, like any other pointer.
    Indexed,
}

/// An `&a[i]` that may lie just past the end.
pub struct End {
    pub record: RecordId,
    pub receiver: Receiver,
}

#[derive(Clone, Copy)]
pub enum Receiver {
    Parameter(Holder),
    /// A local of the compiler's, or any variable of three-address text.
    Temporary,
    Other,
}

pub fn choose(
    program: &Program,
    surveys: &Surveys,
    pointers: &Pointers,
) -> SecondaryMap<RecordId, RecordPointer> {
    let mut chosen = SecondaryMap::<RecordId, RecordPointer>::new();
    let mut need = |record, form| chosen[record] = chosen[record].max(form);
    let orders_void_pointers = surveys.values().any(|it| it.orders_void_pointers);
    for survey in surveys.values() {
        let behind_void = survey.behind_void.iter().filter(|_| orders_void_pointers);
        let ordered = behind_void.filter_map(|&ty| program.types.record(ty));
        survey
            .stepped
            .iter()
            .copied()
            .chain(ordered)
            .for_each(|it| need(it, RecordPointer::Indexed));
        for end in &survey.ends {
            match end.receiver {
                Receiver::Parameter(parameter) if pointers.is_followed(parameter) => {}
                Receiver::Parameter(_) | Receiver::Temporary => {
                    need(end.record, RecordPointer::ReferenceOrMarker)
                }
                Receiver::Other => need(end.record, RecordPointer::Indexed),
            }
        }
    }
    chosen
}
