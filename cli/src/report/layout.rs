//! Where to draw each vertex, so that distances on the page follow those in the graph.
//!
//! Stress is lowered by stochastic gradient descent, after Zheng, Pawar and Goodman (2018). That suits us:
//! geodesics come out nearly straight, and convex sets look convex.

use std::f64::consts::FRAC_PI_2;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wildsets_common::{Graph, Vertex};

pub(super) type Point = [f64; 2];

const ROUNDS: i32 = 30;
/// A small component gets several tries, until about so many pairs have been handled.
const EFFORT: usize = 20_000;
const MAX_TRIES: usize = 8;
/// The room between two components, in edge lengths.
const GAP: f64 = 1.0;

/// A point for each vertex, always the same. Edges are about 1 long, and the least coordinates are 0.
pub(super) fn layout(graph: &Graph) -> Vec<Point> {
    let mut dice = ChaCha8Rng::seed_from_u64(0);
    let mut parts = Vec::new();
    let mut seen = vec![false; graph.vertex_count()];
    for v in graph.vertices() {
        if !seen[v as usize] {
            let members: Vec<_> = reach(graph, v).into_iter().map(|(u, _)| u).collect();
            members.iter().for_each(|&u| seen[u as usize] = true);
            parts.push((component(graph, &members, &mut dice), members));
        }
    }

    // Components stand on shelves, the tallest first.
    parts.sort_by(|(a, _), (b, _)| corner(b)[1].total_cmp(&corner(a)[1]));
    let area: f64 =
        parts.iter().map(|(part, _)| corner(part).map(|side| side + GAP).iter().product::<f64>()).sum();
    let width = parts.iter().map(|(part, _)| corner(part)[0]).fold((1.8 * area).sqrt(), f64::max);
    let mut points = vec![[0.0; 2]; graph.vertex_count()];
    let (mut left, mut top, mut bottom) = (0.0, 0.0, 0.0_f64);
    for (part, members) in parts {
        let [wide, tall] = corner(&part);
        if left + wide > width {
            (left, top) = (0.0, bottom + GAP);
        }
        members.iter().zip(part).for_each(|(&v, [x, y])| points[v as usize] = [left + x, top + y]);
        (left, bottom) = (left + wide + GAP, bottom.max(top + tall));
    }
    points
}

/// The greatest coordinates.
pub(super) fn corner(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(0.0, f64::max))
}

/// Pushes apart the points that are nearer than `room`, as far as a box from the origin to `corner` allows.
pub(super) fn spread(points: &mut [Point], room: f64, corner: Point) {
    for _ in 0..ROUNDS {
        for (i, j) in (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            if distance(points[i], points[j]) < room {
                pull(points, [i, j], room, 1.0);
            }
        }
        points.iter_mut().for_each(|point| *point = [0, 1].map(|axis| point[axis].clamp(0.0, corner[axis])));
    }
}

/// Two members of a component, by position, and their distance in the graph.
type Pair = ([usize; 2], f64);

fn component(graph: &Graph, members: &[Vertex], dice: &mut ChaCha8Rng) -> Vec<Point> {
    let mut position = vec![0; graph.vertex_count()];
    members.iter().enumerate().for_each(|(i, &v)| position[v as usize] = i);
    let mut pairs: Vec<Pair> = Vec::new();
    for (i, &v) in members.iter().enumerate() {
        let from_here = reach(graph, v).into_iter().map(|(u, steps)| ([i, position[u as usize]], steps));
        pairs.extend(from_here.filter(|&([i, j], _)| j < i));
    }

    let tries = (EFFORT / (pairs.len() + 1)).clamp(1, MAX_TRIES);
    let tries = (0..tries).map(|_| descend(members.len(), &mut pairs, dice));
    let (mut points, _) = tries.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
    straighten(&mut points, &pairs);
    points
}

/// The component of `source`, with the distance of each vertex.
fn reach(graph: &Graph, source: Vertex) -> Vec<(Vertex, f64)> {
    let (mut found, mut seen, mut done) = (vec![(source, 0.0)], vec![false; graph.vertex_count()], 0);
    seen[source as usize] = true;
    while let Some(&(u, steps)) = found.get(done) {
        let unseen = |v: &&Vertex| !std::mem::replace(&mut seen[**v as usize], true);
        found.extend(graph.neighbours(u).iter().filter(unseen).map(|&v| (v, steps + 1.0)));
        done += 1;
    }
    found
}

/// A layout from a random start, and its stress.
fn descend(count: usize, pairs: &mut [Pair], dice: &mut ChaCha8Rng) -> (Vec<Point>, f64) {
    let mut points: Vec<Point> = (0..count).map(|_| [dice.random(), dice.random()]).collect();
    // At first even the farthest pair moves all the way, and at last even an edge barely moves.
    let (first, last) = (pairs.iter().map(|&(_, steps)| steps * steps).fold(1.0, f64::max), 0.02);
    for round in 0..ROUNDS {
        let pace = first * (last / first).powf(f64::from(round) / f64::from(ROUNDS - 1));
        pairs.shuffle(dice);
        for &(pair, steps) in &*pairs {
            pull(&mut points, pair, steps, (pace / (steps * steps)).min(1.0));
        }
    }
    let stress =
        pairs.iter().map(|&([i, j], steps)| (distance(points[i], points[j]) / steps - 1.0).powi(2)).sum();
    (points, stress)
}

/// Moves two points a `part` of the way to being `wanted` apart.
fn pull(points: &mut [Point], [i, j]: [usize; 2], wanted: f64, part: f64) {
    let apart = distance(points[i], points[j]).max(1e-9);
    for axis in [0, 1] {
        let step = (points[i][axis] - points[j][axis]) * part * (apart - wanted) / (2.0 * apart);
        points[i][axis] -= step;
        points[j][axis] += step;
    }
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// Turns the layout to lie flat, with a grid's edges along the axes, and moves it into the corner.
fn straighten(points: &mut [Point], pairs: &[Pair]) {
    // The mean direction of some pairs, where those a `folds`-th of a turn apart count as one, and how marked it is.
    let direction = |folds: f64, weight: &dyn Fn(f64) -> f64| {
        let (mut sin, mut cos, mut total) = (0.0, 0.0, 0.0);
        for &([i, j], steps) in pairs {
            let angle = folds * (points[i][1] - points[j][1]).atan2(points[i][0] - points[j][0]);
            let weight = weight(steps);
            (sin, cos, total) = (sin + weight * angle.sin(), cos + weight * angle.cos(), total + weight);
        }
        (f64::atan2(sin, cos) / folds, f64::hypot(sin, cos) / total)
    };
    let (long, _) = direction(2.0, &|steps| steps * steps);
    let (square, marked) = direction(4.0, &|steps| f64::from(steps == 1.0));
    let angle = if marked > 0.7 { square + ((long - square) / FRAC_PI_2).round() * FRAC_PI_2 } else { long };

    let (sin, cos) = angle.sin_cos();
    points
        .iter_mut()
        .for_each(|point| *point = [point[0] * cos + point[1] * sin, point[1] * cos - point[0] * sin]);
    for axis in [0, 1] {
        let least = points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min);
        points.iter_mut().for_each(|point| point[axis] -= least);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_comes_out_square_and_lying_flat() {
        let across = (0..24).filter(|v| v % 6 < 5).map(|v| (v, v + 1));
        let edges: Vec<_> = across.chain((0..18).map(|v| (v, v + 6))).collect();
        let points = layout(&Graph::numbered(24, &edges).unwrap());
        for (u, v) in edges {
            let [dx, dy] = [0, 1].map(|axis| (points[u as usize][axis] - points[v as usize][axis]).abs());
            let (along, off) = if v == u + 1 { (dx, dy) } else { (dy, dx) };
            assert!((0.8..1.5).contains(&along) && off < 0.3, "{u} {v}: {dx} {dy}");
        }
    }

    #[test]
    fn components_keep_apart() {
        let points = layout(&Graph::numbered(8, &[(0, 1), (1, 2), (2, 0), (3, 4)]).unwrap());
        assert!((0..8).all(|i| (0..i).all(|j| distance(points[i], points[j]) > 0.9)), "{points:?}");
    }
}
