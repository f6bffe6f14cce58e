//! Tells the width of an undeclared array's elements from the strides of its offsets.
//!
//! Offsets that are all multiples of a width count bytes. If none suggests a width they count
//! elements. If only some do, either reading would overrule a part of the text, and it is an error.

use super::ARRAY_LENGTH;
use super::strides::Stride;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::untyped::{Draft, NameId};
use crate::ir::notation::scalar_name;
use crate::ir::{Scalar, TypeId, Types};

/// One offset on an array or a pointer.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub base: NameId,
    pub stride: Stride,
    /// Whether it is the `4` of `p + 4`, rather than a subscript.
    pub moves_pointer: bool,
    pub span: Span,
}

/// Two offsets on the same elements, of which only the first suggests this width.
pub struct Conflict {
    bytes: Evidence,
    other: Evidence,
    width: i64,
    usual: i64,
}

/// `offsets` is not empty, and `usual` is the width that a declaration would give.
pub fn infer_width(offsets: &[Evidence], usual: i64) -> Result<i64, Conflict> {
    let all = offsets.iter().fold(Stride::default(), |all, it| all.and(it.stride));
    let common = fitting_width(all, usual);
    if common > 1 && !all.is_open {
        return Ok(common);
    }
    let suggests_bytes = |&&Evidence { stride, moves_pointer, .. }: &&Evidence| {
        let is_telling = match stride.factors {
            // `i * 20 + j` is how rows of 20 are counted in elements.
            factors if stride.is_open => matches!(factors, 4 | 8),
            // One subscript in four is a multiple of 4 by chance, so the others must agree.
            0 => stride.divisor() != 0 && (moves_pointer || common > 1),
            _ => true,
        };
        is_telling && fitting_width(stride, usual) > 1
    };
    let Some(&bytes) = offsets.iter().find(suggests_bytes) else { return Ok(1) };
    let width = fitting_width(bytes.stride, usual);
    let differs = |it: &&Evidence| it.stride.is_open || it.stride.divisor() % width != 0;
    Err(Conflict { bytes, other: *offsets.iter().find(differs).unwrap_or(&bytes), width, usual })
}

/// The usual width if the known terms agree with it, unless they all scale by a larger one.
fn fitting_width(stride: Stride, usual: i64) -> i64 {
    let factor = Some(stride.factors as i64).filter(|&it| matches!(it, 4 | 8) && it > usual);
    factor.into_iter().chain([usual, 4]).find(|width| stride.divisor() % width == 0).unwrap_or(1)
}

impl Conflict {
    pub fn problem(&self, draft: &Draft, types: &Types, element: TypeId) -> Problem {
        let Conflict { bytes, other, width, usual } = *self;
        let (name, scalar) = (&draft.names[bytes.base], types.scalar(element));
        let ty = scalar.map_or("pointer", scalar_name);
        let declared = match scalar {
            Some(Scalar::Int) if width == 8 => Some("real"),
            _ => (scalar.is_some() && width == usual).then_some(ty),
        };
        let declaration = match declared.filter(|_| !name.text.is_empty()) {
            Some(ty) if name.is_free() => name.declaration(&format!("array({ARRAY_LENGTH}, {ty})")),
            Some(ty) => name.declaration(&format!("pointer({ty})")),
            None => format!("`width {ty} = {width}`"),
        };
        let message = "it is not clear whether this offset counts bytes or elements";
        let problem = Problem::error(other.span, message).hint(format!(
            "add {declaration} if offsets count bytes, or `width {ty} = 1` if they count elements"
        ));
        if bytes.span == other.span {
            return problem.label(format!("only a part of it is a multiple of {width}"));
        }
        problem.related(bytes.span, format!("this one is a multiple of {width}"))
    }
}
