//! NASCOM Pascal and the Nascom 2, beyond the corpus.

use isa::image::cassette::SourceTape;

use crate::support::{Folder, assert_in_order, example, figure, project_file};

fn program(text: &str) -> Folder {
    Folder::with_program("nascom", text)
}

#[track_caller]
fn check_output(text: &str, output: &str) {
    for options in ["", "-O0"] {
        assert_eq!(program(text).run(&format!("run a.pas {options}")).ok(), output);
    }
}

#[test]
fn the_benchmarks_beat_the_original() {
    let baseline = std::fs::read_to_string(project_file("tests/corpus/nascom/baseline.tsv")).unwrap();
    let gain = |row: &str| {
        let [name, states, bytes] = row.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let source = std::fs::read(project_file(&format!("tests/corpus/nascom/{name}.pas"))).unwrap();
        let report = Folder::new().with("a.pas", source).run("run a.pas --stats").err;
        assert!(figure(&report, "bytes:") <= bytes.parse::<f64>().unwrap() + 4416.0, "{name}: {report}");
        states.parse::<f64>().unwrap() / figure(&report, "cycles:")
    };
    let gains: Vec<f64> = baseline.lines().filter(|row| row.starts_with("bench")).map(gain).collect();
    assert!(gains[..4].iter().product::<f64>().powf(0.25) >= 6.0 && gains[4].min(gains[5]) >= 1.5, "{gains:?}");
    assert!(figure(&program("BEGIN writeln('Hello, world') END.").run("build a.pas --stats").err, "bytes:") < 200.0);
}

/// The compiler folds constants in Rust, and the runtime works on variables in Z80 code.
#[test]
fn the_runtime_and_the_compiler_agree_on_every_bit() {
    let mut random = fastrand::Rng::with_seed(1981);
    let mut real = |spread: i32| match random.u8(..8) {
        0 => format!("{}.0", random.i8(-3..4)),
        _ => format!("{}.{}E{}", random.i16(-999..999), random.u32(..), random.i32(-spread..=spread)),
    };
    let mut text = "VAR x, y: REAL; i, j: INTEGER;
        PROCEDURE same(a, b: REAL); VAR n: INTEGER; BEGIN FOR n := 0 TO 5 DO IF mem[addr(a)+n] <> mem[addr(b)+n] THEN writeln(x, y, a, b) END;
        BEGIN\n".to_owned();
    for round in 0..120 {
        let (x, y) = (real(round % 14), real(round % 14));
        text += &format!("x := {x}; y := {y}; same(x < y, {x} < {y}); same(int(x) + frac(x), x);");
        for op in ["+", "-", "*", "/"].iter().filter(|op| **op != "/" || y != "0.0") {
            text += &format!("same(x {op} y, {x} {op} {y});\n");
        }
    }
    assert_eq!(program(&(text + "END.")).run("run a.pas").ok(), "");
    let numbers = ["0", "1", "-1", "7", "-3", "15", "-15", "16", "-16", "255", "-256", "12345", "32767", "$8000"];
    for op in ["*", "DIV", "MOD", "SHIFT", "<", ">=", "="] {
        let pairs = || numbers.iter().flat_map(|a| numbers.map(|b| (a, b)));
        let folded: String = pairs().map(|(a, b)| format!("writeln({a} {op} {b}, ' ', {a} {op} {b});")).collect();
        let worked: String =
            pairs().map(|(a, b)| format!("i := {a}; j := {b}; writeln(i {op} j, ' ', i {op} {b});")).collect();
        let output = |body: String| program(&format!("VAR i, j: INTEGER; BEGIN {body} END.")).run("run a.pas").ok();
        assert_eq!(output(worked), output(folded), "{op}");
    }
}

#[test]
fn the_functions_are_right_to_two_units_of_the_eleventh_digit() {
    let functions = [
        ("sin", f64::sin as fn(f64) -> f64),
        ("cos", f64::cos),
        ("arctan", f64::atan),
        ("exp", f64::exp),
        ("ln", f64::ln),
        ("sqrt", f64::sqrt),
    ];
    for (name, exact) in functions {
        let output = program(&format!("VAR i: INTEGER; BEGIN FOR i := 1 TO 150 DO writeln({name}(i * i / 512)) END."))
            .run("run a.pas")
            .ok();
        for (i, line) in (1..=150).zip(output.lines()) {
            let (found, exact) = (line.trim().parse::<f64>().unwrap(), exact(f64::from(i * i) / 512.0));
            assert!(
                (found - exact).abs() <= 2e-10 * 10_f64.powf(exact.abs().log10().floor()),
                "{name} {i}: {found} for {exact}"
            );
        }
    }
    check_output(
        "VAR i: INTEGER; BEGIN FOR i := 0 TO 181 DO IF sqrt(i * i) <> i THEN write(i); write(exp(-100):0:1) END.",
        "0.0",
    );
}

#[test]
fn the_originals_bugs_are_not_copied() {
    check_output(
        "VAR i: INTEGER; BEGIN FOR i := 32766 TO maxint DO write(i:6); FOR i := -32767 DOWNTO -32768 DO write('.') END.",
        " 32766 32767..",
    );
    check_output(
        "VAR a: ARRAY [1..2] OF INTEGER; FUNCTION f: INTEGER; BEGIN a[2] := 5; f := 1 END; BEGIN a[1] := f; write(a[1], a[2]) END.",
        "15",
    );
    check_output(
        "PROCEDURE p; LABEL 1; VAR i: INTEGER; BEGIN FOR i := 1 TO 9 DO GOTO 1; 1: write('a' < 'b') END; BEGIN p; p END.",
        "-1-1",
    );
}

#[test]
fn operands_are_taken_from_left_to_right() {
    let head = "VAR i: INTEGER; x: REAL; s: STRING[9];
        FUNCTION f: INTEGER; BEGIN i := i + 1; x := x + 1; s := concat(s, '!'); f := 10 END; BEGIN ";
    check_output(
        &format!("{head} write(i + f, x + f:5:0, concat(s, chr(55 + f), s), i + trunc(f * 1.0)) END."),
        "10   11!!A!!!13",
    );
}

#[test]
fn random_follows_the_seed() {
    check_output("BEGIN INIT mem[$C98] TO 1, 0, 0, 0; write(random(1000), random:7:4) END.", "924 0.4722");
}

#[test]
fn a_division_by_zero_warns_once_and_an_error_has_its_traceback() {
    let outcome = program("VAR i: INTEGER; BEGIN\nFOR i := 1 TO 2 DO write(7 DIV 0, 7 MOD 0) END.").run("run a.pas");
    assert_eq!(
        (outcome.out.as_str(), outcome.err.matches("a.pas:2:1: warning[division-by-zero]").count()),
        ("-1-7-1-7", 1)
    );
    let folder = program("FUNCTION f(x: REAL): REAL; BEGIN\nf := ln(x) END; BEGIN\nwrite(f(0)) END.");
    folder.run("run a.pas").fails(
        3,
        "runtime error 04: logarithm of a number that is not positive\n#0 f at a.pas:2\n#1 main at a.pas:3\n",
    );
    folder.run("build a.pas").ok();
    assert!(folder.run("run a.nas").out.contains("Runtime error 04 at $"));
    program("PROCEDURE p; BEGIN p END; BEGIN p END.").run("run a.pas").fails(3, "more frames repeat");
    program("VAR a: ARRAY [1..30000] OF INTEGER; BEGIN END.").run("check a.pas").fails(1, "bytes more than");
}

#[test]
fn every_format_runs_and_a_source_on_tape_is_recognised() {
    let folder = Folder::new().with("a.pas", example("hanoi.pas"));
    let output = folder.run_typing("run a.pas", b"2\r\n").ok();
    assert!(output.ends_with("3 moves\n"));
    for format in ["nas", "cas", "hex", "bin"] {
        folder.run(&format!("build a.pas -o a.{format}")).ok();
        assert_eq!(folder.run_typing(&format!("run a.{format} --target z80"), b"2\n").ok(), output);
    }
    folder.run("run a.pas").fails(2, "the input has ended");
    let tape = SourceTape { name: b"SHIFTY".into(), text: b"VAR s: STRING[3];\rBEGIN\rwrite(1 SHIFT 4)\rEND.".into() };
    let outcome = folder.with("t.cas", tape.write().unwrap()).run("run t.cas");
    assert!(outcome.err.contains("taken to be nascom") && outcome.out == "16", "{outcome:?}");
}

#[test]
fn a_tape_keeps_an_array_between_runs() {
    let head = "VAR a: ARRAY [1..200] OF INTEGER; i: INTEGER; BEGIN ";
    let saver = program(&format!("{head} a[200] := 7; save(a) END."));
    saver.run("run a.pas --tape t").ok();
    let mut tape = saver.read("t");
    assert_eq!(tape[256..265], [0xF0, 0xF0, 0xF0, 0xF0, 1, 0x90, 2, 1, 0x94]);
    let loader = program(&format!("{head} load(a, i); write(i, a[200]) END.")).with("t", &tape);
    assert_eq!(loader.run("run a.pas --tape t").ok(), "07");
    assert_eq!(loader.run_typing("run a.pas", b"\x1B").ok(), "30");
    tape[300] ^= 1;
    assert_eq!(loader.with("t", tape).run("run a.pas --tape t").ok(), "20");
}

#[test]
fn the_printer_of_appendix_f_takes_the_output_from_the_screen() {
    let folder = program(
        "PROCEDURE prepare; CODE $D7,$0A,$F5,$DB,$00,$17,$30,$FB,$F1,$DF,$6F,$C9,$E1,$22,$78,$0C,$3E,$C3,$32,$77,$0C;
        PROCEDURE pron; CODE $D7,$02,$75,$00,$E1,$DF,$71; PROCEDURE proff; CODE $DF,$77;
        BEGIN prepare; pron; writeln('paper'); proff; writeln('glass'); plot(2, 0, 1) END.",
    );
    assert!(folder.run("run a.pas --tape t --screen").ok().starts_with("paper\nglass\n ⠁\nglass\n\n"));
    assert_eq!(folder.read("t"), b"paper\r");
}

#[test]
fn every_code_can_be_typed_and_the_screen_scrolls() {
    let keys: Vec<u8> = (0..=255).filter(|code| ![b'\n', 0x7F].contains(code)).collect();
    let folder =
        program("VAR s: STRING[1]; i: INTEGER; BEGIN FOR i := 1 TO 254 DO BEGIN read(s); writeln(ord(s)) END END.");
    let output = folder.run_typing("run a.pas --screen", &keys).ok();
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!(lines[..254], keys.iter().map(u8::to_string).collect::<Vec<_>>());
    assert_eq!((lines[255], lines[268]), ("242", "255"));
}

#[test]
fn an_owners_rom_is_booted() {
    // Its reset goes straight to the prompt, its ROUT writes port A, and its SCAL does nothing.
    let mut rom = [0xC9; 0x40];
    rom[..5].copy_from_slice(&[0x31, 0x00, 0x10, 0xDF, 0x5B]);
    rom[0x30..0x32].copy_from_slice(&[0xD3, 0x04]);
    let folder = program("BEGIN write('A') END.").with("r.rom", rom).with("big.rom", [0; 4096]);
    assert!(folder.run("run a.pas --rom r.rom --log-ports").ok().ends_with("PA 41\n"));
    folder.run("run a.pas --rom big.rom").fails(2, "the ROM has 4096");
    program("PROCEDURE p; CODE $DF,$54; BEGIN p END.").run("run a.pas").fails(3, "not built in");
}

#[test]
fn each_frame_of_a_recursion_has_its_own_variables() {
    let folder = program(
        "VAR x: REAL; t: ARRAY [1..3] OF STRING[4];
        FUNCTION f(n: INTEGER; s: STRING[5]): INTEGER; BEGIN
          IF n > 0 THEN
            f := f(n - 1, concat(s, 'x')) + n ELSE
            write(s)
        END; BEGIN x := 0.25;
        writeln(f(2, ''), x:4:1, t[2]) END.",
    );
    folder.check_debug(
        "break 5; run; print n; up; print s; set n := 100; down; print n; set s := 'set'; set x := x * 10; set t[2] := 'ab'; print t; continue",
        &["n = 0", "s = 'x'", "n = 0", "t = ('', 'ab', '')", "set102 2.5ab", "exited"],
    );
}

#[test]
fn set_reaches_a_register_or_is_refused() {
    let folder = program(
        "VAR i, n: INTEGER; a: ARRAY [1..9] OF INTEGER; BEGIN\nFOR i := 1 TO 9 DO\nn := n + i + a[i];\nwriteln(n) END.",
    );
    folder
        .check_debug("break 3; run; delete; set i := 8; watch n; continue; delete; continue", &["n = 8 (was 0)", "17"]);
    folder.debug_with("a.pas", "break 3; run; set i := 10").fails(2, "-O0");
}

#[test]
fn a_breakpoint_in_an_interrupt_routine_shows_the_line_beneath() {
    let folder = program(
        "PROCEDURE enable; CODE $3E,$0E,$ED,$47,$ED,$5E,$FB; BEGIN
        INIT mem[$D00] TO $E5,$21,$10,$0E,$34,$E1,$FB,$ED,$4D; INIT mem[$E00] TO $00,$0D;
        out(6, 0); out(6, $CF); out(6, 1); out(6, $97); out(6, $FE); out(4, $F0); enable;
        REPEAT UNTIL mem[$E10] = 2;
        writeln(inp(4)) END.",
    )
    .with("a.stim", "1ms PA.0 0\n2ms PA.0 1\n3ms PA.0 0");
    let output = folder.debug_with("a.pas --stimulus a.stim", "break *$D04; run; backtrace; delete; continue").ok();
    assert_in_order(&output, &["#0 0x0D04", "#1 <interrupt pioa>", "#2 main at a.pas:4", "240", "exited"]);
}
