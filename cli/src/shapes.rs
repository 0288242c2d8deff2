//! Counts by shape and by orbit.

use std::io::Write;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::sync::Arc;

use wildsets_common::answer::{ByShape, CountForm, PartCount};
use wildsets_common::search::{Assignment, Keep, ShapeCounter, shapes_by_formulas};
use wildsets_common::shapes::ShapeTally;

use crate::{BigUint, Ending, Error, Executor, Method, Orbits, Plan, Runner, Shape, Tally};

impl Runner {
    /// The number of sets of each shape that occurs, in the order of the shapes. A set's shape is the isomorphism
    /// class of the subgraph that it induces. The query must keep to sets of up to 8 vertices.
    ///
    /// ```
    /// use wildsets::{Family, Graph, Plan, Query, Runner};
    ///
    /// let paw = Graph::numbered(4, &[(0, 1), (0, 2), (1, 2), (2, 3)])?;
    /// let mut query = Query::new(Family::Convex);
    /// (query.min_size, query.max_size) = (3, Some(3));
    /// let counts = Runner::default().count_by_shape(&Plan::new(paw.into(), query)?)?;
    /// let lines: Vec<_> = counts.iter().map(|(shape, count)| format!("{} {count}", shape.graph6())).collect();
    /// assert_eq!(lines, ["Bo 2", "Bw 1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_by_shape(&self, plan: &Arc<Plan>) -> Result<Vec<(Shape, BigUint)>, Error> {
        Ok(self.shape_tally(plan, Keep::Shapes)?.by_shape())
    }

    /// In how many of the sets each vertex lies in each orbit. The query must keep to sets of up to 5 vertices.
    pub fn count_by_orbit(&self, plan: &Arc<Plan>) -> Result<Orbits, Error> {
        Ok(Orbits::new(&self.shape_tally(plan, Keep::Orbits)?, plan.graph(), plan.query()))
    }

    /// Like [`Runner::count_by_shape`], with a `checkpoint` as for [`Runner::count_with_checkpoint`].
    pub fn count_by_shape_with_checkpoint(
        &self,
        plan: &Arc<Plan>,
        checkpoint: impl AsRef<Path>,
    ) -> Result<Vec<(Shape, BigUint)>, Error> {
        self.checkpointed(plan, checkpoint.as_ref(), "count --by-shape", Self::count_by_shape)
    }

    /// Like [`Runner::count_by_orbit`], with a `checkpoint` as for [`Runner::count_with_checkpoint`].
    pub fn count_by_orbit_with_checkpoint(
        &self,
        plan: &Arc<Plan>,
        checkpoint: impl AsRef<Path>,
    ) -> Result<Orbits, Error> {
        self.checkpointed(plan, checkpoint.as_ref(), "count --by-shape --by-vertex", Self::count_by_orbit)
    }

    /// The answer of `count --by-shape`, with `--by-vertex` or without.
    #[doc(hidden)]
    pub fn by_shape(&self, plan: &Arc<Plan>, by_vertex: bool) -> Result<ByShape, Error> {
        let keep = keep(by_vertex);
        Ok(by_shape(plan, keep, &self.shape_tally(plan, keep)?))
    }

    /// Counts the runner's part by shape, and writes the line that `merge` reads.
    #[doc(hidden)]
    pub fn write_shape_part(
        &self,
        plan: &Arc<Plan>,
        (by_vertex, form): (bool, CountForm),
        out: &mut impl Write,
    ) -> Result<Ending, Error> {
        let keep = keep(by_vertex);
        self.check_shapes(plan, keep)?;
        let assignment =
            self.assignment(plan, keep).ok_or_else(|| Error::Invalid("there is no part".into()))?;
        let stamp = assignment.stamp;
        let (ending, found, shapes) = self.search_shapes(plan, Some(assignment), keep)?;
        let mut part = PartCount::new(plan.graph(), plan.query(), stamp, form, &found, ending.is_complete());
        part.by_shape = ending.is_complete().then(|| by_shape(plan, keep, &shapes));
        Ok(part.write(out).map(|()| ending)?)
    }

    fn shape_tally(&self, plan: &Arc<Plan>, keep: Keep) -> Result<ShapeTally, Error> {
        self.check_shapes(plan, keep)?;
        if self.count_options().method == Method::Auto {
            match shapes_by_formulas(plan, keep, (self.threads(), self.memory), || self.poll()) {
                Continue(Some(shapes)) => return Ok(shapes),
                Continue(None) => {}
                // A checkpoint may have counts to show.
                Break(_) if !self.is_here() => {}
                Break(ending) => return Err(Error::Stopped { ending, found: Tally::default() }),
            }
        }
        let (ending, found, shapes) = self.search_shapes(plan, self.assignment(plan, keep), keep)?;
        if ending.is_complete() { Ok(shapes) } else { Err(Error::Stopped { ending, found }) }
    }

    fn check_shapes(&self, plan: &Plan, keep: Keep) -> Result<(), Error> {
        let (what, most) =
            if keep == Keep::Orbits { ("orbit", Orbits::MAX_SIZE) } else { ("shape", Shape::MAX_SIZE) };
        if !keep.counts_shapes(plan.window()) {
            Err(Error::Invalid(format!(
                "counts by {what} are for sets of up to {most} vertices: set a size bound, such as --max-size 4"
            )))
        } else if matches!(self.method, Some(Method::Sweep | Method::Rejection)) {
            Err(Error::Invalid(format!("counts by {what} come from rows: choose the method auto or rows")))
        } else {
            Ok(())
        }
    }

    fn search_shapes(
        &self,
        plan: &Arc<Plan>,
        assignment: Option<Assignment>,
        keep: Keep,
    ) -> Result<(Ending, Tally, ShapeTally), Error> {
        let (mut counter, mut found, mut shapes) =
            (ShapeCounter::new(plan.clone()), Tally::default(), ShapeTally::default());
        let ending = self.stream_assigned(plan, assignment, keep, None, |batch| {
            found.merge(&batch.tally);
            Ok(counter.add(keep, batch, &mut shapes, || self.poll()))
        })?;
        Ok((ending, found, shapes))
    }
}

fn keep(by_vertex: bool) -> Keep {
    if by_vertex { Keep::Orbits } else { Keep::Shapes }
}

fn by_shape(plan: &Plan, keep: Keep, tally: &ShapeTally) -> ByShape {
    match keep {
        Keep::Orbits => {
            ByShape::Orbits(plan.graph().names().clone(), Orbits::new(tally, plan.graph(), plan.query()))
        }
        _ => ByShape::Shapes(tally.by_shape()),
    }
}
