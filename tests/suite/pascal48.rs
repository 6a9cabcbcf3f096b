//! Pascal/48, where the corpus is silent.

use crate::support::{Folder, Outcome, port_writes};

fn run(text: &str, options: &str) -> Outcome {
    Folder::with_program("pascal48", text).run(&format!("run a.pas --log-ports --message-format short {options}"))
}

fn writes(text: &str) -> Vec<String> {
    port_writes(&run(text, "").ok()).into_iter().map(|write| write.1).collect()
}

#[test]
fn delay_is_right_to_one_per_cent_from_one_megahertz_up() {
    for mhz in [1.0, 2.4576, 3.58, 6.0, 11.0] {
        for ms in [1, 2, 17, 255] {
            for time in [ms.to_string(), "T".into()] {
                let text = format!(
                    "(*$M{mhz:.4}*) PROGRAM P; VAR T[2] : INTEGER; BEGIN T := {ms}; PORT1 := T; DELAY({time}); PORT1 := T; PORT1 := T END."
                );
                let at: Vec<_> = port_writes(&run(&text, "").ok()).iter().map(|write| write.0 as f64).collect();
                let (taken, wanted) = ((at[1] - at[0]) - (at[2] - at[1]), f64::from(ms) * mhz * 1e3 / 15.0);
                assert!((taken - wanted).abs() <= wanted / 100.0 + 1.0, "{time} at {mhz}: {taken}, not {wanted}");
            }
        }
    }
}

#[test]
fn a_case_may_span_pages() {
    let arms: Vec<_> = (0..120).map(|n| format!("{n}: PORT1 := {}", 255 - n)).collect();
    let text = format!(
        "(*$R+*) PROGRAM P; VAR I[2] : INTEGER; BEGIN FOR I := 0 TO 119 DO CASE I OF {} END END.",
        arms.join(";\n")
    );
    assert_eq!(writes(&text), (0..120).map(|n| format!("P1 {:02X}", 255 - n)).collect::<Vec<_>>());
}

#[test]
fn a_loop_works_wherever_the_page_edge_falls() {
    for origin in 236..260 {
        let text = format!(
            "PROGRAM P; VAR I[2] : INTEGER; (*$O{origin}*) BEGIN FOR I := 1 TO 3 DO IF I <> 2 THEN PORT1 := I END."
        );
        assert_eq!(writes(&text), ["P1 01", "P1 03"], "at {origin}");
    }
}

#[test]
fn option_b_minus_reports_a_jump_across_a_page() {
    let text = "PROGRAM P; VAR I[2] : INTEGER; (*$B-,O250*) BEGIN REPEAT I := I + 3; PORT1 := I UNTIL T0 END.";
    run(text, "").fails(1, "error[page-boundary]");
}

#[test]
fn a_program_too_big_is_told_by_how_much_and_option_r_makes_room() {
    let text = format!("PROGRAM P; BEGIN INLINE({}0) END.", "0,".repeat(1100));
    run(&text, "").fails(1, "88 bytes");
    run(&format!("(*$R+*) {text}"), "").ok();
}

#[test]
fn option_d_gives_more_ram() {
    let text = "PROGRAM P; VAR X[200], Y[72] : INTEGER; BEGIN X := 1; Y := 2; PORT1 := X END.";
    run(text, "").fails(1, "RAM ends at 63");
    assert_eq!(writes(&format!("(*$D4*) {text}")), ["P1 01"]);
}

#[test]
fn every_error_is_reported_in_one_pass() {
    let outcome = run("PROGRAM P; VAR X[2] : INTEGER; BEGIN\nX := Y;\nIF X = 1 X := 2;\nX := TRUE END.", "");
    let lines: Vec<_> = outcome.err.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    assert_eq!(lines, ["2", "3", "4"], "{outcome:?}");
}

#[test]
fn what_the_chip_would_let_pass_is_a_runtime_error() {
    let unhandled = "PROGRAM P; BEGIN ENABLE(TIMER_INT); START(TIMER);\nWHILE TRUE DO END.";
    run(unhandled, "--for 1s").fails(3, "no handler");
    run("PROGRAM P; BEGIN\nINLINE(1) END.", "").fails(3, "#0 P at a.pas:2");
    run("PROGRAM P; BEGIN INLINE(16_44, 0) END.", "").fails(3, "empty ROM");
    let index = "PROGRAM P; VAR A[32] : ARRAY [1..4] OF INTEGER; I[2] : INTEGER; BEGIN I := 5; A[I] := 0 END.";
    run(index, "").fails(3, "index");
    run(index, "--no-checks").ok();
}
