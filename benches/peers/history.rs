//! What history costs, with the checks and a hundred breakpoints. The peer is the bare machine.

use debugger::Cycles;
use emulator::Probe;

use crate::{apart, endless_sort, heading, obey, peak_mib, race, seconds, session};

const CYCLES: u64 = 50_000_000;

pub fn table() {
    heading("target       bare Mcycles/s  with history  share  step back after an hour  in mid-run  peak MiB");
    compiler::Target::all().for_each(|target| apart("history", target.name, || row(target.name)));
}

fn row(name: &str) {
    let stopwatch = include_str!("../../examples/stopwatch.pas")
        .replace("END.", &format!(";\n{} END.", "INLINE(0);\n".repeat(100)));
    let text = if name == "8048" { stopwatch.replace("WHILE TRUE", "WHILE T1") } else { endless_sort(name) };
    let mut session = session(name, &text);
    let (mut bare, mut probe, last) = (session.machine().snapshot(), Probe::default(), text.lines().count());
    (last - 100..last).for_each(|line| obey(&mut session, &format!("break {line}")));
    let mut run_bare = || {
        bare.run(&mut probe, bare.cycles() + Cycles(CYCLES));
        probe.events.clear();
    };
    let [plain, recorded] = race([&mut run_bare, &mut || obey(&mut session, &format!("advance {CYCLES}"))]);
    let [at_the_end, in_the_middle] = ["advance 3600s", "goto 1800s"].map(|command| {
        obey(&mut session, command);
        1e3 * seconds(|| obey(&mut session, "reverse-step"))
    });
    let ([ours, theirs], share) =
        ([recorded, plain].map(|seconds| CYCLES as f64 / seconds / 1e6), 100.0 * plain / recorded);
    println!(
        "{name:12} {theirs:14.0} {ours:13.0} {share:5.0}% {at_the_end:21.1} ms {in_the_middle:8.1} ms {:9.0}",
        peak_mib()
    );
}
