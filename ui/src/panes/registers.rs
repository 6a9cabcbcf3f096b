//! The registers and flags.

use debugger::Register;

use crate::app::App;
use crate::sheet::{Row, flow, piece};

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let machine = app.session.machine();
    let group = |(index, &register): (usize, &Register)| {
        let value = machine.register(index);
        let text = register.show(value);
        let style = app.palette.value(value != app.before.0.register(index));
        let edit = move |app: &mut App| {
            let set = move |app: &mut App, value: u16| app.session.set_register(register.name, value.into());
            // A flag flips, and a state moves on to the next.
            let states = if register.bits == 1 { 2 } else { register.states.len() as u16 };
            match states {
                0 => app.edit_hex(&format!("Set {} to", register.name), &register.show(value), set),
                _ => _ = set(app, (value + 1) % states),
            }
        };
        match register.states.iter().map(|state| state.len()).max() {
            Some(longest) => vec![piece(format!("{text:longest$}"), style).on_choice(edit)],
            None => vec![piece(format!("{} ", register.name), app.palette.dim), piece(text, style).on_choice(edit)],
        }
    };
    let registers = machine.description().registers.iter().enumerate().filter(|(_, register)| !register.alias);
    flow(registers.map(group), if width < 40 { " " } else { "  " }, width)
}
