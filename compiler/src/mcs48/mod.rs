//! The 8048 back end. It works from the typed tree, because the programmer owns the registers:
//! the only scratch is A, and R0 and R1 of the selected bank.
//!
//! The generator makes a list of [`code::Item`]s in which every jump is short. `optimise` shortens
//! it, `arrange` orders its routines, `layout` finds the items places among the pages, and `emit` writes
//! the image and the debug information.

mod arrange;
mod banks;
mod code;
mod conditions;
mod delay;
mod emit;
mod expressions;
mod flow;
mod handlers;
mod hazards;
mod layout;
mod operands;
mod optimise;
mod statements;
mod switch;

use isa::mcs48::{BANK1, Instr, Op};
use isa::{Cell, Space};
use rustc_hash::FxHashSet;

use crate::Span;
use crate::debug::{DebugInfo, Location, Mark, Role};
use crate::diagnostic::Report;
use crate::dialect::pascal48::options::{Options, Origin};
use crate::dialect::pascal48::{PASCAL48, review};
use crate::program::{Hardware, Job, Program, Usage};
use crate::symbols::{RoutineId, Storage, Symbols, Variable, VariableId};
use crate::typed::{Body, Code, Expr, ExprKind, Intrinsic};
use banks::Banks;
use code::{Item, Label};

const PAGES: [&str; 8] = ["Page 0", "Page 1", "Page 2", "Page 3", "Page 4", "Page 5", "Page 6", "Page 7"];

/// A part of the chip that a program sees as a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Device {
    Accumulator,
    Bus,
    Carry,
    /// P4 to P7.
    Expander(u8),
    Flag0,
    Flag1,
    Int,
    /// P1 or P2.
    Port(u8),
    Psw,
    T0,
    T1,
    Timer,
    TimerFlag,
}

impl Device {
    /// The machine's name for it.
    pub fn register(self) -> &'static str {
        match self {
            Device::Accumulator => "A",
            Device::Bus => "BUS",
            Device::Carry => "C",
            Device::Flag0 => "F0",
            Device::Flag1 => "F1",
            Device::Int => "INT",
            Device::Port(n) | Device::Expander(n) => ["P1", "P2", "P3", "P4", "P5", "P6", "P7"][usize::from(n) - 1],
            Device::Psw => "PSW",
            Device::T0 => "T0",
            Device::T1 => "T1",
            Device::Timer => "T",
            Device::TimerFlag => "TF",
        }
    }
}

struct Generator<'a> {
    symbols: &'a Symbols,
    options: &'a Options,
    banks: &'a Banks,
    report: &'a mut Report,
    items: Vec<Item>,
    /// Labels are numbered after the routines, the program's labels and the ROM variables.
    labels: usize,
    /// The origin options that have not been reached yet.
    origins: &'a [(Span, Origin)],
    routine: RoutineId,
    /// Whether A still holds what it held when the statement began.
    a_is_fresh: bool,
    /// Whether the program has machine code of its own, which may jump anywhere.
    is_opaque: bool,
    optimises: bool,
}

pub(crate) fn generate(job: &Job, report: &mut Report) -> Program {
    let symbols = &job.tree.symbols;
    let options = Options::read(job.tree, job.sources, report);
    let banks = Banks::analyse(job, report);
    let mut generator = Generator {
        symbols,
        options: &options,
        banks: &banks,
        report,
        items: Vec::new(),
        labels: Label::first_free(symbols),
        origins: &options.origins,
        routine: job.tree.main,
        a_is_fresh: true,
        is_opaque: has_foreign_jumps(job),
        optimises: job.options.optimise,
    };
    job.tree.bodies.iter().for_each(|body| generator.body(body));
    let Generator { mut items, labels, is_opaque, .. } = generator;
    let handlers = handlers::Handlers::analyse(&items, job, &banks);
    if job.options.optimise {
        optimise::optimise(&mut items, symbols, &handlers, is_opaque);
    }
    let mut items = handlers.review(items, report);
    let is_placed_by_hand = is_opaque || !options.origins.is_empty() || !options.always_mends();
    if job.options.optimise && !is_placed_by_hand {
        items = arrange::arrange(items, labels, job, &options);
    }
    let depth = hazards::Hazards { job, banks: &banks }.review(report);

    let layout = layout::Layout::new(&items, labels, job, &options, report);
    let emitted = emit::emit(&layout, job, report);
    let locations: Vec<Location> = symbols.variable_ids().map(|id| locate(id, symbols, &banks, &layout)).collect();
    let mut usage = vec![Usage { name: "ROM", used: emitted.used, capacity: options.rom_bytes }];
    for (space, capacity) in [(Space::Ram, options.ram_bytes), (Space::Xram, 256)] {
        let used = cells_in_use(symbols, &locations, space);
        usage.extend((used > 0 || space == Space::Ram).then_some(Usage { name: space.name(), used, capacity }));
    }
    usage.push(Usage { name: "Stack", used: depth, capacity: hazards::STACK_LEVELS });
    usage.extend(PAGES.into_iter().zip(emitted.pages).take(options.rom_bytes / 256).map(|(name, used)| Usage {
        name,
        used,
        capacity: 256,
    }));
    let mut debug = DebugInfo::new(job, emitted.marks, locations);
    debug.end = Some(emitted.end);
    let hardware =
        Hardware { clock_hz: Some(options.crystal_hz), ram_bytes: Some(options.ram_bytes), ..Hardware::default() };
    Program { target: job.target, image: emitted.image, hardware, debug, usage, object: None }
}

fn has_foreign_jumps(job: &Job) -> bool {
    let mut found = job.tree.bodies.iter().any(|body| matches!(body.code, Code::External(_)));
    let mut check = |expr: &Expr| {
        if let ExprKind::Intrinsic(Intrinsic::Inline, bytes) = &expr.kind {
            let bytes: Vec<u8> = bytes.iter().filter_map(operands::byte).collect();
            found |= Instr::decode_all(&bytes)
                .any(|instr| instr.target().is_some() || matches!(instr.op, Op::Jmpp | Op::Ret | Op::Retr));
        }
    };
    job.tree.bodies.iter().for_each(|body| body.walk(&mut check));
    found
        || job
            .tree
            .symbols
            .variables
            .iter()
            .any(|variable| matches!(variable.storage, Storage::Placed(Space::Ram, Some(8..24))))
}

/// Whether two variables share a bit of RAM or XRAM.
fn overlaps(a: &Variable, b: &Variable) -> bool {
    let (Storage::Placed(space, Some(first)), Storage::Placed(other, Some(second))) = (a.storage, b.storage) else {
        return false;
    };
    let end = |start: u16, variable: &Variable| usize::from(start) + PASCAL48.size(&variable.ty);
    let are_two_bits = a.bit.zip(b.bit).is_some_and(|(a, b)| a != b);
    space == other
        && space != Space::Rom
        && !are_two_bits
        && usize::from(first) < end(second, b)
        && usize::from(second) < end(first, a)
}

impl Generator<'_> {
    fn body(&mut self, body: &Body) {
        let routine = &self.symbols[body.routine];
        self.routine = body.routine;
        self.reach(body.begin);
        for &id in &routine.locals {
            if self.symbols[id].storage == Storage::Placed(Space::Rom, None) {
                self.items.push(Item::Table(id));
            }
        }
        self.place(Label::of_routine(body.routine));
        match &body.code {
            Code::Statements(statements, end) => {
                if routine.parent.is_none() && (self.is_opaque || !self.optimises) {
                    // A restart by a jump to 0 finds the stack and the bank as a reset leaves them.
                    self.mark(Mark::new(body.begin, body.routine, Role::Rest));
                    self.ops(&[Op::ClrA, Op::MovPswA]);
                }
                self.statements(statements);
                self.mark(Mark::start(*end, body.routine));
                match (routine.parent, review::vector(routine)) {
                    (None, _) => self.items.push(Item::End),
                    (_, Some(_)) => self.op(Op::Retr),
                    (_, None) => self.op(Op::Ret),
                }
            }
            Code::External(bytes) => self.items.push(Item::Reserve(body.routine, *bytes)),
            Code::Bytes(_) => unreachable!("Pascal/48 has no CODE"),
        }
    }

    /// Obeys the origin options that stand before `span`.
    fn reach(&mut self, span: Span) {
        while let [(at, origin), later @ ..] = self.origins
            && *at < span
        {
            self.items.push(Item::Origin(*at, *origin));
            self.origins = later;
        }
    }
}

/// The first address of a variable that lies wholly in the registers.
fn register_of(symbols: &Symbols, id: VariableId) -> Option<u8> {
    match symbols[id].storage {
        Storage::Placed(Space::Ram, Some(address)) if usize::from(address) + PASCAL48.size(&symbols[id].ty) <= 8 => {
            Some(address as u8)
        }
        _ => None,
    }
}

fn locate(id: VariableId, symbols: &Symbols, banks: &Banks, layout: &layout::Layout) -> Location {
    match (symbols[id].storage, register_of(symbols, id)) {
        (_, Some(register)) => match banks.only(id) {
            Some(bank) => Location::Fixed(Cell::ram((register + bank * BANK1).into())),
            None => Location::Banked(register),
        },
        (Storage::Placed(Space::Rom, _), _) => {
            Location::Fixed(Cell { space: Space::Rom, address: layout.address(Label::of_table(id, symbols)) as u16 })
        }
        (Storage::Placed(space, Some(address)), _) => Location::Fixed(Cell { space, address }),
        (Storage::Device(device), _) => Location::Device(device.register()),
        _ => Location::Nowhere,
    }
}

fn cells_in_use(symbols: &Symbols, locations: &[Location], space: Space) -> usize {
    let cells = symbols.variables.iter().zip(locations).flat_map(|(variable, location)| {
        let first = match *location {
            Location::Fixed(cell) => Some(cell).filter(|cell| cell.space == space),
            Location::Banked(register) => Some(Cell::ram(register.into())).filter(|_| space == Space::Ram),
            _ => None,
        };
        first.into_iter().flat_map(|first| (0..PASCAL48.size(&variable.ty) as u16).map(move |n| first.offset(n)))
    });
    cells.collect::<FxHashSet<_>>().len()
}
