//! Live variables (the textbook, 2nd edition, section 9.2.5).
//!
//! A variable is *live* at a point if some path from there reads it before writing it. `use[B]` are
//! the variables that block `B` reads before it writes them, and `def[B]` are those that it writes:
//!
//! ```text
//! OUT[B] = the union of IN[S] over the successors S of B
//! IN[B]  = use[B] ∪ (OUT[B] − def[B])
//! ```
//!
//! Most temporaries are written and read within one block, and are in none of these sets. Only the
//! other variables, the *carried* ones, get a column in the tables.

use std::ops::Range;

use cranelift_entity::EntityRef;

use super::{BlockId, ControlFlow, Direction, FlowGraph, GenKill, Meet, Solution};
use crate::base::{BitRows, Bits};

/// Keeps a huge function's tables linear in size. A variable that gets no room is always live.
const MOST_TABLE_BITS: usize = 1 << 27;

/// Code whose instructions read and write variables, which are numbered from 0.
pub trait Accesses: ControlFlow {
    fn for_each_read(&self, at: usize, visit: impl FnMut(usize));

    /// What the instruction overwrites, after its reads.
    fn written(&self, at: usize) -> Option<usize>;
}

/// For each variable, whether some block may read it before writing it. `starts_block` is asked
/// about each position in turn.
pub fn carried(
    code: &(impl Accesses + ?Sized),
    variables: usize,
    mut starts_block: impl FnMut(usize) -> bool,
) -> Vec<bool> {
    let mut is_carried = vec![false; variables];
    let mut written_in = vec![usize::MAX; variables];
    let mut block = 0;
    for at in 0..code.length() {
        if starts_block(at) {
            block = at;
        }
        code.for_each_read(at, |variable| is_carried[variable] |= written_in[variable] != block);
        code.written(at).into_iter().for_each(|variable| written_in[variable] = block);
    }
    is_carried
}

/// The variables that are live at one point, which a user moves backwards through a block.
pub struct Liveness {
    /// The variable of each column: first those in the tables, then the carried ones that got no
    /// room there, then the rest.
    variables: Vec<usize>,
    columns: Vec<usize>,
    left_out: Range<usize>,
    solution: Solution<u64>,
    live: Vec<u64>,
}

impl Liveness {
    /// Of the `count` variables, the first `read_at_exit` are read after the code ends.
    pub fn of(
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        count: usize,
        read_at_exit: usize,
    ) -> Liveness {
        Liveness::ending_with(code, graph, count, 0..read_at_exit)
    }

    /// The same, where any of the variables may be read after the code ends.
    pub fn ending_with(
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        count: usize,
        read_at_exit: impl Iterator<Item = usize> + Clone,
    ) -> Liveness {
        let mut leaders = graph.blocks().map(|block| graph.range(block).start).peekable();
        let mut is_carried = match count <= u64::BITS as usize {
            // A row is one word in any case.
            true => vec![true; count],
            false => carried(code, count, |at| leaders.next_if_eq(&at).is_some()),
        };
        read_at_exit.clone().for_each(|variable| is_carried[variable] = true);
        let mut variables = Vec::with_capacity(count);
        variables.extend((0..count).filter(|&variable| is_carried[variable]));
        let width = variables.len().min(MOST_TABLE_BITS / graph.blocks().len());
        let left_out = width..variables.len();
        variables.extend((0..count).filter(|&variable| !is_carried[variable]));
        let mut columns = vec![0; count];
        variables.iter().enumerate().for_each(|(column, &variable)| columns[variable] = column);

        let column = |variable: usize| Some(columns[variable]).filter(|&column| column < width);
        let solution = Liveness::equations(code, graph, width, column, read_at_exit).solve(graph);
        Liveness { variables, columns, left_out, solution, live: BitRows::single(count) }
    }

    /// The problem for those variables that have one of `width` columns.
    pub fn equations(
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        width: usize,
        column: impl Fn(usize) -> Option<usize> + Copy,
        read_at_exit: impl Iterator<Item = usize>,
    ) -> GenKill {
        let mut problem = GenKill::new(graph, width, Direction::Backward, Meet::Union);
        for block in graph.blocks() {
            let uses = &mut problem.generated[block.index()];
            for at in graph.range(block).rev() {
                if let Some(column) = code.written(at).and_then(column) {
                    uses.discard(column);
                    problem.killed[block.index()].add(column);
                }
                code.for_each_read(at, |it| column(it).into_iter().for_each(|it| uses.add(it)));
            }
        }
        read_at_exit.filter_map(column).for_each(|column| problem.boundary.add(column));
        problem
    }

    pub fn is_live_in(&self, block: BlockId, variable: usize) -> bool {
        match self.columns[variable] {
            column if column < self.left_out.start => self.solution.ins[block.index()].has(column),
            column => self.left_out.contains(&column),
        }
    }

    /// Moves to the top of the function.
    pub fn go_to_entry(&mut self) {
        let live_in = &self.solution.ins[FlowGraph::ENTRY.index()];
        self.live[..live_in.len()].copy_from_slice(live_in);
    }

    /// Moves to the bottom of a block, from the top of any. There, only carried variables are
    /// live, so the other columns need no clearing.
    #[inline]
    pub fn go_to_end(&mut self, block: BlockId) {
        let live_out = &self.solution.outs[block.index()];
        self.live[..live_out.len()].copy_from_slice(live_out);
    }

    /// Moves from just after an instruction to just before it.
    #[inline]
    pub fn step_back(&mut self, code: &(impl Accesses + ?Sized), at: usize) {
        code.written(at).into_iter().for_each(|it| self.live.discard(self.columns[it]));
        code.for_each_read(at, |variable| self.live.add(self.columns[variable]));
    }

    /// Visits each position, from the last to the first, with what is live after its instruction.
    pub fn walk(
        &mut self,
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        mut visit: impl FnMut(usize, &Liveness),
    ) {
        for block in graph.blocks().rev() {
            self.go_to_end(block);
            for at in graph.range(block).rev() {
                visit(at, self);
                self.step_back(code, at);
            }
        }
    }

    #[inline]
    pub fn is_live(&self, variable: usize) -> bool {
        let column = self.columns[variable];
        self.live.has(column) || self.left_out.contains(&column)
    }

    /// May name a variable twice.
    pub fn live_variables(&self) -> impl Iterator<Item = usize> {
        self.live.members().chain(self.left_out.clone()).map(|column| self.variables[column])
    }
}
