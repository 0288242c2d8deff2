//! Why a question has no answer.

use std::io;

use wildsets_common::counting;
use wildsets_common::executor::ExecutorError;
use wildsets_common::formats::ReadError;
use wildsets_common::graph::GraphError;
use wildsets_common::objective::ObjectiveError;
use wildsets_common::rows::Tally;
use wildsets_common::search::PlanError;

use crate::Ending;

/// Why a question has no answer, or only part of one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work was cancelled, or its time ran out.
    #[error("stopped before the answer was whole")]
    #[non_exhaustive]
    Stopped {
        /// Which of the two it was.
        ending: Ending,
        /// The rows that a count or a saved answer had found, whose sets are a lower bound.
        found: Tally,
    },
    /// A graph or a saved answer cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// Edges make no graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A query does not fit its graph, or its search would be too large.
    #[error(transparent)]
    Plan(#[from] PlanError),
    /// Scores do not fit their graph, or cannot be added exactly.
    #[error(transparent)]
    Objective(#[from] ObjectiveError),
    /// The method cannot count or sample these sets.
    #[error(transparent)]
    Method(counting::Error),
    /// A head cannot be reached, refused the job or did not finish it.
    #[cfg(feature = "client")]
    #[error(transparent)]
    Head(#[from] crate::client::Error),
    /// Any other executor has failed.
    #[error(transparent)]
    Executor(ExecutorError),
    /// An output or a checkpoint cannot be opened or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The settings contradict each other, or a checkpoint or a part belongs to another job.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// Recovers the type of an error that has passed through an executor.
    pub(crate) fn from_executor(error: ExecutorError) -> Self {
        #[cfg(feature = "client")]
        let error = match error.downcast() {
            Ok(error) => return Self::Head(*error),
            Err(other) => other,
        };
        match error.downcast() {
            Ok(error) => Self::Objective(*error),
            Err(other) => other.downcast().map_or_else(Self::Executor, |error| *error),
        }
    }

    /// Joins an error and its contexts into one message. A failure of I/O keeps its kind.
    pub(crate) fn from_chain(error: anyhow::Error) -> Self {
        let (message, has_context) = (format!("{error:#}"), error.chain().count() > 1);
        match error.downcast::<io::Error>() {
            Ok(cause) if has_context => Self::Io(io::Error::new(cause.kind(), message)),
            Ok(cause) => Self::Io(cause),
            Err(error) => error
                .downcast()
                .or_else(|error| error.downcast().map(Self::Read))
                .unwrap_or(Self::Invalid(message)),
        }
    }
}
