//! The views of flow analysis, against answers worked out on paper.

use serde_json::{Value, json};

use super::common::{Run, tac2jvm};
use super::{show, squeezed};

/// B1 = 1-2, B2 = 3, B3 = 4-7, B4 = 8, B5 = 9.
const LOOP: &str = "1: i = 0; 2: s = 0; 3: if i >= n goto 9; 4: t1 = a * b; 5: s = s + t1; \
                    6: i = i + 1; 7: if s < 100 goto 3; 8: s = 100; 9: print s";

/// B2 and B3 form a cycle, and B1 enters both.
const IRREDUCIBLE: &str = "if a < b goto L2; L1: a = a + 1; L2: b = b - 1; if a < b goto L1";

fn model(view: &[&str], code: &str) -> Value {
    let text = show(&[view, &["--format", "json"]].concat(), "tac", code);
    serde_json::from_str::<Value>(&text).unwrap()["functions"][0].take()
}

/// One field of each block but `ENTRY` and `EXIT`, with spaces between the members of a set.
fn column(model: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let cell = |block: &Value| match &block[field] {
        Value::Array(members) => members.iter().map(text).collect::<Vec<_>>().join(" "),
        other => text(other),
    };
    let blocks = model["blocks"].as_array().unwrap();
    blocks[1..blocks.len() - 1].iter().map(cell).collect()
}

#[test]
fn liveness() {
    let model = model(&["liveness"], LOOP);
    assert_eq!(column(&model, "gen"), ["", "i n", "a b i s", "", "s"]);
    assert_eq!(column(&model, "kill"), ["i s", "", "i s t1", "s", ""]);
    assert_eq!(column(&model, "in"), ["a b n", "a b i n s", "a b i n s", "", "s"]);
    assert_eq!(column(&model, "out"), ["a b i n s", "a b i n s", "a b i n s", "s", ""]);
    assert_eq!(model["most_live"], 6);
}

#[test]
fn live_says_what_is_live_at_the_end() {
    let code = "x = a + b; t1 = x * c; y = d";
    assert_eq!(column(&model(&["liveness"], code), "out"), ["x y"]);
    assert_eq!(column(&model(&["liveness", "--live", "t1"], code), "out"), ["t1"]);
    assert_eq!(
        squeezed(&show(&["tac", "-O", "--live", "t1"], "tac", code)),
        "x = a + b; t1 = x * c"
    );
    assert_eq!(squeezed(&show(&["tac", "-O", "--live", "y"], "tac", code)), "y = d");
    let run = ["run", "-O", "--live", "t1", "--lang", "tac", "-e", "x = 2\nt1 = x * 3"];
    assert_eq!(super::common::stdout_of(&run), "t1 = 6\n");
}

#[test]
fn a_call_reads_the_globals_that_its_function_does() {
    let source =
        "int g, h; int get(void) { return g; } int main(void) { if (h) g = h = 1; return get(); }";
    let table = squeezed(&show(&["liveness", "--function", "main"], "c", source));
    assert!(table.contains("B1 {h} {} {g, h} {g}"), "{table}");
}

#[test]
fn reaching_round_by_round() {
    let model = model(&["reaching", "--steps"], LOOP);
    assert_eq!(column(&model, "gen"), ["1 2", "", "4 5 6", "8", ""]);
    assert_eq!(column(&model, "kill"), ["5 6 8", "", "1 2 8", "2 5", ""]);
    assert_eq!(column(&model, "in"), ["", "1 2 4 5 6", "1 2 4 5 6", "4 5 6", "1 2 4 5 6 8"]);
    assert_eq!(column(&model["rounds"][0], "out"), [""; 5]);
    assert_eq!(column(&model["rounds"][1], "out"), ["1 2", "1 2", "4 5 6", "4 6 8", "1 2 4 6 8"]);
    assert_eq!(column(&model["rounds"][2], "out"), column(&model, "out"));
}

#[test]
fn definitions_have_the_numbers_of_their_lines() {
    let model = model(&["reaching"], "100: x = 1; 101: x = 2; 102: if x < y goto 101");
    assert_eq!(column(&model, "in"), ["", "100 101"]);
}

#[test]
fn available() {
    let steps = model(&["available", "--steps"], LOOP);
    assert_eq!(column(&steps, "in"), ["", "", "", "a * b", ""]);
    assert_eq!(column(&steps["rounds"][0], "out")[1], "a * b s + t1 i + 1");
    let stored = model(&["available"], "x = a[i]; y = b[i]; if x < y goto L1; a[j] = 0; L1: z = 0");
    assert_eq!(column(&stored, "in"), ["", "a[i] b[i]", "b[i]"]);
}

#[test]
fn next_use() {
    let table =
        squeezed(&show(&["next-use", "--live", "x"], "tac", "t1 = a - b; t2 = a + t1; x = t2"));
    let expected = "1: t1 = a - b t1: next use 2 a: next use 2 b: dead; \
                    2: t2 = a + t1 t2: next use 3 a: dead t1: dead; 3: x = t2 x: live t2: dead";
    assert!(table.contains(expected), "{table}");
}

#[test]
fn dominators() {
    let tree = model(&["dominators"], LOOP);
    assert_eq!(column(&tree, "idom"), ["ENTRY", "B1", "B2", "B3", "B2"]);
    assert_eq!(column(&tree, "frontier"), ["", "B2", "B2 B5", "B5", ""]);
    assert_eq!(column(&model(&["dominators"], IRREDUCIBLE), "idom"), ["ENTRY", "B1", "B1"]);
    assert_eq!(show(&["dominators", "--format", "dot"], "tac", LOOP).matches("->").count(), 6);
    assert!(show(&["dominators", "--format", "svg"], "tac", LOOP).contains(">B5<"));
}

#[test]
fn loops() {
    let one = &model(&["loops"], LOOP)["loops"];
    let expected = json!([{
        "header": "B2", "blocks": ["B2", "B3"], "back_edges": [["B3", "B2"]], "parent": null, "depth": 1
    }]);
    assert_eq!(one, &expected);
    let nested = model(&["loops"], "L1: j = 0; L2: j = j + 1; if j < n goto L2; if i < j goto L1");
    assert_eq!(nested["loops"][0]["blocks"], json!(["B1", "B2", "B3"]));
    assert_eq!(nested["loops"][1]["parent"], "B1");
    let irreducible = model(&["loops"], IRREDUCIBLE);
    assert_eq!(irreducible["loops"], json!([]));
    assert_eq!(irreducible["irreducible_edges"].as_array().unwrap().len(), 1);
}

#[test]
fn ssa() {
    let listing = squeezed(&show(&["ssa"], "tac", LOOP));
    assert_eq!(listing.matches('φ').count(), 3);
    for line in ["i₂ = φ(i₁, i₃); s₂ = φ(s₁, s₃)", "5: s₃ = s₂ + t1", "s₅ = φ(s₂, s₄); 9: print s₅"]
    {
        assert!(listing.contains(line), "{listing}");
    }
    let at_the_top = squeezed(&show(&["ssa"], "tac", "L1: x = x + x; if x < 9 goto L1"));
    assert!(at_the_top.contains("x₁ = φ(x₀, x₂); x₂ = x₁ + x₁"), "{at_the_top}");
}

#[test]
fn passes_marks_each_change_with_its_reason() {
    let code = "t1 = 4 * i; x = t1 + 1; t2 = 4 * i; y = t2 + 2";
    let text = squeezed(&show(&["passes"], "tac", code));
    for lines in ["- t2 = 4 * i; + t2 = t1 // `4 * i` is already in t1", "- t2 = t1 // t2 is dead"]
    {
        assert!(text.contains(lines), "{text}");
    }
    let steps = model(&["passes"], code)["passes"].take();
    let names: Vec<_> = steps.as_array().unwrap().iter().map(|step| &step["pass"]).collect();
    assert_eq!(names, ["copies", "cse", "dead-code"]);
    assert_eq!(steps[1]["code"][2]["was"], "t2 = 4 * i");

    let jumps = "if a < b goto L1; x = 1; L1: goto L3; L2: x = x + 2; L3: if x < n goto L2";
    let threaded = squeezed(&show(&["passes"], "tac", jumps));
    assert!(threaded.contains("// it jumped to a `goto`"), "{threaded}");

    let hoisted = squeezed(&show(&["passes"], "tac", LOOP));
    assert!(
        hoisted.contains("+ t1 = a * b // computed once, before the loop; L1: if"),
        "{hoisted}"
    );
}

#[test]
fn a_wrong_name_is_refused() {
    let error = |arguments: &[&str], status| Run::of(tac2jvm().args(arguments)).failure(status);
    assert!(
        error(&["show", "tac", "--passes", "dead-cod", "-e", "x = 1"], 2).contains("`dead-code`")
    );
    assert!(
        error(&["show", "tac", "--live", "z", "-e", "x = 1"], 1)
            .contains("`z`, which is no variable")
    );
    assert!(error(&["show", "loops", "--steps", "-e", "x = 1"], 2).contains("has no `--steps`"));
}

#[test]
fn a_very_long_function_says_that_steps_are_left_out() {
    let round = "for i := 1 to 9 do s := s + a[i] * 3;\n";
    let program = |rounds| {
        let body = round.repeat(rounds);
        format!(
            "program p; var i, s: integer; a: array[1..9] of integer; begin {body} write(s) end."
        )
    };
    let has_notice =
        |rounds| show(&["passes"], "pascal", &program(rounds)).contains("steps are left out");
    assert!(has_notice(800));
    assert!(!has_notice(4));
}
