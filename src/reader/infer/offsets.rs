//! Works out what the offsets of the text, which count bytes, are in elements.
//!
//! Temporaries that are added to or copied to one another form a *sum*. The *stride* of a sum is
//! the greatest common divisor of the constants that go into it: 4 for `i * 12 + j * 4`.
//!
//! Arrays and pointers that may refer to the same storage form a *region*. The elements of a region
//! with a declaration in it have their declared width. For any other, the strides of its offsets
//! tell the width. If they tell nothing it is 1, which gives each offset an element of its own and
//! so cannot be wrong.
//!
//! A sum that serves only as an offset, and whose stride is a multiple of the width, is made to
//! count elements. Any other offset is divided where it is used.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{element_of, is_real, type_of};
use crate::listing::Widths;
use crate::program::{BinaryOp, Type, TypeId, Types, UnaryOp};
use crate::reader::draft::{Atom, Callee, Draft, NameId, Op, Operator, Step, Storage, Unit};
use crate::reader::sets::Sets;

#[derive(Clone, Copy, Default)]
struct Stride {
    /// The divisor of what variables are multiplied by, or 0 if there are none.
    factors: u64,
    /// The divisor of the constant terms.
    terms: u64,
}

impl Stride {
    const ANY: Stride = Stride { factors: 1, terms: 0 };

    fn and(self, other: Stride) -> Stride {
        Stride { factors: gcd(self.factors, other.factors), terms: gcd(self.terms, other.terms) }
    }

    fn is_multiple_of(self, width: i64) -> bool {
        gcd(self.factors, self.terms).is_multiple_of(width as u64)
    }
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

/// A region, by its first name and the type of its elements.
type Region = (usize, TypeId);

pub struct Offsets {
    widths: Widths,
    /// The first name of each name's sum, and of its region.
    sums: Vec<usize>,
    regions: Vec<usize>,
    strides: Vec<Stride>,
    /// The width of the elements of each region that offsets are used on.
    region_widths: FxHashMap<Region, i64>,
    /// For each sum that counts elements, their width.
    sum_widths: FxHashMap<usize, i64>,
    /// The undeclared arrays of integers whose offsets say that their elements are 8 bytes wide.
    pub wide_integers: Vec<NameId>,
}

/// `i * 4`, `4 * i` or `i << 2`, as the index and the factor.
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

fn is_sum(op: &Op) -> bool {
    use BinaryOp::{Add, Subtract};
    matches!(
        op,
        Op::Copy | Op::Unary(UnaryOp::Negate) | Op::Binary(Operator::Arithmetic(Add | Subtract), _)
    )
}

fn element_of_base(draft: &Draft, types: &Types, base: Atom) -> Option<TypeId> {
    match type_of(draft, base) {
        TypeId::OBJECT if base.name().is_none() => Some(TypeId::CHAR),
        ty => element_of(types, ty),
    }
}

/// The base, its element type and the index among the operands of the offset, in `a[i]` or `p + i`.
fn offset_in(
    draft: &Draft,
    types: &Types,
    unit: &Unit,
    step: &Step,
) -> Option<(Atom, TypeId, usize)> {
    let &[first, second, ..] = unit.operands(step) else { return None };
    if !step.op.is_indexed() && !is_sum(&step.op) {
        return None;
    }
    match [first, second].map(|operand| element_of_base(draft, types, operand)) {
        [Some(element), None] => Some((first, element, 1)),
        [None, Some(element)] => Some((second, element, 0)),
        _ => None,
    }
}

impl Offsets {
    pub fn of(draft: &Draft, types: &Types, widths: &Widths) -> Offsets {
        let (sums, strides) = sums(draft, types);
        let regions = regions(draft, types);
        let (region_widths, sum_widths, wide_integers) = Default::default();
        let mut offsets = Offsets {
            widths: widths.clone(),
            sums,
            regions,
            strides,
            region_widths,
            sum_widths,
            wide_integers,
        };

        let mut strides = FxHashMap::<Region, Stride>::default();
        for (unit, step) in draft.steps() {
            if let Some((base, element, offset)) = offset_in(draft, types, unit, step)
                && let Some(base) = base.name()
            {
                let stride = strides.entry(offsets.region(base, element)).or_default();
                *stride = stride.and(offsets.stride(unit.operands(step)[offset]));
            }
        }
        for (id, name) in draft.names.iter().filter(|(_, name)| name.is_declared) {
            for element in [Some(name.ty), element_of(types, name.ty)].into_iter().flatten() {
                strides.entry(offsets.region(id, element)).and_modify(|it| *it = Stride::default());
            }
        }
        let is_chosen =
            |element| widths.overrides().iter().any(|it| it.scalar == types.scalar(element));
        strides
            .iter_mut()
            .filter(|(region, _)| is_chosen(region.1))
            .for_each(|(_, it)| *it = Stride::default());
        for (&(first, element), &stride) in &strides {
            let width =
                inferred_width(stride, widths.step(types, element), is_real(types, element));
            offsets.region_widths.insert((first, element), width);
        }
        for (id, name) in
            draft.names.iter().filter(|(_, name)| types.target(name.ty) == Some(TypeId::INT))
        {
            let region = offsets.region(id, TypeId::INT);
            if !name.text.is_empty()
                && offsets.region_widths.get(&region) == Some(&8)
                && !is_chosen(TypeId::INT)
            {
                offsets.wide_integers.push(id);
            }
        }
        offsets.wide_integers.sort_by_key(|&name| !draft.names[name].is_free());
        offsets
    }

    fn region(&self, name: NameId, element: TypeId) -> Region {
        (self.regions[name.index()], element)
    }

    fn stride(&self, offset: Atom) -> Stride {
        match (offset.name(), offset.integer()) {
            (Some(name), _) => self.strides[self.sums[name.index()]],
            (_, Some(value)) => Stride { factors: 0, terms: value.unsigned_abs() },
            _ => Stride::ANY,
        }
    }

    pub fn is_reached_by_offset(&self, name: NameId, element: TypeId) -> bool {
        self.region_widths.contains_key(&self.region(name, element))
    }

    /// How many bytes an offset from `base` counts for each element.
    pub fn width(&self, types: &Types, base: Atom, element: TypeId) -> i64 {
        let inferred =
            base.name().and_then(|base| self.region_widths.get(&self.region(base, element)));
        inferred.copied().unwrap_or_else(|| self.widths.step(types, element))
    }

    /// The same for a temporary that counts elements, if it is one.
    pub fn width_counted_by(&self, name: NameId) -> Option<i64> {
        self.sum_widths.get(&self.sums[name.index()]).copied()
    }

    /// Gives the type `Offset` to the temporaries that can count elements.
    pub fn count_in_elements(&mut self, draft: &mut Draft, types: &mut Types) {
        // For each sum, the element type and the width of all its uses, or `None` if it must stay.
        let mut uses = FxHashMap::<usize, Option<(TypeId, i64)>>::default();
        let mut note = |name: NameId, usage: Option<(TypeId, i64)>| {
            let known = uses.entry(self.sums[name.index()]).or_insert(usage);
            *known = known.filter(|&known| Some(known) == usage);
        };
        let is_plain = |name: NameId| {
            let name = &draft.names[name];
            name.storage == Storage::Temporary && matches!(name.ty, TypeId::INT | TypeId::LONG)
        };
        for (unit, step) in draft.steps() {
            let operands = unit.operands(step);
            let offset = offset_in(draft, types, unit, step);
            let is_term =
                |term: &Atom| term.integer().is_some() || term.name().is_some_and(is_plain);
            let continues_sum = is_sum(&step.op)
                && step.result.is_some_and(is_plain)
                && operands.iter().all(is_term);
            for (index, name) in
                operands.iter().enumerate().filter_map(|(at, it)| Some((at, it.name()?)))
            {
                match offset.filter(|&(.., offset)| offset == index && is_plain(name)) {
                    Some((base, element, _)) => {
                        note(name, Some((element, self.width(types, base, element))))
                    }
                    None if continues_sum => {}
                    None => note(name, None),
                }
            }
            let is_index = |(index, _)| {
                types
                    .scalar(type_of(draft, index))
                    .is_some_and(|it| super::wider(it, it).id() == TypeId::INT)
            };
            let starts_sum = scaling(&step.op, operands).is_some_and(is_index);
            if let Some(result) =
                step.result.filter(|&it| !is_plain(it) || !continues_sum && !starts_sum)
            {
                note(result, None);
            }
        }
        for (id, name) in &mut draft.names {
            let sum = self.sums[id.index()];
            if let Some(&Some((element, width))) = uses.get(&sum)
                && self.strides[sum].is_multiple_of(width)
            {
                name.ty = types.intern(Type::Offset(element));
                self.sum_widths.insert(sum, width);
            }
        }
    }
}

/// The usual width if the offsets agree with it, unless they all scale by a larger one.
fn inferred_width(stride: Stride, usual: i64, is_real: bool) -> i64 {
    let factor = stride.factors as i64;
    if matches!(factor, 4 | 8) && factor > usual && stride.is_multiple_of(factor) {
        factor
    } else if stride.is_multiple_of(usual) {
        usual
    } else if is_real && stride.is_multiple_of(4) {
        4
    } else {
        1
    }
}

/// The first name of each name's sum, and the stride of each sum by its first name.
fn sums(draft: &Draft, types: &Types) -> (Vec<usize>, Vec<Stride>) {
    let is_temporary = |name: NameId| {
        let name = &draft.names[name];
        name.storage == Storage::Temporary && types.scalar(name.ty).is_some()
    };
    // Some compilers load even the width into a temporary.
    let mut constants = FxHashMap::default();
    let mut sets = Sets::new(draft.names.len());
    for (unit, step) in draft.steps() {
        let Some(result) = step.result.filter(|&result| is_temporary(result)) else { continue };
        let constant = unit.operands(step).first().filter(|_| step.op == Op::Copy);
        constants.entry(result).and_modify(|it| *it = None).or_insert(constant.copied());
        for term in unit.mentions(step).filter(|&term| is_sum(&step.op) && is_temporary(term)) {
            sets.union(result.index(), term.index());
        }
    }
    let sums: Vec<_> = (0..draft.names.len()).map(|name| sets.find(name)).collect();
    let mut strides = vec![Stride::default(); sums.len()];
    for (id, name) in &draft.names {
        if !name.is_assigned || name.is_address_taken || name.storage == Storage::Parameter {
            strides[sums[id.index()]] = Stride::ANY;
        }
    }
    let loaded = |atom: Atom| {
        atom.name()
            .and_then(|name| *constants.get(&name)?)
            .filter(|it| it.integer().is_some())
            .unwrap_or(atom)
    };
    let term = |atom: &Atom| match (atom.name(), atom.integer()) {
        (Some(name), _) if is_temporary(name) => Stride::default(),
        (_, Some(value)) => Stride { factors: 0, terms: value.unsigned_abs() },
        _ => Stride::ANY,
    };
    for (unit, step) in draft.steps() {
        let Some(result) = step.result else { continue };
        let operands = unit.operands(step);
        let scaled = scaling(&step.op, operands).or_else(|| match *operands {
            [left, right] => scaling(&step.op, &[loaded(left), loaded(right)]),
            _ => None,
        });
        let stride = match scaled {
            Some((_, factor)) => Stride { factors: factor.unsigned_abs(), terms: 0 },
            None if is_sum(&step.op) && is_temporary(result) => {
                operands.iter().map(term).fold(Stride::default(), Stride::and)
            }
            None => Stride::ANY,
        };
        let sum = sums[result.index()];
        strides[sum] = strides[sum].and(stride);
    }
    (sums, strides)
}

/// The first name of each name's region. To be safe, a step joins all the addresses it mentions.
fn regions(draft: &Draft, types: &Types) -> Vec<usize> {
    let is_address = |&name: &NameId| {
        let name = &draft.names[name];
        types.scalar(name.ty).is_none() || name.is_address_taken
    };
    let mut sets = Sets::new(draft.names.len());
    let mut join = |names: &mut dyn Iterator<Item = NameId>| {
        let mut addresses = names.filter(is_address);
        if let Some(first) = addresses.next() {
            addresses.for_each(|other| sets.union(first.index(), other.index()));
        }
    };
    for (unit, step) in draft.steps() {
        match step.op {
            Op::Call(Callee::Unit(callee), _) => {
                let callee = &draft.units[callee];
                for (argument, &parameter) in unit.operands(step).iter().zip(callee.parameters()) {
                    join(&mut argument.name().into_iter().chain([parameter]));
                }
                join(&mut step.result.into_iter().chain([callee.result]));
            }
            Op::Return => join(&mut unit.mentions(step).chain([unit.result])),
            _ => join(&mut unit.mentions(step)),
        }
    }
    (0..draft.names.len()).map(|name| sets.find(name)).collect()
}
