//! Runs the program with probes in it, from the beginning or from where the user asks.

use super::replay::{MOST_MOVES, Replay};
use super::{Runs, TraceFrom};
use crate::base::{Failure, Finished};
use crate::inspect::instrument::trace::{Event, Start, Tracer};
use crate::inspect::listing::Listing;
use crate::inspect::views::Subject;
use crate::inspect::views::postfix::own_length;
use crate::ir::postfix::Module;
use crate::middle::tac::{self, Jumps};
use crate::options::Route;
use crate::{jvm, pipeline};

/// A trace that is to show the end of a long run starts so many calls or turns of a loop before it.
const LAST_ROUNDS: u64 = 5;
/// So many bytes are shown of what was printed before such a trace starts.
const EARLIER_OUTPUT: usize = 2000;

pub struct Tracing<'a> {
    pub subject: &'a Subject,
    pub jumps: Jumps,
    pub listing: &'a Listing<'a>,
    pub runs: Runs<'a>,
}

pub struct Trace {
    pub earlier_output: String,
    pub events: Vec<Event>,
    pub finished: Finished,
    pub starts_late: bool,
}

impl Tracing<'_> {
    /// The traces of the postfix code and of the quadruples. They start at the beginning, unless the
    /// part that is wanted lies beyond the steps that are kept.
    pub fn both<'r>(&self, new_replay: impl Fn() -> Replay<'r>) -> Result<[Trace; 2], Failure> {
        let whole = self.run(Tracing::postfix, Start::Beginning)?;
        let lines = &self.subject.source.lines;
        let late = |side, from| match from {
            TraceFrom::Line(line) if line > lines.count() => self.run(side, Start::Within(0..0)),
            TraceFrom::Line(line) => self.run(side, Start::Within(lines.offsets(line))),
            TraceFrom::Fault => {
                let silent = self.run(side, Start::Round(u64::MAX))?;
                let Some(rounds) = silent.events.first().map(|end| end.bits as u64) else {
                    return Ok(silent);
                };
                self.run(side, Start::Round(rounds.saturating_sub(LAST_ROUNDS) + 1))
            }
        };
        let is_beyond = |from: &TraceFrom| {
            let mut replay = new_replay();
            let moves = replay.postfix(&whole.events);
            let is_there =
                |it| matches!(*from, TraceFrom::Line(line) if replay.line_of(it) == Some(line));
            moves.len() >= MOST_MOVES && !moves.iter().any(is_there)
        };
        if let Some(from) = self.runs.from.filter(is_beyond) {
            let postfix = late(Tracing::postfix, from)?;
            // On a JVM the stack overflows at another depth each time, so a run may end too soon.
            if postfix.events.len() > 1 || matches!(from, TraceFrom::Line(_)) {
                return Ok([postfix, late(Tracing::quadruples, from)?]);
            }
        }
        Ok([whole, self.run(Tracing::quadruples, Start::Beginning)?])
    }

    fn run(
        &self,
        side: fn(&Self, Start) -> (Tracer, Module),
        start: Start,
    ) -> Result<Trace, Failure> {
        let starts_late = !matches!(start, Start::Beginning);
        let (tracer, module) = side(self, start);
        let finished =
            self.runs.trace(&jvm::assemble(module, &self.subject.options.assembler()))?;
        let (earlier, events) = tracer.read(&finished.stdout);
        let earlier = &earlier[earlier.len().saturating_sub(EARLIER_OUTPUT)..];
        let earlier_output = String::from_utf8_lossy(earlier).into_owned();
        Ok(Trace { earlier_output, events, finished, starts_late })
    }

    fn postfix(&self, start: Start) -> (Tracer, Module) {
        let subject = self.subject;
        let (mut tracer, lowered) = subject.lowered_with(|program| Tracer::new(program, start));
        let options = subject.options_for(Route::Postfix, false);
        let mut module = pipeline::module(lowered, &subject.source, &options);
        let own = |&id| (id, own_length(&module.functions[id], subject.is_fragment(id)));
        let functions: Vec<_> = subject.functions.iter().map(own).collect();
        tracer.probe_postfix(&mut module, &functions);
        tracer.connect(&mut module, &subject.functions, MOST_MOVES + 1);
        (tracer, module)
    }

    fn quadruples(&self, start: Start) -> (Tracer, Module) {
        let subject = self.subject;
        let (mut tracer, mut lowered) = subject.lowered_with(|program| Tracer::new(program, start));
        tac::generate(&mut lowered.program, self.jumps);
        for &id in &subject.functions {
            tracer.probe_quadruples(&mut lowered.program, id, self.listing.code(id).rows.len());
        }
        let options = subject.options_for(Route::TacNaive, false);
        let mut module = pipeline::module(lowered, &subject.source, &options);
        // Some statements have more quadruples than postfix operations.
        tracer.connect(&mut module, &subject.functions, 3 * MOST_MOVES);
        (tracer, module)
    }
}
