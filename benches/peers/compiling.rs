//! The compiler: against Free Pascal, after a keystroke, and as its work grows.

use std::hint::black_box;
use std::process::{Command, Stdio};

use compiler::{NoFiles, Options, Source};

use crate::{apart, endless_sort, heading, obey, peak_mib, race, session, target};

/// Twenty lines, in which # stands for its number and @ for that of the one before.
const ROUTINE: &str = "function step#(n: integer; var into: cell): integer;
var i, total: integer;
begin
  total := step@(n - 1, into);
  for i := 1 to n mod 8 do
  begin
    if odd(i) then
      total := total + table[i]
    else
      table[i] := total div 3
  end;
  with into do
  begin
    count := count + #;
    mark := 'x'
  end;
  step# := total
end;

(* the end of step# *)
";

fn program(routines: usize, arms: usize) -> String {
    let routine = |n: usize| ROUTINE.replace('#', &n.to_string()).replace('@', &(n - 1).to_string());
    format!(
        "program long(output); type cell = record count: integer; mark: char end; var table: array [0..7] of integer; own: cell;
        function step0(n: integer; var into: cell): integer; begin case n of {} end; step0 := n end;\n{}begin writeln(step{routines}(9, own)) end.",
        (0..arms).map(|n| format!("{n}: n := {};\n", arms - n)).collect::<String>(),
        (1..=routines).map(routine).collect::<String>()
    )
}

fn compile(name: &str, text: &str) {
    black_box(compiler::compile(Source::new("a.pas", text), target(name), &Options::default(), &NoFiles));
}

pub fn table() {
    let (folder, text) = (tempfile::tempdir().expect("there is a folder"), program(100, 1));
    std::fs::write(folder.path().join("a.pas"), &text).expect("it can be written");
    let run = |program: &str, arguments: &[&str]| {
        let status = Command::new(program)
            .args(arguments)
            .current_dir(folder.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        status.is_ok_and(|status| status.success())
    };
    let (fpc, broken) = (|| run("fpc", &["-Miso", "a.pas"]), text.replacen("step50 := total", "step50 := totl", 1));
    println!(
        "{} lines    build ms  fpc -Miso ms  times faster  a keystroke: to an error ms  to an image ms",
        text.lines().count()
    );
    for name in ["atari-pcode", "6502"] {
        let mut build = || assert!(run(env!("CARGO_BIN_EXE_retroide"), &["build", "a.pas", "--target", name]));
        let times = race([&mut build, &mut || _ = fpc(), &mut || compile(name, &broken), &mut || compile(name, &text)]);
        let [ours, theirs, error, image] = times.map(|seconds| 1e3 * seconds);
        let theirs = if fpc() { theirs } else { f64::NAN };
        println!("{name:13} {ours:8.1} {theirs:13.1} {:13.1} {error:28.1} {image:15.1}", theirs / ours);
    }
}

pub fn growth() {
    heading("work                                   times       ms  peak MiB");
    let row = |name: &str, work: &dyn Fn(usize)| {
        for scale in [1, 10] {
            let key = format!("{name:38} {scale:5}");
            apart("growth", &key, || println!("{key} {:8.1} {:9.0}", 1e3 * race([&mut || work(scale)])[0], peak_mib()));
        }
    };
    for name in ["atari-pcode", "6502", "6809"] {
        row(&format!("2,000 lines, 100 routines, {name}"), &|scale| compile(name, &program(100 * scale, 1)));
        row(&format!("a CASE of 256 arms, {name}"), &|scale| compile(name, &program(1, 256 * scale)));
    }
    row("a run of 100 million cycles, 6502", &|scale| {
        obey(&mut session("6502", &endless_sort("6502")), &format!("advance {}", 100_000_000 * scale))
    });
}
