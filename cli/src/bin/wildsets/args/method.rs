//! METHOD: how counts and samples are worked out.

use wildsets::{Method, Runner};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// How to count or sample [default: auto, but rows for a count by vertex through a head]
    #[arg(long, value_enum)]
    method: Option<Choice>,

    /// About the most memory that the sweep or rejection may take, such as 500M or 20G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = wildsets_support::units::bytes)]
    pub memory: Option<u64>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// Whichever of the others is quicker
    Auto,
    /// Find every row, in little memory, on all threads or satellites
    Rows,
    /// Dynamic programming over a decomposition of the graph, on all threads or satellites
    Sweep,
    /// For samples only: try random trees, on the threads of this machine, and count nothing
    Rejection,
}

impl MethodArgs {
    pub(crate) fn method(&self) -> Option<Method> {
        self.method.map(|choice| match choice {
            Choice::Auto => Method::Auto,
            Choice::Rows => Method::Rows,
            Choice::Sweep => Method::Sweep,
            Choice::Rejection => Method::Rejection,
        })
    }

    pub(crate) fn apply(&self, runner: Runner) -> Runner {
        let runner = self.method().into_iter().fold(runner, Runner::method);
        self.memory.into_iter().fold(runner, Runner::memory)
    }
}
