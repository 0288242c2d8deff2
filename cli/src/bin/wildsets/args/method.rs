//! METHOD: how counts and samples are worked out.

use wildsets::{Method, Runner};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// How to count or sample [default: auto, but rows for a count through a head]
    #[arg(long, value_enum)]
    method: Option<Choice>,

    /// About the most memory that the sweep or rejection may take, such as 500M or 20G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = wildsets_support::units::bytes)]
    memory: Option<u64>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// Whichever of the others is quicker
    Auto,
    /// Find every row, in little memory, on all threads or satellites
    Rows,
    /// Sweep over the vertices, on one thread of this machine
    Sweep,
    /// For samples only: try random trees, on the threads of this machine, and count nothing
    Rejection,
}

impl MethodArgs {
    pub(crate) fn apply(&self, runner: Runner) -> Runner {
        let method = self.method.map(|choice| match choice {
            Choice::Auto => Method::Auto,
            Choice::Rows => Method::Rows,
            Choice::Sweep => Method::Sweep,
            Choice::Rejection => Method::Rejection,
        });
        let runner = method.into_iter().fold(runner, Runner::method);
        self.memory.into_iter().fold(runner, Runner::memory)
    }
}
