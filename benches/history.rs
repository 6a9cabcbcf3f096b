//! What history costs: `cargo bench --bench history`. The peer is the bare machine, in the same run.

use std::time::Instant;

use compiler::{Choice, NoFiles, Options, Source};
use debugger::{Cycles, Session, Settings};
use emulator::Probe;

const ROUNDS: usize = 5;
const CYCLES: u64 = 100_000_000;

/// Each ends in a hundred lines that are never reached, for the breakpoints.
fn programs() -> [(&'static str, String); 3] {
    let idle = |statement: &str| format!("{statement};\n").repeat(100);
    let endless = |text: &str, statement: &str| {
        let (head, body) =
            text.trim_end().trim_end_matches("END.").rsplit_once("\nBEGIN").expect("it has a main program");
        format!("{head}\nBEGIN REPEAT {body} UNTIL {statement} = 1;\n{} END.", idle("write(1)"))
    };
    let stopwatch =
        include_str!("../examples/stopwatch.pas").replace("END.", &format!(";\n{} END.", idle("INLINE(0)")));
    [
        ("pascal48", stopwatch.replace("WHILE TRUE", "WHILE T1")),
        ("nascom", endless(include_str!("../tests/corpus/nascom/bench_sort.pas"), "seed * 2")),
        ("r65", endless(include_str!("../tests/corpus/r65/bench_sort.pas"), "(SEED + SEED)")),
    ]
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn obey(session: &mut Session, command: &str) {
    session.execute(command).expect("the command is sound");
    while session.is_moving() {
        session.resume(Cycles(100_000));
        session.take_output();
    }
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().to_owned()
}

fn main() {
    println!("dialect   bare Mcycles/s  with history  share  step back after an hour  and in mid-run  peak memory");
    for (dialect, text) in programs() {
        let target = Choice::stated("", Some(dialect), None).ok().flatten().expect("it is a dialect").target;
        let program = compiler::compile(Source::new("a.pas", &text), target, &Options::default(), &NoFiles).program;
        let mut session = Session::new(program.expect("it compiles").into(), Settings::default()).expect("it loads");
        let (mut bare, mut probe) = (session.machine().snapshot(), Probe::default());
        let last = text.lines().count();
        (last - 100..last).for_each(|line| obey(&mut session, &format!("break {line}")));
        let (mut plain, mut recorded) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            let until = bare.cycles() + Cycles(CYCLES);
            plain = plain.min(seconds(|| _ = bare.run(&mut probe, until)));
            recorded = recorded.min(seconds(|| obey(&mut session, &format!("advance {CYCLES}"))));
            probe.events.clear();
        }
        obey(&mut session, "advance 3600s");
        let at_the_end = seconds(|| obey(&mut session, "reverse-step"));
        obey(&mut session, "goto 1800s");
        let in_the_middle = seconds(|| obey(&mut session, "reverse-step"));
        let speed = |seconds: f64| CYCLES as f64 / seconds / 1e6;
        println!(
            "{dialect:9} {:14.0} {:13.0} {:5.0}% {:21.1} ms {:12.1} ms  {}",
            speed(plain),
            speed(recorded),
            100.0 * plain / recorded,
            at_the_end * 1e3,
            in_the_middle * 1e3,
            peak_memory()
        );
    }
}
