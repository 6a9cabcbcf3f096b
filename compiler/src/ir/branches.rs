//! Shapes branches: takes conditions apart, threads jumps, and drops what cannot be reached.
//! No jump is threaded past a mark, so a debugger stops at the same statements as before.

use rustc_hash::FxHashSet;

use super::flow::places;
use super::{Label, Op, Word};
use crate::typed::BinaryOp::{And, Or, Xor};

/// A longer chain of jumps is a loop.
const LONGEST_THREAD: usize = 16;

/// Conditions are taken apart only if TRUE has all its bits set. In the other dialects the lowering has done that.
pub fn shape(code: &mut Vec<Op>, labels: &mut usize, splits: bool) {
    for op in std::mem::take(code) {
        match op {
            Op::Branch(test, sense, target) if splits || matches!(test, Word::Const(_)) => {
                split(test, sense, target, code, labels)
            }
            other => code.push(other),
        }
    }
    thread(code);
    prune(code);
}

/// Whether its bits are all set or all clear.
fn is_flag(word: &Word) -> bool {
    match word {
        Word::Binary(And | Or | Xor, left, right) => is_flag(left) && is_flag(right),
        Word::Binary(op, ..) => op.is_relation(),
        _ => matches!(word, Word::Const(0 | -1)),
    }
}

/// The language evaluates both operands, so one is skipped only if nobody could tell.
fn split(test: Word, sense: bool, target: Label, code: &mut Vec<Op>, labels: &mut usize) {
    match test {
        Word::Const(value) => code.extend(((value != 0) == sense).then_some(Op::Jump(target))),
        Word::Binary(Xor, flag, ones) if *ones == Word::Const(-1) && is_flag(&flag) => {
            split(*flag, !sense, target, code, labels)
        }
        Word::Binary(op @ (And | Or), left, right)
            if right.is_pure() && (op == Or || is_flag(&left) || is_flag(&right)) =>
        {
            let (decides, past) = (op == Or, Label(*labels));
            *labels += 1;
            split(*left, decides, if decides == sense { target } else { past }, code, labels);
            split(*right, sense, target, code, labels);
            code.push(Op::Label(past));
        }
        _ => code.push(Op::Branch(test, sense, target)),
    }
}

fn thread(code: &mut [Op]) {
    let places = places(code);
    for at in 0..code.len() {
        let onward = |label: &Label| match code[places[label]..].iter().find(|op| !matches!(op, Op::Label(_))) {
            Some(Op::Jump(next)) => Some(*next),
            _ => None,
        };
        let end = std::iter::successors(code[at].targets().pop(), onward).take(LONGEST_THREAD).last();
        if let (Op::Jump(label) | Op::Branch(.., label), Some(end)) = (&mut code[at], end) {
            *label = end;
        }
    }
}

/// Drops unreachable code, jumps to the next op, and labels that nothing jumps to.
fn prune(code: &mut Vec<Op>) {
    let (places, mut is_kept, mut pending) = (places(code), vec![false; code.len()], vec![0]);
    while let Some(at) = pending.pop() {
        if at < code.len() && !std::mem::replace(&mut is_kept[at], true) {
            pending.extend(code[at].targets().iter().map(|label| places[label]));
            pending.extend(code[at].falls_through().then_some(at + 1));
        }
    }
    let mut kept: Vec<Op> = Vec::new();
    for (op, _) in code.drain(..).zip(is_kept).filter(|(_, is_kept)| *is_kept) {
        if let Op::Label(label) = op {
            kept.pop_if(|last| matches!(last, Op::Jump(target) if *target == label));
        }
        kept.push(op);
    }
    let used: FxHashSet<Label> = kept.iter().flat_map(Op::targets).collect();
    code.extend(kept.into_iter().filter(|op| !matches!(op, Op::Label(label) if !used.contains(label))));
}
