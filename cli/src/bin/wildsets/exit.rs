//! Messages on standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use wildsets::Ending;

use crate::{interrupt, output, progress};

pub(crate) const NO_SERVICE: &str = "needs the feature `service`, and this wildsets was built without it: install it with the default features";

const FAILED: u8 = 1;
const MISUSED: u8 = 2;
/// A count is only a lower bound.
pub(crate) const PARTIAL: u8 = 3;

/// Writes one line to standard error, which may be closed. A user's text cannot break the line.
pub(crate) fn say(message: impl Display) {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let line: String = message.to_string().chars().map(shown).collect();
    progress::wipe();
    let _ = io::stderr().write_all(format!("wildsets: {line}\n").as_bytes());
}

/// Says on standard error why the answer is partial, if it is.
pub(crate) fn warn(ending: Ending) -> Ending {
    let cause = match ending {
        Ending::Complete => return ending,
        Ending::Limit => "stopped at --limit",
        Ending::TimeLimit => "stopped at --time-limit",
        _ => "interrupted",
    };
    say(format_args!("{cause}: the answer is partial"));
    ending
}

/// The status of a command whose partial answer must not pass for a whole one.
pub(crate) fn status(ending: Ending) -> ExitCode {
    if ending.is_complete() { ExitCode::SUCCESS } else { PARTIAL.into() }
}

/// The status after a command. A signal outranks the rest, as shells expect.
pub(crate) fn conclude(result: anyhow::Result<ExitCode>) -> ExitCode {
    let status = match result {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            say(format_args!("{error:#}"));
            FAILED.into()
        }
    };
    interrupt::signal().map_or(status, |signal| (128 + signal).into())
}

/// Only our own output counts: a broken connection is a failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| match cause.downcast_ref() {
        Some(wildsets::Error::Io(cause)) => output::is_closed(cause),
        _ => cause.downcast_ref().is_some_and(output::is_closed),
    })
}

/// Shows the help that was asked for, or says in one line what is wrong with the flags.
pub(crate) fn misused(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    if !cfg!(feature = "service")
        && let Some(ContextValue::String(name)) = error.get(ContextKind::InvalidSubcommand)
        && ["head", "satellite", "submit", "jobs", "health"].contains(&name.as_str())
    {
        say(format_args!("{name} {NO_SERVICE}"));
        return MISUSED.into();
    }
    let text = error.render().to_string();
    let parts = text.trim_start_matches("error: ").split("\n\n");
    let parts = parts.take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
    // The tip to put `--` before an unknown flag would only make it the graph.
    let is_apt = |line: &&str| !line.starts_with("tip: to pass");
    let parts: Vec<_> = parts
        .map(|part| part.lines().map(str::trim).filter(is_apt).collect::<Vec<_>>().join(" "))
        .filter(|part| !part.is_empty())
        .collect();
    say(format_args!("{} (see --help)", parts.join("; ")));
    MISUSED.into()
}
