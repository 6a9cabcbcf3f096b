//! Where control can go.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Label, Op, Slot, SlotId, Word};

impl Op {
    pub fn targets(&self) -> Vec<Label> {
        match self {
            Op::Jump(label) | Op::Branch(.., label) => vec![*label],
            Op::Switch(_, cases, otherwise) => cases.iter().map(|case| case.1).chain([*otherwise]).collect(),
            Op::Anchor(_, labels) => labels.clone(),
            _ => Vec::new(),
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Switch(..) | Op::Return(_) | Op::Escape(..))
    }
}

pub fn places(code: &[Op]) -> FxHashMap<Label, usize> {
    code.iter()
        .enumerate()
        .filter_map(|(at, op)| if let Op::Label(label) = op { Some((*label, at)) } else { None })
        .collect()
}

/// The innermost loops that are entered only by running into their first label.
pub fn loops(code: &[Op]) -> Vec<RangeInclusive<usize>> {
    let places = places(code);
    // For each label, the first and the last jump to it.
    let mut sources = vec![(usize::MAX, 0); code.len()];
    for (at, op) in code.iter().enumerate() {
        op.targets().iter().for_each(|label| sources[places[label]] = (sources[places[label]].0.min(at), at));
    }
    let is_innermost = |&(top, end): &(usize, usize)| {
        let is_enclosed = |at: usize| sources[at].0 > top && sources[at].1 <= if at == top { end } else { at };
        end > top && (top..=end).all(is_enclosed)
    };
    (0..code.len()).map(|top| (top, sources[top].1)).filter(is_innermost).map(|(top, end)| top..=end).collect()
}

/// The slot of a function's result, if only its own statements set it and no call can follow one of them.
pub fn result_set_last(code: &[Op], slots: &[Slot]) -> Option<SlotId> {
    let result =
        code.iter().find_map(|op| if let Op::Return(Some(Word::Get(slot))) = op { Some(*slot) } else { None })?;
    let (places, mut is_seen) = (places(code), vec![false; code.len()]);
    let mut pending: Vec<usize> =
        (1..code.len()).filter(|at| matches!(code[at - 1], Op::Set(slot, _) if slot == result)).collect();
    while let Some(at) = pending.pop() {
        if at < code.len() && !std::mem::replace(&mut is_seen[at], true) {
            pending.extend(
                code[at].targets().iter().map(|label| places[label]).chain(code[at].falls_through().then_some(at + 1)),
            );
        }
    }
    let calls = code.iter().zip(is_seen).any(|(op, is_seen)| is_seen && op.words().into_iter().any(Word::has_call));
    Some(result).filter(|_| !calls && !slots[result.0].is_aliased && !slots[result.0].is_shared)
}
