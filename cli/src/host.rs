//! The runner as the host of counts and samples.

use std::ops::ControlFlow;
use std::sync::Arc;

use wildsets_common::counting::{Error, Host, HostError};
use wildsets_common::rows::Tally;
use wildsets_common::search::{Keep, Plan, Sink};

use crate::runner::{Ending, Runner};

impl Host for Runner {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, HostError> {
        Ok(Runner::search(self, plan, keep, sink)?.is_complete())
    }

    fn poll(&self) -> ControlFlow<()> {
        Runner::poll(self).map_break(drop)
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn warn(&self, message: &str) {
        self.say(message);
    }
}

/// How work on a host ended, short of failing.
pub(crate) enum Outcome<T> {
    Whole(T),
    /// With the rows that were found.
    Stopped(Ending, Tally),
}

impl Runner {
    pub(crate) fn outcome<T>(&self, result: Result<T, Error>) -> anyhow::Result<Outcome<T>> {
        match result {
            Ok(whole) => Ok(Outcome::Whole(whole)),
            Err(Error::Stopped { found, .. }) => {
                Ok(Outcome::Stopped(self.poll().break_value().unwrap_or(Ending::TimeLimit), found))
            }
            Err(error) => Err(error.into()),
        }
    }
}
