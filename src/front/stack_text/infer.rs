//! Finds the type of each cell and term, by unification.
//!
//! Postfix declares nothing, and spells out each conversion. So the two sides of an operator or an
//! assignment are taken to have one type, which a real number or a conversion decides. It is `int`
//! where nothing does. What is subscripted is an array, and what has a field is a record.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::callee::{Callee, Gives};
use super::terms::{Action, CellId, Term, TermId, Untyped};
use super::word::{Declared, Listing, Machine, Operator, Read};
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::given::Given;
use crate::front::tac_text::Sets;
use crate::ir::notation::{implied_length, short_name};
use crate::ir::{BinaryOp, Constant, Field, Record, Scalar, Type, TypeId, Types, UnaryOp};

/// A cell, a term, the result of a unit, or a part of an aggregate.
type Member = usize;

/// What is known of the type that the members of one set share.
#[derive(Clone, Default)]
enum Shape<'a> {
    #[default]
    Unknown,
    /// The type is fixed if an instruction demands it. Otherwise the widest wins.
    Number {
        scalar: Scalar,
        is_fixed: bool,
    },
    /// Any kind of reference.
    Null,
    /// Of Java's: a string, or the arguments of `main`.
    Object,
    /// With the length that it needs, if it is never allocated.
    Array(Part, u32),
    Record(Vec<(&'a str, Part)>),
}

/// An element or a field.
#[derive(Clone, Copy)]
struct Part {
    member: Member,
    is_assigned: bool,
}

pub struct Inference<'c, 'a> {
    code: &'c Untyped<'a>,
    /// Whether an array or a record that is never assigned is there all the same, as in a fragment.
    implies_parts: bool,
    sets: Sets,
    shapes: Vec<Shape<'a>>,
    /// The type of each set of records, and whether its fields are complete.
    records: FxHashMap<Member, (TypeId, bool)>,
    /// The type that the source of an exercise gives to a cell, or to the result of a unit.
    given: FxHashMap<Member, TypeId>,
}

impl<'c, 'a> Inference<'c, 'a> {
    pub fn of(listing: &Listing, code: &'c Untyped<'a>, given: Option<&'a Given>) -> Read<Self> {
        let count = code.cells.len() + code.terms.len() + code.bodies.len();
        let mut inference = Inference {
            code,
            implies_parts: listing.machine != Machine::Jvm,
            sets: Sets::new(count),
            shapes: vec![Shape::Unknown; count],
            records: FxHashMap::default(),
            given: FxHashMap::default(),
        };
        let records = given.map(|it| inference.take_given(listing, it)).transpose()?;
        for (id, cell) in &code.cells {
            if inference.given.contains_key(&id.index()) {
                continue;
            }
            let of_kind = cell.kind.and_then(super::machine::number_of_kind).map(Declared::number);
            inference.declare(id.index(), cell.declared.or(of_kind), cell.span)?;
        }
        for (cell, declaration) in listing.declarations(code) {
            // An element that is read is promoted, so only the variable itself has the narrow type.
            let element = Some(declaration.scalar.promoted());
            let declared = Declared { element, dimensions: declaration.length.is_some().into() };
            inference.declare(cell.index(), Some(declared), code.cells[cell].span)?;
        }
        for (id, (term, span)) in &code.terms {
            inference.term(inference.of_term(id), term, *span)?;
        }
        for (at, (unit, body)) in listing.units.iter().zip(&code.bodies).enumerate() {
            let result = inference.of_result(at);
            if let Some(heading) =
                unit.heading.as_ref().filter(|_| !inference.given.contains_key(&result))
            {
                inference.declare(result, heading.result, heading.span)?;
            }
            for &(ref action, span) in &body.actions {
                match *action {
                    Action::Assign(target, value) => inference.assignment(target, value, span)?,
                    Action::Return(Some(value)) | Action::Result(value) => {
                        inference.unify(result, inference.of_term(value), span)?
                    }
                    _ => {}
                }
            }
        }
        for &(term, declared, span) in &code.demands {
            inference.declare(inference.of_term(term), Some(declared), span)?;
        }
        for (ty, member) in records.into_iter().flatten() {
            inference.records.insert(inference.sets.find(member), (ty, true));
        }
        Ok(inference)
    }

    /// Starts from the types that the source of an exercise has. Gives a member for each record.
    fn take_given(
        &mut self,
        listing: &Listing,
        given: &'a Given,
    ) -> Read<FxHashMap<TypeId, Member>> {
        let function = |unit: usize| {
            given.function(listing.units[unit].heading.as_ref().map_or("", |heading| heading.name))
        };
        for (id, cell) in self.code.cells.iter().filter(|(_, cell)| cell.slot.is_none()) {
            let symbol = match cell.owner {
                Some(unit) => function(unit).and_then(|it| given.local(it, &cell.name)),
                None => given.variable(&cell.name),
            };
            self.given.extend(symbol.map(|symbol| (id.index(), symbol.ty)));
        }
        for unit in 0..listing.units.len() {
            let result = function(unit).filter(|it| !it.is_fragment() && it.result != TypeId::VOID);
            self.given.extend(result.map(|it| (self.of_result(unit), it.result)));
        }
        let mut records = FxHashMap::default();
        for (member, ty) in self.given.clone() {
            self.shape_like(member, ty, &given.types, &mut records)?;
        }
        Ok(records)
    }

    /// The numbers are only suggested, so that what meets them may be wider. The builder then finds
    /// the conversion that is missing, and can name it.
    fn shape_like(
        &mut self,
        member: Member,
        ty: TypeId,
        types: &'a Types,
        records: &mut FxHashMap<TypeId, Member>,
    ) -> Read<()> {
        let ty = types.target(ty).filter(|&it| types.record(it).is_some()).unwrap_or(ty);
        match types.representation(ty) {
            Type::Record(_) if let Some(&first) = records.get(&ty) => {
                self.unify(member, first, Span::NONE)
            }
            Type::Record(record) => {
                records.insert(ty, member);
                types.records[record].fields.iter().try_for_each(|field| {
                    let own = self.new_member();
                    self.refine(member, Shape::Record(vec![(&field.name, part(own))]), Span::NONE)?;
                    self.shape_like(own, field.ty, types, records)
                })
            }
            Type::Array { element, .. } | Type::Pointer(element) => {
                let own = self.new_member();
                self.refine(member, Shape::Array(part(own), 0), Span::NONE)?;
                // An instruction of the JVM states the exact type of an element.
                match types.scalar(element).filter(|it| it.bytes() < 4 && !self.implies_parts) {
                    Some(_) => Ok(()),
                    None => self.shape_like(own, element, types, records),
                }
            }
            _ => types
                .scalar(ty)
                .map_or(Ok(()), |it| self.suggest(member, it.promoted().signed(), Span::NONE)),
        }
    }

    pub fn of_term(&self, term: TermId) -> Member {
        self.code.cells.len() + term.index()
    }

    pub fn of_result(&self, unit: usize) -> Member {
        self.code.cells.len() + self.code.terms.len() + unit
    }

    fn term(&mut self, own: Member, term: &Term<'a>, span: Span) -> Read<()> {
        let (Term::Apply(_, operands) | Term::Call(_, operands)) = term else {
            return match *term {
                Term::Number(Constant::Double(_)) => self.suggest(own, Scalar::Double, span),
                Term::Number(Constant::Float(_)) => self.suggest(own, Scalar::Float, span),
                Term::Number(Constant::Long(_)) => self.suggest(own, Scalar::Long, span),
                Term::Number(_) => self.suggest(own, Scalar::Int, span),
                Term::Text(_) => self.refine(own, Shape::Object, span),
                Term::Cell(cell) => self.unify(own, cell.index(), span),
                _ => self.refine(own, Shape::Null, span),
            };
        };
        let members: Vec<_> = operands.iter().map(|&it| self.of_term(it)).collect();
        let like_own = |this: &mut Self, count| {
            this.suggest(own, Scalar::Int, span)?;
            members.iter().take(count).try_for_each(|&it| this.unify(own, it, span))
        };
        match term {
            Term::Call(Callee::Unit(unit), _) => {
                let mut pairs = self.code.bodies[*unit].parameters.iter().zip(&members);
                pairs.try_for_each(|(cell, &member)| self.unify(cell.index(), member, span))?;
                self.unify(own, self.of_result(*unit), span)
            }
            Term::Call(Callee::BuiltIn(built_in), _) => match built_in.gives {
                Gives::TypeOfArguments => like_own(self, usize::MAX),
                Gives::Always(scalar) => self.suggest(own, scalar, span),
                Gives::Nothing => Ok(()),
            },
            Term::Apply(operator, _) => match *operator {
                Operator::Convert(from, to) => {
                    self.suggest(members[0], from.promoted(), span)?;
                    self.suggest(own, to.promoted(), span)
                }
                Operator::Compare(_) | Operator::Order(_) => {
                    self.unify(members[0], members[1], span)
                }
                Operator::Binary(op) if op.is_shift() => like_own(self, 1),
                Operator::Unary(UnaryOp::Negate | UnaryOp::Complement)
                | Operator::Binary(_)
                | Operator::Power(_) => like_own(self, 2),
                Operator::RealDivide => {
                    like_own(self, 2).and_then(|()| self.suggest(own, Scalar::Double, span))
                }
                Operator::Element(scalar) => {
                    let element = self.new_member();
                    match scalar {
                        Some(scalar) => self.refine(element, fixed(scalar), span)?,
                        None => self.unify(element, own, span)?,
                    }
                    let length = self.length_for(operands[1]).clamp(implied_length(1), 1 << 24);
                    self.refine(members[0], Shape::Array(part(element), length), span)
                }
                Operator::Field(name) => {
                    self.refine(members[0], Shape::Record(vec![(name, part(own))]), span)
                }
                Operator::NewArray(declared @ Some(_), _) => self.declare(own, declared, span),
                Operator::NewArray(None, _) | Operator::Length => {
                    let array = if let Operator::Length = operator { members[0] } else { own };
                    let element = self.new_member();
                    self.refine(array, Shape::Array(part(element), implied_length(1)), span)
                }
                Operator::NewRecord => self.refine(own, Shape::Record(Vec::new()), span),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// How long an array must be for a constant index, or for `i n * j +` in rows of `n`.
    fn length_for(&self, index: TermId) -> u32 {
        let operands = |term: TermId, wanted| match &self.code.terms[term].0 {
            Term::Apply(Operator::Binary(op), operands) if *op == wanted => Some(operands),
            _ => None,
        };
        let constant = |term: TermId| match self.code.terms[term].0 {
            Term::Number(Constant::Int(value)) => u32::try_from(value).ok(),
            _ => None,
        };
        let row = || constant(operands(operands(index, BinaryOp::Add)?[0], BinaryOp::Multiply)?[1]);
        let rows = || Some(row()?.saturating_mul(implied_length(2)));
        constant(index).map(|last| last + 1).or_else(rows).unwrap_or(0)
    }

    fn assignment(&mut self, target: TermId, value: TermId, span: Span) -> Read<()> {
        let assigned = Part { member: self.new_member(), is_assigned: true };
        if let Term::Apply(operator, operands) = &self.code.terms[target].0 {
            let shape = match *operator {
                Operator::Field(name) => Shape::Record(vec![(name, assigned)]),
                _ => Shape::Array(assigned, 0),
            };
            self.refine(self.of_term(operands[0]), shape, span)?;
        }
        self.unify(self.of_term(target), self.of_term(value), span)
    }

    fn new_member(&mut self) -> Member {
        self.shapes.push(Shape::Unknown);
        self.sets.add()
    }

    fn suggest(&mut self, member: Member, scalar: Scalar, span: Span) -> Read<()> {
        self.refine(member, Shape::Number { scalar, is_fixed: false }, span)
    }

    fn declare(&mut self, mut member: Member, declared: Option<Declared>, span: Span) -> Read<()> {
        let Some(Declared { element, dimensions }) = declared else { return Ok(()) };
        let Some(scalar) = element else { return self.refine(member, Shape::Object, span) };
        for _ in 0..dimensions {
            let element = self.new_member();
            self.refine(member, Shape::Array(part(element), implied_length(1)), span)?;
            member = element;
        }
        // `baload` serves arrays of both booleans and bytes.
        let scalar = if scalar == Scalar::Bool { Scalar::Byte } else { scalar };
        self.refine(member, fixed(if dimensions == 0 { scalar.promoted() } else { scalar }), span)
    }

    fn unify(&mut self, one: Member, other: Member, span: Span) -> Read<()> {
        let (one, other) = (self.sets.find(one), self.sets.find(other));
        if one == other {
            return Ok(());
        }
        let absorbed = std::mem::take(&mut self.shapes[one.max(other)]);
        self.sets.union(one, other);
        recurse(|| self.refine(one, absorbed, span))
    }

    fn refine(&mut self, member: Member, news: Shape<'a>, span: Span) -> Read<()> {
        let set = self.sets.find(member);
        let mut pairs = Vec::new();
        let mut merge = |known: &mut Part, new: Part| {
            known.is_assigned |= new.is_assigned;
            pairs.push((known.member, new.member));
        };
        match (&mut self.shapes[set], news) {
            (_, Shape::Unknown) | (Shape::Object, Shape::Object) => {}
            (Shape::Null | Shape::Object | Shape::Array(..) | Shape::Record(_), Shape::Null) => {}
            (known @ Shape::Unknown, news)
            | (known @ Shape::Null, news @ (Shape::Object | Shape::Array(..) | Shape::Record(_))) => {
                *known = news
            }
            // The text writes a `float` constant as it does any other real.
            (
                Shape::Number { scalar: Scalar::Float, is_fixed: true },
                Shape::Number { scalar: Scalar::Double, is_fixed: false },
            ) => {}
            (
                known @ Shape::Number { scalar: Scalar::Double, is_fixed: false },
                news @ Shape::Number { scalar: Scalar::Float, is_fixed: true },
            ) => *known = news,
            (
                Shape::Number { scalar, is_fixed },
                Shape::Number { scalar: new, is_fixed: fixes },
            ) if *scalar == new
                || [(*is_fixed, *scalar), (fixes, new)]
                    .iter()
                    .all(|&(is_fixed, it)| !is_fixed || it == scalar.widest(new)) =>
            {
                *scalar = if *scalar == new { new } else { scalar.widest(new) };
                *is_fixed |= fixes;
            }
            (Shape::Array(element, length), Shape::Array(new, needed)) => {
                *length = needed.max(*length);
                merge(element, new);
            }
            (Shape::Record(fields), Shape::Record(news)) => {
                for (name, new) in news {
                    match fields.iter_mut().find(|field| field.0 == name) {
                        Some((_, field)) => merge(field, new),
                        None => fields.push((name, new)),
                    }
                }
            }
            (known, news) => {
                let [one, other] = [known, &news].map(|it| it.description());
                let message = format!("one value is used both as {one} and as {other}");
                return Err(Problem::error(span, message).into());
            }
        }
        pairs.into_iter().try_for_each(|(one, other)| self.unify(one, other, span))
    }

    /// The type of a value. That of an array or a record is a pointer.
    pub fn value_type(&mut self, member: Member, types: &mut Types) -> TypeId {
        self.type_of(member, false, types, 0)
    }

    /// The type of a cell. If it `is_implied`, it is the array or the record itself.
    pub fn cell_type(&mut self, cell: CellId, is_implied: bool, types: &mut Types) -> TypeId {
        self.type_of(cell.index(), is_implied, types, 0)
    }

    fn type_of(&mut self, member: Member, is_whole: bool, types: &mut Types, depth: u8) -> TypeId {
        if let Some(&ty) = self.given.get(&member) {
            return ty;
        }
        let set = self.sets.find(member);
        let of_part = |this: &mut Self, part: Part, types: &mut Types| {
            let is_whole = this.implies_parts && !part.is_assigned;
            // Only an array that holds itself goes so deep. No value can have such a type.
            let Some(depth) = depth.checked_add(1) else { return TypeId::INT };
            this.type_of(part.member, is_whole, types, depth)
        };
        match self.shapes[set].clone() {
            Shape::Unknown => TypeId::INT,
            Shape::Number { scalar, .. } => scalar.id(),
            Shape::Null => types.pointer_to(TypeId::INT),
            Shape::Object => TypeId::OBJECT,
            Shape::Array(element, length) => {
                // Rows are flattened before they reach stack code, so one array only points to another.
                let row = self.sets.find(element.member);
                let is_assigned =
                    element.is_assigned || matches!(self.shapes[row], Shape::Array(..));
                let element = of_part(self, Part { is_assigned, ..element }, types);
                let array = Type::Array { low: 0, length, element };
                types.intern(if is_whole { array } else { Type::Pointer(element) })
            }
            Shape::Record(fields) => {
                if !self.records.contains_key(&set) {
                    let name = format!("record{}", self.records.len() + 1);
                    let record = types.records.push(Record { name, fields: Vec::new() });
                    let ty = types.intern(Type::Record(record));
                    self.records.insert(set, (ty, false));
                    for (name, field) in fields {
                        let ty = of_part(self, field, types);
                        types.records[record].fields.push(Field { name: name.to_owned(), ty });
                    }
                    self.records.insert(set, (ty, true));
                }
                let (ty, is_complete) = self.records[&set];
                if is_whole && is_complete { ty } else { types.pointer_to(ty) }
            }
        }
    }
}

fn part(member: Member) -> Part {
    Part { member, is_assigned: false }
}

fn fixed<'a>(scalar: Scalar) -> Shape<'a> {
    Shape::Number { scalar, is_fixed: true }
}

impl Shape<'_> {
    fn description(&self) -> String {
        match self {
            Shape::Number { scalar, .. } => format!("`{}`", short_name(*scalar)),
            Shape::Array(..) => "an array".to_owned(),
            Shape::Record(_) => "a record".to_owned(),
            Shape::Null | Shape::Object | Shape::Unknown => "a reference".to_owned(),
        }
    }
}
