//! Atari Pascal and its machine, beyond the corpus. Each program runs on both targets.

use crate::support::{Folder, assert_in_order, example, figure, project_file};
use crate::terminal::Terminal;

const TARGETS: [&str; 2] = ["atari-pcode", "6502"];

fn both(text: &str, check: impl Fn(Folder)) {
    TARGETS.into_iter().for_each(|target| check(Folder::with_program(&format!("atari target={target}"), text)));
}

fn prints(text: &str, wanted: &str) {
    both(text, |folder| assert_eq!(folder.run("run a.pas").ok(), wanted));
}

#[test]
fn native_code_beats_cc65() {
    let baseline = std::fs::read_to_string(project_file("tests/corpus/atari/baseline.tsv")).unwrap();
    for (options, most) in [("--target 6502", 0.8), ("--dialect omegasoft", 1.0)] {
        let ratio = |line: &str| {
            let fields: Vec<&str> = line.split('\t').collect();
            let folder = Folder::new()
                .with("a.pas", std::fs::read(project_file(&format!("tests/corpus/atari/{}.pas", fields[0]))).unwrap());
            let outcome = folder.run(&format!("run a.pas --stats {options}"));
            assert_eq!(outcome.out.trim(), fields[1]);
            figure(&outcome.err, "cycles:") / fields[2].parse::<f64>().unwrap()
        };
        let ratios: Vec<f64> = baseline.lines().filter(|line| line.starts_with("bench")).map(ratio).collect();
        assert!(
            ratios.iter().all(|&ratio| ratio < 1.0) && ratios.iter().product::<f64>().powf(0.2) <= most,
            "{options}: {ratios:?}"
        );
    }
}

#[test]
fn recursion_goes_deeper_than_the_6502s_stack_and_a_goto_comes_out_of_it() {
    prints(
        "program p; function sum(n: integer): integer; begin if n = 0 then sum := 0 else sum := n mod 7 + sum(n - 1) end;
        function outer(n: integer): integer; label 1; var kept: integer;
        procedure dive(d: integer); begin if d = 0 then goto 1; dive(d - 1) end;
        begin kept := n; if n > 0 then kept := kept + outer(n - 1); if n mod 50 = 0 then dive(300); 1: outer := kept end;
        begin writeln(sum(2000), ' ', outer(200), ' ', sum(100)) end.",
        "6000 20100 297\n",
    );
}

#[test]
fn endless_recursion_and_a_full_heap_are_errors() {
    both("program p; procedure q;\nbegin q end; begin q end.", |folder| {
        folder.run("run a.pas").fails(3, "stack overflow\n#0 q at a.pas:2")
    });
    both("program p; var x: ^string; begin\nrepeat new(x) until false end.", |folder| {
        folder.run("run a.pas").fails(3, "the heap is full\n#0 p at a.pas:2")
    });
}

#[test]
fn a_disposed_pointer_names_the_line_that_disposed_it() {
    both("program p; var x, y, z: ^integer; begin new(x); new(z); y := x;\ndispose(x);\ny^ := 1 end.", |folder| {
        folder.run("run a.pas").fails(3, "runtime error: the pointer was disposed at line 2\n#0 p at a.pas:3");
        let said = folder.debug_with("a.pas", "run; print y^");
        assert!(said.status == 2 && said.err.ends_with("the pointer was disposed at line 2\n"), "{said:?}");
    });
}

#[test]
fn the_users_handler_may_go_on() {
    prints(
        "program p; label 1; var n: integer; procedure runtime_error(code: integer); begin write(code); goto 1 end;
        procedure deep; begin deep end; begin n := 0; 1: n := n + 1; if n = 1 then n := 1 div (n - 1); if n < 4 then deep; writeln end.",
        "166\n",
    );
}

#[test]
fn both_targets_print_the_same_digits() {
    let text = "program p; var i: integer; x: real; begin x := 0.001;
        for i := 1 to 40 do begin writeln(x, sqrt(abs(x)), sin(x), 1 / x, x - i, ln(abs(x)), arctan(x)); x := x * -1.7 + 1E-4 end end.";
    let [first, second] =
        TARGETS.map(|target| Folder::with_program("atari", text).run(&format!("run a.pas --target {target}")).ok());
    assert!(first == second && first.starts_with(" 1.0000000E-03 3.16227"), "{first}\n{second}");
}

#[test]
fn files_are_kept_in_the_disk_folder_and_nowhere_else() {
    both(
        "program p; var f: text; begin rewrite(f, 'D:NEW.TXT'); write(f, 'hi'); close(f, lock); rewrite(f, 'OLD'); close(f);\nreset(f, 'D:../a.pas') end.",
        |folder| {
            let folder = folder.with("d/old", "x");
            folder.run("run a.pas --disk d").fails(3, "the name of D:../A.PAS is bad");
            assert_eq!((folder.read("d/NEW.TXT"), folder.path().join("d/old").exists()), (b"hi".into(), false));
        },
    );
}

#[test]
fn the_end_of_the_input_is_eof() {
    both(
        "program p; var n, sum: integer; begin sum := 0; while not eof do begin readln(n); sum := sum + n end; writeln(sum) end.",
        |folder| {
            assert_eq!(folder.run_typing("run a.pas", b"1\n2\n39").ok(), "42\n");
        },
    );
}

#[test]
fn every_graphics_mode_is_drawn() {
    both(
        "program p; var m: integer; begin read(m); grmode(m); color(33); plot(0, 0); drawto(7, 0); writeln(locate(7, 0)) end.",
        |folder| {
            for (mode, wanted) in
                (1..).zip(["! ! !", "! ! !", "▀▀▀▀▀▀▀▀\n", "▀▀▀▀▀▀▀▀\n", "▀▀▀▀▀▀▀▀\n", "⠉⠉⠉⠉\n", "⠉⠉⠉⠉\n", "⠉⠉\n"])
            {
                let shown = folder.run_typing("run a.pas --screen", format!("{mode}\n").as_bytes()).ok();
                assert!(
                    shown.starts_with(&format!("{}\n{wanted}", if mode < 3 { 33 } else { 1 })),
                    "mode {mode}:\n{shown}"
                );
            }
        },
    );
}

#[test]
fn a_stimulus_moves_the_sticks_and_the_paddles() {
    both("program p; begin repeat until strig(1); writeln(stick(0), paddle(2):4, ptrig(0):5, time:3) end.", |folder| {
        let folder = folder.with("a.stim", "0 STICK0.2 0\n0 PADDLE2 100\n0.49s TRIG1 0");
        let words: Vec<String> =
            folder.run("run a.pas --stimulus a.stim").ok().split_whitespace().map(String::from).collect();
        assert!(words[..3] == ["11", "100", "TRUE"] && ["29", "30"].contains(&&words[3][..]), "{words:?}");
    });
}

#[test]
fn a_tone_is_shown_and_recorded_at_its_pitch() {
    both("program p; begin sound(1, 72, 10, 8); repeat until time = 60 end.", |folder| {
        assert!(
            folder
                .debug_with("a.pas --wav a.wav", "run; info voices")
                .ok()
                .contains("voice 1    437.8 Hz  tone    volume  8")
        );
        let wav = folder.read("a.wav");
        let rises = wav[44..].windows(2).filter(|pair| pair[0] < pair[1]).count();
        assert!(wav.starts_with(b"RIFF") && (430..440).contains(&rises), "{rises}");
    });
}

#[test]
fn a_vertical_blank_handler_runs_and_can_be_stopped_in() {
    // INC $6FF, JMP XITVBV.
    let text = "program p; begin poke($600, $EE); poke($601, $FF); poke($602, 6); poke($603, $4C); poke($604, $62); poke($605, $E4);
        poke($224, 0); poke($225, 6);\nrepeat until peek($6FF) = 3; writeln(time) end.";
    both(text, |folder| {
        folder.check_debug(
            "break *0x600; run; bt; delete; continue",
            &["#0 0x0600", "#1 <interrupt vbi>", "#2 p at a.pas:3", "3"],
        )
    });
}

const STRUCTURES: &str = "program p; type hue = (red, green, blue); link = ^node;
    node = record next: link; case shade: hue of red: (n: integer); green, blue: (s: string[4]; x: real) end;
    var head: link; hues: set of hue; letters: set of char; f: file of integer; v: array [hue] of word;
    procedure add(h: hue); var q: link; begin new(q); q^.next := head; q^.shade := h; q^.s := 'ab'; q^.x := 0.5;
    if h = red then q^.n := -3;
    head := q end;
    begin add(red); add(blue); hues := [red, blue]; letters := ['a'..'e', 'z']; v[green] := 65535; rewrite(f, 'N'); write(f, 7);
    end.";

#[test]
fn structures_show_as_pascal_values() {
    both(STRUCTURES, |folder| {
        let said = folder.debug_with("a.pas", "break 8; run; print hues; print letters; print v; print f; print f^; print head^.next^; set head^.shade := green; tree head; info heap").ok();
        let bare: String = said.split("0x").enumerate().map(|(n, part)| &part[4 * n.min(1)..]).collect();
        let values = [
            "hues = [red, blue]",
            "letters = ['a'..'e', 'z']",
            "v = (0, 65535, 0)",
            "f = FILE D:N, writing, record 1",
            "f^ = 7",
            "head^.next^ = (next: NIL; shade: red; n: -3)",
        ];
        assert_in_order(&bare, &values);
        assert_in_order(
            &bare,
            &[
                "head = ",
                "  ^.next = ",
                "    ^.n = -3",
                "  ^.shade = green",
                "  ^.s = 'ab'",
                "  ^.x = 0.5",
                " head^.next^ = (next: NIL; shade: red; n: -3)",
            ],
        );
    });
}

#[test]
fn why_finds_the_write_to_a_field_on_the_heap() {
    both(STRUCTURES, |folder| {
        folder.check_debug(
            "break 8; run; why head^.next^.n; print h; bt",
            &["stopped: write in add at a.pas:5", "h = red", "#1 p at a.pas:7"],
        )
    });
}

#[test]
fn each_frame_of_a_deep_recursion_has_its_own_values() {
    both(
        "program p; function f(n: integer): integer; begin if n = 0 then\nf := 0\nelse f := 1 + f(n - 1) end; begin\nwriteln(f(200)) end.",
        |folder| {
            folder.check_debug(
                "break 2; run; frame 150; print n; finish; print n; next; continue",
                &["n = 150", "n = 151", "200", "exited"],
            );
        },
    );
}

#[test]
fn a_list_is_followed_in_the_watch_pane() {
    let folder = Folder::with_program("atari", STRUCTURES);
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.press("^G 8 Enter F9 F5")
        .see("breakpoint 1")
        .choose("watch")
        .click("+ head", 0)
        .see("^.shade = blue")
        .click("+ ^.next", 0)
        .see("^.next = NIL");
}

#[test]
fn the_game_is_played_with_the_cursor_keys() {
    let folder = Folder::new().with("a.pas", example("catch.pas"));
    let mut ide = Terminal::open(&folder, "a.pas", 80, 24);
    ide.press("F5")
        .see("Catch them with the cursor keys\u{20}")
        .see("│                  ▄▄▄▄▄")
        .press("Left")
        .see("│              ▄▄▄▄▄");
}

#[test]
fn names_under_a_with_are_its_fields() {
    let text = "program p; type cell = record n, m: integer end; var n: integer; r: cell; a: array [1..2] of cell;
        begin n := 1; r.n := 20; a[1].m := 300; a[2].m := 4000;
        with r do with a[1] do begin n := 5; r.m := 6;
        write(n, ' ') end;
        with r do
        write(n, ' ');
        write(n) end.";
    for name in ["atari", "atari target=6502", "omegasoft"] {
        let folder = Folder::with_program(name, text);
        let commands =
            "break 4 if m = 300; log 6 n,m; run; print n; print m; set n := m + 1; print a[1].n; until 7; print n";
        let lines = ["n = 5", "m = 300", "a[1].n = 301", "log 2: n = 20, m = 6", "n = 1"];
        assert_in_order(&folder.debug_with("a.pas", commands).ok().replace("log 2", "\nlog 2"), &lines);
        folder.debug_with("a.pas", "until 6; watch n").fails(2, "name the record as well");
    }
}

#[test]
fn a_return_address_without_a_line_still_says_where_it_leads() {
    both("program p; var x: real; begin x := 0; x := 1 / x end.", |folder| {
        let said = folder.debug_with("a.pas", "run; info stack").ok();
        assert!(said.contains("return to the runtime") && said.contains("return to p:1"), "{said}");
    });
}

#[test]
fn a_passed_routine_sees_the_variables_of_the_call_that_passed_it() {
    let text = "program p; procedure nothing; begin end;
        procedure outer(n: integer; procedure given);
          procedure inner; begin given;
            write(n:1) end;
        begin if n = 4 then given else if odd(n) then outer(n + 1, inner) else outer(n + 1, given) end;
        begin outer(1, nothing); writeln end.";
    for name in ["atari", "atari target=6502", "omegasoft"] {
        let commands = "break 4; run; print n; set n := 7; up; print n; continue; print n; continue";
        let said = Folder::with_program(name, text).debug_with("a.pas", commands).ok();
        assert_in_order(&said, &["n = 1", "n = 3", "7", "n = 3", "3"]);
    }
}

#[test]
fn a_jump_from_a_passed_routine_ends_the_calls_since_it_was_passed() {
    let text = "program p; procedure nothing; begin end;
        procedure outer(n: integer; procedure given); label 1;
          procedure inner; begin goto 1 end;
        begin if n = 4 then given else if n = 2 then outer(3, inner) else outer(n + 1, given);
          1: write(n) end;
        begin outer(1, nothing) end.";
    both(text, |folder| {
        let said = folder.debug_with("a.pas", "break 5; run; backtrace; reverse-step; backtrace").ok();
        assert_in_order(&said, &["#0 outer at a.pas:5", "#2 p at a.pas:6", "#0 inner at a.pas:3", "#5 p at a.pas:6"]);
    });
}

#[test]
fn a_conformant_array_is_refused_by_name() {
    let text = "program p; label 1; var a: array [1..2] of integer; procedure r; forward;
        procedure q(var v: packed array [l..h: integer] of integer); begin v[l] := h end;
        procedure r; begin end;
        begin 1: q(a) end.";
    let outcome = Folder::with_program("atari", text).run("check a.pas");
    assert_eq!(outcome.err.matches("error[").count(), 1, "{outcome:?}");
    outcome.fails(1, "no conformant array parameters");
}

#[test]
fn nothing_is_missed_that_an_open_comment_may_hide() {
    let text = "program p; label 1; procedure r; forward; procedure q; begin goto 1 end;
        (* procedure r; begin end; begin 1: r end.";
    let outcome = Folder::with_program("atari", text).run("check a.pas");
    assert_eq!(outcome.err.matches("error[").count(), 1, "{outcome:?}");
    outcome.fails(1, "never closed");
}
