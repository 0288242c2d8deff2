//! Counts the convex sets that hold a *hub*, a vertex of degree 64 or more, under a size bound of 4 to 10. It applies
//! to the default method, with no weights and no included vertex. Each vertex gets a fixed budget of steps, so the time
//! is linear for each hub. A hub that exceeds the budget is left to the other methods, with all later hubs.
//!
//! On a wheel of n spokes, the convex sets of K vertices need about n^(K-2) rows. But their parts hardly interact.
//! Without the hub, such a set falls into connected *pieces*, each of which is convex together with the hub. Two
//! vertices *interfere* if a geodesic between them avoids the hub, and pieces make a convex set exactly when no two
//! of them interfere. In statistical physics this is a polymer model.
//!
//! Let Z(U) be the polynomial that counts those sets within U, by their size less the hub. A set either lacks v or
//! has one piece P with v. So, if N(P) is P and all that interferes with it,
//!
//! ```text
//! Z(U) / Z(U - v) = 1 + the sum over P of x^|P| Z(U - N(P)) / Z(U - v)
//! ```
//!
//! The last quotient is a product of inverses of such *ratios*, one for each further vertex taken out, and it is
//! needed to a lower order. So a ratio depends only on the vertices around v, and Z is the product of one for each.

use std::cmp::Reverse;
use std::num::Wrapping;
use std::ops::Range;
use std::sync::Arc;

use super::{Executor, Halt, Meter, Method, Options};
use crate::graph::bfs::Bfs;
use crate::query::{Condition, Engine, Filter};
use crate::search::Plan;
use crate::{BigUint, Graph, Query, Vertex, Window};

/// Around a vertex with fewer neighbours, the row search is quick.
const LEAST_DEGREE: usize = 64;
/// The greatest size bound. Each further vertex about triples the cost.
const MAX_SIZE: usize = 10;
/// A hub is left to the other methods if it takes more arcs to find what interferes with one vertex,
const MAX_ARCS: usize = 128;
/// or more steps for each vertex, in the mean, to find the pieces and the ratios.
const MAX_STEPS: usize = 1 << 15;
/// The work of a step, for the meter.
const STEP: usize = 30;

/// The sets that hold one of some hubs.
pub(super) struct Hubs {
    pub by_size: Vec<BigUint>,
    /// For each vertex, how many hold it. Empty unless that was asked for.
    pub holding: Vec<BigUint>,
    /// The plan for all other sets.
    pub rest: Arc<Plan>,
}

impl Hubs {
    /// `None` if no hub of this plan can be counted here.
    pub fn count(
        plan: &Plan,
        options: &Options,
        executor: &dyn Executor,
        by_vertex: bool,
    ) -> Result<Option<Self>, Halt> {
        let query = plan.query();
        let is_convex = matches!((plan.condition(), plan.filter()), (Condition::EveryGeodesic, Filter::None));
        let is_plain = query.include.is_empty() && query.weights.is_none() && query.engine == Engine::Default;
        if is_convex
            && is_plain
            && options.method == Method::Auto
            && (4..=MAX_SIZE).contains(&plan.window().max)
        {
            return Self::from_degree(LEAST_DEGREE, plan, Meter::new(executor, options), by_vertex);
        }
        Ok(None)
    }

    /// Takes the vertices of that degree or more, greatest first, until one costs too much.
    fn from_degree(least: usize, plan: &Plan, meter: Meter, by_vertex: bool) -> Result<Option<Self>, Halt> {
        let (graph, window, mut exclude) = (&**plan.graph(), plan.window(), plan.query().exclude.clone());
        let is_hub = |v: &Vertex| graph.degree(*v) >= least && exclude.binary_search(v).is_err();
        let mut hubs: Vec<_> = graph.vertices().filter(is_hub).collect();
        if hubs.is_empty() {
            return Ok(None);
        }
        hubs.sort_by_key(|&v| Reverse(graph.degree(v)));

        let mut model = Model::new(graph, window, &exclude, meter);
        let mut by_size = vec![BigUint::ZERO; window.max + 1];
        let mut holding = vec![BigUint::ZERO; if by_vertex { graph.vertex_count() } else { 0 }];
        for hub in hubs {
            match model.add_sets(hub, &mut by_size, &mut holding) {
                Ok(()) => exclude.push(hub),
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(_) => break,
            }
        }
        if exclude.len() == plan.query().exclude.len() {
            return Ok(None);
        }
        let rest = Plan::new(plan.graph().clone(), Query { exclude, ..plan.query().clone() });
        Ok(rest.ok().map(|rest| Self { by_size, holding, rest }))
    }

    pub fn sets(&self) -> BigUint {
        self.by_size.iter().sum()
    }
}

/// A power series modulo 2^128. Ratios have huge terms of either sign, but the counts fit, so they come out exact.
#[derive(Clone, Copy)]
struct Series([Wrapping<u128>; MAX_SIZE]);

impl Series {
    const ONE: Self = {
        let mut terms = [Wrapping(0); MAX_SIZE];
        terms[0] = Wrapping(1);
        Self(terms)
    };

    /// Up to x^`order`, by a series that starts with 1.
    fn multiply(&mut self, by: &Self, order: usize) {
        for i in (1..=order).rev() {
            (1..=i).for_each(|j| self.0[i] += self.0[i - j] * by.0[j]);
        }
    }

    fn divide(&mut self, by: &Self, order: usize) {
        for i in 1..=order {
            (1..=i).for_each(|j| self.0[i] -= self.0[i - j] * by.0[j]);
        }
    }
}

/// The places in `Model::pool` of a piece's vertices, and then of the others that interfere with it.
#[derive(Clone, Copy)]
struct Piece {
    start: u32,
    size: u16,
    blocked: u16,
}

/// The pieces around one hub at a time.
struct Model<'a> {
    graph: &'a Graph,
    window: Window,
    hub: Vertex,
    from_hub: Bfs,
    is_excluded: Vec<bool>,
    /// Whether each vertex is in U, which is empty between hubs.
    is_in: Vec<bool>,
    taken_out: Vec<Vertex>,
    /// For each vertex, the part of `interfering` that has itself and those that interfere with it, with distances.
    spans: Vec<Range<usize>>,
    interfering: Vec<(Vertex, u32)>,
    /// For each vertex, the pieces that hold it, smallest first.
    pieces: Vec<Vec<Piece>>,
    pool: Vec<Vertex>,
    steps_left: usize,
    meter: Meter<'a>,
}

impl<'a> Model<'a> {
    fn new(graph: &'a Graph, window: Window, excluded: &[Vertex], meter: Meter<'a>) -> Self {
        let count = graph.vertex_count();
        let mut is_excluded = vec![false; count];
        excluded.iter().for_each(|&v| is_excluded[v as usize] = true);
        Self {
            graph,
            window,
            hub: 0,
            from_hub: Bfs::new(graph),
            is_excluded,
            is_in: vec![false; count],
            taken_out: Vec::new(),
            spans: vec![0..0; count],
            interfering: Vec::new(),
            pieces: vec![Vec::new(); count],
            pool: Vec::new(),
            steps_left: 0,
            meter,
        }
    }

    /// The most vertices that a set has besides the hub.
    fn room(&self) -> usize {
        self.window.max - 1
    }

    /// Adds the sets that hold `hub` to the counts, and excludes it. After an error it has added nothing.
    fn add_sets(
        &mut self,
        hub: Vertex,
        by_size: &mut [BigUint],
        holding: &mut [BigUint],
    ) -> Result<(), Halt> {
        let (scope, room, window) = (self.enter(hub)?, self.room(), self.window);
        let by_vertex = if holding.is_empty() { &[][..] } else { &scope };
        let ratios: Vec<_> = by_vertex.iter().map(|&v| self.whole_ratio(v)).collect::<Result<_, _>>()?;
        let mut all = Series::ONE;
        for &v in &scope {
            all.multiply(&self.whole_ratio(v)?, room);
            self.is_in[v as usize] = false;
        }

        let sizes = window.min.max(1)..=window.max;
        let sets = |series: &Series| sizes.clone().map(|size| series.0[size - 1].0).sum::<u128>();
        sizes.clone().for_each(|size| by_size[size] += all.0[size - 1].0);
        holding.get_mut(hub as usize).into_iter().for_each(|count| *count += sets(&all));
        for (&v, ratio) in scope.iter().zip(&ratios) {
            let mut without = all;
            without.divide(ratio, room);
            holding[v as usize] += sets(&all) - sets(&without);
        }
        Ok(())
    }

    /// Finds the pieces around `hub`. Returns the vertices that could be in one, which are then U.
    fn enter(&mut self, hub: Vertex) -> Result<Vec<Vertex>, Halt> {
        let room = self.room() as u32;
        (self.hub, self.is_excluded[hub as usize], self.steps_left) = (hub, true, 16 * MAX_STEPS);
        self.interfering.clear();
        self.pool.clear();
        self.from_hub.run_within(self.graph, hub, |_| true, |_, distance| distance > 2 * room);
        self.meter.spend(STEP * self.from_hub.order().len())?;
        let is_near = |v: &Vertex| self.from_hub.distance(*v) <= room && !self.is_excluded[*v as usize];
        let scope: Vec<_> = self.from_hub.order().iter().copied().filter(is_near).collect();
        // This bounds the number of sets.
        (scope.len() as u128 + 1).checked_pow(room).ok_or(Halt::TooWide)?;
        for &v in &scope {
            self.find_interfering(v)?;
            (self.is_in[v as usize], self.pieces[v as usize]) = (true, Vec::new());
        }
        for &v in &scope {
            self.steps_left += MAX_STEPS;
            self.is_in[v as usize] = false;
            self.find_pieces(&mut Vec::new(), &[v])?;
            self.meter.allow(4 * size_of_val(&self.pool[..]) + size_of_val(&self.interfering[..]))?;
        }
        for &v in &scope {
            self.is_in[v as usize] = true;
            self.pieces[v as usize].sort_unstable_by_key(|piece| piece.size);
        }
        self.steps_left = 16 * MAX_STEPS;
        Ok(scope)
    }

    /// Breadth-first search from `v` that avoids the hub, as far as that is no detour. Vertices that are further
    /// apart than there is room for are never in one set.
    fn find_interfering(&mut self, v: Vertex) -> Result<(), Halt> {
        let (start, room, mut arcs) = (self.interfering.len(), self.room() as u32, 0);
        self.interfering.push((v, 0));
        let mut next = start;
        while let Some(&(u, steps)) = self.interfering.get(next).filter(|&&(_, steps)| steps < room) {
            (next, arcs) = (next + 1, arcs + self.graph.degree(u));
            if arcs > MAX_ARCS {
                return Err(Halt::TooWide);
            }
            for &w in self.graph.neighbours(u).iter().filter(|&&w| w != self.hub) {
                let is_new = self.interfering[start..].iter().all(|&(known, _)| known != w);
                if is_new && steps < self.through_hub(v, w) {
                    self.interfering.push((w, steps + 1));
                }
            }
        }
        self.spans[v as usize] = start..self.interfering.len();
        self.meter.spend(STEP * arcs)
    }

    fn through_hub(&self, u: Vertex, v: Vertex) -> u32 {
        self.from_hub.distance(u).saturating_add(self.from_hub.distance(v))
    }

    fn interfering(&self, v: Vertex) -> &[(Vertex, u32)] {
        &self.interfering[self.spans[v as usize].clone()]
    }

    /// Tries each connected set that adds to `set` some of the `next` vertices, and otherwise those of U (ESU).
    fn find_pieces(&mut self, set: &mut Vec<Vertex>, next: &[Vertex]) -> Result<(), Halt> {
        for (i, &v) in next.iter().enumerate() {
            set.push(v);
            self.spend(set.len().pow(2))?;
            if self.is_convex_with_hub(set) {
                self.add_piece(set)?;
            }
            if set.len() < self.room() {
                let before = self.taken_out.len();
                self.graph.neighbours(v).iter().for_each(|&u| self.take_out(u));
                self.find_pieces(set, &[&next[i + 1..], &self.taken_out[before..]].concat())?;
                self.put_back(before);
            }
            set.pop();
        }
        Ok(())
    }

    /// Whether every first step from a vertex of the connected `set`, toward the hub or another, stays within both.
    fn is_convex_with_hub(&self, set: &[Vertex]) -> bool {
        let is_closed = |distance: &dyn Fn(Vertex) -> u32| {
            set.iter().all(|&v| {
                let mut outside =
                    self.graph.neighbours(v).iter().filter(|&u| *u != self.hub && !set.contains(u));
                outside.all(|&u| distance(u) >= distance(v))
            })
        };
        let distance = |target, v| match self.interfering(target).iter().find(|&&(u, _)| u == v) {
            Some(&(_, steps)) => steps,
            None => self.through_hub(target, v),
        };
        is_closed(&|v| self.from_hub.distance(v))
            && set.iter().all(|&target| is_closed(&|v| distance(target, v)))
    }

    fn add_piece(&mut self, set: &[Vertex]) -> Result<(), Halt> {
        let mut blocked: Vec<_> = set.iter().flat_map(|&v| self.interfering(v)).map(|&(u, _)| u).collect();
        blocked.sort_unstable();
        blocked.dedup();
        let start = self.pool.len().try_into().map_err(|_| Halt::TooWide)?;
        let piece = Piece { start, size: set.len() as u16, blocked: blocked.len() as u16 };
        self.pool.extend(set.iter().chain(blocked.iter().filter(|u| !set.contains(u))));
        set.iter().for_each(|&v| self.pieces[v as usize].push(piece));
        Ok(())
    }

    /// The ratio of `v` to the full order, with an allowance of steps for it.
    fn whole_ratio(&mut self, v: Vertex) -> Result<Series, Halt> {
        self.steps_left += MAX_STEPS;
        self.ratio(v, self.room())
    }

    /// Z(U) / Z(U - `v`), up to x^`order`.
    fn ratio(&mut self, v: Vertex, order: usize) -> Result<Series, Halt> {
        self.spend(1)?;
        let mut ratio = Series::ONE;
        for i in 0..self.pieces[v as usize].len() {
            let piece = self.pieces[v as usize][i];
            let (start, size) = (piece.start as usize, usize::from(piece.size));
            let Some(lower) = order.checked_sub(size) else { break };
            if !self.pool[start..start + size].iter().all(|&u| self.is_in[u as usize]) {
                continue;
            }
            let (mut quotient, before) = (Series::ONE, self.taken_out.len());
            if lower > 0 {
                self.take_out(v);
                for place in start..start + usize::from(piece.blocked) {
                    let u = self.pool[place];
                    if self.is_in[u as usize] {
                        quotient.divide(&self.ratio(u, lower)?, lower);
                        self.take_out(u);
                    }
                }
                self.put_back(before);
            }
            (0..=lower).for_each(|j| ratio.0[size + j] += quotient.0[j]);
        }
        Ok(ratio)
    }

    fn take_out(&mut self, v: Vertex) {
        if std::mem::take(&mut self.is_in[v as usize]) {
            self.taken_out.push(v);
        }
    }

    fn put_back(&mut self, before: usize) {
        self.taken_out.drain(before..).for_each(|v| self.is_in[v as usize] = true);
    }

    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Halt::TooWide)?;
        self.meter.spend(STEP * steps)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::Family;
    use crate::counting::{self, Local};
    use crate::search::tests::{bounded, plan};
    use crate::testing::{self, Judge, seeded};

    /// A cycle, and a hub that is adjacent to one in so many of its vertices.
    fn wheel(rim: u32, spacing: usize) -> Graph {
        let spokes = (0..rim).step_by(spacing).map(|v| (v, rim));
        let edges: Vec<_> = testing::cycle(rim).edges().chain(spokes).collect();
        Graph::numbered(rim as usize + 1, &edges).unwrap()
    }

    #[test]
    fn taking_every_vertex_as_a_hub_gives_the_convex_sets_by_definition() {
        let (mut rng, executor) = (seeded(1), Local::new(1));
        for _ in 0..300 {
            let count = rng.random_range(4..=12);
            let edges = rng.random_range(count - 1..=count * 3 / 2);
            let graph = testing::random_graph(&mut rng, count, edges);
            let exclude = graph.vertices().filter(|_| rng.random_bool(0.1)).collect();
            let max_size = rng.random_range(2..=7);
            let query =
                Query { exclude, min_size: rng.random_range(1..=2), ..bounded(Family::Convex, max_size) };
            let (plan, meter) = (plan(&graph, &query), Meter::new(&executor, &Options::default()));
            let hubs = Hubs::from_degree(0, &plan, meter, true).unwrap().unwrap();

            let (members, big) = (Judge::new(&graph).members(&query), BigUint::from);
            let of_size = |size| big(members.iter().filter(|set| set.len() == size).count());
            let holding = |v| big(members.iter().filter(|set| set.contains(&v)).count());
            assert_eq!(
                hubs.by_size,
                Vec::from_iter((0..=plan.window().max).map(of_size)),
                "{graph:?} {query:?}"
            );
            assert_eq!(hubs.holding, Vec::from_iter(graph.vertices().map(holding)), "{graph:?} {query:?}");
        }
    }

    #[test]
    fn hubs_and_the_rest_make_up_what_the_row_search_finds() {
        let (auto, executor) = (Options::default(), Local::new(1));
        let rows = Options { method: Method::Rows, ..auto };
        for (graph, max_size) in [(wheel(70, 1), 5), (wheel(140, 2), 5), (wheel(600, 3), 4)] {
            let query = Query { exclude: vec![3, 10], min_size: 2, ..bounded(Family::Convex, max_size) };
            let plan = plan(&graph, &query);
            assert!(Hubs::count(&plan, &auto, &executor, false).unwrap().is_some());
            let [with, without] = [auto, rows].map(|options| {
                let sets = counting::count(&plan, &options, &executor).unwrap();
                let by_size = counting::by_size(&plan, &options, &executor).unwrap();
                (sets, by_size, counting::by_vertex(&plan, &options, &executor).unwrap())
            });
            assert_eq!(with, without);
        }
    }

    #[test]
    fn a_wheel_with_more_sets_than_a_word_can_count() {
        // With the hub, a set of 7 is m arcs of the rim, and m gaps of two or more.
        let (rim, choose) = (3000, |n: u128, k: u128| (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1)));
        let sets: u128 = (1..=7).map(|m| rim * choose(6, m - 1) * choose(rim - 8 - m, m - 1) / m).sum();
        assert!(sets > u64::MAX.into());
        let plan = plan(&wheel(rim as u32, 1), &Query { min_size: 8, ..bounded(Family::Convex, 8) });
        assert_eq!(counting::count(&plan, &Options::default(), &Local::new(1)).unwrap(), sets.into());
    }
}
