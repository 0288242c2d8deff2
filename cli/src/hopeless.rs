//! Tells the user, once, if a count that has run for a while is not likely to end. It changes no count.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wildsets_common::counting::{Local, Method, Options, search_seconds, sweep_cost};

use crate::Plan;

/// A count is judged at this age, by so much probing of each method.
const JUDGED_AT: Duration = Duration::from_secs(30);
const PROBING: Duration = Duration::from_secs(1);
/// A count is hopeless if it would take one thread longer than this.
const YEAR: f64 = 31_557_600.0;

/// The count under way, until it has been judged. A clone follows counts of its own.
#[derive(Default)]
pub(crate) struct CountMonitor(Mutex<Option<Count>>);

struct Count {
    plan: Arc<Plan>,
    options: Options,
    by_size: bool,
    started: Instant,
    /// The time that the sweep last said it needs, if it runs in this process.
    sweep_seconds: Option<f64>,
}

impl Clone for CountMonitor {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl CountMonitor {
    pub fn start(&self, plan: &Arc<Plan>, options: Options, by_size: bool) {
        let (plan, started) = (plan.clone(), Instant::now());
        *self.count() = Some(Count { plan, options, by_size, started, sweep_seconds: None });
    }

    pub fn on_sweep(&self, seconds: f64) {
        self.count().iter_mut().for_each(|count| count.sweep_seconds = Some(seconds));
    }

    /// The warning, if the count is due to be judged and is hopeless.
    pub fn tick(&self) -> Option<String> {
        let due = self.count().take_if(|count| count.started.elapsed() >= JUDGED_AT);
        due?.warning()
    }

    fn count(&self) -> MutexGuard<'_, Option<Count>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Count {
    fn warning(&self) -> Option<String> {
        let (plan, method) = (&self.plan, self.options.method);
        let fresh = || sweep_cost(plan, self.by_size, PROBING, &Local::new(1)).map(|cost| cost.seconds);
        let by_sweep = (method != Method::Rows).then(|| self.sweep_seconds.or_else(fresh)).flatten();
        if by_sweep.is_some_and(|seconds| seconds < YEAR)
            || method != Method::Sweep && search_seconds(plan, PROBING) < YEAR
        {
            return None;
        }
        let other = if method == Method::Auto { "" } else { "try the method auto, " };
        Some(format!(
            "this count looks hopeless, since it would take over a year or far more memory: \
             {other}bound the size of the sets, or ask `estimate` for an approximate count"
        ))
    }
}

#[cfg(test)]
mod tests {
    use wildsets_common::testing::grid;

    use super::*;
    use crate::{Family, Query};

    fn warns(side: u32, method: Method, sweep_seconds: Option<f64>) -> bool {
        let plan = Plan::new(grid(side, side).into(), Query::new(Family::Connected)).unwrap();
        let mut options = Options::default();
        options.method = method;
        Count { plan, options, by_size: false, started: Instant::now(), sweep_seconds }.warning().is_some()
    }

    #[test]
    fn only_a_count_that_no_allowed_method_can_finish_is_hopeless() {
        assert!(warns(14, Method::Rows, None));
        assert!(warns(14, Method::Auto, Some(f64::INFINITY)));
        assert!(!warns(14, Method::Auto, Some(3600.0)));
        assert!(!warns(10, Method::Sweep, None));
        assert!(!warns(4, Method::Auto, Some(f64::INFINITY)));
    }
}
