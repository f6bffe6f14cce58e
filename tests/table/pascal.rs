//! The table in Pascal.

use std::fmt::Write;

use crate::{Group, Scalar, Term, for_each_pair};

/// Each has six values. `digit` and `count` are subranges.
const TYPES: [Scalar; 12] = [
    Scalar::integer("byte", "0, 1, 31, 127, 200, 255"),
    Scalar::integer("smallint", "0, 1, -1, 255, 32767, -32768"),
    Scalar::integer("integer", "0, 3, -1, -46341, 2147483647, -2147483648"),
    Scalar::integer("cardinal", "0, 3, 65536, 2147483647, 2147483648, 4294967295"),
    Scalar::integer("int64", "0, 3, -1, 4294967296, high(int64), low(int64)"),
    Scalar::integer("qword", "0, 3, 4294967295, high(int64), qword(low(int64)), high(qword)"),
    Scalar::integer("shortint", "0, 1, -1, 100, 127, -128"),
    Scalar::integer("word", "0, 1, 255, 32767, 32768, 65535"),
    Scalar::integer("digit", "-9, -1, 0, 1, 2, 9"),
    Scalar::integer("count", "0, 1, 2, 300, 99999, 100000"),
    Scalar::real("double", "0, 0.5, -2.75, 2.5, 3e9, 1e12"),
    Scalar::real("single", "0, 0.25, -1.5, 3.5, 16777216, 4e9"),
];

/// One of each sign and width that arithmetic tells apart.
const UNLIKE_TYPES: usize = 6;

const ARITHMETIC: [&str; 10] = ["+", "-", "*", "div", "mod", "and", "or", "xor", "shl", "shr"];
const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "<>"];
const LITERALS: [&str; 7] = ["7", "(-7)", "200", "300", "40000", "100000", "3000000000"];
/// These keep their types, where a literal has the smallest that holds it.
const TYPED_CONSTANTS: [&str; 4] = ["int64(2)", "qword(3)", "cardinal(5)", "(not 1)"];

fn binary(left: &Term, op: &str, right: &Term) -> Option<Term> {
    let has_real = left.is_real || right.is_real;
    let (l, r) = (&left.text, &right.text);
    let term = |text, is_real| Term::over(&[left, right], text, is_real);
    Some(match op {
        "+" | "-" | "*" => term(format!("({l} {op} {r})"), has_real),
        "/" => term(format!("({l} / {r})"), true).provided(format!("({r} <> 0)")),
        _ if RELATIONS.contains(&op) => term(format!("ord({l} {op} {r})"), false),
        _ if has_real => return None,
        "shl" | "shr" => term(format!("({l} {op} (byte({r}) and 31))"), false),
        // The machine traps on the least integer over -1.
        "div" | "mod" => term(format!("({l} {op} {r})"), false).provided(format!(
            "(int64({r}) <> 0) and ((int64({r}) <> -1) or (int64({l}) <> low(int64)))"
        )),
        _ => term(format!("({l} {op} {r})"), false),
    })
}

fn binaries(left: &Term, right: &Term) -> Vec<Term> {
    let ops = ARITHMETIC.iter().chain(&RELATIONS).chain(&["/"]);
    ops.filter_map(|op| binary(left, op, right)).collect()
}

/// `has_abs` is false for what may be a `qword`, whose `abs` Free Pascal finds ambiguous.
fn unaries(operand: &Term, has_abs: bool) -> Vec<Term> {
    let apply =
        |form: &str| Term::over(&[operand], form.replace('#', &operand.text), operand.is_real);
    let mut forms = vec!["(-#)", "(+#)", "sqr(#)"];
    if has_abs {
        forms.push("abs(#)");
    }
    if !operand.is_real {
        forms.extend(["(not #)", "succ(#)", "pred(#)", "ord(#)", "ord(odd(#))", "ord(chr(#))"]);
    }
    forms.into_iter().map(apply).collect()
}

pub fn alone() -> Vec<Group> {
    for_each_pair(&TYPES, |[left, right]| {
        let (a, b) = (left.variable("a"), right.variable("b"));
        let mut cases = binaries(&a, &b);
        if left.is_real || !right.is_real {
            cases.extend(
                ["c := b", "c += b", "c -= b", "c *= b"].map(|statement| after(statement, left)),
            );
        }
        if !left.is_real && !right.is_real {
            cases.push(Term::new(format!("{}(b)", left.name), false));
            cases.extend(["inc(c, b)", "dec(c, b)"].map(|statement| after(statement, left)));
        }
        if left.name == right.name {
            cases.extend(unaries(&a, left.name != "qword"));
            if left.is_real {
                cases.extend(["trunc(a)", "round(a)"].map(|text| Term::new(text, false)));
            } else {
                cases.extend(["inc(c)", "dec(c)"].map(|statement| after(statement, left)));
            }
            for constant in TYPED_CONSTANTS.map(|text| Term::new(text, false)) {
                cases.extend([binaries(&a, &constant), binaries(&constant, &a)].concat());
            }
            for literal in LITERALS.map(|text| Term::new(text, false)) {
                cases.extend([binaries(&a, &literal), binaries(&literal, &a)].concat());
                if left.name == "integer" {
                    let others = LITERALS.map(|text| Term::new(text, false));
                    let on_literals = others.iter().flat_map(|other| binaries(&literal, other));
                    cases.extend(on_literals.filter(|term| !term.is_real));
                    cases.extend(unaries(&literal, true).into_iter().take(5));
                }
            }
        }
        cases
    })
}

/// The value of `c`, which starts as `a`, after a statement.
fn after(statement: &str, ty: Scalar) -> Term {
    Term::new(format!("{statement}; c"), ty.is_real)
}

pub fn nested() -> Vec<Group> {
    for_each_pair(&TYPES[..UNLIKE_TYPES], |[left, right]| {
        let (a, b) = (left.variable("a"), right.variable("b"));
        let inner = ARITHMETIC.iter().chain(&["<"]).filter_map(|op| binary(&a, op, &b));
        let outer = |inner: Term| {
            let mut cases =
                unaries(&inner, [left.name, right.name].iter().all(|name| name.contains("int")));
            for (position, op) in ARITHMETIC.iter().chain(&["<", "="]).enumerate() {
                let operands = if position % 3 == 2 { [&b, &inner] } else { [&inner, &a] };
                let term = binary(operands[0], op, operands[1]);
                // A documented difference: Free Pascal may cut a sum or product of cardinals before it divides.
                let may_be_cut = matches!(*op, "div" | "mod")
                    && [left, right].iter().all(|ty| matches!(ty.name, "byte" | "cardinal"));
                cases.extend(term.map(|it| {
                    if may_be_cut {
                        it.provided(format!("({} <= high(cardinal))", inner.text))
                    } else {
                        it
                    }
                }));
            }
            cases
        };
        inner.chain(unaries(&a, left.name != "qword")).flat_map(outer).collect()
    })
}

const PRELUDE: &str = "program table;
type digit = -9..9; count = 0..100000;
var hashes: array[0..2000] of int64; i, j: integer;
procedure mix(at: integer; value: int64);
begin hashes[at] := hashes[at] * 1000003 + value + (value shr 32) end;
procedure mix_integer(at, value: integer); begin mix(at, value) end;
procedure mix_text(at: integer; text: string); begin mix(at, length(text) * 256 + ord(text[1])) end;
procedure mix_real(at: integer; value: double);
begin
  while abs(value) > 1073741824 do begin value := value / 1024; mix(at, 1) end;
  mix(at, trunc(value * 1048576))
end;
procedure report(at: integer; text: string); begin writeln(text, ': ', hashes[at]); hashes[at] := 0 end;
";

/// Free Pascal runs out of registers in a longer procedure.
const CASES_IN_A_PROCEDURE: usize = 100;

pub fn program(groups: &[Group]) -> String {
    let mut text = PRELUDE.to_owned();
    for ty in TYPES {
        writeln!(text, "const {}: array[1..6] of {} = ({});", ty.array(), ty.name, ty.values)
            .unwrap();
    }
    let parts = groups.iter().flat_map(|group| {
        group.cases.chunks(CASES_IN_A_PROCEDURE).map(|cases| (group.types, cases))
    });
    let mut main = String::new();
    for (number, ([left, right], cases)) in parts.enumerate() {
        let types = format!("a: {}; b: {}", left.name, right.name);
        let variables = format!("var c: {}; narrow: word; s: string;", left.name);
        writeln!(text, "procedure group{number}({types});\n{variables}\nbegin").unwrap();
        let arguments = format!("{}[i], {}[j]", left.array(), right.array());
        let mut reports =
            format!("for i := 1 to 6 do for j := 1 to 6 do group{number}({arguments});\n");
        for (at, term) in cases.iter().enumerate() {
            let (statement, e) = term.text.split_once("; ").unwrap_or(("", &term.text));
            let guard =
                term.guards.iter().fold("true".to_owned(), |all, it| format!("{all} and {it}"));
            let contexts = match term.is_real {
                true => String::new(),
                false => format!(
                    "mix({at}, {e}); mix_integer({at}, {e}); narrow := {e}; mix({at}, narrow); \
                     str({e}, s); mix_text({at}, s);"
                ),
            };
            // A documented difference: a value outside its subrange may gain a sign as a real.
            let real = if left.name == "count" && !term.is_real {
                format!("int64({e})")
            } else {
                e.to_owned()
            };
            let always = format!("mix_real({at}, {real}); if {e} > 100 then mix({at}, 1)");
            writeln!(text, "if {guard} then begin c := a; {statement}; {contexts} {always} end;")
                .unwrap();
            writeln!(reports, "report({at}, '{types}: {}');", term.text).unwrap();
        }
        writeln!(text, "end;\nprocedure run{number};\nbegin\n{reports}end;").unwrap();
        writeln!(main, "run{number};").unwrap();
    }
    format!("{text}begin\n{main}end.\n")
}
