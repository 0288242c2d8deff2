//! Breadth-first search that costs only what it visits, and gives up when that is too much.

use super::ranked::{Rank, Ranked};

#[derive(Default)]
pub(super) struct Walk {
    seen: Vec<bool>,
    order: Vec<Rank>,
    /// Where the last layer starts in `order`.
    layer: usize,
    /// The arcs followed since the start.
    arcs: usize,
}

impl Walk {
    pub fn start(&mut self, graph: &Ranked, sources: &[Rank]) -> &mut Self {
        self.seen.resize(graph.len(), false);
        self.order.drain(..).for_each(|v| self.seen[v as usize] = false);
        self.order.extend(sources);
        sources.iter().for_each(|&v| self.seen[v as usize] = true);
        (self.layer, self.arcs) = (0, 0);
        self
    }

    /// Adds the `open` vertices within `radius` of the last layer. Returns false, and stops, rather than
    /// follow more than `most` arcs in all.
    pub fn spread(&mut self, graph: &Ranked, radius: usize, most: usize, open: impl Fn(Rank) -> bool) -> bool {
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
                for &v in neighbours {
                    if !self.seen[v as usize] && open(v) {
                        self.seen[v as usize] = true;
                        self.order.push(v);
                    }
                }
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
