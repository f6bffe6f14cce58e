//! Pascal's strings, sets, dynamic arrays, procedure values and variants.

use super::{Generator, PHRASES, Type};

impl Generator<'_> {
    pub(super) fn phrase(&self, depth: usize) -> String {
        let place = self.place(self.dice.pick(&PHRASES), 0);
        let Some(depth) = depth.checked_sub(1) else { return place };
        match self.dice.below(8) {
            0 => self.dice.pick(&["''", "'ab'", "'a longer one'"]).to_owned(),
            1 | 2 => format!("({} + {place})", self.phrase(depth)),
            3 => format!("({place} + {})", self.value(Type::Char, depth)),
            4 => format!("copy({place}, {}, {})", self.position(depth), self.position(depth)),
            5 => format!("upcase({place})"),
            _ => place,
        }
    }

    /// A place or a count in a string. It may lie outside.
    fn position(&self, depth: usize) -> String {
        self.within(-1, 10, depth)
    }

    pub(super) fn bag(&self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.place(Type::Bag, 0) };
        let member = || self.within(0, 20, depth);
        if self.dice.one_in(3) {
            return format!("[{}..{}, 20 + {}]", member(), member(), member());
        }
        format!("({} {} {})", self.bag(depth), self.dice.pick(&["+", "-", "*"]), self.bag(depth))
    }

    /// An integer that comes out of one of these types, if one of them is picked.
    pub(super) fn extra_integer(&self, depth: usize) -> Option<String> {
        let ty = self.dice.pick(&self.types);
        let place = self.place(ty, 0);
        Some(match ty {
            Type::Phrase(_) if self.dice.one_in(2) => format!("length({place})"),
            Type::Phrase(_) => format!("pos({}, {place})", self.value(Type::Char, depth)),
            Type::Row => format!("{place}[{}]", self.within(0, 4, depth)),
            // fpc loses the call if it stands within what is assigned to a procedure variable.
            Type::Step => format!("⟦apply({place}, ⟧⟪{place}(⟫{})", self.integer(depth)),
            Type::Cell => format!("{place}.b[{}]", self.within(0, 4, depth)),
            _ => return None,
        })
    }

    /// Changes a variable of one of these types in place.
    pub(super) fn extra_statement(&self) -> Option<String> {
        let ty = self.dice.pick(&self.types);
        let place = self.place(ty, 0);
        Some(match (ty, self.dice.below(3)) {
            (Type::Phrase(_), 0) => {
                format!("delete({place}, {}, {})", self.position(1), self.position(1))
            }
            (Type::Phrase(_), 1) => format!("insert('xy', {place}, {})", self.position(1)),
            (Type::Phrase(_), _) => format!("str({}, {place})", self.integer(1)),
            (Type::Bag, _) => {
                let change = self.dice.pick(&["include", "exclude"]);
                format!("{change}({place}, {})", self.within(0, 40, 2))
            }
            (Type::Row, 0) => format!("setlength({place}, {})", self.within(4, 4, 1)),
            (Type::Row, _) => format!("{place}[{}] := {}", self.within(0, 4, 1), self.integer(2)),
            (Type::Cell, 0) => format!("{place}.n := {}", self.integer(2)),
            (Type::Cell, _) => {
                format!("{place}.b[{}] := {}", self.within(0, 4, 1), self.integer(2))
            }
            _ => return None,
        })
    }
}
