//! Lower bounds on the further ones that a state of connected sets needs, which prune a sweep under a size bound.
//!
//! The *gap* between two classes is the fewest undecided vertices on a path from one to the other. To join two parts
//! takes at least the least sum of gaps between them, where crossing another part costs nothing. On a path a-b-c-d-e
//! with a and e decided as ones, the gap between the classes of b and d is 3.

use super::layout::Layout;
use crate::search::bits::bits;

/// The gaps are used for states with up to so many parts.
const MEASURED_PARTS: usize = 16;

/// For two classes, a lower bound on the vertices of a path that joins them. Empty if they were not measured.
#[derive(Default)]
pub(super) struct Gaps(Vec<[u8; 64]>);

impl Gaps {
    /// Breadth-first search from each of the `used` classes, over the positions from `first` on. Also returns the work.
    pub fn measure(
        layout: &Layout,
        first: usize,
        boundary: &[usize],
        class_of: &[Option<u8>],
        used: u64,
    ) -> (Self, usize) {
        let radius = layout.plan.window().max.min(usize::from(u8::MAX / 2)) as u8;
        let mut gaps = vec![[radius + 1; 64]; 64];
        let (mut seen, mut work) = (vec![0u64; layout.len()], layout.len());
        for class in bits(used) {
            let mut is_new = |&u: &usize| std::mem::replace(&mut seen[u], 1 << class) != 1 << class;
            let members = boundary.iter().copied().filter(|&u| class_of[u] == Some(class as u8));
            let mut front: Vec<_> = members.filter(&mut is_new).collect();
            for length in 1..=radius {
                for other in front.iter().filter_map(|&u| class_of[u]) {
                    let gap = &mut gaps[class][usize::from(other)];
                    *gap = length.min(*gap);
                }
                work += 10 + 30 * front.len();
                front = front.iter().flat_map(|&u| layout.neighbours(u, first)).filter(&mut is_new).collect();
            }
        }
        (Self(gaps), work)
    }

    pub fn are_known(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether these parts surely need more than `room` further ones.
    pub fn need_more_than(&self, mut state: impl Iterator<Item = u64>, room: usize) -> bool {
        if !self.are_known() {
            return false;
        }
        let mut parts = [0; MEASURED_PARTS];
        let count = parts.iter_mut().zip(&mut state).map(|(part, classes)| *part = classes).count();
        if count < 2 || state.next().is_some() {
            return count > 1 && room == 0;
        }
        let (parts, mut apart) = (&parts[..count], [[0; MEASURED_PARTS]; MEASURED_PARTS]);
        for (&part, apart) in parts.iter().zip(&mut apart) {
            let mut gaps = [u8::MAX; 64];
            for class in bits(part) {
                gaps.iter_mut().zip(&self.0[class]).for_each(|(gap, &other)| *gap = other.min(*gap));
            }
            for (&other, apart) in parts.iter().zip(apart) {
                *apart = bits(other).fold(u8::MAX, |gap, class| gap.min(gaps[class]));
            }
        }
        for via in 0..count {
            let onward = apart[via];
            for row in &mut apart[..count] {
                let first = row[via];
                row.iter_mut()
                    .zip(onward)
                    .for_each(|(gap, rest)| *gap = first.saturating_add(rest).min(*gap));
            }
        }
        apart[..count].iter().any(|row| row[..count].iter().any(|&gap| usize::from(gap) > room))
    }
}
