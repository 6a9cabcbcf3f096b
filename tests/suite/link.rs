//! The IDE at the end of a slow link, on all kinds of terminal.

use std::thread::sleep;
use std::time::Duration;

use crate::support::{Folder, example};
use crate::terminal::Terminal;

fn long_program() -> Folder {
    let lines: String =
        (0..2000).map(|n| format!("  IF total < {n} THEN total := total + {}; (* step {n} *)\n", n % 7)).collect();
    Folder::with_program("nascom", &format!("VAR total: INTEGER; BEGIN total := 0;\n{lines}END."))
}

#[test]
fn each_action_keeps_to_its_budget_of_bytes() {
    let folder = long_program();
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    assert!(ide.settle().raw.len() <= 8000, "{}", ide.raw.len());
    assert!(ide.cost("Down", " 2:1 ") <= 80);
    ide.press("End Left Left").settle();
    assert!(ide.cost("x", "x*)") <= 250 && ide.cost("x", "xx*)") <= 80);
    (0..40).fold(&mut ide, |ide, _| ide.press("Down")).press("Home Home").see(" 42:1 ").settle();
    assert!(ide.cost("Down", " 43:1 ") <= 400);
    ide.press("F8 F8 F8 F8").see("at a.pas:4").settle();
    let mut steps: Vec<usize> = (5..12).map(|line| ide.cost("F8", &format!("at a.pas:{line}"))).collect();
    steps.sort();
    assert!(steps[3] <= 600, "{steps:?}");
}

#[test]
fn a_running_program_sends_no_frame_until_the_last_has_arrived() {
    let folder = Folder::new().with("a.pas", example("blink.pas"));
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.press("F5").see("running").see(" s ").answers = false;
    ide.settle().press("F5").see("stopped: pause");
}

#[test]
fn a_sequence_in_pieces_or_with_puttys_extra_escape_types_nothing() {
    let folder = Folder::new().with("a.pas", "\n\n\n\n\n");
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    for (line, pieces) in (2..).zip([&["\x1B", "[B"][..], &["\x1B[", "B"], &["\x1B", "[", "B"], &["\x1B", "OB"]]) {
        for piece in pieces {
            ide.send(piece);
            sleep(Duration::from_millis(120));
        }
        ide.see(&format!(" {line}:1 "));
    }
    ide.send("\x1B\x1B[20~\x1B[99;9z\x1B[[B").see("saved a.pas");
    assert_eq!(folder.read("a.pas"), b"\n\n\n\n\n");
}

#[test]
fn colours_and_borders_are_those_that_the_terminal_has() {
    let output = |variables: &[(&str, &str)]| {
        let folder = Folder::new().with("a.pas", example("blink.pas"));
        let mut ide = Terminal::open_in(variables, &folder, "a.pas", 80, 24);
        String::from_utf8_lossy(&ide.press("F9 F8").see("stopped").raw).into_owned()
    };
    let depths = |output: String| ["38;2;", "38;5;", "40m"].map(|code| output.contains(code));
    assert_eq!(depths(output(&[("COLORTERM", "24bit")]))[..2], [true, false]);
    assert_eq!(depths(output(&[("TERM", "screen-256color")]))[..2], [false, true]);
    assert_eq!(depths(output(&[("TERM", "screen")])), [false, false, true]);
    assert_eq!(depths(output(&[("NO_COLOR", "1")])), [false; 3]);
    assert!(output(&[("LANG", "C")]).is_ascii());
}

#[test]
fn the_terminal_is_given_back_for_a_suspension_and_taken_again() {
    let folder = long_program();
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.signal("TSTP").hear("\x1B[?1049l").settle().signal("CONT").see("step 3").press("Down").see(" 2:1 ");
    ide.resize(100, 30).see("step 16").press("^Q").ends();
}

#[test]
fn a_click_finds_its_character_past_tabs_and_wide_ones_and_control_codes_are_only_shown() {
    let folder = Folder::new().with("\x07.pas", format!("\t漢字\x1B[31m{}ab", " ".repeat(200)));
    let mut ide = Terminal::open(&folder, "\x07.pas", 80, 24);
    ide.see("␇.pas").see("漢字␛[31m").send("\x1B[<0;20;3M").see(" 1:4 ").press("End").click("ab", 1).see(" 1:210 ");
    assert!(!ide.raw.contains(&7) && !ide.raw.windows(5).any(|bytes| bytes == b"\x1B[31m"));
}
