//! Three-address text is shown as it was written.

use crate::{assert_shows, assert_shows_among, json};

#[test]
fn a_listing_shows_as_itself() {
    let listings = [
        "t1 = 4 * i \n t2 = t1 * n \n x = a[t2]",
        "x = *p",
        "read s \n print s",
        "t1 = t1 + 1",
        "1: i := 0 \n 2: i := i + 1 \n 3: t1 := i / 2 \n 4: if t1 < n goto 2",
        "top: t7 = inttoreal i \n x = t7 real+ 1.5 \n i = i + 1 \n if i < 3 goto top \n goto done \n done:",
        "param a \n t1 = b + 1 \n param t1 \n x = call f, 2",
    ];
    for listing in listings {
        assert_shows("tac --lang tac", listing, listing);
    }
}

#[test]
fn a_call_in_a_dag_has_its_own_arguments() {
    assert_shows_among(
        "dag --lang tac",
        "param a \n t1 = b + c \n call f, 1",
        "2 + 0 1 \n 3 id a \n call f 3",
    );
}

#[test]
fn a_store_and_an_output_are_one_instruction_each() {
    let text =
        "FUNCTION main :\nDEC v 8\nt3 := &v + #4\n*t3 := #999\nt4 := *t3\nWRITE t4\nRETURN #0\n";
    let shown = "function main() \n DEC v, 8 \n t3 := &v + 4 \n *t3 := 999 \n t4 := *t3 \n WRITE t4 \n return 0 \n end";
    assert_shows("tac", text, shown);
    let numbers = json("compare --run", "s = 1 \n L: s = s + s \n print s \n if s < 8 goto L");
    let three_address = &numbers["total"]["intermediate"][2];
    assert_eq!((&three_address["operations"], &three_address["executed"]), (&4.into(), &10.into()));
}

#[test]
fn a_header_row_says_which_field_is_the_result() {
    for header in ["op result arg1 arg2", "Op Dest Op1 Op2", "operator target left right"] {
        let table = format!("{header} \n + x a b \n []= v i y");
        assert_shows("tac --lang tac", &table, "x = a + b \n v[i] = y");
    }
    for header in ["op arg1 arg2 result", "address op op1 op2 res"] {
        assert_shows("tac --lang tac", &format!("{header} \n + x a b"), "b = x + a");
    }
}
