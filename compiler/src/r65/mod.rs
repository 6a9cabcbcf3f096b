//! The back end for the R65's P-code.
//!
//! The libraries' variables share the main program's frame, and their statements run straight on
//! into its own. Routines come after the STOP, so no jump leads round them.

mod expressions;
mod statements;

use isa::Cell;
use isa::asm::{self, Label, Layout};
use isa::r65::{Instr, Op, map};

use crate::calls::Graph;
use crate::debug::{Action, Complaint, DebugInfo, Gravity, Location, Mark, Note, Role};
use crate::diagnostic::{Code, Report};
use crate::program::{Hardware, Job, Program, Usage};
use crate::symbols::{RoutineId, Storage, Symbols, VariableId};
use crate::typed::{self, Body};
use crate::types::Type;

/// The static link, the dynamic link and the return address.
const HEADER: usize = 6;
/// A level is one byte.
const DEEPEST: usize = 255;

type Item = asm::Item<Instr, Note>;

struct Generator<'a> {
    job: &'a Job<'a>,
    symbols: &'a Symbols,
    items: Vec<Item>,
    /// The first are the routines'.
    labels: usize,
    /// By variable, from the base of its frame.
    offsets: Vec<i16>,
    routine: RoutineId,
}

pub(crate) fn generate(job: &Job, report: &mut Report) -> Program {
    let (symbols, graph) = (&job.tree.symbols, Graph::of(job.tree));
    let (offsets, labels) = (vec![0; symbols.variables.len()], symbols.routines.len());
    let mut generator = Generator { job, symbols, items: Vec::new(), labels, offsets, routine: job.tree.main };
    let wanted = job.tree.bodies.iter().filter(|body| graph.is_wanted(body.routine));
    let (units, routines): (Vec<&Body>, Vec<&Body>) = wanted.partition(|body| symbols[body.routine].parent.is_none());
    let globals = units.iter().fold(HEADER, |start, unit| generator.lay_out(unit.routine, start));
    let frames: Vec<usize> = routines.iter().map(|body| generator.lay_out(body.routine, HEADER)).collect();
    generator.items.push(Item::Note(Note::Hidden(true)));
    generator.grow(globals as i32);
    units.iter().for_each(|unit| generator.body(unit, 0));
    routines.iter().zip(&frames).for_each(|(body, &frame)| generator.body(body, frame));
    generator.items.push(Item::Note(Note::Hidden(false)));

    let mut items = std::mem::take(&mut generator.items);
    let layout = Layout::new(&mut items, map::ORIGIN);
    let (bottom, capacity) = (layout.addresses[items.len()], usize::from(map::TOPMEM - map::ORIGIN));
    let used = bottom - usize::from(map::ORIGIN) + globals;
    if let Some(excess @ 1..) = (used + frames.iter().max().unwrap_or(&0)).checked_sub(capacity) {
        report.error(
            Code::TooBig,
            symbols[job.tree.main].span,
            format!("the program needs {excess} bytes more than the R65's {capacity}"),
        );
    } else if let Some(body) = routines.iter().find(|body| generator.depth(body.routine) > DEEPEST) {
        report.error(Code::TooComplicated, body.begin, format!("routines can be nested only {DEEPEST} deep"));
    }
    if report.has_errors() {
        return Program::from_image(Default::default(), job.target);
    }
    let locate = |id: VariableId| match (symbols[id].storage, symbols[id].owner.and_then(|owner| symbols[owner].parent))
    {
        (Storage::Placed(_, address), _) => Location::Fixed(Cell::ram(address.unwrap_or(0))),
        (_, None) => Location::Fixed(Cell::ram((bottom as u16).wrapping_add_signed(generator.offsets[id.0]))),
        _ => Location::Frame(generator.offsets[id.0]),
    };
    let debug = DebugInfo::of_items(job, &items, &layout, symbols.variable_ids().map(locate).collect());
    let image = layout.image(&items);
    let usage =
        vec![Usage { name: "Code", used: image.size(), capacity }, Usage { name: "With variables", used, capacity }];
    Program { target: job.target, image, hardware: Hardware::default(), debug, usage, object: None }
}

impl Generator<'_> {
    fn size(&self, ty: &Type) -> usize {
        self.job.target.dialect.size(ty)
    }

    fn optimises(&self) -> bool {
        self.job.options.optimise
    }

    /// How many routines are round it.
    fn depth(&self, routine: RoutineId) -> usize {
        std::iter::successors(self.symbols[routine].parent, |&outer| self.symbols[outer].parent).count()
    }

    /// How many static links lead from here to the frame of `routine`.
    fn level(&self, routine: Option<RoutineId>) -> u8 {
        (self.depth(self.routine) - routine.map_or(0, |routine| self.depth(routine))) as u8
    }

    /// Puts the routine's variables from `start` up, and gives their end. Its arguments and then
    /// its result lie beneath the base.
    fn lay_out(&mut self, routine: RoutineId, start: usize) -> usize {
        let (routine, mut below, mut end) = (&self.symbols[routine], 0_i16, start);
        for &id in routine.parameters.iter().rev().chain(&routine.result) {
            below = below.wrapping_sub(self.size(&self.symbols[id].ty) as i16);
            self.offsets[id.0] = below;
        }
        for &id in &routine.locals {
            self.offsets[id.0] = end as i16;
            end += self.size(&self.symbols[id].ty);
        }
        end
    }

    fn body(&mut self, body: &Body, frame: usize) {
        let typed::Code::Statements(statements, end) = &body.code else { unreachable!("the R65 has no other kind") };
        self.routine = body.routine;
        self.items.push(Item::Note(Note::Hidden(self.symbols[body.routine].hidden)));
        self.place(Label(body.routine.0));
        self.mark(Mark::new(body.begin, body.routine, Role::Rest));
        self.grow(frame as i32);
        let is_library = frame == 0 && body.routine != self.job.tree.main;
        self.statements(statements, Some(*end).filter(|_| !is_library));
        if !is_library {
            self.end(*end);
        }
    }

    fn end(&mut self, end: typed::Point) {
        self.mark(Mark::start(end, self.routine));
        self.leave();
    }

    fn leave(&mut self) {
        self.op(if self.symbols[self.routine].parent.is_some() { Op::Retn } else { Op::Stop });
    }

    fn op(&mut self, op: Op) {
        self.with(op, 0);
    }

    fn with(&mut self, op: Op, number: i16) {
        self.items.push(Item::Op(Instr::new(op, number), None));
    }

    fn jump(&mut self, op: Op, target: Label) {
        self.items.push(Item::Op(Instr::new(op, 0), Some(target.plus(0))));
    }

    fn literal(&mut self, value: i16) {
        self.with(if u8::try_from(value).is_ok() { Op::Litb } else { Op::Litw }, value);
    }

    /// Moves the stack pointer, together with any move just before.
    fn grow(&mut self, mut bytes: i32) {
        if let (Some(&Item::Op(Instr { op: Op::Incb, number, .. }, _)), true) = (self.items.last(), self.optimises()) {
            bytes += i32::from(number as i16);
            self.items.pop();
        }
        if bytes != 0 {
            self.with(if i8::try_from(bytes).is_ok() { Op::Incb } else { Op::Incw }, bytes as i16);
        }
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    fn mark(&mut self, mark: Mark) {
        if !self.symbols[self.routine].hidden {
            self.items.push(Item::Note(Note::Mark(mark)));
        }
    }

    /// Has the debugger warn before the next instruction, if `register` is above `most`.
    fn warn_above(&mut self, register: &'static str, most: u16, code: &'static str, text: String) {
        if !self.symbols[self.routine].hidden {
            let otherwise = Complaint::new(Gravity::Warning(code), text);
            self.items.push(Item::Note(Note::Check(Action::Require { register, allowed: 0..=most, otherwise })));
        }
    }
}
