//! Counts by shape and by orbit, which a head gives once their job is done.

use tonic::Response;
use wildsets_common::search::{Batch, Keep, Plan, Sink};

use super::{Client, Error, named};
use crate::batch::Bounds;

/// What to ask of a head for a sink that is to `keep` this. Rows serve for whatever else a head cannot keep.
pub(super) fn asked(plan: &Plan, keep: Keep) -> Keep {
    if Bounds::of(plan).check_shapes(keep).is_ok() { keep } else { Keep::Rows }
}

impl Client {
    /// How to follow an earlier job for a sink that is to `keep` this: by the job's own counts, or by its rows.
    pub(super) fn followed(&self, id: &str, keep: Keep) -> Result<Keep, Error> {
        if !matches!(keep, Keep::Shapes | Keep::Orbits) {
            return Ok(keep);
        }
        let job = self.call(async |mut jobs| jobs.get(named(id)).await)?;
        Ok(if job.count_only { keep } else { Keep::Rows })
    }

    /// Hands the counts of a job that is done to `sink`, if it is to `keep` them.
    pub(super) fn feed_shapes(
        &self,
        bounds: Bounds,
        id: &str,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Result<(), Error> {
        if !matches!(keep, Keep::Shapes | Keep::Orbits) {
            return Ok(());
        }
        let (batch, is_sound, lines) = self.call(async |mut jobs| {
            let mut parts = jobs.stream_shapes(named(id)).await?.into_inner();
            let (mut batch, mut is_sound, mut lines) = (Batch::new(keep), Ok(()), 0);
            while let Some(part) = parts.message().await? {
                is_sound = is_sound.and_then(|()| part.add_to(bounds, &mut batch.shapes));
                lines += part.by_orbit.len();
            }
            Ok(Response::new((batch, is_sound, lines)))
        })?;
        is_sound?;
        if keep == Keep::Orbits && lines != bounds.vertices {
            return Err(Error::Unsound("the orbits of some vertices are missing".into()));
        }
        let _ = sink.take(&batch);
        Ok(())
    }
}
