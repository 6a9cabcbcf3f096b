//! `retroide debug`.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Error, Result, bail};
use rustyline::error::ReadlineError;

use crate::args::Running;
use crate::headless::Headless;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Debug {
    /// A source with its modules, or an image that another tool made
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run the commands in this file, and exit
    #[arg(short = 'x', value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// Run this command after any script, and exit; also written -ex
    #[arg(long = "ex", value_name = "COMMAND", allow_hyphen_values = true)]
    commands: Vec<String>,
    #[command(flatten)]
    running: Running,
}

pub fn debug(args: &Debug) -> Result<Status> {
    // Each command, with where it came from.
    let mut script: Vec<(String, String)> = Vec::new();
    for path in &args.scripts {
        let (text, _) = args.running.compiling.project()?.files.read_text(path).map_err(Error::msg)?;
        script.extend((1..).zip(text.lines()).map(|(n, line)| (format!("{}:{n}", path.display()), line.to_owned())));
    }
    script.extend(args.commands.iter().map(|command| (format!("`{command}`"), command.clone())));

    let Some(mut headless) = Headless::open(&args.files, &args.running)? else { return Ok(Status::CompileError) };
    headless.talks = true;
    if args.scripts.is_empty() && args.commands.is_empty() {
        headless.prompts = true;
        prompt(&mut headless)?;
    }
    for (origin, line) in script.iter().take_while(|(_, line)| !is_quit(line)) {
        if let Err(reason) = headless.session.execute(line) {
            bail!("{origin}: {reason}");
        }
        headless.settle()?;
    }
    headless.close()?;
    Ok(Status::Success)
}

fn is_quit(line: &str) -> bool {
    matches!(line.trim(), "q" | "quit" | "exit")
}

/// On a terminal, an empty line repeats the last command, as in gdb.
fn prompt(headless: &mut Headless) -> Result<()> {
    let mut editor = rustyline::DefaultEditor::new()?;
    let is_terminal = std::io::stdin().is_terminal();
    let mut last = String::new();
    loop {
        match editor.readline(if is_terminal { "(retroide) " } else { "" }) {
            Ok(line) if is_quit(&line) => return Ok(()),
            Ok(line) if line.trim().is_empty() && is_terminal => {}
            Ok(line) => last = line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error.into()),
        }
        editor.add_history_entry(&last)?;
        if let Err(reason) = headless.session.execute(&last) {
            report::to_stderr(&reason);
        }
        headless.settle()?;
    }
}
