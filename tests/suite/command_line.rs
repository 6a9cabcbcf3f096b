//! The subcommands, their files and their exit statuses.

use crate::support::{Folder, example, port_writes, project_file};

#[test]
fn every_example_compiles_without_a_word_and_runs() {
    for entry in std::fs::read_dir(project_file("examples")).unwrap() {
        let path = entry.unwrap().path();
        let folder = Folder::new().with("a.pas", std::fs::read(&path).unwrap()).with("tree.mod", example("tree.mod"));
        assert_eq!(folder.run("check a.pas").err, "", "{path:?}");
        if path.extension().unwrap() == "pas" {
            folder.run_typing("run a.pas --for 200ms", b"3\n").ok();
        }
    }
}

#[test]
fn the_image_that_is_built_is_the_one_that_ran() {
    let folder =
        Folder::new().with("a.pas", example("traffic.pas")).with("a.stim", "100 INT 0\n200 INT 1\n6000000 stop");
    folder.run("build a.pas").ok();
    folder.run("build a.pas -o a.bin").ok();
    let log = |file: &str| port_writes(&folder.run(&format!("run {file} --stimulus a.stim --log-ports")).ok());
    assert_eq!(log("a.pas").len(), 6);
    assert_eq!((log("a.hex"), log("a.bin")), (log("a.pas"), log("a.pas")));
}

#[test]
fn an_error_is_shown_with_a_caret() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; BEGIN\nPORT1 := PORTT1 END.");
    folder.run("check a.pas").fails(1, "2 | PORT1 := PORTT1 END.\n  |          ^^^^^^");
    folder.run("check a.pas --message-format short").fails(1, "a.pas:2:10: error[undeclared]: ");
}

#[test]
fn a_file_that_cannot_be_used_is_named_with_the_cause() {
    let folder =
        Folder::new().with("a.pas", example("blink.pas")).with("a.stim", "0 T0 0\n5ms P9 1").with("b.hex", ":01");
    folder.run("run none.pas").fails(2, "cannot read none.pas: no such file");
    folder.run("run a.pas --stimulus a.stim").fails(2, "a.stim:2: there is no pin `P9`");
    folder.run("run b.hex").fails(2, "cannot load b.hex: line 1");
    folder.run("build a.pas -o a.exe").fails(2, "the formats for the 8048 are .hex .bin");
    folder.run("run a.pas --dialect cobol").fails(2, "no dialect `cobol`");
}

#[test]
fn a_stimulus_from_a_later_release_is_refused() {
    let folder = Folder::new().with("a.pas", example("blink.pas")).with("a.stim", "# retroide stimulus 99\n");
    folder.run("run a.pas --stimulus a.stim").fails(2, "needs a newer retroide");
}

#[test]
fn new_starts_each_dialect_and_writes_over_nothing() {
    for dialect in compiler::DIALECTS {
        let folder = Folder::new();
        folder.run(&format!("new {} a.pas", dialect.name)).ok();
        assert_eq!(folder.run("run a.pas --for 1s").err, "");
        folder.run("new nascom a.pas").fails(2, "cannot make a.pas: file exists");
        assert_eq!(folder.read("a.pas"), dialect.template.as_bytes());
    }
}

#[test]
fn completions_and_the_man_page_have_the_subcommands_options() {
    assert!(Folder::new().run("completions fish").ok().contains("-l stimulus"));
    let page = Folder::new().run("man").ok();
    assert!(page.contains(".SH \"RETROIDE LINK\"") && page.contains("\\-\\-map"), "{page}");
}

#[test]
fn json_messages_are_one_to_a_line() {
    let said = Folder::new()
        .with("a.pas", "program p; type t = set of char; begin\n  total := 1 end.")
        .run("check a.pas --message-format json")
        .err;
    let messages: Vec<serde_json::Value> = said.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(messages[0]["severity"], "note");
    assert_eq!(
        ["severity", "file", "line", "column", "length"].map(|key| messages[1][key].to_string()),
        ["\"error\"", "\"a.pas\"", "2", "3", "5"]
    );
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_tells_where_it_was() {
    let folder =
        Folder::with_program("atari", "program p; procedure spin; begin\nrepeat until time < 0 end; begin\nspin end.");
    crate::terminal::Terminal::open_in(&[], &folder, "run a.pas", 80, 24)
        .see("Ctrl-C stops")
        .signal("INT")
        .see("interrupted")
        .see("spin at a.pas:2")
        .see("p at a.pas:3");
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let folder = Folder::with_program("atari", "program p; begin repeat writeln('y') until false end.");
    let outcome = folder.run_program("sh", &["-c", &format!("'{}' run a.pas | head -1", crate::support::BINARY)], b"");
    assert_eq!((&outcome.out[..], &outcome.err[..]), ("y\n", ""));
}

#[test]
fn an_image_that_reports_a_runtime_error_ends_with_its_status() {
    let text = "program p; var a: array [1..2] of integer; i: integer; begin i := 3; a[i] := i end.";
    for (dialect, image, number) in
        [("atari", "a.xex --target 6502", 2), ("atari", "a.pcode", 2), ("nascom", "a.nas", 20)]
    {
        let folder = Folder::with_program(dialect, text);
        folder.run(&format!("build a.pas -o {image}")).ok();
        let outcome = folder.run(&format!("run {image}"));
        assert!(outcome.status == 3 && outcome.err.starts_with(&format!("runtime error {number:02}:")), "{outcome:?}");
    }
}
