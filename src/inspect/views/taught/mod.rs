//! Three-address code as a lecture would write it, for the views.
//!
//! It comes from the same generator and the same optimiser as the class does. What only the JVM
//! needs is left out: a built-in stays one call (`middle::lower::showing`), and some instructions
//! are [`silent`]. With `--declarations` nothing is left out, since that listing must compile.

mod commands;
pub mod inherited;
pub mod routines;
mod silent;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::Subject;
use crate::flow::Position;
use crate::inspect::listing::Style;
use crate::ir::notation::Widths;
use crate::ir::quad::Quad;
use crate::ir::tree::StmtKind;
use crate::ir::{Body, FunctionId, Labels, Part, Program, Purpose, Tree};
use crate::middle::backpatch::Log;
use crate::middle::tac::{self, Jumps};

pub struct Taught {
    pub program: Program,
    /// The trees that the code was made from, and how. Both are empty once jumps have been
    /// rearranged, and for three-address text.
    pub trees: SecondaryMap<FunctionId, Tree>,
    pub logs: PrimaryMap<FunctionId, Log>,
}

impl Taught {
    pub fn of(subject: &Subject, jumps: Jumps, optimise: bool, style: &Style) -> Taught {
        let listing =
            if style.typed { subject.declared_listing() } else { subject.listing.as_ref() };
        if let Some(listing) = listing.filter(|_| !optimise && !style.declarations) {
            return Taught::without_logs(listing.clone());
        }
        let mut taught = Taught::before_generating(subject, style);
        let is_logged = matches!(jumps, Jumps::Backpatch | Jumps::Labels) && !optimise;
        if is_logged {
            for &id in &subject.functions {
                taught.trees[id] = taught.program.functions[id].tree().cloned().unwrap_or_default();
            }
            taught.logs = tac::generate_with_logs(&mut taught.program);
        } else {
            taught.program = subject.quadruples_of(taught.program, jumps, optimise);
        }
        if !style.declarations {
            taught.leave_out_plumbing(subject, style);
        }
        if is_logged {
            subject.functions.iter().for_each(|&id| taught.name_labels(id, jumps));
        }
        taught
    }

    fn before_generating(subject: &Subject, style: &Style) -> Taught {
        // Three-address text has no nested functions, so a listing that is to be read has frames.
        let mut program =
            if style.declarations { subject.with_frames() } else { subject.shown(Purpose::Show) };
        program.types.array_layout = style.layout;
        Taught::without_logs(program)
    }

    fn without_logs(program: Program) -> Taught {
        Taught { program, trees: SecondaryMap::new(), logs: PrimaryMap::new() }
    }

    fn leave_out_plumbing(&mut self, subject: &Subject, style: &Style) {
        let widths = Widths::of(&self.program, &style.widths);
        let casts = silent::casts(&subject.written);
        let routines =
            subject.listing.as_ref().map(|it| routines::Routines::of(it, &mut self.program));
        for &id in &subject.functions {
            let function = &self.program.functions[id];
            let judge = silent::Silence {
                program: &self.program,
                function,
                widths: &widths,
                casts: &casts,
                is_typed: style.typed || subject.is_three_address(),
            };
            let (mut code, stand_ins) = judge.leave_out();
            commands::fold(&mut code, &self.program);
            if let Some(routines) = &routines {
                routines.fold(&mut code, &self.program);
            }
            let (quads, moved_to) = without_gaps(code);
            self.program.functions[id].body = Body::Quads(quads);
            if let Some(log) = self.logs.get_mut(id) {
                log.relocate(&moved_to);
                let operands = log.addresses.values_mut().chain(log.offsets.values_mut());
                operands.for_each(|operand| *operand = stand_ins.of(*operand));
            }
        }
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

/// Closes the gaps that dropped instructions have left, and tells where each position has moved.
fn without_gaps(code: Vec<Option<Quad>>) -> (Vec<Quad>, Vec<Position>) {
    let (mut quads, mut moved_to) = (Vec::new(), Vec::new());
    for quad in code {
        moved_to.push(quads.len().into());
        quads.extend(quad);
    }
    moved_to.push(quads.len().into());
    crate::flow::retarget(&mut quads, &moved_to);
    (quads, moved_to)
}
