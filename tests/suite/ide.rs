//! The IDE, as a person uses it.

use crate::support::{Folder, example};
use crate::terminal::Terminal;

fn stopwatch() -> Folder {
    Folder::new().with("a.pas", example("stopwatch.pas"))
}

#[test]
fn edit_mend_break_step_and_toggle_a_pin() {
    let folder = stopwatch();
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.see("No errors.").press("^G 30 Enter Right Right X").see("30:3 error: XTICKS is not declared").see("✗ 30");
    ide.press("Backspace").see("No errors.");
    ide.press("F9 F5").see("stopped: breakpoint 1 in TIMER_INT at a.pas:30").see("●▶ 30").see("TICKS=00");
    ide.see("Stack 2/8").see("AWAIT_PRESS:40");
    ide.press("F8").see("stopped: step in TIMER_INT at a.pas:31").see("TICKS=01");
    ide.choose("pins").see("T0 ●").press("Space").see("T0 ▽").click("T1 ●", 3).see("T1 ▽");
    ide.press("^Q").ends();
}

#[test]
fn a_call_that_never_returns_can_be_paused() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; PROCEDURE Q; BEGIN\nWHILE T0 DO END; BEGIN\nQ;\nQ END.");
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.press("F8").see("step in P at a.pas:3").press("F8").see("running").press("F5").see("pause in Q at a.pas:2");
    ide.press("F8 F8").see("step in Q at a.pas:2");
    ide.press("F5").see("running").choose("pins").press("Space").see("exited");
}

#[test]
fn a_run_with_every_pane_open_ends_as_one_without() {
    let text = "PROGRAM P; VAR N[2] : INTEGER; BEGIN START(TIMER);
        FOR N := 1 TO 9 DO REPEAT UNTIL TIMER_FLAG; PORT1 := TIMER END.";
    let folder = Folder::with_program("pascal48", text);
    let cycles = folder.debug_with("a.pas", "run; print %cycles").ok().lines().last().unwrap().to_owned();
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.press("^W TIMER_FLAG Enter").see("TIMER_FLAG = FALSE").press("F5 F6 F6 F6 F6").see("exited");
    ide.press("^D").send("print %cycles\r").see(&cycles);
}

#[test]
fn a_runtime_error_shows_a_traceback_whose_frames_can_be_selected() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; PROCEDURE Q; BEGIN\nINLINE(1) END; BEGIN\nQ END.");
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.press("F5").see("runtime error").see("▶  2").click("#1 P at a.pas:3", 0).see("▷  3");
}

#[test]
fn a_value_is_edited_in_its_pane() {
    let folder = stopwatch();
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.press("F8")
        .see("stopped: step")
        .click("TICKS = 0   SEC = 0", 18)
        .press("89 Enter")
        .see("SEC=59")
        .click("A 00", 2)
        .press("7F Enter")
        .see("A 7F");
}

#[test]
fn a_change_on_disk_is_loaded_but_never_over_unsaved_edits() {
    let folder = stopwatch();
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    let folder = folder.with("a.pas", example("blink.pas"));
    ide.see("PROGRAM BLINK").press("{mine}").see("a.pas *");
    let folder = folder.with("a.pas", example("traffic.pas"));
    ide.see("has changed on disk").press("k F2").see("saved a.pas");
    assert_eq!(folder.read("a.pas"), format!("{{mine}}{}", example("blink.pas")).as_bytes());
}

#[test]
fn the_terminal_is_restored_after_a_signal() {
    Terminal::open(&stopwatch(), "a.pas", 80, 24).signal("TERM").ends();
}

#[test]
fn no_keys_at_any_size_bring_it_down() {
    const KEYS: &str = "F1 F4 F5 F6 F6 F6 F7 F8 F9 Enter Enter Up Down Left Right Space Backspace Esc Esc é 漢 1 ^Z ^Y ^X ^V ^N ^G ^F ^E ^W ^T ^U ^K ^R Tab F12 ^_ ^@ Alt-b Alt-k Alt-j Alt-a Alt-i Alt-, Alt-.";
    let (keys, mut random): (Vec<_>, _) = (KEYS.split(' ').collect(), fastrand::Rng::with_seed(48));
    for entry in std::fs::read_dir(crate::support::project_file("examples")).unwrap() {
        let folder = Folder::new().with("a.pas", std::fs::read(entry.unwrap().path()).unwrap());
        let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
        for _ in 0..30 {
            ide.resize(random.u16(2..130), random.u16(2..45));
            for _ in 0..8 {
                let (x, y) = (random.u16(1..130), random.u16(2..45));
                ide.press(keys[random.usize(..keys.len())])
                    .send(&format!("\x1B[<{};{x};{y}M", [0, 32, 64, 65][random.usize(..4)]));
            }
            std::thread::sleep(std::time::Duration::from_millis(8));
        }
        ide.resize(130, 45)
            .press("Esc Esc ^P")
            .send("the end of the keys")
            .see("the end of the keys")
            .signal("TERM")
            .ends();
    }
}

#[test]
fn the_screen_takes_the_keys_and_the_console_keeps_what_scrolls_away() {
    let folder = Folder::new().with("a.pas", example("hanoi.pas"));
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.press("F5").see("How many discs? _").see("waiting for a key").press("5 Enter").see("31 moves").see("exited");
    ide.choose("console").press("Home").see("How many discs? 5");
    ide.press("Esc ^G 12 Enter F9 F5").see("waiting for a key").press("2 Enter").see("●▶ 12").see("AF' ");
}

#[test]
fn an_edge_leads_back_to_its_line_and_the_board_takes_its_key() {
    let folder = stopwatch();
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.press("F5").see("button T0 up").press("Space").see("button T0 down").press("F5").see("stopped: pause");
    ide.press("^D").send("run\r").see("running").press("F5 ^D").send("goto 55ms\r").see("stopped: time").press("Esc");
    ide.choose("waves").see("timer").press("End Up Left Space Left Left").see("apart 10.00 ms").press("Up Left Enter");
    ide.see("stopped: time in SHOW at a.pas:22")
        .see("(in the past)")
        .press("^R")
        .see("step in SHOW at a.pas:22")
        .see("TICKS = ");
    ide.choose("profile in the gutter").see("x  22");
}
