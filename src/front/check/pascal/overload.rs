//! `var` arguments, and the choice among procedures of one name.
//!
//! As in Free Pascal, each argument fits each candidate's parameter more or less closely, and the
//! call means the candidate with the fewest of the worst fits.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::syntax::ast::{ExpressionId, Identifier};
use crate::front::typing::Arithmetic;
use crate::ir::tree::ExprId;
use crate::ir::{Category, FunctionId, Operation, Type, TypeId};

/// From the closest to the loosest. A number is how far apart two ranges or precisions are.
#[derive(Clone, Copy)]
enum Fit {
    Exact,
    /// The parameter holds every value of the argument's type, or both are reals.
    Included(u128),
    /// A character for a string, one string for another, or the like.
    Adapted,
    /// An integer for a type that does not hold it, or for a `single`.
    Lossy(u128),
    /// An integer for a `double`.
    Floated,
}

/// The less, the closer. The fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Looseness {
    floated: usize,
    lossy: usize,
    adapted: usize,
    included: usize,
    distance: u128,
    /// Where only this differs, Free Pascal gives up.
    loss: u128,
}

impl Looseness {
    fn and(mut self, fit: Fit) -> Looseness {
        match fit {
            Fit::Exact => {}
            Fit::Included(distance) => {
                (self.included, self.distance) = (self.included + 1, self.distance + distance)
            }
            Fit::Adapted => self.adapted += 1,
            Fit::Lossy(loss) => (self.lossy, self.loss) = (self.lossy + 1, self.loss + loss),
            Fit::Floated => self.floated += 1,
        }
        self
    }
}

impl Checker<'_> {
    /// The procedures that a name can mean, the latest first.
    pub(in crate::front::check) fn overloads(
        &self,
        latest: Option<FunctionId>,
    ) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(latest, |&function| self.known.headings[function].overloads)
    }

    /// The argument for a `var` parameter, whose type is a `pointer`.
    pub(in crate::front::check) fn by_reference(
        &mut self,
        place: ExprId,
        pointer: TypeId,
    ) -> ExprId {
        let span = self.build.span(place);
        match self.build.program.types.target(pointer) {
            Some(target) if target == self.build.ty(place) => self.build.address_of(place, span),
            Some(target) if self.build.ty(place) != TypeId::ERROR => {
                let problem = self
                    .build
                    .mismatch(place, target)
                    .hint("a `var` argument must have exactly its parameter's type");
                self.build.error(problem)
            }
            _ => self.build.poison(span),
        }
    }

    pub(in crate::front::check) fn call_overloaded(
        &mut self,
        callee: Identifier,
        latest: FunctionId,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let all: Vec<FunctionId> = self.overloads(Some(latest)).collect();
        let values: Vec<ExprId> = (arguments.iter().enumerate())
            .map(|(position, &argument)| self.overloaded_argument(argument, position, &all))
            .collect();
        if values.iter().any(|&value| self.build.ty(value) == TypeId::ERROR) {
            return self.build.poison(span);
        }
        let fitting: Vec<(FunctionId, Looseness)> = all
            .iter()
            .filter_map(|&candidate| Some((candidate, self.fits(candidate, arguments, &values)?)))
            .collect();
        let closest =
            fitting.iter().min_by_key(|(_, looseness)| looseness).filter(|(closest, least)| {
                // Of two that tie, an inner procedure hides an outer one.
                let parent = |function: FunctionId| self.build.program.functions[function].parent;
                fitting.iter().all(|(other, looseness)| {
                    looseness != least || other == closest || parent(*other) != parent(*closest)
                })
            });
        let Some(&(function, _)) = closest else {
            let fitting: Vec<FunctionId> =
                fitting.iter().map(|&(candidate, _)| candidate).collect();
            let problem = self.no_choice(
                callee,
                &values,
                if fitting.is_empty() { &all } else { &fitting },
                fitting.is_empty(),
                span,
            );
            return self.build.error(problem);
        };
        let parameters: Vec<(TypeId, bool)> = self
            .parameter_types(function)
            .zip(self.known.headings[function].is_var.clone())
            .collect();
        let values: Vec<ExprId> =
            (values.into_iter().zip(parameters))
                .map(|(value, (ty, is_var))| {
                    if is_var { self.by_reference(value, ty) } else { self.build.coerce(value, ty) }
                })
                .collect();
        self.finish_call(function, &values, span)
    }

    fn fits(
        &mut self,
        candidate: FunctionId,
        arguments: &[ExpressionId],
        values: &[ExprId],
    ) -> Option<Looseness> {
        let types: Vec<TypeId> = self.parameter_types(candidate).collect();
        if types.len() != values.len() {
            return None;
        }
        let fit = |position: usize| {
            let (value, ty) = (values[position], types[position]);
            if !self.known.headings[candidate].is_var[position] {
                return self.fit(value, ty);
            }
            let is_place =
                self.build.is_place(value) && self.is_written_as_place(arguments[position]);
            (is_place && self.build.program.types.target(ty) == Some(self.build.ty(value)))
                .then_some(Fit::Exact)
        };
        (0..values.len()).map(fit).try_fold(Looseness::default(), |all, fit| Some(all.and(fit?)))
    }

    fn fit(&self, value: ExprId, to: TypeId) -> Option<Fit> {
        let (from, types) = (self.build.ty(value), &self.build.program.types);
        Some(match (self.build.category(from), self.build.category(to)) {
            _ if self.rules().narrowing_needs_cast && !self.build.is_assignable(from, to) => {
                return None;
            }
            (Category::Integer, Category::Integer) => self.integer_fit(value, to)?,
            _ if from == to => Fit::Exact,
            (Category::Real, Category::Real) => {
                Fit::Included(if to == TypeId::DOUBLE { 1 } else { 16 })
            }
            (Category::Integer, Category::Real) if to == TypeId::FLOAT => Fit::Lossy(1 << 70),
            (Category::Integer, Category::Real) => Fit::Floated,
            _ if types.is_string(from) && types.is_string(to) => Fit::Included(0),
            (first, second) if first == second && first.is_ordinal() => Fit::Included(0),
            _ if self.build.is_text(value) && types.is_text(to)
                || self.build.opens_as(from, to)
                || self.build.is_null(value) && self.build.has_null(to)
                || self.set_base(value) == Some(TypeId::VOID)
                    && matches!(types[to], Type::Set(_))
                || self.build.is_assignable(from, to) =>
            {
                Fit::Adapted
            }
            _ => return None,
        })
    }

    fn integer_fit(&self, value: ExprId, to: TypeId) -> Option<Fit> {
        let (from, types) = (self.build.ty(value), &self.build.program.types);
        let is_cast = matches!(self.build.tree.as_built_in(value), Some((Operation::Cast, _)));
        // A constant has the smallest type that holds it. In the textbook all are `integer`s.
        let (low, high) = match self.build.integer_value(value) {
            Some(_) if !is_cast && self.rules().integer_arithmetic == Arithmetic::FreePascal => {
                self.integer_type(value).range().into_inner()
            }
            _ => types.bounds(from)?,
        };
        let (least, most) = types.bounds(to)?;
        let distance = low.abs_diff(least) + high.abs_diff(most);
        Some(match least <= low && high <= most {
            true if distance == 0 => Fit::Exact,
            // Of two as far, the one with the argument's own sign is closer.
            true => Fit::Included(2 * distance + u128::from((low < 0) != (least < 0))),
            false => Fit::Lossy(distance),
        })
    }

    fn no_choice(
        &self,
        callee: Identifier,
        values: &[ExprId],
        candidates: &[FunctionId],
        is_unfit: bool,
        span: Span,
    ) -> Problem {
        const MOST_LISTED: usize = 10;
        let names = |types: &mut dyn Iterator<Item = String>| types.collect::<Vec<_>>().join(", ");
        let given =
            names(&mut values.iter().map(|&value| self.build.type_name(self.build.ty(value))));
        let name = self.quoted(callee);
        let message = if is_unfit {
            format!("no {name} takes ({given})")
        } else {
            format!("this call of {name} with ({given}) is ambiguous")
        };
        candidates.iter().rev().take(MOST_LISTED).fold(
            Problem::error(span, message),
            |problem, &candidate| {
                let parameters =
                    self.parameter_types(candidate).zip(&self.known.headings[candidate].is_var);
                let taken = names(&mut parameters.map(|(ty, &is_var)| {
                    match self.build.program.types.target(ty) {
                        Some(target) if is_var => format!("var {}", self.build.type_name(target)),
                        _ => self.build.type_name(ty),
                    }
                }));
                problem
                    .related(self.declared_at(candidate), format!("this candidate takes ({taken})"))
            },
        )
    }
}
