//! Sets of small numbers, many of them in one allocation.

use std::ops::{Index, IndexMut};

const WORD: usize = u64::BITS as usize;

/// A table with rows of one length, such as a row for each block of a function.
#[derive(Clone)]
pub struct Rows<Cell> {
    cells: Vec<Cell>,
    width: usize,
}

impl<Cell: Copy> Rows<Cell> {
    pub fn filled(rows: usize, width: usize, cell: Cell) -> Rows<Cell> {
        Rows { cells: vec![cell; rows * width], width }
    }
}

impl<Cell> Index<usize> for Rows<Cell> {
    type Output = [Cell];

    fn index(&self, row: usize) -> &[Cell] {
        &self.cells[row * self.width..][..self.width]
    }
}

impl<Cell> IndexMut<usize> for Rows<Cell> {
    fn index_mut(&mut self, row: usize) -> &mut [Cell] {
        &mut self.cells[row * self.width..][..self.width]
    }
}

/// A table whose rows are sets.
pub type BitRows = Rows<u64>;

impl BitRows {
    /// `rows` empty sets, with room for the numbers below `columns`.
    pub fn new(rows: usize, columns: usize) -> BitRows {
        Rows::filled(rows, columns.div_ceil(WORD), 0)
    }

    /// One such set on its own.
    pub fn single(columns: usize) -> Vec<u64> {
        vec![0; columns.div_ceil(WORD)]
    }
}

/// A row as a set.
pub trait Bits {
    fn has(&self, member: usize) -> bool;
    fn add(&mut self, member: usize);
    fn discard(&mut self, member: usize);
    /// In ascending order.
    fn members(&self) -> impl Iterator<Item = usize>;
    fn count(&self) -> usize;
    /// The least member that is at least `from`.
    fn first_from(&self, from: usize) -> Option<usize>;
    /// Merges another set into this one, word by word.
    fn combine(&mut self, other: &[u64], merge: impl Fn(u64, u64) -> u64);

    fn unite(&mut self, other: &[u64]) {
        self.combine(other, |mine, theirs| mine | theirs);
    }

    fn subtract(&mut self, other: &[u64]) {
        self.combine(other, |mine, theirs| mine & !theirs);
    }
}

impl Bits for [u64] {
    #[inline]
    fn has(&self, member: usize) -> bool {
        self[member / WORD] >> (member % WORD) & 1 == 1
    }

    #[inline]
    fn add(&mut self, member: usize) {
        self[member / WORD] |= 1 << (member % WORD);
    }

    fn discard(&mut self, member: usize) {
        self[member / WORD] &= !(1 << (member % WORD));
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        self.iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let lowest = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(index * WORD + lowest)
            })
        })
    }

    fn count(&self) -> usize {
        self.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn first_from(&self, from: usize) -> Option<usize> {
        let mut index = from / WORD;
        let mut word = self.get(index)? & u64::MAX << (from % WORD);
        while word == 0 {
            index += 1;
            word = *self.get(index)?;
        }
        Some(index * WORD + word.trailing_zeros() as usize)
    }

    fn combine(&mut self, other: &[u64], merge: impl Fn(u64, u64) -> u64) {
        self.iter_mut().zip(other).for_each(|(mine, &theirs)| *mine = merge(*mine, theirs));
    }
}
