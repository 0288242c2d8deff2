//! Which vertex sets are asked for.

mod family;
mod weights;

use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use self::family::Family;
pub(crate) use self::family::{Condition, Filter, When};
pub use self::weights::{Decimal, Weights};
use crate::{Graph, Vertex};

/// The algorithm that finds the rows. Engines agree on the sets, not on the rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Tests first steps of geodesics, and lists no path.
    #[default]
    Default,
    /// The paper's own: lists every path, and imposes a superclause for each pair of vertices.
    Superclause,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Default, Self::Superclause];

    /// The name used in flags and output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Superclause => "superclause",
        }
    }
}

impl FromStr for Engine {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        let known = Self::ALL.iter().copied().find(|engine| engine.name() == name);
        known.ok_or_else(|| QueryError::UnknownEngine(name.to_owned()))
    }
}

/// The sizes that an answer covers. A row stands for those of its sets whose size lies in the window.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    /// The least size.
    pub min: usize,
    /// The greatest size, at most the number of vertices. Below `min`, the window is empty.
    pub max: usize,
}

impl Window {
    /// Whether a set of this size lies in the window.
    pub fn contains(self, size: usize) -> bool {
        self.min <= size && size <= self.max
    }

    /// How many of its twos a row with so many ones and twos may take.
    #[inline]
    pub fn room(self, ones: usize, twos: usize) -> std::ops::Range<usize> {
        self.min.saturating_sub(ones)..(self.max + 1).saturating_sub(ones).min(twos + 1)
    }
}

/// A family, narrowed by size, by weight, and by vertices that must be in or out.
///
/// ```
/// use wildsets_common::{Family, Graph, Query};
///
/// let mut query = Query::new(Family::Convex);
/// query.max_size = Some(10);
/// query.include = vec![0];
/// let path = Graph::numbered(3, &[(0, 1), (1, 2)])?;
/// query.validate(&path)?;
/// assert_eq!(query.window(&path).max, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Query {
    /// The family.
    pub family: Family,
    /// The least size of a member.
    pub min_size: usize,
    /// The greatest size of a member.
    pub max_size: Option<usize>,
    /// Vertices that every member holds.
    pub include: Vec<Vertex>,
    /// Vertices that no member holds. Geodesics still run through them.
    pub exclude: Vec<Vertex>,
    /// A bound on weight. Unlike the window, it is built into the rows: none stands for a heavier set.
    pub weights: Option<Weights>,
    /// The algorithm that finds the rows.
    pub engine: Engine,
}

/// Why a query makes no sense, or does not fit its graph.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum QueryError {
    #[error("unknown family {0:?}: choose {names}", names = Family::names())]
    UnknownFamily(String),
    #[error("unknown engine {0:?}: choose default or superclause")]
    UnknownEngine(String),
    #[error("the least size, {min}, is above the greatest, {max}")]
    InvertedWindow { min: usize, max: usize },
    #[error("the graph has no vertex at position {0}")]
    NoSuchVertex(Vertex),
    #[error("vertex {0:?} is both included and excluded")]
    IncludedAndExcluded(String),
    #[error("there are {weights} weights for {vertices} vertices")]
    WeightCount { weights: usize, vertices: usize },
    #[error("vertex {0:?} has weight 0, but weights must be positive")]
    ZeroWeight(String),
    #[error("{0:?} is not a weight: expected a decimal that is not negative, such as 3, 0.25 or 1e-6")]
    NotDecimal(String),
    #[error("the weights and their bound span more than 38 digits, so they cannot be added exactly")]
    TooManyDigits,
}

impl Query {
    /// The whole of a family.
    pub fn new(family: Family) -> Self {
        Self { family, ..Self::default() }
    }

    /// The sizes asked for, cut to what `graph` can hold.
    pub fn window(&self, graph: &Graph) -> Window {
        Window { min: self.min_size, max: self.max_size.unwrap_or(usize::MAX).min(graph.vertex_count()) }
    }

    /// Checks that the query makes sense on `graph`.
    pub fn validate(&self, graph: &Graph) -> Result<(), QueryError> {
        let name = |v: Vertex| graph.names()[v].to_owned();
        if let Some(max) = self.max_size.filter(|&max| max < self.min_size) {
            return Err(QueryError::InvertedWindow { min: self.min_size, max });
        }
        if let Some(&v) = self.include.iter().chain(&self.exclude).find(|v| !graph.vertices().contains(v)) {
            return Err(QueryError::NoSuchVertex(v));
        }
        let included: rustc_hash::FxHashSet<_> = self.include.iter().collect();
        if let Some(&v) = self.exclude.iter().find(|v| included.contains(v)) {
            return Err(QueryError::IncludedAndExcluded(name(v)));
        }
        if let Some(Weights { of, .. }) = &self.weights {
            if of.len() != graph.vertex_count() {
                return Err(QueryError::WeightCount { weights: of.len(), vertices: graph.vertex_count() });
            }
            if let Some(v) = of.iter().position(|&weight| weight == 0) {
                return Err(QueryError::ZeroWeight(name(v as Vertex)));
            }
        }
        Ok(())
    }
}
