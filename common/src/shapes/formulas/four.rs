//! The homomorphisms of the graphlets of up to 4 vertices, by orbit.
//!
//! All follow from the degrees, the triangles on each edge, and the 4-cycles and 4-cliques at each vertex. Only
//! triangles and 4-cliques are listed. With the vertices in order of falling degree, the work for triangles and
//! 4-cycles is within the edges times the arboricity (Chiba and Nishizeki).

use super::Meter;
use super::lists::Lists;

/// A vertex's homomorphisms for the orbits 0 to 14.
pub(super) type Line = [u128; 15];

/// The line of each vertex, or `None` if the meter said stop.
pub(super) fn homomorphisms(lists: &Lists, meter: &mut Meter<'_>) -> Option<Vec<Line>> {
    let mut lines = vec![Line::default(); lists.len()];
    let on_edge = add_cliques(lists, meter, &mut lines)?;
    add_cycles(lists, meter, &mut lines)?;
    triangles(lists, meter, |corners, sides| {
        (0..3).for_each(|i| lines[corners[i]][12] += 2 * u128::from(on_edge[sides[i]]));
        0
    })?;
    for v in lists.vertices() {
        for (u, edge) in lists.edges(v) {
            let shared = u64::from(on_edge[edge]);
            for (x, y) in [(u, v), (v, u)] {
                let (line, degree) = (&mut lines[x], lists.degree(y) as u64);
                line[1] += u128::from(degree);
                line[3] += u128::from(shared);
                line[6] += u128::from(degree * degree);
                line[10] += u128::from(shared * degree);
                line[13] += u128::from(shared * shared);
            }
        }
    }
    for v in lists.vertices() {
        let sum = |orbit: usize| lists.all(v).map(|u| lines[u][orbit]).sum();
        (lines[v][4], lines[v][9]) = (sum(1), sum(3));
        let (line, degree) = (&mut lines[v], lists.degree(v) as u128);
        (line[0], line[2], line[7]) = (degree, degree.pow(2), degree.pow(3));
        (line[5], line[11]) = (degree * line[1], degree * line[3]);
        // The closed walks of 4 steps that are no cycles.
        line[8] += line[2] + line[1] - degree;
    }
    Some(lines)
}

/// Adds each 4-cycle, in both directions, to orbit 8. It is found from its first vertex, as two paths to the
/// opposite one.
fn add_cycles(lists: &Lists, meter: &mut Meter<'_>, lines: &mut [Line]) -> Option<()> {
    let (mut paths, mut ends) = (vec![0u32; lists.len()], Vec::new());
    for first in lists.vertices() {
        let beyond = |middle| lists.all(middle).rev().take_while(move |&end| end > first);
        for middle in lists.later(first) {
            meter.spend(lists.degree(middle))?;
            for end in beyond(middle) {
                if paths[end] == 0 {
                    ends.push(end);
                }
                paths[end] += 1;
            }
        }
        for middle in lists.later(first) {
            let others: u64 = beyond(middle).map(|end| u64::from(paths[end] - 1)).sum();
            lines[middle][8] += 2 * u128::from(others);
        }
        for end in ends.drain(..) {
            if let count @ 2.. = u64::from(std::mem::take(&mut paths[end])) {
                lines[end][8] += u128::from(count * (count - 1));
                lines[first][8] += u128::from(count * (count - 1));
            }
        }
    }
    Some(())
}

/// Adds each 4-clique, in its 6 orders, to orbit 14. Returns the triangles on each edge.
fn add_cliques(lists: &Lists, meter: &mut Meter<'_>, lines: &mut [Line]) -> Option<Vec<u32>> {
    let (mut on_edge, mut cliques) = (vec![0; lists.arc_count()], vec![0; lists.len()]);
    // The latest edge with which each vertex has made a triangle, as its third corner.
    let mut base = vec![usize::MAX; lists.len()];
    triangles(lists, meter, |corners, sides| {
        sides.iter().for_each(|&edge| on_edge[edge] += 1);
        base[corners[2]] = sides[2];
        let mut found = 0;
        for fourth in lists.earlier(corners[2]) {
            let is_clique = u64::from(base[fourth] == sides[2]);
            cliques[fourth] += is_clique;
            found += is_clique;
        }
        corners.iter().for_each(|&v| cliques[v] += found);
        lists.earlier(corners[2]).len()
    })?;
    lines.iter_mut().zip(cliques).for_each(|(line, count)| line[14] = 6 * u128::from(count));
    Some(on_edge)
}

/// Shows `visit` each triangle's corners, last first, and the edge opposite each. They come in the order of their
/// first, second and third corners. It returns the arcs that it has looked at.
fn triangles(
    lists: &Lists,
    meter: &mut Meter<'_>,
    mut visit: impl FnMut([usize; 3], [usize; 3]) -> usize,
) -> Option<()> {
    let mut edge_to = vec![usize::MAX; lists.len()];
    for x in lists.vertices() {
        lists.edges(x).for_each(|(y, xy)| edge_to[y] = xy);
        for (y, xy) in lists.edges(x) {
            let closing = lists.edges(y).filter(|&(z, _)| edge_to[z] != usize::MAX);
            let arcs: usize = closing.map(|(z, yz)| visit([x, y, z], [yz, edge_to[z], xy])).sum();
            meter.spend(arcs + lists.earlier(y).len())?;
        }
        lists.earlier(x).for_each(|y| edge_to[y] = usize::MAX);
    }
    Some(())
}
