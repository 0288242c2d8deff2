//! `--checkpoint`, for the commands that can continue a run.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use wildsets::save::protect;
use wildsets::{Runner, Target};

use crate::output::Output;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Where")]
pub(crate) struct CheckpointArgs {
    /// Save the run's progress in FILE as it goes, and continue from there if FILE exists
    #[arg(long, value_name = "FILE", conflicts_with = "head")]
    checkpoint: Option<PathBuf>,
}

/// What a command writes, which a checkpoint must know.
pub(crate) struct Form<'a> {
    /// The command, and each flag that shapes its output with whether it was given.
    pub(crate) command: (&'a str, &'a [(&'a str, bool)]),
    /// Whether it lists rows or sets, rather than a few lines for each graph.
    pub(crate) lists: bool,
    pub(crate) path: Option<&'a Path>,
}

impl CheckpointArgs {
    /// For a way of running that has no place to save.
    pub(crate) fn refuse(&self, flag: &str) -> Result<()> {
        ensure!(self.checkpoint.is_none(), "--checkpoint cannot be used with {flag}");
        Ok(())
    }

    /// The command's output, and its runner with the checkpoint if there is one.
    pub(crate) fn resolve(
        &self,
        runner: Runner,
        inputs: &[&Path],
        form: Form<'_>,
    ) -> Result<(Runner, Output)> {
        let Form { command: (name, flags), lists, path } = form;
        let Some(checkpoint) = &self.checkpoint else {
            let out = Output::beside(path, inputs)?;
            return Ok((if lists { out.streaming_from(runner) } else { runner }, out));
        };
        let path = path.filter(|&path| path != "-");
        ensure!(
            path.is_some() || !lists,
            "--checkpoint needs --output FILE, since output to a pipe cannot be resumed"
        );
        protect(inputs, path)?;
        let given = flags.iter().filter(|(_, given)| *given).map(|(flag, _)| format!(" {flag}"));
        let command = name.to_owned() + &String::from_iter(given);
        let (target, name) = match path {
            Some(path) => (Target::File(path), path.display().to_string()),
            None => (Target::Stream(Box::new(std::io::stdout())), "standard output".into()),
        };
        let (runner, out) = runner.with_checkpoint(checkpoint, &command, target, lists)?;
        Ok((runner, Output::unbuffered(out, name)))
    }
}
