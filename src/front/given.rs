//! What the source of an exercise says about the names in an answer to it.
//!
//! A listing on its own has whatever types its reader can infer, so a forgotten `* 4` would only
//! change the width that is inferred. An answer is read with the source's declarations instead, and
//! its own are ignored. Any name that the source does not have is a temporary.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::ir::notation::short_name;
use crate::ir::{Constant, Global, Scalar, Symbol, TypeId, Types, fold};

#[derive(Clone, Debug, Default)]
pub struct Given {
    pub types: Types,
    /// The variables of the outermost level. In an answer, all of them are globals.
    pub variables: Vec<Global>,
    /// The first is the one that an answer with no heading is the body of.
    pub functions: Vec<GivenFunction>,
    /// The names that stand for any statement, such as `S1`.
    pub placeholders: Vec<String>,
    pub ignores_case: bool,
    /// Whether `/` gives a real even on two integers.
    pub divides_as_reals: bool,
    /// The source's type of reals, unless it has two. `real` and `float` then both mean that.
    pub only_real: Option<Scalar>,
    /// Whether each conversion between an integer and a real must be written.
    pub needs_conversions: bool,
    /// Whether an instruction of three-address code may have only one operator.
    pub needs_three_addresses: bool,
}

#[derive(Clone, Debug)]
pub struct GivenFunction {
    /// It is empty for a fragment.
    pub name: String,
    pub parameters: Vec<Symbol>,
    pub locals: Vec<Symbol>,
    pub result: TypeId,
    /// The variable in each of the JVM's slots.
    pub slots: Vec<(u16, String)>,
}

impl GivenFunction {
    pub fn is_fragment(&self) -> bool {
        self.name.is_empty()
    }
}

impl Given {
    pub fn outermost(&self) -> &GivenFunction {
        &self.functions[0]
    }

    pub fn function(&self, name: &str) -> Option<&GivenFunction> {
        self.functions.iter().find(|function| self.is_same(&function.name, name))
    }

    pub fn local<'g>(&self, function: &'g GivenFunction, name: &str) -> Option<&'g Symbol> {
        let mut own = function.parameters.iter().chain(&function.locals);
        own.find(|symbol| self.is_same(&symbol.name, name))
    }

    /// An array also goes by the name that slides give to its address, as in `addrA`.
    pub fn variable(&self, name: &str) -> Option<&Symbol> {
        let mut symbols = self.variables.iter().map(|variable| &variable.symbol);
        let exact = symbols.clone().find(|symbol| self.is_same(&symbol.name, name));
        exact.or_else(|| {
            let array = name.strip_prefix("addr").or(name.strip_prefix("base"))?;
            let array = array.trim_start_matches('_');
            symbols.find(|it| self.types.is_array(it.ty) && self.is_same(&it.name, array))
        })
    }

    pub fn placeholder(&self, name: &str) -> Option<&str> {
        self.placeholders.iter().map(String::as_str).find(|it| self.is_same(it, name))
    }

    /// What an answer means by a type.
    pub fn meant(&self, scalar: Scalar) -> Scalar {
        self.only_real.filter(|_| scalar.is_real()).unwrap_or(scalar)
    }

    /// What it means by a constant, if that is a real.
    pub fn meant_real(&self, constant: Constant) -> Option<(Constant, TypeId)> {
        let (real, ty) = (Constant::Double(fold::real(constant)?), self.only_real?.id());
        Some((fold::convert(real, TypeId::DOUBLE, ty, &self.types)?, ty))
    }

    /// The error for a conversion that the answer has left out, if it had to write this one.
    pub fn unwritten_conversion(&self, from: Scalar, to: Scalar, span: Span) -> Option<Problem> {
        let (from_name, to_name) = (short_name(from.promoted()), short_name(to.promoted()));
        let message = format!("this needs the conversion `{from_name}to{to_name}`");
        (self.needs_conversions && from.is_real() != to.is_real() && to != Scalar::Bool)
            .then(|| Problem::error(span, message))
    }

    fn is_same(&self, one: &str, other: &str) -> bool {
        one == other || self.ignores_case && one.eq_ignore_ascii_case(other)
    }
}
