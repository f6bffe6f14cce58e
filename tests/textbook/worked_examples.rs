//! The textbook's worked examples. Every expected text is the textbook's, apart from spacing.

use crate::common::assert_prints;
use crate::{assert_shows, assert_shows_among, json, output, squeezed};

fn opcodes(flags: &str, source: &str) -> Vec<String> {
    let listing = json(format!("show bytecode {flags}").trim_end(), source);
    let code = listing["classes"][0]["methods"][0]["code"].as_array().unwrap();
    code.iter().map(|instruction| instruction["opcode"].as_str().unwrap().to_owned()).collect()
}

const ASSIGNMENT: &str = "a := b * -c + b * -c";

#[test]
fn an_assignment_as_postfix_and_bytecode() {
    assert_shows("postfix", ASSIGNMENT, "a b c uminus * b c uminus * + assign");
    assert_shows("postfix", "a = b * -c + b * -c;", "a b c minus * b c minus * + =");
    let expected = "iload_2 iload_3 ineg imul iload_2 iload_3 ineg imul iadd istore_1";
    assert_eq!(opcodes("", ASSIGNMENT).join(" "), expected);
    assert_prints("prog.src", ASSIGNMENT, &["b=3", "c=4"], "a = -24\n");
}

#[test]
fn an_assignment_as_three_address_code() {
    let tac = "t1 := uminus c \n t2 := b * t1 \n t3 := uminus c \n t4 := b * t3
        t5 := t2 + t4 \n a := t5";
    assert_shows("tac", ASSIGNMENT, tac);
    let quads = "(0) uminus c t1 \n (1) * b t1 t2 \n (2) uminus c t3 \n (3) * b t3 t4
        (4) + t2 t4 t5 \n (5) := t5 a";
    assert_shows("quads", ASSIGNMENT, quads);
    let triples = "(0) uminus c \n (1) * b (0) \n (2) uminus c \n (3) * b (2)
        (4) + (1) (3) \n (5) assign a (4)";
    assert_shows("triples", ASSIGNMENT, triples);
    let first_edition =
        "(0) (14) (14) uminus c \n (1) (15) (15) * b (14) \n (5) (19) (19) assign a (18)";
    assert_shows_among("indirect-triples --start 14", ASSIGNMENT, first_edition);
    let second_edition = "(35) (0) (0) minus c \n (36) (1) (1) * b (0) \n (40) (5) (5) = a (4)";
    assert_shows_among("indirect-triples --start 35", "a = b * -c + b * -c", second_edition);
}

#[test]
fn an_assignment_as_an_array_of_records() {
    let records = "0 id b \n 1 id c \n 2 uminus 1 \n 3 * 0 2 \n 4 id b \n 5 id c \n 6 uminus 5
        7 * 4 6 \n 8 + 3 7 \n 9 id a \n 10 assign 9 8";
    assert_shows("tree --records", ASSIGNMENT, records);
}

#[test]
fn an_assignment_compared() {
    let total = &json("compare", ASSIGNMENT)["total"];
    let row = |table: &str, key: &str, name: &str, optimised: bool| {
        let mut rows = total[table].as_array().unwrap().iter();
        rows.find(|row| row[key] == name && row["optimised"] == optimised).unwrap().clone()
    };
    assert_eq!(row("intermediate", "form", "postfix", false)["temporaries"], 0);
    assert_eq!(row("intermediate", "form", "three-address", false)["operations"], 6);
    assert_eq!(row("intermediate", "form", "three-address", false)["temporaries"], 5);
    assert_eq!(row("jvm", "route", "postfix", false)["instructions"], 10);
    assert_eq!(row("jvm", "route", "postfix", false)["max_stack"], 3);
    assert_eq!(row("jvm", "route", "tac-naive", false)["instructions"], 20);
    assert_eq!(row("jvm", "route", "tac", false)["instructions"], 10);
    // `b * -c` is computed once. Which slots the variables get is the optimiser's choice.
    let optimised = opcodes("-O", ASSIGNMENT).join(" ").replace(['_', '0', '1', '2', '3'], "");
    assert_eq!(optimised, "iload iload ineg imul dup iadd istore");
}

#[test]
fn common_subexpressions() {
    let source = "a + a * (b - c) + (b - c) * d";
    assert_eq!(squeezed(&output("show dag", source)).len(), 9);
    let shared = "t1 = b - c \n t2 = a * t1 \n t3 = a + t2 \n t4 = t1 * d \n t5 = t3 + t4";
    assert_shows("tac -O", source, shared);
}

const CONDITION: &str = "a < b or c < d and e < f";

#[test]
fn a_condition_leaves_holes() {
    let expected = "100: if a < b goto _ \n 101: goto 102 \n 102: if c < d goto 104 \n 103: goto _
        104: if e < f goto _ \n 105: goto _ \n truelist = {100, 104} falselist = {103, 105}";
    assert_shows("tac --start 100", CONDITION, expected);
    let steps = "makelist(100) \n makelist(101) \n makelist(102) \n makelist(103) \n makelist(104)
        makelist(105) \n backpatch({102}, 104) \n merge({103}, {105}) \n backpatch({101}, 102)
        merge({100}, {104}) \n truelist = {100, 104} B.falselist = {103, 105}";
    assert_shows_among("backpatch --start 100", CONDITION, steps);
}

#[test]
fn a_condition_as_a_number() {
    let expected = "100: if a < b goto 103 \n 101: t1 := 0 \n 102: goto 104 \n 103: t1 := 1
        104: if c < d goto 107 \n 105: t2 := 0 \n 106: goto 108 \n 107: t2 := 1
        108: if e < f goto 111 \n 109: t3 := 0 \n 110: goto 112 \n 111: t3 := 1
        112: t4 := t2 and t3 \n 113: t5 := t1 or t4";
    assert_shows("tac --jumps numeric --start 100 --lang pascal", CONDITION, expected);
}

#[test]
fn an_if_statement_with_and_without_fall_through() {
    let source = "if (x < 100 || x > 200 && x != y) x = 0;";
    let plain = "if x < 100 goto L3 \n goto L1 \n L1: if x > 200 goto L2 \n goto L4
        L2: if x != y goto L3 \n goto L4 \n L3: x = 0 \n L4:";
    assert_shows("tac", source, plain);
    let falling = "if x < 100 goto L1 \n ifFalse x > 200 goto L2 \n ifFalse x != y goto L2
        L1: x = 0 \n L2:";
    assert_shows("tac --jumps fallthrough", source, falling);
    let mut jumps = opcodes("", source);
    jumps.retain(|opcode| opcode.starts_with("if") || opcode == "goto");
    assert_eq!(jumps, ["if_icmplt", "if_icmple", "if_icmpeq"]);
}

#[test]
fn a_loop_as_tuples() {
    let expected = "(100) (j<,A,B,102) \n (101) (j,_,_,107) \n (102) (j<,C,D,104)
        (103) (j,_,_,100) \n (104) (+,Y,Z,t1) \n (105) (:=,t1,_,X) \n (106) (j,_,_,100)";
    assert_shows("quads --tuples --start 100", "While (A<B) do if (C<D) then X:=Y+Z;", expected);
}

#[test]
fn nested_ifs_as_tuples() {
    let source = "If a then if b then A:=2 else A:=3 Else if c then A=4 Else a=5";
    let expected = "(1) (jnz,a,_,3) \n (2) (j,_,_,9) \n (3) (jnz,b,_,5) \n (4) (j,_,_,7)
        (5) (:=,2,_,A) \n (6) (j,_,_,14) \n (7) (:=,3,_,A) \n (8) (j,_,_,14) \n (9) (jnz,c,_,11)
        (10) (j,_,_,13) \n (11) (:=,4,_,A) \n (12) (j,_,_,14) \n (13) (:=,5,_,a)";
    assert_shows("quads --tuples --start 1", source, expected);
    let patched = "nextlist = {6, 8, 12} \n backpatch({6, 8, 12}, 14)";
    assert_shows_among("backpatch --start 1", source, patched);
}

#[test]
fn array_references() {
    let expected = "t1 = i * 12 \n t2 = j * 4 \n t3 = t1 + t2 \n t4 = a[t3] \n t5 = c + t4";
    assert_shows("tac", "int[2][3] a; int c; int i; int j; c + a[i][j]", expected);
    let search = "float[100] a; int i; float v; do i = i+1; while (a[i] < v);";
    let expected = "100: t1 = i + 1 \n 101: i = t1 \n 102: t2 = i * 8 \n 103: t3 = a[t2]
        104: if t3 < v goto 100";
    assert_shows("tac --jumps fallthrough --start 100", search, expected);
}

#[test]
fn lower_bounds_are_one_constant() {
    let source = "A: array [1..10, 1..20] of integer; x, y, z: integer; x := A[y, z]";
    // (1 * 20 + 1) * 4 = 84
    assert_shows_among("tac", source, "t1 := y * 20 \n + z \n * 4 \n 84 \n A[");
}

#[test]
fn the_lists_of_a_condition_number_its_triples() {
    let triples = "(0) < a b \n (1) if (0) _ \n (2) goto _ \n truelist = {1} falselist = {2}";
    assert_shows("triples", "a < b", triples);
}

#[test]
fn a_temporary_in_a_list_keeps_its_name_among_triples() {
    let triples = "(0) + a b \n (1) = t1 (0) \n (2) print a, t1";
    assert_shows("triples --lang tac", "t1 = a + b\nprint a, t1", triples);
}

#[test]
fn an_indexed_copy_takes_two_triples() {
    assert_shows("triples", "x[i] := y", "(0) []= x i \n (1) assign (0) y");
    assert_shows("triples", "x := y[i]", "(0) =[] y i \n (1) assign x (0)");
}

#[test]
fn declarations() {
    let expected = "total width 13 \n a char 0 \n b pointer(real) 1 \n c real 5";
    assert_shows_among("symbols", "a: char; b: ^real; c: real", expected);
    assert_shows_among("symbols", "int[2][3] a;", "a array(2, array(3, integer)) 0 24");
}

#[test]
fn nested_procedures_have_their_own_tables() {
    let source = "program sort; var x: integer;
        procedure quicksort(m, n: integer); var k: integer;
          function partition(y: real): integer; var i: char; begin partition := k end;
        begin end;
        begin end.";
    let expected = "global, total width 4 \n x integer 0 \n quicksort integer × integer → void
        quicksort, parent global, total width 12 \n k integer 8 \n partition real → integer
        partition, parent quicksort, total width 9 \n y real 0 \n i char 8";
    assert_shows_among("symbols", source, expected);
    assert_shows_among("symbols --temporaries", ASSIGNMENT, "c integer 8 \n t5 integer 28");
}

#[test]
fn conversions() {
    let source = "x: real; y: real; i: integer; j: integer; x := y + i * j";
    let expected = "t1 := i int* j \n t2 := inttoreal t1 \n t3 := y real+ t2 \n x := t3";
    assert_shows("tac --typed", source, expected);
    assert!(opcodes("", source).join(" ").contains("imul i2d dadd"));
}

#[test]
fn booleans_as_values() {
    let expected = "if a < b goto \n if c < d goto \n = true \n goto \n = false";
    assert_shows_among("tac", "bool x; int a, b, c, d; x = a < b && c < d;", expected);
    assert_prints("prog.src", "(a < b) + (b < a)", &["a=5", "b=2"], "1\n");
    assert_prints("prog.src", "(a < b) + (b < a)", &["a=2", "b=2"], "0\n");
}

#[test]
fn calls_and_pointers() {
    assert_shows("tac", "f(x+1, y)", "t1 = x + 1 \n param t1 \n param y \n call f, 2");
    assert_shows("tac", "int *x; int y; x = &y;", "x = &y");
    assert_shows("tac", "int x; int *y; x = *y;", "x = *y");
    assert_shows("tac", "int *x; int y; *x = y;", "*x = y");
}

#[test]
fn loops_that_run() {
    let countdown = "i := 2 * n + k\nwhile i do\n  i := i - k\n";
    assert_prints("prog.src", countdown, &["n=3", "k=2"], "i = 0\n");
    let skipped = "while a < b do if c < d then x := y + z else x := y - z";
    assert_prints("prog.src", skipped, &["a=1"], "x = 0\n");
}

#[test]
fn a_search_through_a_matrix() {
    let source = "int[11][11] a; a[2][3] = 7; x = 7;
        i=1; tag=0;
        while (tag==0 && i<=10) do {
          j=1;
          while (tag==0 && j<=10) do
            if (a[i,j]==x) tag=1; else j=j+1;
          if (tag==0) i=i+1
        }";
    let printed = output("run", source);
    assert!(printed.ends_with("i = 2\ntag = 1\nj = 3\n"), "{printed}");
}
