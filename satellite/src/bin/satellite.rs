//! The binary `satellite`, which is `wildsets satellite` on its own.

use clap::{CommandFactory, FromArgMatches};
use wildsets_satellite::Args;

fn main() -> std::process::ExitCode {
    let matches = Args::command().name("satellite").version(env!("CARGO_PKG_VERSION")).get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    wildsets_support::daemon::conclude("satellite", wildsets_satellite::run(&args))
}
