//! What the tests on a path have found out. It settles the later tests that follow from it, so
//! that two programs which make the same test go the same way.

use std::cmp::Ordering;

use bitflags::bitflags;

use super::terms::Terms;
use crate::ir::{Constant, Relation, Scalar, fold};
use crate::middle::tac::numbers::ValueId;

bitflags! {
    /// The ways in which one value may compare with another.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Orders: u8 {
        const LESS = 1;
        const EQUAL = 1 << 1;
        const GREATER = 1 << 2;
        /// One of them is NaN.
        const UNORDERED = 1 << 3;
    }
}

impl Orders {
    fn of(relation: Relation) -> Orders {
        let each = [
            (Ordering::Less, Orders::LESS),
            (Ordering::Equal, Orders::EQUAL),
            (Ordering::Greater, Orders::GREATER),
        ];
        let ordered: Orders =
            each.into_iter().filter(|&(it, _)| relation.holds(it)).map(|it| it.1).collect();
        if relation == Relation::NotEqual { ordered | Orders::UNORDERED } else { ordered }
    }

    pub fn between(left: Constant, right: Constant, ty: Scalar) -> Orders {
        let holds = |&relation: &Relation| fold::compare(relation, left, right, ty) == Some(true);
        let relation = [Relation::Less, Relation::Equal, Relation::Greater].into_iter().find(holds);
        relation.map_or(Orders::UNORDERED, Orders::of)
    }

    fn mirrored(self) -> Orders {
        let is_one_sided = self.contains(Orders::LESS) != self.contains(Orders::GREATER);
        if is_one_sided { self ^ Orders::LESS ^ Orders::GREATER } else { self }
    }
}

/// Says that `left` is in one of these `orders` with `right`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub left: ValueId,
    pub right: ValueId,
    pub orders: Orders,
}

impl Comparison {
    /// In one form, however it is written: `b > a` is `a < b`, and `a <= 4` is `a < 5`.
    pub fn new(relation: Relation, left: ValueId, right: ValueId, terms: &mut Terms) -> Comparison {
        let rank = |value| (terms.numbers.constant(value).is_some(), value);
        let mut it = match rank(left) <= rank(right) {
            true => Comparison { left, right, orders: Orders::of(relation) },
            false => {
                Comparison { left: right, right: left, orders: Orders::of(relation).mirrored() }
            }
        };
        let splits_above =
            it.orders == Orders::GREATER || it.orders == Orders::LESS | Orders::EQUAL;
        if let (true, Some(bound), Some(ty)) =
            (splits_above, terms.integer(it.right), terms.scalar(it.right))
            && bound < *ty.range().end()
        {
            it.right = terms.numbers.of_constant(fold::number(bound + 1, ty), ty.id());
            it.orders ^= Orders::EQUAL;
        }
        it
    }

    pub fn negated(self) -> Comparison {
        Comparison { orders: !self.orders, ..self }
    }

    pub fn has_operands_of(self, other: Comparison) -> bool {
        (self.left, self.right) == (other.left, other.right)
    }
}

#[derive(Clone, Default)]
pub struct Facts(pub Vec<Comparison>);

impl Facts {
    /// Whether a comparison holds, if that is certain.
    pub fn settle(&self, test: Comparison, terms: &Terms) -> Option<bool> {
        let possible = self.possible(test, terms);
        let (may_hold, may_fail) =
            (possible.intersects(test.orders), possible.intersects(!test.orders));
        (!may_hold || !may_fail).then_some(may_hold)
    }

    fn possible(&self, test @ Comparison { left, right, .. }: Comparison, terms: &Terms) -> Orders {
        let ty = terms.scalar(left);
        if let (Some(left), Some(right), Some(ty)) =
            (terms.numbers.constant(left), terms.numbers.constant(right), ty)
        {
            return Orders::between(left, right, ty);
        }
        let mut possible = if left == right { Orders::EQUAL } else { !Orders::UNORDERED };
        possible.set(Orders::UNORDERED, ty.is_some_and(Scalar::is_real));
        for fact in self.0.iter().filter(|fact| fact.has_operands_of(test)) {
            possible &= fact.orders;
        }
        if let Some(bound) = terms.integer(right) {
            let (least, most) = self.range(left, terms);
            possible.set(Orders::LESS, possible.contains(Orders::LESS) && least < bound);
            possible.set(
                Orders::EQUAL,
                possible.contains(Orders::EQUAL) && (least..=most).contains(&bound),
            );
            possible.set(Orders::GREATER, possible.contains(Orders::GREATER) && most > bound);
        }
        possible
    }

    /// The least and the greatest value of an integer, by its comparisons with constants.
    fn range(&self, value: ValueId, terms: &Terms) -> (i128, i128) {
        let (mut least, mut most) = (i128::MIN, i128::MAX);
        for Comparison { right, orders, .. } in self.0.iter().filter(|fact| fact.left == value) {
            let Some(bound) = terms.integer(*right) else { continue };
            let gap = i128::from(!orders.contains(Orders::EQUAL));
            if !orders.contains(Orders::LESS) {
                least = least.max(bound + gap);
            }
            if !orders.contains(Orders::GREATER) {
                most = most.min(bound - gap);
            }
        }
        (least, most)
    }
}
