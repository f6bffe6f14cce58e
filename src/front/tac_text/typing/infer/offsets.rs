//! Works out what the offsets of the text, which count bytes, are in elements.
//!
//! Arrays and pointers that may refer to the same storage form a *region*. The elements of a region
//! with a declaration in it have their declared width. For any other, its offsets tell the
//! width (`widths`).
//!
//! A sum that serves only as an offset, and that is a proven multiple of the width, is made to
//! count elements. Any other offset is divided where it is used.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::strides::Strides;
use super::sums::{Sums, is_sum, scaling};
use super::widths::{Evidence, infer_width};
use super::{element_of, type_of};
use crate::base::diagnostic::Problem;
use crate::front::tac_text::sets::Sets;
use crate::front::tac_text::untyped::{
    Atom, Callee, Draft, DraftStep, NameId, NameKind, StepOp, Unit,
};
use crate::ir::notation::Widths;
use crate::ir::{Scalar, Type, TypeId, Types};

/// A region, by the index of its first name and the type of its elements.
type Region = (usize, TypeId);

/// What an offset counts: elements of this type, and so many bytes for each.
type Scale = (TypeId, i64);

pub struct Offsets {
    widths: Widths,
    sums: Sums,
    regions: Vec<usize>,
    declared: FxHashSet<Region>,
    /// About the regions whose offsets disagree.
    pub conflicts: Vec<Problem>,
    /// The width of the elements of each region that offsets are used on.
    region_widths: FxHashMap<Region, i64>,
    /// For each sum that counts elements, their width.
    sum_widths: FxHashMap<usize, i64>,
}

/// The `a[i]` or `p + i` of a step.
struct Reference {
    base: Atom,
    element: TypeId,
    /// Which of the operands is the offset.
    offset: usize,
}

fn reference(draft: &Draft, types: &Types, unit: &Unit, step: &DraftStep) -> Option<Reference> {
    let &[first, second, ..] = unit.operands(step) else { return None };
    let element = |base: Atom| match type_of(draft, base) {
        TypeId::OBJECT if base.name().is_none() => Some(TypeId::CHAR),
        ty => element_of(types, ty),
    };
    match [first, second].map(element) {
        _ if !step.op.is_indexed() && !is_sum(&step.op) => None,
        [Some(element), None] => Some(Reference { base: first, element, offset: 1 }),
        [None, Some(element)] => Some(Reference { base: second, element, offset: 0 }),
        _ => None,
    }
}

impl Offsets {
    pub fn of(draft: &Draft, types: &Types, widths: &Widths) -> Offsets {
        let (sums, regions) = (Sums::of(draft, types), regions(draft, types));
        let mut declared = FxHashSet::default();
        for (id, name) in draft.names.iter().filter(|(_, name)| name.is_declared) {
            let elements = element_of(types, name.ty).into_iter().chain([name.ty]);
            declared.extend(elements.map(|element| (regions[id.index()], element)));
        }
        let (mut region_widths, mut strides) = (FxHashMap::default(), None);
        let mut evidence = BTreeMap::<Region, Vec<_>>::new();
        for (unit, step) in draft.steps() {
            let Some(reference) = reference(draft, types, unit, step) else { continue };
            let Some(base) = reference.base.name() else { continue };
            let region @ (_, element) = (regions[base.index()], reference.element);
            if declared.contains(&region) || is_chosen(widths, types.scalar(element)) {
                region_widths.insert(region, widths.step(types, element));
                continue;
            }
            let offset = unit.operands(step)[reference.offset];
            let stride = strides.get_or_insert_with(|| Strides::of(draft, types)).get(offset);
            let (moves_pointer, span) = (is_sum(&step.op), offset.span);
            evidence.entry(region).or_default().push(Evidence {
                base,
                stride,
                moves_pointer,
                span,
            });
        }
        let mut conflicts = Vec::new();
        for (region @ (_, element), offsets) in evidence {
            match infer_width(&offsets, widths.step(types, element)) {
                Ok(width) => _ = region_widths.insert(region, width),
                Err(conflict) => conflicts.push(conflict.problem(draft, types, element)),
            }
        }
        let (widths, sum_widths) = (widths.clone(), FxHashMap::default());
        Offsets { widths, sums, regions, declared, conflicts, region_widths, sum_widths }
    }

    /// The region of the elements that a name leads to, unless a declaration gives their type.
    pub fn undeclared_region(&self, name: NameId, element: TypeId) -> Option<usize> {
        Some(self.regions[name.index()]).filter(|&it| !self.declared.contains(&(it, element)))
    }

    /// The pointers to integers whose offsets make the elements 8 bytes wide, the arrays first.
    pub fn wide_integers(&self, draft: &Draft, types: &Types) -> Vec<NameId> {
        let is_wide = |&id: &NameId| {
            let name = &draft.names[id];
            let is_named_pointer =
                !name.text.is_empty() && types.target(name.ty) == Some(TypeId::INT);
            is_named_pointer && self.region_width(id, TypeId::INT) == Some(8)
        };
        let is_inferred = !is_chosen(&self.widths, Some(Scalar::Int));
        let mut names: Vec<_> =
            draft.names.keys().filter(|it| is_inferred && is_wide(it)).collect();
        names.sort_by_key(|&name| !draft.names[name].is_free());
        names
    }

    /// The width of the elements that a name leads to, if any offset is used on them.
    pub fn region_width(&self, name: NameId, element: TypeId) -> Option<i64> {
        self.region_widths.get(&(self.regions[name.index()], element)).copied()
    }

    /// How many bytes an offset from `base` counts for each element.
    pub fn width(&self, types: &Types, base: Atom, element: TypeId) -> i64 {
        let inferred = base.name().and_then(|base| self.region_width(base, element));
        inferred.unwrap_or_else(|| self.widths.step(types, element))
    }

    /// The same for a temporary that counts elements, if it is one.
    pub fn width_counted_by(&self, name: NameId) -> Option<i64> {
        self.sum_widths.get(&self.sums.holding(name)).copied()
    }

    /// Gives the type `Offset` to the temporaries that can count elements.
    pub fn count_in_elements(&mut self, draft: &mut Draft, types: &mut Types) {
        let scales = self.scales(draft, types);
        for (id, name) in &mut draft.names {
            let sum = self.sums.holding(id);
            if let Some(&Some((element, width))) = scales.get(&sum) {
                name.ty = types.intern(Type::Offset(element));
                self.sum_widths.insert(sum, width);
            }
        }
    }

    /// For each sum, the scale that all its uses agree on, or `None` if it must stay in bytes.
    fn scales(&self, draft: &Draft, types: &Types) -> FxHashMap<usize, Option<Scale>> {
        let mut scales = FxHashMap::<usize, Option<Scale>>::default();
        let mut note = |name: NameId, scale: Option<Scale>| {
            let known = scales.entry(self.sums.holding(name)).or_insert(scale);
            *known = known.filter(|&known| Some(known) == scale);
        };
        let may_count = |name: NameId| {
            let name = &draft.names[name];
            name.storage == NameKind::Temporary && matches!(name.ty, TypeId::INT | TypeId::LONG)
        };
        let is_term = |term: &Atom| term.integer().is_some() || term.name().is_some_and(may_count);
        let is_index = |(index, _)| {
            types.scalar(type_of(draft, index)).is_some_and(|it| it.widest(it) == Scalar::Int)
        };
        for (unit, step) in draft.steps() {
            let operands = unit.operands(step);
            let result_may_count = step.result.is_some_and(may_count);
            if result_may_count && is_sum(&step.op) && operands.iter().all(is_term) {
                continue;
            }
            let starts_sum = result_may_count && scaling(&step.op, operands).is_some_and(is_index);
            step.result.into_iter().filter(|_| !starts_sum).for_each(|result| note(result, None));
            let reference = reference(draft, types, unit, step);
            for (index, &operand) in operands.iter().enumerate() {
                let Some(name) = operand.name() else { continue };
                let used = reference.as_ref().filter(|it| it.offset == index && may_count(name));
                let scale = used.map(|it| (it.element, self.width(types, it.base, it.element)));
                note(name, scale.filter(|&(_, it)| self.sums.is_multiple_of(name, it)));
            }
        }
        scales
    }
}

/// Whether the user has given the width of this basic type, or of pointers.
fn is_chosen(widths: &Widths, scalar: Option<Scalar>) -> bool {
    widths.overrides().iter().any(|chosen| chosen.scalar == scalar)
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
            StepOp::Call(Callee::Unit(callee), _) => {
                let callee = &draft.units[callee];
                for (argument, &parameter) in unit.operands(step).iter().zip(callee.parameters()) {
                    join(&mut argument.name().into_iter().chain([parameter]));
                }
                join(&mut step.result.into_iter().chain([callee.result]));
            }
            StepOp::Return => join(&mut unit.mentions(step).chain([unit.result])),
            _ => join(&mut unit.mentions(step)),
        }
    }
    sets.into_firsts()
}
