//! Counts by shape and by orbit.

use std::sync::Arc;

use wildsets_common::search::{Keep, ShapeCounter};
use wildsets_common::shapes::{ShapeTally, connected_by_formulas};

use crate::{BigUint, Ending, Error, Method, Orbits, Plan, Runner, Shape, Tally};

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

    fn shape_tally(&self, plan: &Arc<Plan>, keep: Keep) -> Result<ShapeTally, Error> {
        let (what, most) =
            if keep == Keep::Orbits { ("orbit", Orbits::MAX_SIZE) } else { ("shape", Shape::MAX_SIZE) };
        if !keep.counts_shapes(plan.window()) {
            return Err(Error::Invalid(format!(
                "counts by {what} are for sets of up to {most} vertices: set a size bound, such as --max-size 4"
            )));
        }
        if matches!(self.method, Some(Method::Sweep | Method::Rejection)) {
            return Err(Error::Invalid(format!("counts by {what} come from rows: leave out the method")));
        }
        let (mut shapes, mut found) = (ShapeTally::default(), Tally::default());
        if self.count_options()?.method == Method::Auto
            && self.is_here()
            && let Some(shapes) =
                connected_by_formulas(plan.graph(), plan.query(), &|| self.poll().is_continue())
        {
            let ending = || self.poll().break_value().unwrap_or(Ending::Cancelled);
            return shapes.ok_or_else(|| Error::Stopped { ending: ending(), found });
        }
        let mut counter = ShapeCounter::new(plan.clone());
        let ending = self.stream(plan, keep, |batch| {
            found.merge(&batch.tally);
            Ok(counter.add(keep, batch, &mut shapes, || self.poll()))
        })?;
        if ending.is_complete() { Ok(shapes) } else { Err(Error::Stopped { ending, found }) }
    }
}
