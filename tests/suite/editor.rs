//! Editing, with the compiler's help, and never losing a line.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, example};
use crate::terminal::Terminal;

const PROGRAM: &str = "(* retroide: dialect=nascom *)
VAR total, top: INTEGER;
PROCEDURE add(total: INTEGER);
BEGIN
  top := top + total
END;
BEGIN
  total := 1; (* one *)
  add(total)
END.
";

fn open(folder: &Folder) -> Terminal {
    Terminal::open(folder, "a.pas", 100, 30)
}

fn program() -> Folder {
    Folder::new().with("a.pas", PROGRAM)
}

fn saved(ide: &mut Terminal, folder: &Folder) -> String {
    ide.press("F2").see("saved a.pas").press("^G").see("Go to line").press("Esc");
    String::from_utf8(folder.read("a.pas")).unwrap()
}

#[test]
fn a_selection_needs_no_shift_and_reaches_the_users_own_clipboard() {
    let folder = Folder::new().with("a.pas", "abc");
    let mut ide = open(&folder);
    ide.press("^@ Right Right ^X").hear("\x1B]52;c;YWI=").press("End ^V").send("\x1B[200~\r  x\ry\x1B[201~");
    assert_eq!(saved(&mut ide, &folder), "cab\n  x\ny");
    assert_eq!(saved(ide.press("^Z Up End Enter Tab one Space two Enter three ^Z"), &folder), "cab\n  one two\n  ");
}

#[test]
fn a_block_is_indented_and_commented_out_and_back() {
    let folder = program();
    let mut ide = open(&folder);
    assert!(
        saved(ide.press("^G 8 Enter ^@ Down Down Tab ^_"), &folder)
            .contains("\n    (* total := 1; (* one *)(*  *)\n    (* add(total) *)\n")
    );
    folder.run("check a.pas").ok();
    assert_eq!(saved(ide.press("^_").send("\x1B[Z"), &folder), PROGRAM);
}

#[test]
fn matches_are_found_both_ways_and_replaced_by_choice() {
    let folder = Folder::new().with("a.pas", "ab AB ab ab");
    let mut ide = open(&folder);
    ide.press("^F ab Enter ^L").see("match 2 of 4").press("Alt-p Alt-p").see("match 4 of 4");
    ide.press("^\\ Enter abx Enter y n a").see("3 replaced");
    assert_eq!(saved(&mut ide, &folder), "abx AB abx abx");
}

#[test]
fn names_lead_to_their_declarations_and_uses() {
    let folder = program();
    let mut ide = open(&folder);
    ide.press("^G 9 Enter End Left")
        .see("VAR total: INTEGER, at RAM ")
        .press("F12")
        .see(" 2:5 ")
        .press("Alt-,")
        .see(" 9:12 ");
    ide.press("Alt-k").see("References to total: 3").press("Down Enter").see(" 8:3 ");
    ide.press("Alt-j").see("PROCEDURE add(total: INTEGER)  a.pas:3").press("Enter Down Home Alt-b").see(" 6:1 ");
}

#[test]
fn a_rename_keeps_to_its_scope_and_refuses_a_capture() {
    let folder = program();
    let mut ide = open(&folder);
    ide.press("^G 5 Enter Home Alt-a total Enter").see("would be confused");
    ide.press("End Alt-a step Enter").see("renamed in 2 places");
    assert_eq!(saved(&mut ide, &folder), PROGRAM.replace("(total:", "(step:").replace("+ total", "+ step"));
}

#[test]
fn names_are_completed_guessed_and_explained() {
    let folder = program();
    let mut ide = open(&folder);
    ide.press("^G 9 Enter End ;writel Tab").see(";writeln").press("F1").see("writeln then").press("Esc (to Tab");
    ide.see("VAR top: INTEGER")
        .press("tal Enter )")
        .see("writeln(total)")
        .press("Left Backspace")
        .see("did you mean total?");
}

#[test]
fn fields_are_completed_after_a_full_stop_and_under_a_with() {
    let text = "program p; var r: record height, weight: integer end;\nbegin r.height := 1\n; with r do begin height := 2\nend end.";
    let folder = Folder::with_program("atari", text);
    let mut ide = open(&folder);
    ide.press("^G 2 Enter End +r.wei Tab").see("1+r.weight").press("^G 3 Enter End +wei Tab").see("2+weight");
}

#[test]
fn several_files_stay_open_and_an_included_one_is_compiled_as_it_is_typed() {
    let folder = Folder::with_program("r65", "program p; {$I PART} begin q end.")
        .with("Part.pas", "proc q; begin end;")
        .with("b.pas", example("blink.pas"));
    let mut ide = open(&folder);
    ide.press("Alt-.").see("Part.pas").press("Right Right Right Right Right x").see("q is not declared");
    ide.press("F3 b.pas Enter").see("Pascal/48 on 8048").press("Alt-l").see("Part.pas  unsaved").press("a.pas Enter");
    ide.see("q is not declared").press("^Q").see("Part.pas has unsaved changes").press("d").ends();
}

#[test]
fn the_chooser_has_a_working_template_for_each_dialect() {
    for dialect in compiler::DIALECTS {
        let folder = Folder::new();
        Terminal::open(&folder, "", 80, 24).send(&format!("new {}\r", dialect.name)).press("F2").see("saved new.pas");
        assert_eq!(folder.run("run new.pas").err, "");
    }
}

#[test]
fn an_empty_page_has_no_errors_and_does_not_run() {
    let folder = Folder::new();
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    assert!(!ide.press("F5").see("there is no program yet").screen().contains("error"));
}

#[test]
fn breakpoints_watches_and_the_layout_survive_a_restart_and_an_outside_edit() {
    let folder = program();
    let mut ide = open(&folder);
    ide.press("^G 5 Enter F9 ^W total Enter Up Enter")
        .see("●   6")
        .click("──┤", 0)
        .send("\x1B[<32;50;15M")
        .press("F2 ^Q")
        .ends();
    let folder = folder.with("a.pas", format!("\n\n\n{PROGRAM}"));
    let mut ide = open(&folder);
    assert!(ide.see("●   8").screen().lines().nth(14).unwrap().contains("[Watch]"), "{}", ide.screen());
    ide.press("F5").see("stopped: breakpoint 1 in add at a.pas:8").see("total = 1");
}

#[test]
fn editing_during_a_run_never_shows_a_wrong_line() {
    let folder = program();
    let mut ide = open(&folder);
    ide.press("F8").see("▶  8").press("Up Enter").see("▶  9").see("(edited since)").press("Down ^X");
    assert!(!ide.settle().screen().contains('▶'));
}

#[test]
fn settings_give_keys_tabs_and_a_theme_and_a_fault_in_them_is_told() {
    let theme = "<plist><dict><key>settings</key><array><dict><key>settings</key>
        <dict><key>background</key><string>#102030</string></dict></dict></array></dict></plist>";
    let settings = "version = 1\ntheme = 'sea'\ntab_width = 3\n[keys]\nF11 = 'go to line'";
    let folder = Folder::new()
        .with("a.pas", "\tx")
        .with(".config/retroide/themes/sea.tmTheme", theme)
        .with(".config/retroide/config.toml", settings);
    let mut ide = Terminal::open_in(&[("COLORTERM", "truecolor")], &folder, "a.pas", 80, 24);
    ide.see("1    x").hear("48;2;16;32;48").press("F11").see("Go to line");
    let folder = folder.with(".config/retroide/config.toml", "\ntab_width = 'wide'");
    open(&folder).see("config.toml is not used: line 2");
}

#[test]
fn a_save_keeps_the_mode_the_link_and_the_encoding_and_a_failed_one_keeps_the_text() {
    let folder = Folder::new().with("real.pas", b"(* \xE9 *)\r\n\x1A");
    let (real, link) = (folder.path().join("real.pas"), folder.path().join("a.pas"));
    let set_mode = |mode| std::fs::set_permissions(&real, PermissionsExt::from_mode(mode)).unwrap();
    std::os::unix::fs::symlink("real.pas", &link).unwrap();
    set_mode(0o440);
    let mut ide = open(&folder);
    ide.press("x Enter F2").see("read-only").see("a.pas *");
    set_mode(0o640);
    ide.press("F2").see("saved");
    assert_eq!(folder.read("real.pas"), b"x\r\n(* \xE9 *)\r\n\x1A");
    assert!(link.is_symlink() && real.metadata().unwrap().permissions().mode() & 0o777 == 0o640);
    ide.choose("save as").send("/dev/full\r").see("is not the file").press("o").see("no space left").see(" x ");
}

#[test]
fn unsaved_text_is_offered_after_a_kill_or_a_hangup_but_not_while_it_is_being_edited() {
    for signal in ["KILL", "HUP"] {
        let folder = program();
        let mut first = open(&folder);
        first.press("(*mine*)").see("(*mine*)");
        let copies = folder.path().join(".local/state/retroide/recovery");
        let is_kept =
            |file: std::fs::DirEntry| std::fs::read_to_string(file.path()).is_ok_and(|text| text.contains("mine*)"));
        while signal == "KILL" && !copies.read_dir().is_ok_and(|files| files.flatten().any(is_kept)) {
            first.settle();
        }
        assert!(!open(&folder).screen().contains("unsaved text"));
        first.signal(signal).wait();
        open(&folder).see("unsaved text of a.pas").press("r").see("(*mine*)").press("F2 ^Q").ends();
        assert_eq!(
            (folder.read("a.pas"), copies.read_dir().unwrap().count()),
            (format!("(*mine*){PROGRAM}").into(), 0)
        );
    }
}

#[test]
fn outside_saves_reload_and_two_instances_ask_before_they_overwrite() {
    let mut folder = program();
    let mut ide = open(&folder);
    for version in ["first", "second", "third"] {
        folder = folder.with("next", version);
        std::fs::rename(folder.path().join("next"), folder.path().join("a.pas")).unwrap();
        ide.see(version).see("reloaded");
    }
    let mut other = open(&folder);
    other.press("B").see("Bthird");
    assert!(!ide.press("A F2").see("saved").settle().screen().contains("reloaded"));
    other.see("has changed on disk").press("Esc F2").see("is not the file that was opened");
    assert_eq!(folder.read("a.pas"), b"Athird");
}
