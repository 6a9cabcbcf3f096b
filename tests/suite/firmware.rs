//! What Pascal/48 does for real firmware: its warnings, its listing, and other people's code.

use crate::support::{Folder, Outcome, assert_in_order, example, figure, port_writes};
use crate::terminal::Terminal;

fn check(text: &str) -> String {
    Folder::with_program("pascal48", text).run("check a.pas --message-format short").err
}

/// `text` gets just this warning, which a comment silences.
#[track_caller]
fn check_warning(text: &str, code: &str, lines: &[u32]) {
    let report = check(text);
    assert!(report.lines().count() == 1 && report.contains(&format!("warning[{code}]")), "{report}");
    for line in lines {
        assert!(report.contains(&format!("line {line}")) || report.contains(&format!("a.pas:{line}:")), "{report}");
    }
    let mut silenced: Vec<String> = text.lines().map(String::from).collect();
    silenced[lines[0] as usize - 1] += &format!(" (* retroide: allow={code} *)");
    assert_eq!(check(&silenced.join("\n")), "");
}

fn with_handler(handler: &str, main: &str) -> String {
    format!(
        "PROGRAM P; VAR X[2], S[7], N[40], M[41] : INTEGER; PROCEDURE TIMER_INT; BEGIN\n{handler} END;
         BEGIN X := 0; M := 0; START(TIMER); ENABLE(TIMER_INT);\n{main} END."
    )
}

#[test]
fn a_handler_that_destroys_a_live_value_is_named_with_the_line_that_needs_it() {
    let counting = "WHILE TRUE DO PORT1 := X + 3";
    check_warning(&with_handler("PORT2 := 1", counting), "handler-clobbers", &[2, 4]);
    let saving = "S := ACCUMULATOR; N := 1; ACCUMULATOR := S";
    check_warning(&with_handler(saving, "WHILE TRUE DO PORT1 := M"), "handler-clobbers", &[2, 4]);
    let flagging = "FLAG1 := TRUE; IF FLAG1 THEN X := 1";
    check_warning(&with_handler("COMPLEMENT(FLAG1)", flagging), "handler-clobbers", &[2, 4]);

    assert_eq!(check(&with_handler(&format!("SELECT(REG_BANK1); {saving}"), "WHILE TRUE DO PORT1 := M")), "");
    assert_eq!(check(&with_handler("PORT2 := 1", &format!("DISABLE(TIMER_INT); {counting}"))), "");
    assert_eq!(check(&with_handler("PORT2 := 1", "WHILE T0 DO")), "");
}

#[test]
fn the_debugger_warns_when_a_value_really_is_destroyed_or_was_never_set() {
    let run = |text: &str| Folder::with_program("pascal48", text).run("run a.pas --for 1s").err;
    assert!(run(&with_handler("PORT2 := 1", "WHILE TRUE DO PORT1 := X + 3")).contains("has just destroyed the A"));
    assert!(run("PROGRAM P; VAR X[40] : INTEGER; BEGIN\nPORT1 := X END.").contains("warning[uninitialised]"));
    assert_eq!(run("PROGRAM P; VAR X[40] : INTEGER; BEGIN X := 1; PORT1 := X END."), "");
}

#[test]
fn the_deepest_call_and_a_handler_must_fit_the_stack() {
    let nested = |depth: usize| {
        let calls: String = (1..depth).map(|n| format!("PROCEDURE Q{n}; BEGIN Q{} END; ", n - 1)).collect();
        format!(
            "PROGRAM P; PROCEDURE TIMER_INT; BEGIN END;\nPROCEDURE Q0; BEGIN END; {calls}
             BEGIN ENABLE(TIMER_INT); Q{} END.",
            depth - 1
        )
    };
    assert_eq!(check(&nested(7)), "");
    check_warning(&nested(8), "stack-depth", &[2, 3]);
}

#[test]
fn variables_may_share_an_address_unless_both_are_live() {
    let program = |body: &str| {
        format!(
            "PROGRAM P; PROCEDURE Q; VAR B[3] : INTEGER; BEGIN\nB := 1; PORT2 := B END;
             PROCEDURE R; VAR A[3] : INTEGER; BEGIN\n{body} END; BEGIN R END."
        )
    };
    assert_eq!(check(&program("Q; A := 2; PORT1 := A; Q")), "");
    check_warning(&program("A := 2; Q; PORT1 := A"), "overlap", &[2, 4]);
}

#[test]
fn a_register_under_two_banks_and_an_interrupt_without_a_handler() {
    check_warning("PROGRAM P; VAR X[2] : INTEGER; BEGIN\nX := 1; SELECT(REG_BANK1);\nPORT1 := X END.", "bank", &[3, 2]);
    check_warning("PROGRAM P; BEGIN\nENABLE(EXTERN_INT) END.", "no-handler", &[2]);
}

#[test]
fn the_compile_pane_maps_the_stack_the_pages_and_the_lines() {
    let folder = Folder::new().with("a.pas", example("stopwatch.pas"));
    let mut ide = Terminal::open(&folder, "a.pas", 120, 40);
    ide.choose("compile").choose("zoom").see("Stack").see("Page 0").see("TICKS").see("cycles");
}

fn listing(text: &str, options: &str) -> String {
    let folder = Folder::with_program("pascal48", text);
    folder.run(&format!("build a.pas --listing a.lst {options}"));
    String::from_utf8(folder.read("a.lst")).unwrap()
}

#[test]
fn each_option_shapes_the_listing() {
    let text = "PROGRAM P; VAR X[2] : INTEGER;\nBEGIN\nX := 3_1 END.";
    let parts = ["PAGE    1", "X := 3_1", "CROSS REFERENCE", "RAM DATA MAP", "MOV R2", "BASE OF"];
    let missing = |options: &str| {
        let listing = listing(text, options);
        parts.into_iter().filter(|part| !listing.contains(part)).collect::<Vec<_>>()
    };
    assert_eq!(missing(""), [""; 0]);
    assert_eq!(missing("--options A-"), ["MOV R2"]);
    assert_eq!(missing("--options H-"), ["PAGE    1"]);
    assert_eq!(missing("--options X-"), ["CROSS REFERENCE", "RAM DATA MAP"]);
    assert_eq!(missing("--options W-,L-"), ["X := 3_1", "BASE OF"]);
    assert_eq!(missing("--options T+"), ["PAGE    1", "CROSS REFERENCE", "RAM DATA MAP", "MOV R2"]);
    assert_eq!(missing("--options A-,X-,A=,X="), [""; 0]);
    assert!(listing(text, "--options I+").contains("000  04 09") && !listing(text, "").contains("ROM IMAGE"));

    let paged = listing(&format!("(*$P11,L'CLOCK'*){}{text}", "\n".repeat(11)), "");
    assert!(paged.split('\x0C').nth(1).unwrap().contains("CLOCK\n\n009    12  PROGRAM"), "{paged}");
    let hidden = listing("PROGRAM P;\n(*$L-*) BEGIN\n(*$L=*) END.", "");
    assert!(!hidden.contains("BEGIN") && hidden.contains("END."));
}

#[test]
fn the_listing_has_the_manuals_words() {
    let long = format!("CONST C = '{}';|", "x".repeat(256));
    let deep = format!("|{}", "BEGIN ".repeat(3000));
    // Declarations, then statements, over X, B and V.
    let cases = [
        ("|X := 3_1", "BASE OF 3_1 IS NOT"),
        ("|(*$O250*) CASE X OF 0: X := 1; 1: X := 2; 2: X := 3; 3: X := 4 END", "CASE STATEMENT CODE IS SHIFTED"),
        ("PROCEDURE Q; LABEL 1; PROCEDURE R; BEGIN GOTO 1 END; BEGIN R; 1: END;|Q", "POSSIBLE PSW ERROR"),
        ("PROCEDURE TIMER_INT; BEGIN END;|TIMER_INT", "INTERRUPT HANDLER REFERENCED"),
        ("PROCEDURE TIMER_INT; BEGIN END; PROCEDURE COUNT_INT; BEGIN END;|", "INTERRUPT REDEFINED BY COUNT_INT"),
        ("|END. X", "LINES FOLLOWING END OF PROGRAM IGNORED"),
        ("Y[1] : INTEGER;|", "Y LOCATED WITHIN COMPILER TEMPORARIES"),
        ("Y[9] : INTEGER;|", "Y LOCATED WITHIN PROGRAM STACK"),
        ("|(*$O100*) X := 1; (*$O50*) X := 2", "ORIGIN LESS THAN LOCATION"),
        ("BUS[3] : INTEGER;|", "BUS REDEFINED BY PROGRAM"),
        ("Y[0,ROM] : INTEGER;|", "ROM VARIABLE Y NOT INITIALIZED"),
        ("Y[0,ROM] : ARRAY [1..3] OF INTEGER; VALUE Y = (1, 2);|", "TOO FEW VALUES"),
        ("Y[0,ROM] : ARRAY [1..1] OF INTEGER; VALUE Y = (1, 2);|", "TOO MANY VALUES"),
        ("PROCEDURE Q; LABEL 1; BEGIN 1: END;|Q", "UNREFERENCED LABEL : 1"),
        ("PROCEDURE Q; BEGIN END;|", "UNREFERENCED PROCEDURE Q"),
        ("Y[,ROM] : INTEGER;|", "GLOBAL ROM REQUIRES ADDRESS"),
        ("Y : INTEGER;|", "ADDRESS SPECIFICATION REQUIRED FOR Y"),
        ("|X := V", "ARRAY REFERENCE EXPECTED FOR V"),
        ("Y[255,ROM] : ARRAY [1..3] OF INTEGER;|", "ILLEGAL ADDRESS REFERENCE"),
        ("|X := 256", "CONSTANT EXCEEDS RANGE"),
        ("|FOR X := 1 TO 2 DO X := 3", "CONTROL VARIABLE X IS REDEFINED"),
        ("|X := 2_2", "DIGIT GREATER THAN BASE"),
        ("|X := 40_1", "ILLEGAL BASE"),
        ("PROCEDURE Q; FORWARD;|Q", "FORWARD PROCEDURE Q NOT DEFINED"),
        ("X[3] : INTEGER;|", "IDENTIFIER X DECLARED TWICE"),
        ("|X := Y", "IDENTIFIER Y NOT DECLARED"),
        ("|X := ?", "ILLEGAL CHARACTER ?"),
        ("Y[3,DISK] : INTEGER;|", "ILLEGAL MEMORY REFERENCE"),
        ("|X := ORD 'AB'", "ILLEGAL STRING REFERENCE"),
        (&format!("PROCEDURE Q; {}BEGIN END;|Q", long.replace('|', " ")), "MAXIMUM STRING LENGTH"),
        ("|V[5] := 0", "INDEX 5 OUT OF BOUNDS"),
        ("|X[1] := 0", "INVALID ARRAY REFERENCE"),
        ("Y[3] : INTEGER[1];|", "INVALID BIT BOOLEAN REFERENCE"),
        ("Y[3] : BOOLEAN[8];|", "INVALID BIT REFERENCE"),
        ("PROCEDURE Q; CONST C = 1; BEGIN C := 2 END;|Q", "INVALID EXPRESSION REFERENCE"),
        ("|FOR PORT1 := 1 TO 2 DO", "INVALID LOOP CONTROL VARIABLE"),
        ("Y[3] : REAL;|", "INVALID TYPE SPECIFICATION REAL"),
        ("Y[X] : INTEGER;|", "X IS NOT A CONSTANT"),
        ("PROCEDURE Q; BEGIN END;|Q(1)", "NOT A PREDECLARED PROCEDURE"),
        ("Y[40] : ARRAY [2..1] OF INTEGER;|", "LOW BOUND EXCEEDS HIGH BOUND"),
        ("PROCEDURE Q; LABEL 1, 1; BEGIN 1: END;|Q", "MULTIDECLARED LABEL"),
        ("PROCEDURE Q; LABEL 1; BEGIN 1: ; 1: END;|Q", "MULTIDEFINED LABEL"),
        ("|CASE X OF 1: ; 1: END", "MULTIDEFINED CASE LABEL"),
        ("|X := ORD ''", "NULL STRING INVALID"),
        ("|(*$B-,O250*) REPEAT X := X + 3; PORT1 := X UNTIL T0", "PAGE BOUNDARY ERROR"),
        ("|T0 := TRUE", "READ ONLY VARIABLE T0"),
        ("|(*$O50*) X := 1; (*$O50*) X := 2", "REDEFINED ROM"),
        ("|START(X)", "REFERENCE MUST BE"),
        ("|(* open", "RUNAWAY NESTED COMMENT"),
        (&deep, "STATEMENT TOO COMPLICATED"),
        ("|IF X THEN", "TYPE IS EXPECTED"),
        ("|X := B", "TYPE IS UNEXPECTED"),
        ("|GOTO 1", "UNDECLARED LABEL : 1"),
        ("PROCEDURE Q; LABEL 1; BEGIN GOTO 1 END;|Q", "UNDEFINED LABEL : 1"),
        ("|X(1)", "UNEXPECTED IDENTIFIER X"),
        ("|IF B X := 1", "SYNTAX ERROR"),
    ];
    let missed = cases.into_iter().filter_map(|(parts, words)| {
        let (declarations, statements) = parts.split_once('|').unwrap();
        let variables = "X[2] : INTEGER; B[4] : BOOLEAN; V[32] : ARRAY [1..4] OF INTEGER;";
        let text = format!("PROGRAM P; VAR {variables} {declarations} BEGIN {statements}\nEND.");
        (!listing(&text, "").contains(words)).then(|| format!("{words}: {}", check(&text)))
    });
    assert_eq!(missed.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn a_syntax_error_says_which_symbol_was_inserted_deleted_or_replaced() {
    let repair = |statement: &str| {
        let text = format!("PROGRAM P; VAR X[2] : INTEGER; BEGIN\n{statement} END.");
        let report = Folder::with_program("pascal48", &text).run("check a.pas").err;
        assert_eq!(report.matches("error[").count(), 1, "{report}");
        report
    };
    assert!(repair("IF T0 X := 1").contains("insert"), "{}", repair("IF T0 X := 1"));
    assert!(repair("IF T0 ) THEN X := 1").contains("delete"), "{}", repair("IF T0 ) THEN X := 1"));
    assert!(repair("IF T0 DO X := 1").contains("replace"), "{}", repair("IF T0 DO X := 1"));
}

#[test]
fn asm_is_the_source_of_the_same_bytes() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; BEGIN WHILE T0 DO PORT1 := 160 END.");
    folder.run("build a.pas --asm a.asm").ok();
    let source = String::from_utf8(folder.read("a.asm")).unwrap();
    let code: Vec<&str> = source.lines().map(|line| line.split(';').next().unwrap().trim()).collect();
    assert_in_order(&code.join("\n"), &["ORG 0000H", "JMP L009", "MOV A,#0A0H", "OUTL P1,A", "END"]);
}

fn record(address: u16, bytes: &[u8]) -> String {
    let fields = [&[bytes.len() as u8][..], &address.to_be_bytes(), &[0], bytes].concat();
    let sum = fields.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte));
    format!(":{}{sum:02X}\n", fields.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
}

fn hex(records: &[(u16, &[u8])]) -> String {
    records.iter().map(|(address, bytes)| record(*address, bytes)).collect::<String>() + ":00000001FF\n"
}

fn writes(outcome: Outcome) -> Vec<String> {
    port_writes(&outcome.ok()).into_iter().map(|write| write.1).collect()
}

#[test]
fn link_fills_the_room_of_an_external_procedure() {
    let folder = Folder::with_program("pascal48", "PROGRAM P; PROCEDURE Q; EXTERNAL[4]; BEGIN Q END.")
        .with("q.hex", hex(&[(9, &[0x23, 0x5A, 0x39, 0x83])]))
        .with("long.hex", hex(&[(9, &[0; 5])]));
    folder.run("run a.pas").fails(3, "the code of Q is not in the image");
    assert_eq!(writes(folder.run("run a.pas --link q.hex --log-ports")), ["P1 5A"]);
    folder.run("build a.pas --link long.hex").fails(1, "a byte at 00D, outside the room");
}

#[test]
fn the_chip_sets_the_memories_and_the_clock_the_delays() {
    let text = "PROGRAM P; VAR X[100] : INTEGER; BEGIN X := 1; DELAY(10) END.";
    let folder = Folder::with_program("pascal48", text);
    for (chips, status) in [(&["8035", "8048", "8748"][..], 1), (&["8039", "8040", "8049", "8050", "8749"], 0)] {
        chips.iter().for_each(|chip| assert_eq!(folder.run(&format!("check a.pas --chip {chip}")).status, status));
    }
    folder.run("check a.pas --chip 8051").fails(2, "8749");
    let stated = Folder::new().with("a.pas", format!("(* retroide: dialect=pascal48 chip=8049 clock=3MHz *) {text}"));
    let cycles = |options: &str| figure(&stated.run(&format!("run a.pas --stats {options}")).err, "cycles:");
    assert!((cycles("") - 2000.0).abs() < 30.0 && (cycles("--clock 9MHz") - 6000.0).abs() < 70.0);
}

#[test]
fn another_assemblers_image_is_debugged_across_both_banks() {
    // SEL MB1; CALL 800H; SEL MB0; JMP $. There: MOV A,#7; OUTL P1,A; RET.
    let image = hex(&[(0, &[0xF5, 0x14, 0x00, 0xE5, 0x04, 0x04]), (0x800, &[0x23, 0x07, 0x39, 0x83])]);
    let folder = Folder::new().with("a.hex", image);
    let said = folder.debug_with("a.hex", "break *0x802; run; stepi; print %p1; why %p1; print %pc").ok();
    assert_in_order(&said, &["%p1 = 7", "%pc = 2050"]);
    let mut ide = Terminal::open(&folder, "a.hex", 80, 24);
    ide.see("L004:").press("F7 F7").see("MOV A,#07H").press("^R").see("PC 001");
}

#[test]
fn a_bad_hex_file_is_refused_with_its_line() {
    let refused =
        |text: String, words: &str| Folder::new().with("a.hex", text).run("run a.hex --chip 8748").fails(2, words);
    refused(record(0, &[0]) + ":0100010000FF\n", "line 2");
    refused(hex(&[(0, &[0, 0]), (1, &[1])]), "line 2");
    refused(hex(&[(0, &[0]), (0x400, &[1])]), "line 2");
}

#[test]
fn procedures_are_ordered_so_that_no_loop_lies_across_a_page_edge() {
    let writes = |count: usize| (1..=count).map(|n| format!("PORT1 := {n}; ")).collect::<String>();
    let text = format!(
        "PROGRAM P; PROCEDURE STRAIGHT; BEGIN {} END; PROCEDURE ROUND; BEGIN REPEAT {} UNTIL T0 END;
         BEGIN STRAIGHT; ROUND; {} END.",
        writes(110),
        writes(20),
        writes(20)
    );
    let [arranged, by_hand] = ["", "(*$O9*)"].map(|origin| {
        Folder::with_program("pascal48", &format!("{origin}{text}")).run("run a.pas --stats --log-ports")
    });
    assert_eq!(figure(&arranged.err, "bytes:") + 2.0, figure(&by_hand.err, "bytes:"));
    assert_eq!(port_writes(&arranged.out), port_writes(&by_hand.out));
}
