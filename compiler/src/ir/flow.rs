//! Where control can go.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::{Label, Op};

impl Op {
    pub fn targets(&self) -> Vec<Label> {
        match self {
            Op::Jump(label) | Op::Branch(.., label) => vec![*label],
            Op::Switch(_, cases, otherwise) => cases.iter().map(|case| case.1).chain([*otherwise]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Switch(..) | Op::Return(_))
    }
}

pub fn places(code: &[Op]) -> HashMap<Label, usize> {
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
