//! Going backwards, and what is told of time.

use debugger::{Cycles, Session};

use crate::support::{Folder, assert_in_order, example, obey, project_file, session};

const INTERRUPTED_Z80: &str = "VAR s: STRING[9]; n: INTEGER;
    PROCEDURE enable; CODE $3E,$0E,$ED,$47,$ED,$5E,$FB;
    FUNCTION f(k: INTEGER): INTEGER; BEGIN
    IF k > 0 THEN
    f := f(k - 1) + k END; BEGIN
    INIT mem[$D00] TO $E5,$F5,$21,$10,$0E,$34,$F1,$E1,$FB,$ED,$4D; INIT mem[$E00] TO $00,$0D;
    out(6, 0); out(6, $CF); out(6, 1); out(6, $97); out(6, $FE); enable;
    REPEAT
    n := n + f(3) + keyboard;
    writeln(n)
    UNTIL false END.";

const FILES_R65: &str = "program p; uses plotlib; var f: file; n: integer;
    func g(k); begin
    if k > 0 then
    g := g(k - 1) + k else g := 0 end; begin mem[$301] := 65; openw(f); n := 0;
    repeat
    n := n + g(3) + ord(keypressed); keypressed := chr(0);
    write(@f, n); writeln(n)
    until 0 end.";

const FILES_ATARI: &str = "program p; var f: file of integer; n: integer; q: ^real;
    function g(k: integer): integer; begin
    if k > 0 then
    g := g(k - 1) + k else g := 0 end; begin rewrite(f); grmode(5); n := 0;
    repeat new(q); q^ := n / 3;
    n := n + g(70) + stick(0) + time; color(n); plot(n mod 40 + 39, 5); sound(0, n, 10, 4);
    write(f, n); writeln(n); dispose(q)
    until false end.";

fn machines() -> [(Session, [&'static str; 2]); 6] {
    [
        (session("pascal48", &example("stopwatch.pas"), true), ["press space", "set sec := 7"]),
        (session("nascom", INTERRUPTED_Z80, true), ["type ab", "pin PA.0 %cycles AND 1"]),
        (session("r65", FILES_R65, true), ["type ab", "set n := 7"]),
        (session("atari-pcode", FILES_ATARI, true), ["pin STICK0 %cycles MOD 16", "set n := 7"]),
        (session("6502", FILES_ATARI, true), ["type ab", "set n := 7"]),
        (session("6809", &example("oven.pas"), true), ["press space", "set seconds := 7"]),
    ]
}

#[test]
fn forwards_and_back_is_where_it_was() {
    let mut random = fastrand::Rng::with_seed(5);
    for (mut session, inputs) in machines() {
        for _ in 0..25 {
            obey(&mut session, &format!("advance {}", random.u32(1..90_000)));
            obey(&mut session, inputs[random.usize(..2)]);
            let (motion, count) = (["stepi", "step"][random.usize(..2)], random.u8(1..40));
            obey(&mut session, motion);
            let look = |session: &Session| {
                (session.machine().cycles(), session.faces(), session.console_lines(48), session.traceback())
            };
            let (machine, seen) = (session.machine().snapshot(), look(&session));
            obey(&mut session, &format!("{motion} {count}"));
            let later = session.machine().snapshot();
            // A step that has left a handler passes over it on the way back.
            let back = if seen.3.contains("interrupt") {
                format!("goto {}", seen.0)
            } else {
                format!("reverse-{motion} {count}")
            };
            obey(&mut session, &back);
            assert!(look(&session) == seen && session.machine().same_as(&*machine), "{back} to {seen:?}");
            obey(&mut session, &format!("goto {}", random.u64(..=seen.0.0)));
            obey(&mut session, &format!("goto {}", later.cycles()));
            assert!(session.machine().same_as(&*later));
        }
    }
}

#[test]
fn a_recorded_run_replays_exactly() {
    let texts = [("pascal48", example("stopwatch.pas")), ("nascom", INTERRUPTED_Z80.into()), ("r65", FILES_R65.into())];
    for ((dialect, text), (_, [first, second])) in texts.into_iter().zip(machines()) {
        let folder = Folder::new().with("a.pas", text).with("in.stim", "# nothing\n");
        let options = format!("a.pas --dialect {dialect} --log-ports --screen");
        let script = format!(
            "advance 9001; {first}; advance 60000; {second}; advance 777; {first}; advance 50000; record a.stim"
        );
        let by_hand = folder.debug_with(&options, &script).ok();
        let replayed = folder.run(&format!("run {options} --stimulus a.stim")).ok();
        let bare = |text: &str| text.lines().filter(|line| !line.starts_with("stopped")).collect::<String>();
        assert_eq!(bare(&by_hand), bare(&replayed), "{dialect}");
    }
}

fn recursion() -> Folder {
    Folder::with_program(
        "nascom",
        "VAR n: INTEGER; s: STRING[9]; a: ARRAY [1..2] OF INTEGER;
        FUNCTION f(k: INTEGER): INTEGER; BEGIN
        IF k > 0 THEN
        f := f(k - 1) + k
        END; BEGIN s := 'old';
        n := f(2) + f(1);
        s := 'newer';
        writeln(n);
        a[n] := 1 END.",
    )
}

#[test]
fn each_way_back_stops_where_it_should() {
    recursion().check_debug(
        "run; reverse-step; reverse-next 3; reverse-next; reverse-next; break 7; run; reverse-step; reverse-step 2; print k; reverse-finish; print k;
        reverse-next; reverse-next",
        &[
            "stopped: error in main at a.pas:9",
            "stopped: step in main at a.pas:9",
            "stopped: step in main at a.pas:6",
            "stopped: step in main at a.pas:5",
            "stopped: start of history in main at a.pas:5",
            "stopped: step in f at a.pas:5",
            "k = 0",
            "stopped: step in f at a.pas:4",
            "k = 1",
            "stopped: step in f at a.pas:4",
"stopped: step in f at a.pas:3",
        ],
    );
}

#[test]
fn breakpoints_and_watches_hold_backwards() {
    recursion().check_debug(
        "run; break 3 if k = 2; watch s; reverse-continue; print s; reverse-continue; print k; delete; why s; print s; continue",
        &["stopped: watch 2 in main at a.pas:7", "s = 'newer' (was 'old')", "s = 'old'", "stopped: breakpoint 1 in f at a.pas:3", "k = 2",
            "stopped: write in main at a.pas:5", "s = ''", "stopped: error in main at a.pas:9"],
    );
}

#[test]
fn a_change_in_the_past_starts_a_new_future_and_replay_prints_nothing_twice() {
    let output = recursion().debug_with("a.pas", "run; goto 0; continue; reverse-next 2; set n := 2; continue").ok();
    let printed: Vec<_> = output.lines().filter(|line| !line.starts_with("stopped")).collect();
    assert_eq!(printed, ["4", "2", "exited"]);
}

#[test]
fn why_finds_a_register_a_pin_and_an_argument() {
    let folder = Folder::new().with("a.pas", example("stopwatch.pas"));
    folder.check_debug(
        "advance 25ms; why %p2.1; print PORT2; stepi; print %p2; why %t; reverse-finish",
        &[
            "stopped: write in SHOW at a.pas:22",
            "PORT2 = 1",
            "%p2 = 2",
            "stopped: write in TIMER_INT at a.pas:29",
            "stopped: step in AWAIT_PRESS at a.pas:40",
        ],
    );
    Folder::new()
        .with("a.pas", example("primes.pas"))
        .check_debug("type 6\\n; break 11; continue; why n", &["stopped: write in FACTORS at a.pas:20"]);
}

#[test]
fn the_start_stays_within_reach_of_a_long_run() {
    let mut session =
        session("pascal48", "PROGRAM P; BEGIN PORT1 := 1; WHILE TRUE DO INLINE(16_23, 0, 16_23, 0) END.", true);
    obey(&mut session, "advance 700000000");
    obey(&mut session, "goto 5");
    assert!(session.machine().cycles() <= Cycles(5) && session.frontier() >= Cycles(700_000_000));
}

#[test]
fn time_is_told_by_handler_line_and_routine() {
    let folder = Folder::new().with("a.pas", example("stopwatch.pas"));
    let output = folder
        .debug_with("a.pas", "log 31 ticks, sec + 1; advance 25ms; delete; advance 1s; info interrupts; info profile")
        .ok();
    assert_in_order(
        &output,
        &["log 1: TICKS = 1, SEC + 1 = 1", "log 1: TICKS = 2, SEC + 1 = 1", "external: never taken"],
    );
    assert!(output.contains("timer: count 102, period 10.00 ms, latency "), "{output}");
    let row = |what: &str| {
        output
            .lines()
            .find(|line| line.ends_with(what) && line.contains('%'))
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
    };
    assert_eq!((row("a.pas:22"), row(" TIMER_INT")[2]), (vec!["306", "0.1%", "102", "a.pas:22"], "102"));
}

#[test]
fn the_tutorial_plays_as_written() {
    let text = std::fs::read_to_string(project_file("docs/tutorial.md")).unwrap();
    let blocks = |kind: &'static str| text.split(kind).skip(1).map(|rest| rest.split("```").next().unwrap());
    let (commands, answers): (Vec<_>, Vec<_>) =
        blocks("```console\n").flat_map(str::lines).partition(|line| line.starts_with("(retroide) "));
    let folder = Folder::new().with("sum.pas", blocks("```pascal\n").next().unwrap());
    let output = folder.debug_with("sum.pas", &commands.join(";").replace("(retroide) ", "")).ok();
    assert_eq!(output.lines().collect::<Vec<_>>(), answers);
    assert!(output.contains("write in TIMER_INT"));
}
