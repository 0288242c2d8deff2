//! A query as a formula in DIMACS CNF, for a model counter's second opinion.
//!
//! Variable `v + 1` says that vertex `v` is in the set. Every other variable is a function of those, so the
//! formula has exactly one model for each member.

use std::io::{self, Write};

use crate::answer::quoted;
use crate::graph::bfs::{Bfs, FAR};
use crate::query::{QueryError, Weights};
use crate::{Family, Graph, Query, Vertex, Window};

/// Far more than any model counter can take.
const MAX_LITERALS: usize = 100_000_000;

/// A variable, or its negation if negative.
type Literal = i32;
const TRUE: Literal = Literal::MAX;
const FALSE: Literal = -TRUE;

/// Why a query has no formula.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CnfError {
    /// The query does not fit the graph.
    #[error(transparent)]
    Query(#[from] QueryError),
    /// A formula would count the ways to build each set.
    #[error("accessible sets have no formula with one model for each: choose metric, convex or connected")]
    Accessible,
    /// The formula would be too long.
    #[error("the formula would have more than the limit of {MAX_LITERALS} literals")]
    TooLarge,
}

/// A formula whose models are the members of a query.
#[derive(Debug, Clone)]
pub struct Formula<'a> {
    graph: &'a Graph,
    variables: Literal,
    /// Each clause ends with 0.
    literals: Vec<Literal>,
}

type Step<T = ()> = Result<T, CnfError>;

fn is_in(v: Vertex) -> Literal {
    v as Literal + 1
}

impl<'a> Formula<'a> {
    /// The formula of `query` on `graph`.
    pub fn new(graph: &'a Graph, query: &Query) -> Result<Self, CnfError> {
        query.validate(graph)?;
        let mut formula = Self { graph, variables: graph.vertex_count() as Literal, literals: Vec::new() };
        match query.family {
            Family::Metric => formula.require_geodesics(false)?,
            Family::Convex => formula.require_geodesics(true)?,
            Family::Connected => formula.require_connected(query.window(graph).max)?,
            Family::Accessible => return Err(CnfError::Accessible),
        }
        formula.require_size(query.window(graph))?;
        query.include.iter().try_for_each(|&v| formula.clause([is_in(v)]))?;
        query.exclude.iter().try_for_each(|&v| formula.clause([-is_in(v)]))?;
        query.weights.iter().try_for_each(|weights| formula.require_weight(weights))?;
        Ok(formula)
    }

    /// Writes the formula, with a comment that names the vertex of each variable.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "c t mc")?;
        for v in self.graph.vertices() {
            writeln!(out, "c variable {} is vertex {}", is_in(v), quoted(&self.graph.names()[v]))?;
        }
        writeln!(
            out,
            "p cnf {} {}",
            self.variables,
            self.literals.iter().filter(|&&literal| literal == 0).count()
        )?;
        self.literals
            .iter()
            .try_for_each(|&literal| write!(out, "{literal}{}", if literal == 0 { '\n' } else { ' ' }))
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) -> Step {
        let start = self.literals.len();
        self.literals.extend(literals.into_iter().filter(|&literal| literal != FALSE));
        if self.literals[start..].contains(&TRUE) {
            self.literals.truncate(start);
        } else {
            self.literals.push(0);
        }
        if self.literals.len() > MAX_LITERALS { Err(CnfError::TooLarge) } else { Ok(()) }
    }

    /// A literal that holds exactly when one of these does.
    fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Step<Literal> {
        let literals: Vec<_> = literals.into_iter().filter(|&literal| literal != FALSE).collect();
        match literals[..] {
            [] => return Ok(FALSE),
            [only] => return Ok(only),
            _ if literals.contains(&TRUE) => return Ok(TRUE),
            _ => self.variables += 1,
        }
        let gate = self.variables;
        literals.iter().try_for_each(|&literal| self.clause([-literal, gate]))?;
        self.clause(literals.into_iter().chain([-gate])).map(|()| gate)
    }

    fn both(&mut self, a: Literal, b: Literal) -> Step<Literal> {
        self.any([-a, -b]).map(|gate| -gate)
    }

    /// The sum of two bits and its carry.
    fn add(&mut self, a: Literal, b: Literal) -> Step<(Literal, Literal)> {
        let (either, carry) = (self.any([a, b])?, self.both(a, b)?);
        Ok((self.both(either, -carry)?, carry))
    }

    /// Two vertices of the set that are not adjacent have in it some last step of a geodesic, or each.
    fn require_geodesics(&mut self, each: bool) -> Step {
        let (graph, mut bfs) = (self.graph, Bfs::new(self.graph));
        for s in graph.vertices() {
            bfs.run(graph, s);
            for t in (0..s).filter(|&t| bfs.distance(t) > 1) {
                let (pair, mut steps) = ([-is_in(s), -is_in(t)], bfs.nearer(graph, t).map(is_in));
                if each && bfs.distance(t) != FAR {
                    steps.try_for_each(|step| self.clause(pair.into_iter().chain([step])))?;
                } else {
                    self.clause(pair.into_iter().chain(steps))?;
                }
            }
        }
        Ok(())
    }

    /// Every vertex of the set is reached from its first, inside it, in fewer steps than the greatest size.
    fn require_connected(&mut self, max_size: usize) -> Step {
        let (graph, mut earlier, mut reached) = (self.graph, FALSE, Vec::new());
        for v in graph.vertices() {
            reached.push(self.both(is_in(v), -earlier)?);
            earlier = self.any([earlier, is_in(v)])?;
        }
        for _ in 1..max_size {
            let farther = graph.vertices().map(|v| {
                let near = self.any(graph.neighbours(v).iter().chain([&v]).map(|&u| reached[u as usize]))?;
                self.both(is_in(v), near)
            });
            reached = farther.collect::<Step<_>>()?;
        }
        graph.vertices().try_for_each(|v| self.clause([-is_in(v), reached[v as usize]]))
    }

    /// Counts in unary, as far as the window needs.
    fn require_size(&mut self, window: Window) -> Step {
        if window.min > window.max {
            return self.clause([]);
        }
        let is_bounded = window.max < self.graph.vertex_count();
        let mut at_least = vec![FALSE; 1 + if is_bounded { window.max + 1 } else { window.min }];
        at_least[0] = TRUE;
        for v in self.graph.vertices() {
            for size in (1..at_least.len()).rev() {
                let grown = self.both(at_least[size - 1], is_in(v))?;
                at_least[size] = self.any([at_least[size], grown])?;
            }
        }
        self.clause([at_least[window.min]])?;
        if is_bounded { self.clause([-at_least[window.max + 1]]) } else { Ok(()) }
    }

    /// Adds in binary, from a start at which the sum overflows exactly when it passes the bound.
    fn require_weight(&mut self, weights: &Weights) -> Step {
        let places = 0..u128::BITS - weights.max.leading_zeros();
        let mut sum: Vec<_> =
            places.map(|place| if weights.max >> place & 1 == 1 { FALSE } else { TRUE }).collect();
        for (&weight, v) in weights.of.iter().zip(0..) {
            if weight > weights.max {
                self.clause([-is_in(v)])?;
                continue;
            }
            let mut carry = FALSE;
            for (place, bit) in sum.iter_mut().enumerate() {
                let (half, first) =
                    self.add(*bit, if weight >> place & 1 == 1 { is_in(v) } else { FALSE })?;
                let (whole, second) = self.add(half, carry)?;
                (*bit, carry) = (whole, self.any([first, second])?);
            }
            self.clause([-carry])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::Rng;

    use super::*;
    use crate::testing::{Judge, random_graph, random_query, seeded};

    /// Whether the set extends to a model. Unit propagation must settle every variable.
    fn is_model(clauses: &[Vec<Literal>], variables: usize, set: &[bool]) -> bool {
        let mut values: Vec<_> = set.iter().map(|&value| Some(value)).collect();
        values.resize(variables, None);
        let place = |literal: Literal| literal.unsigned_abs() as usize - 1;
        for clause in clauses {
            let open: Vec<_> =
                clause.iter().filter(|&&literal| values[place(literal)] != Some(literal < 0)).collect();
            match open[..] {
                [] => return false,
                [&only] => values[place(only)] = Some(only > 0),
                _ => assert!(open.iter().any(|&&literal| values[place(literal)].is_some())),
            }
        }
        assert!(values.iter().all(Option::is_some));
        true
    }

    #[test]
    fn each_member_has_one_model_and_no_other_set_has_any() {
        let mut rng = seeded(3);
        for family in [Family::Metric, Family::Convex, Family::Connected].into_iter().cycle().take(150) {
            let edges = rng.random_range(3..14);
            let graph = random_graph(&mut rng, 7, edges);
            let (query, mut text) = (random_query(&mut rng, &graph, family), Vec::new());
            Formula::new(&graph, &query).unwrap().write(&mut text).unwrap();

            let numbers = |line: &str| {
                line.split(' ').filter_map(|word| word.parse().ok()).filter(|&n| n != 0).collect()
            };
            let lines = str::from_utf8(&text).unwrap().lines().filter(|line| !line.starts_with('c'));
            let lines: Vec<Vec<Literal>> = lines.map(numbers).collect();
            assert_eq!(lines[0].get(1).map_or(0, |&count| count as usize), lines.len() - 1);
            let sets = (0..1 << 7).map(|mask: u32| (0..7).map(|v| mask >> v & 1 == 1).collect::<Vec<_>>());
            let models = sets.filter(|set| is_model(&lines[1..], lines[0][0] as usize, set));
            let models: BTreeSet<Vec<_>> =
                models.map(|set| (0..7).filter(|&v| set[v as usize]).collect()).collect();
            assert_eq!(models, Judge::new(&graph).members(&query), "{query:?}");
        }
    }
}
