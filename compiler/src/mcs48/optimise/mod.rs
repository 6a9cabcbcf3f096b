//! Makes the literal code shorter, and never slower. Each statement keeps some code of its own,
//! every variable is stored when the source says, and ports are touched in the same order.

mod jumps;
mod peephole;
mod values;

use isa::mcs48::{Instr, Op};

use super::code::Item;
use super::flow::{A, ALL, Flow, R0, R1, Scratch};
use super::handlers::Handlers;
use crate::symbols::Symbols;

/// Each pass may open the way for the others.
const ROUNDS: usize = 3;

/// `is_opaque` tells that the programmer's own machine code may jump anywhere.
pub fn optimise(items: &mut Vec<Item>, symbols: &Symbols, handlers: &Handlers, is_opaque: bool) {
    for _ in 0..ROUNDS {
        jumps::shape(items, symbols, is_opaque);
        peephole::shorten(items, &live_after(items, symbols));
        values::reuse(items, &live_after(items, symbols), symbols, handlers);
    }
}

/// Whatever is not known is taken to be needed. RETR leaves all but the carry to the interrupted code.
fn live_after(items: &[Item], symbols: &Symbols) -> Vec<Scratch> {
    let (flow, has_escapes) = (Flow::of(items, symbols), symbols.labels.iter().any(|label| label.escapes));
    let live = flow.liveness(items, |item| match item {
        Item::Inline(_) | Item::Reserve(..) => ALL,
        _ if has_escapes && (item.is(Op::Ret) || item.is(Op::Retr)) => ALL,
        _ if item.is(Op::Retr) => A | R0 | R1,
        // The other bank's R0 and R1 are needed again when it is selected again.
        _ if item.is(Op::SelRb0) || item.is(Op::SelRb1) => R0 | R1,
        Item::Check(_) | Item::End => A,
        _ => 0,
    });
    (0..items.len()).map(|at| flow.after(at, &live)).collect()
}

fn instr(op: Op, field: u8) -> Item {
    Item::Instr(Instr { op, field, operand: 0 })
}
