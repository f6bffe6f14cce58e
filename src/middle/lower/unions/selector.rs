//! The function that selects a member of a union, and the fields that it needs.
//!
//! ```text
//! U *select(U *u, int member) {
//!     if (u->selected == member) return u;
//!     if (u->selected == 1) put_bits(u->bytes, 0, 32, u->i); ...
//!     if (member == 2) u->f = bits_as_float(get_bits(u->bytes, 0, 32)); ...
//!     u->selected = member;
//!     return u;
//! }
//! ```
//!
//! Members count from 1. While `selected` is 0, as it is at first, the bytes are the value.
use crate::base::source::Span;
use crate::ir::tree::{ExprId, StmtKind};
use crate::ir::{Field, FunctionId, RecordId, Relation, Type, TypeId, Types};
use crate::middle::lower::bytes::{Direction, Mover};
use crate::middle::lower::{Helper, Lowering};

/// The positions of the added fields, counted from the end of the members.
const SELECTED: u32 = 0;
pub const BYTES: u32 = 1;
pub const POINTERS: u32 = 2;

/// The selector of a union type.
pub fn of(code: &mut Lowering, ty: TypeId) -> FunctionId {
    let record = code.program.types.record(ty).expect("a union is a record");
    code.helper(Helper::Selector(record), |code| {
        add_fields(&mut code.program.types, ty, record);
        write(code, ty, record)
    })
}

/// The layout is settled first, and so never counts them.
fn add_fields(types: &mut Types, ty: TypeId, record: RecordId) {
    let size = types.size_of(ty).min(i32::MAX as u64) as u32;
    let pointer = types.pointer_to(TypeId::VOID);
    let mut array = |length, element| types.intern(Type::Array { low: 0, length, element });
    let mut added = vec![
        ("selected", TypeId::INT),
        ("bytes", array(size, TypeId::CHAR)),
        ("pointers", array(size.div_ceil(8), pointer)),
    ];
    added.truncate(if types.has_pointers(ty) { 3 } else { 2 });
    let fields = &mut types.records[record].fields;
    for (name, ty) in added {
        let mut name = name.to_owned();
        while fields.iter().any(|field| field.name == name) {
            name.push('_');
        }
        fields.push(Field { name, ty });
    }
}

pub fn added_field(code: &mut Lowering, union: ExprId, which: u32) -> ExprId {
    let record = code.program.types.record(code.ty(union)).expect("a union is a record");
    let members = code.program.types.bit_offsets(record).len() as u32;
    code.field(union, members + which)
}

fn write(mut code: Lowering, ty: TypeId, record: RecordId) -> FunctionId {
    let pointer_type = code.program.types.pointer_to(ty);
    let (pointer, member) =
        (code.parameter("u", pointer_type), code.parameter("member", TypeId::INT));
    let union = code.dereference(pointer);
    let selected = added_field(&mut code, union, SELECTED);
    let (is_same, leave) = (
        code.relation(Relation::Equal, selected, member),
        code.stmt(StmtKind::Return(Some(pointer))),
    );
    let mut body = vec![code.branch(is_same, leave, None)];
    let has_pointers = code.program.types.has_pointers(ty);
    let mut array = |which| {
        let field = added_field(&mut code, union, which);
        code.decayed(field)
    };
    let (bytes, pointers) = (array(BYTES), has_pointers.then(|| array(POINTERS)));
    for (direction, which) in [(Direction::ToBytes, selected), (Direction::FromBytes, member)] {
        for position in 0..code.program.types.bit_offsets(record).len() as u32 {
            let (start, number) =
                (code.number_as(0, TypeId::LONG, Span::NONE), code.number(position as i32 + 1));
            let place = code.field(union, position);
            let mut mover = Mover { code: &mut code, bytes, pointers, direction };
            let moving = match mover.code.program.types.target(mover.code.ty(place)) {
                Some(_) => mover.pointer(place, start, true),
                None => mover.place(place, start),
            };
            let is_it = code.relation(Relation::Equal, which, number);
            body.push(code.branch(is_it, moving, None));
        }
    }
    body.extend([code.store(selected, member), leave]);
    code.tree.top = body;
    let name = format!("select_{}", code.program.types.records[record].name);
    code.finish_returning(name.trim_end_matches('_'), 2, pointer_type)
}
