//! Answers that are sets. The right ones are worked out from the equations.

use serde_json::json;

use crate::common::stdout_of;
use crate::{assert_verdicts, assert_wrong, mark};

/// The textbook's Example 6.24.
const CONDITION: &str = "x < 100 || x > 200 && x != y";
/// The blocks are {1}, {2, 3}, {4, 5} and {6}.
const LOOP: &str = "i = 1 | L: t1 = i * 2 | if t1 > n goto E | i = t1 | goto L | E: x = i + y";

#[test]
fn the_lists_of_a_condition() {
    let right = [
        "truelist = {100, 104} | falselist = {103, 105}",
        "B.falselist: 105, 103 | B.truelist: 104, 100",
        "x > 200 && x != y: truelist = {104}, falselist = {103, 105} | truelist = {100 104}  falselist = {103,105}",
    ];
    assert_verdicts("same", CONDITION, "--as backpatch", &right);
    assert_verdicts("same", CONDITION, "--start 1", &["truelist = {1, 5} | falselist = {4, 6}"]);
    let swapped = "truelist = {100, 104} | falselist = {101, 105}";
    let wrong =
        assert_wrong(CONDITION, swapped, "", (2, "falselist lacks 103, and should not have 101"));
    assert_eq!(
        wrong["cells"][1],
        json!({ "name": "falselist", "line": 2, "missing": ["103"], "extra": ["101"] })
    );
    assert_wrong(CONDITION, "truelist = {100, 104}", "", (1, "falselist is not given"));
    assert_verdicts("same", "if (a < b) x = 1;", "--as nextlist", &["S.nextlist = {101}"]);
}

#[test]
fn leaders_and_dominators() {
    assert_verdicts(
        "same",
        LOOP,
        "--as leaders",
        &["1, 2, 4, 6", "Leaders: 1 2 4 6", "{6, 4, 2, 1}"],
    );
    assert_wrong(LOOP, "leaders = {1, 2, 6}", "", (1, "lacks 4"));
    let dominators = |last| {
        format!(
            "dom(B1) = {{B1}} | dom(B2) = {{B1, B2}} | D(3) = {{1, 2, 3}} | dom(B4) = {{{last}}}"
        )
    };
    assert_verdicts("same", LOOP, "", &[&dominators("ENTRY, B1, B2, B4")]);
    assert_wrong(LOOP, &dominators("B1, B2, B3, B4"), "", (4, "should not have B3"));
}

#[test]
fn a_table_in_any_layout() {
    let named = "IN[B1] = {n, y} | OUT[B1] = {i, n, y} | B2: in = {i, n, y}, out = {i, n, t1, y} | B3: | live-in = {n, t1, y} | live-out = {i, n, y} | IN(4) = {i, y}  OUT(4) = {x}";
    let table = "block  IN  OUT | B1 {n,y} {i,n,y} | B2 {i,n,y} {i,n,t1,y} | B3 {n,t1,y} {i,n,y} | B4 {i,y} {x}";
    let bars = "| |IN|OUT|\n|---|---|---|\n|B1|n, y|i, n, y|\n|B2|i, n, y|i, n, t1, y|\n|B3|n, t1, y|i, n, y|\n|B4|i, y|x|";
    assert_verdicts("same", LOOP, "--live x", &[named, table, bars]);
    let slip = assert_wrong(
        LOOP,
        &table.replace("{i,y}", "{i,x}"),
        "--live x --as liveness",
        (5, "IN[B4] lacks y"),
    );
    assert_eq!(slip["cells"].as_array().unwrap().len(), 8);
    assert_wrong(LOOP, table.rsplit_once(" | ").unwrap().0, "--live x", (4, "IN[B4] is not given"));
    assert_wrong(LOOP, &table.replace("B4", "B9"), "--live x", (5, "`B9`"));
}

#[test]
fn the_teacher_chooses_the_columns() {
    // The definitions are the instructions 1, 2, 4 and 6.
    let reaching =
        "OUT[B1] = {d1} | OUT[B2] = {d1, d2, d3} | OUT[B3] = {2, 4} | OUT[B4] = {1, 2, 4, 6}";
    assert_verdicts("same", LOOP, "--as reaching --columns out", &[reaching]);
    assert_wrong(LOOP, reaching, "--as reaching", (4, "IN[B1] is not given"));
    let worked = "OUT[B1] = {1} | OUT[B2] = gen[B2] ∪ (IN[B2] - kill[B2]) = {2} ∪ ({1, 2, 4} - {}) = {1, 2, 4} | OUT[B3] = {2, 4} | OUT[B4] = {1, 2, 4, 6}";
    assert_verdicts("same", LOOP, "--columns out", &[worked]);
    let available = "IN[B1] = ∅ | IN[B2] = {} | IN[B3] = {i*2} | IN[B4] = { i * 2 }";
    assert_verdicts("same", LOOP, "--columns in", &[available]);
}

#[test]
fn what_the_views_print_is_right() {
    let source =
        "i = 0; while (i < n || i > 9) { if (a > i) x = a + b; else S1; y = a + b; i = i + 1; }";
    for view in ["liveness", "reaching", "available", "dominators", "backpatch"] {
        for format in ["text", "markdown"] {
            let printed =
                stdout_of(&["show", view, "--format", format, "-e", source]).replace(" | ", " |\t");
            let mark = mark(source, &printed, &format!("--as {view}"));
            assert_eq!(mark["verdict"], "same", "{printed}\n{mark}");
            assert!(mark["cells"].as_array().unwrap().len() > 10, "{view}: {mark}");
        }
    }
}

/// B2 reads `k` and `p` before it assigns them.
const POWER: &str = "p = 1 | L: p = p * b | k = k - 1 | if k > 0 goto L | print p";

#[test]
fn def_may_leave_out_what_is_used_first() {
    let table = |def| format!("block use def | B1 {{}} {{p}} | B2 {{b,k,p}} {def} | B3 {{p}} {{}}");
    let flags = "--as liveness --columns use,def";
    assert_verdicts("same", POWER, flags, &[&table("{}"), &table("{k,p}")]);
    assert_wrong(POWER, &table("{b}"), flags, (3, "should not have b"));
    assert_wrong(POWER, &table("{}").replacen("{p}", "{}", 1), flags, (2, "lacks p"));
}

#[test]
fn equal_sets_in_a_chain_and_empty_sets_in_words() {
    let answer = |second, last| {
        format!(
            "IN[B1]={{b,k}} OUT[B1]={{b,k,p}} | IN[B2]=OUT[B2]={second} | IN[B3]={{p}} OUT[B3]={last}"
        )
    };
    let right = [&*answer("{b,k,p}", "empty"), &answer("{b,k,p}", " none")];
    assert_verdicts("same", POWER, "--as liveness", &right);
    assert_wrong(POWER, &answer("{b,k}", "{}"), "--as liveness", (2, "lacks p"));
}

#[test]
fn a_listing_with_its_lists() {
    let answer = |target| {
        format!(
            "100: if a < b goto {target} | 101: goto _ | 102: if c < d goto _ | 103: goto _ | \
             B.truelist = {{102}} | B.falselist = {{101, 103}}"
        )
    };
    let source = "a < b && c < d";
    assert_verdicts("same", source, "--as tac", &[&answer(102)]);
    assert_verdicts("wrong", source, "--as tac", &[&answer(103)]);
    let of_lists = mark(source, &answer(103), "--as backpatch");
    assert!(of_lists["hint"].as_str().unwrap().contains("only the lists"), "{of_lists}");
}
