//! The edges among the neighbours of each vertex, as bits. They count the triangles within any of those
//! neighbours, at up to 64 a step.

use super::node::{Node, State};
use super::ranked::Rank;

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

/// Where a vertex's entries are. They leave out the ranks before `first`.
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
    words: Vec<u64>,
    /// The steps taken, for the caller to take.
    pub work: usize,
}

impl Triangles {
    pub fn new(ranks: usize) -> Self {
        Self { spans: vec![UNKNOWN; ranks], entries: Vec::new(), numbers: vec![0; ranks], words: Vec::new(), work: 0 }
    }

    /// Whether `v` is known to lie on no triangle of free vertices.
    #[inline(always)]
    pub fn has_none(&self, v: Rank, first: Rank) -> bool {
        let span = self.spans[v as usize];
        (span.start == span.end) & (span.first <= first)
    }

    /// Returns twice the number of edges among the far neighbours of `v`. Shows `each` those neighbours with
    /// their numbers of such edges, perhaps in several parts.
    #[inline(never)]
    pub fn among_far(&mut self, node: &Node, v: Rank, mut each: impl FnMut(Rank, u32)) -> u64 {
        if self.spans[v as usize].first > node.first() {
            self.find(node, v);
        }
        let (span, around) = (self.spans[v as usize], node.around(v).as_flattened());
        let is_far = |&u: &Rank| u64::from(node.state(u) == State::Far);
        self.words.clear();
        self.words.extend(around.rchunks(64).map(|ranks| ranks.iter().fold(0, |word, u| word << 1 | is_far(u))));

        let (far, mut ends) = (&self.words[..], 0);
        let entries = &self.entries[span.start as usize..span.end as usize];
        for &Entry { bits, neighbour, word } in entries {
            let Some(place) = around.len().checked_sub(1 + neighbour as usize) else { break };
            let own = (far[neighbour as usize / 64] >> (neighbour % 64) & 1).wrapping_neg();
            let edges = (bits & own & far.get(word as usize).copied().unwrap_or(0)).count_ones();
            ends += u64::from(edges);
            each(around[place], edges);
        }
        self.work += around.len() + entries.len();
        ends
    }

    #[cold]
    fn find(&mut self, node: &Node, v: Rank) {
        if self.entries.len() > MAX_ENTRIES {
            self.entries.clear();
            self.spans.fill(UNKNOWN);
        }
        let (graph, start) = (&*node.graph, self.entries.len());
        let later = |v| {
            let all = graph.neighbours(v);
            &all[all.partition_point(|&u| u < node.first())..]
        };
        let own = later(v);
        own.iter().rev().zip(1..).for_each(|(&u, number)| self.numbers[u as usize] = number);
        for (&u, neighbour) in own.iter().rev().zip(0..) {
            let (theirs, row) = (later(u), self.entries.len());
            let mut add = |number: u32| match self.entries[row..].last_mut() {
                Some(entry) if entry.word == number / 64 => entry.bits |= 1 << (number % 64),
                _ => self.entries.push(Entry { bits: 1 << (number % 64), neighbour, word: number / 64 }),
            };
            // A hub's list is searched, not read.
            if theirs.len() > 16 * own.len() {
                own.iter().rev().zip(0..).filter(|(w, _)| theirs.binary_search(w).is_ok()).for_each(|(_, n)| add(n));
            } else {
                theirs.iter().filter_map(|&w| self.numbers[w as usize].checked_sub(1)).for_each(add);
            }
            self.work += theirs.len().min(16 * own.len());
        }
        own.iter().for_each(|&u| self.numbers[u as usize] = 0);
        self.spans[v as usize] = Span { start: start as u32, end: self.entries.len() as u32, first: node.first() };
    }
}
