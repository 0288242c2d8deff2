//! Pržulj's numbering of the 30 connected graphs on 2 to 5 vertices, and of their 73 orbits, which ORCA follows.

use std::sync::LazyLock;

use super::shape::{Shape, column};

/// The most vertices that a graphlet has.
pub(super) const MAX_SIZE: usize = 5;
/// The orbits of all graphlets.
pub(super) const ORBITS: usize = 73;

/// Each graphlet's edges, the orbit of each of its vertices, and its name unless a rule gives that.
pub(super) const GRAPHLETS: [(&str, &[u8], &str); 30] = [
    ("01", &[0, 0], ""),
    ("01 02", &[2, 1, 1], ""),
    ("01 02 12", &[3, 3, 3], "triangle"),
    ("01 03 12", &[5, 5, 4, 4], ""),
    ("03 13 23", &[6, 6, 6, 7], "claw"),
    ("01 03 12 23", &[8, 8, 8, 8], ""),
    ("03 12 13 23", &[9, 10, 10, 11], "paw"),
    ("01 02 03 12 23", &[13, 12, 13, 12], "diamond"),
    ("01 02 03 12 13 23", &[14, 14, 14, 14], ""),
    ("01 04 12 23", &[16, 17, 16, 15, 15], ""),
    ("04 13 23 34", &[18, 19, 19, 21, 20], "fork"),
    ("04 14 24 34", &[22, 22, 22, 22, 23], ""),
    ("01 02 04 12 23", &[26, 25, 26, 24, 24], "bull"),
    ("04 12 13 23 34", &[27, 29, 29, 30, 28], ""),
    ("04 14 23 24 34", &[31, 31, 32, 32, 33], "cricket"),
    ("01 04 12 23 34", &[34, 34, 34, 34, 34], ""),
    ("01 13 14 23 24", &[35, 38, 36, 37, 37], "banner"),
    ("01 12 13 14 23 24", &[39, 42, 41, 40, 40], "dart"),
    ("01 04 14 23 24 34", &[43, 43, 43, 43, 44], "butterfly"),
    ("01 13 14 23 24 34", &[45, 47, 46, 48, 48], "kite"),
    ("02 03 04 12 13 14", &[50, 50, 49, 49, 49], "K2,3"),
    ("01 03 04 12 23 34", &[53, 51, 51, 53, 52], "house"),
    ("03 04 13 14 23 24 34", &[54, 54, 54, 55, 55], ""),
    ("04 12 13 14 23 24 34", &[56, 57, 57, 57, 58], ""),
    ("01 04 12 13 14 23 34", &[59, 61, 59, 60, 60], "gem"),
    ("02 03 04 12 13 14 24", &[63, 63, 64, 62, 64], ""),
    ("01 03 04 13 14 23 24 34", &[66, 66, 65, 67, 67], ""),
    ("01 03 04 12 14 23 24 34", &[68, 68, 68, 68, 69], "W4"),
    ("01 03 04 12 13 14 23 24 34", &[70, 71, 70, 71, 71], "K5-e"),
    ("01 02 03 04 12 13 14 23 24 34", &[72, 72, 72, 72, 72], ""),
];

/// The ends of edges such as `"01 12"`.
pub(super) fn edges(text: &str) -> impl Iterator<Item = (usize, usize)> {
    text.as_bytes().chunks(3).map(|ends| (usize::from(ends[0] - b'0'), usize::from(ends[1] - b'0')))
}

/// Each graphlet's shape, with the orbit at each canonical position.
static CANONICAL: LazyLock<[(Shape, [u8; MAX_SIZE]); 30]> = LazyLock::new(|| {
    GRAPHLETS.map(|(text, orbits, _)| {
        let (shape, order) = Shape::of(orbits.len(), edges(text).map(|(u, v)| 1 << (column(v) + u)).sum());
        (shape, std::array::from_fn(|at| orbits[usize::from(order[at])]))
    })
});

pub(super) fn number(shape: Shape) -> Option<usize> {
    (shape.vertex_count() <= MAX_SIZE).then(|| CANONICAL.iter().position(|(known, _)| *known == shape))?
}

pub(super) fn name(number: usize) -> Option<&'static str> {
    Some(GRAPHLETS[number].2).filter(|name| !name.is_empty())
}

/// The shape of each graphlet, with the orbit of one of its vertices and how many share that orbit.
pub(super) fn witnesses() -> impl Iterator<Item = (Shape, usize, u128)> {
    CANONICAL.iter().zip(GRAPHLETS).map(|(&(shape, _), (_, orbits, _))| {
        (shape, usize::from(orbits[0]), orbits.iter().filter(|&&orbit| orbit == orbits[0]).count() as u128)
    })
}

/// How many orbits the graphlets of up to `size` vertices have.
pub fn orbit_count(size: usize) -> usize {
    [0, 0, 1, 4, 15, ORBITS][size.min(MAX_SIZE)]
}

/// The orbit of each vertex of a connected labelled graph, by the size of the graph and its code.
pub(super) type OrbitTable = [Vec<[u8; MAX_SIZE]>; MAX_SIZE + 1];

pub(super) static ORBIT_TABLE: LazyLock<OrbitTable> = LazyLock::new(|| {
    let orbits = |size, code| {
        let ((shape, order), mut orbits) = (Shape::of(size, code), [0; MAX_SIZE]);
        if let Some(number) = number(shape) {
            (0..size).for_each(|at| orbits[usize::from(order[at])] = CANONICAL[number].1[at]);
        }
        orbits
    };
    std::array::from_fn(|size| (0..1 << column(size)).map(|code| orbits(size, code)).collect())
});
