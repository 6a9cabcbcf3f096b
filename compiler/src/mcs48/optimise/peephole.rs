//! Shorter forms for runs of instructions within one statement, where what differs is not needed.

use isa::mcs48::{Instr, Op};

use super::instr;
use crate::mcs48::code::{Item, Test};
use crate::mcs48::flow::{A, CARRY, Scratch};

pub fn shorten(items: &mut Vec<Item>, live_after: &[Scratch]) {
    let mut kept: Vec<Item> = Vec::new();
    for (item, &live) in items.drain(..).zip(live_after) {
        kept.push(item);
        while let Some((length, shorter)) = rewrite(&kept, live & A == 0, live & CARRY == 0) {
            kept.splice(kept.len() - length.., shorter);
        }
    }
    *items = kept;
}

/// How many of the last items can be replaced, and by what.
fn rewrite(items: &[Item], a_is_dead: bool, carry_is_dead: bool) -> Option<(usize, Vec<Item>)> {
    use Op::*;
    let view = |back: usize| match items.get(items.len().checked_sub(back)?)? {
        &Item::Instr(Instr { op, field, operand }) => Some((op, field, operand as u8)),
        Item::Branch { test, taken: true, .. } => Some((test.op, test.field, 0)),
        _ => None,
    };
    let jump = |op: Op, field: u8| {
        Some(Item::Branch { test: Test { op, field }, taken: true, target: items.last()?.targets().pop()? })
    };
    let one = |length: usize, op: Op, field: u8| Some((length, vec![instr(op, field)]));
    match (view(3), view(2), view(1)?) {
        (_, _, (AddData, _, 1)) if carry_is_dead => one(1, IncA, 0),
        (_, _, (AddData, _, 0xFF)) if carry_is_dead => one(1, DecA, 0),
        (_, _, (XrlData, _, 0xFF)) => one(1, CplA, 0),
        (_, _, (AnlData, _, 0)) => one(1, ClrA, 0),
        (_, Some(_), (AnlData, _, 0xFF) | (OrlData | XrlData, _, 0)) => Some((1, Vec::new())),
        // A subtraction sets the carry last.
        (_, Some((CplA | AddData, ..)), (CplC, ..)) if carry_is_dead => Some((1, Vec::new())),
        (Some(_), Some((CplA, ..)), (CplA, ..)) => Some((2, Vec::new())),
        (Some((MovAReg, from, _)), Some((IncA, ..)), (MovRegA, to, _)) if a_is_dead && from == to => one(3, IncReg, to),
        (Some((MovAReg, from, _)), Some((DecA, ..)), (MovRegA, to, _)) if a_is_dead && from == to => one(3, DecReg, to),
        (Some((MovAAt, from, _)), Some((IncA, ..)), (MovAtA, to, _)) if a_is_dead && from == to => one(3, IncAt, to),
        (Some((DecReg, counted, _)), Some((MovAReg, tested, _)), (Jnz, ..)) if a_is_dead && counted == tested => {
            Some((3, vec![jump(Djnz, tested)?]))
        }
        (_, Some((AnlData, _, mask)), (Jnz, ..)) if a_is_dead && mask.is_power_of_two() => {
            Some((2, vec![jump(Jb, mask.ilog2() as u8)?]))
        }
        (_, Some((AnlData, _, mask)), (Jz, ..)) if a_is_dead && mask.is_power_of_two() => {
            Some((2, vec![instr(CplA, 0), jump(Jb, mask.ilog2() as u8)?]))
        }
        (_, Some((XrlData, _, 1)), (op @ (Jz | Jnz), ..)) if a_is_dead => Some((2, vec![instr(DecA, 0), jump(op, 0)?])),
        (_, Some((MovRegA, from, _)), (MovAReg, to, _)) if from == to && to < 2 => Some((1, Vec::new())),
        _ => None,
    }
}
