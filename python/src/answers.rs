//! The questions about a whole family.

use std::ops::ControlFlow::Continue;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use wildsets::{BigUint, Draws, Effort, Error, Guess, Runner, Window};
use wildsets_common::rows::{Rows, Tally};
use wildsets_common::search::{Batch, Keep};

use crate::errors::unanswered;
use crate::plan::Plan;
use crate::settings::{Settings, seconds};
use crate::stream::{Stream, Yield};
use crate::worker::{self, Worker};

/// Asks a question that has one result.
pub(crate) fn answer<T: Send + 'static>(
    py: Python<'_>,
    settings: Settings,
    question: impl FnOnce(Runner) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    worker::run(py, move |caller| settings.start(caller).and_then(question).map_err(unanswered))
}

#[pyfunction]
pub(crate) fn count(py: Python<'_>, plan: &Plan, settings: Settings) -> PyResult<BigUint> {
    let plan = plan.0.clone();
    answer(py, settings, move |runner| runner.count(&plan))
}

#[pyfunction]
pub(crate) fn by_size(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    checkpoint: Option<PathBuf>,
) -> PyResult<Vec<BigUint>> {
    let plan = plan.0.clone();
    answer(py, settings, move |runner| match checkpoint {
        Some(checkpoint) => runner.count_with_checkpoint(&plan, checkpoint),
        None => runner.count_by_size(&plan),
    })
}

#[pyfunction]
pub(crate) fn by_vertex(py: Python<'_>, plan: &Plan, settings: Settings) -> PyResult<Vec<BigUint>> {
    let plan = plan.0.clone();
    answer(py, settings, move |runner| Ok(runner.count_by_vertex(&plan)?.holding))
}

/// How many sets a row with so many ones and twos has within a window.
#[pyfunction]
pub(crate) fn count_row(ones: usize, twos: usize, min_size: usize, max_size: usize) -> BigUint {
    let mut tally = Tally::default();
    tally.add(ones, twos, 1);
    tally.sets(Window { min: min_size, max: max_size })
}

type Guessed<T> = (T, Option<(T, T)>);
/// The width, states, bytes and seconds of a sweep.
type Swept = (usize, f64, f64, f64);
/// Sets, rows, seconds, probes, whether it is exact, the sets by size, and the sweep.
type Estimated = (
    Guessed<BigUint>,
    Guessed<BigUint>,
    Option<Guessed<f64>>,
    u64,
    bool,
    Vec<Guessed<BigUint>>,
    Option<Swept>,
);

#[pyfunction]
pub(crate) fn estimate(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    time: f64,
    seed: u64,
    by_size: bool,
) -> PyResult<Estimated> {
    fn pair<T>(guess: Guess<T>) -> Guessed<T> {
        (guess.value, guess.interval)
    }
    let (plan, mut effort) = (plan.0.clone(), Effort::new(seconds(time)?));
    (effort.seed, effort.by_size) = (seed, by_size);
    let found = answer(py, settings, move |runner| runner.estimate(&plan, effort))?;
    let sizes = found.by_size.into_iter().map(pair).collect();
    let sweep = found.sweep.map(|cost| (cost.width, cost.states, cost.bytes, cost.seconds));
    Ok((pair(found.sets), pair(found.rows), found.seconds.map(pair), found.probes, found.exact, sizes, sweep))
}

#[pyfunction]
pub(crate) fn rows(
    plan: &Plan,
    settings: Settings,
    vertices: Py<PyTuple>,
    make: Py<PyAny>,
) -> PyResult<Stream> {
    Ok(Stream::new(start_search(plan, settings)?, vertices, Yield::Rows(make)))
}

#[pyfunction]
pub(crate) fn sets(plan: &Plan, settings: Settings, vertices: Py<PyTuple>) -> PyResult<Stream> {
    Ok(Stream::new(start_search(plan, settings)?, vertices, Yield::Sets(plan.0.window())))
}

fn start_search(plan: &Plan, settings: Settings) -> PyResult<Worker<Rows>> {
    let plan = plan.0.clone();
    Worker::start(move |caller| {
        let mut sink = |batch: &Batch| match batch.rows.is_empty() {
            true => Continue(()),
            false => caller.send(batch.rows.clone()),
        };
        // A listing has no time limit, so it ends early only for a caller who has gone.
        settings
            .start(caller)
            .and_then(|runner| runner.run(&plan, Keep::Rows, &mut sink))
            .map(drop)
            .map_err(unanswered)
    })
}

/// Each draw travels as a row without twos.
#[pyfunction]
pub(crate) fn sample(
    plan: &Plan,
    settings: Settings,
    vertices: Py<PyTuple>,
    n: u64,
    seed: u64,
) -> PyResult<Stream> {
    let (plan, yields) = (plan.0.clone(), Yield::Sets(plan.0.window()));
    let worker = Worker::start(move |caller| {
        let (runner, mut sets, mut left) = (settings.start(caller).map_err(unanswered)?, Rows::default(), n);
        let drawn = runner.sample_each(&plan, Draws { count: n, seed }, |set| {
            sets.push(set.iter().copied(), []);
            left -= 1;
            if left == 0 || sets.bytes() >= Batch::FULL {
                caller.send(std::mem::take(&mut sets))
            } else {
                Continue(())
            }
        });
        drawn.map_err(unanswered)
    });
    Ok(Stream::new(worker?, vertices, yields))
}
