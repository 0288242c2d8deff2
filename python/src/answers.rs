//! The questions about a whole family.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use wildsets_common::counting::{self, Error, Host, Options};
use wildsets_common::rows::{Rows, Tally};
use wildsets_common::sampling::{self, Draws, Effort, Guess};
use wildsets_common::search::{self, Batch, Keep};
use wildsets_common::{BigUint, Window};

use crate::errors::{late, unanswered};
use crate::place::{self, Place};
use crate::plan::Plan;
use crate::stream::{Stream, Yield};
use crate::worker::{self, Worker};

fn answer<T: Send + 'static>(
    py: Python<'_>,
    plan: &Plan,
    place: Place,
    question: impl FnOnce(&Arc<search::Plan>, &Options, &dyn Host) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let plan = plan.0.clone();
    worker::run(py, move |caller| question(&plan, &place.options, &place.host(caller)?).map_err(unanswered))
}

#[pyfunction]
pub(crate) fn count(py: Python<'_>, plan: &Plan, place: Place) -> PyResult<BigUint> {
    answer(py, plan, place, counting::count)
}

#[pyfunction]
pub(crate) fn by_size(py: Python<'_>, plan: &Plan, place: Place) -> PyResult<Vec<BigUint>> {
    answer(py, plan, place, counting::by_size)
}

#[pyfunction]
pub(crate) fn by_vertex(py: Python<'_>, plan: &Plan, place: Place) -> PyResult<Vec<BigUint>> {
    answer(py, plan, place, counting::by_vertex).map(|counts| counts.holding)
}

/// How many sets a row with so many ones and twos has within a window.
#[pyfunction]
pub(crate) fn count_row(ones: usize, twos: usize, min_size: usize, max_size: usize) -> BigUint {
    let mut tally = Tally::default();
    tally.add(ones, twos, 1);
    tally.sets(Window { min: min_size, max: max_size })
}

type Guessed<T> = (T, Option<(T, T)>);
/// Sets, rows, seconds, probes, whether it is exact, and the sets by size.
type Estimated = (Guessed<BigUint>, Guessed<BigUint>, Option<Guessed<f64>>, u64, bool, Vec<Guessed<BigUint>>);

#[pyfunction]
pub(crate) fn estimate(
    py: Python<'_>,
    plan: &Plan,
    place: Place,
    time: f64,
    seed: u64,
    by_size: bool,
) -> PyResult<Estimated> {
    fn pair<T>(guess: Guess<T>) -> Guessed<T> {
        (guess.value, guess.interval)
    }
    let mut effort = Effort::new(place::seconds(time)?);
    (effort.threads, effort.seed, effort.by_size) = (place.threads, seed, by_size);
    let found = answer(py, plan, place, move |plan, _, host| sampling::estimate(plan, effort, host))?;
    let sizes = found.by_size.into_iter().map(pair).collect();
    Ok((pair(found.sets), pair(found.rows), found.seconds.map(pair), found.probes, found.exact, sizes))
}

#[pyfunction]
pub(crate) fn rows(plan: &Plan, place: Place, vertices: Py<PyTuple>, make: Py<PyAny>) -> PyResult<Stream> {
    Ok(Stream::new(start_search(plan, place)?, vertices, Yield::Rows(make)))
}

#[pyfunction]
pub(crate) fn sets(plan: &Plan, place: Place, vertices: Py<PyTuple>) -> PyResult<Stream> {
    Ok(Stream::new(start_search(plan, place)?, vertices, Yield::Sets(plan.0.window())))
}

fn start_search(plan: &Plan, place: Place) -> PyResult<Worker<Rows>> {
    let plan = plan.0.clone();
    Worker::start(move |caller| {
        let mut sink = |batch: &Batch| match batch.rows.is_empty() {
            true => Continue(()),
            false => caller.send(batch.rows.clone()),
        };
        // A listing has no time limit, so it ends early only for a caller who has gone.
        let complete = place.host(caller)?.search(&plan, Keep::Rows, &mut sink);
        complete.map(drop).map_err(|error| unanswered(Error::Host(error)))
    })
}

/// Each draw travels as a row without twos.
#[pyfunction]
pub(crate) fn sample(
    plan: &Plan,
    place: Place,
    vertices: Py<PyTuple>,
    n: u64,
    seed: u64,
) -> PyResult<Stream> {
    let (plan, yields) = (plan.0.clone(), Yield::Sets(plan.0.window()));
    let worker = Worker::start(move |caller| {
        let (host, mut sets, mut left) = (place.host(caller)?, Rows::default(), n);
        let drawn = sampling::sample(&plan, Draws { count: n, seed }, &place.options, &host, &mut |set| {
            sets.push(set.iter().copied(), []);
            left -= 1;
            if left == 0 || sets.bytes() >= Batch::FULL {
                caller.send(std::mem::take(&mut sets))?;
            }
            host.poll()
        });
        match drawn {
            Ok(()) if left > 0 => Err(late()),
            drawn => drawn.map_err(unanswered),
        }
    });
    Ok(Stream::new(worker?, vertices, yields))
}
