//! What each item does with the scratch registers, where control goes, and so what is live.

use isa::mcs48::{Instr, Op};
use rustc_hash::FxHashMap;

use super::code::{Item, Label};
use crate::symbols::Symbols;

/// A set of these.
pub type Scratch = u8;
pub const A: Scratch = 1;
/// With the half carry.
pub const CARRY: Scratch = 2;
pub const R0: Scratch = 4;
pub const R1: Scratch = 8;
pub const F1: Scratch = 16;
pub const ALL: Scratch = 31;

/// What it reads, and what it writes.
pub fn effects(Instr { op, field, .. }: Instr) -> (Scratch, Scratch) {
    use Op::*;
    let named = [R0, R1].get(usize::from(field)).copied().unwrap_or(0);
    match op {
        AddReg | AddAt => (A | named, A | CARRY),
        AddcReg | AddcAt => (A | CARRY | named, A | CARRY),
        AddData => (A, A | CARRY),
        // The rotates leave the half carry, and the flag instructions too.
        AddcData | Da | Rlc | Rrc => (A | CARRY, A | CARRY),
        ClrC | CplC => (CARRY, CARRY),
        AnlReg | AnlAt | OrlReg | OrlAt | XrlReg | XrlAt | XchAt | Xchd => (A | named, A),
        AnlData | OrlData | XrlData | IncA | DecA | CplA | Swap | Rl | Rr | Movp | Movp3 => (A, A),
        ClrA | MovAData | In | Ins | MovdAPort | MovAT => (0, A),
        MovAReg | MovAAt | MovxAAt => (named, A),
        MovAPsw => (CARRY, A),
        MovPswA => (A, CARRY),
        MovRegA => (A, named),
        MovRegData => (0, named),
        IncReg | DecReg | Djnz => (named, named),
        XchReg => (A | named, A | named),
        MovAtA | MovxAtA => (A | named, 0),
        MovAtData | IncAt => (named, 0),
        Outl | OutlBus | MovdPortA | Anld | Orld | MovTA | Jb | Jz | Jnz | Jmpp => (A, 0),
        Jc | Jnc => (CARRY, 0),
        Jf1 => (F1, 0),
        ClrF1 => (0, F1),
        CplF1 => (F1, F1),
        _ => (0, 0),
    }
}

impl Item {
    /// Its instructions, without their addresses.
    pub fn instrs(&self) -> Vec<Instr> {
        let bare = |op: Op, field: u8| vec![Instr { op, field, operand: 0 }];
        match self {
            Item::Instr(instr) => vec![*instr],
            Item::Timed(code) => code.clone(),
            Item::Inline(bytes) => Instr::decode_all(bytes).collect(),
            Item::Address { op, .. } | Item::Far(op, _) => bare(*op, 0),
            Item::Branch { test, .. } => bare(test.op, test.field),
            Item::Fetch(_) => bare(Op::Movp, 0),
            Item::Switch { .. } => [bare(Op::AddData, 0), bare(Op::Jmpp, 0)].concat(),
            _ => Vec::new(),
        }
    }

    pub fn targets(&self) -> Vec<Label> {
        match self {
            Item::Far(_, label) | Item::Branch { target: label, .. } => vec![*label],
            Item::Switch { entries, .. } => entries.clone(),
            _ => Vec::new(),
        }
    }

    pub fn falls_through(&self) -> bool {
        match self {
            Item::Instr(instr) => !matches!(instr.op, Op::Ret | Op::Retr),
            Item::Far(op, _) => *op == Op::Call,
            Item::Switch { .. } | Item::End | Item::Table(_) | Item::Reserve(..) => false,
            _ => true,
        }
    }

    pub fn is(&self, op: Op) -> bool {
        matches!(self, Item::Instr(instr) if instr.op == op)
    }
}

/// The items as one graph, in which a return leads to every call of its routine.
pub struct Flow {
    pub places: FxHashMap<Label, usize>,
    pub successors: Vec<Vec<usize>>,
}

impl Flow {
    pub fn of(items: &[Item], symbols: &Symbols) -> Flow {
        let (mut places, mut returns) = (FxHashMap::default(), FxHashMap::<Label, Vec<usize>>::default());
        for (at, item) in items.iter().enumerate() {
            match item {
                Item::Label(label) => _ = places.insert(*label, at),
                Item::Far(Op::Call, label) => returns.entry(*label).or_default().push(at + 1),
                _ => {}
            }
        }
        let mut routine = Label(0);
        let successors = |(at, item): (usize, &Item)| match item {
            Item::Label(label) if label.0 < symbols.routines.len() => {
                routine = *label;
                vec![at + 1]
            }
            _ if item.is(Op::Ret) || matches!(item, Item::Reserve(..)) => {
                returns.get(&routine).cloned().unwrap_or_default()
            }
            _ => {
                let next =
                    (item.falls_through() && !matches!(item, Item::Far(..)) && at + 1 < items.len()).then_some(at + 1);
                item.targets().iter().map(|label| places[label]).chain(next).collect()
            }
        };
        let successors = items.iter().enumerate().map(successors).collect();
        Flow { places, successors }
    }

    /// What is live before each item. `also` is what an item needs beyond its instructions.
    pub fn liveness(&self, items: &[Item], also: impl Fn(&Item) -> Scratch) -> Vec<Scratch> {
        let summary = |item: &Item| {
            let steps = item.instrs().into_iter().map(effects);
            steps.fold((also(item), 0), |(needed, made), (reads, writes)| (needed | reads & !made, made | writes))
        };
        let summaries: Vec<(Scratch, Scratch)> = items.iter().map(summary).collect();
        let (mut live, mut is_settled) = (vec![0; items.len()], false);
        while !std::mem::replace(&mut is_settled, true) {
            for (at, (needed, made)) in summaries.iter().enumerate().rev() {
                let now = needed | self.after(at, &live) & !made;
                is_settled &= std::mem::replace(&mut live[at], now) == now;
            }
        }
        live
    }

    pub fn after(&self, at: usize, live: &[Scratch]) -> Scratch {
        self.successors[at].iter().fold(0, |set, &next| set | live[next])
    }
}
