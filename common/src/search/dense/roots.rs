//! The step on a row without ones. Every subset of a clique is a member, so a clique can be its twos.

use super::set::Set;
use super::tables::Tables;

/// Branches on `free` vertices, the first to be tried last, until the rest form a clique. Returns that.
#[inline(never)]
pub(super) fn branch<const W: usize>(
    tables: &Tables<W>,
    mut free: Set<W>,
    central: bool,
    branches: &mut Vec<u32>,
) -> Set<W> {
    let start = branches.len();
    loop {
        let degree = |v: usize| (tables.adjacent[v] & free).len();
        let arcs: usize = free.into_iter().map(degree).sum();
        let pairs = free.len() * free.len().saturating_sub(1);
        // A central vertex settles most in a sparse graph, and the one with fewest neighbours in a dense graph.
        let score = |v: usize| match 2 * arcs > pairs {
            true => (0, usize::MAX - degree(v)),
            false if central => (centrality(tables, free, v), degree(v)),
            false => (0, degree(v)),
        };
        match free.into_iter().max_by_key(|&v| (score(v), !v)) {
            Some(v) if arcs < pairs => {
                free = free.without(v);
                branches.push(v as u32);
            }
            _ => break,
        }
    }
    branches[start..].reverse();
    free
}

/// Counts the pairs of free vertices for which `v` is a first step, and the vertices toward which a first
/// step from `v` is lost.
fn centrality<const W: usize>(tables: &Tables<W>, free: Set<W>, v: usize) -> usize {
    let (mut through, mut cut_off) = (0, tables.via_outside[v]);
    for u in tables.adjacent[v] {
        if free.contains(u) {
            through += (tables.toward(u, v) & free).len() - 1;
        } else {
            cut_off |= tables.toward(v, u);
        }
    }
    through + 3 * (cut_off & free).len()
}
