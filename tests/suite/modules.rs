//! Programs in several files: compiled together, or one by one and linked.

use crate::support::{Folder, assert_in_order, example};

const PROGRAM: &str = "program main; global total: integer; external function down(n: integer; s: string): real;
    external procedure each(procedure visit(n: integer));
    public function up(n: integer): real; begin total := total + 1;
    up := down(n - 1, 'ab') + 0.5 end;
    procedure search; label 1; var sum: integer; procedure add(n: integer); begin sum := sum + n; if n = 90 then goto 1 end;
    begin sum := 0; each(add); 1: write(sum) end;
    begin total := 0; search; writeln(up(100):6:1, total:4) end.";
const MODULE: &str = "module other; global total: integer; external function up(n: integer): real;
    function down(n: integer; s: string): real; begin
    if n = 0 then down := length(s) else down := up(n) end;
    procedure each(procedure visit(n: integer)); procedure from(n: integer); begin visit(n); from(n + 1) end; begin from(1) end; modend.";

fn pair(first: &str, second: &str) -> Folder {
    Folder::with_program(&format!("atari target={first}"), PROGRAM)
        .with("b.mod", format!("(* retroide: dialect=atari target={second} *) {MODULE}"))
}

#[test]
fn every_mixture_of_code_runs_together_and_linked() {
    for (first, second, image) in [
        ("6502", "6502", "a.xex"),
        ("6502", "atari-pcode", "a.pcode"),
        ("atari-pcode", "6502", "a.pcode"),
        ("atari-pcode", "atari-pcode", "a.pcode"),
    ] {
        let folder = pair(first, second);
        assert_eq!(folder.run("run b.mod a.pas").ok(), "4095  52.0 100\n", "{first} {second}");
        ["build a.pas -o a.obj", "build b.mod", "link a.obj b.obj"]
            .into_iter()
            .for_each(|command| _ = folder.run(command).ok());
        assert_eq!(folder.run(&format!("run {image}")).ok(), "4095  52.0 100\n", "{first} {second}");
        assert!(
            String::from_utf8(folder.read("a.map"))
                .unwrap()
                .lines()
                .any(|line| line.contains(" down ") && line.ends_with(" other"))
        );
    }
}

#[test]
fn a_mixed_program_is_debugged_across_its_modules() {
    let said = pair("atari-pcode", "6502")
        .debug_with("a.pas b.mod", "break b.mod:3; run; print s; step; step; bt; up; print n; print total")
        .ok();
    assert_in_order(
        &said,
        &[
            "s = 'ab'",
            "#0 up at a.pas:4",
            "#1 down at b.mod:3",
            "#2 up at a.pas:4",
            "#3 main at a.pas:7",
            "n = 99",
            "total = 2",
        ],
    );
}

#[test]
fn names_that_do_not_match_are_told_with_their_modules() {
    let wrong =
        "(* retroide: dialect=atari *) module wrong; function down(n: integer): real; begin down := 0 end; modend.";
    let folder = pair("6502", "6502").with("c.mod", wrong);
    ["build a.pas -o a.obj", "build b.mod", "build c.mod"].into_iter().for_each(|command| _ = folder.run(command).ok());
    for [main, good, bad] in [["link a.obj", "b.obj", "c.obj"], ["build a.pas", "b.mod", "c.mod"]] {
        folder.run(main).fails(1, "down is undefined: main wants it");
        folder.run(&format!("{main} {good} {bad}")).fails(1, "down is defined twice, in other and in wrong");
        folder.run(&format!("{main} {bad}")).fails(1, "2 parameters in main, but ");
    }
    folder.run("link b.obj").fails(1, "none of the modules is a PROGRAM");
    folder.run("run b.mod").fails(2, "a module runs only with its program");
    folder.run("link a.pas").fails(2, "cannot link a.pas");
    folder.run("run a.obj").fails(2, "it is an object file");
    folder.run("debug a.pas b.obj").fails(2, "it is an object file");
}

#[test]
fn a_comment_can_name_the_modules() {
    let folder = Folder::new().with("a.pas", example("census.pas"));
    folder.run("run a.pas").fails(1, "there is no file tree.mod");
    assert!(folder.with("tree.mod", example("tree.mod")).run("run a.pas").ok().starts_with("a **\nc *\n"));
}

#[test]
fn omegasoft_modules_share_by_entry_and_external() {
    let module = "module other; var count: integer entry; function twice(b: byte; n: integer): integer; entry; begin count := count + 1; twice := 2 * n + ord(b) end; modend.";
    let text = "program p(output); var count: integer external; function twice(b: byte; n: integer): integer; external; begin count := 4; writeln(twice(#1, 20):1, count:2) end.";
    assert_eq!(Folder::with_program("omegasoft", text).with("b.mod", module).run("run a.pas b.mod").ok(), "41 5\n");
}
