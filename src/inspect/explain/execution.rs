//! The run that the page steps through: once as postfix code, and once as three-address code.

use serde::Serialize;

use super::Presentation;
use super::align::{SharedStep, align};
use super::moves::{Activation, Move};
use super::panes::{self, Pane};
use super::replay::{MOST_MOVES, Replay};
use super::statements::Statements;
use crate::base::{Ending, Failure, Finished};
use crate::inspect::instrument::Runner;
use crate::inspect::instrument::trace::Tracer;
use crate::inspect::listing::{Listing, Names, Style};
use crate::inspect::views::Subject;
use crate::inspect::views::postfix::{Postfix, jump_labels, own_length};
use crate::inspect::views::symbols::{self, Table};
use crate::inspect::views::taught::Taught;
use crate::inspect::views::text::{clip, one_line};
use crate::ir::FunctionId;
use crate::ir::notation::Widths;
use crate::ir::postfix::Module;
use crate::middle::tac::{self, Jumps};
use crate::options::Route;
use crate::{jvm, pipeline};

#[derive(Serialize)]
pub struct Execution {
    ran: bool,
    ending: String,
    functions: Vec<Executed>,
    tables: Vec<Table>,
    frames: Vec<Activation>,
    steps: Vec<SharedStep>,
}

/// A function's code exactly as it runs, with nothing left out.
#[derive(Serialize)]
struct Executed {
    postfix: Pane,
    tac: Pane,
    statements: Statements,
    /// The index of its symbol table.
    table: Option<usize>,
}

impl Execution {
    pub fn of(
        subject: &Subject,
        presentation: Presentation,
        runner: Option<Runner>,
    ) -> Result<Execution, Failure> {
        // Conditions as numbers do not short-circuit, so they would be another run.
        let jumps = if presentation.jumps == Jumps::FallThrough {
            presentation.jumps
        } else {
            Jumps::Backpatch
        };
        let real = Taught::unfiltered(subject, jumps, false, &Style::default());
        // Offsets are shown in bytes, as they run.
        let listing =
            Listing::new(&real.program, &Style { counts_bytes: true, ..presentation.style() });
        let options = subject.options_for(Route::Postfix, false);
        let (module, followed) =
            pipeline::module_with_jumps(subject.lowered.clone(), &subject.source, &options);
        let labels = jump_labels(subject, &followed, &real, &listing);
        let mut replay = Replay::new(subject, &module, &listing, &labels);
        let runner = match subject.obstacle_to_running() {
            Some(obstacle) => Err(obstacle),
            None => runner.ok_or_else(|| "There is no java here to run the program".to_owned()),
        };
        let (postfix, quads, ending) = match &runner {
            Ok(runner) => {
                let run = |(tracer, module): (Tracer, Module)| {
                    let finished = runner(&jvm::assemble(module, &subject.options.assembler()))?;
                    Ok((tracer.read(&finished.stdout), finished))
                };
                let (events, finished) = run(tracing_postfix(subject))?;
                let postfix = replay.postfix(&events);
                let (events, _) = run(tracing_quadruples(subject, jumps, &listing))?;
                let ending = ending(&finished, &replay, &postfix);
                (postfix, replay.quadruples(&events), ending)
            }
            Err(reason) => {
                let (postfix, quads) = replay.without_running();
                (
                    postfix,
                    quads,
                    format!("{reason}, so the steps go down the listing, without values."),
                )
            }
        };
        let written = &subject.written;
        let tables = symbols::tables(&Names::new(written, Widths::of(written, &[])), false);
        let executed = |(&id, code): (&FunctionId, _)| Executed {
            postfix: panes::postfix(&Postfix::of(subject, &module, &labels, id)),
            tac: panes::three_address(code),
            statements: Statements::of(&written.functions[id]),
            table: tables.iter().position(|table| table.function == Some(id)),
        };
        let functions: Vec<_> = subject.functions.iter().zip(&replay.codes).map(executed).collect();
        let steps = align(&replay, functions.iter().map(|it| &it.statements), postfix, quads);
        let (ran, frames) = (runner.is_ok(), replay.frames);
        Ok(Execution { ran, ending, functions, tables, frames, steps })
    }

    /// Why the run never reached the user's code, as with a wrong argument.
    pub fn false_start(&self) -> Option<&str> {
        (self.ran && self.frames.is_empty()).then_some(&self.ending)
    }
}

fn tracing_postfix(subject: &Subject) -> (Tracer, Module) {
    let (mut tracer, lowered) = subject.lowered_with(Tracer::new);
    let mut module =
        pipeline::module(lowered, &subject.source, &subject.options_for(Route::Postfix, false));
    let own = |&id| (id, own_length(&module.functions[id], subject.is_fragment(id)));
    let functions: Vec<_> = subject.functions.iter().map(own).collect();
    tracer.probe_postfix(&mut module, &functions);
    (tracer, module)
}

fn tracing_quadruples(subject: &Subject, jumps: Jumps, listing: &Listing) -> (Tracer, Module) {
    let (mut tracer, mut lowered) = subject.lowered_with(Tracer::new);
    tac::generate(&mut lowered.program, jumps);
    for &id in &subject.functions {
        tracer.probe_quadruples(&mut lowered.program, id, listing.code(id).rows.len());
    }
    let options = subject.options_for(Route::TacNaive, false);
    let mut module = pipeline::module(lowered, &subject.source, &options);
    subject.functions.iter().for_each(|&id| tracer.probe_calls(&mut module.functions[id], id));
    (tracer, module)
}

/// Says where the trace stops, and why.
fn ending(finished: &Finished, replay: &Replay, moves: &[Move]) -> String {
    let last = moves.iter().rev().map(|it| replay.span_of(it)).find(|span| !span.is_none());
    let last_line = last.map(|span| replay.subject.source.lines.line(span.start));
    let place = last_line.map(|line| format!(" in line {line}")).unwrap_or_default();
    let stderr = String::from_utf8_lossy(&finished.stderr);
    let complaint =
        one_line(&clip(&stderr.trim().trim_start_matches("error: ").replace('\n', " "), 400))
            .into_owned();
    match finished.ending {
        Ending::Exited(0) if moves.len() < MOST_MOVES => "The program ends.".to_owned(),
        Ending::Exited(status) if moves.len() < MOST_MOVES && complaint.is_empty() => {
            format!("The program ends with status {status}.")
        }
        Ending::Exited(_) if moves.len() < MOST_MOVES => {
            format!("The program stops{place}: {complaint}")
        }
        _ => format!(
            "The trace stops{place}, after {} postfix operations. The program was still running.",
            moves.len()
        ),
    }
}
