//! The debugger's commands, mostly on the 8048.

use debugger::Session;

use crate::support::{Folder, assert_in_order, example, obey, session};

fn program(text: &str) -> Folder {
    Folder::with_program("pascal48", text)
}

fn stopwatch() -> Folder {
    Folder::new().with("a.pas", example("stopwatch.pas"))
}

#[test]
fn a_breakpoint_on_a_line_of_several_statements_stops_before_the_first() {
    let folder = program("PROGRAM P; VAR X[2] : INTEGER; BEGIN X := 1;\nX := 2; X := 3; X := 4;\nX := 5 END.");
    let lines = ["stopped: breakpoint 1 in P at a.pas:2", "X = 1", "stopped: step in P at a.pas:3", "X = 4", "exited"];
    folder.check_debug("break 2; run; print x; next; print x; continue", &lines);
}

#[test]
fn next_over_a_call_stops_at_a_breakpoint_inside_it() {
    let folder = program("PROGRAM P; PROCEDURE Q; BEGIN\nPORT1 := 1 END; BEGIN\nQ;\nQ;\nPORT1 := 2 END.");
    let lines = ["stopped: step in P at a.pas:4", "stopped: breakpoint 1 in Q at a.pas:2"];
    folder.check_debug("next 2; break q; next", &lines);
}

#[test]
fn finish_at_depth_three_stops_at_depth_two_while_the_timer_fires() {
    let folder = program(
        "PROGRAM P; VAR N[2], SAVE[3], TICKS[4] : INTEGER;
        PROCEDURE TIMER_INT; BEGIN SAVE := ACCUMULATOR; TIMER := 255; INCREMENT(TICKS); ACCUMULATOR := SAVE END;
        PROCEDURE DIVE; BEGIN INCREMENT(N);
          IF N < 5 THEN DIVE;
          DELAY(1);
          DECREMENT(N) END;
        BEGIN N := 0; TIMER := 255; ENABLE(TIMER_INT); START(TIMER); DIVE; DISABLE(TIMER_INT) END.",
    );
    let out = folder.debug_with("a.pas", "break 4 if n = 3; run; delete; finish; print n; print ticks > 9; bt").ok();
    assert_in_order(&out, &["N = 2", "TICKS > 9 = TRUE", "#1 DIVE at a.pas:4", "#2 P at a.pas:7"]);
    assert!(!out.contains("#3"), "{out}");
}

#[test]
fn a_step_of_a_one_line_loop_is_one_pass() {
    let folder = program("PROGRAM P; BEGIN\nWHILE T0 DO;\nPORT1 := 0 END.");
    let lines = ["stopped: step in P at a.pas:2", "stopped: step in P at a.pas:2", "stopped: step in P at a.pas:3"];
    folder.check_debug("step; step 50; pin t0 0; step", &lines);
}

#[test]
fn the_backtrace_shows_the_interrupted_line_beneath_the_handler() {
    let lines = ["#0 TIMER_INT at a.pas:28", "#1 <interrupt timer>", "#2 AWAIT_PRESS at a.pas:40"];
    stopwatch().check_debug("break timer_int; run; backtrace", &lines);
    stopwatch().check_debug("break interrupt timer; run", &["stopped: interrupt timer in TIMER_INT at a.pas:28"]);
}

#[test]
fn a_step_passes_over_an_interrupt() {
    let out = stopwatch().debug_with("a.pas", "until 40; step; print ticks").ok();
    assert_in_order(&out, &["stopped: step in AWAIT_PRESS at a.pas:41", "TICKS = 2"]);
}

#[test]
fn a_watch_names_the_statement_that_made_the_change() {
    stopwatch().check_debug("watch sec; run", &["stopped: watch 1 in TIMER_INT at a.pas:32", "SEC = 1 (was 0)"]);
    stopwatch().check_debug("rwatch sec; run", &["stopped: watch 1 in SHOW at a.pas:21"]);
}

#[test]
fn looking_changes_nothing() {
    let folder = program(
        "PROGRAM P; VAR N[2] : INTEGER; BEGIN START(TIMER); N := 0;
        REPEAT REPEAT UNTIL TIMER_FLAG; INCREMENT(N); PORT1 := N; PORT4 := PORT5 UNTIL N = 3 END.",
    );
    let look =
        "advance 701; print timer_flag; print port5; info pins; info stack; disassemble; x xram 0; bt;".repeat(20);
    let state = |before: &str| {
        let out = folder.debug_with("a.pas", &format!("{before} continue 99; info registers; x ram 0 64")).ok();
        out.split_once("PC ").unwrap().1.to_owned()
    };
    assert_eq!(state(&format!("display timer_flag; watch timer_flag; {look}")), state(""));
}

#[test]
fn set_changes_variables_registers_and_latches() {
    let commands = "until 40; set sec := 16_59; set %a := 7; set %p1 := 3; print/x sec; print %a; print/t %p1";
    stopwatch().check_debug(commands, &["SEC = 0x59", "%a = 7", "%p1 = 00000011"]);
}

#[test]
fn a_bad_command_ends_a_script_with_its_cause() {
    stopwatch().debug_with("a.pas", "print nothing").fails(2, "nothing is not declared");
    stopwatch().debug_with("a.pas", "break 999").fails(2, "no code at or after line 999");
    stopwatch().debug_with("a.pas", "set sec := 300").fails(2, "does not fit");
    stopwatch().debug_with("a.pas", "frobnicate").fails(2, "no command `frobnicate`");
}

#[test]
fn an_image_is_debugged_by_instructions() {
    let folder = stopwatch();
    folder.run("build a.pas").ok();
    let out = folder.debug_with("a.hex", "break *7; run; bt").ok();
    assert_in_order(&out, &["stopped: breakpoint 1 at 0x007", "#1 <interrupt timer>"]);
}

/// Each variable is set from each other. Those whose names start alike have one type, and must end up equal.
#[test]
fn set_takes_a_value_of_any_type_or_refuses_it_and_changes_nothing_else() {
    let standard = "program p; type hue = (red, blue); pair = record a, b: char end;
        wide = record n: array [1..4] of integer; case h: hue of red: (x: real); blue: (s: string[3]) end;
        var p1, p2: pair; w1, w2: wide; a1, a2: array [1..2] of pair; c1, c2: packed array [1..2] of char;
        s1, s2: string[5]; e1, e2: set of hue; q1, q2: ^wide; r1, r2: real; i1, i2: integer; h1, h2: hue; f: text;
        begin p2.a := 'a'; p2.b := 'b'; w2.n[4] := 300; w2.h := red; w2.x := 1.5; a2[2] := p2; c2 := 'xy';
        s2 := 'abc'; e2 := [blue]; new(q2); r2 := 2.5; i2 := -7; h2 := blue;
        end.";
    let nascom = "var a1, a2: array [1..2] of string[3]; m1, m2: array [1..2, 1..3] of real; s1, s2: string[5];
        r1, r2: real; i1, i2: integer; b1, b2: boolean;
        begin a2[2] := 'ab'; m2[2, 3] := 0.5; s2 := 'abc'; r2 := 2.5; i2 := -7; b2 := true;
        end.";
    let r65 = "program p; var a1, a2: array[5] of integer; r1, r2: real; i1, i2: integer; c1, c2: char; q1, q2: cpnt;
        begin a2[5] := 300; r2 := 2.5; i2 := -7; c2 := 'x'; q2 := 'abc';
        end.";
    let all = "p1 p2 w1 w2 a1 a2 c1 c2 s1 s2 e1 e2 q1 q2 r1 r2 i1 i2 h1 h2 m1 m2 b1 b2 f";
    for (name, text) in
        [("atari", standard), ("6502", standard), ("omegasoft", standard), ("nascom", nascom), ("r65", r65)]
    {
        let mut session = session(name, text, false);
        obey(&mut session, &format!("until {}", text.lines().count()));
        let names: Vec<_> = all.split(' ').filter(|name| session.execute(&format!("display {name}")).is_ok()).collect();
        assert!(names.len() >= 10, "{name}");
        for &target in names.iter().filter(|name| !name.ends_with('2')) {
            for source in names.iter().copied().chain(["'ab'", "1", "0.5", "%cycles"]) {
                let others = |session: &Session| -> Vec<_> {
                    session.displayed().into_iter().filter(|(other, _)| other != target).collect()
                };
                let (before, outcome) = (others(&session), session.assign(target, source));
                assert_eq!(others(&session), before, "{name}: {target} := {source}");
                if target == "f" {
                    assert!(outcome.is_err());
                } else if target[..1] == source[..1] {
                    let (_, value) = session.displayed().into_iter().find(|(other, _)| other == source).unwrap();
                    assert_eq!(outcome, Ok(format!("{target} = {}", value.unwrap())), "{name}");
                }
            }
        }
    }
}

#[test]
fn the_debugger_and_the_program_agree_on_the_simple_functions() {
    let common = ["abs(i)", "sqr(i)", "trunc(x)", "round(x)", "round(-x)", "trunc(sqr(x) * 9)", "round(abs(x) * 8)"];
    for (name, own) in [("atari", "ord(3 in [i + 203..9, -i])"), ("omegasoft", "abs(-i)"), ("nascom", "ord(chr(-i))")] {
        let expressions = [&common[..], &[own]].concat();
        let body: String = expressions.iter().map(|expression| format!("writeln({expression}:1);")).collect();
        let text = format!("program p; var i: integer; x: real; begin i := -200; x := -2.5;\n{body} end.");
        let folder = Folder::with_program(name, &text);
        let commands: String = expressions.iter().map(|expression| format!("; print {expression}")).collect();
        let said = folder.debug_with("a.pas", &format!("until 2{commands}")).ok();
        let values: Vec<_> = said.lines().filter_map(|line| Some(line.split_once(" = ")?.1)).collect();
        assert_eq!(values, folder.run("run a.pas").ok().lines().collect::<Vec<_>>(), "{name}");
        folder.debug_with("a.pas", "until 2; print round(x * 20000)").fails(2, "overflows");
    }
}
