//! The target for `cargo fuzz`: any bytes compile, or get diagnostics that can be printed.

#![no_main]

use tac2jvm::{Options, Route, compile};

const ROUTES: [Route; 3] = [Route::Postfix, Route::Tac, Route::TacNaive];

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    // The content picks the language and the length the options, so that a finding is a plain
    // source file, and the fixtures serve as seeds.
    let mut options = Options::default();
    options.route = Some(ROUTES[source.len() % 3]);
    options.optimise = source.len() % 2 == 1;
    options.check_bounds = source.len() % 5 == 0;
    match compile("fuzz.src", source, &options) {
        Ok(compiled) => assert!(!compiled.classes.is_empty()),
        Err(error) => assert!(error.to_string().contains("error")),
    }
});
