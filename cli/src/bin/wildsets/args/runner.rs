//! WHERE: on which threads or head a search runs, and for how long.

use std::time::Duration;

use anyhow::bail;
use clap::builder::RangedU64ValueParser;
use wildsets::Runner;

use super::duration;
use super::head::AccessArgs;
use crate::runner;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Where")]
pub(crate) struct WhereArgs {
    /// Search on N threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=4096))]
    threads: Option<usize>,

    /// Stop after T with a partial answer: seconds, or 500ms, 30s, 5m, 2h, 1d
    #[arg(long, value_name = "T", value_parser = duration)]
    time_limit: Option<Duration>,

    /// Search on the satellites of the head at URL, such as http://127.0.0.1:50051
    #[arg(long, value_name = "URL", conflicts_with = "threads")]
    head: Option<String>,

    #[command(flatten)]
    access: AccessArgs,
}

impl WhereArgs {
    pub(crate) fn resolve(&self) -> anyhow::Result<Runner> {
        let runner = || runner::new(self.threads, self.time_limit);
        match &self.head {
            Some(url) => self.access.connect(url, runner),
            None if self.access.is_given() => {
                bail!("--token-file, --tls-ca and --connect-timeout need --head")
            }
            None => Ok(runner()),
        }
    }
}
