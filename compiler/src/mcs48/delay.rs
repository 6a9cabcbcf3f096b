//! DELAY: busy loops that are counted out in cycles.

use isa::mcs48::{CLOCKS_PER_CYCLE, Instr, Op};

use super::Generator;
use super::code::Item;
use super::operands::byte;
use crate::typed::Expr;

/// One full turn of R0, and the DJNZ of R1 after it.
const OUTER_PASS: u32 = 2 * 256 + 2;

fn instr(op: Op, field: u8, operand: u32) -> Instr {
    Instr { op, field, operand: u16::from(operand as u8) }
}

fn nops(count: u32) -> impl Iterator<Item = Instr> {
    (0..count).map(|_| instr(Op::Nop, 0, 0))
}

impl Generator<'_> {
    pub(super) fn delay(&mut self, milliseconds: &Expr) {
        let per_millisecond = self.options.crystal_hz / f64::from(CLOCKS_PER_CYCLE) / 1000.0;
        match byte(milliseconds) {
            Some(count) => self.wait((f64::from(count) * per_millisecond).round() as u32),
            None => self.wait_for(milliseconds, per_millisecond.round() as u32),
        }
    }

    /// Lets `cycles` pass, to a few parts in a thousand. It leaves A alone.
    fn wait(&mut self, mut cycles: u32) {
        while cycles > OUTER_PASS + 8 {
            let passes = ((cycles - 8) / OUTER_PASS).min(255);
            let first = ((cycles - 6 - passes * OUTER_PASS) / 2).clamp(1, 256);
            let counters = [instr(Op::MovRegData, 0, first), instr(Op::MovRegData, 1, passes + 1)];
            self.items.push(Item::Timed([counters, [instr(Op::Djnz, 0, 4), instr(Op::Djnz, 1, 4)]].concat()));
            cycles -= 6 + 2 * first + passes * OUTER_PASS;
            if cycles <= 2 * passes {
                return;
            }
        }
        let turns = (cycles.saturating_sub(2) / 2).min(256);
        if turns > 0 {
            self.items.push(Item::Timed(vec![instr(Op::MovRegData, 0, turns), instr(Op::Djnz, 0, 2)]));
            cycles -= 2 + 2 * turns;
        }
        self.items.extend(nops(cycles).map(Item::Instr));
    }

    /// Counts milliseconds of `period` cycles in A. The first is shorter by the time it took to
    /// get there.
    fn wait_for(&mut self, milliseconds: &Expr, period: u32) {
        let start = self.items.len();
        self.evaluate(milliseconds);
        let cost = |item: &Item| if let Item::Instr(instr) = item { instr.op.cycles() } else { 2 };
        let spent: u32 = self.items[start..]
            .iter()
            .filter(|item| !matches!(item, Item::Check(_) | Item::Label(_)))
            .map(cost)
            .map(u32::from)
            .sum();

        // Each pass reloads R0, decrements A and jumps: 5 cycles. On a fast chip, NOPs stretch a turn.
        let inner = period.saturating_sub(5).max(2);
        let turn = inner.div_ceil(256).max(2);
        let (turns, slack) = (inner / turn, inner % turn);
        let first = (turns * turn).saturating_sub(spent + 4).max(turn);
        let top = 4 + first % turn;
        let end = top + turn + 2 + slack + 3;

        let mut code = vec![instr(Op::Jz, 0, end), instr(Op::MovRegData, 0, first / turn)];
        code.extend(nops(first % turn + turn - 2));
        code.extend([instr(Op::Djnz, 0, top), instr(Op::MovRegData, 0, turns)]);
        code.extend(nops(slack));
        code.extend([instr(Op::DecA, 0, 0), instr(Op::Jnz, 0, top)]);
        self.items.push(Item::Timed(code));
        self.a_is_fresh = false;
    }
}
