//! Finds out what the numbers that may serve as offsets are multiples of.
//!
//! Temporaries that are added to or copied to one another form a *sum*. The *stride* of a sum is
//! the greatest common divisor of the constants that go into it: 4 for `i * 12 + j * 4`.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::program::{BinaryOp, Types, UnaryOp};
use crate::reader::draft::{Atom, Draft, NameId, Op, Operator, Storage};
use crate::reader::sets::Sets;

/// The default is the stride of nothing at all, which is a multiple of everything.
#[derive(Clone, Copy, Default)]
pub struct Stride {
    /// The divisor of what indexes are multiplied by.
    pub factors: u64,
    /// The divisor of the constant terms.
    terms: u64,
}

impl Stride {
    const ANY: Stride = Stride { factors: 1, terms: 0 };

    fn of_constant(atom: Atom) -> Stride {
        atom.integer().map_or(Stride::ANY, |it| Stride { factors: 0, terms: it.unsigned_abs() })
    }

    pub fn and(self, other: Stride) -> Stride {
        Stride { factors: gcd(self.factors, other.factors), terms: gcd(self.terms, other.terms) }
    }

    pub fn is_multiple_of(self, width: i64) -> bool {
        gcd(self.factors, self.terms).is_multiple_of(width as u64)
    }
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

/// `i * 4`, `4 * i` or `i << 2`, as the index and the factor. Of two constants the factor is the
/// second, unless only the first looks like one.
pub fn scaling(op: &Op, operands: &[Atom]) -> Option<(Atom, i64)> {
    let (&Op::Binary(Operator::Arithmetic(op), _), &[left, right]) = (op, operands) else {
        return None;
    };
    match (op, left.integer(), right.integer()) {
        (BinaryOp::Multiply, Some(width @ (4 | 8)), Some(index))
            if index != 1 && index % 4 != 0 =>
        {
            Some((right, width))
        }
        (BinaryOp::Multiply, _, Some(factor)) => Some((left, factor)),
        (BinaryOp::Multiply, Some(factor), None) => Some((right, factor)),
        (BinaryOp::ShiftLeft, _, Some(count @ 0..=30)) => Some((left, 1 << count)),
        _ => None,
    }
}

pub fn is_sum(op: &Op) -> bool {
    match op {
        Op::Binary(Operator::Arithmetic(op), _) => matches!(op, BinaryOp::Add | BinaryOp::Subtract),
        _ => matches!(op, Op::Copy | Op::Unary(UnaryOp::Negate)),
    }
}

/// A sum goes by the index of its first name. A variable is a sum of its own.
pub struct Sums {
    firsts: Vec<usize>,
    strides: Vec<Stride>,
}

impl Sums {
    pub fn of(draft: &Draft, types: &Types) -> Sums {
        let is_temporary = |name: NameId| {
            let name = &draft.names[name];
            name.storage == Storage::Temporary && types.scalar(name.ty).is_some()
        };
        let mut sets = Sets::new(draft.names.len());
        for (unit, step) in draft.steps().filter(|(_, step)| is_sum(&step.op)) {
            if let Some(result) = step.result.filter(|&result| is_temporary(result)) {
                let terms = unit.mentions(step).filter(|&term| is_temporary(term));
                terms.for_each(|term| sets.union(result.index(), term.index()));
            }
        }
        let strides = vec![Stride::default(); draft.names.len()];
        let mut sums = Sums { firsts: sets.into_firsts(), strides };
        for (id, name) in &draft.names {
            if !name.is_assigned || name.is_address_taken || name.storage == Storage::Parameter {
                sums.add(id, Stride::ANY);
            }
        }
        let constants = loaded_constants(draft);
        let loaded = |it: Atom| it.name().and_then(|name| *constants.get(&name)?).unwrap_or(it);
        for (unit, step) in draft.steps() {
            let (Some(result), operands) = (step.result, unit.operands(step)) else { continue };
            let scaled = scaling(&step.op, operands).or_else(|| match *operands {
                [left, right] => scaling(&step.op, &[loaded(left), loaded(right)]),
                _ => None,
            });
            if let Some((_, factor)) = scaled {
                sums.add(result, Stride { factors: factor.unsigned_abs(), terms: 0 });
            } else if is_sum(&step.op) && is_temporary(result) {
                let outside = operands.iter().filter(|term| !term.name().is_some_and(is_temporary));
                outside.for_each(|&term| sums.add(result, Stride::of_constant(term)));
            } else {
                sums.add(result, Stride::ANY);
            }
        }
        sums
    }

    pub fn holding(&self, name: NameId) -> usize {
        self.firsts[name.index()]
    }

    pub fn stride(&self, atom: Atom) -> Stride {
        atom.name().map_or(Stride::of_constant(atom), |name| self.strides[self.holding(name)])
    }

    fn add(&mut self, name: NameId, stride: Stride) {
        let sum = self.holding(name);
        self.strides[sum] = self.strides[sum].and(stride);
    }
}

/// For each temporary, the integer that is all it ever holds. Some compilers load even a width.
fn loaded_constants(draft: &Draft) -> FxHashMap<NameId, Option<Atom>> {
    let mut constants = FxHashMap::default();
    for (unit, step) in draft.steps() {
        if let Some(result) =
            step.result.filter(|&it| draft.names[it].storage == Storage::Temporary)
        {
            let copied = unit.operands(step).first().filter(|_| step.op == Op::Copy);
            let constant = copied.filter(|copied| copied.integer().is_some()).copied();
            constants.entry(result).and_modify(|earlier| *earlier = None).or_insert(constant);
        }
    }
    constants
}
