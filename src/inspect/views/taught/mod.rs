//! Three-address code as a lecture would write it, for the views.
//!
//! It is the code of the one real compilation, through a filter that leaves out what only the JVM
//! needs: see [`silent`], [`commands`] and [`switches`]. With `--declarations` nothing is left out,
//! since that listing must compile.

pub mod commands;
pub mod inherited;
mod silent;
mod switches;

use cranelift_entity::SecondaryMap;

use super::Subject;
use crate::flow::{Position, retarget};
use crate::inspect::listing::Style;
use crate::ir::notation::Widths;
use crate::ir::quad::Quad;
use crate::ir::tree::StmtKind;
use crate::ir::{Body, Function, FunctionId, Labels, Part, Program, Role, Tree};
use crate::middle::backpatch::Log;
use crate::middle::tac::{self, Aliases, Analyses, Cache, Jumps};

/// New code, whose jumps still name the old positions, and where each of those has moved.
type Rewritten = (Vec<Quad>, Vec<Position>);

#[derive(Default)]
pub struct Taught {
    pub program: Program,
    /// The trees that the code was made from, and how. Both are empty once jumps have been
    /// rearranged, and for three-address text.
    pub trees: SecondaryMap<FunctionId, Tree>,
    pub logs: SecondaryMap<FunctionId, Log>,
}

impl Taught {
    pub fn of(subject: &Subject, jumps: Jumps, optimise: bool, style: &Style) -> Taught {
        let listing =
            if style.typed { subject.declared_listing() } else { subject.listing.as_ref() };
        if let Some(listing) = listing.filter(|_| !optimise && !style.declarations) {
            return Taught { program: listing.clone(), ..Taught::default() };
        }
        let mut taught = Taught::unfiltered(subject, jumps, optimise, style);
        if !style.declarations {
            taught.filter(subject, style);
        }
        if is_logged(jumps, optimise) {
            subject.functions.iter().for_each(|&id| taught.name_labels(id, jumps));
        }
        taught
    }

    /// The quadruples as they run.
    pub fn unfiltered(subject: &Subject, jumps: Jumps, optimise: bool, style: &Style) -> Taught {
        let mut taught = Taught { program: subject.program().clone(), ..Taught::default() };
        let program = &mut taught.program;
        program.types.array_layout = style.layout;
        // Three-address text has no nested functions, so a listing that is to be read has frames.
        if style.declarations {
            subject.lowered.storage.frames.add_to_all(program);
        }
        if is_logged(jumps, optimise) {
            for &id in &subject.functions {
                taught.trees[id] = program.functions[id].tree().cloned().unwrap_or_default();
            }
            taught.logs = tac::generate_with_logs(program);
        } else {
            tac::generate(program, jumps);
        }
        if optimise {
            tac::optimise(program, subject.options.passes);
        }
        if style.declarations {
            tac::generate_helpers(program, jumps);
        }
        taught
    }

    fn filter(&mut self, subject: &Subject, style: &Style) {
        let widths = Widths::on_paper(&self.program, &style.widths);
        let (casts, aliases) = (silent::casts(&subject.written), Aliases::of(&self.program));
        for &id in &subject.functions {
            let code = commands::fold(self.program.functions[id].quads(), &self.program);
            self.replace_code(id, without_gaps(code));

            let (function, cache) = (&self.program.functions[id], Cache::default());
            let judge = silent::Silence {
                program: &self.program,
                code: Analyses::of(function, &self.program, &aliases, &cache),
                given: silent::given_to_built_ins(function.quads(), &self.program),
                widths: &widths,
                casts: &casts,
                is_typed: style.typed || subject.is_three_address(),
            };
            let (code, stand_ins) = judge.leave_out();
            self.replace_code(id, without_gaps(code));
            let Log { addresses, offsets, .. } = &mut self.logs[id];
            addresses
                .values_mut()
                .chain(offsets.values_mut())
                .for_each(|it| *it = stand_ins.of(*it));

            if !subject.is_three_address() {
                self.replace_code(id, switches::as_tests(self.program.functions[id].quads()));
            }
            forget_hidden_names(&mut self.program.functions[id]);
        }
    }

    fn replace_code(&mut self, id: FunctionId, (mut quads, moved_to): Rewritten) {
        retarget(&mut quads, &moved_to);
        self.program.functions[id].body = Body::Quads(quads);
        self.logs[id].relocate(&moved_to);
    }

    /// A label of the source keeps its name.
    fn name_labels(&mut self, id: FunctionId, jumps: Jumps) {
        let (tree, log) = (&self.trees[id], &self.logs[id]);
        let mut labels = match jumps {
            Jumps::Labels => inherited::Inherited::of(tree, log).labels,
            _ => Labels::default(),
        };
        for (statement, stmt) in &tree.stmts {
            if let StmtKind::Label(label) = stmt.kind
                && let name = &tree.labels[label]
                && let Some(extent) = log.extents.get(&Part::Stmt(statement))
                && name.starts_with(char::is_alphabetic)
            {
                labels.placed.push((extent.start, name.clone()));
            }
        }
        if !labels.placed.is_empty() || !labels.of_jumps.is_empty() {
            self.program.functions[id].labels = Some(Box::new(labels));
        }
    }
}

fn is_logged(jumps: Jumps, optimise: bool) -> bool {
    matches!(jumps, Jumps::Backpatch | Jumps::Labels) && !optimise
}

/// What the compiler has added is a temporary to a reader, whatever it is for.
pub fn forget_hidden_names(function: &mut Function) {
    let hidden = function.locals.values_mut().filter(|it| it.role == Role::Hidden);
    hidden.for_each(|it| it.name.clear());
}

/// Closes the gaps that dropped instructions have left.
fn without_gaps(code: Vec<Option<Quad>>) -> Rewritten {
    let (mut quads, mut moved_to) = (Vec::new(), Vec::new());
    for quad in code {
        moved_to.push(quads.len().into());
        quads.extend(quad);
    }
    moved_to.push(quads.len().into());
    (quads, moved_to)
}
