//! The `wildsets` command: it parses flags, asks the library, and prints.

mod args;
mod commands;
mod exit;
mod interrupt;
mod lister;
mod output;
mod progress;
mod runner;
mod saved;
mod shapes;
mod stream;
#[cfg(all(test, feature = "service"))]
mod tests;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Lists, counts and samples the metric, convex and connected vertex sets of a graph.
#[derive(Debug, Parser)]
#[command(
    name = "wildsets",
    version,
    after_help = "Example:\n  wildsets count examples/karate.edges --family convex"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => exit::conclude(cli.command.run()),
        Err(error) => {
            // Only the command that was named has been defined so far, and help describes all of them.
            let mut whole = Cli::command();
            whole.build();
            exit::misused(&whole.try_get_matches().err().unwrap_or(error))
        }
    }
}
