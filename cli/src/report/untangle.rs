//! Nudges vertices off the edges that only pass by them, since such an edge seems to end there.

use std::f64::consts::TAU;

use wildsets_common::{Graph, Vertex};

use super::layout::{Point, distance};

const ROUNDS: usize = 8;
const DIRECTIONS: u32 = 12;
/// With more pairs of a vertex and an edge than this, no place on the page is clear.
const MAX_PAIRS: usize = 30_000;
/// What it costs to stray by the clearance, where an edge through a vertex's centre costs 1.
const STRAYING: f64 = 0.01;

/// The distances to keep, in a box from the origin to `corner`.
pub(super) struct Room {
    pub(super) between_vertices: f64,
    /// Between a vertex and an edge.
    pub(super) clearance: f64,
    pub(super) corner: Point,
}

/// Moves each vertex in turn to the least crowded place near it. One that is clear from the start stays.
pub(super) fn untangle(graph: &Graph, points: &mut [Point], room: &Room) {
    if graph.vertex_count() * graph.edge_count() > MAX_PAIRS {
        return;
    }
    let homes = points.to_vec();
    for v in (0..ROUNDS).flat_map(|_| graph.vertices()) {
        let (here, home) = (points[v as usize], homes[v as usize]);
        let cost = |place| {
            crowding(graph, points, v, place, room)
                + STRAYING * (distance(place, home) / room.clearance).powi(2)
        };
        let steps = [0.3, 1.0, 2.0].into_iter().flat_map(|length| {
            (0..DIRECTIONS).map(move |turn| {
                let (sin, cos) = (TAU * f64::from(turn) / f64::from(DIRECTIONS)).sin_cos();
                [cos, sin].map(|part| part * length * room.clearance)
            })
        });
        let near =
            steps.map(|step| [0, 1].map(|axis| (here[axis] + step[axis]).clamp(0.0, room.corner[axis])));
        let places = [here].into_iter().chain(near).map(|place| (cost(place), place));
        points[v as usize] = places.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(here, |(_, place)| place);
    }
}

/// How badly `v` and its edges would be in the way of others, if it stood at `place`.
fn crowding(graph: &Graph, points: &[Point], v: Vertex, place: Point, room: &Room) -> f64 {
    let at = |u: Vertex| points[u as usize];
    let lack = |distance: f64, wanted: f64| (1.0 - distance / wanted).max(0.0);
    let overlap = |point, edge| lack(distance_to_edge(point, edge), room.clearance);
    let others = graph.edges().filter(|&(a, b)| a != v && b != v);
    let mut cost: f64 = others.map(|(a, b)| overlap(place, [at(a), at(b)])).sum();
    for u in graph.vertices().filter(|&u| u != v) {
        let own = graph.neighbours(v).iter().filter(|&&end| end != u);
        cost += own.map(|&end| overlap(at(u), [place, at(end)])).sum::<f64>();
        // Two vertices that touch are far worse than any number of edges.
        cost += 100.0 * lack(distance(place, at(u)), room.between_vertices);
    }
    cost
}

fn distance_to_edge(point: Point, [from, to]: [Point; 2]) -> f64 {
    let ([x, y], [dx, dy]) = ([point[0] - from[0], point[1] - from[1]], [to[0] - from[0], to[1] - from[1]]);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
    distance([x, y], [along * dx, along * dy])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_triangle_opens_and_a_bystander_stays() {
        let graph = Graph::numbered(4, &[(0, 1), (1, 2), (0, 2)]).unwrap();
        let mut points = [[0.0, 100.0], [100.0, 100.0], [200.0, 100.0], [100.0, 250.0]];
        untangle(&graph, &mut points, &Room { between_vertices: 36.0, clearance: 20.0, corner: [300.0; 2] });
        assert!(distance_to_edge(points[1], [points[0], points[2]]) > 18.0, "{points:?}");
        assert_eq!(points[3], [100.0, 250.0]);
    }
}
