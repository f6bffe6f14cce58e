//! The `Code` attribute of a method, and its debugging tables (the specification, section 4.7.3).

use std::collections::BTreeMap;

use super::cursor::Cursor;
use super::{Attributes, Pool};

pub struct Code<'a> {
    pub max_stack: u16,
    pub max_locals: u16,
    /// The instructions, for [`Instruction::decode`](super::Instruction::decode).
    pub bytes: &'a [u8],
    pub handlers: Vec<Handler>,
    /// The line that starts at each address.
    lines: BTreeMap<usize, u16>,
    /// By slot and start of scope: the end of the scope, and the name and the descriptor in the pool.
    pub(super) variables: BTreeMap<(u16, usize), (usize, u16, u16)>,
    pub(super) attributes: Attributes,
}

/// A row of the exception table.
pub struct Handler {
    pub start: u16,
    pub end: u16,
    pub target: u16,
    /// The index of the class that it catches, unless it catches everything.
    pub class: Option<u16>,
}

impl<'a> Code<'a> {
    /// Fails if the attribute's contents end too soon.
    pub fn read(contents: &'a [u8], pool: &Pool) -> Option<Code<'a>> {
        let mut cursor = Cursor::new(contents);
        let [max_stack, max_locals] = cursor.numbers()?;
        let bytes = cursor.sized()?;
        let handlers = cursor.list(|cursor| {
            let [start, end, target, class] = cursor.numbers()?;
            Some(Handler { start, end, target, class: (class != 0).then_some(class) })
        })?;
        let attributes = Attributes::read(&mut cursor)?;
        let lines = attributes.named("LineNumberTable", pool).flat_map(rows);
        let lines = lines.map(|[start, line]| (start.into(), line)).collect();
        let scope = |[start, length, name, descriptor, slot]: [u16; 5]| {
            ((slot, start.into()), (usize::from(start) + usize::from(length), name, descriptor))
        };
        let variables = attributes.named("LocalVariableTable", pool).flat_map(rows);
        let variables = variables.map(scope).collect();
        Some(Code { max_stack, max_locals, bytes, handlers, lines, variables, attributes })
    }

    pub fn line(&self, address: usize) -> Option<u16> {
        self.lines.range(..=address).next_back().map(|(_, &line)| line)
    }

    /// The index in the pool of the name that a slot has at an address.
    pub fn variable(&self, slot: u16, address: usize) -> Option<u16> {
        let (_, &(end, name, _)) = self.variables.range((slot, 0)..=(slot, address)).next_back()?;
        (address < end).then_some(name)
    }
}

/// The rows of a debugging table, as many as are really there.
fn rows<const WIDTH: usize>(table: &[u8]) -> impl Iterator<Item = [u16; WIDTH]> {
    let mut cursor = Cursor::new(table);
    let _count = cursor.u16();
    std::iter::from_fn(move || cursor.numbers())
}
