//! Random Pascal/48 programs write to their port what a plain evaluation of their tree does.

use fastrand::Rng;

use crate::support::{Folder, port_writes};

/// Registers, RAM and XRAM. The elements of V follow them in `State::cells`.
const VARIABLES: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];
const COUNTERS: [&str; 2] = ["I", "J"];
const DECLARATIONS: &str = "A[2], B[3], C[4], D[40], E[41], F[5,XRAM], G[43], I[5], J[44], S[7], N[60] : INTEGER;
    V[48] : ARRAY [0..3] OF INTEGER;";
type Operator = (&'static str, fn(u8, u8) -> u8);
const OPERATORS: [Operator; 5] = [
    ("+", u8::wrapping_add),
    ("-", u8::wrapping_sub),
    ("AND", |a, b| a & b),
    ("OR", |a, b| a | b),
    ("XOR", |a, b| a ^ b),
];
const SHIFTS: [Operator; 4] = [
    ("SHL", |a, n| a << n),
    ("SHR", |a, n| a >> n),
    ("ROTL", |a, n| a.rotate_left(n.into())),
    ("ROTR", |a, n| a.rotate_right(n.into())),
];
const RELATIONS: [Operator; 7] = [
    ("=", |a, b| (a == b).into()),
    ("<>", |a, b| (a != b).into()),
    ("<", |a, b| (a < b).into()),
    ("<=", |a, b| (a <= b).into()),
    (">", |a, b| (a > b).into()),
    (">=", |a, b| (a >= b).into()),
    ("BIT", |a, n| a >> n & 1),
];

#[derive(Default)]
struct State {
    cells: [u8; 11],
    counters: [u8; 2],
    port: Vec<u8>,
}

/// A piece of a program: its text, and what it does.
type Piece<T> = (String, Box<dyn Fn(&mut State) -> T>);

struct Writer(Rng);

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    /// Gives the number of a cell. The counters from `level` up are in use.
    fn place(&mut self, level: usize) -> Piece<usize> {
        match self.0.usize(..11) {
            7.. if level < 2 && self.0.bool() => {
                (format!("V[{}]", COUNTERS[level]), Box::new(move |state| 7 + usize::from(state.counters[level])))
            }
            n @ 7.. => (format!("V[{}]", n - 7), Box::new(move |_| n)),
            n => (VARIABLES[n].into(), Box::new(move |_| n)),
        }
    }

    fn constant(value: u8) -> Piece<u8> {
        (value.to_string(), Box::new(move |_| value))
    }

    fn operand(&mut self, level: usize) -> Piece<u8> {
        if self.0.u8(..5) < 2 {
            return Writer::constant(self.pick(&[0, 0, 1, 1, 2, 15, 16, 41, 128, 254, 255]));
        }
        let (text, cell) = self.place(level);
        (text, Box::new(move |state| state.cells[cell(state)]))
    }

    fn join((left, a): Piece<u8>, (name, apply): Operator, (right, b): Piece<u8>) -> Piece<u8> {
        (format!("{left} {name} {right}"), Box::new(move |state| apply(a(state), b(state))))
    }

    fn expression(&mut self, level: usize) -> Piece<u8> {
        let first = self.operand(level);
        (0..self.0.u8(..3)).fold(first, |left, _| match self.0.u8(..4) {
            0 => Writer::join(left, self.pick(&SHIFTS), Writer::constant(self.0.u8(1..8))),
            _ => Writer::join(left, self.pick(&OPERATORS), self.operand(level)),
        })
    }

    fn test(&mut self, level: usize) -> Piece<u8> {
        let relation = self.pick(&RELATIONS);
        let right = if relation.0 == "BIT" { Writer::constant(self.0.u8(..8)) } else { self.operand(level) };
        Writer::join(self.expression(level), relation, right)
    }

    fn block(&mut self, count: usize, depth: u8, level: usize) -> Piece<()> {
        let (texts, actions): (Vec<_>, Vec<_>) = (0..count).map(|_| self.statement(depth, level)).unzip();
        (format!("BEGIN\n{}\nEND", texts.join(";\n")), Box::new(move |state| actions.iter().for_each(|act| act(state))))
    }

    fn statement(&mut self, depth: u8, level: usize) -> Piece<()> {
        let ((value, worth), (place, cell), count) = (self.expression(level), self.place(level), self.0.usize(..3));
        match self.0.u8(..if depth == 0 { 7 } else { 11 }) {
            0 | 1 => (
                format!("PORT1 := {value}"),
                Box::new(move |state| {
                    let value = worth(state);
                    state.port.push(value);
                }),
            ),
            2 => {
                let (text, step) =
                    self.pick(&[("INCREMENT(#)", 1), ("DECREMENT(#)", 255), ("# := # + 1", 1), ("# := # - 1", 255)]);
                let act =
                    move |state: &mut State| state.cells[cell(state)] = state.cells[cell(state)].wrapping_add(step);
                (text.replace('#', &place), Box::new(act))
            }
            7 | 8 => {
                let (test, holds) = self.test(level);
                let [(then, yes), (otherwise, no)] = [1, count].map(|count| self.block(count, depth - 1, level));
                let act = move |state: &mut State| if holds(state) == 1 { yes(state) } else { no(state) };
                (format!("IF {test} THEN {then} ELSE {otherwise}"), Box::new(act))
            }
            9 => {
                let arms = [0; 4].map(|_| self.block(1, 0, level));
                let texts: Vec<String> = (0..4).map(|n| format!("{n}: {}", arms[n].0)).collect();
                let act = move |state: &mut State| arms[usize::from(worth(state) & 3)].1(state);
                (format!("CASE {value} AND 3 OF {} END", texts.join("; ")), Box::new(act))
            }
            10 if level > 0 => {
                let (header, values) = self.pick(&[
                    ("FOR # := 0 TO 2 DO %", [0, 1, 2]),
                    ("FOR # := 3 DOWNTO 1 DO %", [3, 2, 1]),
                    ("BEGIN # := 3; REPEAT %; # := # - 1 UNTIL # = 0 END", [3, 2, 1]),
                    ("BEGIN # := 0; WHILE # < 3 DO BEGIN %; INCREMENT(#) END END", [0, 1, 2]),
                ]);
                let (body, round) = self.block(count + 1, depth - 1, level - 1);
                let act = move |state: &mut State| {
                    for value in values {
                        state.counters[level - 1] = value;
                        round(state);
                    }
                };
                (header.replace('#', COUNTERS[level - 1]).replace('%', &body), Box::new(act))
            }
            _ => (format!("{place} := {value}"), Box::new(move |state| state.cells[cell(state)] = worth(state))),
        }
    }
}

#[test]
fn a_random_program_writes_what_its_tree_says_wherever_it_lies() {
    for seed in 0..std::env::var("RETROIDE_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap()) {
        let mut writer = Writer(Rng::with_seed(seed));
        let ((routine, call), (main, act)) = (writer.block(5, 2, 2), writer.block(14, 2, 2));
        let names: Vec<String> =
            VARIABLES.map(String::from).into_iter().chain((0..4).map(|n| format!("V[{n}]"))).collect();
        let mut state = State { cells: [0; 11].map(|_| writer.0.u8(..)), ..State::default() };
        let start: String = names.iter().zip(state.cells).map(|(name, value)| format!("{name} := {value}; ")).collect();
        let show: String = names.iter().map(|name| format!("PORT1 := {name}; ")).collect();
        [&call, &act, &call].into_iter().for_each(|act| act(&mut state));
        let wanted: Vec<String> =
            state.port.iter().chain(&state.cells).map(|value| format!("P1 {value:02X}")).collect();

        let timer = if seed % 2 == 0 { "" } else { "TIMER := 255; START(TIMER); ENABLE(TIMER_INT);" };
        // Without an origin, the compiler chooses the order of the procedures.
        let (origin, filling) = match seed % 3 {
            0 => (String::new(), "PORT2 := PORT1; ".repeat(writer.0.usize(..200))),
            _ => (format!("(*$O{}*)", writer.0.u16(40..520)), String::new()),
        };
        let text = format!(
            "(*$R+*) PROGRAM P; VAR {DECLARATIONS}
             PROCEDURE TIMER_INT; BEGIN SELECT(REG_BANK1); S := ACCUMULATOR; TIMER := 255; N := 9; N := N + 251; ACCUMULATOR := S END;
             PROCEDURE IDLE; BEGIN {filling} END; {origin} PROCEDURE Q; {routine};
             BEGIN IF NOT T0 THEN IDLE; {start} {timer} Q; {main}; Q; {show} DISABLE(TIMER_INT) END."
        );
        let folder = Folder::with_program("pascal48", &text);
        for options in ["", "-O0"] {
            let outcome = folder.run(&format!("run a.pas --log-ports --for 10s {options}"));
            let found: Vec<String> = port_writes(&outcome.out).into_iter().map(|write| write.1).collect();
            assert_eq!(found, wanted, "seed {seed} {options}\n{}\n{text}", outcome.err);
        }
    }
}
