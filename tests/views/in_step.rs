//! In `explain`, the postfix pane and the three-address pane are always in the same statement.

use std::io::read_to_string;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::DeflateDecoder;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::common::{Fixture, Run, fixtures, root, tac2jvm, text};
use crate::items;

/// The data of a page's section on execution.
pub fn execution_on(page: &str) -> Value {
    let (_, data) = page.split_once(r#"id="data">"#).unwrap();
    let mut data: Value = data.split_once("</script>").unwrap().0.parse().unwrap();
    if let Some(packed) = data.as_str() {
        let deflated = BASE64_STANDARD.decode(packed).unwrap();
        data = read_to_string(DeflateDecoder::new(&deflated[..])).unwrap().parse().unwrap();
    }
    data["execution"].take()
}

fn index(value: &Value) -> Option<usize> {
    value.as_u64().map(|it| it as usize)
}

/// For each row of a pane, the shortest statement around it. A `goto` is in none, since each side
/// leaves out some that the other has.
fn statements(function: &Value, pane: &str) -> Vec<Option<(usize, usize)>> {
    let span = |it: &Value| index(&it[0]).zip(index(&it[1]));
    let all: Vec<_> = items(&function["statements"]).iter().filter_map(span).collect();
    let statement = |row: &Value| {
        let (start, end) =
            span(&row["span"]).filter(|_| !row["text"].to_string().starts_with("\"goto"))?;
        all.iter().filter(|it| it.0 <= start && end <= it.1).min_by_key(|it| it.1 - it.0).copied()
    };
    items(&function[pane]["rows"]).iter().map(statement).collect()
}

/// The first step at which the panes have parted.
pub fn parting(execution: &Value) -> Option<String> {
    let functions: Vec<_> = (items(&execution["functions"]).iter())
        .map(|function| ["postfix", "tac"].map(|pane| statements(function, pane)))
        .collect();
    items(&execution["steps"]).iter().enumerate().find_map(|(number, step)| {
        let [moved, other] = if step["postfix"].is_null() { [1, 0] } else { [0, 1] };
        let moves = [&step["postfix"], &step["quad"]];
        let frame = &execution["frames"][index(&moves[moved]["frame"]).unwrap()];
        let panes = &functions[index(&frame["function"]).unwrap()];
        let here = panes[moved][index(&moves[moved]["row"]).unwrap()]?;
        let row = index(&moves[other]["row"]).or(index(&step["waiting"]));
        let there = row.and_then(|row| panes[other][row]);
        // A statement such as `x;` has no code on one side.
        (there != Some(here) && panes[other].contains(&Some(here)))
            .then(|| format!("step {number}: one side is in {here:?}, the other in {there:?}"))
    })
}

#[test]
fn a_pascal_for_goes_round_by_round() {
    let source = "for j := y to z do s := s + j";
    let page = Run::of(tac2jvm().args(["explain", "-o", "-", "-e", source, "--", "y=1", "z=3"]));
    let execution = execution_on(&page.success());
    assert_eq!(parting(&execution), None);
    let shared = items(&execution["steps"]).iter().filter(|step| !step["postfix"].is_null());
    let sums: Vec<_> = shared.filter_map(|it| it["quad"]["values"][0]["value"].as_str()).collect();
    assert!(sums.ends_with(&["1", "3", "6"]), "{sums:?}");
}

/// The playground makes this section alone, which is much quicker than a whole page. The fixtures
/// that it cannot take get a page, and so do the algorithms, whose traces then come from a real JVM.
fn execution_of(fixture: &Fixture) -> Result<Value, String> {
    let values = text(&fixture.companion("args").unwrap_or_default());
    let (values, input) = (values.split_whitespace(), fixture.companion("in").unwrap_or_default());
    let request = json!({
        "wanted": "execution",
        "source": text(&fixture.source()),
        "arguments": ([vec!["tac".to_owned()], fixture.flags()].concat()),
        "input": text(&input),
        "values": Vec::from_iter(values.clone()),
    });
    let mut answer: Value =
        tac2jvm::playground::answer(request.to_string().as_bytes()).parse().unwrap();
    if !answer["product"].is_null() && !fixture.path.starts_with("fixtures/algorithms") {
        return Ok(answer["product"]["execution"].take());
    }
    let mut command = tac2jvm();
    command.args(["explain", "-o", "-"]).args(fixture.flags()).arg(root().join(&fixture.path));
    let run = Run::of(command.arg("--").args(values).write_stdin(input));
    if run.status == Some(0) { Ok(execution_on(&run.stdout)) } else { Err(run.stderr) }
}

#[test]
#[ignore = "it traces every fixture twice; .ci/run runs it"]
fn the_panes_keep_step_on_every_fixture() {
    let check = |fixture: &Fixture| {
        let trouble = execution_of(fixture).map_or_else(Some, |it| parting(&it));
        Some(format!("{}: {}", fixture.name(), trouble?))
    };
    // Three-address text has no statements.
    let mut programs = fixtures();
    programs.retain(|it| {
        !["tac", "ir", "i", "bril", "json"].iter().any(|end| it.path.extension().unwrap() == *end)
    });
    assert_eq!(programs.par_iter().filter_map(check).collect::<Vec<_>>(), [""; 0]);
}
