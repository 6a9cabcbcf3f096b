//! R65 Pascal and its P-code machine, beyond the corpus.

use crate::support::{Folder, assert_in_order, example, figure, project_file};

fn program(text: &str) -> Folder {
    Folder::with_program("r65", &format!("program p; {text}"))
}

#[track_caller]
fn check_output(text: &str, output: &str) {
    for options in ["", "-O0"] {
        let outcome = program(text).run(&format!("run a.pas {options}"));
        assert_eq!((outcome.err.as_str(), outcome.out.as_str()), ("", output));
    }
}

#[test]
fn the_benchmarks_are_no_larger_and_run_a_tenth_fewer_p_codes() {
    for row in std::fs::read_to_string(project_file("tests/corpus/r65/baseline.tsv")).unwrap().lines().skip(1) {
        let [name, bytes, count, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let source = std::fs::read(project_file(&format!("tests/corpus/r65/{name}.pas"))).unwrap();
        let report = Folder::new().with("a.pas", source).run("run a.pas --stats").err;
        assert!(figure(&report, "bytes:") <= bytes.parse().unwrap(), "{name}: {report}");
        assert!(figure(&report, "cycles:") <= 0.9 * count.parse::<f64>().unwrap(), "{name}: {report}");
    }
}

#[test]
fn names_match_their_spelling_first_and_semicolons_may_be_missing() {
    check_output(
        "uses syslib; var ab, AB: integer; begin ab := 1 AB := 2 write(ab, AB, _abs(-3), ''', Cr, LF) end.",
        "123'\n",
    );
    check_output(
        "var r: array[2] of real; i: integer; begin i := 1; r[i] := 2.5; write(trunc(r[i] * r[1]), -2 shr 1) end.",
        "6-1",
    );
}

#[test]
fn what_went_wrong_in_silence_keeps_its_result_and_warns() {
    let outcome = program("var a: array[1] of integer; i: integer; begin i := 2;\nwrite(a[i]);\nwrite(200 * 200);\nwrite(-20000 < 20000) end.").run("run a.pas");
    let warnings: Vec<_> = outcome.err.lines().map(|line| line.split(']').next().unwrap()).collect();
    assert_eq!(
        warnings,
        ["a.pas:2:1: warning[index-out-of-range", "a.pas:3:1: warning[overflow", "a.pas:4:1: warning[far-comparison"]
    );
    assert_eq!(outcome.out, "272320");
}

#[test]
fn strlib_works_on_strings() {
    check_output(
        "uses strlib; const hi = 'hello'; var s, t: cpnt; begin s := _new; t := new; strcpy(hi, s); stradd('!', s); write(@s, 12);
        strinsc('<', 0, s); strdelc(1, s); s[1] := 'E'; intstr(-5, t, 4); write(s, t, strlen(s), strpos('l', s, 3), strcmp(s, t), strcmp(t, 'a'));
        hexstr(171, t); write(t); release(t); release(s) end.",
        "<Ello!12  -5831-1AB",
    );
    for (statement, error) in [
        ("s := nil; write(s)", 89),
        ("s := 'abc'; s[0] := 'x'", 90),
        ("s := new; while 1 do write(@s, 1)", 91),
        ("s := new; release(nil)", 92),
    ] {
        program(&format!("uses strlib; var s: cpnt; begin {statement} end."))
            .run("run a.pas")
            .fails(3, &format!("runtime error {error}"));
    }
}

#[test]
fn mathlib_is_right_to_five_digits() {
    let calls = [
        ("sqrt(2.)", 2_f64.sqrt()),
        ("sin(390.)", 0.5),
        ("cos(-135.)", -0.5_f64.sqrt()),
        ("tan(60.)", 3_f64.sqrt()),
        ("ln(0.001)", 0.001_f64.ln()),
        ("log(5e7)", 5e7_f64.log10()),
        ("exp(-9.5)", (-9.5_f64).exp()),
        ("readflo(@0)", -1250.0),
    ];
    let writes: String = calls.iter().map(|call| format!("writeflo(@0, {}); writeln; ", call.0)).collect();
    let output = program(&format!("uses mathlib; begin {writes} end.")).run_typing("run a.pas", b" -1.25e3\n").ok();
    for (line, (call, exact)) in output.lines().zip(calls) {
        assert!((line.trim().parse::<f64>().unwrap() / exact - 1.0).abs() < 6e-5, "{call}: {line}");
    }
    check_output(
        "uses mathlib; begin writefix(@0, 2, -pi); writefix(@0, 0, 99.5); write(' ', trunc(sqrt(169.))) end.",
        "      -3.14        100 13",
    );
}

#[test]
fn arglib_takes_what_follows_two_dashes() {
    let folder = program(
        "uses syslib, arglib; var n, cycle, drive: integer; name: array[15] of char; absent: boolean; f: file; ch: char;
        begin agetval(n, absent); agetstring(name, absent, cycle, drive); asetfile(name, cycle, drive, ' '); openr(f); read(@f, ch);
        agetval(n, absent); write(n, ch, cycle, drive, absent) end.",
    );
    assert_eq!(folder.with("data", "x").run("run a.pas -- 42 DATA.0A,1").ok(), "42x1011");
}

#[test]
fn plotlib_draws_on_the_screen() {
    let folder = program(
        "uses plotlib; begin grinit; cleargr; move(0, 117); draw(3, 117, white); plot(1, 117, inverse); plot(-1, 114, white);
        move(8, 114); write(@plotdev, 'Hi'); plotmap(0, 110, $8001) end.",
    );
    assert!(folder.run("run a.pas --screen").ok().starts_with("⠁⠉  H   i\n⠁⢀\n"));
    let screen = program(
        "uses syslib; begin write('abc', cle, cle, dch, cdn, 'd', hom, ich, pon, 'e', pof); write(@printer, 7, cr, lf) end.",
    );
    assert!(screen.run("run a.pas --screen --printer p").ok().contains("\neac\n d\n"));
    assert_eq!(screen.read("p"), b"e7\n");
}

#[test]
fn sectors_go_to_the_disk_image() {
    let folder = program(
        "uses syslib, disklib; var e: integer; begin mem[$1000] := 65; putsec(1, 0, $1000, e); putsec(2, 1, $1000, e); write(e);
        getsec(2, 1, $1100, e); write(mem($1100)); getsec(11, 0, $1100, e); dskname; write(e, filnam[0], freedsk(0, false)) end.",
    );
    assert_eq!(folder.run("run a.pas --disk-image d").ok(), "0654A99");
    assert_eq!((folder.read("d").len(), folder.read("d")[11 * 256]), (12 * 256, 65));
    assert_eq!(folder.run("run a.pas").ok(), "707 0");
}

#[test]
fn call_runs_6502_code_but_not_the_systems() {
    // SED, CLC, LDA #$19, ADC #$28, STA $10, RTS.
    let pokes: String = (0x200..)
        .zip([0xF8, 0x18, 0xA9, 0x19, 0x69, 0x28, 0x85, 0x10, 0x60])
        .map(|(at, byte)| format!("mem[{at}] := {byte}; "))
        .collect();
    check_output(&format!("begin {pokes} call($200); write(mem[$10] = $47) end."), "1");
    program("begin call($e01e) end.").run("run a.pas").fails(3, "R65's own ROM");
    program("uses wildlib; begin run end.").run("check a.pas").fails(1, "wildlib needs the R65's own operating system");
}

#[test]
fn no_name_reaches_outside_the_disk() {
    let folder = program("var f: file; begin filename; openw(f); write(@f, 'x'); close(f) end.")
        .with("d/keep", "")
        .with("secret", "s");
    std::os::unix::fs::symlink("../secret", folder.path().join("d/link")).unwrap();
    for name in ["../secret", "/secret", "..", "link"] {
        assert_ne!(folder.run_typing("run a.pas --disk d", format!("{name}\n").as_bytes()).status, 0, "{name}");
    }
    folder.run_typing("run a.pas --disk d", b"KEEP.1,0\n").ok();
    assert_eq!((folder.read("secret"), folder.read("d/keep")), (b"s".into(), b"x".into()));
}

#[test]
fn a_damaged_p_code_file_is_error_33_or_34() {
    let folder = Folder::new().with("a.pas", example("primes.pas"));
    folder.run("build a.pas").ok();
    assert!(folder.run_typing("run a.pcode", b"12\n").ok().ends_with("12 = 2 * 2 * 3\n"));
    let (good, mut random) = (folder.read("a.pcode"), fastrand::Rng::with_seed(65));
    for round in 0..20 {
        let (mut bytes, at) = (good.clone(), random.usize(..good.len() - 14));
        if round % 2 == 0 {
            bytes[at] ^= random.u8(1..)
        } else {
            bytes.truncate(at)
        }
        Folder::new().with("a.pcode", bytes).run("run a.pcode").fails(3, "runtime error 33");
    }
    // As the original wrote them: LITB 7, PRTN, and then no P-code.
    let outcome = Folder::new().with("a.pcode", [6, 0, 0x20, 7, 0x1E, 0xEE, 0xFF, 0xFF]).run("run a.pcode");
    assert!(outcome.out == "7" && outcome.err.contains("runtime error 34"), "{outcome:?}");
}

#[test]
fn the_debugger_steps_into_a_library_and_names_the_stack() {
    let folder = Folder::new()
        .with("src/LIB.PAS", "library lib; var seen: integer;\nfunc half(n; c: packed char); var t: integer; begin\nt := n;\nhalf := 100 div t end;\nbegin seen := 5 end.")
        .with("src/a.pas", "{ retroide: dialect=r65 } program p; uses lib; begin\nwrite(1 + half(0, 'ab')) end.");
    let outcome = folder
        .debug_with("src/a.pas", "break 2; run; step; print c; print seen; next; info stack; disassemble; continue");
    assert_in_order(
        &outcome.out,
        &["stopped: step in half at LIB.PAS:3", "c = 'ab'", "seen = 5", "4: half := 100 div t end;"],
    );
    let meanings: Vec<_> = outcome
        .out
        .lines()
        .skip_while(|line| !line.ends_with("in use"))
        .skip(1)
        .take(8)
        .map(|line| &line[11..])
        .collect();
    assert_eq!(meanings, ["t", "return to p:2", "dynamic link", "static link", "c", "n", "half", "operand"]);
    assert!(
        outcome.err.contains("runtime error 31: division by zero\n#0 half at LIB.PAS:4\n#1 p at a.pas:2"),
        "{outcome:?}"
    );
}
