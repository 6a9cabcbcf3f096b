//! OmegaSoft Pascal and the 6809 board, beyond the corpus.

use crate::support::{Folder, assert_in_order, example, port_writes};
use crate::terminal::Terminal;

fn program(text: &str) -> Folder {
    Folder::with_program("omegasoft", text)
}

#[test]
fn a_fast_handler_and_the_program_share_a_routine_and_real_arithmetic() {
    let folder = program(
        "program p(output); var taken, wrong, i: integer;
        function mix(n: integer; x: real): longinteger; var s: string[8];
        function part: real; begin part := x * n / 4 end;
        begin s := concat('ab', 'c'); mix := longinteger(round(part) div 3 + length(s)) * 1000L end;
        procedure fast; firq; begin taken := taken + 1; if mix(6, 10.0) <> 8000L then wrong := wrong + 1 end;
        begin for i := 1 to 150 do if mix(i, 12.0) <> longinteger(i + 3) * 1000L then wrong := wrong + 1;
        writeln(wrong:1, taken > 100) end.",
    );
    assert_eq!(folder.with("a.stim", "1ms FIRQ clock 41003").run("run a.pas --stimulus a.stim").ok(), "0  TRUE\n");
}

#[test]
fn every_access_to_a_placed_variable_happens() {
    let folder = program(
        "program p; var a: byte at $FF10; c: byte at $FF11; b: byte; begin a := $FF; c := 4; a := 1; a := 1;\nb := a and 0;\na := 0 end.",
    );
    let writes = port_writes(&folder.run("run a.pas --log-ports").ok());
    assert_eq!(writes.iter().map(|write| &write.1[..]).collect::<Vec<_>>(), ["PA 01", "PA 01", "PA 00"]);
    folder.check_debug("rwatch a; run", &["stopped: watch 1 in p at a.pas:2"]);
}

#[test]
fn the_board_can_be_the_users_own() {
    let (folder, board) = (
        program("program p(output); begin writeln('hi') end."),
        "--rom-start 0xE000 --ram-start 0x100 --ram-end 0x7FF --console-at 0xA000",
    );
    folder.run(&format!("build a.pas {board}")).ok();
    assert!(String::from_utf8(folder.read("a.s19")).unwrap().lines().nth(1).unwrap()[4..].starts_with("E000"));
    assert_eq!(folder.run(&format!("run a.s19 {board}")).ok(), "hi\n");
    folder.run("build a.pas --rom-start 0xFE00").fails(1, "bytes more than the 256 that it can have of the ROM");
    folder.run("build a.pas --ram-end 0x9000").fails(1, "before the ROM");
    let pinned = Folder::with_program(
        "omegasoft rom-start=$F000 console-at=0x9000",
        "program p(output); begin writeln('hi') end.",
    );
    assert_eq!(pinned.run("run a.pas").ok(), "hi\n");
}

#[test]
fn runtime_errors_have_their_lines() {
    program("program p; procedure q(n: integer);\nbegin q(n) end; begin q(1) end.")
        .run("run a.pas")
        .fails(3, "stack overflow\n#0 q at a.pas:2");
    let folder = program("program p; begin\nwhile true do end.").with("a.stim", "1ms NMI 0");
    folder.run("run a.pas --stimulus a.stim").fails(3, "an interrupt has no handler");
}

#[test]
fn the_console_reads_lines_to_the_end_of_the_input() {
    let folder = program(
        "program p(input, output); var n: longinteger; begin while not eof do begin readln(n); writeln(n * 2L:1) end end.",
    );
    assert_eq!(folder.run_typing("run a.pas", b"70000\n-4\n").ok(), "140000\n-8\n");
}

#[test]
fn the_timer_keeps_time_and_the_stack_shows_an_interrupts_registers() {
    let folder = Folder::new().with("a.pas", example("oven.pas"));
    let said = folder.debug_with("a.pas", "advance 5ms; press space; advance 2.5s; info parts; break interrupt irq; continue; step; step; info stack; print count").ok();
    assert_in_order(&said, &[" 5 s", " 4 s", " 3 s", "stopped: interrupt irq in service at a.pas:35"]);
    for words in
        ["S: stacked CC and A", "S: stacked X", "S: return to oven:", "<interrupt irq>", " pins\n", "count = $"]
    {
        assert!(said.contains(words), "{words} in {said}");
    }
}

#[test]
fn the_controller_is_debugged_in_the_ide() {
    let folder = Folder::new().with("a.pas", example("oven.pas"));
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.press("^G 43 Enter F9 F5")
        .see("heater")
        .see("running")
        .press("Space")
        .see("breakpoint 1 in service at a.pas:43")
        .see("stacked");
    ide.press("F8").see("step in service").press("^W seconds Enter").see("seconds = 5").press("^Q").ends();
}
