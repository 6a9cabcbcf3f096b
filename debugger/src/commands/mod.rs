//! The debugger's commands: gdb's, with its short forms. One table feeds dispatch and help.

mod change;
mod go;
mod info;
mod look;
mod stop;

use crate::{Motion, Retreat, Session};

pub struct Command {
    pub name: &'static str,
    /// Any unambiguous start of the name will do as well.
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub help: &'static str,
    run: fn(&mut Session, &str) -> Result<(), String>,
}

macro_rules! commands {
    ($($name:literal $aliases:tt $arguments:literal $help:literal $run:expr;)*) => {
        pub static COMMANDS: &[Command] =
            &[$(Command { name: $name, aliases: &$aliases, arguments: $arguments, help: $help, run: $run }),*];
    };
}

commands! {
    "break" ["b", "br"] "PLACE [if EXPR]" "stop at LINE, FILE:LINE, PROC, *ADDRESS or interrupt [NAME]" stop::add_breakpoint;
    "watch" ["w"] "EXPR" "stop when the value changes" |s, text| stop::watch(s, text, false);
    "rwatch" [] "EXPR" "stop when the variable is read" |s, text| stop::watch(s, text, true);
    "log" [] "LINE EXPR,..." "print values at a line, without stopping" stop::log;
    "delete" ["d"] "[N...]" "remove breakpoints and watches" |s, text| stop::switch(s, text, None);
    "enable" ["en"] "[N...]" "turn them on" |s, text| stop::switch(s, text, Some(true));
    "disable" ["dis", "disa"] "[N...]" "turn them off" |s, text| stop::switch(s, text, Some(false));

    "run" ["r"] "" "start from reset" go::run;
    "continue" ["c", "cont"] "[COUNT]" "go on" |s, count| go::go(s, Motion::Continue, count);
    "step" ["s"] "[COUNT]" "go to the next line, into calls" |s, count| go::go(s, Motion::Step, count);
    "next" ["n"] "[COUNT]" "go to the next line, over calls" |s, count| go::go(s, Motion::Next, count);
    "finish" ["fin"] "[COUNT]" "go on until the selected frame returns" |s, count| go::go(s, Motion::Finish, count);
    "stepi" ["si"] "[COUNT]" "run one instruction" |s, count| go::go(s, Motion::Instruction, count);
    "until" ["u"] "LINE" "go on to a line" go::until;
    "advance" [] "TIME" "go on for a time: 250us, 10ms, 1.5s or cycles" go::advance;

    "reverse-continue" ["rc"] "[COUNT]" "go back to a breakpoint or a watch" |s, count| go::back(s, Retreat::Continue, count);
    "reverse-step" ["rs"] "[COUNT]" "go back a line, into calls" |s, count| go::back(s, Retreat::Step, count);
    "reverse-next" ["rn"] "[COUNT]" "go back a line, over calls" |s, count| go::back(s, Retreat::Next, count);
    "reverse-finish" ["rf"] "[COUNT]" "go back to the call of the selected frame" |s, count| go::back(s, Retreat::Finish, count);
    "reverse-stepi" ["rsi"] "[COUNT]" "go back one instruction" |s, count| go::back(s, Retreat::Instruction, count);
    "why" [] "EXPR" "go back to the last write of a variable, a register or a pin" Session::why;
    "goto" [] "TIME" "go to a moment, in cycles or as 10ms" go::goto;
    "print" ["p"] "[/x /t /c] EXPR" "show a value; %a, %p2.7 and %cycles are the machine's" look::print;
    "tree" [] "EXPR[,DEPTH]" "show a value's parts, following its pointers" look::tree;
    "display" ["disp"] "[/x /t /c] EXPR" "show a value at every stop" look::display;
    "undisplay" [] "[N]" "no longer show it" look::undisplay;
    "backtrace" ["bt", "where"] "" "show the calls that led here" look::backtrace;
    "up" [] "[COUNT]" "select the caller's frame" |s, count| look::climb(s, count, 1);
    "down" [] "[COUNT]" "select the callee's frame" |s, count| look::climb(s, count, -1);
    "frame" ["f"] "[N]" "select a frame by its number" look::frame;
    "list" ["l"] "[PLACE]" "show the source" look::list;
    "disassemble" ["disas"] "[PLACE]" "show the code, with its source" look::disassemble;
    "x" [] "SPACE ADDRESS [COUNT]" "show memory" look::examine;
    "info" ["i"] "TOPIC" "registers, locals, stack, pins, breakpoints, interrupts, profile, heap, voices or parts" info::info;

    "set" [] "TARGET := EXPR" "change a variable, a register or a latch" change::set;
    "pin" [] "NAME VALUE" "drive a pin or a port from outside" change::pin;
    "type" [] "TEXT" "type on the machine's keyboard; \\n is its Enter" change::type_text;

    "press" [] "KEY" "press a button or throw a switch, by its key or its name" Session::press;
    "record" [] "FILE" "save the run so far as a stimulus file" |s, path| s.write_file(path, &s.recording());
    "vcd" [] "FILE" "save what the pins have done as a VCD file" |s, path| s.write_file(path, &s.vcd());
    "help" ["h"] "[COMMAND]" "explain the commands" help;
}

fn find(word: &str) -> Result<&'static Command, String> {
    let word = word.to_ascii_lowercase();
    let exact = COMMANDS.iter().find(|command| command.name == word || command.aliases.contains(&word.as_str()));
    let begun: Vec<_> = COMMANDS.iter().filter(|command| command.name.starts_with(&word)).collect();
    match (exact, &begun[..]) {
        (Some(command), _) | (_, &[command]) => Ok(command),
        (_, []) => Err(format!("there is no command `{word}`; `help` lists them")),
        _ => Err(format!(
            "`{word}` could be {}",
            begun.iter().map(|command| command.name).collect::<Vec<_>>().join(" or ")
        )),
    }
}

/// The word that opens `line`, and the rest.
fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let end = line.find(|c: char| c.is_whitespace() || c == '/').filter(|&end| end > 0).unwrap_or(line.len());
    (&line[..end], line[end..].trim())
}

impl Command {
    /// The command that `line` would run.
    pub fn of(line: &str) -> Option<&'static Command> {
        find(split(line).0).ok()
    }

    fn usage(&self) -> String {
        format!("{:<30}{}", format!("{} {}", self.name, self.arguments), self.help)
    }
}

impl Session {
    /// Obeys one line. A command that moves only starts to: see [`Session::resume`].
    pub fn execute(&mut self, line: &str) -> Result<(), String> {
        let (word, arguments) = split(line);
        if word.is_empty() || word.starts_with('#') {
            return Ok(());
        }
        let command = find(word)?;
        let is_needed = command.arguments.rsplit(']').next().is_some_and(|last| !last.is_empty())
            || command.arguments.starts_with(char::is_alphabetic);
        if arguments.is_empty() && is_needed || !arguments.is_empty() && command.arguments.is_empty() {
            return Err(format!("usage: {} {}", command.name, command.arguments).trim_end().to_owned());
        }
        (command.run)(self, arguments)
    }
}

fn help(session: &mut Session, topic: &str) -> Result<(), String> {
    let commands = if topic.is_empty() { COMMANDS } else { std::slice::from_ref(find(topic)?) };
    commands.iter().for_each(|command| session.reply(command.usage()));
    Ok(())
}

/// An optional count, which is 1 if left out.
fn count(text: &str) -> Result<u64, String> {
    let given = if text.is_empty() { Some(1) } else { text.parse().ok() };
    given.filter(|&count| count > 0).ok_or_else(|| format!("`{text}` is not a count"))
}

/// Splits at the first `separator` that is outside quotes and brackets, whatever its case.
fn split_outside<'t>(text: &'t str, separator: &str) -> Option<(&'t str, &'t str)> {
    let (mut quoted, mut depth) = (false, 0);
    let (at, _) = text.char_indices().find(|&(at, c)| {
        quoted ^= c == '\'';
        depth += i32::from(!quoted && "([".contains(c)) - i32::from(!quoted && ")]".contains(c));
        !quoted
            && depth == 0
            && text.get(at..at + separator.len()).is_some_and(|part| part.eq_ignore_ascii_case(separator))
    })?;
    Some((text[..at].trim(), text[at + separator.len()..].trim()))
}
