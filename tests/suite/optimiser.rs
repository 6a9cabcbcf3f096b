//! Random programs do the same optimised as at `-O0`, statement by statement.

use fastrand::Rng;

use crate::support::{obey, session};

struct Writer {
    random: Rng,
    /// What may be assigned, and what else may be read.
    places: Vec<&'static str>,
    counters: Vec<&'static str>,
    calls: Vec<&'static str>,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn index(&mut self) -> String {
        match self.random.u8(..40) {
            0 => self.expression(1),
            1..20 if !self.counters.is_empty() => {
                format!("{}{}", self.pick(&self.counters.clone()), self.pick(&["", "+1", "-1"]))
            }
            20..30 => format!("({}) AND 7", self.expression(1)),
            _ => self.random.i8(-1..9).to_string(),
        }
    }

    fn place(&mut self) -> String {
        match self.random.u8(..8) {
            0 | 1 => format!("v[{}]", self.index()),
            2 => format!("m[{},{}]", self.index(), self.index()),
            _ => self.pick(&self.places.clone()).into(),
        }
    }

    fn expression(&mut self, depth: u8) -> String {
        const OPERATORS: &[&str] =
            &["+", "+", "-", "*", "DIV", "MOD", "AND", "OR", "EXOR", "SHIFT", "<", "<=", "=", "<>", ">", ">="];
        match self.random.u8(..if depth == 0 { 4 } else { 12 }) {
            0 => self
                .pick(&["0", "1", "2", "3", "-1", "-2", "8", "-9", "16", "255", "256", "1000", "32767", "$8000"])
                .into(),
            1 if !self.counters.is_empty() => self.pick(&self.counters.clone()).into(),
            1..4 => self.place(),
            4 => format!("{}({})", self.pick(&["-", "NOT ", "abs", "odd"]), self.expression(depth - 1)),
            5 if !self.calls.is_empty() => {
                self.pick(&self.calls.clone()).replace('?', &self.expression(depth - 1)).replace('@', &self.place())
            }
            6 if self.random.bool() => format!("ord(concat(mid(s,2),chr({})))", self.expression(depth - 1)),
            _ => format!("({} {} {})", self.expression(depth - 1), self.pick(OPERATORS), self.expression(depth - 1)),
        }
    }

    fn statements(&mut self, depth: usize) -> String {
        let statements: Vec<String> = (0..self.random.u8(1..4)).map(|_| self.statement(depth)).collect();
        format!("BEGIN\n{}\nEND", statements.join(";\n"))
    }

    fn statement(&mut self, depth: usize) -> String {
        let (counter, value) = (["i", "j", "k"][depth.saturating_sub(1)], self.expression(3));
        match self.random.u8(..if depth == 0 { 6 } else { 12 }) {
            0 => format!("writeln({value}, s:3)"),
            1 => format!("s := concat(chr(65 + ({value}) AND 15), left(s, 4))"),
            2..6 => format!("{} := {value}", self.place()),
            6 | 7 => format!("IF {value} THEN {} ELSE {}", self.statements(depth - 1), self.statements(depth - 1)),
            8 => {
                let step = self.random.i16(1..3).pow(4);
                let arms: String = (0..self.random.i16(1..8))
                    .map(|n| format!("{}: {};\n", (n - 2) * step, self.statement(0)))
                    .collect();
                format!("CASE {value} OF\n{arms}OTHERS: {} END", self.statement(0))
            }
            _ => {
                self.counters.push(counter);
                let body = self.statements(depth - 1);
                self.counters.pop();
                let shapes = [
                    "FOR # := 0 TO 3 DO %",
                    "FOR # := 7 DOWNTO 5 DO %",
                    "FOR # := 5 TO 8 DO %",
                    "FOR # := 0 TO (?) AND 3 DO %",
                    "BEGIN # := 1;\nWHILE # < 8 DO BEGIN %;\n# := # + 3 END END",
                    "BEGIN # := 6;\nREPEAT %;\n# := # - 2\nUNTIL # <= 0 END",
                ];
                self.pick(&shapes).replace('#', counter).replace('?', &value).replace('%', &body)
            }
        }
    }
}

fn program(seed: u64) -> String {
    let mut w =
        Writer { random: Rng::with_seed(seed), places: vec!["a", "b", "x", "y"], counters: vec![], calls: vec![] };
    let plain = w.statements(1);
    w.calls.push("f(?, @)");
    w.places.extend(["n", "t"]);
    let (inner, outer) = (w.statements(1), w.statements(2));
    w.places.truncate(2);
    w.calls.push("r(2, 7, ?, a, @)");
    let ballast = if seed.is_multiple_of(2) { 1 } else { 90 };
    format!(
        "VAR a, b, i, j, k: INTEGER; s: STRING[5]; v: ARRAY [-1..8] OF INTEGER; m: ARRAY [-1..8, -1..9] OF INTEGER;
        FUNCTION f(x: INTEGER; VAR y: INTEGER): INTEGER; VAR i: INTEGER; BEGIN\n{plain};\nf := x + y END;
        FUNCTION r(level, x, n, t: INTEGER; VAR y: INTEGER): INTEGER; VAR z: ARRAY [1..{ballast}] OF INTEGER; i, j: INTEGER;
        PROCEDURE inner; VAR i: INTEGER;\n{inner};
        BEGIN\nIF level > 0 THEN\nt := r(level - 1, n, t, x, x) + r(0, 1, 2, 3, y);\ninner;\n{outer};\nr := t - x END;
        BEGIN\na := {}; b := 77;\n{}\nEND.",
        seed as i8,
        w.statements(3)
    )
}

#[test]
fn optimised_code_shows_the_same_values_at_every_statement() {
    for seed in 0..std::env::var("RETROIDE_ROUNDS").map_or(25, |rounds| rounds.parse().unwrap()) {
        let text = program(seed);
        let mut sessions = [false, true].map(|optimise| session("nascom", &text, optimise));
        for command in ["step"; 150].into_iter().chain(["continue"]) {
            let [literal, optimised] = sessions.each_mut().map(|session| {
                let said = obey(session, command);
                (said, session.locals(), ["p a", "p b", "p s", "p v"].map(|command| obey(session, command)))
            });
            assert_eq!(literal, optimised, "seed {seed}\n{text}");
            if !matches!(sessions[0].stop().unwrap().reason, debugger::Reason::Step) {
                break;
            }
        }
    }
}
