//! What makes one set better than another, and the best sets as an answer.

mod score;

pub use self::score::Score;
use crate::Vertex;

/// Which members are the best. A set's score is the sum over its vertices and over the edges that it induces.
///
/// Of two sets with equal scores the smaller is better. Of two that are also equal in size, the better holds the
/// first vertex in which they differ.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// The score of each vertex. Without them a vertex scores 1, or 0 if there are scores of edges.
    pub vertices: Option<Vec<Score>>,
    /// The ends and the score of some edges. The others score 0.
    pub edges: Option<Vec<(Vertex, Vertex, Score)>>,
    /// How many members are wanted: from 1, the default, to [`Objective::MAX_TOP`].
    pub top: usize,
    /// Whether lower scores are better.
    pub minimize: bool,
}

impl Objective {
    /// The most members that may be asked for.
    pub const MAX_TOP: usize = 1_000_000;
}

/// The largest member.
impl Default for Objective {
    fn default() -> Self {
        Self { vertices: None, edges: None, top: 1, minimize: false }
    }
}

/// Why an objective makes no sense, or does not fit its graph.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum ObjectiveError {
    #[error("{0:?} is not a score: expected a decimal, such as 3, -0.25 or 1e-6")]
    NotDecimal(String),
    #[error(
        "the scores span too many digits to be added exactly: round them to fewer places, or take logarithms"
    )]
    TooManyDigits,
    #[error("there are {scores} scores for {vertices} vertices")]
    ScoreCount { scores: usize, vertices: usize },
    #[error("the graph has no vertex at position {0}")]
    NoSuchVertex(Vertex),
    #[error("the graph has no edge between {0:?} and {1:?}")]
    NoSuchEdge(String, String),
    #[error("the edge between {0:?} and {1:?} has two scores")]
    RepeatedEdge(String, String),
    #[error("the number of best sets must be from 1 to {max}, and {0} is not", max = Objective::MAX_TOP)]
    Top(usize),
}

/// The best members that a search has found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Best {
    /// Each with its score, the best first. They are fewer than were asked for if there are no more.
    pub sets: Vec<(Score, Vec<Vertex>)>,
    /// Whether they are proven to be the best, as they are unless the search was stopped.
    pub optimal: bool,
    /// No member has a better score. It is `None` if there is proven to be no member.
    pub bound: Option<Score>,
}

impl Best {
    /// An answer, for an executor that has searched elsewhere.
    pub fn new(sets: Vec<(Score, Vec<Vertex>)>, optimal: bool, bound: Option<Score>) -> Self {
        Self { sets, optimal, bound }
    }
}
