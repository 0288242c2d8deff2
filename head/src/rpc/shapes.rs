//! A job's counts by shape and by orbit, in as many replies as they need.

use tonic::Status;
use tonic::codegen::BoxStream;
use wildsets_common::shapes::orbit_count;
use wildsets_proto::v1;

use crate::memory::Memory;
use crate::reactor::View;

/// The vertices in one reply. With 73 counts of 38 digits each, they take under 1 MiB.
const VERTICES: usize = 256;

/// The shapes, and then the orbits. Each part is written only once the client has room for it.
pub(super) fn in_parts(view: &View, memory: &Memory) -> Result<BoxStream<v1::ShapeCounts>, Status> {
    let job = &view.job;
    if !job.by_shape {
        return Err(Status::failed_precondition(format!("job {} was not submitted with by_shape", job.id)));
    }
    let claim = memory.claim(job.shape_memory())?;
    let tally = view.record.shape_tally()?;
    let by_shape = tally.by_shape().iter().map(|(shape, count)| v1::ShapeCount::new(*shape, count)).collect();
    let first = v1::ShapeCounts { job: Some(job.clone()), by_shape, by_orbit: Vec::new() };

    let (vertices, width) =
        (if job.by_orbit { job.vertices } else { 0 }, orbit_count(job.bounds().window.max));
    let parts = (0..vertices).step_by(VERTICES).map(move |start| {
        let _claim = &claim;
        let line = |vertex| {
            let counts = tally.orbits_of(vertex).iter().chain(std::iter::repeat(&0)).take(width);
            v1::VertexOrbits { vertex, counts: counts.map(u128::to_string).collect() }
        };
        v1::ShapeCounts {
            by_orbit: (start..vertices).take(VERTICES).map(line).collect(),
            ..Default::default()
        }
    });
    Ok(Box::pin(tokio_stream::iter(std::iter::once(first).chain(parts).map(Ok))))
}
