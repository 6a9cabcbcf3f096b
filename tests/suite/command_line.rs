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
