//! `--part I/N`: one share of a `rows` or `count` job, saved for `merge`.

use wildsets::{Part, Runner};

#[derive(Debug, clap::Args)]
pub(crate) struct PartArgs {
    /// Do only part I of N, from 0/N on, and write it for `wildsets merge`
    #[arg(long, value_name = "I/N", help_heading = "Where", conflicts_with = "head")]
    pub(crate) part: Option<Part>,
}

impl PartArgs {
    pub(crate) fn apply(&self, runner: Runner) -> Runner {
        self.part.into_iter().fold(runner, Runner::part)
    }
}
