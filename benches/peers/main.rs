//! Our figures beside the peers', from one run: `cargo bench`, or with a table's name `cargo bench -- cores`.
//! Each time is the best of several rounds, in which ours and the peer's take turns.

mod compiling;
mod cores;
mod history;
mod machines;

use std::process::Command;
use std::time::Instant;

use compiler::{NoFiles, Options, Source, Target};
use debugger::{Cycles, Session, Settings};

const ROUNDS: usize = 5;
/// Names the one piece of work that a process started by `apart` is to do.
const ONLY: &str = "RETROIDE_BENCH_ONLY";
const TABLES: [(&str, fn()); 5] = [
    ("cores", cores::table),
    ("machines", machines::table),
    ("history", history::table),
    ("compiling", compiling::table),
    ("growth", compiling::growth),
];

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, table) in TABLES.into_iter().filter(|table| asked.is_empty() || asked.iter().any(|word| word == table.0))
    {
        heading(&format!("\n== {name}"));
        table();
    }
}

fn heading(text: &str) {
    if std::env::var_os(ONLY).is_none() {
        println!("{text}");
    }
}

/// Does `work` in a process of its own, so that the peak of its memory is its own too.
fn apart(table: &str, key: &str, work: impl FnOnce()) {
    match std::env::var(ONLY) {
        Ok(only) if only == key => work(),
        Ok(_) => {}
        Err(_) => {
            let status = std::env::current_exe().and_then(|own| Command::new(own).arg(table).env(ONLY, key).status());
            assert!(status.is_ok_and(|status| status.success()));
        }
    }
}

fn peak_mib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    kib.unwrap_or(f64::NAN) / 1024.0
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn race<const N: usize>(mut runners: [&mut dyn FnMut(); N]) -> [f64; N] {
    (0..ROUNDS).fold([f64::MAX; N], |best, _| std::array::from_fn(|n| best[n].min(seconds(&mut runners[n]))))
}

fn target(name: &str) -> &'static Target {
    Target::all().find(|target| target.name == name).expect("it is a target")
}

fn session(name: &str, text: &str) -> Session {
    let compilation = compiler::compile(Source::new("a.pas", text), target(name), &Options::default(), &NoFiles);
    let program = compilation.program.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
    Session::new(program.into(), Settings::default()).expect("it loads")
}

fn obey(session: &mut Session, command: &str) {
    session.execute(command).expect("the command is sound");
    while session.is_moving() {
        session.resume(Cycles(100_000));
        session.take_output();
    }
}

/// The corpus's benchmark of this name, for that target.
fn benchmark(name: &str, which: &str) -> String {
    let dialect = if name == "6809" { "atari" } else { target(name).dialect.name };
    std::fs::read_to_string(format!("{}/tests/corpus/{dialect}/bench_{which}.pas", env!("CARGO_MANIFEST_DIR")))
        .expect("the corpus has it")
}

/// The sorting benchmark, over and over and in silence. It ends in a hundred lines that are never reached.
fn endless_sort(name: &str) -> String {
    let text = benchmark(name, "sort").to_uppercase();
    let (head, body) = text.trim_end().trim_end_matches("END.").rsplit_once("\nBEGIN").expect("it has a main program");
    let quiet = body.rsplit_once("WRITE").expect("it prints its sum").0;
    format!("{head}\nBEGIN REPEAT\n{quiet} UNTIL (SEED + SEED) = 1;\n{} END.", "WRITE(1);\n".repeat(100))
}
