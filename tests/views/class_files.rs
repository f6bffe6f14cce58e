//! `show bytecode` on class files that javac wrote, whole and damaged. javap is the oracle.

use std::fs;

use tempfile::TempDir;

use crate::common::{Run, folder_with, jdk_tool, stdout_of, tac2jvm};
use crate::{items, json};

const SAMPLE: &str = r#"import java.util.function.IntSupplier;
public class Sample {
    static long total;
    static int sample(int n, double[] reals) {
        int sum = 1000;
        for (int i = 0; i < n; i++) sum += 300;
        switch (n) { case 1: case 2: case 3: sum--; break; default: total = 1L << 40; }
        switch (n) { case -5: case 5000: sum ^= (int) reals[n]; }
        try { sum /= new int[2][3].length; }
        catch (ArithmeticException e) { System.out.println("\033[2J"); }
        final int result = sum;
        IntSupplier supplier = () -> result;
        return supplier.getAsInt();
    }
}
"#;

fn compiled_by_javac() -> (TempDir, String) {
    let folder = folder_with(&[("Sample.java", SAMPLE)]);
    Run::of(jdk_tool("javac").arg("-g").arg(folder.path().join("Sample.java"))).success();
    let class = folder.path().join("Sample.class").to_str().unwrap().to_owned();
    (folder, class)
}

/// Compares the offset and the mnemonic of each instruction, and the target of each jump.
fn assert_agrees_with_javap(class: &str) {
    let javap = Run::of(jdk_tool("javap").args(["-c", "-p", class])).success();
    let expected = javap.lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let offset: u64 = words.next()?.strip_suffix(':')?.parse().ok()?;
        let opcode = words.next().filter(|word| word.starts_with(char::is_alphabetic))?;
        let is_jump = ["if", "goto", "jsr"].iter().any(|it| opcode.starts_with(it));
        Some((offset, opcode, words.next().filter(|_| is_jump)))
    });
    let listing = json(&["show", "bytecode", class]);
    let code = items(&listing["classes"][0]["methods"]).iter().flat_map(|it| items(&it["code"]));
    let ours = code.map(|it| {
        let opcode = it["opcode"].as_str().unwrap();
        let is_jump = it["targets"].is_array() && !opcode.ends_with("switch");
        (it["offset"].as_u64().unwrap(), opcode, it["operands"].as_str().filter(|_| is_jump))
    });
    assert_eq!(ours.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

/// Each opcode is followed by more bytes than its operands can take, so each reader must know the
/// layout for itself. What is left over reads as `nop` and `aconst_null`.
#[test]
fn every_opcode_has_the_name_and_the_length_that_javap_gives_it() {
    let mut code = Vec::new();
    for opcode in 0..=201 {
        let operands: &[u8] = match opcode {
            18 => &[1],                               // ldc
            170 => &[0; 19],                          // tableswitch
            171 => &[0; 11],                          // lookupswitch
            188 => &[10],                             // newarray
            196 => &[132, 1, 0, 1, 0, 196, 21, 1, 0], // wide iinc, wide iload
            _ => &[0, 1, 0, 0],
        };
        code.push(opcode);
        code.extend(operands);
    }
    let numbers = |numbers: &[u16]| numbers.iter().flat_map(|it| it.to_be_bytes()).collect();
    let length = code.len() as u16;
    let parts: [Vec<u8>; 7] = [
        numbers(&[0xcafe, 0xbabe, 0, 52, 5]),
        // The pool: the class `A`, its name, and two more names.
        b"\x07\0\x02\x01\0\x01A\x01\0\x03()V\x01\0\x04Code".to_vec(),
        // No superclass, interfaces or fields, and one static method.
        numbers(&[0x21, 1, 0, 0, 0, 1, 0x08, 2, 3, 1]),
        numbers(&[4, 0, length + 12, 9, 9, 0, length]),
        code,
        numbers(&[0, 0]),
        numbers(&[0]),
    ];
    let folder = folder_with(&[("A.class", parts.concat())]);
    assert_agrees_with_javap(folder.path().join("A.class").to_str().unwrap());
}

#[test]
fn the_listing_agrees_with_javap() {
    let (_folder, class) = compiled_by_javac();
    assert_agrees_with_javap(&class);
    let text = stdout_of(&["show", "bytecode", &class, "--function", "sample"]);
    let wanted = [
        "// 5: int sum = 1000;",
        "istore_2         // sum",
        "iinc_w 2, 300    // sum",
        "putstatic total:J",
        "invokevirtual java/io/PrintStream.println(Ljava/lang/String;)V",
        r#"ldc "\u{1b}[2J""#,
        "catch java/lang/ArithmeticException",
    ];
    for wanted in wanted {
        assert!(text.contains(wanted), "no `{wanted}` in\n{text}");
    }
}

#[test]
fn a_damaged_class_is_listed_or_refused() {
    let (_folder, class) = compiled_by_javac();
    let whole = fs::read(&class).unwrap();
    let mut random = fastrand::Rng::with_seed(52);
    for round in 0..60 {
        let mut bytes = whole.clone();
        for _ in 0..3 {
            bytes[random.usize(4..whole.len())] = [0, 0xff, 0xaa, 0xab, random.u8(..)][round % 5];
        }
        let run = Run::of(tac2jvm().args(["show", "bytecode", "-"]).write_stdin(bytes));
        let is_refused = run.status == Some(1) && run.stderr.contains("not a valid class file");
        assert!(run.status == Some(0) || is_refused, "round {round}: {run:?}");
    }
}

#[test]
fn counts_in_a_class_are_not_trusted() {
    let (_folder, class) = compiled_by_javac();
    let whole = fs::read(&class).unwrap();
    let bounds = whole.windows(8).position(|it| it == [0, 0, 0, 1, 0, 0, 0, 3]).unwrap();
    let huge_table =
        [&whole[..bounds], &[0x80, 0, 0, 0, 0x7f, 0xff, 0xff, 0xff], &whole[bounds + 8..]];
    let empty_pool = [&whole[..8], &[0, 0], &whole[10..]];
    for bytes in [huge_table.concat(), empty_pool.concat(), whole[..whole.len() / 2].to_vec()] {
        let run = Run::of(tac2jvm().args(["show", "bytecode", "-"]).write_stdin(bytes));
        assert!(run.failure(1).contains("not a valid class file"));
    }
}

#[test]
fn constants_of_later_java_versions_are_read() {
    let folder = folder_with(&[("module-info.java", "module sample { requires java.sql; }")]);
    Run::of(jdk_tool("javac").arg(folder.path().join("module-info.java"))).success();
    let class = folder.path().join("module-info.class");
    let listing = stdout_of(&["show", "bytecode", class.to_str().unwrap()]);
    assert!(listing.starts_with("class module-info"), "{listing}");
}
