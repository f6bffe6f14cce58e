//! Gives postfix code the names that three-address code has for the same variables and labels.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::flow::Position;
use crate::inspect::listing::{Listing, Style};
use crate::inspect::views::Subject;
use crate::inspect::views::taught::Taught;
use crate::ir::postfix::Module;
use crate::ir::{FunctionId, Program, Purpose, Role, Variable};
use crate::middle::backpatch::Log;
use crate::middle::tac::Jumps;
use crate::middle::{lower, postfix};
use crate::options::{Options, Route};
use crate::pipeline;

/// For each function, the label that the jump at each position goes to.
pub type JumpLabels = SecondaryMap<FunctionId, FxHashMap<Position, String>>;

/// The postfix code of a program as it is [`Subject::shown`].
pub struct ShownPostfix {
    pub module: Module,
    /// There are none once the jumps are no longer those of the scheme.
    pub labels: JumpLabels,
}

impl ShownPostfix {
    pub fn of(subject: &Subject, purpose: Purpose, options: &Options) -> ShownPostfix {
        let (mut program, mut labels) = (subject.shown(purpose), JumpLabels::new());
        if !subject.is_three_address() {
            let taught = Taught::of(subject, Jumps::Backpatch, false, &Style::default());
            let listing = Listing::new(&taught.program, &Style::default());
            if purpose == Purpose::Show
                && !options.optimise
                && options.route_of(&program) == Route::Postfix
            {
                labels = jump_labels(subject, program.clone(), &taught.logs, &listing);
            }
            rename_variables(subject, &mut program, &listing);
        }
        ShownPostfix { module: pipeline::module(program, &subject.source, options), labels }
    }
}

/// `listing` and `logs` are of the same lowered `program`. Both routes run one scheme, so the n-th
/// jump of one is the n-th of the other.
pub fn jump_labels(
    subject: &Subject,
    mut program: Program,
    logs: &PrimaryMap<FunctionId, Log>,
    listing: &Listing,
) -> JumpLabels {
    lower::frames::lower(&mut program);
    let became = postfix::follow_jumps(program);
    let of_function = |&id: &FunctionId| {
        let code = listing.code(id);
        let pairs = logs[id].jumps.iter().zip(&became[id]).filter_map(|(jump, &became)| {
            let label = &code.rows.get(jump.index())?.quadruple.result;
            became.zip(code.start.is_none().then(|| label.clone()))
        });
        (id, pairs.collect())
    };
    subject.functions.iter().map(of_function).collect()
}

fn rename_variables(subject: &Subject, program: &mut Program, listing: &Listing) {
    let plain = |name: &str| name.trim_matches('`').to_owned();
    for (id, global) in program.globals.iter_mut().filter(|(_, it)| it.symbol.role == Role::Named) {
        global.symbol.name = plain(listing.names.global(id));
    }
    for &id in &subject.functions {
        let scope = listing.names.scope(id);
        let locals = program.functions[id].locals.iter_mut();
        for (local, symbol) in locals.filter(|(_, it)| it.role == Role::Named) {
            symbol.name = plain(scope.variable(Variable::Local(local)));
        }
    }
}
