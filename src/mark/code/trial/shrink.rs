//! Makes an input as small as it can be while it still shows the fault.

use super::inputs::{Input, Slot};

/// `still_fails` may also refuse an input because the time is up.
pub fn shrink(
    mut input: Input,
    slots: &[Slot],
    mut still_fails: impl FnMut(&Input) -> bool,
) -> Input {
    loop {
        let before = input.clone();
        let mut attempt = |input: &mut Input, change: &dyn Fn(&mut Input)| {
            let mut smaller = input.clone();
            change(&mut smaller);
            let is_kept = smaller != *input && still_fails(&smaller);
            if is_kept {
                *input = smaller;
            }
            is_kept
        };
        for at in 0..slots.len() {
            attempt(&mut input, &|it| it[at].clear());
        }
        for (at, slot) in slots.iter().enumerate() {
            let mut cut = input[at].len() / 2;
            while cut > 0 {
                if !attempt(&mut input, &|it| {
                    let length = it[at].len().saturating_sub(cut);
                    it[at].truncate(length);
                }) {
                    cut /= 2;
                }
            }
            let last = input[at].len().saturating_sub(1);
            attempt(&mut input, &|it| it[at][..last].fill(slot.fit(0.0)));
            for index in 0..input[at].len() {
                while let value = input[at][index]
                    && smaller_than(value, slot).into_iter().any(|new| {
                        // Two values may have to stay equal, as where `<=` stands for `<`.
                        let everywhere = |it: &mut Input| {
                            for (values, slot) in it.iter_mut().zip(slots) {
                                values
                                    .iter_mut()
                                    .filter(|it| **it == value)
                                    .for_each(|it| *it = slot.fit(new));
                            }
                        };
                        attempt(&mut input, &|it| it[at][index] = new)
                            || attempt(&mut input, &everywhere)
                    })
                {}
            }
        }
        if input == before {
            return input;
        }
    }
}

/// The most promising come first.
fn smaller_than(value: f64, slot: &Slot) -> Vec<f64> {
    let size = |it: f64| (it.fract() != 0.0, it.abs(), it < 0.0);
    let steps = [2.0, 4.0, 16.0].map(|part| value - (value / part).trunc());
    let tried = [0.0, 1.0, -1.0, 2.0, -value, value.trunc()]
        .into_iter()
        .chain(steps)
        .chain([value - value.signum()]);
    let mut smaller = Vec::new();
    for new in tried.map(|it| slot.fit(it)).filter(|&it| size(it) < size(value)) {
        smaller.extend((!smaller.contains(&new)).then_some(new));
    }
    smaller
}
