//! The intermediate form for native code. It knows no CPU, and no Pascal but the debugger's marks.
//!
//! A routine is a list of [`Op`]s, whose operands are trees of 16-bit [`Word`]s that are evaluated
//! from left to right. Reals, strings and arrays stay in memory, and the runtime works on their
//! addresses. Every assignment is stored, so memory is right at every statement.

mod branches;
mod flow;
mod frames;
mod lower;
mod ranges;
mod simplify;

use std::ops::Index;

use isa::Trap;

use crate::debug::Mark;
use crate::program::Job;
use crate::symbols::{RoutineId, VariableId};
use crate::typed::BinaryOp;

pub(crate) use flow::{loops, result_set_last};
pub(crate) use frames::{Frames, Home, Passing, Policy};

/// What a back end says of itself, before the lowering.
pub(crate) struct Traits<'a> {
    /// Whether an interrupt may run any routine, so that none can share its temporaries.
    pub is_reentrant: bool,
    /// Whether in this routine it does itself what the library has a routine of that name for.
    /// `Op::Switch` goes by the name "switch".
    pub has_own: &'a dyn Fn(RoutineId, &str) -> bool,
    /// The routines of the library that it calls unasked. With `None`, the library is linked later.
    pub roots: Option<&'a [&'a str]>,
}

pub(crate) fn build(job: &Job, traits: &Traits) -> Module {
    let mut module = lower::lower(job, traits);
    if job.options.optimise {
        let Module { procs, slots, labels, .. } = &mut module;
        let simplify = |proc: &mut Proc| simplify::simplify(&mut proc.code, job.target.dialect);
        for proc in procs {
            simplify(proc);
            branches::shape(&mut proc.code, labels, job.target.dialect.truth.value == -1);
            ranges::remove_checks(&mut proc.code, slots);
            simplify(proc);
        }
    }
    module
}

pub(crate) struct Module {
    /// The main program comes first, if there is one.
    pub procs: Vec<Proc>,
    pub slots: Vec<Slot>,
    /// Constants that are not words.
    pub data: Vec<Vec<u8>>,
    /// By variable.
    pub homes: Vec<Option<SlotId>>,
    /// How many labels are in use.
    pub labels: usize,
    /// By depth of nesting, the address of the frame that is in scope there, if it is on a stack.
    pub display: Vec<SlotId>,
}

impl Index<SlotId> for Module {
    type Output = Slot;
    fn index(&self, id: SlotId) -> &Slot {
        &self.slots[id.0]
    }
}

#[derive(Default)]
pub(crate) struct Proc {
    pub routine: RoutineId,
    /// Whether it can be called while it is active, and so needs a frame on the stack.
    pub is_recursive: bool,
    /// The most calls that can be open under it, leaving out recursion.
    pub height: usize,
    /// The words that take its arguments.
    pub receives: Vec<SlotId>,
    /// What must be zero on entry, in the order of declaration.
    pub cleared: Vec<SlotId>,
    pub uncleared: Vec<SlotId>,
    /// For machine code of the user's: those of the above that it finds in the workspace, in order.
    pub workspace: Vec<SlotId>,
    pub code: Vec<Op>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SlotId(pub usize);

/// A piece of memory: a variable, or a temporary.
pub(crate) struct Slot {
    pub size: usize,
    pub owner: RoutineId,
    /// The variable whose value it holds.
    pub variable: Option<VariableId>,
    /// Whether it may change other than by `Set`.
    pub is_aliased: bool,
    /// Whether routines inside its owner use it, and whether they set it.
    pub is_shared: bool,
    pub is_set_elsewhere: bool,
    /// The variable of another object file that it is.
    pub import: Option<VariableId>,
}

impl Slot {
    fn new(size: usize, owner: RoutineId) -> Slot {
        Slot { size, owner, variable: None, is_aliased: false, is_shared: false, is_set_elsewhere: false, import: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub usize);

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Mark(Mark),
    Label(Label),
    Jump(Label),
    /// Jumps if the word's being other than zero is as the flag says.
    Branch(Word, bool, Label),
    /// The cases are sorted. The last label is for all other values.
    Switch(Word, Vec<(i16, Label)>, Label),
    Set(SlotId, Word),
    /// An address, and then a value.
    Store(Width, Word, Word),
    Do(Word),
    /// Runs the user's machine code: these bytes, or else what is at this address.
    Foreign(Result<Vec<u8>, u16>),
    Return(Option<Word>),
    /// Keeps the machine's stack pointers at this address, for an `Escape` to one of these labels.
    Anchor(Word, Vec<Label>),
    /// Goes to a label of that routine, with the anchor at this address.
    Escape(Word, Label, RoutineId),
    /// Here the debugger reports a runtime error.
    Complain(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Byte,
    Word,
}

impl Width {
    pub fn of(size: usize) -> Width {
        if size == 1 { Width::Byte } else { Width::Word }
    }

    pub fn bytes(self) -> u8 {
        1 + u8::from(self == Width::Word)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Const(i16),
    Get(SlotId),
    Address(Base, i16),
    Load(Width, Box<Word>),
    /// A relation gives the dialect's TRUE or FALSE.
    Binary(BinaryOp, Box<Word>, Box<Word>),
    /// The word itself. It is a runtime error unless, unsigned, it is below the count.
    Check(Box<Word>, u16, Trap),
    /// The word itself. It is a runtime error unless it can be divided by, or followed as a pointer.
    Guard(Box<Word>, Trap),
    Call(Callee, Vec<Word>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Slot(SlotId),
    Data(usize),
    /// The lowest byte of the present frame.
    Frame,
    /// Where any code can call the routine.
    Entry(RoutineId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Routine(RoutineId),
    /// By its label. It sets no slot that is not aliased.
    Runtime(&'static str),
    /// From an address, to an address, so many bytes.
    Copy,
    /// The code at the address that is the last argument, with whether it gives a word.
    Indirect(bool),
}

impl Word {
    pub fn binary(op: BinaryOp, left: Word, right: Word) -> Word {
        Word::Binary(op, Box::new(left), Box::new(right))
    }

    pub fn plus(self, offset: i16) -> Word {
        match self {
            _ if offset == 0 => self,
            Word::Address(base, own) => Word::Address(base, own.wrapping_add(offset)),
            _ => Word::binary(BinaryOp::Add, self, Word::Const(offset)),
        }
    }

    /// An unsigned relation is the signed one of its operands with their top bits inverted.
    pub fn biased(self) -> Word {
        match self {
            Word::Const(number) => Word::Const(number ^ i16::MIN),
            other => Word::binary(BinaryOp::Xor, other, Word::Const(i16::MIN)),
        }
    }

    /// The operands of a relation, and whether it is unsigned.
    pub fn unbiased(left: &Word, right: &Word) -> (Word, Word, bool) {
        let plain = |word: &Word| match word {
            Word::Const(_) => Some(word.clone().biased()),
            Word::Binary(BinaryOp::Xor, inner, bias) if **bias == Word::Const(i16::MIN) => Some((**inner).clone()),
            _ => None,
        };
        plain(left).zip(plain(right)).map_or((left.clone(), right.clone(), false), |(left, right)| (left, right, true))
    }

    /// Itself as a sum of something and a constant.
    pub fn split_offset(&self) -> (&Word, i16) {
        match self {
            Word::Binary(BinaryOp::Add, base, offset) if let Word::Const(offset) = **offset => (base, offset),
            _ => (self, 0),
        }
    }

    pub fn operands(&self) -> Vec<&Word> {
        match self {
            Word::Load(_, operand) | Word::Check(operand, ..) | Word::Guard(operand, _) => vec![operand],
            Word::Binary(_, left, right) => vec![left, right],
            Word::Call(_, arguments) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    fn operands_mut(&mut self) -> Vec<&mut Word> {
        match self {
            Word::Load(_, operand) | Word::Check(operand, ..) | Word::Guard(operand, _) => vec![operand],
            Word::Binary(_, left, right) => vec![left, right],
            Word::Call(_, arguments) => arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    pub fn walk(&self, visit: &mut dyn FnMut(&Word)) {
        self.operands().into_iter().for_each(|operand| operand.walk(visit));
        visit(self);
    }

    pub fn any(&self, test: fn(&Word) -> bool) -> bool {
        test(self) || self.operands().into_iter().any(|operand| operand.any(test))
    }

    /// Whether evaluating it may change a variable.
    pub fn has_call(&self) -> bool {
        self.any(|word| matches!(word, Word::Call(..)))
    }

    /// Whether nothing would be missed if it were not evaluated.
    pub fn is_pure(&self) -> bool {
        !self.any(|word| match word {
            Word::Binary(BinaryOp::Div | BinaryOp::Mod, _, divisor) => !matches!(**divisor, Word::Const(n) if n != 0),
            _ => matches!(word, Word::Call(..) | Word::Check(..) | Word::Guard(..)),
        })
    }
}

impl Op {
    pub fn words(&self) -> Vec<&Word> {
        match self {
            Op::Branch(word, ..)
            | Op::Switch(word, ..)
            | Op::Set(_, word)
            | Op::Do(word)
            | Op::Anchor(word, _)
            | Op::Escape(word, ..)
            | Op::Return(Some(word)) => {
                vec![word]
            }
            Op::Store(_, address, value) => vec![address, value],
            _ => Vec::new(),
        }
    }

    fn words_mut(&mut self) -> Vec<&mut Word> {
        match self {
            Op::Branch(word, ..)
            | Op::Switch(word, ..)
            | Op::Set(_, word)
            | Op::Do(word)
            | Op::Anchor(word, _)
            | Op::Escape(word, ..)
            | Op::Return(Some(word)) => {
                vec![word]
            }
            Op::Store(_, address, value) => vec![address, value],
            _ => Vec::new(),
        }
    }

    pub fn walk(&self, visit: &mut dyn FnMut(&Word)) {
        self.words().into_iter().for_each(|word| word.walk(visit));
    }
}
