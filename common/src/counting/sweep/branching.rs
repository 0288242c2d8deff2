//! Searches for a branch decomposition in which the joins of connected sets are cheap.
//!
//! A branch decomposition is a binary tree with the edges of the graph as its leaves. The *separator* of a subtree is
//! the vertices that have edges both inside and outside it. A node costs the pairs of states of its two subtrees that
//! agree on the vertices that they share, and those are estimated from the sizes of the separators.
//!
//! The first trees come from [`elimination`]. Simulated annealing then rotates them: ((a, b), c)
//! becomes ((a, c), b). That changes a single separator, so a move takes time in proportion to the width.
//!
//! For the sweep, the tree is cut into paths that follow the wider subtree. The other is joined, or, if all its
//! vertices are on its separator, those are simply decided.

use rand::Rng;

use super::cut::power_of_two;
use super::decomposition::{Arithmetic, Decomposition, Kind, Move, Path, Width};
use super::elimination;
use crate::counting::{Halt, Meter};
use crate::{Graph, Vertex};

/// An inner vertex adds at most so many eighths of a bit to the ways in which a separator is joined.
const INNER: usize = 6;
/// A vertex that both sides of a join share divides their pairs by so many eighths of a bit.
const SHARED: usize = 5;
/// A pair of a join costs so many times a decision.
const JOIN: f64 = 1.25;
/// The estimates are for the densest planar graphs. Most have this part of those states.
const SPARSITY: f64 = 0.2;
/// At first, annealing may accept a rotation that adds up to so many times the cost of its two nodes.
const TEMPERATURE: f64 = 1.5;

#[derive(Clone, Default)]
struct Node {
    /// `None` for an edge.
    sons: Option<[usize; 2]>,
    /// In order, each with its number of edges inside.
    separator: Vec<(Vertex, u32)>,
    /// The number of vertices with all their edges inside.
    inner: usize,
    /// The vertices that its sons share.
    shared: usize,
    cost: f64,
}

impl Node {
    /// The logarithm of its estimated states, in eighths: a bit for each vertex of the separator, and a fit to the
    /// number of ways to join them without crossing.
    #[inline]
    fn eighths(&self) -> usize {
        let width = self.separator.len();
        8 * width + (width * (3 * width + 19) / 8).min(INNER * self.inner)
    }
}

#[derive(Clone)]
pub(super) struct Tree {
    /// The edges come first, and the root last.
    nodes: Vec<Node>,
    edges: Vec<(Vertex, Vertex)>,
    /// The nodes before this one are left as they are.
    first_movable: usize,
    /// The top of the block has an edge more, so that it stays on every separator.
    degrees: Vec<u32>,
    arithmetic: Arithmetic,
}

pub(super) struct TreeSearch {
    top: Option<Vertex>,
    arithmetic: Arithmetic,
    best: Option<Tree>,
}

impl TreeSearch {
    pub fn new(top: Option<Vertex>, arithmetic: Arithmetic) -> Self {
        Self { top, arithmetic, best: None }
    }

    /// The best tree so far, after about so much more work.
    pub fn improve(
        &mut self,
        graph: &Graph,
        work: f64,
        rng: &mut impl Rng,
        meter: &mut Meter,
    ) -> Result<Option<&Tree>, Halt> {
        let start = meter.spent();
        let spent = |meter: &Meter| (meter.spent() - start) as f64;
        let mut fresh = None;
        while spent(meter) < work / 8.0 && graph.edge_count() > 0 {
            let Some((order, safe)) = elimination::min_fill(graph, self.top, rng, meter)? else { break };
            meter.spend(300 * graph.edge_count())?;
            fresh = cheaper(fresh, Tree::of_elimination(graph, self.top, (&order, safe), self.arithmetic));
        }
        let trees: Vec<_> = fresh.into_iter().chain(self.best.clone()).collect();
        let each = (work - spent(meter)).max(work / 2.0) / trees.len() as f64;
        for mut tree in trees {
            self.best = cheaper(self.best.take(), tree.clone());
            tree.anneal(each, rng, meter)?;
            self.best = cheaper(self.best.take(), tree);
        }
        Ok(self.best.as_ref())
    }
}

fn cheaper(known: Option<Tree>, tree: Tree) -> Option<Tree> {
    known.filter(|known| known.cost() <= tree.cost()).or(Some(tree))
}

impl Tree {
    /// The edges, each a subtree of its own.
    fn of_leaves(graph: &Graph, top: Option<Vertex>, arithmetic: Arithmetic) -> Self {
        let degrees: Vec<_> =
            graph.vertices().map(|v| graph.degree(v) as u32 + u32::from(Some(v) == top)).collect();
        let edges: Vec<_> = graph.edges().map(|(u, v)| (u.min(v), u.max(v))).collect();
        let leaf = |&(u, v): &(Vertex, Vertex)| {
            let separator: Vec<_> =
                [(u, 1), (v, 1)].into_iter().filter(|&(v, _)| degrees[v as usize] > 1).collect();
            Node { inner: 2 - separator.len(), separator, ..Node::default() }
        };
        let nodes = edges.iter().map(leaf).collect();
        Self { nodes, first_movable: edges.len(), edges, degrees, arithmetic }
    }

    /// Adds the parent of two subtrees, and returns its number.
    fn push(&mut self, [a, b]: [usize; 2]) -> usize {
        let mut node = Node::default();
        self.join(&mut node, [a, b], [&self.nodes[a], &self.nodes[b]]);
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The tree whose inner nodes have these sons, if each comes after its sons and they make one tree of all edges.
    pub fn of_sons(
        graph: &Graph,
        top: Option<Vertex>,
        sons: &[[u32; 2]],
        arithmetic: Arithmetic,
    ) -> Option<Self> {
        let mut tree = Self::of_leaves(graph, top, arithmetic);
        let mut is_root = vec![true; tree.nodes.len()];
        (sons.len() + 1 == is_root.len()).then_some(())?;
        for pair in sons.iter().map(|pair| pair.map(|son| son as usize)) {
            pair.iter().try_for_each(|&son| std::mem::take(is_root.get_mut(son)?).then_some(()))?;
            tree.push(pair);
            is_root.push(true);
        }
        Some(tree)
    }

    /// The reverse of `of_sons`.
    fn sons(&self) -> Vec<[u32; 2]> {
        let mut inner = vec![self.nodes.len() - 1];
        for next in 0.. {
            let Some(&node) = inner.get(next) else { break };
            inner.extend(self.nodes[node].sons.into_iter().flatten().filter(|&son| son >= self.edges.len()));
        }
        let mut numbers: Vec<_> = (0..self.nodes.len()).collect();
        inner.iter().rev().zip(self.edges.len()..).for_each(|(&node, number)| numbers[node] = number);
        let sons = inner.iter().rev().filter_map(|&node| self.nodes[node].sons);
        sons.map(|sons| sons.map(|son| numbers[son] as u32)).collect()
    }

    /// Each vertex in turn joins the subtrees that have it on their separator. The first `safe` make no choice.
    pub fn of_elimination(
        graph: &Graph,
        top: Option<Vertex>,
        (order, safe): (&[Vertex], usize),
        arithmetic: Arithmetic,
    ) -> Self {
        let mut tree = Self::of_leaves(graph, top, arithmetic);
        let mut turns = vec![0; order.len()];
        order.iter().enumerate().for_each(|(turn, &v)| turns[v as usize] = turn);
        // A subtree waits for the first vertex of its separator, or else for the end.
        let next_turn = |node: &Node, from: usize| {
            node.separator
                .iter()
                .map(|&(v, _)| turns[v as usize])
                .filter(|&turn| turn >= from)
                .min()
                .unwrap_or(order.len())
        };
        let mut waiting = vec![Vec::new(); order.len() + 1];
        tree.nodes.iter().enumerate().for_each(|(index, node)| waiting[next_turn(node, 0)].push(index));
        for turn in 0..=order.len() {
            let mut subtrees = std::mem::take(&mut waiting[turn]);
            subtrees.sort_by_key(|&index| std::cmp::Reverse(tree.nodes[index].eighths()));
            let joined = subtrees.into_iter().reduce(|a, b| tree.push([a, b]));
            if turn < order.len() {
                joined
                    .into_iter()
                    .for_each(|index| waiting[next_turn(&tree.nodes[index], turn + 1)].push(index));
            }
            if turn < safe {
                tree.first_movable = tree.nodes.len();
            }
        }
        tree
    }

    pub fn cost(&self) -> f64 {
        self.nodes.iter().map(|node| node.cost).sum()
    }

    /// Makes `node` the parent of two subtrees.
    #[inline]
    fn join(&self, node: &mut Node, sons: [usize; 2], [a, b]: [&Node; 2]) {
        (node.sons, node.inner, node.shared) = (Some(sons), a.inner + b.inner, 0);
        node.separator.clear();
        let (mut left, mut right) = (&a.separator[..], &b.separator[..]);
        while let (Some(&(u, i)), Some(&(v, j))) = (left.first(), right.first()) {
            (left, right) = (&left[usize::from(u <= v)..], &right[usize::from(v <= u)..]);
            node.shared += usize::from(u == v);
            match u.cmp(&v) {
                std::cmp::Ordering::Equal if i + j == self.degrees[u as usize] => node.inner += 1,
                std::cmp::Ordering::Equal => node.separator.push((u, i + j)),
                _ => node.separator.push((u, i).min((v, j))),
            }
        }
        node.separator.extend(left.iter().chain(right));

        let (wide, narrow) = if is_wider(a, b) { (a, b) } else { (b, a) };
        let pairs = match (narrow.inner, narrow.separator.len() - node.shared) {
            // An edge between decided vertices is free. A small cost keeps annealing from wandering.
            (0, new) => power_of_two(wide.eighths()) * (2.0 * power_of_two(8 * new) - 1.875),
            _ => JOIN * power_of_two(wide.eighths() + narrow.eighths() - SHARED * node.shared),
        };
        node.cost = SPARSITY * pairs * self.arithmetic.factor(wide.inner, narrow.inner);
    }

    /// Tries a rotation at each node in turn, ever more strictly, until `work` is spent.
    fn anneal(&mut self, work: f64, rng: &mut impl Rng, meter: &mut Meter) -> Result<(), Halt> {
        let (mut lower, mut upper, mut left) = (Node::default(), Node::default(), work);
        while left > 0.0 && self.first_movable < self.nodes.len() {
            let (temperature, mut spent) = (TEMPERATURE * left / work, 100);
            for parent in self.first_movable..self.nodes.len() {
                let random_bits = rng.random::<u32>();
                let Some([son, c]) = self.nodes[parent].sons.map(|sons| swapped(sons, random_bits & 1 == 1))
                else {
                    continue;
                };
                let [son, c] = swapped([son, c], son < self.first_movable);
                spent += 10;
                let Some([a, b]) = self.nodes[son].sons.filter(|_| son >= self.first_movable) else {
                    continue;
                };
                let [a, b] = swapped([a, b], random_bits & 2 == 2);
                self.join(&mut lower, [a, c], [&self.nodes[a], &self.nodes[c]]);
                self.join(&mut upper, [son, b], [&lower, &self.nodes[b]]);
                spent += 40 + 8 * (lower.separator.len() + upper.separator.len());
                let chance = f64::from(random_bits >> 2) / f64::from(1 << 30);
                let (old, new) = (self.nodes[son].cost + self.nodes[parent].cost, lower.cost + upper.cost);
                if new - old <= temperature * chance * old {
                    std::mem::swap(&mut self.nodes[son], &mut lower);
                    std::mem::swap(&mut self.nodes[parent], &mut upper);
                }
            }
            left -= spent as f64;
            meter.spend(spent)?;
        }
        Ok(())
    }

    /// The paths for the sweep. The last also decides those of `vertices` that have no edge.
    pub fn decomposition(&self, vertices: impl Iterator<Item = Vertex>) -> Decomposition {
        let separator = |node: usize| self.nodes[node].separator.iter().map(|&(v, _)| v);
        // The top node of each path, with the vertices that it leaves to others to count.
        let (mut tops, mut paths) = (vec![(self.nodes.len() - 1, Vec::new())], Vec::new());
        // The last path that has decided each vertex.
        let mut decided = vec![usize::MAX; self.degrees.len()];
        while let Some((top, uncounted)) = tops.get_mut(paths.len()).map(std::mem::take) {
            let (mut branches, mut node) = (Vec::new(), top);
            while let Some([a, b]) = self.nodes[node].sons {
                let [wide, narrow] = swapped([a, b], !is_wider(&self.nodes[a], &self.nodes[b]));
                let work = (self.nodes[node].cost as u64 | 1).ilog2() as usize;
                branches.push((narrow, Width::new(work, self.nodes[node].eighths() / 8)));
                node = wide;
            }
            let mut is_new =
                |&v: &Vertex| std::mem::replace(&mut decided[v as usize], paths.len()) != paths.len();
            let vertices: Vec<_> =
                <[Vertex; 2]>::from(self.edges[node]).into_iter().filter(&mut is_new).collect();
            let moves = vertices.iter().map(|&v| (Move::Decide(v), Width::default())).collect();
            let own = separator(top).filter(|_| !paths.is_empty()).collect();
            let mut path = Path { vertices, moves, separator: own, uncounted };
            for &(branch, width) in branches.iter().rev() {
                let new: Vec<_> = separator(branch).filter(&mut is_new).collect();
                if self.nodes[branch].inner == 0 {
                    path.moves.extend(new.iter().map(|&v| (Move::Decide(v), width)));
                } else {
                    path.moves.push((Move::Join(tops.len()), width));
                    let uncounted =
                        separator(branch).filter(|v| !new.contains(v) || path.uncounted.contains(v));
                    tops.push((branch, uncounted.collect()));
                }
                path.vertices.extend(new);
            }
            paths.push(path);
        }
        for v in vertices.filter(|&v| decided[v as usize] == usize::MAX) {
            paths[0].vertices.push(v);
            paths[0].moves.push((Move::Decide(v), Width::default()));
        }
        paths.reverse();
        for (step, _) in paths.iter_mut().flat_map(|path| &mut path.moves) {
            if let Move::Join(path) = step {
                *path = tops.len() - 1 - *path;
            }
        }
        Decomposition { paths, cost: self.cost(), kind: Kind::Tree, tree: self.sons() }
    }
}

#[inline]
fn is_wider(a: &Node, b: &Node) -> bool {
    (a.eighths(), a.inner) >= (b.eighths(), b.inner)
}

#[inline]
fn swapped([a, b]: [usize; 2], swaps: bool) -> [usize; 2] {
    if swaps { [b, a] } else { [a, b] }
}
