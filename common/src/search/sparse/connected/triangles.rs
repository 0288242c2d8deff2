//! The edges among the neighbours of each vertex, as bits. They count the triangles within any of those
//! neighbours, at up to 64 a step.
//!
//! An edge is filed under its later end. Hubs come first, so each vertex has few earlier neighbours, and those
//! share few words.

use crate::search::bits;
use crate::search::sparse::list::List;
use crate::search::sparse::node::Free;
use crate::search::sparse::ranked::{Quad, Rank};

/// The most entries that are kept. Beyond it all are forgotten, and found again as needed.
const MAX_ENTRIES: usize = (64 << 20) / size_of::<Entry>();

/// A word of the adjacency matrix of a vertex's neighbours, which is not zero. Neighbours are numbered from the
/// end of the vertex's list, so that the free ones come first.
#[derive(Clone, Copy)]
struct Entry {
    bits: u64,
    neighbour: u32,
    word: u32,
}

/// Where a vertex's entries are, by falling `word`. They leave out the ranks before `first`.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
    first: Rank,
}

const UNKNOWN: Span = Span { start: 0, end: 0, first: Rank::MAX };

pub(super) struct Triangles {
    spans: Vec<Span>,
    entries: Vec<Entry>,
    /// One more than each neighbour's number while entries are found, and otherwise zero.
    numbers: Vec<u32>,
    common: List,
    far: Vec<u64>,
    /// The steps taken, for the caller to take.
    pub work: usize,
}

impl Triangles {
    pub fn new(ranks: usize) -> Self {
        let (entries, common, far, work) = Default::default();
        Self { spans: vec![UNKNOWN; ranks], entries, numbers: vec![0; ranks], common, far, work }
    }

    /// Whether `v` is known to lie on no triangle of free vertices.
    #[inline(always)]
    pub fn has_none(&self, v: Rank, first: Rank) -> bool {
        let span = self.spans[v as usize];
        (span.start == span.end) & (span.first <= first)
    }

    /// The number of edges among the far vertices `around` `v`. If `SHOWN`, shows `each` the ends of all of them.
    #[inline(never)]
    #[allow(unsafe_code, reason = "counting bits in software takes a third of the time around hubs")]
    pub fn among_far<const SHOWN: bool>(
        &mut self,
        free: &Free,
        v: Rank,
        around: &[Quad],
        each: impl FnMut(Rank),
    ) -> u64 {
        if self.spans[v as usize].first > free.first {
            self.find(free, v);
        }
        #[cfg(target_arch = "x86_64")]
        if !free.graph.is_portable && std::arch::is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has the feature that the function is compiled for.
            return unsafe { self.count_popcnt::<SHOWN>(free, v, around, each) };
        }
        self.count::<SHOWN>(free, v, around, each)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt")]
    fn count_popcnt<const SHOWN: bool>(
        &mut self,
        free: &Free,
        v: Rank,
        around: &[Quad],
        each: impl FnMut(Rank),
    ) -> u64 {
        self.count::<SHOWN>(free, v, around, each)
    }

    #[inline(always)]
    fn count<const SHOWN: bool>(
        &mut self,
        free: &Free,
        v: Rank,
        around: &[Quad],
        mut each: impl FnMut(Rank),
    ) -> u64 {
        let (span, states) = (self.spans[v as usize], free.states());
        self.far.clear();
        for quads in around.rchunks(16) {
            let nibble = |quad: &Quad| quad.iter().fold(0, |bits, &u| 2 * bits + states[u as usize].far());
            self.far.push(quads.iter().fold(0, |word, quad| word << 4 | u64::from(nibble(quad))));
        }

        let (far, around, mut edges) = (&self.far[..], around.as_flattened(), 0);
        let entries = &self.entries[span.start as usize..span.end as usize];
        // Words of ranks that have been left behind come first. An entry's neighbour is no earlier than its word.
        let entries = match entries.first() {
            Some(entry) if entry.word as usize >= far.len() => {
                &entries[entries.partition_point(|entry| entry.word as usize >= far.len())..]
            }
            _ => entries,
        };
        for &Entry { bits, neighbour, word } in entries {
            let others = bits & far[word as usize];
            let is_far = far[neighbour as usize / 64] >> (neighbour % 64) & 1;
            edges += u64::from(others.count_ones()) * is_far;
            if SHOWN {
                for bit in bits::of_word(others * is_far) {
                    [neighbour, 64 * word + bit]
                        .into_iter()
                        .for_each(|number| each(around[around.len() - 1 - number as usize]));
                }
            }
        }
        self.work += around.len() + entries.len();
        edges
    }

    #[cold]
    fn find(&mut self, free: &Free, v: Rank) {
        if self.entries.len() > MAX_ENTRIES {
            self.entries.clear();
            self.spans.fill(UNKNOWN);
        }
        let (graph, start) = (free.graph, self.entries.len());
        let own = graph.neighbours(v);
        let first = if own.len() <= 4 { 0 } else { free.first };
        let own = &own[own.partition_point(|&u| u < first)..];
        own.iter().rev().zip(1..).for_each(|(&u, number)| self.numbers[u as usize] = number);
        for (&u, neighbour) in own.iter().rev().zip(0..) {
            let earlier = graph.neighbours(u);
            let earlier = &earlier[..earlier.partition_point(|&w| w < u)];
            self.common.clear();
            self.common.extend_if(earlier, |w| self.numbers[w as usize] != 0);
            let word = |w: &Rank| (self.numbers[*w as usize] - 1) / 64;
            for ranks in self.common.chunk_by(|a, b| word(a) == word(b)) {
                let bits = ranks.iter().fold(0, |bits, &w| bits | 1 << ((self.numbers[w as usize] - 1) % 64));
                self.entries.push(Entry { bits, neighbour, word: word(&ranks[0]) });
            }
            self.work += earlier.len() + 1;
        }
        own.iter().for_each(|&u| self.numbers[u as usize] = 0);
        if own.len() > 64 {
            self.entries[start..].sort_unstable_by_key(|entry| std::cmp::Reverse(entry.word));
        }
        self.spans[v as usize] = Span { start: start as u32, end: self.entries.len() as u32, first };
    }
}
