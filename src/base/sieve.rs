//! Finds the few items of a long list that pass a test.

use super::bits::{WORD, ones};

/// The positions of the items that pass. It is quicker than a `filter` where the processor cannot
/// guess the outcome, as when it looks for the jumps in some code. The answers are gathered as the
/// bits of a word, 64 at a time, so that none of them is branched on.
#[inline]
pub fn positions_where<T>(items: &[T], test: impl Fn(&T) -> bool) -> impl Iterator<Item = usize> {
    items.chunks(WORD).enumerate().flat_map(move |(number, chunk)| {
        let answers = chunk.iter().fold(0_u64, |word, item| word << 1 | u64::from(test(item)));
        ones(answers.reverse_bits() >> (WORD - chunk.len())).map(move |bit| number * WORD + bit)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_filter_finds() {
        for count in [0, 1, 63, 64, 65, 200] {
            let (items, test) =
                (Vec::from_iter(0..count), |it: &usize| it % 7 == 2 || it % 64 == 63);
            assert!(positions_where(&items, test).eq((0..count).filter(test)), "{count}");
        }
    }
}
