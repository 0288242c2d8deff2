//! `wildsets completions`: tab completion for a shell.

use std::io::Write;
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Cli;
use crate::output::Output;

/// Print a script that makes a shell complete commands and flags
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  wildsets completions bash > ~/.local/share/bash-completion/completions/wildsets"
)]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    // The generator panics on a failed write, so it gets a buffer.
    let (mut script, mut out) = (Vec::new(), Output::stdout().unguarded());
    clap_complete::generate(args.shell, &mut Cli::command(), "wildsets", &mut script);
    out.write_all(&script)?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}
