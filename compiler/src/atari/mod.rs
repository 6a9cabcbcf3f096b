//! The two back ends for the Atari. Each module of a program is intermediate code or 6502 code,
//! and each kind can call the other, since they share one stack of frames and one runtime.

mod native;
mod object;
mod pcode;

use std::sync::LazyLock;

use isa::asm::{Instruction, Label, Layout, Library};
use isa::atari::{Instr, map};
use isa::m6502::{self, Mode, Op};
use rustc_hash::FxHashSet;

pub use object::link_objects;

use crate::assembly::{self, Item, Named, references};
use crate::debug::Note;
use crate::diagnostic::{Code, Report};
use crate::dialect::setting;
use crate::ir::{self, Frames, Home, Module, Passing, Policy, Proc};
use crate::program::{Job, Program, Usage};
use crate::symbols::{Linkage, Meaning, RoutineId};

type Assembly<'a> = assembly::Assembly<'a, Instr>;

const OPERATING_SYSTEM: std::ops::Range<u16> = 0xC000..0xFFFF;
/// How much more the largest graphics mode takes than the text screen.
const SCREEN_PAGES: u16 = 0x1C;
const LEAST_STACK: usize = 0x400;
/// 6502 code and variables of no more than this leave enough for the stack and the heap. A module gets a share.
const ROOMY: usize = 0x5800;
/// When the routines' variables come to more than this, the larger frames share the stack.
const MOST_STATIC: usize = 0x1000;
const SMALL_FRAME: usize = 0x40;

static RUNTIME: LazyLock<Library<Instr>> = LazyLock::new(|| {
    let names = [
        ("FP", map::FP),
        ("LIMIT", map::LIMIT),
        ("RESULT", map::RESULT),
        ("SPILLED", map::SPILLED),
        ("STACK_TOP", map::STACK_TOP),
        ("LEFT", map::WORK[0]),
        ("RIGHT", map::WORK[1]),
        ("REST", map::SCRATCH),
        ("BUSIEST", map::VARIABLES.start),
        ("FIRST", map::argument(0)),
        ("SECOND", map::argument(1)),
        ("THIRD", map::argument(2)),
    ];
    let equates: String = names.iter().map(|(name, value)| format!("{name} EQU {value}\n")).collect();
    Library::read(&(equates + include_str!("runtime.asm"))).expect("the runtime assembles")
});

/// The intermediate form, with where its slots are and which of its routines are for the 6502.
struct Plan {
    module: Module,
    frames: Frames,
    is_native: Vec<bool>,
}

/// By routine. A module's own comment outranks the target, and the library is native if anything is.
fn natives(job: &Job) -> Vec<bool> {
    let symbols = &job.tree.symbols;
    let asked = |routine: RoutineId| {
        let unit = symbols.ancestors(routine).last().filter(|&unit| !symbols[unit].hidden)?;
        let own = setting(job.sources[symbols[unit].span.file].text(), "target").filter(|_| unit != job.tree.main);
        Some(own.unwrap_or(job.target.name) == "6502")
    };
    let asked: Vec<Option<bool>> = symbols.routine_ids().map(asked).collect();
    let has_native = asked.contains(&Some(true));
    asked.into_iter().map(|own| own.unwrap_or(has_native)).collect()
}

impl Plan {
    fn of(job: &Job, roots: Option<&[&str]>) -> Plan {
        let (is_native, symbols) = (natives(job), &job.tree.symbols);
        let has_own = |routine: RoutineId, name: &str| {
            name == "switch" || !is_native[routine.0] && pcode::PRIMITIVES.contains(&name)
        };
        let mut module = ir::build(job, &ir::Traits { is_reentrant: false, has_own: &has_own, roots });
        let is_local = |slot: &&ir::Slot| symbols[slot.owner].parent.is_some() && !symbols[slot.owner].hidden;
        let is_crowded = module.slots.iter().filter(is_local).map(|slot| slot.size).sum::<usize>() > MOST_STATIC;
        let passing = |proc: &Proc, size: usize| match is_native[proc.routine.0] {
            true => (proc.is_recursive || is_crowded && size > SMALL_FRAME).then_some(Passing::Copied),
            false => Some(Passing::Pushed(2)),
        };
        // Page zero is shared out only when the whole program is known.
        let direct = if job.options.optimise && !job.options.is_partial { map::VARIABLES } else { 0..0 };
        let mut frames = Frames::assign(&mut module, symbols, &Policy { passing: &passing, direct, reach: 0x100 });
        for proc in module.procs.iter().filter(|proc| is_native[proc.routine.0] && job.options.optimise) {
            ir::result_set_last(&proc.code, &module.slots)
                .into_iter()
                .for_each(|slot| frames.rehome(slot, Home::Direct(map::RESULT)));
        }
        Plan { module, frames, is_native }
    }

    /// Gives the intermediate code, and leaves the 6502's in `assembly`.
    fn translate(&self, assembly: &mut Assembly, report: &mut Report) -> Vec<Item<Instr>> {
        let (job, symbols) = (assembly.job, &assembly.job.tree.symbols);
        let (native, intermediate): (Vec<&Proc>, Vec<&Proc>) =
            self.module.procs.iter().partition(|proc| self.is_native[proc.routine.0]);
        for proc in self.module.procs.iter().filter(|proc| proc.receives.len() > map::MOST_ARGUMENTS) {
            let message = format!("a routine can have {} parameters at most", map::MOST_ARGUMENTS - 1);
            report.error(Code::TooManyArguments, symbols[proc.routine].span, message);
        }
        assembly.variables = assembly.new_label().into();
        native.iter().for_each(|proc| native::routine(assembly, proc, report));
        let bytes = assembly
            .items
            .iter()
            .filter_map(|item| if let Item::Op(instr, _) = item { instr.size() } else { None })
            .sum::<usize>();
        if bytes + self.frames.statics > if job.options.is_partial { ROOMY / 3 } else { ROOMY } {
            native::outline(assembly);
        }
        if !native.is_empty() {
            assembly.add_constants();
        }
        let native_items = std::mem::take(&mut assembly.items);
        intermediate.iter().for_each(|proc| pcode::routine(assembly, proc, &self.is_native));
        let used: FxHashSet<Label> = references(&native_items).chain(references(&assembly.items)).collect();
        for proc in intermediate.iter().filter(|proc| proc.routine != job.tree.main) {
            let routine = &symbols[proc.routine];
            let is_exported = job.options.is_partial && (routine.hidden || routine.linkage == Linkage::Public);
            if is_exported
                || Some(proc.routine) == in_library(job, "trap")
                || used.contains(&assembly.label(Named::Entry(proc.routine)))
            {
                pcode::gate(assembly, proc);
            }
        }
        if native.is_empty() {
            assembly.add_constants();
        }
        std::mem::replace(&mut assembly.items, native_items)
    }
}

fn in_library(job: &Job, name: &str) -> Option<RoutineId> {
    if let Some(&Meaning::Routine(id)) = job.tree.in_library(name, job.target.dialect) { Some(id) } else { None }
}

fn screen_pages(assembly: &Assembly) -> u16 {
    let opens_screen = in_library(assembly.job, "graphics_mode");
    SCREEN_PAGES * u16::from(assembly.module.procs.iter().any(|proc| Some(proc.routine) == opens_screen))
}

/// Puts the first bytes of a program before the code, and after it the runtime that `wanted` lead to.
fn surround(assembly: &mut Assembly, wanted: impl Iterator<Item = Label>) {
    let (code, begin) = (std::mem::take(&mut assembly.items), assembly.new_label());
    let native = |op: Op, mode: Mode| Instr::Native(m6502::Instr::new(op, mode, 0));
    assembly.note(Note::Hidden(true));
    assembly.emit(native(Op::Jmp, Mode::Abs), begin.into());
    let words = ["trap", "intermediate", "variables"].map(|name| Item::Word(assembly.runtime(name).plus(0)));
    assembly.items.extend(words);
    assembly.place(begin);
    assembly.emit(native(Op::Lda, Mode::Immediate), screen_pages(assembly).into());
    assembly.emit(native(Op::Jmp, Mode::Abs), assembly.runtime("start").into());
    assembly.items.extend(code);
    assembly.add_runtime(references(&assembly.items).chain(wanted).collect());
}

pub(crate) fn generate(job: &Job, report: &mut Report) -> Program {
    if job.options.is_partial {
        return Program {
            object: Some(object::compile(job, None, report)),
            ..Program::from_image(Default::default(), job.target)
        };
    }
    let plan = Plan::of(job, Some(&["trap"]));
    let mut assembly = Assembly::new(job, &plan.module, &plan.frames, &RUNTIME);
    let intermediate = plan.translate(&mut assembly, report);
    surround(&mut assembly, references(&intermediate));
    assembly.place(assembly.runtime("intermediate"));
    assembly.items.extend(intermediate);
    assembly.note(Note::Hidden(false));
    assembly
        .items
        .extend([Some(assembly.runtime("variables")), assembly.variables.label].into_iter().flatten().map(Item::Label));
    assembly.items.push(Item::Reserve(plan.frames.statics));
    assembly.place(assembly.runtime("free"));
    for (name, routine) in [("main", Some(job.tree.main)), ("trap", in_library(job, "trap"))] {
        assembly.define(name, assembly.label(Named::Entry(routine.unwrap_or_default())).into());
    }

    let layout = Layout::new(&mut assembly.items, map::ORIGIN);
    let capacity = usize::from(map::TOP - map::ORIGIN - 0x100 * screen_pages(&assembly)) - LEAST_STACK;
    let used = layout.address(assembly.runtime("free")) - usize::from(map::ORIGIN);
    if let Some(excess @ 1..) = (used + plan.frames.largest()).checked_sub(capacity) {
        let message = format!("the program needs {excess} bytes more than the {capacity} of a 48K Atari");
        report.error(Code::TooBig, job.tree.symbols[job.tree.main].span, message);
        return Program::from_image(Default::default(), job.target);
    }
    let (image, mut debug) = (layout.image(&assembly.items), assembly.debug_info(&layout));
    debug.runtime.push(OPERATING_SYSTEM);
    let usage =
        vec![Usage { name: "Code", used: image.size(), capacity }, Usage { name: "With variables", used, capacity }];
    // Any intermediate code at all needs the machine that has the emulator.
    let target = if plan.is_native.contains(&false) { job.target.dialect.targets[0] } else { job.target };
    Program { debug, usage, ..Program::from_image(image, target) }
}
