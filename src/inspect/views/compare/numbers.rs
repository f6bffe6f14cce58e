//! The sizes of a program's code, as intermediate code and as JVM code, by each route.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::inspect::listing::{ListedCode, Listing, Quadruple, Style};
use crate::inspect::views::Subject;
use crate::inspect::views::assembled::Assembled;
use crate::inspect::views::postfix::{ShownPostfix, own_length};
use crate::inspect::views::taught::Taught;
use crate::ir::postfix::{Module, Op};
use crate::ir::{FunctionId, Program, Role, Variable};
use crate::middle::tac::Jumps;
use crate::options::Route;

/// Each route, without `-O` and with it.
pub const VARIANTS: [(Route, bool); 6] = [
    (Route::Postfix, false),
    (Route::Postfix, true),
    (Route::Tac, false),
    (Route::Tac, true),
    (Route::TacNaive, false),
    (Route::TacNaive, true),
];

/// As `--via` spells it.
pub fn route_name(route: Route) -> &'static str {
    match route {
        Route::Postfix => "postfix",
        Route::Tac => "tac",
        Route::TacNaive => "tac-naive",
    }
}

pub fn variant_name(name: &str, optimised: bool) -> String {
    format!("{name}{}", if optimised { " -O" } else { "" })
}

/// A program compiled in every way.
pub struct Variants {
    /// In the order of [`VARIANTS`].
    pub assembled: [Assembled; 6],
    /// These two are as `show` prints them, without `-O` and with it.
    pub taught: [Program; 2],
    pub postfix: [ShownPostfix; 2],
    pub jumps: Jumps,
}

#[derive(Serialize)]
pub struct Measurements {
    pub functions: Vec<Numbers>,
    pub total: Numbers,
}

#[derive(Serialize)]
pub struct Numbers {
    pub name: String,
    /// Postfix and then three-address code, each without `-O` and with it.
    pub intermediate: Vec<Intermediate>,
    /// In the order of [`VARIANTS`].
    pub jvm: Vec<Jvm>,
}

#[derive(Default, Serialize)]
pub struct Intermediate {
    pub form: &'static str,
    pub optimised: bool,
    pub operations: u64,
    pub operands: u64,
    pub temporaries: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub executed: Option<u64>,
}

#[derive(Default, Serialize)]
pub struct Jvm {
    pub route: &'static str,
    pub optimised: bool,
    pub instructions: u64,
    pub bytes: u64,
    pub max_stack: u16,
    pub max_locals: u16,
    pub loads: u64,
    pub stores: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub executed: Option<u64>,
    /// The wall time of the whole process. Only the total has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub milliseconds: Option<u64>,
}

impl Variants {
    pub fn of(subject: &Subject, jumps: Jumps) -> Variants {
        let assemble =
            |(route, optimise)| Assembled::new(subject, &subject.options_for(route, optimise));
        Variants {
            assembled: VARIANTS.map(assemble),
            taught: [false, true]
                .map(|optimise| Taught::of(subject, jumps, optimise, &Style::default()).program),
            postfix: [false, true].map(|optimise| {
                ShownPostfix::of(
                    subject,
                    Jumps::Backpatch,
                    &subject.options_for(Route::Postfix, optimise),
                )
            }),
            jumps,
        }
    }

    pub fn compare(&self, subject: &Subject) -> Measurements {
        let listings = self.taught.each_ref().map(|it| Listing::new(it, &Style::default()));
        let numbers = |name: &str, functions: &[FunctionId]| {
            let mut numbers = Numbers::zero(name);
            for &function in functions {
                let (postfix, three_address) = numbers.intermediate.split_at_mut(2);
                for (row, ShownPostfix { module, .. }) in postfix.iter_mut().zip(&self.postfix) {
                    row.add_postfix(subject, module, function);
                }
                for (row, listing) in three_address.iter_mut().zip(&listings) {
                    row.add_quadruples(&listing.code(function));
                }
                for (row, assembled) in numbers.jvm.iter_mut().zip(&self.assembled) {
                    row.add(subject, assembled, function);
                }
            }
            numbers
        };
        Measurements {
            functions: subject
                .functions
                .iter()
                .map(|&id| numbers(subject.name(id), &[id]))
                .collect(),
            total: numbers("total", &subject.functions),
        }
    }
}

impl Numbers {
    fn zero(name: &str) -> Numbers {
        let forms = ["postfix", "three-address"].into_iter().flat_map(|form| {
            [false, true].map(|optimised| Intermediate {
                form,
                optimised,
                ..Intermediate::default()
            })
        });
        let route =
            |(route, optimised)| Jvm { route: route_name(route), optimised, ..Jvm::default() };
        Numbers {
            name: name.to_owned(),
            intermediate: forms.collect(),
            jvm: VARIANTS.map(route).into(),
        }
    }
}

/// Naming the target of an assignment ahead of its value is notation, and no operation.
pub fn is_operation(op: Op) -> bool {
    !matches!(op, Op::Lvalue(_))
}

impl Intermediate {
    fn add_postfix(&mut self, subject: &Subject, module: &Module, id: FunctionId) {
        let function = &module.functions[id];
        let own = &function.code[..own_length(function, subject.is_fragment(id))];
        let stored = own.iter().filter_map(|instr| instr.op.local_stored());
        let unnamed = stored.filter(|&local| function.locals[local].name.is_empty());
        self.temporaries += unnamed.collect::<FxHashSet<_>>().len() as u64;
        for instr in own.iter().filter(|instr| is_operation(instr.op)) {
            self.operations += 1;
            self.operands += match instr.op {
                Op::Increment(..) => 2,
                Op::Push(_) | Op::Null(_) | Op::Load(_) | Op::Store(_) => 1,
                Op::LoadField(..) | Op::StoreField(..) | Op::Call(_) | Op::Invoke(_) => 1,
                Op::Goto(_) | Op::If { .. } | Op::Switch(_) => 1,
                _ => 0,
            };
        }
    }

    fn add_quadruples(&mut self, code: &ListedCode) {
        let ListedCode { scope, rows, .. } = code;
        let is_temporary = |&variable: &Variable| match variable {
            Variable::Local(local) => scope.function.locals[local].role != Role::Named,
            _ => false,
        };
        let results =
            scope.function.quads()[..rows.len()].iter().filter_map(|it| it.instr.result());
        self.temporaries += results.filter(is_temporary).collect::<FxHashSet<_>>().len() as u64;
        self.operations += rows.len() as u64;
        for Quadruple { arg1, arg2, result, .. } in rows.iter().map(|row| &row.quadruple) {
            self.operands += [arg1, arg2, result].iter().filter(|it| !it.is_empty()).count() as u64;
        }
    }
}

impl Jvm {
    fn add(&mut self, subject: &Subject, assembled: &Assembled, function: FunctionId) {
        for method in assembled.pieces(subject, function).iter().map(|piece| &piece.method) {
            self.instructions += method.code.len() as u64;
            self.bytes += u64::from(method.bytes);
            self.max_stack = self.max_stack.max(method.max_stack);
            self.max_locals = self.max_locals.max(method.max_locals);
            self.loads += method.code.iter().filter(|it| it.is_load()).count() as u64;
            self.stores += method.code.iter().filter(|it| it.is_store()).count() as u64;
        }
    }
}
