//! The Atari's P-code against the same program as 6502 code, and the R65's against the Atari's.

use debugger::Cycles;
use emulator::{Halt, Probe};

use crate::{benchmark, race, session};

/// One of the R65's benchmarks in Atari Pascal, which unlike the R65's has checks to turn off.
fn translated(text: &str) -> String {
    let changes = [
        ("ARRAY[", "ARRAY[0.."),
        ("FUNC ", "FUNCTION "),
        ("CHR(13)", "' '"),
        ("CHR(10)", "' '"),
        ("PROGRAM", "(*$R-*) PROGRAM"),
    ];
    changes.into_iter().fold(text.into(), |text, (old, new)| text.replace(old, new))
}

fn row(which: &str, runs: [(&str, &str); 2]) {
    let [mut ours, mut theirs] = runs.map(|(name, text)| {
        let start = session(name, text).machine().snapshot();
        move || assert_eq!(start.snapshot().run(&mut Probe::default(), Cycles::NEVER), Halt::Ended)
    });
    let [ours, theirs] = race([&mut ours, &mut theirs]).map(|seconds| 1e3 * seconds);
    println!("{which:10} {:12} {ours:5.1}  {:12} {theirs:5.1} {:13.2}", runs[0].0, runs[1].0, theirs / ours);
}

pub fn table() {
    println!("benchmark  machine         ms  peer            ms  times faster");
    for which in ["sieve", "fib", "sort", "matrix", "list"] {
        let text = benchmark("6502", which);
        row(which, [("atari-pcode", &text), ("6502", &text)]);
    }
    // Its sort needs AND and XOR on integers.
    for which in ["sieve", "fib"] {
        let text = benchmark("r65-pcode", which);
        row(which, [("r65-pcode", &text), ("atari-pcode", &translated(&text))]);
    }
}
