//! The binary `head`, which is `wildsets head` on its own.

use clap::{CommandFactory, FromArgMatches};
use wildsets_head::Args;

fn main() -> std::process::ExitCode {
    let matches = Args::command().name("head").version(env!("CARGO_PKG_VERSION")).get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    wildsets_support::daemon::conclude("head", wildsets_head::run(&args))
}
