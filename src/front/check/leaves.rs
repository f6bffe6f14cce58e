//! Flattens a list of starting values to its *leaves*: each value, with the part that it goes to.
//!
//! The numbers and pointers that make up a variable are counted in order, and a leaf names its part
//! by the first of them. Flattening settles C's rules for designators and for braces that are left
//! out, and the length of `int a[] = ...`.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Checker;
use super::types::MOST_ELEMENTS;
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::front::syntax::ast::{Expression, ExpressionId};
use crate::front::typing::storage;
use crate::ir::{Category, FieldId, RecordId, Type, TypeId};

/// How many leaves `[first ... last] = value` may make of a few characters.
const MOST_REPEATED: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub struct Leaf {
    pub start: u64,
    pub ty: TypeId,
    pub value: ExpressionId,
    /// One character of the string that `value` is.
    pub character: Option<u8>,
}

/// The leaves so far.
#[derive(Default)]
struct Leaves {
    listed: Vec<Leaf>,
    /// Once a designator has been met, values may come in any order and replace earlier ones. They
    /// are then kept here instead, by their start, each with its end.
    sorted: Option<BTreeMap<u64, (u64, Leaf)>>,
    repeated: u64,
}

/// A variable, or an element or a field of it.
#[derive(Clone, Copy)]
struct Part {
    ty: TypeId,
    start: u64,
}

/// The items of a list that are still to be placed. A designator is taken off `next` as it is obeyed.
#[derive(Clone, Copy)]
struct Items<'a> {
    next: Option<ExpressionId>,
    rest: &'a [ExpressionId],
}

impl<'a> Items<'a> {
    fn of(list: &'a [ExpressionId]) -> Items<'a> {
        Items { next: list.first().copied(), rest: list.get(1..).unwrap_or_default() }
    }
}

impl Leaves {
    fn erase(&mut self, range: Range<u64>) {
        let Some(sorted) = self.sorted.as_mut().filter(|_| !range.is_empty()) else { return };
        while let Some((&start, _)) =
            sorted.range(..range.end).next_back().filter(|(_, (end, _))| *end > range.start)
        {
            sorted.remove(&start);
        }
    }

    fn add(&mut self, leaf: Leaf, size: u64) {
        match &mut self.sorted {
            Some(sorted) => _ = sorted.insert(leaf.start, (leaf.start.saturating_add(size), leaf)),
            None => self.listed.push(leaf),
        }
    }
}

impl<'a> Checker<'a> {
    /// The leaves of an initialiser, and the type with its length filled in.
    pub(super) fn flatten(&mut self, ty: TypeId, initial: ExpressionId) -> (Vec<Leaf>, TypeId) {
        let mut leaves = Leaves::default();
        let count = self.flatten_one(Part { ty, start: 0 }, initial, &mut leaves);
        let sorted =
            leaves.sorted.map(|sorted| sorted.into_values().map(|(_, leaf)| leaf).collect());
        let ty = match self.build.program.types[ty] {
            Type::Array { length: 0, element, .. } => {
                self.array_type(0, count.max(1), element, self.ast[initial].span)
            }
            _ => ty,
        };
        (sorted.unwrap_or(leaves.listed), ty)
    }

    /// Flattens the one item that stands for a whole part. Gives how many elements it fills.
    fn flatten_one(&mut self, part: Part, item: ExpressionId, leaves: &mut Leaves) -> u64 {
        let (ast, span, ty) = (self.ast, self.ast[item].span, part.ty);
        let size = self.build.program.types.leaves(ty);
        leaves.erase(part.start..part.start.saturating_add(size));
        match (ast[item].kind, self.build.program.types.representation(ty)) {
            (_, Type::Error) => {}
            _ if let Some(count) = self.flatten_string(part, item, leaves) => return count,
            (Expression::List(_), _) if self.build.program.types.flexible(ty).is_some() => {
                self.report(Problem::unsupported(span, "starting values for a dynamic array"));
            }
            (Expression::List(items), Type::Array { .. } | Type::Record(_)) => {
                if let [only] = ast[items]
                    && let Some(count) = self.flatten_string(part, only, leaves)
                {
                    return count;
                }
                let mut items = Items::of(&ast[items]);
                let count = recurse(|| self.flatten_parts(part, &mut items, true, leaves));
                if let Some(extra) = items.next {
                    let message = format!("too many values for `{}`", self.build.type_name(ty));
                    self.report(Problem::error(ast[extra].span, message));
                }
                return count;
            }
            // Outside a function, a compound literal stands for its values, which are constant.
            (Expression::Cast(written, list), Type::Record(_))
                if matches!(ast[list].kind, Expression::List(_))
                    && self.body.function.is_none()
                    && self.ty(written) == ty =>
            {
                recurse(|| self.flatten_one(part, list, leaves));
            }
            (Expression::List(items), _) if self.rules().elides_braces && ast[items].len() < 2 => {
                if let [only] = ast[items] {
                    recurse(|| self.flatten_one(part, only, leaves));
                }
            }
            // Pascal's `(1)` has lost its parentheses.
            (_, Type::Array { length: 1, element, .. }) if !self.rules().elides_braces => {
                recurse(|| self.flatten_one(Part { ty: element, ..part }, item, leaves));
            }
            (_, Type::Array { .. }) => {
                let brackets = self.rules().words.list_brackets;
                self.report(Problem::error(
                    span,
                    format!("an array takes a list of values in {brackets}"),
                ));
            }
            _ => leaves.add(Leaf { start: part.start, ty, value: item, character: None }, size),
        }
        1
    }

    /// Takes items for the elements or fields of `whole`, as long as there are both. A designator
    /// belongs to the list that `has_braces`, unless it goes on from an outer one.
    fn flatten_parts(
        &mut self,
        whole: Part,
        items: &mut Items<'a>,
        has_braces: bool,
        leaves: &mut Leaves,
    ) -> u64 {
        let (mut position, mut count) = (0, 0);
        while let Some(item) = items.next {
            let mut last = None;
            if self.is_designated(item) {
                if !has_braces && count > 0 {
                    break;
                }
                self.sort(leaves);
                let Some((positions, value)) = self.designated(whole, item, leaves) else {
                    *items = Items::of(&[]);
                    break;
                };
                (position, last, items.next) =
                    (positions.start, Some(positions.end - 1), Some(value));
            } else if let Some(record) = self.build.program.types.record(whole.ty) {
                let types = &self.build.program.types;
                if types.is_union(record) && count > 0 {
                    break;
                }
                while types.is_padding(FieldId { record, position: position as u32 }) {
                    position += 1;
                }
            }
            let before = *items;
            for position in position..=last.unwrap_or(position) {
                let Some(part) = self.part_of(whole, position) else { return count };
                *items = before;
                if !self.flatten_part(part, items, leaves) {
                    return count;
                }
            }
            position = last.unwrap_or(position) + 1;
            count = count.max(position);
        }
        count
    }

    /// Takes the items for one element or field. Tells whether it took any.
    fn flatten_part(&mut self, part: Part, items: &mut Items<'a>, leaves: &mut Leaves) -> bool {
        let Some(item) = items.next else { return false };
        if self.is_designated(item) || self.starts_elided_list(part.ty, item) {
            return recurse(|| self.flatten_parts(part, items, false, leaves)) > 0;
        }
        self.flatten_one(part, item, leaves);
        *items = Items::of(items.rest);
        true
    }

    fn is_designated(&self, item: ExpressionId) -> bool {
        matches!(self.ast[item].kind, Expression::FieldValue(..) | Expression::ElementValue { .. })
    }

    fn sort(&mut self, leaves: &mut Leaves) {
        let types = &mut self.build.program.types;
        let entry =
            |leaf: Leaf| (leaf.start, (leaf.start.saturating_add(types.leaves(leaf.ty)), leaf));
        leaves.sorted.get_or_insert_with(|| leaves.listed.drain(..).map(entry).collect());
    }

    /// The positions in `whole` that an item designates, and what is left of the item.
    fn designated(
        &mut self,
        whole: Part,
        item: ExpressionId,
        leaves: &mut Leaves,
    ) -> Option<(Range<u64>, ExpressionId)> {
        let (span, name) = (self.ast[item].span, self.build.type_name(whole.ty));
        let message = match (self.ast[item].kind, self.build.program.types[whole.ty]) {
            (_, Type::Error) => return None,
            (Expression::FieldValue(field, value), Type::Record(record))
                if let Some((position, inner)) = self.field_towards(record, field) =>
            {
                self.leave_other_members(whole, record, position as usize, leaves);
                return Some((
                    position.into()..u64::from(position) + 1,
                    if inner.is_some() { item } else { value },
                ));
            }
            (Expression::FieldValue(field, _), _) => {
                format!("`{name}` has no field `{}`", &self.ast[field])
            }
            (Expression::ElementValue { first, last, value }, Type::Array { length, .. }) => {
                let (first, last) =
                    (self.ordinal_constant(first)?.0, self.ordinal_constant(last)?.0);
                let length = if length == 0 { MOST_ELEMENTS } else { length.into() };
                if first < 0 || first > last || last >= length.into() {
                    format!("`{name}` has no such element")
                } else {
                    leaves.repeated += (last - first) as u64;
                    if leaves.repeated < MOST_REPEATED {
                        return Some((first as u64..last as u64 + 1, value));
                    }
                    format!("ranges may give values to at most {MOST_REPEATED} elements")
                }
            }
            _ => format!("`{name}` has no elements"),
        };
        self.report(Problem::error(span, message));
        None
    }

    /// A union starts with a value in one member only.
    fn leave_other_members(
        &mut self,
        whole: Part,
        record: RecordId,
        kept: usize,
        leaves: &mut Leaves,
    ) {
        if self.build.program.types.is_union(record) {
            let before = self.build.program.types.leaves_before(record);
            let at = |position: usize| whole.start.saturating_add(before[position]);
            leaves.erase(at(0)..at(kept));
            leaves.erase(at(kept + 1)..at(before.len() - 1));
        }
    }

    /// The element or field at this position, if there is one.
    fn part_of(&mut self, whole: Part, position: u64) -> Option<Part> {
        let types = &mut self.build.program.types;
        let (ty, before) = match types[whole.ty] {
            Type::Array { length, element, .. } if length == 0 || position < length.into() => {
                (element, types.leaves(element).checked_mul(position)?)
            }
            Type::Record(record) => (
                types.records[record].fields.get(position as usize)?.ty,
                types.leaves_before(record)[position as usize],
            ),
            _ => return None,
        };
        Some(Part { ty, start: whole.start.checked_add(before)? })
    }

    /// Whether `item` is only the first of the values for a `ty` whose braces were left out.
    fn starts_elided_list(&mut self, ty: TypeId, item: ExpressionId) -> bool {
        match (self.ast[item].kind, self.build.program.types[ty]) {
            _ if !self.rules().elides_braces => false,
            (Expression::List(_), _) => false,
            (Expression::String(_), Type::Array { element, .. }) => !self.is_character(element),
            (_, Type::Array { .. }) | (Expression::Integer(_), Type::Record(_)) => true,
            (_, Type::Record(_)) => {
                let found = self.tentatively(|checker| {
                    let value = checker.expression(item);
                    checker.build.ty(value)
                });
                found != Some(ty)
            }
            _ => false,
        }
    }

    /// If `item` is a string or a set, and `ty` its array of bytes: its leaves, and the room they need.
    fn flatten_string(
        &mut self,
        Part { ty, start }: Part,
        item: ExpressionId,
        leaves: &mut Leaves,
    ) -> Option<u64> {
        let types = &self.build.program.types;
        let Type::Array { length, element, .. } = types.representation(ty) else { return None };
        let bytes = if let Type::Set(_) = types[ty] {
            self.constant_set(item, ty).into()
        } else {
            types.stored_text(self.constant_text(item).filter(|_| self.is_character(element))?, ty)
        };

        if length > 0 && bytes.len() > length as usize {
            let message = format!("this string is too long for `{}`", self.build.type_name(ty));
            self.report(Problem::error(self.ast[item].span, message));
            return Some(0);
        }
        for (start, &byte) in (start..).zip(&bytes) {
            leaves.add(Leaf { start, ty: element, value: item, character: Some(byte) }, 1);
        }
        Some(bytes.len() as u64 + 1)
    }

    fn is_character(&self, ty: TypeId) -> bool {
        let is_byte = || {
            storage(ty, &self.build.program.types) == TypeId::CHAR
                && !self.build.program.types.is_array(ty)
        };
        self.build.category(ty) == Category::Character || !self.rules().has_strings && is_byte()
    }
}
