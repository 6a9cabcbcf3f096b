//! The back end for the intermediate code. Every routine has its frame on the stack, under its
//! arguments. Whatever is not in this image's intermediate code is called as the 6502 would be.

use isa::Trap;
use isa::asm::Label;
use isa::atari::pcode::*;

use super::Assembly;
use crate::assembly::{Item, Named, Number};
use crate::debug::Note;
use crate::ir::{Base, Callee, Op, Proc, Word};
use crate::symbols::RoutineId;
use crate::typed::BinaryOp::{self, *};

/// The routines of the library that are instructions here.
pub const PRIMITIVES: [&str; 11] = [
    "real_add",
    "real_subtract",
    "real_multiply",
    "real_divide",
    "real_float",
    "real_compare",
    "string_compare",
    "set_union",
    "set_intersection",
    "set_difference",
    "set_has",
];
const REAL_BYTES: u16 = 4;

struct Generator<'g, 'a> {
    out: &'g mut Assembly<'a>,
    is_native: &'g [bool],
}

pub fn routine(out: &mut Assembly, proc: &Proc, is_native: &[bool]) {
    let is_main = proc.routine == out.job.tree.main;
    let ops = out.open(proc, out.label(if is_main { Named::Entry(proc.routine) } else { Named::Body(proc.routine) }));
    let mut generator = Generator { out, is_native };
    match proc.receives.len() {
        _ if is_main => generator.emit(ENTER, &[0]),
        0 => {}
        count => generator.emit(ARGUMENTS, &[count as u16]),
    }
    ops.iter().for_each(|op| generator.op(op));
}

/// Makes the way in for callers that follow the 6502's convention.
pub fn gate(out: &mut Assembly, proc: &Proc) {
    out.note(Note::Hidden(true));
    out.place(out.label(Named::Entry(proc.routine)));
    let mut generator = Generator { out, is_native: &[] };
    generator.emit(ENTER, &[proc.receives.len() as u16]);
    generator.call_own(proc.routine);
    generator.emit(LEAVE, &[generator.gives_word(proc.routine).into()]);
}

impl Generator<'_, '_> {
    fn emit(&mut self, code: u8, operands: &[u16]) {
        self.out.items.push(Item::Op(isa::atari::Instr::Intermediate(Instr::new(code, operands)), None));
    }

    fn emit_with(&mut self, code: u8, operands: &[u16], address: impl Into<Number>) {
        self.out.emit(isa::atari::Instr::Intermediate(Instr::new(code, operands)), address.into());
    }

    fn label(&self, label: crate::ir::Label) -> Label {
        self.out.label(Named::Place(label))
    }

    fn op(&mut self, op: &Op) {
        match op {
            Op::Mark(_) | Op::Complain(_) | Op::Foreign(_) => self.out.annotate(op),
            Op::Label(label) => self.out.place(self.label(*label)),
            Op::Jump(label) => self.emit_with(JMP, &[], self.label(*label)),
            Op::Branch(test, sense, label) => {
                self.push(test);
                self.emit_with(if *sense { JMP_TRUE } else { JMP_FALSE }, &[], self.label(*label));
            }
            Op::Switch(selector, cases, otherwise) => {
                let table = self.out.new_label();
                self.push(selector);
                self.emit_with(JMP_CASE, &[], table);
                self.out.place(table);
                [cases[0].0, cases[cases.len() - 1].0].into_iter().for_each(|bound| self.emit(WORD, &[bound as u16]));
                [self.label(*otherwise)]
                    .into_iter()
                    .chain(self.out.table(cases, *otherwise))
                    .for_each(|arm| self.emit_with(WORD, &[], arm));
            }
            Op::Set(slot, value) => {
                let (width, address) = self.out.slot(*slot);
                self.store(&address, width.bytes().into(), |own| own.push(value));
            }
            Op::Store(width, address, value) => self.store(address, width.bytes().into(), |own| own.push(value)),
            Op::Do(Word::Call(callee, arguments)) => self.call(*callee, arguments, false),
            Op::Do(word) => self.apply(&[word], DROP, &[]),
            Op::Return(Some(result)) => self.apply(&[result], RET_WORD, &[]),
            Op::Return(None) => self.emit(RET, &[]),
            Op::Anchor(anchor, _) => self.apply(&[anchor], ANCHOR, &[]),
            Op::Escape(anchor, label, _) => {
                self.push(anchor);
                self.out.annotate(op);
                self.emit_with(ESCAPE, &[], self.label(*label));
            }
        }
    }

    fn apply(&mut self, words: &[&Word], code: u8, operands: &[u16]) {
        words.iter().for_each(|word| self.push(word));
        self.emit(code, operands);
    }

    /// Whether one instruction can reach so many bytes at `address`.
    fn is_direct(&self, address: &Word, bytes: u16) -> bool {
        bytes <= REAL_BYTES && (matches!(address, Word::Address(Base::Frame, _)) || self.out.fixed(address).is_some())
    }

    fn transfer(&mut self, [local, global, indirect]: [u8; 3], address: &Word, bytes: u16) {
        match (address, self.out.fixed(address)) {
            _ if !self.is_direct(address, bytes) => self.emit(indirect, &[bytes - 1]),
            (&Word::Address(Base::Frame, offset), _) => {
                self.emit(local | (bytes.ilog2() as u8) << 2 | u8::from(offset as u16 > 0xFF), &[offset as u16])
            }
            (_, fixed) => fixed.into_iter().for_each(|address| self.emit_with(global, &[bytes - 1], address)),
        }
    }

    fn load(&mut self, address: &Word, bytes: u16) {
        if !self.is_direct(address, bytes) {
            self.push(address);
        }
        self.transfer([LDL, LINT, LIND], address, bytes);
    }

    fn store(&mut self, address: &Word, bytes: u16, value: impl FnOnce(&mut Self)) {
        if !self.is_direct(address, bytes) {
            self.push(address);
        }
        value(self);
        self.transfer([STL, SINT, SIND], address, bytes);
    }

    fn push(&mut self, word: &Word) {
        match word {
            &Word::Const(byte @ 0..=0xFF) => self.emit(LDC_BYTE, &[byte as u16]),
            &Word::Address(Base::Frame, offset) => {
                self.emit(LDL | 0x0C | u8::from(offset as u16 > 0xFF), &[ADDRESS, offset as u16])
            }
            Word::Const(_) | Word::Address(..) => {
                self.out.fixed(word).into_iter().for_each(|number| self.emit_with(LDC, &[], number))
            }
            Word::Get(slot) => {
                let (width, address) = self.out.slot(*slot);
                self.load(&address, width.bytes().into());
            }
            Word::Load(width, address) => self.load(address, width.bytes().into()),
            Word::Check(value, count, trap) => {
                self.apply(&[value], if *trap == Trap::Index { CHECK } else { RANGE }, &[0, count.wrapping_sub(1)])
            }
            Word::Guard(pointer, Trap::Pointer) => self.apply(&[pointer], POINTER, &[]),
            Word::Guard(divisor, _) => self.push(divisor),
            Word::Binary(op, left, right) if op.is_relation() => self.compare(*op, left, right),
            Word::Binary(op, left, right) => self.operate(*op, left, right),
            Word::Call(callee, arguments) => self.call(*callee, arguments, true),
        }
    }

    fn operate(&mut self, op: BinaryOp, left: &Word, right: &Word) {
        let (base, steps) = if self.out.fixed(right).is_some() { (right, left) } else { (left, right) };
        if let (Add, Word::Binary(Multiply, index, size)) = (op, steps)
            && let Word::Const(size) = **size
        {
            return self.apply(&[base, index], INDEX, &[size as u16]);
        }
        let (code, operands): (u8, &[u16]) = match op {
            Add => (ADD, &[]),
            Subtract => (SUB, &[]),
            Multiply => (MUL, &[]),
            Div => (DIV, &[]),
            Mod => (MOD, &[]),
            And => (AND, &[]),
            Or => (OR, &[]),
            Xor => (XOR, &[]),
            ShiftLeft => (EXTENDED, &[SHL]),
            _ => (EXTENDED, &[SHR]),
        };
        self.apply(&[left, right], code, operands);
    }

    fn compare(&mut self, op: BinaryOp, left: &Word, right: &Word) {
        let which = [Equal, NotEqual, Greater, Less, GreaterEqual].iter().position(|own| *own == op).unwrap_or(5) as u8;
        match left {
            Word::Call(Callee::Runtime("string_compare"), strings) => {
                self.apply(&[&strings[0], &strings[1]], EQU + which, &[STRINGS])
            }
            Word::Call(Callee::Runtime("real_compare"), reals) => {
                reals.iter().for_each(|real| self.load(real, REAL_BYTES));
                self.emit(EQU + which, &[REALS]);
            }
            _ => match Word::unbiased(left, right) {
                (left, right, true) if which > 1 => self.apply(&[&left, &right], EQUU + which, &[]),
                (left, right, _) => self.apply(&[&left, &right], EQU + which, &[INTEGERS]),
            },
        }
    }

    fn gives_word(&self, routine: RoutineId) -> bool {
        let symbols = &self.out.job.tree.symbols;
        symbols[routine].result.is_some_and(|result| symbols[result].ty.is_ordinal())
    }

    fn call_own(&mut self, routine: RoutineId) {
        let (locals, body) = (self.out.frames.stacked[&routine].locals as u16, self.out.label(Named::Body(routine)));
        self.emit_with(if locals == 0 { CALL } else { CALL_WITH_DATA }, &[0, locals], body);
    }

    fn call(&mut self, callee: Callee, arguments: &[Word], is_used: bool) {
        let (count, all) = (arguments.len() as u16, arguments.iter().collect::<Vec<_>>());
        let entry = match callee {
            Callee::Runtime(name) if self.primitive(name, arguments) => return,
            Callee::Copy => match all[2] {
                &Word::Const(bytes @ (1 | 2 | 4)) => {
                    return self.store(all[1], bytes as u16, |own| own.load(all[0], bytes as u16));
                }
                bytes => return self.apply(&[bytes, all[0], all[1]], MOVE, &[]),
            },
            Callee::Indirect(_) => return self.apply(&all, CALL_INDIRECT, &[count - 1, is_used.into()]),
            Callee::Runtime(name) => self.out.runtime(name),
            Callee::Routine(routine) => self.out.label(Named::Entry(routine)),
        };
        arguments.iter().for_each(|argument| self.push(argument));
        match callee {
            Callee::Routine(routine)
                if !self.is_native[routine.0] && self.out.frames.stacked.contains_key(&routine) =>
            {
                self.call_own(routine);
                if self.gives_word(routine) && !is_used {
                    self.emit(DROP, &[]);
                }
            }
            _ => self.emit_with(CALL_NATIVE, &[count, is_used.into()], entry),
        }
    }

    /// Tells whether an instruction has done the work.
    fn primitive(&mut self, name: &str, arguments: &[Word]) -> bool {
        let mut on_values = |code: u8, bytes: u16| {
            self.store(&arguments[2], bytes, |own| {
                arguments[..2].iter().for_each(|operand| own.load(operand, bytes));
                own.emit(code, &[]);
            })
        };
        match name {
            "real_add" => on_values(ADD | REAL, REAL_BYTES),
            "real_subtract" => on_values(SUB | REAL, REAL_BYTES),
            "real_multiply" => on_values(MUL | REAL, REAL_BYTES),
            "real_divide" => on_values(DIV | REAL, REAL_BYTES),
            "set_union" => on_values(UNION, SET_BYTES),
            "set_intersection" => on_values(INTERSECTION, SET_BYTES),
            "set_difference" => on_values(DIFFERENCE, SET_BYTES),
            "real_float" => self.store(&arguments[1], REAL_BYTES, |own| own.apply(&[&arguments[0]], FLOAT, &[])),
            "divide_unsigned" => self.apply(&[&arguments[0], &arguments[1]], DIVU, &[]),
            "modulo_unsigned" => self.apply(&[&arguments[0], &arguments[1]], MODU, &[]),
            "set_has" => {
                self.load(&arguments[1], SET_BYTES);
                self.apply(&[&arguments[0]], IN, &[]);
            }
            _ => return false,
        }
        true
    }
}
