//! The iterative data-flow solver (the textbook, 2nd edition, section 9.3).
//!
//! An analysis wants a *value* at the top of each block, `IN`, and at its bottom, `OUT`. A block's
//! *transfer function* gives the one from the other, and where edges join, the *meet* combines
//! their values. Going forwards:
//!
//! ```text
//! IN[B]  = the meet of OUT[P] over the predecessors P of B
//! OUT[B] = transfer(B, IN[B])
//! ```
//!
//! Going backwards, `IN` and `OUT` change places, and so do predecessors and successors. The solver
//! applies these equations, round after round, until no value changes.
//!
//! A value is a row of *cells*, and the meet works cell by cell. For a set, a cell is a word of
//! bits: union is `|` with the top 0, and intersection is `&` with the top `!0`.

use cranelift_entity::EntityRef;

use super::{BlockId, FlowGraph};
use crate::base::{BitRows, Bits, Rows};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// All of an analysis but its transfer function.
pub struct Framework<'a, Cell, Meet> {
    pub direction: Direction,
    pub meet: Meet,
    /// The cell that changes nothing in a meet. Every value starts as a row of it.
    pub top: Cell,
    /// The value on entering the function, or on leaving it if the analysis goes backwards.
    pub boundary: &'a [Cell],
}

/// A row for each block. One that control cannot reach keeps the top.
pub struct Solution<Cell> {
    pub ins: Rows<Cell>,
    pub outs: Rows<Cell>,
}

impl<Cell: Copy + PartialEq, Meet: Fn(Cell, Cell) -> Cell> Framework<'_, Cell, Meet> {
    /// `transfer` changes the value in place. Its last call for a block is with the final value.
    pub fn solve(
        &self,
        graph: &FlowGraph,
        transfer: impl FnMut(BlockId, &mut [Cell]),
    ) -> Solution<Cell> {
        self.solve_in_rounds(graph, transfer, |_| {})
    }

    /// Shows `watch` the values as they start, and after each round.
    pub fn solve_in_rounds(
        &self,
        graph: &FlowGraph,
        transfer: impl FnMut(BlockId, &mut [Cell]),
        watch: impl FnMut(&Solution<Cell>),
    ) -> Solution<Cell> {
        // Most sets fit one word. In its copy for that case, Rust drops the loops over cells.
        match *self.boundary {
            [cell] => self.iterate(graph, &mut [cell], transfer, watch),
            _ => self.iterate(graph, &mut self.boundary.to_vec(), transfer, watch),
        }
    }

    /// `value` starts as the boundary, and is then scratch space.
    #[inline(always)]
    fn iterate(
        &self,
        graph: &FlowGraph,
        value: &mut [Cell],
        mut transfer: impl FnMut(BlockId, &mut [Cell]),
        mut watch: impl FnMut(&Solution<Cell>),
    ) -> Solution<Cell> {
        let is_forward = self.direction == Direction::Forward;
        let sources = |it| if is_forward { graph.predecessors(it) } else { graph.successors(it) };
        let readers = |it| if is_forward { graph.successors(it) } else { graph.predecessors(it) };
        let first = if is_forward { FlowGraph::ENTRY } else { graph.exit() };
        let tops = Rows::filled(graph.blocks().len(), value.len(), self.top);
        let mut solution = Solution { ins: tops.clone(), outs: tops };
        solution.sides(self.direction).0[first.index()].copy_from_slice(value);

        let mut agenda = Agenda::new(graph, self.direction);

        watch(&solution);
        while agenda.start_round() {
            let (met, transferred) = solution.sides(self.direction);
            while let Some(block) = agenda.next() {
                let row = &mut met[block.index()];
                for source in sources(block) {
                    for (cell, &other) in row.iter_mut().zip(&transferred[source.index()]) {
                        *cell = (self.meet)(*cell, other);
                    }
                }
                value.copy_from_slice(row);
                transfer(block, value);
                if !transferred[block.index()].iter().eq(&*value) {
                    transferred[block.index()].copy_from_slice(value);
                    readers(block).iter().for_each(|&reader| agenda.add(reader));
                }
            }
            watch(&solution);
        }
        solution
    }
}

impl<Cell> Solution<Cell> {
    /// The values that the meet gives, and those that the transfer function gives.
    fn sides(&mut self, direction: Direction) -> (&mut Rows<Cell>, &mut Rows<Cell>) {
        match direction {
            Direction::Forward => (&mut self.ins, &mut self.outs),
            Direction::Backward => (&mut self.outs, &mut self.ins),
        }
    }
}

/// The blocks whose equations may not hold. A *round* takes them in reverse postorder, or in
/// postorder going backwards, so only what flows round a loop has to wait for the next round.
struct Agenda {
    order: Vec<BlockId>,
    /// Each block's place in `order`, if control can reach it.
    places: Vec<Option<u32>>,
    pending: Vec<u64>,
    /// How far this round has come.
    place: usize,
}

impl Agenda {
    fn new(graph: &FlowGraph, direction: Direction) -> Agenda {
        let mut order = graph.reverse_postorder().to_vec();
        if direction == Direction::Backward {
            order.reverse();
        }
        let mut places = vec![None; graph.blocks().len()];
        let mut pending = BitRows::single(order.len());
        for (place, block) in order.iter().enumerate() {
            places[block.index()] = Some(place as u32);
            pending.add(place);
        }
        Agenda { order, places, pending, place: 0 }
    }

    #[inline]
    fn add(&mut self, block: BlockId) {
        if let Some(place) = self.places[block.index()] {
            self.pending.add(place as usize);
        }
    }

    /// Says whether there is anything left for another round to do.
    fn start_round(&mut self) -> bool {
        self.pending.first_from(0).inspect(|&first| self.place = first).is_some()
    }

    #[inline]
    fn next(&mut self) -> Option<BlockId> {
        let place = self.pending.first_from(self.place)?;
        self.pending.discard(place);
        self.place = place + 1;
        Some(self.order[place])
    }
}
