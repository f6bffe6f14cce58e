//! Integers as sums of products, so that `i * 12 + j * 4` and `(i * 3 + j) * 4` are one value.
//!
//! The optimiser's linear forms have one variable, which keeps it fast. Here there is time for any
//! number. Integers wrap, so multiplying out is exact.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::ir::{BinaryOp, Scalar, fold};
use crate::middle::tac::numbers::{Numbers, ValueId};

/// A sum with more terms than this, or a term with more factors, is not multiplied out.
const MOST_TERMS: usize = 32;

/// The coefficient of each product, whose factors are sorted. None is 0.
pub type Sum = BTreeMap<Vec<ValueId>, i64>;

#[derive(Default)]
pub struct Sums {
    of_value: FxHashMap<ValueId, Sum>,
    /// The first value that came to each sum.
    first: FxHashMap<(Sum, Scalar), ValueId>,
}

impl Sums {
    /// The number for `value`, which is `left op right`: that of an earlier value with the same sum,
    /// or else its own.
    pub fn canonical(
        &mut self,
        value: ValueId,
        op: BinaryOp,
        operands: [ValueId; 2],
        ty: Scalar,
        numbers: &mut Numbers,
    ) -> ValueId {
        let Some(sum) = self.combined(op, operands, ty, numbers) else { return value };
        match (sum.len(), sum.first_key_value()) {
            (_, None) => return numbers.of_constant(fold::number(0, ty), ty.id()),
            (1, Some((factors, &constant))) if factors.is_empty() => {
                return numbers.of_constant(fold::number(constant.into(), ty), ty.id());
            }
            (1, Some((factors, 1))) if factors.len() == 1 => return factors[0],
            _ => {}
        }
        let first = *self.first.entry((sum.clone(), ty)).or_insert(value);
        self.of_value.entry(first).or_insert(sum);
        first
    }

    /// Whether two `int`s are certain to be unequal.
    pub fn differ(&self, one: ValueId, other: ValueId, numbers: &Numbers) -> bool {
        let distance = self.combined(BinaryOp::Subtract, [one, other], Scalar::Int, numbers);
        distance.is_some_and(|sum| sum.len() == 1 && sum.contains_key(&[][..]))
    }

    pub fn sum(&self, value: ValueId, numbers: &Numbers) -> Sum {
        let own = || match numbers.constant(value).and_then(fold::integer) {
            Some(constant) => Sum::from([(Vec::new(), constant)]),
            None => Sum::from([(vec![value], 1)]),
        };
        self.of_value.get(&value).cloned().unwrap_or_else(own)
    }

    fn combined(
        &self,
        op: BinaryOp,
        [left, right]: [ValueId; 2],
        ty: Scalar,
        numbers: &Numbers,
    ) -> Option<Sum> {
        let (one, other) = (self.sum(left, numbers), self.sum(right, numbers));
        let scaled = |sum: Sum, by: i64| {
            sum.into_iter().map(move |(factors, it)| (factors, it.wrapping_mul(by)))
        };
        let terms: Vec<_> = match op {
            BinaryOp::Add => one.into_iter().chain(other).collect(),
            BinaryOp::Subtract => one.into_iter().chain(scaled(other, -1)).collect(),
            BinaryOp::Multiply => {
                let times = |(factors, by): (Vec<ValueId>, i64)| {
                    scaled(other.clone(), by)
                        .map(move |(more, it)| ([&factors[..], &more].concat(), it))
                };
                one.into_iter().flat_map(times).collect()
            }
            BinaryOp::ShiftLeft => {
                let count = fold::integer(numbers.constant(right)?)?;
                scaled(one, 1 << count.rem_euclid((8 * ty.bytes()).into())).collect()
            }
            _ => return None,
        };
        let mut sum = Sum::new();
        for (mut factors, coefficient) in terms {
            factors.sort_unstable();
            let total = sum.entry(factors).or_default();
            *total = fold::integer(fold::number(total.wrapping_add(coefficient).into(), ty))?;
        }
        sum.retain(|_, coefficient| *coefficient != 0);
        let is_small = sum.len() <= MOST_TERMS && sum.keys().all(|it| it.len() <= MOST_TERMS);
        is_small.then_some(sum)
    }
}
