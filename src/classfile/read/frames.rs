//! Reads a `StackMapTable`, in which each frame is given as its difference from the one before (the
//! specification, section 4.7.4).

use super::cursor::Cursor;
use crate::classfile::model::Frame;
use crate::classfile::write::VerificationType::{self, *};

/// `locals` are the parameters. `class` finds a name in the pool, and `position` the instruction at
/// an address.
pub fn read(
    contents: &[u8],
    mut locals: Vec<VerificationType<String>>,
    class: impl Fn(u16) -> Option<String>,
    position: impl Fn(usize) -> Option<usize>,
) -> Option<Vec<Frame>> {
    /// The frames of a corrupt file could otherwise fill the memory with copies of their locals.
    const MOST_TYPES: usize = 1 << 24;
    let ty = |cursor: &mut Cursor| {
        Some(match cursor.u8()? {
            7 => Object(class(cursor.u16()?)?),
            8 => Uninitialized(position(cursor.u16()?.into())?),
            tag => [Top, Integer, Float, Double, Long, Null, UninitializedThis]
                .get(usize::from(tag))?
                .clone(),
        })
    };
    let (mut base, mut types) = (0, 0);
    Cursor::new(contents).list(|cursor| {
        let kind = cursor.u8()?;
        let distance = if kind < 128 { (kind % 64).into() } else { cursor.u16()? };
        let mut stack = Vec::new();
        match kind {
            0..64 | 251 => {}
            64..128 | 247 => stack.push(ty(cursor)?),
            128..247 => return None,
            248..251 => locals.truncate(locals.len().checked_sub((251 - kind).into())?),
            252..255 => (251..kind).try_for_each(|_| ty(cursor).map(|it| locals.push(it)))?,
            255 => (locals, stack) = (cursor.list(ty)?, cursor.list(ty)?),
        }
        let address = base + usize::from(distance);
        (base, types) = (address + 1, types + locals.len());
        let at = position(address).filter(|_| types <= MOST_TYPES)?;
        Some(Frame { at, locals: locals.clone(), stack })
    })
}
