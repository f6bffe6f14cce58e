//! Counts executed instructions exactly, with one counter for each *run*.
//!
//! A run is a stretch of code that is executed whole or not at all. It ends where a basic block
//! does, and also after whatever may fault or exit, so that a program which stops midway is counted
//! up to and including the instruction that stopped it.

use cranelift_entity::SecondaryMap;

use super::{call_postfix, call_quads, prepend, rewrite_quads};
use crate::base::source::Span;
use crate::flow::jump_targets;
use crate::front::runtime;
use crate::ir::postfix::{self, Module, Op};
use crate::ir::quad::{Instr, Quad};
use crate::ir::{BinaryOp, Function, FunctionId, Program, Routine};

const REPORT: &str = "\x1ecounts";

/// How many instructions each function executed.
pub type Counts = SecondaryMap<FunctionId, u64>;

pub struct Counter {
    start: FunctionId,
    count: FunctionId,
    report: FunctionId,
    finish: FunctionId,
    /// For each run, its function and the number of instructions that it stands for.
    runs: Vec<(FunctionId, u64)>,
}

impl Counter {
    /// Brings the counting routines into a program.
    pub fn new(program: &mut Program) -> Counter {
        let [start, count, report, finish] =
            [Routine::StartCounting, Routine::CountRun, Routine::ReportCounts, Routine::Finish]
                .map(|routine| runtime::link(program, routine));
        Counter { start, count, report, finish, runs: Vec::new() }
    }

    fn new_run(&mut self, owner: FunctionId) -> usize {
        self.runs.push((owner, 0));
        self.runs.len() - 1
    }

    fn weigh(&mut self, instructions: u64) {
        self.runs.last_mut().expect("the first instruction starts a run").1 += instructions;
    }

    /// Counts `on_entry` for each call, and its weight for each instruction that has one.
    pub fn probe_postfix(
        &mut self,
        function: &mut postfix::PostfixFunction,
        owner: FunctionId,
        on_entry: u32,
        weights: &[u32],
    ) {
        let is_target = jump_targets(function);
        let mut run_has_ended = true;
        function.rewrite(|function, at, instr| {
            if let Some(&weight) = weights.get(at) {
                if run_has_ended || is_target[at] {
                    call_postfix(&mut function.code, self.count, self.new_run(owner), instr.span);
                }
                self.weigh(weight.into());
                run_has_ended = !always_goes_on(instr.op);
            }
            function.code.push(instr);
        });
        let mut head = Vec::new();
        call_postfix(&mut head, self.count, self.new_run(owner), Span::NONE);
        self.weigh(on_entry.into());
        prepend(function, head);
    }

    /// Counts the first `own` quadruples. `weigh` says how many instructions a quadruple stands for, or
    /// a call with its `param`s.
    pub fn probe_quadruples(
        &mut self,
        function: &mut Function,
        owner: FunctionId,
        own: usize,
        mut weigh: impl FnMut(&[Quad]) -> usize,
    ) {
        let is_target = jump_targets(function.quads());
        let mut run_has_ended = true;
        rewrite_quads(function, |code, at, group| {
            if at < own {
                if run_has_ended || is_target[at] {
                    call_quads(code, self.count, None, self.new_run(owner), group[0].span);
                }
                self.weigh(weigh(group) as u64);
                run_has_ended = !group.iter().all(|quad| match quad.instr {
                    Instr::Binary { op, .. } => cannot_fault(op),
                    Instr::Unary { .. } | Instr::Compare { .. } => true,
                    _ => false,
                });
            }
            code.extend_from_slice(group);
        });
    }

    /// Makes the counters when the program starts, and prints them however it ends.
    pub fn connect(&self, module: &mut Module) {
        if let Some(entry) = module.entry {
            let mut head = Vec::new();
            call_postfix(&mut head, self.start, self.runs.len(), Span::NONE);
            prepend(&mut module.functions[entry], head);
        }
        let report = postfix::PostfixInstr { op: Op::Call(self.report), span: Span::NONE };
        prepend(&mut module.functions[self.finish], vec![report]);
    }

    /// The counts that a run of the instrumented class left on standard error.
    pub fn read(&self, stderr: &[u8]) -> Option<Counts> {
        let stderr = String::from_utf8_lossy(stderr);
        let (_, report) = stderr.rsplit_once(REPORT)?;
        let mut counts = Counts::new();
        for (times, &(owner, weight)) in
            report.split_once('\n')?.0.split_whitespace().zip(&self.runs)
        {
            counts[owner] += times.parse::<u64>().ok()? * weight;
        }
        Some(counts)
    }
}

fn cannot_fault(op: BinaryOp) -> bool {
    !matches!(op, BinaryOp::Divide | BinaryOp::Remainder)
}

fn always_goes_on(op: Op) -> bool {
    match op {
        Op::Binary(op, _) => cannot_fault(op),
        Op::Push(_) | Op::Null(_) | Op::Load(_) | Op::Lvalue(_) | Op::Store(_) => true,
        Op::Increment(..) | Op::Negate(_) | Op::Convert(..) => true,
        Op::Dup { .. } | Op::Swap | Op::Pop => true,
        _ => false,
    }
}
