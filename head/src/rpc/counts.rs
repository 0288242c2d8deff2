//! A job's counts in decimal, in one reply or in as many as they need.

use std::sync::Arc;

use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;
use wildsets_common::Window;
use wildsets_proto::v1;

use super::Queries;
use super::pieces::PIECE_BYTES;
use crate::memory::Memory;
use crate::reactor::View;

/// The greatest size in one reply. Counts by size take memory in its square.
const SIZES: usize = 10_000;

pub(super) type Parts = ReceiverStream<Result<v1::Counts, Status>>;

/// A job that finds the best sets has an empty tally, which must not pass for a count.
pub(super) fn require_counting(view: &View) -> Result<(), Status> {
    match view.job.best {
        true => Err(Status::failed_precondition("the job finds the best sets, and counts nothing")),
        false => Ok(()),
    }
}

pub(super) fn whole(view: &View, by_size: bool, memory: &Memory) -> Result<v1::Counts, Status> {
    let max = view.job.bounds().window.max;
    if !by_size {
        return total(view);
    } else if max > SIZES {
        let rule = format!("Count gives counts by size up to a max_size of {SIZES}: use StreamCounts");
        return Err(Status::out_of_range(rule));
    }
    // They exist as integers and as text, and then as text and as the reply.
    let _claim = memory.claim(2 * (max as u64 + 1) * most_digits(view) as u64)?;
    Ok(v1::Counts { by_size: sizes(view, 0, max)?, ..total(view)? })
}

/// The total, and then the sizes. Each part is worked out only once the client has room for it.
pub(super) fn in_parts(view: Arc<View>, by_size: bool, queries: Queries) -> Parts {
    let (parts, stream) = mpsc::channel(1);
    let (max, step) = (view.job.bounds().window.max, (PIECE_BYTES / most_digits(&view)).max(1));
    let starts = (0..=max).step_by(step).take_while(move |_| by_size);
    tokio::spawn(async move {
        for start in [None].into_iter().chain(starts.map(Some)) {
            let (Ok(room), view) = (parts.reserve().await, view.clone()) else { return };
            let part = queries.run(move || match start {
                None => total(&view),
                Some(first) => {
                    let by_size = sizes(&view, first, max.min(first + step - 1))?;
                    Ok(v1::Counts { by_size, ..Default::default() })
                }
            });
            room.send(part.await.flatten());
        }
    });
    stream.into()
}

fn total(view: &View) -> Result<v1::Counts, Status> {
    let bounds = view.job.bounds();
    let sets = view.record.tally.to_tally(bounds)?.sets(bounds.window).to_string();
    Ok(v1::Counts { job: Some(view.job.clone()), sets, by_size: Vec::new() })
}

/// The counts of the sizes from `first` to `last`.
fn sizes(view: &View, first: usize, last: usize) -> Result<Vec<String>, Status> {
    let bounds = view.job.bounds();
    let window = Window { min: bounds.window.min.max(first), max: last };
    let tally = view.record.tally.to_tally(bounds)?;
    if !tally.has_sizes() {
        return Err(Status::failed_precondition(
            "the job counts only its total, and not the sets of each size",
        ));
    }
    Ok(tally.by_size(window)[first..].iter().map(ToString::to_string).collect())
}

/// Of n vertices, there are at most 2^n sets, and n^k of size k.
fn most_digits(view: &View) -> usize {
    let bounds = view.job.bounds();
    let digits_of_n = bounds.vertices.max(1).ilog10() as usize + 1;
    (bounds.vertices / 3).min(bounds.window.max * digits_of_n) + 1
}
