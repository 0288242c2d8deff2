//! What the head and the satellite share as processes: logs, signals and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

/// How to log.
#[derive(Debug, Clone, clap::Args)]
pub struct LogArgs {
    /// Write logs as JSON, one object a line. RUST_LOG chooses the level
    #[arg(long)]
    log_json: bool,
}

impl LogArgs {
    /// Sends logs to standard error, unless the process already sends them somewhere.
    pub fn start(&self) {
        let filter = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into()).from_env_lossy();
        // Reporting a failed write would panic, and logs often share the disk that has just filled up.
        let logs = tracing_subscriber::fmt().with_env_filter(filter).log_internal_errors(false);
        let logs = logs.with_writer(io::stderr).with_target(false);
        let _ = if self.log_json { logs.json().flatten_event(true).try_init() } else { logs.try_init() };
    }
}

/// Catches SIGTERM and Ctrl-C from now on, and ends at the first. Call it inside a runtime.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

/// Ends at the first Ctrl-C.
#[cfg(not(unix))]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// The name of this machine.
pub fn host_name() -> String {
    hostname::get().map_or_else(|_| "localhost".into(), |name| name.to_string_lossy().into_owned())
}

/// The status of a daemon that has ended this way. An error goes to standard error, as one line.
pub fn conclude(program: &str, ending: Result<(), impl Display>) -> ExitCode {
    let Err(error) = ending else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "{program}: {error}");
    ExitCode::FAILURE
}
