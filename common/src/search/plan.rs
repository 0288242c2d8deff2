//! What every stack of one search shares.

use std::sync::{Arc, OnceLock};

use super::accessible::Decisions;
use super::pending::{Kind, Pending};
use super::reference::{self, Reference};
use super::sparse::{self, Ranked};
use super::superclause::MAX_PATHS;
use super::{Keep, dense};
use crate::graph::classes::{is_block_graph, is_chordal, is_distance_hereditary, is_geodetic};
use crate::query::{Condition, Engine, Filter, QueryError, When};
use crate::{Family, Graph, Query, Vertex, Window};

/// How hard to try whether the metric sets are the convex ones: some tens of milliseconds at most.
const GEODETIC_STEPS: u64 = 1 << 23;
/// Past this size bound, a search without tables is too slow to be worth starting.
const MAX_SPARSE_BOUND: usize = 64;

/// Why a search cannot start.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The query does not fit the graph.
    #[error(transparent)]
    Query(#[from] QueryError),
    /// The members could spread over too many vertices.
    #[error(
        "this search needs tables for {vertices} vertices, which would take {} MB a thread, and the limit is \
         {} vertices: set a size bound of at most {MAX_SPARSE_BOUND}, such as --max-size 5",
        bytes.div_ceil(1_000_000),
        dense::MAX_VERTICES
    )]
    TablesTooLarge {
        /// How many vertices lie within reach of one root.
        vertices: usize,
        /// The memory that their tables would take.
        bytes: u64,
    },
    /// The superclause engine would have to list too many paths.
    #[error(
        "the superclause engine lists all {kind} first, and this graph has more than its limit of {MAX_PATHS}: \
         set a lower --max-size, or leave out --engine"
    )]
    TooManyPaths {
        /// Geodesics, or chordless paths.
        kind: &'static str,
    },
    /// The graph has more vertices than the superclause engine takes on.
    #[error(
        "the superclause engine takes at most {max} vertices, and this graph has {0}: leave out --engine",
        max = reference::MAX_VERTICES
    )]
    TooManyVertices(usize),
}

/// A graph and a query, checked and prepared for search. Making one takes about linear time.
#[derive(Debug)]
pub struct Plan {
    graph: Arc<Graph>,
    query: Query,
    window: Window,
    condition: Condition,
    filter: Filter,
    block_graph: bool,
    reference: Option<Reference>,
    roots: Vec<Vertex>,
    /// One more than each vertex's position in `roots`, or 0 if it is not there.
    ranks: Vec<u32>,
    ranked: OnceLock<Arc<Ranked>>,
    /// Whether certain sets are accessible, as far as that is known.
    pub(super) decisions: Decisions,
    /// The most vertices that a dense row may have. Tests lower it, to try small graphs as large ones.
    pub(super) dense_limit: usize,
    /// The memory of a stack's cache of distances. Tests lower it too.
    pub(super) cache_bytes: usize,
    /// Keeps to the code for any processor. Tests set it, to try that too.
    pub(crate) is_portable: bool,
}

impl Plan {
    /// Refuses a query that makes no sense, or whose tables cannot fit.
    pub fn new(graph: Arc<Graph>, query: Query) -> Result<Arc<Self>, PlanError> {
        let plan = Self::for_best(graph, query)?;
        plan.check_tables().map(|()| plan)
    }

    /// The same for a graph of any size, since a search for the best sets needs no tables. Other questions may then be
    /// very slow.
    pub fn for_best(graph: Arc<Graph>, mut query: Query) -> Result<Arc<Self>, PlanError> {
        query.validate(&graph)?;
        for list in [&mut query.include, &mut query.exclude] {
            list.sort_unstable();
            list.dedup();
        }
        let window = query.window(&graph);
        let roots = hubs_first(&graph, &query.exclude);
        let mut ranks = vec![0; graph.vertex_count()];
        roots.iter().zip(1..).for_each(|(&v, rank)| ranks[v as usize] = rank);

        let block_graph = is_block_graph(&graph);
        let searched = cheapest_equal(query.family, &graph, window.max, block_graph).properties();
        let reference =
            (query.engine == Engine::Superclause).then(|| Reference::new(&graph, &query)).transpose()?;
        Ok(Arc::new(Self {
            graph,
            query,
            window,
            condition: searched.condition,
            filter: searched.filter,
            block_graph,
            reference,
            roots,
            ranks,
            ranked: OnceLock::new(),
            decisions: Decisions::default(),
            is_portable: false,
            dense_limit: dense::MAX_VERTICES,
            cache_bytes: sparse::CACHE_BYTES,
        }))
    }

    /// The graph.
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    /// The query, with its lists of vertices in order.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// The sizes that the rows stand for.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The pending row that stands for the whole search.
    pub fn root(&self) -> Pending {
        Pending { share: 1.0, kind: Kind::Whole }
    }

    /// The condition of the family to search: the query's, or a cheaper one with the same members.
    #[inline]
    pub(crate) fn condition(&self) -> Condition {
        self.condition
    }

    /// The filter of that family.
    pub(crate) fn filter(&self) -> Filter {
        self.filter
    }

    /// Whether the sweep can count these sets.
    pub(crate) fn can_sweep(&self) -> bool {
        match self.query.family.properties().filter {
            Filter::None => self.query.engine == Engine::Default,
            Filter::Accessible => false,
        }
    }

    /// The paper's own algorithm, if the query asks for it.
    pub(super) fn reference(&self) -> Option<&Reference> {
        self.reference.as_ref()
    }

    /// Whether final rows of metric sets have yet to be filtered for the accessible ones.
    pub(super) fn filters(&self) -> bool {
        match self.filter {
            Filter::None => false,
            Filter::Accessible => self.reference.is_none(),
        }
    }

    /// Whether every block is a clique, so that two vertices two steps apart have a cut vertex between them.
    pub(crate) fn is_block_graph(&self) -> bool {
        self.block_graph
    }

    /// Whether the formulas for the last three levels leave so little to search that they beat bitsets on any graph
    /// of more than a word.
    pub(super) fn counts_by_formulas(&self, keep: Keep) -> bool {
        matches!(keep, Keep::Sizes | Keep::Vertices)
            && !self.condition().uses_distances()
            && self.query.weights.is_none()
            && (4..=5).contains(&self.window.max)
            && self.graph.vertex_count() > 64
    }

    /// The vertices that are not excluded, hubs first. Stored rows rely on this order.
    pub(super) fn roots(&self) -> &[Vertex] {
        &self.roots
    }

    /// The graph in the order of the roots, which is made when it is first needed.
    pub(super) fn ranked(&self) -> &Arc<Ranked> {
        self.ranked.get_or_init(|| Arc::new(Ranked::new(self)))
    }

    /// Whether `v` stands at position `first` or later among the roots.
    #[inline]
    pub(super) fn is_root_from(&self, first: u32, v: Vertex) -> bool {
        self.ranks.get(v as usize).is_some_and(|&rank| rank > first)
    }

    /// Measures the reach of one vertex in each ball. Whatever that misses is still searched, only slowly.
    fn check_tables(&self) -> Result<(), PlanError> {
        if self.window.max <= MAX_SPARSE_BOUND || self.roots.len() <= dense::MAX_VERTICES {
            return Ok(());
        }
        let mut seen: Vec<_> = self.ranks.iter().map(|&rank| rank == 0).collect();
        let starts = self.query.include.get(..1).unwrap_or(&self.roots);
        for &root in starts {
            if std::mem::replace(&mut seen[root as usize], true) {
                continue;
            }
            let (mut ball, mut done) = (vec![(root, 1)], 0);
            while let Some(&(u, size)) = ball.get(done).filter(|&&(_, size)| size < self.window.max) {
                let unseen = |v: &&Vertex| !std::mem::replace(&mut seen[**v as usize], true);
                ball.extend(self.graph.neighbours(u).iter().filter(unseen).map(|&v| (v, size + 1)));
                done += 1;
            }
            if ball.len() > dense::MAX_VERTICES {
                let vertices = ball.len();
                return Err(PlanError::TablesTooLarge { vertices, bytes: dense::table_bytes(vertices) });
            }
        }
        Ok(())
    }
}

/// Takes out a vertex with most neighbours left, again and again. A root is a zero in the rows of all later
/// roots, so this order breaks the graph up soonest.
fn hubs_first(graph: &Graph, excluded: &[Vertex]) -> Vec<Vertex> {
    let mut degrees: Vec<_> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    let take_out =
        |degrees: &mut [u32], v| graph.neighbours(v).iter().for_each(|&u| degrees[u as usize] -= 1);
    excluded.iter().for_each(|&v| take_out(&mut degrees, v));
    let mut buckets = vec![Vec::new(); degrees.iter().max().map_or(0, |&most| most as usize + 1)];
    for v in graph.vertices().filter(|v| excluded.binary_search(v).is_err()) {
        buckets[degrees[v as usize] as usize].push(v);
    }
    let mut order = Vec::with_capacity(graph.vertex_count());
    while let Some(mut bucket) = buckets.pop() {
        bucket.sort();
        for v in bucket {
            match buckets.get_mut(degrees[v as usize] as usize) {
                Some(lower) => lower.push(v),
                None => {
                    take_out(&mut degrees, v);
                    order.push(v);
                }
            }
        }
    }
    order
}

/// The cheapest family that is known to have the same members of up to `max_size` vertices.
fn cheapest_equal(family: Family, graph: &Graph, max_size: usize, block_graph: bool) -> Family {
    let holds = |when: &When| match *when {
        When::SizeAtMost(size) => max_size <= size,
        When::BlockGraph => block_graph,
        When::Chordal => is_chordal(graph),
        When::DistanceHereditary => is_distance_hereditary(graph),
        When::Geodetic => is_geodetic(graph, GEODETIC_STEPS) == Some(true),
    };
    let cheaper = family.properties().equals.iter().find(|(_, cases)| cases.iter().any(holds));
    cheaper.map_or(family, |&(cheaper, _)| cheapest_equal(cheaper, graph, max_size, block_graph))
}
