//! `retroide completions` and `retroide man`, both made from the grammar of the command line.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;
use clap_mangen::Man;

use crate::Status;
use crate::args::Cli;

#[derive(clap::Args)]
pub struct Completions {
    shell: clap_complete::Shell,
}

pub fn completions(args: &Completions) -> Result<Status> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "retroide", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Status::Success)
}

/// One page, in which each subcommand has a section.
pub fn man() -> Result<Status> {
    let (command, mut out) = (Cli::command().disable_help_subcommand(true), std::io::stdout().lock());
    let page = Man::new(command.clone());
    [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section]
        .iter()
        .try_for_each(|render| render(&page, &mut out))?;
    for subcommand in command.get_subcommands() {
        let (own, mut options) =
            (subcommand.clone().bin_name(format!("retroide {}", subcommand.get_name())), Vec::new());
        writeln!(out, ".SH \"RETROIDE {}\"\n{}.", own.get_name().to_uppercase(), own.get_about().unwrap_or_default())?;
        [Man::render_synopsis_section, Man::render_options_section]
            .iter()
            .try_for_each(|render| render(&Man::new(own.clone()), &mut options))?;
        out.write_all(
            String::from_utf8_lossy(&options).replace(".SH SYNOPSIS", ".PP").replace(".SH OPTIONS", ".PP").as_bytes(),
        )?;
    }
    writeln!(
        out,
        ".SH \"EXIT STATUS\"\n0 if the program ended or its time ran out, 1 for a compile error, 2 for bad usage or a bad file, 3 for a runtime error, and 130 after Ctrl-C."
    )?;
    Ok(Status::Success)
}
