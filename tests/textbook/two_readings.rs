//! Text that may have been meant otherwise gets a word about the other reading.

use crate::common::{Run, folder_with, stdout_of, tac2jvm};

fn messages(flags: &[&str], source: &str) -> String {
    Run::of(tac2jvm().args(["show", "tree", "-e", source]).args(flags)).stderr
}

#[test]
fn each_doubt_names_the_cure() {
    let cases = [
        ("t1 = 4 * i\nx = a[t1]", "`--lang tac`"),
        ("a + b^c * d", "for a power, write `**`"),
        ("y = 2a", "a product needs its `*`"),
        ("y := 2a", "a product needs its `*`"),
        ("y = a(b-c)", "a product needs its `*`"),
        ("y = (a+b)(c+d)", "a product needs its `*`"),
        ("int main() { int x = 0; if (x = 5) return 1; }", "this condition assigns"),
        (
            "int main() { int i; for (i = 0; i < 3; i++);\n{ return i; } }",
            "this `;` is the whole body",
        ),
        (
            "program p; var i: integer;\nbegin\n  for i := 1 to 3 do;\n    writeln(i)\nend.",
            "this `;` is the whole body",
        ),
        ("int f(int s) { return 1 < s < 2; }", "join two comparisons"),
        ("int f(int a) { if (a) return 1; }", "can reach its end without a `return`"),
        ("int f(int a) { while (1) { if (a) return 1; break; } }", "can reach its end"),
        (
            "int main() { int s, i; for (i = 0; i < 3; i++) s += i; return s; }",
            "`s` is read before",
        ),
        ("int main() { int s; s = s + 1; return s; }", "`s` is read before"),
        ("#define UP(a) a = a + 1\nint main() { int s; UP(s); return s; }", "`s` is read before"),
    ];
    for (source, cure) in cases {
        let messages = messages(&[], source);
        assert!(messages.contains(cure), "{source}\n{messages}");
    }
}

#[test]
fn what_is_clearly_meant_gets_none() {
    let cases = [
        "x = a ^ b << 1",
        "y = f(b - c)",
        "int main() { int x = 0; if ((x = 5)) return 1; }",
        "int f(char *p) { int n;\n  for (n = 0; p[n]; n++);\n  return n; }",
        "int f(int a, int b) { return (a < b) < 1; }",
        "int f(int a) { if (a) return 1; else return 2; }",
        "int f(int a) { for (;;) if (a--) return 1; }",
        "int f(int a) { switch (a) { case 1: return 1; default: return 2; } }",
        "int f(int a) { if (a) return 1; exit(1); }",
        "int main() { int n; scanf(\"%d\", &n); return n + sizeof n; }",
        "int main() { int last, i; for (i = 0; i < 3; i++) { if (i) putchar(last); last = i; } }",
        "#define SWAP(a, b) { int t = a; a = b; b = t; }\nvoid f(int x, int y) { SWAP(x, y) }",
        "program p; procedure q; var n: integer; begin read(n); write(n) end; begin q end.",
    ];
    for source in cases {
        assert_eq!(messages(&[], source), "", "{source}");
    }
    assert_eq!(messages(&["--lang", "c"], "t1 = 4 * i\nx = a[t1]"), "");
}

#[test]
fn what_another_compiler_would_read_otherwise_gets_a_warning() {
    let power = "var n: integer; begin n := 3; writeln(trunc(exp(n * ln(2)))) end.";
    let cases = [
        ("a.pas", "{$mode iso} program p; begin end.", "this mode is not followed"),
        ("a.pas", "{$codepage utf8} program p; begin end.", "this directive is ignored"),
        ("a.pas", "{$modeswitch isomod} program p; begin end.", "this directive is ignored"),
        ("a.pas", power, "may be 1 less than in Free Pascal"),
        ("a.pas", "begin writeln(trunc(ln(1000) / ln(10))) end.", "this logarithm may be"),
        ("a.pas", "{$mode tp} program p; begin writeln(single(3)) end.", "converts the integer"),
        ("a.cmm", "struct S { int x; }; int f(struct S s) { s.x = 1; return 0; }", "only a copy"),
        ("a.postfix", "2 3 ^", "taken for exclusive or"),
        ("a.postfix", "y 2 3 ^ assign", "taken for a power"),
        ("a.tac", "x = 1; foo bar", "taken for a comment"),
        ("a.tac", "1: x = 1\n3: y = x\n2: x = 2", "in the order of their numbers"),
        ("a.tac", "30: x = 1\n7: y = x\n12: x = 2", "in the order of the text"),
        ("a.tac", "// nothing", "has no instructions"),
        ("a.c", "\n", "the program is empty"),
    ];
    for (name, source, words) in cases {
        let folder = folder_with(&[(name, source)]);
        let strict = Run::of(tac2jvm().current_dir(&folder).args(["check", name, "--strict"]));
        let messages = strict.failure(1);
        assert!(messages.contains(words), "{source}\n{messages}");
    }
}

#[test]
fn one_flag_makes_a_caret_a_power_in_every_language() {
    let cases = [
        ("c", "2 * 3 ^ 2"),
        ("c", "int main() { print(2 * 3 ^ 2); }"),
        ("pascal", "program p; begin writeln(2 * 3 ^ 2) end."),
        ("tac", "t1 = 3 ^ 2\nprint 2 * t1"),
        ("postfix", "2 3 2 ^ *"),
    ];
    for (language, source) in cases {
        let flags = ["run", "--strict", "--caret", "power", "--lang", language, "-e", source];
        assert_eq!(stdout_of(&flags), "18\n", "{source}");
    }
}

#[test]
fn valid_pascal_that_we_lack_is_refused_by_name() {
    let program = |declarations: &str, statement: &str| {
        format!(
            "program lacking; uses classes, sysutils;
            var a, b: array of integer; s: set of byte; c: char; p: ^byte;
            procedure show(x: array of integer); begin end; {declarations} begin {statement} end."
        )
    };
    let cases = [
        ("", "show(a[1..2])"),
        ("", "s := s >< s"),
        ("", "byte(c) := 65"),
        ("", "inc(byte(c))"),
        ("", "insert(1, a, 0)"),
        ("", "delete(a, 0, 1)"),
        ("", "if a = b then"),
        ("type t = procedure is nested;", ""),
        ("var list: tstringlist;", ""),
        ("", "p[1] := 0"),
        ("", "p := p + 1"),
        ("", "inc(p)"),
        ("", "if p < p then"),
        ("", "writeln(int64(p))"),
        ("", "p := pointer(8)"),
        ("", "c := ^G"),
        ("", "writeln(%101)"),
        ("", "writeln(&17)"),
        ("", "system.writeln(1)"),
        ("type colour = (red, green);", "writeln(colour.red)"),
        ("type bytes = array[0..3] of byte; var n: longint;", "writeln(bytes(n)[0])"),
        ("var q: pinteger;", ""),
        ("const d: array of integer = (1, 2);", ""),
        ("type t = type integer;", ""),
        ("type t = bitpacked array[0..7] of boolean;", ""),
        ("type generic box<T> = record item: T end;", ""),
        ("{$mode delphi} type box<T> = record item: T end;", ""),
        ("{$mode delphi} type t = record x: integer; procedure clear; end;", ""),
        ("type t = record x: byte end; operator + (u, v: t): t; begin end;", ""),
        ("resourcestring hello = 'hello';", ""),
        ("var n: integer;", "writeln(n.tostring)"),
        ("var w: ansistring;", "writeln(w.substring(1, 2))"),
        ("const golden = (1 + sqrt(5)) / 2;", ""),
        ("const side = trunc(sqrt(10));", ""),
        ("var height: real = sin(1);", ""),
        ("var bytes: tbytes;", ""),
        ("var name: utf8string;", ""),
        ("var x: single;", "writeln(longint(x))"),
        ("var any: pointer;", "any := @show"),
        ("var any: pointer; f: procedure;", "any := pointer(f)"),
        ("var n: integer deprecated;", ""),
        ("var n: integer; cvar;", ""),
        ("procedure q; deprecated 'use show'; begin end;", ""),
        ("procedure q(constref x: integer); begin end;", ""),
    ];
    for (declarations, statement) in cases {
        let messages = messages(&[], &program(declarations, statement));
        assert!(messages.starts_with("error: not supported:"), "{statement}\n{messages}");
    }
}

#[test]
fn a_function_variable_beside_nil_is_not_called() {
    let source = "{$mode delphi} program p; var f: function: integer; begin writeln(f = nil) end.";
    assert_eq!(stdout_of(&["run", "-e", source]), "TRUE\n");
}

#[test]
fn the_words_of_what_we_lack_may_be_names() {
    let source =
        "{$mode tp} program platform; type token = (generic, operator); var constref: token;
        begin constref := generic; writeln(operator > constref) end.";
    assert_eq!(stdout_of(&["run", "--strict", "-e", source]), "TRUE\n");
}

#[test]
fn a_reserved_word_as_a_name_is_told_of_backquotes() {
    let check =
        |text: &str| Run::of(tac2jvm().args(["check", "--strict", "--lang", "tac", "-e", text]));
    let function =
        |name| format!("function f({name}: integer)\nif {name} == 0 goto L\nprint 1\nL:\nend");
    let unquoted = [
        &function("null"),
        &function("NaN"),
        "var True: integer\nprint True",
        "call = 6",
        "new = 7",
    ];
    for text in unquoted {
        assert!(check(text).failure(1).contains("put it in backquotes"), "{text}");
    }
    check(&function("`null`")).success();
}
