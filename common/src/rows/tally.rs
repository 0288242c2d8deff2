//! Rows counted by shape, from which the sets of every size follow.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::Window;

/// Shapes with fewer ones and twos than this are counted in a table, and the rest in a map.
const TABLED: usize = 512;

/// How many rows have each number of ones and twos. Big integers wait until the totals are asked for.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    table: Vec<Vec<u64>>,
    large: BTreeMap<(usize, usize), u64>,
    /// The sets that the sweep has counted, which lie in no row: by their size, or under `None` if it is not known.
    swept: BTreeMap<Option<usize>, BigUint>,
}

impl Tally {
    pub(crate) fn of_one_row(ones: usize, twos: usize) -> Self {
        Self { large: BTreeMap::from([((ones, twos), 1)]), ..Self::default() }
    }

    /// Counts `rows` more rows of one shape. The caller keeps the number of all rows within 64 bits.
    #[inline(always)]
    pub fn add(&mut self, ones: usize, twos: usize, rows: u64) {
        match self.table.get_mut(ones).and_then(|line| line.get_mut(twos)) {
            Some(count) => *count += rows,
            None => self.add_outside_table(ones, twos, rows),
        }
    }

    /// The counts of rows with so many ones, by their twos up to `most`, unless those shapes are too large.
    #[inline(always)]
    pub(crate) fn line(&mut self, ones: usize, most: usize) -> Option<&mut [u64]> {
        if ones.max(most) >= TABLED {
            return None;
        }
        self.add(ones, most, 0);
        Some(&mut self.table[ones])
    }

    #[cold]
    fn add_outside_table(&mut self, ones: usize, twos: usize, rows: u64) {
        if ones >= TABLED || twos >= TABLED {
            *self.large.entry((ones, twos)).or_default() += rows;
            return;
        }
        self.table.resize(self.table.len().max(ones + 1), Vec::new());
        self.table[ones].resize((twos + 1).next_multiple_of(16), 0);
        self.table[ones][twos] = rows;
    }

    /// The tally of shapes from a peer or a file, if they fit the graph and the window, and their rows 64 bits.
    #[doc(hidden)]
    pub fn checked(
        shapes: impl IntoIterator<Item = (usize, usize, u64)>,
        vertices: usize,
        window: Window,
    ) -> Option<Self> {
        let (mut tally, mut total) = (Self::default(), 0u64);
        for (ones, twos, rows) in shapes {
            let fits = ones.saturating_add(twos) <= vertices && !window.room(ones, twos).is_empty();
            total = total.checked_add(rows).filter(|_| fits)?;
            tally.add(ones, twos, rows);
        }
        Some(tally)
    }

    /// Counts sets that lie in no row, and in the window.
    #[doc(hidden)]
    pub fn add_sets(&mut self, size: Option<usize>, sets: &BigUint) {
        if *sets != BigUint::ZERO {
            *self.swept.entry(size).or_default() += sets;
        }
    }

    /// The same, for sets from a peer or a file, if they can be subsets of so many vertices in this window.
    #[doc(hidden)]
    pub fn add_checked_sets(
        &mut self,
        size: Option<usize>,
        sets: &BigUint,
        vertices: usize,
        window: Window,
    ) -> Option<()> {
        let fits = size.is_none_or(|size| window.contains(size)) && sets.bits() <= vertices as u64 + 1;
        fits.then(|| self.add_sets(size, sets))
    }

    /// The sets that lie in no row, by their size if that is known.
    #[doc(hidden)]
    pub fn swept(&self) -> impl Iterator<Item = (Option<usize>, &BigUint)> {
        self.swept.iter().map(|(&size, sets)| (size, sets))
    }

    /// Whether the size of every set is known. It is, unless only their total was asked for.
    #[doc(hidden)]
    pub fn has_sizes(&self) -> bool {
        !self.swept.contains_key(&None)
    }

    /// Adds every row and set of `other`.
    pub fn merge(&mut self, other: &Self) {
        other.shapes().for_each(|(ones, twos, rows)| self.add(ones, twos, rows));
        other.swept().for_each(|(size, sets)| self.add_sets(size, sets));
    }

    /// Each shape that occurs, as (ones, twos, rows).
    pub fn shapes(&self) -> impl Iterator<Item = (usize, usize, u64)> + '_ {
        let tabled = (self.table.iter().enumerate())
            .flat_map(|(ones, line)| line.iter().enumerate().map(move |(twos, &rows)| (ones, twos, rows)));
        let large = self.large.iter().map(|(&(ones, twos), &rows)| (ones, twos, rows));
        tabled.chain(large).filter(|&(_, _, rows)| rows > 0)
    }

    /// The number of rows.
    pub fn rows(&self) -> u64 {
        self.shapes().map(|(_, _, rows)| rows).sum()
    }

    /// The number of sets in `window`.
    pub fn sets(&self, window: Window) -> BigUint {
        let mut total: BigUint = self.swept.values().sum();
        for (twos, lines) in self.by_twos() {
            let (whole, cut): (Vec<_>, Vec<_>) =
                lines.into_iter().partition(|&(ones, _)| window.room(ones, twos) == (0..twos + 1));
            total += BigUint::from(whole.iter().map(|&(_, rows)| rows).sum::<u64>()) << twos;

            let most = cut.iter().map(|&(ones, _)| window.room(ones, twos).end).max().unwrap_or(0);
            let mut fewer_than = vec![BigUint::ZERO];
            for ways in binomials(twos).take(most) {
                fewer_than.push(ways + &fewer_than[fewer_than.len() - 1]);
            }
            for (ones, rows) in cut {
                let room = window.room(ones, twos);
                if !room.is_empty() {
                    total += (&fewer_than[room.end] - &fewer_than[room.start]) * rows;
                }
            }
        }
        total
    }

    /// The number of sets of each size from 0 to `window.max`; zero below `window.min`.
    pub fn by_size(&self, window: Window) -> Vec<BigUint> {
        let mut counts = vec![BigUint::ZERO; window.max + 1];
        for (size, sets) in self.swept().filter_map(|(size, sets)| Some((size?, sets))) {
            counts.get_mut(size).into_iter().for_each(|count| *count += sets);
        }
        for (twos, lines) in self.by_twos() {
            for (taken, ways) in binomials(twos).enumerate().take(window.max + 1) {
                for &(ones, rows) in lines.iter().filter(|(ones, _)| window.contains(ones + taken)) {
                    counts[ones + taken] += &ways * rows;
                }
            }
        }
        counts
    }

    /// The pairs (ones, rows) for each number of twos, which can share their binomials.
    fn by_twos(&self) -> BTreeMap<usize, Vec<(usize, u64)>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.shapes().for_each(|(ones, twos, rows)| groups.entry(twos).or_default().push((ones, rows)));
        groups
    }
}

impl PartialEq for Tally {
    fn eq(&self, other: &Self) -> bool {
        self.shapes().eq(other.shapes()) && self.swept == other.swept
    }
}

/// The ways to choose 0, 1, ..., `n` of `n` things.
pub(crate) fn binomials(n: usize) -> impl Iterator<Item = BigUint> {
    (0..=n).scan(BigUint::from(1u8), move |ways, taken| {
        let next = &*ways * (n - taken) / (taken + 1);
        Some(std::mem::replace(ways, next))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn totals_agree_with_counts_by_size_in_every_window() {
        let mut tally = Tally::default();
        [(0, 3, 1), (2, 3, 5), (4, 0, 2), (1, 600, 3)].into_iter().for_each(|(o, t, r)| tally.add(o, t, r));
        assert_eq!(tally.rows(), 11);
        assert_eq!(tally.by_size(Window { min: 1, max: 2 }), [0u32, 3 + 3, 3 + 5 + 1800].map(BigUint::from));
        assert_eq!(tally.sets(Window { min: 0, max: 601 }), (BigUint::from(3u8) << 600) + 50u8);
        for (min, max) in [(0, 0), (0, 4), (3, 3), (2, 601), (0, 601), (700, 601)] {
            let window = Window { min, max };
            assert_eq!(tally.sets(window), tally.by_size(window).iter().sum());
        }
    }
}
