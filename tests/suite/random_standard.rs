//! Random programs in standard Pascal print the same on every target, optimised or not.

use debugger::Output;
use fastrand::Rng;

use crate::support::{obey, session};

/// In a pattern, each of these stands for something that is made up in its turn.
const INTEGER: char = '?';
const PLACE: char = '@';
const TEST: char = '!';
const REAL: char = '~';
const BLOCK: char = '%';
const COUNTER: char = '#';

const LEAVES: &[&str] = &[
    "0", "1", "2", "3", "(-1)", "7", "8", "(-9)", "16", "40", "255", "256", "1000", "32767", "(-32767)", "@", "@", "@",
    "@", "@", "ord(c)",
];
const INTEGERS: &[&str] = &[
    "(? + ?)",
    "(? + ?)",
    "(? - ?)",
    "(? * ?)",
    "(? * 20)",
    "(? div 4)",
    "(? mod 8)",
    "(? div (? mod 300 + 301))",
    "(? mod 613)",
    "(? div ?)",
    "(-?)",
    "abs(?)",
    "ord(!)",
    "length(s)",
    "ord(s[1])",
    "trunc(~)",
    "(? + (? - (? * (? + (? - (? + ?))))))",
];
const ATARI_INTEGERS: &[&str] = &[
    "ord(shr(?, ? mod 18))",
    "ord(shl(?, 9))",
    "ord(shr(?, 3))",
    "ord(hi(?) + lo(?))",
    "ord(w div 300 + w mod 7)",
    "ord(w > shl(?, 1))",
    "(small + ?)",
];
const PLACES: &[&str] =
    &["a", "b", "v[? mod 5]", "v[2]", "p^.n", "p^.next^.n", "r.m[abs(? mod 3), ord(!)]", "r.n", "big[abs(? mod 200)]"];
const TESTS: &[&str] = &[
    "(? < ?)",
    "(? <= ?)",
    "(? = ?)",
    "(? <> ?)",
    "(? > ?)",
    "(? >= ?)",
    "odd(?)",
    "(! and !)",
    "(! or !)",
    "(not !)",
    "flag",
    "(c > 'M')",
    "(? mod 40 in bits)",
    "(s < 'KK')",
    "(~ < ~)",
    "(p = p^.next)",
];
const REALS: &[&str] = &["z", "1.5", "(? / 700)", "(z * 0.3 - ? / 999)", "sqrt(abs(? / 3))"];
const SIMPLE: &[&str] = &[
    "@ := ?",
    "@ := ?",
    "@ := ?",
    "a := a + 1",
    "b := b - 1",
    "writeln(?:7, z:9:3, s:6)",
    "c := chr(65 + abs(? mod 26))",
    "flag := !",
    "z := ~",
    "p := p^.next",
    "bits := bits + [abs(? mod 40)] - [3..5]",
    "s := concat(c, s)",
    "p^.next^.m := r.m",
    "with p^ do n := n + ?",
];
const ATARI_SIMPLE: &[&str] = &["w := ?", "small := ?", "w := w * 3 + small"];
const COMPOUND: &[&str] = &[
    "if ! then % else %",
    "if ! then %",
    "case ? mod 6 of -2, 0: %; 1: %; 2, 3, 4: b := ? end",
    "case ? of 1: %; 1000: %; else % end",
    "for # := -1 to 1 do %",
    "for # := ? mod 3 downto 0 do %",
    "begin # := 0; while (# < 2) and ! do begin %; # := # + 1 end end",
    "begin # := 2; repeat %; # := # - 1 until # = 0 end",
];

struct Writer {
    random: Rng,
    integers: Vec<&'static str>,
    places: Vec<&'static str>,
    simple: Vec<&'static str>,
}

impl Writer {
    /// `nesting` is what is left for statements, and `depth` for expressions.
    fn fill(&mut self, pattern: &str, nesting: usize, depth: u8) -> String {
        let part = |symbol: char| {
            let is_leaf = depth == 0 || self.random.u8(..3) == 0;
            let choices = match symbol {
                COUNTER => return ["i", "j", "k"][nesting].into(),
                BLOCK => return self.block(nesting),
                INTEGER if is_leaf => LEAVES,
                INTEGER => &self.integers,
                PLACE => &self.places[..if depth == 0 { 2 } else { self.places.len() }],
                TEST => &TESTS[..if depth == 0 { 7 } else { TESTS.len() }],
                REAL => REALS,
                _ => return symbol.to_string(),
            };
            let choice = choices[self.random.usize(..choices.len())];
            self.fill(choice, nesting, depth.saturating_sub((symbol != INTEGER || !is_leaf).into()))
        };
        pattern.chars().map(part).collect()
    }

    fn block(&mut self, nesting: usize) -> String {
        let statement = |_| match nesting.checked_sub(1).filter(|_| self.random.u8(..3) == 0) {
            Some(less) => (COMPOUND[self.random.usize(..COMPOUND.len())], less),
            None => (self.simple[self.random.usize(..self.simple.len())], 0),
        };
        let patterns: Vec<_> = (0..2 + nesting).map(statement).collect();
        format!(
            "begin\n{}\nend",
            patterns.into_iter().map(|(pattern, less)| self.fill(pattern, less, 3)).collect::<Vec<_>>().join(";\n")
        )
    }
}

fn program(seed: u64, is_atari: bool) -> String {
    let with = |common: &[&'static str], own: &[&'static str]| [common, if is_atari { own } else { &[] }].concat();
    let mut w = Writer {
        random: Rng::with_seed(seed),
        integers: with(INTEGERS, ATARI_INTEGERS),
        places: PLACES.into(),
        simple: with(SIMPLE, ATARI_SIMPLE),
    };
    w.places.extend(["x", "y"]);
    let plain = w.block(1);
    w.integers.extend(["f(?, @)"; 2]);
    w.places.extend(["t", "own[1]"]);
    let (inner, outer) = (w.block(1), w.block(1));
    w.places.truncate(PLACES.len());
    w.simple.push("b := g(1, ?, @)");
    let (main, ballast, more) =
        (w.block(2), [1, 200][seed as usize % 2], if is_atari { "w: word; small: byte;" } else { "" });
    format!(
        "program p(output); type link = ^node; node = record n: integer; m: array [0..2, 0..1] of integer; next: link end;
        var a, b, i, j, k: integer; c: char; flag: boolean; z: real; s: string[5]; bits: set of 0..63; p: link; r: node; {more}
        v: array [-4..3] of integer; big: array [0..199] of integer;
        function f(x: integer; var y: integer): integer; var i: integer; begin\n{plain};\nf := x + y end;
        function g(level, x: integer; var y: integer): integer; var own: array [1..{ballast}] of integer; t, i: integer;
        procedure inner; var i: integer;\n{inner};
        begin t := 5; own[1] := 6; if level > 0 then t := g(level - 1, t, x) - g(0, x, t);\ninner;\n{outer};\ng := t - x end;
        begin a := {}; b := 77; c := 'Q'; s := 'AB'; z := 2.5; new(p); new(p^.next); p^.next^.next := p; p^.n := 1; p^.next^.n := 2; p^.m := r.m; p^.next^.m := r.m;
        {main};\nwriteln(a:7, b:7, r.n:7, p^.n:7, v[2]:7, z:9:3, s:6) end.",
        seed as i8
    )
}

fn agree(targets: &[&str], is_atari: bool) {
    for seed in 0..std::env::var("RETROIDE_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap()) {
        let text = program(seed, is_atari);
        let outcome = |(target, optimise): (&str, bool)| {
            let said = obey(&mut session(target, &text, optimise), "run").into_iter().map(|output| match output {
                Output::Console(codes) => {
                    codes.into_iter().map(|code| if (32..127).contains(&code) { code.into() } else { '\n' }).collect()
                }
                other => format!("{other:?}"),
            });
            said.collect::<String>()
        };
        let wanted = outcome(("atari-pcode", false));
        for run in targets.iter().flat_map(|&target| [(target, false), (target, true)]) {
            assert_eq!(outcome(run), wanted, "seed {seed}, {run:?}\n{text}");
        }
    }
}

#[test]
fn the_two_atari_targets_agree() {
    agree(&["atari-pcode", "6502"], true);
}

#[test]
fn the_6809_agrees_with_them() {
    agree(&["6809"], false);
}
