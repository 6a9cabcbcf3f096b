//! Parts on the pins, and the stimulus and the trace.

use crate::support::{Folder, assert_in_order, example, port_writes};

fn board(parts: &str, body: &str) -> Folder {
    Folder::with_program(
        "pascal48",
        &format!("(* retroide: {parts} *) PROGRAM P; VAR N[2] : INTEGER; BEGIN {body} END."),
    )
}

fn shown(parts: &str, body: &str) -> String {
    board(parts, body).run("run a.pas --screen").ok()
}

#[test]
fn lamps_and_digits_show_their_pins() {
    assert_eq!(shown("led P1.0-3 low name=bar; led P2.7,P1.1", "PORT1 := 1"), "bar: ●●●○\nled P2.7,P1.1: ●○\n");
    assert_eq!(shown("digit P1", "PORT1 := 16_DB"), "digit P1: 2.\n _\n _|\n|_ .\n");
    assert!(shown("bcd P1,P2.4-7", "PORT1 := 16_59; PORT2 := 16_70").starts_with("bcd P1,P2.4-7: 597\n"));
    let multiplexed = "PORT2 := 0; PORT1 := 6; PORT2 := 1; PORT2 := 0; PORT1 := 7; PORT2 := 2; PORT2 := 0";
    assert!(shown("digit P1 select=P2.0-1 name=d", multiplexed).starts_with("d: 71\n"));
}

#[test]
fn the_icm7218_takes_a_control_word_and_eight_digits() {
    let body =
        "PORT1 := 1; BUS := 16_90; PORT1 := 0; BUS := 16_8F; BUS := 2; FOR N := 16_87 TO 16_8C DO BUS := N; BUS := 0";
    assert!(shown("icm7218 data=BUS mode=P1.0", body).starts_with("icm7218: HE-9872.\n"));
}

#[test]
fn the_lcd_takes_nibbles() {
    let nibbles = [(0, 2)].into_iter().chain(
        [(0, 0x28), (0, 0x0C), (1, b'H'), (0, 0xC1), (1, b'i')]
            .into_iter()
            .flat_map(|(rs, byte)| [(rs, byte >> 4), (rs, byte & 15)]),
    );
    let body: String =
        nibbles.map(|(rs, nibble)| format!("PORT1 := {0} + 2; PORT1 := {0}; ", nibble << 4 | rs)).collect();
    assert_eq!(shown("lcd data=P1.4-7 rs=P1.0 e=P1.1 columns=8", &body), "lcd:\n[H       ]\n[ i      ]\n");
}

#[test]
fn the_lcd_shows_its_address_and_a_clear_busy_flag_while_e_is_high() {
    let write = |nibble: u8| format!("PORT1 := {0} + 2; PORT1 := {0}; ", nibble << 4);
    let read = "PORT1 := 16_F4; PORT1 := 16_F6; PORT2 := PORT1; PORT1 := 16_F4; ".repeat(2);
    let body = [2, 0xC, 5].map(write).concat() + &read + "PORT2 := PORT1";
    let log = board("lcd data=P1.4-7 rs=P1.0 e=P1.1 rw=P1.2", &body).run("run a.pas --log-ports").ok();
    assert_eq!(log.lines().filter_map(|line| Some(line.split_once("P2 ")?.1)).collect::<Vec<_>>(), ["46", "56", "F4"]);
}

#[test]
fn the_serial_terminal_receives_and_sends() {
    assert!(
        Folder::new()
            .with("a.pas", example("serial.pas"))
            .run("run a.pas --for 200ms --screen")
            .ok()
            .contains("\nHELLO FROM 8048\n")
    );
    let wire = board("serial tx=P1.0 rx=T0", "WHILE TRUE DO IF T0 THEN PORT1 := 1 ELSE PORT1 := 0");
    wire.check_debug("type ok; type !; advance 60ms; info parts; goto 15ms; info parts", &["ok!", "o"]);
}

#[test]
fn a_key_holds_a_button_and_throws_a_switch() {
    board("button T0 key=space hold=5; switch T1 key=s", "WHILE TRUE DO").check_debug(
        "press space; press s; advance 4ms; info parts; advance 2ms; info parts; press S; print T1",
        &[
            "button T0: down (space)",
            "switch T1: closed (s)",
            "button T0: up (space)",
            "switch T1: closed (s)",
            "T1 = TRUE",
        ],
    );
}

#[test]
fn a_part_that_makes_no_sense_is_named_and_left_out() {
    let outcome = board("led P9; lamp P1; lcd data=P1; led P1 blue", "").run("run a.pas --screen");
    for words in [
        "warning[bad-part]: there is no pin `P9`",
        "no part `lamp`",
        "lcd needs rs=PINS",
        "`blue` means nothing to led",
    ] {
        assert!(outcome.status == 0 && outcome.err.contains(words), "{outcome:?}");
    }
}

#[test]
fn a_stimulus_gives_pulses_and_clocks() {
    let folder =
        board("", "START(COUNTER); WHILE T0 DO; PORT1 := COUNTER; WHILE NOT T0 DO; DELAY(9); PORT2 := COUNTER")
            .with("a.stim", "100 T1 clock 1kHz\n20ms T0 pulse 5ms\n27ms T1 1");
    let writes = port_writes(&folder.run("run a.pas --stimulus a.stim --log-ports --vcd a.vcd").ok());
    assert_eq!([&writes[0].1, &writes[1].1], ["P1 14", "P2 1B"]);
    assert_in_order(
        &String::from_utf8(folder.read("a.vcd")).unwrap(),
        &["$var wire 1 9 T0 $end", "#0", "19", "09", "19"],
    );
}
