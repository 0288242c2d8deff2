//! Between the library's types and messages. Whatever comes from a message is checked here.

use std::collections::HashSet;
use std::sync::Arc;

use bytes::Bytes;
use wildsets_common::codec::{self, CodecError};
use wildsets_common::graph::{GraphError, Names};
use wildsets_common::objective::ObjectiveError;
use wildsets_common::query::{Engine, Weights};
use wildsets_common::rows::Tally;
use wildsets_common::search::{ForeignRow, Keep, Pending, Plan, PlanError};
use wildsets_common::{Family, Graph, Query, Window, best};

use crate::batch::Bounds;
use crate::{by_vertex, limits, v1};

/// What is wrong with a message.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Invalid {
    #[error("the graph has {count} {what}, but a head takes at most {limit}")]
    TooLarge { what: &'static str, count: usize, limit: usize },
    #[error("the spec is malformed: {0}")]
    Spec(&'static str),
    #[error("the rows are malformed: {0}")]
    Rows(&'static str),
    #[error(
        "a vertex may lie in 2^128 sets or more: set a lower max_size, or ask for rows and not by_vertex"
    )]
    TooManySets,
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error(transparent)]
    Plan(#[from] PlanError),
    #[error("a pending row cannot be read: {0}")]
    Codec(#[from] CodecError),
    #[error(transparent)]
    Foreign(#[from] ForeignRow),
    #[error(transparent)]
    Objective(#[from] ObjectiveError),
    #[error(transparent)]
    ForeignToBest(#[from] best::Foreign),
    #[error(
        "the best sets may have {count} vertices in all, but a head keeps at most {limit}: ask for fewer"
    )]
    TooManyBest { count: usize, limit: usize },
}

impl From<Invalid> for tonic::Status {
    fn from(invalid: Invalid) -> Self {
        match invalid {
            Invalid::TooLarge { .. } => Self::resource_exhausted(invalid.to_string()),
            _ => Self::invalid_argument(invalid.to_string()),
        }
    }
}

const FAMILIES: [(Family, v1::Family); 4] = [
    (Family::Metric, v1::Family::Metric),
    (Family::Convex, v1::Family::Convex),
    (Family::Connected, v1::Family::Connected),
    (Family::Accessible, v1::Family::Accessible),
];

const ENGINES: [(Engine, v1::Engine); 2] =
    [(Engine::Default, v1::Engine::Unspecified), (Engine::Superclause, v1::Engine::Superclause)];

/// The number of an enum's value. One that the table lacks gets a number that every reader refuses.
fn to_number<T: PartialEq, W: Into<i32> + Copy>(table: &[(T, W)], value: T) -> i32 {
    table.iter().find(|(known, _)| *known == value).map_or(-1, |&(_, wire)| wire.into())
}

fn from_number<T: Copy + Default, W: Into<i32> + Copy>(table: &[(T, W)], number: i32) -> Option<T> {
    let known = table.iter().find(|&&(_, wire)| wire.into() == number);
    known.map(|&(value, _)| value).or((number == 0).then(T::default))
}

/// The number that stands for `family` in messages.
pub fn family_number(family: Family) -> i32 {
    to_number(&FAMILIES, family)
}

/// The family that `number` stands for.
pub fn family(number: i32) -> Option<Family> {
    from_number(&FAMILIES, number)
}

fn size(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}

/// Refuses a graph that is too large for a head.
pub fn check_size(vertices: usize, edges: usize) -> Result<(), Invalid> {
    let sizes = [("vertices", vertices, limits::VERTICES), ("edges", edges, limits::EDGES)];
    let excess = sizes.into_iter().find(|(_, count, limit)| count > limit);
    excess.map_or(Ok(()), |(what, count, limit)| Err(Invalid::TooLarge { what, count, limit }))
}

impl v1::Graph {
    fn to_graph(&self) -> Result<Graph, Invalid> {
        let count = self.vertex_count as usize;
        let (edges, odd) = self.edge_ends.as_chunks();
        check_size(count, edges.len())?;
        if !odd.is_empty() {
            return Err(Invalid::Spec("edge_ends has an odd length"));
        }
        let names = match self.names.len() {
            0 => Names::numbered(0..count),
            len if len != count => return Err(Invalid::Spec("names must be empty or name every vertex")),
            _ if self.names.iter().collect::<HashSet<_>>().len() < count => {
                return Err(Invalid::Spec("two vertices have the same name"));
            }
            _ => self.names.iter().collect(),
        };
        Ok(Graph::new(names, &edges.iter().map(|&[u, v]| (u, v)).collect::<Vec<_>>())?)
    }
}

impl v1::Query {
    fn new(query: &Query) -> Self {
        Self {
            family: family_number(query.family),
            min_size: query.min_size as u64,
            max_size: query.max_size.map(|max| max as u64),
            include: query.include.clone(),
            exclude: query.exclude.clone(),
            weights: query.weights.as_ref().map(|weights| v1::Weights {
                of: weights.of.iter().map(u128::to_string).collect(),
                max: weights.max.to_string(),
            }),
            engine: to_number(&ENGINES, query.engine),
        }
    }

    fn to_query(&self) -> Result<Query, Invalid> {
        let weight = |text: &String| {
            text.parse().map_err(|_| Invalid::Spec("a weight is not a decimal integer below 2^128"))
        };
        let mut query = Query::new(family(self.family).ok_or(Invalid::Spec("the family is unknown"))?);
        query.engine = from_number(&ENGINES, self.engine).ok_or(Invalid::Spec("the engine is unknown"))?;
        query.min_size = size(self.min_size);
        query.max_size = self.max_size.map(size);
        query.include = self.include.clone();
        query.exclude = self.exclude.clone();
        if let Some(v1::Weights { of, max }) = &self.weights {
            let of = of.iter().map(weight).collect::<Result<_, _>>()?;
            query.weights = Some(Weights { of, max: weight(max)? });
        }
        Ok(query)
    }
}

impl v1::Spec {
    /// The spec of `plan`, without the names of its vertices. It asks for rows where counts by vertex might not fit.
    pub fn new(plan: &Plan, keep: Keep) -> Self {
        let graph = v1::Graph {
            vertex_count: plan.graph().vertex_count() as u32,
            edge_ends: plan.graph().edges().flat_map(|(u, v)| [u, v]).collect(),
            names: Vec::new(),
        };
        let by_vertex = keep == Keep::Vertices && by_vertex::fits(plan);
        let (by_shape, by_orbit) = (matches!(keep, Keep::Shapes | Keep::Orbits), keep == Keep::Orbits);
        let sizes_only = by_vertex || by_shape || keep == Keep::Sizes;
        let count_only = sizes_only || keep == Keep::Tally;
        Self {
            graph: Some(graph),
            query: Some(v1::Query::new(plan.query())),
            count_only,
            sizes_only,
            by_vertex,
            by_shape,
            by_orbit,
            objective: None,
            sweep: None,
        }
    }

    /// The spec that `bytes` encode.
    pub fn parse(bytes: &[u8]) -> Result<Self, Invalid> {
        prost::Message::decode(bytes).map_err(|_| Invalid::Spec("it does not parse"))
    }

    /// The plan that the spec describes.
    pub fn to_plan(&self) -> Result<Arc<Plan>, Invalid> {
        let graph = self.graph.as_ref().ok_or(Invalid::Spec("it has no graph"))?.to_graph()?;
        let query = self.query.as_ref().map_or(Ok(Query::default()), v1::Query::to_query)?;
        let plan = if self.objective.is_some() { Plan::for_best } else { Plan::new }(Arc::new(graph), query)?;
        if self.keep() == Keep::Vertices && !by_vertex::fits(&plan) {
            return Err(Invalid::TooManySets);
        }
        if self.by_vertex && matches!(self.keep(), Keep::Shapes | Keep::Orbits) {
            return Err(Invalid::Spec(
                "by_vertex cannot go with by_shape or by_orbit: submit a job for each",
            ));
        }
        Bounds::of(&plan).check_shapes(self.keep()).map(|()| plan)
    }

    /// What is kept of the job's rows.
    pub fn keep(&self) -> Keep {
        match (self.count_only, self.sizes_only) {
            _ if self.objective.is_some() => Keep::Sizes,
            _ if self.by_orbit => Keep::Orbits,
            _ if self.by_shape => Keep::Shapes,
            (false, _) => Keep::Rows,
            (true, _) if self.by_vertex => Keep::Vertices,
            (true, false) => Keep::Tally,
            (true, true) => Keep::Sizes,
        }
    }
}

impl Bounds {
    /// What the rows of `plan` must fit.
    pub fn of(plan: &Plan) -> Self {
        Self { vertices: plan.graph().vertex_count(), window: plan.window() }
    }
}

impl v1::Job {
    /// What the job's rows must fit.
    pub fn bounds(&self) -> Bounds {
        let vertices = self.vertices as usize;
        Bounds {
            vertices,
            window: Window { min: size(self.min_size), max: size(self.max_size).min(vertices) },
        }
    }

    /// The rows of the answer found so far, unless the job packs its sets into others.
    pub fn real_rows(&self) -> Option<u64> {
        (!self.sizes_only).then_some(self.rows)
    }

    /// Whether the job will find no more rows unless it is resumed.
    pub fn has_ended(&self) -> bool {
        matches!(self.state(), v1::State::Done | v1::State::Failed | v1::State::Cancelled)
    }
}

impl v1::Tally {
    /// The message for `tally`.
    pub fn new(tally: &Tally) -> Self {
        let shape = |(ones, twos, rows)| v1::Shape { ones: ones as u32, twos: twos as u32, rows };
        Self {
            shapes: tally.shapes().map(shape).collect(),
            swept: tally.swept().map(v1::SweptSets::new).collect(),
        }
    }

    /// The tally, if its rows fit `bounds` and their number fits 64 bits.
    pub fn to_tally(&self, bounds: Bounds) -> Result<Tally, Invalid> {
        let shapes = self.shapes.iter().map(|shape| (shape.ones as usize, shape.twos as usize, shape.rows));
        let tally = Tally::checked(shapes, bounds.vertices, bounds.window).and_then(|mut tally| {
            self.swept.iter().try_for_each(|sets| sets.add_to(bounds, &mut tally)).map(|()| tally)
        });
        tally.ok_or(Invalid::Rows("their tally does not fit the graph and the window"))
    }
}

/// An id for a job whose client chose none.
pub fn fresh_id() -> String {
    format!("{:012x}", rand::random::<u64>() >> 16)
}

/// Pending rows as they travel.
pub fn encode_pending(rows: &[Pending]) -> Vec<Bytes> {
    rows.iter().map(|row| codec::encode(row).into()).collect()
}

/// Whether an encoded pending row is a task of the sweep.
pub fn is_task(row: &Bytes) -> bool {
    codec::decode(row).is_ok_and(|row: Pending| row.is_task())
}

/// Pending rows that `plan` can search.
pub fn decode_pending(plan: &Plan, rows: &[Bytes]) -> Result<Vec<Pending>, Invalid> {
    let decode = |bytes: &Bytes| {
        let row = codec::decode(bytes)?;
        plan.admit(&row)?;
        Ok(row)
    };
    rows.iter().map(decode).collect()
}

#[cfg(test)]
mod tests {
    use wildsets_common::testing::{random_graph, random_query, seeded};

    use super::*;

    #[test]
    fn a_plan_survives_the_wire() {
        let mut rng = seeded(1);
        for round in 0..200 {
            let graph = Arc::new(random_graph(&mut rng, round % 9, 10));
            let mut query = random_query(&mut rng, &graph, Family::ALL[round % Family::ALL.len()]);
            query.engine = ENGINES[round / 100].0;
            query.weights.iter_mut().for_each(|weights| weights.max = u128::MAX - weights.max);
            assert_eq!(v1::Query::new(&query).to_query().as_ref(), Ok(&query));
            if let Ok(plan) = Plan::new(graph.clone(), query) {
                assert_eq!(v1::Spec::new(&plan, Keep::Rows).to_plan().unwrap().graph(), &graph);
            }
        }
    }

    #[test]
    fn unsound_specs_are_refused_with_the_proper_status() {
        let code = |vertex_count, edge_ends: &[u32], names: &[&str], family| {
            let names = names.iter().map(|&name| name.into()).collect();
            let graph = Some(v1::Graph { vertex_count, edge_ends: edge_ends.to_vec(), names });
            let query = Some(v1::Query { family, ..Default::default() });
            v1::Spec { graph, query, ..Default::default() }
                .to_plan()
                .err()
                .map(|e| tonic::Status::from(e).code())
        };
        let invalid = Some(tonic::Code::InvalidArgument);
        assert_eq!(code(2, &[0, 1], &["a", "b"], 0), None);
        assert_eq!(code(2, &[0, 2], &[], 0), invalid);
        assert_eq!(code(2, &[0], &[], 0), invalid);
        assert_eq!(code(2, &[], &["a"], 0), invalid);
        assert_eq!(code(2, &[], &["a", "a"], 0), invalid);
        assert_eq!(code(2, &[], &[], 99), invalid);
        assert_eq!(code(u32::MAX, &[], &[], 0), Some(tonic::Code::ResourceExhausted));
    }

    #[test]
    fn unsound_tallies_are_refused() {
        let read = |shapes: &[(u32, u32, u64)]| {
            let shapes = shapes.iter().map(|&(ones, twos, rows)| v1::Shape { ones, twos, rows }).collect();
            let bounds = Bounds { vertices: 9, window: Window { min: 0, max: 3 } };
            v1::Tally { shapes, ..Default::default() }.to_tally(bounds).map(|tally| tally.rows()).ok()
        };
        assert_eq!(read(&[(3, 6, 5), (0, 0, 1)]), Some(6));
        assert_eq!(read(&[(3, 7, 1)]), None);
        assert_eq!(read(&[(4, 0, 1)]), None);
        assert_eq!(read(&[(1, 1, u64::MAX), (1, 1, 1)]), None);
    }
}
