//! Follows what A, R0 and R1 hold along straight code, and uses that in the place of loading them.

use isa::mcs48::{Instr, Op};

use super::instr;
use crate::debug::Assumption;
use crate::mcs48::code::Item;
use crate::mcs48::flow::{self, A, R0, R1, Scratch};
use crate::mcs48::handlers::Handlers;
use crate::mcs48::register_of;
use crate::symbols::{Symbols, VariableId};

#[derive(Default)]
struct Known {
    a: Option<u8>,
    pointers: [Option<u8>; 2],
    /// The register that A is a copy of, and the places of the marks since it became one.
    copy: Option<(u8, Vec<usize>)>,
}

impl Known {
    fn forget(&mut self, what: Scratch) {
        if what & A != 0 {
            (self.a, self.copy) = (None, None);
        }
        self.pointers = [0, 1].map(|n| self.pointers[n].filter(|_| what & [R0, R1][n] == 0));
    }

    fn follow(&mut self, instr: Instr) {
        let (n, data, old_a) = (usize::from(instr.field), instr.operand as u8, self.a);
        let old_pointer = self.pointers.get(n).copied().flatten();
        self.forget(flow::effects(instr).1);
        let pointer = match instr.op {
            Op::MovRegData => Some(data),
            Op::MovRegA => old_a,
            Op::IncReg => old_pointer.map(|old| old.wrapping_add(1)),
            Op::DecReg => old_pointer.map(|old| old.wrapping_sub(1)),
            _ => self.pointers.get(n).copied().flatten(),
        };
        self.pointers.get_mut(n).into_iter().for_each(|own| *own = pointer);
        match instr.op {
            Op::MovAData => self.a = Some(data),
            Op::ClrA => self.a = Some(0),
            Op::MovAReg | Op::MovRegA if n >= 2 => self.copy = Some((instr.field, Vec::new())),
            Op::SelRb0 | Op::SelRb1 | Op::MovPswA => (self.pointers, self.copy) = Default::default(),
            // What a pointer reaches may be a register.
            Op::MovAtA | Op::MovAtData | Op::IncAt | Op::XchAt | Op::Xchd
                if old_pointer.is_none_or(|at| at < 8 || (24..32).contains(&at)) =>
            {
                (self.pointers, self.copy) = Default::default()
            }
            Op::MovRegData | Op::IncReg | Op::DecReg | Op::Djnz => self.copy = None,
            op => {
                self.a = self.a.or(old_a.and_then(|old| STEPS.iter().find(|step| step.0 == op).map(|step| step.1(old))))
            }
        }
    }
}

type Step = (Op, fn(u8) -> u8);

/// What one byte of code can do to A.
const STEPS: [Step; 6] = [
    (Op::IncA, |a| a.wrapping_add(1)),
    (Op::DecA, |a| a.wrapping_sub(1)),
    (Op::CplA, |a| !a),
    (Op::Swap, |a| a.rotate_left(4)),
    (Op::Rl, |a| a.rotate_left(1)),
    (Op::Rr, |a| a.rotate_right(1)),
];

pub fn reuse(items: &mut Vec<Item>, live_after: &[Scratch], symbols: &Symbols, handlers: &Handlers) {
    let (mut kept, mut known, mut at_risk) = (Vec::new(), Known::default(), 0);
    for (at, item) in items.iter().enumerate() {
        let instr = match item {
            Item::Instr(instr) => *instr,
            _ => {
                match item {
                    Item::Mark(mark) => {
                        at_risk = handlers.unsafe_at(mark.span);
                        known.copy.take_if(|_| handlers.can_interrupt(mark.span));
                        known.copy.iter_mut().for_each(|(_, marks)| marks.push(kept.len()));
                    }
                    Item::Check(_) => {}
                    Item::Branch { test, taken: true, .. } if test.op == Op::Jnz => known.a = Some(0),
                    Item::Branch { test, .. } if test.op != Op::Djnz => {}
                    _ => known = Known::default(),
                }
                known.forget(at_risk);
                kept.push(item.clone());
                continue;
            }
        };
        // A statement keeps an instruction to stop at, and a delay the ones that it has counted on.
        let may_go = matches!(items[at + 1..].first(), Some(Item::Instr(_) | Item::Check(_) | Item::Branch { .. }));
        let a_is_free = (live_after[at] | at_risk) & A == 0;
        let shorter = match known
            .copy
            .clone()
            .filter(|(register, _)| instr.op == Op::MovAReg && instr.field == *register && may_go)
        {
            Some((register, marks)) => rely_on_copy(&mut kept, &marks, register, symbols).then(Vec::new),
            None => shorter(instr, &known, a_is_free).filter(|shorter| may_go || !shorter.is_empty()),
        };
        for item in shorter.unwrap_or(vec![item.clone()]) {
            item.instrs().into_iter().for_each(|instr| known.follow(instr));
            kept.push(item);
        }
        known.forget(at_risk);
    }
    *items = kept;
}

fn shorter(Instr { op, field, operand }: Instr, known: &Known, a_is_free: bool) -> Option<Vec<Item>> {
    let (data, pointer) = (operand as u8, known.pointers.get(usize::from(field)).copied().flatten());
    let from_a = if op == Op::MovRegData { Op::MovRegA } else { Op::MovAtA };
    Some(match op {
        Op::MovAData | Op::ClrA if known.a == Some(data) => Vec::new(),
        Op::MovAData => vec![instr(STEPS.iter().find(|step| known.a.map(step.1) == Some(data))?.0, 0)],
        Op::MovRegData if pointer == Some(data) => Vec::new(),
        Op::MovRegData if pointer == Some(data.wrapping_sub(1)) => vec![instr(Op::IncReg, field)],
        Op::MovRegData if pointer == Some(data.wrapping_add(1)) => vec![instr(Op::DecReg, field)],
        Op::MovRegData | Op::MovAtData if known.a == Some(data) => vec![instr(from_a, field)],
        // No shorter in itself, but the next zero will be.
        Op::MovRegData | Op::MovAtData if data == 0 && a_is_free => vec![instr(Op::ClrA, 0), instr(from_a, field)],
        _ => return None,
    })
}

/// Tells the marks that A stands for the variables in `register`, if each is a whole byte.
fn rely_on_copy(items: &mut [Item], marks: &[usize], register: u8, symbols: &Symbols) -> bool {
    let is_there = |&id: &VariableId| {
        register_of(symbols, id)
            .is_some_and(|first| (first..first + symbols[id].ty.components().1 as u8).contains(&register))
    };
    let variables: Vec<VariableId> = symbols.variable_ids().filter(is_there).collect();
    let are_plain = variables.iter().all(|&id| symbols[id].ty.as_array().is_none());
    for &at in marks.iter().filter(|_| are_plain) {
        if let Item::Mark(mark) = &mut items[at] {
            mark.assumptions.extend(variables.iter().map(|&id| (id, Assumption::Copy("A"))));
        }
    }
    are_plain
}
