//! The inputs of an exercise, and the values that are tried for them.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::ir::quad::{Instr, Operand};
use crate::ir::{Category, Program, Type, TypeId, Types, fold};

/// How many elements of an array get values. One of several rows needs more, to reach `a[3][2]`.
const ELEMENTS: usize = 16;
const ELEMENTS_IN_ROWS: usize = 420;

/// One thing that a run is given: a variable, an array, or what the program reads.
#[derive(Clone)]
pub struct Slot {
    /// That of standard input is empty.
    pub name: String,
    /// How many values it takes. Those that it is not given are zero.
    pub capacity: usize,
    pub is_list: bool,
    pub is_real: bool,
    range: RangeInclusive<f64>,
    /// What the command line calls its values, if they are no numbers.
    words: Vec<String>,
}

/// The values of each slot. An integer of the size that is tried fits in a real.
pub type Input = Vec<Vec<f64>>;

impl Slot {
    pub fn new(name: &str, ty: TypeId, types: &Types) -> Slot {
        let (element, count) = types.flatten(ty);
        let is_list = types.is_array(ty);
        let has_rows = matches!(types[ty], Type::Array { element, .. } if types.is_array(element))
            || count > 100;
        let capacity = (count as usize).min(if has_rows { ELEMENTS_IN_ROWS } else { ELEMENTS });
        let (mut range, mut words) = (types.bounds(element), Vec::new());
        match types.category(element) {
            Category::Enumeration(ty) if let Type::Enumeration(id) = types[ty] => {
                words.clone_from(&types.enumerations[id].values);
            }
            // The command line takes only those that can be typed, and a comma would end one.
            category if category == Category::Character || element == TypeId::CHAR => {
                range = Some((b'-'.into(), b'~'.into()));
                words = (0..=b'~').map(|code| char::from(code).to_string()).collect();
            }
            _ => {}
        }
        let (least, most) =
            range.map_or((f64::MIN, f64::MAX), |(low, high)| (low as f64, high as f64));
        let range = least.max(-9e15)..=most.min(9e15);
        Slot {
            name: name.to_owned(),
            capacity,
            is_list,
            is_real: types.category(element) == Category::Real,
            range,
            words,
        }
    }

    pub fn list(name: &str, capacity: usize, element: TypeId, types: &Types) -> Slot {
        Slot { capacity, is_list: true, ..Slot::new(name, element, types) }
    }

    /// The nearest value that it can be given.
    pub fn fit(&self, value: f64) -> f64 {
        let value = if self.is_real { value } else { value.round() };
        // Adding zero turns -0 into 0.
        value.clamp(*self.range.start(), *self.range.end()) + 0.0
    }

    pub fn spell(&self, value: f64) -> String {
        self.words.get(value as usize).cloned().unwrap_or_else(|| value.to_string())
    }
}

/// Makes inputs from small numbers, and from the programs' own constants and their neighbours.
pub struct Sampler {
    random: Rng,
    constants: Vec<f64>,
}

impl Sampler {
    pub fn new(programs: [&Program; 2]) -> Sampler {
        let mut constants = vec![0.0];
        for quad in programs.iter().flat_map(|it| it.functions.values()).flat_map(|it| it.quads()) {
            quad.instr.for_each_operand(|operand| {
                if let Operand::Constant(constant, _) = operand {
                    constants.extend(
                        fold::real(constant).or(fold::integer(constant).map(|it| it as f64)),
                    );
                }
            });
            if let Instr::Switch { table, .. } = &quad.instr {
                constants.extend(table.cases.iter().map(|&(value, _)| f64::from(value)));
            }
        }
        constants.retain(|it| it.is_finite());
        constants.sort_by(f64::total_cmp);
        constants.dedup();
        // The seed is fixed, so that an answer gets the same mark every time.
        Sampler { random: Rng::with_seed(1), constants }
    }

    /// Half of the inputs have only numbers from 0 to 5, which are good as subscripts and bounds.
    pub fn input(&mut self, slots: &[Slot]) -> Input {
        let is_tame = self.random.bool();
        let values = |slot: &Slot| {
            // The elements of an array should differ, so that the wrong one is noticed.
            let most = if slot.capacity > ELEMENTS {
                99
            } else if slot.is_list {
                9
            } else {
                5
            };
            let value = |_| match is_tame || slot.capacity > ELEMENTS {
                true => f64::from(self.random.i32(0..=most)) + if slot.is_real { 0.5 } else { 0.0 },
                false => self.value(slot),
            };
            (0..slot.capacity).map(value).map(|it| slot.fit(it)).collect()
        };
        slots.iter().map(values).collect()
    }

    /// An input that differs from a good one in a value or two, and so is likely to be good too.
    pub fn near(&mut self, good: &[Input], slots: &[Slot]) -> Option<Input> {
        if good.is_empty() || slots.is_empty() {
            return None;
        }
        let mut input = good[self.below(good.len())].clone();
        for _ in 0..=self.below(2) {
            let at = self.below(slots.len());
            let other = input[self.below(slots.len())].first().copied();
            let value = other
                .filter(|_| self.random.u8(..4) == 0)
                .unwrap_or_else(|| self.value(&slots[at]));
            let index = self.below(slots[at].capacity.clamp(1, 6));
            set(&mut input[at], index, value, &slots[at]);
        }
        Some(input)
    }

    /// A random `usize` would be another in the playground, where that has 32 bits.
    fn below(&mut self, bound: usize) -> usize {
        self.random.u32(..bound as u32) as usize
    }

    fn value(&mut self, slot: &Slot) -> f64 {
        let step = if slot.is_real && self.random.bool() { 0.5 } else { 1.0 };
        let at = self.below(self.constants.len());
        let constant = self.constants[at];
        match self.random.u8(..8) {
            0..4 => constant + step * f64::from(self.random.i32(-1..=1)),
            4..7 => step * f64::from(self.random.i32(-3..=9)),
            _ => step * f64::from(self.random.i32(-120..=120)),
        }
    }
}

/// Gives a slot one more value, or another.
pub fn set(values: &mut Vec<f64>, index: usize, value: f64, slot: &Slot) {
    if values.len() <= index {
        values.resize(index + 1, slot.fit(0.0));
    }
    values[index] = slot.fit(value);
}
