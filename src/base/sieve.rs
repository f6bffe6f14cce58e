//! Finds the few items of a long list that pass a test.

use super::bits::{WORD, ones};

/// The same as `(0..count).filter(test)`, and several times as fast where the processor cannot
/// guess the outcome, as when it looks for the jumps in some code. The answers are gathered as the
/// bits of a word, 64 at a time, so that none of them is branched on.
#[inline]
pub fn positions_where(count: usize, test: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
    (0..count).step_by(WORD).flat_map(move |start| {
        let answers = (0..WORD.min(count - start)).map(|bit| u64::from(test(start + bit)) << bit);
        let word = answers.fold(0, |word, answer| word | answer);
        ones(word).map(move |bit| start + bit)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_filter_finds() {
        for count in [0, 1, 63, 64, 65, 200] {
            let test = |at: usize| at % 7 == 0 || at % 64 == 63;
            assert!(positions_where(count, test).eq((0..count).filter(|&at| test(at))), "{count}");
        }
    }
}
