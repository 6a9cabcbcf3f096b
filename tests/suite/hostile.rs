//! Nothing that a user types or opens may panic.

use compiler::{DIALECTS, NoFiles, Options, Source};

use crate::corpus::cases;

/// `text` with a few of its words dropped, doubled or replaced by others of its own.
fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let mut words: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
        match random.u8(..8) {
            0 => words[at] = ["é", "'", "(*", "99999999999999999999", "-", "32767 ", "\u{1B}"][random.usize(..7)],
            1..4 => words[at] = other,
            4..6 => words.insert(at, other),
            _ => words[at] = "",
        }
    }
    words.concat()
}

#[test]
fn a_damaged_source_gets_a_program_or_an_error() {
    let mut random = fastrand::Rng::with_seed(1984);
    let rounds = std::env::var("RETROIDE_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    for dialect in DIALECTS {
        for case in cases(dialect.name) {
            let text = String::from_utf8_lossy(&std::fs::read(case).unwrap()).into_owned();
            for _ in 0..rounds {
                let (text, target) =
                    (damaged(&text, &mut random), dialect.targets[random.usize(..dialect.targets.len())]);
                let compile = || compiler::compile(Source::new("a.pas", &text), target, &Options::default(), &NoFiles);
                let compilation = std::panic::catch_unwind(std::panic::AssertUnwindSafe(compile));
                assert!(compilation.is_ok_and(|c| c.program.is_some() == (c.errors() == 0)), "{text}");
            }
        }
    }
}

#[test]
fn endless_nesting_is_an_error() {
    for dialect in DIALECTS {
        for piece in ["BEGIN ", "IF TRUE THEN ", "X := NOT (", "X[", "1 + "] {
            let text = format!("PROGRAM P; BEGIN {} END.", piece.repeat(20_000));
            let compilation =
                compiler::compile(Source::new("a.pas", &text), dialect.targets[0], &Options::default(), &NoFiles);
            assert!(compilation.errors() > 0);
        }
    }
}
