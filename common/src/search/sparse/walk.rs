//! Breadth-first search that costs only what it visits, and gives up when that is too much.

use super::list::List;
use super::ranked::{Rank, Ranked};

#[derive(Default)]
pub(super) struct Walk {
    seen: Vec<bool>,
    order: List,
    /// Where the last layer starts in `order`.
    layer: usize,
    /// The arcs followed since the start.
    arcs: usize,
}

impl Walk {
    pub fn start(&mut self, graph: &Ranked, sources: &[Rank]) -> &mut Self {
        self.seen.resize(graph.len(), false);
        self.order.iter().for_each(|&v| self.seen[v as usize] = false);
        self.order.clear();
        self.arcs = 0;
        self.start_again(sources)
    }

    /// Goes on from `sources` alone. What has been reached is not passed through.
    pub fn start_again(&mut self, sources: &[Rank]) -> &mut Self {
        self.layer = self.order.len();
        self.order.extend_if(sources, |v| !std::mem::replace(&mut self.seen[v as usize], true));
        self
    }

    /// Adds the `open` vertices within `radius` of the last layer. Returns false, and stops, rather than
    /// follow more than `most` arcs in all.
    pub fn spread(
        &mut self,
        graph: &Ranked,
        radius: usize,
        most: usize,
        open: impl Fn(Rank) -> bool,
    ) -> bool {
        for _ in 0..radius {
            let layer = self.layer..self.order.len();
            if layer.is_empty() {
                break;
            }
            self.layer = layer.end;
            for i in layer {
                let neighbours = graph.neighbours(self.order[i]);
                if self.arcs + neighbours.len() > most {
                    return false;
                }
                self.arcs += neighbours.len();
                let seen = &mut self.seen[..];
                self.order.extend_if(neighbours, |v| {
                    let is_new = !seen[v as usize] & open(v);
                    seen[v as usize] |= is_new;
                    is_new
                });
            }
        }
        true
    }

    /// Lets the next `spread` go on from every vertex reached.
    pub fn rewind(&mut self) -> &mut Self {
        self.layer = 0;
        self
    }

    /// The vertices reached, nearest first.
    pub fn reached(&self) -> &[Rank] {
        &self.order
    }

    pub fn last_layer(&self) -> &[Rank] {
        &self.order[self.layer..]
    }

    pub fn arcs(&self) -> usize {
        self.arcs
    }
}
