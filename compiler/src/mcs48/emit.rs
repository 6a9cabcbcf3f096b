//! Writes the laid-out items as an image, and the debug information beside it.

use isa::image::Image;
use isa::mcs48::{EXTERNAL_VECTOR, Instr, Op, TIMER_VECTOR};

use super::code::{Item, Label, Test};
use super::layout::{FIRST_ADDRESS, GLOBAL_PAGE, Layout, page};
use crate::Span;
use crate::debug::{Action, Complaint, Gravity, Mark, Marks, Role};
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::{PASCAL48, review};
use crate::program::Job;
use crate::symbols::{RoutineId, Symbols, VariableId};

const ADDRESSES: usize = 0x1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Empty,
    Code,
    Data,
    External(RoutineId),
}

pub struct Emitted<'a> {
    pub image: Image,
    pub marks: Marks<'a>,
    /// The address of the closing jump.
    pub end: u16,
    /// The bytes that are taken, counting the room for EXTERNAL procedures.
    pub used: usize,
    /// The same, by page.
    pub pages: Vec<usize>,
}

struct Emitter<'a, 'l> {
    layout: &'l Layout<'l>,
    symbols: &'l Symbols,
    report: &'l mut Report,
    out: Emitted<'a>,
    contents: Vec<Content>,
    pc: usize,
    /// What to blame if two things claim one address.
    span: Span,
}

pub fn emit<'a>(layout: &Layout, job: &Job<'a>, report: &mut Report) -> Emitted<'a> {
    let out = Emitted { image: Image::default(), marks: Marks::new(job.sources), end: 0, used: 0, pages: Vec::new() };
    if report.has_errors() {
        return out;
    }
    let symbols = &job.tree.symbols;
    let contents = vec![Content::Empty; ADDRESSES];
    let mut emitter = Emitter { layout, symbols, report, out, contents, pc: 0, span: symbols[job.tree.main].span };
    emitter.vectors(job);
    for &id in layout.pinned.keys() {
        emitter.pc = layout.table(id);
        emitter.table(id);
    }
    (0..layout.items.len()).for_each(|index| emitter.item(index));
    job.options.link.iter().for_each(|image| emitter.link(image, symbols[job.tree.main].span));
    emitter.out.pages =
        emitter.contents.chunks(256).map(|page| page.iter().filter(|&&cell| cell != Content::Empty).count()).collect();
    emitter.forbid_all_but_code();
    emitter.out
}

impl Emitter<'_, '_> {
    fn claim(&mut self, bytes: usize, content: Content) {
        let cells = &mut self.contents[self.pc..self.pc + bytes];
        if let Some(offset) =
            cells.iter().position(|&cell| cell != Content::Empty).filter(|_| !self.report.has_errors())
        {
            self.report.error(
                Code::RomRedefined,
                self.span,
                format!("ROM address {:03X} is used twice", self.pc + offset),
            );
        }
        cells.fill(content);
        self.pc += bytes;
        self.out.used += bytes;
    }

    fn bytes(&mut self, bytes: &[u8], content: Content) {
        self.out.image.put(self.pc as u16, bytes);
        if content == Content::Code {
            self.out.marks.code(self.pc as u16, bytes.len());
        }
        self.claim(bytes.len(), content);
    }

    fn instr(&mut self, op: Op, field: u8, operand: usize) {
        self.bytes(&Instr { op, field, operand: operand as u16 }.encode(), Content::Code);
    }

    fn jump(&mut self, target: usize) {
        self.instr(Op::Jmp, 0, target);
    }

    /// A vector without a handler jumps to itself.
    fn vectors(&mut self, job: &Job) {
        let main = job.tree.bodies.iter().find(|body| body.routine == job.tree.main);
        let handler = |vector: u16| {
            job.tree.bodies.iter().rfind(|body| review::vector(&self.symbols[body.routine]) == Some(vector))
        };
        let vectors = [
            (0, main, ""),
            (EXTERNAL_VECTOR, handler(EXTERNAL_VECTOR), "EXTERN_INT"),
            (TIMER_VECTOR, handler(TIMER_VECTOR), "TIMER_INT or COUNT_INT"),
        ];
        for (vector, body, names) in vectors {
            self.bytes(&vec![0; usize::from(vector) - self.pc], Content::Data);
            match body {
                Some(body) => self.out.marks.mark(vector, &Mark::new(body.begin, body.routine, Role::Rest)),
                None => {
                    self.forbid(self.pc, self.pc, format!("an interrupt has no handler: there is no procedure {names}"))
                }
            }
            self.jump(body.map_or(self.pc, |body| self.layout.address(Label::of_routine(body.routine))));
            self.out.marks.close();
        }
        debug_assert_eq!(self.pc, FIRST_ADDRESS);
    }

    /// A variable without a VALUE is left out of the image, and may lie over one that has one.
    fn table(&mut self, id: VariableId) {
        let variable = &self.symbols[id];
        self.span = variable.span;
        match &variable.contents {
            Some(contents) => self.bytes(contents, Content::Data),
            None => self.pc += PASCAL48.size(&variable.ty),
        }
    }

    fn item(&mut self, index: usize) {
        let layout = self.layout;
        let address = layout.placed[index].address;
        if let Some(from) = layout.placed[index].bridge_from {
            self.pc = from;
            if address == from + 1 { self.instr(Op::Nop, 0, 0) } else { self.jump(address) }
        }
        self.pc = address;
        match &layout.items[index] {
            Item::Label(_) => self.out.marks.label(address as u16),
            Item::Mark(mark) => {
                self.span = mark.span;
                self.out.marks.mark(address as u16, mark);
            }
            Item::Check(action) => self.out.marks.check(address as u16..=address as u16, action.clone()),
            Item::Origin(..) => {}
            Item::Instr(instr) => self.bytes(&instr.encode(), Content::Code),
            Item::Address { op, label, high, bias } => {
                let target = layout.address(*label);
                self.instr(*op, 0, (if *high { page(target) } else { target } + usize::from(*bias)) & 0xFF);
            }
            Item::Far(op, label) => self.instr(*op, 0, layout.address(*label)),
            Item::Branch { test, taken, target } => {
                self.branch(*test, *taken, layout.address(*target), layout.is_far(index, *target))
            }
            Item::Fetch(id) => self.fetch(*id, layout.stubs.get(&index).copied()),
            Item::Switch { bias, entries } => self.switch(index, *bias, entries),
            Item::Timed(code) => {
                for instr in code {
                    self.instr(
                        instr.op,
                        instr.field,
                        usize::from(instr.operand) + instr.target().map_or(0, |_| address),
                    );
                }
            }
            Item::Inline(bytes) => self.bytes(bytes, Content::Code),
            Item::End => {
                self.out.end = address as u16;
                self.jump(address);
            }
            Item::Table(id) => self.table(*id),
            Item::Reserve(routine, bytes) => {
                self.span = self.symbols[*routine].span;
                self.claim(usize::from(*bytes), Content::External(*routine));
            }
        }
    }

    fn branch(&mut self, Test { op, field }: Test, taken: bool, target: usize, is_far: bool) {
        let over = self.pc + 4;
        match (taken, op.opposite()) {
            (true, _) if !is_far => return self.instr(op, field, target),
            (true, Some(opposite)) => self.instr(opposite, field, over),
            (true, None) => {
                self.instr(op, field, over);
                self.jump(over + 2);
            }
            (false, _) => self.instr(op, field, over),
        }
        self.jump(target);
    }

    /// A stub is reached by jumps, so it costs no level of the stack.
    fn fetch(&mut self, table: VariableId, stub: Option<usize>) {
        let Some(stub) = stub else {
            return self.instr(if page(self.layout.table(table)) == GLOBAL_PAGE { Op::Movp3 } else { Op::Movp }, 0, 0);
        };
        self.jump(stub);
        let back = std::mem::replace(&mut self.pc, stub);
        self.instr(Op::Movp, 0, 0);
        self.jump(back);
    }

    /// JMPP reaches its own page, so an arm in another is reached through a jump after the table.
    fn switch(&mut self, index: usize, bias: u8, entries: &[Label]) {
        let layout = self.layout;
        let table = self.pc + 3;
        self.instr(Op::AddData, 0, (table + usize::from(bias)) & 0xFF);
        self.instr(Op::Jmpp, 0, 0);
        let entry = |label: &Label| match layout.far_labels(index).position(|far| far == *label) {
            Some(n) => (table + entries.len() + 2 * n) as u8,
            None => layout.address(*label) as u8,
        };
        self.bytes(&entries.iter().map(entry).collect::<Vec<_>>(), Content::Data);
        layout.far_labels(index).for_each(|label| self.jump(layout.address(label)));
    }

    /// Puts another tool's code into the room that EXTERNAL procedures have reserved.
    fn link(&mut self, image: &Image, span: Span) {
        for (address, byte) in image.bytes() {
            let Some(Content::External(_)) = self.contents.get(usize::from(address)).copied() else {
                let starts = self
                    .contents
                    .iter()
                    .enumerate()
                    .filter(|(at, cell)| matches!(cell, Content::External(_)) && self.contents[at - 1] != **cell);
                let rooms: Vec<String> = starts.map(|(at, _)| format!("{at:03X}")).collect();
                let help = if rooms.is_empty() {
                    "there is no EXTERNAL procedure".into()
                } else {
                    format!("their rooms start at {}", rooms.join(", "))
                };
                let message =
                    format!("the linked code has a byte at {address:03X}, outside the room of the EXTERNAL procedures");
                return self.report.error(Code::RomRedefined, span, message).help(help);
            };
            self.out.image.put(address, &[byte]);
        }
        image.bytes().for_each(|(address, _)| self.contents[usize::from(address)] = Content::Code);
    }

    fn forbid(&mut self, first: usize, last: usize, text: String) {
        self.out.marks.check(first as u16..=last as u16, Action::Fail(Complaint::new(Gravity::Unnoticed, text)));
    }

    fn forbid_all_but_code(&mut self) {
        let mut first = 0;
        for run in std::mem::take(&mut self.contents).chunk_by(|a, b| a == b) {
            let text = match run[0] {
                Content::Code => None,
                Content::Empty => Some("execution of empty ROM".to_owned()),
                Content::Data => Some("execution of data".to_owned()),
                Content::External(id) => {
                    Some(format!("execution of empty ROM: the code of {} is not in the image", self.symbols[id].name))
                }
            };
            if let Some(text) = text {
                self.forbid(first, first + run.len() - 1, text);
            }
            first += run.len();
        }
    }
}
