//! The one table that feeds the keys, the menus, the palette and the help.

use debugger::{Motion, Retreat};

use crate::app::App;
use crate::layout::Border;
use crate::link::Request;
use crate::panes::Pane;

pub const MENUS: [&str; 7] = ["File", "Edit", "Search", "Run", "Debug", "View", "Help"];

pub struct Command {
    pub menu: &'static str,
    pub name: &'static str,
    /// The first is the one that is shown. The rest are Borland's, which some terminals lose.
    pub keys: &'static [&'static str],
    pub run: fn(&mut App),
}

macro_rules! commands {
    ($($menu:literal $name:literal $keys:tt $run:expr;)*) => {
        pub static COMMANDS: &[Command] = &[$(Command { menu: $menu, name: $name, keys: &$keys, run: $run }),*];
    };
}

commands! {
    "File" "Open" ["F3", "Ctrl-O"] App::choose_file;
    "File" "Examples and templates" [] App::choose_example;
    "File" "Save" ["F2", "Ctrl-S"] |app| _ = app.save();
    "File" "Save as" [] App::save_as;
    "File" "Write the image" [] App::write_image;
    "File" "Save the run as a stimulus" [] |app| app.ask_for_file("record", "stim");
    "File" "Save the waves as VCD" [] |app| app.ask_for_file("vcd", "vcd");
    "File" "Next file" ["Alt-."] App::next_document;
    "File" "List the open files" ["Alt-L"] App::choose_document;
    "File" "Close the file" [] App::close_document;
    "File" "Pin the dialect" [] App::pin_dialect;
    "File" "Suspend" ["Alt-Z"] |app| app.requests.push(Request::Suspend);
    "File" "Quit" ["Ctrl-Q", "Alt-X"] App::quit;

    "Edit" "Undo" ["Ctrl-Z"] |app| app.change(|document| document.undo());
    "Edit" "Redo" ["Ctrl-Y"] |app| app.change(|document| document.redo());
    "Edit" "Cut" ["Ctrl-X"] |app| app.copy(true);
    "Edit" "Copy" ["Ctrl-C"] |app| app.copy(false);
    "Edit" "Paste" ["Ctrl-V"] |app| app.paste(&app.clipboard.clone());
    "Edit" "Select all" ["Ctrl-A"] |app| app.change(|document| document.edit(false, |area| area.select_all()));

    "Edit" "Start selecting" ["Ctrl-Space", "Alt-M"] App::mark;
    "Edit" "Indent" [] App::indent;
    "Edit" "Unindent" ["BackTab"] App::unindent;
    "Edit" "Comment or uncomment" ["Ctrl-_", "Alt-;"] App::comment;
    "Edit" "Complete the name" ["Alt-/"] |app| if !app.complete() { app.tell("no name starts like that") };
    "Edit" "Rename" ["Alt-A"] App::rename;
    "Search" "Find" ["Ctrl-F"] App::find;
    "Search" "Find again" ["Ctrl-L"] |app| app.find_again(true);
    "Search" "Find backwards" ["Alt-P"] |app| app.find_again(false);
    "Search" "Replace" ["Ctrl-\\"] App::replace;
    "Search" "Go to definition" ["F12", "Ctrl-]"] App::go_to_definition;
    "Search" "Go back" ["Alt-,"] App::leap_back;
    "Search" "References" ["Alt-K"] App::references;
    "Search" "Outline" ["Alt-J"] App::outline;
    "Search" "Matching BEGIN or END" ["Alt-B"] App::go_to_partner;
    "Search" "Type and address" ["Alt-I"] App::describe_name;
    "Search" "Go to line" ["Ctrl-G"] App::go_to_line;
    "Search" "Next error" ["Ctrl-E"] App::next_error;

    "Run" "Run, continue or pause" ["F5", "Ctrl-F9"] App::run_or_pause;
    "Run" "Run to cursor" ["F4"] App::run_to_cursor;
    "Run" "Step into" ["F7"] |app| app.go(Motion::Step);
    "Run" "Step over" ["F8"] |app| app.go(Motion::Next);
    "Run" "Step out" ["Ctrl-U"] |app| app.go(Motion::Finish);
    "Run" "Step one instruction" ["Ctrl-T"] |app| app.go(Motion::Instruction);
    "Run" "Step back" ["Ctrl-R"] |app| app.go_back(Retreat::Step);
    "Run" "Step back over calls" ["Alt-N"] |app| app.go_back(Retreat::Next);
    "Run" "Step back to the call" ["Alt-U"] |app| app.go_back(Retreat::Finish);
    "Run" "Step back one instruction" ["Alt-T"] |app| app.go_back(Retreat::Instruction);
    "Run" "Run backwards" ["Alt-C"] |app| app.go_back(Retreat::Continue);
    "Run" "Go to a moment" [] |app| app.prompt("Go to the cycle or time", "", |app, time| app.execute(&format!("goto {time}")));
    "Run" "Reset" ["Ctrl-K", "Ctrl-F2"] App::reset;
    "Run" "Real speed or flat out" [] App::switch_speed;

    "Debug" "Breakpoint" ["F9", "Ctrl-F8"] |app| app.toggle_breakpoint(app.document().cursor().0);
    "Debug" "Break on interrupts" [] |app| app.execute("break interrupt");
    "Debug" "Stop when a value changes" [] |app| app.ask_for_command("Stop when this changes", "watch");
    "Debug" "Why has it this value" ["Alt-W"] |app| app.ask_for_command("Go back to the last write of", "why");
    "Debug" "Log at this line" [] App::ask_for_log_point;
    "Debug" "Profile in the gutter" [] |app| app.shows_profile = !app.shows_profile;
    "Debug" "Interrupt timing" [] |app| { app.focus(Pane::Command); app.execute("info interrupts") };
    "Debug" "Delete all breakpoints" [] |app| app.execute("delete");
    "Debug" "Add to the watch pane" ["Ctrl-W", "Ctrl-F7"] |app| app.ask_for_command("Show this in the watch pane", "display");
    "Debug" "Evaluate" ["Ctrl-F4"] |app| app.ask_for_command("Evaluate", "print");
    "Debug" "Debugger command" ["Ctrl-D"] |app| app.focus(Pane::Command);

    "View" "Next pane" ["F6"] App::next_pane;
    "View" "Zoom the pane" ["Ctrl-N"] |app| app.is_zoomed = !app.is_zoomed;
    "View" "Widen the editor" ["Alt-Right"] |app| app.sizes.nudge(Border::Side, 4, &app.layout);
    "View" "Narrow the editor" ["Alt-Left"] |app| app.sizes.nudge(Border::Side, -4, &app.layout);
    "View" "Lengthen the editor" ["Alt-Down"] |app| app.sizes.nudge(Border::Bottom, 1, &app.layout);
    "View" "Shorten the editor" ["Alt-Up"] |app| app.sizes.nudge(Border::Bottom, -1, &app.layout);
    "View" "Redraw" [] |app| app.requests.push(Request::Redraw);
    "View" "Editor" [] |app| app.focus(Pane::Editor);
    "View" "Compile" ["Alt-F9"] |app| app.focus(Pane::Compile);
    "View" "Screen" ["Ctrl-B", "Alt-F5"] |app| app.focus(Pane::Screen);
    "View" "Console" [] |app| app.focus(Pane::Console);
    "View" "Registers" [] |app| app.focus(Pane::Registers);
    "View" "Memory" [] |app| app.focus(Pane::Memory);
    "View" "Memory at an address" [] App::go_to_address;
    "View" "Hardware stack" [] |app| app.focus(Pane::Stack);
    "View" "Watch" [] |app| app.focus(Pane::Watch);
    "View" "Call stack" [] |app| app.focus(Pane::Calls);
    "View" "Pins" [] |app| app.focus(Pane::Pins);
    "View" "Waves" [] |app| app.focus(Pane::Waves);
    "View" "Board" [] |app| app.focus(Pane::Board);
    "View" "Sound" [] |app| app.focus(Pane::Sound);
    "View" "Disassembly" [] |app| app.focus(Pane::Code);
    "View" "Dark theme" [] |app| app.set_theme("dark");
    "View" "Light theme" [] |app| app.set_theme("light");
    "View" "Borland theme" [] |app| app.set_theme("borland");

    "Help" "Help" ["F1"] App::help;
    "Help" "Command palette" ["Ctrl-P"] App::command_palette;
    "Help" "Menu" ["F10"] |app| app.open_menu(0);
}

impl Command {
    pub fn in_menu(menu: usize) -> Vec<&'static Command> {
        COMMANDS.iter().filter(|command| command.menu == MENUS[menu]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_in_a_menu_and_no_key_is_taken_twice() {
        assert!(COMMANDS.iter().all(|command| MENUS.contains(&command.menu)));
        let keys: Vec<_> = COMMANDS.iter().flat_map(|command| command.keys).collect();
        assert_eq!(keys.iter().collect::<std::collections::HashSet<_>>().len(), keys.len());
    }
}
